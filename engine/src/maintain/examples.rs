//! Runs the examples that are written in rule files.

use std::sync::Arc;

use tiaowen_lang::check::with_stack;
use tiaowen_lang::program::*;
use tiaowen_lang::{Diagnostic, Language, Text, text};

use crate::eval::number::compare;
use crate::eval::{At, Evaluator, Frame, Needs, Value as Computed};
use crate::project::signoffs::{Counted, Said, Signoffs};
use crate::project::{Context, Standard};
use crate::{Datum, Facts, Figure, Place, Rules, Shown, Status, Thing};

/// An expectation that was not met, and what came instead.
#[derive(Clone, Debug)]
pub struct ExampleFault {
    pub site: Site,
    pub got: Text,
}

impl ExampleFault {
    pub fn diagnostic(&self, program: &Program, example: &Example) -> Diagnostic {
        let (name, expected, Text { zh, en }) = (&example.name, program.text(self.site), &self.got);
        let message =
            text!("算例“{name}”：预期 `{expected}`，实际{zh}", "example \"{name}\" expects `{expected}`, but {en}");
        Diagnostic::error("example", message).at(&program[self.site.file].file, self.site.span)
    }
}

/// Runs one example of `rules`, which must have been loaded with them, and gives each expectation that is not met.
pub fn run_example(rules: &Rules, example: &Example) -> Vec<ExampleFault> {
    let standard = Standard::over_all(rules.program()[example.clause].pack, Arc::default());
    let nothing = Facts::new(rules);
    let mut constants = Evaluator::new(rules, &nothing, &standard);
    let mut faults = Vec::new();
    with_stack(|| {
        for case in &example.cases {
            let mut facts = nothing.clone();
            fill(&mut facts, &mut constants, Thing::PROJECT, &case.project, &mut faults);
            let context = Context::new(rules.program(), &facts, signoffs(case, &mut constants));
            let standard = Standard::over_all(standard.pack, Arc::new(context));
            let mut evaluator = Evaluator::new(rules, &facts, &standard);
            let refused = case.signed.filter(|holds| !holds);
            evaluator.said = Said { signed: case.signed.or(case.justified), justified: case.justified.or(refused) };
            faults.extend(
                case.expectations
                    .iter()
                    .filter_map(|one| Some(ExampleFault { site: one.site, got: evaluator.unmet(one)? })),
            );
        }
    });
    faults.sort_by_key(|fault| fault.site);
    faults.dedup_by_key(|fault| fault.site);
    faults
}

/// What an example says under the tags: `justified` is under all of them.
fn signoffs(case: &Case, constants: &mut Evaluator) -> Signoffs {
    let (mut signoffs, blanket) =
        (Signoffs::default(), Counted { position: 0, thing: None, holds: true, is_reason: false, date: None });
    for (tag, date) in &case.dates {
        let date = match constants.eval(date, &Frame::on(At::row(0))) {
            Computed::Number(seconds) => Some(seconds),
            _ => None,
        };
        signoffs.by_tag.push((*tag, Counted { date, ..blanket }));
    }
    let reason = case.justified.map(|holds| Counted { holds, is_reason: true, ..blanket });
    let tags = (0..constants.program.tags.len()).map(TagId::new);
    signoffs.by_tag.extend(tags.filter_map(|tag| Some((tag, reason?))));
    signoffs
}

fn fill(facts: &mut Facts, constants: &mut Evaluator, thing: Thing, record: &Record, faults: &mut Vec<ExampleFault>) {
    for (input, expr) in &record.inputs {
        let value = constants.eval(expr, &Frame::on(At::row(0)));
        let datum = match value {
            Computed::Number(number) => {
                crate::admits(&constants.program.vocabulary[*input], number).map(|()| Datum::Number(number))
            }
            Computed::Bool(yes) => Ok(Datum::Bool(yes)),
            Computed::Choice(position) => Ok(Datum::Choice(position)),
            _ => constants
                .text(value)
                .map(Datum::Text)
                .ok_or_else(|| text!("它不是确定的值", "it is not a definite value")),
        };
        match datum {
            Ok(datum) => facts.set(thing, *input, datum, Place::default()),
            Err(got) => faults.push(ExampleFault { site: expr.site, got }),
        }
    }
    for (kind, records) in &record.lists {
        facts.declare_list(thing, *kind);
        for record in records {
            let child = facts.add(thing, *kind, &record.id, Place::default());
            fill(facts, constants, child, record, faults);
        }
    }
}

