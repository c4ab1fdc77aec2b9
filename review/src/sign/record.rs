//! Turns a person's word into statements in the project file.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use tiaowen_data::{Binding, Edit, StatementList};
use tiaowen_engine::{Errors, Finding, Outcome, Selection, Stage, Status, Thing};
use tiaowen_lang::program::{CheckId, ClauseId};
use tiaowen_lang::{Diagnostic, Text, text};

use super::concerns::bindings;
use super::waiting::top_of;
use super::{Says, Word};
use crate::reference::Reference;
use crate::{Draft, Review};

/// What one table of the file covers, but for its clauses.
#[derive(PartialEq)]
struct Cover {
    pack: String,
    check: Option<String>,
    things: Vec<Thing>,
    bindings: BTreeSet<Binding>,
}

impl Draft {
    /// Records a person's word as one step, bound to the facts that it concerns as the text now has them.
    pub fn sign(&mut self, word: &Word) -> Result<(), Errors> {
        let review = self.review()?;
        let mut selection = Selection::default();
        selection.stage = Some(Stage::Acceptance);
        let (checked, subjects) = (review.check_part(&selection)?, subjects(&review, word)?);
        let date = date_of(word)?;
        refuse_unnamed(word)?;

        let mut tables: Vec<(Cover, Vec<String>)> = Vec::new();
        for written in &word.clauses {
            let (cover, clause) = cover(checked.outcome(), &Reference::parse(written), &subjects, &word.says)?;
            match tables.iter_mut().find(|(other, _)| *other == cover) {
                Some((_, clauses)) if clauses.contains(&clause) => {}
                Some((_, clauses)) => clauses.push(clause),
                None => tables.push((cover, vec![clause])),
            }
        }
        let mut edits: Vec<_> =
            tables.iter().map(|(cover, clauses)| statement(&review, word, &date, cover, clauses)).collect();
        let written = self.contents()?;
        let is_new = |binding: &&Binding| {
            !written["binding"]
                .as_array()
                .into_iter()
                .flatten()
                .any(|old| Binding::from_json(old).as_ref() == Some(*binding))
        };
        let all: BTreeSet<_> = tables.iter().flat_map(|(cover, _)| &cover.bindings).filter(is_new).collect();
        edits.extend(all.into_iter().map(|Binding { id, fields }| {
            let fields = fields.iter().map(|(key, value)| (key.clone(), json!(value)));
            Edit::AddStatement {
                list: StatementList::Binding,
                fields: [("id".to_owned(), json!(id))].into_iter().chain(fields).collect(),
            }
        }));
        // Nothing is kept unless the project can still be checked.
        let mut signed = self.clone();
        signed.edit(&edits)?;
        signed.review()?.check()?;
        *self = signed;
        Ok(())
    }
}

fn refuse(message: Text) -> Diagnostic {
    Diagnostic::error("sign", message)
}

fn refuse_unnamed(word: &Word) -> Result<(), Diagnostic> {
    let (Says::Holds(grounds) | Says::DoesNotHold(grounds) | Says::Departs(grounds)) = &word.says;
    if word.by.trim().is_empty() || grounds.trim().is_empty() {
        return Err(refuse(text!(
            "须写明签认人，以及依据或理由",
            "it must name the person, and give the evidence or the reason"
        )));
    }
    Ok(())
}

fn date_of(word: &Word) -> Result<String, Diagnostic> {
    word.date.as_deref().map_or_else(|| Ok(jiff::ZonedDateTime::now().date().to_string()), tiaowen_data::read_date)
}

fn subjects(review: &Review, word: &Word) -> Result<Vec<Thing>, Errors> {
    let facts = &review.project().facts;
    let subject = |written: &String| {
        let thing = review.subject(written)?;
        let top = facts.path(top_of(facts, thing));
        if top_of(facts, thing) != thing {
            let message = text!(
                "不能只对 `{written}` 签认，只能对整个 {top}",
                "a word cannot be on `{written}` alone, only on all of {top}"
            );
            return Err(refuse(message).into());
        }
        Ok(thing)
    };
    word.subjects.iter().map(subject).collect()
}

