//! ods, read from its XML: calamine tells neither percentages nor merged cells there, and fills in every empty cell.

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use tiaowen_lang::Diagnostic;

use super::format::{Format, write_clock};
use super::{Book, Merge, attribute};
use crate::limits::{ROWS, WORKBOOK_CELLS};
use crate::typed::{Decimal, Quantity, parse_unit};

type Xml<'x> = quick_xml::Reader<&'x [u8]>;

pub fn read(book: &mut Book, content: &[u8]) -> Result<(), Diagnostic> {
    let mut xml = Xml::from_reader(content);
    xml.config_mut().expand_empty_elements = true;
    let (mut row, mut rows, mut column) = (0u32, 1u32, 0u32);
    let count =
        |tag: &BytesStart, name| attribute(tag, name).and_then(|count| count.parse().ok()).unwrap_or(1u32).max(1);
    let mut hidden = false;
    loop {
        match xml.read_event().map_err(|error| book.damaged(error))? {
            Event::Start(tag) => match tag.local_name().as_ref() {
                "table" => (book.sheet.name, row) = (attribute(&tag, "name").unwrap_or_default(), 0),
                "table-row" => {
                    (rows, column) = (count(&tag, "number-rows-repeated"), 0);
                    hidden = attribute(&tag, "visibility").is_some_and(|visibility| visibility != "visible");
                }
                "table-cell" | "covered-table-cell" => {
                    let shown = shown_text(&mut xml).map_err(|error| book.damaged(error))?;
                    let (text, next) =
                        (cell_text(&tag, shown), column.saturating_add(count(&tag, "number-columns-repeated")));
                    if !text.trim().is_empty() {
                        ROWS.check(row.saturating_add(rows) as usize, book.name)?;
                        WORKBOOK_CELLS.check((rows as usize).saturating_mul((next - column) as usize), book.name)?;
                        for (row, column) in
                            (row..row + rows).flat_map(|row| (column..next).map(move |column| (row, column)))
                        {
                            book.put(row, column, |out| out.push_str(&text))?;
                        }
                        let last = |first: u32, name| first.saturating_add(count(&tag, name) - 1);
                        let (bottom, right) =
                            (last(row, "number-rows-spanned"), last(column, "number-columns-spanned"));
                        if (bottom, right) != (row, column) {
                            book.sheet.merges.push(Merge { rows: row..=bottom, columns: column..=right });
                        }
                        if std::mem::take(&mut hidden) {
                            book.sheet.hidden_rows.extend(row + 1..=row + rows);
                        }
                    }
                    column = next;
                }
                _ => {}
            },
            Event::End(tag) if tag.local_name().as_ref() == "table-row" => row = row.saturating_add(rows),
            Event::End(tag) if tag.local_name().as_ref() == "table" => book.end_sheet()?,
            Event::Eof if book.sheet.cells.is_empty() => return Ok(()),
            Event::Eof => return Err(book.damaged("it ends too soon")),
            _ => {}
        }
    }
}

/// A cell's paragraphs, without its comments and drawings.
fn shown_text(xml: &mut Xml) -> quick_xml::Result<String> {
    let (mut text, mut depth) = (String::new(), 0);
    loop {
        match xml.read_event()? {
            Event::Start(tag) if !tag.name().as_ref().starts_with("text:") => _ = xml.read_to_end(tag.name())?,
            Event::Start(tag) => {
                text.extend(matches!(tag.local_name().as_ref(), "p" | "s" | "tab" | "line-break").then_some(' '));
                depth += 1;
            }
            Event::Text(words) => text.push_str(&words.xml10_content()),
            Event::GeneralRef(name) => match name.resolve_char_ref()? {
                Some(c) => text.push(c),
                None => text.push_str(resolve_xml_entity(&name.xml10_content()).unwrap_or("?")),
            },
            Event::End(_) if depth > 0 => depth -= 1,
            Event::End(_) | Event::Eof => return Ok(text),
            _ => {}
        }
    }
}

fn cell_text(tag: &BytesStart, shown: String) -> String {
    let (shown, mut text) = (shown.trim(), String::new());
    if shown.starts_with('#') || shown.starts_with("Err:") {
        return shown.to_owned();
    }
    if let Some(number) = attribute(tag, "value").and_then(|value| value.parse::<f64>().ok()) {
        let unit = [Decimal::Point, Decimal::Comma]
            .iter()
            .find_map(|&decimal| Quantity::split(shown, decimal))
            .map(|shown| shown.unit);
        let code = match unit {
            _ if attribute(tag, "value-type").is_some_and(|kind| kind == "percentage") => "0%".to_owned(),
            // A format has made an id of the number.
            None if shown.starts_with(char::is_alphabetic) => return shown.to_owned(),
            Some("") if number >= 1.0 && shown.starts_with('0') => return shown.to_owned(),
            Some(unit) if unit == "#" || parse_unit(unit).is_some() => format!("0\"{unit}\""),
            _ => String::new(),
        };
        Format::parse(&code).write_number(number, &mut text);
    } else if let Some(duration) = attribute(tag, "time-value") {
        let parts =
            duration.trim_start_matches("PT").split(['H', 'M', 'S']).map(|part| part.parse().unwrap_or(f64::NAN));
        match parts.zip([3600.0, 60.0, 1.0]).map(|(part, size)| part * size).sum::<f64>() {
            seconds if seconds.is_finite() => write_clock(seconds, &mut text),
            _ => text = shown.to_owned(),
        }
    } else {
        let formula =
            || attribute(tag, "formula").filter(|_| attribute(tag, "value-type").is_none() && shown.is_empty());
        let uncalculated = || formula().map(|formula| formula.trim_start_matches("of:").to_owned());
        let value = attribute(tag, "date-value").or_else(|| attribute(tag, "boolean-value")).or_else(uncalculated);
        text = value.unwrap_or_else(|| shown.to_owned());
    }
    text
}
