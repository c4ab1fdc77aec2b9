//! Sums, counts and the like over a thing's records.

use tiaowen_lang::program::{Aggregate, Fold, Need, Op, Site};
use tiaowen_lang::text;
use tiaowen_lang::vocabulary::KindId;

use super::columns::Walk;
use super::{At, Cause, Evaluator, Fault, Frame, MAX_VISITS, Needs, Value};
use crate::Thing;
use crate::eval::number::Sum;

impl<'a> Evaluator<'a> {
    /// Whether a record of a list counts: it is under the standard at hand, in the case at hand, and not replaced.
    pub(super) fn counts(&self, kind: KindId) -> impl Fn(&u32) -> bool + use<'a> {
        let (facts, standard, context, case) = (self.facts, self.standard, self.context, self.case);
        let (divided, all_count) = (self.is_divided(kind), self.all_count(kind));
        move |&row| {
            let record = Thing { kind, row };
            all_count
                || (!divided || standard.governs(facts, record))
                    && context.cases.shows(facts, record, case)
                    && !context.remedies.is_replaced(record)
        }
    }

    /// Whether some of a kind's records are under other standards.
    fn is_divided(&self, kind: KindId) -> bool {
        !self.standard.outside.is_empty() && self.program.vocabulary[kind].parent == Some(KindId::PROJECT)
    }

    pub(super) fn all_count(&self, kind: KindId) -> bool {
        !self.is_divided(kind) && self.context.cases.kind != Some(kind) && self.context.remedies.sets_nothing_aside()
    }

    /// All the rows of a thing's list, whether they count or not; none if it was given no such list.
    pub(super) fn rows(&self, owner: At, kind: KindId) -> Option<&'a [u32]> {
        self.facts.children(Thing { kind: self.program.vocabulary[kind].parent?, row: owner.real()? }, kind)
    }

    /// The records of a thing's list that count; none if it was given no such list.
    pub fn records(&self, owner: At, kind: KindId) -> Option<impl DoubleEndedIterator<Item = At> + use<'a>> {
        Some(self.rows(owner, kind)?.iter().copied().filter(self.counts(kind)).map(At::row))
    }

    /// A record's place in its list, or in its case, from 1.
    pub(super) fn place_in_list(&self, record: Thing) -> usize {
        let place = self.facts.position(record);
        if self.context.cases.kind != Some(record.kind) {
            return place;
        }
        let rows = self.rows(At::row(self.facts.parent_row(record.kind, record.row)), record.kind).unwrap_or_default();
        1 + rows[..place - 1].iter().copied().filter(self.counts(record.kind)).count()
    }

    /// What anything over a list comes to, if the list was not given.
    pub(super) fn no_list(&mut self, owner: At, kind: KindId) -> Value {
        if owner.real().is_some() { self.heap.unknown(Need::Records(kind)) } else { Value::Unknown(Needs::NONE) }
    }

    /// Counts one more record as visited; an error if that is too many.
    #[inline]
    pub(super) fn visit(&mut self, site: Site) -> Result<(), Value> {
        self.visits_left = self.visits_left.checked_sub(1).ok_or_else(|| {
            let message = text!(
                "汇总所访问的记录超过上限（{MAX_VISITS} 次，另加记录总数的 20 倍）",
                "aggregates visit more records than the limit of {MAX_VISITS}, beside 20 times all there are"
            );
            self.heap.fail(Fault { message, site, cause: Cause::SharedLimit, script: None })
        })?;
        Ok(())
    }

    pub(super) fn aggregate(&mut self, over: &Aggregate, frame: &Frame, site: Site) -> Value {
        let owner = self.resolve(over.owner, frame);
        let Some(records) = self.records(owner, over.kind) else { return self.no_list(owner, over.kind) };
        let mut folding =
            Folding { fold: over.fold, site, seen: 0, taken: 0, sum: Sum::default(), so_far: None, items: Vec::new() };
        let list = self.long_list(owner, over.kind);
        let mut walk =
            list.map(|list| Walk::new([&over.body].into_iter().chain(&over.filter).collect(), over.binder, Some(list)));
        let mut eval = |evaluator: &mut Self, which, expr, frame: &Frame| match &mut walk {
            Some(walk) => walk.eval(evaluator, which, frame),
            None => evaluator.eval(expr, frame),
        };
        for record in records {
            if let Err(too_many) = self.visit(site) {
                return too_many;
            }
            folding.seen += 1;
            let frame = frame.with(over.binder, record);
            let kept = over.filter.as_ref().map_or(Value::Bool(true), |filter| eval(self, 1, filter, &frame));
            if kept != Value::Bool(false) {
                let value = eval(self, 0, &over.body, &frame);
                folding.take(self, kept, value);
            }
            if matches!(
                (over.fold, folding.so_far),
                (Fold::All, Some(Value::Bool(false))) | (Fold::Any, Some(Value::Bool(true)))
            ) {
                break;
            }
        }
        folding.finish(self, over.kind)
    }
}

struct Folding {
    fold: Fold,
    site: Site,
    seen: usize,
    taken: usize,
    /// The plain numbers of a sum; anything else is in `so_far`.
    sum: Sum,
    so_far: Option<Value>,
    items: Vec<Value>,
}

impl Folding {
    /// Takes one record's value. `kept` is what the filter said of it: true, or undecided.
    fn take(&mut self, evaluator: &mut Evaluator, kept: Value, value: Value) {
        let heap = &mut evaluator.heap;
        self.taken += 1;
        let value = match (self.fold, kept) {
            (_, Value::Bool(_)) => value,
            (Fold::All, _) => heap.logic(true, kept, value),
            (Fold::Any, _) => heap.logic(false, kept, value),
            _ => heap.undecided(&[kept, value]),
        };
        self.so_far = Some(match (self.fold, value, self.so_far) {
            (Fold::List, ..) => return self.items.push(value),
            (Fold::Sum | Fold::Count | Fold::Mean, Value::Number(number), _) => return self.sum.push(number),
            (.., None) => value,
            (Fold::All | Fold::Any, _, Some(so_far)) => heap.logic(self.fold == Fold::Any, so_far, value),
            (Fold::Min | Fold::Max, _, Some(so_far)) => heap.extreme(self.fold == Fold::Max, so_far, value),
            (.., Some(so_far)) => heap.arithmetic(Op::Add, so_far, value, self.site),
        });
    }

    fn finish(self, evaluator: &mut Evaluator, kind: KindId) -> Value {
        let heap = &mut evaluator.heap;
        match (self.fold, self.so_far) {
            (Fold::List, _) => heap.list(self.items),
            (Fold::Sum | Fold::Count | Fold::Mean, rest) if self.fold != Fold::Mean || self.taken > 0 => {
                let total = heap.arithmetic(
                    Op::Add,
                    Value::Number(self.sum.total()),
                    rest.unwrap_or(Value::Number(0.0)),
                    self.site,
                );
                if self.fold == Fold::Mean {
                    heap.arithmetic(Op::Divide, total, Value::Number(self.taken as f64), self.site)
                } else {
                    total
                }
            }
            (_, Some(result)) => result,
            (Fold::Any, None) => Value::Bool(false),
            (Fold::All, None) if self.seen > 0 => Value::Bool(true),
            // No records is not a pass.
            _ => heap.unknown(Need::Records(kind)),
        }
    }
}
