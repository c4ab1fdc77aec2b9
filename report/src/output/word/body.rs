//! Blocks as WordprocessingML. Word refuses elements that are out of the schema's order.

use super::{WordFile, omml};
use crate::document::plots::Picture;
use crate::document::{Block, RichText, Span, TableBlock, colours, sign};
use crate::output::markup::put;
use crate::wording::calculation::Line;
use crate::wording::math::Math;
use crate::wording::math::wrap::{Piece, equation_lines};
use crate::wording::say;

/// The width of the text, in twentieths of a point.
pub(super) const TEXT_WIDTH: usize = 9070;
/// How many digits fit across the text.
const LINE: usize = 72;
/// A table with no more rows than this stays on one page.
const SHORT: usize = 4;

impl WordFile<'_> {
    pub(super) fn blocks(&mut self, blocks: &[Block]) {
        for block in blocks {
            match block {
                Block::Heading(title) => self.paragraph("Heading2", &title.as_str().into()),
                Block::Lead(lead) => self.paragraph("Lead", &lead.as_str().into()),
                Block::Text(rich) => self.paragraph("BodyText", rich),
                Block::Note(note) => self.paragraph("Note", &note.as_str().into()),
                Block::Alarm(alarm) => self.paragraph("Alarm", &alarm.as_str().into()),
                Block::Step(line) => self.step(line),
                Block::Caption(caption) => self.paragraph("Step", &caption.as_str().into()),
                Block::Found(rich) => self.paragraph("Equation", rich),
                Block::Remark(remark) => self.paragraph("Remark", &remark.as_str().into()),
                Block::Table(table) => self.table(table),
                Block::Pictures(pictures) => self.pictures(pictures),
            }
        }
    }

    pub(super) fn run(&mut self, properties: &str, text: &str) {
        // LibreOffice takes "4.1、4.2" for one number, and breaks it anywhere.
        let spaced = ('0'..='9')
            .fold(text.to_owned(), |text, digit| text.replace(&format!("、{digit}"), &format!("、 {digit}")));
        self.out += &super::run(properties, if text.matches('、').count() > 1 { &spaced } else { text });
    }

    pub(super) fn paragraph(&mut self, style: &str, rich: &RichText) {
        self.fitted(style, "", rich, LINE - 12);
    }

    /// A paragraph with more `properties` than its style, whose formulas are at most `room` digits wide.
    fn fitted(&mut self, style: &str, properties: &str, rich: &RichText, room: usize) {
        put!(self.out, r#"<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>"#);
        for span in &rich.0 {
            match span {
                Span::Text(text) | Span::Link(_, text) => self.run("", text),
                Span::Strong(text) => self.run("<w:b/>", text),
                Span::Faint(text) => self.run(r#"<w:color w:val="59616B"/>"#, text),
                Span::Code(text) => self.run(r#"<w:sz w:val="16"/>"#, text),
                Span::Count(count) => self.run("", &count.to_string()),
                Span::Math(math) => self.inline(math, room),
                Span::Marked(status, text) => {
                    let properties = format!(r#"<w:b/><w:color w:val="{:06X}"/>"#, colours(*status).0);
                    self.run(&properties, &format!("{}\u{a0}{text}", sign(*status)));
                }
            }
        }
        put!(self.out, "</w:p>");
    }

    fn inline(&mut self, math: &Math, room: usize) {
        let mut pieces = math.pieces(room).into_iter().peekable();
        while let Some(piece) = pieces.next() {
            match piece {
                Piece::Text(text) => self.run("", &text),
                Piece::Formula(formula) if formula.is_plain() => self.run("", &formula.to_string()),
                Piece::Formula(formula) => {
                    omml::formula(&mut self.out, &formula);
                    // Word joins equations that touch, and centres one that is alone in its paragraph.
                    if !matches!(pieces.peek(), Some(Piece::Text(_))) {
                        self.run("", " ");
                    }
                }
            }
        }
    }

    fn step(&mut self, line: &Line) {
        self.paragraph("Step", &self.words.step_label(line));
        for part in equation_lines(&line.chain, LINE) {
            if part.has_prose() {
                self.paragraph("Equation", &part.into());
                continue;
            }
            for piece in part.pieces(LINE) {
                let Piece::Formula(formula) = piece else { continue };
                put!(self.out, r#"<w:p><w:pPr><w:pStyle w:val="Equation"/></w:pPr>"#);
                put!(self.out, r#"<m:oMathPara><m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>"#);
                omml::formula(&mut self.out, &formula);
                put!(self.out, "</m:oMathPara></w:p>");
            }
        }
        line.annotations.remarks.iter().for_each(|remark| self.paragraph("Remark", &remark.as_str().into()));
    }

    fn start_table(&mut self, style: &str, widths: &[usize]) {
        put!(self.out, r#"<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/><w:tblW w:w="{TEXT_WIDTH}" w:type="dxa"/>"#);
        put!(self.out, r#"<w:jc w:val="center"/><w:tblLayout w:type="fixed"/></w:tblPr><w:tblGrid>"#);
        widths.iter().for_each(|width| put!(self.out, r#"<w:gridCol w:w="{width}"/>"#));
        put!(self.out, "</w:tblGrid>");
    }

    /// Two tables with no paragraph between them would become one.
    fn end_table(&mut self) {
        put!(self.out, "</w:tbl>");
        self.paragraph("Gap", &RichText::default());
    }

    fn table(&mut self, table: &TableBlock) {
        let edges = table.edges(TEXT_WIDTH);
        let widths: Vec<_> = edges.iter().zip([&0].into_iter().chain(&edges)).map(|(end, start)| end - start).collect();
        self.start_table("Ruled", &widths);
        let headings: Vec<RichText> = table.headings.iter().map(|heading| heading.as_str().into()).collect();
        let heading = (!headings.is_empty()).then_some((true, &headings));
        let mut rows = heading.into_iter().chain(table.rows.iter().map(|row| (false, row))).peekable();
        while let Some((is_heading, row)) = rows.next() {
            let is_to_fill_in = row[1..].iter().all(|cell| cell.plain().is_empty()) && row.len() > 2;
            let extra = if is_heading {
                "<w:tblHeader/>"
            } else if is_to_fill_in {
                r#"<w:trHeight w:val="680"/>"#
            } else {
                ""
            };
            let stays = is_heading || table.rows.len() <= SHORT && rows.peek().is_some();
            put!(self.out, "<w:tr><w:trPr><w:cantSplit/>{extra}</w:trPr>");
            for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
                let (style, shade) = match is_heading || column == 0 && headings.is_empty() {
                    true => ("TableHeading", r#"<w:shd w:val="clear" w:color="auto" w:fill="EFF1F4"/>"#),
                    false => ("TableText", ""),
                };
                put!(
                    self.out,
                    r#"<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{shade}<w:vAlign w:val="center"/></w:tcPr>"#
                );
                self.fitted(style, if stays { "<w:keepNext/>" } else { "" }, cell, (LINE * width / TEXT_WIDTH).max(12));
                put!(self.out, "</w:tc>");
            }
            put!(self.out, "</w:tr>");
        }
        self.end_table();
    }

    fn figure(&mut self, picture: &Picture) {
        self.figures += 1;
        put!(self.out, r#"<w:p><w:pPr><w:pStyle w:val="Figure"/></w:pPr>"#);
        self.drawing(picture);
        put!(self.out, "</w:p>");
        let (number, caption) = (self.figures, &picture.caption);
        self.paragraph(
            "Caption",
            &say!(self.words, "图 {number}\u{3000}{caption}", "Figure {number}. {caption}").into(),
        );
    }

    fn pictures(&mut self, pictures: &[Picture]) {
        let (wide, narrow): (Vec<_>, Vec<_>) = pictures.iter().partition(|picture| picture.is_wide());
        wide.into_iter().for_each(|picture| self.figure(picture));
        for pair in narrow.chunks(2) {
            let width = TEXT_WIDTH / pair.len();
            self.start_table("Bare", &vec![width; pair.len()]);
            put!(self.out, "<w:tr><w:trPr><w:cantSplit/></w:trPr>");
            for picture in pair {
                put!(self.out, r#"<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/></w:tcPr>"#);
                self.figure(picture);
                put!(self.out, "</w:tc>");
            }
            put!(self.out, "</w:tr>");
            self.end_table();
        }
    }
}
