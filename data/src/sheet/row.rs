//! Rows of text, whichever kind of file they came from.

use std::borrow::Cow;

use tiaowen_engine::Origin;
use tiaowen_lang::Diagnostic;

use super::book::GridRows;
use super::delimited::Delimited;
use crate::typed::narrow;

/// How a cell comes by its text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Merged {
    #[default]
    No,
    /// From a cell above, with which it is merged.
    Down,
    /// From a cell to the left.
    Across,
}

#[derive(Clone, Debug, Default)]
pub struct Cell<'s> {
    /// Without the space around it.
    pub text: Cow<'s, str>,
    pub merged: Merged,
}

#[derive(Clone, Debug, Default)]
pub struct Row<'s> {
    /// From 1, as a spreadsheet numbers it.
    pub line: u32,
    pub cells: Vec<Cell<'s>>,
}

impl Row<'_> {
    /// The text that holds for a column: the cell's own, or that of a cell merged down into it.
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).filter(|cell| cell.merged != Merged::Across).map_or("", |cell| &cell.text)
    }

    /// The text typed in the cell itself.
    pub fn own(&self, column: usize) -> &str {
        self.cells.get(column).filter(|cell| cell.merged == Merged::No).map_or("", |cell| &cell.text)
    }

    /// Each cell that has text of its own, with its column.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        (0..self.cells.len()).map(|column| (column, self.own(column))).filter(|(_, text)| !text.is_empty())
    }

    /// Whether it only numbers the columns, as printed forms do under their headings.
    pub fn numbers_columns(&self) -> bool {
        let counts =
            |((_, text), count): ((usize, &str), u32)| narrow(text).trim_matches(['(', ')']).parse() == Ok(count);
        self.filled().nth(3).is_some() && self.filled().zip(1..).all(counts)
    }
}

/// A position in a sheet. A copy looks ahead.
#[derive(Clone)]
pub enum Rows<'s> {
    Delimited(Delimited<'s>),
    Grid(GridRows<'s>),
}

impl<'s> Rows<'s> {
    /// The next row that is not empty.
    pub fn next(&mut self) -> Result<Option<Row<'s>>, Diagnostic> {
        loop {
            let row = match self {
                Self::Delimited(text) => text.next_row()?,
                Self::Grid(grid) => grid.next(),
            };
            if row.as_ref().is_none_or(|row| row.filled().next().is_some()) {
                return Ok(row);
            }
        }
    }
}

/// A column as a spreadsheet names it: `A`, `AB`.
pub fn letters(column: usize) -> String {
    Origin::letters(column as u32)
}
