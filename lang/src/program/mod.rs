//! Checked packs: every name resolved to an id, and every expression typed.

mod builtin;
mod example;
mod expr;
mod keywords;
mod lots;
mod numbering;
mod table;
mod uses;
mod whole;

use std::sync::Arc;

pub use builtin::Builtin;
pub use example::{Case, Example, Expectation, Expected, Record, Target};
pub use expr::{Aggregate, Callee, Expr, Fold, MAX_BINDERS, Need, Node, Op, Path, Pick, Relation, Search, Type};
pub(crate) use keywords::words;
pub use keywords::{Action, Prohibition, Source, Stage, Strength};
pub use lots::{LotRule, RemedyRule};
pub use numbering::{cite, clause_order, is_under};
pub use table::{Pattern, Row, Table};
pub use uses::Uses;

use crate::vocabulary::{InputId, KindId, Vocabulary};
use crate::{File, Span, Text};

/// Declares typed positions in a list, and lets the list's owner be indexed by them.
macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident in $owner:ident . $list:ident : $item:ty,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(u32);

        impl $id {
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl std::ops::Index<$id> for $owner {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$list[id.index()]
            }
        }

        impl std::ops::IndexMut<$id> for $owner {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$list[id.index()]
            }
        }
    )*};
}
pub(crate) use ids;

ids! {
    /// A pack, by its place in the list that was checked.
    PackId in Program.packs: Pack,
    FileId in Program.files: RuleFile,
    ClauseId in Program.clauses: Clause,
    ValueId in Program.values: Value,
    CheckId in Program.checks: Check,
    FunctionId in Program.functions: Function,
    TableId in Program.tables: Table,
    ScriptId in Program.scripts: Script,
    TagId in Program.tags: Tag,
    AmendmentId in Program.amendments: Amendment,
}

/// A set of packs, checked together. Index it with the ids of its parts.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub vocabulary: Vocabulary,
    pub packs: Vec<Pack>,
    pub files: Vec<RuleFile>,
    /// By pack, then in the order of their numbers.
    pub clauses: Vec<Clause>,
    pub values: Vec<Value>,
    pub checks: Vec<Check>,
    pub functions: Vec<Function>,
    pub tables: Vec<Table>,
    pub scripts: Vec<Script>,
    pub tags: Vec<Tag>,
    pub amendments: Vec<Amendment>,
    pub rejects: Vec<Reject>,
    pub plots: Vec<Plot>,
    pub lots: Vec<LotRule>,
    pub remedies: Vec<RemedyRule>,
    pub examples: Vec<Example>,
    /// The text literals of expressions.
    pub texts: Vec<String>,
    /// How many slots [`Node::Shared`] expressions use.
    pub shared_slots: usize,
    /// How many slots [`Relation`]s use.
    pub relations: usize,
}

#[derive(Clone, Debug)]
pub struct Pack {
    pub id: String,
    /// Itself, and all it depends on, directly or not.
    pub sees: Vec<PackId>,
    /// 0, unless it is there for the things that are under amendments which others are not. An edition has each id once.
    pub edition: usize,
}

#[derive(Clone, Debug)]
pub struct RuleFile {
    pub pack: PackId,
    pub file: Arc<File>,
}

/// A place in a rule file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Site {
    pub file: FileId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub pack: PackId,
    pub number: String,
    pub title: Text,
    pub summary: Text,
    pub stage: Stage,
    pub source: Source,
    /// The kind on its `for` line.
    pub kind: KindId,
    pub readings: Vec<Reading>,
    pub requires_nothing: bool,
    pub checks: Vec<CheckId>,
    pub values: Vec<ValueId>,
    pub includes: Vec<ClauseId>,
    pub withdrawn: bool,
    /// Whether the manifest lists it and no file holds it. Its one check then waits for a person.
    pub absent: bool,
    /// Its number, where it is declared.
    pub site: Site,
    /// Its whole text.
    pub extent: Site,
}

