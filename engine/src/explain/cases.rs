//! Which case a result or a value is shown in, where records are divided into several: the one that governs.

use tiaowen_lang::check::with_stack;
use tiaowen_lang::program::{CheckId, PackId, Uses, ValueId};

use crate::eval::{At, Evaluator, Frame};
use crate::{Finding, Inspector, Measure, Status, Thing};

impl<'a> Inspector<'a> {
    /// The name of the case that gave a result, such as a borehole; none if the result does not turn on one.
    pub fn case(&mut self, finding: Finding) -> Option<&'a str> {
        let outcome = self.outcome;
        outcome.context.cases.name(&outcome.project.facts, finding.subject, self.governing_case(finding)?)
    }

    fn uses(&mut self, check: CheckId) -> &Uses {
        let program = self.outcome.rules.program();
        self.uses.entry(check).or_insert_with(|| Uses::of_check(program, check))
    }

    /// Of the cases with the result's status, the one nearest to its limit or furthest beyond.
    pub(crate) fn governing_case(&mut self, finding: Finding) -> Option<u32> {
        self.governing(finding).map(|(case, _)| case)
    }

    fn governing(&mut self, finding: Finding) -> Option<(u32, f64)> {
        let (outcome, subject) = (self.outcome, finding.subject);
        let (kind, facts) = (outcome.context.cases.kind?, &outcome.project.facts);
        if facts.ancestry(subject).all(|thing| thing.kind != kind) && !self.uses(finding.check).kinds.contains(&kind) {
            return None;
        }
        let (evaluator, check) = self.prepare_in_any_case(finding);
        let margins = outcome.context.cases.of(facts, subject).filter_map(|case| {
            evaluator.enter_case(case);
            (evaluator.status(check, subject).0 == finding.status).then(|| {
                let frame = Frame::on(At::row(subject.row));
                let measure = (subject.kind == check.kind).then(|| evaluator.measure(&check.requirement, &frame));
                (case, measure.flatten().map_or(f64::INFINITY, |measure| margin(&measure)))
            })
        });
        with_stack(|| margins.min_by(|a, b| a.1.total_cmp(&b.1)))
    }

    /// A standard's evaluator, in the case that governs the worst of the subject's results that use the value.
    pub(crate) fn in_case_of(
        &mut self,
        standard: PackId,
        subject: Thing,
        value: Option<ValueId>,
    ) -> &mut Evaluator<'a> {
        let (outcome, program) = (self.outcome, self.outcome.rules.program());
        let cases = outcome.context.cases.of(&outcome.project.facts, subject);
        let mut worst = None;
        for tally in outcome.tallies.iter().filter(|_| cases.len() > 1) {
            let Some(finding) = tally.on(subject).filter(|one| one.status != Status::NotApplicable) else { continue };
            let clause = program[finding.check].clause;
            let is_related = value.is_none_or(|value| self.uses(finding.check).values.contains(&value));
            if let Some((case, margin)) =
                (program[clause].pack == standard && is_related).then(|| self.governing(finding)).flatten()
            {
                let is_elsewhere = value.is_some_and(|value| program[value].clause != Some(clause));
                let rank = (is_elsewhere, finding.status, margin);
                worst = worst.filter(|&(other, _)| other <= rank).or(Some((rank, case)));
            }
        }
        let evaluator = self.evaluator(standard);
        evaluator.enter_case(worst.map_or(cases.start, |(_, case)| case));
        evaluator
    }
}

/// How far inside its limits a value is, as a share of their size; negative if it is outside.
fn margin(measure: &Measure) -> f64 {
    let share = |room: f64, limit: f64| room / limit.abs().max(measure.value.abs()).max(f64::MIN_POSITIVE);
    let above = measure.low.map(|(low, _)| share(measure.value - low, low));
    let below = measure.high.map(|(high, _)| share(high - measure.value, high));
    above.into_iter().chain(below).fold(f64::INFINITY, f64::min)
}
