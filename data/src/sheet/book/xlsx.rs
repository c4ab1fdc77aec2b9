//! xlsx and WPS's zipped et. calamine reads the cells; a quick search of each sheet finds what it does not tell.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::panic::AssertUnwindSafe;
use std::sync::{OnceLock, mpsc};
use std::thread;

use calamine::{Cell, DataRef, Reader, SheetType, SheetVisible, Xlsx};
use memchr::memmem::{find_iter, rfind};
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;
use tiaowen_lang::Diagnostic;

use super::format::Format;
use super::{Archive, Book, Merge, attribute, damaged, unpack};

/// How many cells go from one thread to the other at a time, and how many such batches may wait.
const BATCH: usize = 4096;
const BATCHES_AHEAD: usize = 64;

/// What a sheet's XML says besides its cells' values.
#[derive(Default)]
struct Extras {
    merges: Vec<Merge>,
    hidden_rows: Vec<u32>,
    /// The formulas that were saved without a result, by cell.
    uncalculated: FxHashMap<(u32, u32), String>,
}

/// Each sheet's extras by its name, once every part has been unpacked and found to be no larger than it says.
type Survey = OnceLock<Result<FxHashMap<String, Extras>, Diagnostic>>;

pub fn read(book: &mut Book, archive: Archive, bytes: &[u8]) -> Result<(), Diagnostic> {
    let (name, surveyed) = (book.name, Survey::new());
    let read = thread::scope(|scope| {
        scope.spawn(|| {
            let found = crate::panics::caught(AssertUnwindSafe(|| survey(name, archive)));
            surveyed.get_or_init(|| found.unwrap_or_else(|| Err(damaged(name, "it is damaged"))));
        });
        read_sheets(book, Watched { bytes: Cursor::new(bytes), surveyed: &surveyed })
    });
    surveyed.wait().as_ref().map_err(Diagnostic::clone).and(read)
}

fn survey(file: &str, mut archive: Archive) -> Result<FxHashMap<String, Extras>, Diagnostic> {
    let (mut extras, mut sheet_ids, mut targets) = (FxHashMap::default(), FxHashMap::default(), FxHashMap::default());
    for index in 0..archive.len() {
        let path = archive.by_index_raw(index).map_err(|error| damaged(file, error))?.name_raw().to_vec();
        let (name, xml) = (file_name(&String::from_utf8_lossy(&path)), unpack(file, &mut archive, index)?);
        match name.as_str() {
            "workbook.xml" => sheet_ids = pairs(&xml, "sheet", "name", "id"),
            "workbook.xml.rels" => targets = pairs(&xml, "Relationship", "Id", "Target"),
            _ if name.ends_with(".xml") => _ = extras.insert(name, search(&xml)),
            _ => {}
        }
    }
    Ok(sheet_ids
        .into_iter()
        .filter_map(|(sheet, id)| Some((sheet, extras.remove(&file_name(targets.get(&id)?))?)))
        .collect())
}

/// The workbook as calamine reads it. The survey runs ahead, and stops calamine at a part that is larger than it says.
struct Watched<'w> {
    bytes: Cursor<&'w [u8]>,
    surveyed: &'w Survey,
}

impl Read for Watched<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if let Some(Err(_)) = self.surveyed.get() {
            Err(io::ErrorKind::InvalidData.into())
        } else {
            self.bytes.read(into)
        }
    }
}

impl Seek for Watched<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(to)
    }
}

fn read_sheets(book: &mut Book, source: Watched) -> Result<(), Diagnostic> {
    let (file, surveyed, nothing) = (book.name, source.surveyed, Extras::default());
    let mut workbook = Xlsx::new(source).map_err(|error| damaged(file, error))?;
    for sheet in workbook.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(|error| damaged(file, error))?;
        let codes =
            cells.styles().iter().map(|style| style.number_format.as_ref().map_or("", |format| &format.format_code));
        let formats: Vec<_> = codes.map(Format::parse).collect();
        // Parsing the XML is most of the work, so the cells are spelt out on another thread meanwhile.
        thread::scope(|scope| {
            let (sender, batches) = mpsc::sync_channel::<Vec<_>>(BATCHES_AHEAD);
            let storing = scope.spawn(|| {
                let extras = surveyed.wait().as_ref().map_err(Diagnostic::clone)?.get(&sheet.name).unwrap_or(&nothing);
                store(book, batches.into_iter().flatten(), &formats, extras)
            });
            let parsed = loop {
                let batch = std::iter::from_fn(|| cells.next_cell_with_style_id().transpose()).take(BATCH);
                match batch
                    .collect::<Result<Vec<_>, _>>()
                    .map(|batch| (batch.len() == BATCH) & sender.send(batch).is_ok())
                {
                    Ok(true) => {}
                    ended => break ended.map_err(|error| damaged(file, error)),
                }
            };
            drop(sender);
            storing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(parsed)
        })?;
        (book.sheet.name, book.sheet.hidden) = (sheet.name, sheet.visible != SheetVisible::Visible);
        book.end_sheet()?;
    }
    Ok(())
}

