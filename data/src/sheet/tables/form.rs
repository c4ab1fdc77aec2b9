//! What a sheet's name, titles and form fields say of the records below them: their parents, their case, their year and
//! unit, and inputs of theirs or of their parent's.

use tiaowen_lang::vocabulary::{InputId, KindId};
use tiaowen_lang::{Unit, text};

use super::column::{Column, Conventions, Reading};
use super::table::{Field, Section};
use super::times;
use crate::sheet::dictionary::{Match, Meaning};
use crate::sheet::headers::names::{self, CaseName};
use crate::sheet::heading::{Heading, unit_of};
use crate::sheet::log::Log;
use crate::sheet::request::Request;
use crate::sheet::row::Row;
use crate::sheet::words;
use crate::typed::{narrow, shortened};

#[derive(Default)]
pub struct Form {
    pub conventions: Conventions,
    /// The unit that the sheet gives for all its numbers.
    pub stated_unit: Option<Unit>,
    /// The ids of the things above the records.
    ids: Vec<(KindId, String)>,
    /// The parents or cases that one row has named side by side, each with its line and column.
    names_across: Vec<(String, (u32, usize))>,
    /// What holds for the last record.
    section: Section,
    /// What has been read since.
    pending: Pending,
    /// The inputs given above the sheet's first record. Any other field may be the footer of the table before.
    at_head: Option<Vec<InputId>>,
    /// Whether a row has surely named a case, and the code in a title that was passed over for the sheet's own name.
    has_sure_case: bool,
    passed_over: Option<String>,
}

#[derive(Default)]
struct Pending {
    title: Option<String>,
    case: Option<Field>,
    own_fields: Vec<Field>,
    /// The inputs whose fields are left blank.
    blank_fields: Vec<InputId>,
    parent_fields: Vec<Field>,
}

/// One field as it is typed, and the cell of its label.
#[derive(Clone, Copy)]
struct Typed<'t> {
    label: &'t str,
    value: &'t str,
    has_colon: bool,
    line: u32,
    column: usize,
}

/// Whether a row only names the parent or the case of the rows below, and so is no record.
pub fn is_name_row(request: &Request, row: &Row) -> bool {
    let is_parent =
        |text: &str| !words::is_number(text) && request.parent_named(text).is_some_and(|id| id == narrow(text));
    request.needs_parent && row.lone_text().is_some_and(is_parent)
        || request.case_input().is_some() && (case_in_row(request, row).is_some() || has_case_field(request, row))
}

/// The case that a row names by a lone title, or by a name that only fields follow.
fn case_in_row(request: &Request, row: &Row) -> Option<(CaseName, usize)> {
    let mut cells = row.filled();
    let (column, first) = cells.next()?;
    if let Some((case, _)) = names::split_case(request, first) {
        return Some((case, column));
    }
    let case = names::case_in(request, first).filter(|_| words::field(first).is_none())?;
    let is_title = match cells.next() {
        Some((_, second)) => case.is_sure && request.dictionary.is_label(second) && !words::is_summary(second),
        None => true,
    };
    is_title.then_some((case, column))
}

fn has_case_field(request: &Request, row: &Row) -> bool {
    let mut has_one = false;
    each_field(request, row, |typed| has_one |= is_case_field(request, typed));
    has_one
}

fn is_case_field(request: &Request, typed: Typed) -> bool {
    let is_name = || {
        typed.has_colon && !words::is_missing(typed.value)
            || typed.value.contains(char::is_numeric) && !request.is_heading(typed.value)
    };
    let meaning = || Some(meanings(request, typed.label, request.kind)?.meanings[0]);
    request.case_input().is_some_and(|input| meaning() == Some(Meaning::Input(input)) && is_name())
}

fn meanings(request: &Request, label: &str, kind: KindId) -> Option<Match> {
    request.dictionary.find(&Heading::new(&[label]), kind)
}

/// Shows each label in a row with its value, which follows a colon or is in the next cell.
fn each_field(request: &Request, row: &Row, mut see: impl FnMut(Typed)) {
    let cells: Vec<_> = row
        .filled()
        .map(|(column, text)| (column, narrow(&text[..text.floor_char_boundary(4 * words::LONGEST)])))
        .collect();
    for (position, (column, cell)) in cells.iter().enumerate() {
        let beside =
            cells.get(position + 1).filter(|(_, next)| !request.dictionary.is_label(next)).map_or("", |(_, next)| next);
        let cell = names::split_case(request, cell).map_or(&**cell, |(_, fields)| fields);
        for (label, value) in fields(cell, beside) {
            see(Typed { label, value, has_colon: cell.contains(':'), line: row.line, column: *column });
        }
    }
}

