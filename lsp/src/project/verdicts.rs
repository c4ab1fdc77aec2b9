//! Clauses that are not met, each shown on the lines of the project file that fed it.

use std::collections::BTreeSet;
use std::sync::Arc;

use tiaowen_engine::{Errors, Origin, Project, Rules, Selection, Shown, Status, check};
use tiaowen_lang::{Diagnostic, File, Language, Text, text};

use super::naming;
use crate::diagnostics::MAX_DIAGNOSTICS;
use crate::toml::scan;

pub fn of(rules: &Rules, project: &Project, file: &Arc<File>, language: Language) -> Result<Vec<Diagnostic>, Errors> {
    let (outcome, program) = (check(rules, project, &Selection::default())?, rules.program());
    let (mut inspector, mut shown, tokens) = (outcome.inspector(), outcome.warnings.clone(), scan(&file.text));
    let place = |origin: &Origin| match origin.source.text {
        Some(_) => (origin.line > 0).then(|| file.line_span(origin.line as usize)),
        None => naming(&tokens, &origin.source.file),
    };
    // The worst come first, so that they are not the ones left out.
    for status in [Status::Fail, Status::Error, Status::Warn] {
        for tally in outcome.tallies.iter().filter(|tally| tally.counts[status] > 0) {
            let unmet = tally.findings().filter(|one| one.status == status && outcome.departure(*one).is_none());
            let (rows, written): (Vec<_>, Vec<_>) = unmet.partition(|one| project.facts.is_from_sheet(one.subject));
            // A sheet's rows are stood for by the first of them.
            let first_row = rows.first().map(|&row| (row, rows.len() - 1));
            let room = MAX_DIAGNOSTICS.saturating_sub(shown.len());
            for (finding, more) in written.into_iter().map(|one| (one, 0)).chain(first_row).take(room) {
                let trace = inspector.trace(finding);
                let subject = project.facts.origin(finding.subject, None);
                let given = trace.inputs.iter().filter(|input| !matches!(input.value, Shown::Unknown));
                let mut spans: BTreeSet<_> = given.filter_map(|input| place(&input.origin)).collect();
                let signoff = outcome.signoff(finding).map(|one| project.facts.spell(one.about.place, None));
                spans.extend(signoff.and_then(|origin| place(&origin)));
                if spans.is_empty() {
                    spans.insert(place(&subject).unwrap_or_else(|| file.line_span(1)));
                }
                let said = Text::same(tiaowen_report::one_line(&outcome, finding, &trace, language));
                let mut diagnostic = match status {
                    Status::Warn => Diagnostic::warning("clause", said),
                    _ => Diagnostic::error("clause", said),
                };
                if more > 0 {
                    diagnostic =
                        diagnostic.help(text!("见 {subject}，另有 {more} 行", "at {subject}, and {more} more"));
                }
                let rule = program[finding.check].provenance.site;
                shown.extend(spans.into_iter().map(|span| {
                    diagnostic.clone().at(file, span).label(
                        &program[rule.file].file,
                        rule.span,
                        text!("条文", "the rule"),
                    )
                }));
            }
        }
    }
    Ok(shown)
}
