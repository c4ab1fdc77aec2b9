//! Judges one check on one thing.

use std::cmp::Reverse;

use tiaowen_lang::program::{Check, CheckId, Need, Program, Uses};
use tiaowen_lang::vocabulary::KindId;

use crate::eval::{At, Cause, Evaluator, Frame, Needs, Value};
use crate::project::signoffs::{Counted, said};
use crate::project::{Context, Standard};
use crate::run::lots::{self, Lot};
use crate::{Status, Thing};

/// A status, what it needs, and which of the checks that share a name gave it.
pub(crate) type Judged = (Status, Needs, usize);

/// A check, or those that share its name, with the sign-offs on each.
pub(crate) struct Job<'a> {
    pub ids: Vec<CheckId>,
    pub variants: Vec<(&'a Check, &'a [Counted])>,
    /// Whether it reads records that are divided into cases, and so is judged on each.
    pub by_case: bool,
    /// For a check that judges lots, how they came out.
    pub lots: &'a [Lot],
}

impl<'a> Job<'a> {
    pub fn new(program: &'a Program, standard: &'a Standard, mut ids: Vec<CheckId>) -> Self {
        ids.sort_by_key(|&check| {
            (Reverse(program.vocabulary.ancestry(program[check].kind).count()), program[check].strength)
        });
        let context = &standard.context;
        Self {
            variants: ids.iter().map(|&check| (&program[check], context.signoffs.on(check))).collect(),
            by_case: ids.iter().any(|&check| reads_cases(program, context, check)),
            lots: &[],
            ids,
        }
    }

    pub fn variant(&self, variant: usize) -> &'a Check {
        self.variants[variant].0
    }

    /// The lowest kind that any of them is on.
    pub fn kind(&self) -> KindId {
        self.variants[0].0.kind
    }

    /// The worst result among the variants and the cases. The evaluator is left in the case that gave it.
    #[inline]
    pub fn judge(&self, evaluator: &mut Evaluator, subject: Thing) -> Judged {
        let (mut worst, mut worst_case) = ((Status::NotApplicable, Needs::NONE, 0), 0);
        if self.variant(0).judges_lots() {
            let Some(status) = lots::status_under(self.lots, subject, self.ids[0]) else { return worst };
            evaluator.lots_accepted = lots::is_accepted(status);
        }
        let cases = if self.by_case { evaluator.context.cases.of(evaluator.facts, subject) } else { 0..1 };
        for case in cases {
            evaluator.enter_case(case);
            for (variant, (check, signoffs)) in self.variants.iter().enumerate() {
                evaluator.said = said(signoffs, evaluator.facts, subject);
                let (status, needs) = evaluator.status(check, subject);
                if is_worse(status, worst.0) {
                    (worst, worst_case) = ((status, needs, variant), case);
                }
            }
        }
        evaluator.enter_case(worst_case);
        worst
    }
}

/// What may be a binding requirement comes before advice that is not followed.
fn is_worse(status: Status, than: Status) -> bool {
    match (status, than) {
        (Status::Warn, Status::Unknown) => false,
        _ => status < than,
    }
}

/// Whether a check is on, or reads, the records that the project divides into cases.
pub(crate) fn reads_cases(program: &Program, context: &Context, check: CheckId) -> bool {
    context.cases.kind.is_some_and(|kind| {
        program.vocabulary.levels_up(program[check].kind, kind).is_some()
            || Uses::of_check(program, check).kinds.contains(&kind)
    })
}

impl Evaluator<'_> {
    /// Where a check's expressions are evaluated for a subject, which may be a thing above that has no records.
    pub(crate) fn position(&self, check: &Check, subject: Thing) -> At {
        At::row(subject.row).below(self.program.vocabulary.levels_up(check.kind, subject.kind).unwrap_or(0))
    }

    /// Whether a check is met: none where it does not apply.
    #[inline]
    pub(crate) fn outcome(&mut self, check: &Check, subject: Thing) -> Option<Value> {
        let result = self.result_of(check, subject)?;
        Some(if self.heap.cause(result) == Some(Cause::NotPermitted) { Value::Bool(false) } else { result })
    }

    /// As [`Self::outcome`], where what a table does not permit is still the error that says so.
    #[inline]
    pub(crate) fn result_of(&mut self, check: &Check, subject: Thing) -> Option<Value> {
        match self.outcome_if_asked(check, subject)? {
            Value::Unknown(needs) if self.speaks_only_of_facts && !self.needs_only_a_person(needs) => None,
            outcome => Some(outcome),
        }
    }

    fn needs_only_a_person(&self, needs: Needs) -> bool {
        needs != Needs::NONE && self.heap.needs(needs).iter().all(|needed| needed.need.is_signoff())
    }

    #[inline]
    fn outcome_if_asked(&mut self, check: &Check, subject: Thing) -> Option<Value> {
        if subject.kind != check.kind {
            return self.without_records(check, subject);
        }
        let at = At::row(subject.row);
        match self.holds(check.applies.as_ref(), at) {
            Value::Bool(true) => Some(self.eval(&check.requirement, &Frame::on(at))),
            Value::Bool(false) => None,
            undecided => Some(undecided),
        }
    }

    #[inline(never)]
    fn without_records(&mut self, check: &Check, subject: Thing) -> Option<Value> {
        let vocabulary = &self.program.vocabulary;
        let lacking = vocabulary.ancestry(check.kind).find(|&kind| vocabulary[kind].parent == Some(subject.kind))?;
        if self.facts.has_records(subject, lacking) {
            return None;
        }
        let applies = self.holds(check.applies.as_ref(), self.position(check, subject));
        let records = self.heap.unknown(Need::Records(lacking));
        (applies != Value::Bool(false)).then(|| self.heap.undecided(&[applies, records]))
    }

    #[inline]
    pub(crate) fn status(&mut self, check: &Check, subject: Thing) -> (Status, Needs) {
        match self.outcome(check, subject) {
            None => (Status::NotApplicable, Needs::NONE),
            Some(Value::Bool(true)) => (Status::Pass, Needs::NONE),
            Some(Value::Bool(false)) => (Status::unmet(check.strength), Needs::NONE),
            Some(Value::Unknown(needs)) => (Status::Unknown, needs),
            Some(other) => {
                self.last_error = if let Value::Error(index) = other { Some(index) } else { None };
                (Status::Error, Needs::NONE)
            }
        }
    }
}
