//! A short cut for long runs of records: the plain part of a formula, a column at a time.
//!
//! It decides nothing of its own. Its operators are the evaluator's, whatever is the same for the whole run comes from
//! the evaluator, and any row with something missing, uncertain or wrong is NaN here and goes back to the evaluator.

use std::ops::Range;

use rustc_hash::FxHashMap;
use tiaowen_lang::program::*;
use tiaowen_lang::vocabulary::KindId;

use super::aggregate::Folding;
use super::lane::{Lane, cell};
use super::window::{Named, Window};
use super::{At, Evaluator, Frame, Value, reads, times};

/// How many operations of one expression are worked by column. Values are written out in place, so this bounds the work.
const MAX_OPERATIONS: usize = 400;
/// A run of rows is worked by column if it is at least this long, and so many rows at a time.
pub(crate) const LEAST_RUN: usize = 16;
pub(crate) const MOST_RUN: usize = 1024;
/// The most records under a run that are summed up by column.
const MOST_BELOW: usize = 32 * MOST_RUN;

/// Each value on the rows that it was last worked for, in one case.
pub(super) type LastLanes = FxHashMap<ValueId, (Range<u32>, u32, Lane)>;

struct Run<'r, 'a> {
    evaluator: &'r mut Evaluator<'a>,
    operations_left: usize,
}

impl Evaluator<'_> {
    /// For rows of a check's kind: whether it applies to each, and whether it is met. With a `spread` of 0 they have
    /// one parent, and with 1 one grandparent.
    pub fn by_column(&mut self, check: &Check, rows: Range<u32>, spread: u8) -> [Lane; 2] {
        let window = Window::of_subjects(rows, spread);
        let applies = check.applies.as_ref().map_or(Lane::YES, |applies| self.column(applies, &window).settled());
        // A requirement that few rows ask for is quicker judged on those alone.
        let is_rare = applies.yeses(window.length) * 8 < window.length;
        [applies, if is_rare { Lane::UNDECIDED } else { self.column(&check.requirement, &window) }]
    }

    pub(super) fn column(&mut self, expr: &Expr, window: &Window) -> Lane {
        Run { evaluator: self, operations_left: MAX_OPERATIONS }.lane(expr, window)
    }

    /// The rows of a list, if there are many, they follow one another, and each counts.
    pub(super) fn long_list(&self, owner: At, kind: KindId) -> Option<Range<u32>> {
        unbroken(self.rows(owner, kind).filter(|rows| rows.len() >= LEAST_RUN)?).filter(|_| self.is_plain(kind))
    }

    fn is_plain(&self, kind: KindId) -> bool {
        self.all_count(kind) && self.pinned.is_empty()
    }
}

/// Rising rows as a range, if there are any and none is left out.
fn unbroken(rows: &[u32]) -> Option<Range<u32>> {
    Some(*rows.first()?..rows.last()? + 1).filter(|whole| whole.len() == rows.len())
}

impl Run<'_, '_> {
    fn lane(&mut self, expr: &Expr, window: &Window) -> Lane {
        let Some(left) = self.operations_left.checked_sub(1) else { return Lane::UNDECIDED };
        self.operations_left = left;
        match &expr.node {
            Node::Number(_) | Node::Bool(_) | Node::Choice(_) | Node::Pi => self.same(expr, window),
            Node::Input { thing, .. }
            | Node::Value { thing, .. }
            | Node::Given { thing, .. }
            | Node::Recorded { thing, .. }
            | Node::Index { thing }
            | Node::Shared { thing, .. } => match window.named(*thing) {
                Named::OneThing => self.same(expr, window),
                Named::Rows(rows, spread) => self.of_each_row(expr, rows, spread, window),
                Named::Above => self.of_things_above(expr, *thing, window),
                Named::Unknown => Lane::UNDECIDED,
            },
            Node::Parameter(position) => window.arguments.get(*position).cloned().unwrap_or(Lane::UNDECIDED),
            Node::Not(inner) => self.lane(inner, window).map(|yes| 1.0 - yes),
            Node::Negate(inner) => Lane::Same(0.0).apply(Op::Subtract, self.lane(inner, window)),
            Node::Apply(callee, written) => self.apply(*callee, written, window),
            Node::Pick(pick) => self.pick(expr, pick, window).unwrap_or(Lane::UNDECIDED),
            Node::Aggregate(over) => self.aggregate(over, expr.site, window).unwrap_or(Lane::UNDECIDED),
            Node::If(parts) => match self.lane(&parts[0], window).settled() {
                Lane::Same(test @ (0.0 | 1.0)) => self.lane(&parts[if test == 1.0 { 1 } else { 2 }], window),
                test => test.choose(self.lane(&parts[1], window), self.lane(&parts[2], window)),
            },
            Node::OneOf(items) => {
                let tested = self.lane(&items[0], window);
                let is_it = |option| tested.clone().apply(Op::Equal, self.lane(option, window));
                items[1..].iter().map(is_it).fold(Lane::Same(0.0), |so_far, is_it| so_far.apply(Op::Or, is_it))
            }
            Node::Binary(op, sides) => self.binary(*op, sides, window),
            _ => Lane::UNDECIDED,
        }
    }

