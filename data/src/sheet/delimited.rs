//! CSV and its kin. The usual parsers take the rest of a file into a quote that is never closed, and take a ditto mark
//! for one; either would lose rows without a word.

use std::borrow::Cow;

use tiaowen_lang::{Diagnostic, text};

use super::row::{Cell, Row};
use crate::limits::{COLUMNS, ROWS};
use crate::typed::{Decimal, Quantity};

const DELIMITERS: [u8; 4] = *b",\t;|";
/// How many rows are looked at for the delimiter, and for the decimal mark.
const DELIMITER_SAMPLE: usize = 60;
const DECIMAL_SAMPLE: usize = 500;

#[derive(Clone)]
pub struct Delimited<'s> {
    name: &'s str,
    pub text: &'s str,
    pub delimiter: u8,
    /// The next byte, and the number of rows before it.
    pub at: usize,
    pub line: u32,
}

impl<'s> Delimited<'s> {
    /// Takes the delimiter that a `sep=` line declares, or else the one that sets most headings apart.
    pub fn new(name: &'s str, text: &'s str, is_heading: impl Fn(&str) -> bool) -> Self {
        let with = |delimiter| Self { name, text, delimiter, at: 0, line: 0 };
        if let [b's', b'e', b'p', b'=', delimiter @ 0..0x80, b'\r' | b'\n', ..] = *text.as_bytes() {
            return Self { at: past_line_end(text.as_bytes(), 5), ..with(delimiter) };
        }
        let score = |delimited: &Self| {
            let score_row = |row: Row| (row.filled().filter(|(_, text)| is_heading(text)).count(), row.cells.len());
            // A header with too many columns gives no row, and is to be refused for that.
            let mut ahead = delimited.clone();
            let too_wide = (0..DELIMITER_SAMPLE).any(|_| ahead.next_row().is_err_and(|error| error.code == "limit"));
            delimited.sample(DELIMITER_SAMPLE).map(score_row).chain(too_wide.then_some((0, usize::MAX))).max()
        };
        DELIMITERS.into_iter().rev().map(with).max_by_key(score).unwrap_or_else(|| with(b','))
    }

    fn sample(&self, rows: usize) -> impl Iterator<Item = Row<'s>> + use<'s> {
        let mut ahead = self.clone();
        std::iter::from_fn(move || ahead.next_row().ok().flatten()).take(rows)
    }

    /// What a comma in a number means, by the numbers that can be read only one way.
    pub fn decimal(&self) -> Decimal {
        let (mut points, mut commas) = (0, 0);
        for cell in self.sample(DECIMAL_SAMPLE).flat_map(|row| row.cells) {
            let reads = |decimal| Quantity::split(&cell.text, decimal).is_some();
            match (reads(Decimal::Point), reads(Decimal::Comma)) {
                (true, false) => points += 1,
                (false, true) => commas += 1,
                _ => {}
            }
        }
        match self.delimiter {
            b';' if commas > points => Decimal::Comma,
            _ if commas > points.max(2) => Decimal::Comma,
            b';' if points == 0 => Decimal::Unsure,
            _ => Decimal::Point,
        }
    }

    pub fn next_row(&mut self) -> Result<Option<Row<'s>>, Diagnostic> {
        let bytes = self.text.as_bytes();
        if self.at >= bytes.len() {
            return Ok(None);
        }
        self.line += 1;
        ROWS.check(self.line as usize, self.name)?;
        let mut row = Row { line: self.line, cells: Vec::with_capacity(16) };
        loop {
            let text = self.field()?;
            if row.cells.len() < COLUMNS.most {
                row.cells.push(Cell { text, ..Cell::default() });
            } else if !text.is_empty() {
                return Err(COLUMNS.refusal(&format!("{}:{}", self.name, self.line)));
            }
            if bytes.get(self.at) != Some(&self.delimiter) {
                self.at = past_line_end(bytes, self.at);
                return Ok(Some(row));
            }
            self.at += 1;
        }
    }

    fn field(&mut self) -> Result<Cow<'s, str>, Diagnostic> {
        let rest = &self.text[self.at..];
        let plain = &rest[..field_length(rest.as_bytes(), self.delimiter)];
        let opened = rest.trim_start_matches(' ').strip_prefix('"');
        let quoted = opened.and_then(|inside| Some((inside, self.closing_quote(inside)?)));
        let is_ditto = |content: &str| plain.trim() == "\"" && content.ends_with([self.delimiter.into(), '\n']);
        let Some((inside, close)) = quoted.filter(|&(inside, close)| !is_ditto(&inside[..close])) else {
            self.at += plain.len();
            // `="007"` is how a spreadsheet is told to keep text as it is.
            let kept = plain.strip_prefix("=\"").and_then(|text| text.strip_suffix('"'));
            return Ok(kept.unwrap_or(plain).trim().into());
        };
        let content = &inside[..close];
        if content.lines().skip(1).any(|line| line.bytes().filter(|&byte| byte == self.delimiter).nth(1).is_some()) {
            let (name, line) = (self.name, self.line);
            let message = text!(
                "{name}:{line}：一个引号没有闭合，把后面的行并入了同一格",
                "{name}:{line}: a quote is not closed, and takes the rows below into one cell"
            );
            return Err(Diagnostic::error("sheet", message));
        }
        self.at = self.text.len() - inside[close + 1..].trim_start_matches(' ').len();
        Ok(if content.contains('"') { content.trim().replace("\"\"", "\"").into() } else { content.trim().into() })
    }

    /// Where the quote closes, if the field ends there.
    fn closing_quote(&self, inside: &str) -> Option<usize> {
        let mut from = 0;
        loop {
            let quote = from + inside[from..].find('"')?;
            let after = &inside[quote + 1..];
            if !after.starts_with('"') {
                return ends_field(after.trim_start_matches(' ').as_bytes().first(), self.delimiter).then_some(quote);
            }
            from = quote + 2;
        }
    }
}

#[inline]
pub fn ends_field(byte: Option<&u8>, delimiter: u8) -> bool {
    byte.is_none_or(|&byte| byte == delimiter || byte == b'\n' || byte == b'\r')
}

#[inline]
pub fn field_length(bytes: &[u8], delimiter: u8) -> usize {
    bytes.iter().position(|byte| ends_field(Some(byte), delimiter)).unwrap_or(bytes.len())
}

#[inline]
pub fn past_line_end(bytes: &[u8], at: usize) -> usize {
    (at + if bytes[at..].starts_with(b"\r\n") { 2 } else { 1 }).min(bytes.len())
}