/// What a word on one clause covers, and that clause's number.
fn cover(
    outcome: &Outcome,
    reference: &Reference,
    subjects: &[Thing],
    says: &Says,
) -> Result<(Cover, String), Diagnostic> {
    let (program, facts) = (outcome.rules.program(), &outcome.project.facts);
    let is_chosen = |finding: &Finding| {
        subjects.is_empty()
            || subjects.iter().any(|&chosen| facts.ancestry(finding.subject).any(|above| above == chosen))
    };
    let of_clause = |clause: ClauseId| {
        let is_named = |check: CheckId| {
            program[check].clause == clause && reference.check.is_none_or(|name| name == program[check].name)
        };
        let tallies = outcome.tallies.iter().filter(|tally| is_named(tally.check()));
        tallies.flat_map(|tally| tally.findings()).filter(is_chosen).collect::<Vec<_>>()
    };
    // A pack that is amended for some things only has its clauses twice, and they are signed as one.
    let mut named: Vec<(ClauseId, Vec<Finding>)> = Vec::new();
    for clause in reference.clauses(outcome, None)? {
        let pack = |clause: ClauseId| &program[program[clause].pack].id;
        match named.iter_mut().find(|(other, _)| pack(*other) == pack(clause)) {
            Some((_, findings)) => findings.extend(of_clause(clause)),
            None => named.push((clause, of_clause(clause))),
        }
    }
    let open = |(clause, findings): &(ClauseId, Vec<Finding>)| {
        let open = open_to(outcome, findings, says, reference.check.is_some());
        (!open.is_empty()).then_some((*clause, open))
    };
    let (clause, findings) = match &named.iter().filter_map(open).collect::<Vec<_>>()[..] {
        [only] => only.clone(),
        [] => return Err(nothing_to_sign(outcome, reference, named.iter().flat_map(|(_, findings)| findings), says)),
        [(first, _), (second, _), ..] => {
            let (number, [first, second]) =
                (reference.number, [first, second].map(|&clause| &program[program[clause].pack].id));
            let message =
                text!("{first} 和 {second} 都有第 {number} 条", "both {first} and {second} have a clause {number}");
            return Err(refuse(message).help(text!("请指明，如 {first}:{number}", "say which, as in {first}:{number}")));
        }
    };

    let checks: Vec<_> = findings.iter().map(|finding| finding.check).collect::<BTreeSet<_>>().into_iter().collect();
    let tops: BTreeSet<_> = findings.iter().map(|finding| top_of(facts, finding.subject)).collect();
    let things = if tops.contains(&Thing::PROJECT) { vec![Thing::PROJECT] } else { tops.into_iter().collect() };
    let bindings = match says {
        Says::DoesNotHold(_) => BTreeSet::new(),
        _ => bindings(outcome, &checks, &things, matches!(says, Says::Departs(_))),
    };
    // A departure from the whole clause would also cover advice that is followed now, and not later.
    let only_check =
        checks.iter().all(|&check| program[check].name == program[checks[0]].name) && matches!(says, Says::Departs(_));
    let check = reference.check.or(only_check.then(|| &program[checks[0]].name[..])).map(str::to_owned);
    Ok((
        Cover { pack: program[program[clause].pack].id.clone(), check, things, bindings },
        program[clause].number.clone(),
    ))
}

