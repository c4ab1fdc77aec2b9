//! What waits for a person, and recording that person's word.
//!
//! A word is bound to the facts that it concerns, and lapses when they change. That detects change. It is not a
//! digital signature: anyone who can edit the project file can write one.

mod concerns;
mod record;
mod waiting;

use serde::{Deserialize, Serialize};

pub(crate) use concerns::{is_record, read_by};
pub use waiting::{Awaited, Wants};

/// A person's word on some clauses.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Word {
    /// Each as `NUMBER`, `NUMBER/CHECK` or `PACK:NUMBER`. A named person's reason must name its check.
    pub clauses: Vec<String>,
    /// Things directly under the project, as results name them or by their ids. With none, all that wait.
    #[serde(default)]
    pub subjects: Vec<String>,
    pub says: Says,
    pub by: String,
    /// Today, if none.
    pub date: Option<String>,
}

/// What a person says.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Says {
    /// It is met, on this evidence.
    Holds(String),
    /// It is not met, on this evidence. This is not bound, and stands until it is taken out.
    DoesNotHold(String),
    /// The advice is not followed, for this reason.
    Departs(String),
}

impl Word {
    pub fn new<S: Into<String>>(clauses: impl IntoIterator<Item = S>, says: Says, by: &str) -> Self {
        let clauses = clauses.into_iter().map(Into::into).collect();
        Self { clauses, subjects: Vec::new(), says, by: by.to_owned(), date: None }
    }
}
