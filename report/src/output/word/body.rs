//! Blocks as WordprocessingML. Word refuses elements that are out of the schema's order.

use super::{TEXT_WIDTH, WordFile, omml};
use crate::document::plots::Picture;
use crate::document::{Block, RichText, Step};
use crate::output::markup::put;
use crate::wording::math::Math;
use crate::wording::math::wrap::{Piece, equation_lines};
use crate::wording::say;

/// The width of a step's label, in twentieths of a point, and how many digits of an equation fit beside it.
const LABEL_WIDTH: usize = 2300;
const LINE: usize = 60;
/// The most small pictures side by side, and the width of the text in their pixels.
const ABREAST: usize = 3;
const TEXT_PIXELS: f64 = TEXT_WIDTH as f64 / 15.0;

impl WordFile {
    pub(super) fn blocks(&mut self, blocks: &[Block]) {
        for run in blocks.chunk_by(|a, b| matches!((a, b), (Block::Step(_), Block::Step(_)))) {
            match &run[0] {
                Block::Title(title) => {
                    let page_break = if self.out.is_empty() { "" } else { "<w:pageBreakBefore/>" };
                    self.paragraph_with("FormTitle", page_break, &title.as_str().into());
                }
                Block::Heading(title) => self.paragraph("Heading2", &RichText::prose(title)),
                Block::Lead(lead) => self.paragraph("Lead", lead),
                Block::Text(text) => self.paragraph("BodyText", text),
                Block::Caption(caption) => self.paragraph_with("Note", "<w:keepNext/>", caption),
                Block::Note(note) => self.paragraph("Note", note),
                Block::Alarm(alarm) => self.paragraph("Alarm", alarm),
                Block::Step(_) => self.steps(run),
                Block::Table(table) => self.table(table),
                Block::Illustrated(table, picture) => self.fitting_table(table, Some(picture)),
                Block::Grid(rows) => self.grid(rows),
                Block::Pictures(pictures) => self.pictures(pictures),
                Block::Blank(purpose) => self.paragraph("Blank", &say!(self, "{purpose}：", "{purpose}:").into()),
            }
        }
    }

    /// A table with no rules: each step's label, and beside it the step.
    fn steps(&mut self, blocks: &[Block]) {
        self.start_table("Steps", &[LABEL_WIDTH, TEXT_WIDTH - LABEL_WIDTH]);
        for block in blocks {
            let Block::Step(step) = block else { continue };
            put!(self.out, "<w:tr><w:trPr><w:cantSplit/></w:trPr>");
            self.start_cell(LABEL_WIDTH, "");
            self.paragraph("TableText", &step.label);
            put!(self.out, "</w:tc>");
            self.start_cell(TEXT_WIDTH - LABEL_WIDTH, "");
            self.step(step);
            put!(self.out, "</w:tc></w:tr>");
        }
        self.end_table();
    }

    fn step(&mut self, step: &Step) {
        let equation = Math::joined(step.chain.iter().cloned(), &Math::Sign("="));
        let is_typeset = step.text.is_empty() && equation.is_stacked() && !equation.has_words();
        if is_typeset {
            self.equation(&step.chain);
        } else {
            self.paragraph("Equation", &RichText::from(equation).then(step.text.clone()));
        }
        if !step.remarks.is_empty() {
            self.paragraph("Remark", &RichText::joined(step.remarks.iter().cloned(), self.language.pick("；", "; ")));
        }
    }

    /// An equation that Word can edit, broken to fit. A reader with no equations of its own would show a blank, so
    /// each line is there as text too.
    fn equation(&mut self, chain: &[Math]) {
        for piece in equation_lines(chain, LINE).iter().flat_map(|line| line.pieces(LINE)) {
            match piece {
                Piece::Text(text) => self.paragraph("Equation", &text.into()),
                Piece::Formula(formula) => {
                    put!(self.out, r#"<w:p><w:pPr><w:pStyle w:val="Equation"/></w:pPr>"#);
                    put!(self.out, r#"<mc:AlternateContent><mc:Choice Requires="m">"#);
                    put!(self.out, r#"<m:oMathPara><m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>"#);
                    omml::formula(&mut self.out, &formula);
                    put!(self.out, "</m:oMathPara></mc:Choice><mc:Fallback>");
                    self.spans(&formula.into());
                    put!(self.out, "</mc:Fallback></mc:AlternateContent></w:p>");
                }
            }
        }
    }

    pub(super) fn figure(&mut self, picture: &Picture, scale: f64) {
        self.figures += 1;
        put!(self.out, r#"<w:p><w:pPr><w:pStyle w:val="Figure"/></w:pPr>"#);
        self.drawing(picture, scale);
        put!(self.out, "</w:p>");
        let (number, caption) = (self.figures, &picture.caption);
        let numbered = say!(self, "图 {number}\u{3000}{caption}", "Figure {number}. {caption}");
        self.paragraph("Caption", &if self.is_form { caption.clone() } else { numbered }.into());
    }

    fn pictures(&mut self, pictures: &[Picture]) {
        let (wide, narrow): (Vec<_>, Vec<_>) = pictures.iter().partition(|picture| picture.is_wide());
        wide.into_iter().for_each(|picture| self.figure(picture, 0.85));
        let abreast = if narrow.len() == 4 { 2 } else { ABREAST };
        for row in narrow.chunks(abreast) {
            let width = TEXT_WIDTH / row.len();
            self.start_table("Bare", &vec![width; row.len()]);
            put!(self.out, "<w:tr><w:trPr><w:cantSplit/></w:trPr>");
            for picture in row {
                put!(self.out, r#"<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/></w:tcPr>"#);
                let room = if self.is_form { 0.85 * picture.size.0 } else { TEXT_PIXELS / ABREAST as f64 - 2.0 };
                self.figure(picture, room.min(TEXT_PIXELS / row.len() as f64 - 2.0) / picture.size.0);
                put!(self.out, "</w:tc>");
            }
            put!(self.out, "</w:tr>");
            self.end_table();
        }
    }
}
