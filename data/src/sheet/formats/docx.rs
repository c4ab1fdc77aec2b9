//! The tables of a Word document. Each is a sheet, and the paragraphs before it are its captions.

use rustc_hash::FxHashMap;

use super::grid::{Book, Font, Run, Style, Value};
use super::package::Package;
use super::refusal::{Failure, Unreadable};
use super::xml::{Node, Tag, Xml};
use crate::limits::NESTED_TABLES;

/// How many of the paragraphs before a table are kept.
const MOST_CAPTIONS: usize = 8;

#[derive(Default)]
struct Reader {
    /// Whether each style strikes text out.
    styles: FxHashMap<String, bool>,
    open_style: Option<String>,
    /// The paragraphs since the last table.
    captions: Vec<String>,
    /// The open tables, each within the one before.
    tables: Vec<Table>,
    tables_read: usize,
    /// The text of the open cell, or of the open paragraph outside any table.
    runs: Vec<Run>,
    paragraph_font: Font,
    run: RunState,
    /// How many tracked deletions are open.
    deletions: usize,
}

#[derive(Default)]
struct RunState {
    is_open: bool,
    font: Font,
    is_hidden: bool,
}

#[derive(Default)]
struct Table {
    captions: Vec<String>,
    cells: Vec<TableCell>,
    /// The number of rows so far, and the next column in the last.
    rows: u32,
    column: u32,
    is_row_deleted: bool,
    /// For each column, the cell that those below may be merged with.
    merge_tops: FxHashMap<u32, usize>,
    open: TableCell,
}

#[derive(Default)]
struct TableCell {
    row: u32,
    column: u32,
    rows: u32,
    columns: u32,
    runs: Vec<Run>,
    continues_down: bool,
    is_formula: bool,
}

pub fn read(book: &mut Book, package: &mut Package, document: &str) -> Result<(), Failure> {
    let mut reader = Reader::default();
    reader.read(book, &package.optional_text("word/styles.xml")?)?;
    reader.read(book, &package.text(document)?)?;
    reader.finish()
}

/// The same as one XML file, which web systems export under the name `.doc`.
pub fn read_flat(book: &mut Book, text: &str) -> Result<(), Failure> {
    let mut reader = Reader::default();
    reader.read(book, text)?;
    reader.finish()
}

