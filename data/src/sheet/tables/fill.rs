//! Adds one record to a table.

use tiaowen_lang::vocabulary::InputId;
use tiaowen_lang::{Diagnostic, Text, text};

use super::column::{Conventions, Reading, doubt};
use super::form::Form;
use super::ids::Flaw;
use super::layout::{Layout, Unread};
use super::records::{KEY_SEPARATOR, Records};
use super::table::{Field, Labels, Section, Table};
use super::{groups, readings, statistics};
use crate::sheet::log::{Log, Remark};
use crate::sheet::request::Request;
use crate::sheet::row::{Mark, Row};
use crate::sheet::words;
use crate::typed::{narrow, shortened};

pub fn new_table(request: &Request, layout: Layout, line: u32, is_flat: bool) -> Table {
    let labels = layout.unread.iter().map(|unread| labels_for(request, &layout, unread)).collect();
    let records = Records::new(layout.columns.len());
    Table { layout, line, records, is_flat, labels, ..Table::default() }
}

/// Goes on under a repeat of the header. A column that is unread may have come or gone.
pub fn turn_page(request: &Request, table: &mut Table, layout: Layout, log: &mut Log) {
    drop_unused(table, log);
    table.pages.push(table.records.len());
    table.layout.width = layout.width;
    let is_new = |unread: &Unread| table.layout.unread.iter().all(|known| known.at != unread.at);
    for unread in layout.unread.into_iter().filter(is_new).collect::<Vec<_>>() {
        table.labels.push(labels_for(request, &table.layout, &unread));
        table.layout.unread.push(unread);
    }
}

fn labels_for(request: &Request, layout: &Layout, unread: &Unread) -> Labels {
    Labels { at: unread.at, most: groups::runs_to_keep(request, layout, unread), ..Labels::default() }
}

/// Takes, from the fields above the next record, those that are about its parent.
pub fn give_parent_fields(request: &Request, table: &mut Table, fields: &mut Vec<Field>) {
    // Above a table that names a parent on each row, a field is no one parent's.
    if table.layout.parents.iter().all(|parent| Some(parent.0) != request.kinds_above().next()) {
        let is_own = |field: &mut Field| field.column.is_none_or(|column| table.layout.is_under(column));
        let own: Vec<_> = fields.extract_if(.., is_own).map(|field| (table.records.len(), field)).collect();
        table.parent_fields.extend(own);
    }
}

/// What a row holds under each of a table's inputs. The first unit in a column settles which input a heading means.
pub fn read_cells(request: &Request, table: &mut Table, row: &Row, conventions: Conventions) -> Vec<Reading> {
    let (vocabulary, columns) = (request.vocabulary(), &mut table.layout.columns);
    for index in 0..columns.len() {
        let column = &columns[index];
        if !column.others.is_empty() && words::is_number(row.text(column.at)) {
            let is_free = |meant: &InputId| columns.iter().all(|column| column.input != *meant);
            let meant = column.meant_by(vocabulary, row.text(column.at), conventions.decimal).filter(is_free);
            columns[index].input = meant.unwrap_or(columns[index].input);
            columns[index].others.clear();
        }
    }
    columns.iter().map(|column| column.read_in(vocabulary, row, conventions)).collect()
}

/// Drops the numbered rows at the end of a form that were never filled in.
pub fn drop_unused(table: &mut Table, log: &mut Log) {
    let unused = std::mem::take(&mut table.unused);
    if !unused.is_empty() && unused.end == table.records.len() {
        table.records.lines[unused.clone()].iter().for_each(|&line| log.remark(Remark::Unused, line));
        table.records.truncate(unused.start);
        table.further.retain(|&record| record < unused.start);
    }
}

/// A row on its way into a table.
pub struct NewRecord<'n> {
    pub request: &'n Request<'n>,
    pub table: &'n mut Table,
    pub row: &'n Row<'n>,
    pub form: &'n Form,
    pub log: &'n mut Log,
}

