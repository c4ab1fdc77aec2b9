//! Values that a clause computes for their own sake, and the verdict on each thing.

use std::collections::BTreeMap;

use tiaowen_engine::trace::Trace;
use tiaowen_engine::{Shown, Status, Thing};
use tiaowen_lang::program::{Body, ClauseId, Uses, ValueId};
use tiaowen_lang::vocabulary::KindId;

use super::{Block, Document, Section, row};
use crate::wording::Words;

/// Values are given for the things of a kind that has no more than this many.
const FEW: usize = 12;

/// For each clause and thing, the numbers that the clause computes there, each with its working.
pub(crate) type Computed = BTreeMap<ClauseId, BTreeMap<Thing, Vec<(ValueId, Trace)>>>;

impl Words<'_> {
    /// The numbers that the standards' own clauses in scope compute.
    pub fn computed(&self) -> Computed {
        let (mut computed, mut inspector) = (Computed::new(), self.outcome.inspector());
        for pack in self.outcome.standards() {
            for id in self.outcome.reported(pack) {
                let value = &self.program[id];
                let is_own = value.pack == pack && matches!(value.body, Body::Formula(_));
                let Some(clause) = value.clause.filter(|_| is_own && self.facts.count(value.kind) <= FEW) else {
                    continue;
                };
                for thing in self.facts.things(value.kind) {
                    if inspector
                        .value(pack, id, thing)
                        .is_some_and(|one| matches!(one.shown, Shown::Number(_) | Shown::Span(..)))
                    {
                        let trace = inspector.trace_value(pack, id, thing);
                        computed.entry(clause).or_default().entry(thing).or_default().push((id, trace));
                    }
                }
            }
        }
        computed
    }

    /// For each thing of a kind, the worst result on it or on anything under it.
    pub fn verdicts(&self, kind: KindId) -> Vec<Status> {
        let mut verdicts = vec![Status::NotApplicable; self.facts.count(kind)];
        let reaches = |own| self.program.vocabulary.levels_up(own, kind).is_some();
        let tallies = self.applicable().filter(|tally| reaches(self.program[tally.check()].kind));
        for finding in tallies.flat_map(|tally| tally.findings()) {
            if let Some(thing) = self.facts.ancestry(finding.subject).find(|above| above.kind == kind) {
                verdicts[thing.row as usize] = finding.status.min(verdicts[thing.row as usize]);
            }
        }
        verdicts
    }
}

impl Document<'_> {
    /// The values that no check uses, and that therefore are in no result's working.
    pub fn other_values(&self) -> Section {
        let (words, mut used, mut rows) = (self.words, Uses::default(), Vec::new());
        words.applicable().flat_map(|tally| &tally.checks).for_each(|&check| used.add_check(words.program, check));
        for (clause, things) in words.computed() {
            for (thing, values) in things {
                let unused = values.iter().filter(|(value, _)| !used.values.contains(value));
                let steps = unused.filter_map(|(value, trace)| {
                    trace.steps.iter().find(|step| (step.value, step.subject) == (*value, thing))
                });
                let lines = steps.map(|step| words.line(step, thing));
                rows.extend(lines.map(|line| {
                    row![words.clause(clause), words.subject(thing), words.step_label(&line), line.equation()]
                }));
            }
        }
        let headings = words.pick(["条文", "对象", "数值", "计算"], ["Clause", "Subject", "Value", "Working"]);
        words.section(
            "values",
            "其他计算值",
            "Other values",
            Vec::from_iter(Block::table(&headings, &[2, 3, 5, 11], rows)),
        )
    }
}
