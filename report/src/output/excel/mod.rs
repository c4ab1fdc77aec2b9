//! The report as a workbook: a summary, the checks, the results, and a row for each thing.

mod forms;
mod grid;
mod lists;
mod long;
mod summary;
mod things;

use std::borrow::Cow;

use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError,
};
use tiaowen_engine::Status;
use tiaowen_lang::check::with_stack;

use crate::document::{Block, Document, PROGRAM, Progress, RichText, Span, colours};
use crate::output::markup::legal;
use crate::wording::{Words, shortened};

/// The characters that a cell holds. Excel counts a rare one as two.
const MOST_TEXT: usize = 16_000;

type Written<T = ()> = Result<T, XlsxError>;

/// A workbook being written.
struct ExcelFile<'a> {
    words: Words<'a>,
    workbook: Workbook,
    /// The names of its sheets, in lower case, since Excel tells them apart by that.
    names: Vec<String>,
    /// The sheets whose rows are still to be written.
    long: Vec<long::LongSheet<'a>>,
}

pub(crate) fn workbook(document: &Document, progress: Progress) -> Written<Vec<u8>> {
    let mut book = ExcelFile::new(document.words)?;
    let (acceptance, layouts) = rayon::join(|| with_stack(|| document.acceptance()), || document.words.layouts());
    book.summary(document, acceptance, &layouts)?;
    book.checks()?;
    book.results()?;
    book.things(layouts, grid::MOST_ROWS)?;
    book.basis(document)?;
    Ok(long::fill(book.workbook.save_to_buffer()?, &book.long, progress)?)
}

/// A sheet for each page of a form, by its name.
pub(crate) fn form(words: Words, pages: &[(String, Vec<Block>)]) -> Written<Vec<u8>> {
    let mut book = ExcelFile::new(words)?;
    pages.iter().try_for_each(|(name, blocks)| book.form_page(name, blocks))?;
    book.workbook.save_to_buffer()
}

/// Text that a cell can hold.
fn legal_text(text: &str) -> Cow<'_, str> {
    let is_plain = text.len() <= MOST_TEXT && text.bytes().all(|byte| (b' '..=b'~').contains(&byte));
    if is_plain { text.into() } else { shortened(&legal(text), MOST_TEXT).into() }
}

/// The same, keeping the line breaks that the report itself put in.
fn cell_text(text: &RichText) -> String {
    let lines = text.0.split(|span| matches!(span, Span::Break)).map(|line| legal(&RichText(line.to_vec()).plain()));
    shortened(&Vec::from_iter(lines).join("\n"), MOST_TEXT)
}

fn ruled() -> Format {
    Format::new().set_border(FormatBorder::Thin).set_border_color(0xC8CDD4).set_align(FormatAlign::VerticalCenter)
}

fn heading() -> Format {
    ruled().set_bold().set_text_wrap().set_background_color(0xEFF1F4)
}

fn coloured(format: Format, status: Status) -> Format {
    let (ink, tint) = colours(status);
    match status {
        Status::Pass | Status::NotApplicable => format.set_font_color(ink),
        _ => format.set_font_color(ink).set_background_color(tint).set_bold(),
    }
}

/// A name that Excel allows, and that none of the `taken` has.
fn sheet_name(wanted: &str, taken: &[String]) -> String {
    let allowed = legal(wanted).replace(|one: char| "[]:*?/\\'".contains(one) || one.len_utf16() > 1, " ");
    let base = Some(shortened(allowed.trim(), 24)).filter(|base| !base.is_empty()).unwrap_or_else(|| "-".to_owned());
    let mut names = std::iter::once(base.clone()).chain((2..).map(|number| format!("{base} ({number})")));
    names.find(|name| !taken.contains(&name.to_lowercase())).unwrap_or_default()
}

impl<'a> ExcelFile<'a> {
    fn new(words: Words<'a>) -> Written<Self> {
        let mut book = Self { words, workbook: Workbook::new(), names: vec!["history".to_owned()], long: Vec::new() };
        // Left alone, this would be the time now.
        let date = words.outcome.project.date.as_deref().and_then(|date| ExcelDateTime::parse_from_str(date).ok());
        let date = date.map_or_else(|| ExcelDateTime::from_ymd(2000, 1, 1), Ok)?;
        let properties = DocProperties::new().set_title(shortened(&legal(&words.outcome.project.name), 200));
        book.workbook.set_properties(&properties.set_author(PROGRAM).set_creation_datetime(&date));
        Ok(book)
    }

    /// A new sheet, set up to print on A4.
    fn sheet(&mut self, name: &str) -> Written<&mut Worksheet> {
        let name = sheet_name(name, &self.names);
        self.names.push(name.to_lowercase());
        let sheet = self.workbook.add_worksheet();
        sheet.set_name(name)?.set_paper_size(9).set_margins(0.55, 0.55, 0.7, 0.7, 0.3, 0.3);
        Ok(sheet.set_footer(self.words.pick("&L&A&R第 &P 页  共 &N 页", "&L&A&RPage &P of &N")))
    }
}

#[cfg(test)]
mod tests {
    use tiaowen_engine::{Facts, Pack, Project, Rules, Selection, Thing, check};
    use tiaowen_lang::Language;

    use super::*;

    #[test]
    fn more_things_than_a_sheet_holds_go_on_over_further_sheets() {
        let manifest = "format = 1\nid = 'stairs'\nversion = '1.0.0'\ntitle = { en = 'Stairs' }";
        let clauses = r#"
kind flight in project "梯段" en "Flight" {
    input rise: mm "踏步高" en "Rise"
}
clause 1 "踏步" en "Steps" {
    for flight
    shall rise: rise <= 175 mm
}"#;
        let rules =
            Rules::load(vec![Pack::new("stairs", [("pack.toml", manifest), ("a.clause", clauses)]).unwrap()]).unwrap();
        let mut facts = Facts::new(&rules);
        for _ in 0..5 {
            facts.add_named(Thing::PROJECT, "flight", "").unwrap();
        }
        let project = Project::new("House", ["stairs"], facts);
        let outcome = check(&rules, &project, &Selection::default()).unwrap();
        let mut book = ExcelFile::new(Words::new(&outcome, Language::En)).unwrap();
        book.things(book.words.layouts(), 2).unwrap();
        assert_eq!(book.names[1..], ["flight", "flight (2)", "flight (3)"]);
    }

    #[test]
    fn a_sheet_gets_a_name_that_excel_allows_and_no_other_has() {
        let taken = ["summary".to_owned(), "summary (2)".to_owned()];
        let names = ["Summary", "a/b[1]", "'"].map(|name| super::sheet_name(name, &taken));
        assert_eq!(names, ["Summary (3)", "a b 1", "-"]);
    }
}
