//! The results: the tree of clauses, the results of one check, and those on one thing.

use serde::Deserialize;
use serde_json::{Map, Value, json};
use tiaowen_engine::{Finding, Inspector, Tally};
use tiaowen_lang::program::Shape;
use tiaowen_review::{Address, Status, Thing};

use super::{View, mark};
use crate::refusal::Answer;

/// How many results, and how many things' pictures, are sent at a time.
const PAGE: usize = 50;
const PICTURES: usize = 24;

/// Some of the results of one check.
#[derive(Deserialize)]
pub struct Listed {
    check: String,
    /// Only those with this mark.
    only: Option<String>,
    /// Only those on a thing whose id holds this.
    search: String,
    from: usize,
}

/// How many of a check's results have each mark, worst first. Those where it does not apply are left out.
fn marks(tally: &Tally) -> Map<String, Value> {
    let mut counts = Vec::from_iter(Status::ALL.map(|status| (status.keyword(), tally.counts[status])));
    counts.pop();
    if tally.covered + tally.remedied > 0 {
        let allowed = Vec::from_iter(tally.findings().filter(|&finding| mark(tally, finding) == "allowed"));
        allowed.iter().for_each(|finding| counts[finding.status as usize].1 -= 1);
        counts.insert(Status::Note as usize, ("allowed", allowed.len()));
    }
    counts.into_iter().filter(|(_, count)| *count > 0).map(|(mark, count)| (mark.to_owned(), json!(count))).collect()
}

impl View<'_> {
    /// Every check in scope, in the order of the standards. A report's link to a check is by its position here.
    pub(super) fn tree(&self) -> Value {
        let (outcome, program) = (self.checked.outcome(), self.checked.review().rules().program());
        let checks = outcome.tallies.iter().map(|tally| {
            let clause = &program[program[tally.check()].clause];
            json!({
                "check": self.reference(tally), "pack": self.parts.pack_code(clause.pack), "clause": clause.number,
                "title": clause.title, "label": self.parts.check_label(tally.check()), "marks": marks(tally),
            })
        });
        let facts = &outcome.project.facts;
        let has = |is_plan: bool| {
            outcome.plots().iter().any(|(_, plot)| (plot.shape == Shape::Plan) == is_plan && facts.count(plot.kind) > 0)
        };
        json!({ "checks": checks.collect::<Value>(), "hasPlan": has(true), "hasPictures": has(false) })
    }

    /// One result in a line.
    pub(super) fn line(&self, inspector: &mut Inspector, tally: &Tally, finding: Finding) -> Value {
        json!({
            "check": self.reference(tally), "title": self.parts.check_title(finding.check),
            "thing": self.thing(finding.subject), "mark": mark(tally, finding), "word": self.parts.result(finding),
            "brief": self.parts.brief(finding, &inspector.trace(finding)),
        })
    }

    pub(super) fn check(&self, listed: &Listed) -> Answer {
        let (tally, facts) = (self.tally(&listed.check)?, &self.checked.review().project().facts);
        let search = listed.search.trim().to_lowercase();
        let is_found = |finding: &Finding| {
            search.is_empty()
                || facts.ancestry(finding.subject).any(|one| facts.id(one).to_lowercase().contains(&search))
        };
        let is_wanted = |finding: &Finding| match &listed.only {
            Some(only) => mark(tally, *finding) == only,
            None => finding.status != Status::NotApplicable || tally.counts.applicable() == 0 || !search.is_empty(),
        };
        let mut findings = Vec::from_iter(tally.findings().filter(is_wanted).filter(is_found));
        findings
            .sort_by_key(|finding| (finding.status >= Status::Note, tally.allowance(finding.subject), finding.status));
        let (from, mut inspector) =
            (if listed.from < findings.len() { listed.from } else { 0 }, self.checked.outcome().inspector());
        let lines = findings.iter().skip(from).take(PAGE).map(|&finding| self.line(&mut inspector, tally, finding));
        Ok(json!({
            "title": self.parts.check_title(tally.check()), "grade": self.parts.grade(tally.check()),
            "about": self.parts.about(tally.check()), "spread": self.parts.spread(tally), "marks": marks(tally),
            "notSampled": tally.not_sampled, "lines": lines.collect::<Value>(),
            "page": { "from": from, "size": PAGE, "total": findings.len() },
        }))
    }

    /// The results on a thing, and the first of those under it that are not met or not known.
    pub(super) fn results_on(&self, address: &Address) -> Answer {
        let (outcome, thing) = (self.checked.outcome(), self.find(address)?);
        let (facts, program) = (&outcome.project.facts, outcome.rules.program());
        let mut found = Vec::new();
        for tally in &outcome.tallies {
            match facts.vocabulary().levels_up(program[tally.check()].kind, thing.kind) {
                Some(0) => found.extend(tally.on(thing).map(|finding| (tally, finding))),
                Some(_) if tally.counts[Status::Pass] < tally.counts.applicable() => {
                    let open = tally.findings().filter(|finding| finding.status < Status::Pass);
                    let under = open.filter(|finding| facts.ancestry(finding.subject).any(|above| above == thing));
                    found.extend(under.take(5).map(|finding| (tally, finding)));
                }
                _ => {}
            }
        }
        found.retain(|(_, finding)| finding.status != Status::NotApplicable);
        found.sort_by_key(|(_, finding)| finding.status);
        let mut inspector = outcome.inspector();
        let lines: Value =
            found.into_iter().map(|(tally, finding)| self.line(&mut inspector, tally, finding)).collect();
        Ok(json!({ "thing": self.thing(thing), "lines": lines, "pictures": self.parts.pictures(thing) }))
    }

    /// The curves and profiles that the packs declare.
    pub(super) fn pictures(&self, from: usize) -> Value {
        let outcome = self.checked.outcome();
        let plots = outcome.plots().into_iter().filter(|(_, plot)| plot.shape != Shape::Plan);
        let kinds = std::collections::BTreeSet::from_iter(plots.map(|(_, plot)| plot.kind));
        let things: Vec<Thing> = kinds.into_iter().flat_map(|kind| outcome.project.facts.things(kind)).collect();
        let from = if from < things.len() { from } else { 0 };
        let shown = things.iter().skip(from).take(PICTURES);
        let shown = shown.map(|&thing| json!({ "thing": self.thing(thing), "html": self.parts.pictures(thing) }));
        json!({ "pictures": shown.collect::<Value>(), "page": { "from": from, "size": PICTURES, "total": things.len() } })
    }
}