fn store<'c>(
    book: &mut Book,
    cells: impl Iterator<Item = (Cell<DataRef<'c>>, usize)>,
    formats: &[Format],
    extras: &Extras,
) -> Result<(), Diagnostic> {
    let general = Format::default();
    (book.sheet.merges, book.sheet.hidden_rows) = (extras.merges.clone(), extras.hidden_rows.clone());
    for (cell, style) in cells {
        let (row, column) = cell.get_position();
        book.put(row, column, |out| match cell.get_value() {
            DataRef::Empty => out.push_str(extras.uncalculated.get(&(row, column)).map_or("", String::as_str)),
            value => formats.get(style).unwrap_or(&general).write(value, out),
        })?;
    }
    Ok(())
}

fn file_name(path: &str) -> String {
    path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase()
}

/// Two attributes of each element of one name.
fn pairs(xml: &[u8], element: &str, key: &str, value: &str) -> FxHashMap<String, String> {
    let (mut reader, mut pairs) = (quick_xml::Reader::from_reader(xml), FxHashMap::default());
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) if tag.local_name().as_ref() == element => {
                pairs.extend(attribute(&tag, key).zip(attribute(&tag, value)));
            }
            Ok(Event::Eof) | Err(_) => return pairs,
            Ok(_) => {}
        }
    }
}

/// How far from a place its tag may start or end.
const REACH: usize = 1024;

/// The tag that holds a place, if it has that name.
fn tag_at<'x>(xml: &'x [u8], at: usize, name: &str) -> Option<BytesStart<'x>> {
    let from = at.saturating_sub(REACH);
    let start = from + memchr::memrchr(b'<', &xml[from..=at])?;
    match quick_xml::Reader::from_reader(&xml[start..xml.len().min(at + REACH)]).read_event() {
        Ok(Event::Start(tag) | Event::Empty(tag)) if tag.local_name().as_ref() == name => Some(tag),
        _ => None,
    }
}

fn search(xml: &[u8]) -> Extras {
    let merge = |at| {
        let range = attribute(&tag_at(xml, at, "mergeCell")?, "ref")?;
        let (first, last) = range.split_once(':')?;
        let (first, last) = (position(first)?, position(last)?);
        Some(Merge { rows: first.0..=last.0, columns: first.1..=last.1 })
    };
    let hidden = |at: usize| {
        let is_set = matches!(xml.get(at + b" hidden=\"".len()), Some(b'1' | b't'));
        attribute(&is_set.then(|| tag_at(xml, at, "row"))??, "r")?.parse::<u32>().ok()
    };
    let uncalculated = |at: usize| {
        let after = &xml[at + b"</f>".len()..];
        [&b"</c>"[..], b"<v/>", b"<v />", b"<v></v>"].iter().find(|empty| after.starts_with(empty))?;
        let from = at.saturating_sub(REACH);
        let cell = tag_at(xml, from + rfind(&xml[from..at], b"<c ")?, "c")?;
        let formula = String::from_utf8_lossy(xml[from..at].rsplit(|&byte| byte == b'>').next()?);
        // A formula may well give empty text.
        let is_text = attribute(&cell, "t").is_some_and(|kind| kind == "str");
        Some((position(&attribute(&cell, "r")?)?, format!("={formula}"))).filter(|_| !is_text)
    };
    Extras {
        merges: find_iter(xml, b"mergeCell ").filter_map(merge).collect(),
        hidden_rows: find_iter(xml, b" hidden=").filter_map(hidden).collect(),
        uncalculated: find_iter(xml, b"</f>").filter_map(uncalculated).collect(),
    }
}

/// The row and column of a cell such as `C5`, from 0.
fn position(cell: &str) -> Option<(u32, u32)> {
    let (letters, digits) = cell.split_at(cell.find(|c: char| !c.is_ascii_uppercase()).filter(|&length| length <= 3)?);
    let column = letters.bytes().fold(0, |column, letter| column * 26 + u32::from(letter - b'A') + 1);
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}
