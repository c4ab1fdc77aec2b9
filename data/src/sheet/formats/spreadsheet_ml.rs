//! Excel 2003's XML, which instruments and web systems export, often under the name `.xls`.

use rustc_hash::FxHashMap;

use super::grid::{Book, Calculation, Font, Run, Style, Value};
use super::number_format::NumberFormat;
use super::refusal::Failure;
use super::xml::{Node, Tag, Xml};

/// The day to which a time with no date is tied.
const NO_DATE: &str = "1899-12-31T";

#[derive(Default)]
struct Reader {
    styles: FxHashMap<String, Style>,
    general: Style,
    /// The style whose properties are being read.
    open_style: String,
    /// The styles of the cells that have none: the row's, then that of the column, after its last one.
    row_style: Option<String>,
    column_styles: Vec<(u32, Option<String>)>,
    /// Counted from 1, as the file does: the last row that was opened, and the last column that was taken in it.
    line: u32,
    column: u32,
}

pub fn read(book: &mut Book, text: &str) -> Result<(), Failure> {
    let (mut xml, mut reader) = (Xml::new(text), Reader::default());
    while let Some(node) = xml.next()? {
        match node {
            Node::Open(tag) => reader.open(book, &mut xml, &tag)?,
            Node::Close(tag) if tag.name() == "Worksheet" => book.end_sheet()?,
            Node::Close(tag) if tag.name() == "Style" => reader.open_style.clear(),
            // Some servers print more after the workbook.
            Node::Close(tag) if tag.name() == "Workbook" => break,
            _ => {}
        }
    }
    Ok(())
}

/// The first and the last of the rows or columns that an element stands for, after the one `before`.
fn extent(tag: &Tag, before: u32, more: &str) -> (u32, u32) {
    let first = tag.number("Index").unwrap_or(before.saturating_add(1)).max(1);
    (first, first.saturating_add(tag.number(more).unwrap_or(0)))
}

impl Reader {
    fn open(&mut self, book: &mut Book, xml: &mut Xml, tag: &Tag) -> Result<(), Failure> {
        match tag.name() {
            "ExcelWorkbook" => book.calculation = Calculation::Done,
            "Uncalced" => book.calculation = Calculation::Pending,
            "Style" => {
                let parent = tag.get("Parent").and_then(|parent| self.styles.get(&*parent)).cloned();
                self.open_style = tag.string("ID").unwrap_or_default();
                self.styles.insert(self.open_style.clone(), parent.unwrap_or_default());
            }
            "Font" | "NumberFormat" => {
                self.styles.get_mut(&self.open_style).into_iter().for_each(|style| set(style, tag))
            }
            "Worksheet" => (book.sheet.name, self.line, self.column_styles) = (tag.string("Name"), 0, Vec::new()),
            "Visible" => book.sheet.hidden |= xml.text()?.contains("Hidden"),
            "Column" => {
                let before = self.column_styles.last().map_or(0, |last| last.0);
                let (first, last) = extent(tag, before, "Span");
                self.column_styles.extend([(first - 1, None), (last, tag.string("StyleID"))]);
                let columns = first as usize - 1..=last as usize - 1;
                book.sheet.hidden_columns.extend((tag.flag("Hidden") == Some(true)).then_some(columns));
            }
            "Row" => {
                (self.line, self.column, self.row_style) = (extent(tag, self.line, "Span").1, 0, tag.string("StyleID"));
                book.sheet.hidden_rows.extend((tag.flag("Hidden") == Some(true)).then_some(self.line));
            }
            "Cell" => self.cell(book, xml, tag)?,
            _ => {}
        }
        Ok(())
    }

    fn cell(&mut self, book: &mut Book, xml: &mut Xml, tag: &Tag) -> Result<(), Failure> {
        let (first, last) = extent(tag, self.column, "MergeAcross");
        let (row, column) = (self.line.saturating_sub(1), first - 1);
        self.column = last;
        book.merge(row, column, tag.number("MergeDown").unwrap_or(0u32).saturating_add(1), last - column)?;
        let of_column = || self.column_styles.get(self.column_styles.partition_point(|run| run.0 < first));
        let name = tag.string("StyleID").or_else(|| self.row_style.clone()).or_else(|| of_column()?.1.clone());
        let style = name.and_then(|name| self.styles.get(&name)).unwrap_or(&self.general);
        let mut data = None;
        while let Some(part) = xml.child()? {
            match part.name() {
                "Data" => data = Some((part.string("Type").unwrap_or_default(), read_runs(xml, style.font)?)),
                _ => xml.skip()?,
            }
        }
        let text = data.as_ref().map(|(_, runs)| Run::joined(runs)).unwrap_or_default();
        let value = data.as_ref().and_then(|(kind, runs)| value_of(kind, text.trim(), runs));
        match (value, tag.get("Formula")) {
            (value, Some(_)) => Ok(book.put_result(row, column, value.unwrap_or(Value::NoResult), style)?),
            (Some(value), None) => Ok(book.put(row, column, value, style)?),
            (None, None) => Ok(()),
        }
    }
}

