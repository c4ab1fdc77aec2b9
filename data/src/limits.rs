//! The most that a project file or a sheet may hold. Each limit is far above real use.

use tiaowen_lang::{Diagnostic, Text, text};

/// A limit, with what it counts.
#[derive(Clone, Copy)]
pub struct Limit {
    pub most: usize,
    zh: &'static str,
    en: &'static str,
}

const MEGABYTE: usize = 1 << 20;

pub const PROJECT_FILE_BYTES: Limit = limit(16 * MEGABYTE, "工程文件的大小", "a project file's size");
pub const NESTING: Limit = limit(32, "工程文件的嵌套层数", "a project file's nesting");
pub const SHEET_FILE_BYTES: Limit = limit(1024 * MEGABYTE, "表格文件的大小", "a record file's size");
pub const ROWS: Limit = limit(20_000_000, "行数", "the number of rows");
pub const COLUMNS: Limit = limit(1024, "列数", "the number of columns");
/// A workbook's cells to the right of the last column are left out, up to this many.
pub const FAR_CELLS: Limit = limit(100, "第 1024 列以右的单元格数", "the number of cells right of column 1024");
pub const UNPACKED_BYTES: Limit = limit(512 * MEGABYTE, "工作簿解压后的大小", "a workbook's unpacked size");
pub const WORKBOOK_CELLS: Limit = limit(20_000_000, "工作簿的单元格数", "the number of cells in a workbook");
/// An xls sheet is held as a full rectangle, so its empty cells count too.
pub const XLS_AREA: Limit = limit(5_000_000, "xls 工作簿所占区域的单元格数", "the area of an xls workbook, in cells,");
pub const SHEETS: Limit = limit(10_000, "工作表或表格的个数", "the number of sheets or tables");
pub const NESTED_TABLES: Limit = limit(32, "表格的嵌套层数", "the nesting of tables");
pub const MIME_GROUPS: Limit = limit(32, "单个文件网页中的分组数", "the number of groups of parts in a web archive");
pub const ROWS_ABOVE_HEADER: Limit = limit(10_000, "表头之前的行数", "the number of rows above a header");
pub const ERRORS: Limit = limit(1000, "一个文件中的错误数", "the number of errors in one file");

const fn limit(most: usize, zh: &'static str, en: &'static str) -> Limit {
    Limit { most, zh, en }
}

impl Limit {
    /// Refuses an amount that is past the limit, in the file or sheet named.
    pub fn check(self, amount: usize, place: &str) -> Result<(), Diagnostic> {
        if amount <= self.most { Ok(()) } else { Err(self.refusal(place)) }
    }

    pub fn refusal(self, place: &str) -> Diagnostic {
        let Self { most, zh, en } = self;
        let most = if most % MEGABYTE == 0 { format!("{} MB", most / MEGABYTE) } else { most.to_string() };
        let message: Text = text!("{place}：{zh}超过上限 {most}", "{place}: {en} is over the limit of {most}");
        Diagnostic::error("limit", message)
    }
}
