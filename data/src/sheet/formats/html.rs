//! A web page as one sheet: its tables one under another, and any other text in rows between, as Excel shows it.

use std::collections::BTreeMap;

use html5gum::{DefaultEmitter, Token, Tokenizer};
use tiaowen_lang::text;

use super::css::{Look, StyleSheet};
use super::grid::{Book, Font, Run, Style, Value};
use super::number_format::NumberFormat;
use super::refusal::Failure;
use crate::limits::{COLUMNS, NESTED_TABLES, WORKBOOK_CELLS};

/// The most elements that are held open within a cell. Pages often leave theirs unclosed.
const DEEPEST: usize = 64;
/// Elements that have no end.
const VOID: &[&str] = &["area", "base", "br", "col", "hr", "img", "input", "link", "meta", "wbr"];
const BLOCKS: &[&str] = &["br", "caption", "center", "div", "h1", "h2", "h3", "h4", "h5", "h6", "hr", "li", "p"];
/// Elements whose text is not shown where it stands.
const UNSHOWN: &[&str] = &["comment", "noframes", "option", "rt", "script", "style", "template", "title", "xml"];

pub enum Page {
    WithTables,
    WithoutTables,
    /// It only frames other pages.
    Frames,
}

struct Element {
    name: String,
    attributes: BTreeMap<String, String>,
}

#[derive(Default)]
struct Reader {
    styles: StyleSheet,
    /// The open tables, each within the one before.
    tables: Vec<Table>,
    /// The open elements in the cell or paragraph, each with its look and that of those around it.
    inline: Vec<(String, Look)>,
    /// The open element whose text is not shown.
    unshown: Option<String>,
    runs: Vec<Run>,
    /// The next row of the sheet, from 0.
    row: u32,
    /// The number of columns in the last row of a table.
    last_width: Option<u32>,
    has_frames: bool,
    /// The columns that spans have covered, in all rows.
    covered: usize,
}

#[derive(Default)]
struct Table {
    look: Look,
    /// The look of the open row.
    row: Option<Look>,
    rows: u32,
    column: u32,
    cell: Option<TableCell>,
    /// For each column, the first of the table's rows that no cell above reaches down into.
    free_from: Vec<u32>,
    /// The columns that `col` elements have described.
    described: usize,
}

struct TableCell {
    /// None if it is hidden.
    column: Option<u32>,
    rows: u32,
    columns: u32,
    look: Look,
    /// The number behind the text, where a spreadsheet saved the page.
    number: Option<f64>,
    is_formula: bool,
}

/// Adds a page to the book as a sheet, if it has a table.
pub fn read(book: &mut Book, page: &str, name: Option<String>, styles: StyleSheet) -> Result<Page, Failure> {
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let mut reader = Reader { styles, ..Reader::default() };
    let lossy = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    for Ok(token) in Tokenizer::new_with_emitter(page, emitter) {
        match token {
            Token::StartTag(tag) => {
                let attributes = tag.attributes.iter().map(|(name, value)| (lossy(name), lossy(value))).collect();
                reader.open(book, &Element { name: lossy(&tag.name), attributes })?;
            }
            Token::EndTag(tag) => reader.close(book, &lossy(&tag.name))?,
            Token::String(text) => reader.text(&lossy(&text)),
            _ => {}
        }
    }
    // A download that broke off would lose its last rows, or the last digits of a number.
    if reader.tables.iter().any(|table| table.row.is_some()) {
        return Err(Failure::damaged("it ends too soon"));
    }
    reader.end_paragraph(book)?;
    if reader.last_width.is_none() || reader.has_frames {
        book.sheet = Default::default();
        return Ok(if reader.has_frames { Page::Frames } else { Page::WithoutTables });
    }
    book.sheet.name = name;
    book.end_sheet()?;
    Ok(Page::WithTables)
}

impl Element {
    fn get(&self, name: &str) -> &str {
        self.attributes.get(name).map_or("", |value| value.trim())
    }

