//! A file's sheets as cells of text, and the builder that the reader of every format fills.

use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};
use tiaowen_lang::{Diagnostic, Text, text};

use super::number_format::{Epoch, NumberFormat};
use super::references::Area;
use crate::limits::{COLUMNS, FAR_CELLS, ROWS, SHEETS, UNPACKED_BYTES, WORKBOOK_CELLS};
use crate::sheet::row::{Cell, Mark, Merged, Row, letters, unwrapped};

/// What stands for a formula that has no result. Text that opens with `=` is never read as a value.
const NO_RESULT: &str = "=…";

/// A formula that reads more rows than this is not followed.
const MOST_ROWS_FOLLOWED: u32 = 200;

/// One sheet. Only its filled cells are held, so that a stray one far away costs nothing.
#[derive(Default)]
pub struct Grid {
    pub name: Option<String>,
    pub hidden: bool,
    /// From 1.
    pub hidden_rows: Vec<u32>,
    /// From 0.
    pub hidden_columns: Vec<RangeInclusive<usize>>,
    /// The paragraphs that stand before a document's table.
    pub captions: Vec<String>,
    /// The rows, from 1, at which a page starts a table of another width.
    pub table_starts: Vec<u32>,
    /// All that was typed in each cell with something struck out, by line and column.
    pub struck: FxHashMap<(u32, usize), String>,
    /// What the reader took for granted.
    pub notes: Vec<Text>,
    text: String,
    cells: Vec<StoredCell>,
    merges: Vec<Merge>,
    /// How many of them are known to end where they should.
    merges_ended: usize,
    /// The formulas whose saved result is zero or nothing.
    null_results: Vec<(u32, u32)>,
    /// Those that gave zero, with the cells that each reads.
    zero_results: Vec<((u32, u32), Vec<Area>)>,
    has_true_result: bool,
    /// The names of the cells to the right of the last column that is read.
    far_cells: Vec<String>,
}

#[derive(Clone, Copy)]
struct StoredCell {
    row: u32,
    column: u16,
    merged: Merged,
    mark: Option<Mark>,
    start: u32,
    end: u32,
}

/// From 0.
#[derive(Clone)]
struct Merge {
    rows: RangeInclusive<u32>,
    columns: RangeInclusive<u32>,
}

/// What of a font changes the meaning of its text.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Font {
    pub struck: bool,
    /// A raised digit is a power or a footnote, and no part of a number.
    pub raised: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Style {
    pub format: NumberFormat,
    pub font: Font,
}

/// A stretch of a cell's text.
#[derive(Clone, Debug, Default)]
pub struct Run {
    pub text: String,
    /// None for the cell's own.
    pub font: Option<Font>,
}

#[derive(Clone, Copy)]
pub enum Value<'v> {
    Text(&'v str),
    Runs(&'v [Run]),
    Number(f64),
    /// A formula that was saved without a result.
    NoResult,
}

/// How far the saved results of formulas can be believed. A program that only writes workbooks saves 0, or nothing.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Calculation {
    /// A spreadsheet program worked them out.
    Done,
    /// The workbook asks to be calculated when it is opened.
    Pending,
    /// Nothing says, so a zero is believed only beside some other result.
    #[default]
    Unstated,
}

/// A file's sheets as they are gathered, within the limits. Rows and columns count from 0.
pub struct Book<'f> {
    pub file: &'f str,
    pub sheet: Grid,
    pub epoch: Epoch,
    pub calculation: Calculation,
    done: Vec<Grid>,
    cells: usize,
    bytes: usize,
}

impl<'f> Book<'f> {
    pub fn new(file: &'f str) -> Self {
        let (sheet, epoch, calculation) = Default::default();
        Self { file, sheet, epoch, calculation, done: Vec::new(), cells: 0, bytes: 0 }
    }

    pub fn put(&mut self, row: u32, column: u32, value: Value, style: &Style) -> Result<(), Diagnostic> {
        let (start, out) = (self.sheet.text.len(), &mut self.sheet.text);
        let mut mark = None;
        match value {
            Value::Text(text) => out.push_str(text),
            Value::Runs(runs) => runs.iter().for_each(|run| run.write(out)),
            Value::Number(number) => mark = style.format.write(number, self.epoch, out),
            Value::NoResult => out.push_str(NO_RESULT),
        }
        if out[start..].trim_start().is_empty() {
            out.truncate(start);
            return Ok(());
        }
        self.bytes += out.len() - start;
        if value.has_struck_text(style.font) {
            let typed = out.split_off(start);
            if let Value::Runs(runs) = value {
                runs.iter().filter(|run| !run.is_struck(style.font)).for_each(|run| run.write(out));
            }
            self.sheet.struck.insert((row.saturating_add(1), column as usize), typed.trim().to_owned());
            mark = Some(Mark::Struck);
        }
        self.keep(row, column, start, mark)
    }