impl NewRecord<'_> {
    pub fn add(mut self, readings: Vec<Reading>) {
        let key = self.parent_key();
        let has_same_parent = self.table.records.last_key() == Some(&key);
        if !has_same_parent {
            drop_unused(self.table, self.log);
        }
        let (record, is_blank) = (self.table.records.len(), readings.iter().all(|one| matches!(one, Reading::Blank)));
        let is_new_section = self.enter_section(record);
        let has_same_case = has_same_parent && !is_new_section && self.keeps_case();
        self.check_marks();
        statistics::check_label(self.request, self.table, self.row, self.log);
        if self.table.layout.has_readings && has_same_parent && readings::goes_on(self.table, self.row, &readings) {
            self.add_further_reading(record);
        } else {
            self.add_id(&readings);
        }
        for (index, reading) in readings.into_iter().enumerate() {
            let is_inherited = matches!(reading, Reading::Blank) && has_same_case && self.holds_for_case(index);
            let cell = self.cell(index, if is_inherited { Reading::Ditto } else { reading });
            self.table.records.columns[index].cells.push(cell);
        }
        self.table.records.group(record, &key);
        self.table.records.lines.push(self.row.line);
        self.watch(record, is_blank);
    }

    fn error(&mut self, column: usize, error: Diagnostic) {
        self.log.error(self.row.line, Some(column), error);
    }

    /// Starts a section if the form has, and says whether it did.
    fn enter_section(&mut self, record: usize) -> bool {
        let (table, section, year) = (&mut *self.table, self.form.section(), self.form.conventions.year);
        if table.years.last().is_none_or(|last| last.1 != year) {
            table.years.push((record, year));
        }
        let is_new = table.sections.last().is_none_or(|last| last.number != section.number);
        if is_new {
            let mut section = Section { start: record, ..section.clone() };
            section.fields.retain(|field| field.column.is_none_or(|column| table.layout.is_under(column)));
            table.sections.push(section);
        }
        is_new
    }

    fn case_column(&self) -> Option<usize> {
        self.table.layout.position_of(self.request.case_input()?)
    }

    /// Whether the row names the same case as the one above, or none.
    fn keeps_case(&self) -> bool {
        self.case_column().is_none_or(|index| {
            let (named, above) =
                (self.row.text(self.table.layout.columns[index].at), self.table.records.columns[index].cells.last());
            named.is_empty()
                || words::is_ditto(named)
                || above.and_then(|&cell| self.table.texts.get(cell)) == Some(named)
        })
    }

    /// Whether a column is written once for each case: its name, and what a form's field could give as well.
    fn holds_for_case(&self, index: usize) -> bool {
        let input = self.table.layout.columns[index].input;
        self.request.case_input().is_some_and(|by| input == by || self.request.is_form_field(input))
    }

    /// The columns that say which thing, parent or case a row is of.
    fn naming_columns(&self) -> Vec<usize> {
        let layout = &self.table.layout;
        let parents = layout.parents.iter().map(|parent| parent.1);
        parents
            .chain(self.case_column().map(|index| layout.columns[index].at))
            .chain(layout.id.filter(|_| self.table.is_flat))
            .collect()
    }

    /// Reports what is struck out or in doubt, other than in values, which are judged as they are read.
    fn check_marks(&mut self) {
        let (row, naming) = (self.row, self.naming_columns());
        if self.table.layout.used().any(|at| row.mark(at) == Some(Mark::Struck)) {
            self.log.remark(Remark::StruckText, row.line);
        }
        if self.table.layout.used().any(|at| row.mark(at) == Some(Mark::IdleZero)) {
            self.log.remark(Remark::IdleZero, row.line);
        }
        if self.table.layout.unread.iter().any(|unread| words::voids_row(row.text(unread.at))) {
            self.log.remark(Remark::Voided, row.line);
        }
        let struck_above = std::mem::take(&mut self.table.struck_above).into_iter();
        let leans_above =
            |&at: &usize| words::is_ditto(row.text(at)) || row.text(at).is_empty() && naming.contains(&at);
        if let Some(at) =
            struck_above.filter(leans_above).chain(naming.iter().copied().filter(|&at| row.is_struck(at))).next()
        {
            let message = text!("这一格要沿用的内容已被划去", "what this cell would repeat is struck out");
            self.error(
                at,
                Diagnostic::error("value", message).help(text!("请在这一格中写明", "write it in the cell itself")),
            );
        }
        for at in naming.into_iter().filter(|&at| self.table.layout.id != Some(at)).collect::<Vec<_>>() {
            if let Some(flaw @ (Flaw::Date | Flaw::Formula | Flaw::Rounded)) = Flaw::of(row.own(at)) {
                self.error(at, flaw.error(row.own(at)));
            }
        }
    }

    fn add_further_reading(&mut self, record: usize) {
        self.table.further.push(record);
        if self.table.layout.id.is_some() {
            self.table.records.ids.push("");
        }
    }

    fn add_id(&mut self, readings: &[Reading]) {
        let Some(column) = self.table.layout.id else { return };
        let id = self.row.text(column);
        if !words::is_missing(id) && !words::is_ditto(id) {
            self.check_id(column, id);
            return self.table.records.ids.push(&if words::is_full_width(id) { narrow(id) } else { id.into() });
        }
        let inherits = self.table.is_flat || words::is_ditto(id);
        let inherited = if inherits { self.table.records.last_id().to_owned() } else { String::new() };
        let may_lack_id =
            self.request.is_numbered() && !matches!(readings.first(), Some(Reading::Blank | Reading::Missing));
        if inherited.is_empty() && !may_lack_id {
            self.error(column, self.lacks_id(column));
        }
        self.table.records.ids.push(&inherited);
    }

    fn check_id(&mut self, column: usize, id: &str) {
        let is_allowed = |flaw: &Flaw| match flaw {
            Flaw::Date => self.table.layout.has_dated_ids,
            Flaw::Range => self.request.is_numbered(),
            _ => false,
        };
        let is_scaled = self.row.mark(column) == Some(Mark::Scaled);
        let flaw = Flaw::of(id).filter(|flaw| !is_allowed(flaw)).map(|flaw| flaw.error(id));
        if let Some(error) = flaw.or_else(|| doubt(Mark::Scaled, id).filter(|_| is_scaled)) {
            self.error(column, error);
        }
    }

    fn lacks_id(&self, column: usize) -> Diagnostic {
        let (Text { zh, en }, line) = (&self.request.vocabulary()[self.request.kind].id_label, self.row.line);
        let message = match self.row.is_struck(column) {
            true => {
                text!("这一行的{zh}已被划去，数据却还在", "this row's id ({en}) is struck out, but its values are not")
            }
            false => text!("这一行有数据，却没有{zh}", "this row has values but no id ({en})"),
        };
        Diagnostic::error("no-id", message).help(text!(
            "如果它不是记录，可在工程文件中写 skip_rows = [{line}]",
            "if it is not a record, write skip_rows = [{line}] in the project file"
        ))
    }

    /// A reading as a column of records holds it. One that is no value is reported, and is missing.
    fn cell(&mut self, index: usize, reading: Reading) -> f64 {
        let (at, values) = (self.table.layout.columns[index].at, &mut self.table.records.columns[index]);
        match reading {
            Reading::Blank | Reading::Missing => {}
            Reading::Bare(value) => {
                values.largest_bare = values.largest_bare.max(value.abs());
                return value;
            }
            Reading::Value(value) | Reading::Yearless(value) => {
                values.any_marked = true;
                return value;
            }
            Reading::Text => return self.table.texts.add(self.row.text(at)),
            Reading::Ditto => match values.cells.last() {
                Some(&above) => return above,
                None => self.error(
                    at,
                    Diagnostic::error("value", text!("“同上”的上方没有记录", "this ditto mark has no record above it")),
                ),
            },
            Reading::NoUnit => self.report_no_unit(index),
            Reading::Bad(fault) => self.error(self.faulty_place(index), fault.error),
        }
        f64::NAN
    }

    /// Which of a column's gauges could not be read.
    fn faulty_place(&self, index: usize) -> usize {
        let column = &self.table.layout.columns[index];
        let read = |at| column.read_at(self.request.vocabulary(), self.row, at, self.form.conventions);
        column.places().find(|&at| matches!(read(at), Reading::Bad(_))).unwrap_or(column.at)
    }

    fn report_no_unit(&mut self, index: usize) {
        if self.table.without_unit.contains(&index) {
            return;
        }
        self.table.without_unit.push(index);
        let column = &self.table.layout.columns[index];
        let input = &self.request.vocabulary()[column.input];
        let (heading, name, unit) = (&column.heading, &input.name, input.unit().map_or("", |unit| unit.symbol()));
        let (Text { zh, en }, number) =
            (self.log.column_name(self.row.line, column.at), shortened(self.row.text(column.at)));
        let message =
            text!("{zh} `{heading}` 没有单位，{number} 无法确定", "{en} `{heading}` has no unit for {number}");
        let help = text!(
            "请在表头写明，如 `{heading}({unit})`，或在工程文件中写 units = {{ {name} = \"{unit}\" }}",
            "write it in the heading, as in `{heading}({unit})`, or in the project file, as in units = {{ {name} = \"{unit}\" }}"
        );
        self.error(column.at, Diagnostic::error("no-unit", message).help(help));
    }

    /// The ids of the things above the record, nearest first. One that is left blank is the same as in the row before.
    fn parent_key(&mut self) -> String {
        let (layout, row) = (&self.table.layout, self.row);
        let (mut key, mut repeated, mut blank) = (String::new(), false, false);
        let mut before = self.table.records.last_key().unwrap_or_default().split(KEY_SEPARATOR);
        let owner = layout.owner.as_ref().filter(|_| self.request.case_input().is_none());
        for (level, kind) in self.request.kinds_above().enumerate() {
            let before = before.next().unwrap_or_default();
            let column = layout.parents.iter().find(|parent| parent.0 == kind).map(|parent| parent.1);
            key.push_str(match (owner, column.map(|column| (row.text(column), row.own(column)))) {
                (Some(owner), _) if level == 0 => &owner.name,
                (_, Some((text, _))) if words::is_ditto(text) => before,
                (_, Some(("", _))) if !before.is_empty() => {
                    blank |= level == 0;
                    before
                }
                (_, Some((text, own))) if !text.is_empty() => {
                    repeated |= level == 0 && own == before;
                    text
                }
                _ => self.form.id_of(kind),
            });
            key.push(KEY_SEPARATOR);
        }
        let records = &mut self.table.records;
        records.parent_repeated |= repeated;
        records.parent_blank = records.parent_blank.or(blank.then_some(row.line));
        key
    }

    /// Keeps what only the finished table can judge.
    fn watch(&mut self, record: usize, is_blank: bool) {
        let (table, row) = (&mut *self.table, self.row);
        if is_blank && table.layout.numbered && !table.is_flat && words::is_number(table.records.last_id()) {
            table.unused = if table.unused.end == record { table.unused.start } else { record }..record + 1;
        }
        for labels in &mut table.labels {
            let text = row.text(labels.at);
            labels.see(record, if words::is_ditto(text) { "" } else { text });
        }
        if let Some(serial) = table.layout.serial.and_then(|at| row.own(at).parse().ok()) {
            table.renumbered.extend(table.last_serial.is_some_and(|last| serial <= last).then_some(record));
            table.last_serial = Some(serial);
        }
        for (column, _) in
            row.filled().filter(|(column, _)| table.layout.span.contains(column) && *column >= table.layout.width)
        {
            self.log.leave_column(row.line, column, "");
        }
    }
}

