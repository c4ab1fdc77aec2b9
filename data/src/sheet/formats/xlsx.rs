//! xlsx and WPS's zipped et, read from their XML. calamine tells neither which characters are struck out, nor what is
//! hidden, nor whether a result was ever calculated.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use tiaowen_lang::text;

use super::grid::{Book, Calculation, Font, Run, Style, Value};
use super::number_format::{Epoch, NumberFormat};
use super::package::Package;
use super::references::{self, Area};
use super::refusal::Failure;
use super::xml::{self, Node, Tag, Xml};
use crate::sheet::row::column_of;

/// A sheet as the workbook lists it.
struct Listed {
    name: Option<String>,
    link: Option<String>,
    hidden: bool,
}

/// What the cells of every sheet refer to.
#[derive(Default)]
struct Shared {
    strings: Vec<Vec<Run>>,
    styles: Vec<Style>,
    general: Style,
    /// For each style that a condition may apply, whether it strikes text out.
    conditional_strikes: Vec<bool>,
}

/// The formulas that a sheet's cells share, each as the first of them has it, with that cell.
#[derive(Default)]
struct SharedFormulas(FxHashMap<u32, (String, (u32, u32))>);

/// A cell's formula, which is empty if it is a copy of a shared one.
struct Formula<'x> {
    text: Cow<'x, str>,
    shared: Option<u32>,
}

pub fn read(book: &mut Book, package: &mut Package, workbook: &str) -> Result<(), Failure> {
    let (sheets, links) = (read_workbook(book, &package.text(workbook)?)?, package.links(workbook)?);
    let mut shared = Shared::default();
    if let Some(path) = package.path_of(&links, "styles", "xl/styles.xml") {
        shared.read_styles(&package.text(&path)?)?;
    }
    if let Some(path) = package.path_of(&links, "sharedStrings", "xl/sharedStrings.xml") {
        shared.read_strings(&package.text(&path)?)?;
    }
    for Listed { name, link, hidden } in sheets {
        let link = links.iter().find(|other| Some(&other.id) == link.as_ref());
        let link = link.ok_or_else(|| Failure::damaged("its list of sheets is damaged"))?;
        if link.role == "worksheet" {
            (book.sheet.name, book.sheet.hidden) = (name, hidden);
            read_sheet(book, &package.text(&link.path)?, &shared)?;
            book.end_sheet()?;
        }
    }
    Ok(())
}

fn read_workbook(book: &mut Book, text: &str) -> Result<Vec<Listed>, Failure> {
    let mut sheets = Vec::new();
    xml::visit(text, |path, tag| match path {
        [_, "sheets", "sheet"] => {
            let hidden = tag.get("state").is_some_and(|state| state != "visible");
            sheets.push(Listed { name: tag.string("name"), link: tag.string("id"), hidden });
        }
        [_, "workbookPr"] if tag.flag("date1904") == Some(true) => book.epoch = Epoch::From1904,
        [_, "calcPr"] => {
            let is_pending = tag.flag("fullCalcOnLoad") == Some(true)
                || tag.flag("calcCompleted") == Some(false)
                || tag.flag("calcOnSave") == Some(false) && tag.is("calcMode", "manual");
            book.calculation = if is_pending { Calculation::Pending } else { Calculation::Done };
        }
        _ => {}
    })?;
    Ok(sheets)
}

impl Shared {
    fn read_styles(&mut self, text: &str) -> Result<(), Failure> {
        let (mut formats, mut fonts, mut styles) = (FxHashMap::default(), Vec::<Font>::new(), Vec::new());
        let strikes = &mut self.conditional_strikes;
        xml::visit(text, |path, tag| match path {
            [_, "numFmts", "numFmt"] => {
                let format = tag.get("formatCode").map(|code| NumberFormat::parse(&code));
                formats.extend(tag.number::<u32>("numFmtId").zip(format));
            }
            [_, "fonts", "font"] | [_, "fonts", .., "Fallback", "font"] => fonts.push(Font::default()),
            [_, "fonts", "font", _] | [_, "fonts", .., "Fallback", "font", _] => {
                fonts.last_mut().into_iter().for_each(|font| set_property(font, tag));
            }
            [_, "cellXfs", "xf"] | [_, "cellXfs", .., "Fallback", "xf"] => {
                styles.push((tag.number("numFmtId").unwrap_or(0), tag.number::<usize>("fontId").unwrap_or(0)));
            }
            [_, "dxfs", "dxf"] => strikes.push(false),
            [_, "dxfs", "dxf", "font", "strike"] => strikes.last_mut().into_iter().for_each(|last| *last = tag.is_on()),
            _ => {}
        })?;
        let style = |(format, font): (u32, usize)| Style {
            format: formats.get(&format).cloned().unwrap_or_else(|| NumberFormat::built_in(format)),
            font: fonts.get(font).copied().unwrap_or_default(),
        };
        self.styles = styles.into_iter().map(style).collect();
        Ok(())
    }