impl Evaluator<'_> {
    /// What came instead, if an expectation is not met.
    fn unmet(&mut self, expectation: &Expectation) -> Option<Text> {
        let Expectation { kind, position, expected, .. } = expectation;
        let (program, facts) = (self.program, self.facts);
        let own = facts.things(*kind).nth(*position);
        // With no records, a check's result is on the nearest thing that there is.
        let nearest =
            program.vocabulary.ancestry(*kind).find_map(|kind| facts.things(kind).next()).filter(|_| *position == 0);
        let cases = self.context.cases.of(facts, own.or(nearest).unwrap_or(Thing::PROJECT));
        self.enter_case(cases.start);
        let (result, ty) = match (&expectation.target, own, own.or(nearest)) {
            (Target::Value(expr), Some(thing), _) => {
                let frame = Frame::on(At::row(thing.row));
                let unreported = matches!((expected, &expr.node), (Expected::DoesNotApply, Node::Value { thing, .. })
                    if self.holds(program.applies_of(expr), self.resolve(*thing, &frame)) == Computed::Bool(false));
                ((!unreported).then(|| self.eval(expr, &frame)), &expr.ty)
            }
            (Target::Check(checks), _, Some(subject)) => {
                let each = cases.flat_map(|case| checks.iter().map(move |&check| (case, &program[check])));
                let outcomes = each.map(|(case, check)| {
                    self.enter_case(case);
                    (self.status(check, subject).0, self.outcome(check, subject))
                });
                (outcomes.min_by_key(|one| one.0).and_then(|one| one.1), &Type::Bool)
            }
            _ => return Some(text!("没有这条记录", "there is no such record")),
        };
        let met = match (expected, result) {
            (Expected::Passes, Some(Computed::Bool(true))) | (Expected::Fails, Some(Computed::Bool(false))) => true,
            (Expected::DoesNotApply, None) | (Expected::Error, Some(Computed::Error(_))) => true,
            (Expected::Unknown(wanted), Some(Computed::Unknown(needs))) => {
                wanted.iter().all(|name| self.need_names(needs).contains(&name.as_str()))
            }
            (Expected::Equals(wanted, slack), Some(got)) => self.is_close(wanted, *slack, got),
            _ => false,
        };
        (!met).then(|| self.describe(result, ty, matches!(expectation.target, Target::Check(_)), expected))
    }

    fn need_names(&self, needs: Needs) -> Vec<&str> {
        crate::Needed::names(self.heap.needs(needs), &self.program.vocabulary)
    }

    fn is_close(&mut self, wanted: &Expr, slack: f64, got: Computed) -> bool {
        let wanted = self.eval(wanted, &Frame::on(At::row(0)));
        let near = |a: f64, b: f64| compare(a, b).is_eq() || (a - b).abs() <= slack * (1.0 + 1e-9);
        match self.heap.interval(wanted).zip(self.heap.interval(got)) {
            Some((wanted, got)) => near(wanted.low, got.low) && near(wanted.high, got.high),
            None => {
                matches!(got, Computed::Bool(_) | Computed::Choice(_)) && wanted == got
                    || self.text(got).is_some_and(|got| self.text(wanted) == Some(got))
            }
        }
    }

    fn describe(&self, result: Option<Computed>, ty: &Type, is_check: bool, expected: &Expected) -> Text {
        let status = |status: Status, en: &str| Text::new(format!("为{}", status.label(Language::Zh)), en);
        match result {
            None => status(Status::NotApplicable, "it does not apply"),
            Some(Computed::Bool(true)) if is_check => status(Status::Pass, "it passes"),
            Some(Computed::Bool(false)) if is_check => status(Status::Fail, "it fails"),
            Some(Computed::Unknown(needs)) => {
                let names = self.need_names(needs).join(", ");
                text!("为待定，需要 {names}", "it is unknown, and needs {names}")
            }
            Some(Computed::Error(index)) => {
                let Text { zh, en } = &self.heap.fault(index).message;
                text!("出错：{zh}", "it is an error: {en}")
            }
            Some(value) => {
                let ty = if let Expected::Equals(wanted, _) = expected { &wanted.ty } else { ty };
                let mut shown = self.show(value, ty);
                shown.figures_mut().into_iter().for_each(|figure| *figure = Figure::typed(figure.si(), &figure.unit));
                let (zh, en) = (Shown::text(&shown, Language::Zh), shown.text(Language::En));
                text!("为 {zh}", "it is {en}")
            }
        }
    }
}
