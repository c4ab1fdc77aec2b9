//! Builds a trace by walking the rules, and asking the evaluator for the value of each part.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use tiaowen_lang::program::{
    self as rules, Body, Callee, Check, Expr, Fold, Need, Node, Op, Path, Provenance, Search, ValueId,
};
use tiaowen_lang::vocabulary::InputId;

use super::names::{self, called, record_of, tell_apart};
use super::symbolic::written_pick;
use super::*;
use crate::eval::number::{add, compare};
use crate::eval::{At, Evaluator, Found, Frame, Value};

/// An aggregate over more records than this shows only its result.
const MAX_RECORDS: usize = 60;
/// After this many terms, a trace stops following records and writing out functions.
const MAX_TERMS: usize = 20_000;

pub(crate) fn of_check(evaluator: &mut Evaluator, check: &Check, subject: Thing) -> Trace {
    let frame = Frame::on(evaluator.position(check, subject));
    let outcome = evaluator.result_of(check, subject);
    let mut tracer = Tracer::new(evaluator, &check.provenance);
    tracer.trace.conditions =
        check.applies.as_ref().map(|applies| tracer.conditions(applies, &frame)).unwrap_or_default();
    if let Some(outcome) = outcome {
        if subject.kind == check.kind {
            tracer.trace.requirement = Some(tracer.working(&check.requirement, &frame));
        }
        let unmet = (outcome == Value::Bool(false)).then(|| tracer.evaluator.measure(&check.requirement, &frame));
        tracer.trace.miss = unmet.flatten().and_then(|measure| miss(&measure));
        tracer.conclude(outcome);
    }
    tracer.finish()
}

pub(crate) fn of_value(evaluator: &mut Evaluator, id: ValueId, subject: Thing) -> Trace {
    let (value, at) = (&evaluator.program[id], At::row(subject.row));
    let mut tracer = Tracer::new(evaluator, &value.provenance);
    tracer.trace.conditions =
        value.applies.as_ref().map(|applies| tracer.conditions(applies, &Frame::on(at))).unwrap_or_default();
    tracer.step(id, at);
    let result = tracer.evaluator.value(id, at);
    tracer.conclude(result);
    tracer.finish()
}

/// What one of the facts in a check's sentence comes to, and the inputs that it rests on.
pub(crate) fn of_fact(evaluator: &mut Evaluator, check: &Check, fact: &Expr, subject: Thing) -> (Shown, Vec<Reading>) {
    let mut tracer = Tracer::new(evaluator, &check.provenance);
    let shown = tracer.working(fact, &Frame::on(At::row(subject.row))).term.value;
    (shown, tracer.trace.inputs)
}

fn miss(measure: &crate::Measure) -> Option<Miss> {
    let beyond = |limit: Option<(f64, bool)>, over: bool| {
        let (limit, included) = limit?;
        let side = if over { compare(measure.value, limit) } else { compare(limit, measure.value) };
        let by = if side.is_eq() { 0.0 } else { add(measure.value, -limit).abs() };
        (side.is_gt() || side.is_eq() && !included).then(|| Miss { by: Figure::brief(by, &measure.unit), over })
    };
    beyond(measure.low, false).or_else(|| beyond(measure.high, true)).filter(|_| !measure.unit.is_ratio())
}

/// What is gathered beside one formula.
#[derive(Default)]
struct Remarks {
    because: Vec<Term>,
    lookups: Vec<Lookup>,
    notes: Vec<Note>,
    calls: Vec<Callee>,
}

/// Where a term stands: the things at hand, and a function's arguments as terms.
#[derive(Clone, Copy)]
struct Setting<'s> {
    frame: Frame<'s>,
    arguments: &'s [Term],
    /// Whether it played no part in the result, so that what it reads is left out of the trace.
    idle: bool,
    /// Whether it is one record's part of an aggregate, whose branches need no mention.
    in_record: bool,
}

struct Tracer<'t, 'a> {
    evaluator: &'t mut Evaluator<'a>,
    trace: Trace,
    remarks: Remarks,
    stepped: FxHashSet<(ValueId, u32)>,
    read: FxHashSet<(InputId, u32)>,
    /// Figures that needed more digits to show how they compare.
    sharpened: Vec<Figure>,
    terms: usize,
}

impl<'t, 'a> Tracer<'t, 'a> {
    fn new(evaluator: &'t mut Evaluator<'a>, provenance: &Provenance) -> Self {
        let mut tracer = Self {
            evaluator,
            trace: Trace::default(),
            remarks: Remarks::default(),
            stepped: Default::default(),
            read: Default::default(),
            sharpened: Vec::new(),
            terms: 0,
        };
        tracer.rests_on(provenance);
        tracer
    }

