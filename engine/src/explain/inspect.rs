//! Looks into results after a run: what each needs, what it measured, and the values behind them.

use std::collections::BTreeSet;

use tiaowen_lang::Unit;
use tiaowen_lang::check::with_stack;
use tiaowen_lang::program::*;

use crate::eval::{At, Evaluator, Frame, Value as Computed};
use crate::explain::trace::{Failure, Trace};
use crate::project::signoffs::said;
use crate::run::lots;
use crate::{Finding, Language, Needed, Outcome, Shown, Thing};

/// The comparison that decides a result, as plain numbers in SI units.
#[derive(Clone, Debug, PartialEq)]
pub struct Measure {
    /// The left side.
    pub value: f64,
    pub unit: Unit,
    /// Each limit that there is, and whether a value on it meets it.
    pub low: Option<(f64, bool)>,
    pub high: Option<(f64, bool)>,
}

/// A named value of one thing.
#[derive(Clone, Debug)]
pub struct Reported {
    pub value: ValueId,
    /// The clause that it is reported under; none for the vocabulary's.
    pub clause: Option<ClauseId>,
    pub subject: Thing,
    pub shown: Shown,
}

/// Answers questions about an outcome, with the evaluator that gave it. It remembers what it computes,
/// so use one for many questions, and one for each thread.
pub struct Inspector<'a> {
    pub(crate) outcome: &'a Outcome<'a>,
    /// One for each standard, made when it is first wanted.
    evaluators: Vec<Option<Evaluator<'a>>>,
    /// What each check uses, once a project's cases have made that matter.
    pub(crate) uses: rustc_hash::FxHashMap<CheckId, Uses>,
}

impl Outcome<'_> {
    #[doc(hidden)]
    pub fn inspector(&self) -> Inspector<'_> {
        Inspector { outcome: self, evaluators: self.standards.iter().map(|_| None).collect(), uses: Default::default() }
    }

    /// The values that are reported for a standard: its own in scope, and all that those and its checks use.
    #[doc(hidden)]
    pub fn reported(&self, pack: PackId) -> Vec<ValueId> {
        let program = self.rules.program();
        let mut values = reported(program, pack, |clause, stage| stage <= self.stage && self.selection.has(clause));
        // A cross-check's values only serve its own working.
        values.retain(|_| !self.rules.pack(pack).manifest().is_crosscheck());
        values
    }
}

pub(crate) fn reported(program: &Program, pack: PackId, in_scope: impl Fn(&Clause, Stage) -> bool) -> Vec<ValueId> {
    let mut uses = Uses::default();
    for clause in program.clauses_of(pack).map(|clause| &program[clause]).filter(|clause| !clause.withdrawn) {
        clause
            .checks
            .iter()
            .filter(|&&check| in_scope(clause, program[check].stage))
            .for_each(|&check| uses.add_check(program, check));
        clause
            .values
            .iter()
            .filter(|&&value| in_scope(clause, program[value].stage))
            .for_each(|&value| uses.add_value(program, value));
    }
    let is_named = |value: &Value| {
        !value.alias
            && !matches!(value.body, Body::Condition(_))
            && !matches!(value.ty, Type::List(_) | Type::Record(_))
    };
    let mut values: Vec<_> = uses.values.into_iter().filter(|&value| is_named(&program[value])).collect();
    values.sort_by_key(|&value| (program[value].pack != pack, program[value].clause));
    values
}