#[derive(Clone, Debug)]
pub struct Reading {
    pub text: Text,
    pub site: Site,
}

/// Where a check, value, default or table is written, and what it rests on.
#[derive(Clone, Debug)]
pub struct Provenance {
    /// Its name, where it is declared.
    pub site: Site,
    /// The clause whose text it is: another than its own, if it was included.
    pub written_in: Option<ClauseId>,
    pub source: Source,
    pub amendment: Option<AmendmentId>,
}

/// Something computed once for a thing. A vocabulary value exists once for each pack that uses it,
/// because each pack has its own defaults.
#[derive(Clone, Debug)]
pub struct Value {
    pub name: String,
    pub kind: KindId,
    pub pack: PackId,
    pub clause: Option<ClauseId>,
    pub stage: Stage,
    /// Where it is reported; everywhere if none.
    pub applies: Option<Expr>,
    pub ty: Type,
    pub label: Text,
    pub symbol: String,
    /// The number that the standard prints beside the formula.
    pub formula: Option<String>,
    /// Whether it only gives another clause's value a local name, and so is not reported.
    pub alias: bool,
    pub body: Body,
    pub provenance: Provenance,
}

#[derive(Clone, Debug)]
pub enum Body {
    /// A `let`.
    Formula(Expr),
    /// The `where` of a clause or block, with those around it.
    Condition(Expr),
    /// What stands in for an input that is left out: the first fallback that applies.
    Default { input: InputId, fallbacks: Vec<Fallback> },
}

#[derive(Clone, Debug)]
pub struct Fallback {
    pub applies: Option<Expr>,
    /// A range, if the whole of it stands in.
    pub value: Expr,
    pub formula: Option<String>,
    pub clause: Option<ClauseId>,
    pub provenance: Provenance,
}

/// A requirement. Checks of one clause that share a name are reported as one.
#[derive(Clone, Debug)]
pub struct Check {
    pub name: String,
    pub clause: ClauseId,
    pub kind: KindId,
    pub strength: Strength,
    /// The negative word that it is written with. Its requirement is still what must hold.
    pub prohibition: Option<Prohibition>,
    pub stage: Stage,
    pub label: Text,
    pub tag: Option<TagId>,
    pub plotted: bool,
    /// The number that the standard prints beside the formula.
    pub formula: Option<String>,
    pub applies: Option<Expr>,
    pub requirement: Expr,
    pub says: Option<Sentence>,
    /// The checks of other packs that ask for the same sign-off.
    pub same: Vec<Twin>,
    pub provenance: Provenance,
}

/// What a check says when it is not met. Each `{name}` in the text stands for one of the facts.
#[derive(Clone, Debug)]
pub struct Sentence {
    pub text: Text,
    pub facts: Vec<(String, Expr)>,
}

/// A check of a pack that need not be loaded; with no name, every check of the clause.
#[derive(Clone, Debug)]
pub struct Twin {
    pub pack: String,
    pub clause: String,
    pub check: Option<String>,
}

impl Check {
    /// The standard's word for it: 应, 不宜.
    pub fn word(&self, language: crate::Language) -> &'static str {
        self.prohibition.map_or(self.strength.label(language), |word| word.label(language))
    }

    /// What it forbids, if it is written with a negative word and is not a pure sign-off.
    pub fn forbidden(&self) -> Option<&Expr> {
        match &self.requirement.written().node {
            Node::Not(forbidden) if self.prohibition.is_some() => Some(forbidden),
            _ => None,
        }
    }

    /// Whether a person's sign-off can count toward it.
    pub fn takes_signoff(&self) -> bool {
        self.requires(|node| matches!(node, Node::Signed | Node::Justified))
    }

    /// Whether a named person's reason can count toward it, and a blanket sign-off cannot.
    pub fn takes_reason(&self) -> bool {
        self.requires(|node| matches!(node, Node::Justified))
    }

    /// Whether its result is that of the lots under its subject.
    pub fn judges_lots(&self) -> bool {
        matches!(self.requirement.node, Node::Lots(_))
    }

    fn requires(&self, is_wanted: impl Fn(&Node) -> bool) -> bool {
        let mut found = false;
        self.requirement.visit(&mut |expr| found |= is_wanted(&expr.node));
        found
    }

    /// Whether it is nothing but a sign-off.
    pub fn is_signoff(&self) -> bool {
        matches!(self.requirement.node, Node::Signed)
    }
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    pub ty: Type,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub pack: PackId,
    pub label: Text,
    pub parameters: Vec<Parameter>,
    pub body: Expr,
    pub provenance: Provenance,
}

