//! Finds the rows that make a header, and each column's heading in them.

use tiaowen_lang::program::Type;
use tiaowen_lang::vocabulary::KindId;

use super::Request;
use super::headings::{Heading, Match, Meaning, unit_of};
use super::log::Log;
use super::row::{Merged, Row, Rows, letters};
use super::words;
use crate::typed::{Context, fold, narrow, read_value};

/// The most rows that a header may have.
const TALLEST: usize = 5;
/// A lone cell above a header that is longer than this, in characters, is a title and not the name of a group.
const LONGEST_GROUP: usize = 6;

/// A header's columns, from the left.
pub struct Header {
    pub first_line: u32,
    pub columns: Vec<Head>,
}

pub struct Head {
    pub heading: Heading,
    /// The row of its first words.
    pub line: u32,
    pub found: Option<Match>,
    /// Which of the project file's `columns` names it.
    pub mapping: Option<usize>,
}

impl Head {
    pub fn meaning(&self) -> Option<Meaning> {
        self.found.as_ref()?.meanings.first().copied()
    }

    pub fn is_input(&self) -> bool {
        matches!(self.meaning(), Some(Meaning::Input(_)))
    }
}

impl Header {
    /// The header that `row` is part of, if it is one. `above` are the unread rows before it, and `rest` moves past it.
    pub fn find<'s>(request: &Request, above: &[Row<'s>], row: &Row<'s>, rest: &mut Rows<'s>) -> Option<Self> {
        if !is_wordy(row) || !row.filled().any(|(_, text)| request.is_heading(text)) {
            return None;
        }
        let (mut rows, mut ahead) = (vec![row.clone()], rest.clone());
        let mut header = Self::new(request, &rows);
        if header.is_form(request, row) {
            return None;
        }
        for upper in above.iter().rev() {
            let taller = [std::slice::from_ref(upper), &rows].concat();
            let with_upper = Self::new(request, &taller);
            if upper.line + 1 != rows[0].line || !header.is_grouped_by(upper, &with_upper) {
                break;
            }
            (rows, header) = (taller, with_upper);
        }
        while rows.len() < TALLEST {
            let mut further = ahead.clone();
            let Some(lower) = further.next().ok().flatten().filter(|lower| header.goes_on_in(request, lower)) else {
                break;
            };
            rows.push(lower);
            (header, ahead) = (Self::new(request, &rows), further);
        }
        let known = header.columns.iter().filter(|head| head.found.is_some()).count();
        let headed = header.columns.iter().filter(|head| !head.heading.text.is_empty());
        let has_units = headed.clone().any(|head| head.heading.any_unit().is_some());
        let opens_with_id =
            [Meaning::Id(request.kind), Meaning::Serial].map(Some).contains(&headed.clone().next()?.meaning());
        let is_worded = headed.clone().count() > 2 && headed.clone().all(|head| !words::is_code(&head.heading.text));
        let is_header = known > 1 || known == 1 && (has_units || opens_with_id && is_worded);
        is_header.then(|| *rest = ahead).map(|()| header)
    }

    pub fn new(request: &Request, rows: &[Row]) -> Self {
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let head = |column| {
            let mut cells: Vec<_> = (0..rows.len()).map(|level| cell_over(rows, level, column)).collect();
            let line = rows[cells.iter().position(|cell| !cell.is_empty()).unwrap_or(0)].line;
            cells.retain(|cell| !cell.is_empty());
            cells.dedup();
            let heading = Heading::new(&cells);
            Head { found: request.dictionary.find(&heading, request.kind), heading, line, mapping: None }
        };
        let mut columns: Vec<Head> = (0..width).map(head).collect();
        for (position, mapping) in request.options.columns.iter().enumerate() {
            let name = fold(&mapping.name);
            let by_name = columns.iter().any(|head| head.heading.is_called(&name));
            for (column, head) in columns.iter_mut().enumerate() {
                if if by_name {
                    head.heading.is_called(&name)
                } else {
                    !Log::is_turned(head.line) && letters(column) == mapping.name
                } {
                    let unit = head.found.take().and_then(|found| found.unit).or_else(|| head.heading.any_unit());
                    head.found = mapping.to.map(|meaning| Match { meanings: vec![meaning], unit, ..Match::default() });
                    head.mapping = Some(position);
                }
            }
        }
        Self { first_line: rows[0].line, columns }
    }

    /// Whether a row is labels with their values beside them, and not headings.
    fn is_form(&self, request: &Request, row: &Row) -> bool {
        let next = row.filled().skip(1);
        row.filled().zip(next).any(|((column, _), (beside, text))| {
            self.columns[beside].found.is_none()
                && match self.columns[column].meaning() {
                    Some(Meaning::Id(kind)) if kind != request.kind => {
                        let is_code = words::is_code(&narrow(text)) && Heading::new(&[text]).any_unit().is_none();
                        is_code || (request.is_parent)(text)
                    }
                    Some(Meaning::Id(_)) => words::is_like_id(text, "") && row.filled().count() < 3,
                    _ => is_value(request, &self.columns[column], text),
                }
        })
    }

    /// Whether the row above names groups of columns, or holds the start of their names.
    fn is_grouped_by(&self, upper: &Row, with_upper: &Self) -> bool {
        let first = self.columns.iter().position(|head| !head.heading.text.is_empty()).unwrap_or(0);
        let is_short = |text: &str| {
            fold(&Heading::new(&[text]).parts.concat()).chars().count() <= LONGEST_GROUP || text.is_ascii()
        };
        let qualifies = |text: &str| {
            let folded = fold(text);
            is_short(text)
                && (words::is_measured(&folded) || words::is_other_than_found(&folded))
                && !words::is_field_label(words::stem(&folded))
        };
        let renames = self
            .columns
            .iter()
            .zip(&with_upper.columns)
            .any(|(old, new)| new.found.is_some() && old.meaning() != new.meaning());
        let is_title =
            upper.filled().count() == 1 && upper.filled().all(|(column, text)| column <= first || !is_short(text));
        is_wordy(upper)
            && !is_title
            && (upper.text(first).is_empty() || renames || upper.filled().any(|(_, text)| qualifies(text)))
    }

    /// Whether the row below holds units or further headings, and no record.
    fn goes_on_in(&self, request: &Request, lower: &Row) -> bool {
        let first = self.columns.iter().position(|head| !head.heading.text.is_empty()).unwrap_or(0);
        let is_record = lower.filled().any(|(column, text)| match self.columns.get(column) {
            Some(head) if head.is_input() => is_value(request, head, text) || words::is_attempt(text),
            Some(head) if head.found.is_some() => {
                let means = |cells: &[&str]| {
                    request.dictionary.find(&Heading::new(cells), request.kind).map(|found| found.meanings[0])
                };
                let says_the_same =
                    means(&[text]) == head.meaning() || means(&[&format!("{}{text}", head.heading.text)]).is_some();
                !(words::is_missing(text) || is_unit_label(text) || says_the_same)
            }
            _ => false,
        });
        let has_words = lower.filled().any(|(column, text)| {
            (column > first || unit_of(narrow(text).trim_matches(['(', ')'])).is_some())
                && !words::is_number(text)
                && !words::is_missing(text)
        });
        let is_field =
            lower.filled().next().is_some_and(|(column, text)| words::field(text).is_some() && column <= first);
        // The same header again, under a page with no records, is a header of its own.
        let repeats = lower.filled().all(|(column, text)| {
            self.columns.get(column).is_some_and(|head| fold(&head.heading.text).starts_with(&fold(text)))
        });
        !is_record && has_words && !is_field && !repeats && !lower.numbers_columns()
    }

    /// How many different inputs of a kind it has, and whether it has that kind's id.
    pub fn fit(&self, request: &Request, kind: KindId) -> (usize, bool) {
        let meaning = |head: &Head| match kind == request.kind {
            true => head.meaning(),
            false => request
                .dictionary
                .find(&head.heading, kind)
                .filter(|_| head.mapping.is_none())?
                .meanings
                .first()
                .copied(),
        };
        let meanings: Vec<_> = self.columns.iter().filter_map(meaning).collect();
        let inputs = request.dictionary.vocabulary[kind].inputs.iter();
        (
            inputs.filter(|&&input| meanings.contains(&Meaning::Input(input))).count(),
            meanings.contains(&Meaning::Id(kind)),
        )
    }

    /// Whether it has a column that is an input of `kind` and means nothing to `other`.
    pub fn has_input_only_of(&self, request: &Request, kind: KindId, other: KindId) -> bool {
        let find = |head: &Head, kind| Some(request.dictionary.find(&head.heading, kind)?.meanings[0]);
        self.columns
            .iter()
            .any(|head| matches!(find(head, kind), Some(Meaning::Input(_))) && find(head, other).is_none())
    }

    /// The kind that its rows are plainly of, if that is not the kind that is wanted.
    pub fn other_kind(&self, request: &Request) -> Option<KindId> {
        let vocabulary = request.dictionary.vocabulary;
        let (own_inputs, has_own_id) = self.fit(request, request.kind);
        let claim = |kind: KindId| {
            let (inputs, has_id) = self.fit(request, kind);
            let is_below = vocabulary.levels_up(kind, request.kind).is_some();
            let is_above = vocabulary.levels_up(request.kind, kind).is_some();
            let strength = inputs + usize::from(has_id && !is_above);
            let wins = inputs > 0 && strength > own_inputs && (is_below || !has_own_id && (has_id || own_inputs == 0));
            // A flat list repeats the inputs of the thing above on each of its own rows.
            let is_flat = is_above && own_inputs > 1 && self.has_input_only_of(request, request.kind, kind);
            // A raw record has a row for each reading of an entry.
            let is_raw = is_below && request.is_numbered() && self.has_input_only_of(request, request.kind, kind);
            (wins && !is_flat && !is_raw).then_some((strength, kind))
        };
        let others = vocabulary.kind_ids().filter(|&kind| kind != request.kind && kind != KindId::PROJECT);
        others.filter_map(claim).max_by_key(|claim| claim.0).map(|claim| claim.1)
    }
}

