//! The statuses that a run gave: a byte for each check on each thing.

use std::sync::Arc;

use tiaowen_lang::program::{CheckId, ClauseId, PackId, Stage, Strength};
use tiaowen_lang::{Diagnostic, Language};

use crate::eval::{Indexes, Reads};
use crate::project::signoffs::deciding;
use crate::project::{Context, Standard};
use crate::{Departure, Lot, Needed, Project, Remedy, Rules, Selection, Signoff, Thing};

/// How one check came out on one thing, worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Status {
    /// A `must` or `shall` is not met.
    Fail,
    Error,
    /// A `should` is not met.
    Warn,
    Unknown,
    /// A `may` is not met.
    Note,
    Pass,
    NotApplicable,
}

impl Status {
    pub const ALL: [Self; 7] =
        [Self::Fail, Self::Error, Self::Warn, Self::Unknown, Self::Note, Self::Pass, Self::NotApplicable];

    pub(crate) fn unmet(strength: Strength) -> Self {
        match strength {
            Strength::Must | Strength::Shall => Self::Fail,
            Strength::Should => Self::Warn,
            Strength::May => Self::Note,
        }
    }

    /// Whether the requirement was judged and is not met, at any strength.
    pub fn is_unmet(self) -> bool {
        matches!(self, Self::Fail | Self::Warn | Self::Note)
    }

    /// Its name in JSON.
    pub fn keyword(self) -> &'static str {
        ["fail", "error", "warn", "unknown", "note", "pass", "not_applicable"][self as usize]
    }

    pub fn label(self, language: Language) -> &'static str {
        let zh = ["不满足", "出错", "警告", "待定", "提示", "满足", "不适用"];
        language.pick(zh, ["fail", "error", "warning", "unknown", "note", "pass", "not applicable"])[self as usize]
    }
}

/// How the whole project came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every `must` and `shall` in scope is met.
    Pass,
    Fail,
    /// None fails, but a check ended in an error.
    Error,
    /// None fails, but a `must` or `shall` is unknown.
    Unknown,
}

impl Verdict {
    pub fn status(self) -> Status {
        match self {
            Self::Pass => Status::Pass,
            Self::Fail => Status::Fail,
            Self::Error => Status::Error,
            Self::Unknown => Status::Unknown,
        }
    }
}

/// How many results have each status. Index it with a [`Status`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts(pub(crate) [usize; 7]);

impl Counts {
    /// How many results there are where the check applies, or may.
    pub fn applicable(&self) -> usize {
        self.0.iter().sum::<usize>() - self[Status::NotApplicable]
    }
}

impl std::ops::Index<Status> for Counts {
    type Output = usize;

    fn index(&self, status: Status) -> &usize {
        &self.0[status as usize]
    }
}

impl std::iter::Sum for Counts {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |sum, one| Self(std::array::from_fn(|status| sum.0[status] + one.0[status])))
    }
}

/// One check on one thing. Where there are no records to check, the subject is the thing that lacks them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Finding {
    #[doc(hidden)]
    pub check: CheckId,
    pub subject: Thing,
    pub status: Status,
}

/// What a result is a result of.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Requirement<'a> {
    pub pack: &'a str,
    pub clause: &'a str,
    pub check: &'a str,
    pub strength: Strength,
}

/// A status, and which of the checks that share a name gave it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Mark(u8);

impl Mark {
    /// The thing is not under this standard.
    pub const OUTSIDE: Self = Self(7);
    /// How many checks may share a name.
    pub const VARIANTS: usize = 32;

    #[inline]
    pub fn new(status: Status, variant: usize) -> Self {
        Self(status as u8 | (variant as u8) << 3)
    }

    #[inline]
    fn read(self) -> Option<(Status, usize)> {
        Some((*Status::ALL.get(usize::from(self.0 & 7))?, usize::from(self.0 >> 3)))
    }
}

/// The unknown results of one check that need the same things.
#[derive(Clone, Debug)]
pub struct UnknownGroup {
    pub needs: Vec<Needed>,
    pub count: usize,
    /// The first few of their subjects.
    pub subjects: Vec<Thing>,
}

impl UnknownGroup {
    pub(crate) const SUBJECTS: usize = 8;

    /// Whether a sign-off would settle them.
    pub fn wants_signoff(&self) -> bool {
        self.needs.iter().any(|needed| needed.need.is_signoff())
    }
}

/// Why a result does not count against the verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Allowance {
    /// The record is outside its lot's sample. Its status is [`Status::NotApplicable`].
    NotSampled,
    /// It fails, but enough of its lot's sample is met.
    Covered,
    /// It is not met, but another record has taken this one's place.
    Remedied,
}

impl Allowance {
    /// Its name in JSON.
    pub fn keyword(self) -> &'static str {
        ["not_sampled", "covered", "remedied"][self as usize]
    }

    pub fn label(self, language: Language) -> &'static str {
        language
            .pick(["未抽检", "在检验批合格率之内", "已处理"], ["not sampled", "covered by the lot's rate", "remedied"])
            [self as usize]
    }
}

