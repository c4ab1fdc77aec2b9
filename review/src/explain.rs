//! The whole working of a clause.

use tiaowen_engine::{Errors, Selection, Thing};
use tiaowen_lang::Language;
use tiaowen_lang::check::with_stack;
use tiaowen_lang::program::{ClauseId, Stage};
use tiaowen_report::{Explanation, Style, explain, explanation_json};

use crate::reference::Reference;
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
        let (reference, mut selection) = (Reference::parse(clause), Selection::default());
        selection.clauses.push(reference.number.to_owned());
        // A clause of a later stage is explained all the same, and says so.
        selection.stage = Some(Stage::Acceptance);
        let checked = self.check_part(&selection)?;
        let clauses = reference.clauses(checked.outcome(), subject)?;
        Ok(Explained::new(checked, &clauses, reference.check, subject))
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
