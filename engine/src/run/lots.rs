//! Divides records into lots, and judges each lot by its sample.

use rustc_hash::FxHashMap;
use tiaowen_lang::program::{Check, CheckId, Expr, LotRule, Program, TagId};
use tiaowen_lang::vocabulary::KindId;

use crate::eval::number::{compare, settle};
use crate::eval::{At, Evaluator, Frame, Value};
use crate::project::ids::id_key;
use crate::{Allowance, Facts, Finding, Status, Tally, Thing};

/// Records that are accepted together.
#[derive(Clone, Debug)]
pub struct Lot {
    pub parent: Thing,
    pub kind: KindId,
    /// Empty for those that the project puts in no lot.
    pub name: String,
    /// How many it holds, with a record or without.
    pub size: usize,
    /// The rows of its records.
    pub rows: Vec<u32>,
    pub items: Vec<LotItem>,
    /// Pass, fail or unknown: the worst of its items'.
    pub status: Status,
}

/// One check, on one lot.
#[derive(Clone, Debug)]
pub struct LotItem {
    pub check: CheckId,
    pub tag: TagId,
    /// The check that says it is judged by lot.
    pub rule: CheckId,
    /// How many of the lot it applies to.
    pub size: usize,
    /// The least sample, and the share of it that must be met; none if they cannot be worked out.
    pub needed: Option<usize>,
    pub rate_needed: Option<f64>,
    pub taken: usize,
    pub met: usize,
    /// How many were measured, and still cannot be judged.
    pub open: usize,
    pub status: Status,
}

impl LotItem {
    /// The share of the sample that is met.
    pub fn rate(&self) -> Option<f64> {
        (self.taken > 0).then(|| self.met as f64 / self.taken as f64)
    }

    fn reaches_rate(&self) -> bool {
        self.met == self.taken
            || self.rate().zip(self.rate_needed).is_some_and(|(rate, least)| compare(rate, least).is_ge())
    }

    fn judged(self) -> Self {
        let is_enough =
            self.open == 0 && self.rate_needed.is_some() && self.needed.is_some_and(|least| self.taken >= least);
        let status = match (self.reaches_rate(), is_enough) {
            (false, _) => Status::Fail,
            (true, false) => Status::Unknown,
            (true, true) => Status::Pass,
        };
        Self { status, ..self }
    }
}

/// The worst status of one rule's items in the lots under a thing.
pub(crate) fn status_under(lots: &[Lot], parent: Thing, rule: CheckId) -> Option<Status> {
    let items = lots.iter().filter(|lot| lot.parent == parent).flat_map(|lot| &lot.items);
    items.filter(|item| item.rule == rule).map(|item| item.status).min()
}

pub(crate) fn is_accepted(status: Status) -> Option<bool> {
    (status != Status::Unknown).then_some(status == Status::Pass)
}

/// The lots that one rule makes, before any check is run.
pub(crate) struct Division<'a> {
    pub rule: &'a LotRule,
    lots: Vec<Lot>,
    /// The parents of which it is not known how many there are in all.
    uncounted: Vec<Thing>,
    /// For each record, whether its lot can excuse it. A replacement is judged in full.
    excusable: Vec<bool>,
}

impl<'a> Division<'a> {
    /// The evaluator must be that of the rule's own pack.
    pub fn new(rule: &'a LotRule, evaluator: &mut Evaluator, parents: impl Iterator<Item = Thing>) -> Self {
        let excusable = vec![false; evaluator.facts.count(rule.kind)];
        let mut division = Self { rule, lots: Vec::new(), uncounted: Vec::new(), excusable };
        parents.for_each(|parent| division.divide(evaluator, parent));
        division
    }

