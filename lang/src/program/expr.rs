//! Typed expressions.

use serde::{Deserialize, Serialize};

use super::{Builtin, FunctionId, ScriptId, Site, TableId, TagId, ValueId};
use crate::vocabulary::{ChoiceId, InputId, KindId, Vocabulary};
use crate::{Dimension, Unit};

/// The type of an expression. A unit stands for its dimension, and says how to show the number.
#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Number(Unit),
    Range(Unit),
    Bool,
    Choice(ChoiceId),
    Text,
    Time,
    List(Box<Type>),
    /// The named results of a script.
    Record(ScriptId),
    /// Fits everywhere: `missing(…)`, and whatever already has a diagnostic.
    Any,
}

impl Type {
    pub fn unit(&self) -> Option<&Unit> {
        match self {
            Self::Number(unit) | Self::Range(unit) => Some(unit),
            Self::List(item) => item.unit(),
            _ => None,
        }
    }

    /// That of the items in a list, or in its lists; any other type itself.
    pub fn item(&self) -> &Type {
        if let Self::List(item) = self { item.item() } else { self }
    }

    pub fn dimension(&self) -> Option<Dimension> {
        self.unit().map(Unit::dimension)
    }

    /// Whether a value of one type can stand where the other is wanted.
    pub fn fits(&self, other: &Type) -> bool {
        match (self, other) {
            (Self::Any, _) | (_, Self::Any) => true,
            (Self::Number(a), Self::Number(b)) | (Self::Range(a), Self::Range(b)) => a.dimension() == b.dimension(),
            (Self::List(a), Self::List(b)) => a.fits(b),
            _ => self == other,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub node: Node,
    pub ty: Type,
    pub site: Site,
}

/// How many aggregates may be nested.
pub const MAX_BINDERS: usize = 4;

/// The way to a thing: start at the subject (binder 0) or at an aggregate's current record, and go up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Path {
    pub binder: u8,
    pub up: u8,
    /// The kind that it starts from.
    pub from: KindId,
}

/// What an unknown result is waiting for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Need {
    Input(InputId),
    Records(KindId),
    Signoff,
    /// A sign-off that names the check, the person and the evidence.
    Reason,
    /// The date of a sign-off.
    Date,
}

impl Need {
    /// Whether it is a person's word, and not a fact.
    pub fn is_signoff(self) -> bool {
        matches!(self, Self::Signoff | Self::Reason)
    }

    /// How results name it.
    pub fn name(self, vocabulary: &Vocabulary) -> &str {
        match self {
            Self::Input(input) => &vocabulary[input].name,
            Self::Records(kind) => &vocabulary[kind].name,
            Self::Signoff | Self::Reason | Self::Date => "signoff",
        }
    }
}

#[derive(Clone, Debug)]
pub enum Node {
    /// In SI units.
    Number(f64),
    Pi,
    Bool(bool),
    Choice(u32),
    /// A position in `Program::texts`.
    Text(u32),
    Parameter(usize),
    Signed,
    /// A named person's reason on the check at hand.
    Justified,
    /// Whether a named person's reason covers the subject on a check with this tag.
    JustifiedUnder {
        thing: Path,
        tag: TagId,
    },
    /// The earliest date of the sign-offs that cover the subject on checks with this tag.
    SignedOn {
        thing: Path,
        tag: TagId,
    },
    /// Whether the lots of this kind of record under the subject are accepted.
    Lots(KindId),
    Missing(Need),
    Input {
        thing: Path,
        input: InputId,
        default: Option<ValueId>,
    },
    Value {
        thing: Path,
        value: ValueId,
    },
    Given {
        thing: Path,
        input: InputId,
    },
    /// Whether a thing has at least one record of a kind.
    Recorded {
        thing: Path,
        kind: KindId,
    },
    Index {
        thing: Path,
    },
    Id {
        thing: Path,
    },
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(Op, Box<[Expr; 2]>),
    /// Whether the first equals any of the rest.
    OneOf(Vec<Expr>),
    If(Box<[Expr; 3]>),
    Apply(Callee, Vec<Expr>),
    /// One of a script's named results.
    Field(Box<Expr>, usize),
    Aggregate(Box<Aggregate>),
    Pick(Box<Pick>),
    /// Depends only on `thing`, so it is worth computing once for that thing.
    Shared {
        slot: usize,
        thing: Path,
        inner: Box<Expr>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Op {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
    In,
    /// Makes a range.
    To,
}

impl Op {
    /// How it is written in a rule file.
    pub fn text(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Power => "^",
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
            Self::Equal => "=",
            Self::Unequal => "!=",
            Self::And => "and",
            Self::Or => "or",
            Self::In => "in",
            Self::To => "..",
        }
    }

    /// Higher binds tighter. `not` is 3, and a minus sign 8.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Or => 1,
            Self::And => 2,
            Self::To => 5,
            Self::Add | Self::Subtract => 6,
            Self::Multiply | Self::Divide => 7,
            Self::Power => 9,
            _ => 4,
        }
    }

    /// Whether it is one of `<`, `<=`, `>` and `>=`.
    pub fn orders(self) -> bool {
        matches!(self, Self::Less | Self::AtMost | Self::Greater | Self::AtLeast)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    Builtin(Builtin),
    Function(FunctionId),
    Table(TableId),
    Script(ScriptId),
}