/// One check, over all its subjects.
pub struct Tally {
    /// The checks of one clause that share its name, lowest kind and strongest first. Nearly always there is one.
    pub checks: Vec<CheckId>,
    pub counts: Counts,
    pub unknowns: Vec<UnknownGroup>,
    /// Whether a `must` or `shall` is unknown on some subject.
    pub(crate) undecided: bool,
    /// The limit that stopped it on some subjects, which might not stop it on any one of them alone.
    pub(crate) cut_short: Option<crate::eval::Fault>,
    pub(crate) kind: tiaowen_lang::vocabulary::KindId,
    /// One for each thing of its kind.
    pub(crate) marks: Vec<Mark>,
    /// The results on things above: those with no records to check, and those that a check of the same name is on.
    pub(crate) gaps: Vec<(Thing, Mark)>,
    /// How many results have each allowance. They are in `counts` too, under their statuses.
    pub not_sampled: usize,
    pub covered: usize,
    pub remedied: usize,
    /// How many of the failures have one.
    pub excused_failures: usize,
    /// By subject.
    pub(crate) allowances: Vec<(Thing, Allowance)>,
}

impl Tally {
    pub(crate) fn allow(&mut self, subject: Thing, allowance: Allowance, status: Status) {
        *match allowance {
            Allowance::NotSampled => &mut self.not_sampled,
            Allowance::Covered => &mut self.covered,
            Allowance::Remedied => &mut self.remedied,
        } += 1;
        self.excused_failures += usize::from(status == Status::Fail);
        self.allowances.push((subject, allowance));
    }

    /// Why its result on a thing does not count against the verdict, if it does not.
    pub fn allowance(&self, subject: Thing) -> Option<Allowance> {
        self.allowances.binary_search_by_key(&subject, |one| one.0).ok().map(|position| self.allowances[position].1)
    }

    /// The check that names and describes it.
    pub fn check(&self) -> CheckId {
        self.checks[0]
    }

    #[inline]
    fn finding(&self, subject: Thing, mark: Mark) -> Option<Finding> {
        mark.read().map(|(status, variant)| Finding { check: self.checks[variant], subject, status })
    }

    pub fn findings(&self) -> impl Iterator<Item = Finding> {
        let rows = self.marks.iter().zip(0..).map(|(&mark, row)| (Thing { kind: self.kind, row }, mark));
        self.gaps.iter().copied().chain(rows).filter_map(|(subject, mark)| self.finding(subject, mark))
    }

    /// Its results on the things of one kind.
    pub fn findings_on(&self, kind: tiaowen_lang::vocabulary::KindId) -> impl Iterator<Item = Finding> {
        let most = if kind == self.kind { usize::MAX } else { self.gaps.len() };
        self.findings().take(most).filter(move |finding| finding.subject.kind == kind)
    }

    /// Its result on one thing, if it has one there.
    #[inline]
    pub fn on(&self, subject: Thing) -> Option<Finding> {
        let gap = || self.gaps.binary_search_by_key(&subject, |gap| gap.0).ok().map(|position| self.gaps[position].1);
        self.finding(subject, if subject.kind == self.kind { self.marks[subject.row as usize] } else { gap()? })
    }
}

/// What checking a project gave.
pub struct Outcome<'a> {
    pub rules: &'a Rules,
    pub project: &'a Project,
    pub selection: Selection,
    /// The last stage that was checked.
    pub stage: Stage,
    /// By standard, then clause, then as written.
    #[doc(hidden)]
    pub tallies: Vec<Tally>,
    /// Clauses with checks that the selection or the stage left out.
    #[doc(hidden)]
    pub left_out: Vec<ClauseId>,
    /// What is odd about the project, but does not stop it being checked.
    pub warnings: Vec<Diagnostic>,
    /// The lots that records were judged in, by their parents.
    #[doc(hidden)]
    pub lots: Vec<Lot>,
    /// The places, among the project's sign-offs, of those that do not hold and that no result reflects.
    #[doc(hidden)]
    pub objections: Vec<usize>,
    /// Whether a remedy in scope is recorded, and does not count.
    pub(crate) has_open_remedy: bool,
    pub(crate) standards: Vec<Standard>,
    pub(crate) context: Arc<Context>,
    pub(crate) indexes: Arc<Indexes>,
    pub(crate) reads: Reads,
}

