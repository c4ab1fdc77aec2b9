//! The syntax tree: what was written, with where.

use serde::{Deserialize, Serialize};

use crate::program::{Action, Op, Prohibition, Source, Stage, Strength};
use crate::{Span, Text};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Item {
    pub node: Node,
    pub span: Span,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Node {
    Choice {
        name: Name,
        values: Vec<ChoiceValue>,
        ordered: bool,
    },
    /// With no size, a unit of a dimension of its own.
    Unit {
        about: Described,
        size: Option<Quantity>,
    },
    Tag(Described),
    /// A `kind`, or with no parent, an `extend`.
    Kind {
        about: Described,
        parent: Option<Name>,
        members: Vec<Item>,
    },
    Id(Described),
    /// The heading of the inputs that follow it in a kind.
    Group(Text),
    Input(Input),
    Reject {
        input: Name,
        when: Expr,
        message: Text,
    },
    /// `cases by INPUT among INPUT`
    Cases {
        by: Name,
        among: Option<Name>,
    },
    Remedy(Roles),
    Lots(Roles),
    Function(Function),
    Script(Script),
    Table(Table),
    /// A row of the table of that name, which an amendment changes. One that it withdraws has no cells.
    Row(Name, Row),
    Clause(Clause),
    For(For),
    Stage(Stage),
    Source(Source),
    Summary(Text),
    Reading(Text),
    NoRequirement,
    Let(Let),
    Default(Fallback),
    Check(Check),
    Plot(Roles),
    Example(Example),
    Include(Include),
    Amend(Amend),
    /// `replace` or `add`, and the item that follows it.
    Change(Action, Box<Item>),
    Withdraw(Space, Name),
    /// An item that could not be read. Its name is kept, so that its uses cause no further errors.
    Broken(Option<(Space, Name)>),
}

/// The sets of names that items are told apart in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Space {
    Clause,
    Check,
    Value,
    Default,
    /// Tables, functions and scripts.
    Callable,
    Input,
    Unit,
    /// The `where` of a clause or block, known by its kind.
    Condition,
}

impl Item {
    /// The name that it declares.
    pub fn key(&self) -> Option<(Space, &Name)> {
        match &self.node {
            Node::Clause(clause) => Some((Space::Clause, &clause.number)),
            Node::Check(check) => Some((Space::Check, &check.about.name)),
            Node::Let(value) => Some((Space::Value, &value.about.name)),
            Node::Default(default) => Some((Space::Default, &default.input)),
            Node::Input(input) => Some((Space::Input, &input.about.name)),
            Node::Table(Table { about, .. })
            | Node::Function(Function { about, .. })
            | Node::Script(Script { about, .. }) => Some((Space::Callable, &about.name)),
            Node::Broken(key) => key.as_ref().map(|(space, name)| (*space, name)),
            _ => None,
        }
    }

    /// The items in its block, or the one that it changes.
    pub fn members(&self) -> &[Item] {
        match &self.node {
            Node::Kind { members, .. } | Node::Clause(Clause { members, .. }) | Node::Amend(Amend { members, .. }) => {
                members
            }
            Node::For(block) => block.members.as_deref().unwrap_or(&[]),
            Node::Change(_, item) => std::slice::from_ref(item),
            _ => &[],
        }
    }
}