    fn divide(&mut self, evaluator: &mut Evaluator, parent: Thing) {
        let (rule, kind, remedies) = (self.rule, self.rule.kind, &evaluator.context.remedies);
        let new_lot = |name: &str| {
            let name = name.to_owned();
            Lot { parent, kind, name, size: 0, rows: Vec::new(), items: Vec::new(), status: Status::Pass }
        };
        let (mut lots, mut by_name) = (vec![new_lot("")], FxHashMap::from_iter([(id_key(""), 0)]));
        for row in evaluator.records(At::row(parent.row), kind).into_iter().flatten().filter_map(At::real) {
            if evaluator.holds(rule.applies.as_ref(), At::row(row)) != Value::Bool(true) {
                continue;
            }
            let record = Thing { kind, row };
            // A replacement that names no lot is in that of the record that it replaces.
            let name = [record, remedies.first_of(record)].into_iter().find_map(|record| {
                let name = evaluator.eval(rule.by.as_ref()?, &Frame::on(At::row(record.row)));
                evaluator.text(name).map(str::trim).filter(|name| !name.is_empty())
            });
            let position = *by_name.entry(id_key(name.unwrap_or(""))).or_insert_with(|| {
                lots.push(new_lot(name.unwrap_or("")));
                lots.len() - 1
            });
            lots[position].rows.push(row);
            self.excusable[row as usize] = !remedies.is_replacement(record);
        }
        let Some(&any_row) = lots.iter().find_map(|lot| lot.rows.first()) else { return };
        let mut count = |role: &Option<Expr>, row| role.as_ref().map(|role| number(evaluator, role, row, 0).map(whole));
        for lot in &mut lots {
            let stated = lot.rows.first().and_then(|&row| count(&rule.size, row)?);
            lot.size = lot.rows.len().max(stated.unwrap_or(0));
        }
        match count(&rule.total, any_row) {
            Some(Some(total)) => lots[0].size += total.saturating_sub(lots.iter().map(|lot| lot.size).sum()),
            Some(None) => self.uncounted.push(parent),
            None => {}
        }
        lots.rotate_left(1);
        self.lots.extend(lots.into_iter().filter(|lot| lot.size > 0));
    }

    /// Whether the checks that share a name are an item of these lots: they have its tag, on its records or under them.
    pub fn has_item(&self, program: &Program, checks: &[CheckId]) -> bool {
        let is_within = |check: &&Check| program.vocabulary.levels_up(check.kind, self.rule.kind).is_some();
        let mut own = checks.iter().map(|&check| &program[check]).filter(is_within).peekable();
        own.peek().is_some() && own.all(|check| check.tag == Some(self.rule.tag))
    }

    /// The row of the record that a subject is, or is under.
    fn record(&self, facts: &Facts, subject: Thing) -> Option<usize> {
        facts.ancestry(subject).find(|thing| thing.kind == self.rule.kind).map(|record| record.row as usize)
    }

    #[inline]
    pub fn may_excuse(&self, facts: &Facts, subject: Thing) -> bool {
        self.record(facts, subject).is_some_and(|row| self.excusable[row])
    }

    /// Each record's worst result on an item; none if it was not sampled.
    fn statuses(&self, facts: &Facts, tally: &Tally) -> Vec<Option<Status>> {
        let mut statuses = vec![Some(Status::NotApplicable); self.excusable.len()];
        let skipped = tally.allowances.iter().filter(|one| one.1 == Allowance::NotSampled);
        skipped.filter_map(|one| self.record(facts, one.0)).for_each(|row| statuses[row] = None);
        for finding in tally.findings().filter(|finding| finding.status != Status::NotApplicable) {
            if let Some(row) = self.record(facts, finding.subject) {
                statuses[row] = Some(statuses[row].map_or(finding.status, |so_far| so_far.min(finding.status)));
            }
        }
        statuses
    }

