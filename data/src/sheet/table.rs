//! One table being read: which rows are its records, and what each holds.

use tiaowen_lang::vocabulary::{InputId, KindId};
use tiaowen_lang::{Diagnostic, Text, text};

use super::Request;
use super::column::{Conventions, Reading};
use super::form::Field;
use super::layout::Layout;
use super::log::{Log, Remark};
use super::records::{KEY_SEPARATOR, Records};
use super::row::{Row, letters};
use super::{repeats, words};
use crate::typed::{narrow, shortened};

/// Under a `%` heading, bare numbers that are all below this, as a fraction, were probably fractions already.
const SUSPECT_PERCENTAGE: f64 = 0.0005;

#[derive(Clone)]
pub struct Table {
    pub layout: Layout,
    /// The row of its header.
    pub line: u32,
    pub records: Records,
    /// What the cells of a text input stand for.
    pub texts: Vec<String>,
    /// Whether its rows are records of a kind below, so that each of its own things takes several.
    pub is_flat: bool,
    /// The last records, if they are only a form's printed numbers.
    unused: std::ops::Range<usize>,
    /// The number of cells in the row of the last record.
    pub last_width: usize,
    without_unit: Vec<usize>,
    /// The first record under each repeat of its header.
    pub pages: Vec<usize>,
    /// The records that are further readings of the one before, until the table is finished.
    pub further: Vec<usize>,
    /// The form's fields, each with the first record below it.
    pub fields: Vec<(usize, Field)>,
}

/// What a row is to a table.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Nothing,
    Record,
    Other(Remark),
    /// Words across its columns: perhaps the header of something else.
    Break,
}

/// The ids that a sheet's name, titles and form fields give to the things above its records.
pub type Above = Vec<(KindId, String)>;

impl Table {
    pub fn new(layout: Layout, line: u32, is_flat: bool) -> Self {
        let records = Records::new(layout.columns.len());
        Self {
            layout,
            line,
            records,
            texts: Vec::new(),
            is_flat,
            unused: 0..0,
            last_width: 0,
            without_unit: Vec::new(),
            pages: Vec::new(),
            further: Vec::new(),
            fields: Vec::new(),
        }
    }

    pub fn readings(&mut self, request: &Request, row: &Row, conventions: Conventions) -> Vec<Reading> {
        let (vocabulary, columns) = (request.dictionary.vocabulary, &mut self.layout.columns);
        for index in 0..columns.len() {
            let column = &columns[index];
            if !column.others.is_empty() && words::is_number(row.text(column.at)) {
                let is_free = |meant: &InputId| columns.iter().all(|column| column.input != *meant);
                let meant = column.meant_by(vocabulary, row.text(column.at), conventions.decimal).filter(is_free);
                columns[index].input = meant.unwrap_or(columns[index].input);
                columns[index].others.clear();
            }
        }
        columns.iter().map(|column| column.read(vocabulary, row.text(column.at), conventions)).collect()
    }