    fn read_strings(&mut self, text: &str) -> Result<(), Failure> {
        let mut xml = Xml::new(text);
        while let Some(node) = xml.next()? {
            if matches!(node, Node::Open(tag) if tag.name() == "si") {
                self.strings.push(read_runs(&mut xml)?);
            }
        }
        Ok(())
    }
}

fn set_property(font: &mut Font, tag: &Tag) {
    match tag.name() {
        "strike" => font.struck = tag.is_on(),
        "vertAlign" => font.raised = tag.is("val", "superscript"),
        _ => {}
    }
}

/// The text of the open string, without its phonetic guides.
fn read_runs(xml: &mut Xml) -> Result<Vec<Run>, Failure> {
    let mut runs = Vec::with_capacity(1);
    while let Some(tag) = xml.child()? {
        match tag.name() {
            "t" => runs.push(Run::new(unescaped(xml.text()?), None)),
            "r" => runs.push(read_run(xml)?),
            _ => xml.skip()?,
        }
    }
    Ok(runs)
}

fn read_run(xml: &mut Xml) -> Result<Run, Failure> {
    let mut run = Run::default();
    while let Some(tag) = xml.child()? {
        match tag.name() {
            "t" => run.text.push_str(&unescaped(xml.text()?)),
            "rPr" => {
                let font = run.font.get_or_insert_default();
                while let Some(property) = xml.child()? {
                    set_property(font, &property);
                    xml.skip()?;
                }
            }
            _ => xml.skip()?,
        }
    }
    Ok(run)
}

