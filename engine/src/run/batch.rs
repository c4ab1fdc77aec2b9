//! Judges one piece of a kind's rows, and tallies the results.

use std::ops::Range;

use tiaowen_lang::program::{Need, Op, Type};
use tiaowen_lang::vocabulary::{Input, KindId};

use crate::eval::{Cause, Evaluator, Indexes, LEAST_RUN, Lane, MOST_RUN, Needs, Reads};
use crate::project::Standard;
use crate::run::job::{Job, Judged};
use crate::run::lots::Division;
use crate::run::outcome::Mark;
use crate::{Allowance, Counts, Project, Rules, Status, Tally, Thing, UnknownGroup};

/// Rows are judged in pieces of this size, whatever the number of threads.
pub(crate) const PIECE: usize = 16_384;

/// One pass of some checks over the things of one kind: their own, or a kind above, for the things that group records.
pub(crate) struct Batch<'a> {
    pub rules: &'a Rules,
    pub project: &'a Project,
    pub standard: &'a Standard,
    pub jobs: &'a [&'a Job<'a>],
    pub indexes: &'a Indexes,
    pub divisions: &'a [Division<'a>],
    pub level: KindId,
    /// On a kind above the checks' own, the next kind down.
    pub lacking: Option<KindId>,
}

/// Rows that are judged together. With a `spread` of 0 they have one parent, and with 1 one grandparent.
struct Run {
    rows: Range<u32>,
    spread: u8,
}

/// One job's tally in the making.
struct Part<'a> {
    job: &'a Job<'a>,
    /// The divisions into lots that it is an item of.
    divisions: Vec<&'a Division<'a>>,
    tally: Tally,
    /// The needs of each group, as the evaluator knows them.
    sets: Vec<Needs>,
}