    /// Adds plain text, which may have a mark.
    pub fn put_text(&mut self, row: u32, column: u32, text: &str, mark: Option<Mark>) -> Result<(), Diagnostic> {
        let start = self.sheet.text.len();
        self.sheet.text.push_str(text);
        self.bytes += text.len();
        if text.is_empty() { Ok(()) } else { self.keep(row, column, start, mark) }
    }

    /// Adds a formula's saved result.
    pub fn put_result(&mut self, row: u32, column: u32, value: Value, style: &Style) -> Result<(), Diagnostic> {
        match value {
            Value::NoResult => {}
            _ if style.font.struck => {}
            _ if value.is_null() => {
                self.count_cell()?;
                self.sheet.null_results.push((row, column));
            }
            _ => self.sheet.has_true_result = true,
        }
        self.put(row, column, value, style)
    }

    /// Says which cells a formula that gave zero reads, if that is known.
    pub fn note_zero(&mut self, row: u32, column: u32, areas: Vec<Area>) {
        let rows = areas.iter().map(|area| area.rows.end().saturating_sub(*area.rows.start()).saturating_add(1));
        if (1..=MOST_ROWS_FOLLOWED).contains(&rows.fold(0, u32::saturating_add)) {
            self.sheet.zero_results.push(((row, column), areas));
        }
    }

    /// Merges a cell with so many `rows` and `columns`, its own among them.
    pub fn merge(&mut self, row: u32, column: u32, rows: u32, columns: u32) -> Result<(), Diagnostic> {
        if rows > 1 || columns > 1 {
            let span = |first: u32, count: u32| first..=first.saturating_add(count.max(1) - 1);
            self.sheet.merges.push(Merge { rows: span(row, rows), columns: span(column, columns) });
            self.count_cell()?;
        }
        Ok(())
    }

    /// Keeps the merges so far from reaching down into a row.
    pub fn end_merges_before(&mut self, row: u32) {
        for Merge { rows, .. } in &mut self.sheet.merges[self.sheet.merges_ended..] {
            *rows = *rows.start()..=(*rows.end()).min(row.saturating_sub(1));
        }
        self.sheet.merges_ended = self.sheet.merges.len();
    }

    pub fn end_sheet(&mut self) -> Result<(), Diagnostic> {
        self.done.push(std::mem::take(&mut self.sheet));
        SHEETS.check(self.done.len(), self.file)
    }

    pub fn is_empty(&self) -> bool {
        self.done.is_empty()
    }

    pub fn finish(mut self) -> Result<Vec<Grid>, Diagnostic> {
        let believes_nulls = match self.calculation {
            Calculation::Done => true,
            Calculation::Pending => false,
            Calculation::Unstated => self.done.iter().any(|grid| grid.has_true_result),
        };
        for grid in std::mem::take(&mut self.done) {
            self.sheet = grid;
            if !believes_nulls {
                self.mark_placeholders()?;
            }
            self.sheet.hidden_rows.sort_unstable();
            self.sheet.sort();
            if believes_nulls {
                self.sheet.blank_idle_zeros();
            }
            self.spread_merges()?;
            self.note_doubts();
            self.end_sheet()?;
        }
        Ok(self.done)
    }

    /// Stores the cell whose text was added from `start` on.
    fn keep(&mut self, row: u32, column: u32, start: usize, mark: Option<Mark>) -> Result<(), Diagnostic> {
        UNPACKED_BYTES.check(self.bytes, self.file)?;
        ROWS.check(row as usize, self.file)?;
        if column as usize >= COLUMNS.most {
            self.sheet.far_cells.push(format!("{}{}", letters(column as usize), row + 1));
            return FAR_CELLS.check(self.sheet.far_cells.len(), self.file);
        }
        let (column, start, end) = (column as u16, start as u32, self.sheet.text.len() as u32);
        self.store(StoredCell { row, column, merged: Merged::No, mark, start, end })
    }

