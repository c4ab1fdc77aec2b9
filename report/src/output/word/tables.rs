//! Tables, and the ruled grids of forms.

use super::{TEXT_WIDTH, WordFile};
use crate::document::plots::Picture;
use crate::document::{GRID_COLUMNS, GridRow, Look, RichText, TableBlock};
use crate::output::markup::put;

/// The most columns that can be read across the page. Word itself allows 63.
const MOST_COLUMNS: usize = 13;
/// A table with no more rows than this stays on one page.
const SHORT: usize = 4;
/// A row with more characters than this may go on over the page.
const LONG_ROW: usize = 500;
/// The width of a picture beside a table.
const PICTURE_WIDTH: usize = 4000;
const SHADE: &str = r#"<w:shd w:val="clear" w:color="auto" w:fill="EFF1F4"/>"#;

fn may_split<'t>(cells: impl Iterator<Item = &'t RichText>) -> &'static str {
    if cells.map(|cell| cell.plain().chars().count()).any(|length| length > LONG_ROW) { "" } else { "<w:cantSplit/>" }
}

impl WordFile {
    pub(super) fn start_table(&mut self, style: &str, widths: &[usize]) {
        put!(self.out, r#"<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/><w:tblW w:w="{TEXT_WIDTH}" w:type="dxa"/>"#);
        put!(self.out, r#"<w:jc w:val="center"/><w:tblLayout w:type="fixed"/></w:tblPr><w:tblGrid>"#);
        widths.iter().for_each(|width| put!(self.out, r#"<w:gridCol w:w="{width}"/>"#));
        put!(self.out, "</w:tblGrid>");
    }

    /// Two tables with no paragraph between them would become one.
    pub(super) fn end_table(&mut self) {
        put!(self.out, "</w:tbl>");
        self.paragraph("Gap", &RichText::default());
    }

    pub(super) fn start_cell(&mut self, width: usize, properties: &str) {
        put!(
            self.out,
            r#"<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{properties}<w:vAlign w:val="center"/></w:tcPr>"#
        );
    }

    pub(super) fn table(&mut self, table: &TableBlock) {
        table.split(MOST_COLUMNS).iter().for_each(|part| self.fitting_table(part, None));
    }

    /// A table, and any picture `beside` it in one tall cell.
    pub(super) fn fitting_table(&mut self, table: &TableBlock, beside: Option<&Picture>) {
        let mut edges = table.edges(if beside.is_some() { TEXT_WIDTH - PICTURE_WIDTH } else { TEXT_WIDTH });
        edges.extend(beside.map(|_| TEXT_WIDTH));
        let widths: Vec<_> = edges.iter().zip([&0].into_iter().chain(&edges)).map(|(end, start)| end - start).collect();
        self.start_table("Ruled", &widths);
        let heading = (!table.headings.is_empty()).then_some((true, &table.headings));
        let mut rows = heading.into_iter().chain(table.rows.iter().map(|row| (false, row))).peekable();
        while let Some((is_heading, row)) = rows.next() {
            let stays = is_heading || table.rows.len() <= SHORT && rows.peek().is_some();
            put!(
                self.out,
                "<w:tr><w:trPr>{}{}</w:trPr>",
                may_split(row.iter()),
                if is_heading && beside.is_none() { "<w:tblHeader/>" } else { "" }
            );
            for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
                let names_others = is_heading || column == 0 && table.headings.is_empty();
                let (style, shade) = if names_others { ("TableHeading", SHADE) } else { ("TableText", "") };
                self.start_cell(width, shade);
                self.paragraph_with(style, if stays { "<w:keepNext/>" } else { "" }, cell);
                put!(self.out, "</w:tc>");
            }
            if let Some(picture) = beside {
                self.start_cell(
                    PICTURE_WIDTH,
                    if is_heading { r#"<w:vMerge w:val="restart"/>"# } else { "<w:vMerge/>" },
                );
                if is_heading {
                    self.figure(picture, (PICTURE_WIDTH - 160) as f64 / 15.0 / picture.size.0);
                } else {
                    self.paragraph("Gap", &RichText::default());
                }
                put!(self.out, "</w:tc>");
            }
            put!(self.out, "</w:tr>");
        }
        self.end_table();
    }

    pub(super) fn grid(&mut self, rows: &[GridRow]) {
        if rows.is_empty() {
            return;
        }
        const COLUMN: usize = TEXT_WIDTH / GRID_COLUMNS;
        self.start_table("Form", &[COLUMN; GRID_COLUMNS]);
        for (position, row) in rows.iter().enumerate() {
            let (split, height) = (may_split(row.cells.iter().map(|cell| &cell.text)), row.height * 20);
            put!(self.out, r#"<w:tr><w:trPr>{split}<w:trHeight w:val="{height}"/></w:trPr>"#);
            // Only a row's first cell ever goes on below.
            let goes_on = rows.get(position + 1).is_some_and(|next| next.cells[0].look == Look::Continued);
            for (column, cell) in row.cells.iter().enumerate() {
                let merge = match cell.look {
                    Look::Continued => "<w:vMerge/>",
                    _ if column == 0 && goes_on => r#"<w:vMerge w:val="restart"/>"#,
                    _ => "",
                };
                self.start_cell(cell.span * COLUMN, &format!(r#"<w:gridSpan w:val="{}"/>{merge}"#, cell.span));
                let style = if row.height == 0 { "FormSmall" } else { "FormText" };
                match cell.look {
                    Look::Label => self.paragraph("FormLabel", &cell.text),
                    Look::Centred => self.paragraph_with(style, r#"<w:jc w:val="center"/>"#, &cell.text),
                    Look::Prose => self.paragraph(style, &cell.text),
                    Look::Continued => self.paragraph(style, &RichText::default()),
                }
                put!(self.out, "</w:tc>");
            }
            put!(self.out, "</w:tr>");
        }
        self.end_table();
    }
}