    fn count(&self, name: &str) -> u32 {
        self.get(name).parse().unwrap_or(1).max(1)
    }

    fn look(&self, styles: &StyleSheet) -> Look {
        let own = Look {
            struck: matches!(&*self.name, "s" | "strike" | "del"),
            raised: self.name == "sup",
            hidden: self.attributes.contains_key("hidden") || self.get("type") == "hidden",
        };
        own.with(styles.look(self.get("class"))).with(Look::of(self.get("style")))
    }
}

impl Reader {
    fn open(&mut self, book: &mut Book, element: &Element) -> Result<(), Failure> {
        let (name, look) = (element.name.as_str(), element.look(&self.styles));
        // An option ends at the next, and only the chosen one is shown.
        self.unshown.take_if(|open| open == "option");
        if self.unshown.is_some() {
            return Ok(());
        }
        match name {
            "option" if element.attributes.contains_key("selected") => {}
            _ if UNSHOWN.contains(&name) => self.unshown = Some(name.to_owned()),
            "frameset" => self.has_frames = true,
            "table" => self.open_table(book, look)?,
            "col" => self.describe_columns(book, element.count("span") as usize, look),
            "tbody" | "thead" | "tfoot" => self.end_section(book)?,
            "tr" => self.open_row(book, look)?,
            "td" | "th" => self.open_cell(book, element, look)?,
            "input" if !look.hidden && matches!(element.get("type"), "" | "text" | "number") => {
                self.text(element.get("value"))
            }
            _ => {
                self.break_line(book, name)?;
                if !VOID.contains(&name) && self.inline.len() < DEEPEST {
                    self.inline.push((name.to_owned(), self.look().with(look)));
                }
            }
        }
        Ok(())
    }

    fn close(&mut self, book: &mut Book, name: &str) -> Result<(), Failure> {
        self.unshown.take_if(|open| open == name || open == "option" && name == "select");
        match name {
            _ if self.unshown.is_some() => {}
            "td" | "th" => self.end_cell(book)?,
            "tr" | "body" | "html" => self.end_row(book)?,
            "tbody" | "thead" | "tfoot" => self.end_section(book)?,
            "table" => {
                self.end_section(book)?;
                self.tables.pop();
            }
            _ => {
                self.break_line(book, name)?;
                self.inline.truncate(self.inline.iter().rposition(|open| open.0 == name).unwrap_or(usize::MAX));
            }
        }
        Ok(())
    }

    fn cell(&self) -> Option<&TableCell> {
        self.tables.last()?.cell.as_ref()
    }

    fn look(&self) -> Look {
        let of_cell = || self.cell().map(|cell| Look { hidden: false, ..cell.look });
        self.inline.last().map(|open| open.1).or_else(of_cell).unwrap_or_default()
    }

    /// Hidden text within a cell counts as struck out: it is not read, and that is said.
    fn text(&mut self, text: &str) {
        match self.unshown.as_deref() {
            Some("style") => self.styles.add(text),
            Some(_) => {}
            None => {
                let Look { struck, raised, hidden } = self.look();
                self.runs.push(Run::new(text, Some(Font { struck: struck || hidden, raised })));
            }
        }
    }

    fn break_line(&mut self, book: &mut Book, element: &str) -> Result<(), Failure> {
        match BLOCKS.contains(&element) {
            true if self.cell().is_some() => self.runs.push(Run::new("\n", None)),
            true => self.end_paragraph(book)?,
            false => {}
        }
        Ok(())
    }

    /// Gives text outside any cell a row of its own.
    fn end_paragraph(&mut self, book: &mut Book) -> Result<(), Failure> {
        let runs = std::mem::take(&mut self.runs);
        let is_in_row = self.tables.last().is_some_and(|table| table.row.is_some());
        if !is_in_row && !Run::joined(&runs).trim().is_empty() {
            book.put(self.row, 0, Value::Runs(&runs), &Style::default())?;
            self.row += 1;
        }
        Ok(())
    }

