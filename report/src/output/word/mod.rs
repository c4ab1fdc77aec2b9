//! Books and forms as Word files.

mod body;
mod drawing;
mod omml;
mod package;
mod styles;
mod tables;
mod text;
mod vml;

use std::io;

use tiaowen_lang::Language;

use crate::document::{Block, Book, RichText, Section, Span};
use crate::output::markup::{Escaped, put};
use crate::wording::{say, shortened};

/// The width of the text, in twentieths of a point.
const TEXT_WIDTH: usize = 9600;

/// A document's body being written.
struct WordFile {
    language: Language,
    out: String,
    /// How many figures there are so far, and how many shapes, each of which needs an id of its own.
    figures: usize,
    shapes: usize,
    /// Whether it is a form, whose figures are not numbered.
    is_form: bool,
}

pub(crate) fn book(book: &Book) -> io::Result<Vec<u8>> {
    let mut file = WordFile { language: book.language, out: String::new(), figures: 0, shapes: 0, is_form: false };
    file.paragraph("Title", &book.subject.as_str().into());
    file.paragraph("Subtitle", &book.title.as_str().into());
    file.blocks(&book.cover);
    file.contents(&book.sections);
    for (number, section) in (1..).zip(&book.sections) {
        put!(file.out, r#"<w:p><w:pPr><w:pStyle w:val="Heading1"/></w:pPr>"#);
        put!(file.out, r#"<w:bookmarkStart w:id="{number}" w:name="_Toc{number}"/>"#);
        file.run("", &section.title);
        put!(file.out, r#"<w:bookmarkEnd w:id="{number}"/></w:p>"#);
        file.blocks(&section.blocks);
    }
    let (subject, title) = (shortened(&book.subject, 60), &book.title);
    package::package(&file, &say!(file, "{subject}\u{3000}{title}", "{subject}: {title}"))
}

/// Pages that each start with a title.
pub(crate) fn form(language: Language, title: &str, pages: &[(String, Vec<Block>)]) -> io::Result<Vec<u8>> {
    let mut file = WordFile { language, out: String::new(), figures: 0, shapes: 0, is_form: true };
    pages.iter().for_each(|(_, blocks)| file.blocks(blocks));
    package::package(&file, title)
}

impl WordFile {
    /// Each section with what it holds, as a link. Only a word processor knows where its pages break, so the page
    /// numbers are fields that start empty: the contents are of use without them, and are never wrong.
    fn contents(&mut self, sections: &[Section]) {
        self.paragraph("TOCHeading", &self.language.pick("目录", "Contents").into());
        for (number, section) in (1..).zip(sections) {
            put!(self.out, r#"<w:p><w:pPr><w:pStyle w:val="TOC1"/></w:pPr><w:hyperlink w:anchor="_Toc{number}">"#);
            self.run("", &section.title);
            put!(self.out, "</w:hyperlink>{TAB}");
            self.spans(&RichText::from(Span::Faint(shortened(&section.digest, 60))));
            put!(self.out, "{TAB}{}{FIELD_END}</w:p>", field_start(&format!(r"PAGEREF _Toc{number} \h")));
        }
    }
}

const TAB: &str = "<w:r><w:tab/></w:r>";
const FIELD_END: &str = r#"<w:r><w:fldChar w:fldCharType="end"/></w:r>"#;

/// What comes before the text that a field shows.
fn field_start(instruction: &str) -> String {
    let instruction =
        format!(r#"<w:r><w:instrText xml:space="preserve"> {} </w:instrText></w:r>"#, Escaped(instruction));
    format!(
        r#"<w:r><w:fldChar w:fldCharType="begin"/></w:r>{instruction}<w:r><w:fldChar w:fldCharType="separate"/></w:r>"#
    )
}

/// A run of text, with the properties that its style does not give.
fn run(properties: &str, text: &str) -> String {
    let properties = if properties.is_empty() { String::new() } else { format!("<w:rPr>{properties}</w:rPr>") };
    format!(r#"<w:r>{properties}<w:t xml:space="preserve">{}</w:t></w:r>"#, Escaped(text))
}