#[derive(Clone, Debug)]
pub struct Script {
    pub name: String,
    pub pack: PackId,
    pub label: Text,
    pub parameters: Vec<Parameter>,
    /// One with no name, or several with names.
    pub results: Vec<Parameter>,
    /// What it `says`: its method in a sentence or a formula, for documents.
    pub method: Text,
    /// Its file, relative to the pack's folder, and where that is named.
    pub path: String,
    pub path_site: Site,
    pub provenance: Provenance,
}

#[derive(Clone, Debug)]
pub struct Tag {
    pub name: String,
    pub label: Text,
    /// Whether a formula reads the sign-offs under it. It then marks those, and is no class of acceptance item.
    pub is_read: bool,
    pub pack: PackId,
    pub site: Site,
}

/// One change that a pack makes to another.
#[derive(Clone, Debug)]
pub struct Amendment {
    pub by: PackId,
    pub pack: PackId,
    pub clause: Option<String>,
    /// The check, value, default, table or function; none for a whole clause.
    pub item: Option<String>,
    pub action: Action,
    pub reason: Text,
    pub site: Site,
}

/// An impossible combination of inputs.
#[derive(Clone, Debug)]
pub struct Reject {
    pub input: InputId,
    pub when: Expr,
    pub message: Text,
}

#[derive(Clone, Debug)]
pub struct Plot {
    pub shape: Shape,
    pub title: Text,
    pub kind: KindId,
    pub pack: PackId,
    pub clause: Option<ClauseId>,
    pub stage: Stage,
    pub applies: Option<Expr>,
    pub roles: Vec<(String, Expr)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Curve,
    Profile,
    Plan,
}

impl Program {
    pub fn pack(&self, id: &str) -> Option<PackId> {
        self.packs.iter().position(|pack| pack.id == id).map(PackId::new)
    }

    /// The pack of that id in an edition, or else the one that the editions share.
    pub fn pack_in(&self, edition: usize, id: &str) -> Option<PackId> {
        self.packs
            .iter()
            .position(|pack| pack.id == id && pack.edition == edition)
            .map(PackId::new)
            .or_else(|| self.pack(id))
    }

    /// Whether a pack is or depends on another, in whichever edition.
    pub fn sees(&self, pack: PackId, other: PackId) -> bool {
        let seen = &self[pack].sees;
        seen.contains(&other)
            || self[pack].edition != self[other].edition && seen.iter().any(|&one| self[one].id == self[other].id)
    }

    /// The clauses of a pack, in the order of their numbers.
    pub fn clauses_of(&self, pack: PackId) -> impl Iterator<Item = ClauseId> {
        (0..self.clauses.len()).map(ClauseId::new).filter(move |&clause| self[clause].pack == pack)
    }

    pub fn clause(&self, pack: PackId, number: &str) -> Option<ClauseId> {
        self.clauses_of(pack).find(|&clause| self[clause].number == number)
    }

    /// The text at a place in a rule file.
    pub fn text(&self, site: Site) -> &str {
        self[site.file].file.text.get(site.span.range()).unwrap_or("")
    }

    /// The line of a place in a rule file, from 1.
    pub fn line(&self, site: Site) -> usize {
        self[site.file].file.line(site.span.start)
    }
}