impl Batch<'_> {
    /// One tally for each job, of the rows from `start`, and the inputs that were read for them.
    pub fn piece(&self, start: usize) -> (Vec<Tally>, Reads) {
        let facts = &self.project.facts;
        let mut evaluator = Evaluator::new(self.rules, facts, self.standard).sharing(self.indexes);
        let divisions_of =
            |job: &Job| self.divisions.iter().filter(|one| one.has_item(self.rules.program(), &job.ids)).collect();
        let mut parts: Vec<_> = self
            .jobs
            .iter()
            .map(|job| Part { job, divisions: divisions_of(job), tally: Tally::new(job), sets: Vec::new() })
            .collect();
        for Run { rows, spread } in self.runs(start) {
            let governed = self.standard.governs(facts, Thing { kind: self.level, row: rows.start });
            match self.lacking {
                None if governed => self.own_rows(&mut evaluator, &mut parts, rows, spread),
                None => parts.iter_mut().for_each(|part| part.tally.marks.extend(rows.clone().map(|_| Mark::OUTSIDE))),
                Some(lacking) if governed => self.rows_above(&mut evaluator, &mut parts, rows, lacking),
                Some(_) => {}
            }
        }
        (parts.into_iter().map(|part| part.tally).collect(), evaluator.reads)
    }

    /// Cuts a piece into runs. Short lists of records go together, if they are under one thing further up.
    fn runs(&self, start: usize) -> Vec<Run> {
        let (facts, vocabulary) = (&self.project.facts, self.rules.vocabulary());
        let parents = &facts.parent_rows(self.level)[start..facts.count(self.level).min(start + PIECE)];
        let above = Vec::from_iter(vocabulary.ancestry(self.level).skip(1));
        // Things directly under the project may each be under their own standards.
        let longest = if above == [KindId::PROJECT] && !self.standard.outside.is_empty() { 1 } else { MOST_RUN };
        let (mut runs, mut next, mut last_above) = (Vec::<Run>::new(), start as u32, None);
        for list in parents.chunk_by(|a, b| a == b).flat_map(|list| list.chunks(longest)) {
            let rows = next..next + list.len() as u32;
            let grandparent = (above.len() > 2 && list.len() < LEAST_RUN).then(|| facts.parent_row(above[0], list[0]));
            next = rows.end;
            match runs.last_mut().filter(|_| grandparent.is_some() && grandparent == last_above) {
                Some(last) if last.rows.len() + rows.len() <= MOST_RUN => (last.rows.end, last.spread) = (rows.end, 1),
                _ => runs.push(Run { rows, spread: 0 }),
            }
            last_above = grandparent;
        }
        runs
    }

    fn own_rows(&self, evaluator: &mut Evaluator, parts: &mut [Part], rows: Range<u32>, spread: u8) {
        // What the columns leave undecided is judged row by row, so that checks share each row's values.
        let mut undecided: Vec<(u32, usize)> = Vec::new();
        let first = parts[0].tally.marks.len();
        let (facts, remedies) = (&self.project.facts, &self.standard.context.remedies);
        for (position, Part { job, tally, .. }) in parts.iter_mut().enumerate() {
            let lanes = match job.variants.as_slice() {
                [(check, _)] if rows.len() >= LEAST_RUN && !job.by_case && !check.judges_lots() => {
                    Some((evaluator.by_column(check, rows.clone(), spread), Status::unmet(check.strength)))
                }
                _ => None,
            };
            let Some(([applies, met], unmet)) = lanes else {
                tally.marks.resize(first + rows.len(), Mark::OUTSIDE);
                undecided.extend(rows.clone().map(|row| (row, position)));
                continue;
            };
            let is_idle = matches!(applies, Lane::Same(0.0));
            let usual = if is_idle { Status::NotApplicable } else { Status::Pass };
            tally.marks.resize(first + rows.len(), Mark::new(usual, 0));
            tally.counts.0[usual as usize] += rows.len();
            let is_set_aside = |offset: usize| {
                remedies.is_set_aside(facts, Thing { kind: self.level, row: rows.start + offset as u32 })
            };
            let others = match remedies.sets_nothing_aside() {
                true if is_idle => continue,
                true => applies.clone().apply(Op::And, met.clone()).other_than_yes(rows.len()),
                false => Vec::from_iter(0..rows.len()),
            };
            for offset in others {
                let status = match (applies.get(offset), met.get(offset)) {
                    _ if is_set_aside(offset) => None,
                    (1.0, 1.0) => Some(Status::Pass),
                    (1.0, 0.0) => Some(unmet),
                    (0.0, _) => Some(Status::NotApplicable),
                    _ => None,
                };
                tally.counts.0[usual as usize] -= 1;
                match status {
                    Some(status) => tally.counts.0[status as usize] += 1,
                    None => undecided.push((rows.start + offset as u32, position)),
                }
                tally.marks[first + offset] = status.map_or(Mark::OUTSIDE, |status| Mark::new(status, 0));
            }
        }
        undecided.sort_by_key(|&(row, _)| row);
        for (row, position) in undecided {
            let (part, subject) = (&mut parts[position], Thing { kind: self.level, row });
            let judged = part.job.judge(evaluator, subject);
            part.tally.marks[first + (row - rows.start) as usize] = part.count(evaluator, subject, judged);
        }
    }

    fn rows_above(&self, evaluator: &mut Evaluator, parts: &mut [Part], rows: Range<u32>, lacking: KindId) {
        let only_gaps = self.jobs.iter().flat_map(|job| &job.variants).all(|variant| variant.0.kind != self.level);
        let subjects = rows.map(|row| Thing { kind: self.level, row });
        for subject in subjects.filter(|&subject| !only_gaps || !self.project.facts.has_records(subject, lacking)) {
            for part in parts.iter_mut() {
                let judged = part.job.judge(evaluator, subject);
                if judged.0 != Status::NotApplicable {
                    let mark = part.count(evaluator, subject, judged);
                    part.tally.gaps.push((subject, mark));
                }
            }
        }
    }
}

