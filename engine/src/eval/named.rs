//! Named values and defaults: working them out, and remembering them in each case.

use rustc_hash::FxHashMap;
use tiaowen_lang::program::{Body, Fallback, Need, Program, ValueId};
use tiaowen_lang::text;
use tiaowen_lang::vocabulary::InputId;

use super::{At, Cause, Evaluator, Frame, Indexes, Interval, MOST_RUN, Value};
use crate::Thing;

/// A value is kept for each thing if there are no more than these, and otherwise for the last one.
const FEW: usize = 256;

const NOTHING: (At, Value) = (At(u32::MAX), Value::Bool(false));

/// What has been computed in one case.
#[derive(Clone, Default)]
pub(super) struct Memo {
    /// The last result of each value, and then of each shared expression.
    pub last: Vec<(At, Value)>,
    kept: FxHashMap<(ValueId, u32), Value>,
}

impl Memo {
    pub fn new(program: &Program) -> Self {
        Self { last: vec![NOTHING; program.values.len() + program.shared_slots], kept: FxHashMap::default() }
    }
}

impl<'a> Evaluator<'a> {
    /// Takes `number` as a value's result for one thing, instead of computing it.
    pub fn pin(&mut self, value: ValueId, thing: Thing, number: f64) {
        let (key, number) = ((value, thing.row), Value::Number(number));
        self.pinned.insert(key, number);
        self.other_memos.values_mut().chain([&mut self.memo]).for_each(|memo| _ = memo.kept.insert(key, number));
    }

    /// Turns to another of the cases that records are divided into.
    #[inline]
    pub fn enter_case(&mut self, case: u32) {
        if case != self.case {
            let fresh = || Memo { kept: self.pinned.clone(), ..Memo::new(self.program) };
            let memo = self.other_memos.remove(&case).unwrap_or_else(fresh);
            self.other_memos.insert(std::mem::replace(&mut self.case, case), std::mem::replace(&mut self.memo, memo));
        }
    }

    #[inline]
    pub fn value(&mut self, id: ValueId, at: At) -> Value {
        match self.memo.last[id.index()] {
            (last, value) if last == at => value,
            _ => self.compute(id, at),
        }
    }

    #[inline(never)]
    fn compute(&mut self, id: ValueId, at: At) -> Value {
        let definition = &self.program[id];
        let is_kept = self.facts.count(definition.kind) <= FEW;
        let known = (is_kept || !self.pinned.is_empty()).then(|| self.memo.kept.get(&(id, at.0)).copied()).flatten();
        let value =
            known.unwrap_or_else(|| match self.relations.shared.filter(|_| is_kept && self.pinned.is_empty()) {
                Some(shared) => self.work_out_once(shared, id, at),
                None => self.work_out(id, at),
            });
        if known.is_none() && is_kept {
            self.memo.kept.insert((id, at.0), value);
        }
        self.memo.last[id.index()] = (at, value);
        value
    }

    #[inline]
    fn work_out(&mut self, id: ValueId, at: At) -> Value {
        match &self.program[id].body {
            Body::Formula(expr) | Body::Condition(expr) => self.eval(expr, &Frame::on(at)),
            Body::Default { input, fallbacks } => self.stand_in(*input, fallbacks, at),
        }
    }

    /// A value that goes over a long list is worked out by the first evaluator that wants it.
    fn work_out_once(&mut self, shared: &Indexes, id: ValueId, at: At) -> Value {
        let (which, visits_before) = ((id, self.standard.pack, at.0, self.case), self.visits_left);
        shared.value(which).unwrap_or_else(|| {
            let value = self.work_out(id, at);
            if visits_before - self.visits_left > MOST_RUN {
                shared.keep(which, value);
            }
            value
        })
    }

    /// The first fallback that is not ruled out, and whether it applies.
    pub fn fallback(&mut self, fallbacks: &'a [Fallback], at: At) -> Option<(&'a Fallback, Value)> {
        let mut judged = fallbacks.iter().map(|fallback| (fallback, self.holds(fallback.applies.as_ref(), at)));
        judged.find(|(_, applies)| *applies != Value::Bool(false))
    }

    fn stand_in(&mut self, input: InputId, fallbacks: &'a [Fallback], at: At) -> Value {
        let Some((fallback, applies)) = self.fallback(fallbacks, at) else {
            return self.heap.unknown(Need::Input(input));
        };
        let value = if applies == Value::Bool(true) { self.eval(&fallback.value, &Frame::on(at)) } else { applies };
        match (value, self.heap.interval(value)) {
            (Value::Range(_), Some(ends)) => {
                let needs = self.heap.need(Need::Input(input));
                self.heap.span(Interval { needs, ..ends })
            }
            (Value::Span(_), Some(ends)) => {
                let needs = self.heap.instead(ends.needs, input);
                self.heap.span(Interval { needs, ..ends })
            }
            _ if self.heap.cause(value) == Some(Cause::NoValue) => self.heap.unknown(Need::Input(input)),
            (Value::Unknown(needs), _) => Value::Unknown(self.heap.instead(needs, input)),
            (Value::Number(number), _) => match crate::admits(&self.program.vocabulary[input], number) {
                Ok(()) => value,
                Err(tiaowen_lang::Text { zh, en }) => self
                    .heap
                    .error(fallback.provenance.site, text!("推算值不可能：{zh}", "the default is impossible: {en}")),
            },
            _ => value,
        }
    }
}