    /// Judges one item on each lot, and says of each failure whether its lot's rate covers it.
    fn judge(&mut self, evaluator: &mut Evaluator, tally: &Tally, covered: &mut FxHashMap<Thing, bool>) {
        let (rule, facts) = (self.rule, evaluator.facts);
        let statuses = self.statuses(facts, tally);
        let status = |row: u32| statuses[row as usize];
        let mut within_rate = FxHashMap::default();
        for siblings in self.lots.chunk_by_mut(|a, b| a.parent == b.parent) {
            let applies = |&row: &u32| status(row) != Some(Status::NotApplicable);
            let Some(any_row) = siblings.iter().flat_map(|lot| &lot.rows).copied().find(applies) else { continue };
            for lot in siblings {
                let mut counts = [0; Status::ALL.len()];
                lot.rows.iter().filter_map(|&row| status(row)).for_each(|status| counts[status as usize] += 1);
                let count = |status: Status| counts[status as usize];
                let (size, row) = (lot.size - count(Status::NotApplicable), *lot.rows.first().unwrap_or(&any_row));
                let needed = number(evaluator, &rule.sample, row, size).map(|least| whole(least).clamp(1, size.max(1)));
                let item = LotItem {
                    check: tally.check(),
                    tag: rule.tag,
                    rule: rule.check,
                    size,
                    needed: needed.filter(|_| !self.uncounted.contains(&lot.parent)),
                    rate_needed: number(evaluator, &rule.rate, row, size),
                    taken: count(Status::Pass) + count(Status::Fail),
                    met: count(Status::Pass),
                    open: count(Status::Unknown) + count(Status::Error),
                    status: Status::Unknown,
                };
                let mut item = item.judged();
                let is_rate_met = item.reaches_rate();
                for &row in lot.rows.iter().filter(|&&row| status(row) == Some(Status::Fail)) {
                    within_rate.insert(row as usize, is_rate_met && self.excusable[row as usize]);
                    item.status = if self.excusable[row as usize] { item.status } else { Status::Fail };
                }
                lot.items.extend((size > 0).then_some(item));
            }
        }
        for Finding { subject, .. } in tally.findings().filter(|finding| finding.status == Status::Fail) {
            if let Some(is_within) = self.record(facts, subject).and_then(|row| within_rate.get(&row)) {
                *covered.entry(subject).or_insert(true) &= is_within;
            }
        }
    }
}

/// Judges every lot, and marks the failures that are covered. Each division comes with its own pack's evaluator.
pub(crate) fn judge(mut divisions: Vec<(Division, Evaluator)>, tallies: &mut [Tally]) -> Vec<Lot> {
    for tally in tallies.iter_mut() {
        let mut covered = FxHashMap::default();
        for (division, evaluator) in &mut divisions {
            let program = evaluator.program;
            if division.has_item(program, &tally.checks) && program[tally.check()].strength.binds() {
                division.judge(evaluator, tally, &mut covered);
            }
        }
        for (subject, _) in covered.into_iter().filter(|one| one.1) {
            tally.allow(subject, Allowance::Covered, Status::Fail);
        }
        tally.allowances.sort();
    }
    let mut lots: Vec<Lot> = Vec::new();
    for lot in divisions.into_iter().flat_map(|one| one.0.lots).filter(|lot| !lot.items.is_empty()) {
        match lots.iter_mut().find(|other| (other.parent, other.kind, &other.name) == (lot.parent, lot.kind, &lot.name))
        {
            Some(same) => same.items.extend(lot.items),
            None => lots.push(lot),
        }
    }
    lots.iter_mut().for_each(|lot| lot.status = lot.items.iter().map(|item| item.status).min().unwrap_or(Status::Pass));
    lots.sort_by_key(|lot| lot.parent);
    lots
}

fn number(evaluator: &mut Evaluator, role: &Expr, row: u32, lot_size: usize) -> Option<f64> {
    let frame = Frame { arguments: &[Value::Number(lot_size as f64)], ..Frame::on(At::row(row)) };
    if let Value::Number(number) = evaluator.eval(role, &frame) { Some(number) } else { None }
}

fn whole(number: f64) -> usize {
    settle(number).ceil() as usize
}