    fn rests_on(&mut self, provenance: &Provenance) {
        self.trace.source = self.trace.source.max(provenance.source);
        self.trace
            .amendments
            .extend(provenance.amendment.filter(|amendment| !self.trace.amendments.contains(amendment)));
    }

    fn conclude(&mut self, outcome: Value) {
        let (heap, program) = (&self.evaluator.heap, self.evaluator.program);
        match outcome {
            Value::Unknown(needs) => self.trace.needs = heap.needs(needs).to_vec(),
            Value::Error(index) => self.trace.failure = Some(Failure::new(heap.fault(index), program)),
            _ => {}
        }
    }

    fn finish(mut self) -> Trace {
        self.trace.inputs.sort_by_key(|reading| reading.subject);
        for figure in self.trace.steps.iter_mut().flat_map(|step| step.result.figures_mut()) {
            if let Some(finer) =
                self.sharpened.iter().find(|finer| finer.value == figure.value && finer.unit == figure.unit)
            {
                figure.digits.clone_from(&finer.digits);
            }
        }
        self.trace
    }

    /// The parts of a condition that must all hold, up to the first that doesn't.
    fn conditions(&mut self, expr: &Expr, frame: &Frame) -> Vec<Term> {
        match &expr.written().node {
            Node::Binary(Op::And, sides) => {
                let mut terms = self.conditions(&sides[0], frame);
                if self.evaluator.eval(&sides[0], frame) != Value::Bool(false) {
                    terms.extend(self.conditions(&sides[1], frame));
                }
                terms
            }
            Node::Value { thing, value } if let Body::Condition(inner) = &self.evaluator.program[*value].body => {
                self.rests_on(&Provenance {
                    source: Source::Printed,
                    ..self.evaluator.program[*value].provenance.clone()
                });
                self.conditions(inner, &Frame::on(self.evaluator.resolve(*thing, frame)))
            }
            _ => vec![self.working(expr, frame).term],
        }
    }

    fn working(&mut self, expr: &Expr, frame: &Frame) -> Working {
        let outer = std::mem::take(&mut self.remarks);
        let mut term = self.term(expr, &Setting { frame: *frame, arguments: &[], idle: false, in_record: false });
        tell_apart(&mut term);
        let Remarks { mut because, lookups, notes, calls } = std::mem::replace(&mut self.remarks, outer);
        because.iter_mut().for_each(tell_apart);
        Working { term, because, lookups, notes, calls }
    }

    /// Adds a value's step, after those of the values that it uses.
    fn step(&mut self, id: ValueId, at: At) {
        let value = &self.evaluator.program[id];
        let Some(row) = at.real().filter(|&row| self.stepped.insert((id, row))) else { return };
        let (subject, frame) = (Thing { kind: value.kind, row }, Frame::on(at));
        let (expr, clause, formula, provenance) = match &value.body {
            Body::Formula(expr) | Body::Condition(expr) => (expr, value.clause, &value.formula, &value.provenance),
            Body::Default { input, fallbacks } => match self.evaluator.fallback(fallbacks, at) {
                Some((fallback, Value::Bool(true))) => {
                    (&fallback.value, fallback.clause, &fallback.formula, &fallback.provenance)
                }
                _ => return self.reading(*input, subject),
            },
        };
        let mut working = self.working(expr, &frame);
        if !matches!(working.term.form, Form::Name(_) | Form::Aggregate(_)) {
            working.term.set_apart_from(&value.name, &value.symbol);
        }
        let result = self.evaluator.value(id, at);
        let result = self.evaluator.show_rounded(result, &value.ty, self.evaluator.program.rounding_step(expr));
        let assumed = matches!(value.body, Body::Default { .. });
        self.rests_on(provenance);
        self.trace.steps.push(Step {
            value: id,
            subject,
            assumed,
            working,
            result,
            clause,
            formula: formula.clone(),
            provenance: provenance.clone(),
        });
    }

    fn reading(&mut self, input: InputId, subject: Thing) {
        if self.read.insert((input, subject.row)) {
            let (program, facts) = (self.evaluator.program, self.evaluator.facts);
            let value = Shown::of_input(program, &program.vocabulary[input].ty, facts.get(subject, input));
            self.trace.inputs.push(Reading { input, subject, value, origin: facts.origin(subject, Some(input)) });
        }
    }

