//! CSV and its kin. The usual parsers take the rest of a file into a quote that is never closed, and take a ditto mark
//! for one; either would lose rows without a word.

use std::borrow::Cow;

use tiaowen_lang::{Diagnostic, text};

use crate::limits::{COLUMNS, ROWS};
use crate::sheet::row::{Cell, Row, unwrapped};
use crate::typed::{Decimal, Quantity};

const DELIMITERS: [u8; 4] = *b",\t;|";
const FULL_WIDTH: [(char, u8); 5] = [('，', b','), ('；', b';'), ('｜', b'|'), ('│', b'|'), ('、', b',')];
/// How many rows are looked at for the delimiter, and for the decimal mark.
pub const DELIMITER_SAMPLE: usize = 60;
const DECIMAL_SAMPLE: usize = 500;
/// How much text is looked at for a full-width delimiter.
const SAMPLE_BYTES: usize = 16 << 10;

#[derive(Clone)]
pub struct Delimited<'s> {
    name: &'s str,
    pub text: &'s str,
    pub delimiter: u8,
    /// The next byte, and the number of rows before it.
    pub at: usize,
    pub line: u32,
}

/// Text, with the delimiter that sets most of its headings apart.
pub struct Separated<'s> {
    pub text: Cow<'s, str>,
    pub delimiter: u8,
    pub score: Score,
}

/// The most headings in a row, and the cells of that row.
pub type Score = (usize, usize);

/// Finds the delimiter. One that is full-width is replaced by its ASCII form.
pub fn separate<'s>(name: &str, text: Cow<'s, str>, is_heading: &dyn Fn(&str) -> bool) -> Separated<'s> {
    if let Some(delimiter) = declared_delimiter(&text) {
        return Separated { text, delimiter, score: (usize::MAX, 0) };
    }
    let score = |text: &str, delimiter| (Delimited::new(name, text, delimiter).score(is_heading), delimiter);
    let scores = DELIMITERS.into_iter().rev().map(|delimiter| score(&text, delimiter));
    let (best, delimiter) = scores.max_by_key(|scored| scored.0).unwrap_or(((0, 0), b','));
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    for (wide, narrow) in FULL_WIDTH.into_iter().filter(|&(wide, _)| sample.contains(wide)) {
        let (score, delimiter) = score(&narrowed(sample, wide, narrow), narrow);
        if score.0 > best.0 || score.0 == best.0 && best.1 < 2 && score.1 > 1 {
            return Separated { text: narrowed(&text, wide, narrow).into(), delimiter, score };
        }
    }
    // With no heading to go by, commas beside another mark on most lines are more likely decimal.
    let is_on_most_lines = |mark: &u8| {
        let lines = || sample.lines().take(DELIMITER_SAMPLE);
        lines().filter(|line| line.as_bytes().contains(mark)).count() * 2 > lines().count()
    };
    let delimiter =
        DELIMITERS[1..].iter().copied().find(|mark| best.0 == 0 && is_on_most_lines(mark)).unwrap_or(delimiter);
    Separated { text, delimiter, score: best }
}

/// The delimiter that a first line such as `sep=;` declares.
fn declared_delimiter(text: &str) -> Option<u8> {
    match *text.as_bytes() {
        [b's', b'e', b'p', b'=', delimiter @ 0..0x80, b'\r' | b'\n', ..] => Some(delimiter),
        _ => None,
    }
}

/// Text with a full-width delimiter replaced, other than in quotes or brackets.
fn narrowed(text: &str, wide: char, narrow: u8) -> String {
    let (mut is_quoted, mut is_bracketed) = (false, false);
    let replace = |c| {
        match c {
            '"' => is_quoted = !is_quoted,
            '(' | '（' | ')' | '）' => is_bracketed = matches!(c, '(' | '（'),
            '\n' => (is_quoted, is_bracketed) = (false, false),
            _ => {}
        }
        if c == wide && !is_quoted && !is_bracketed { narrow.into() } else { c }
    };
    text.chars().map(replace).collect()
}

impl<'s> Delimited<'s> {
    pub fn new(name: &'s str, text: &'s str, delimiter: u8) -> Self {
        // Old programs end a file with this character.
        let text = text.trim_end_matches('\u{1a}');
        let at = declared_delimiter(text).map_or(0, |_| past_line_end(text.as_bytes(), "sep=;".len()));
        Self { name, text, delimiter, at, line: 0 }
    }

    fn score(&self, is_heading: &dyn Fn(&str) -> bool) -> Score {
        let score_row = |row: Row| (row.filled().filter(|(_, text)| is_heading(text)).count(), row.cells.len());
        // A header with too many columns gives no row, and is to be refused for that.
        let mut ahead = self.clone();
        let too_wide = (0..DELIMITER_SAMPLE).any(|_| ahead.next_row().is_err_and(|error| error.code == "limit"));
        self.sample(DELIMITER_SAMPLE)
            .map(score_row)
            .chain(too_wide.then_some((0, usize::MAX)))
            .max()
            .unwrap_or_default()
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
            // The last rows may have been read in bulk.
            return ROWS.check(self.line as usize, self.name).map(|()| None);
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
            return Ok(unwrapped(plain).into());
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
        Ok(match content.contains('"') {
            true => unwrapped(&content.replace("\"\"", "\"")).to_owned().into(),
            false => unwrapped(content).into(),
        })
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

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(text: &str) -> Vec<String> {
        let Separated { text, delimiter, .. } = separate("log", text.into(), &|cell| ["id", "a", "b"].contains(&cell));
        let rows = Delimited::new("log", &text, delimiter).sample(9);
        rows.flat_map(|row| row.cells).map(|cell| cell.text.into_owned()).collect()
    }

    #[test]
    fn a_full_width_comma_is_a_delimiter_only_where_it_parts_the_headings() {
        assert_eq!(cells("id，a,b\n1，2，\"x，y\""), ["id", "a", "b", "1", "2", "x，y"]);
        assert_eq!(cells("id,a\n1,x，y，z"), ["id", "a", "1", "x，y，z"]);
    }

    #[test]
    fn an_id_is_unwrapped_in_quotes_or_out() {
        assert_eq!(cells("\"=\"\"001\"\"\",=\"002\",\"'003\""), ["001", "002", "003"]);
    }
}
