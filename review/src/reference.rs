//! A clause as a person names it: `4.2.5`, `4.2.5/capacity` or `cecs197:4.2.5`.

use tiaowen_engine::{Outcome, Thing};
use tiaowen_lang::program::ClauseId;
use tiaowen_lang::{Diagnostic, text};

pub struct Reference<'r> {
    pub pack: Option<&'r str>,
    pub number: &'r str,
    pub check: Option<&'r str>,
}

impl<'r> Reference<'r> {
    pub fn parse(written: &'r str) -> Self {
        let (pack, rest) =
            written.split_once([':', '：', ' ']).map_or((None, written), |(pack, rest)| (Some(pack), rest));
        let (number, check) = rest.split_once('/').map_or((rest, None), |(number, check)| (number, Some(check)));
        Self { pack, number, check }
    }

    /// The clause of that number in each standard that the subject is under.
    pub fn clauses(&self, outcome: &Outcome, subject: Option<Thing>) -> Result<Vec<ClauseId>, Diagnostic> {
        let Self { pack, number, check } = *self;
        let program = outcome.rules.program();
        let packs = || {
            outcome.standards().filter(|&one| {
                pack.is_none_or(|id| program[one].id == id)
                    && subject.is_none_or(|subject| outcome.governs(one, subject))
            })
        };
        let mut clauses: Vec<_> = packs().filter_map(|pack| program.clause(pack, number)).collect();
        if clauses.is_empty() {
            let numbers =
                packs().flat_map(|pack| program.clauses_of(pack)).map(|clause| program[clause].number.as_str());
            let near = numbers.filter(|other| other.starts_with(number)).collect::<Vec<_>>().join(", ");
            let error = Diagnostic::error(
                "selection",
                text!("这里所用的标准中没有第 {number} 条", "the standards used here have no clause {number}"),
            );
            return Err(if near.is_empty() {
                error
            } else {
                error.help(text!("请指明一条：{near}", "name one of {near}"))
            });
        }
        let Some(check) = check else { return Ok(clauses) };
        let names = |clause: ClauseId| program[clause].checks.iter().map(|&check| program[check].name.as_str());
        let known = clauses.iter().flat_map(|&clause| names(clause)).collect::<Vec<_>>().join(", ");
        clauses.retain(|&clause| names(clause).any(|name| name == check));
        if clauses.is_empty() {
            let error = Diagnostic::error(
                "selection",
                text!("第 {number} 条没有检查 `{check}`", "clause {number} has no check `{check}`"),
            );
            return Err(error.help(text!("它的检查有：{known}", "its checks are: {known}")));
        }
        Ok(clauses)
    }
}
