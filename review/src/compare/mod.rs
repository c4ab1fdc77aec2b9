//! The second review: how a submission differs from an earlier one.

mod facts;
mod findings;
mod json;
mod submission;
mod text;

use std::collections::HashMap;
use std::path::Path;

use tiaowen_data::{holds_project, is_workbook};
use tiaowen_engine::{Errors, Pack, Status};
use tiaowen_lang::Text;
use tiaowen_standards::is_pack;

pub use facts::{Change, Changed, Given};
pub use findings::{Fate, Followed};
pub use submission::{Said, Submission};

use crate::{Checked, Opener};

/// How a submission differs from an earlier one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    pub old: Round,
    pub new: Round,
    /// None if the earlier record has results alone.
    pub changes: Option<Vec<Change>>,
    /// The earlier findings in their order, and then the new ones.
    pub findings: Vec<Followed>,
    /// The sign-offs and departures that have lapsed, each with what changed.
    pub lapsed: Vec<(Said, Text)>,
    pub added_statements: Vec<Said>,
    pub removed_statements: Vec<Said>,
    /// The sign-offs that were carried over with no binding, and still count though their thing's facts changed.
    pub unbound: Vec<Said>,
    kind_labels: HashMap<String, Text>,
}

/// One of the two submissions, as a whole.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Round {
    pub project: String,
    pub status: Status,
    /// The keyword of the last stage that was checked.
    pub stage: String,
    /// Each as `ID VERSION`.
    pub packs: Vec<String>,
    /// How many results were unknown.
    pub unknown: usize,
}

impl Round {
    fn of(submission: &Submission) -> Self {
        let Submission { project, status, stage, packs, unknown, .. } = submission;
        let status = Status::ALL.into_iter().find(|one| one.keyword() == status).unwrap_or(Status::Unknown);
        Self { project: project.clone(), status, stage: stage.clone(), packs: packs.clone(), unknown: *unknown }
    }
}

/// Whether a path is a project or a saved record, and not a pack.
pub fn is_submission(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_file = ["toml", "json"].contains(&ending.as_str()) || is_workbook(path);
    !is_pack(path) && !path.ends_with(Pack::MANIFEST) && (is_file || holds_project(path))
}

impl Opener {
    /// An earlier submission: a record that was saved, or a project, which is checked.
    pub fn submission(&self, path: impl AsRef<Path>) -> Result<Submission, Errors> {
        Submission::read(&path)?.map_or_else(|| Ok(self.open(&path)?.check()?.submission()), Ok)
    }
}

impl Checked {
    /// How this submission differs from an earlier one.
    pub fn compare(&self, old: &Submission) -> Comparison {
        let (outcome, new) = (self.outcome(), self.submission());
        let (project, vocabulary) = (outcome.project, outcome.rules.vocabulary());
        let changes = old.facts.as_ref().zip(new.facts.as_ref()).map(|(old, new)| facts::changes(old, new));
        let known = changes.as_deref().unwrap_or_default();

        let lapsed = project
            .lapsed
            .iter()
            .map(|one| (Said::new(outcome, &one.about, (!one.is_departure).then_some(true), None), one.reason()));
        let lapsed: Vec<_> = lapsed.collect();
        let has_lapsed = |said: &Said| lapsed.iter().any(|(one, _)| *one == Said { grounds: None, ..said.clone() });
        let only_in = |own: &Submission, other: &Submission| -> Vec<Said> {
            let comparable = own.statements.iter().filter(|_| changes.is_some());
            comparable.filter(|said| !other.statements.contains(said) && !has_lapsed(said)).cloned().collect()
        };
        let unbound = project.signoffs.iter().filter(|one| one.holds && !one.about.is_bound);
        let unbound = unbound.map(|one| Said::new(outcome, &one.about, Some(true), one.evidence.clone()));
        let is_under_change = |said: &Said| {
            let is_within = |path: &str| {
                path.split('/').next() == Some(&said.subject) || [path, &said.subject].contains(&"project")
            };
            known.iter().any(|change| is_within(&change.subject))
        };
        let old_kinds = old.facts.iter().flatten().map(|list| (list.kind.clone(), list.label.clone()));
        Comparison {
            old: Round::of(old),
            new: Round::of(&new),
            findings: findings::follow(outcome, old, &new, known),
            added_statements: only_in(&new, old),
            removed_statements: only_in(old, &new),
            unbound: unbound.filter(|said| old.statements.contains(said) && is_under_change(said)).collect(),
            kind_labels: old_kinds
                .chain(vocabulary.kinds.iter().map(|kind| (kind.name.clone(), kind.label.clone())))
                .collect(),
            lapsed,
            changes,
        }
    }
}
