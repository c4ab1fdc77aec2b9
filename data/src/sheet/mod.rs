//! A record file's bytes to tables of one kind of thing, in stages:
//!
//! 1. [`formats`] gives rows of text, whatever the file is.
//! 2. [`headers`] finds each header, whose words the [`dictionary`] of the packs gives a meaning.
//! 3. [`tables`] reads the rows below it as records.
//!
//! [`scan`] takes one sheet through the last two, and [`checks`] looks at a file's sheets together.

mod checks;
mod dictionary;
#[cfg(test)]
mod fixture;
mod formats;
mod headers;
mod heading;
mod log;
mod request;
mod row;
mod scan;
mod tables;
pub mod view;
mod words;

use tiaowen_lang::{Diagnostic, Text, text};

pub use dictionary::{Dictionary, Meaning};
use formats::delimited::Delimited;
use formats::{Content, Grid, Rows};
pub use log::Log;
use log::Remark;
pub use request::{Options, Request, Setting};
pub use row::{Mark, Row};
use scan::Search;
pub use scan::Sheet;
pub use tables::records::{KEY_SEPARATOR, Records};
pub use tables::table::{Field, Table};

/// Reads each sheet of a file. Errors in a sheet are in its log.
pub fn read(request: &Request, bytes: &[u8]) -> Result<Vec<Sheet>, Vec<Diagnostic>> {
    let content = open(request, bytes).map_err(|error| vec![error])?;
    let (sheets, errors) = read_content(request, &content);
    if errors.is_empty() { Ok(sheets) } else { Err(errors) }
}

/// The sheets of a workbook as they are, for a reader that knows how they are laid out.
pub fn sheets_of(bytes: &[u8], file: &str) -> Result<Vec<Grid>, Diagnostic> {
    Ok(match formats::open(bytes, file, &|_| false)? {
        Content::Grids(grids) => grids,
        Content::Delimited { .. } => Vec::new(),
    })
}

fn open<'b>(request: &Request, bytes: &'b [u8]) -> Result<Content<'b>, Diagnostic> {
    let is_heading = |text: &str| request.is_heading(text) || headers::find::is_owned_heading(request, text);
    formats::open(bytes, request.file, &is_heading)
}

/// The sheets that are asked for, and the errors that are about the whole file.
fn read_content(request: &Request, content: &Content) -> (Vec<Sheet>, Vec<Diagnostic>) {
    let names = content.sheet_names();
    let wanted = request.options.sheets.iter().filter(|_| !names.is_empty());
    let errors: Vec<_> = wanted.filter_map(|wanted| checks::no_such_sheet(request.file, wanted, &names)).collect();
    if !errors.is_empty() {
        return (Vec::new(), errors);
    }
    let mut sheets = scan_all(request, content, Search::ByHeadings);
    let has_letters = request.options.columns.iter().any(|mapped| row::column_of(&mapped.name).is_some());
    if has_letters && !checks::has_table(&sheets) {
        sheets = scan_all(request, content, Search::ByLetters);
    }
    note_unasked(request, &names, &mut sheets);
    checks::leave_out_summaries(request, &mut sheets);
    checks::report_strays(request, &mut sheets);
    let errors = if sheets.iter().any(|sheet| !sheet.log.errors.is_empty()) {
        Vec::new()
    } else if checks::has_table(&sheets) {
        checks::idle_settings(request, &sheets)
    } else {
        vec![checks::no_table(request, &sheets)]
    };
    (sheets, errors)
}

fn is_asked_for(request: &Request, name: Option<&str>) -> bool {
    let wanted = &request.options.sheets;
    name.is_none_or(|name| wanted.is_empty() || wanted.iter().any(|wanted| checks::is_same_sheet(&wanted.name, name)))
}

fn scan_all(request: &Request, content: &Content, search: Search) -> Vec<Sheet> {
    let grids = match content {
        Content::Delimited { text, delimiter } => {
            let rows = Rows::Delimited(Delimited::new(request.file, text, *delimiter));
            return vec![scan::scan(request, search, rows, None)];
        }
        Content::Grids(grids) => grids,
    };
    let mut sheets = Vec::new();
    for (position, grid) in grids.iter().enumerate() {
        if is_asked_for(request, grid.name.as_deref()) {
            let mut sheet = scan::scan(request, search, Rows::Grid(grid.rows()), Some(grid));
            if sheet.tables.is_empty() {
                note_left_out(request, &mut sheet)
            } else {
                note_unseen(grid, &mut sheet)
            }
            sheets.push(sheet);
        }
        if let Some(progress) = request.progress {
            progress(request.file, position as u64 + 1, grids.len() as u64);
        }
    }
    sheets
}

fn note_unasked(request: &Request, names: &[&str], sheets: &mut [Sheet]) {
    let unasked: Vec<_> = names.iter().copied().filter(|name| !is_asked_for(request, Some(name))).collect();
    if let Some(first) = sheets.first_mut().filter(|_| !unasked.is_empty() && !request.options.is_project) {
        let unasked = unasked.join(", ");
        first.log.note(text!("未选用的工作表：{unasked}", "sheets not asked for: {unasked}"));
    }
}

fn note_left_out(request: &Request, sheet: &mut Sheet) {
    sheet.log.replace_notes(match sheet.other_kind.map(|kind| &request.vocabulary()[kind]) {
        Some(kind) => {
            let (zh, en) = (&kind.label.zh, &kind.name);
            text!("未读取此工作表：它是{zh}的表", "sheet left out: it is a list of `{en}`")
        }
        None => text!("未读取此工作表：其中没有可识别的表头", "sheet left out: it has no header that is known"),
    });
}

/// Says what was read that someone who opens the sheet would not see.
fn note_unseen(grid: &Grid, Sheet { tables, log, .. }: &mut Sheet) {
    if grid.hidden {
        log.note_first(text!("此工作表是隐藏的，照常读取", "this sheet is hidden, and is read like any other"));
    }
    grid.notes.iter().for_each(|note| log.note(note.clone()));
    if grid.hidden_rows.is_empty() && grid.hidden_columns.is_empty() {
        return;
    }
    let (mut lines, mut columns) = (Vec::new(), Vec::new());
    for table in tables.iter() {
        for cell in table.records.lines.iter().flat_map(|&line| table.layout.used().map(move |at| (line, at))) {
            let (line, column) = log.place(cell.0, cell.1);
            lines.extend(grid.hidden_rows.binary_search(&line).is_ok().then_some(line));
            columns.extend((!columns.contains(&column) && grid.is_column_hidden(column)).then_some(column));
        }
    }
    lines.sort_unstable();
    lines.into_iter().for_each(|line| log.remark(Remark::Hidden, line));
    if !columns.is_empty() {
        let letters: Vec<_> = columns.into_iter().map(row::letters).collect();
        let Text { zh, en } = Text::new(letters.join("、"), letters.join(", "));
        log.note_first(text!("{zh} 列是隐藏的，照常读取", "hidden columns are read like any other: {en}"));
    }
}
