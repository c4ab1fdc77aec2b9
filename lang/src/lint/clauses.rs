//! Clauses that are missing, unlisted or empty, and checks that lack examples.

use rustc_hash::FxHashSet;

use super::Subject;
use crate::program::*;
use crate::{Diagnostic, text};

pub(super) fn lint(subject: &Subject) -> Vec<Diagnostic> {
    let Subject { program, pack, listed, .. } = *subject;
    let mut found = untested_checks(subject);
    for number in listed.iter().filter(|number| program.clause(pack, number).is_none()) {
        let message = text!("清单列有第 {number} 条，但规则文件中没有", "clause {number} is listed, but not encoded");
        found.push(subject.warn_in_manifest("not-encoded", "clauses", Some(number), message).help(text!(
            "无法计算的条文写成 `shall 名称: signed`；不提要求的写 `no requirement`",
            "what cannot be computed is `shall NAME: signed`, and what asks for nothing is `no requirement`"
        )));
    }
    for clause in program.clauses.iter().filter(|clause| subject.owns(clause.site) && !clause.withdrawn) {
        let number = &clause.number;
        if clause.pack == pack && !listed.contains(number) {
            let message = text!("第 {number} 条未列入清单", "clause {number} is not listed in the manifest");
            let help = text!("请加到 pack.toml 的 `clauses` 中", "add it to `clauses` in pack.toml");
            found.push(subject.warn("not-listed", clause.site, message).help(help));
        }
        if clause.checks.is_empty() && clause.values.is_empty() && !clause.requires_nothing {
            let message = text!("第 {number} 条既无检查也无计算值", "clause {number} has no check and no value");
            let help = text!("若它不提要求，请写 `no requirement`", "if it asks for nothing, write `no requirement`");
            found.push(subject.warn("empty-clause", clause.site, message).help(help));
        }
    }
    found
}

/// An included check is tested by an example of any of its copies.
fn untested_checks(subject: &Subject) -> Vec<Diagnostic> {
    let program = subject.program;
    let mut tested = FxHashSet::default();
    for example in &program.examples {
        for expectation in example.cases.iter().flat_map(|case| &case.expectations) {
            let (Target::Check(checks), Expected::Passes | Expected::Fails) =
                (&expectation.target, &expectation.expected)
            else {
                continue;
            };
            // A pack's example says nothing of the check that an amendment puts in place of its own.
            let sites = checks.iter().map(|&check| program[check].provenance.site);
            let seen = sites.filter(|site| program[example.pack].sees.contains(&program[site.file].pack));
            tested.extend(seen.map(|site| (site, matches!(expectation.expected, Expected::Passes))));
        }
    }
    let own = program
        .checks
        .iter()
        .filter(|check| subject.owns(check.provenance.site) && !check.is_signoff() && !check.judges_lots());
    let warn = |check: &Check| {
        let (name, site) = (&check.name, check.provenance.site);
        let is_shown = |met| tested.contains(&(site, met)) || !can_be(program, &check.requirement, met);
        let message = match (is_shown(true), is_shown(false)) {
            (true, true) => return None,
            (true, false) => text!("没有使 `{name}` 不满足的算例", "no example makes `{name}` fail"),
            (false, true) => text!("没有使 `{name}` 满足的算例", "no example makes `{name}` pass"),
            (false, false) => text!("没有使 `{name}` 满足或不满足的算例", "no example makes `{name}` pass or fail"),
        };
        Some(subject.warn("no-example", site, message).help(text!(
            "在限值上写 `expect {name} passes`，刚越过限值写 `expect {name} fails`",
            "write `expect {name} passes` on the limit, and `expect {name} fails` just past it"
        )))
    };
    own.filter_map(warn).collect()
}

/// False only where its form rules the result out: `given(x) or missing(x)` is true or unknown, and never false.
fn can_be(program: &Program, expr: &Expr, result: bool) -> bool {
    match &expr.written().node {
        Node::Missing(_) => false,
        Node::Not(inner) => can_be(program, inner, !result),
        Node::Binary(op @ (Op::And | Op::Or), sides) if result == (*op == Op::Or) => {
            sides.iter().any(|side| can_be(program, side, result))
        }
        Node::Binary(Op::And | Op::Or, sides) => sides.iter().all(|side| can_be(program, side, result)),
        Node::If(parts) => parts[1..].iter().any(|branch| can_be(program, branch, result)),
        Node::OneOf(items) => {
            let Type::Choice(choice) = items[0].ty else { return true };
            let is_listed =
                |value| items[1..].iter().any(|item| matches!(item.node, Node::Choice(one) if one == value));
            result || !(0..program.vocabulary[choice].values.len() as u32).all(is_listed)
        }
        _ => true,
    }
}
