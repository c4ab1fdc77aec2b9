//! What may be wrong with a cell that should hold an id.

use tiaowen_lang::{Diagnostic, text};

use super::column::broken_formula;
use crate::sheet::words;
use crate::typed::shortened;

const MONTHS: [&[u8]; 12] =
    [b"Jan", b"Feb", b"Mar", b"Apr", b"May", b"Jun", b"Jul", b"Aug", b"Sep", b"Oct", b"Nov", b"Dec"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    Formula,
    /// A spreadsheet took an id such as `1-2` for a date.
    Date,
    /// It took a long one for a number, and rounded it.
    Rounded,
    /// Several ids, such as `A-1~A-9`.
    Range,
    /// A whole row, whose delimiters are not the file's.
    Unsplit,
}

const DIGIT: u8 = 1;
const NOT_OF_CODE: u8 = 2;
/// What each byte says of an id. A million ids are tested, so this is looked up.
const SORTS: [u8; 256] = {
    let (mut sorts, mut byte) = ([NOT_OF_CODE; 256], b'!');
    while byte < b'~' {
        sorts[byte as usize] = match byte {
            b'0'..=b'9' => DIGIT,
            b':' | b'(' | b'"' | b',' | b';' => NOT_OF_CODE,
            _ => 0,
        };
        byte += 1;
    }
    sorts
};

/// A quick test that an id is a code with nothing wrong with it.
#[inline]
pub fn is_plain(id: &str) -> bool {
    let bytes = id.as_bytes();
    bytes.iter().fold(0, |seen, &byte| seen | SORTS[usize::from(byte)]) == DIGIT
        && !matches!(bytes[0], b'=' | b'#' | b'\'' | b'`')
        && !is_ascii_date(bytes)
        && !is_rounded(bytes)
}

/// A date as spreadsheets write one: `2026-01-02`, `2026/1/2`, `1/2/2026`, `Jan-02`, `2-Jan`.
#[inline]
fn is_ascii_date(id: &[u8]) -> bool {
    let has_two_slashes = || id.iter().filter(|&&byte| byte == b'/').count() == 2;
    match id {
        [_, _, _, _, b'-', b'0' | b'1', _, b'-', b'0'..=b'3', _] => id.starts_with(b"19") || id.starts_with(b"20"),
        [b'1' | b'2', b'9' | b'0', _, _, b'/', ..] | [b'0'..=b'9', .., b'/', b'1' | b'2', b'9' | b'0', _, _] => {
            has_two_slashes()
        }
        [_, _, b'a'..=b'z', b'-', ..] => MONTHS.contains(&&id[..3]),
        [_, b'-', _, _, b'a'..=b'z'] | [_, _, b'-', _, _, b'a'..=b'z'] => MONTHS.contains(&&id[id.len() - 3..]),
        _ => false,
    }
}

#[inline]
fn is_rounded(id: &[u8]) -> bool {
    matches!(id, [b'1'..=b'9', .., b'E', b'+', _, _])
}

fn is_chinese_date(id: &str) -> bool {
    let is_of_date = |c: char| c.is_ascii_digit() || matches!(c, '年' | '月' | '日');
    id.chars().all(is_of_date) && id.contains('月') && (id.ends_with('日') || id.contains('年'))
}

impl Flaw {
    pub fn of(id: &str) -> Option<Self> {
        let day = id.split([' ', 'T']).next().unwrap_or(id);
        let is_row = |(_, rest): (&str, &str)| {
            rest.split(['，', ',', ';', '；', '\t']).any(|cell| cell.contains('.') && words::is_number(cell))
        };
        if words::is_broken_formula(id) {
            Some(Self::Formula)
        } else if is_ascii_date(day.as_bytes()) || is_chinese_date(id) {
            Some(Self::Date)
        } else if is_rounded(id.as_bytes()) {
            Some(Self::Rounded)
        } else if id.split_once(['，', ',', ';', '；', '\t']).is_some_and(is_row) {
            Some(Self::Unsplit)
        } else {
            words::is_id_range(id).then_some(Self::Range)
        }
    }

    pub fn error(self, id: &str) -> Diagnostic {
        let (error, shown) = (|message| Diagnostic::error("no-id", message), shortened(id));
        let as_text =
            text!("请把这一列的格式设为文本，再重新输入编号", "format the column as text, and type the ids again");
        match self {
            Self::Formula => broken_formula(id),
            Self::Date => error(text!(
                "编号 `{shown}` 是日期：表格软件会把 1-2 这样的编号改成日期",
                "the id `{shown}` is a date: a spreadsheet turns an id such as 1-2 into one"
            ))
            .help(as_text),
            Self::Rounded => error(text!(
                "编号 `{shown}` 被表格软件当成数，已丢失末几位",
                "the id `{shown}` was taken for a number, and has lost its last digits"
            ))
            .help(as_text),
            Self::Range => error(text!(
                "`{shown}` 是多个编号，每个应各占一行",
                "`{shown}` is several ids, and each needs its own row"
            )),
            Self::Unsplit => error(text!(
                "`{shown}` 像是一整行，它的分隔符与其他各行不同",
                "`{shown}` looks like a whole row, with another delimiter than the rest"
            )),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_dates_that_a_spreadsheet_makes_of_ids_are_flaws() {
        for id in
            ["2026-01-02", "2026-01-02T00:00:00", "2026/1/2", "1/2/2026", "Jan-32", "2-Jan", "1月2日", "1932年1月"]
        {
            assert_eq!((Flaw::of(id), is_plain(id)), (Some(Flaw::Date), false), "{id}");
        }
        for id in ["1-2", "1-32", "2026-1-2", "1001-01-02", "20260102", "MAR-01", "1/2", "T1"] {
            assert_eq!((Flaw::of(id), is_plain(id)), (None, true), "{id}");
        }
    }

    #[test]
    fn other_flaws_are_told_apart() {
        let flaws = ["=A1", "1.23E+11", "A-1~A-9", "B2，8.3，70"].map(Flaw::of);
        assert_eq!(flaws, [Flaw::Formula, Flaw::Rounded, Flaw::Range, Flaw::Unsplit].map(Some));
    }
}
