//! The sheet with a row for each check, and the sheet with a row for each result.

use tiaowen_engine::{Finding, Status};
use tiaowen_lang::program::CheckId;

use super::grid::Cell;
use super::{ExcelFile, Written};
use crate::document::{is_adverse, pass_rate, worst};
use crate::wording::Words;

/// The most rows on the sheet of results. Every result is also in its thing's row.
pub(super) const MOST_RESULTS: usize = 50_000;

impl Words<'_> {
    /// The results to list, worst first: all that are adverse, and the others unless they are on a record from a sheet.
    pub(super) fn listed_results(&self) -> Vec<Finding> {
        let is_listed = |finding: &Finding| {
            is_adverse(finding.status)
                || finding.status != Status::NotApplicable && !self.facts.is_from_sheet(finding.subject)
        };
        let mut findings: Vec<_> = self.outcome.findings().filter(is_listed).collect();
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
        let mut grid = self.grid(words.pick("检查项", "Checks"), &owned(columns), 2, tallies.len())?;
        for tally in tallies {
            let kind = words.program[tally.check()].kind;
            let recorded =
                tally.findings().all(|finding| finding.subject.kind == kind || finding.status == Status::NotApplicable);
            let rate = pass_rate(tally.counts[Status::Pass], tally.counts.applicable()).filter(|_| recorded);
            let counts = Status::ALL.map(|status| Cell::Number(tally.counts[status] as f64));
            let result = [Cell::Status(worst(tally)), rate.map_or(Cell::Blank, Cell::Rate)];
            let not_sampled = has_lots.then_some(Cell::Number(tally.not_sampled as f64));
            grid.push_plain(
                words.check_cells(tally.check()).into_iter().chain(result).chain(counts).chain(not_sampled),
            )?;
        }
        Ok(())
    }

    pub(super) fn results(&mut self) -> Written {
        let (words, mut findings) = (self.words, self.words.listed_results());
        findings.truncate(MOST_RESULTS);
        let [result, subject, found, origin] =
            words.pick(["结果", "对象", "情况", "出处"], ["Result", "Subject", "Found", "Where"]);
        let columns =
            [(result, 10), (subject, 26)].into_iter().chain(words.check_columns()).chain([(found, 64), (origin, 32)]);
        let mut grid = self.grid(words.pick("检查结果", "Results"), &owned(columns), 2, findings.len())?;
        let mut inspector = words.outcome.inspector();
        for finding in findings {
            let trace = inspector.trace(finding);
            let told = [words.told(finding, &trace).into(), words.cells(finding, &trace).into()];
            let named = [Cell::Status(finding.status), words.subject(finding.subject).into()];
            grid.push_plain(named.into_iter().chain(words.check_cells(finding.check)).chain(told))?;
        }
        Ok(())
    }
}
