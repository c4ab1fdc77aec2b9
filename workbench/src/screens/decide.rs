//! What waits for a person, and what people have said: sign-offs, reasons, departures and remedies.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use tiaowen_lang::vocabulary::InputId;
use tiaowen_review::{Awaited, Status, Thing};

use super::{View, mark};
use crate::project::items;
use crate::refusal::Answer;

/// The most failing records that are offered for a remedy at a time.
const RECORDS: usize = 200;

impl View<'_> {
    pub(super) fn decide(&self, contents: &Value) -> Answer {
        let program = self.checked.review().rules().program();
        let (vocabulary, failing) = (&program.vocabulary, self.failing_records());
        let rules = program.remedies.iter().map(|rule| {
            let input = |id: InputId| json!({ "name": vocabulary[id].name, "label": vocabulary[id].label });
            json!({
                "kind": vocabulary[rule.kind].name, "label": rule.label,
                "by": input(rule.by), "approved": input(rule.approved), "evidence": rule.evidence.map(input),
            })
        });
        let remedies = self.checked.outcome().remedies().iter().take(RECORDS).map(|remedy| {
            json!({
                "thing": self.thing(remedy.old), "said": self.parts.remedy(remedy), "isClosed": remedy.is_closed(),
                "by": vocabulary[remedy.by].name,
            })
        });
        let records = failing
            .iter()
            .take(RECORDS)
            .map(|(&thing, checks)| json!({ "thing": self.thing(thing), "checks": checks }));
        Ok(json!({
            "awaited": self.checked.awaited().iter().map(|one| self.awaited(one)).collect::<Value>(),
            "signoffs": items(&contents["signoff"]), "departures": items(&contents["departure"]),
            "kinds": vocabulary[Thing::PROJECT.kind].children.iter().map(|&kind| json!([vocabulary[kind].name, vocabulary[kind].label])).collect::<Value>(),
            "rules": rules.collect::<Value>(), "remedies": remedies.collect::<Value>(),
            "failing": records.collect::<Value>(), "failingInAll": failing.len(),
        }))
    }

    fn awaited(&self, awaited: &Awaited) -> Value {
        let (facts, program) = (&self.checked.review().project().facts, self.checked.review().rules().program());
        let check = self.tally(&awaited.reference()).ok().map(|tally| tally.check());
        let subject = |&thing: &Thing| json!({ "name": self.parts.subject(thing), "path": facts.path(thing) });
        json!({
            "wants": awaited.wants, "check": awaited.reference(), "lapsed": awaited.lapsed,
            "title": check.map(|check| self.parts.check_title(check)),
            "summary": check.map(|check| &program[program[check].clause].summary),
            "stage": check.map(|check| program[check].stage.keyword()),
            "subjects": awaited.subjects.iter().map(subject).collect::<Value>(),
        })
    }

    /// The records that a remedy could answer for, each with the checks that it or a record under it fails.
    fn failing_records(&self) -> BTreeMap<Thing, Vec<String>> {
        let outcome = self.checked.outcome();
        let (facts, rules) = (&outcome.project.facts, &outcome.rules.program().remedies);
        let mut failing = BTreeMap::<Thing, Vec<String>>::new();
        for tally in outcome.tallies.iter().filter(|tally| tally.counts[Status::Fail] > 0) {
            let title = self.parts.check_title(tally.check());
            for finding in tally.findings().filter(|&finding| mark(tally, finding) == "fail") {
                let record = facts.ancestry(finding.subject).find(|one| rules.iter().any(|rule| rule.kind == one.kind));
                let checks = record.map(|record| failing.entry(record).or_default());
                checks
                    .into_iter()
                    .filter(|checks| checks.last() != Some(&title))
                    .for_each(|checks| checks.push(title.clone()));
            }
        }
        failing
    }
}
