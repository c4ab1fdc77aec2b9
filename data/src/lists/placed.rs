//! Tables whose rows have found their parents, and are ready to be joined.

use tiaowen_engine::UnreadColumn;

use crate::sheet::{Field, Log, Table};

/// The parent of a row that is not read.
pub const NOWHERE: u32 = u32::MAX;

pub struct PlacedSheet {
    /// The position of its listing among those of its kind.
    pub listing: usize,
    pub tables: Vec<PlacedTable>,
    pub log: Log,
}

pub struct PlacedTable {
    pub table: Table,
    /// Each record's parent, by its row.
    pub parents: Vec<u32>,
    /// What its records give, where that is not simply one thing each with the id in its cell.
    pub entries: Option<Vec<Entry>>,
}

/// One thing that a record gives, or adds to.
pub struct Entry {
    pub record: usize,
    pub parent: u32,
    /// In place of the record's own.
    pub id: Option<String>,
    pub case: Option<Field>,
    /// Whether the record names no case, and adds to the thing with its id in each.
    pub is_shared: bool,
}

impl PlacedSheet {
    pub fn rows(&self) -> usize {
        self.tables.iter().map(|placed| placed.parents.iter().filter(|&&parent| parent != NOWHERE).count()).sum()
    }

    pub fn unread(&self) -> Vec<UnreadColumn> {
        let mut unread: Vec<UnreadColumn> = Vec::new();
        for column in self.tables.iter().flat_map(|placed| &placed.table.unread) {
            if unread.iter().all(|known| (&known.key, &known.heading) != (&column.key, &column.heading)) {
                unread.push(column.clone());
            }
        }
        unread
    }
}

impl PlacedTable {
    /// Each record that is read, with its parent.
    pub fn records(&self) -> impl Iterator<Item = (usize, u32)> {
        self.parents.iter().copied().enumerate().filter(|&(_, parent)| parent != NOWHERE)
    }

    pub fn adds_to_cases(&self) -> bool {
        self.entries.iter().flatten().any(|entry| entry.is_shared)
    }
}