    fn store(&mut self, cell: StoredCell) -> Result<(), Diagnostic> {
        self.sheet.cells.push(cell);
        self.count_cell()
    }

    fn count_cell(&mut self) -> Result<(), Diagnostic> {
        self.cells += 1;
        WORKBOOK_CELLS.check(self.cells, self.file)
    }

    fn mark_placeholders(&mut self) -> Result<(), Diagnostic> {
        let placeholders = std::mem::take(&mut self.sheet.null_results);
        placeholders.into_iter().try_for_each(|(row, column)| self.put_text(row, column, NO_RESULT, None))
    }

    /// Gives merged cells the text of their corner, in the rows that hold anything.
    fn spread_merges(&mut self) -> Result<(), Diagnostic> {
        let typed = self.sheet.cells.len();
        let rows: Vec<u32> = self.sheet.cells.chunk_by(|a, b| a.row == b.row).map(|row| row[0].row).collect();
        for Merge { rows: down, columns: across } in std::mem::take(&mut self.sheet.merges) {
            let (top, left) = (*down.start(), *across.start());
            let Ok(corner) = self.sheet.cells[..typed].binary_search_by_key(&(top, left), StoredCell::position) else {
                continue;
            };
            let corner = self.sheet.cells[corner];
            for &row in rows[rows.partition_point(|&row| row <= top)..].iter().take_while(|row| down.contains(row)) {
                self.store(StoredCell { row, merged: Merged::Down, ..corner })?;
            }
            for column in left + 1..=(*across.end()).min(COLUMNS.most as u32 - 1) {
                self.store(StoredCell { column: column as u16, merged: Merged::Across, ..corner })?;
            }
        }
        self.sheet.sort();
        Ok(())
    }

    fn note_doubts(&mut self) {
        let sheet = &mut self.sheet;
        if self.calculation == Calculation::Pending && sheet.has_true_result {
            sheet.notes.push(text!(
                "工作簿要求打开时重新计算；公式按已保存的结果读取",
                "the workbook asks to be calculated again, and its formulas are read by their saved results"
            ));
        }
        if !sheet.far_cells.is_empty() {
            let cells = sheet.far_cells.join(", ");
            sheet.notes.push(text!("未读取远在表外的单元格：{cells}", "cells far outside the table left out: {cells}"));
        }
    }
}

impl StoredCell {
    fn position(&self) -> (u32, u32) {
        (self.row, self.column.into())
    }
}

impl Run {
    pub fn new(text: impl Into<String>, font: Option<Font>) -> Self {
        Self { text: text.into(), font }
    }

    /// Cuts text where its font changes. Each change is at a place counted in UTF-16, as Excel's binary formats count.
    pub fn cut(text: &str, changes: &[(usize, Font)]) -> Vec<Self> {
        let (mut runs, mut changes, mut at) = (vec![Self::default()], changes.iter().peekable(), 0);
        for c in text.chars() {
            while let Some(&(_, font)) = changes.next_if(|change| change.0 <= at) {
                runs.push(Self::new("", Some(font)));
            }
            runs.last_mut().into_iter().for_each(|run| run.text.push(c));
            at += c.len_utf16();
        }
        runs
    }

    pub fn joined(runs: &[Self]) -> String {
        runs.iter().map(|run| run.text.as_str()).collect()
    }

    fn is_struck(&self, cell_font: Font) -> bool {
        self.font.unwrap_or(cell_font).struck
    }

    fn write(&self, out: &mut String) {
        const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
        if self.font.is_some_and(|font| font.raised) {
            out.extend(self.text.chars().map(|c| c.to_digit(10).map_or(c, |digit| RAISED[digit as usize])));
        } else {
            out.push_str(&self.text);
        }
    }
}

impl Value<'_> {
    fn has_struck_text(self, cell_font: Font) -> bool {
        match self {
            Self::Runs(runs) => runs.iter().any(|run| run.is_struck(cell_font) && !run.text.trim().is_empty()),
            _ => cell_font.struck,
        }
    }

    /// Whether it is what a writer saves in place of a formula's result.
    pub fn is_null(self) -> bool {
        match self {
            Self::Number(number) => number == 0.0,
            Self::Text(text) => matches!(text.trim(), "" | "0"),
            Self::Runs(runs) => Value::Text(&Run::joined(runs)).is_null(),
            Self::NoResult => true,
        }
    }
}

