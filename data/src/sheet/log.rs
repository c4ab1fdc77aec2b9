//! What is said about one sheet: its errors, and what was left out or taken for granted.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Remark {
    Struck,
    StruckText,
    Hidden,
    Words,
    Summary,
    OtherStatistic,
    Unused,
    Outside,
    Skipped,
    Short,
    IdleZero,
    Voided,
    Yearless,
    NextDay,
    Backward,
    Undated,
}

#[derive(Clone, Default)]
pub struct Log {
    pub source: Arc<DataSource>,
    pub errors: Vec<Diagnostic>,
    first_notes: Vec<Text>,
    notes: Vec<Text>,
    columns: Vec<(usize, String)>,
    rows: BTreeMap<Remark, Vec<(u32, u32)>>,
    /// The lines of its headers.
    pub header_lines: Vec<u32>,
    /// For each row of a turned table: its column in the sheet, and the line of each of its cells.
    turned: Vec<(usize, Arc<[u32]>)>,
    /// For a record that takes several rows: the line of each cell that is not on its first.
    moved: FxHashMap<(u32, usize), u32>,
    /// Which of the project file's `columns` and `units` found their column, and whether its `statistic` found a label.
    pub columns_used: Vec<usize>,
    pub units_used: Vec<usize>,
    pub statistic_used: bool,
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

    /// Says that a cell of the record at `line` is on another line of the sheet.
    pub fn move_cell(&mut self, line: u32, column: usize, to: u32) {
        self.moved.insert((line, column), to);
    }

    /// Whether any record has its cells on more than one line.
    pub fn has_scattered_cells(&self) -> bool {
        !self.turned.is_empty() || !self.moved.is_empty()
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

    /// Where in the sheet a record's cell is: its line and its column.
    pub fn place(&self, line: u32, column: usize) -> (u32, usize) {
        match self.turned(line) {
            Some((at, lines)) => (lines[column.min(lines.len() - 1)], *at),
            None => (self.moved.get(&(line, column)).copied().unwrap_or(line), column),
        }
    }

    pub fn origin(&self, line: u32, column: Option<usize>) -> Origin {
        let cell = column.or(Self::is_turned(line).then_some(0)).map(|column| self.place(line, column));
        let (line, column) = cell.map_or((line, None), |(line, column)| (line, Some(column as u32)));
        Origin { source: self.source.clone(), line, column }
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

    /// Says something that must not be missed among the other notes.
    pub fn note_first(&mut self, note: Text) {
        self.first_notes.push(note);
    }

    /// Says one thing of the whole sheet, in place of all that was said of its parts.
    pub fn replace_notes(&mut self, note: Text) {
        (self.first_notes, self.notes, self.columns, self.rows) = (vec![note], Vec::new(), Vec::new(), BTreeMap::new());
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
            if remark.leaves_out() {
                self.leave_column(0, column, "");
            }
            return;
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
            runs.last_mut().into_iter().for_each(|run| run.1 = run.1.min(line.saturating_sub(1)));
        }
    }

    /// What is said of one row.
    pub fn remarks_on(&self, line: u32) -> impl Iterator<Item = Remark> {
        let covers = move |runs: &[(u32, u32)]| runs.iter().any(|run| (run.0..=run.1).contains(&line));
        self.rows.iter().filter(move |(_, runs)| covers(runs)).map(|(&remark, _)| remark)
    }

    pub fn notes(&self) -> Vec<Text> {
        let named = self.columns.iter().map(|(column, heading)| match (letters(*column), heading.as_str()) {
            (letter, "") => (letter.clone(), letter),
            (letter, heading) => (format!("{letter}“{heading}”"), format!("{letter} `{heading}`")),
        });
        let (zh, en): (Vec<_>, Vec<_>) = named.unzip();
        let (zh, en) = (zh.join("、"), en.join(", "));
        let columns = (!self.columns.is_empty()).then(|| text!("未读取的列：{zh}", "columns left out: {en}"));
        let rows = self.rows.iter().filter(|(_, runs)| !runs.is_empty()).map(|(remark, runs)| remark.about(runs));
        self.first_notes.iter().cloned().chain(columns).chain(rows).chain(self.notes.iter().cloned()).collect()
    }
}

impl Remark {
    fn about(self, runs: &[(u32, u32)]) -> Text {
        let name =
            |&(first, last): &(u32, u32)| if first == last { first.to_string() } else { format!("{first}–{last}") };
        let named: Vec<_> = runs.iter().take(MOST_RUNS).map(name).collect();
        let count: u32 = runs.iter().map(|(first, last)| last - first + 1).sum();
        let (zh, en) = (named.join("、"), named.join(", "));
        let Text { zh, en } = match count {
            1 => text!("第 {zh} 行", "row {en}"),
            _ if runs.len() > MOST_RUNS => text!("第 {zh} 等 {count} 行", "rows {en} and others, {count} in all"),
            _ => text!("第 {zh} 行", "rows {en}"),
        };
        let Text { zh: why_zh, en: why_en } = self.reason();
        match self {
            Self::Skipped => text!("{zh}未读取：{why_zh}", "{en} left out, as {why_en}"),
            _ if self.leaves_out() => text!("{zh}未读取：{why_zh}", "{en} left out: {why_en}"),
            _ => text!("{zh}：{why_zh}", "{en}: {why_en}"),
        }
    }

    pub fn leaves_out(self) -> bool {
        use Remark::*;
        matches!(self, Struck | Words | Summary | OtherStatistic | Unused | Outside | Skipped)
    }

    pub fn reason(self) -> Text {
        match self {
            Self::Struck => text!("已用删除线划去", "struck out"),
            Self::StruckText => {
                text!("有划去的文字，只读取未划去的部分", "some text is struck out, and only the rest is read")
            }
            Self::Hidden => text!("已隐藏，照常读取", "hidden, and read like any other"),
            Self::Words => text!("标题、表单栏或签字", "titles, form fields or signatures"),
            Self::Summary => text!("合计、统计或限值", "totals, statistics or limits"),
            Self::OtherStatistic => text!("同一记录的其他统计项", "other statistics of the same record"),
            Self::Unused => text!("只有序号，没有记录", "numbered, with no record"),
            Self::Outside => text!("不在本表之内", "not part of the table"),
            Self::Skipped => text!("工程文件要求略去", "the project file asks"),
            Self::Short => {
                text!("比表头短，末尾各格按缺失处理", "shorter than the header, so the last cells count as missing")
            }
            Self::IdleZero => text!(
                "公式只引用了空格，所得的 0 按缺失处理",
                "a formula reads only blank cells, so its 0 counts as missing"
            ),
            Self::Voided => text!(
                "注有“作废”，仍照常读取；如不应计入，请用 skip_rows 略去",
                "marked as void, but read like any other; `skip_rows` leaves a row out"
            ),
            Self::Yearless => text!("日期没有年份，只取了时刻", "a date has no year, so only its time of day is kept"),
            Self::NextDay => {
                text!("时间跨过午夜，后一时刻按次日读取", "the times pass midnight, so the later is on the next day")
            }
            Self::Undated => text!(
                "有的时间没有日期，与带日期的时间比较时按缺失处理",
                "a time has no date, and counts as missing beside one that has"
            ),
            Self::Backward => text!(
                "后一时刻早于前一时刻，相差太多，不像跨夜，按同一天读取",
                "the later time is before the earlier, too far for a night shift, and both are taken on one day"
            ),
        }
    }
}