macro_rules! named {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $word:literal),* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($variant),* }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $word),* }
            }

            pub fn parse(word: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|one| one.name() == word)
            }
        }
    };
}

named! {
    /// What an aggregate makes of its records.
    Fold { Sum "sum", Count "count", Min "min", Max "max", Mean "mean", All "all", Any "any", List "list", First "first", Last "last", Previous "previous", Next "next", Nearest "nearest", Duplicate "duplicate" }
}

impl Fold {
    /// Whether it reads one of the records, and does not combine them.
    pub fn picks(self) -> bool {
        matches!(self, Self::First | Self::Last) || self.is_relative()
    }

    /// Whether the record that it reads is found from another of the same list.
    pub fn is_relative(self) -> bool {
        matches!(self, Self::Previous | Self::Next | Self::Nearest | Self::Duplicate)
    }
}

/// Reads one record of a list.
#[derive(Clone, Debug)]
pub struct Pick {
    pub fold: Fold,
    pub owner: Path,
    pub kind: KindId,
    pub binder: u8,
    pub body: Expr,
    /// What stands in if there is no such record.
    pub otherwise: Option<Expr>,
    pub search: Search,
}

/// How a [`Pick`] finds its record.
#[derive(Clone, Debug)]
pub enum Search {
    /// From one end of the list, until a record meets the condition.
    Scan(Option<Expr>),
    /// By the id that an input gives.
    Named(Expr),
    Relative(Relation),
}

/// Pairs each record of a list with another. Its expressions have the list's owner as their subject and the record
/// as binder 1, so that one index serves every record.
#[derive(Clone, Debug)]
pub struct Relation {
    /// The record at hand.
    pub from: Path,
    pub filter: Option<Expr>,
    pub groups: Vec<Expr>,
    pub keys: Vec<Expr>,
    /// Tells its index from the others'.
    pub slot: usize,
}

#[derive(Clone, Debug)]
pub struct Aggregate {
    pub fold: Fold,
    /// The thing whose records it goes over.
    pub owner: Path,
    pub kind: KindId,
    /// The binder that holds each record in turn.
    pub binder: u8,
    pub body: Expr,
    pub filter: Option<Expr>,
}

impl Relation {
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.filter.iter().chain(&self.groups).chain(&self.keys)
    }
}

macro_rules! each_child {
    ($node:expr, $each:ident, $iter:ident, $($borrow:tt)*) => {
        match $node {
            Node::Negate(inner) | Node::Not(inner) | Node::Field(inner, _) | Node::Shared { inner, .. } => $each(inner),
            Node::Binary(_, pair) => pair.$iter().for_each($each),
            Node::If(parts) => parts.$iter().for_each($each),
            Node::OneOf(items) | Node::Apply(_, items) => items.$iter().for_each($each),
            Node::Aggregate(over) => std::iter::once($($borrow)* over.body).chain(over.filter.$iter()).for_each($each),
            Node::Pick(pick) => {
                let Pick { body, otherwise, search, .. } = $($borrow)* **pick;
                std::iter::once(body).chain(otherwise.$iter()).for_each(&mut $each);
                match search {
                    Search::Scan(filter) => filter.$iter().for_each($each),
                    Search::Named(name) => $each(name),
                    Search::Relative(Relation { filter, groups, keys, .. }) => {
                        filter.$iter().chain(groups.$iter()).chain(keys.$iter()).for_each($each)
                    }
                }
            }
            _ => {}
        }
    };
}

impl Expr {
    /// As [`Self::children`], with no list made.
    pub(crate) fn each_child<'a>(&'a self, mut each: impl FnMut(&'a Expr)) {
        each_child!(&self.node, each, iter, &)
    }

    fn each_child_mut<'a>(&'a mut self, mut each: impl FnMut(&'a mut Expr)) {
        each_child!(&mut self.node, each, iter_mut, &mut)
    }

    pub fn children(&self) -> Vec<&Expr> {
        let mut children = Vec::new();
        self.each_child(|child| children.push(child));
        children
    }

    pub fn children_mut(&mut self) -> Vec<&mut Expr> {
        let mut children = Vec::new();
        self.each_child_mut(|child| children.push(child));
        children
    }

    /// Calls `visit` on this expression and on each one inside it.
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.each_child(|child| child.visit(visit));
    }

    /// The expression as it was written, without a [`Node::Shared`] around it.
    pub fn written(&self) -> &Expr {
        match &self.node {
            Node::Shared { inner, .. } => inner,
            _ => self,
        }
    }
}
