//! Results as text for a terminal.

mod check;
mod explain;
mod notices;
pub mod screen;
mod solve;

pub use check::write_text;
pub use explain::{Explanation, explain};
pub use solve::solution_text;

use tiaowen_engine::trace::Note;
use tiaowen_engine::{Audit, Outcome, Status};

use crate::Style;
use crate::output::terminal::screen::{Paint, Screen};
use crate::wording::calculation::{Annotations, Line, Requirement};
use crate::wording::overview::MissingInput;
use crate::wording::{Words, say};

/// An equation longer than this is broken at each equals sign.
const WIDEST_EQUATION: usize = 100;

/// A screen, and the words to fill it with.
struct Writer<'a> {
    words: Words<'a>,
    screen: Screen,
}

impl<'a> Writer<'a> {
    fn new(outcome: &'a Outcome<'a>, style: Style) -> Self {
        Self {
            words: Words::new(outcome, style.language),
            screen: Screen { text: String::new(), colour: style.colour },
        }
    }

    fn equation(&mut self, indent: usize, line: &Line) {
        let tail = line
            .formula
            .iter()
            .map(|number| format!("  ({number})"))
            .chain(line.assumption.iter().map(|note| format!("  [{note}]")));
        if line.chain.is_empty() {
            return;
        }
        let (whole, tail) = (line.equation().to_string(), tail.collect::<String>());
        if whole.chars().count() <= WIDEST_EQUATION || line.chain.len() < 3 {
            return self.screen.line(indent, Paint::Plain, &(whole + tail.as_str()));
        }
        let name = line.chain[0].to_string();
        self.screen.line(indent, Paint::Plain, &format!("{name} = {}{tail}", line.chain[1]));
        let margin = indent + unicode_width::UnicodeWidthStr::width(name.as_str()).min(12);
        line.chain[2..].iter().for_each(|part| self.screen.line(margin, Paint::Plain, &format!(" = {part}")));
    }

    fn annotations(&mut self, indent: usize, annotations: &Annotations) {
        let words = self.words;
        annotations.all_remarks().for_each(|remark| self.screen.line(indent, Paint::Faint, &remark.to_string()));
        if !annotations.rules.is_empty() {
            self.screen.line(indent, Paint::Faint, &format!("({})", words.list(&annotations.rules)));
        }
        for note in &annotations.notes {
            match note {
                Note::Step { label, value } => {
                    let (label, value) = (label.get(words.language), value.text(words.language));
                    self.screen.line(indent, Paint::Plain, &say!(words, "{label}：{value}", "{label}: {value}"));
                }
                Note::Table { title, columns, rows } => {
                    self.screen.line(indent, Paint::Plain, title.get(words.language));
                    self.screen.table(indent + 2, &words.script_table(columns, rows));
                }
            }
        }
    }

    /// What was asked, and what was found.
    fn requirement(&mut self, indent: usize, requirement: &Requirement, status: Status) {
        let (words, Requirement { symbols, numbers, found, miss, .. }) = (self.words, requirement);
        self.screen.line(indent, Paint::Plain, &say!(words, "要求  {symbols}", "asked  {symbols}"));
        if let Some(numbers) = numbers {
            self.screen.line(indent, Paint::Plain, &say!(words, "代入  {numbers}", "with   {numbers}"));
        }
        let miss = miss.as_ref().map(|miss| say!(words, "，{miss}", ", {miss}")).unwrap_or_default();
        self.screen.line(indent, Paint::Of(status), &say!(words, "实际  {found}{miss}", "found  {found}{miss}"));
    }

    fn audits(&mut self, audits: &[&Audit]) {
        let words = self.words;
        if audits.is_empty() {
            return;
        }
        self.screen.heading(Paint::Strong, words.pick("设计方数值的复核", "The designer's figures"));
        let heading = words.pick(
            ["对象", "数值", "设计方", "复核", "", "出处"],
            ["Subject", "Value", "Claimed", "Computed", "", "Where"],
        );
        let rows = audits.iter().map(|audit| {
            let (claimed, computed) = (audit.claimed.to_string(), audit.computed.text(words.language));
            vec![
                words.subject(audit.subject),
                words.named(&audit.name, &audit.symbol, &audit.label).to_string(),
                claimed,
                computed,
                words.agreement(audit).into(),
                audit.origin.to_string(),
            ]
        });
        self.screen.table(2, &std::iter::once(heading.map(String::from).to_vec()).chain(rows).collect::<Vec<_>>());
        for audit in audits {
            for (loud, remark) in words.audit_remarks(audit) {
                let subject = words.subject(audit.subject);
                self.screen.line(
                    2,
                    if loud { Paint::Of(Status::Fail) } else { Paint::Plain },
                    &say!(words, "{subject}：{remark}", "{subject}: {remark}"),
                );
            }
        }
    }
}

impl Screen {
    /// The unread columns that may hold what is missing.
    pub(crate) fn column_hints(&mut self, words: Words, missing: &[MissingInput]) {
        let lines = words.hint_lines(&words.column_hints(missing));
        if !lines.is_empty() {
            let title =
                words.pick("所缺的资料可能在未读取的列中", "What is missing may be in columns that are not read");
            self.heading(Paint::Of(Status::Unknown), title);
        }
        for [question, setting] in lines {
            self.line(2, Paint::Plain, &question);
            self.line(4, Paint::Strong, &setting);
        }
    }
}
