//! What each of a table's columns is used for.

use std::ops::Range;

use tiaowen_lang::vocabulary::{InputId, KindId};

use super::column::Column;
use crate::sheet::heading::Heading;

/// One table's columns. A page may have several tables side by side.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layout {
    pub span: Range<usize>,
    pub id: Option<usize>,
    /// Whether the ids may be a form's printed numbers.
    pub numbered: bool,
    /// Whether the ids are meant to be dates or times.
    pub has_dated_ids: bool,
    pub serial: Option<usize>,
    /// The columns that hold the ids of things above.
    pub parents: Vec<(KindId, usize)>,
    pub columns: Vec<Column>,
    pub unread: Vec<Unread>,
    /// The parent or case that the header names for all the table's rows.
    pub owner: Option<Owner>,
    /// The number of cells in the header's rows.
    pub width: usize,
    /// Whether one entry may take several rows, one for each time it was read.
    pub has_readings: bool,
}

/// A column that gives no id and no input.
#[derive(Clone, Debug, PartialEq)]
pub struct Unread {
    pub at: usize,
    /// The row of its heading.
    pub line: u32,
    pub heading: Heading,
    /// Its heading's words, as names are compared.
    pub folded: String,
    /// Whether the project file leaves it out.
    pub is_dismissed: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Owner {
    pub name: String,
    /// The line and the column of the cell that names it.
    pub cell: (u32, usize),
    /// The columns that are its own. Any others are shared with the tables beside it.
    pub columns: Vec<usize>,
}

impl Layout {
    /// The columns whose cells are read.
    pub fn used(&self) -> impl Iterator<Item = usize> + Clone {
        let (parents, inputs) =
            (self.parents.iter().map(|parent| parent.1), self.columns.iter().flat_map(Column::places));
        self.id.into_iter().chain(parents).chain(inputs)
    }

    /// Whether another header puts the same things in the same columns.
    pub fn reads_as(&self, other: &Self) -> bool {
        let owner = |layout: &'_ Self| layout.owner.as_ref().map(|owner| owner.name.clone());
        (self.id, &self.parents, &self.columns, owner(self)) == (other.id, &other.parents, &other.columns, owner(other))
    }

    /// The position among `columns` of an input's.
    pub fn position_of(&self, input: InputId) -> Option<usize> {
        self.columns.iter().position(|column| column.input == input)
    }

    /// The position of the column whose input is declared first, which stays the same through an entry's readings.
    pub fn leading_column(&self) -> Option<usize> {
        (0..self.columns.len()).min_by_key(|&index| self.columns[index].input)
    }

    /// Whether a field in this column, above the header, is about this table.
    pub fn is_under(&self, column: usize) -> bool {
        self.owner.as_ref().is_none_or(|owner| {
            owner
                .columns
                .first()
                .zip(owner.columns.last())
                .is_some_and(|(&first, &last)| (first..=last).contains(&column))
        })
    }
}
