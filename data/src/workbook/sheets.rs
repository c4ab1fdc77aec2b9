//! The sheets of a project's workbook, as entries of the tree. Nothing here needs the packs.
//!
//! A form has a row for each key: its label, its name, its unit, and then a column of values for each thing.
//! Sign-offs and departures have a row each. Any other sheet is a list of records, for the reader of record files.

use rustc_hash::FxHashMap;
use tiaowen_engine::{Errors, Origin};
use tiaowen_lang::{Cell, Diagnostic, Span, Text, text};

use super::append;
use crate::document::{Entry, Node, Value};
use crate::project::keys::{self, STATEMENT, TOP};
use crate::sheet::{Mark, Row, sheets_of};
use crate::typed::{Decimal, Quantity, narrow};

const LABEL_COLUMN: usize = 0;
const NAME_COLUMN: usize = 1;
const UNIT_COLUMN: usize = 2;
pub const FIRST_VALUE_COLUMN: usize = 3;

/// The names of sheets and of a column, in Chinese and in English.
pub const SIGNOFFS: [&str; 2] = ["签认", "Sign-offs"];
pub const DEPARTURES: [&str; 2] = ["偏离", "Departures"];
pub const TITLE: [&str; 2] = ["内容", "About"];
/// A sheet whose name starts so is for people, and is not read.
const NOTES: [&str; 3] = ["说明", "备注", "Notes"];

#[derive(Default)]
pub struct Read {
    pub text: String,
    pub cells: Vec<Cell>,
    pub labels: FxHashMap<usize, String>,
    pub entries: Vec<Entry>,
    pub lists: Vec<Entry>,
    /// The sheet at hand.
    at: Cell,
    errors: Vec<Diagnostic>,
}

/// Reads a workbook, adding a line to `text` for each cell that is used.
pub fn read(file: &str, bytes: &[u8], text: String) -> Result<Read, Errors> {
    let (grids, mut read) = (sheets_of(bytes, file)?, Read { text, ..Read::default() });
    let mut has_project = false;
    for grid in &grids {
        let name = grid.name.as_deref().unwrap_or_default().trim();
        read.at = Cell { file: file.to_owned(), sheet: grid.name.clone(), ..Cell::default() };
        let rows = || grid.rows().filter(|row| !row.is_empty());
        let is_named = |row: Option<Row>, key: &str| row.is_some_and(|row| row.own(NAME_COLUMN) == key);
        if NOTES.iter().any(|notes| name.starts_with(notes)) {
            continue;
        } else if !has_project && rows().take(200).any(|row| is_named(Some(row), "format")) {
            has_project = true;
            read.project(&rows().collect::<Vec<_>>());
        } else if is_named(rows().next(), "id") && rows().next().is_some_and(|row| row.own(UNIT_COLUMN).is_empty()) {
            read.things(name, &rows().collect::<Vec<_>>());
        } else if SIGNOFFS.contains(&name) {
            read.statements("signoff", &rows().collect::<Vec<_>>());
        } else if DEPARTURES.contains(&name) {
            read.statements("departure", &rows().collect::<Vec<_>>());
        } else if rows().nth(1).is_some() || rows().any(|row| row.filled().any(|(_, text)| is_number(text))) {
            read.list(name);
        }
    }
    if !has_project {
        let message = text!(
            "{file} 不是工程工作簿：其中没有“工程”那张表",
            "{file} is not a project's workbook: it has no sheet for the project"
        );
        let help = text!("可用 `tiaowen init --workbook` 新建", "`tiaowen init --workbook` starts one");
        return Err(Diagnostic::error("read", message).help(help).into());
    }
    if read.errors.is_empty() { Ok(read) } else { Err(Errors(read.errors)) }
}

fn is_number(text: &str) -> bool {
    Quantity::split(&narrow(text), Decimal::Point).is_some_and(|quantity| quantity.unit.is_empty())
}

impl Read {
    /// A span that stands for a cell, or for a whole row.
    fn span(&mut self, row: u32, column: Option<usize>) -> Span {
        self.cells.push(Cell { row: Some(row), column: column.map(|column| column as u32), ..self.at.clone() });
        self.text += "·\n";
        Span::new(self.text.len() - "·\n".len(), self.text.len() - 1)
    }

    fn refuse(&mut self, row: &Row, column: usize, Text { zh, en }: Text) {
        let cell = Cell { row: Some(row.line), column: Some(column as u32), ..self.at.clone() };
        let place = format!(
            "{}[{}]!{}{}",
            cell.file,
            cell.sheet.as_deref().unwrap_or_default(),
            Origin::letters(column as u32),
            row.line
        );
        self.errors.push(Diagnostic::error("value", text!("{place}：{zh}", "{place}: {en}")).in_cell(cell));
    }

