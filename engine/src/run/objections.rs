//! What keeps a project from passing though no result shows it: a person's objection, or a remedy that does not count.

use tiaowen_lang::{Diagnostic, Text, text};

use crate::{Outcome, Signoff, Tally};

pub(super) fn note(outcome: &mut Outcome) {
    let (project, context) = (outcome.project, outcome.context.clone());
    for (position, signoff) in project.signoffs.iter().enumerate().filter(|(_, signoff)| !signoff.holds) {
        let number = &signoff.about.clause;
        let warning = if is_left_out(outcome, signoff) {
            let message = text!(
                "第 {number} 条被签认为不满足，但不在本次检查的范围内",
                "clause {number} is signed as not met, but is outside what was checked"
            );
            Diagnostic::warning("objection", message)
        } else if is_reflected(outcome, signoff) {
            continue;
        } else {
            outcome.objections.push(position);
            let message = text!(
                "第 {number} 条被签认为不满足，而各项结果都未反映这一点，因此结论不能为满足",
                "clause {number} is signed as not met, and no result shows that, so the project cannot pass"
            );
            Diagnostic::warning("objection", message).help(text!(
                "请核对该条所用的数据；若异议已消除，删去这条签认",
                "look again at the figures that it uses; if the objection is settled, remove the sign-off"
            ))
        };
        outcome.warnings.push(project.facts.spell(signoff.about.place, None).mark(warning));
    }
    for remedy in &context.remedies.all {
        let in_scope = outcome.tallies.iter().any(|tally| tally.kind == remedy.old.kind);
        let Some(Text { zh, en }) = remedy.flaw.as_ref().filter(|_| in_scope) else { continue };
        let (id, label) = (project.facts.id(remedy.old), &remedy.label.zh);
        let message = text!("{id} 的“{label}”不能成立：{zh}", "the remedy of {id} does not count: {en}");
        outcome
            .warnings
            .push(project.facts.origin(remedy.old, Some(remedy.by)).mark(Diagnostic::warning("remedy", message)));
        outcome.has_open_remedy = true;
    }
}

/// Whether the stage or the selection left out all that it is about.
fn is_left_out(outcome: &Outcome, signoff: &Signoff) -> bool {
    let program = outcome.rules.program();
    let checks = signoff.about.checks(program, &outcome.project.facts, &outcome.standards);
    if checks.is_empty() {
        let mut clauses = outcome.standards().filter_map(|pack| program.clause(pack, &signoff.about.clause));
        return !clauses.any(|clause| outcome.selection.has(&program[clause]));
    }
    checks.iter().all(|&check| outcome.tally(check).is_none())
}

/// Whether a result that it is about fails, or is advice that this very sign-off leaves unmet.
fn is_reflected(outcome: &Outcome, signoff: &Signoff) -> bool {
    let (program, facts) = (outcome.rules.program(), &outcome.project.facts);
    let shows_it = |tally: &Tally| {
        tally.findings().any(|finding| {
            let check = &program[finding.check];
            finding.status.is_unmet()
                && (check.strength.binds() || check.takes_signoff())
                && signoff.about.covers(facts, finding.subject)
                && tally.allowance(finding.subject).is_none()
        })
    };
    let checks = signoff.about.checks(program, facts, &outcome.standards);
    checks.into_iter().filter_map(|check| outcome.tally(check)).any(shows_it)
}
