//! A record file as it is, with what the reader made of each row and column, for a program that shows it.

use std::ops::Range;

use tiaowen_engine::Guess;
use tiaowen_lang::vocabulary::{InputId, KindId};
use tiaowen_lang::{Diagnostic, Text, Unit};

use super::formats::Grid;
use super::log::Log;
use super::request::Request;
use super::row::{Merged, Row};
use super::scan::Sheet;
use super::tables::table::Table;

/// A record file that could be opened, whether or not its records could be read.
pub struct FileView {
    /// Every sheet, also those that the project file does not ask for.
    pub sheets: Vec<SheetView>,
    /// Why the file is refused, if it is. Each has its cell, if it is about one.
    pub errors: Vec<Diagnostic>,
}

pub struct SheetView {
    /// None for a file that has only one, such as CSV.
    pub name: Option<String>,
    pub hidden: bool,
    /// The number of its last row, and of its columns.
    pub rows: u32,
    pub width: usize,
    /// How many records its tables hold.
    pub records: usize,
    /// The rows of its headers, from 1.
    pub header_rows: Vec<u32>,
    /// The columns of each of its tables. One that is under several headers comes once for each.
    pub columns: Vec<ColumnView>,
    /// What `check` says of it.
    pub notes: Vec<Text>,
    grid: Grid,
    log: Option<Log>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ColumnView {
    /// From 0.
    pub column: usize,
    /// The first row of its header.
    pub header_row: u32,
    pub hidden: bool,
    pub reading: ColumnReading,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ColumnReading {
    /// The id of the row's own thing, or of one above it.
    Id(KindId),
    /// With the unit of its bare numbers, if the heading, the sheet or the project file gives one.
    Input(InputId, Option<Unit>),
    /// It only counts the rows.
    Serial,
    /// The project file leaves it out.
    Dismissed,
    /// With the inputs that it may be meant for, the likeliest first.
    Unread(Vec<InputId>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct RowView {
    /// From 1.
    pub row: u32,
    pub role: RowRole,
    pub hidden: bool,
    /// Why it is left out, or what was taken for granted in reading it.
    pub remarks: Vec<Text>,
    pub cells: Vec<CellView>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RowRole {
    Header,
    Record,
    LeftOut,
    /// Its sheet has no table, or is not asked for.
    Unread,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct CellView {
    /// As it is read: a number with all its digits, and nothing that is struck out.
    pub text: String,
    /// All that is typed in it, if any of that is struck out.
    pub with_struck: Option<String>,
    /// Whether it is merged with the cell above, or on its left, whose text it repeats.
    pub merged_up: bool,
    pub merged_left: bool,
}

/// A file's sheets as they are, and as they are read.
pub fn open(request: &Request, bytes: &[u8]) -> Result<Vec<SheetView>, Diagnostic> {
    let content = super::open(request, bytes)?;
    let (sheets, _) = super::read_content(request, &content);
    let view = |grid: Grid| {
        let sheet = sheets.iter().find(|sheet| sheet.log.source.sheet == grid.name);
        SheetView::new(request, grid, sheet)
    };
    Ok(content.into_grids(request.file)?.into_iter().map(view).collect())
}

impl SheetView {
    fn new(request: &Request, grid: Grid, sheet: Option<&Sheet>) -> Self {
        let ((rows, width), tables) = (grid.size(), sheet.map_or(&[][..], |sheet| &sheet.tables));
        let mut columns: Vec<ColumnView> = Vec::new();
        for table in tables.iter().filter(|table| !Log::is_turned(table.line)) {
            let view = |(column, reading)| ColumnView {
                column,
                header_row: table.line,
                hidden: grid.is_column_hidden(column),
                reading,
            };
            columns.extend(readings(request, table).into_iter().map(view));
        }
        columns.sort_by_key(|view| (view.header_row, view.column));
        columns.dedup_by_key(|view| (view.header_row, view.column));
        Self {
            name: grid.name.clone(),
            hidden: grid.hidden,
            rows,
            width,
            records: tables.iter().map(|table| table.records.len()).sum(),
            header_rows: sheet.map(|sheet| sheet.log.header_lines.clone()).unwrap_or_default(),
            columns,
            notes: sheet.map(|sheet| sheet.log.notes()).unwrap_or_default(),
            log: sheet.filter(|_| !tables.is_empty()).map(|sheet| sheet.log.clone()),
            grid,
        }
    }

    /// The rows with these numbers that hold anything.
    pub fn window(&self, rows: Range<u32>) -> Vec<RowView> {
        self.grid.rows_from(rows.start).take_while(|row| row.line < rows.end).map(|row| self.row(&row)).collect()
    }

    fn row(&self, row: &Row) -> RowView {
        let remarks: Vec<_> = self.log.iter().flat_map(|log| log.remarks_on(row.line)).collect();
        let role = if self.log.is_none() {
            RowRole::Unread
        } else if self.header_rows.contains(&row.line) {
            RowRole::Header
        } else if remarks.iter().any(|remark| remark.leaves_out()) {
            RowRole::LeftOut
        } else {
            RowRole::Record
        };
        let cells = row.cells.iter().enumerate().map(|(column, cell)| CellView {
            text: cell.text.to_string(),
            with_struck: self.grid.struck.get(&(row.line, column)).cloned(),
            merged_up: cell.merged == Merged::Down,
            merged_left: cell.merged == Merged::Across,
        });
        RowView {
            row: row.line,
            role,
            hidden: self.grid.hidden_rows.binary_search(&row.line).is_ok(),
            remarks: remarks.into_iter().map(|remark| remark.reason()).collect(),
            cells: cells.collect(),
        }
    }
}

fn readings(request: &Request, table: &Table) -> Vec<(usize, ColumnReading)> {
    let layout = &table.layout;
    let mut readings: Vec<_> = layout.parents.iter().map(|&(kind, at)| (at, ColumnReading::Id(kind))).collect();
    readings.extend(layout.id.map(|at| (at, ColumnReading::Id(request.kind))));
    readings.extend(layout.serial.map(|at| (at, ColumnReading::Serial)));
    for column in &layout.columns {
        readings.extend(column.places().map(|at| (at, ColumnReading::Input(column.input, column.unit.clone()))));
    }
    for unread in &layout.unread {
        let guessed = table.unread.iter().find(|guessed| guessed.column == Some(unread.at as u32));
        let likely = guessed.into_iter().flat_map(|guessed| &guessed.guesses).filter(|guess| guess.likeness > 0.0);
        let likely = likely.map(|&Guess { input, .. }| input).collect();
        readings.push((
            unread.at,
            if unread.is_dismissed { ColumnReading::Dismissed } else { ColumnReading::Unread(likely) },
        ));
    }
    readings
}
