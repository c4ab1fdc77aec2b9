//! Edits to a project file, which keep its comments and its order.
//!
//! [`editor`] finds what an [`Edit`] is about, and makes it of [`change`]s; [`splice`] makes each to the text.

mod change;
mod editor;
mod splice;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tiaowen_engine::{Facts, Thing};

pub(crate) use editor::edited;

/// A thing, by its kind and id and those of the things above it. Unlike a [`Thing`], it outlasts an edit.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Address(pub(crate) Vec<(String, String)>);

impl Address {
    pub fn project() -> Self {
        Self::default()
    }

    /// The thing of that kind under this one. A thing with no id goes by its number, from 1.
    pub fn child(&self, kind: &str, id: &str) -> Self {
        Self(self.0.iter().cloned().chain([(kind.to_owned(), id.to_owned())]).collect())
    }

    pub fn of(facts: &Facts, thing: Thing) -> Self {
        let Some(parent) = facts.parent(thing) else { return Self::project() };
        Self::of(facts, parent).child(&facts.vocabulary()[thing.kind].name, &facts.id(thing))
    }

    /// The thing that it names, if there is one.
    #[doc(hidden)]
    pub fn find(&self, facts: &Facts) -> Option<Thing> {
        let vocabulary = facts.vocabulary();
        self.0.iter().try_fold(Thing::PROJECT, |parent, (kind, id)| {
            let kind = *vocabulary[parent.kind].children.iter().find(|&&child| vocabulary[child].name == *kind)?;
            facts.children(parent, kind)?.iter().map(|&row| Thing { kind, row }).find(|&thing| facts.id(thing) == **id)
        })
    }

    /// As results name it, such as `zone:east/pile:Z-17`.
    #[doc(hidden)]
    pub fn path(&self) -> String {
        let steps = self.0.iter().map(|(kind, id)| format!("{kind}:{id}"));
        steps.reduce(|above, below| format!("{above}/{below}")).unwrap_or_else(|| "project".to_owned())
    }
}

/// The inputs of one thing, and its `id` if it has one: each name with its value as a person types it.
pub type Fields = Vec<(String, String)>;

/// One change to a project file. Kinds and inputs go by their names, however the file spells them.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "edit", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Edit {
    /// Gives an input, as a person types it: `550 mm`, `散体桩`, `是`. Empty text takes it out.
    /// For a row of a record file, it is written beside that file's name.
    Input {
        thing: Address,
        input: String,
        value: String,
    },
    /// Gives any other key: `["stage"]`, `["standards"]`, `["id"]`, `["claimed", "f_spk"]`. Null takes it out.
    Key {
        thing: Address,
        keys: Vec<String>,
        value: Value,
    },
    /// Adds a thing at the end of a list.
    Add {
        parent: Address,
        kind: String,
        fields: Fields,
    },
    /// Takes out a thing, with all that is under it.
    Remove {
        thing: Address,
    },
    /// Makes a written list hold just these things. One that keeps its id keeps the lists under it.
    List {
        parent: Address,
        kind: String,
        rows: Vec<Fields>,
    },
    /// Names a record file for a list, by its path from the project's folder.
    AddFile {
        owner: Address,
        kind: String,
        file: String,
    },
    RemoveFile {
        owner: Address,
        kind: String,
        file: String,
    },
    /// Gives a setting of a record file: `["columns", "实长"]`, `["skip_rows"]`. Null takes it out.
    Setting {
        owner: Address,
        kind: String,
        file: String,
        keys: Vec<String>,
        value: Value,
    },
    /// Adds a sign-off or a departure with these keys, in this order.
    AddStatement {
        list: StatementList,
        fields: Vec<(String, Value)>,
    },
    /// Takes out the sign-off or departure that is at this position in its list, from 0.
    RemoveStatement {
        list: StatementList,
        position: usize,
    },
}

/// Which of a project's lists of statements is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StatementList {
    Signoff,
    Departure,
    /// The facts that statements are bound to.
    Binding,
}

impl StatementList {
    /// Its key in a project file.
    pub fn key(self) -> &'static str {
        match self {
            Self::Signoff => "signoff",
            Self::Departure => "departure",
            Self::Binding => "binding",
        }
    }
}
