//! Runs every check in scope on every thing, in parallel and always to the same result.

mod batch;
pub mod job;
mod lapses;
pub mod lots;
mod objections;
pub mod outcome;
pub mod validate;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use tiaowen_lang::check::with_stack;
use tiaowen_lang::program::{CheckId, Clause, LotRule, Stage, is_under};
use tiaowen_lang::{Diagnostic, Language, text};

use self::batch::{Batch, PIECE};
use self::job::Job;
use self::lots::{Division, Lot};
use self::outcome::Mark;
use crate::eval::{Evaluator, Indexes, Reads};
use crate::project::Standard;
use crate::{Errors, Outcome, Project, Rules, Tally};

/// So few things of a kind cannot be shared out among threads.
const FEW_THINGS: usize = 16;

/// The part of the standards to check. The default is all that the project's stage includes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// Clause numbers, or the first parts of them: `4.2` is 4.2.1, 4.2.2 and so on.
    pub clauses: Vec<String>,
    /// The last stage to check, instead of the project's.
    pub stage: Option<Stage>,
}

impl Selection {
    pub(crate) fn has(&self, clause: &Clause) -> bool {
        self.clauses.is_empty() || self.clauses.iter().any(|part| is_under(&clause.number, part))
    }
}

/// Checks a project against its standards. It is an error if the project says something impossible.
pub fn check<'a>(rules: &'a Rules, project: &'a Project, selection: &Selection) -> Result<Outcome<'a>, Errors> {
    check_with_progress(rules, project, selection, &|_, _| {})
}

/// Told how many things of one kind have been checked, and how many there are.
type Progress<'p> = &'p (dyn Fn(u64, u64) + Sync);

/// As [`check`], saying how far it has come.
#[doc(hidden)]
pub fn check_with_progress<'a>(
    rules: &'a Rules,
    project: &'a Project,
    selection: &Selection,
    progress: Progress,
) -> Result<Outcome<'a>, Errors> {
    let program = rules.program();
    let standards = project.standards_in_use(rules);
    let problems = validate::problems_under(rules, project, &standards).into_iter().chain(lapses::warnings(project));
    let (mut errors, warnings): (Vec<_>, Vec<_>) = problems.partition(Diagnostic::is_error);
    let clauses = || standards.iter().flat_map(|standard| program.clauses_of(standard.pack));
    for part in selection.clauses.iter().filter(|part| !clauses().any(|clause| is_under(&program[clause].number, part)))
    {
        errors.push(Diagnostic::error(
            "selection",
            text!("工程所用的标准中没有第 {part} 条", "the project's standards have no clause {part}"),
        ));
    }
    if !errors.is_empty() {
        return Err(Errors(errors));
    }
    let stage = selection.stage.or(project.stage).unwrap_or(Stage::Acceptance);
    let is_selected = |check: CheckId| selection.has(&program[program[check].clause]);
    let lot_rules: Vec<_> = program.lots.iter().filter(|rule| program[rule.check].stage <= stage).collect();
    // A lot cannot be judged without its items.
    let is_selected_item = |check: CheckId| {
        let mut rules = lot_rules.iter().filter(|rule| is_selected(rule.check));
        !selection.clauses.is_empty()
            && rules.any(|rule| {
                program[check].tag == Some(rule.tag)
                    && program.vocabulary.levels_up(program[check].kind, rule.kind).is_some()
            })
    };
    let in_scope = |check: CheckId| program[check].stage <= stage && (is_selected(check) || is_selected_item(check));
    // Checking nothing must not look like a pass.
    let later = clauses()
        .flat_map(|clause| &program[clause].checks)
        .filter(|&&check| selection.has(&program[program[check].clause]));
    if let Some(first) = later.map(|&check| program[check].stage).min().filter(|&first| first > stage) {
        let (zh, en) = (stage.label(Language::Zh), stage.keyword());
        let error = Diagnostic::error(
            "selection",
            text!("所选范围内没有{zh}阶段的检查", "nothing that is selected is checked by the {en} stage"),
        );
        let first = first.keyword();
        return Err(error.help(text!("可加 --stage {first}", "add --stage {first}")).into());
    }
    let left_out = clauses().filter(|&clause| !program[clause].checks.iter().all(|&check| in_scope(check))).collect();
    let indexes = Arc::new(Indexes::default());
    let mut run = Run { rules, project, standards: &standards, indexes: &indexes, progress, reads: Reads::default() };
    let (tallies, lots) = with_stack(|| run.everything(&in_scope, &lot_rules));
    let mut outcome = Outcome {
        rules,
        project,
        selection: selection.clone(),
        stage,
        tallies,
        left_out,
        warnings,
        lots,
        objections: Vec::new(),
        has_open_remedy: false,
        context: standards.first().map(|standard| standard.context.clone()).unwrap_or_default(),
        reads: run.reads,
        standards,
        indexes,
    };
    objections::note(&mut outcome);
    Ok(outcome)
}

struct Run<'a> {
    rules: &'a Rules,
    project: &'a Project,
    standards: &'a [Standard],
    indexes: &'a Indexes,
    progress: Progress<'a>,
    reads: Reads,
}

