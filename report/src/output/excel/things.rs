//! A sheet for each kind of thing that is checked, with a row for each thing.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use tiaowen_engine::trace::Trace;
use tiaowen_engine::{Allowance, Datum, Figure, Finding, Inspector, Shown, Status, Tally, Thing};
use tiaowen_lang::program::{Node, Type};
use tiaowen_lang::vocabulary::{InputId, KindId};
use unicode_width::UnicodeWidthStr;

use super::grid::{Cell, Row, Table};
use super::{ExcelFile, Written};
use crate::document::is_adverse;
use crate::wording::{Words, say};

/// A kind with no more checks than this has a column for each.
const CHECK_COLUMNS: usize = 20;

/// The columns of one kind's sheet.
pub(super) struct Layout<'a> {
    pub kind: KindId,
    /// The kinds whose ids name a thing, from the top down.
    naming: Vec<KindId>,
    inputs: Vec<InputId>,
    tallies: Vec<&'a Tally>,
    /// The standards' own checks, if they are few enough to have a column each.
    columned: Vec<&'a Tally>,
    verdicts: Vec<Status>,
}

impl<'a> Words<'a> {
    /// The kinds that have both records and results.
    pub(super) fn layouts(&self) -> Vec<Layout<'a>> {
        let layout = |kind| {
            let concerns = |tally: &&Tally| tally.findings_on(kind).any(|one| one.status != Status::NotApplicable);
            let mut naming: Vec<_> =
                self.program.vocabulary.ancestry(kind).filter(|&kind| kind != KindId::PROJECT).collect();
            naming.reverse();
            let tallies = Vec::from_iter(self.applicable().filter(concerns));
            let own = Vec::from_iter(tallies.iter().copied().filter(|tally| !self.is_crosscheck(tally.check())));
            Layout {
                columned: if own.len() <= CHECK_COLUMNS { own } else { Vec::new() },
                kind,
                naming,
                verdicts: self.verdicts(kind),
                inputs: self.given_inputs(kind),
                tallies,
            }
        };
        let kinds = self.kinds_in_use(KindId::PROJECT).into_iter().skip(1);
        kinds.map(layout).filter(|layout| !layout.tallies.is_empty()).collect()
    }
}

/// The subject's inputs to mark for a result: those that its requirement names, or else those behind its values.
fn culprits(words: &Words, finding: Finding, trace: &Trace) -> Vec<InputId> {
    let mut own =
        Vec::from_iter(trace.inputs.iter().filter(|one| one.subject == finding.subject && one.value != Shown::Unknown));
    // Beside numbers, a choice only says which limit applies.
    if own.iter().any(|reading| reading.value.figure().is_some()) {
        own.retain(|reading| reading.value.figure().is_some());
    }
    let (own, mut named) = (Vec::from_iter(own.iter().map(|reading| reading.input)), Vec::new());
    words.program[finding.check].requirement.visit(&mut |expr| match expr.node {
        Node::Input { input, .. } if own.contains(&input) => named.push(input),
        _ => {}
    });
    let is_below =
        |thing| thing != finding.subject && words.facts.ancestry(thing).any(|above| above == finding.subject);
    if named.is_empty() && !trace.inputs.iter().any(|reading| is_below(reading.subject)) { own } else { named }
}

