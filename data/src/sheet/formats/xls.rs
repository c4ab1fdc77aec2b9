//! xls and WPS's binary et. calamine reads the cells; their formats, fonts and formulas come from the file's own records.

use std::io::{Cursor, Read};
use std::ops::RangeInclusive;

use calamine::{Data, Reader, SheetType, SheetVisible, Xls, XlsError};
use rustc_hash::FxHashMap;

use super::grid::{Book, Calculation, Font, Run, Style, Value};
use super::number_format::{Epoch, NumberFormat};
use super::refusal::{Failure, Unreadable};
use crate::limits::XLS_AREA;

// Record types of [MS-XLS].
const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const DATES_FROM_1904: u16 = 0x0022;
const PASSWORD: u16 = 0x002f;
const FONT: u16 = 0x0031;
const CONTINUE: u16 = 0x003c;
const UNCALCULATED: u16 = 0x005e;
const COLUMNS: u16 = 0x007d;
const SHEET: u16 = 0x0085;
const NUMBERS: u16 = 0x00bd;
const RICH_TEXT: u16 = 0x00d6;
const STYLE: u16 = 0x00e0;
const STRINGS: u16 = 0x00fc;
const SHARED_TEXT: u16 = 0x00fd;
const CALCULATED_BY: u16 = 0x01c1;
const NUMBER: u16 = 0x0203;
const TEXT: u16 = 0x0204;
const BOOL_OR_ERROR: u16 = 0x0205;
const ROW: u16 = 0x0208;
const SHORT_NUMBER: u16 = 0x027e;
const FORMAT: u16 = 0x041e;
const BEGIN: u16 = 0x0809;

/// What the records of the whole workbook say.
#[derive(Default)]
struct Shared {
    styles: Vec<Style>,
    /// Where the font changes in each shared string that has several.
    font_changes: FxHashMap<u32, Vec<(usize, Font)>>,
    sheet_starts: Vec<usize>,
}

/// What a sheet's records say besides its cells' values.
#[derive(Default)]
struct SheetRecords {
    cells: FxHashMap<(u32, u32), CellRecord>,
    hidden_rows: Vec<u32>,
    hidden_columns: Vec<RangeInclusive<usize>>,
    is_uncalculated: bool,
}

#[derive(Clone, Copy, Default)]
struct CellRecord {
    style: u16,
    is_formula: bool,
    string: Option<u32>,
}

pub fn read(book: &mut Book, bytes: &[u8]) -> Result<(), Failure> {
    let stream = workbook_stream(bytes)?;
    let shared = Shared::read(book, &stream)?;
    let (mut all_records, mut area) = (Vec::new(), 0);
    for &start in &shared.sheet_starts {
        let records = SheetRecords::read(stream.get(start..).unwrap_or_default());
        area += records.area();
        XLS_AREA.check(area, book.file)?;
        all_records.push(records);
    }
    let mut workbook = Xls::new(Cursor::new(bytes)).map_err(failure)?;
    let sheets = workbook.sheets_metadata().to_vec();
    if sheets.len() != all_records.len() {
        return Err(Failure::damaged("its list of sheets is damaged"));
    }
    for (sheet, records) in sheets.into_iter().zip(all_records).filter(|(sheet, _)| sheet.typ == SheetType::WorkSheet) {
        put_cells(book, &workbook.worksheet_range(&sheet.name).map_err(failure)?, &records, &shared)?;
        for calamine::Dimensions { start, end } in workbook.merge_cells_by_sheet_name(&sheet.name).map_err(failure)? {
            book.merge(start.0, start.1, end.0.saturating_sub(start.0) + 1, end.1.saturating_sub(start.1) + 1)?;
        }
        if records.is_uncalculated {
            book.calculation = Calculation::Pending;
        }
        (book.sheet.name, book.sheet.hidden) = (Some(sheet.name), sheet.visible != SheetVisible::Visible);
        (book.sheet.hidden_rows, book.sheet.hidden_columns) = (records.hidden_rows, records.hidden_columns);
        book.end_sheet()?;
    }
    Ok(())
}

fn failure(error: XlsError) -> Failure {
    if matches!(error, XlsError::Password) { Unreadable::Password.into() } else { Failure::damaged(error) }
}