    /// A table within a cell lays out the page, so its rows are the sheet's own.
    fn open_table(&mut self, book: &mut Book, look: Look) -> Result<(), Failure> {
        let look = look.with(self.look());
        self.end_row(book)?;
        self.end_paragraph(book)?;
        self.tables.push(Table { look, ..Table::default() });
        Ok(NESTED_TABLES.check(self.tables.len(), book.file)?)
    }

    fn describe_columns(&mut self, book: &mut Book, count: usize, look: Look) {
        if let Some(table) = self.tables.last_mut() {
            let first = table.described;
            table.described = first.saturating_add(count);
            book.sheet.hidden_columns.extend(look.hidden.then_some(first..=table.described - 1));
        }
    }

    fn open_row(&mut self, book: &mut Book, look: Look) -> Result<(), Failure> {
        self.end_row(book)?;
        self.end_paragraph(book)?;
        // Some exports leave out the table around their rows.
        if self.tables.is_empty() {
            self.tables.push(Table::default());
        }
        if let Some(table) = self.tables.last_mut() {
            let look = look.with(table.look);
            (table.row, table.column) = (Some(look), 0);
            book.sheet.hidden_rows.extend(look.hidden.then_some(self.row + 1));
        }
        Ok(())
    }

    fn end_row(&mut self, book: &mut Book) -> Result<(), Failure> {
        self.end_cell(book)?;
        let Some(table) = self.tables.last_mut().filter(|table| table.row.is_some()) else { return Ok(()) };
        // Some pages keep a header in one table and its rows in the next, which then has the same width.
        if table.rows == 0 && self.last_width.is_some_and(|width| width != table.column) {
            book.sheet.table_starts.push(self.row + 1);
        }
        (table.row, table.rows, self.row) = (None, table.rows + 1, self.row + 1);
        self.last_width = Some(table.free_from.len() as u32);
        Ok(())
    }

    /// A cell reaches no further down than its part of the table, whatever it says.
    fn end_section(&mut self, book: &mut Book) -> Result<(), Failure> {
        self.end_row(book)?;
        self.tables.last_mut().into_iter().for_each(|table| table.free_from.fill(0));
        book.end_merges_before(self.row);
        Ok(())
    }

    fn open_cell(&mut self, book: &mut Book, element: &Element, look: Look) -> Result<(), Failure> {
        self.end_cell(book)?;
        if self.tables.last().is_some_and(|table| table.row.is_none()) {
            self.open_row(book, Look::default())?;
        }
        let Some(table) = self.tables.last_mut() else { return Ok(()) };
        let (rows, columns) = (element.count("rowspan"), element.count("colspan").min(COLUMNS.most as u32));
        // A hidden cell takes no place, so the next stands under the heading that it is seen under.
        let column = (!look.hidden).then(|| table.take_columns(rows, columns));
        self.covered += table.free_from.len().min(columns as usize);
        WORKBOOK_CELLS.check(self.covered, book.file)?;
        let number = ["x:num", "sdval"].iter().find_map(|name| element.get(name).parse().ok());
        let (look, is_formula) = (look.with(table.row.unwrap_or_default()), !element.get("x:fmla").is_empty());
        table.cell = Some(TableCell { column, rows, columns, look, number, is_formula });
        (self.runs, self.inline) = Default::default();
        Ok(())
    }

    fn end_cell(&mut self, book: &mut Book) -> Result<(), Failure> {
        let Some(cell) = self.tables.last_mut().and_then(|table| table.cell.take()) else { return Ok(()) };
        let runs = std::mem::take(&mut self.runs);
        let Some(column) = cell.column else {
            let note = text!("网页中隐藏的单元格未读取", "the page's hidden cells are left out");
            book.sheet.notes.extend((!book.sheet.notes.contains(&note)).then_some(note));
            self.inline.clear();
            return Ok(());
        };
        let shown = Run::joined(&runs);
        let struck = runs.iter().any(|run| run.font.is_some_and(|font| font.struck) && !run.text.trim().is_empty());
        let (value, format) = match cell.number.and_then(|number| Some((number, format_of(shown.trim(), number)?))) {
            Some((number, format)) => (Value::Number(number), format),
            None if cell.is_formula && shown.is_empty() => (Value::NoResult, NumberFormat::default()),
            None => (Value::Runs(&runs), NumberFormat::default()),
        };
        let (row, style) = (self.row, Style { format, font: Font { struck, raised: false } });
        if cell.is_formula {
            book.put_result(row, column, value, &style)
        } else {
            book.put(row, column, value, &style)
        }?;
        self.inline.clear();
        Ok(book.merge(row, column, cell.rows, cell.columns)?)
    }
}

