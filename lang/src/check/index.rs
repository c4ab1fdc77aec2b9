//! What each name in the files refers to, for editors and lints.

use crate::program::{Callee, CheckId, ClauseId, PackId, Program, Site, TagId, ValueId};
use crate::vocabulary::{ChoiceId, InputId, KindId};

#[derive(Clone, Debug, Default)]
pub struct Index {
    /// Every declaration and use. Included and vocabulary text is there once for each place it is used,
    /// so two symbols are the same thing when their declarations are.
    pub mentions: Vec<Mention>,
    /// Each kind, clause and block, outer before inner.
    pub scopes: Vec<Scope>,
}

#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub site: Site,
    pub symbol: Symbol,
}

/// A stretch of a file in which bare names are those of one kind.
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    pub site: Site,
    pub kind: KindId,
    pub clause: Option<ClauseId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Pack(PackId),
    Kind(KindId),
    Input(InputId),
    Choice(ChoiceId),
    ChoiceValue(ChoiceId, usize),
    Clause(ClauseId),
    Value(ValueId),
    Check(CheckId),
    Callable(Callee),
    Tag(TagId),
    /// A position among the units that the packs declare.
    Unit(usize),
    /// A parameter or an aggregate's record, by where it is named.
    Local(Site),
}

impl Symbol {
    /// Where its name is declared; none for packs and for what is built in.
    pub fn declaration(self, program: &Program) -> Option<Site> {
        let vocabulary = &program.vocabulary;
        Some(match self {
            Self::Pack(_) | Self::Callable(Callee::Builtin(_)) => return None,
            Self::Kind(id) => vocabulary[id].declared?.1,
            Self::Input(id) => vocabulary[id].site,
            Self::Choice(id) => vocabulary[id].site,
            Self::ChoiceValue(id, position) => vocabulary[id].values[position].site,
            Self::Clause(id) => program[id].site,
            Self::Value(id) => program[id].provenance.site,
            Self::Check(id) => program[id].provenance.site,
            Self::Callable(Callee::Function(id)) => program[id].provenance.site,
            Self::Callable(Callee::Table(id)) => program[id].provenance.site,
            Self::Callable(Callee::Script(id)) => program[id].provenance.site,
            Self::Tag(id) => program[id].site,
            Self::Unit(position) => vocabulary.units[position].site,
            Self::Local(site) => site,
        })
    }
}