fn put_cells(
    book: &mut Book,
    values: &calamine::Range<Data>,
    records: &SheetRecords,
    shared: &Shared,
) -> Result<(), Failure> {
    let ((top, left), general) = (values.start().unwrap_or_default(), Style::default());
    let filled = values.used_cells().map(|(row, column, data)| ((top + row as u32, left + column as u32), data));
    let is_empty = |place| values.get_value(place).is_none_or(|data| *data == Data::Empty);
    let empty_formulas = records.cells.iter().filter(|(place, cell)| cell.is_formula && is_empty(**place));
    for ((row, column), data) in filled.chain(empty_formulas.map(|(place, _)| (*place, &Data::Empty))) {
        let cell = records.cells.get(&(row, column)).copied().unwrap_or_default();
        let style = shared.styles.get(usize::from(cell.style)).unwrap_or(&general);
        let runs;
        let value = match data {
            Data::Int(number) => Value::Number(*number as f64),
            Data::Float(number) => Value::Number(*number),
            Data::DateTime(moment) => Value::Number(moment.as_f64()),
            other => {
                let changes = cell.string.and_then(|string| shared.font_changes.get(&string));
                runs = Run::cut(&other.to_string(), changes.map_or(&[], Vec::as_slice));
                Value::Runs(&runs)
            }
        };
        if cell.is_formula { book.put_result(row, column, value, style) } else { book.put(row, column, value, style) }?;
    }
    Ok(())
}

fn workbook_stream(bytes: &[u8]) -> Result<Vec<u8>, Failure> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(Failure::damaged)?;
    let others = [
        ("EncryptedPackage", Unreadable::Password),
        ("WordDocument", Unreadable::OldWord),
        ("PowerPoint Document", Unreadable::Slides),
    ];
    if let Some((_, unreadable)) = others.into_iter().find(|(stream, _)| file.exists(stream)) {
        return Err(unreadable.into());
    }
    let name = if file.exists("Book") && !file.exists("Workbook") { "Book" } else { "Workbook" };
    let (opened, mut stream) = (file.open_stream(name).map_err(Failure::damaged)?, Vec::new());
    opened.take(bytes.len() as u64).read_to_end(&mut stream).map_err(Failure::damaged)?;
    Ok(stream)
}

fn word(data: &[u8], at: usize) -> u16 {
    data.get(at..at + 2).map_or(0, |pair| u16::from_le_bytes([pair[0], pair[1]]))
}

fn double_word(data: &[u8], at: usize) -> u32 {
    u32::from(word(data, at)) | u32::from(word(data, at + 2)) << 16
}

/// The records of the part that `stream` starts with, without those of any chart inside it.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    let mut depth = 0;
    let all = std::iter::from_fn(move || {
        let (kind, (data, rest)) = (word(stream, 0), stream.get(4..)?.split_at_checked(word(stream, 2).into())?);
        stream = rest;
        depth += i32::from(kind == BEGIN) - i32::from(kind == END);
        (depth > 0).then_some((depth, kind, data))
    });
    all.filter(|record| record.0 == 1).map(|(_, kind, data)| (kind, data))
}

impl Shared {
    fn read(book: &mut Book, stream: &[u8]) -> Result<Self, Failure> {
        let (mut shared, mut formats, mut fonts) = (Self::default(), FxHashMap::default(), Vec::new());
        let (is_biff8, mut styles, mut records) = (word(stream, 4) >= 0x0600, Vec::new(), records(stream).peekable());
        while let Some((kind, data)) = records.next() {
            match kind {
                PASSWORD => return Err(Unreadable::Password.into()),
                DATES_FROM_1904 if word(data, 0) == 1 => book.epoch = Epoch::From1904,
                CALCULATED_BY if double_word(data, 4) != 0 => book.calculation = Calculation::Done,
                FONT => {
                    // No font has the number 4.
                    fonts.extend((fonts.len() == 4).then(Font::default));
                    fonts.push(Font { struck: word(data, 2) & 8 != 0, raised: word(data, 8) == 1 });
                }
                FORMAT => _ = formats.insert(word(data, 0), NumberFormat::parse(&format_code(data, is_biff8))),
                STYLE => styles.push((word(data, 0), word(data, 2))),
                SHEET => shared.sheet_starts.push(double_word(data, 0) as usize),
                STRINGS => {
                    let more = std::iter::from_fn(|| records.next_if(|record| record.0 == CONTINUE).map(|more| more.1));
                    let mut strings = StringTable { rest: data.get(8..).unwrap_or_default(), more };
                    let changes = std::iter::from_fn(|| strings.font_changes(&fonts));
                    shared.font_changes = (0..).zip(changes).filter(|(_, changes)| !changes.is_empty()).collect();
                }
                _ => {}
            }
        }
        let style = |(font, format): (u16, u16)| Style {
            format: formats.get(&format).cloned().unwrap_or_else(|| NumberFormat::built_in(format.into())),
            font: fonts.get(usize::from(font)).copied().unwrap_or_default(),
        };
        Ok(Self { styles: styles.into_iter().map(style).collect(), ..shared })
    }
}