impl Form {
    /// Starts from the names of the sheet and its file.
    pub fn new(request: &Request, sheet: &str, conventions: Conventions) -> Self {
        let year = words::year_in(sheet).or(request.year);
        let mut form = Self { conventions: Conventions { year, ..conventions }, ..Self::default() };
        if request.needs_parent || request.options.sheets.is_empty() {
            form.name_parent(request, sheet);
        }
        let stem = std::path::Path::new(request.file).file_stem().and_then(|stem| stem.to_str()).unwrap_or_default();
        let case = names::case_in(request, sheet).or_else(|| names::case_in(request, stem).filter(|case| case.is_sure));
        form.pending.case = case.and_then(|case| case_field(request, case.name, 0, 0));
        form
    }

    /// Empty if nothing has named it.
    pub fn id_of(&self, kind: KindId) -> &str {
        self.ids.iter().find(|named| named.0 == kind).map_or("", |named| &named.1)
    }

    pub fn set_id(&mut self, kind: KindId, id: &str) {
        self.ids.retain(|named| named.0 != kind);
        self.ids.push((kind, id.to_owned()));
    }

    pub fn section(&self) -> &Section {
        &self.section
    }

    pub fn take_names_across(&mut self) -> Vec<(String, (u32, usize))> {
        std::mem::take(&mut self.names_across)
    }

    /// Reads a title or a row of fields.
    pub fn read(&mut self, request: &Request, row: &Row, log: &mut Log) {
        if let Some(title) = row.lone_text().filter(|title| words::field(title).is_none() && !words::is_number(title)) {
            if request.needs_parent {
                self.name_parent(request, title);
            }
            self.pending.title = request.case_input().map(|_| title.to_owned());
        }
        if let Some((case, column)) = case_in_row(request, row) {
            self.name_case(request, case, row.line, column);
        }
        for (_, text) in row.filled() {
            self.conventions.year =
                words::year_in(&text[..text.floor_char_boundary(4 * words::LONGEST)]).or(self.conventions.year);
        }
        let mut names = Vec::new();
        each_field(request, row, |typed| {
            if self.read_field(request, typed, log) && names.iter().all(|(name, _)| name != typed.value) {
                names.push((typed.value.to_owned(), (typed.line, typed.column)));
            }
        });
        if names.len() > 1 {
            self.names_across = names;
        }
    }

    /// Starts a new section if anything has been read since the last record, and gives the parent's fields among it.
    pub fn reach_record(&mut self) -> Vec<Field> {
        let Pending { title, case, own_fields, blank_fields, parent_fields } = std::mem::take(&mut self.pending);
        let given = own_fields.iter().chain(&parent_fields).map(|field| field.input);
        self.at_head.get_or_insert_with(|| given.chain(blank_fields.iter().copied()).collect());
        if title.is_some() || case.is_some() || !own_fields.is_empty() || !blank_fields.is_empty() {
            let section = &mut self.section;
            let is_same_case =
                case.as_ref().is_none_or(|case| section.case.as_ref().is_some_and(|old| old.text == case.text));
            let is_replaced =
                |input| blank_fields.contains(&input) || own_fields.iter().any(|field| field.input == input);
            section.fields.retain(|field| is_same_case && !is_replaced(field.input));
            section.fields.extend(own_fields);
            (section.title, section.case) = (title.or(section.title.take()), case.or(section.case.take()));
            section.number += 1;
        }
        parent_fields
    }

    fn name_parent(&mut self, request: &Request, title: &str) {
        if let (Some(kind), Some(id)) = (request.kinds_above().next(), request.parent_named(title)) {
            self.set_id(kind, &id);
        }
    }

    /// A code among other words may be the project's, so it gives way to any surer name.
    fn name_case(&mut self, request: &Request, case: CaseName, line: u32, column: usize) {
        let is_named_by_sheet = self.pending.case.as_ref().is_some_and(|named| named.line == 0);
        if !case.is_sure && is_named_by_sheet {
            self.passed_over = Some(case.name);
        } else if case.is_sure || !self.has_sure_case && self.passed_over.as_ref() != Some(&case.name) {
            self.has_sure_case |= case.is_sure;
            self.pending.case = case_field(request, case.name, line, column);
        }
    }

    /// Reads one field, and says whether it names the records' parent or case.
    fn read_field(&mut self, request: &Request, typed: Typed, log: &mut Log) -> bool {
        let Typed { label, value, .. } = typed;
        if label.rsplit('(').next() == Some("单位") || label.eq_ignore_ascii_case("unit") {
            self.stated_unit = unit_of(value.trim_end_matches(')')).or(self.stated_unit.take());
        }
        if is_case_field(request, typed) {
            let name =
                names::case_in(request, value).filter(|case| case.is_sure).map_or(value.to_owned(), |case| case.name);
            self.name_case(request, CaseName { name, is_sure: true }, typed.line, typed.column);
            return true;
        }
        let parent = request.kinds_above().next();
        if let Some(field) = parent.and_then(|parent| self.input_field(request, parent, typed, log)) {
            self.pending.parent_fields.push(field);
        } else if let Some(field) = self.input_field(request, request.kind, typed, log) {
            self.pending.own_fields.push(field);
        }
        match meanings(request, label, request.kind).map(|found| found.meanings[0]) {
            Some(Meaning::Id(kind)) if kind != request.kind && (!value.is_empty() || typed.has_colon) => {
                self.set_id(kind, value);
                Some(kind) == parent && !value.is_empty()
            }
            _ => false,
        }
    }

