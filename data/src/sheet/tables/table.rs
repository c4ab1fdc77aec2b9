//! One table, as far as it has been read.

use std::ops::Range;

use rustc_hash::FxHashMap;
use tiaowen_engine::UnreadColumn;
use tiaowen_lang::vocabulary::InputId;

use super::layout::Layout;
use super::records::Records;

#[derive(Clone, Default)]
pub struct Table {
    pub layout: Layout,
    /// The row of its header.
    pub line: u32,
    pub records: Records,
    pub texts: Texts,
    /// Whether its rows are records of a kind below, so that each of its own things takes several.
    pub is_flat: bool,
    /// Whether any record was taken from several rows of statistics.
    pub has_statistics: bool,
    /// The fields that give inputs of the parent, each with the first record below it.
    pub parent_fields: Vec<(usize, Field)>,
    pub sections: Vec<Section>,
    /// What each of the layout's unread columns holds.
    pub labels: Vec<Labels>,
    /// Those that hold anything, with what they may be meant for, once the table is finished.
    pub unread: Vec<UnreadColumn>,
    /// The first record under each repeat of its header.
    pub pages: Vec<usize>,
    /// The records at which its serial numbers fall back.
    pub renumbered: Vec<usize>,
    /// The year of a date that has none, from each record on.
    pub years: Vec<(usize, Option<i16>)>,
    /// The records that are further readings of the one before, until the table is finished.
    pub further: Vec<usize>,
    /// The last records, if they are only a form's printed numbers.
    pub unused: Range<usize>,
    /// The number of cells in the row of the last record, and its serial number.
    pub last_width: usize,
    pub last_serial: Option<u32>,
    /// The columns that are struck out in the rows since the last record.
    pub struck_above: Vec<usize>,
    /// The positions of the columns that are reported to have no unit.
    pub without_unit: Vec<usize>,
}

/// A value that a form or a title gives, and its cell.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub input: InputId,
    /// As facts hold it, unless the input is text.
    pub number: f64,
    pub text: String,
    /// 0, with no column, for a sheet's name or a caption.
    pub line: u32,
    pub column: Option<usize>,
}

/// The records from one title, or one set of fields, to the next.
#[derive(Clone, Debug, Default)]
pub struct Section {
    pub start: usize,
    /// Counts the sections of a sheet.
    pub number: usize,
    pub title: Option<String>,
    pub case: Option<Field>,
    /// The inputs that hold for each of its records.
    pub fields: Vec<Field>,
}

/// The different texts that the cells of text inputs stand for.
#[derive(Clone, Default)]
pub struct Texts {
    pub all: Vec<String>,
    cells: FxHashMap<String, f64>,
}

/// What an unread column holds, as the label that starts each run of records. A blank goes on with the run above.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    pub at: usize,
    pub runs: Vec<(usize, String)>,
    /// How many runs are kept.
    pub most: usize,
    /// The line of a mean in this column, since the last record.
    pub mean_below: Option<u32>,
}

impl Table {
    pub fn section_of(&self, record: usize) -> Option<&Section> {
        self.sections[..self.sections.partition_point(|section| section.start <= record)].last()
    }

    /// The case that a record is in, by the header, its own cell or a title above, and where that is said.
    pub fn case_of(&self, input: InputId, record: usize) -> Option<Field> {
        let field = |text: &str, line, at| Field { input, number: 0.0, text: text.to_owned(), line, column: Some(at) };
        let in_header = self.layout.owner.as_ref().map(|owner| field(&owner.name, owner.cell.0, owner.cell.1));
        let in_cell = || {
            let index = self.layout.position_of(input)?;
            let text = self.texts.get(self.records.columns[index].cells[record])?;
            Some(field(text, self.records.lines[record], self.layout.columns[index].at))
        };
        in_header.or_else(in_cell).or_else(|| self.section_of(record)?.case.clone())
    }

    /// Whether a record is the first of its parent, or of its case.
    pub fn starts_group(&self, case_input: Option<InputId>, record: usize) -> bool {
        let case = |record| Some(self.case_of(case_input?, record)?.text);
        self.records.run_start(record) == record || case(record) != case(record - 1)
    }

    /// The first record of the parent and case that a record is in.
    pub fn group_start(&self, case_input: Option<InputId>, record: usize) -> usize {
        match case_input {
            Some(_) => (0..=record).rfind(|&record| self.starts_group(case_input, record)).unwrap_or(0),
            None => self.records.run_start(record),
        }
    }
}

impl Texts {
    /// The cell that stands for a text.
    pub fn add(&mut self, text: &str) -> f64 {
        self.cell_of(text).unwrap_or_else(|| {
            let cell = self.all.len() as f64;
            self.cells.insert(text.to_owned(), cell);
            self.all.push(text.to_owned());
            cell
        })
    }

    pub fn cell_of(&self, text: &str) -> Option<f64> {
        self.cells.get(text).copied()
    }

    pub fn get(&self, cell: f64) -> Option<&str> {
        if cell.is_nan() { None } else { self.all.get(cell as usize).map(String::as_str) }
    }
}

impl Labels {
    /// Whether its next change is to be kept.
    pub fn is_watched(&self) -> bool {
        self.runs.len() < self.most
    }

    pub fn last(&self) -> &str {
        self.runs.last().map_or("", |run| &run.1)
    }

    pub fn see(&mut self, record: usize, text: &str) {
        if self.is_watched() && !text.is_empty() && text != self.last() {
            self.runs.push((record, text.to_owned()));
        }
    }
}
