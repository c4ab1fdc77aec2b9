//! Values that a clause computes for their own sake, and the verdict on each thing.

use std::collections::BTreeMap;

use tiaowen_engine::trace::Trace;
use tiaowen_engine::{Finding, Shown, Status, Thing};
use tiaowen_lang::program::{Body, ClauseId, Uses, ValueId};
use tiaowen_lang::vocabulary::KindId;

use crate::document::{Block, Document, Section, row};
use crate::wording::Words;

/// Values are given for the things of a kind that has no more than this many.
const FEW: usize = 12;

/// For each clause and thing, the numbers that the clause computes there, each with its working.
pub(crate) type Computed = BTreeMap<ClauseId, BTreeMap<Thing, Vec<(ValueId, Trace)>>>;

impl Words<'_> {
    /// The numbers that the standards' own clauses in scope compute, and that no check uses.
    pub fn computed(&self) -> Computed {
        let (mut computed, mut inspector) = (Computed::new(), self.outcome.inspector());
        let mut used = Uses::default();
        self.applicable().flat_map(|tally| &tally.checks).for_each(|&check| used.add_check(self.program, check));
        for pack in self.standards() {
            for id in self.outcome.reported(pack).into_iter().filter(|id| !used.values.contains(id)) {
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
        for tally in tallies {
            // What was remedied, or is covered by its lot, stays on its own record, and no longer weighs on those above it.
            let weighs = |one: &Finding| {
                one.subject.kind == kind || !one.status.is_unmet() || tally.allowance(one.subject).is_none()
            };
            for finding in tally.findings().filter(|one| one.status != Status::NotApplicable).filter(weighs) {
                let above = || self.facts.ancestry(finding.subject).find(|above| above.kind == kind);
                if let Some(thing) = Some(finding.subject).filter(|own| own.kind == kind).or_else(above) {
                    verdicts[thing.row as usize] = finding.status.min(verdicts[thing.row as usize]);
                }
            }
        }
        verdicts
    }
}

impl Document<'_> {
    /// The values that no check uses, and that therefore are in no result's working.
    pub fn other_values(&self) -> Section {
        let (words, mut rows) = (self.words, Vec::new());
        for (clause, things) in words.computed() {
            for (thing, values) in things {
                let steps = values.iter().filter_map(|(value, trace)| {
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
