//! What the page, the calculation book and the workbook say, as blocks that each of them lays out in its own way.

mod acceptance;
mod calculations;
mod inputs;
mod open;
pub(crate) mod plots;
mod summary;
mod values;
mod working;

use tiaowen_engine::{Audit, Finding, Outcome, Status, Tally, Thing};
use tiaowen_lang::Language;
use tiaowen_lang::program::CheckId;

use crate::document::plots::Picture;
use crate::wording::Words;
use crate::wording::calculation::Line;
use crate::wording::math::Math;
use crate::wording::overview::Basis;

pub(crate) use acceptance::pass_rate;
pub(crate) use calculations::calculations;
use values::Computed;

/// The program, as every report names it.
pub(crate) const PROGRAM: &str = concat!("tiaowen ", env!("CARGO_PKG_VERSION"));

/// Told how much of a report has been made, and how much there is.
pub type Progress<'p> = &'p (dyn Fn(u64, u64) + Sync);

#[derive(Clone)]
pub(crate) enum Span {
    Text(String),
    Strong(String),
    Faint(String),
    /// A digest.
    Code(String),
    /// Words that lead to the results of a check.
    Link(CheckId, String),
    Count(usize),
    Math(Math),
    /// Words in the colour of a status, after its sign.
    Marked(Status, String),
}

/// A run of text and formulas.
#[derive(Clone, Default)]
pub(crate) struct RichText(pub Vec<Span>);

pub(crate) enum Block {
    Heading(String),
    /// What the table or the working below it is about.
    Lead(String),
    Text(RichText),
    /// Small print.
    Note(String),
    /// What must not be missed.
    Alarm(String),
    Step(Line),
    /// Names what the lines below it are about, within a working.
    Caption(String),
    /// A line of what was asked and found.
    Found(RichText),
    /// Small print on the line above.
    Remark(String),
    Table(TableBlock),
    Pictures(Vec<Picture>),
}

pub(crate) struct TableBlock {
    /// Empty where the first column names the rows.
    pub headings: Vec<String>,
    /// Each column's share of the width.
    pub shares: Vec<usize>,
    pub rows: Vec<Vec<RichText>>,
}

pub(crate) struct Section {
    pub id: &'static str,
    pub title: &'static str,
    pub blocks: Vec<Block>,
}

/// An outcome, with what takes tracing to learn about it.
pub(crate) struct Document<'a> {
    pub words: Words<'a>,
    basis: Basis,
    audits: Vec<Audit>,
}

/// The cells of a table's row.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($crate::document::RichText::from($cell)),*] };
}
pub(crate) use row;

macro_rules! rich_from {
    ($($from:ty => $span:expr,)*) => {$(
        impl From<$from> for RichText {
            fn from(from: $from) -> Self {
                Self(vec![$span(from)])
            }
        }
    )*};
}
rich_from! {
    Span => std::convert::identity,
    String => Span::Text,
    &str => |text: &str| Span::Text(text.to_owned()),
    usize => Span::Count,
    Math => Span::Math,
}

impl RichText {
    pub fn plain(&self) -> String {
        let text = |span: &Span| match span {
            Span::Text(text) | Span::Strong(text) | Span::Faint(text) | Span::Code(text) | Span::Link(_, text) => {
                text.clone()
            }
            Span::Count(count) => count.to_string(),
            Span::Math(math) => math.to_string(),
            Span::Marked(status, text) => format!("{} {text}", sign(*status)),
        };
        self.0.iter().map(text).collect()
    }
}

impl Block {
    /// A table, unless it has no rows.
    pub fn table(headings: &[&str], shares: &[usize], rows: impl IntoIterator<Item = Vec<RichText>>) -> Option<Self> {
        let (headings, rows) = (headings.iter().map(|&heading| heading.to_owned()).collect(), Vec::from_iter(rows));
        (!rows.is_empty()).then(|| Self::Table(TableBlock { headings, shares: shares.to_vec(), rows }))
    }

    /// Blocks under a heading, unless there are none.
    pub fn titled(title: &str, blocks: impl IntoIterator<Item = Block>) -> Vec<Self> {
        let mut blocks = blocks.into_iter().peekable();
        blocks.peek().is_some().then(|| Self::Heading(title.to_owned())).into_iter().chain(blocks).collect()
    }
}

impl TableBlock {
    /// Where each column ends, if the table is `width` wide.
    pub fn edges(&self, width: usize) -> Vec<usize> {
        let total: usize = self.shares.iter().sum();
        (1..=self.shares.len())
            .map(|end| (self.shares[..end].iter().sum::<usize>() * width + total / 2) / total)
            .collect()
    }
}

/// The sign that tells a status apart without colour.
pub(crate) fn sign(status: Status) -> &'static str {
    ["✗", "‼", "▲", "?", "◆", "✓", "–"][status as usize]
}

/// A status's colour as RGB: for text and lines, and then for a background.
pub(crate) fn colours(status: Status) -> (u32, u32) {
    match status {
        Status::Fail | Status::Error => (0xB3261E, 0xFDE7E5),
        Status::Warn => (0x8A5300, 0xFFF2D6),
        Status::Unknown => (0x1F5A96, 0xE6F0FA),
        Status::Note => (0x62439B, 0xF0EAFA),
        Status::Pass => (0x1B6B3A, 0xE6F4EA),
        Status::NotApplicable => (0x5F6670, 0xF0F1F3),
    }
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
    pub fn new(outcome: &'a Outcome<'a>, language: Language) -> Self {
        let words = Words::new(outcome, language);
        Self { words, basis: words.basis(), audits: outcome.audit() }
    }
}

impl<'a> Words<'a> {
    pub fn status(&self, status: Status) -> Span {
        Span::Marked(status, status.label(self.language).to_owned())
    }

    /// The thing directly under the project that a thing is, or is under; the project for itself.
    pub fn top(&self, thing: Thing) -> Thing {
        self.facts.ancestry(thing).take_while(|&above| above != Thing::PROJECT).last().unwrap_or(Thing::PROJECT)
    }

    /// The checks that apply to anything.
    pub fn applicable(&self) -> impl Iterator<Item = &'a Tally> + use<'a> {
        self.outcome.tallies.iter().filter(|tally| tally.counts.applicable() > 0)
    }

    pub fn section(&self, id: &'static str, zh: &'static str, en: &'static str, blocks: Vec<Block>) -> Section {
        Section { id, title: self.pick(zh, en), blocks }
    }
}

/// A label with its unit, as a column or an axis is headed.
pub(crate) fn with_unit(label: &str, unit: Option<&tiaowen_lang::Unit>) -> String {
    match unit.filter(|unit| !unit.symbol().is_empty()) {
        Some(unit) => format!("{label} ({unit})"),
        None => label.to_owned(),
    }
}
