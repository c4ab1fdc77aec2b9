//! The second stage: what each document says, as blocks that every format lays out in its own way.
//!
//! `sections` are the parts that the page, the calculation book and the workbook share.

mod blocks;
pub(crate) mod book;
pub(crate) mod forms;
pub(crate) mod plots;
pub(crate) mod rulebook;
mod sections;

use tiaowen_engine::{Audit, Finding, Outcome, Status, Tally};
use tiaowen_lang::Language;

use crate::wording::overview::Basis;
use crate::wording::{Setting, Words};

pub(crate) use blocks::*;
pub(crate) use sections::acceptance::{pass_rate, percent};

/// The program, as every report names it.
pub(crate) const PROGRAM: &str = concat!("tiaowen ", env!("CARGO_PKG_VERSION"));

/// Told how much of a report has been made, and how much there is.
pub type Progress<'p> = &'p (dyn Fn(u64, u64) + Sync);

/// An outcome, with what takes tracing to learn about it.
pub(crate) struct Document<'a> {
    pub words: Words<'a>,
    basis: Basis,
    audits: Vec<Audit>,
}

/// The worst status that a check has on any subject.
pub(crate) fn worst(tally: &Tally) -> Status {
    Status::ALL.into_iter().find(|&status| tally.counts[status] > 0).unwrap_or(Status::NotApplicable)
}

/// Whether a result is one that a checker must look at: not met, or ended in an error.
pub(crate) fn is_adverse(status: Status) -> bool {
    status.is_unmet() || status == Status::Error
}

/// A check's results where it applies, worst first.
pub(crate) fn worst_first(tally: &Tally) -> impl Iterator<Item = Finding> {
    let present = Status::ALL.into_iter().filter(|&status| status != Status::NotApplicable && tally.counts[status] > 0);
    present.flat_map(|status| tally.findings().filter(move |finding| finding.status == status))
}

impl<'a> Document<'a> {
    pub fn new(outcome: &'a Outcome<'a>, language: Language, setting: Setting) -> Self {
        let words = Words { setting, ..Words::new(outcome, language) };
        Self { words, basis: words.basis(), audits: outcome.audit() }
    }
}

impl Words<'_> {
    pub fn status(&self, status: Status) -> Span {
        Span::Marked(status, status.label(self.language).to_owned())
    }

    /// A result's status, and why it does not count if it doesn't.
    pub fn mark(&self, finding: Finding) -> Span {
        Span::Marked(finding.status, self.result(finding))
    }

    pub fn section(&self, id: &str, zh: &str, en: &str, blocks: impl IntoIterator<Item = Block>) -> Section {
        Section::new(id, self.pick(zh, en), blocks)
    }
}
