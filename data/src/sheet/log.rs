//! What is said about one sheet: its errors, and what was left out or taken for granted.

use std::collections::BTreeMap;
use std::sync::Arc;

use tiaowen_engine::{DataSource, Origin};
use tiaowen_lang::{Diagnostic, Text, text};

use super::row::letters;
use crate::limits::ERRORS;
use crate::typed::shortened;

/// How many runs of rows one note names, and how many notes a sheet has, before the rest are only counted.
const MOST_RUNS: usize = 20;
const MOST_NOTES: usize = 200;
/// The rows of a turned table are numbered from here, beyond those of any sheet.
const TURNED: u32 = 1 << 31;

/// Something said of whole rows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Remark {
    Words,
    Summary,
    Unused,
    Outside,
    Skipped,
    Hidden,
    Short,
    Yearless,
}

#[derive(Clone, Default)]
pub struct Log {
    pub source: Arc<DataSource>,
    pub errors: Vec<Diagnostic>,
    notes: Vec<Text>,
    columns: Vec<(usize, String)>,
    rows: BTreeMap<Remark, Vec<(u32, u32)>>,
    /// For each row of a turned table: its column in the sheet, and the line of each of its cells.
    turned: Vec<(usize, Arc<[u32]>)>,
    /// Which of the project file's `columns` and `units` found their column.
    pub columns_used: Vec<usize>,
    pub units_used: Vec<usize>,
}

impl Log {
    pub fn new(file: &str, sheet: Option<&str>) -> Self {
        let source = DataSource { file: file.to_owned(), sheet: sheet.map(str::to_owned), ..DataSource::default() };
        Self { source: Arc::new(source), ..Self::default() }
    }

    /// Gives a column of the sheet a line number, under which it is read as a row with a cell from each of `lines`.
    pub fn turn(&mut self, column: usize, lines: &Arc<[u32]>) -> u32 {
        self.turned.push((column, lines.clone()));
        TURNED + self.turned.len() as u32 - 1
    }

    pub fn is_turned(line: u32) -> bool {
        line >= TURNED
    }

    pub fn has_turned(&self) -> bool {
        !self.turned.is_empty()
    }

    fn turned(&self, line: u32) -> Option<&(usize, Arc<[u32]>)> {
        self.turned.get(line.checked_sub(TURNED)? as usize)
    }

    /// What a table's column is in the sheet: a column, or a row if the table is turned.
    pub fn column_name(&self, line: u32, column: usize) -> Text {
        match (Self::is_turned(line), self.origin(line, Some(column)).line, letters(column)) {
            (true, line, _) => text!("第 {line} 行", "row {line}"),
            (false, _, letter) => text!("{letter} 列", "column {letter}"),
        }
    }

    pub fn origin(&self, line: u32, column: Option<usize>) -> Origin {
        let (line, column) = match self.turned(line) {
            Some((at, lines)) => (lines[column.unwrap_or(0).min(lines.len() - 1)], Some(*at)),
            None => (line, column),
        };
        Origin { source: self.source.clone(), line, column: column.map(|column| column as u32) }
    }

    pub fn error(&mut self, line: u32, column: Option<usize>, error: Diagnostic) {
        if !self.is_full() {
            self.errors.push(self.origin(line, column).mark(error));
        }
    }

    pub fn is_full(&self) -> bool {
        self.errors.len() > ERRORS.most
    }

    pub fn note(&mut self, note: Text) {
        if self.notes.len() < MOST_NOTES && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Says one thing of the whole sheet, in place of all that was said of its parts.
    pub fn replace_notes(&mut self, note: Text) {
        (self.notes, self.columns, self.rows) = (vec![note], Vec::new(), BTreeMap::new());
    }

    pub fn leave_column(&mut self, line: u32, column: usize, heading: &str) {
        if Self::is_turned(line) {
            let (Text { zh, en }, heading) = (self.column_name(line, column), shortened(heading));
            return self.note(text!("{zh} `{heading}` 未读取", "{en} `{heading}` left out"));
        }
        let column = (column, shortened(heading));
        if self.columns.len() < MOST_NOTES && !self.columns.contains(&column) {
            self.columns.push(column);
        }
    }

    pub fn remark(&mut self, remark: Remark, line: u32) {
        if let Some(&(column, _)) = self.turned(line) {
            let read = matches!(remark, Remark::Hidden | Remark::Short | Remark::Yearless);
            return if !read {
                self.leave_column(0, column, "")
            };
        }
        let runs = self.rows.entry(remark).or_default();
        match runs.last_mut() {
            Some((first, last)) if (*first..=last.saturating_add(1)).contains(&line) => *last = line.max(*last),
            _ => runs.push((line, line)),
        }
    }

    /// Takes back what was said of rows that have turned out to be part of a header.
    pub fn forget_from(&mut self, line: u32) {
        for runs in self.rows.values_mut() {
            while runs.pop_if(|run| run.0 >= line).is_some() {}
            runs.last_mut().into_iter().for_each(|run| run.1 = run.1.min(line - 1));
        }
    }

    pub fn notes(&self) -> Vec<Text> {
        let columns = self.columns.iter().map(|(column, heading)| match heading.as_str() {
            "" => letters(*column),
            heading => format!("{} `{heading}`", letters(*column)),
        });
        let columns: Vec<_> = columns.collect();
        let (zh, en) = (columns.join("、"), columns.join(", "));
        let columns = (!columns.is_empty()).then(|| text!("未读取的列：{zh}", "columns left out: {en}"));
        let rows = self.rows.iter().filter(|(_, runs)| !runs.is_empty()).map(|(remark, runs)| remark.about(runs));
        columns.into_iter().chain(rows).chain(self.notes.iter().cloned()).collect()
    }
}

impl Remark {
    fn about(self, runs: &[(u32, u32)]) -> Text {
        let spell =
            |&(first, last): &(u32, u32)| if first == last { first.to_string() } else { format!("{first}–{last}") };
        let named: Vec<_> = runs.iter().take(MOST_RUNS).map(spell).collect();
        let count: u32 = runs.iter().map(|(first, last)| last - first + 1).sum();
        let (zh, en) = (named.join("、"), named.join(", "));
        let Text { zh, en } = match count {
            1 => text!("第 {zh} 行", "row {en}"),
            _ if runs.len() > MOST_RUNS => text!("第 {zh} 等 {count} 行", "rows {en} and others, {count} in all"),
            _ => text!("第 {zh} 行", "rows {en}"),
        };
        match self {
            Self::Words => text!("{zh}未读取：标题、表单栏或签字", "{en} left out: titles, form fields or signatures"),
            Self::Summary => text!("{zh}未读取：合计、统计或限值", "{en} left out: totals, statistics or limits"),
            Self::Unused => text!("{zh}未读取：只有序号，没有记录", "{en} left out: numbered, with no record"),
            Self::Outside => text!("{zh}未读取：不在本表之内", "{en} left out: not part of the table"),
            Self::Skipped => text!("{zh}未读取：工程文件要求略去", "{en} left out, as the project file asks"),
            Self::Hidden => text!("{zh}是隐藏的，照常读取", "{en}: hidden, and read like any other"),
            Self::Short => text!(
                "{zh}比表头短，末尾各格按缺失处理",
                "{en}: shorter than the header, so the last cells count as missing"
            ),
            Self::Yearless => {
                text!("{zh}的日期没有年份，只取了时刻", "{en}: a date has no year, so only its time of day is kept")
            }
        }
    }
}
