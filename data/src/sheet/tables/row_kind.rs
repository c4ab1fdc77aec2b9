//! Tells a table's records from its titles, totals, form fields and unused rows.

use super::column::Reading;
use super::layout::Layout;
use super::table::Table;
use crate::sheet::log::Remark;
use crate::sheet::request::Request;
use crate::sheet::row::Row;
use crate::sheet::words;

/// What a row is to a table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RowKind {
    /// It has nothing in the table's columns.
    Empty,
    Record,
    LeftOut(Remark),
    /// Words across its columns: perhaps the header of something else.
    Break,
}

/// A row, as one table's columns read it.
struct Candidate<'c> {
    request: &'c Request<'c>,
    table: &'c Table,
    layout: &'c Layout,
    row: &'c Row<'c>,
    readings: &'c [Reading],
    id: Option<&'c str>,
}

pub fn of(request: &Request, table: &Table, row: &Row, readings: &[Reading]) -> RowKind {
    let layout = &table.layout;
    let id = layout.id.map(|column| row.text(column)).filter(|id| !words::is_missing(id));
    let candidate = Candidate { request, table, layout, row, readings, id };
    if candidate.is_struck_out() {
        return RowKind::LeftOut(Remark::Struck);
    }
    let Some((_, first)) = candidate.cells().next() else { return RowKind::Empty };
    if table.records.len() == 0 && row.numbers_columns() {
        RowKind::LeftOut(Remark::Unused)
    } else if candidate.is_summary() {
        RowKind::LeftOut(Remark::Summary)
    } else if candidate.is_form_fields(first) {
        RowKind::LeftOut(Remark::Words)
    } else if candidate.has_only_idle_formulas() || candidate.is_for_other_owners() {
        RowKind::LeftOut(Remark::Unused)
    } else if candidate.values() + candidate.attempts() > 0 || candidate.is_record_without_values() {
        RowKind::Record
    } else if candidate.has_serial() || words::is_number(first) && candidate.faults() == 0 {
        RowKind::LeftOut(Remark::Unused)
    } else if candidate.is_words_across() {
        RowKind::Break
    } else {
        RowKind::LeftOut(Remark::Words)
    }
}

/// Whether a row is a header that comes again. It is a quick test, made before its cells are tried as values.
pub fn is_headings(request: &Request, row: &Row) -> bool {
    let is_value_or_field = |text| words::is_code(text) && words::is_number(text) || words::field(text).is_some();
    !row.filled().any(|(_, text)| is_value_or_field(text))
        && row.filled().filter(|(_, text)| request.is_heading(text)).nth(1).is_some()
}

