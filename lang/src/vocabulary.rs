//! What a project can say: kinds of thing, their inputs, and the choices that inputs take.

use crate::program::{PackId, Site, Type};
use crate::{Dimension, Text, Unit};

crate::program::ids! {
    /// A kind of thing.
    KindId in Vocabulary.kinds: Kind,
    /// An input of one kind.
    InputId in Vocabulary.inputs: Input,
    /// A set of named values.
    ChoiceId in Vocabulary.choices: Choice,
}

impl KindId {
    /// The project, which every other thing is under.
    pub const PROJECT: Self = Self(0);
}

/// The kinds, inputs and choices of all the packs loaded together. Index it with their ids.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    pub kinds: Vec<Kind>,
    pub inputs: Vec<Input>,
    pub choices: Vec<Choice>,
    pub units: Vec<DeclaredUnit>,
}

#[derive(Clone, Debug)]
pub struct Kind {
    pub name: String,
    pub label: Text,
    /// Other names for a list of these things, such as a sheet's.
    pub headings: Vec<String>,
    pub id_label: Text,
    pub id_headings: Vec<String>,
    pub parent: Option<KindId>,
    pub children: Vec<KindId>,
    pub inputs: Vec<InputId>,
    pub cases: Option<Cases>,
    /// None for the project, which is built in.
    pub declared: Option<(PackId, Site)>,
}

/// Divides a parent's records into alternatives. Each check is judged on each, and the worst governs.
#[derive(Clone, Copy, Debug)]
pub struct Cases {
    /// The record's text input that names its case.
    pub by: InputId,
    /// The parent's text input that lists the cases that count.
    pub among: Option<InputId>,
}

#[derive(Clone, Debug)]
pub struct Input {
    pub name: String,
    pub kind: KindId,
    /// A number, yes or no, a choice, text or a time.
    pub ty: Type,
    /// Whether it is a count.
    pub whole: bool,
    /// The kind of record whose id it gives.
    pub names: Option<KindId>,
    pub label: Text,
    /// The heading that forms and templates put it under; empty for none.
    pub group: Text,
    pub symbol: String,
    pub headings: Vec<String>,
    pub possible: Band,
    pub pack: PackId,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub struct Choice {
    pub name: String,
    pub values: Vec<ChoiceValue>,
    /// Whether its values rise from the first to the last, and so can be compared.
    pub ordered: bool,
    pub pack: PackId,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub struct ChoiceValue {
    pub name: String,
    pub label: Text,
    /// Other spellings.
    pub also: Vec<String>,
    pub site: Site,
}

/// A unit that a pack declares. Packs that share its name agree on what it is.
#[derive(Clone, Debug)]
pub struct DeclaredUnit {
    pub name: String,
    pub label: Text,
    /// Other spellings.
    pub also: Vec<String>,
    pub unit: Unit,
    /// Whether no other unit defines it, so that it has a dimension of its own.
    pub is_base: bool,
    pub pack: PackId,
    pub site: Site,
}

/// A stretch of numbers in SI units. A missing end is no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Band {
    pub low: Option<Edge>,
    pub high: Option<Edge>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    pub at: f64,
    pub included: bool,
    pub site: Site,
}

impl Input {
    /// The unit it is shown in, if it is a number.
    pub fn unit(&self) -> Option<&Unit> {
        self.ty.unit()
    }
}

impl Vocabulary {
    pub fn kind_ids(&self) -> impl Iterator<Item = KindId> + use<> {
        (0..self.kinds.len()).map(KindId::new)
    }

    pub fn kind(&self, name: &str) -> Option<KindId> {
        self.kind_ids().find(|&kind| self[kind].name == name)
    }

    pub fn input(&self, kind: KindId, name: &str) -> Option<InputId> {
        self[kind].inputs.iter().copied().find(|&input| self[input].name == name)
    }

    /// Reads a unit as the clause language spells it, with those that the packs declare.
    pub fn unit(&self, written: &str) -> Option<Unit> {
        Unit::parse_with(written, |name| self.units.iter().find(|one| one.name == name).map(|one| one.unit.clone()))
    }

    /// The unit that a dimension is shown in when nothing says otherwise.
    pub fn usual_unit(&self, dimension: Dimension) -> Unit {
        Unit::usual_with(dimension, &self.own_bases())
    }

    /// The names of the packs' own base units, each once.
    pub(crate) fn own_bases(&self) -> Vec<&str> {
        let mut names = Vec::new();
        for base in self.units.iter().filter(|unit| unit.is_base) {
            if !names.contains(&base.name.as_str()) {
                names.push(&base.name);
            }
        }
        names
    }

    /// The kind of that name directly under `parent`.
    pub fn child(&self, parent: KindId, name: &str) -> Option<KindId> {
        self[parent].children.iter().copied().find(|&child| self[child].name == name)
    }

    /// `kind`, its parent, and so on up to the project.
    pub fn ancestry(&self, kind: KindId) -> impl Iterator<Item = KindId> {
        std::iter::successors(Some(kind), |&kind| self[kind].parent)
    }

    /// How many levels `ancestor` is above `kind`: 0 for itself.
    pub fn levels_up(&self, kind: KindId, ancestor: KindId) -> Option<usize> {
        self.ancestry(kind).position(|kind| kind == ancestor)
    }
}