impl Grid {
    pub fn rows(&self) -> GridRows<'_> {
        GridRows { text: &self.text, cells: &self.cells }
    }

    /// The rows from a line on.
    pub fn rows_from(&self, line: u32) -> GridRows<'_> {
        GridRows { text: &self.text, cells: &self.cells[self.cells.partition_point(|cell| cell.row + 1 < line)..] }
    }

    /// The number of its last line, and of its columns.
    pub fn size(&self) -> (u32, usize) {
        let columns = self.cells.iter().map(|cell| usize::from(cell.column) + 1).max();
        (self.cells.last().map_or(0, |cell| cell.row + 1), columns.unwrap_or(0))
    }

    pub fn is_column_hidden(&self, column: usize) -> bool {
        self.hidden_columns.iter().any(|hidden| hidden.contains(&column))
    }

    /// Empties each formula that gave zero from nothing but blank cells, or from other such formulas.
    fn blank_idle_zeros(&mut self) {
        let mut idle = FxHashSet::default();
        for (place, areas) in std::mem::take(&mut self.zero_results) {
            let is_blank_in = |row: u32, columns: &RangeInclusive<u32>| {
                let from = &self.cells[self.cells.partition_point(|cell| cell.position() < (row, *columns.start()))..];
                from.iter()
                    .map(StoredCell::position)
                    .take_while(|at| *at <= (row, *columns.end()))
                    .all(|at| idle.contains(&at))
            };
            if areas.iter().all(|area| area.rows.clone().all(|row| is_blank_in(row, &area.columns))) {
                idle.insert(place);
            }
        }
        for cell in self.cells.iter_mut().filter(|cell| !idle.is_empty() && idle.contains(&cell.position())) {
            (cell.end, cell.mark) = (cell.start, cell.mark.or(Some(Mark::IdleZero)));
        }
    }

    /// Orders the cells. Of two in one place the later stands, as a merged cell does over whatever it hides.
    fn sort(&mut self) {
        self.cells.sort_by_key(StoredCell::position);
        self.cells.dedup_by(|later, earlier| {
            let is_same_place = later.position() == earlier.position();
            if is_same_place {
                *earlier = *later;
            }
            is_same_place
        });
    }
}

#[derive(Clone)]
pub struct GridRows<'s> {
    text: &'s str,
    cells: &'s [StoredCell],
}

impl<'s> Iterator for GridRows<'s> {
    type Item = Row<'s>;

    fn next(&mut self) -> Option<Row<'s>> {
        let stored = self.cells.chunk_by(|a, b| a.row == b.row).next()?;
        self.cells = &self.cells[stored.len()..];
        let mut cells = vec![Cell::default(); usize::from(stored.last()?.column) + 1];
        for &StoredCell { column, merged, mark, start, end, .. } in stored {
            let text = unwrapped(&self.text[start as usize..end as usize]).into();
            cells[usize::from(column)] = Cell { text, merged, mark };
        }
        Some(Row { line: stored[0].row + 1, cells })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn results(calculation: Calculation, numbers: &[f64]) -> Vec<String> {
        let mut book = Book::new("log");
        book.calculation = calculation;
        for (row, &number) in (0..).zip(numbers) {
            book.put_result(row, 0, Value::Number(number), &Style::default()).unwrap();
        }
        book.end_sheet().unwrap();
        book.finish().unwrap()[0].rows().map(|row| row.text(0).to_owned()).collect()
    }

    #[test]
    fn a_formula_gives_zero_only_where_something_calculated_it() {
        assert_eq!(results(Calculation::Done, &[0.0]), ["0"]);
        assert_eq!(results(Calculation::Pending, &[0.0, 5.0]), [NO_RESULT, "5"]);
        assert_eq!(results(Calculation::Unstated, &[0.0, 5.0]), ["0", "5"]);
        assert_eq!(results(Calculation::Unstated, &[0.0, 0.0]), [NO_RESULT; 2]);
    }

    #[test]
    fn text_is_cut_by_places_in_utf16() {
        let runs = Run::cut("𠀀38", &[(2, Font { struck: true, raised: false }), (3, Font::default())]);
        let struck: Vec<_> = runs.iter().map(|run| (&run.text[..], run.is_struck(Font::default()))).collect();
        assert_eq!(struck, [("𠀀", false), ("3", true), ("8", false)]);
    }
}
