//! Sums, counts and the like over a thing's records.

use std::ops::Range;

use rustc_hash::FxHashMap;
use tiaowen_lang::program::{Aggregate, Expr, Fold, MAX_BINDERS, Need, Node, Op, Site, Type};
use tiaowen_lang::text;
use tiaowen_lang::vocabulary::KindId;

use super::lane::Lane;
use super::window::Window;
use super::{At, Cause, Evaluator, Fault, Frame, MAX_VISITS, MOST_RUN, Needs, Value};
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
        if let Some(list) = self.long_list(owner, over.kind) {
            return self.over_long_list(over, frame, list, site);
        }
        let Some(mut records) = self.records(owner, over.kind) else { return self.no_list(owner, over.kind) };
        let mut folding = Folding::new(over.fold, site);
        let ended = records.try_for_each(|record| {
            self.visit(site).map_err(Stop::TooMany)?;
            self.fold_record(&mut folding, over, &frame.with(over.binder, record));
            folding.go_on()
        });
        if let Err(Stop::TooMany(error)) = ended { error } else { folding.finish(self, over.kind) }
    }

    /// The last result is kept, since the working of each of a thousand records may ask for the same one.
    fn over_long_list(&mut self, over: &Aggregate, frame: &Frame, list: Range<u32>, site: Site) -> Value {
        let (which, setting) = (std::ptr::from_ref(over).addr(), (frame.things, self.case));
        if let Some(&(_, value)) = self.last_aggregates.get(&which).filter(|last| last.0 == setting) {
            return value;
        }
        let (mut folding, is_very_long) = (Folding::new(over.fold, site), list.len() > MOST_RUN);
        if let Err(Stop::TooMany(error)) = self.fold_by_column(&mut folding, over, frame, list) {
            return error;
        }
        let value = folding.finish(self, over.kind);
        if is_very_long && ![&over.body].into_iter().chain(&over.filter).any(reads_more_than_things) {
            self.last_aggregates.insert(which, (setting, value));
        }
        value
    }

    #[inline]
    fn fold_record(&mut self, folding: &mut Folding, over: &Aggregate, frame: &Frame) {
        folding.seen += 1;
        let kept = over.filter.as_ref().map_or(Value::Bool(true), |filter| self.eval(filter, frame));
        if kept != Value::Bool(false) {
            let value = self.eval(&over.body, frame);
            folding.take(self, kept, value);
        }
    }

    fn fold_by_column(
        &mut self,
        folding: &mut Folding,
        over: &Aggregate,
        frame: &Frame,
        list: Range<u32>,
    ) -> Result<(), Stop> {
        for start in list.clone().step_by(MOST_RUN) {
            let window = Window::new(frame, over.binder, start..list.end.min(start + MOST_RUN as u32), 0);
            let kept = over.filter.as_ref().map_or(Lane::YES, |filter| self.column(filter, &window));
            let body = if kept.yeses(window.length) > 0 { self.column(&over.body, &window) } else { Lane::UNDECIDED };
            if self.visits_left >= window.length && folding.take_all(&kept, &body, 0..window.length, &over.body.ty) {
                self.visits_left -= window.length;
                folding.go_on()?;
                continue;
            }
            for offset in 0..window.length {
                self.visit(folding.site).map_err(Stop::TooMany)?;
                if folding.take_plain(self, kept.get(offset), body.value(offset, &over.body.ty)).is_none() {
                    self.fold_record(folding, over, &window.frame(offset));
                }
                folding.go_on()?;
            }
        }
        Ok(())
    }
}

/// By an aggregate's address in the program: the things and the case that it was last worked out for, and its result.
pub(super) type LastAggregates = FxHashMap<usize, (([At; MAX_BINDERS + 1], u32), Value)>;

fn reads_more_than_things(expr: &Expr) -> bool {
    matches!(expr.node, Node::Signed | Node::Justified | Node::Lots(_) | Node::Parameter(_))
        || expr.children().into_iter().any(reads_more_than_things)
}

/// Why an aggregate ends before its last record.
enum Stop {
    Decided,
    TooMany(Value),
}

pub(super) struct Folding {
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
    pub fn new(fold: Fold, site: Site) -> Self {
        Self { fold, site, seen: 0, taken: 0, sum: Sum::default(), so_far: None, items: Vec::new() }
    }

    #[inline(always)]
    fn go_on(&self) -> Result<(), Stop> {
        match (self.fold, self.so_far) {
            (Fold::All, Some(Value::Bool(false))) | (Fold::Any, Some(Value::Bool(true))) => Err(Stop::Decided),
            _ => Ok(()),
        }
    }

    /// Takes some records as their columns have them, if every one is decided and none asks for more care.
    #[inline]
    pub fn take_all(&mut self, kept: &Lane, body: &Lane, offsets: Range<usize>, ty: &Type) -> bool {
        let (mut sum, mut taken, mut least, mut greatest) = (self.sum, 0, f64::INFINITY, f64::NEG_INFINITY);
        let is_sum = matches!(self.fold, Fold::Sum | Fold::Count | Fold::Mean);
        for offset in offsets.clone().filter(|&offset| kept.get(offset) != 0.0) {
            let value = body.get(offset);
            if kept.get(offset).is_nan() || value.is_nan() {
                return false;
            }
            taken += 1;
            if is_sum {
                sum.push(value);
            } else {
                (least, greatest) = (least.min(value), greatest.max(value));
            }
        }
        let is_number = matches!(ty, Type::Number(_) | Type::Time);
        self.so_far = match (self.fold, self.so_far) {
            (_, so_far) if taken == 0 || is_sum && is_number => so_far,
            (Fold::Min, None) if is_number => Some(Value::Number(least)),
            (Fold::Max, None) if is_number => Some(Value::Number(greatest)),
            (Fold::Min, Some(Value::Number(so_far))) => Some(Value::Number(so_far.min(least))),
            (Fold::Max, Some(Value::Number(so_far))) => Some(Value::Number(so_far.max(greatest))),
            (Fold::All, None | Some(Value::Bool(true))) => Some(Value::Bool(least == 1.0)),
            (Fold::Any, None | Some(Value::Bool(false))) => Some(Value::Bool(greatest == 1.0)),
            _ => return false,
        };
        (self.sum, self.taken, self.seen) = (sum, self.taken + taken, self.seen + offsets.len());
        true
    }

    /// Takes a record as its columns have it; none, and nothing is taken, if they leave it undecided.
    fn take_plain(&mut self, evaluator: &mut Evaluator, kept: f64, value: Option<Value>) -> Option<()> {
        match (kept, value) {
            (0.0, _) => {}
            (1.0, Some(value)) => self.take(evaluator, Value::Bool(true), value),
            _ => return None,
        }
        self.seen += 1;
        Some(())
    }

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

    pub fn finish(self, evaluator: &mut Evaluator, kind: KindId) -> Value {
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
