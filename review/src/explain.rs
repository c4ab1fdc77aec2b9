//! The whole working of a clause.

use tiaowen_engine::{Errors, Outcome, Selection, Thing};
use tiaowen_lang::check::with_stack;
use tiaowen_lang::program::{ClauseId, Stage};
use tiaowen_lang::{Diagnostic, Language, text};
use tiaowen_report::{Explanation, Style, explain, explanation_json};

use crate::{Checked, Review};

/// The working of a clause: why it applies, each formula in symbols and numbers, and where each input was read.
pub struct Explained {
    checked: Checked,
    /// One for each standard that has the clause.
    explanations: Vec<Explanation>,
}

impl Review {
    /// Explains a clause, written as `NUMBER`, `NUMBER/CHECK` or `PACK:NUMBER`, on a subject and what is under it.
    /// With no subject, it is explained on the worst few.
    pub fn explain(&self, clause: &str, subject: Option<Thing>) -> Result<Explained, Errors> {
        let (pack, rest) = clause.split_once([':', ' ']).map_or((None, clause), |(pack, rest)| (Some(pack), rest));
        let (number, check) = rest.split_once('/').map_or((rest, None), |(number, check)| (number, Some(check)));
        let mut selection = Selection::default();
        selection.clauses.push(number.to_owned());
        // A clause of a later stage is explained all the same, and says so.
        selection.stage = Some(Stage::Acceptance);
        let checked = self.check_part(&selection)?;
        let clauses = find_clauses(checked.outcome(), pack, number, check, subject)?;
        Ok(Explained::new(checked, &clauses, check, subject))
    }
}

impl Explained {
    pub(crate) fn new(checked: Checked, clauses: &[ClauseId], check: Option<&str>, subject: Option<Thing>) -> Self {
        let explanation = |&clause| Explanation::new(checked.outcome(), clause, check, subject);
        Self { explanations: clauses.iter().map(explanation).collect(), checked }
    }

    /// The check that it is drawn from.
    pub fn checked(&self) -> &Checked {
        &self.checked
    }

    /// As `tiaowen explain` prints it. `project` is the arguments that name the project in any command it suggests.
    pub fn text(&self, style: Style, project: &[String]) -> String {
        let texts = self.explanations.iter().map(|one| explain(self.checked.outcome(), one, style, project));
        with_stack(|| texts.collect::<Vec<_>>().join("\n"))
    }

    /// As `tiaowen explain --format json` prints it, with each result's trace.
    pub fn json(&self, language: Language) -> serde_json::Value {
        with_stack(|| explanation_json(self.checked.outcome(), &self.explanations, language))
    }
}

/// The clause of that number in each standard that the subject is under.
fn find_clauses(
    outcome: &Outcome,
    pack: Option<&str>,
    number: &str,
    check: Option<&str>,
    subject: Option<Thing>,
) -> Result<Vec<ClauseId>, Diagnostic> {
    let program = outcome.rules.program();
    let packs = || {
        outcome.standards().filter(|&one| {
            pack.is_none_or(|id| program[one].id == id) && subject.is_none_or(|subject| outcome.governs(one, subject))
        })
    };
    let mut clauses: Vec<_> = packs().filter_map(|pack| program.clause(pack, number)).collect();
    if clauses.is_empty() {
        let numbers = packs().flat_map(|pack| program.clauses_of(pack)).map(|clause| program[clause].number.as_str());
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