    pub fn part(&self, request: &Request, row: &Row, readings: &[Reading]) -> Part {
        let layout = &self.layout;
        let cells = row.filled().filter(|(column, _)| layout.span.contains(column));
        let Some((_, first)) = cells.clone().next() else { return Part::Nothing };
        let id = layout.id.map(|column| row.text(column)).filter(|id| !words::is_missing(id));
        // A word after the id, or after the first value, is a remark.
        let first_value = || {
            layout
                .columns
                .iter()
                .zip(readings)
                .filter(|(_, reading)| reading.is_value())
                .map(|(column, _)| column.at)
                .min()
        };
        let last_label = layout.id.filter(|_| id.is_some()).or_else(first_value).unwrap_or(usize::MAX);
        if cells.clone().any(|(column, text)| column <= last_label && words::is_summary(text)) {
            return Part::Other(Remark::Summary);
        }
        let own = layout
            .columns
            .iter()
            .zip(readings)
            .map(|(column, reading)| (row.own(column.at), reading))
            .filter(|own| !own.0.is_empty());
        let count =
            |counts: fn(&str, &Reading) -> bool| own.clone().filter(|(text, reading)| counts(text, reading)).count();
        let values = count(|_, reading| reading.is_value());
        if request.dictionary.is_label(first) {
            let labels = cells.clone().filter(|(_, text)| request.dictionary.is_label(text)).count();
            let has_id =
                id.is_some_and(|id| !request.dictionary.is_label(id) && words::is_like_id(id, self.records.last_id()));
            let is_sparse =
                values * 2 <= readings.len() && (labels > 1 || !has_id) || labels > 1 && !has_id && values < labels;
            if values == 0 && (!has_id || labels > 1 || layout.serial.is_none() || words::field(first).is_some())
                || values > 0 && is_sparse
            {
                return Part::Other(Remark::Words);
            }
        }
        let attempts = count(|text, reading| matches!(reading, Reading::Bad(_)) && words::is_attempt(text));
        // The formulas of a form's unused rows give zeros and errors.
        let idle =
            count(|text, _| text.bytes().all(|byte| matches!(byte, b'0' | b'.' | b'%')) || text.starts_with('#'));
        if layout.id.is_some()
            && id.is_none()
            && idle > 0
            && idle == values + attempts
            && (self.records.len() > 0 && !request.is_numbered() && !self.is_flat || idle > values)
        {
            return Part::Other(Remark::Unused);
        }
        if values + attempts > 0 {
            return Part::Record;
        }
        let wordy = count(|_, reading| matches!(reading, Reading::Bad(_)));
        let has_serial = layout.serial.is_some_and(|column| words::is_number(row.own(column)));
        let is_record = match id {
            Some(id) => {
                has_serial
                    || words::is_like_id(id, self.records.last_id())
                    || own.clone().count() > wordy
                    || self.is_flat
            }
            None if layout.id.is_some() => has_serial && wordy > 0,
            None => own.clone().count() > wordy || has_serial && wordy > 0,
        };
        match () {
            _ if is_record => Part::Record,
            _ if has_serial || words::is_number(first) && wordy == 0 => Part::Other(Remark::Unused),
            _ if wordy > 1 && wordy * 2 >= readings.len() => Part::Break,
            _ => Part::Other(Remark::Words),
        }
    }

    pub fn push(&mut self, request: &Request, row: &Row, readings: Vec<Reading>, above: &Above, log: &mut Log) {
        let key = self.parent_key(request, row, above);
        if self.records.last_key() != Some(&key) {
            self.drop_unused(log);
        }
        let is_blank = readings.iter().all(|reading| matches!(reading, Reading::Blank));
        if self.layout.has_readings && self.records.last_key() == Some(&key) && repeats::goes_on(self, row, &readings) {
            self.further.push(self.records.len());
            self.layout.id.inspect(|_| self.records.ids.push(""));
        } else {
            self.push_id(request, row, &readings, log);
        }
        for (index, reading) in readings.into_iter().enumerate() {
            let cell = self.cell(request, row, index, reading, log);
            self.records.columns[index].cells.push(cell);
        }
        let record = self.records.len();
        self.records.group(record, &key);
        self.records.lines.push(row.line);
        if is_blank && self.layout.numbered && !self.is_flat && words::is_number(self.records.last_id()) {
            self.unused = if self.unused.end == record { self.unused.start } else { record }..record + 1;
        }
        let layout = &mut self.layout;
        for (column, _) in row.filled().filter(|(column, _)| layout.span.contains(column)) {
            if column >= layout.width || layout.unheaded.extract_if(.., |unheaded| *unheaded == column).count() > 0 {
                log.leave_column(row.line, column, "");
            }
        }
    }