impl<'a> Outcome<'a> {
    /// The pack, clause and check that gave a result.
    pub fn requirement(&self, finding: Finding) -> Requirement<'a> {
        let program = self.rules.program();
        let (check, clause) = (&program[finding.check], &program[program[finding.check].clause]);
        Requirement {
            pack: &program[clause.pack].id,
            clause: &clause.number,
            check: &check.name,
            strength: check.strength,
        }
    }

    /// What an unknown result is waiting for: inputs, kinds of record, or `signoff`.
    pub fn needs(&self, finding: Finding) -> Vec<&'a str> {
        Needed::names(&self.inspector().needs(finding), self.rules.vocabulary())
    }

    /// How the whole project came out.
    pub fn verdict(&self) -> Verdict {
        let counts = self.counts();
        let excused: usize = self.tallies.iter().map(|tally| tally.excused_failures).sum();
        let is_open = self.tallies.iter().any(|tally| tally.undecided)
            || self.lots.iter().any(|lot| lot.status != Status::Pass)
            || !self.objections.is_empty()
            || self.has_open_remedy;
        if counts[Status::Fail] > excused {
            Verdict::Fail
        } else if counts[Status::Error] > 0 {
            Verdict::Error
        } else if is_open {
            Verdict::Unknown
        } else {
            Verdict::Pass
        }
    }

    /// How many results have each status.
    pub fn counts(&self) -> Counts {
        self.tallies.iter().map(|tally| tally.counts).sum()
    }

    /// Every result, by standard, clause and check.
    pub fn findings(&self) -> impl Iterator<Item = Finding> {
        self.tallies.iter().flat_map(Tally::findings)
    }
}

/// The interface for the workspace's reports.
#[doc(hidden)]
impl<'a> Outcome<'a> {
    /// The tallies, a clause at a time.
    pub fn clauses(&self) -> impl Iterator<Item = (ClauseId, &[Tally])> {
        let clause = |tally: &Tally| self.rules.program()[tally.check()].clause;
        self.tallies.chunk_by(move |a, b| clause(a) == clause(b)).map(move |tallies| (clause(&tallies[0]), tallies))
    }

    /// The packs that things were checked against.
    pub fn standards(&self) -> impl Iterator<Item = PackId> {
        self.standards.iter().map(|standard| standard.pack)
    }

    /// The standards, and then every pack that they rest on.
    pub fn packs(&self) -> Vec<PackId> {
        let (program, mut packs) = (self.rules.program(), Vec::<PackId>::new());
        for pack in self.standards().chain(self.standards().flat_map(|pack| program[pack].sees.iter().copied())) {
            if packs.iter().all(|&other| program[other].id != program[pack].id) {
                packs.push(pack);
            }
        }
        packs
    }

    /// Whether a thing is under a standard.
    pub fn governs(&self, pack: PackId, thing: Thing) -> bool {
        self.standards.iter().any(|standard| standard.pack == pack && standard.governs(&self.project.facts, thing))
    }

    /// The sign-off that counted toward a result. One that does not hold comes before any that does.
    pub fn signoff(&self, finding: Finding) -> Option<&'a Signoff> {
        let counted = deciding(self.context.signoffs.on(finding.check), &self.project.facts, finding.subject)?;
        let is_enough = counted.is_reason || !counted.holds || !self.rules.program()[finding.check].takes_reason();
        is_enough.then(|| &self.project.signoffs[counted.position])
    }

    /// Whether anyone has signed any of its results.
    pub fn has_signoffs(&self, tally: &Tally) -> bool {
        tally.checks.iter().any(|&check| !self.context.signoffs.on(check).is_empty())
    }

    /// The tally that a check is counted in.
    pub fn tally(&self, check: CheckId) -> Option<&Tally> {
        self.tallies.iter().find(|tally| tally.checks.contains(&check))
    }

    /// Why a result does not count against the verdict, if it does not.
    pub fn allowance(&self, finding: Finding) -> Option<Allowance> {
        self.tally(finding.check)?.allowance(finding.subject)
    }

    /// Every remedy that the project records.
    pub fn remedies(&self) -> &[Remedy] {
        &self.context.remedies.all
    }

    /// Another code's unknown result that asks for the same sign-off, so that this one need not be asked for again.
    pub fn asked_elsewhere(&self, finding: Finding) -> Option<Finding> {
        if finding.status != Status::Unknown || !self.rules.program()[finding.check].takes_signoff() {
            return None;
        }
        let (twins, facts) = (self.context.signoffs.twins.iter(), &self.project.facts);
        let twins = twins.filter(|pair| pair.0 == finding.check).filter_map(|pair| self.tally(pair.1));
        let mut others = twins.flat_map(Tally::findings);
        others.find(|other| other.status == Status::Unknown && facts.in_line(other.subject, finding.subject))
    }

    /// The recorded reason for advice that is not followed.
    pub fn departure(&self, finding: Finding) -> Option<&'a Departure> {
        let (program, advice) = (self.rules.program(), matches!(finding.status, Status::Warn | Status::Note));
        let fits = |one: &&Departure| {
            advice
                && one.about.names(program, &program[finding.check])
                && one.about.covers(&self.project.facts, finding.subject)
        };
        self.project.departures.iter().find(fits)
    }
}