    fn binary(&mut self, op: Op, [left, right]: &[Expr; 2], window: &Window) -> Lane {
        match (op, &right.node) {
            (Op::In, Node::Binary(Op::To, ends)) if left.ty != Type::Time => {
                let [tested, low, high] = [left, &ends[0], &ends[1]].map(|part| self.lane(part, window));
                let (low, high) = (low.settled(), high.settled());
                if matches!((&low, &high), (Lane::Same(low), Lane::Same(high)) if low > high) {
                    return Lane::UNDECIDED;
                }
                tested.clone().apply(Op::AtLeast, low).apply(Op::And, tested.apply(Op::AtMost, high))
            }
            (Op::In, _) => Lane::UNDECIDED,
            (Op::And | Op::Or, _) => match self.lane(left, window).settled() {
                Lane::Same(left) if left == f64::from(op == Op::Or) => Lane::Same(left),
                left => left.apply(op, self.lane(right, window)),
            },
            _ if left.ty == Type::Time && right.ty == Type::Time => {
                let if_dated = |time| if times::is_undated(time) { f64::NAN } else { time };
                self.lane(left, window).map(if_dated).apply(op, self.lane(right, window).map(if_dated))
            }
            _ => self.lane(left, window).apply(op, self.lane(right, window)),
        }
    }

    fn apply(&mut self, callee: Callee, written: &[Expr], window: &Window) -> Lane {
        let program = self.evaluator.program;
        let mut arguments = || Vec::from_iter(written.iter().map(|argument| self.lane(argument, window)));
        match (callee, written) {
            (Callee::Builtin(Builtin::Abs), [only]) => self.lane(only, window).map(f64::abs),
            (Callee::Builtin(Builtin::Sqrt), [only]) => self.lane(only, window).map(f64::sqrt),
            (Callee::Builtin(extreme @ (Builtin::Min | Builtin::Max)), [a, b]) => {
                self.lane(a, window).extreme(extreme == Builtin::Max, self.lane(b, window))
            }
            (Callee::Function(id), _) => {
                let arguments = arguments();
                self.lane(&program[id].body, &window.in_function(&arguments))
            }
            (Callee::Table(id), _) if !program[id].interpolated => {
                let arguments = arguments();
                self.table(&program[id], written, &arguments, window.length)
            }
            _ => Lane::UNDECIDED,
        }
    }

    fn table(&mut self, table: &Table, written: &[Expr], arguments: &[Lane], length: usize) -> Lane {
        let mut values = Vec::new();
        let read = |offset| {
            values.clear();
            values.extend(arguments.iter().zip(written).map_while(|(lane, written)| lane.value(offset, &written.ty)));
            let formula = (values.len() == written.len()).then(|| self.evaluator.formula_in(table, &values)).flatten();
            let frame = Frame { arguments: &values, ..Frame::on(At::row(0)) };
            formula.map_or(f64::NAN, |formula| cell(self.evaluator.eval(formula, &frame)))
        };
        Lane::Each((0..length).map(read).collect())
    }

    fn same(&mut self, expr: &Expr, window: &Window) -> Lane {
        Lane::Same(cell(self.evaluator.eval(expr, &window.first)))
    }

    /// An input, a value or the place of each of some rows.
    fn of_each_row(&mut self, expr: &Expr, rows: Range<u32>, spread: u8, window: &Window) -> Lane {
        let facts = self.evaluator.facts;
        if let Node::Input { input, .. } | Node::Given { input, .. } = expr.node {
            self.evaluator.reads.note_rows(facts, input, rows.clone());
        }
        match &expr.node {
            Node::Input { input, default, .. } if expr.ty != Type::Text => {
                let mut cells = facts.cells(*input, rows.clone());
                if let Some(default) = *default {
                    let gaps = cells.iter_mut().zip(rows).filter(|(given, _)| given.is_nan());
                    gaps.for_each(|(gap, row)| *gap = cell(self.evaluator.value(default, At::row(row))));
                }
                Lane::Each(cells)
            }
            Node::Given { input, .. } if !facts.reaches(*input, rows.start) => Lane::Same(0.0),
            Node::Given { input, .. } => Lane::Each(facts.cells(*input, rows)).map(|given| (!given.is_nan()).into()),
            Node::Value { value, .. } => self.value(*value, rows, spread),
            Node::Shared { inner, .. } => self.lane(inner, window),
            Node::Index { .. } | Node::Recorded { .. } => self.row_by_row(expr, window),
            _ => Lane::UNDECIDED,
        }
    }