impl Table {
    /// The first column in the open row that is free, from which a cell now takes its place.
    fn take_columns(&mut self, rows: u32, columns: u32) -> u32 {
        while self.free_from.get(self.column as usize).is_some_and(|&free| free > self.rows) {
            self.column += 1;
        }
        let first = self.column;
        self.column = first.saturating_add(columns);
        let taken = (first as usize).min(COLUMNS.most)..(self.column as usize).min(COLUMNS.most);
        self.free_from.resize(self.free_from.len().max(taken.end), 0);
        self.free_from[taken].fill(self.rows.saturating_add(rows));
        first
    }
}

/// The format that shows a saved number as this text. None if the text is the better to read.
fn format_of(shown: &str, number: f64) -> Option<NumberFormat> {
    let is_between_digits = |mark: char| {
        let ends = |(before, after): (&str, &str)| {
            before.ends_with(|c: char| c.is_ascii_digit()) && after.starts_with(char::is_alphanumeric)
        };
        shown.split_once(mark).is_some_and(ends)
    };
    // Any count of days that gives a date in these decades is over 10,000, and far from a fraction such as 1/2.
    let is_date = number > 10_000.0
        && (['/', '-'].into_iter().any(is_between_digits) || shown.contains('月') || shown.matches('.').count() == 2);
    match (is_date, is_between_digits(':') || is_between_digits('时')) {
        (true, _) => Some(NumberFormat::parse("yyyy-m-d")),
        (false, true) => Some(NumberFormat::parse("h:mm")),
        (false, false) => NumberFormat::inferred(shown, number),
    }
}

#[cfg(test)]
mod tests {
    use super::super::shown;

    #[test]
    fn spans_keep_each_cell_in_its_column_though_no_tag_is_closed() {
        let page =
            "<TABLE><tr><th rowspan=2>id<th colspan='2'>g<tr><th>a<th>b<tr><td>1<td>&nbsp;<td>m<sup>3</sup></table>";
        assert_eq!(shown(page), ["id|g|", "id|a|b", "1||m³"]);
    }

    #[test]
    fn cells_stand_where_a_browser_shows_them() {
        let page = "<table><thead><tr><th rowspan=2>id<th>a</thead><tr><td>1<td style='display:none'>9<td>8</table>";
        assert_eq!(shown(page), ["id|a", "1|8"]);
    }

    #[test]
    fn titles_are_rows_and_scripts_are_not_text() {
        let page =
            "<title>x</title><script>'<td>'</script><h1>Log</h1><table><tr><td><table><tr><td>a<td>b</table></table>";
        assert_eq!(shown(page), ["Log", "a|b"]);
    }

    #[test]
    fn text_is_struck_out_by_a_tag_a_style_or_a_class() {
        let page = "<style><!-- .old {text-decoration: line-through} --></style><table>\
                    <tr><td><s>3</s>8<td style='text-decoration:line-through'>5<tr class=old><td>1<td>2</table>";
        assert_eq!(shown(page), ["8!|!", "!|!"]);
    }

    #[test]
    fn the_number_that_a_spreadsheet_saved_has_every_digit() {
        let page = "<table><tr><td x:num='50.4'>50<td sdval='0.0046'>0.5%<td x:num='46023'>1月1日<td x:num>7</table>";
        assert_eq!(shown(page), ["50.4|0.46%|2026-01-01|7"]);
    }
}
