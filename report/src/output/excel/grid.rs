//! A sheet that is one table: a frozen heading with filters, and rows under it.

use std::ops::Range;

use rust_xlsxwriter::{Format, FormatAlign, Worksheet};
use tiaowen_engine::Status;
use tiaowen_lang::Language;
use unicode_width::UnicodeWidthStr;

use super::long::LongSheet;
use super::{ExcelFile, Written, coloured, heading, legal_text, ruled};
use crate::document::sign;

/// The rows that a sheet holds under its heading.
pub(super) const MOST_ROWS: usize = 1_048_575;
/// A table with more rows than this is written by [`super::long`].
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

/// A cell may be marked as having led to a status.
pub(super) type Row = Vec<(Cell, Option<Status>)>;
/// Makes some of a table's rows, and hands over each in turn.
type Rows<'a> = Box<dyn Fn(Range<usize>, &mut dyn FnMut(Row)) + Sync + 'a>;

pub(super) struct Table<'a> {
    /// Each one's heading and width.
    pub columns: Vec<(String, usize)>,
    /// How many of them stay in view.
    pub frozen: usize,
    pub count: usize,
    pub rows: Rows<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Look {
    Plain,
    Prose,
    Rate,
    /// A status's own word.
    Word(Status),
    /// An input that led to a status.
    Marked(Status),
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

pub(super) fn unmarked(cells: impl IntoIterator<Item = Cell>) -> Row {
    cells.into_iter().map(|cell| (cell, None)).collect()
}

impl Look {
    pub const COUNT: usize = 3 + 2 * Status::ALL.len();

    fn all() -> impl Iterator<Item = Self> {
        let of_status = Status::ALL.into_iter().flat_map(|status| [Self::Word(status), Self::Marked(status)]);
        [Self::Plain, Self::Prose, Self::Rate].into_iter().chain(of_status)
    }

    /// Its place among them all.
    pub fn place(self) -> usize {
        match self {
            Self::Plain => 0,
            Self::Prose => 1,
            Self::Rate => 2,
            Self::Word(status) => 3 + 2 * status as usize,
            Self::Marked(status) => 4 + 2 * status as usize,
        }
    }

    fn format(self) -> Format {
        let plain = || Self::Prose.format().set_align(FormatAlign::Center);
        match self {
            Self::Plain => plain(),
            Self::Prose => ruled().set_text_wrap(),
            Self::Rate => plain().set_num_format("0.0%"),
            Self::Word(status) => coloured(plain(), status),
            // The sign is in the cell's format, so that its value stays a number.
            Self::Marked(status) => coloured(plain(), status)
                .set_num_format(format!(r#"General" {0}";-General" {0}";General" {0}";@" {0}""#, sign(status))),
        }
    }
}

impl Table<'_> {
    pub fn look(&self, column: usize, cell: &Cell, mark: Option<Status>) -> Look {
        match (cell, mark) {
            (Cell::Status(status), _) => Look::Word(*status),
            (Cell::Rate(_), _) => Look::Rate,
            (_, Some(status)) => Look::Marked(status),
            _ if self.columns[column].1 > PROSE => Look::Prose,
            _ => Look::Plain,
        }
    }

    /// The height of a row of several lines. Not every program fits a row to its text.
    pub fn height(&self, row: &Row) -> Option<f64> {
        let lines = row.iter().zip(&self.columns).map(|((cell, _), (_, width))| match cell {
            Cell::Text(text) if text.len() >= *width => (text.width() + 1).div_ceil(*width),
            _ => 1,
        });
        lines.max().filter(|&lines| lines > 1).map(|lines| 15.0 * lines.min(20) as f64 + 2.0)
    }

    fn write_heading(&self, sheet: &mut Worksheet) -> Written {
        let (columns, frozen, format) = (&self.columns, self.frozen as u16, heading().set_align(FormatAlign::Center));
        let lines = columns.iter().map(|(title, width)| (title.width() + 4).div_ceil(*width)).max().unwrap_or(1);
        sheet.set_row_height(0, 15.0 * lines.min(5) as f64 + 16.0)?;
        for (column, (title, width)) in (0..).zip(columns) {
            sheet.set_column_width(column, *width as f64)?;
            sheet.write_string_with_format(0, column, legal_text(title), &format)?;
        }
        sheet.set_freeze_panes(1, frozen)?.autofilter(0, 0, self.count as u32, columns.len() as u16 - 1)?;
        let pages = columns.iter().map(|column| column.1).sum::<usize>().div_ceil(PAGE);
        sheet.set_landscape().set_repeat_rows(0, 0)?.set_print_fit_to_pages(pages as u16, 0);
        if pages > 1 && frozen > 0 {
            sheet.set_repeat_columns(0, frozen - 1)?;
        }
        Ok(())
    }

    fn write_rows(&self, sheet: &mut Worksheet, language: Language) -> Written {
        let (formats, mut rows) = (Vec::from_iter(Look::all().map(Look::format)), Vec::new());
        (self.rows)(0..self.count, &mut |row| rows.push(row));
        for (line, row) in (1..).zip(rows) {
            if let Some(height) = self.height(&row) {
                sheet.set_row_height(line, height)?;
            }
            for (column, (cell, mark)) in (0..).zip(row) {
                let format = &formats[self.look(column.into(), &cell, mark).place()];
                match cell {
                    Cell::Text(text) => sheet.write_string_with_format(line, column, legal_text(&text), format),
                    Cell::Number(number) => sheet.write_number_with_format(line, column, number, format),
                    Cell::Rate(rate) => sheet.write_number_with_format(line, column, rate as f64 / 1000.0, format),
                    Cell::Status(status) => {
                        sheet.write_string_with_format(line, column, status.label(language), format)
                    }
                    Cell::Blank => sheet.write_blank(line, column, format),
                }?;
            }
        }
        Ok(())
    }

    /// A cell of each look. They go in the last rows, so that the sheet states its true size.
    fn write_samples(&self, sheet: &mut Worksheet, language: Language) -> Written {
        for (line, look) in ((self.count + 1 - Look::COUNT) as u32..).zip(Look::all()) {
            let word = if let Look::Word(status) = look { status.label(language) } else { "" };
            sheet.write_string_with_format(line, 0, word, &look.format())?;
        }
        Ok(())
    }
}

impl<'a> ExcelFile<'a> {
    pub(super) fn table(&mut self, name: &str, table: Table<'a>) -> Written {
        let (language, sheet) = (self.words.language, self.sheet(name)?);
        table.write_heading(sheet)?;
        if table.count <= LONG {
            return table.write_rows(sheet, language);
        }
        table.write_samples(sheet, language)?;
        self.long.push(LongSheet { number: self.workbook.worksheets().len(), table });
        Ok(())
    }
}