    fn terms(&mut self, exprs: &[Expr], setting: &Setting) -> Vec<Term> {
        exprs.iter().map(|expr| self.term(expr, setting)).collect()
    }

    fn term(&mut self, expr: &Expr, setting: &Setting) -> Term {
        self.terms += 1;
        let (program, computed) = (self.evaluator.program, self.evaluator.eval(expr, &setting.frame));
        let mut value = self.evaluator.show_rounded(computed, &expr.ty, program.rounding_step(expr));
        let form = match &expr.written().node {
            Node::Number(number) => {
                value = expr.ty.unit().map_or(value, |unit| Shown::Number(Figure::typed(*number, unit)));
                Form::Literal
            }
            Node::Bool(_) | Node::Choice(_) | Node::Text(_) | Node::Shared { .. } => Form::Literal,
            Node::Pi => Form::Pi,
            Node::Signed => Form::Signed,
            Node::Justified => Form::Justified,
            Node::JustifiedUnder { tag, .. } => names::justified_under(&program[*tag].label),
            Node::SignedOn { tag, .. } => names::signed_on(&program[*tag].label),
            Node::Lots(_) => names::lots(),
            Node::Id { thing } => names::id(&program.vocabulary, self.evaluator.kind_of(*thing), *thing),
            Node::Pick(pick) => self.pick(pick, expr, setting),
            Node::Missing(need) => Form::Missing(*need),
            Node::Parameter(position) => {
                let mut argument = setting.arguments[*position].clone();
                argument.visit_mut(&mut |_| self.terms += 1);
                return argument;
            }
            Node::Input { thing, input, default } => self.input(*thing, *input, *default, setting, &mut value),
            Node::Value { thing, value: id } => return self.value(*thing, *id, setting, value),
            Node::Given { input, .. } => Form::Given(Need::Input(*input)),
            Node::Recorded { kind, .. } => Form::Given(Need::Records(*kind)),
            Node::Index { thing } => {
                let label = tiaowen_lang::text!("序号", "position");
                Form::Name(Name {
                    name: "index".into(),
                    symbol: "i".into(),
                    label,
                    of: Some(self.evaluator.kind_of(*thing)),
                    primes: record_of(*thing),
                    by_label: false,
                })
            }
            Node::Negate(inner) => Form::Negate(Box::new(self.term(inner, setting))),
            Node::Not(inner) => Form::Not(Box::new(self.term(inner, setting))),
            Node::Binary(op, sides) => Form::Binary(*op, Box::new(self.sides(*op, sides, computed, setting))),
            Node::OneOf(items) => Form::OneOf(self.terms(items, setting)),
            Node::If(parts) => return self.conditional(parts, setting, value),
            Node::Apply(callee, arguments) => return self.call(expr, *callee, arguments, setting, value),
            Node::Field(record, position) => {
                let (whole, rules::Type::Record(script)) = (self.term(record, setting), &record.ty) else {
                    return Term { form: Form::Literal, value };
                };
                names::field(whole.form, &program[*script].results[*position].name)
            }
            Node::Aggregate(over) => self.aggregate(over, setting),
        };
        Term { form, value }
    }

    fn input(
        &mut self,
        thing: Path,
        input: InputId,
        default: Option<ValueId>,
        setting: &Setting,
        value: &mut Shown,
    ) -> Form {
        let (program, at) = (self.evaluator.program, self.evaluator.resolve(thing, &setting.frame));
        let about = &program.vocabulary[input];
        if let Some(subject) = at.real().map(|row| Thing { kind: about.kind, row }) {
            let given = self.evaluator.facts.get(subject, input);
            if given.is_some() {
                *value = Shown::of_input(program, &about.ty, given);
            }
            match default.filter(|_| given.is_none()) {
                _ if setting.idle => {}
                Some(default) => self.step(default, at),
                None => self.reading(input, subject),
            }
        }
        Form::Name(Name {
            name: about.name.clone(),
            symbol: about.symbol.clone(),
            label: about.label.clone(),
            of: Some(about.kind),
            primes: record_of(thing),
            by_label: false,
        })
    }

    fn value(&mut self, thing: Path, id: ValueId, setting: &Setting, value: Shown) -> Term {
        let (definition, at) = (&self.evaluator.program[id], self.evaluator.resolve(thing, &setting.frame));
        if let (Body::Condition(expr), _) | (Body::Formula(expr), true) = (&definition.body, definition.alias) {
            return self.term(expr, &Setting { frame: Frame::on(at), arguments: &[], ..*setting });
        }
        if !setting.idle {
            self.step(id, at);
        }
        let name = Name {
            name: definition.name.clone(),
            symbol: definition.symbol.clone(),
            label: definition.label.clone(),
            of: Some(definition.kind),
            primes: record_of(thing),
            by_label: false,
        };
        Term { form: Form::Name(name), value }
    }

