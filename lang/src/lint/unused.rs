//! Inputs, values, tables, functions and scripts that nothing uses.

use rustc_hash::FxHashSet;

use super::Subject;
use crate::check::Symbol;
use crate::program::*;
use crate::{Diagnostic, Text, text};

pub(super) fn lint(subject: &Subject) -> Vec<Diagnostic> {
    if subject.is_vocabulary {
        return Vec::new();
    }
    let (program, used) = (subject.program, used(subject.program));
    let mut found = Vec::new();
    let mut warn = |name: &str, site: Site, help: &Text| {
        if subject.owns(site) && !used.contains(&site) && !is_kept(program, site) {
            let message = text!("没有任何地方用到 `{name}`", "nothing uses `{name}`");
            found.push(subject.warn("unused", site, message).help(help.clone()));
        }
    };
    let help = text!("工程给出它也不会影响任何结果", "a project that gives it would have it ignored");
    program.vocabulary.inputs.iter().for_each(|input| warn(&input.name, input.site, &help));
    let help = text!(
        "若它本身就是条文要求的结果，请在算例中写出它的值",
        "if it is a result in its own right, let an example expect it"
    );
    let values = program.values.iter().filter(|value| matches!(value.body, Body::Formula(_)));
    values.for_each(|value| warn(&value.name, value.provenance.site, &help));
    let help = text!("请调用它，或删去", "call it, or remove it");
    let functions = program.functions.iter().map(|one| (&one.name, &one.provenance));
    let tables = program.tables.iter().map(|one| (&one.name, &one.provenance));
    let scripts = program.scripts.iter().map(|one| (&one.name, &one.provenance));
    // An amendment's replacement is called, or not, by the pack that it amends.
    let callables = functions.chain(tables).chain(scripts).filter(|(_, provenance)| {
        provenance.amendment.is_none_or(|amendment| program[amendment].action != Action::Replace)
    });
    callables.for_each(|(name, provenance)| warn(name, provenance.site, &help));
    found
}

/// Whether the declaration's line ends in `# kept: REASON`. A minor version may not remove what other packs can use.
fn is_kept(program: &Program, site: Site) -> bool {
    let line = program[site.file].file.text[site.span.start..].lines().next().unwrap_or_default();
    line.split_once("# kept:").is_some_and(|(_, reason)| !reason.trim().is_empty())
}

/// The declarations of all that an expression reads, a plot draws or an example expects.
fn used(program: &Program) -> FxHashSet<Site> {
    let mut roots = program.expressions();
    roots.extend(program.plots.iter().flat_map(|plot| plot.roles.iter().map(|role| &role.1)));
    let expectations = program.examples.iter().flat_map(|example| &example.cases).flat_map(|case| &case.expectations);
    roots.extend(expectations.filter_map(|one| if let Target::Value(expr) = &one.target { Some(expr) } else { None }));
    roots.extend(program.lots.iter().flat_map(LotRule::expressions));
    roots.extend(
        program.checks.iter().flat_map(|check| &check.says).flat_map(|says| says.facts.iter().map(|fact| &fact.1)),
    );
    let mut used: FxHashSet<_> = program.structural_inputs().map(|input| program.vocabulary[input].site).collect();
    for root in roots {
        root.visit(&mut |expr| {
            let symbol = match expr.node {
                Node::Input { input, .. } | Node::Given { input, .. } | Node::Missing(Need::Input(input)) => {
                    Symbol::Input(input)
                }
                Node::Value { value, .. } => Symbol::Value(value),
                Node::Apply(callee, _) => Symbol::Callable(callee),
                _ => return,
            };
            used.extend(symbol.declaration(program));
        });
    }
    used
}
