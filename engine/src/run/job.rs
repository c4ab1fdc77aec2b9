//! Judges one check on one thing.

use std::cmp::Reverse;

use tiaowen_lang::program::{Check, CheckId, Need, Program};
use tiaowen_lang::vocabulary::KindId;

use crate::eval::{At, Evaluator, Frame, Needs, Value};
use crate::{Project, Signoff, Status, Thing};

/// A check, or those that share its name, with the sign-offs on each.
pub(crate) struct Job<'a> {
    pub ids: Vec<CheckId>,
    pub variants: Vec<(&'a Check, Vec<&'a Signoff>)>,
}

impl<'a> Job<'a> {
    pub fn new(program: &'a Program, project: &'a Project, mut ids: Vec<CheckId>) -> Self {
        ids.sort_by_key(|&check| {
            (Reverse(program.vocabulary.ancestry(program[check].kind).count()), program[check].strength)
        });
        Self {
            variants: ids.iter().map(|&check| (&program[check], project.signoffs_on(program, check))).collect(),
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

    /// The worst status among the variants, what it needs, and which variant gave it.
    #[inline]
    pub fn judge(&self, evaluator: &mut Evaluator, project: &Project, subject: Thing) -> (Status, Needs, usize) {
        let mut worst = (Status::NotApplicable, Needs::NONE, 0);
        for (variant, (check, signoffs)) in self.variants.iter().enumerate() {
            evaluator.signed = if signoffs.is_empty() {
                None
            } else {
                project.signoff_among(signoffs, subject).map(|signoff| signoff.holds)
            };
            let (status, needs) = evaluator.status(check, subject);
            // What may be a binding requirement comes before advice that is not followed.
            if status < worst.0 && !(worst.0 == Status::Unknown && status == Status::Warn) {
                worst = (status, needs, variant);
            }
        }
        worst
    }
}

impl Evaluator<'_> {
    /// Where a check's expressions are evaluated for a subject, which may be a thing above that has no records.
    pub(crate) fn position(&self, check: &Check, subject: Thing) -> At {
        At::row(subject.row).below(self.program.vocabulary.levels_up(check.kind, subject.kind).unwrap_or(0))
    }

    /// Whether a check is met: none where it does not apply.
    #[inline]
    pub(crate) fn outcome(&mut self, check: &Check, subject: Thing) -> Option<Value> {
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
            Some(_) => (Status::Error, Needs::NONE),
        }
    }
}