    fn sides(&mut self, op: Op, [left, right]: &[Expr; 2], whole: Value, setting: &Setting) -> [Term; 2] {
        let settled = matches!((op, whole), (Op::And, Value::Bool(false)) | (Op::Or, Value::Bool(true)));
        let left_settles = settled && self.evaluator.eval(left, &setting.frame) == whole;
        let mut left = self.term(left, &Setting { idle: setting.idle || settled && !left_settles, ..*setting });
        let mut right = self.term(right, &Setting { idle: setting.idle || left_settles, ..*setting });
        if op.precedence() == Op::Equal.precedence() {
            let limits = match &mut right.form {
                Form::Binary(Op::To, ends) => ends.iter_mut().flat_map(|end| end.value.figures_mut()).collect(),
                _ => right.value.figures_mut(),
            };
            for limit in limits {
                for figure in left.value.figures_mut() {
                    if figure.distinguish(limit) {
                        self.sharpened.splice(0..0, [figure.clone(), limit.clone()]);
                    }
                }
            }
        }
        [left, right]
    }

    fn conditional(&mut self, [condition, then, otherwise]: &[Expr; 3], setting: &Setting, value: Shown) -> Term {
        let test = self.term(condition, setting);
        let Shown::Bool(holds) = test.value else {
            let idle = Setting { idle: true, ..*setting };
            return Term {
                form: Form::If(Box::new([test, self.term(then, &idle), self.term(otherwise, &idle)])),
                value,
            };
        };
        if !setting.idle && !setting.in_record {
            self.remarks.because.push(test);
        }
        self.term(if holds { then } else { otherwise }, setting)
    }

    fn call(&mut self, expr: &Expr, callee: Callee, written: &[Expr], setting: &Setting, value: Shown) -> Term {
        let program = self.evaluator.program;
        let values: Vec<_> = written.iter().map(|argument| self.evaluator.eval(argument, &setting.frame)).collect();
        let mut arguments = self.terms(written, setting);
        let (label, provenance) = match callee {
            Callee::Builtin(builtin) => {
                self.show_side_of_step(builtin, &mut arguments);
                return Term { form: Form::Builtin(builtin, arguments), value };
            }
            Callee::Function(id) => (&program[id].label, &program[id].provenance),
            Callee::Table(id) => (&program[id].label, &program[id].provenance),
            Callee::Script(id) => (&program[id].label, &program[id].provenance),
        };
        if !setting.idle {
            // A function only saves writing a formula twice: the clause that calls it answers for it.
            let source = if matches!(callee, Callee::Function(_)) { Source::Printed } else { provenance.source };
            self.rests_on(&Provenance { source, ..provenance.clone() });
            match callee {
                Callee::Table(table) => self.note_lookup(table, &values),
                _ => self.remarks.calls.extend((!self.remarks.calls.contains(&callee)).then_some(callee)),
            }
            if let Callee::Script(script) = callee {
                self.evaluator.run_script(script, &values, expr.site, Some(&mut self.remarks.notes));
            }
        }
        if let Some(formula) = self.formula_of(callee, &values).filter(|_| self.terms < MAX_TERMS) {
            let inside =
                Setting { frame: Frame { arguments: &values, ..setting.frame }, arguments: &arguments, ..*setting };
            let body = self.term(formula, &inside);
            return if matches!(body.form, Form::Literal | Form::Name(_)) { body } else { Term { value, ..body } };
        }
        Term { form: Form::Call { callee, label: label.clone(), arguments }, value }
    }

