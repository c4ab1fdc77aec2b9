//! A short cut for long runs of records under one parent: the plain part of a formula, a column at a time.
//!
//! It decides nothing of its own. Its operators are the evaluator's, whatever is the same for the whole run comes from
//! the evaluator, and any row with something missing, uncertain or wrong is NaN here and goes back to the evaluator.

use std::ops::Range;

use tiaowen_lang::program::{
    Body, Builtin, Callee, Check, Expr, Fold, MAX_BINDERS, Node, Op, Path, Pick, Search, Type,
};
use tiaowen_lang::vocabulary::KindId;

use super::lane::{Lane, cell};
use super::{At, Evaluator, Frame};

/// How many operations of one expression are worked by column. Values are written out in place, so this bounds the work.
const MAX_OPERATIONS: usize = 400;
/// A run of rows is worked by column if it is at least this long, and so many rows at a time.
pub(crate) const LEAST_RUN: usize = 16;
pub(crate) const MOST_RUN: usize = 1024;

/// The things that an expression is about, on each row of a run.
#[derive(Clone, Copy)]
struct Window<'w> {
    /// The things on the first row.
    first: Frame<'w>,
    /// Which of those move on by a row each time. The rest stay.
    moving: [bool; MAX_BINDERS + 1],
    length: usize,
    /// Inside a function, its arguments.
    arguments: &'w [Lane],
}

impl Window<'_> {
    fn new<'w>(first: Frame<'w>, binder: u8, length: usize) -> Window<'w> {
        Window { first, moving: std::array::from_fn(|other| other == usize::from(binder)), length, arguments: &[] }
    }

    /// The rows that a path names; none if it is the same thing throughout.
    fn rows(&self, path: Path) -> Option<Range<u32>> {
        let first = self.first.things[usize::from(path.binder)].0;
        (self.moving[usize::from(path.binder)] && path.up == 0).then(|| first..first + self.length as u32)
    }

    fn frame(&self, offset: usize) -> Frame<'_> {
        let things =
            std::array::from_fn(|at| At(self.first.things[at].0 + if self.moving[at] { offset as u32 } else { 0 }));
        Frame { things, ..self.first }
    }
}

struct Run<'r, 'a> {
    evaluator: &'r mut Evaluator<'a>,
    operations_left: usize,
}

impl Evaluator<'_> {
    /// For rows of a check's kind that have one parent: whether it applies to each, and whether it is met.
    pub fn by_column(&mut self, check: &Check, rows: Range<u32>) -> [Lane; 2] {
        let (first, length) = (Frame::on(At::row(rows.start)), rows.len());
        let applies = check.applies.as_ref().map_or(Lane::Same(1.0), |applies| self.column(applies, &first, 0, length));
        let applying = (0..length).filter(|&offset| applies.get(offset) == 1.0).count();
        // A requirement that few rows ask for is quicker judged on those alone.
        let met =
            if applying * 8 < length { Lane::UNDECIDED } else { self.column(&check.requirement, &first, 0, length) };
        [applies, met]
    }

    /// An expression on so many rows of one list, from the one that `first` has as its `binder`.
    pub(super) fn column(&mut self, expr: &Expr, first: &Frame, binder: u8, length: usize) -> Lane {
        Run { evaluator: self, operations_left: MAX_OPERATIONS }.lane(expr, &Window::new(*first, binder, length))
    }

    /// The rows of a list, if there are many, they follow one another, and each counts.
    pub(super) fn long_list(&self, owner: At, kind: KindId) -> Option<Range<u32>> {
        let rows = self.rows(owner, kind).filter(|rows| rows.len() >= LEAST_RUN)?;
        let whole = rows[0]..rows[rows.len() - 1] + 1;
        (whole.len() == rows.len() && self.all_count(kind) && self.pinned.is_empty()).then_some(whole)
    }
}

impl Run<'_, '_> {
    fn lane(&mut self, expr: &Expr, window: &Window) -> Lane {
        let Some(left) = self.operations_left.checked_sub(1) else { return Lane::UNDECIDED };
        self.operations_left = left;
        let program = self.evaluator.program;
        match &expr.node {
            Node::Number(_) | Node::Bool(_) | Node::Pi => self.same(expr, window),
            Node::Input { thing, .. }
            | Node::Value { thing, .. }
            | Node::Given { thing, .. }
            | Node::Index { thing }
            | Node::Shared { thing, .. } => match window.rows(*thing) {
                Some(rows) => self.of_each_row(expr, rows, window),
                None => self.same(expr, window),
            },
            Node::Parameter(position) => window.arguments.get(*position).cloned().unwrap_or(Lane::UNDECIDED),
            Node::Not(inner) => self.lane(inner, window).map(|yes| 1.0 - yes),
            Node::Apply(Callee::Builtin(Builtin::Abs), arguments) => self.lane(&arguments[0], window).map(f64::abs),
            Node::Apply(Callee::Function(id), written) => {
                let arguments: Vec<_> = written.iter().map(|argument| self.lane(argument, window)).collect();
                self.lane(&program[*id].body, &Window { arguments: &arguments, ..*window })
            }
            Node::Pick(pick) => self.pick(expr, pick, window),
            Node::If(parts) => match self.lane(&parts[0], window).settled() {
                Lane::Same(test @ (0.0 | 1.0)) => self.lane(&parts[if test == 1.0 { 1 } else { 2 }], window),
                test => test.choose(self.lane(&parts[1], window), self.lane(&parts[2], window)),
            },
            Node::Binary(Op::In, sides)
                if let Node::Binary(Op::To, ends) = &sides[1].node
                    && sides[0].ty != Type::Time =>
            {
                let tested = self.lane(&sides[0], window);
                let above = tested.clone().apply(Op::AtLeast, self.lane(&ends[0], window));
                above.apply(Op::And, tested.apply(Op::AtMost, self.lane(&ends[1], window)))
            }
            // One of two times may have no date.
            Node::Binary(_, sides) if sides.iter().all(|side| side.ty == Type::Time) => Lane::UNDECIDED,
            Node::Binary(op @ (Op::And | Op::Or), sides) => match self.lane(&sides[0], window).settled() {
                Lane::Same(left) if left == f64::from(*op == Op::Or) => Lane::Same(left),
                left => left.apply(*op, self.lane(&sides[1], window)),
            },
            Node::Binary(op, sides) => self.lane(&sides[0], window).apply(*op, self.lane(&sides[1], window)),
            _ => Lane::UNDECIDED,
        }
    }