impl Part<'_> {
    /// Notes a result that a remedy or a sample excuses, and gives the status that it is listed with.
    #[inline]
    fn allow(&mut self, evaluator: &Evaluator, subject: Thing, status: Status, needs: Needs) -> Status {
        if evaluator.context.remedies.is_set_aside(evaluator.facts, subject) {
            if !status.is_unmet() {
                return Status::NotApplicable;
            }
            self.tally.allow(subject, Allowance::Remedied, status);
        } else if status == Status::Unknown
            && self.divisions.iter().any(|division| division.may_excuse(evaluator.facts, subject))
            && lacks_own_measurement(evaluator, subject.kind, needs)
        {
            self.tally.allow(subject, Allowance::NotSampled, status);
            return Status::NotApplicable;
        }
        status
    }

    #[inline]
    fn count(&mut self, evaluator: &Evaluator, subject: Thing, (status, needs, variant): Judged) -> Mark {
        let status = self.allow(evaluator, subject, status, needs);
        let Self { job, tally, sets, .. } = self;
        tally.counts.0[status as usize] += 1;
        if status == Status::Unknown {
            tally.undecided |= job.variant(variant).strength.binds();
            let position = sets.iter().position(|&set| set == needs).unwrap_or_else(|| {
                sets.push(needs);
                tally.unknowns.push(UnknownGroup {
                    needs: evaluator.heap.needs(needs).to_vec(),
                    count: 0,
                    subjects: Vec::new(),
                });
                sets.len() - 1
            });
            tally.unknowns[position].add(1, &[subject]);
        }
        if status == Status::Error && tally.cut_short.is_none() {
            let fault = evaluator.last_error.map(|index| evaluator.heap.fault(index));
            tally.cut_short = fault.filter(|fault| fault.cause == Cause::SharedLimit).cloned();
        }
        Mark::new(status, variant)
    }
}

/// Whether a record itself was not measured. One that was, and waits for anything else, stays unknown.
fn lacks_own_measurement(evaluator: &Evaluator, kind: KindId, needs: Needs) -> bool {
    let vocabulary = &evaluator.program.vocabulary;
    let is_own = |other| vocabulary.levels_up(other, kind).is_some();
    let is_measure = |input: &Input| input.kind == kind && matches!(input.ty, Type::Number(_));
    let needs = evaluator.heap.needs(needs);
    let all = needs.iter().flat_map(|needed| needed.instead.map(Need::Input).into_iter().chain([needed.need]));
    all.into_iter().any(|need| match need {
        Need::Input(input) => {
            is_measure(&vocabulary[input]) || vocabulary[input].kind != kind && is_own(vocabulary[input].kind)
        }
        Need::Records(other) => other != kind && is_own(other),
        _ => false,
    })
}

impl UnknownGroup {
    fn add(&mut self, count: usize, subjects: &[Thing]) {
        self.count += count;
        self.subjects.extend(subjects.iter().take(Self::SUBJECTS - self.subjects.len()));
    }
}

impl Tally {
    pub(crate) fn new(job: &Job) -> Self {
        Self {
            checks: job.ids.clone(),
            counts: Counts::default(),
            unknowns: Vec::new(),
            undecided: false,
            cut_short: None,
            kind: job.kind(),
            marks: Vec::new(),
            gaps: Vec::new(),
            not_sampled: 0,
            covered: 0,
            remedied: 0,
            excused_failures: 0,
            allowances: Vec::new(),
        }
    }

    pub(crate) fn absorb(&mut self, part: Tally) {
        self.counts = [self.counts, part.counts].into_iter().sum();
        self.undecided |= part.undecided;
        self.cut_short = self.cut_short.take().or(part.cut_short);
        self.marks.extend(part.marks);
        self.gaps.extend(part.gaps);
        self.not_sampled += part.not_sampled;
        self.remedied += part.remedied;
        self.excused_failures += part.excused_failures;
        self.allowances.extend(part.allowances);
        for group in part.unknowns {
            match self.unknowns.iter_mut().find(|other| other.needs == group.needs) {
                Some(other) => other.add(group.count, &group.subjects),
                None => self.unknowns.push(group),
            }
        }
    }
}
