//! xls and WPS's binary et. calamine reads the cells; their number formats come from the file's own records.

use std::io::{Cursor, Read};

use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Xls};
use rustc_hash::FxHashMap;
use tiaowen_lang::Diagnostic;

use super::format::Format;
use super::{Book, Merge};
use crate::limits::XLS_AREA;

// Record types of [MS-XLS].
const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const SHEET: u16 = 0x0085;
const NUMBERS: u16 = 0x00bd;
const RICH_TEXT: u16 = 0x00d6;
const STYLE: u16 = 0x00e0;
const SHARED_TEXT: u16 = 0x00fd;
const NUMBER: u16 = 0x0203;
const TEXT: u16 = 0x0204;
const BOOL_OR_ERROR: u16 = 0x0205;
const ROW: u16 = 0x0208;
const SHORT_NUMBER: u16 = 0x027e;
const FORMAT: u16 = 0x041e;
const BEGIN: u16 = 0x0809;

/// What a sheet's records say besides its cells' values.
#[derive(Default)]
struct Extras {
    styles: FxHashMap<(u32, u32), u16>,
    hidden_rows: Vec<u32>,
}

pub fn read(book: &mut Book, bytes: &[u8]) -> Result<(), Diagnostic> {
    let stream = workbook_stream(bytes).map_err(|error| book.damaged(error))?;
    let (formats, starts) = globals(&stream);
    let (mut extras, mut area) = (Vec::new(), 0);
    for start in starts {
        let sheet = sheet_extras(stream.get(start..).unwrap_or_default());
        let (rows, columns) = sheet.styles.keys().fold((0, 0), |most, cell| (cell.0.max(most.0), cell.1.max(most.1)));
        area += (rows as usize + 1) * (columns as usize + 1);
        XLS_AREA.check(area, book.name)?;
        extras.push(sheet);
    }
    let mut workbook = Xls::new(Cursor::new(bytes)).map_err(|error| book.damaged(error))?;
    let (sheets, general) = (workbook.sheets_metadata().to_vec(), Format::default());
    if sheets.len() != extras.len() {
        return Err(book.damaged("its list of sheets is damaged"));
    }
    for (sheet, extras) in sheets.into_iter().zip(extras).filter(|(sheet, _)| sheet.typ == SheetType::WorkSheet) {
        let range = workbook.worksheet_range(&sheet.name).map_err(|error| book.damaged(error))?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            let cell = (top + row as u32, left + column as u32);
            let format =
                extras.styles.get(&cell).and_then(|&style| formats.get(usize::from(style))).unwrap_or(&general);
            book.put(cell.0, cell.1, |out| match value {
                Data::Int(number) => format.write_number(*number as f64, out),
                Data::Float(number) => format.write_number(*number, out),
                Data::DateTime(moment) => format.write(&DataRef::DateTime(*moment), out),
                other => out.push_str(&other.to_string()),
            })?;
        }
        let merges = workbook.merge_cells_by_sheet_name(&sheet.name).map_err(|error| book.damaged(error))?;
        let merge = |cells: calamine::Dimensions| Merge {
            rows: cells.start.0..=cells.end.0,
            columns: cells.start.1..=cells.end.1,
        };
        (book.sheet.name, book.sheet.hidden) = (sheet.name, sheet.visible != SheetVisible::Visible);
        (book.sheet.merges, book.sheet.hidden_rows) = (merges.into_iter().map(merge).collect(), extras.hidden_rows);
        book.end_sheet()?;
    }
    Ok(())
}

fn workbook_stream(bytes: &[u8]) -> std::io::Result<Vec<u8>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes))?;
    if file.exists("EncryptedPackage") {
        return Err(std::io::Error::other("it has a password"));
    }
    let (name, mut stream) =
        (if file.exists("Book") && !file.exists("Workbook") { "Book" } else { "Workbook" }, Vec::new());
    file.open_stream(name)?.take(bytes.len() as u64).read_to_end(&mut stream)?;
    Ok(stream)
}

fn word(data: &[u8], at: usize) -> u16 {
    data.get(at..at + 2).map_or(0, |pair| u16::from_le_bytes([pair[0], pair[1]]))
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

/// Each style's format, and where each sheet starts.
fn globals(stream: &[u8]) -> (Vec<Format>, Vec<usize>) {
    let mut codes: FxHashMap<u16, String> = [(9, "0%".into()), (10, "0.00%".into())].into_iter().collect();
    let (mut styles, mut starts, is_biff8) = (Vec::new(), Vec::new(), word(stream, 4) >= 0x0600);
    for (kind, data) in records(stream) {
        match kind {
            FORMAT => {
                let text = data.get(if is_biff8 { 5 } else { 3 }..).unwrap_or_default();
                let code = match is_biff8 && data.get(4).is_some_and(|flags| flags & 1 == 1) {
                    true => encoding_rs::UTF_16LE.decode_without_bom_handling(text).0.into_owned(),
                    false => text.iter().copied().map(char::from).collect(),
                };
                codes.insert(word(data, 0), code);
            }
            STYLE => styles.push(word(data, 2)),
            SHEET => starts.push(usize::from(word(data, 0)) | usize::from(word(data, 2)) << 16),
            _ => {}
        }
    }
    (styles.iter().map(|id| codes.get(id).map(|code| Format::parse(code)).unwrap_or_default()).collect(), starts)
}

fn sheet_extras(stream: &[u8]) -> Extras {
    let mut extras = Extras::default();
    for (kind, data) in records(stream) {
        let (row, column) = (u32::from(word(data, 0)), u32::from(word(data, 2)));
        match kind {
            NUMBER | SHORT_NUMBER | FORMULA | TEXT | SHARED_TEXT | RICH_TEXT | BOOL_OR_ERROR => {
                extras.styles.insert((row, column), word(data, 4));
            }
            NUMBERS => {
                let numbers = data.get(4..).unwrap_or_default().chunks_exact(6);
                extras.styles.extend(numbers.zip(column..).map(|(number, column)| ((row, column), word(number, 0))));
            }
            ROW if word(data, 12) & 0x20 != 0 => extras.hidden_rows.push(row + 1),
            _ => {}
        }
    }
    extras
}
