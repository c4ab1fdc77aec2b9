//! The results and values of a check, one at a time.

use tiaowen_engine::{Finding, Reported, Shown, Status, Strength, Thing};
use tiaowen_lang::check::with_stack;
use tiaowen_lang::{Language, Text};

use crate::{Checked, Explained};

/// One check on one thing.
#[derive(Clone, Copy)]
pub struct CheckResult<'c> {
    pub pack: &'c str,
    pub clause: &'c str,
    pub check: &'c str,
    pub strength: Strength,
    pub status: Status,
    /// Where there are no records to check, this is the thing that lacks them.
    pub subject: Thing,
    pub(crate) finding: Finding,
    pub(crate) checked: &'c Checked,
}

/// A named value that was computed for one thing.
#[derive(Clone, Debug)]
pub struct Value<'c> {
    pub pack: &'c str,
    /// Empty for a value of the shared vocabulary.
    pub clause: &'c str,
    pub name: &'c str,
    pub label: &'c Text,
    pub subject: Thing,
    shown: Shown,
}

impl Checked {
    /// Every result, by standard, clause and check.
    pub fn results(&self) -> impl Iterator<Item = CheckResult<'_>> {
        self.outcome().findings().map(|finding| self.result(finding))
    }

    /// The result that one of the engine's findings stands for.
    pub fn result(&self, finding: Finding) -> CheckResult<'_> {
        let (of, Finding { status, subject, .. }) = (self.outcome().requirement(finding), finding);
        let (pack, clause, check, strength) = (of.pack, of.clause, of.check, of.strength);
        CheckResult { pack, clause, check, strength, status, subject, finding, checked: self }
    }

    /// Every value that could be computed for a thing.
    pub fn values(&self, subject: Thing) -> Vec<Value<'_>> {
        let (program, mut values) = (self.review().rules().program(), Vec::new());
        let keep = |Reported { value, clause, subject, shown, .. }| {
            let (value, clause) = (&program[value], clause.map_or("", |clause| &program[clause].number));
            let (pack, name, label) = (&program[value.pack].id, &value.name, &value.label);
            values.push(Value { pack, clause, name, label, subject, shown });
        };
        self.outcome().inspector().values(|thing| thing == subject, keep);
        values
    }
}

impl<'c> CheckResult<'c> {
    /// Its subject as results name it, such as `zone:east/pile:Z-17`.
    pub fn path(&self) -> String {
        self.checked.review().project().facts.path(self.subject)
    }

    /// What an unknown result is waiting for: inputs, kinds of record, or `signoff`.
    pub fn needs(&self) -> Vec<&'c str> {
        self.checked.outcome().needs(self.finding)
    }

    /// The result in one line, with its figures.
    pub fn summary(&self, language: Language) -> String {
        let outcome = self.checked.outcome();
        with_stack(|| {
            tiaowen_report::one_line(outcome, self.finding, &outcome.inspector().trace(self.finding), language)
        })
    }

    /// Its whole working, down to each input's line or cell.
    pub fn explain(&self) -> Explained {
        let clause = self.checked.review().rules().program()[self.finding.check].clause;
        Explained::new(self.checked.clone(), &[clause], Some(self.check), Some(self.subject))
    }
}

impl Value<'_> {
    /// The number, unrounded, with its unit. None for a yes or no, a choice, or a value known only to lie in a span.
    pub fn number(&self) -> Option<(f64, &str)> {
        self.shown.figure().map(|figure| (figure.value, figure.unit.symbol()))
    }

    /// The value as a report shows it: `179.1 kPa`, `172.9 to 234.9 kPa`, `yes`.
    pub fn text(&self, language: Language) -> String {
        self.shown.text(language)
    }
}
