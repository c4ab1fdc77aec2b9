//! Finds the rows that make a header.

use tiaowen_lang::program::Type;

use super::header::{Header, HeaderColumn};
use super::names;
use crate::sheet::dictionary::{Match, Meaning};
use crate::sheet::formats::Rows;
use crate::sheet::heading::{Heading, unit_of};
use crate::sheet::request::Request;
use crate::sheet::row::{Row, column_of};
use crate::sheet::words;
use crate::typed::{Context, fold, narrow, read_value};

/// The most rows that a header may have.
pub const TALLEST: usize = 9;
/// The most rows above its first known heading, unless they only split headings.
const MOST_ABOVE: usize = 2;
/// A lone cell above a header that is longer than this, in characters, is a title and not the name of a group.
const LONGEST_GROUP: usize = 6;

/// The header that `row` is part of, if it is one. `above` are the unread rows before it, and `rest` moves past it.
pub fn by_headings<'s>(request: &Request, above: &[Row<'s>], row: &Row<'s>, rest: &mut Rows<'s>) -> Option<Header> {
    let has_heading = || row.filled().any(|(_, text)| request.is_heading(text) || is_owned_heading(request, text));
    if !is_wordy(row) {
        return None;
    }
    if !has_heading() {
        return split_downward(request, row, rest);
    }
    let (mut rows, mut ahead) = (vec![row.clone()], rest.clone());
    let mut header = Header::new(request, &rows);
    if is_form(request, &header, row) {
        return None;
    }
    for upper in above.iter().rev().take(MOST_ABOVE) {
        let taller = [std::slice::from_ref(upper), &rows].concat();
        let with_upper = Header::new(request, &taller);
        if upper.line + 1 != rows[0].line || !groups_columns(request, upper, &header, &with_upper) {
            break;
        }
        (rows, header) = (taller, with_upper);
    }
    while rows.len() < TALLEST
        && let Some(lower) = ahead.next_if(|lower| goes_on_in(request, &header, lower))
    {
        rows.push(lower);
        header = Header::new(request, &rows);
    }
    if !is_convincing(request, &header) {
        return None;
    }
    *rest = ahead;
    Some(header)
}

/// A header whose top row has only the first characters of its headings.
fn split_downward<'s>(request: &Request, top: &Row<'s>, rest: &mut Rows<'s>) -> Option<Header> {
    let is_fragments = |row: &Row| is_wordy(row) && row.filled().all(|(_, text)| !words::is_code(text));
    let has_fragment = top.filled().any(|(_, text)| text.chars().count() <= 3 && !text.is_ascii());
    if !has_fragment || !is_fragments(top) || top.filled().nth(1).is_none() {
        return None;
    }
    let (mut rows, mut ahead) = (vec![top.clone()], rest.clone());
    let is_units = |row: &Row| is_wordy(row) && row.filled().all(|(_, text)| is_unit(text) || !words::is_code(text));
    let mut best: Option<(Header, Rows)> = None;
    while rows.len() < TALLEST {
        let header = Header::new(request, &rows);
        let goes_on = |lower: &Row| {
            lower.line == top.line + rows.len() as u32 && is_units(lower) && !has_value(request, &header, lower)
        };
        let Some(lower) = ahead.next_if(goes_on) else { break };
        rows.push(lower);
        let header = Header::new(request, &rows);
        if best.as_ref().is_none_or(|best| header.known() >= best.0.known()) {
            best = Some((header, ahead.clone()));
        }
    }
    let (header, after) = best?;
    let needs_top = header.known() > Header::new(request, &rows[1..header.lines.len()]).known();
    if header.known() < 2 || !needs_top {
        return None;
    }
    *rest = after;
    Some(header)
}

