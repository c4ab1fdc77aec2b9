//! A sheet that is one table: a frozen heading with filters, and rows under it.

use rust_xlsxwriter::{Format, FormatAlign, Worksheet};
use tiaowen_engine::Status;
use tiaowen_lang::Language;
use unicode_width::UnicodeWidthStr;

use super::{ExcelFile, Written, coloured, heading, legal_text, ruled};
use crate::document::sign;

/// The rows that a sheet holds under its heading.
pub(super) const MOST_ROWS: usize = 1_048_575;
/// A table with more rows than this is not held in memory.
const LONG: usize = 5000;
/// How many characters can be read across a page, when a sheet is shrunk to fit it.
const PAGE: usize = 230;
/// A column wider than this is set to the left, and others are centred.
const PROSE: usize = 20;

pub(super) enum Cell {
    Text(String),
    Number(f64),
    /// In thousandths.
    Rate(usize),
    Status(Status),
    Blank,
}

pub(super) struct Grid<'s> {
    sheet: &'s mut Worksheet,
    language: Language,
    row: u32,
    widths: Vec<usize>,
    plain: Format,
    prose: Format,
    rate: Format,
    /// For each status: its own word, and an input that led to it.
    marked: [[Format; 2]; 7],
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl ExcelFile<'_> {
    /// Starts a table of `rows` rows. Each column has its heading and its width; the first `frozen` stay in view.
    pub(super) fn grid(
        &mut self,
        name: &str,
        columns: &[(String, usize)],
        frozen: usize,
        rows: usize,
    ) -> Written<Grid<'_>> {
        let language = self.words.language;
        let (sheet, format) = (self.sheet(name, rows > LONG)?, heading().set_align(FormatAlign::Center));
        let lines = columns.iter().map(|(title, width)| (title.width() + 4).div_ceil(*width)).max().unwrap_or(1);
        sheet.set_row_height(0, 15.0 * lines.min(5) as f64 + 16.0)?;
        for (column, (title, width)) in (0..).zip(columns) {
            sheet.set_column_width(column, *width as f64)?.write_string_with_format(
                0,
                column,
                legal_text(title),
                &format,
            )?;
        }
        sheet.set_freeze_panes(1, frozen as u16)?.autofilter(0, 0, rows as u32, columns.len() as u16 - 1)?;
        let pages = columns.iter().map(|column| column.1).sum::<usize>().div_ceil(PAGE);
        sheet.set_landscape().set_repeat_rows(0, 0)?.set_print_fit_to_pages(pages as u16, 0);
        if pages > 1 && frozen > 0 {
            sheet.set_repeat_columns(0, frozen as u16 - 1)?;
        }
        let prose = ruled().set_text_wrap();
        let plain = prose.clone().set_align(FormatAlign::Center);
        let widths = columns.iter().map(|column| column.1).collect();
        let marked = Status::ALL.map(|status| {
            let format = coloured(plain.clone(), status);
            // The sign is in the cell's format, so that its value stays a number.
            [
                format.clone(),
                format.set_num_format(format!(r#"General" {0}";-General" {0}";General" {0}";@" {0}""#, sign(status))),
            ]
        });
        Ok(Grid { sheet, language, row: 0, widths, rate: plain.clone().set_num_format("0.0%"), plain, prose, marked })
    }
}

impl Grid<'_> {
    /// Adds a row. A cell may be marked as having led to a status.
    pub fn push(&mut self, cells: impl IntoIterator<Item = (Cell, Option<Status>)>) -> Written {
        self.row += 1;
        let cells = Vec::from_iter(cells);
        // Not every program fits a row's height to its text.
        let lines = cells.iter().zip(&self.widths).map(|((cell, _), width)| match cell {
            Cell::Text(text) => (text.width() + 1).div_ceil(*width),
            _ => 1,
        });
        if let Some(lines @ 2..) = lines.max() {
            self.sheet.set_row_height(self.row, 15.0 * lines.min(20) as f64 + 2.0)?;
        }
        for (column, (cell, mark)) in (0..).zip(cells) {
            let usual = if self.widths[usize::from(column)] > PROSE { &self.prose } else { &self.plain };
            let (row, format) = (self.row, mark.map_or(usual, |status| &self.marked[status as usize][1]));
            match cell {
                Cell::Text(text) => self.sheet.write_string_with_format(row, column, legal_text(&text), format),
                Cell::Number(number) => self.sheet.write_number_with_format(row, column, number, format),
                Cell::Rate(rate) => self.sheet.write_number_with_format(row, column, rate as f64 / 1000.0, &self.rate),
                Cell::Status(status) => {
                    let (word, format) = (status.label(self.language), &self.marked[status as usize][0]);
                    self.sheet.write_string_with_format(row, column, word, format)
                }
                Cell::Blank => self.sheet.write_blank(row, column, format),
            }?;
        }
        Ok(())
    }

    pub fn push_plain(&mut self, cells: impl IntoIterator<Item = Cell>) -> Written {
        self.push(cells.into_iter().map(|cell| (cell, None)))
    }
}
