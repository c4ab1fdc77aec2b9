//! How each clause of a standard is handled by its pack.

use tiaowen_lang::check::with_stack;
use tiaowen_lang::program::*;
use tiaowen_lang::{Language, Text};

use crate::{Manifest, Rules};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Handling {
    Computed,
    /// Computed, with a sign-off for some part or case.
    Both,
    Signoff,
    ValuesOnly,
    RequiresNothing,
    Withdrawn,
    /// Listed in the manifest, but not in the rule files or empty there.
    NotEncoded,
}

impl Handling {
    /// Its name in JSON.
    pub fn keyword(self) -> &'static str {
        ["computed", "both", "signoff", "values_only", "no_requirement", "withdrawn", "not_encoded"][self as usize]
    }

    pub fn label(self, language: Language) -> &'static str {
        let zh = ["计算", "计算并签认", "签认", "仅计算数值", "不提要求", "已废止", "未编写"];
        let en = [
            "computed",
            "computed and sign-off",
            "sign-off",
            "values only",
            "requires nothing",
            "withdrawn",
            "not encoded",
        ];
        language.pick(zh, en)[self as usize]
    }
}

/// One clause. One that is not encoded has only its number.
pub struct Covered<'a> {
    /// Another than the pack's own, for a clause that it amends.
    pub pack: &'a str,
    pub number: &'a str,
    pub handling: Handling,
    pub clause: Option<&'a Clause>,
    /// The least firm source of all that it says and uses.
    pub rests_on: Option<Source>,
    pub checks: Vec<&'a Check>,
    pub examples: Vec<&'a str>,
    /// Each pack that amends it, and why.
    pub amended: Vec<(&'a str, &'a Text)>,
}

/// The clauses of one pack, and those that it amends, in the order of their numbers.
pub struct Coverage<'a> {
    pub manifest: &'a Manifest,
    pub clauses: Vec<Covered<'a>>,
}

impl<'a> Coverage<'a> {
    /// Of the first pack of `rules`, which must have their examples.
    pub fn new(rules: &'a Rules) -> Self {
        let (program, own) = (rules.program(), PackId::new(0));
        let manifest = rules.pack(own).manifest();
        let is_concerned = |&id: &ClauseId| program[id].pack == own || amendments(program, id).any(|one| one.by == own);
        let encoded = (0..program.clauses.len()).map(ClauseId::new).filter(is_concerned);
        let mut clauses: Vec<_> = with_stack(|| encoded.map(|id| covered(program, id)).collect());
        clauses.extend(manifest.clauses.iter().filter(|number| program.clause(own, number).is_none()).map(|number| {
            Covered {
                pack: &manifest.id,
                number,
                handling: Handling::NotEncoded,
                clause: None,
                rests_on: None,
                checks: Vec::new(),
                examples: Vec::new(),
                amended: Vec::new(),
            }
        }));
        clauses.sort_by_key(|one| (one.pack != manifest.id, one.pack, clause_order(one.number)));
        clauses.dedup_by_key(|one| (one.pack, one.number));
        Self { manifest, clauses }
    }

    /// How many clauses are handled in each way that any is.
    pub fn counts(&self) -> std::collections::BTreeMap<Handling, usize> {
        let mut counts = std::collections::BTreeMap::new();
        self.clauses.iter().for_each(|clause| *counts.entry(clause.handling).or_default() += 1);
        counts
    }
}

/// The amendments of a clause, or of a table or function that it uses.
fn amendments(program: &Program, id: ClauseId) -> impl Iterator<Item = &Amendment> {
    let clause = &program[id];
    let used: Vec<_> = match program.amendments.is_empty() {
        true => Vec::new(),
        false => provenances(program, clause).into_iter().filter_map(|provenance| provenance.amendment).collect(),
    };
    let touches = move |(position, one): &(usize, &Amendment)| {
        one.pack == clause.pack && one.clause.as_ref() == Some(&clause.number)
            || used.contains(&AmendmentId::new(*position))
    };
    program.amendments.iter().enumerate().filter(touches).map(|(_, one)| one)
}

fn provenances<'p>(program: &'p Program, clause: &Clause) -> Vec<&'p Provenance> {
    let mut uses = Uses::default();
    clause.checks.iter().for_each(|&check| uses.add_check(program, check));
    clause.values.iter().for_each(|&value| uses.add_value(program, value));
    uses.provenances(program).into_iter().chain(clause.checks.iter().map(|&check| &program[check].provenance)).collect()
}

fn covered(program: &Program, id: ClauseId) -> Covered<'_> {
    let clause = &program[id];
    let checks: Vec<_> = clause.checks.iter().map(|&check| &program[check]).collect();
    let handling = match () {
        _ if clause.withdrawn => Handling::Withdrawn,
        _ if clause.requires_nothing => Handling::RequiresNothing,
        _ if checks.is_empty() && clause.values.is_empty() => Handling::NotEncoded,
        _ if checks.is_empty() => Handling::ValuesOnly,
        _ if checks.iter().all(|check| check.is_signoff()) => Handling::Signoff,
        _ if checks.iter().any(|check| check.takes_signoff()) => Handling::Both,
        _ => Handling::Computed,
    };
    let mut amended: Vec<_> = amendments(program, id).map(|one| (program[one.by].id.as_str(), &one.reason)).collect();
    amended.dedup();
    Covered {
        pack: &program[clause.pack].id,
        number: &clause.number,
        handling,
        clause: Some(clause),
        rests_on: provenances(program, clause).iter().map(|one| one.source).chain([clause.source]).max(),
        checks,
        examples: program.examples.iter().filter(|one| one.clause == id).map(|one| one.name.as_str()).collect(),
        amended,
    }
}
