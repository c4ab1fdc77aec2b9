//! The examples of a clause, ready to run.

use super::{CheckId, ClauseId, Expr, PackId, Site, TagId};
use crate::vocabulary::{InputId, KindId};

#[derive(Clone, Debug)]
pub struct Example {
    pub name: String,
    /// The pack whose file it is in: an amendment's example is about another pack's clause.
    pub pack: PackId,
    pub clause: ClauseId,
    /// Its name.
    pub site: Site,
    pub cases: Vec<Case>,
}

/// One `expect` line, with the facts that it is tested on.
#[derive(Clone, Debug)]
pub struct Case {
    pub project: Record,
    pub signed: Option<bool>,
    pub justified: Option<bool>,
    /// The date of the sign-offs under each tag.
    pub dates: Vec<(TagId, Expr)>,
    pub expectations: Vec<Expectation>,
    pub site: Site,
}

/// A thing in an example. Its inputs are constant expressions.
#[derive(Clone, Debug, Default)]
pub struct Record {
    pub id: String,
    pub inputs: Vec<(InputId, Expr)>,
    pub lists: Vec<(KindId, Vec<Record>)>,
}

#[derive(Clone, Debug)]
pub struct Expectation {
    pub target: Target,
    pub kind: KindId,
    /// Which thing of that kind, from 0.
    pub position: usize,
    pub expected: Expected,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub enum Target {
    /// The checks that share the name.
    Check(Vec<CheckId>),
    Value(Expr),
}

#[derive(Clone, Debug)]
pub enum Expected {
    Passes,
    Fails,
    /// With some of the names that it needs.
    Unknown(Vec<String>),
    DoesNotApply,
    Error,
    /// A constant, and how far off a number may be, in SI units.
    Equals(Expr, f64),
}
