//! A review with its outcome.

use std::io::{self, Write};
use std::sync::Arc;

use self_cell::self_cell;
use tiaowen_engine::{Counts, Errors, Outcome, Selection, Verdict, check_with_progress};
use tiaowen_lang::check::with_stack;
use tiaowen_lang::{Diagnostic, Language};
use tiaowen_report::{Detail, Style};

use crate::{Review, Work};

self_cell!(
    /// An outcome borrows the rules and the project, so the two are held together.
    struct Held {
        owner: Review,
        #[covariant]
        dependent: Outcome,
    }
);

/// What checking a project gave. Clones share it.
#[derive(Clone)]
pub struct Checked(Arc<Held>);

impl Checked {
    pub(crate) fn run(review: Review, selection: &Selection) -> Result<Self, Errors> {
        let held = Held::try_new(review, |review| {
            let progress = |done, total| (review.progress)(Work::Checking, done, total);
            let mut outcome =
                with_stack(|| check_with_progress(review.rules(), review.project(), selection, &progress))?;
            outcome.warnings.extend(review.warnings.iter().cloned());
            Ok::<_, Errors>(outcome)
        })?;
        Ok(Self(Arc::new(held)))
    }

    /// What was checked.
    pub fn review(&self) -> &Review {
        self.0.borrow_owner()
    }

    /// The engine's own account of it.
    pub fn outcome(&self) -> &Outcome<'_> {
        self.0.borrow_dependent()
    }

    /// How the whole project came out.
    pub fn verdict(&self) -> Verdict {
        self.outcome().verdict()
    }

    /// The verdict in a word, as reports give it.
    pub fn verdict_word(&self, language: Language) -> &'static str {
        tiaowen_report::verdict_word(self.outcome(), language)
    }

    /// How many results have each status.
    pub fn counts(&self) -> Counts {
        self.outcome().counts()
    }

    /// What is odd about the project, but did not stop it being checked.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.outcome().warnings
    }

    /// Writes what `tiaowen check` prints.
    pub fn write_text(&self, out: &mut dyn Write, style: Style, detail: Detail) -> io::Result<()> {
        with_stack(|| tiaowen_report::write_text(out, self.outcome(), style, detail))
    }

    /// Writes what `tiaowen check --format json` prints.
    pub fn write_json(&self, out: &mut dyn Write, language: Language, detail: Detail) -> io::Result<()> {
        with_stack(|| tiaowen_report::write_json(out, self.outcome(), language, detail))
    }

    /// What the project still lacks, as `tiaowen inputs` prints it.
    pub fn missing_text(&self, style: Style) -> String {
        tiaowen_report::inputs::missing_text(self.outcome(), style)
    }

    /// The same, as `tiaowen inputs --format json` prints it.
    pub fn missing_json(&self, language: Language) -> serde_json::Value {
        tiaowen_report::inputs::missing_json(self.outcome(), language)
    }
}
