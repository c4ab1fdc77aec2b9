//! Names that stand in titles and headings: of a parent or a case that some rows or columns belong to, or of a gauge.

use std::ops::Range;

use crate::sheet::dictionary::Meaning;
use crate::sheet::heading::Heading;
use crate::sheet::request::Request;
use crate::sheet::row::Row;
use crate::sheet::words::{self, LONGEST, is_chinese};
use crate::typed::{fold, narrow};

/// What an instrument is called, before or after its number. Longer words come first.
#[rustfmt::skip]
const GAUGES: &[&str] = &[
    "位移传感器", "百分表", "千分表", "位移计", "位移表", "传感器", "测表", "通道", "测点", "表",
    "dial gauge", "transducer", "channel", "sensor", "gauge", "gage", "dial", "lvdt", "ch",
];

/// A case that a title names.
#[derive(Clone, Debug, PartialEq)]
pub struct CaseName {
    pub name: String,
    /// Whether the title says no more than which case it is.
    pub is_sure: bool,
}

/// Each run of ASCII letters and digits in half-width text that has a digit, such as `ZK-1` or `2#`.
fn codes(text: &str) -> impl Iterator<Item = Range<usize>> {
    let pieces = text.split(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '-' | '#' | '.'));
    let range = |code: &str| {
        let start = code.as_ptr().addr() - text.as_ptr().addr();
        start..start + code.len()
    };
    // After a slash comes a unit, such as the `m3` of `kN/m3`.
    let codes = pieces.map(|piece| piece.trim_matches(['-', '.'])).filter(|code| words::is_code(code)).map(range);
    codes.filter(|code| !text[..code.start].ends_with('/'))
}

/// The letters of a code such as `ZK12`, `BH-3` or `J2A`.
fn series_letters(code: &str) -> Option<&str> {
    let (letters, rest) = code.split_at(code.find(|c: char| !c.is_ascii_alphabetic())?);
    let number = rest.trim_start_matches('-').trim_end_matches(|c: char| c.is_ascii_uppercase() || c == '#');
    let is_number = number.len() <= 7 && number.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
    let is_capitals = (1..=4).contains(&letters.len()) && letters.bytes().all(|byte| byte.is_ascii_uppercase());
    (is_number && (is_capitals || letters.len() == 2 && letters.bytes().all(|byte| byte.is_ascii_lowercase())))
        .then_some(letters)
}

fn without(text: &str, range: &Range<usize>) -> String {
    format!("{}{}", &text[..range.start], &text[range.end..])
}

/// Each spelling of the input that names a case.
fn case_words<'r>(request: &Request<'r>) -> impl Iterator<Item = &'r str> + use<'r> {
    let input = request.case_input().map(|input| &request.vocabulary()[input]);
    input.into_iter().flat_map(|input| input.label.spellings(&input.headings))
}

/// Whether some words only say that a case is meant, as `钻孔` does where the input is `钻孔编号`.
fn is_word_for_case(request: &Request, words: &str) -> bool {
    let (spellings, folded) = (fold(&case_words(request).collect::<String>()), fold(words));
    let folded = folded.trim_matches([':', '#', '第']);
    match folded.is_ascii() {
        true => folded.len() > 3 && spellings.contains(folded),
        false => folded.chars().all(|c| spellings.contains(c) && is_chinese(c)),
    }
}

/// The case that a title, a sheet's name or a file's name gives.
pub fn case_in(request: &Request, title: &str) -> Option<CaseName> {
    let title = narrow(title);
    if request.case_input().is_none() || title.len() > LONGEST {
        return None;
    }
    let plain = title.split('(').next().unwrap_or_default().trim();
    if let [code] = &codes(plain).collect::<Vec<_>>()[..] {
        let (rest, is_series) = (without(plain, code), series_letters(&plain[code.clone()]).is_some());
        if is_series && (rest.is_empty() || is_word_for_case(request, &rest)) {
            return Some(CaseName { name: plain[code.clone()].to_owned(), is_sure: true });
        }
        if is_word_for_case(request, &rest) || rest.is_empty() && plain.ends_with('#') {
            return Some(CaseName { name: plain.to_owned(), is_sure: true });
        }
    }
    // Among other words, one letter and a number is as often a building or an age, and a year follows a standard's code.
    let has_word_for_case = case_words(request).any(|word| title.contains(word));
    let is_name = |code: &&str| {
        series_letters(code)
            .is_some_and(|letters| (letters.len() > 1 || has_word_for_case) && code.len() - letters.len() < 5)
    };
    let mut names =
        codes(&title).map(|code| &title[code]).filter(is_name).filter(|code| !code.starts_with(char::is_lowercase));
    names.next().filter(|_| names.next().is_none()).map(|name| CaseName { name: name.to_owned(), is_sure: false })
}