fn set(style: &mut Style, tag: &Tag) {
    style.font.struck = tag.flag("StrikeThrough").unwrap_or(style.font.struck);
    if let Some(name) = tag.get("Format") {
        style.format = match &*name {
            "Percent" => NumberFormat::parse("0%"),
            name if name.ends_with(" Date") => NumberFormat::parse("yyyy-m-d"),
            name if name.ends_with(" Time") => NumberFormat::parse("h:mm"),
            "General Number" | "Fixed" | "Standard" | "Scientific" | "Currency" | "Euro Currency" | "Yes/No"
            | "True/False" | "On/Off" => NumberFormat::default(),
            code => NumberFormat::parse(code),
        };
    }
}

fn value_of<'v>(kind: &str, text: &'v str, runs: &'v [Run]) -> Option<Value<'v>> {
    match kind {
        "Number" | "DateTime" | "Boolean" | "Error" if text.is_empty() => None,
        "Number" => Some(text.parse().map_or(Value::Text(text), Value::Number)),
        "DateTime" => {
            let moment = text.trim_end_matches(".000").trim_end_matches("T00:00:00");
            Some(Value::Text(text.strip_prefix(NO_DATE).unwrap_or(moment)))
        }
        "Boolean" => Some(Value::Text(if text == "0" { "false" } else { "true" })),
        _ => Some(Value::Runs(runs)),
    }
}

/// The open element's text. Rich text is marked up as in HTML, and then says all that there is to its font.
fn read_runs(xml: &mut Xml, cell_font: Font) -> Result<Vec<Run>, Failure> {
    let (mut runs, mut fonts) = (Vec::new(), vec![cell_font]);
    while let Some(&font) = fonts.last() {
        match xml.next()? {
            Some(Node::Open(tag)) => {
                let around = if fonts.len() == 1 { Font::default() } else { font };
                fonts.push(Font {
                    struck: around.struck || tag.name() == "S",
                    raised: around.raised || tag.name() == "Sup",
                });
            }
            Some(Node::Text(text)) => runs.push(Run::new(text, Some(font))),
            Some(Node::Close(_)) | None => _ = fonts.pop(),
        }
    }
    Ok(runs)
}

#[cfg(test)]
mod tests {
    use super::super::shown;

    fn workbook(styles: &str, rows: &str) -> String {
        format!(
            "<Workbook><Styles>{styles}</Styles><Worksheet ss:Name='a'><Table>{rows}</Table></Worksheet></Workbook>"
        )
    }

    #[test]
    fn indexes_and_merges_keep_each_cell_in_its_column() {
        let rows = "<Row><Cell ss:MergeAcross='1'><Data>a</Data></Cell><Cell ss:MergeDown='1'><Data>b</Data></Cell></Row>\
                    <Row><Cell ss:Index='2'><Data ss:Type='Number'>5</Data><Comment><Data>x</Data></Comment></Cell></Row>";
        assert_eq!(shown(workbook("", rows)), ["a||b", "|5|b"]);
    }

    #[test]
    fn styles_come_from_the_cell_or_its_row() {
        let styles = "<Style ss:ID='p'><NumberFormat ss:Format='Percent'/></Style>\
                      <Style ss:ID='s'><Font ss:StrikeThrough='1'/></Style>";
        let rows = "<Row ss:StyleID='s'><Cell><Data>old</Data></Cell><Cell ss:StyleID='p'><Data ss:Type='Number'>0.005</Data></Cell></Row>\
                    <Row><Cell><Data><S>3</S><Font>8</Font></Data></Cell><Cell ss:Formula='=RC[-1]'/></Row>";
        assert_eq!(shown(workbook(styles, rows)), ["!|0.5%", "8!|=…"]);
    }
}