    fn push_id(&mut self, request: &Request, row: &Row, readings: &[Reading], log: &mut Log) {
        let Some(column) = self.layout.id else { return };
        let id = row.text(column);
        if !words::is_missing(id) && !words::is_ditto(id) && !id.starts_with("#REF") && id != "#N/A" {
            if words::is_id_range(id) && !request.is_numbered() {
                let id = shortened(id);
                let message =
                    text!("`{id}` 是多个编号，每个应各占一行", "`{id}` is several ids, and each needs its own row");
                log.error(row.line, Some(column), Diagnostic::error("no-id", message));
            }
            return self.records.ids.push(&if words::is_full_width(id) { narrow(id) } else { id.into() });
        }
        let inherited =
            if self.is_flat || words::is_ditto(id) { self.records.last_id().to_owned() } else { String::new() };
        let may_lack_id = request.is_numbered() && !matches!(readings.first(), Some(Reading::Blank | Reading::Missing));
        if inherited.is_empty() && !may_lack_id {
            let (label, line) = (&request.dictionary.vocabulary[request.kind].id_label, row.line);
            let (zh, en) = (&label.zh, &label.en);
            let error =
                Diagnostic::error("no-id", text!("这一行有数据，却没有{zh}", "this row has values but no id ({en})"));
            let help = text!(
                "如果它不是记录，可在工程文件中写 skip_rows = [{line}]",
                "if it is not a record, write skip_rows = [{line}] in the project file"
            );
            log.error(line, Some(column), error.help(help));
        }
        self.records.ids.push(&inherited);
    }

    fn cell(&mut self, request: &Request, row: &Row, index: usize, reading: Reading, log: &mut Log) -> f64 {
        let (column, values) = (&self.layout.columns[index], &mut self.records.columns[index]);
        match reading {
            Reading::Blank | Reading::Missing => {}
            Reading::Bare(value) => {
                values.largest_bare = values.largest_bare.max(value.abs());
                return value;
            }
            Reading::Value(value) => {
                values.any_marked = true;
                return value;
            }
            Reading::Yearless(clock) => {
                log.remark(Remark::Yearless, row.line);
                return clock;
            }
            Reading::Text => {
                self.texts.push(row.text(column.at).to_owned());
                return (self.texts.len() - 1) as f64;
            }
            Reading::Ditto => match values.cells.last() {
                Some(&above) => return above,
                None => {
                    let message = text!("“同上”的上方没有记录", "this ditto mark has no record above it");
                    log.error(row.line, Some(column.at), Diagnostic::error("value", message));
                }
            },
            Reading::NoUnit if self.without_unit.contains(&index) => {}
            Reading::NoUnit => {
                self.without_unit.push(index);
                let input = &request.dictionary.vocabulary[column.input];
                let (heading, name, unit) =
                    (&column.heading, &input.name, input.unit().map_or("", |unit| unit.symbol()));
                let (Text { zh, en }, number) = (log.column_name(row.line, column.at), shortened(row.text(column.at)));
                let message =
                    text!("{zh} `{heading}` 没有单位，{number} 无法确定", "{en} `{heading}` has no unit for {number}");
                let help = text!(
                    "请在表头写明，如 `{heading}({unit})`，或在工程文件中写 units = {{ {name} = \"{unit}\" }}",
                    "write it in the heading, as in `{heading}({unit})`, or in the project file, as in units = {{ {name} = \"{unit}\" }}"
                );
                log.error(row.line, Some(column.at), Diagnostic::error("no-unit", message).help(help));
            }
            Reading::Bad(fault) => log.error(row.line, Some(column.at), fault.error),
        }
        f64::NAN
    }

    /// The ids of the things above a record. One that is left blank is the same as in the row before.
    fn parent_key(&mut self, request: &Request, row: &Row, above: &Above) -> String {
        let (mut key, mut repeated, mut blank) = (String::new(), false, false);
        let mut before = self.records.last_key().unwrap_or_default().split(KEY_SEPARATOR);
        for (level, kind) in request.kinds_above().enumerate() {
            let before = before.next().unwrap_or_default();
            let column = self.layout.parents.iter().find(|parent| parent.0 == kind).map(|parent| parent.1);
            key.push_str(match column.map(|column| (row.text(column), row.own(column))) {
                Some((text, _)) if words::is_ditto(text) => before,
                Some(("", _)) if !before.is_empty() => {
                    blank |= level == 0;
                    before
                }
                Some((text, own)) if !text.is_empty() => {
                    repeated |= level == 0 && own == before;
                    text
                }
                _ => above.iter().find(|named| named.0 == kind).map_or("", |named| &named.1),
            });
            key.push(KEY_SEPARATOR);
        }
        self.records.parent_repeated |= repeated;
        self.records.parent_blank = self.records.parent_blank.or(blank.then_some(row.line));
        key
    }

