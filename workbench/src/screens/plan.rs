//! The plans that packs declare: where each thing is, and the worst result on it.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Value, json};
use tiaowen_engine::{Drawing, Figure};
use tiaowen_lang::Unit;
use tiaowen_lang::program::{PackId, Plot, Shape};
use tiaowen_lang::vocabulary::KindId;
use tiaowen_review::{Status, Thing};

use super::View;

/// A thing's mark is its position here.
const MARKS: [&str; 8] = ["fail", "error", "warn", "unknown", "allowed", "note", "pass", "not_applicable"];
const ALLOWED: u8 = 4;

/// The things under one parent, a column for each fact, since there may be very many.
#[derive(Default, Serialize)]
struct Points {
    ids: Vec<String>,
    x: Vec<f64>,
    y: Vec<f64>,
    marks: Vec<u8>,
    /// How many have no place.
    unplaced: usize,
}

fn place(drawing: &Drawing, unit: &mut Option<Unit>) -> Option<(f64, f64)> {
    let (x, y) = (drawing.role("x")?.value.figure()?, drawing.role("y")?.value.figure()?);
    let unit = unit.get_or_insert_with(|| x.unit.clone());
    Some((Figure::tidy(x.si(), unit), Figure::tidy(y.si(), unit)))
}

impl View<'_> {
    pub(super) fn plans(&self) -> Value {
        let mut plots = Vec::<(&Plot, Vec<PackId>)>::new();
        for (standard, plot) in self.checked.outcome().plots().into_iter().filter(|(_, plot)| plot.shape == Shape::Plan)
        {
            match plots.iter_mut().find(|(known, _)| std::ptr::eq(*known, plot)) {
                Some((_, standards)) => standards.push(standard),
                None => plots.push((plot, vec![standard])),
            }
        }
        plots.iter().flat_map(|(plot, standards)| self.plans_of(plot, standards)).collect()
    }

    /// A plan for each parent, since each may have its own grid.
    fn plans_of(&self, plot: &Plot, standards: &[PackId]) -> Vec<Value> {
        let (facts, mut inspector) = (&self.checked.review().project().facts, self.checked.outcome().inspector());
        let (marks, mut unit, mut by_parent) = (self.marks_of(plot.kind), None, BTreeMap::<Thing, Points>::new());
        for thing in facts.things(plot.kind) {
            let drawing = standards.iter().find_map(|&standard| inspector.draw(standard, plot, thing));
            let points = by_parent.entry(facts.parent(thing).unwrap_or(Thing::PROJECT)).or_default();
            let Some((x, y)) = drawing.and_then(|drawing| place(&drawing, &mut unit)) else {
                points.unplaced += 1;
                continue;
            };
            points.ids.push(facts.id(thing).into_owned());
            points.x.push(x);
            points.y.push(y);
            points.marks.push(marks[thing.row as usize]);
        }
        let kind = &facts.vocabulary()[plot.kind];
        let plan = |(parent, points): (Thing, Points)| {
            json!({
                "title": plot.title, "parent": self.thing(parent), "kind": kind.name, "label": kind.label,
                "unit": unit.as_ref().map_or("", Unit::symbol), "marks": MARKS, "points": points,
            })
        };
        by_parent.into_iter().map(plan).collect()
    }

    /// For each thing of a kind, the worst mark on it or on anything under it.
    fn marks_of(&self, kind: KindId) -> Vec<u8> {
        let outcome = self.checked.outcome();
        let (facts, program) = (&outcome.project.facts, outcome.rules.program());
        let mut marks = vec![MARKS.len() as u8 - 1; facts.count(kind)];
        for tally in outcome.tallies.iter().filter(|tally| tally.counts.applicable() > 0) {
            if facts.vocabulary().levels_up(program[tally.check()].kind, kind).is_none() {
                continue;
            }
            for finding in tally.findings() {
                let mark = match finding.status {
                    status if status >= Status::Note => status as u8 + 1,
                    _ if tally.allowance(finding.subject).is_some() => ALLOWED,
                    status => status as u8,
                };
                if let Some(thing) = facts.ancestry(finding.subject).find(|above| above.kind == kind) {
                    marks[thing.row as usize] = mark.min(marks[thing.row as usize]);
                }
            }
        }
        marks
    }
}
