//! A formula as it is written, with no project behind it: every branch is kept, and only its constants have values.

use tiaowen_lang::program::{self as rules, Body, Callee, Expr, Need, Node, Op, Parameter, Path, Program, Search};
use tiaowen_lang::{Text, text};

use super::names::{self, called, record_of, tell_apart};
use super::{Aggregate, Form, Name, Term};
use crate::{Datum, Shown};

/// After this many terms, a function is named and no longer written out.
const MAX_TERMS: usize = 5000;

/// `parameters` are those of the function or table that `expr` is in. Each stands for itself, unless `arguments`
/// say what was given for them.
pub fn symbolic(program: &Program, expr: &Expr, parameters: &[Parameter], arguments: Option<&[Term]>) -> Term {
    let named = |parameter: &Parameter| {
        let namesake = program.vocabulary.inputs.iter().find(|input| input.name == parameter.name);
        unknown(called(&parameter.name, namesake.map(|input| input.label.clone()).unwrap_or_default(), None))
    };
    let own = Vec::from_iter(parameters.iter().map(named));
    let mut term = Writer { program, terms: 0 }.term(expr, arguments.unwrap_or(&own));
    tell_apart(&mut term);
    term
}

/// A pick as it is written, with none of its records.
pub(super) fn written_pick(program: &Program, pick: &rules::Pick, arguments: &[Term]) -> Aggregate {
    Writer { program, terms: 0 }.pick(pick, arguments)
}

fn unknown(form: Form) -> Term {
    Term { form, value: Shown::Unknown }
}

struct Writer<'p> {
    program: &'p Program,
    terms: usize,
}

impl Writer<'_> {
    fn terms(&mut self, exprs: &[Expr], arguments: &[Term]) -> Vec<Term> {
        exprs.iter().map(|expr| self.term(expr, arguments)).collect()
    }

    fn term(&mut self, expr: &Expr, arguments: &[Term]) -> Term {
        self.terms += 1;
        let (program, vocabulary) = (self.program, &self.program.vocabulary);
        let literal = |datum| Term { form: Form::Literal, value: Shown::of_input(program, &expr.ty, Some(datum)) };
        let kind_of = |path: &Path| vocabulary.ancestry(path.from).nth(path.up.into()).unwrap_or(path.from);
        let named = |name: &str, symbol: &str, label: &Text, path: &Path| {
            let (name, symbol, label) = (name.to_owned(), symbol.to_owned(), label.clone());
            Form::Name(Name { name, symbol, label, of: Some(kind_of(path)), primes: record_of(*path), by_label: false })
        };
        unknown(match &expr.node {
            Node::Number(number) => return literal(Datum::Number(*number)),
            Node::Bool(yes) => return literal(Datum::Bool(*yes)),
            Node::Choice(position) => return literal(Datum::Choice(*position)),
            Node::Text(position) => return literal(Datum::Text(&program.texts[*position as usize])),
            Node::Shared { inner, .. } => return self.term(inner, arguments),
            Node::Parameter(position) => {
                let mut argument = arguments.get(*position).cloned().unwrap_or(unknown(Form::Literal));
                argument.visit_mut(&mut |_| self.terms += 1);
                return argument;
            }
            Node::Pi => Form::Pi,
            Node::Signed => Form::Signed,
            Node::Justified => Form::Justified,
            Node::JustifiedUnder { tag, .. } => names::justified_under(&program[*tag].label),
            Node::SignedOn { tag, .. } => names::signed_on(&program[*tag].label),
            Node::Lots(_) => names::lots(),
            Node::Id { thing } => names::id(vocabulary, kind_of(thing), *thing),
            Node::Missing(need) => Form::Missing(*need),
            Node::Given { input, .. } => Form::Given(Need::Input(*input)),
            Node::Recorded { kind, .. } => Form::Given(Need::Records(*kind)),
            Node::Index { thing } => named("index", "i", &text!("序号", "position"), thing),
            Node::Input { thing, input, .. } => {
                named(&vocabulary[*input].name, &vocabulary[*input].symbol, &vocabulary[*input].label, thing)
            }
            Node::Value { thing, value } => match (&program[*value].body, &program[*value]) {
                (Body::Condition(inner), _) => return self.term(inner, &[]),
                (Body::Formula(inner), value) if value.alias => return self.term(inner, &[]),
                (_, value) => named(&value.name, &value.symbol, &value.label, thing),
            },
            Node::Negate(inner) => Form::Negate(Box::new(self.term(inner, arguments))),
            Node::Not(inner) => Form::Not(Box::new(self.term(inner, arguments))),
            Node::Binary(op, sides) => {
                Form::Binary(*op, Box::new(sides.each_ref().map(|side| self.term(side, arguments))))
            }
            Node::OneOf(items) => Form::OneOf(self.terms(items, arguments)),
            Node::If(parts) => Form::If(Box::new(parts.each_ref().map(|part| self.term(part, arguments)))),
            Node::Apply(callee, given) => return self.call(*callee, given, arguments),
            Node::Field(record, position) => {
                let whole = self.term(record, arguments).form;
                let rules::Type::Record(script) = record.ty else { return unknown(whole) };
                names::field(whole, &program[script].results[*position].name)
            }
            Node::Aggregate(over) => {
                let filter = over.filter.as_ref().map(|filter| self.term(filter, arguments));
                Form::Aggregate(Box::new(Aggregate::new(
                    over.fold,
                    over.kind,
                    self.term(&over.body, arguments),
                    filter,
                )))
            }
            Node::Pick(pick) => Form::Aggregate(Box::new(self.pick(pick, arguments))),
        })
    }

    fn call(&mut self, callee: Callee, given: &[Expr], outer: &[Term]) -> Term {
        let (program, arguments) = (self.program, self.terms(given, outer));
        let label = match callee {
            Callee::Builtin(builtin) => return unknown(Form::Builtin(builtin, arguments)),
            Callee::Function(id) if self.terms < MAX_TERMS => return self.term(&program[id].body, &arguments),
            Callee::Function(id) => &program[id].label,
            Callee::Table(id) => &program[id].label,
            Callee::Script(id) => &program[id].label,
        };
        unknown(Form::Call { callee, label: label.clone(), arguments })
    }

    fn pick(&mut self, pick: &rules::Pick, arguments: &[Term]) -> Aggregate {
        let mut over = Aggregate::new(pick.fold, pick.kind, self.term(&pick.body, arguments), None);
        over.otherwise = pick.otherwise.as_ref().map(|otherwise| self.term(otherwise, arguments));
        match &pick.search {
            Search::Scan(filter) => over.filter = filter.as_ref().map(|filter| self.term(filter, arguments)),
            Search::Named(name) => {
                let id = unknown(called("id", self.program.vocabulary[pick.kind].id_label.clone(), None));
                over.filter = Some(unknown(Form::Binary(Op::Equal, Box::new([id, self.term(name, arguments)]))));
            }
            Search::Relative(relation) => {
                over.filter = relation.filter.as_ref().map(|filter| self.term(filter, &[]));
                (over.groups, over.keys) = (self.terms(&relation.groups, &[]), self.terms(&relation.keys, &[]));
            }
        }
        over
    }
}