/// The header of a sheet whose columns the project file maps by letter, if `row` is its first record. It is whatever
/// words stand straight above.
pub fn by_letters(request: &Request, above: &[Row], row: &Row) -> Option<Header> {
    let mapped = request.options.columns.iter().filter_map(|mapped| Some((column_of(&mapped.name)?, mapped.to?)));
    let is_filled = |(at, meaning): (usize, Meaning)| {
        let column = HeaderColumn {
            found: Some(Match { meanings: vec![meaning], ..Match::default() }),
            ..HeaderColumn::default()
        };
        is_value(request, &column, row.text(at))
            || column.is_input() && words::is_attempt(row.text(at)) && !is_wordy(row)
    };
    let is_field = row.filled().next().is_some_and(|(_, first)| request.dictionary.is_label(first));
    let id = mapped.clone().find(|mapped| mapped.1 == Meaning::Id(request.kind)).map(|(at, _)| row.text(at));
    let has_code = id.is_some_and(|id| words::is_like_id(id, "") && !words::is_number(id));
    if is_field || row.numbers_columns() || !has_code && !mapped.clone().any(is_filled) {
        return None;
    }
    // A row of words that has nothing over the mapped columns is a title.
    let heads_them = |upper: &&Row| {
        is_wordy(upper)
            && upper.lone_text().is_none_or(is_unit)
            && mapped.clone().any(|(at, _)| !upper.text(at).is_empty())
    };
    let words = above.iter().rev().skip_while(|upper| upper.numbers_columns());
    let mut rows: Vec<Row> = words.take_while(heads_them).take(MOST_ABOVE + 1).cloned().collect();
    rows.reverse();
    // A word and a number, under no header, are a form's field.
    if rows.is_empty() && id.is_some_and(|id| !id.contains(char::is_numeric)) {
        return None;
    }
    let width = mapped.map(|(at, _)| at + 1).fold(if rows.is_empty() { row.cells.len() } else { 0 }, usize::max);
    Some(Header::with_width(request, &rows, width, rows.first().unwrap_or(row).line))
}

/// Whether a cell is a heading together with the name of the parent or case that it is for.
pub fn is_owned_heading(request: &Request, text: &str) -> bool {
    text.len() <= words::LONGEST && names::split_owner(request, text).is_some_and(|(_, rest)| request.is_heading(&rest))
}

/// Whether enough of its headings are known for it to be a header, and not a title that holds one.
fn is_convincing(request: &Request, header: &Header) -> bool {
    let headed = || header.columns.iter().filter(|column| column.has_heading());
    let has_units = headed().any(|column| column.heading.any_unit().is_some());
    let first = headed().next().and_then(HeaderColumn::meaning);
    let opens_with_id = first == Some(Meaning::Id(request.kind)) || first == Some(Meaning::Serial);
    let is_all_words = headed().count() > 2 && headed().all(|column| !words::is_code(&column.heading.text));
    match header.known() {
        0 => false,
        1 => has_units || opens_with_id && is_all_words,
        _ => headed().next().is_some(),
    }
}

/// Whether a row is labels with their values beside them, and not headings.
fn is_form(request: &Request, header: &Header, row: &Row) -> bool {
    let is_value_of = |label: &HeaderColumn, text: &str| {
        let is_code = || words::is_code(&narrow(text)) && Heading::new(&[text]).any_unit().is_none();
        match label.meaning() {
            Some(Meaning::Id(kind)) if kind != request.kind => is_code() || (request.is_parent)(text),
            Some(Meaning::Id(_)) => words::is_like_id(text, "") && row.filled().count() < 3,
            Some(Meaning::Input(input)) if Some(input) == request.case_input() => {
                names::case_in(request, text).is_some()
            }
            Some(Meaning::Input(input)) if request.is_form_field(input) && is_code() => true,
            _ => is_value(request, label, text),
        }
    };
    let mut pairs = row.filled().zip(row.filled().skip(1));
    pairs.any(|((label, _), (beside, text))| {
        header.columns[beside].found.is_none() && is_value_of(&header.columns[label], text)
    })
}

