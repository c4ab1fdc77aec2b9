//! The sheets that are read like a page: blocks, laid over narrow columns that each table merges as it needs.

use rust_xlsxwriter::{Format, FormatAlign, Worksheet};
use tiaowen_engine::Status;
use unicode_width::UnicodeWidthStr;

use super::grid::MOST_ROWS;
use super::lists::{MANY_RESULTS, MOST_RESULTS};
use super::things::Layout;
use super::{ExcelFile, Written, cell_text, coloured, heading, ruled};
use crate::document::{Block, Document, RichText, Section, Span, TableBlock};
use crate::wording::{Words, say};

const COLUMNS: usize = 48;
/// Each column's width in pixels, and that of a digit.
const COLUMN: usize = 19;
const DIGIT: f64 = 7.7;

struct BlockSheet<'s> {
    sheet: &'s mut Worksheet,
    row: u32,
}

impl BlockSheet<'_> {
    /// Writes a row of cells, each up to its edge. Excel does not fit the height of merged cells itself.
    fn line<'c>(&mut self, cells: impl IntoIterator<Item = (&'c RichText, usize, Format)>, points: f64) -> Written {
        let (mut start, mut lines) = (0, 1.0f64);
        for (rich, end, format) in cells {
            let format = match rich.0.first() {
                Some(Span::Marked(status, _)) => coloured(format, *status),
                Some(Span::Code(_)) => format.set_font_size(9),
                _ => format,
            };
            let (text, format) = (cell_text(rich), format.set_text_wrap().set_align(FormatAlign::Left));
            let (first, last) = (start as u16, end as u16 - 1);
            self.sheet.merge_range(self.row, first, self.row, last, &text, &format)?;
            if let [Span::Count(count)] = rich.0[..] {
                self.sheet.write_number_with_format(self.row, first, count as f64, &format)?;
            }
            let wrapped = |line: &str| (line.width() as f64 * DIGIT / ((end - start) * COLUMN - 8) as f64).ceil();
            lines = lines.max(text.lines().map(wrapped).sum());
            start = end;
        }
        self.sheet.set_row_height(self.row, (lines * points + 4.0).min(409.0))?;
        self.row += 1;
        Ok(())
    }

    fn across(&mut self, rich: impl Into<RichText>, format: Format, points: f64) -> Written {
        self.line([(&rich.into(), COLUMNS, format)], points)
    }

    fn table(&mut self, table: &TableBlock) -> Written {
        let (edges, named_rows) = (table.edges(COLUMNS), table.headings.is_empty());
        if !named_rows {
            self.line(table.headings.iter().zip(&edges).map(|(title, &edge)| (title, edge, heading())), 16.0)?;
        }
        table.rows.iter().try_for_each(|row| {
            let format = |edge| if named_rows && edge == edges[0] { heading() } else { ruled() };
            self.line(row.iter().zip(&edges).map(|(cell, &edge)| (cell, edge, format(edge))), 16.0)
        })
    }

    fn blocks(&mut self, blocks: &[Block]) -> Written {
        let plain = || Format::new().set_align(FormatAlign::VerticalCenter);
        blocks.iter().try_for_each(|block| match block {
            Block::Heading(title) => self.across(title.as_str(), Format::new().set_bold().set_font_size(12), 24.0),
            Block::Lead(lead) => self.across(lead.clone(), plain().set_bold(), 16.0),
            Block::Text(rich) => self.across(rich.clone(), plain(), 18.0),
            Block::Note(note) | Block::Caption(note) => {
                self.across(note.clone(), plain().set_font_color(0x59616B), 16.0)
            }
            Block::Alarm(alarm) => self.across(alarm.clone(), coloured(ruled(), Status::Fail), 18.0),
            Block::Table(table) | Block::Illustrated(table, _) => self.table(table),
            // These are for the page, the books and the forms.
            Block::Step(_) | Block::Pictures(_) | Block::Title(_) | Block::Grid(_) | Block::Blank(_) => Ok(()),
        })
    }

    fn sections(&mut self, sections: &[Section]) -> Written {
        for section in sections.iter().filter(|section| !section.blocks.is_empty()) {
            self.across(
                section.title.as_str(),
                Format::new().set_bold().set_font_size(14),
                if self.row == 0 { 22.0 } else { 34.0 },
            )?;
            self.blocks(&section.blocks)?;
        }
        Ok(())
    }
}

impl Words<'_> {
    /// What the other sheets hold, and what they leave out.
    fn guide(&self, layouts: &[Layout]) -> Section {
        let mut notes = vec![say!(
            self,
            "每类受检对象各有一张表，一行一个，导致未满足的输入以底色和符号标出。“检查结果”表中，从表格读入的记录和结果超过 {MANY_RESULTS} 项的检查只列未满足或出错的。",
            "Each kind of thing that is checked has a sheet, with a row for each thing. An input that led to an unmet result is shaded and signed. On the Results sheet, records read from sheets, and checks with over {MANY_RESULTS} results, appear only where they are not met or in error."
        )];
        if let more @ 1.. = self.listed_results().len().saturating_sub(MOST_RESULTS) {
            notes.push(say!(
                self,
                "“检查结果”表只列最差的 {MOST_RESULTS} 项，另有 {more} 项见各对象所在的行。",
                "The Results sheet lists the worst {MOST_RESULTS}. The other {more} are in their things' rows."
            ));
        }
        for layout in layouts {
            let (kind, count) = (self.kind(layout.kind), self.facts.count(layout.kind));
            if let sheets @ 2.. = count.div_ceil(MOST_ROWS) {
                notes.push(say!(
                    self,
                    "{kind}共 {count} 行，一张表容纳不下，分列在 {sheets} 张表中。",
                    "{kind} has {count} rows, more than a sheet holds, and goes on over {sheets} sheets."
                ));
            }
        }
        self.section("guide", "各表说明", "The other sheets", notes.into_iter().map(|note| Block::Note(note.into())))
    }
}

impl ExcelFile<'_> {
    fn page(&mut self, name: &str) -> Written<BlockSheet<'_>> {
        let sheet = self.sheet(name)?.set_screen_gridlines(false).set_print_fit_to_pages(1, 0);
        Ok(BlockSheet { sheet: sheet.set_column_range_width_pixels(0, COLUMNS as u16 - 1, COLUMN as u32)?, row: 0 })
    }

    pub(super) fn summary(&mut self, document: &Document, acceptance: Section, layouts: &[Layout]) -> Written {
        let words = self.words;
        let mut page = self.page(words.pick("汇总", "Summary"))?;
        page.across(words.outcome.project.name.as_str(), Format::new().set_bold().set_font_size(18), 30.0)?;
        let opening = [
            vec![document.verdict_text()],
            document.alarms(),
            document.particulars(),
            document.reservations(),
            document.not_met(),
            document.questions(),
        ];
        opening.iter().try_for_each(|blocks| page.blocks(blocks))?;
        page.sections(&[
            acceptance,
            document.remedies(),
            document.claims(),
            document.other_values(),
            document.open_items(),
            words.guide(layouts),
        ])
    }

    /// What the verdict rests on.
    pub(super) fn basis(&mut self, document: &Document) -> Written {
        let words = self.words;
        let sections = [
            document.standards(),
            document.crosschecks(),
            document.taken_as_given(),
            document.readings(),
            document.files(),
        ];
        self.page(words.pick("依据与假定", "Basis"))?.sections(&sections)
    }
}