    /// As an aggregate with one term: the record that was found, or what stands in for none.
    fn pick(&mut self, pick: &rules::Pick, whole: &Expr, setting: &Setting) -> Form {
        let owner = self.evaluator.resolve(pick.owner, &setting.frame);
        let on = |record: At| Setting { frame: setting.frame.with(pick.binder, record), in_record: true, ..*setting };
        let any = Setting { idle: true, ..on(owner.below(1)) };
        let pattern = self.term(&pick.body, &any);
        let found = self.evaluator.find(pick, &setting.frame, whole.site);
        let filter = match &pick.search {
            Search::Scan(filter) => {
                // The figures that chose the record belong to the working too.
                if let (Some(filter), Found::Record(record)) = (filter, &found) {
                    self.term(filter, &on(*record));
                }
                filter.as_ref().map(|filter| self.term(filter, &any))
            }
            Search::Named(name) => {
                let form = called("id", self.evaluator.program.vocabulary[pick.kind].id_label.clone(), None);
                let sides = Box::new([Term { form, value: Shown::Unknown }, self.term(name, setting)]);
                Some(Term { form: Form::Binary(Op::Equal, sides), value: Shown::Unknown })
            }
            Search::Relative(_) => None,
        };
        let term = match found {
            Found::Record(record) => Some(self.term(&pick.body, &on(record))),
            Found::Nothing => pick.otherwise.as_ref().map(|otherwise| self.term(otherwise, setting)),
            Found::Undecided(_) => None,
        };
        let terms = term.into_iter().collect();
        let written = written_pick(self.evaluator.program, pick, setting.arguments);
        Form::Aggregate(Box::new(Aggregate { pattern, filter: filter.or(written.filter), terms, ..written }))
    }

    /// The formula that a call is written out as: a function's, or that in the one cell of a table that was read.
    fn formula_of(&self, callee: Callee, arguments: &[Value]) -> Option<&'a Expr> {
        let program = self.evaluator.program;
        match callee {
            Callee::Function(id) => Some(&program[id].body),
            Callee::Table(id) if let [cell] = self.evaluator.cells_read(id, arguments)[..] => {
                Some(&program[id].rows[cell.row].cells[cell.column]).filter(|cell| cell.reads_parameters())
            }
            _ => None,
        }
    }

    fn note_lookup(&mut self, table: TableId, arguments: &[Value]) {
        let (program, cells) = (self.evaluator.program, self.evaluator.cells_read(table, arguments));
        let rows: BTreeSet<_> = cells.iter().map(|cell| cell.row).collect();
        let rows = || rows.iter().map(|&row| &program[table].rows[row]);
        rows().filter_map(|row| row.amended.as_ref()).for_each(|amended| self.rests_on(amended));
        let columns = cells.iter().map(|cell| cell.column).collect::<BTreeSet<_>>().into_iter().collect();
        self.remarks.lookups.push(Lookup { table, rows: rows().map(|row| row.site).collect(), columns });
    }

    /// Gives a number that is rounded enough digits to show which way it goes: 30.1496, not 30.15, to 0.1.
    fn show_side_of_step(&mut self, builtin: Builtin, arguments: &mut [Term]) {
        let step = arguments.get(1).map_or(Some(1.0), |step| step.value.figure().map(Figure::si));
        let (Some(Shown::Number(figure)), Some(step)) = (arguments.first_mut().map(|one| &mut one.value), step) else {
            return;
        };
        let turning_point = match builtin {
            Builtin::Round => (figure.si() / step).floor() + 0.5,
            Builtin::Ceil | Builtin::Floor => (figure.si() / step).round(),
            _ => return,
        };
        if step > 0.0 && figure.distinguish(&mut Figure::typed(turning_point * step, &figure.unit)) {
            self.sharpened.insert(0, figure.clone());
        }
    }

    fn aggregate(&mut self, over: &rules::Aggregate, setting: &Setting) -> Form {
        let owner = self.evaluator.resolve(over.owner, &setting.frame);
        let on = |record: At| Setting { frame: setting.frame.with(over.binder, record), in_record: true, ..*setting };
        let any = Setting { idle: true, ..on(owner.below(1)) };
        let (pattern, filter) =
            (self.term(&over.body, &any), over.filter.as_ref().map(|filter| self.term(filter, &any)));
        let records: Vec<_> =
            self.evaluator.records(owner, over.kind).into_iter().flatten().take(MAX_RECORDS + 1).collect();
        let wanted = !setting.idle && over.fold != Fold::Count;
        let too_many = records.len() > MAX_RECORDS || self.terms > MAX_TERMS;
        self.trace.abridged |= wanted && too_many;
        let mut terms = Vec::new();
        for record in records.into_iter().filter(|_| wanted && !too_many) {
            match over.filter.as_ref().map(|filter| (filter, self.evaluator.eval(filter, &on(record).frame))) {
                None | Some((_, Value::Bool(true))) => terms.push(self.term(&over.body, &on(record))),
                Some((_, Value::Bool(false))) => {}
                Some((filter, _)) => terms.push(Term { form: Form::Literal, ..self.term(filter, &on(record)) }),
            }
        }
        Form::Aggregate(Box::new(Aggregate { terms, ..Aggregate::new(over.fold, over.kind, pattern, filter) }))
    }
}
