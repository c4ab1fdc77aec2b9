//! Rows of text, whichever kind of file they came from.

use std::borrow::Cow;

use tiaowen_engine::Origin;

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

/// What a cell's text does not tell about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// Some or all of what was typed is struck out. The text is what is left.
    Struck,
    /// Its format shows another number than it holds, and no unit says which is meant.
    Scaled,
    /// A formula gave zero from blank cells, so it has no text.
    IdleZero,
    /// It is in a line of text whose spaces do not show which column it is in.
    Misaligned,
}

#[derive(Clone, Debug, Default)]
pub struct Cell<'s> {
    /// Without the space around it.
    pub text: Cow<'s, str>,
    pub merged: Merged,
    pub mark: Option<Mark>,
}

#[derive(Clone, Debug, Default)]
pub struct Row<'s> {
    /// From 1, as a spreadsheet numbers it.
    pub line: u32,
    pub cells: Vec<Cell<'s>>,
}

impl<'s> Row<'s> {
    pub fn new<T: Into<Cow<'s, str>>>(line: u32, texts: impl IntoIterator<Item = T>) -> Self {
        Self { line, cells: texts.into_iter().map(|text| Cell { text: text.into(), ..Cell::default() }).collect() }
    }

    /// The text that holds for a column: the cell's own, or that of a cell merged down into it.
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).filter(|cell| cell.merged != Merged::Across).map_or("", |cell| &cell.text)
    }

    /// The text typed in the cell itself.
    pub fn own(&self, column: usize) -> &str {
        self.cells.get(column).filter(|cell| cell.merged == Merged::No).map_or("", |cell| &cell.text)
    }

    pub fn mark(&self, column: usize) -> Option<Mark> {
        self.cells.get(column).filter(|cell| cell.merged != Merged::Across)?.mark
    }

    /// Whether all that was typed in a cell is struck out.
    pub fn is_struck(&self, column: usize) -> bool {
        self.mark(column) == Some(Mark::Struck) && self.text(column).is_empty()
    }

    /// Each cell that has text of its own, with its column.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        (0..self.cells.len()).map(|column| (column, self.own(column))).filter(|(_, text)| !text.is_empty())
    }

    /// The text of its only filled cell.
    pub fn lone_text(&self) -> Option<&str> {
        let mut filled = self.filled();
        filled.next().filter(|_| filled.next().is_none()).map(|(_, text)| text)
    }

    pub fn is_empty(&self) -> bool {
        self.cells
            .iter()
            .all(|cell| cell.merged != Merged::No || cell.text.is_empty() && cell.mark != Some(Mark::Struck))
    }

    /// Whether it only numbers the columns, as printed forms do under their headings.
    pub fn numbers_columns(&self) -> bool {
        let counts =
            |((_, text), count): ((usize, &str), u32)| narrow(text).trim_matches(['(', ')']).parse() == Ok(count);
        self.filled().nth(3).is_some() && self.filled().zip(1..).all(counts)
    }
}

/// A cell's text without the space around it, and without what tells a spreadsheet to keep it as text: `="007"`, `'007`.
#[inline]
pub fn unwrapped(text: &str) -> &str {
    let text = text.trim();
    match text.as_bytes() {
        [b'=', b'"', inside @ .., b'"'] if !inside.contains(&b'"') => text[2..text.len() - 1].trim(),
        [b'\'' | b'`', next, ..] if *next != b'\'' => text[1..].trim_start(),
        _ => text,
    }
}

/// A column as a spreadsheet names it: `A`, `AB`.
pub fn letters(column: usize) -> String {
    Origin::letters(column as u32)
}

/// The column that one to three capitals name.
pub fn column_of(letters: &str) -> Option<usize> {
    let is_name = (1..=3).contains(&letters.len()) && letters.bytes().all(|letter| letter.is_ascii_uppercase());
    is_name.then(|| letters.bytes().fold(0, |column, letter| column * 26 + usize::from(letter - b'A') + 1) - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_unwrapped_and_a_formula_or_a_ditto_is_not() {
        assert_eq!(["=\"007\"", "'007", "`007", "\t007 "].map(unwrapped), ["007"; 4]);
        assert_eq!(["=\"A\"&\"1\"", "''", "=\""].map(unwrapped), ["=\"A\"&\"1\"", "''", "=\""]);
    }

    #[test]
    fn columns_are_named_by_capitals() {
        assert_eq!(["A", "Z", "AB", "a", "L1", ""].map(column_of), [Some(0), Some(25), Some(27), None, None, None]);
    }
}