impl Candidate<'_> {
    fn cells(&self) -> impl Iterator<Item = (usize, &str)> {
        self.row.filled().filter(|(column, _)| self.layout.span.contains(column))
    }

    /// How many of the cells that are typed under its inputs are of some sort.
    fn count(&self, is_of_sort: impl Fn(&str, &Reading) -> bool) -> usize {
        let typed = self.layout.columns.iter().map(|column| self.row.own(column.at)).zip(self.readings);
        typed.filter(|(text, reading)| !text.is_empty() && is_of_sort(text, reading)).count()
    }

    fn values(&self) -> usize {
        self.count(|_, reading| reading.is_value())
    }

    fn faults(&self) -> usize {
        self.count(|_, reading| matches!(reading, Reading::Bad(_)))
    }

    /// The faults that may have been meant as values.
    fn attempts(&self) -> usize {
        self.count(|text, reading| matches!(reading, Reading::Bad(_)) && words::is_attempt(text))
    }

    fn has_serial(&self) -> bool {
        self.layout.serial.is_some_and(|column| words::is_number(self.row.own(column)))
    }

    fn has_likely_id(&self) -> bool {
        self.id.is_some_and(|id| words::is_like_id(id, self.table.records.last_id()))
    }

    /// Something is struck out in the columns that are read, and nothing is left of the record's own id and values.
    fn is_struck_out(&self) -> bool {
        let is_parent = |at| self.layout.parents.iter().any(|parent| parent.1 == at);
        self.layout.used().any(|at| self.row.is_struck(at))
            && self.layout.used().all(|at| is_parent(at) || words::is_missing(self.row.own(at)))
    }

    /// A total's label stands at or before the id, or else the first value. The same word after that is a remark.
    fn is_summary(&self) -> bool {
        let with_values = self.layout.columns.iter().zip(self.readings).filter(|(_, reading)| reading.is_value());
        let first_value = with_values.map(|(column, _)| column.at).min();
        let last_label = self.layout.id.filter(|_| self.id.is_some()).or(first_value).unwrap_or(usize::MAX);
        self.cells().any(|(column, text)| column <= last_label && words::is_summary(text))
    }

    /// It opens with a label, and has too few values beside its labels to be a record.
    fn is_form_fields(&self, first: &str) -> bool {
        let is_label = |text| self.request.dictionary.is_label(text);
        if !is_label(first) {
            return false;
        }
        let (labels, values) = (self.cells().filter(|(_, text)| is_label(text)).count(), self.values());
        let has_id = self.has_likely_id() && !self.id.is_some_and(is_label);
        if values == 0 {
            let is_listed = has_id && labels == 1 && self.layout.serial.is_some() && words::field(first).is_none();
            return !is_listed;
        }
        let is_mostly_blank = values * 2 <= self.readings.len() && (labels > 1 || !has_id);
        let is_mostly_labels = labels > 1 && !has_id && values < labels;
        is_mostly_blank || is_mostly_labels
    }

    /// The formulas of a form's unused rows give zeros and errors. Where a row may do without an id, zeros are values.
    fn has_only_idle_formulas(&self) -> bool {
        if self.layout.id.is_none() || self.id.is_some() {
            return false;
        }
        let is_zero = |text: &str| text.bytes().all(|byte| matches!(byte, b'0' | b'.' | b'%'));
        let idle = self.count(|text, _| is_zero(text) || text.starts_with('#') || words::is_broken_formula(text));
        let needs_id = self.table.records.len() > 0 && !self.request.is_numbered() && !self.table.is_flat;
        let is_uncalculated = self.count(|text, _| text.starts_with('=')) > 0;
        idle > 0 && idle == self.values() + self.attempts() && (needs_id || idle > self.values() && !is_uncalculated)
    }

    /// The table shares columns with those beside it, and the row has nothing in its own.
    fn is_for_other_owners(&self) -> bool {
        let is_blank = |at: &usize| self.layout.used().all(|used| used != *at) || words::is_missing(self.row.text(*at));
        self.layout.owner.as_ref().is_some_and(|owner| owner.columns.iter().all(is_blank))
    }

    /// A thing that is listed with nothing recorded is kept, so that its checks are unknown.
    fn is_record_without_values(&self) -> bool {
        let has_text_or_marks = self.count(|_, _| true) > self.faults();
        let is_numbered_words = self.has_serial() && self.faults() > 0;
        match self.id {
            Some(id) => {
                let is_formula = words::is_broken_formula(id) && id.starts_with('=');
                self.has_serial() || self.has_likely_id() || has_text_or_marks || self.table.is_flat || is_formula
            }
            None if self.layout.id.is_some() => is_numbered_words,
            None => has_text_or_marks || is_numbered_words,
        }
    }

    fn is_words_across(&self) -> bool {
        self.faults() > 1 && self.faults() * 2 >= self.readings.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sheet::fixture::read;

    /// What is said of a third line, after a header and one record.
    fn third(line: &str) -> Option<Remark> {
        let read = read("beam", &format!("序号,梁号,长度(m),位置偏差(mm),备注\n1,B1,8,3,\n{line}"));
        let remark = read.log.remarks_on(3).find(|remark| remark.leaves_out());
        assert_eq!(read.records.len(), if remark.is_some() { 1 } else { 2 }, "{line}");
        remark
    }

    #[test]
    fn a_total_is_labelled_at_or_before_its_id() {
        assert_eq!(
            [third("合计,,8,,"), third(",平均值,8,3,"), third("2,B2,8,3,合计")],
            [Some(Remark::Summary), Some(Remark::Summary), None]
        );
    }

    #[test]
    fn a_label_with_few_values_is_a_form_field() {
        assert_eq!([third("记录员,张三,,,"), third("总长(m),,8,,")], [Some(Remark::Words); 2]);
    }

    #[test]
    fn a_number_with_only_idle_formulas_is_unused() {
        assert_eq!([third("2,,,,"), third("2,,0,#DIV/0!,"), third("2,,=A3*2,,")], [Some(Remark::Unused); 3]);
    }

    #[test]
    fn an_id_with_no_values_is_a_record() {
        assert_eq!([third("2,B2,,,"), third(",B2,/,,")], [None; 2]);
    }
}
