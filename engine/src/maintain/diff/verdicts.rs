//! The results of one project that differ between two sets of rules.

use std::collections::BTreeMap;

use tiaowen_lang::program::{PackId, clause_order};
use tiaowen_lang::{Diagnostic, text};

use super::{names, subject};
use crate::{Errors, Finding, Outcome, Project, Rules, Status, Tally, Thing};

/// The results of one check that went from one status to another.
#[derive(Debug)]
pub struct Shift {
    pub pack: String,
    pub clause: String,
    pub check: String,
    /// Where there is no such check or result, it does not apply.
    pub old: Status,
    pub new: Status,
    pub count: usize,
    /// The paths of the first of their subjects.
    pub subjects: Vec<String>,
}

/// How a project's results differ.
pub struct Shifts {
    pub project: String,
    /// The verdict on the whole, before and after.
    pub old: Status,
    pub new: Status,
    pub shifts: Vec<Shift>,
}

/// Puts a project under the first pack of `rules`, wherever it is under the first of `other` or what that amends.
/// It is an error if it has nothing to do with either.
pub fn put_under(project: &mut Project, rules: &Rules, other: &Rules) -> Result<(), Errors> {
    let (program, own, rival) = (rules.program(), PackId::new(0), &subject(other).id);
    let id = &program[own].id;
    let targets: Vec<_> = program.amendments.iter().filter(|one| one.by == own).map(|one| one.pack).collect();
    let reaches = |list: &[String], pack: PackId| {
        list.iter().filter_map(|id| program.pack(id)).any(|one| program[one].sees.contains(&pack))
    };
    let rests_on_rival = program.pack(rival).is_some_and(|rival| program[own].sees.contains(&rival));
    let mut concerned = false;
    for list in project.own_standards.iter_mut().map(|own| &mut own.1).chain([&mut project.standards]) {
        let wanted = list.contains(rival) || targets.iter().any(|&target| reaches(list, target));
        list.retain(|named| named != rival || rests_on_rival);
        if wanted && !reaches(list, own) {
            list.push(id.clone());
        }
        concerned |= reaches(list, own);
    }
    let message = text!("工程没有用到 {id}", "the project does not use {id}");
    if concerned { Ok(()) } else { Err(Diagnostic::error("standards", message).into()) }
}

type Tallies<'a> = BTreeMap<(String, Vec<(u64, &'a str)>, &'a str, &'a str), &'a Tally>;

fn by_name<'a>(outcome: &'a Outcome, other: &Outcome, name: &str) -> Tallies<'a> {
    let (program, names) = (outcome.rules.program(), names(outcome.rules, other.rules, name));
    let keyed = |tally: &'a Tally| {
        let (check, clause) = (&program[tally.check()], &program[program[tally.check()].clause]);
        let pack = names.get(&clause.pack).unwrap_or(&program[clause.pack].id).clone();
        ((pack, clause_order(&clause.number), clause.number.as_str(), check.name.as_str()), tally)
    };
    outcome.tallies.iter().map(keyed).collect()
}

/// Finds the result in `to` on the same thing as a result in `from`. Both were read from the same files,
/// so a thing has the same row in each.
fn counterpart<'a>(
    from: &Outcome,
    to: &'a Outcome,
    tally: Option<&'a Tally>,
) -> impl Fn(Finding) -> Option<Status> + 'a {
    let facts = &to.project.facts;
    let kinds: Vec<_> = from.rules.vocabulary().kinds.iter().map(|kind| facts.vocabulary().kind(&kind.name)).collect();
    move |Finding { subject: Thing { kind, row }, .. }| {
        let kind = kinds[kind.index()].filter(|&kind| (row as usize) < facts.count(kind))?;
        Some(tally?.on(Thing { kind, row })?.status)
    }
}

/// Compares two outcomes of one project, naming at most `most` subjects in each shift.
pub fn shifts(old: &Outcome, new: &Outcome, most: usize) -> Shifts {
    let name = &subject(new.rules).id;
    let (before, after) = (by_name(old, new, name), by_name(new, old, name));
    let mut shifts = Vec::new();
    for key @ (pack, _, clause, check) in before.keys().chain(after.keys()).collect::<std::collections::BTreeSet<_>>() {
        let (before, after) = (before.get(key).copied(), after.get(key).copied());
        let (then, now) = (counterpart(new, old, before), counterpart(old, new, after));
        let kept = after.into_iter().flat_map(Tally::findings);
        let kept = kept.map(|one| (new, one.subject, then(one).unwrap_or(Status::NotApplicable), one.status));
        let gone = before.into_iter().flat_map(Tally::findings).filter(|&one| now(one).is_none());
        let gone = gone.map(|one| (old, one.subject, one.status, Status::NotApplicable));
        let mut groups: BTreeMap<(Status, Status), (usize, Vec<String>)> = BTreeMap::new();
        for (outcome, thing, was, is) in kept.chain(gone).filter(|(.., was, is)| was != is) {
            let (count, subjects) = groups.entry((is, was)).or_default();
            subjects.extend((*count < most).then(|| outcome.project.facts.path(thing)));
            *count += 1;
        }
        shifts.extend(groups.into_iter().map(|((new, old), (count, subjects))| Shift {
            pack: pack.clone(),
            clause: clause.to_string(),
            check: check.to_string(),
            old,
            new,
            count,
            subjects,
        }));
    }
    Shifts { project: new.project.name.clone(), old: old.verdict().status(), new: new.verdict().status(), shifts }
}
