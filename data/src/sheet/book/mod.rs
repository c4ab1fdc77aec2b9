//! Workbooks, told by content. Each cell becomes the text that stands for it, so that a workbook and a CSV file are
//! read alike: `0.5%`, `2026-04-14 08:05:00`, `8.2`.

mod format;
mod ods;
mod xls;
mod xlsx;

use std::io::{Cursor, Read};
use std::ops::RangeInclusive;

use quick_xml::events::BytesStart;
use tiaowen_lang::{Diagnostic, Text, text};
use zip::ZipArchive;

use super::row::{Cell, Merged, Row, letters};
use crate::limits::{COLUMNS, STRAY_CELLS, UNPACKED_BYTES, WORKBOOK_CELLS};

type Archive<'b> = ZipArchive<Cursor<&'b [u8]>>;

/// One sheet. Only its filled cells are held, so that a stray one far away costs nothing.
#[derive(Default)]
pub struct Grid {
    pub name: String,
    pub hidden: bool,
    /// From 1.
    pub hidden_rows: Vec<u32>,
    /// The cells to the right of the last column that is read.
    pub strays: Vec<String>,
    text: String,
    cells: Vec<Stored>,
    merges: Vec<Merge>,
}

#[derive(Clone, Copy)]
struct Stored {
    row: u32,
    column: u16,
    merged: Merged,
    start: u32,
    end: u32,
}

/// From 0.
#[derive(Clone)]
struct Merge {
    rows: RangeInclusive<u32>,
    columns: RangeInclusive<u32>,
}

/// A workbook's sheets as they are gathered, within the limits.
struct Book<'n> {
    name: &'n str,
    done: Vec<Grid>,
    sheet: Grid,
    cells: usize,
    bytes: usize,
}

/// The sheets of a workbook; none if the bytes are not one.
pub fn read(bytes: &[u8], name: &str) -> Result<Option<Vec<Grid>>, Diagnostic> {
    let is_zip = bytes.starts_with(b"PK\x03\x04");
    if !is_zip && !bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Ok(None);
    }
    UNPACKED_BYTES.check(bytes.len(), name)?;
    let read = || {
        let mut book = Book { name, done: Vec::new(), sheet: Grid::default(), cells: 0, bytes: 0 };
        if is_zip { book.read_zip(bytes) } else { xls::read(&mut book, bytes) }.map(|()| Some(book.done))
    };
    crate::panics::caught(read).unwrap_or_else(|| Err(damaged(name, "it is damaged")))
}

fn damaged(name: &str, reason: impl std::fmt::Display) -> Diagnostic {
    let message: Text =
        text!("{name}：无法作为工作簿读取（{reason}）", "{name} cannot be read as a workbook ({reason})");
    let help = text!("请去掉密码，用 Excel 或 WPS 另存为 xlsx", "remove any password, and save it again as xlsx");
    Diagnostic::error("sheet", message).help(help)
}

/// One part of a zipped workbook, which may not be larger than it says.
fn unpack(name: &str, archive: &mut Archive, index: usize) -> Result<Vec<u8>, Diagnostic> {
    let part = archive.by_index(index).map_err(|error| damaged(name, error))?;
    let (size, mut bytes) = (part.size(), Vec::with_capacity(part.size() as usize + 1));
    part.take(size + 1).read_to_end(&mut bytes).map_err(|error| damaged(name, error))?;
    if bytes.len() as u64 > size { Err(damaged(name, "a part is larger than it says")) } else { Ok(bytes) }
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found = element.attributes().flatten().find(|attribute| attribute.key.local_name().as_ref() == name)?;
    found.normalized_value(quick_xml::XmlVersion::Implicit1_0).ok().map(|value| value.into_owned())
}

