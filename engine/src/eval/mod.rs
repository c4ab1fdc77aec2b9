//! The one evaluator. Verdicts, values, traces and examples all take their numbers from it.

mod aggregate;
mod arithmetic;
mod columns;
mod functions;
mod lane;
mod lookup;
mod named;
mod nearest;
pub mod number;
mod pick;
mod reads;
mod relation;
pub mod script;
mod show;
mod statistics;
mod times;
mod value;
mod window;

use rustc_hash::FxHashMap;
use tiaowen_lang::program::*;
use tiaowen_lang::vocabulary::{InputId, KindId};

pub(crate) use columns::{LEAST_RUN, MOST_RUN};
pub(crate) use lane::Lane;
pub(crate) use pick::Found;
pub(crate) use reads::Reads;
pub(crate) use relation::Indexes;
pub use value::Needed;
pub(crate) use value::{Cause, Fault, Heap, Interval, Needs, Value};

use crate::project::ids::id_key;
use crate::project::signoffs::Said;
use crate::project::{Context, Standard};
use crate::{Facts, Rules, Thing};
use named::Memo;

/// A row, or a record that doesn't exist so many levels under a row. Nothing is known of such a phantom,
/// so a condition on it is false only if it is false for every record there could be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct At(u32);

impl At {
    const LEVEL: u32 = 1 << 28;

    pub fn row(row: u32) -> Self {
        Self(row)
    }

    pub fn below(self, levels: usize) -> Self {
        Self(self.0 + levels as u32 * Self::LEVEL)
    }

    #[inline]
    pub fn real(self) -> Option<u32> {
        (self.0 < Self::LEVEL).then_some(self.0)
    }
}

/// The subject, the current record of each aggregate, and a function's arguments.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'f> {
    pub things: [At; MAX_BINDERS + 1],
    pub arguments: &'f [Value],
}

impl Frame<'_> {
    #[inline]
    pub fn on(subject: At) -> Self {
        Self { things: [subject; MAX_BINDERS + 1], arguments: &[] }
    }

    pub fn with(&self, binder: u8, record: At) -> Self {
        let mut frame = *self;
        frame.things[binder as usize] = record;
        frame
    }
}

/// How many records one evaluator may visit in aggregates, beside a few times all there are.
const MAX_VISITS: usize = 20_000_000;
pub(crate) struct Evaluator<'a> {
    pub rules: &'a Rules,
    pub program: &'a Program,
    pub facts: &'a Facts,
    standard: &'a Standard,
    pub heap: Heap,
    pub context: &'a Context,
    /// Whether a check that lacks a fact does not apply, as a cross-check does not.
    pub speaks_only_of_facts: bool,
    /// The case at hand, what has been computed in it, and what in each of the others.
    case: u32,
    memo: Memo,
    other_memos: FxHashMap<u32, Memo>,
    pinned: FxHashMap<(ValueId, u32), Value>,
    relations: relation::Cache<'a>,
    lanes: columns::LastLanes,
    last_aggregates: aggregate::LastAggregates,
    pub reads: Reads,
    /// What people have said of the check at hand.
    pub said: Said,
    /// For a check that judges lots, whether they are accepted.
    pub lots_accepted: Option<bool>,
    visits_left: usize,
    /// Scripts that have run past a limit, which are not run again and again.
    runaways: Vec<script::Runaway>,
    /// The error that a check last ended in.
    pub last_error: Option<u32>,
}

impl<'a> Evaluator<'a> {
    pub fn new(rules: &'a Rules, facts: &'a Facts, standard: &'a Standard) -> Self {
        let program = rules.program();
        let records: usize = program.vocabulary.kind_ids().map(|kind| facts.count(kind)).sum();
        Self {
            rules,
            program,
            facts,
            standard,
            heap: Heap::new(),
            context: &standard.context,
            speaks_only_of_facts: rules.pack(standard.pack).manifest().is_crosscheck(),
            case: 0,
            memo: Memo::new(program),
            other_memos: FxHashMap::default(),
            pinned: FxHashMap::default(),
            relations: relation::Cache::default(),
            lanes: FxHashMap::default(),
            last_aggregates: FxHashMap::default(),
            reads: Reads::new(program.vocabulary.inputs.len()),
            said: Said::default(),
            lots_accepted: None,
            visits_left: MAX_VISITS + 20 * records,
            runaways: Vec::new(),
            last_error: None,
        }
    }

