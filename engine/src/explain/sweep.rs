//! One result, judged again at other values of one input.

use tiaowen_lang::check::with_stack;
use tiaowen_lang::vocabulary::InputId;

use crate::eval::{At, Evaluator, Frame};
use crate::run::job::Job;
use crate::{Datum, Finding, Measure, Outcome, Place, Status, Thing};

/// For each of `values` that the input can take, in SI units: that value, the status, and the number that it turns on.
pub fn sweep(
    outcome: &Outcome,
    finding: Finding,
    (owner, input): (Thing, InputId),
    values: &[f64],
) -> Vec<(f64, Status, Option<Measure>)> {
    let (rules, program) = (outcome.rules, outcome.rules.program());
    let pack = program[program[finding.check].clause].pack;
    let standard = outcome.standards.iter().find(|standard| standard.pack == pack);
    let Some((standard, tally)) = standard.zip(outcome.tally(finding.check)) else { return Vec::new() };
    if finding.subject.kind != program[finding.check].kind {
        return Vec::new();
    }
    let (job, mut facts) = (Job::new(program, standard, tally.checks.clone()), outcome.project.facts.clone());
    let judge = |&value: &f64| {
        facts.set(owner, input, Datum::Number(value), Place::default());
        let mut evaluator = Evaluator::new(rules, &facts, standard);
        let (status, _, variant) = job.judge(&mut evaluator, finding.subject);
        let frame = Frame::on(At::row(finding.subject.row));
        let is_judged = status == Status::Pass || status.is_unmet();
        (value, status, is_judged.then(|| evaluator.measure(&job.variant(variant).requirement, &frame)).flatten())
    };
    let possible = values.iter().filter(|&&value| crate::admits(&program.vocabulary[input], value).is_ok());
    with_stack(|| possible.map(judge).collect())
}
