//! Records as they are read, by column.

use rayon::prelude::*;
use tiaowen_engine::Ids;

use crate::limits::ROWS;

/// Stands between the ids in a group's key.
pub const KEY_SEPARATOR: char = '\u{1f}';

#[derive(Clone, Debug, Default)]
pub struct Records {
    pub lines: Vec<u32>,
    /// Empty if the table has no id column.
    pub ids: Ids,
    pub columns: Vec<Values>,
    /// The first record of each run that is under one parent.
    pub group_starts: Vec<u32>,
    /// For each run, the ids that the sheet gives to the things above it, nearest first.
    pub group_keys: Ids,
    /// Whether a parent's id is written again on the next row, and the first row where it is left blank.
    pub parent_repeated: bool,
    pub parent_blank: Option<u32>,
}

#[derive(Clone, Debug, Default)]
pub struct Values {
    pub cells: Vec<f64>,
    /// The greatest size among those that rely on the column's unit.
    pub largest_bare: f64,
    /// Whether any has a unit of its own.
    pub any_marked: bool,
}

impl Records {
    pub fn new(columns: usize) -> Self {
        Self { columns: vec![Values::default(); columns], ..Self::default() }
    }

    /// Forgets every record, and keeps the memory.
    pub fn clear(&mut self) {
        self.truncate(0);
        (self.parent_repeated, self.parent_blank) = (false, None);
        self.columns.iter_mut().for_each(|values| (values.largest_bare, values.any_marked) = (0.0, false));
    }

    pub fn len(&self) -> usize {
        self.lines.len()
    }

    pub fn last_key(&self) -> Option<&str> {
        self.group_starts.len().checked_sub(1).map(|last| self.group_keys.get(last))
    }

    pub fn last_id(&self) -> &str {
        self.len().checked_sub(1).map_or("", |last| self.ids.get(last))
    }

    /// Says which parent the records from `start` on are under.
    pub fn group(&mut self, start: usize, key: &str) {
        if self.last_key() != Some(key) {
            self.group_starts.push(start as u32);
            self.group_keys.push(key);
        }
    }

    /// Each run's key and records.
    pub fn run(&self, group: usize) -> (&str, std::ops::Range<usize>) {
        let end = self.group_starts.get(group + 1).map_or(self.len(), |&next| next as usize);
        (self.group_keys.get(group), self.group_starts[group] as usize..end)
    }

    /// The records of each run.
    pub fn runs(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        (0..self.group_starts.len()).map(|group| self.run(group).1)
    }

    /// The first record of the run that holds one.
    pub fn run_start(&self, record: usize) -> usize {
        let later = self.group_starts.partition_point(|&start| start as usize <= record);
        later.checked_sub(1).map_or(0, |group| self.group_starts[group] as usize)
    }

    pub fn truncate(&mut self, count: usize) {
        self.lines.truncate(count);
        self.ids.truncate(count);
        self.columns.iter_mut().for_each(|column| column.cells.truncate(count));
        self.group_starts.truncate(self.group_starts.partition_point(|&start| (start as usize) < count));
        self.group_keys.truncate(self.group_starts.len());
    }

    /// Makes room for so many `times` as much as `sample` holds.
    pub fn reserve(&mut self, sample: &[Records], times: f64) {
        let scaled = |size: fn(&Records) -> usize| (sample.iter().map(size).sum::<usize>() as f64 * times) as usize;
        let rows = scaled(Records::len).min(ROWS.most);
        self.lines.reserve_exact(rows);
        self.columns.iter_mut().for_each(|values| values.cells.reserve_exact(rows));
        self.ids.reserve(rows, scaled(|records| records.ids.bytes()));
    }

    /// Adds records that follow the row `line` without a gap, and number their own rows from 1.
    pub fn absorb(&mut self, pieces: &[Records], mut line: u32) {
        let mut start = self.len();
        let first_line = line + 1;
        for piece in pieces {
            for group in 0..piece.group_starts.len() {
                let (key, records) = piece.run(group);
                self.parent_repeated |= self.last_key() == Some(key);
                self.group(start + records.start, key);
            }
            self.parent_repeated |= piece.parent_repeated;
            self.parent_blank = self.parent_blank.or(piece.parent_blank.map(|blank| line + blank));
            (start, line) = (start + piece.len(), line + piece.len() as u32);
        }
        let absorb_column = |(index, column): (usize, &mut Values)| {
            for more in pieces.iter().map(|piece| &piece.columns[index]) {
                column.cells.extend_from_slice(&more.cells);
                column.largest_bare = column.largest_bare.max(more.largest_bare);
                column.any_marked |= more.any_marked;
            }
        };
        let mut absorb_rest = || {
            pieces.iter().for_each(|piece| self.ids.extend(&piece.ids));
            self.lines.extend(first_line..=line);
        };
        if pieces.len() > 1 {
            rayon::join(absorb_rest, || self.columns.par_iter_mut().enumerate().for_each(absorb_column));
        } else {
            absorb_rest();
            self.columns.iter_mut().enumerate().for_each(absorb_column);
        }
    }
}
