//! Columns and colour for a terminal, where a Chinese character is two cells wide.

use tiaowen_engine::Status;
use tiaowen_lang::printable;
use unicode_width::UnicodeWidthStr;

/// A cell wider than this does not widen its column.
const WIDEST_COLUMN: usize = 60;

/// Lays out rows in columns, each line starting with `indent` spaces. Control characters in cells are masked.
pub fn table<S: AsRef<str>>(indent: usize, rows: &[Vec<S>]) -> String {
    let mut widths: Vec<usize> = Vec::new();
    for row in rows {
        widths.resize(widths.len().max(row.len()), 0);
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = (*width).max(printable(cell.as_ref()).width().min(WIDEST_COLUMN));
        }
    }
    let mut out = String::new();
    for row in rows {
        let mut line = " ".repeat(indent);
        for (cell, &width) in row.iter().zip(&widths).filter(|(_, width)| **width > 0) {
            let cell = printable(cell.as_ref());
            line.push_str(&cell);
            line.push_str(&" ".repeat(width.saturating_sub(cell.width()) + 2));
        }
        out.push_str(line.trim_end());
        out.push('\n');
    }
    out
}

/// How a line stands out.
#[derive(Clone, Copy)]
pub(crate) enum Paint {
    Plain,
    Strong,
    Faint,
    Of(Status),
}

/// Text being put together for a terminal. Whatever goes in is masked first, so users' text cannot drive it.
pub(crate) struct Screen {
    pub text: String,
    pub colour: bool,
}

impl Screen {
    pub fn line(&mut self, indent: usize, paint: Paint, line: &str) {
        let code = match paint {
            _ if !self.colour => "",
            Paint::Plain | Paint::Of(Status::NotApplicable) => "",
            Paint::Strong => "1",
            Paint::Faint => "2",
            Paint::Of(Status::Fail | Status::Error) => "1;31",
            Paint::Of(Status::Warn) => "1;33",
            Paint::Of(Status::Unknown | Status::Note) => "1;36",
            Paint::Of(Status::Pass) => "1;32",
        };
        let (margin, line) = (" ".repeat(indent), printable(line));
        self.text +=
            &if code.is_empty() { format!("{margin}{line}\n") } else { format!("{margin}\x1b[{code}m{line}\x1b[0m\n") };
    }

    pub fn heading(&mut self, paint: Paint, title: &str) {
        self.text.push('\n');
        self.line(0, paint, title);
    }

    pub fn table(&mut self, indent: usize, rows: &[Vec<String>]) {
        self.text += &table(indent, rows);
    }
}

/// An argument of a suggested command, in quotes unless every shell takes it as it is.
pub fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "-_./\\:@".contains(c));
    if is_plain { word.to_owned() } else { format!("\"{word}\"") }
}

#[cfg(test)]
mod tests {
    #[test]
    fn columns_line_up_with_chinese_and_mask_escapes() {
        let rows = [vec!["桩径", "550 mm"], vec!["n", "\x1b[2J"]];
        assert_eq!(super::table(1, &rows), " 桩径  550 mm\n n     \u{fffd}[2J\n");
    }
}
