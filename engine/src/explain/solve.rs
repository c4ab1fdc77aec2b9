//! Finds the values of one input at which the checks that depend on it hold.
//!
//! It tries values on a wide grid and at every number that the rules or the project mention, then halves each gap
//! across which any result changes. So it needs no formula to be invertible, and copes with bands and scripts.

use tiaowen_lang::Unit;
use tiaowen_lang::check::with_stack;
use tiaowen_lang::program::{CheckId, Expr, Node, Program, Strength, Uses};
use tiaowen_lang::vocabulary::{Input, InputId};

use crate::eval::number::{compare, in_band};
use crate::eval::{At, Evaluator, Frame, Value};
use crate::project::Standard;
use crate::run::job::Job;
use crate::{Datum, Facts, Figure, Finding, Outcome, Place, Status, Thing};

/// The grid reaches this many powers of ten each side of the present value, with so many points in each.
const DECADES: i32 = 3;
const POINTS_PER_DECADE: i32 = 30;
const MAX_TRIALS: usize = 5000;
/// A gap is halved until it is this share of the value.
const RESOLUTION: f64 = 1e-10;
/// Things of the subject's kind are each judged too, if there are no more than these: one may rest on another.
const MAX_FELLOWS: usize = 200;

/// What would pass.
#[derive(Clone, Debug)]
pub struct Solution {
    pub subject: Thing,
    pub input: InputId,
    pub present: Option<Figure>,
    pub searched: (Figure, Figure),
    pub trials: usize,
    /// Where every `must` and `shall` that was judged holds.
    pub required: Vec<Stretch>,
    /// Where every `should` holds too.
    pub advised: Vec<Stretch>,
    /// The checks that were judged.
    pub judged: Vec<CheckId>,
    /// Of those, the ones that hold at no value that was tried.
    pub never: Vec<CheckId>,
    /// Checks that other missing data leaves unknown. The stretches keep out of where they fail, and promise no more.
    pub open: Vec<CheckId>,
    /// Whether `required` only shows where nothing is seen to fail: no `must` or `shall` could be judged, or one
    /// that fails at some values is known to hold at none.
    pub undecided: bool,
}

/// A span of values, both ends included.
#[derive(Clone, Debug)]
pub struct Stretch {
    pub low: End,
    pub high: End,
}

#[derive(Clone, Debug)]
pub struct End {
    /// Rounded toward the inside, and tried again there.
    pub at: Figure,
    /// The checks that stop holding beyond it. With none, it is where the search or what is possible ends.
    pub set_by: Vec<CheckId>,
}

/// One check on the things that are judged together.
struct Question<'a> {
    standard: &'a Standard,
    job: Job<'a>,
    check: CheckId,
    subjects: Vec<Thing>,
    /// Whether it is about a fellow of the subject, and so counts only if it is seen to change.
    incidental: bool,
}

/// How each question came out, and whether by being too large, so that a narrow window between two failures is seen.
/// None where the value is impossible.
type Answers = Option<Vec<(Status, bool)>>;

struct Solver<'a> {
    outcome: &'a Outcome<'a>,
    facts: Facts,
    subject: Thing,
    input: InputId,
    about: &'a Input,
    unit: Unit,
    questions: Vec<Question<'a>>,
    trials: usize,
}

/// Solves for a numeric input of one thing, over the checks of an outcome. None if the input is not a number.
pub fn solve(outcome: &Outcome, subject: Thing, input: InputId) -> Option<Solution> {
    let about = &outcome.rules.vocabulary()[input];
    let (facts, unit) = (outcome.project.facts.clone(), about.unit()?.clone());
    let questions = questions(outcome, subject, input);
    with_stack(|| Solver { outcome, facts, subject, input, about, unit, questions, trials: 0 }.solve())
}

