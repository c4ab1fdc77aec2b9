//! Bytes to rows of text. A file is told by its content. Each cell becomes the text that stands for it, so that every
//! format is read alike from here on: `0.5%`, `2026-04-14 08:05:00`, `8.2`.

mod aligned;
mod css;
pub mod delimited;
mod docx;
mod grid;
mod html;
mod mht;
mod number_format;
mod ods;
mod package;
mod references;
mod refusal;
mod spreadsheet_ml;
mod xls;
mod xlsb;
mod xlsx;
mod xml;

use std::borrow::Cow;
use std::panic::AssertUnwindSafe;

use tiaowen_lang::Diagnostic;

use super::row::Row;
use crate::decode::decode;
use crate::limits::UNPACKED_BYTES;
use delimited::Delimited;
pub use grid::Grid;
use grid::{Book, GridRows};
use package::Package;
use refusal::{Failure, Unreadable};

/// What a record file holds.
pub enum Content<'b> {
    Grids(Vec<Grid>),
    /// Text that is read as it stands, because it may be very long.
    Delimited {
        text: Cow<'b, str>,
        delimiter: u8,
    },
}

impl Content<'_> {
    pub fn sheet_names(&self) -> Vec<&str> {
        match self {
            Self::Grids(grids) => grids.iter().filter_map(|grid| grid.name.as_deref()).collect(),
            Self::Delimited { .. } => Vec::new(),
        }
    }

    /// Its sheets as cells. Text is kept as far as it can be parsed.
    pub fn into_grids(self, file: &str) -> Result<Vec<Grid>, Diagnostic> {
        let (text, delimiter) = match self {
            Self::Grids(grids) => return Ok(grids),
            Self::Delimited { text, delimiter } => (text, delimiter),
        };
        let (mut rows, mut book) = (Delimited::new(file, &text, delimiter), Book::new(file));
        while let Ok(Some(row)) = rows.next_row() {
            row.filled().try_for_each(|(column, text)| book.put_text(row.line - 1, column as u32, text, None))?;
        }
        book.end_sheet()?;
        book.finish()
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
            if row.as_ref().is_none_or(|row| !row.is_empty()) {
                return Ok(row);
            }
        }
    }

    /// Takes the next row only if it is wanted. One that cannot be read is left for [`Self::next`] to report.
    pub fn next_if(&mut self, is_wanted: impl FnOnce(&Row<'s>) -> bool) -> Option<Row<'s>> {
        let mut ahead = self.clone();
        let row = ahead.next().ok().flatten().filter(is_wanted)?;
        *self = ahead;
        Some(row)
    }
}

/// Opens a file of any format. `is_heading` helps to tell what sets the columns of plain text apart.
pub fn open<'b>(bytes: &'b [u8], file: &str, is_heading: &dyn Fn(&str) -> bool) -> Result<Content<'b>, Diagnostic> {
    if let Some(unreadable) = Unreadable::by_opening(bytes, file) {
        return Err(unreadable.refusal(file));
    }
    if bytes.starts_with(b"PK\x03\x04") {
        return grids(file, bytes, |book| read_package(book, bytes));
    }
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return grids(file, bytes, |book| xls::read(book, bytes));
    }
    if mht::is_archive(bytes) {
        return grids(file, bytes, |book| mht::read(book, bytes));
    }
    let text = xml::in_declared_encoding(bytes).map_or_else(|| decode(bytes, file), Ok)?;
    if xml::is_markup(&text) {
        return grids(file, bytes, |book| read_markup(book, &text));
    }
    let separated = delimited::separate(file, text, is_heading);
    match aligned::Gap::better_than(&separated, is_heading) {
        Some(gap) => grids(file, bytes, |book| aligned::read(book, &separated.text, gap, is_heading)),
        None => Ok(Content::Delimited { text: separated.text, delimiter: separated.delimiter }),
    }
}

fn grids<'b>(
    file: &str,
    bytes: &[u8],
    read: impl FnOnce(&mut Book) -> Result<(), Failure>,
) -> Result<Content<'b>, Diagnostic> {
    UNPACKED_BYTES.check(bytes.len(), file)?;
    let parse = || {
        let mut book = Book::new(file);
        read(&mut book)?;
        Ok(Content::Grids(book.finish()?))
    };
    let parsed =
        crate::panics::caught(AssertUnwindSafe(parse)).unwrap_or_else(|| Err(Failure::damaged("it is damaged")));
    parsed.map_err(|failure| failure.refusal(file))
}

fn read_package(book: &mut Book, bytes: &[u8]) -> Result<(), Failure> {
    let bytes = package::with_agreeing_headers(bytes);
    let mut package = Package::open(&bytes, book.file)?;
    if package.has("content.xml") {
        return ods::read(book, &mut package);
    }
    let main = package.main_part()?.ok_or(Unreadable::Archive)?;
    match main.to_lowercase() {
        name if name.starts_with("word/") => docx::read(book, &mut package, &main),
        name if name.starts_with("ppt/") => Err(Unreadable::Slides.into()),
        name if name.ends_with(".bin") => xlsb::read(book, &mut package, &main),
        _ => xlsx::read(book, &mut package, &main),
    }
}

fn read_markup(book: &mut Book, text: &str) -> Result<(), Failure> {
    // Programs that export XML often leave blank lines before it.
    let text = text.trim_start();
    match xml::root_name(text).as_deref() {
        Some("Workbook") => spreadsheet_ml::read(book, text),
        Some("document") => ods::read_flat(book, text),
        Some("wordDocument" | "package") => docx::read_flat(book, text),
        _ => match html::read(book, text, None, css::StyleSheet::default())? {
            html::Page::WithTables => Ok(()),
            html::Page::Frames => Err(Unreadable::Frames.into()),
            html::Page::WithoutTables => Err(Unreadable::MarkupWithoutTables.into()),
        },
    }
}

/// The text of each cell of each sheet, a row to a line, with `|` between cells.
#[cfg(test)]
fn shown(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let is_heading = |text: &str| ["id", "a", "b", "c d"].contains(&text);
    let Content::Grids(grids) = open(bytes.as_ref(), "log", &is_heading).unwrap() else { panic!("it is delimited") };
    let line = |row: Row| {
        let cell = |column| format!("{}{}", row.text(column), if row.mark(column).is_some() { "!" } else { "" });
        (0..row.cells.len()).map(cell).collect::<Vec<_>>().join("|")
    };
    grids.iter().flat_map(Grid::rows).map(line).collect()
}
