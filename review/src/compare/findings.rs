//! What became of each earlier finding, and which changes brought that about.

use std::collections::{BTreeMap, HashMap, HashSet};

use tiaowen_data::Concerns;
use tiaowen_engine::{Allowance, Outcome, Stage, Status, Tally, Thing};
use tiaowen_lang::program::Uses;
use tiaowen_lang::{Language, Text};

use super::facts::{Change, Changed};
use super::submission::{Submission, Unmet, is_finding};
use crate::sign::{is_record, read_by};

/// What became of a finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Fate {
    New,
    Unmet,
    /// It can no longer be judged, or its record has left the sample.
    Unknown,
    /// Its thing is no longer in the project.
    Removed,
    /// Its check is out of scope now, or its standard is no longer named.
    Unchecked,
    Met,
    Inapplicable,
    Remedied,
    Departed,
}

impl Fate {
    /// Whether it is settled. A finding that has only gone out of sight is not.
    pub fn is_closed(self) -> bool {
        self >= Self::Met
    }

    /// Its name in JSON.
    pub fn keyword(self) -> &'static str {
        ["new", "unmet", "unknown", "removed", "unchecked", "met", "not_applicable", "remedied", "departure"]
            [self as usize]
    }

    pub fn label(self, language: Language) -> &'static str {
        let zh = [
            "新发现",
            "仍未满足",
            "现在无法判定",
            "记录已被删去",
            "本次未检查",
            "已满足",
            "已不适用",
            "已处理",
            "已说明偏离理由",
        ];
        let en = [
            "new",
            "still not met",
            "cannot be judged now",
            "the record was removed",
            "not checked now",
            "met",
            "no longer applies",
            "remedied",
            "a departure is recorded",
        ];
        language.pick(zh, en)[self as usize]
    }
}

/// One check on one thing, which failed, warned or erred in either submission.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Followed {
    pub pack: String,
    pub clause: String,
    pub check: String,
    pub label: Text,
    pub subject: String,
    /// None for a new finding.
    pub old: Option<Status>,
    /// None where there is no such result now.
    pub new: Option<Status>,
    pub fate: Fate,
    /// The positions, among the comparison's changes, of those that the check reads here.
    pub causes: Vec<usize>,
    /// Those of them that altered or removed a measurement, so that it no longer fails, with no remedy recorded.
    pub altered: Vec<usize>,
}

pub(super) fn follow(outcome: &Outcome, old: &Submission, new: &Submission, changes: &[Change]) -> Vec<Followed> {
    let follower = Follower::new(outcome, changes);
    let key = |unmet: &Unmet, subject: &str| format!("{}:{}/{} {subject}", unmet.pack, unmet.clause, unmet.check);
    let earlier: HashSet<_> =
        old.findings.iter().flat_map(|one| one.subjects.iter().map(|subject| key(one, subject))).collect();
    let mut followed = Vec::new();
    for (unmet, is_old) in old.findings.iter().map(|one| (one, true)).chain(new.findings.iter().map(|one| (one, false)))
    {
        let subjects = unmet.subjects.iter().filter(|subject| is_old || !earlier.contains(&key(unmet, subject)));
        followed.extend(follower.follow(unmet, subjects, is_old));
    }
    followed
}

struct Follower<'f> {
    outcome: &'f Outcome<'f>,
    changes: &'f [Change],
    things: HashMap<String, Thing>,
    /// The positions of the changes to each thing.
    by_subject: BTreeMap<&'f str, Vec<usize>>,
    design: Concerns,
    /// The paths of the records that a remedy has closed.
    remedied: Vec<String>,
}

impl<'f> Follower<'f> {
    fn new(outcome: &'f Outcome<'f>, changes: &'f [Change]) -> Self {
        let facts = &outcome.project.facts;
        let things = facts.vocabulary().kind_ids().flat_map(|kind| facts.things(kind));
        let mut by_subject: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (position, change) in changes.iter().enumerate() {
            by_subject.entry(change.subject.as_str()).or_default().push(position);
        }
        let remedied = outcome.remedies().iter().filter(|one| one.is_closed()).map(|one| facts.path(one.old)).collect();
        let things = things.map(|thing| (facts.path(thing), thing)).collect();
        Self { outcome, changes, things, by_subject, design: read_by(outcome, Stage::Design), remedied }
    }