fn questions<'a>(outcome: &'a Outcome, subject: Thing, input: InputId) -> Vec<Question<'a>> {
    let (program, facts) = (outcome.rules.program(), &outcome.project.facts);
    let mut questions = Vec::new();
    for tally in &outcome.tallies {
        let (check, pack) = (tally.check(), program[program[tally.check()].clause].pack);
        let depends = tally.checks.iter().any(|&check| Uses::of_check(program, check).inputs.contains(&input));
        let Some(standard) = outcome.standards.iter().find(|standard| standard.pack == pack) else { continue };
        if !depends || program[check].strength == Strength::May || !standard.governs(facts, subject) {
            continue;
        }
        let question = |subjects, incidental| Question {
            standard,
            job: Job::new(program, standard, tally.checks.clone()),
            check,
            subjects,
            incidental,
        };
        let subjects = || tally.findings().map(|finding: Finding| finding.subject);
        questions.push(question(subjects().filter(|&thing| facts.in_line(thing, subject)).collect(), false));
        let fellows = subjects().filter(|&thing| {
            thing != subject && thing.kind == subject.kind && facts.parent(thing) == facts.parent(subject)
        });
        let fellows: Vec<_> = fellows.take(MAX_FELLOWS + 1).collect();
        if fellows.len() <= MAX_FELLOWS {
            questions.extend(fellows.into_iter().map(|fellow| question(vec![fellow], true)));
        }
    }
    questions
}