    fn same(&mut self, expr: &Expr, window: &Window) -> Lane {
        Lane::Same(cell(self.evaluator.eval(expr, &window.first)))
    }

    /// An input, a value or the place of each of some rows.
    fn of_each_row(&mut self, expr: &Expr, rows: Range<u32>, window: &Window) -> Lane {
        let (program, facts) = (self.evaluator.program, self.evaluator.facts);
        if let Node::Input { input, .. } | Node::Given { input, .. } = expr.node {
            self.evaluator.reads.note_rows(facts, input, rows.clone());
        }
        match &expr.node {
            Node::Input { input, default, .. } if matches!(expr.ty, Type::Number(_) | Type::Bool) => {
                let mut cells = facts.cells(*input, rows.clone());
                if let Some(default) = *default {
                    let gaps = cells.iter_mut().zip(rows).filter(|(given, _)| given.is_nan());
                    gaps.for_each(|(gap, row)| *gap = cell(self.evaluator.value(default, At::row(row))));
                }
                Lane::Each(cells)
            }
            Node::Given { input, .. } => Lane::Each(facts.cells(*input, rows)).map(|given| (!given.is_nan()).into()),
            Node::Value { value, .. } if let Body::Formula(inner) | Body::Condition(inner) = &program[*value].body => {
                self.lane(inner, &Window::new(Frame::on(At::row(rows.start)), 0, rows.len()))
            }
            Node::Shared { inner, .. } => self.lane(inner, window),
            Node::Index { .. } => self.row_by_row(expr, window),
            _ => Lane::UNDECIDED,
        }
    }

    fn row_by_row(&mut self, expr: &Expr, window: &Window) -> Lane {
        Lane::Each((0..window.length).map(|offset| cell(self.evaluator.eval(expr, &window.frame(offset)))).collect())
    }

    /// The record before or after is the same rows, moved by one. Any other partner is looked up in its index.
    fn pick(&mut self, expr: &Expr, pick: &Pick, window: &Window) -> Lane {
        let Search::Relative(relation) = &pick.search else { return Lane::UNDECIDED };
        if relation.expressions().next().is_some() {
            return if expr.ty == Type::Text { Lane::UNDECIDED } else { self.row_by_row(expr, window) };
        }
        let owner = self.evaluator.resolve(pick.owner, &window.first);
        let Some((rows, list)) = window.rows(relation.from).zip(self.evaluator.long_list(owner, pick.kind)) else {
            return Lane::UNDECIDED;
        };
        // The first or last of the list has no such partner, and is left to the evaluator.
        let backward = pick.fold == Fold::Previous;
        let skipped = usize::from(backward && rows.start == list.start);
        let length = rows.len() - skipped - usize::from(!backward && rows.end == list.end);
        if length == 0 {
            return Lane::UNDECIDED;
        }
        let partner = if backward { rows.start + skipped as u32 - 1 } else { rows.start + 1 };
        let mut inner = Window { first: window.frame(skipped).with(pick.binder, At::row(partner)), length, ..*window };
        inner.moving[usize::from(pick.binder)] = true;
        let (body, mut cells) = (self.lane(&pick.body, &inner), vec![f64::NAN; rows.len()]);
        cells[skipped..skipped + length].iter_mut().enumerate().for_each(|(offset, cell)| *cell = body.get(offset));
        Lane::Each(cells)
    }
}

/// The values of some expressions on each record of a list in turn: by column where they can be, and otherwise singly.
pub(super) struct Walk<'e> {
    exprs: Vec<&'e Expr>,
    binder: u8,
    /// The list's rows, if it can be worked by column.
    list: Option<Range<u32>>,
    /// The rows at hand, and each expression on them once it has been asked for.
    rows: Range<u32>,
    lanes: Vec<Option<Lane>>,
}

impl<'e> Walk<'e> {
    pub fn new(exprs: Vec<&'e Expr>, binder: u8, list: Option<Range<u32>>) -> Self {
        Self { exprs, binder, list, rows: 0..0, lanes: Vec::new() }
    }

    /// One of the expressions, on the record that `frame` has. Records must come in the order of the list.
    #[inline]
    pub fn eval(&mut self, evaluator: &mut Evaluator, which: usize, frame: &Frame) -> super::Value {
        let (expr, row) = (self.exprs[which], frame.things[usize::from(self.binder)].0);
        let Some(list) = &self.list else { return evaluator.eval(expr, frame) };
        if !self.rows.contains(&row) {
            self.rows = row..list.end.min(row + MOST_RUN as u32);
            self.lanes = vec![None; self.exprs.len()];
        }
        let first = || frame.with(self.binder, At::row(self.rows.start));
        let lane =
            self.lanes[which].get_or_insert_with(|| evaluator.column(expr, &first(), self.binder, self.rows.len()));
        lane.value((row - self.rows.start) as usize, &expr.ty).unwrap_or_else(|| evaluator.eval(expr, frame))
    }
}