/// Whether the row above names groups of columns, or holds the start of their names.
fn groups_columns(request: &Request, upper: &Row, header: &Header, with_upper: &Header) -> bool {
    let first = header.first_column();
    let is_short = |text: &str| Heading::new(&[text]).folded().chars().count() <= LONGEST_GROUP || text.is_ascii();
    let qualifies = |text: &str| {
        let folded = fold(text);
        let is_qualifier =
            words::is_measured(&folded) || words::is_other_than_found(&folded) || words::statistic(text).is_some();
        is_short(text) && is_qualifier && !words::is_field_label(words::stem(&folded))
    };
    let mut columns = header.columns.iter().zip(&with_upper.columns);
    let renames = columns.any(|(old, new)| new.found.is_some() && old.meaning() != new.meaning());
    let is_title =
        upper.filled().count() == 1 && upper.filled().all(|(column, text)| column <= first || !is_short(text));
    let names_owners =
        names::names_several(request, upper) && !upper.filled().any(|(_, text)| labels_owner(request, text));
    let starts_further_right = upper.text(first).is_empty();
    is_wordy(upper)
        && !is_title
        && (starts_further_right || renames || names_owners || upper.filled().any(|(_, text)| qualifies(text)))
}

/// Whether a cell is the label of a form's field that names a parent or a case.
fn labels_owner(request: &Request, text: &str) -> bool {
    match request.dictionary.find(&Heading::new(&[text]), request.kind).map(|found| found.meanings[0]) {
        Some(Meaning::Id(kind)) => kind != request.kind,
        Some(Meaning::Input(input)) => Some(input) == request.case_input(),
        _ => false,
    }
}

/// Whether the row below holds units or further headings, and no record.
fn goes_on_in(request: &Request, header: &Header, lower: &Row) -> bool {
    let first = header.first_column();
    if lower.own(first).is_empty() && (names::names_several(request, lower) || numbers_a_group(header, lower)) {
        return true;
    }
    let is_word = |text: &str| !words::is_number(text) && !words::is_missing(text);
    let has_words = lower.filled().any(|(column, text)| (column > first || is_unit(text)) && is_word(text));
    let is_field = lower.filled().next().is_some_and(|(column, text)| words::field(text).is_some() && column <= first);
    // The same header again, under a page with no records, is a header of its own.
    let repeats = lower.filled().all(|(column, text)| {
        header.columns.get(column).is_some_and(|column| fold(&column.heading.text).starts_with(&fold(text)))
    });
    let names_case =
        lower.filled().next().is_some_and(|(_, text)| names::case_in(request, text).is_some_and(|case| case.is_sure));
    let is_record =
        has_value(request, header, lower) || has_id(request, header, lower) && !translates(request, header, lower);
    has_words && !is_record && !is_field && !names_case && !repeats && !lower.numbers_columns()
}

/// Whether a row's only numbers count the columns under one heading: 1, 2, 3.
fn numbers_a_group(header: &Header, row: &Row) -> bool {
    let numbers: Vec<_> = row.filled().filter(|(_, text)| words::is_number(text)).collect();
    let is_headed = |at: usize| header.columns.get(at).is_some_and(HeaderColumn::has_heading);
    let counts = |(place, &(at, text)): (usize, &(usize, &str))| {
        text.parse() == Ok(place + 1) && at == numbers[0].0 + place && is_headed(at) == (place == 0)
    };
    numbers.len() > 1 && numbers.iter().enumerate().all(counts)
}

/// Each filled cell of a row, with the column of the header over it.
fn under<'h>(header: &'h Header, row: &'h Row) -> impl Iterator<Item = (&'h HeaderColumn, &'h str)> + Clone {
    row.filled().filter_map(|(at, text)| Some((header.columns.get(at)?, text)))
}

fn has_value(request: &Request, header: &Header, row: &Row) -> bool {
    under(header, row)
        .any(|(column, text)| column.is_input() && (is_value(request, column, text) || words::is_attempt(text)))
}