    /// Another for the same rules and facts, which has computed nothing.
    pub fn fresh(&self) -> Self {
        Self::new(self.rules, self.facts, self.standard)
    }

    /// Whether earlier calculations have used so much of the shared limits that a sound one might be stopped.
    pub fn is_spent(&self) -> bool {
        !self.runaways.is_empty() || self.visits_left < MAX_VISITS / 2
    }

    #[inline]
    pub fn resolve(&self, path: Path, frame: &Frame) -> At {
        let at = frame.things[path.binder as usize];
        if path.up == 0 { at } else { self.climb(at, path.from, path.up) }
    }

    #[inline]
    fn climb(&self, mut at: At, mut kind: KindId, levels: u8) -> At {
        for _ in 0..levels {
            at = match at.real() {
                Some(row) => At(self.facts.parent_row(kind, row)),
                None => At(at.0 - At::LEVEL),
            };
            kind = self.program.vocabulary[kind].parent.unwrap_or(kind);
        }
        at
    }

    /// Evaluates an expression. The commonest leaves are read here, without a call.
    #[inline(always)]
    pub fn eval(&mut self, expr: &Expr, frame: &Frame) -> Value {
        match expr.node {
            Node::Number(number) => return Value::Number(number),
            Node::Input { thing, input, .. } if matches!(expr.ty, Type::Number(_)) => {
                let row = self.resolve(thing, frame).0;
                let cell = self.facts.cell(input, row);
                if !cell.is_nan() {
                    self.reads.note(self.facts, input, row);
                    return Value::Number(cell);
                }
            }
            _ => {}
        }
        self.eval_node(expr, frame)
    }

    fn eval_node(&mut self, expr: &Expr, frame: &Frame) -> Value {
        match &expr.node {
            Node::Binary(op, sides) => self.binary(*op, sides, frame, expr.site),
            Node::Value { thing, value } => self.value(*value, self.resolve(*thing, frame)),
            Node::Shared { slot, thing, inner } => {
                let (slot, at) = (self.program.values.len() + slot, self.resolve(*thing, frame));
                if self.memo.last[slot].0 != at {
                    self.memo.last[slot] = (at, self.eval(inner, frame));
                }
                self.memo.last[slot].1
            }
            Node::If(parts) => match self.eval(&parts[0], frame) {
                Value::Bool(holds) => self.eval(&parts[if holds { 1 } else { 2 }], frame),
                undecided => undecided,
            },
            Node::Apply(Callee::Builtin(Builtin::Abs), arguments) => match self.eval(&arguments[0], frame) {
                Value::Number(number) => Value::Number(number.abs()),
                other => self.heap.function(Builtin::Abs, other, expr.site),
            },
            _ => self.eval_rare(expr, frame),
        }
    }

