//! ods, read from its XML: calamine tells neither percentages nor merged cells there, and fills in every empty cell.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::grid::{Book, Calculation, Font, Run, Style, Value};
use super::number_format::{NumberFormat, write_clock};
use super::package::Package;
use super::references;
use super::refusal::{Failure, Unreadable};
use super::xml::{self, Node, Tag, Xml};
use crate::limits::{ROWS, WORKBOOK_CELLS};

/// How many styles deep one may inherit.
const MOST_PARENTS: usize = 16;

/// What a named style sets, for text, a cell or a table.
#[derive(Default)]
struct NamedStyle {
    parent: Option<String>,
    struck: Option<bool>,
    raised: Option<bool>,
    hidden: bool,
}

#[derive(Default)]
struct Reader {
    styles: FxHashMap<String, NamedStyle>,
    /// The style whose properties are being read.
    open_style: String,
    /// The style of the cells that have none, for each run of columns and for the row.
    column_styles: Vec<(Range<u32>, Option<String>)>,
    row_style: Option<String>,
    /// The rows that the open one stands for, from 0.
    rows: Range<u32>,
    is_row_hidden: bool,
    column: u32,
}

pub fn read(book: &mut Book, package: &mut Package) -> Result<(), Failure> {
    let mut is_encrypted = false;
    xml::visit(&package.optional_text("META-INF/manifest.xml")?, |_, tag| {
        is_encrypted |= tag.name() == "encryption-data";
    })?;
    if is_encrypted || package.has("encrypted-package") {
        return Err(Unreadable::Password.into());
    }
    let mut reader = Reader::default();
    ["meta.xml", "styles.xml", "content.xml"]
        .iter()
        .try_for_each(|part| reader.read(book, &package.optional_text(part)?))
}

/// The same as one XML file.
pub fn read_flat(book: &mut Book, text: &str) -> Result<(), Failure> {
    Reader::default().read(book, text)?;
    if book.is_empty() { Err(Unreadable::MarkupWithoutTables.into()) } else { Ok(()) }
}

fn count(tag: &Tag, name: &str) -> u32 {
    tag.number(name).unwrap_or(1u32).max(1)
}

fn is_hidden(tag: &Tag) -> bool {
    tag.get("visibility").is_some_and(|visibility| visibility != "visible")
}

impl Reader {
    fn read(&mut self, book: &mut Book, text: &str) -> Result<(), Failure> {
        let mut xml = Xml::new(text);
        while let Some(node) = xml.next()? {
            match node {
                Node::Open(tag) => self.open(book, &mut xml, &tag)?,
                Node::Close(tag) if tag.name() == "table" => book.end_sheet()?,
                Node::Close(tag) if tag.name() == "style" => self.open_style.clear(),
                _ => {}
            }
        }
        Ok(())
    }

    fn open(&mut self, book: &mut Book, xml: &mut Xml, tag: &Tag) -> Result<(), Failure> {
        match tag.name() {
            "generator" if xml.text()?.contains("Office") => book.calculation = Calculation::Done,
            "style" => {
                self.open_style = tag.string("name").unwrap_or_default();
                let style = NamedStyle { parent: tag.string("parent-style-name"), ..NamedStyle::default() };
                self.styles.insert(self.open_style.clone(), style);
            }
            "text-properties" | "table-properties" => {
                self.styles.get_mut(&self.open_style).into_iter().for_each(|style| style.set(tag));
            }
            "table" => {
                let style = tag.get("style-name").and_then(|name| self.styles.get(&*name));
                (book.sheet.name, book.sheet.hidden) = (tag.string("name"), style.is_some_and(|style| style.hidden));
                (self.rows, self.column_styles) = Default::default();
            }
            "table-column" => {
                let first = self.column_styles.last().map_or(0, |last| last.0.end);
                let end = first.saturating_add(count(tag, "number-columns-repeated"));
                self.column_styles.push((first..end, tag.string("default-cell-style-name")));
                book.sheet.hidden_columns.extend(is_hidden(tag).then_some(first as usize..=end as usize - 1));
            }
            "table-row" => {
                self.rows = self.rows.end..self.rows.end.saturating_add(count(tag, "number-rows-repeated"));
                (self.column, self.is_row_hidden) = (0, is_hidden(tag));
                self.row_style = tag.string("default-cell-style-name");
            }
            "table-cell" | "covered-table-cell" => self.cell(book, xml, tag)?,
            // Deleted cells and drawings hold tables and cells too.
            "tracked-changes" | "shapes" | "master-styles" => xml.skip()?,
            _ => {}
        }
        Ok(())
    }