    fn follow<'s>(&self, unmet: &Unmet, subjects: impl Iterator<Item = &'s String>, is_old: bool) -> Vec<Followed> {
        let program = self.outcome.rules.program();
        // There are several where a pack is amended for some things only.
        let tallies = self.outcome.tallies.iter().filter(|tally| {
            let (check, clause) = (&program[tally.check()], &program[program[tally.check()].clause]);
            (&program[clause.pack].id, &clause.number, &check.name) == (&unmet.pack, &unmet.clause, &unmet.check)
        });
        let (tallies, mut uses): (Vec<_>, _) = (tallies.collect(), Uses::default());
        let checks: Vec<_> = tallies.iter().flat_map(|tally| &tally.checks).copied().collect();
        for &check in &checks {
            uses.add_check(program, check);
            uses.kinds.extend(program.vocabulary.ancestry(program[check].kind));
        }
        let label = checks.first().map(|&check| &program[check].label).filter(|label| !label.is_empty());
        let one = |subject: &String| {
            let (new, fate) = self.fate(&tallies, subject);
            let causes: Vec<_> = self.in_line(subject).filter(|&at| self.is_read(&self.changes[at], &uses)).collect();
            let is_gone = is_old && matches!(fate, Fate::Met | Fate::Inapplicable | Fate::Unknown | Fate::Removed);
            Followed {
                pack: unmet.pack.clone(),
                clause: unmet.clause.clone(),
                check: unmet.check.clone(),
                label: label.unwrap_or(&unmet.label).clone(),
                subject: subject.clone(),
                old: Status::ALL.into_iter().find(|status| is_old && status.keyword() == unmet.status),
                new,
                fate: if is_old { fate } else { Fate::New },
                altered: causes
                    .iter()
                    .copied()
                    .filter(|&at| is_gone && self.alters_measurement(&self.changes[at]))
                    .collect(),
                causes,
            }
        };
        subjects.map(one).collect()
    }

    fn fate(&self, tallies: &[&Tally], subject: &str) -> (Option<Status>, Fate) {
        let Some(&thing) = self.things.get(subject) else { return (None, Fate::Removed) };
        let Some(finding) = tallies.iter().find_map(|tally| tally.on(thing)) else { return (None, Fate::Unchecked) };
        let fate = match (finding.status, self.outcome.allowance(finding)) {
            _ if is_finding(self.outcome, finding) => Fate::Unmet,
            (_, Some(Allowance::Remedied)) => Fate::Remedied,
            (Status::Unknown, _) | (_, Some(Allowance::NotSampled)) => Fate::Unknown,
            (Status::Pass, _) => Fate::Met,
            (Status::NotApplicable, _) => Fate::Inapplicable,
            _ if self.outcome.departure(finding).is_some() => Fate::Departed,
            _ => Fate::Unmet,
        };
        (Some(finding.status), fate)
    }

    /// The changes to a thing, to what it is under, and to what is under it.
    fn in_line(&self, subject: &str) -> impl Iterator<Item = usize> {
        let above = subject.match_indices('/').map(|(end, _)| &subject[..end]).chain([subject]);
        let is_project = subject == "project";
        let above: Vec<_> =
            above.chain(["project"]).filter(|_| !is_project).filter_map(|path| self.by_subject.get(path)).collect();
        let inside = if is_project { String::new() } else { format!("{subject}/") };
        let below =
            self.by_subject.range::<str, _>((std::ops::Bound::Included(&inside[..]), std::ops::Bound::Unbounded));
        let below: Vec<_> =
            below.take_while(|(path, _)| path.starts_with(&inside)).map(|(_, positions)| positions).collect();
        above.into_iter().chain(below).flatten().copied().collect::<Vec<_>>().into_iter()
    }

    fn is_read(&self, change: &Change, uses: &Uses) -> bool {
        let vocabulary = self.outcome.rules.vocabulary();
        vocabulary.kind(&change.kind).is_some_and(|kind| match &change.what {
            Changed::Input { name, .. } => {
                vocabulary.input(kind, name).is_some_and(|input| uses.inputs.contains(&input))
            }
            _ => uses.kinds.contains(&kind),
        })
    }

    /// A measurement is any value of a record, or an input that no check of the design reads.
    fn alters_measurement(&self, change: &Change) -> bool {
        let vocabulary = self.outcome.rules.vocabulary();
        let has_remedy = |old: &String| {
            change.subject.strip_prefix(old).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        let Some(kind) = vocabulary.kind(&change.kind).filter(|_| !self.remedied.iter().any(has_remedy)) else {
            return false;
        };
        match &change.what {
            Changed::Added => false,
            _ if is_record(self.outcome, kind) => true,
            Changed::Removed => false,
            Changed::Input { name, old, .. } => {
                old.is_some() && vocabulary.input(kind, name).is_some_and(|input| !self.design.inputs.contains(&input))
            }
        }
    }
}