fn format_code(data: &[u8], is_biff8: bool) -> String {
    let text = data.get(if is_biff8 { 5 } else { 3 }..).unwrap_or_default();
    match is_biff8 && data.get(4).is_some_and(|flags| flags & 1 == 1) {
        true => encoding_rs::UTF_16LE.decode_without_bom_handling(text).0.into_owned(),
        false => text.iter().copied().map(char::from).collect(),
    }
}

/// The shared strings, which run on from one record into the next.
struct StringTable<'s, More> {
    rest: &'s [u8],
    more: More,
}

impl<'s, More: Iterator<Item = &'s [u8]>> StringTable<'s, More> {
    /// Passes over the next string, and gives the places where its font changes.
    fn font_changes(&mut self, fonts: &[Font]) -> Option<Vec<(usize, Font)>> {
        let (length, flags) = (self.number(2)?, self.number(1)?);
        let runs = if flags & 8 != 0 { self.number(2)? } else { 0 };
        let phonetic_bytes = if flags & 4 != 0 { self.number(4)? } else { 0 };
        self.skip_characters(length, flags & 1 != 0)?;
        let change = |_| Some((self.number(2)?, fonts.get(self.number(2)?).copied().unwrap_or_default()));
        let changes = (0..runs).map(change).collect::<Option<_>>()?;
        (0..phonetic_bytes).try_for_each(|_| self.byte().map(drop))?;
        Some(changes)
    }

    /// Where characters go on in the next record, its first byte says again whether they are wide.
    fn skip_characters(&mut self, mut count: usize, mut is_wide: bool) -> Option<()> {
        loop {
            let size = 1 + usize::from(is_wide);
            let here = count.min(self.rest.len() / size);
            (self.rest, count) = (&self.rest[here * size..], count - here);
            if count == 0 {
                return Some(());
            }
            self.rest = self.more.next()?;
            is_wide = self.byte()? & 1 != 0;
        }
    }

    fn byte(&mut self) -> Option<u8> {
        while self.rest.is_empty() {
            self.rest = self.more.next()?;
        }
        self.rest.split_off_first().copied()
    }

    fn number(&mut self, bytes: usize) -> Option<usize> {
        (0..bytes).try_fold(0, |number, place| Some(number | usize::from(self.byte()?) << (8 * place)))
    }
}

impl SheetRecords {
    fn read(stream: &[u8]) -> Self {
        let mut sheet = Self::default();
        for (kind, data) in records(stream) {
            let (row, column) = (u32::from(word(data, 0)), u32::from(word(data, 2)));
            match kind {
                NUMBER | SHORT_NUMBER | FORMULA | TEXT | SHARED_TEXT | RICH_TEXT | BOOL_OR_ERROR => {
                    let string = (kind == SHARED_TEXT).then(|| double_word(data, 6));
                    let cell = CellRecord { style: word(data, 4), is_formula: kind == FORMULA, string };
                    sheet.cells.insert((row, column), cell);
                }
                NUMBERS => {
                    let numbers = data.get(4..).unwrap_or_default().chunks_exact(6);
                    let cells = numbers.map(|number| CellRecord { style: word(number, 0), ..CellRecord::default() });
                    sheet.cells.extend((column..).map(|column| (row, column)).zip(cells));
                }
                ROW if word(data, 12) & 0x20 != 0 => sheet.hidden_rows.push(row + 1),
                COLUMNS if word(data, 8) & 1 != 0 || word(data, 4) == 0 => {
                    sheet.hidden_columns.push(word(data, 0).into()..=word(data, 2).into());
                }
                UNCALCULATED => sheet.is_uncalculated = true,
                _ => {}
            }
        }
        sheet
    }

    /// The cells of the rectangle that calamine will hold.
    fn area(&self) -> usize {
        let (rows, columns) = self.cells.keys().fold((0, 0), |most, cell| (cell.0.max(most.0), cell.1.max(most.1)));
        (rows as usize + 1) * (columns as usize + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_string_may_change_its_width_where_it_runs_into_the_next_record() {
        let struck = Font { struck: true, raised: false };
        // Three characters with one run: one narrow here, and two wide in the next record.
        let (first, second): (&[u8], &[u8]) = (b"\x03\0\x08\x01\0a", b"\x01b\0c\0\x02\0\x01\0");
        let mut strings = StringTable { rest: first, more: [second].into_iter() };
        assert_eq!(strings.font_changes(&[Font::default(), struck]), Some(vec![(2, struck)]));
        assert_eq!(strings.font_changes(&[]), None);
    }
}