/// The parent or case that a cell of a header names, and the rest of the cell.
pub fn split_owner(request: &Request, cell: &str) -> Option<(String, String)> {
    let cell = narrow(cell);
    let (name, bracket) = cell.split_at(cell.find('(').unwrap_or(cell.len()));
    let is_parent = |id: &str| {
        let is_bare_number = id.bytes().all(|byte| byte.is_ascii_digit() || byte == b'#');
        request.is_numbered() && (request.needs_parent || !is_bare_number) && (request.is_parent)(id)
    };
    if let Some(case) = case_in(request, name).filter(|case| case.is_sure && !is_symbol(request, &case.name)) {
        return Some((case.name, bracket.to_owned()));
    }
    if is_parent(name.trim()) {
        return Some((name.trim().to_owned(), bracket.to_owned()));
    }
    let is_series = |code: &str| series_letters(code).is_some_and(|letters| !letters.starts_with(char::is_lowercase));
    let is_owner = |code: &str| match request.case_input() {
        Some(_) => is_series(code) && !is_symbol(request, code),
        None => is_parent(code) || request.is_numbered() && is_series(code),
    };
    let code = codes(&cell).find(|code| is_owner(&cell[code.clone()]))?;
    // A word for what the code names may stand before it.
    let parent =
        request.kinds_above().next().map(|kind| &request.vocabulary()[kind]).filter(|_| request.case_input().is_none());
    let labels =
        case_words(request).chain(parent.into_iter().flat_map(|kind| kind.id_label.spellings(&kind.id_headings)));
    let before = cell[..code.start].trim_end();
    let start = labels.filter_map(|label| before.strip_suffix(label)).map(str::len).min().unwrap_or(code.start);
    Some((cell[code.clone()].to_owned(), without(&cell, &(start..code.end))))
}

/// Whether a code is an input's symbol with a number after it, as `ES1` is.
fn is_symbol(request: &Request, code: &str) -> bool {
    let letters = series_letters(code).unwrap_or_default();
    let mut inputs = request.vocabulary()[request.kind].inputs.iter();
    inputs.any(|&input| request.dictionary.restates(letters, Meaning::Input(input), request.kind))
}

/// The rest of a header's cell that names a gauge by its word and number, as in `表1` or `2#百分表`.
pub fn without_gauge(cell: &str) -> Option<String> {
    let cell = narrow(cell);
    let lower = cell.to_ascii_lowercase();
    let is_of_number = |c: char| c.is_ascii_digit() || " #号一二三四①②③④左右东西南北".contains(c);
    let rest = GAUGES.iter().find_map(|word| {
        let (before, after) = lower.split_once(word)?;
        let (kept_before, kept_after) = (before.trim_end_matches(is_of_number), after.trim_start_matches(is_of_number));
        let has_number = before.trim_end() != kept_before || after.trim_start() != kept_after;
        has_number.then(|| format!("{}{}", &cell[..kept_before.len()], &cell[cell.len() - kept_after.len()..]))
    })?;
    Some(rest.replace("读数", "").replace("reading", "").replace("Reading", ""))
}

/// Whether a heading is only a word for gauges, or for what they show.
pub fn is_word_for_gauges(words: &str) -> bool {
    let folded = fold(words);
    words::heads_dial_readings(&folded) || GAUGES.iter().any(|word| fold(word) == folded)
}

/// The sure name with which a cell opens, and the fields that follow it, as in `ZK1 孔口标高：43.2m`.
pub fn split_case<'c>(request: &Request, cell: &'c str) -> Option<(CaseName, &'c str)> {
    let (name, fields) =
        cell.split_once([' ', '\u{3000}', '(', '（']).filter(|(_, fields)| words::field(fields).is_some())?;
    let fields = if cell[name.len()..].trim_start().starts_with(['(', '（']) {
        fields.trim_matches([' ', '(', '（', ')', '）'])
    } else {
        fields
    };
    Some((case_in(request, name).filter(|case| case.is_sure)?, fields.trim()))
}

/// The rest of a header's cell that has a bare number, as in `沉降1` or `2#`.
pub fn without_number(cell: &str) -> Option<String> {
    let cell = narrow(cell);
    let (name, bracket) = cell.split_at(cell.find('(').unwrap_or(cell.len()));
    let rest = name.trim().trim_matches(|c: char| c.is_ascii_digit() || c == '#');
    (rest != name.trim() && !rest.contains(['/', '-', '.'])).then(|| format!("{rest}{bracket}"))
}

/// Whether a row names several parents, cases or gauges, one over each group of columns, and nothing that is a value.
pub fn names_several(request: &Request, row: &Row) -> bool {
    let is_alone = |rest: &str| Heading::new(&[rest]).parts.is_empty();
    let is_name = |text: &str| {
        let is_gauge = || request.is_numbered() && (without_gauge(text).is_some() || text.ends_with('#'));
        !words::is_number(text) && (split_owner(request, text).is_some_and(|(_, rest)| is_alone(&rest)) || is_gauge())
    };
    let is_word = |text: &str| !words::is_number(text) && !words::is_attempt(text);
    (request.is_numbered() || request.case_input().is_some())
        && row.filled().all(|(_, text)| !words::is_number(text))
        && row.filled().filter(|(_, text)| is_name(text)).nth(1).is_some()
        && row.filled().all(|(_, text)| is_name(text) || is_word(text))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sheet::fixture::with_request;

    #[test]
    fn a_title_names_a_case_by_a_code_or_by_the_word_for_one() {
        with_request("ply", |request| {
            let named = |title| case_in(request, title).map(|case| (case.name, case.is_sure));
            assert_eq!(named("芯样 XY-2（东侧）"), Some(("XY-2".into(), true)));
            assert_eq!(named("2号芯样"), Some(("2号芯样".into(), true)));
            assert_eq!(named("XY2 分层记录"), Some(("XY2".into(), false)));
            assert_eq!(
                ["Sheet2", "表2", "第2页", "A1 栋分层记录", "按 GB50021 分层"].map(named),
                [None, None, None, None, None]
            );
        });
    }

    #[test]
    fn a_gauge_is_a_word_for_one_with_a_number() {
        let rests = ["表1(mm)", "2#百分表读数(mm)", "Dial gauge 3 (mm)"].map(without_gauge);
        assert_eq!(rests, [0; 3].map(|_| Some("(mm)".to_owned())));
        assert_eq!(["油压表(MPa)", "check"].map(without_gauge), [None, None]);
    }
}
