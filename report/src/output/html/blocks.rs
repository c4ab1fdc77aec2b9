//! Blocks as HTML.

use super::{Html, mathml, svg};
use crate::document::{Block, GridRow, Look, RichText, Span, Step, TableBlock, sign};
use crate::output::markup::{Escaped, put};
use crate::wording::math::Math;
use crate::wording::math::wrap::{Piece, equation_lines};

/// How many digits wide a formula may be between the places where it can wrap, and an equation on one line.
const UNBROKEN: usize = 36;
const LINE: usize = 64;

impl Html<'_> {
    pub(super) fn blocks(&mut self, blocks: &[Block]) {
        for block in blocks {
            match block {
                Block::Title(title) => put!(self.out, "<h2>{}</h2>", Escaped(title)),
                Block::Heading(title) => self.element("h3", "", &RichText::prose(title)),
                Block::Lead(lead) => self.element("p", " class=\"lead\"", lead),
                Block::Text(text) => self.element("p", "", text),
                Block::Caption(note) | Block::Note(note) => self.element("p", " class=\"aside\"", note),
                Block::Alarm(alarm) => self.element("p", " class=\"alarm fail\"", alarm),
                Block::Step(step) => self.step(step),
                Block::Illustrated(table, picture) => {
                    self.table(table);
                    svg::figure(&mut self.out, picture);
                }
                Block::Grid(rows) => self.grid(rows),
                Block::Blank(purpose) => {
                    put!(
                        self.out,
                        "<label class=\"blank\">{}<textarea rows=\"1\"></textarea></label>",
                        Escaped(purpose)
                    )
                }
                Block::Table(table) => self.table(table),
                Block::Pictures(pictures) => {
                    put!(self.out, "<div class=\"pictures\">");
                    pictures.iter().for_each(|picture| svg::figure(&mut self.out, picture));
                    put!(self.out, "</div>");
                }
            }
            self.out.push('\n');
        }
    }

    pub(super) fn element(&mut self, name: &str, attributes: &str, rich: &RichText) {
        put!(self.out, "<{name}{attributes}>");
        rich.0.iter().for_each(|span| self.span(span));
        put!(self.out, "</{name}>");
    }

    pub(super) fn span(&mut self, span: &Span) {
        match span {
            Span::Text(text) => put!(self.out, "{}", Escaped(text)),
            Span::Strong(text) => put!(self.out, "<b>{}</b>", Escaped(text)),
            Span::Faint(text) => put!(self.out, "<span class=\"faint\">{}</span>", Escaped(text)),
            Span::Code(text) => put!(self.out, "<code>{}</code>", Escaped(text)),
            Span::Link(check, text) => {
                let tally = self.tallies.iter().position(|tally| tally.checks.contains(check));
                put!(self.out, "<a href=\"#check-{}\">{}</a>", tally.unwrap_or_default(), Escaped(text));
            }
            Span::Count(count) => put!(self.out, "{count}"),
            Span::Math(math) => self.math(math),
            Span::Inserted(inner) => self.element("ins", "", inner),
            Span::Deleted(inner) => self.element("del", "", inner),
            Span::Break => put!(self.out, "<br>"),
            Span::Marked(status, text) => {
                put!(
                    self.out,
                    "<span class=\"mark {}\">{}&nbsp;{}</span>",
                    status.keyword(),
                    sign(*status),
                    Escaped(text)
                )
            }
        }
    }

    fn math(&mut self, math: &Math) {
        for piece in math.pieces(if self.in_cell { UNBROKEN / 2 } else { UNBROKEN }) {
            match piece {
                Piece::Text(text) => put!(self.out, "{}", Escaped(&text)),
                Piece::Formula(formula) if formula.is_plain() => put!(self.out, "{}", Escaped(&formula.to_string())),
                Piece::Formula(formula) => mathml::formula(&mut self.out, &formula),
            }
        }
    }

    fn step(&mut self, step: &Step) {
        put!(self.out, "<div class=\"step\">");
        self.element("p", " class=\"faint\"", &step.label);
        put!(self.out, "<div>");
        for part in equation_lines(&step.chain, LINE) {
            self.element("p", " class=\"equation\"", &part.into());
        }
        if !step.text.is_empty() {
            self.element("p", "", &step.text);
        }
        step.remarks.iter().for_each(|remark| self.element("p", " class=\"aside\"", remark));
        put!(self.out, "</div></div>");
    }

    /// A cover's fields. Those that are there to be filled in by hand are for paper.
    fn grid(&mut self, rows: &[GridRow]) {
        put!(self.out, "<table class=\"fields\">");
        for row in rows.iter().filter(|row| row.cells.iter().all(|cell| !cell.text.is_empty())) {
            put!(self.out, "<tr>");
            for cell in &row.cells {
                self.element(if cell.look == Look::Label { "th" } else { "td" }, "", &cell.text);
            }
            put!(self.out, "</tr>");
        }
        put!(self.out, "</table>");
    }

    fn table(&mut self, table: &TableBlock) {
        self.in_cell = table.shares.len() > 4;
        put!(self.out, "<div class=\"wide\"><table><colgroup>");
        // The page's policy allows no style attributes.
        let total: usize = table.shares.iter().sum();
        table.shares.iter().for_each(|share| put!(self.out, "<col width=\"{}%\">", share * 100 / total));
        put!(self.out, "</colgroup>");
        if !table.headings.is_empty() {
            put!(self.out, "<thead><tr>");
            table.headings.iter().for_each(|heading| self.element("th", " scope=\"col\"", heading));
            put!(self.out, "</tr></thead>");
        }
        for row in &table.rows {
            put!(self.out, "<tr>");
            for (column, cell) in row.iter().enumerate() {
                match column == 0 && table.headings.is_empty() {
                    true => self.element("th", " scope=\"row\"", cell),
                    false => self.element("td", "", cell),
                }
            }
            put!(self.out, "</tr>");
        }
        put!(self.out, "</table></div>");
        self.in_cell = false;
    }
}
