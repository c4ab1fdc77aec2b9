//! The fields of a form above a table, where they give inputs of the one thing that its rows are under.
//!
//! A form may as well print what was designed or planned, so only inputs that a pack marks for it are read: those with
//! a heading that ends in a colon.

use tiaowen_lang::text;
use tiaowen_lang::vocabulary::InputId;

use super::Request;
use super::column::{Column, Conventions, Reading};
use super::headings::{Heading, Meaning};
use super::log::Log;
use super::words;
use crate::typed::{narrow, shortened};

/// One field's value, as facts hold it, and its cell.
#[derive(Clone)]
pub struct Field {
    pub input: InputId,
    pub value: f64,
    pub line: u32,
    pub column: usize,
}

#[derive(Default)]
pub struct Form {
    /// The fields since the last record.
    pending: Vec<Field>,
    /// The inputs given above the sheet's first record. Any other field may be the footer of the table before.
    at_head: Option<Vec<InputId>>,
}

impl Form {
    /// Keeps a field, if it is one to be read. `cell` is the line and the column of its label.
    pub fn read(
        &mut self,
        request: &Request,
        field: (&str, &str),
        cell: (u32, usize),
        conventions: Conventions,
        log: &mut Log,
    ) {
        let ((label, typed), (line, at), vocabulary) = (field, cell, request.dictionary.vocabulary);
        let parent = request.kinds_above().next().filter(|_| !words::is_missing(typed));
        let Some(found) = parent.and_then(|parent| request.dictionary.find(&Heading::new(&[label]), parent)) else {
            return;
        };
        let [Meaning::Input(input)] = found.meanings[..] else { return };
        if !vocabulary[input].headings.iter().any(|heading| narrow(heading).ends_with(':')) {
            return;
        }
        let fits = found.unit.as_ref().is_none_or(|unit| vocabulary[input].ty.dimension() == Some(unit.dimension()));
        let column =
            Column { at, heading: label.to_owned(), input, others: Vec::new(), unit: found.unit, unit_is_given: false };
        let is_head = self.at_head.as_ref().is_none_or(|inputs| inputs.contains(&input));
        let (place, name, typed_short) = (log.origin(line, Some(at)), &vocabulary[input].name, shortened(typed));
        match column.read(vocabulary, typed, conventions) {
            Reading::Bare(value) | Reading::Value(value) if fits && is_head => {
                self.pending.push(Field { input, value, line, column: at });
            }
            _ => log.note(text!(
                "{place} 的表单栏 `{label}：{typed_short}` 未读作 `{name}`",
                "the field `{label}: {typed_short}` at {place} is not read as `{name}`"
            )),
        }
    }

    /// The fields that stand above the next record.
    pub fn take(&mut self) -> Vec<Field> {
        self.at_head.get_or_insert_with(|| self.pending.iter().map(|field| field.input).collect());
        std::mem::take(&mut self.pending)
    }
}

/// The labels and values in a cell, which may hold several with spaces between. The last value may be in the next cell.
pub fn fields<'c>(cell: &'c str, beside: &'c str) -> Vec<(&'c str, &'c str)> {
    let pieces: Vec<_> = cell.split(':').map(str::trim).collect();
    let (mut label, mut fields) = (pieces[0], Vec::new());
    for piece in pieces.iter().take(pieces.len() - 1).skip(1) {
        // One space may also stand between a number and its unit.
        let has_unit = |(value, _): &(&str, &str)| words::is_number(value);
        let (value, next) = piece
            .split_once("  ")
            .or_else(|| piece.rsplit_once(' ').filter(has_unit))
            .or_else(|| piece.split_once([' ', ',', ';']))
            .unwrap_or(("", piece));
        fields.push((label, value.trim()));
        label = next.trim();
    }
    fields.push((label, pieces[1..].last().copied().filter(|value| !value.is_empty()).unwrap_or(beside)));
    fields
}