    #[inline(never)]
    fn eval_rare(&mut self, expr: &Expr, frame: &Frame) -> Value {
        let on_record = |at: At, read: &dyn Fn(u32) -> Value| at.real().map_or(Value::Unknown(Needs::NONE), read);
        let facts = self.facts;
        match &expr.node {
            Node::Number(number) => Value::Number(*number),
            Node::Pi => Value::Number(std::f64::consts::PI),
            Node::Bool(yes) => Value::Bool(*yes),
            Node::Choice(position) => Value::Choice(*position),
            Node::Text(index) => Value::Literal(*index),
            Node::Parameter(position) => frame.arguments[*position],
            Node::Signed => self.said.signed.map_or_else(|| self.heap.unknown(Need::Signoff), Value::Bool),
            Node::Justified => self.said.justified.map_or_else(|| self.heap.unknown(Need::Reason), Value::Bool),
            Node::JustifiedUnder { thing, tag } => {
                let subject = self.nearest_real(*thing, frame);
                Value::Bool(self.context.signoffs.is_justified(facts, *tag, subject))
            }
            // Not a need for a sign-off: a date is a fact, which a cross-check does not ask for.
            Node::SignedOn { thing, tag } => {
                let date = self.context.signoffs.first_date(facts, *tag, self.nearest_real(*thing, frame));
                date.map_or_else(|| self.heap.unknown(Need::Date), Value::Number)
            }
            Node::Lots(kind) => self.lots_accepted.map_or_else(|| self.heap.unknown(Need::Records(*kind)), Value::Bool),
            Node::Id { thing } => {
                let kind = self.kind_of(*thing);
                on_record(self.resolve(*thing, frame), &|row| Value::Id(Thing { kind, row }))
            }
            Node::Pick(pick) => self.pick(pick, frame, expr.site),
            Node::Missing(need) => self.heap.unknown(*need),
            Node::Input { thing, input, default } => {
                self.input(*input, *default, &expr.ty, self.resolve(*thing, frame))
            }
            Node::Given { thing, input } => {
                let at = self.resolve(*thing, frame);
                let given = on_record(at, &|row| Value::Bool(!facts.cell(*input, row).is_nan()));
                if given == Value::Bool(true) {
                    self.reads.note(facts, *input, at.0);
                }
                given
            }
            Node::Recorded { thing, kind } => {
                let owner = self.resolve(*thing, frame);
                on_record(owner, &|_| {
                    Value::Bool(self.records(owner, *kind).is_some_and(|mut records| records.next().is_some()))
                })
            }
            Node::Index { thing } => {
                let kind = self.kind_of(*thing);
                on_record(self.resolve(*thing, frame), &|row| {
                    Value::Number(self.place_in_list(Thing { kind, row }) as f64)
                })
            }
            Node::Negate(inner) => {
                let inner = self.eval(inner, frame);
                self.heap.arithmetic(Op::Subtract, Value::Number(0.0), inner, expr.site)
            }
            Node::Not(inner) => not(self.eval(inner, frame)),
            Node::OneOf(items) => {
                let tested = self.eval(&items[0], frame);
                items[1..].iter().fold(Value::Bool(false), |so_far, option| {
                    let option = self.eval(option, frame);
                    let same = self.equal(tested, option);
                    self.heap.logic(true, so_far, same)
                })
            }
            Node::Apply(callee, arguments) => self.apply(*callee, arguments, frame, expr.site),
            Node::Field(record, position) => match self.eval(record, frame) {
                Value::Items(index) => self.heap.items(index)[*position],
                undecided => undecided,
            },
            Node::Aggregate(over) => self.aggregate(over, frame, expr.site),
            Node::Binary(..) | Node::Value { .. } | Node::Shared { .. } | Node::If(_) => self.eval_node(expr, frame),
        }
    }

    pub fn kind_of(&self, path: Path) -> KindId {
        self.program.vocabulary.ancestry(path.from).nth(path.up.into()).unwrap_or(KindId::PROJECT)
    }

    /// The thing that a path names, or the nearest above it if it is a record that doesn't exist.
    fn nearest_real(&self, path: Path, frame: &Frame) -> Thing {
        let At(at) = self.resolve(path, frame);
        let kind = self.program.vocabulary.ancestry(self.kind_of(path)).nth((at / At::LEVEL) as usize);
        Thing { kind: kind.unwrap_or(KindId::PROJECT), row: at % At::LEVEL }
    }

    fn apply(&mut self, callee: Callee, written: &[Expr], frame: &Frame, site: Site) -> Value {
        let evaluated = if matches!(callee, Callee::Builtin(_)) { &[] } else { written };
        let arguments: &Vec<_> = &evaluated.iter().map(|argument| self.eval(argument, frame)).collect();
        match callee {
            Callee::Function(id) => self.eval(&self.program[id].body, &Frame { arguments, ..Frame::on(At(0)) }),
            Callee::Table(id) => self.lookup(id, written, arguments, site),
            Callee::Script(id) => self.run_script(id, arguments, site, None),
            Callee::Builtin(builtin) => self.builtin(builtin, written, frame, site),
        }
    }

    #[inline]
    fn binary(&mut self, op: Op, sides @ [left, right]: &[Expr; 2], frame: &Frame, site: Site) -> Value {
        let left = self.eval(left, frame);
        match (op, left) {
            (Op::And, Value::Bool(false)) | (Op::Or, Value::Bool(true)) => return left,
            (Op::In, _) => return self.within(left, right, frame),
            _ => {}
        }
        let right = self.eval(right, frame);
        if let (Type::Time, Type::Time, Value::Number(a), Value::Number(b)) = (&sides[0].ty, &sides[1].ty, left, right)
            && let Some(need) = times::missing_date(self.program, sides, [a, b])
        {
            return self.heap.unknown(need);
        }
        if let (Value::Number(a), Value::Number(b)) = (left, right)
            && let Some(result) = arithmetic::plain(op, a, b)
        {
            return result;
        }
        match op {
            Op::And | Op::Or => self.heap.logic(op == Op::Or, left, right),
            Op::Equal => self.equal(left, right),
            Op::Unequal => not(self.equal(left, right)),
            _ => self.heap.arithmetic(op, left, right, site),
        }
    }