/// Whether a row has something under the heading of an id that is not more of that heading.
fn has_id(request: &Request, header: &Header, row: &Row) -> bool {
    let means =
        |text: &str| request.dictionary.find(&Heading::new(&[text]), request.kind).map(|found| found.meanings[0]);
    under(header, row).filter(|(column, _)| column.found.is_some() && !column.is_input()).any(|(column, text)| {
        let says_the_same =
            means(text) == column.meaning() || means(&format!("{}{text}", column.heading.text)).is_some();
        !(words::is_missing(text) || is_unit_label(text) || says_the_same)
    })
}

/// Whether a row gives the header's known headings again in English.
fn translates(request: &Request, header: &Header, row: &Row) -> bool {
    let is_translated = |(column, text): (&HeaderColumn, &str)| {
        let both = Heading::new(&[&column.heading.text, text]);
        request.dictionary.find(&both, request.kind).is_some_and(|found| Some(found.meanings[0]) == column.meaning())
    };
    let mut known = under(header, row).filter(|(column, _)| column.found.is_some());
    known.clone().nth(1).is_some() && known.all(is_translated)
}

/// Whether a row holds only words: no number, and no field with its value.
pub fn is_wordy(row: &Row) -> bool {
    // A heading may have a colon in brackets, or before its unit.
    let is_heading = |(label, value): (&str, &str)| {
        label.contains(['(', '（'])
            || label != "单位"
                && unit_of(&narrow(value))
                    .is_some_and(|_| !words::is_code(value) || value.starts_with(char::is_lowercase))
    };
    let is_field = |text: &str| words::field(text).is_some_and(|field| !is_heading(field));
    !row.filled().any(|(_, text)| words::is_number(text) || is_field(text))
}

fn is_unit(text: &str) -> bool {
    unit_of(narrow(text).trim_matches(['(', ')'])).is_some()
}

fn is_unit_label(text: &str) -> bool {
    matches!(fold(text).trim_matches(['(', ')', ':']), "单位" | "unit" | "units")
        || unit_of(narrow(text).trim_matches(['(', ')'])).is_some_and(|unit| unit.symbol().is_empty())
}

fn is_value(request: &Request, column: &HeaderColumn, text: &str) -> bool {
    let vocabulary = request.vocabulary();
    let Some(Meaning::Input(input)) = column.meaning() else { return false };
    vocabulary[input].ty != Type::Text
        && (words::is_number(text) || read_value(vocabulary, &vocabulary[input], text, Context::default()).is_ok())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sheet::fixture::{read, rows, with_request};

    /// The lines of the header in a sheet of beams.
    fn lines(sheet: &str) -> Vec<u32> {
        read("beam", sheet).header_lines
    }

    #[test]
    fn groups_above_and_units_below_are_part_of_a_header_and_a_title_is_not() {
        assert_eq!(lines(",成品\n梁号,长度\n,m\nB1,8"), [1, 2, 3]);
        assert_eq!(lines("某工程记录\n梁号,长度(m)\nB1,8"), [2]);
    }

    #[test]
    fn a_header_may_be_split_down_all_its_columns() {
        assert_eq!(lines("梁,长,位\n号,度,置\n,,偏\n,,差\n,m,mm\nB1,8,3"), [1, 2, 3, 4, 5]);
        assert_eq!(lines("作业队,甲\n梁号,长度(m)\nB1,8"), [2]);
    }

    #[test]
    fn a_row_of_english_is_more_of_the_header() {
        assert_eq!(read("beam", "梁号,长度\nMember ref.,Overall size (m)\nB1,8").records, ["B1 length=8"]);
    }

    #[test]
    fn labels_with_their_values_are_a_form() {
        with_request("beam", |request| {
            let rows = rows("梁号,B1\n梁号,长度(m)");
            let is_form = |row: &Row| is_form(request, &Header::new(request, std::slice::from_ref(row)), row);
            assert_eq!([is_form(&rows[0]), is_form(&rows[1])], [true, false]);
        });
    }

    #[test]
    fn a_field_or_a_number_is_not_wordy() {
        assert_eq!(rows("a,长度：m\na,日期：今天\na,5").iter().map(is_wordy).collect::<Vec<_>>(), [true, false, false]);
    }
}