    /// The field, if it gives an input of a kind that a form may give. One that cannot be read is noted.
    fn input_field(&mut self, request: &Request, kind: KindId, typed: Typed, log: &mut Log) -> Option<Field> {
        let (Typed { label, value, line, column: at, .. }, vocabulary) = (typed, request.vocabulary());
        let Match { meanings, unit, .. } = meanings(request, label, kind)?;
        let [Meaning::Input(input)] = meanings[..] else { return None };
        if !request.is_form_field(input) || Some(input) == request.case_input() {
            return None;
        }
        if words::is_missing(value) {
            self.pending.blank_fields.extend((kind == request.kind && typed.has_colon).then_some(input));
            return None;
        }
        let fits = unit.as_ref().is_none_or(|unit| vocabulary[input].ty.dimension() == Some(unit.dimension()));
        let is_at_head = self.at_head.as_ref().is_none_or(|inputs| inputs.contains(&input));
        let column = Column {
            at,
            heading: label.to_owned(),
            input,
            others: Vec::new(),
            unit,
            unit_is_given: false,
            gauges: Vec::new(),
            dial: None,
        };
        let number = match (column.read(vocabulary, value, self.conventions), self.conventions.year) {
            (Reading::Bare(number) | Reading::Value(number), _) => number,
            (Reading::Yearless(moment), Some(year)) => times::in_year(moment, year),
            (Reading::Text, _) => 0.0,
            _ => f64::NAN,
        };
        let column = (line > 0).then_some(at);
        if fits && is_at_head && !number.is_nan() {
            return Some(Field { input, number, text: value.to_owned(), line, column });
        }
        let (place, name, value) = (log.origin(line, column), &vocabulary[input].name, shortened(value));
        log.note(text!(
            "{place} 的表单栏 `{label}：{value}` 未读作 `{name}`",
            "the field `{label}: {value}` at {place} is not read as `{name}`"
        ));
        self.pending.blank_fields.extend((kind == request.kind).then_some(input));
        None
    }
}

fn case_field(request: &Request, name: String, line: u32, column: usize) -> Option<Field> {
    Some(Field { input: request.case_input()?, number: 0.0, text: name, line, column: (line > 0).then_some(column) })
}

/// The labels and values in a cell, which may hold several with spaces between. The last value may be in the next cell.
fn fields<'c>(cell: &'c str, beside: &'c str) -> Vec<(&'c str, &'c str)> {
    let pieces: Vec<_> = cell.split(':').map(str::trim).collect();
    let (mut label, mut fields) = (pieces[0], Vec::new());
    for piece in pieces.iter().take(pieces.len() - 1).skip(1) {
        // One space may also stand between a number and its unit.
        let has_unit = |(value, _): &(&str, &str)| words::is_number(value);
        let (value, next) = piece
            .split_once("  ")
            .or_else(|| piece.rsplit_once(' ').filter(has_unit))
            .or_else(|| piece.split_once([' ', ',', ';']))
            .unwrap_or(("", piece));
        fields.push((label, value.trim()));
        label = next.trim();
    }
    fields.push((label, pieces[1..].last().copied().filter(|value| !value.is_empty()).unwrap_or(beside)));
    fields
}

#[cfg(test)]
mod tests {
    use crate::sheet::fixture::read;

    #[test]
    fn one_cell_may_hold_several_fields() {
        assert_eq!(super::fields("a:1 m b:x  c:", "y"), [("a", "1 m"), ("b", "x"), ("c", "y")]);
    }

    #[test]
    fn a_title_or_a_field_names_the_case_of_the_rows_below() {
        for [first, second] in [
            ["XY1", "XY2"],
            ["芯样编号：XY1", "芯样编号：XY2"],
            ["芯样编号,XY1", "芯样编号,XY2"],
            ["XY1 分层", "XY2 分层"],
        ] {
            let read = read("ply", &format!("{first}\n名称,厚度(mm)\n,40\n{second}\n,50"));
            assert_eq!(read.records, ["XY1: depth=40", "XY2: depth=50"], "{first}");
        }
    }

    #[test]
    fn a_case_s_fields_do_not_hold_for_the_next() {
        for title in ["XY1,顶面标高：3m", "XY1  顶面标高：3m", "XY1（顶面标高：3m）"] {
            let read = read("ply", &format!("{title}\n名称,厚度(mm)\n,40\nXY2\n,50"));
            assert_eq!(read.records, ["XY1: depth=40 top=3", "XY2: depth=50"], "{title}");
        }
    }
}