/// A name, with the words that say what it is.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Described {
    pub name: Name,
    pub label: Text,
    pub symbol: Option<String>,
    pub formula: Option<String>,
    pub headings: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct ChoiceValue {
    pub about: Described,
    /// The value that an amendment puts it before.
    pub before: Option<Name>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct TypeName {
    pub list: bool,
    pub name: Name,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Parameter {
    pub name: Name,
    pub ty: Option<TypeName>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Input {
    pub about: Described,
    pub ty: TypeName,
    /// The kind in `id of KIND`.
    pub names: Option<Name>,
    pub possible: Option<Band>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Function {
    pub about: Described,
    pub parameters: Vec<Parameter>,
    pub result: Option<TypeName>,
    pub body: Expr,
    pub using: Vec<Parameter>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Script {
    pub about: Described,
    pub parameters: Vec<Parameter>,
    /// One with an empty name, or several with names.
    pub results: Vec<Parameter>,
    pub file: Name,
    pub says: Text,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Table {
    pub about: Described,
    pub keys: Vec<Parameter>,
    /// The parameters after `with`.
    pub extras: Vec<Parameter>,
    pub result: Option<TypeName>,
    pub using: Vec<Parameter>,
    /// If it is interpolated, the keys named after `in`.
    pub interpolated: Option<Vec<Name>>,
    pub dash_forbids: bool,
    pub columns: Vec<Pattern>,
    pub rows: Vec<Row>,
    /// Whether every line of it could be read.
    pub whole: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Row {
    pub keys: Vec<Pattern>,
    pub cells: Vec<Expr>,
    pub span: Span,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Pattern {
    Band(Band),
    Between(Between),
    Names(Vec<Name>),
}

impl Pattern {
    pub fn span(&self) -> Span {
        match self {
            Self::Band(Band { span, .. }) | Self::Between(Between { span, .. }) => *span,
            Self::Names(names) => names[0].span.to(names[names.len() - 1].span),
        }
    }
}

/// A band of an ordered choice's values: each end, and whether it is included.
#[derive(Debug, Serialize, Deserialize)]
pub struct Between {
    pub low: Option<(Name, bool)>,
    pub high: Option<(Name, bool)>,
    pub span: Span,
}

/// Each end, and whether it is included.
#[derive(Debug, Serialize, Deserialize)]
pub struct Band {
    pub low: Option<(Quantity, bool)>,
    pub high: Option<(Quantity, bool)>,
    pub span: Span,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Clause {
    pub number: Name,
    pub title: Text,
    pub members: Vec<Item>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct For {
    pub kind: Name,
    pub condition: Option<Expr>,
    /// None on a clause's own `for` line.
    pub members: Option<Vec<Item>>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Let {
    pub about: Described,
    pub ty: Option<TypeName>,
    pub value: Expr,
    /// The units of an empirical formula. One that is for every quantity of its dimension has an empty name.
    pub using: Vec<Parameter>,
}

/// A `when`, or an `unless`.
#[derive(Debug, Serialize, Deserialize)]
pub struct Guard {
    pub unless: bool,
    pub condition: Expr,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Fallback {
    pub input: Name,
    pub ranged: bool,
    pub value: Expr,
    pub formula: Option<String>,
    pub guards: Vec<Guard>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Check {
    pub about: Described,
    pub strength: Strength,
    /// The negative word that it is written with. Its expression is then what is forbidden.
    pub prohibition: Option<Prohibition>,
    pub requirement: Expr,
    pub guards: Vec<Guard>,
    pub tag: Option<Name>,
    pub plotted: bool,
    pub says: Option<(Text, Span)>,
    /// Each pack's id, with `CLAUSE` or `CLAUSE/CHECK`.
    pub same: Vec<(Name, Name)>,
}

/// `NAME(ROLE = …, …) LABEL`
#[derive(Debug, Serialize, Deserialize)]
pub struct Roles {
    pub about: Described,
    pub roles: Vec<(Name, Expr)>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Include {
    pub from: Qualifier,
    /// Whether `names` are the only ones taken, or the ones left.
    pub only: bool,
    pub names: Vec<Name>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Amend {
    pub target: Qualifier,
    pub reason: Text,
    pub members: Vec<Item>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Example {
    pub name: Name,
    pub lines: Vec<ExampleLine>,
    /// Whether every line of it could be read.
    pub whole: bool,
}

/// With no expectations, a `given` line.
#[derive(Debug, Serialize, Deserialize)]
pub struct ExampleLine {
    pub facts: Vec<Fact>,
    pub expectations: Vec<Expectation>,
    pub span: Span,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Fact {
    Set(Path, Expr),
    Record(Name, Vec<Fact>),
    Absent(Path),
    Empty(Name),
    Signed(bool),
    Justified(bool),
    /// `signed_on(TAG) = DATE`
    Dated(Name, Expr),
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Expectation {
    pub target: Path,
    /// A kind, and which thing of it, from 1.
    pub of: Option<(Name, usize)>,
    pub expected: Expected,
    pub span: Span,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Expected {
    Passes,
    Fails,
    Unknown(Vec<Name>),
    DoesNotApply,
    Error,
    Equals(Expr, Option<Quantity>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Quantity {
    pub number: f64,
    /// The size of its last digit.
    pub step: f64,
    /// Whether it was written as a mix, such as `2:8`.
    pub ratio: bool,
    pub unit: Option<Name>,
    pub span: Span,
}

/// `[pack clause]`, with either part left out.
#[derive(Debug, Serialize, Deserialize)]
pub struct Qualifier {
    pub pack: Option<Name>,
    pub clause: Option<Name>,
    pub span: Span,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Segment {
    Name(Name),
    Qualifier(Qualifier),
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Path {
    pub segments: Vec<Segment>,
    pub span: Span,
}

impl Path {
    /// Its name, if it is nothing more.
    pub fn bare(&self) -> Option<&Name> {
        match self.segments.as_slice() {
            [Segment::Name(name)] => Some(name),
            _ => None,
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Expr {
    pub form: Form,
    pub span: Span,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Form {
    Quantity(Quantity),
    Text(String),
    Path(Path),
    Call(Box<Call>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(Op, Box<[Expr; 2]>),
    /// Whether the first is one of the rest.
    Is(Vec<Expr>),
    If(Box<[Expr; 3]>),
    /// `centre ± tolerance`, or with no centre, `±tolerance`.
    Around(Option<Box<Expr>>, Box<Expr>),
    /// A table's cell that is `-`.
    Dash,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Call {
    pub callee: Path,
    pub arguments: Vec<Expr>,
    /// `for NAME in LIST`
    pub over: Option<(Name, Path)>,
    pub filter: Option<Expr>,
    pub per: Vec<Expr>,
    pub by: Vec<Expr>,
    /// After `else`.
    pub otherwise: Option<Expr>,
}

impl Expr {
    pub fn path(&self) -> Option<&Path> {
        match &self.form {
            Form::Path(path) => Some(path),
            _ => None,
        }
    }
}