/// The results that a word can bear on: those that wait for it, or failing those, ones that have had such a word.
fn open_to(outcome: &Outcome, findings: &[Finding], says: &Says, names_check: bool) -> Vec<Finding> {
    let program = outcome.rules.program();
    let can_take = |finding: &Finding| {
        let check = &program[finding.check];
        match says {
            _ if finding.status == Status::NotApplicable => false,
            Says::Departs(_) => matches!(finding.status, Status::Warn | Status::Note),
            Says::DoesNotHold(_) => check.takes_signoff(),
            Says::Holds(_) => {
                let is_open =
                    finding.status == Status::Unknown || outcome.signoff(*finding).is_some_and(|one| one.holds);
                check.takes_signoff() && (names_check || !check.takes_reason()) && is_open
            }
        }
    };
    let waits = |finding: &Finding| match says {
        Says::Departs(_) => outcome.departure(*finding).is_none(),
        Says::Holds(_) => finding.status == Status::Unknown,
        Says::DoesNotHold(_) => true,
    };
    let (waiting, answered): (Vec<_>, Vec<_>) = findings.iter().copied().filter(can_take).partition(waits);
    if waiting.is_empty() { answered } else { waiting }
}

fn nothing_to_sign<'f>(
    outcome: &Outcome,
    reference: &Reference,
    findings: impl Iterator<Item = &'f Finding>,
    says: &Says,
) -> Diagnostic {
    let (program, number, findings) = (outcome.rules.program(), reference.number, findings.collect::<Vec<_>>());
    if let Says::Departs(_) = says {
        return refuse(text!(
            "第 {number} 条没有未满足的“宜”或“可”",
            "no `should` or `may` of clause {number} is unmet here"
        ))
        .help(text!("“必须”和“应”不能豁免", "a `must` or a `shall` cannot be waived"));
    }
    if let Some(against) = findings.iter().find_map(|&&finding| outcome.signoff(finding).filter(|one| !one.holds)) {
        let error = refuse(text!("第 {number} 条已被签认为不符合", "clause {number} has been signed as not holding"));
        let help = text!("问题解决后，请先删去那条签认", "once that is put right, take that sign-off out first");
        return outcome.project.facts.spell(against.about.place, None).mark(error.help(help));
    }
    match findings.iter().find(|finding| finding.status == Status::Unknown && program[finding.check].takes_reason()) {
        Some(finding) => {
            let check = &program[finding.check].name;
            refuse(text!(
                "第 {number} 条要的是对一项检查的具名说明",
                "clause {number} wants a named person's reason for one check"
            ))
            .help(text!("请写成 {number}/{check}", "write it as {number}/{check}"))
        }
        None => refuse(text!(
            "第 {number} 条在这里没有要人确认的内容",
            "clause {number} has nothing for a person to confirm here"
        ))
        .help(text!("由计算确定的检查，签认不能改变它", "a sign-off cannot override a check that is computed")),
    }
}

fn statement(review: &Review, word: &Word, date: &str, cover: &Cover, clauses: &[String]) -> Edit {
    let facts = &review.project().facts;
    let listed = |items: Vec<Value>| if let [only] = &items[..] { only.clone() } else { items.into() };
    let mut fields =
        vec![("pack", json!(cover.pack)), ("clause", listed(clauses.iter().map(|one| json!(one)).collect()))];
    fields.push(("check", json!(cover.check)));
    for things in cover.things.chunk_by(|a, b| a.kind == b.kind).filter(|things| things[0] != Thing::PROJECT) {
        fields.push((
            &facts.vocabulary()[things[0].kind].name,
            listed(things.iter().map(|&one| json!(facts.id(one))).collect()),
        ));
    }
    let (list, said) = match &word.says {
        Says::Holds(evidence) => {
            (StatementList::Signoff, vec![("holds", json!(true)), ("evidence", json!(evidence.trim()))])
        }
        Says::DoesNotHold(evidence) => {
            (StatementList::Signoff, vec![("holds", json!(false)), ("evidence", json!(evidence.trim()))])
        }
        Says::Departs(reason) => (StatementList::Departure, vec![("reason", json!(reason.trim()))]),
    };
    fields.extend(said.into_iter().chain([("by", json!(word.by.trim())), ("date", json!(date))]));
    if !cover.bindings.is_empty() {
        fields.push(("bound", cover.bindings.iter().map(|binding| json!(binding.id)).collect()));
    }
    Edit::AddStatement { list, fields: fields.into_iter().map(|(key, value)| (key.to_owned(), value)).collect() }
}