    /// The two ends of a range. One that is written out has each end on its own, since one known end can decide.
    #[inline]
    pub fn ends(&mut self, range: &Expr, frame: &Frame) -> [Value; 2] {
        if let Node::Binary(Op::To, ends) = &range.node {
            return [self.eval(&ends[0], frame), self.eval(&ends[1], frame)];
        }
        let range = self.eval(range, frame);
        self.heap.interval(range).map_or([range; 2], |ends| [Value::Number(ends.low), Value::Number(ends.high)])
    }

    #[inline]
    fn within(&mut self, tested: Value, range: &Expr, frame: &Frame) -> Value {
        use crate::eval::number::compare;
        match (tested, self.ends(range, frame)) {
            (_, [Value::Number(low), Value::Number(high)]) if compare(low, high).is_gt() && self.is_fixed(range) => {
                self.heap.arithmetic(Op::To, Value::Number(low), Value::Number(high), range.site)
            }
            (Value::Number(x), [Value::Number(low), Value::Number(high)]) => {
                Value::Bool(compare(x, low).is_ge() & compare(x, high).is_le())
            }
            (_, [low, high]) => self.heap.within(tested, low, high, range.site),
        }
    }

    /// Whether it is the same in every project. Such a range that holds nothing was typed backwards.
    #[cold]
    fn is_fixed(&self, expr: &Expr) -> bool {
        let mut uses = Uses::default();
        uses.add(self.program, expr);
        uses.inputs.is_empty()
            && uses.kinds.is_empty()
            && !expr.reads_parameters()
            && uses.values.is_empty()
            && !has_index(expr)
    }

    pub fn text(&self, value: Value) -> Option<&'a str> {
        match value {
            Value::Text(index) => Some(self.facts.text(index)),
            Value::Id(thing) => Some(self.facts.name(thing)),
            Value::Literal(index) => Some(&self.program.texts[index as usize]),
            _ => None,
        }
    }

    fn equal(&mut self, a: Value, b: Value) -> Value {
        match (a, b, self.text(a).zip(self.text(b))) {
            (Value::Bool(_), Value::Bool(_), _) | (Value::Choice(_), Value::Choice(_), _) => Value::Bool(a == b),
            (Value::Id(_), _, Some((a, b))) | (_, Value::Id(_), Some((a, b))) => Value::Bool(id_key(a) == id_key(b)),
            (.., Some((a, b))) => Value::Bool(a == b),
            _ => self.heap.same_number(a, b),
        }
    }

    fn input(&mut self, input: InputId, default: Option<ValueId>, ty: &Type, at: At) -> Value {
        let Some(row) = at.real() else { return Value::Unknown(Needs::NONE) };
        let cell = self.facts.cell(input, row);
        if !cell.is_nan() {
            self.reads.note(self.facts, input, row);
        }
        match (cell, ty, default) {
            (cell, _, Some(default)) if cell.is_nan() => self.value(default, at),
            (cell, ..) if cell.is_nan() => self.heap.unknown(Need::Input(input)),
            (cell, Type::Bool, _) => Value::Bool(cell != 0.0),
            (cell, Type::Choice(_), _) => Value::Choice(cell as u32),
            (cell, Type::Text, _) => Value::Text(cell as u32),
            (cell, ..) => Value::Number(cell),
        }
    }

    /// Whether something applies: true if it has no condition.
    #[inline]
    pub fn holds(&mut self, condition: Option<&Expr>, at: At) -> Value {
        match condition {
            None => Value::Bool(true),
            Some(Expr { node: Node::Value { thing, value }, .. }) => {
                self.value(*value, self.climb(at, thing.from, thing.up))
            }
            Some(condition) => self.eval(condition, &Frame::on(at)),
        }
    }
}

fn not(value: Value) -> Value {
    if let Value::Bool(yes) = value { Value::Bool(!yes) } else { value }
}

fn has_index(expr: &Expr) -> bool {
    matches!(expr.node, Node::Index { .. }) || expr.children().into_iter().any(has_index)
}