impl Book<'_> {
    fn read_zip(&mut self, bytes: &[u8]) -> Result<(), Diagnostic> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| self.damaged(error))?;
        let sizes = (0..archive.len()).filter_map(|index| archive.by_index_raw(index).ok().map(|part| part.size()));
        UNPACKED_BYTES.check(sizes.fold(0, u64::saturating_add).try_into().unwrap_or(usize::MAX), self.name)?;
        match archive.index_for_name("content.xml") {
            Some(content) => ods::read(self, &unpack(self.name, &mut archive, content)?),
            None => xlsx::read(self, archive, bytes),
        }
    }

    fn damaged(&self, reason: impl std::fmt::Display) -> Diagnostic {
        damaged(self.name, reason)
    }

    /// Adds a cell, whose text `write` appends.
    fn put(&mut self, row: u32, column: u32, write: impl FnOnce(&mut String)) -> Result<(), Diagnostic> {
        let sheet = &mut self.sheet;
        let start = sheet.text.len();
        write(&mut sheet.text);
        if sheet.text[start..].trim_start().is_empty() {
            sheet.text.truncate(start);
            return Ok(());
        }
        self.bytes += sheet.text.len() - start;
        UNPACKED_BYTES.check(self.bytes, self.name)?;
        if column as usize >= COLUMNS.most {
            sheet.strays.push(format!("{}{}", letters(column as usize), u64::from(row) + 1));
            return STRAY_CELLS.check(sheet.strays.len(), self.name);
        }
        let (start, end) = (start as u32, sheet.text.len() as u32);
        self.store(Stored { row, column: column as u16, merged: Merged::No, start, end })
    }

    fn store(&mut self, cell: Stored) -> Result<(), Diagnostic> {
        self.cells += 1;
        self.sheet.cells.push(cell);
        WORKBOOK_CELLS.check(self.cells, self.name)
    }

    /// Gives merged cells the text of their corner, in the rows that hold anything, and starts the next sheet.
    fn end_sheet(&mut self) -> Result<(), Diagnostic> {
        let position = |cell: &Stored| (cell.row, u32::from(cell.column));
        self.sheet.cells.sort_by_key(position);
        let typed = self.sheet.cells.len();
        let rows: Vec<u32> = self.sheet.cells.chunk_by(|a, b| a.row == b.row).map(|row| row[0].row).collect();
        for Merge { rows: down, columns: across } in std::mem::take(&mut self.sheet.merges) {
            let (top, left) = (*down.start(), *across.start());
            let Ok(corner) = self.sheet.cells[..typed].binary_search_by_key(&(top, left), position) else { continue };
            let corner = self.sheet.cells[corner];
            for &row in rows[rows.partition_point(|&row| row <= top)..].iter().take_while(|row| down.contains(row)) {
                self.store(Stored { row, merged: Merged::Down, ..corner })?;
            }
            for column in left + 1..=(*across.end()).min(COLUMNS.most as u32 - 1) {
                self.store(Stored { column: column as u16, merged: Merged::Across, ..corner })?;
            }
        }
        // The sort is stable, so what a merged cell shows comes after, and replaces, anything hidden under it.
        self.sheet.cells.sort_by_key(position);
        self.done.push(std::mem::take(&mut self.sheet));
        Ok(())
    }
}

impl Grid {
    pub fn rows(&self) -> GridRows<'_> {
        GridRows { text: &self.text, cells: &self.cells }
    }
}

#[derive(Clone)]
pub struct GridRows<'s> {
    text: &'s str,
    cells: &'s [Stored],
}

impl<'s> Iterator for GridRows<'s> {
    type Item = Row<'s>;

    fn next(&mut self) -> Option<Row<'s>> {
        let stored = self.cells.chunk_by(|a, b| a.row == b.row).next()?;
        self.cells = &self.cells[stored.len()..];
        let mut cells = vec![Cell::default(); usize::from(stored.last()?.column) + 1];
        for &Stored { column, merged, start, end, .. } in stored {
            cells[usize::from(column)] = Cell { text: self.text[start as usize..end as usize].trim().into(), merged };
        }
        Some(Row { line: stored[0].row.saturating_add(1), cells })
    }
}
