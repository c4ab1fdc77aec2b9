//! The rows of long sheets, which are written straight into the workbook's zip, on every core.
//!
//! The library makes such a sheet with its heading and a sample of each sort of cell. The rows then take the samples' place.

use std::io::{self, Cursor, Read, Write};

use rayon::prelude::*;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::grid::{Cell, Look, Row, Table};
use super::legal_text;
use crate::document::Progress;
use crate::output::markup::put;

/// The rows that one thread makes in one go, and the rows that are made while the last are compressed.
const BATCH: usize = 1000;
const ROUND: usize = 16 * BATCH;
/// Rows are so alike that harder work gains little.
const COMPRESSION: i64 = 2;

pub(super) struct LongSheet<'a> {
    /// Its place among the sheets, from 1.
    pub number: usize,
    pub table: Table<'a>,
}

/// A cell of the library's making, without its place: a row needs none when it has every cell.
struct Sample<'x> {
    /// As `s="5"`.
    style: &'x str,
    /// All that follows that.
    rest: &'x str,
}

/// The workbook, with the rows of its long sheets.
pub(super) fn fill(workbook: Vec<u8>, sheets: &[LongSheet], progress: Progress) -> io::Result<Vec<u8>> {
    if sheets.is_empty() {
        return Ok(workbook);
    }
    let (mut old, mut new) = (ZipArchive::new(Cursor::new(workbook))?, ZipWriter::new(Cursor::new(Vec::new())));
    let (mut done, total) = (0, sheets.iter().map(|sheet| sheet.table.count as u64).sum());
    for index in 0..old.len() {
        let mut part = old.by_index(index)?;
        let mut named = sheets.iter().map(|sheet| (sheet, format!("xl/worksheets/sheet{}.xml", sheet.number)));
        let Some((sheet, name)) = named.find(|(_, name)| name.as_bytes() == part.name_raw()) else {
            new.raw_copy_file(part)?;
            continue;
        };
        let mut xml = String::new();
        part.read_to_string(&mut xml)?;
        new.start_file(
            name,
            SimpleFileOptions::DEFAULT
                .compression_method(zip::CompressionMethod::Deflated)
                .compression_level(Some(COMPRESSION)),
        )?;
        sheet.write(&xml, &mut new, |rows| {
            done += rows as u64;
            progress(done, total);
        })?;
    }
    Ok(new.finish()?.into_inner())
}

/// A sheet's text up to the end of its heading, its samples, and its text after them.
fn take_apart(xml: &str) -> Option<(&str, Vec<Sample<'_>>, &str)> {
    let (head, rest) = xml.split_at(xml.find("</row>")? + "</row>".len());
    let (rows, tail) = rest.split_at(rest.find("</sheetData>")?);
    let samples = rows.split_terminator("</row>").map(|row| {
        let cell = &row[row.find("<c ")?..];
        let from_style = &cell[cell.find(" s=\"")? + 1..];
        let (style, rest) = from_style.split_at(from_style.match_indices('"').nth(1)?.0 + 1);
        Some(Sample { style, rest })
    });
    Some((head, samples.collect::<Option<Vec<_>>>().filter(|all| all.len() == Look::COUNT)?, tail))
}

impl LongSheet<'_> {
    fn write(&self, xml: &str, out: &mut (impl Write + Send), mut written: impl FnMut(usize)) -> io::Result<()> {
        let (head, samples, tail) = take_apart(xml).ok_or(io::ErrorKind::InvalidData)?;
        let mut ready = vec![head.to_owned()];
        for first in (0..self.table.count).step_by(ROUND) {
            let end = self.table.count.min(first + ROUND);
            let batch = |start: usize| {
                let (mut xml, mut line) = (String::new(), start + 1);
                (self.table.rows)(start..end.min(start + BATCH), &mut |row| {
                    line += 1;
                    self.put_row(&mut xml, line, row, &samples);
                });
                xml
            };
            let (compressed, next) = rayon::join(
                || ready.iter().try_for_each(|xml| out.write_all(xml.as_bytes())),
                || (first..end).into_par_iter().step_by(BATCH).map(batch).collect(),
            );
            compressed?;
            ready = next;
            written(end - first);
        }
        ready.iter().map(String::as_str).chain([tail]).try_for_each(|xml| out.write_all(xml.as_bytes()))
    }

    fn put_row(&self, xml: &mut String, line: usize, row: Row, samples: &[Sample]) {
        match self.table.height(&row) {
            Some(height) => put!(*xml, r#"<row r="{line}" ht="{height}" customHeight="1">"#),
            None => put!(*xml, r#"<row r="{line}">"#),
        }
        for (column, (cell, mark)) in row.into_iter().enumerate() {
            let Sample { style, rest } = samples[self.table.look(column, &cell, mark).place()];
            xml.extend(["<c ", style]);
            match cell {
                Cell::Status(_) => xml.push_str(rest),
                Cell::Number(number) if !number.is_finite() => put_text(xml, "INF"),
                Cell::Number(number) => xml.extend(["><v>", zmij::Buffer::new().format(number), "</v></c>"]),
                Cell::Rate(rate) => put!(*xml, "><v>{}</v></c>", rate as f64 / 1000.0),
                Cell::Text(text) if !text.is_empty() => put_text(xml, &legal_text(&text)),
                Cell::Text(_) | Cell::Blank => xml.push_str("/>"),
            }
        }
        xml.push_str("</row>");
    }
}

fn put_text(xml: &mut String, text: &str) {
    let opening = if text.trim() == text { "<t>" } else { r#"<t xml:space="preserve">"# };
    xml.extend([r#" t="inlineStr"><is>"#, opening]);
    if text.contains(['&', '<', '>', '_']) {
        // Excel reads `_x0041_` as a character's code.
        xml.push_str(&text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace("_x", "_x005F_x"));
    } else {
        xml.push_str(text);
    }
    xml.push_str("</t></is></c>");
}