impl<'a> Run<'a> {
    /// Runs the checks on things, then judges the lots, and then runs the checks that report on those.
    fn everything(&mut self, in_scope: &dyn Fn(CheckId) -> bool, lot_rules: &[&'a LotRule]) -> (Vec<Tally>, Vec<Lot>) {
        let program = self.rules.program();
        let (divisions, mut evaluators): (Vec<_>, Vec<_>) =
            lot_rules.iter().filter_map(|rule| self.divide(rule)).unzip();
        evaluators.iter_mut().for_each(|evaluator: &mut Evaluator| self.reads.absorb(evaluator.reads.clone()));
        let mut tallies = self.checks(&|check| in_scope(check) && !program[check].judges_lots(), &divisions, &[]);
        let lots = lots::judge(divisions.into_iter().zip(evaluators).collect(), &mut tallies);
        if !lot_rules.is_empty() {
            tallies.extend(self.checks(&|check| in_scope(check) && program[check].judges_lots(), &[], &lots));
            tallies.sort_by_key(|tally| {
                let clause = program[tally.check()].clause;
                let standard = self.standards.iter().position(|standard| standard.pack == program[clause].pack);
                (standard, clause, tally.checks.iter().min().copied())
            });
        }
        (tallies, lots)
    }

    /// The lots of a rule, if its pack is one of the standards.
    fn divide(&self, rule: &'a LotRule) -> Option<(Division<'a>, Evaluator<'a>)> {
        let (program, facts) = (self.rules.program(), &self.project.facts);
        let check = &program[rule.check];
        let standard = self.standards.iter().find(|standard| standard.pack == program[check.clause].pack)?;
        let mut evaluator = Evaluator::new(self.rules, facts, standard);
        let parents = facts.things(check.kind).filter(|&parent| standard.governs(facts, parent));
        Some((Division::new(rule, &mut evaluator, parents), evaluator))
    }

    /// Runs the checks that `wanted` keeps, and gives their tallies by standard and then by clause.
    fn checks(&mut self, wanted: &dyn Fn(CheckId) -> bool, divisions: &[Division], lots: &[Lot]) -> Vec<Tally> {
        let (program, mut jobs) = (self.rules.program(), Vec::new());
        for (position, standard) in self.standards.iter().enumerate() {
            for clause in program.clauses_of(standard.pack) {
                let mut checks: Vec<_> =
                    program[clause].checks.iter().copied().filter(|&check| wanted(check)).collect();
                while let Some(&first) = checks.first() {
                    let ids = checks.extract_if(.., |check| program[*check].name == program[first].name);
                    let job = Job::new(program, standard, ids.take(Mark::VARIANTS).collect());
                    jobs.push((position, Job { lots, ..job }));
                }
            }
        }
        let groups = self.groups(&jobs);
        let judge = |group: &Vec<usize>| {
            let members: Vec<_> = group.iter().map(|&position| &jobs[position].1).collect();
            self.judge(&self.standards[jobs[group[0]].0], &members, divisions)
        };
        let judged: Vec<_> = groups.par_iter().with_max_len(1).map(judge).collect();
        let mut tallies = Vec::new();
        for (group, (group_tallies, reads)) in groups.into_iter().zip(judged) {
            tallies.extend(group.into_iter().zip(group_tallies));
            self.reads.absorb(reads);
        }
        tallies.sort_by_key(|(position, _)| *position);
        tallies.into_iter().map(|(_, tally)| tally).collect()
    }

    /// The places of the jobs that are judged together, and so share what they compute: those of one standard on one
    /// kind. A few things over many records would keep one thread busy alone, so there each clause is a group.
    fn groups(&self, jobs: &[(usize, Job)]) -> Vec<Vec<usize>> {
        let (facts, mut groups) = (&self.project.facts, BTreeMap::<_, Vec<usize>>::new());
        let is_large = self.rules.vocabulary().kind_ids().any(|kind| facts.count(kind) > PIECE);
        for (position, (standard, job)) in jobs.iter().enumerate() {
            let apart = (is_large && facts.count(job.kind()) <= FEW_THINGS).then_some(job.variant(0).clause);
            groups.entry((job.kind(), *standard, apart)).or_default().push(position);
        }
        groups.into_values().collect()
    }

    /// Judges jobs on one kind: first on each kind above, for the things that lack records, and then on its own.
    fn judge(&self, standard: &Standard, jobs: &[&Job], divisions: &[Division]) -> (Vec<Tally>, Reads) {
        let Self { rules, project, indexes, progress, .. } = *self;
        let (mut tallies, mut reads): (Vec<_>, _) =
            (jobs.iter().map(|job| Tally::new(job)).collect(), Reads::default());
        let mut levels: Vec<_> = rules.vocabulary().ancestry(jobs[0].kind()).collect();
        levels.reverse();
        for (depth, &level) in levels.iter().enumerate() {
            let lacking = levels.get(depth + 1).copied();
            let batch = Batch { rules, project, standard, jobs, indexes, divisions, level, lacking };
            let (rows, done) = (project.facts.count(level), AtomicUsize::new(0));
            let judge = |start| {
                let piece = with_stack(|| batch.piece(start));
                progress(rows.min(done.fetch_add(PIECE, Ordering::Relaxed) + PIECE) as u64, rows as u64);
                piece
            };
            let pieces: Vec<_> = (0..rows).into_par_iter().step_by(PIECE).map(judge).collect();
            for (piece, more) in pieces {
                tallies.iter_mut().zip(piece).for_each(|(tally, part)| tally.absorb(part));
                reads.absorb(more);
            }
        }
        for tally in &mut tallies {
            tally.gaps.sort_by_key(|gap| gap.0);
            tally.allowances.sort();
        }
        (tallies, reads)
    }
}