    fn cell(&mut self, book: &mut Book, xml: &mut Xml, tag: &Tag) -> Result<(), Failure> {
        let columns = self.column..self.column.saturating_add(count(tag, "number-columns-repeated"));
        self.column = columns.end;
        let of_column = || self.column_styles.get(self.column_styles.partition_point(|run| run.0.end <= columns.start));
        let name = tag.string("style-name").or_else(|| self.row_style.clone()).or_else(|| of_column()?.1.clone());
        let font = self.font(name.as_deref(), Font::default());
        let (runs, mut written) = (self.paragraphs(xml, font)?, String::new());
        let Some((value, format)) = value_of(tag, &runs, &mut written) else { return Ok(()) };
        ROWS.check(self.rows.end as usize, book.file)?;
        WORKBOOK_CELLS.check(self.rows.len().saturating_mul(columns.len()), book.file)?;
        let (style, is_formula) = (Style { format, font }, tag.get("formula").is_some());
        for (row, column) in self.rows.clone().flat_map(|row| columns.clone().map(move |column| (row, column))) {
            if is_formula {
                book.put_result(row, column, value, &style)
            } else {
                book.put(row, column, value, &style)
            }?;
        }
        if let Some(formula) = tag.get("formula").filter(|_| matches!(value, Value::Number(_)) && value.is_null()) {
            book.note_zero(self.rows.start, columns.start, references::areas(&formula, (0, 0)));
        }
        let (down, across) = (count(tag, "number-rows-spanned"), count(tag, "number-columns-spanned"));
        book.merge(self.rows.start, columns.start, down, across)?;
        if std::mem::take(&mut self.is_row_hidden) {
            book.sheet.hidden_rows.extend(self.rows.start + 1..=self.rows.end);
        }
        Ok(())
    }

    /// The font of a style, with what it leaves unset from its parents, and then from the text around it.
    fn font(&self, name: Option<&str>, around: Font) -> Font {
        let own = name.and_then(|name| self.styles.get(name));
        let line = || std::iter::successors(own, |style| self.styles.get(style.parent.as_ref()?)).take(MOST_PARENTS);
        Font {
            struck: line().find_map(|style| style.struck).unwrap_or(around.struck),
            raised: line().find_map(|style| style.raised).unwrap_or(around.raised),
        }
    }

    /// The open cell's text, without its comments and drawings. A paragraph, even an empty one, gives a run.
    fn paragraphs(&self, xml: &mut Xml, cell_font: Font) -> Result<Vec<Run>, Failure> {
        let (mut runs, mut fonts) = (Vec::new(), vec![cell_font]);
        while let Some(&font) = fonts.last() {
            match xml.next()? {
                Some(Node::Open(tag)) if !tag.has_prefix("text") => xml.skip()?,
                Some(Node::Open(tag)) => {
                    runs.extend(matches!(tag.name(), "p" | "s" | "tab" | "line-break").then(|| Run::new(" ", None)));
                    fonts.push(self.font(tag.get("style-name").as_deref(), font));
                }
                Some(Node::Text(text)) if fonts.len() > 1 => runs.push(Run::new(text, Some(font))),
                Some(Node::Text(_)) => {}
                Some(Node::Close(_)) | None => _ = fonts.pop(),
            }
        }
        Ok(runs)
    }
}

impl NamedStyle {
    fn set(&mut self, tag: &Tag) {
        let is_raised =
            |position: &str| position.starts_with(|c| matches!(c, '1'..='9')) || position.starts_with("super");
        let line = tag.get("text-line-through-style").or_else(|| tag.get("text-line-through-type"));
        self.struck = line.map(|line| line != "none").or(self.struck);
        self.raised = tag.get("text-position").map(|position| is_raised(&position)).or(self.raised);
        self.hidden |= tag.is("display", "false");
    }
}

/// A cell's value and the format that its text shows. None if it is empty. `written` holds any text that is made for it.
fn value_of<'v>(tag: &Tag, runs: &'v [Run], written: &'v mut String) -> Option<(Value<'v>, NumberFormat)> {
    let (shown, is_formula) = (Run::joined(runs), tag.get("formula").is_some());
    let (shown, number) = (shown.trim(), tag.number::<f64>("value"));
    let plain = |value| Some((value, NumberFormat::default()));
    if shown.starts_with('#') || shown.starts_with("Err:") {
        return plain(Value::Runs(runs));
    }
    // A program that calculates a formula also writes what the cell shows.
    if is_formula && runs.is_empty() && number.map_or(tag.get("value-type").is_none(), |number| number == 0.0) {
        return plain(Value::NoResult);
    }
    if let Some(number) = number {
        let format = match tag.is("value-type", "percentage") {
            true => Some(NumberFormat::parse("0%")),
            false if runs.is_empty() => Some(NumberFormat::default()),
            false => NumberFormat::inferred(shown, number),
        };
        return format.map_or(plain(Value::Runs(runs)), |format| Some((Value::Number(number), format)));
    }
    if let Some(seconds) = tag.get("time-value").and_then(|duration| seconds_in(&duration)) {
        write_clock(seconds, written);
    } else if let Some(value) = tag.get("date-value").or_else(|| tag.get("boolean-value")) {
        written.push_str(&value);
    } else if shown.is_empty() {
        written.push_str(&tag.get("string-value").or(is_formula.then_some("".into()))?);
    } else {
        return plain(Value::Runs(runs));
    }
    plain(Value::Text(written))
}

/// The length of a duration such as `PT08H05M00S`.
fn seconds_in(duration: &str) -> Option<f64> {
    let parts = duration.strip_prefix("PT")?.split(['H', 'M', 'S']);
    parts.zip([3600.0, 60.0, 1.0]).map(|(part, size)| Some(part.parse::<f64>().ok()? * size)).sum()
}