    /// A cell's text; none if it is empty, or cannot be believed.
    fn typed<'r>(&mut self, row: &'r Row, column: usize) -> Option<&'r str> {
        let typed = row.cells.get(column).map(|cell| &*cell.text).filter(|typed| !typed.is_empty())?;
        let fault = if typed.starts_with('=') {
            text!(
                "这个公式没有保存计算结果，请用 Excel 或 WPS 打开后再保存",
                "this formula has no saved result: open the workbook and save it again"
            )
        } else if row.mark(column) == Some(Mark::Scaled) {
            text!("单元格的格式使显示的数与存的数不同", "this cell's format shows another number than it holds")
        } else {
            return Some(typed);
        };
        self.refuse(row, column, fault);
        None
    }

    fn project(&mut self, rows: &[Row]) {
        for row in rows {
            if let Some((column, _)) = row.filled().find(|(column, _)| *column > FIRST_VALUE_COLUMN) {
                self.refuse(row, column, text!("这张表只有 D 列可填", "only column D of this sheet takes values"));
            }
        }
        let own = self.column(rows, FIRST_VALUE_COLUMN);
        self.entries.splice(0..0, own);
    }

    fn things(&mut self, name: &str, rows: &[Row]) {
        let (width, mut things) = (rows.iter().map(|row| row.cells.len()).max().unwrap_or(0), Vec::new());
        for column in FIRST_VALUE_COLUMN..width {
            let entries = self.column(rows, column);
            if !entries.is_empty() {
                things.push(Node { span: self.span(rows[0].line, None), value: Value::Table(entries) });
            }
        }
        if !things.is_empty() {
            let key_span = self.span(rows[0].line, None);
            append(&mut self.entries, name, key_span, things);
        }
    }

    /// The keys of the thing that one column of a form is about.
    fn column(&mut self, rows: &[Row], column: usize) -> Vec<Entry> {
        let mut entries = Vec::new();
        // A heading that is merged across the form gives no values.
        for row in rows
            .iter()
            .filter(|row| !row.own(column).is_empty() || !row.own(NAME_COLUMN).is_empty() || row.filled().count() > 1)
        {
            let Some(typed) = self.typed(row, column) else { continue };
            let (label, name, unit) = (row.text(LABEL_COLUMN), row.text(NAME_COLUMN), row.text(UNIT_COLUMN));
            let (key, span) = (if name.is_empty() { label } else { name }, self.span(row.line, Some(column)));
            if key.is_empty() {
                self.refuse(row, column, text!("这一行没有写明是哪一项", "this row does not say what it is for"));
                continue;
            }
            let node = match typed {
                _ if keys::own(TOP, key) == "standards" => several(typed, span),
                _ if is_number(typed) => text_at(format!("{typed} {unit}").trim_end(), span),
                _ => text_at(typed, span),
            };
            self.labels.insert(span.start, label.to_owned());
            if !put(&mut entries, key, node) {
                self.refuse(row, column, text!("`{key}` 写了两次", "`{key}` is given twice"));
            }
        }
        entries
    }

    fn statements(&mut self, key: &str, rows: &[Row]) {
        let Some((header, rows)) = rows.split_first() else { return };
        for row in rows {
            let mut entries = Vec::new();
            for column in (0..row.cells.len()).filter(|&column| !TITLE.contains(&header.text(column))) {
                let Some(typed) = self.typed(row, column) else { continue };
                let (heading, span) = (header.text(column).to_lowercase(), self.span(row.line, Some(column)));
                let key = keys::own(STATEMENT, &heading);
                let is_list = key == "clause" || STATEMENT.iter().all(|(own, _)| *own != key);
                if !put(&mut entries, key, if is_list { several(typed, span) } else { text_at(typed, span) }) {
                    self.refuse(header, column, text!("`{key}` 写了两次", "`{key}` is given twice"));
                }
            }
            // The template lists the clauses, and a row is a statement only once someone has filled it in.
            if entries.iter().any(|entry| !["clause", "pack", "check"].contains(&entry.key.as_str())) {
                let span = self.span(row.line, None);
                append(&mut self.entries, key, span, vec![Node { span, value: Value::Table(entries) }]);
            }
        }
    }

    fn list(&mut self, name: &str) {
        let (span, mut entries) = (self.span(1, None), Vec::new());
        put(&mut entries, "file", text_at(&self.at.file, span));
        put(&mut entries, "sheet", text_at(name, span));
        self.lists.push(Entry {
            key: name.to_owned(),
            key_span: span,
            node: Node { span, value: Value::Table(entries) },
        });
    }
}

fn text_at(text: &str, span: Span) -> Node {
    Node { span, value: Value::Text(text.to_owned()) }
}

fn several(typed: &str, span: Span) -> Node {
    let items = typed.split([',', '，', '、', ';', '；', '\n']).map(str::trim).filter(|item| !item.is_empty());
    Node { span, value: Value::List(items.map(|item| text_at(item, span)).collect()) }
}

/// Gives a key, which may be `table.key`. False if it has been given already.
fn put(entries: &mut Vec<Entry>, key: &str, node: Node) -> bool {
    let (first, inner) = key.split_once('.').map_or((key, None), |(table, inner)| (table, Some(inner)));
    let entry = |value| Entry { key: first.to_owned(), key_span: node.span, node: Node { span: node.span, value } };
    let is_new = entries.iter().all(|entry| entry.key != first);
    let Some(inner) = inner else {
        entries.extend(is_new.then(|| entry(node.value.clone())));
        return is_new;
    };
    entries.extend(is_new.then(|| entry(Value::Table(Vec::new()))));
    match entries.iter_mut().find(|entry| entry.key == first).map(|entry| &mut entry.node.value) {
        Some(Value::Table(entries)) => put(entries, inner, node),
        _ => false,
    }
}
