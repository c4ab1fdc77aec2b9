//! Tables.

use super::{Builtin, Callee, ClauseId, Expr, Node, PackId, Parameter, Provenance, Site, Type};
use crate::Text;
use crate::vocabulary::{Band, Edge};

#[derive(Clone, Debug)]
pub struct Table {
    pub name: String,
    pub pack: PackId,
    pub clause: Option<ClauseId>,
    pub label: Text,
    pub keys: Vec<Parameter>,
    /// The parameters after the keys, which only the formulas in its cells read.
    pub extras: Vec<Parameter>,
    pub ty: Type,
    /// Whether any key is interpolated.
    pub interpolated: bool,
    /// For each key, whether it is interpolated. Its patterns are then points: bands with one edge, or two equal ones.
    pub interpolates: Vec<bool>,
    /// Whether a dash means "not permitted", rather than "no value".
    pub dash_forbids: bool,
    /// If the last key runs across the page, its headings. Each has that one key, and no cells.
    pub columns: Vec<Row>,
    pub rows: Vec<Row>,
    pub provenance: Provenance,
}

#[derive(Clone, Debug)]
pub struct Row {
    /// One for each of the table's keys, but for any that its columns have.
    pub keys: Vec<Pattern>,
    /// One for each column, or just one.
    pub cells: Vec<Expr>,
    pub site: Site,
    /// Where it comes from, if an amendment put it here.
    pub amended: Option<Provenance>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Band(Band),
    /// Positions in a choice; for yes or no, 1 and 0.
    Values(Vec<u32>),
    Otherwise,
}

impl Table {
    /// What a call gives it: the keys, and then the others.
    pub fn parameters(&self) -> Vec<Parameter> {
        [&self.keys[..], &self.extras[..]].concat()
    }

    pub fn cells(&self) -> impl Iterator<Item = &Expr> {
        self.rows.iter().flat_map(|row| &row.cells)
    }

    /// Its rows and its columns, each with the position of their first key among the table's.
    pub fn axes(&self) -> [(&[Row], usize); 2] {
        [(&self.rows, 0), (&self.columns, self.keys.len().saturating_sub(1))]
    }

    /// Each band in its rows and columns, with the position of the key that it is about.
    pub fn bands(&self) -> impl Iterator<Item = (usize, &Band)> {
        let lines = self.axes().into_iter().flat_map(|(lines, first)| lines.iter().map(move |line| (line, first)));
        let keys = lines.flat_map(|(line, first)| (first..).zip(&line.keys));
        keys.filter_map(|(key, pattern)| Some((key, pattern.band()?)))
    }
}

impl Row {
    /// How many of its keys are `otherwise`. Of the rows that hold a key, the least vague is taken.
    #[inline]
    pub fn vagueness(&self) -> usize {
        self.keys.iter().filter(|key| matches!(key, Pattern::Otherwise)).count()
    }

    /// Whether the two have the same keys, but for those that `skipped` is true of.
    pub fn has_keys_of(&self, other: &Row, skipped: impl Fn(usize) -> bool) -> bool {
        self.keys.iter().zip(&other.keys).enumerate().all(|(key, (own, other))| skipped(key) || own.means(other))
    }
}

impl Pattern {
    pub fn band(&self) -> Option<&Band> {
        if let Self::Band(band) = self { Some(band) } else { None }
    }

    /// Where it is, if it is a point of an interpolated key.
    pub fn point(&self) -> Option<f64> {
        self.band().and_then(|band| band.low.or(band.high)).map(|edge| edge.at)
    }

    /// Whether the two hold the same keys, however they are written.
    fn means(&self, other: &Self) -> bool {
        let same = |a: Option<Edge>, b: Option<Edge>| match (a, b) {
            (Some(a), Some(b)) => a.included == b.included && (a.at - b.at).abs() <= 4.0 * f64::EPSILON * a.at.abs(),
            _ => a.is_none() && b.is_none(),
        };
        match (self, other) {
            (Self::Band(a), Self::Band(b)) => same(a.low, b.low) && same(a.high, b.high),
            (Self::Values(a), Self::Values(b)) => {
                a.iter().all(|one| b.contains(one)) && b.iter().all(|one| a.contains(one))
            }
            _ => self == other,
        }
    }
}

impl Expr {
    /// Whether it is a table's cell that is a dash.
    pub fn is_dash(&self) -> bool {
        matches!(self.node, Node::Apply(Callee::Builtin(Builtin::Dash), _))
    }

    /// Whether it is a table's cell that is worked out from the table's parameters.
    pub fn reads_parameters(&self) -> bool {
        let mut found = false;
        self.visit(&mut |expr| found |= matches!(expr.node, Node::Parameter(_)));
        found
    }
}