/// In a text file, one delimiter too many moves every later cell under the wrong heading.
pub fn check_width(table: &mut Table, row: &Row, log: &mut Log) {
    let (cells, width) = (row.cells.len(), table.layout.width);
    let overflows = row.filled().any(|(column, _)| column >= width);
    let has_grown = table.last_width > 0 && cells > width.max(table.last_width);
    if overflows || has_grown {
        let message: Text = text!(
            "这一行有 {cells} 格，而表头只有 {width} 格",
            "this row has {cells} cells, and the header has {width}"
        );
        let help = text!(
            "数或文字中的分隔符要加引号；每一列都要有表头",
            "put quotes around a cell that holds the delimiter, and give each column a heading"
        );
        return log.error(row.line, None, Diagnostic::error("row", message).help(help));
    }
    if table.layout.columns.iter().any(|column| column.at >= cells) {
        log.remark(Remark::Short, row.line);
    }
    table.last_width = cells;
}

#[cfg(test)]
mod tests {
    use crate::sheet::fixture::read;

    #[test]
    fn a_case_and_its_fields_may_be_written_once() {
        let sheet = "芯样编号,顶面标高(m),厚度(mm)\nXY1,3,40\n,,50\nXY2,,60";
        assert_eq!(read("ply", sheet).records, ["XY1: top=3 depth=40", "XY1: top=3 depth=50", "XY2: depth=60"]);
    }

    #[test]
    fn a_formula_is_no_id_and_no_text() {
        assert_eq!(read("beam", "梁号,班组,长度(m)\n=A1,甲,8\nB2,#N/A,8").error_cells(), ["A2", "B3"]);
    }
}
