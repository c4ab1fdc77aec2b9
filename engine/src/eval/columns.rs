//! A short cut for long runs of records under one parent: the plain part of a formula, a column at a time.
//!
//! It decides nothing of its own. Its operators are the evaluator's, whatever is the same for the whole run comes from
//! the evaluator, and any row with something missing, uncertain or wrong is NaN here and goes back to the evaluator.

use std::ops::Range;

use tiaowen_lang::program::{Body, Builtin, Callee, Check, Expr, Node, Op, Path, Type};

use super::arithmetic::plain;
use super::{At, Evaluator, Frame, Value};

/// How many operations of one check are worked by column. Values are written out in place, so this bounds the work.
const MAX_OPERATIONS: usize = 200;

/// An expression over a run of rows. Yes and no are 1 and 0.
pub(crate) enum Lane {
    Same(f64),
    Each(Vec<f64>),
}

impl Lane {
    const UNDECIDED: Self = Self::Same(f64::NAN);

    #[inline]
    pub fn get(&self, offset: usize) -> f64 {
        match self {
            Self::Same(value) => *value,
            Self::Each(values) => values[offset],
        }
    }

    #[inline]
    fn map(mut self, change: impl Fn(f64) -> f64) -> Self {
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

    /// `then` where this is yes, and `otherwise` where it is no.
    fn choose(self, then: Self, otherwise: Self) -> Self {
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

    fn apply(self, op: Op, other: Self) -> Self {
        // One loop for each operator, so that none asks which it is on every row.
        macro_rules! each_of {
            ($($op:ident)*) => {
                match op {
                    $(Op::$op => self.zip(other, |a, b| if a.is_nan() | b.is_nan() { f64::NAN } else { plain(Op::$op, a, b).map_or(f64::NAN, cell) }),)*
                    Op::And => self.zip(other, |a, b| if (a == 0.0) | (b == 0.0) { 0.0 } else { a * b }),
                    Op::Or => self.zip(other, |a, b| if (a == 1.0) | (b == 1.0) { 1.0 } else { a + b }),
                    _ => Self::UNDECIDED,
                }
            };
        }
        each_of!(Add Subtract Multiply Divide Power Less AtMost Greater AtLeast)
    }
}

#[inline]
fn cell(value: Value) -> f64 {
    match value {
        Value::Number(number) => number,
        Value::Bool(yes) => yes.into(),
        _ => f64::NAN,
    }
}

struct Run<'r, 'a> {
    evaluator: &'r mut Evaluator<'a>,
    rows: Range<u32>,
    operations_left: usize,
}

impl Evaluator<'_> {
    /// For rows of a check's kind that have one parent: whether it applies to each, and whether it is met.
    pub fn by_column(&mut self, check: &Check, rows: Range<u32>) -> [Lane; 2] {
        let mut run = Run { evaluator: self, rows, operations_left: MAX_OPERATIONS };
        match check.applies.as_ref().map_or(Lane::Same(1.0), |applies| run.lane(applies)) {
            Lane::Same(applies) if applies != 1.0 => [Lane::Same(applies), Lane::UNDECIDED],
            applies => [applies, run.lane(&check.requirement)],
        }
    }
}

impl Run<'_, '_> {
    fn lane(&mut self, expr: &Expr) -> Lane {
        let Some(left) = self.operations_left.checked_sub(1) else { return Lane::UNDECIDED };
        self.operations_left = left;
        let (program, facts) = (self.evaluator.program, self.evaluator.facts);
        let column = |input| Lane::Each(facts.cells(input, self.rows.clone()));
        if let Node::Input { thing, input, .. } | Node::Given { thing, input } = expr.node
            && !is_above(thing)
        {
            self.evaluator.reads.note_rows(facts, input, self.rows.clone());
        }
        match &expr.node {
            Node::Number(_) | Node::Bool(_) | Node::Pi => self.same(expr),
            Node::Input { thing, .. }
            | Node::Value { thing, .. }
            | Node::Given { thing, .. }
            | Node::Shared { thing, .. }
                if is_above(*thing) =>
            {
                self.same(expr)
            }
            Node::Input { input, default, .. } if matches!(expr.ty, Type::Number(_) | Type::Bool) => {
                let mut cells = facts.cells(*input, self.rows.clone());
                if let Some(default) = *default {
                    let gaps = cells.iter_mut().zip(self.rows.clone()).filter(|(given, _)| given.is_nan());
                    gaps.for_each(|(gap, row)| *gap = cell(self.evaluator.value(default, At::row(row))));
                }
                Lane::Each(cells)
            }
            Node::Given { input, .. } => column(*input).map(|given| (!given.is_nan()).into()),
            Node::Value { value, .. } if let Body::Formula(inner) | Body::Condition(inner) = &program[*value].body => {
                self.lane(inner)
            }
            Node::Not(inner) => self.lane(inner).map(|yes| 1.0 - yes),
            Node::Apply(Callee::Builtin(Builtin::Abs), arguments) => self.lane(&arguments[0]).map(f64::abs),
            Node::If(parts) => match self.lane(&parts[0]) {
                Lane::Same(test @ (0.0 | 1.0)) => self.lane(&parts[if test == 1.0 { 1 } else { 2 }]),
                test => test.choose(self.lane(&parts[1]), self.lane(&parts[2])),
            },
            Node::Binary(Op::In, sides) if let Node::Binary(Op::To, ends) = &sides[1].node => {
                let above = self.lane(&sides[0]).apply(Op::AtLeast, self.lane(&ends[0]));
                above.apply(Op::And, self.lane(&sides[0]).apply(Op::AtMost, self.lane(&ends[1])))
            }
            // One of two times may have no date.
            Node::Binary(_, sides) if sides.iter().all(|side| side.ty == Type::Time) => Lane::UNDECIDED,
            Node::Binary(op, sides) => match (op, self.lane(&sides[0])) {
                (Op::And, settled @ Lane::Same(0.0)) | (Op::Or, settled @ Lane::Same(1.0)) => settled,
                (_, left) => left.apply(*op, self.lane(&sides[1])),
            },
            _ => Lane::UNDECIDED,
        }
    }

    fn same(&mut self, expr: &Expr) -> Lane {
        Lane::Same(cell(self.evaluator.eval(expr, &Frame::on(At::row(self.rows.start)))))
    }
}

/// Whether a path leads to a thing that every row of the run is under.
fn is_above(path: Path) -> bool {
    path.up > 0
}
