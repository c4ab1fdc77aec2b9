//! The sheet with a row for each check, and the sheet with a row for each result.

use std::ops::Range;

use tiaowen_engine::{Finding, Status, Tally};
use tiaowen_lang::program::CheckId;

use super::grid::{Cell, Row, Table, unmarked};
use super::{ExcelFile, Written};
use crate::document::{is_adverse, pass_rate, worst};
use crate::wording::Words;

/// The most rows on the sheet of results. Every result is also in its thing's row.
pub(super) const MOST_RESULTS: usize = 50_000;
/// A check with more results than this has only its adverse ones there.
pub(super) const MANY_RESULTS: usize = 500;

impl Words<'_> {
    /// The results to list, worst first: all that are adverse, and the others unless they are on a record from a sheet
    /// or their check has very many.
    pub(super) fn listed_results(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        for tally in self.applicable() {
            let has_few = tally.counts.applicable() <= MANY_RESULTS;
            let is_listed = |one: &Finding| {
                is_adverse(one.status)
                    || has_few && one.status != Status::NotApplicable && !self.facts.is_from_sheet(one.subject)
            };
            if has_few || Status::ALL.into_iter().any(|status| is_adverse(status) && tally.counts[status] > 0) {
                findings.extend(tally.findings().filter(is_listed));
            }
        }
        findings.sort_by_key(|finding| finding.status);
        findings
    }

    fn check_columns(&self) -> [(&'static str, usize); 4] {
        let clause = if self.standards().len() > 1 { 18 } else { 10 };
        let [number, label, strength, tag] =
            self.pick(["条文", "检查项", "用词", "类别"], ["Clause", "Check", "Strength", "Class"]);
        [(number, clause), (label, self.pick(32, 40)), (strength, 10), (tag, self.pick(11, 18))]
    }

    fn check_cells(&self, id: CheckId) -> [Cell; 4] {
        let check = &self.program[id];
        let (strength, class) = match self.is_crosscheck(id) {
            true => ("", self.pick("资料核对", "Cross-check")),
            false if self.is_mandatory(check.clause) => (self.strength(id), self.pick("强制性条文", "Mandatory")),
            false => (self.strength(id), self.item_class(id).map_or("", |tag| self.tag(tag))),
        };
        [self.clause(check.clause), self.check_label(id), strength.to_owned(), class.to_owned()].map(Cell::from)
    }
}

fn owned<'t>(columns: impl IntoIterator<Item = (&'t str, usize)>) -> Vec<(String, usize)> {
    columns.into_iter().map(|(title, width)| (title.to_owned(), width)).collect()
}

impl ExcelFile<'_> {
    pub(super) fn checks(&mut self) -> Written {
        let (words, tallies) = (self.words, &self.words.outcome.tallies);
        let counts = Status::ALL.map(|status| (status.label(words.language), 10));
        let [result, rate] = words.pick(["结果", "合格率"], ["Result", "Pass rate"]);
        let columns = words.check_columns().into_iter().chain([(result, words.pick(10, 15)), (rate, 10)]).chain(counts);
        let has_lots = !words.outcome.lots.is_empty();
        let columns = columns.chain(has_lots.then(|| (words.pick("未抽检", "not sampled"), 10)));
        let row = move |tally: &Tally| {
            let kind = words.program[tally.check()].kind;
            let recorded =
                tally.findings().all(|finding| finding.subject.kind == kind || finding.status == Status::NotApplicable);
            let rate = pass_rate(tally.counts[Status::Pass], tally.counts.applicable()).filter(|_| recorded);
            let counts = Status::ALL.map(|status| Cell::Number(tally.counts[status] as f64));
            let result = [Cell::Status(worst(tally)), rate.map_or(Cell::Blank, Cell::Rate)];
            let not_sampled = has_lots.then_some(Cell::Number(tally.not_sampled as f64));
            unmarked(words.check_cells(tally.check()).into_iter().chain(result).chain(counts).chain(not_sampled))
        };
        let rows = move |some: Range<usize>, take: &mut dyn FnMut(Row)| tallies[some].iter().map(row).for_each(take);
        let table = Table { columns: owned(columns), frozen: 2, count: tallies.len(), rows: Box::new(rows) };
        self.table(words.pick("检查项", "Checks"), table)
    }

    pub(super) fn results(&mut self) -> Written {
        let (words, mut findings) = (self.words, self.words.listed_results());
        findings.truncate(MOST_RESULTS);
        let [result, subject, found, origin] =
            words.pick(["结果", "对象", "情况", "出处"], ["Result", "Subject", "Found", "Where"]);
        let columns =
            [(result, 10), (subject, 26)].into_iter().chain(words.check_columns()).chain([(found, 64), (origin, 32)]);
        let count = findings.len();
        let rows = move |some: Range<usize>, take: &mut dyn FnMut(Row)| {
            let mut inspector = words.outcome.inspector();
            for &finding in &findings[some] {
                let trace = inspector.trace(finding);
                let told = [words.told(finding, &trace).into(), words.cells(finding, &trace).into()];
                let named = [Cell::Status(finding.status), words.subject(finding.subject).into()];
                take(unmarked(named.into_iter().chain(words.check_cells(finding.check)).chain(told)));
            }
        };
        let table = Table { columns: owned(columns), frozen: 2, count, rows: Box::new(rows) };
        self.table(words.pick("检查结果", "Results"), table)
    }
}
