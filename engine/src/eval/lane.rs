//! One expression's values over a run of rows, and the evaluator's operators on them.

use tiaowen_lang::program::{Op, Type};

use super::Value;
use super::arithmetic::plain;
use super::number::compare;

/// An expression over a run of rows. Yes and no are 1 and 0, and a choice is its position.
#[derive(Clone)]
pub(crate) enum Lane {
    Same(f64),
    Each(Vec<f64>),
}

impl Lane {
    pub const UNDECIDED: Self = Self::Same(f64::NAN);
    pub const YES: Self = Self::Same(1.0);

    #[inline]
    pub fn get(&self, offset: usize) -> f64 {
        match self {
            Self::Same(value) => *value,
            Self::Each(values) => values[offset],
        }
    }

    #[inline]
    pub fn map(mut self, change: impl Fn(f64) -> f64) -> Self {
        match &mut self {
            Self::Same(value) => *value = change(*value),
            Self::Each(values) => values.iter_mut().for_each(|value| *value = change(*value)),
        }
        self
    }

    #[inline]
    fn zip(self, other: Self, join: impl Fn(f64, f64) -> f64) -> Self {
        match (self, other) {
            (lane, Self::Same(b)) => lane.map(|a| join(a, b)),
            (Self::Same(a), lane) => lane.map(|b| join(a, b)),
            (Self::Each(mut left), Self::Each(right)) => {
                left.iter_mut().zip(right).for_each(|(a, b)| *a = join(*a, b));
                Self::Each(left)
            }
        }
    }

    /// What it comes to on one row, as a value of a type; none if the evaluator must say.
    #[inline]
    pub fn value(&self, offset: usize, ty: &Type) -> Option<Value> {
        match (self.get(offset), ty) {
            (cell, _) if cell.is_nan() => None,
            (yes, Type::Bool) => Some(Value::Bool(yes == 1.0)),
            (number, Type::Number(_) | Type::Time) => Some(Value::Number(number)),
            (position, Type::Choice(_)) => Some(Value::Choice(position as u32)),
            _ => None,
        }
    }

    /// On how many of `length` rows it is yes.
    pub fn yeses(&self, length: usize) -> usize {
        match self {
            Self::Same(value) => usize::from(*value == 1.0) * length,
            Self::Each(values) => values.iter().filter(|&&value| value == 1.0).count(),
        }
    }

    /// The places, among `length` rows, where it is no or undecided.
    pub fn other_than_yes(&self, length: usize) -> Vec<usize> {
        match self {
            Self::Same(1.0) => Vec::new(),
            Self::Same(_) => Vec::from_iter(0..length),
            Self::Each(values) => values.iter().enumerate().filter(|one| *one.1 != 1.0).map(|one| one.0).collect(),
        }
    }

    /// A lane of `length` rows that has this one at `place`, and is undecided around it.
    pub fn padded(self, place: std::ops::Range<usize>, length: usize) -> Self {
        if place.len() == length {
            return self;
        }
        let at = |offset| if place.contains(&offset) { self.get(offset - place.start) } else { f64::NAN };
        Self::Each((0..length).map(at).collect())
    }

    pub fn extreme(self, greatest: bool, other: Self) -> Self {
        let pick = if greatest { f64::max } else { f64::min };
        self.zip(other, |a, b| if a.is_nan() | b.is_nan() { f64::NAN } else { pick(a, b) })
    }

    /// The same lane, as one value if every row has that one.
    pub fn settled(self) -> Self {
        match &self {
            Self::Each(values)
                if let [first, rest @ ..] = &values[..]
                    && rest.iter().all(|other| other.to_bits() == first.to_bits()) =>
            {
                Self::Same(*first)
            }
            _ => self,
        }
    }

    /// `then` where this is yes, and `otherwise` where it is no.
    pub fn choose(self, then: Self, otherwise: Self) -> Self {
        let pick = |test: f64, offset| {
            if test == 1.0 {
                then.get(offset)
            } else if test == 0.0 {
                otherwise.get(offset)
            } else {
                f64::NAN
            }
        };
        match self {
            Self::Same(1.0) => then,
            Self::Same(0.0) => otherwise,
            Self::Same(_) => Self::UNDECIDED,
            Self::Each(tests) => {
                Self::Each(tests.into_iter().enumerate().map(|(offset, test)| pick(test, offset)).collect())
            }
        }
    }

    pub fn apply(self, op: Op, other: Self) -> Self {
        match (op, &self) {
            (Op::And, Self::Same(1.0)) | (Op::Or, Self::Same(0.0)) => return other,
            _ => {}
        }
        // One loop for each operator, so that none asks which it is on every row.
        macro_rules! each_of {
            ($($op:ident)*) => {
                match op {
                    $(Op::$op => self.zip(other, |a, b| if a.is_nan() | b.is_nan() { f64::NAN } else { plain(Op::$op, a, b).map_or(f64::NAN, cell) }),)*
                    Op::And => self.zip(other, |a, b| if (a == 0.0) | (b == 0.0) { 0.0 } else { a * b }),
                    Op::Or => self.zip(other, |a, b| if (a == 1.0) | (b == 1.0) { 1.0 } else { a + b }),
                    Op::Equal | Op::Unequal => self.zip(other, |a, b| if a.is_nan() | b.is_nan() { f64::NAN } else { (compare(a, b).is_eq() == (op == Op::Equal)).into() }),
                    _ => Self::UNDECIDED,
                }
            };
        }
        each_of!(Add Subtract Multiply Divide Power Less AtMost Greater AtLeast)
    }
}

#[inline]
pub(super) fn cell(value: Value) -> f64 {
    match value {
        Value::Number(number) => number,
        Value::Bool(yes) => yes.into(),
        Value::Choice(position) => position.into(),
        _ => f64::NAN,
    }
}