/// Whether a row holds only words: no number, and no field with its value.
fn is_wordy(row: &Row) -> bool {
    // A heading may have a colon in brackets, or before its unit.
    let is_heading = |(label, value): (&str, &str)| {
        label.contains(['(', '（']) || label != "单位" && unit_of(&narrow(value)).is_some()
    };
    let is_field = |text: &str| words::field(text).is_some_and(|field| !is_heading(field));
    !row.filled().any(|(_, text)| words::is_number(text) || is_field(text))
}

fn is_unit_label(text: &str) -> bool {
    matches!(fold(text).trim_matches(['(', ')', ':']), "单位" | "unit" | "units")
        || unit_of(narrow(text).trim_matches(['(', ')'])).is_some_and(|unit| unit.symbol().is_empty())
}

fn is_value(request: &Request, head: &Head, text: &str) -> bool {
    let vocabulary = request.dictionary.vocabulary;
    let Some(Meaning::Input(input)) = head.meaning() else { return false };
    vocabulary[input].ty != Type::Text
        && (words::is_number(text) || read_value(vocabulary, &vocabulary[input], text, Context::default()).is_ok())
}

/// The words at one level of a header that hold for a column. A group's name holds for each column under it.
fn cell_over<'r>(rows: &'r [Row], level: usize, column: usize) -> &'r str {
    let row = &rows[level];
    let has_lower = |column| rows[level + 1..].iter().any(|row| !row.own(column).is_empty());
    if !row.text(column).is_empty() || !has_lower(column) {
        return row.text(column);
    }
    if row.cells.iter().any(|cell| cell.merged == Merged::Across) {
        return row.cells.get(column).map_or("", |cell| &cell.text);
    }
    // Text files lose their merges: a group goes on to the right until something else begins, here or above.
    let begins = |column| rows[..=level].iter().any(|row| !row.text(column).is_empty());
    (0..=column).rev().take_while(|&left| has_lower(left)).find(|&left| begins(left)).map_or("", |left| row.text(left))
}
