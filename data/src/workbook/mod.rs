//! A whole project in one workbook, read into the same tree as a project file.
//!
//! [`sheets`] turns its sheets into entries, and [`names`] says which kinds and inputs they are once the packs are known.
//! The tree's spans point into a text that has one line for each cell, so the rest of the reader needs no other way.
//! A workbook is never written to: what is signed later goes in a file beside it, which comes first in that text.

mod names;
mod sheets;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tiaowen_engine::{DataSource, Errors, Facts, InputFile, Origin, Place, digest};
use tiaowen_lang::vocabulary::InputId;
use tiaowen_lang::{Cell, Diagnostic, File, Span, text};

use crate::document::{self, Entry, Node, Value};
use crate::project::keys::{self, TOP};
pub use sheets::{DEPARTURES, FIRST_VALUE_COLUMN, SIGNOFFS, TITLE};

/// The keys that the file beside a workbook may have.
const BESIDE_KEYS: [&str; 3] = ["signoff", "departure", "binding"];

/// Whether a project file is a workbook, as its name says.
pub fn is_workbook(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    ["xlsx", "xlsm", "xlsb", "xls", "et", "ods"].contains(&ending.as_str())
}

/// Where the sign-offs on a workbook are recorded: `project.signoffs.toml` for `project.xlsx`.
pub fn file_beside(workbook: &Path) -> PathBuf {
    workbook.with_extension("signoffs.toml")
}

/// What a project that is a workbook has besides its tree.
pub struct Workbook {
    pub beside: Arc<File>,
    /// The cell that each line stands for, from `first_line` on.
    cells: Vec<Cell>,
    first_line: usize,
    /// The label beside each name, by where the name's entry starts.
    labels: FxHashMap<usize, String>,
    /// The sheets of records, each as the entry that would name it in a project file.
    lists: Vec<Entry>,
}

/// The text that spans point into, the top-level entries, and the rest.
pub fn read(path: &Path, bytes: &[u8], beside: &str) -> Result<(Arc<File>, Vec<Entry>, Workbook), Errors> {
    let beside = File::new(file_beside(path).display().to_string(), beside);
    let recorded = document::parse(&beside)?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut read = sheets::read(&name, bytes, format!("{}\n", beside.text))?;
    for Entry { key, key_span, node } in recorded {
        let key = keys::own(TOP, &key);
        if !BESIDE_KEYS.contains(&key) {
            let message = text!(
                "这个文件只记签认和偏离理由，不能有 `{key}`",
                "this file holds only sign-offs and departures, not `{key}`"
            );
            return Err(Diagnostic::error("unknown-key", message).at(&beside, key_span).into());
        }
        append(&mut read.entries, key, key_span, node.items().to_vec());
    }
    let first_line = beside.text.matches('\n').count() + 2;
    let workbook = Workbook { beside, cells: read.cells, first_line, labels: read.labels, lists: read.lists };
    Ok((File::new(path.display().to_string(), read.text), read.entries, workbook))
}

/// Adds items to the list under a key, which is made if it is missing.
fn append(entries: &mut Vec<Entry>, key: &str, key_span: Span, more: Vec<Node>) {
    match entries.iter_mut().find(|entry| entry.key == key).map(|entry| &mut entry.node.value) {
        Some(Value::List(items)) => items.extend(more),
        _ => entries.push(Entry {
            key: key.to_owned(),
            key_span,
            node: Node { span: key_span, value: Value::List(more) },
        }),
    }
}

impl Workbook {
    fn cell(&self, line: usize) -> Option<&Cell> {
        self.cells.get(line.checked_sub(self.first_line)?)
    }

    fn source_beside(&self) -> DataSource {
        let file = Path::new(&self.beside.path).file_name().unwrap_or_default().to_string_lossy().into_owned();
        DataSource { file, text: Some(self.beside.clone()), ..DataSource::default() }
    }

    /// The file beside it, as one that the project was read from.
    pub fn file_beside(&self, with_digest: bool) -> InputFile {
        let digest = with_digest.then(|| digest(self.beside.text.as_bytes()));
        InputFile { name: self.source_beside().file, path: PathBuf::from(&self.beside.path), digest }
    }

    /// The cell that a line stands for, or that line of the file beside.
    pub fn origin(&self, line: usize) -> Origin {
        let Some(Cell { file, sheet, row, column }) = self.cell(line).cloned() else {
            return Origin { source: Arc::new(self.source_beside()), line: line as u32, column: None };
        };
        Origin { source: Arc::new(DataSource { file, sheet, ..DataSource::default() }), line: row.unwrap_or(1), column }
    }

    /// The place of each line, from the first.
    pub fn places(&self, facts: &mut Facts) -> Vec<Place> {
        let (beside, inputs) = (facts.add_source(self.source_beside()), facts.vocabulary().inputs.len());
        let mut places: Vec<_> = (1..self.first_line as u32).map(|line| Place { source: beside, line }).collect();
        let mut sources = FxHashMap::default();
        for Cell { file, sheet, row, column } in &self.cells {
            // One column holds all the inputs of its thing.
            let columns = || column.map(|column| (0..inputs).map(|input| (InputId::new(input), column)).collect());
            let source = || DataSource { file: file.clone(), sheet: sheet.clone(), columns: columns(), text: None };
            let source = *sources.entry((sheet, column)).or_insert_with(|| facts.add_source(source()));
            places.push(Place { source, line: row.unwrap_or(1) });
        }
        places
    }

    /// Points a diagnostic at cells, or into the file beside, where it pointed into `text`.
    pub fn relabel(&self, text: &Arc<File>, mut diagnostic: Diagnostic) -> Diagnostic {
        let mut first_cell = None;
        diagnostic.labels.retain_mut(|label| {
            if !Arc::ptr_eq(&label.file, text) {
                return true;
            }
            let line = text.line(label.span.start);
            first_cell = first_cell.or(self.cell(line).map(|_| line));
            label.file = self.beside.clone();
            self.cell(line).is_none()
        });
        match first_cell {
            Some(line) => self.origin(line).mark(Diagnostic { fix: None, ..diagnostic }),
            None => diagnostic,
        }
    }
}