    /// Drops the numbered rows at the end of a form that were never filled in.
    pub fn drop_unused(&mut self, log: &mut Log) {
        let unused = std::mem::take(&mut self.unused);
        if !unused.is_empty() && unused.end == self.records.len() {
            self.records.lines[unused.clone()].iter().for_each(|&line| log.remark(Remark::Unused, line));
            self.records.truncate(unused.start);
            self.further.retain(|&record| record < unused.start);
        }
    }

    /// A page that opens with the same values as its parent's first is another parent's, whose name was not seen.
    fn check_pages(&self, request: &Request, log: &mut Log) {
        let (records, Some(values)) = (&self.records, self.records.columns.first()) else { return };
        let Some(parent) =
            request.kinds_above().next().filter(|_| request.is_numbered() && self.layout.parents.is_empty())
        else {
            return;
        };
        for &page in &self.pages {
            let group = records.group_starts.partition_point(|&start| start as usize <= page).saturating_sub(1);
            let first = records.group_starts.get(group).map_or(page, |&start| start as usize);
            let opening = |at: usize| values.cells.get(at..at + 2).filter(|pair| pair[0] != pair[1]);
            if first < page && opening(page).is_some_and(|pair| Some(pair) == opening(first)) {
                let Text { zh, en } = &request.dictionary.vocabulary[parent].id_label;
                let message = text!(
                    "表格从这一行起重新开始，却没有写新的{zh}",
                    "the table starts again here, with no new `{en}`"
                );
                let help = text!("请在它的表头上方写“{zh}：…”", "write `{en}: …` above its header");
                log.error(records.lines[page], None, Diagnostic::error("no-parent", message).help(help));
            }
        }
    }

    /// Reports what only the whole table shows.
    pub fn finish(&mut self, request: &Request, log: &mut Log) {
        self.drop_unused(log);
        repeats::collapse(request, self, log);
        self.check_pages(request, log);
        let vocabulary = request.dictionary.vocabulary;
        for (column, values) in self.layout.columns.iter().zip(&self.records.columns) {
            let is_telling =
                || values.any_marked || values.cells.iter().filter(|cell| cell.abs() > 0.0).nth(2).is_some();
            if column.is_percentage()
                && values.largest_bare > 0.0
                && values.largest_bare < SUSPECT_PERCENTAGE
                && is_telling()
            {
                let (heading, name) = (&column.heading, &vocabulary[column.input].name);
                let message = text!(
                    "`{heading}` 下不带 % 的数都小于 0.05：0.01 是 0.01% 还是 1%？",
                    "the bare numbers under `{heading}` are all below 0.05: is 0.01 here 0.01% or 1%?"
                );
                let help = text!(
                    "是 0.01% 请在工程文件中写 units = {{ {name} = \"%\" }}；是 1% 请写 units = {{ {name} = \"\" }}",
                    "in the project file, write units = {{ {name} = \"%\" }} for 0.01%, or units = {{ {name} = \"\" }} for 1%"
                );
                log.error(self.line, Some(column.at), Diagnostic::error("unit", message).help(help));
            }
        }
        let parent = self.layout.parents.iter().find(|parent| Some(parent.0) == vocabulary[request.kind].parent);
        if let (Some(line), Some(&(kind, column))) =
            (self.records.parent_blank, parent.filter(|_| request.needs_parent))
        {
            let (zh, en, letter) = (&vocabulary[kind].id_label.zh, &vocabulary[kind].id_label.en, letters(column));
            if self.records.parent_repeated {
                let message = text!(
                    "其他各行都写了{zh}，这一行却没有",
                    "this row has no `{en}`, though the other rows each have theirs"
                );
                log.error(line, Some(column), Diagnostic::error("no-parent", message));
            }
            log.note(text!(
                "{letter} 列的空格按上一行的{zh}读取",
                "a blank in column {letter} is read as the `{en}` above it"
            ));
        }
    }
}
