//! A form as a workbook: a sheet for each of its pages, ruled as the Word file is.

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Worksheet};
use unicode_width::UnicodeWidthStr;

use super::{ExcelFile, Written, cell_text, coloured};
use crate::document::{Block, GRID_COLUMNS, GridCell, GridRow, Look, RichText, Span};

/// Each column's width in pixels, that of a digit, and the height of a line in points.
const COLUMN: usize = 30;
const DIGIT: f64 = 6.8;
const LINE: f64 = 13.5;
/// The greatest height of a row that Excel allows.
const TALLEST: f64 = 409.0;

/// Excel does not fit the height of merged cells itself.
fn height(text: &RichText, span: usize) -> f64 {
    let lines = |line: &str| (line.width() as f64 * DIGIT / (span * COLUMN - 6) as f64).ceil().max(1.0);
    text.plain().split('\n').map(lines).sum::<f64>() * LINE + 4.0
}

fn format(cell: &GridCell) -> Format {
    let ruled = Format::new()
        .set_border(FormatBorder::Thin)
        .set_font_size(9)
        .set_text_wrap()
        .set_align(FormatAlign::VerticalCenter);
    let format = ruled.set_align(if cell.look == Look::Prose { FormatAlign::Left } else { FormatAlign::Center });
    match (&cell.text.0[..], cell.look) {
        ([Span::Marked(status, _)], _) => coloured(format, *status),
        (_, Look::Label) => format.set_bold(),
        _ => format,
    }
}

/// Writes a grid from `top` down, and gives the row after it.
fn grid(sheet: &mut Worksheet, top: u32, rows: &[GridRow]) -> Written<u32> {
    for (position, row) in rows.iter().enumerate() {
        let (number, mut first, mut tallest) = (top + position as u32, 0, row.height as f64);
        let continued =
            rows[position + 1..].iter().take_while(|below| below.cells[0].look == Look::Continued).count() as u32;
        for cell in &row.cells {
            let (last, bottom) = (first + cell.span as u16 - 1, if first == 0 { number + continued } else { number });
            let (text, format) = (cell_text(&cell.text), format(cell));
            if cell.look != Look::Continued {
                if (number, first) != (bottom, last) {
                    sheet.merge_range(number, first, bottom, last, "", &format)?;
                }
                sheet.write_string_with_format(number, first, text, &format)?;
            }
            if bottom == number && cell.look != Look::Continued {
                tallest = tallest.max(height(&cell.text, cell.span));
            }
            first = last + 1;
        }
        sheet.set_row_height(number, tallest.min(TALLEST))?;
    }
    Ok(top + rows.len() as u32)
}

impl ExcelFile<'_> {
    pub(super) fn form_page(&mut self, name: &str, blocks: &[Block]) -> Written {
        let (last, mut row) = (GRID_COLUMNS as u16 - 1, 0);
        let sheet = self.sheet(name)?.set_screen_gridlines(false).set_print_fit_to_pages(1, 1);
        sheet.set_column_range_width_pixels(0, last, COLUMN as u32)?;
        for block in blocks {
            let (text, format, points) = match block {
                Block::Grid(rows) => {
                    row = grid(sheet, row, rows)?;
                    continue;
                }
                Block::Title(title) => (
                    title.as_str().into(),
                    Format::new().set_bold().set_font_size(16).set_align(FormatAlign::Center),
                    32.0,
                ),
                Block::Caption(text) | Block::Note(text) => {
                    (text.clone(), Format::new().set_font_size(9).set_text_wrap(), height(text, GRID_COLUMNS))
                }
                // The forms that have other blocks are Word files only.
                _ => continue,
            };
            sheet.merge_range(row, 0, row, last, &cell_text(&text), &format)?.set_row_height(row, points)?;
            row += 1;
        }
        Ok(())
    }
}
