//! Paragraphs and runs. A formula in running text is written on the line, in runs that wrap as any text does.

use super::WordFile;
use crate::document::{RichText, Span, colours, sign};
use crate::output::markup::put;
use crate::wording::math::Math;

/// How a run differs from its paragraph's style.
#[derive(Clone, Copy, Default)]
struct Letters<'l> {
    bold: bool,
    italic: bool,
    struck: bool,
    colour: Option<u32>,
    half_points: Option<u32>,
    underlined: bool,
    /// `subscript` or `superscript`, or empty.
    shift: &'l str,
}

impl Letters<'_> {
    /// In the schema's order.
    fn properties(&self) -> String {
        let flags = [(self.bold, "<w:b/>"), (self.italic, "<w:i/>"), (self.struck, "<w:strike/>")];
        let mut out = String::from_iter(flags.into_iter().filter_map(|(set, element)| set.then_some(element)));
        self.colour.iter().for_each(|colour| put!(out, r#"<w:color w:val="{colour:06X}"/>"#));
        self.half_points.iter().for_each(|size| put!(out, r#"<w:sz w:val="{size}"/>"#));
        if self.underlined {
            put!(out, r#"<w:u w:val="single"/>"#);
        }
        if !self.shift.is_empty() {
            put!(out, r#"<w:vertAlign w:val="{}"/>"#, self.shift);
        }
        out
    }
}

impl WordFile {
    pub(super) fn run(&mut self, properties: &str, text: &str) {
        // LibreOffice takes "4.1、4.2" for one number, and breaks it anywhere.
        let spaced = ('0'..='9')
            .fold(text.to_owned(), |text, digit| text.replace(&format!("、{digit}"), &format!("、 {digit}")));
        self.out += &super::run(properties, if text.matches('、').count() > 1 { &spaced } else { text });
    }

    pub(super) fn paragraph(&mut self, style: &str, text: &RichText) {
        self.paragraph_with(style, "", text);
    }

    /// A paragraph with more `properties` than its style.
    pub(super) fn paragraph_with(&mut self, style: &str, properties: &str, text: &RichText) {
        put!(self.out, r#"<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>"#);
        self.spans(text);
        put!(self.out, "</w:p>");
    }

    pub(super) fn spans(&mut self, text: &RichText) {
        self.spans_in(Letters::default(), text);
    }

    fn spans_in(&mut self, letters: Letters, text: &RichText) {
        for span in &text.0 {
            match span {
                Span::Text(text) | Span::Link(_, text) => self.write(letters, text),
                Span::Strong(text) => self.write(Letters { bold: true, ..letters }, text),
                Span::Faint(text) => self.write(Letters { colour: Some(0x59616B), ..letters }, text),
                Span::Code(text) => self.write(Letters { half_points: Some(13), ..letters }, text),
                Span::Count(count) => self.write(letters, &count.to_string()),
                Span::Math(math) => self.on_the_line(letters, math),
                Span::Marked(status, text) => {
                    let letters = Letters { bold: true, colour: Some(colours(*status).0), ..letters };
                    self.write(letters, &format!("{}\u{a0}{text}", sign(*status)));
                }
                Span::Inserted(inner) => {
                    self.spans_in(Letters { underlined: true, colour: Some(0x1B6B3A), ..letters }, inner)
                }
                Span::Deleted(inner) => {
                    self.spans_in(Letters { struck: true, colour: Some(0xB3261E), ..letters }, inner)
                }
                Span::Break => put!(self.out, "<w:r><w:br/></w:r>"),
            }
        }
    }

    fn write(&mut self, letters: Letters, text: &str) {
        if !text.is_empty() {
            self.run(&letters.properties(), text);
        }
    }

    fn on_the_line(&mut self, letters: Letters, math: &Math) {
        match math {
            _ if math.is_plain() => self.write(letters, &math.to_string()),
            Math::Symbol { base, subscript } => {
                self.write(Letters { italic: true, ..letters }, base);
                self.write(Letters { shift: "subscript", ..letters }, subscript);
            }
            Math::Power(parts) if letters.shift.is_empty() => {
                self.on_the_line(letters, &parts[0]);
                self.on_the_line(Letters { shift: "superscript", ..letters }, &parts[1]);
            }
            _ => math.in_a_line().iter().for_each(|part| self.on_the_line(letters, part)),
        }
    }
}
