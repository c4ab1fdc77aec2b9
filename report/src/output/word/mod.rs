//! The report as a calculation book (计算书) for Word.

mod body;
mod drawing;
mod omml;
mod package;
mod styles;

use std::io;

use crate::document::{Block, Document, PROGRAM, Progress, RichText, Section, Span, calculations, row};
use crate::output::markup::{Escaped, put};
use crate::wording::{Words, say};

/// A document's body being written.
struct WordFile<'a> {
    words: Words<'a>,
    out: String,
    /// How many figures there are so far, and how many shapes, each of which needs an id of its own.
    figures: usize,
    shapes: usize,
}

pub(crate) fn book(document: &Document, progress: Progress) -> io::Result<Vec<u8>> {
    let words = document.words;
    let section = |id, zh, en, parts: Vec<Vec<Block>>| words.section(id, zh, en, parts.into_iter().flatten().collect());
    let mut sections = vec![
        section(
            "project",
            "工程概况",
            "Project",
            vec![document.particulars(), vec![document.verdict_text()], document.alarms()],
        ),
        document.standards(),
        document.inputs(),
        section("calculations", "逐条验算", "Calculations", vec![calculations(words, progress)]),
        document.plots(),
        document.acceptance(),
        document.claims(),
        document.taken_as_given(),
        document.open_items(),
        document.files(),
        section("conclusion", "结论", "Conclusion", vec![conclusion(document), document.not_met(), signatures(words)]),
    ];
    sections.retain(|section| !section.blocks.is_empty());
    let mut book = WordFile { words, out: String::new(), figures: 0, shapes: 0 };
    book.cover(document);
    book.contents(&sections);
    for (number, section) in (1..).zip(&sections) {
        let first = if number == 1 { "<w:pageBreakBefore/>" } else { "" };
        put!(book.out, r#"<w:p><w:pPr><w:pStyle w:val="Heading1"/>{first}</w:pPr>"#);
        put!(book.out, r#"<w:bookmarkStart w:id="{number}" w:name="_Toc{number}"/>"#);
        book.run("", &numbered(&words, number, section));
        put!(book.out, r#"<w:bookmarkEnd w:id="{number}"/></w:p>"#);
        book.blocks(&section.blocks);
    }

    package::package(&words, &book.out)
}

fn conclusion(document: &Document) -> Vec<Block> {
    let words = document.words;
    let (scope, counts) = (words.scope(), words.counts(&words.outcome.counts()));
    let sentences = [scope, counts].into_iter().filter(|sentence| !sentence.is_empty());
    let said: String = sentences.map(|sentence| say!(words, "{sentence}。", "{sentence}. ")).collect();
    let opening = [document.verdict_text(), Block::Text(said.into())];
    opening.into_iter().chain(document.alarms()).chain(document.reservations()).collect()
}

fn signatures(words: Words) -> Vec<Block> {
    let roles = words.pick(["计算", "校核", "审核"], ["Calculated by", "Checked by", "Approved by"]);
    let headings = words.pick(["责任", "姓名", "签字", "日期"], ["Role", "Name", "Signature", "Date"]);
    let table = Block::table(&headings, &[2, 3, 4, 3], roles.map(|role| row![role, "", "", ""]));
    Block::titled(words.pick("签署", "Signatures"), table)
}

/// A section's title, after a number that cannot be taken for a clause's.
fn numbered(words: &Words, number: usize, section: &Section) -> String {
    let numerals = words.pick("一 二 三 四 五 六 七 八 九 十 十一", "I II III IV V VI VII VIII IX X XI");
    let (numeral, title) = (numerals.split(' ').nth(number - 1).unwrap_or_default(), section.title);
    say!(words, "{numeral}、{title}", "{numeral}. {title}")
}

fn title(words: &Words) -> &'static str {
    words.pick("计算书", "Calculation book")
}

impl WordFile<'_> {
    fn cover(&mut self, document: &Document) {
        let (words, project) = (self.words, self.words.outcome.project);
        self.paragraph("Title", &project.name.as_str().into());
        self.paragraph("Subtitle", &title(&words).into());
        words.outcome.standards().for_each(|pack| self.paragraph("Cover", &words.pack_title(pack).into()));
        let (status, word, _) = document.verdict();
        let verdict = [Span::Text(say!(words, "结论：", "Verdict: ")), Span::Marked(status, word.into())];
        self.paragraph("Cover", &RichText(verdict.into()));
        project.date.iter().map(String::as_str).chain([PROGRAM]).for_each(|line| self.paragraph("Cover", &line.into()));
    }

    /// A table of contents. Only Word knows where its pages break, and it adds their numbers when the field is updated.
    fn contents(&mut self, sections: &[Section]) {
        self.paragraph("TOCHeading", &self.words.pick("目录", "Contents").into());
        for (number, section) in (1..).zip(sections) {
            put!(self.out, r#"<w:p><w:pPr><w:pStyle w:val="TOC1"/></w:pPr>"#);
            if number == 1 {
                self.out += &field_start(r#"TOC \o "1-1" \h \z"#);
            }
            put!(self.out, r#"<w:hyperlink w:anchor="_Toc{number}">"#);
            self.run("", &numbered(&self.words, number, section));
            put!(self.out, "</w:hyperlink>{}</w:p>", if number == sections.len() { FIELD_END } else { "" });
        }
    }
}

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
