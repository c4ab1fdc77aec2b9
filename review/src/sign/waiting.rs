//! The checks that wait for a person.

use serde::Serialize;
use tiaowen_engine::{Facts, Finding, Inspector, Status, Tally, Thing};
use tiaowen_lang::Text;

use crate::Checked;

/// What a check wants of a person.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Wants {
    /// A word on what cannot be computed.
    Signoff,
    /// A named person's reason for a figure.
    Reason,
    /// A reason for not following advice. The verdict does not wait for it.
    Departure,
}

/// One check that waits for a person.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Awaited {
    pub wants: Wants,
    pub pack: String,
    pub clause: String,
    pub check: String,
    /// The clause's title, and the check's label.
    pub title: Text,
    pub label: Text,
    /// The things directly under the project where it waits, or the project itself.
    pub subjects: Vec<Thing>,
    /// What changed, if it had been given and has lapsed.
    pub lapsed: Option<Text>,
}

impl Awaited {
    /// How a [`Word`](super::Word) names this one check.
    pub fn reference(&self) -> String {
        format!("{}:{}/{}", self.pack, self.clause, self.check)
    }
}

impl Checked {
    /// Every check that waits for a sign-off, a reason or a departure, in the order of the clauses.
    pub fn awaited(&self) -> Vec<Awaited> {
        let mut inspector = self.outcome().inspector();
        self.outcome().tallies.iter().flat_map(|tally| self.awaited_in(tally, &mut inspector)).collect()
    }

    fn awaited_in(&self, tally: &Tally, inspector: &mut Inspector) -> Vec<Awaited> {
        let (outcome, mut found) = (self.outcome(), Vec::<Awaited>::new());
        let has_advice = tally.counts[Status::Warn] > 0;
        if !has_advice && !tally.unknowns.iter().any(|group| group.wants_signoff()) {
            return found;
        }
        let (program, facts) = (outcome.rules.program(), &outcome.project.facts);
        for finding in tally.findings() {
            let top = top_of(facts, finding.subject);
            let is_listed = found
                .iter()
                .any(|one| one.subjects.contains(&top) && (one.wants == Wants::Departure) == finding.status.is_unmet());
            let Some(wants) = (!is_listed).then(|| self.wants(finding, inspector)).flatten() else { continue };
            let lapsed = outcome.lapsed(finding).map(|one| one.reason());
            if let Some(same) = found.iter_mut().find(|one| one.wants == wants && one.lapsed == lapsed) {
                same.subjects.push(top);
                continue;
            }
            let (of, check) = (outcome.requirement(finding), &program[finding.check]);
            found.push(Awaited {
                wants,
                pack: of.pack.to_owned(),
                clause: of.clause.to_owned(),
                check: of.check.to_owned(),
                title: program[check.clause].title.clone(),
                label: check.label.clone(),
                subjects: vec![top],
                lapsed,
            });
        }
        found
    }

    fn wants(&self, finding: Finding, inspector: &mut Inspector) -> Option<Wants> {
        let outcome = self.outcome();
        let check = &outcome.rules.program()[finding.check];
        match finding.status {
            Status::Warn if outcome.departure(finding).is_none() && outcome.allowance(finding).is_none() => {
                Some(Wants::Departure)
            }
            Status::Unknown if check.takes_signoff() && outcome.asked_elsewhere(finding).is_none() => {
                let waits = inspector.needs(finding).iter().any(|needed| needed.need.is_signoff());
                waits.then(|| if check.takes_reason() { Wants::Reason } else { Wants::Signoff })
            }
            _ => None,
        }
    }
}

/// The thing directly under the project that a subject is or is under; for the project, itself.
pub(crate) fn top_of(facts: &Facts, subject: Thing) -> Thing {
    facts.ancestry(subject).find(|&above| facts.parent(above) == Some(Thing::PROJECT)).unwrap_or(subject)
}