impl Reader {
    fn read(&mut self, book: &mut Book, text: &str) -> Result<(), Failure> {
        let mut xml = Xml::new(text);
        while let Some(node) = xml.next()? {
            match node {
                Node::Open(tag) => self.open(book, &mut xml, &tag)?,
                Node::Close(tag) => self.close(book, tag.name())?,
                Node::Text(_) => {}
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<(), Failure> {
        if self.tables_read == 0 { Err(Unreadable::DocumentWithoutTables.into()) } else { Ok(()) }
    }

    fn open(&mut self, book: &Book, xml: &mut Xml, tag: &Tag) -> Result<(), Failure> {
        match tag.name() {
            // Drawings have text of their own, and a tracked change of format keeps the old format too.
            "drawing" | "pict" | "AlternateContent" | "rt" | "hdr" | "ftr" | "comments" | "annotation" => xml.skip()?,
            name if name.ends_with("Change") => xml.skip()?,
            "style" => self.open_style = tag.string("styleId"),
            "tbl" => {
                self.end_paragraph();
                self.tables.push(Table { captions: std::mem::take(&mut self.captions), ..Table::default() });
                NESTED_TABLES.check(self.tables.len(), book.file)?;
            }
            "trPr" => self.row_properties(xml)?,
            "p" => self.paragraph_font = Font::default(),
            "r" => self.run = RunState { is_open: true, font: self.paragraph_font, is_hidden: false },
            "del" | "moveFrom" => self.deletions += 1,
            "t" | "delText" => self.add_text(&xml.text()?),
            "tab" | "br" | "cr" if self.run.is_open => self.add_text("  "),
            "noBreakHyphen" => self.add_text("-"),
            // A character from a symbol font, whose code does not say what it shows.
            "sym" => self.add_text("\u{fffd}"),
            "instrText" => self.add_field(&xml.text()?),
            "fldSimple" => self.add_field(&tag.get("instr").unwrap_or_default()),
            _ => {
                self.font_property(tag);
                self.tables.last_mut().into_iter().for_each(|table| table.open_part(tag));
            }
        }
        Ok(())
    }

    fn close(&mut self, book: &mut Book, name: &str) -> Result<(), Failure> {
        match (name, self.tables.last_mut()) {
            ("style", _) => self.open_style = None,
            ("r", _) => self.run.is_open = false,
            ("del" | "moveFrom", _) => self.deletions = self.deletions.saturating_sub(1),
            ("p", None) => self.end_paragraph(),
            ("p", Some(_)) => self.runs.push(Run::new("\n", None)),
            ("tc", Some(table)) => table.end_cell(std::mem::take(&mut self.runs)),
            ("tbl", Some(_)) => {
                self.tables_read += 1;
                book.sheet.name = Some(format!("表{}", self.tables_read));
                self.tables.pop().into_iter().try_for_each(|table| table.put(book))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn row_properties(&mut self, xml: &mut Xml) -> Result<(), Failure> {
        while let Some(tag) = xml.child()? {
            match (tag.name(), self.tables.last_mut()) {
                ("gridBefore", Some(table)) => table.column = tag.number("val").unwrap_or(0),
                ("del", Some(table)) => table.is_row_deleted = true,
                _ => {}
            }
            xml.skip()?;
        }
        Ok(())
    }

    fn font_property(&mut self, tag: &Tag) {
        let by_style = || tag.get("val").and_then(|name| self.styles.get(&*name)).is_some_and(|&strikes| strikes);
        match (tag.name(), &self.open_style) {
            ("strike" | "dstrike", Some(style)) if tag.is_on() => _ = self.styles.insert(style.clone(), true),
            ("basedOn", Some(style)) if by_style() => _ = self.styles.insert(style.clone(), true),
            ("pStyle", None) => self.paragraph_font.struck = by_style(),
            _ if !self.run.is_open => {}
            ("rStyle", _) => self.run.font.struck |= by_style(),
            ("strike", _) => self.run.font.struck = tag.is_on(),
            ("dstrike", _) => self.run.font.struck |= tag.is_on(),
            ("vertAlign", _) => self.run.font.raised = tag.is("val", "superscript"),
            ("vanish", _) => self.run.is_hidden = tag.is_on(),
            _ => {}
        }
    }

    /// Text that is hidden or deleted counts as struck out: it is not read, and that is said.
    fn add_text(&mut self, text: &str) {
        let is_deleted = self.deletions > 0 || self.tables.last().is_some_and(|table| table.is_row_deleted);
        let struck = self.run.font.struck || self.run.is_hidden || is_deleted;
        self.runs.push(Run::new(text, Some(Font { struck, ..self.run.font })));
    }

    fn add_field(&mut self, instruction: &str) {
        if let Some(table) = self.tables.last_mut() {
            table.open.is_formula |= instruction.trim_start().starts_with('=');
        }
    }

    fn end_paragraph(&mut self) {
        let runs = self.runs.drain(..).filter(|run| run.font.is_none_or(|font| !font.struck));
        let text: String = runs.map(|run| run.text).collect();
        self.captions.extend(text.lines().map(str::trim).filter(|line| !line.is_empty()).map(str::to_owned));
        self.captions.drain(..self.captions.len().saturating_sub(MOST_CAPTIONS));
    }
}

impl Table {
    fn open_part(&mut self, tag: &Tag) {
        match tag.name() {
            "tr" => (self.rows, self.column, self.is_row_deleted) = (self.rows + 1, 0, false),
            "tc" => self.open = TableCell { rows: 1, columns: 1, ..TableCell::default() },
            "gridSpan" => self.open.columns = tag.number("val").unwrap_or(1),
            "vMerge" | "vmerge" => self.open.continues_down = !tag.is("val", "restart"),
            _ => {}
        }
    }

    fn end_cell(&mut self, runs: Vec<Run>) {
        let cell =
            TableCell { row: self.rows.saturating_sub(1), column: self.column, runs, ..std::mem::take(&mut self.open) };
        self.column = self.column.saturating_add(cell.columns);
        match self.merge_tops.get(&cell.column).filter(|_| cell.continues_down) {
            Some(&top) => self.cells[top].rows = cell.row - self.cells[top].row + 1,
            None => {
                self.merge_tops.insert(cell.column, self.cells.len());
                self.cells.push(cell);
            }
        }
    }

    fn put(self, book: &mut Book) -> Result<(), Failure> {
        book.sheet.captions = self.captions;
        for TableCell { row, column, rows, columns, runs, is_formula, .. } in self.cells {
            let has_no_result = is_formula && Run::joined(&runs).trim().is_empty();
            book.put(row, column, if has_no_result { Value::NoResult } else { Value::Runs(&runs) }, &Style::default())?;
            book.merge(row, column, rows, columns)?;
        }
        Ok(book.end_sheet()?)
    }
}

#[cfg(test)]
mod tests {
    use super::super::shown;

    fn table(rows: &[&[(&str, &str)]]) -> String {
        let cell = |(properties, runs): &(&str, &str)| format!("<tc><tcPr>{properties}</tcPr><p>{runs}</p></tc>");
        let rows: String =
            rows.iter().map(|row| format!("<tr>{}</tr>", row.iter().map(cell).collect::<String>())).collect();
        format!("<wordDocument><tbl>{rows}</tbl></wordDocument>")
    }

    #[test]
    fn spans_keep_each_cell_in_its_column() {
        let top = [("<vMerge val='restart'/>", "<r><t>a</t></r>"), ("<gridSpan val='2'/>", "<r><t>b</t></r>")];
        let below = [("<vMerge/>", ""), ("", "<r><t>8.</t></r><r><t>2</t></r>"), ("", "<r><t>3</t></r>")];
        assert_eq!(shown(table(&[&top, &below])), ["a|b|", "a|8.2|3"]);
    }

    #[test]
    fn struck_and_deleted_text_is_left_out() {
        let struck = "<r><rPr><strike/></rPr><t>3</t></r><r><t>8</t></r>";
        let changed = "<del><r><delText>70</delText></r></del><ins><r><t>40</t></r></ins>";
        let only_the_mark = "<pPr><rPr><strike/><del/></rPr></pPr><r><t>5</t></r>";
        assert_eq!(shown(table(&[&[("", struck), ("", changed), ("", only_the_mark)]])), ["8!|40!|5"]);
    }
}