impl Solver<'_> {
    fn program(&self) -> &Program {
        self.outcome.rules.program()
    }

    fn present(&self) -> Option<f64> {
        if let Some(Datum::Number(number)) = self.outcome.project.facts.get(self.subject, self.input) {
            Some(number)
        } else {
            None
        }
    }

    fn try_at(&mut self, value: f64) -> Answers {
        crate::admits(self.about, value).ok()?;
        self.trials += 1;
        self.facts.set(self.subject, self.input, Datum::Number(value), Place::default());
        let (rules, facts) = (self.outcome.rules, &self.facts);
        let mut evaluators: Vec<_> = self
            .outcome
            .standards
            .iter()
            .map(|standard| (standard.pack, Evaluator::new(rules, facts, standard)))
            .collect();
        for reject in &rules.program().rejects {
            let owner = facts.ancestry(self.subject).find(|thing| thing.kind == rules.vocabulary()[reject.input].kind);
            if owner
                .is_some_and(|owner| evaluators[0].1.holds(Some(&reject.when), At::row(owner.row)) == Value::Bool(true))
            {
                return None;
            }
        }
        let answer = |question: &Question| {
            let evaluator = &mut evaluators.iter_mut().find(|one| one.0 == question.standard.pack)?.1;
            let mut worst = (Status::NotApplicable, false);
            for &thing in &question.subjects {
                let (status, _, variant) = question.job.judge(evaluator, thing);
                if status.is_unmet() {
                    let measure =
                        evaluator.measure(&question.job.variant(variant).requirement, &Frame::on(At::row(thing.row)));
                    return Some((
                        status,
                        measure.is_some_and(|one| one.high.is_some_and(|high| compare(one.value, high.0).is_ge())),
                    ));
                }
                worst.0 = worst.0.min(status);
            }
            Some(worst)
        };
        self.questions.iter().map(answer).collect()
    }

    /// The numbers of the input's dimension that its checks mention or read.
    fn landmarks(&self) -> Vec<f64> {
        let program = self.program();
        let mut uses = Uses::default();
        self.questions.iter().for_each(|question| uses.add_check(program, question.check));
        let checks = self
            .questions
            .iter()
            .map(|question| &program[question.check])
            .flat_map(|check| check.applies.iter().chain([&check.requirement]));
        let values = uses.values.iter().flat_map(|&value| program[value].body.expressions());
        let dimension = Some(self.unit.dimension());
        let mut marks = Vec::new();
        for expr in checks.chain(values).chain(uses.functions.iter().map(|&function| &program[function].body)) {
            expr.visit(&mut |expr: &Expr| match expr.node {
                Node::Number(number) if expr.ty.dimension() == dimension => marks.push(number),
                _ => {}
            });
        }
        for table in uses.tables.iter().map(|&table| &program[table]) {
            let bands = table.bands().filter(|(key, _)| table.keys[*key].ty.dimension() == dimension);
            marks.extend(bands.flat_map(|(_, band)| band.low.iter().chain(&band.high)).map(|edge| edge.at));
        }
        for &input in uses.inputs.iter().filter(|&&input| program.vocabulary[input].ty.dimension() == dimension) {
            let owner = self.facts.ancestry(self.subject).find(|thing| thing.kind == program.vocabulary[input].kind);
            marks.extend(owner.map(|owner| self.facts.cell(input, owner.row)).filter(|cell| !cell.is_nan()));
        }
        marks
    }

    fn grid(&self) -> Vec<f64> {
        let mut points = self.landmarks();
        let scale = self.present().map(f64::abs).filter(|&size| size > 0.0);
        let reach = if scale.is_some() { DECADES } else { 2 * DECADES } * POINTS_PER_DECADE;
        let scale = scale.unwrap_or(self.unit.to_si(1.0));
        let sizes = (-reach..=reach).map(|step| scale * 10f64.powf(f64::from(step) / f64::from(POINTS_PER_DECADE)));
        let possible = self.about.possible;
        points.extend(
            sizes
                .flat_map(|size| [size, -size])
                .chain([0.0])
                .chain(possible.low.iter().chain(&possible.high).map(|edge| edge.at)),
        );
        if self.about.whole {
            points.iter_mut().for_each(|point| *point = point.round());
        }
        points.retain(|&point| in_band(&possible, point) && crate::admits(self.about, point).is_ok());
        points.sort_by(f64::total_cmp);
        points.dedup_by(|a, b| compare(*a, *b).is_eq());
        points
    }

    /// Every value tried, in order, with neighbours close together wherever the answers change.
    fn explore(&mut self) -> Vec<(f64, Answers)> {
        let mut waiting: Vec<_> = self.grid().into_iter().rev().map(|point| (point, self.try_at(point))).collect();
        let mut done: Vec<_> = waiting.pop().into_iter().collect();
        while let (Some(below), Some(above)) = (done.last(), waiting.last()) {
            let (low, high) = (below.0, above.0);
            let middle = if self.about.whole { low.midpoint(high).floor() } else { low.midpoint(high) };
            let wide = middle > low && high - low > RESOLUTION * low.abs().max(high.abs()).max(self.unit.to_si(1e-6));
            if below.1 != above.1 && wide && self.trials < MAX_TRIALS {
                waiting.push((middle, self.try_at(middle)));
            } else {
                done.extend(waiting.pop());
            }
        }
        done
    }

    fn solve(mut self) -> Option<Solution> {
        let tried = self.explore();
        let statuses = |question: usize| {
            tried.iter().filter_map(move |(_, answers)| answers.as_ref().map(|answers| answers[question].0))
        };
        let (mut demands, mut undecided) = (Vec::new(), false);
        let (mut judged, mut never, mut open) = (Vec::new(), Vec::new(), Vec::new());
        for (position, question) in self.questions.iter().enumerate() {
            let seen = |status| statuses(position).any(|one| one == status);
            let steady = statuses(position).min() == statuses(position).max();
            if statuses(position).all(|status| status == Status::NotApplicable) || question.incidental && steady {
                continue;
            }
            let is_open = seen(Status::Unknown) && !seen(Status::Pass);
            undecided |= is_open && seen(Status::Fail);
            let list = if is_open { &mut open } else { &mut judged };
            list.extend((!list.contains(&question.check)).then_some(question.check));
            never.extend((!is_open && !seen(Status::Pass) && !seen(Status::NotApplicable)).then_some(question.check));
            demands.push(Demand { position, check: question.check, is_open });
        }
        let binding: Vec<_> =
            demands.iter().copied().filter(|demand| self.program()[demand.check].strength.binds()).collect();
        // A check that holds at every value says nothing of where the open ones would.
        let says_nothing = |demand: &Demand| statuses(demand.position).all(|status| status >= Status::Pass);
        undecided |= binding.iter().any(|demand| demand.is_open)
            && binding.iter().all(|demand| demand.is_open || says_nothing(demand));
        Some(Solution {
            subject: self.subject,
            input: self.input,
            present: self.present().map(|value| Figure::typed(value, &self.unit)),
            searched: (Figure::brief(tried.first()?.0, &self.unit), Figure::brief(tried.last()?.0, &self.unit)),
            required: self.stretches(&tried, &binding),
            advised: self.stretches(&tried, &demands),
            trials: self.trials,
            judged,
            never,
            open,
            undecided,
        })
    }

    fn stretches(&mut self, tried: &[(f64, Answers)], demands: &[Demand]) -> Vec<Stretch> {
        let (mut stretches, mut start) = (Vec::new(), 0);
        for run in tried.chunk_by(|a, b| holds(demands, &a.1) == holds(demands, &b.1)) {
            let (low, high, after) = (run[0].0, run[run.len() - 1].0, start + run.len());
            let set_by = |beyond: Option<&(f64, Answers)>| {
                let answers = beyond.and_then(|beyond| beyond.1.as_ref());
                let mut checks: Vec<_> = demands
                    .iter()
                    .filter(|demand| answers.is_some_and(|answers| !demand.is_met(answers)))
                    .map(|demand| demand.check)
                    .collect();
                checks.dedup();
                checks
            };
            if holds(demands, &run[0].1)
                && let Some((from, to)) = self.safe_end(low, high, demands).zip(self.safe_end(high, low, demands))
            {
                let before = start.checked_sub(1).map(|before| &tried[before]);
                stretches.push(Stretch {
                    low: End { at: from, set_by: set_by(before) },
                    high: End { at: to, set_by: set_by(tried.get(after)) },
                });
            }
            start = after;
        }
        stretches
    }

    /// The roundest number at or just inside `end`, toward `other`, at which the demands are met when tried again.
    fn safe_end(&mut self, end: f64, other: f64, demands: &[Demand]) -> Option<Figure> {
        let (shown, width) = (self.unit.express(end), self.unit.express(other - end));
        let magnitude = shown.abs().max(1e-3).log10().floor() as i32;
        for significant in 4..=12 {
            let per_unit = if self.about.whole { 1.0 } else { 10f64.powi(significant - 1 - magnitude) };
            // A narrow stretch is worth more digits; one that is a single point is not.
            let is_point = width.abs() <= 10.0 * RESOLUTION * shown.abs();
            if !is_point && !self.about.whole && significant < 12 && width.abs() * per_unit < 20.0 {
                continue;
            }
            let nearest = (shown * per_unit).round();
            for candidate in [nearest, nearest + width.signum()].map(|steps| self.unit.to_si(steps / per_unit)) {
                let slack = 10.0 * RESOLUTION * end.abs().max(self.unit.to_si(1e-6));
                let inside = (end.min(other) - slack..=end.max(other) + slack).contains(&candidate);
                if inside && holds(demands, &self.try_at(candidate)) {
                    return Some(Figure::typed(candidate, &self.unit));
                }
            }
        }
        None
    }
}

/// A question that the answer must meet.
#[derive(Clone, Copy)]
struct Demand {
    position: usize,
    check: CheckId,
    is_open: bool,
}

impl Demand {
    fn is_met(&self, answers: &[(Status, bool)]) -> bool {
        let status = answers[self.position].0;
        status >= Status::Note || self.is_open && status == Status::Unknown
    }
}

fn holds(demands: &[Demand], answers: &Answers) -> bool {
    answers.as_ref().is_some_and(|answers| demands.iter().all(|demand| demand.is_met(answers)))
}