    fn value(&mut self, id: ValueId, rows: Range<u32>, spread: u8) -> Lane {
        let (Body::Formula(body) | Body::Condition(body)) = &self.evaluator.program[id].body else {
            return Lane::UNDECIDED;
        };
        let case = self.evaluator.case;
        if let Some((.., lane)) = self.evaluator.lanes.get(&id).filter(|last| last.0 == rows && last.1 == case) {
            return lane.clone();
        }
        let lane = self.lane(body, &Window::of_subjects(rows.clone(), spread)).settled();
        if self.operations_left > 0 {
            self.evaluator.lanes.insert(id, (rows, case, lane.clone()));
        }
        lane
    }

    /// What reads only `thing`, worked out once for each.
    fn of_things_above(&mut self, expr: &Expr, thing: Path, window: &Window) -> Lane {
        let mut last = None;
        let of_row = |offset| {
            let frame = window.frame(offset);
            let at = self.evaluator.resolve(thing, &frame);
            last.take_if(|(other, _)| *other != at);
            last.get_or_insert_with(|| (at, cell(self.evaluator.eval(expr, &frame)))).1
        };
        Lane::Each((0..window.length).map(of_row).collect())
    }

    fn row_by_row(&mut self, expr: &Expr, window: &Window) -> Lane {
        Lane::Each((0..window.length).map(|offset| cell(self.evaluator.eval(expr, &window.frame(offset)))).collect())
    }

    /// Over each row's own records, if those of the whole run follow one another.
    fn aggregate(&mut self, over: &Aggregate, site: Site, window: &Window) -> Option<Lane> {
        let Named::Rows(rows, spread) = window.named(over.owner) else { return None };
        // Of so few records it is noted which were read, and a column would read them all.
        if self.evaluator.facts.count(over.kind) <= reads::FEW {
            return None;
        }
        let lists = rows.map(|row| unbroken(self.evaluator.rows(At::row(row), over.kind)?)).collect::<Vec<_>>();
        let listed = || lists.iter().flatten();
        let all = listed().next()?.start..listed().next_back()?.end;
        let is_one_run = listed().zip(listed().skip(1)).all(|(list, next)| list.end == next.start);
        if !is_one_run || all.len() > MOST_BELOW || over.fold == Fold::List || !self.evaluator.is_plain(over.kind) {
            return None;
        }
        self.evaluator.visits_left = self.evaluator.visits_left.checked_sub(all.len())?;
        let below = window.below(over.binder, all.clone(), spread + 1);
        let kept = over.filter.as_ref().map_or(Lane::YES, |filter| self.lane(filter, &below));
        let body = self.lane(&over.body, &below);
        let mut fold = |list: Range<u32>| {
            let mut folding = Folding::new(over.fold, site);
            let offsets = (list.start - all.start) as usize..(list.end - all.start) as usize;
            folding
                .take_all(&kept, &body, offsets, &over.body.ty)
                .then(|| cell(folding.finish(self.evaluator, over.kind)))
        };
        Some(Lane::Each(lists.into_iter().map(|list| list.and_then(&mut fold).unwrap_or(f64::NAN)).collect()))
    }

    /// The record before or after is the same rows, moved by one. Any other partner is looked up in its index.
    fn pick(&mut self, expr: &Expr, pick: &Pick, window: &Window) -> Option<Lane> {
        let Search::Relative(relation) = &pick.search else { return None };
        let Named::Rows(rows, 0) = window.named(relation.from) else { return None };
        if relation.expressions().next().is_some() {
            return (expr.ty != Type::Text && window.is_even()).then(|| self.row_by_row(expr, window));
        }
        let list = self.evaluator.long_list(self.evaluator.resolve(pick.owner, &window.first), pick.kind)?;
        if rows.start < list.start || rows.end > list.end {
            return None;
        }
        // The first or last of the list has no such partner, and is left to the evaluator.
        let backward = pick.fold == Fold::Previous;
        let skipped = usize::from(backward && rows.start == list.start);
        let length = Some(rows.len() - skipped - usize::from(!backward && rows.end == list.end)).filter(|&n| n > 0)?;
        let partner = if backward { rows.start + skipped as u32 - 1 } else { rows.start + 1 };
        let body = self.lane(&pick.body, &window.paired(skipped, pick.binder, partner..partner + length as u32));
        Some(body.padded(skipped..skipped + length, rows.len()))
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
    pub fn eval(&mut self, evaluator: &mut Evaluator, which: usize, frame: &Frame) -> Value {
        let (expr, row) = (self.exprs[which], frame.things[usize::from(self.binder)].0);
        let Some(list) = &self.list else { return evaluator.eval(expr, frame) };
        if !self.rows.contains(&row) {
            self.rows = row..list.end.min(row + MOST_RUN as u32);
            self.lanes = vec![None; self.exprs.len()];
        }
        let window = || Window::new(frame, self.binder, self.rows.clone(), 0);
        let lane = self.lanes[which].get_or_insert_with(|| evaluator.column(expr, &window()));
        lane.value((row - self.rows.start) as usize, &expr.ty).unwrap_or_else(|| evaluator.eval(expr, frame))
    }
}