impl Layout<'_> {
    fn columns(&self, words: &Words) -> Vec<(String, usize)> {
        let fitting = |kind, text: &dyn Fn(Thing) -> String| {
            words.facts.things(kind).take(100).map(|thing| text(thing).width() + 3).max().unwrap_or(0).clamp(11, 36)
        };
        let ids = self
            .naming
            .iter()
            .map(|&kind| (words.id_heading(kind).to_owned(), fitting(kind, &|thing| words.facts.id(thing).into())));
        let [result, unmet, open, origin] = words
            .pick(["结果", "未满足的条文", "待定的条文", "出处"], ["Result", "Not met", "Unknown", "Where"])
            .map(String::from);
        let inputs = self.inputs.iter().map(|&input| {
            let text = |thing| Some(words.given(thing, input)).filter(|value| value.figure().is_none());
            let width =
                fitting(self.kind, &|thing| text(thing).map(|value| value.text(words.language)).unwrap_or_default());
            (words.input_heading(input), width.max(words.pick(11, 13)))
        });
        let checks = self.columned.iter().map(|tally| (words.check_title(tally.check()), words.pick(11, 15)));
        let origin = (origin, fitting(self.kind, &|thing| words.facts.origin(thing, None).to_string()));
        ids.chain([(result, words.pick(10, 15)), (unmet, 48)])
            .chain(inputs)
            .chain([(open, 26), origin])
            .chain(checks)
            .collect()
    }

    fn row(&self, words: &Words, inspector: &mut Inspector, thing: Thing) -> Row {
        let status = self.verdicts[thing.row as usize];
        // Most things pass, and then no result of theirs is told.
        let told = if status < Status::Pass { &self.tallies[..] } else { &[] };
        let findings: Vec<Finding> = told.iter().filter_map(|tally| tally.on(thing)).collect();
        let (mut marks, mut unmet) = (BTreeMap::<InputId, Status>::new(), Vec::new());
        for &finding in findings.iter().filter(|finding| is_adverse(finding.status)) {
            let trace = inspector.trace(finding);
            for input in culprits(words, finding, &trace) {
                let mark = marks.entry(input).or_insert(finding.status);
                *mark = finding.status.min(*mark);
            }
            unmet.push([words.check(finding.check), words.told(finding, &trace)].join(words.pick("：", ": ")));
        }
        let unknown = findings.iter().filter(|finding| finding.status == Status::Unknown);
        let mut open: Vec<_> = unknown.map(|finding| words.clause(words.program[finding.check].clause)).collect();
        open.dedup();
        let id = |kind: &KindId| {
            words.facts.ancestry(thing).find(|above| above.kind == *kind).map(|above| words.facts.id(above))
        };
        let ids = self.naming.iter().map(|kind| Cell::Text(id(kind).unwrap_or_default().into()));
        if status < Status::Pass && findings.iter().all(|finding| finding.status > status) {
            let status = status.label(words.language);
            let below = say!(words, "其下的记录有{status}的", "{status} among the records under it");
            if is_adverse(self.verdicts[thing.row as usize]) { unmet.push(below) } else { open.push(below) }
        }
        let inputs = self.inputs.iter().map(|&input| {
            let cell = match (words.facts.get(thing, input), &words.program.vocabulary[input].ty) {
                (Some(Datum::Number(si)), Type::Number(unit)) if !unit.is_ratio() => {
                    Cell::Number(Figure::tidy(si, unit))
                }
                (None, _) => Cell::Blank,
                _ => Cell::Text(words.given(thing, input).text(words.language)),
            };
            (cell, marks.get(&input).copied())
        });
        let checks = self.columned.iter().map(|tally| match tally.on(thing) {
            Some(one) if tally.allowance(thing) == Some(Allowance::NotSampled) => words.result(one).into(),
            Some(one) => Cell::Status(one.status),
            None => Cell::Blank,
        });
        let before = ids.chain([Cell::Status(status), unmet.join(words.pick("；", "; ")).into()]);
        let after =
            [words.list(open).into(), words.facts.origin(thing, None).to_string().into()].into_iter().chain(checks);
        let mut row = Row::with_capacity(self.naming.len() + self.inputs.len() + self.columned.len() + 4);
        row.extend(before.map(|cell| (cell, None)));
        row.extend(inputs);
        row.extend(after.map(|cell| (cell, None)));
        row
    }
}

impl<'a> ExcelFile<'a> {
    /// A kind with more things than `most_rows` goes on over further sheets.
    pub(super) fn things(&mut self, layouts: Vec<Layout<'a>>, most_rows: usize) -> Written {
        let words = self.words;
        for layout in layouts.into_iter().map(Arc::new) {
            let (kind, all) = (layout.kind, words.facts.count(layout.kind));
            for first in (0..all).step_by(most_rows) {
                let (columns, frozen, layout) = (layout.columns(&words), layout.naming.len() + 1, layout.clone());
                let rows = move |some: Range<usize>, take: &mut dyn FnMut(Row)| {
                    let mut inspector = words.outcome.inspector();
                    some.for_each(|at| {
                        take(layout.row(&words, &mut inspector, Thing { kind, row: (first + at) as u32 }))
                    });
                };
                let count = most_rows.min(all - first);
                self.table(words.kind(kind), Table { columns, frozen, count, rows: Box::new(rows) })?;
            }
        }
        Ok(())
    }
}
