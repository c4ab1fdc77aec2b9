//! Runs every check in scope on every thing, in parallel and always to the same result.

mod batch;
pub mod job;
pub mod outcome;
pub mod validate;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use tiaowen_lang::check::with_stack;
use tiaowen_lang::program::{CheckId, Clause, Stage};
use tiaowen_lang::{Diagnostic, Language, text};

use self::batch::{Batch, PIECE};
use self::job::Job;
use self::outcome::Mark;
use crate::project::Standard;
use crate::{Errors, Outcome, Project, Rules, Tally};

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

fn is_under(number: &str, part: &str) -> bool {
    number.strip_prefix(part.trim_end_matches('.')).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '-']))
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
    let (mut errors, warnings): (Vec<_>, Vec<_>) =
        crate::problems(rules, project).into_iter().partition(Diagnostic::is_error);
    let standards = project.standards_in_use(program);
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
    let in_scope = |check: CheckId| program[check].stage <= stage && selection.has(&program[program[check].clause]);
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
    let tallies =
        standards.iter().flat_map(|standard| run_standard(rules, project, standard, &in_scope, progress)).collect();
    Ok(Outcome { rules, project, selection: selection.clone(), stage, tallies, left_out, warnings, standards })
}

/// Runs the checks of one standard that `in_scope` keeps.
fn run_standard(
    rules: &Rules,
    project: &Project,
    standard: &Standard,
    in_scope: &dyn Fn(CheckId) -> bool,
    progress: Progress,
) -> Vec<Tally> {
    let program = rules.program();
    let mut jobs = Vec::new();
    for clause in program.clauses_of(standard.pack) {
        let mut checks: Vec<_> = program[clause].checks.iter().copied().filter(|&check| in_scope(check)).collect();
        while let Some(&first) = checks.first() {
            let ids = checks.extract_if(.., |check| program[*check].name == program[first].name).take(Mark::VARIANTS);
            jobs.push(Job::new(program, project, ids.collect()));
        }
    }
    let mut tallies: Vec<_> = jobs.iter().map(Tally::new).collect();
    for kind in program.vocabulary.kind_ids() {
        let (jobs, mut tallies): (Vec<_>, Vec<_>) =
            jobs.iter().zip(&mut tallies).filter(|(job, _)| job.kind() == kind).unzip();
        if jobs.is_empty() {
            continue;
        }
        let mut levels: Vec<_> = program.vocabulary.ancestry(kind).collect();
        levels.reverse();
        for (depth, &level) in levels.iter().enumerate() {
            let batch = Batch { rules, project, standard, jobs: &jobs, level, lacking: levels.get(depth + 1).copied() };
            let (rows, done) = (project.facts.count(level), AtomicUsize::new(0));
            let judge = |start| {
                let piece = with_stack(|| batch.piece(start));
                progress(rows.min(done.fetch_add(PIECE, Ordering::Relaxed) + PIECE) as u64, rows as u64);
                piece
            };
            let pieces: Vec<_> = (0..rows).into_par_iter().step_by(PIECE).map(judge).collect();
            for piece in pieces {
                tallies.iter_mut().zip(piece).for_each(|(tally, part)| tally.absorb(part));
            }
        }
        tallies.iter_mut().for_each(|tally| tally.gaps.sort_by_key(|gap| gap.0));
    }
    tallies
}