/// Excel writes a character that XML cannot hold as `_x000D_`.
fn unescaped(text: Cow<'_, str>) -> Cow<'_, str> {
    if !text.contains("_x") {
        return text;
    }
    let (mut plain, mut rest) = (String::new(), &*text);
    while let Some((before, after)) = rest.split_once("_x") {
        let code = after.get(..4).filter(|_| after.get(4..5) == Some("_"));
        let escaped = code.and_then(|code| char::from_u32(u32::from_str_radix(code, 16).ok()?));
        plain.push_str(before);
        match escaped {
            Some(c) => plain.push(c),
            None => plain.push_str("_x"),
        }
        rest = &after[if escaped.is_some() { 5 } else { 0 }..];
    }
    (plain + rest).into()
}

fn read_sheet(book: &mut Book, text: &str, shared: &Shared) -> Result<(), Failure> {
    let mut xml = Xml::new(text);
    // A row or a cell that does not say where it is follows the one before.
    let (mut line, mut next_column, mut formulas) = (0u32, 0, SharedFormulas::default());
    while let Some(node) = xml.next()? {
        let Node::Open(tag) = node else { continue };
        match tag.name() {
            "c" => {
                next_column =
                    read_cell(book, &mut xml, &tag, (line.saturating_sub(1), next_column), shared, &mut formulas)? + 1
            }
            "row" => {
                (line, next_column) = (tag.number("r").unwrap_or(line.saturating_add(1)), 0);
                book.sheet.hidden_rows.extend(is_hidden(&tag, "ht").then_some(line));
            }
            "col" if is_hidden(&tag, "width") => {
                let [first, last] = ["min", "max"].map(|end| tag.number(end).unwrap_or(1usize).saturating_sub(1));
                book.sheet.hidden_columns.push(first..=last);
            }
            "mergeCell" => {
                let corners = tag.get("ref").and_then(|range| {
                    range.split_once(':').and_then(|(first, last)| position(first).zip(position(last)))
                });
                if let Some(((top, left), (bottom, right))) = corners {
                    book.merge(top, left, bottom.saturating_sub(top) + 1, right.saturating_sub(left) + 1)?;
                }
            }
            "sheetCalcPr" if tag.flag("fullCalcOnLoad") == Some(true) => book.calculation = Calculation::Pending,
            "cfRule" if tag.number("dxfId").and_then(|id: usize| shared.conditional_strikes.get(id)) == Some(&true) => {
                book.sheet.notes.push(text!(
                    "条件格式可能给某些单元格加了删除线；这些单元格照常读取",
                    "a conditional format may strike cells out, and they are read like any other"
                ));
            }
            "extLst" => xml.skip()?,
            _ => {}
        }
    }
    Ok(())
}

fn is_hidden(tag: &Tag, size: &str) -> bool {
    tag.flag("hidden") == Some(true) || tag.number::<f64>(size) == Some(0.0)
}

/// Reads the open cell, and gives its column.
fn read_cell(
    book: &mut Book,
    xml: &mut Xml,
    tag: &Tag,
    next: (u32, u32),
    shared: &Shared,
    formulas: &mut SharedFormulas,
) -> Result<u32, Failure> {
    let (mut place, mut style, mut kind) = (next, 0, Cow::Borrowed("n"));
    for (name, value) in tag.attributes() {
        match name {
            "r" => place = position(&value).ok_or_else(|| Failure::damaged("a cell has no valid name"))?,
            "s" => style = value.parse().unwrap_or(0),
            "t" => kind = value,
            _ => {}
        }
    }
    let (mut saved, mut inline, mut formula) = (None, None, None);
    while let Some(part) = xml.child()? {
        match part.name() {
            "f" => formula = Some(Formula { shared: part.number("si"), text: xml.text()? }),
            "v" => saved = Some(unescaped(xml.text()?)),
            "is" => inline = Some(read_runs(xml)?),
            _ => xml.skip()?,
        }
    }
    let value = match (&inline, saved.as_deref().map(str::trim), &*kind) {
        (Some(runs), ..) => Value::Runs(runs),
        // A formula may well give empty text.
        (_, Some(text), "str" | "inlineStr") => Value::Text(text),
        (_, None | Some(""), _) if formula.is_some() => Value::NoResult,
        (_, None | Some(""), _) => return Ok(place.1),
        (_, Some(index), "s") => {
            let runs = index.parse().ok().and_then(|index: usize| shared.strings.get(index));
            Value::Runs(runs.ok_or_else(|| Failure::damaged("a cell's text is missing"))?)
        }
        (_, Some(flag), "b") => Value::Text(if matches!(flag, "0" | "false") { "false" } else { "true" }),
        (_, Some(text), "e" | "d") => Value::Text(text),
        (_, Some(number), _) => number.parse().map_or(Value::Text(number), Value::Number),
    };
    let ((row, column), style) = (place, shared.styles.get(style).unwrap_or(&shared.general));
    match &formula {
        Some(formula) => {
            formulas.keep(formula, place);
            if matches!(value, Value::Number(_)) && value.is_null() {
                book.note_zero(row, column, formulas.areas(formula, place));
            }
            book.put_result(row, column, value, style)?;
        }
        None => book.put(row, column, value, style)?,
    }
    Ok(column)
}

impl SharedFormulas {
    fn keep(&mut self, formula: &Formula, place: (u32, u32)) {
        if let Some(shared) = formula.shared.filter(|_| !formula.text.is_empty()) {
            self.0.insert(shared, (formula.text.to_string(), place));
        }
    }

    fn areas(&self, formula: &Formula, (row, column): (u32, u32)) -> Vec<Area> {
        match formula.shared.and_then(|shared| self.0.get(&shared)) {
            Some((text, first)) => {
                references::areas(text, (i64::from(row) - i64::from(first.0), i64::from(column) - i64::from(first.1)))
            }
            None => references::areas(&formula.text, (0, 0)),
        }
    }
}

/// The row and column of a cell such as `C5`, from 0.
fn position(cell: &str) -> Option<(u32, u32)> {
    let (letters, digits) = cell.split_at(cell.bytes().position(|byte| byte.is_ascii_digit())?);
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column_of(letters)? as u32))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(rows: &str) -> Vec<String> {
        let mut book = Book::new("log");
        read_sheet(&mut book, rows, &Shared::default()).unwrap();
        book.end_sheet().unwrap();
        let grids = book.finish().unwrap();
        grids[0].rows().flat_map(|row| row.cells).map(|cell| cell.text.into_owned()).collect()
    }

    #[test]
    fn prefixes_spaces_and_missing_names_do_not_matter() {
        let rows = "<x:row><x:c><x:v>1</x:v></x:c><x:c>\n <x:f>A1*2</x:f>\n </x:c></x:row>\
                    <x:row><x:c r='B2' t='inlineStr'><x:is><x:t>a&amp;b_x000D_</x:t></x:is></x:c></x:row>";
        assert_eq!(cells(rows), ["1", "=…", "", "a&b"]);
    }

    #[test]
    fn a_formula_over_blank_cells_has_no_value() {
        let rows = "<row><c><v>5</v></c><c><f t='shared' si='0'>A1-5</f><v>0</v></c><c><f>A1</f><v>5</v></c></row>\
                    <row><c r='B2'><f t='shared' si='0'/><v>0</v></c><c><f>B2*2</f><v>0</v></c></row>";
        assert_eq!(cells(rows), ["5", "0", "5", "", "", ""]);
    }

    #[test]
    fn a_raised_digit_is_no_part_of_a_number() {
        let raised = "<r><rPr><vertAlign val='superscript'/></rPr><t>3</t></r>";
        assert_eq!(cells(&format!("<row><c><is><r><t>10</t></r>{raised}<rPh><t>x</t></rPh></is></c></row>")), ["10³"]);
    }
}
