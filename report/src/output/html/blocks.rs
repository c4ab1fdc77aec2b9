//! Blocks as HTML.

use super::{Html, mathml, svg};
use crate::document::{Block, RichText, Span, TableBlock, sign};
use crate::output::markup::{Escaped, put};
use crate::wording::calculation::Line;
use crate::wording::math::Math;
use crate::wording::math::wrap::{Piece, equation_lines};

/// How many digits wide a formula may be between the places where it can wrap, and an equation on one line.
const UNBROKEN: usize = 36;
const LINE: usize = 76;

impl Html<'_> {
    pub(super) fn blocks(&mut self, blocks: &[Block]) {
        for block in blocks {
            match block {
                Block::Heading(title) => put!(self.out, "<h3>{}</h3>", Escaped(title)),
                Block::Lead(lead) => put!(self.out, "<p class=\"lead\">{}</p>", Escaped(lead)),
                Block::Caption(caption) => put!(self.out, "<p class=\"faint\">{}</p>", Escaped(caption)),
                Block::Text(rich) | Block::Found(rich) => self.element("p", "", rich),
                Block::Note(note) | Block::Remark(note) => put!(self.out, "<p class=\"aside\">{}</p>", Escaped(note)),
                Block::Alarm(alarm) => put!(self.out, "<p class=\"alarm fail\">{}</p>", Escaped(alarm)),
                Block::Step(line) => self.step(line),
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

    fn element(&mut self, name: &str, attributes: &str, rich: &RichText) {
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
                let tally = self.words.outcome.tallies.iter().position(|tally| tally.checks.contains(check));
                put!(self.out, "<a href=\"#check-{}\">{}</a>", tally.unwrap_or_default(), Escaped(text));
            }
            Span::Count(count) => put!(self.out, "{count}"),
            Span::Math(math) => self.math(math),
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
        for piece in math.pieces(UNBROKEN) {
            match piece {
                Piece::Text(text) => put!(self.out, "{}", Escaped(&text)),
                Piece::Formula(formula) => mathml::formula(&mut self.out, &formula),
            }
        }
    }

    fn step(&mut self, line: &Line) {
        put!(self.out, "<div class=\"step\"><p class=\"faint\">");
        self.words.step_label(line).0.iter().for_each(|span| self.span(span));
        put!(self.out, " <small>{}</small></p>", Escaped(&line.rule));
        for part in equation_lines(&line.chain, LINE) {
            self.element("p", " class=\"equation\"", &part.into());
        }
        line.annotations.remarks.iter().for_each(|remark| put!(self.out, "<p class=\"aside\">{}</p>", Escaped(remark)));
        put!(self.out, "</div>");
    }

    fn table(&mut self, table: &TableBlock) {
        put!(self.out, "<div class=\"wide\"><table><colgroup>");
        // The page's policy allows no style attributes.
        let total: usize = table.shares.iter().sum();
        table.shares.iter().for_each(|share| put!(self.out, "<col width=\"{}%\">", share * 100 / total));
        put!(self.out, "</colgroup>");
        if !table.headings.is_empty() {
            put!(self.out, "<thead><tr>");
            table.headings.iter().for_each(|heading| put!(self.out, "<th scope=\"col\">{}</th>", Escaped(heading)));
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
    }
}
