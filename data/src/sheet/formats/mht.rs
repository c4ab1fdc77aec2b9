//! A web page saved as one file, with its parts in MIME. Excel saves each sheet as a page of its own.

use mailparse::{MailHeaderMap, ParsedMail};
use rustc_hash::FxHashMap;

use super::css::StyleSheet;
use super::grid::Book;
use super::html;
use super::refusal::{Failure, Unreadable};
use super::xml::{self, Node, Xml};
use crate::decode::decode;
use crate::limits::MIME_GROUPS;

/// How much of a file is looked at for the headers of MIME.
const HEAD: usize = 2048;

/// What Excel's framing page says of a sheet.
#[derive(Default)]
struct Listed {
    name: Option<String>,
    hidden: bool,
}

pub fn is_archive(bytes: &[u8]) -> bool {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD)]).to_ascii_lowercase();
    let has = |header| head.trim_start_matches('\u{feff}').lines().any(|line| line.starts_with(header));
    has("mime-version:") && has("content-type:") || has("content-type: multipart/related")
}

pub fn read(book: &mut Book, bytes: &[u8]) -> Result<(), Failure> {
    // The parser goes one call deeper for each group within a group.
    let groups = bytes.windows("multipart/".len()).filter(|word| word.eq_ignore_ascii_case(b"multipart/")).count();
    MIME_GROUPS.check(groups, book.file)?;
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii_start();
    let archive = mailparse::parse_mail(bytes).map_err(Failure::damaged)?;
    let (mut styles, mut sheets) = (StyleSheet::default(), FxHashMap::default());
    for part in archive.parts().filter(|part| part.ctype.mimetype == "text/css") {
        styles.add(&String::from_utf8_lossy(&part.get_body_raw().map_err(Failure::damaged)?));
    }
    let pages: Vec<_> = archive.parts().filter(|part| part.ctype.mimetype == "text/html").collect();
    for part in &pages {
        let (page, location) = (text_of(part, book.file)?, part.headers.get_first_value("Content-Location"));
        sheets.extend(listed_sheets(&page));
        let location = file_name(location.as_deref().unwrap_or_default());
        let Listed { name, hidden } = sheets.remove(location).unwrap_or_default();
        book.sheet.hidden = hidden;
        if location != "tabstrip.htm" {
            html::read(book, &page, name.or((pages.len() > 1).then(|| location.to_owned())), styles.clone())?;
        }
    }
    if book.is_empty() { Err(Unreadable::MarkupWithoutTables.into()) } else { Ok(()) }
}

fn text_of(part: &ParsedMail, file: &str) -> Result<String, Failure> {
    let bytes = part.get_body_raw().map_err(Failure::damaged)?;
    Ok(xml::in_declared_encoding(&bytes).map_or_else(|| decode(&bytes, file), Ok)?.into_owned())
}

fn file_name(location: &str) -> &str {
    location.rsplit('/').next().unwrap_or(location)
}

/// The sheets that a framing page lists in a comment, each by the name of its page.
fn listed_sheets(page: &str) -> Vec<(String, Listed)> {
    let mut xml = Xml::new(page.find("<x:ExcelWorksheets>").map_or("", |start| &page[start..]));
    let mut sheets: Vec<(String, Listed)> = Vec::new();
    while let Ok(Some(node)) = xml.next() {
        match (node, sheets.last_mut()) {
            (Node::Close(tag), _) if tag.name() == "ExcelWorksheets" => break,
            (Node::Open(tag), _) if tag.name() == "ExcelWorksheet" => sheets.push(Default::default()),
            (Node::Open(tag), Some((page, sheet))) => match tag.name() {
                "Name" => sheet.name = xml.text().ok().map(Into::into),
                "Visible" => sheet.hidden = xml.text().is_ok_and(|state| state.contains("Hidden")),
                "WorksheetSource" => file_name(&tag.get("HRef").unwrap_or_default()).clone_into(page),
                _ => {}
            },
            _ => {}
        }
    }
    sheets
}
