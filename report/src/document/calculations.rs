//! The calculations, clause by clause. A value is worked out once, where it is first used.

use std::collections::{BTreeMap, HashMap};

use tiaowen_engine::trace::Trace;
use tiaowen_engine::{Finding, Inspector, Shown, Status, Tally, Thing};
use tiaowen_lang::program::{ClauseId, ValueId};

use super::{Block, Computed, Progress, RichText, is_adverse, row, worst, worst_first};
use crate::wording::{Words, push_new, say};

/// A check is worked out for each subject if it has no more than this many, and otherwise for its worst.
const EACH: usize = 3;
const EACH_MAIN: usize = 12;
/// The most results of one check that are listed in a table.
const LISTED: usize = 30;
/// A finding longer than this is not repeated in the next row.
const DITTO: usize = 24;

struct Calculations<'a> {
    words: Words<'a>,
    inspector: Inspector<'a>,
    computed: Computed,
    blocks: Vec<Block>,
    /// The clause under which each value was worked out.
    worked: HashMap<(ValueId, Thing), ClauseId>,
}

pub(crate) fn calculations(words: Words, progress: Progress) -> Vec<Block> {
    let (inspector, computed) = (words.outcome.inspector(), words.computed());
    // A clause may compute values, and check nothing.
    let mut clauses: BTreeMap<_, &[Tally]> = computed.keys().map(|&clause| (clause, &[][..])).collect();
    clauses.extend(words.outcome.clauses());
    let mut clauses = Vec::from_iter(clauses);
    clauses.sort_by_key(|(clause, _)| words.outcome.standards().position(|pack| pack == words.program[*clause].pack));
    let mut book = Calculations { words, inspector, computed, blocks: Vec::new(), worked: HashMap::new() };
    let mut idle = Vec::new();
    for (done, &(clause, tallies)) in clauses.iter().enumerate() {
        progress(done as u64, clauses.len() as u64);
        match book.computed.contains_key(&clause) || tallies.iter().any(|tally| tally.counts.applicable() > 0) {
            true => book.clause(clause, tallies),
            false => idle.push(words.clause_title(clause)),
        }
    }
    let idle = (!idle.is_empty()).then(|| Block::Text(idle.join(words.pick("；", "; ")).into()));
    book.blocks.extend(Block::titled(words.pick("不适用的条文", "Clauses that do not apply"), idle));
    book.blocks
}

