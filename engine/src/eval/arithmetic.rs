//! Operators, on numbers, on spans, and on what is not known.
//!
//! A span's result holds every result that a number inside it could give. It may hold more, where one coefficient
//! appears twice in a formula; that can leave a check unknown, but never decides it wrongly.

use tiaowen_lang::program::{Op, Site};
use tiaowen_lang::text;

use super::{Heap, Interval, Value};
use crate::eval::number::{add, compare};

/// An operator on two plain numbers; none where that takes more care.
#[inline(always)]
pub(super) fn plain(op: Op, a: f64, b: f64) -> Option<Value> {
    let number = match op {
        Op::Add => add(a, b),
        Op::Subtract => add(a, -b),
        Op::Multiply => a * b,
        Op::Divide => a / b,
        Op::Power if b == 2.0 => a * a,
        Op::Power => a.powf(b),
        Op::Less => return Some(Value::Bool(compare(a, b).is_lt())),
        Op::AtMost => return Some(Value::Bool(compare(a, b).is_le())),
        Op::Greater => return Some(Value::Bool(compare(a, b).is_gt())),
        Op::AtLeast => return Some(Value::Bool(compare(a, b).is_ge())),
        _ => return None,
    };
    number.is_finite().then_some(Value::Number(number))
}

impl Interval {
    pub(super) fn holds(self, number: f64) -> bool {
        self.low <= number && number <= self.high
    }
}

impl Heap {
    /// `or` if `decisive` is true, and `and` if it is false.
    #[inline]
    pub fn logic(&mut self, decisive: bool, a: Value, b: Value) -> Value {
        match (a, b) {
            _ if a == Value::Bool(decisive) || b == Value::Bool(decisive) => Value::Bool(decisive),
            (Value::Bool(_), other) | (other, Value::Bool(_)) => other,
            // What is not known may yet meet an `or`, whatever the table lacks.
            (unknown @ Value::Unknown(_), other) | (other, unknown @ Value::Unknown(_))
                if decisive && self.is_dash(other) =>
            {
                unknown
            }
            _ => self.undecided(&[a, b]),
        }
    }

    /// The least span that holds some results, for want of what `sources` need.
    pub(super) fn hull(&mut self, results: &[f64], sources: &[Value]) -> Value {
        match self.undecided(sources) {
            Value::Unknown(needs) if results.iter().all(|result| result.is_finite()) => {
                let (low, high) = results
                    .iter()
                    .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &one| (low.min(one), high.max(one)));
                self.span(Interval { low, high, needs })
            }
            undecided => undecided,
        }
    }

    #[inline(never)]
    pub fn arithmetic(&mut self, op: Op, a: Value, b: Value, site: Site) -> Value {
        if let (Value::Choice(a), Value::Choice(b)) = (a, b) {
            return self.arithmetic(op, Value::Number(a.into()), Value::Number(b.into()), site);
        }
        let (Some(x), Some(y)) = (self.interval(a), self.interval(b)) else { return self.undecided(&[a, b]) };
        if let (Value::Number(x), Value::Number(y)) = (a, b) {
            return plain(op, x, y).unwrap_or_else(|| match op {
                Op::To if compare(x, y).is_le() => self.range(x, y),
                Op::To => self.error(site, text!("范围的下限大于上限", "a range's lower end is above its upper")),
                Op::Divide if y == 0.0 => self.error(site, text!("除数为零", "division by zero")),
                _ => self.error(site, text!("结果不是有限的实数", "the result is not a finite real number")),
            });
        }
        // Between its corners each operator only rises or falls, except across a zero divisor or base.
        let turns =
            op == Op::Divide && y.holds(0.0) || op == Op::Power && x.low <= 0.0 && (x.high >= 0.0 || y.low != y.high);
        let corners =
            [(x.low, y.low), (x.low, y.high), (x.high, y.low), (x.high, y.high)].map(|(x, y)| plain(op, x, y));
        match corners {
            [Some(Value::Number(p)), Some(Value::Number(q)), Some(Value::Number(r)), Some(Value::Number(s))]
                if !turns =>
            {
                self.hull(&[p, q, r, s], &[a, b])
            }
            [Some(verdict @ Value::Bool(_)), ..] if corners.iter().all(|corner| *corner == Some(verdict)) => verdict,
            _ => self.undecided(&[a, b]),
        }
    }

    pub fn same_number(&mut self, a: Value, b: Value) -> Value {
        let (Some(x), Some(y)) = (self.interval(a), self.interval(b)) else { return self.undecided(&[a, b]) };
        match (compare(x.low, y.high), compare(x.high, y.low)) {
            (first, second) if first.is_eq() && second.is_eq() => Value::Bool(true),
            (first, second) if first.is_gt() || second.is_lt() => Value::Bool(false),
            _ => self.undecided(&[a, b]),
        }
    }

    #[inline(never)]
    pub fn within(&mut self, tested: Value, low: Value, high: Value, site: Site) -> Value {
        // A coefficient that was left to this very range says nothing about whether it is in it.
        if let (Value::Span(_), Some(span), Value::Number(low), Value::Number(high)) =
            (tested, self.interval(tested), low, high)
            && compare(span.low, low).is_eq()
            && compare(span.high, high).is_eq()
        {
            return Value::Unknown(span.needs);
        }
        let (above, below) =
            (self.arithmetic(Op::AtLeast, tested, low, site), self.arithmetic(Op::AtMost, tested, high, site));
        self.logic(false, above, below)
    }

    /// The lesser or the greater of two numbers, spans, or values of an ordered choice.
    pub fn extreme(&mut self, greatest: bool, a: Value, b: Value) -> Value {
        let pick = if greatest { f64::max } else { f64::min };
        match (a, b, self.interval(a).zip(self.interval(b))) {
            (Value::Number(a), Value::Number(b), _) => Value::Number(pick(a, b)),
            (Value::Choice(a), Value::Choice(b), _) => Value::Choice(if greatest { a.max(b) } else { a.min(b) }),
            (.., Some((x, y))) => self.hull(&[pick(x.low, y.low), pick(x.high, y.high)], &[a, b]),
            _ => self.undecided(&[a, b]),
        }
    }
}
