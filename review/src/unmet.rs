//! The checks that are not met, each with the places that fed it, for a front that marks them there.

use std::collections::BTreeSet;

use tiaowen_engine::{Finding, Origin, Shown, Status};
use tiaowen_lang::check::with_stack;
use tiaowen_lang::{Diagnostic, Language, Text, text};

use crate::Checked;

/// Where something was given.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// A line of the project file, from 1.
    Line(usize),
    /// A record file, as the project file names it.
    File(String),
}

/// A check that fails, warns or errs, and has no departure.
pub struct Unmet {
    /// The result in one line, with a label at its rule.
    pub diagnostic: Diagnostic,
    /// Where its inputs and its sign-off were given; with neither, where its subject was.
    pub places: BTreeSet<Place>,
}

/// The first `most` of them, worst first. The rows of a sheet are stood for by the first of them.
pub fn unmet(checked: &Checked, language: Language, most: usize) -> Vec<Unmet> {
    let (outcome, facts) = (checked.outcome(), &checked.review().project().facts);
    let mut chosen = Vec::new();
    for status in [Status::Fail, Status::Error, Status::Warn] {
        for tally in outcome.tallies.iter().filter(|tally| tally.counts[status] > 0) {
            let unmet = tally.findings().filter(|one| one.status == status && outcome.departure(*one).is_none());
            let (rows, written): (Vec<_>, Vec<_>) = unmet.partition(|one| facts.is_from_sheet(one.subject));
            chosen.extend(written.into_iter().map(|one| (one, 0)));
            chosen.extend(rows.first().map(|&row| (row, rows.len() - 1)));
        }
    }
    chosen.truncate(most);
    with_stack(|| chosen.into_iter().map(|(finding, more)| describe(checked, finding, more, language)).collect())
}

fn describe(checked: &Checked, finding: Finding, more_rows: usize, language: Language) -> Unmet {
    let (outcome, facts) = (checked.outcome(), &checked.review().project().facts);
    let (trace, subject) = (outcome.inspector().trace(finding), facts.origin(finding.subject, None));
    let given = trace.inputs.iter().filter(|input| !matches!(input.value, Shown::Unknown));
    let mut places: BTreeSet<_> = given.filter_map(|input| place(&input.origin)).collect();
    places.extend(outcome.signoff(finding).and_then(|one| place(&facts.spell(one.about.place, None))));
    if places.is_empty() {
        places.extend(place(&subject));
    }
    let said = Text::same(tiaowen_report::one_line(outcome, finding, &trace, language));
    let mut diagnostic = match finding.status {
        Status::Warn => Diagnostic::warning("clause", said),
        _ => Diagnostic::error("clause", said),
    };
    if more_rows > 0 {
        diagnostic = diagnostic.help(text!("见 {subject}，另有 {more_rows} 行", "at {subject}, and {more_rows} more"));
    }
    let program = checked.review().rules().program();
    let rule = program[finding.check].provenance.site;
    Unmet { diagnostic: diagnostic.label(&program[rule.file].file, rule.span, text!("条文", "the rule")), places }
}

fn place(origin: &Origin) -> Option<Place> {
    match origin.source.text {
        _ if origin.line == 0 => None,
        Some(_) => Some(Place::Line(origin.line as usize)),
        None => Some(Place::File(origin.source.file.clone())),
    }
}