impl Calculations<'_> {
    fn heading(&mut self, clause: ClauseId) {
        let (words, summary) = (self.words, &self.words.program[clause].summary);
        self.blocks.push(Block::Heading(words.clause_title(clause)));
        self.blocks.extend((!summary.is_empty()).then(|| Block::Caption(summary.get(words.language).to_owned())));
    }

    fn clause(&mut self, clause: ClauseId, tallies: &[Tally]) {
        let words = self.words;
        self.heading(clause);
        let (mut by_subject, mut rows, mut unlisted) = (BTreeMap::<Thing, Vec<_>>::new(), Vec::new(), 0);
        for tally in tallies.iter().filter(|tally| tally.counts.applicable() > 0) {
            let findings: Vec<_> = worst_first(tally).take(LISTED).collect();
            let is_main = findings.iter().all(|finding| words.top(finding.subject) == finding.subject);
            let each = tally.counts.applicable() <= if is_main { EACH_MAIN } else { EACH };
            if !each {
                let count = tally.counts.applicable();
                let all = say!(words, "共 {count} 处", "{count} in all");
                rows.push(row![self.check(findings[0]), all, words.counts(&tally.counts), words.status(worst(tally))]);
                let adverse =
                    Status::ALL.into_iter().filter(|&status| is_adverse(status)).map(|status| tally.counts[status]);
                unlisted +=
                    adverse.sum::<usize>() - findings.iter().filter(|finding| is_adverse(finding.status)).count();
            }
            for (position, finding) in findings.into_iter().enumerate() {
                let trace = self.inspector.trace(finding);
                let is_computed = finding.status != Status::Unknown || words.open_span(&trace).is_some();
                let is_worked = (each || position == 0) && is_computed && !words.program[finding.check].is_signoff();
                if each && !is_worked || !each && (is_adverse(finding.status) || position == 0 && !is_computed) {
                    let check = if each { self.check(finding) } else { String::new() };
                    let cells = if is_adverse(finding.status) { words.cells(finding, &trace) } else { String::new() };
                    let found = format!("{}\u{3000}{cells}", words.brief(finding, &trace));
                    rows.push(row![
                        check,
                        words.subject(finding.subject),
                        found.trim_end(),
                        words.status(finding.status)
                    ]);
                }
                if is_worked {
                    by_subject.entry(finding.subject).or_default().push((finding, trace, each));
                }
            }
        }
        for (subject, results) in by_subject {
            let name = words.subject(subject);
            let is_example = results.iter().all(|(.., each)| !each);
            self.blocks.push(Block::Lead(if is_example {
                say!(words, "以{name} 为例", "{name}, as an example")
            } else {
                name
            }));
            self.steps(clause, subject, results.iter().map(|(_, trace, _)| trace));
            results.iter().for_each(|(finding, trace, _)| self.requirement(*finding, trace));
        }
        self.values(clause);
        self.table(rows, unlisted);
        self.blocks.extend(words.clause_notes(clause).into_iter().map(Block::Note));
    }

    fn table(&mut self, mut rows: Vec<Vec<RichText>>, unlisted: usize) {
        // One sign-off often covers every check of a clause.
        for at in (1..rows.len()).rev() {
            let found = rows[at][2].plain();
            if found.chars().count() > DITTO && found == rows[at - 1][2].plain() {
                rows[at][2] = self.words.pick("同上", "as above").into();
            }
        }
        let words = self.words;
        let headings = words.pick(["检查项", "对象", "情况", "结果"], ["Check", "Where", "Found", "Result"]);
        self.blocks.extend(Block::table(&headings, &[11, 9, 18, 5], rows));
        if unlisted > 0 {
            self.blocks.push(Block::Text(RichText::from(say!(
                words,
                "每个检查项最多列出 {LISTED} 处，另有 {unlisted} 处未满足或出错的未列出，见 Excel 报告。",
                "At most {LISTED} results of a check are listed. {unlisted} more that are not met, or are errors, are in the Excel report."
            ))));
        }
    }

    fn check(&self, finding: Finding) -> String {
        let words = self.words;
        let (label, strength) =
            (words.check_label(finding.check), words.program[finding.check].strength.label(words.language));
        say!(words, "{label}（{strength}）", "{label} ({strength})")
    }

    /// The steps of some traces that are new, after a note of where the others are.
    fn steps<'t>(&mut self, clause: ClauseId, subject: Thing, traces: impl Iterator<Item = &'t Trace>) {
        let (words, start, mut earlier) = (self.words, self.blocks.len(), Vec::new());
        for step in traces.flat_map(|trace| &trace.steps).filter(|step| step.result != Shown::Unknown) {
            match self.worked.get(&(step.value, step.subject)) {
                Some(&under) if under == clause => {}
                Some(&under) => push_new(&mut earlier, under),
                None => {
                    self.worked.insert((step.value, step.subject), clause);
                    self.blocks.extend(words.step(words.line(step, subject)));
                }
            }
        }
        if !earlier.is_empty() {
            earlier.sort();
            let earlier = words.list(earlier.into_iter().map(|clause| words.clause(clause)));
            let note = say!(
                words,
                "用到前面第 {earlier} 条已算出的数值。",
                "It uses values worked out above, under {earlier}."
            );
            self.blocks.insert(start, Block::Caption(note));
        }
    }

    fn requirement(&mut self, finding: Finding, trace: &Trace) {
        let (words, calculation) = (self.words, self.words.calculation(trace, finding.subject));
        self.blocks.push(Block::Caption(self.check(finding)));
        self.blocks.extend(words.judgement(finding, trace, calculation.requirement));
        self.blocks.extend(calculation.remarks.into_iter().map(Block::Remark));
    }

    /// Works out what a clause computes, where no result has yet.
    fn values(&mut self, clause: ClauseId) {
        for (subject, mut values) in self.computed.remove(&clause).unwrap_or_default() {
            values.retain(|(value, _)| !self.worked.contains_key(&(*value, subject)));
            if !values.is_empty() {
                self.blocks.push(Block::Lead(self.words.subject(subject)));
                self.steps(clause, subject, values.iter().map(|(_, trace)| trace));
            }
        }
    }
}