impl<'a> Inspector<'a> {
    pub(crate) fn evaluator(&mut self, pack: PackId) -> &mut Evaluator<'a> {
        let position = self.outcome.standards().position(|standard| standard == pack).unwrap_or(0);
        let Outcome { rules, project, standards, indexes, .. } = self.outcome;
        self.evaluators[position]
            .get_or_insert_with(|| Evaluator::new(rules, &project.facts, &standards[position]).sharing(indexes))
    }

    /// The evaluator, set for a finding, with the finding's check.
    pub(crate) fn prepare(&mut self, finding: Finding) -> (&mut Evaluator<'a>, &'a Check) {
        let case = self.governing_case(finding);
        let (evaluator, check) = self.prepare_in_any_case(finding);
        evaluator.enter_case(case.unwrap_or(0));
        (evaluator, check)
    }

    pub(crate) fn prepare_in_any_case(&mut self, finding: Finding) -> (&mut Evaluator<'a>, &'a Check) {
        let (program, signoffs) = (self.outcome.rules.program(), self.outcome.context.signoffs.on(finding.check));
        let evaluator = self.evaluator(program[program[finding.check].clause].pack);
        if finding.status != crate::Status::Error && evaluator.is_spent() {
            *evaluator = evaluator.fresh();
        }
        evaluator.said = said(signoffs, evaluator.facts, finding.subject);
        evaluator.lots_accepted = lots::is_accepted(finding.status);
        (evaluator, &program[finding.check])
    }

    /// What an unknown result is waiting for.
    pub fn needs(&mut self, finding: Finding) -> Vec<Needed> {
        if finding.status != crate::Status::Unknown {
            return Vec::new();
        }
        let (evaluator, check) = self.prepare(finding);
        let (_, needs) = with_stack(|| evaluator.status(check, finding.subject));
        evaluator.heap.needs(needs).to_vec()
    }

    /// The whole working of a result.
    pub fn trace(&mut self, finding: Finding) -> Trace {
        let [zh, en] = [Language::Zh, Language::En].map(|language| self.sentence(finding, language));
        let (sentence, case) = (zh.zip(en).map(<[_; 2]>::from), self.case(finding).map(String::from));
        let (evaluator, check) = self.prepare(finding);
        let mut trace = with_stack(|| crate::explain::trace::of_check(evaluator, check, finding.subject));
        if finding.status == crate::Status::Error && trace.failure.is_none() {
            let tally = self.outcome.tallies.iter().find(|tally| tally.checks.contains(&finding.check));
            let fault = tally.and_then(|tally| tally.cut_short.as_ref());
            trace.failure = fault.map(|fault| Failure::new(fault, self.outcome.rules.program()));
        }
        Trace { sentence, case, ..trace }
    }

    /// The whole working of a value that is reported for `standard`.
    pub fn trace_value(&mut self, standard: PackId, value: ValueId, subject: Thing) -> Trace {
        with_stack(|| crate::explain::trace::of_value(self.in_case_of(standard, subject, Some(value)), value, subject))
    }

    /// The number that a result turns on, with its limits. It is far cheaper than a trace.
    pub fn measure(&mut self, finding: Finding) -> Option<Measure> {
        let (evaluator, check) = self.prepare(finding);
        let judged =
            finding.subject.kind == check.kind && (finding.status.is_unmet() || finding.status == crate::Status::Pass);
        judged.then(|| evaluator.measure(&check.requirement, &Frame::on(At::row(finding.subject.row))))?
    }

    /// A reported value of one thing; none where its clause doesn't apply, or it only stands in for what was given.
    pub fn value(&mut self, standard: PackId, value: ValueId, subject: Thing) -> Option<Reported> {
        let is_left_out = self.outcome.context.cases.of(&self.outcome.project.facts, subject).is_empty();
        let governed = self.outcome.governs(standard, subject) && !is_left_out;
        let (evaluator, at) = (self.in_case_of(standard, subject, Some(value)), At::row(subject.row));
        let definition = &evaluator.program[value];
        let clause = match &definition.body {
            _ if !governed => return None,
            Body::Default { input, .. } if evaluator.facts.get(subject, *input).is_some() => return None,
            Body::Default { fallbacks, .. } => evaluator.fallback(fallbacks, at)?.0.clause,
            _ if evaluator.holds(definition.applies.as_ref(), at) != Computed::Bool(true) => return None,
            _ => definition.clause,
        };
        let computed = evaluator.value(value, at);
        let shown = evaluator.show_rounded(computed, &definition.ty, evaluator.program.rounding_step_of(value));
        Some(Reported { value, clause, subject, shown })
    }

    /// Every value that could be computed, by standard, then value, then thing.
    pub fn values(&mut self, mut keep: impl FnMut(Thing) -> bool, mut each: impl FnMut(Reported)) {
        let outcome = self.outcome;
        let mut done: Vec<(PackId, BTreeSet<ValueId>)> = Vec::new();
        for standard in outcome.standards() {
            let values = outcome.reported(standard);
            for &value in &values {
                // A value that two standards use is listed once.
                let listed =
                    |thing| done.iter().any(|(pack, values)| values.contains(&value) && outcome.governs(*pack, thing));
                let things = outcome
                    .project
                    .facts
                    .things(outcome.rules.program()[value].kind)
                    .filter(|&thing| keep(thing) && !listed(thing));
                let computed = things.filter_map(|thing| self.value(standard, value, thing));
                with_stack(|| {
                    computed.filter(|one| !matches!(one.shown, Shown::Unknown | Shown::Error(_))).for_each(&mut each)
                });
            }
            done.push((standard, values.into_iter().collect()));
        }
    }
}

impl Evaluator<'_> {
    /// Follows a requirement to the comparison that decides it.
    pub(crate) fn measure(&mut self, expr: &Expr, frame: &Frame) -> Option<Measure> {
        let number = |value| if let Computed::Number(number) = value { Some(number) } else { None };
        match &expr.written().node {
            Node::If(parts) => {
                let branch = if self.eval(&parts[0], frame) == Computed::Bool(true) { 1 } else { 2 };
                self.measure(&parts[branch], frame)
            }
            Node::Binary(op @ (Op::And | Op::Or), sides) => {
                let whole = self.eval(expr, frame);
                // One side is enough to fail an `and` or to meet an `or`, and the other then says nothing.
                let decisive = whole == Computed::Bool(*op == Op::Or);
                sides.iter().find_map(|side| {
                    (!decisive || self.eval(side, frame) == whole).then(|| self.measure(side, frame))?
                })
            }
            // What is forbidden on one side of a limit is required on the other.
            Node::Not(inner) if matches!(inner.written().node, Node::Binary(op, _) if op.orders()) => {
                let forbidden = self.measure(inner, frame)?;
                let opposite = |limit: Option<(f64, bool)>| limit.map(|(at, included)| (at, !included));
                Some(Measure { low: opposite(forbidden.high), high: opposite(forbidden.low), ..forbidden })
            }
            Node::Binary(op, sides) if op.orders() || *op == Op::In => {
                let (value, unit) = (number(self.eval(&sides[0], frame))?, sides[0].ty.unit()?.clone());
                let [low, high] = match op {
                    Op::In => self.ends(&sides[1], frame).map(|end| number(end).map(|end| (end, true))),
                    _ => {
                        let limit =
                            Some((number(self.eval(&sides[1], frame))?, matches!(op, Op::AtMost | Op::AtLeast)));
                        if matches!(op, Op::Greater | Op::AtLeast) { [limit, None] } else { [None, limit] }
                    }
                };
                Some(Measure { value, unit, low, high })
            }
            _ => None,
        }
    }
}
