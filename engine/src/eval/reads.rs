//! Keeps track of the inputs that evaluation has read.

use std::ops::Range;

use rustc_hash::FxHashSet;
use tiaowen_lang::vocabulary::InputId;

use crate::Facts;

/// Of a kind with more things than this, it is only noted that an input was read on one of them.
const FEW: usize = 4096;
const NO_ROW: u32 = u32::MAX;
const EVERY_ROW: u32 = u32::MAX - 1;

#[derive(Clone, Debug, Default)]
pub(crate) struct Reads {
    /// The row that each input was last noted on, so that most readings cost one comparison.
    last: Vec<u32>,
    cells: FxHashSet<(InputId, u32)>,
}

impl Reads {
    pub fn new(inputs: usize) -> Self {
        Self { last: vec![NO_ROW; inputs], cells: FxHashSet::default() }
    }

    #[inline(always)]
    pub fn note(&mut self, facts: &Facts, input: InputId, row: u32) {
        let last = self.last[input.index()];
        if last != row && last != EVERY_ROW {
            self.note_new(facts, input, row);
        }
    }

    #[inline(never)]
    fn note_new(&mut self, facts: &Facts, input: InputId, row: u32) {
        let row = if facts.count(facts.vocabulary()[input].kind) > FEW { EVERY_ROW } else { row };
        self.last[input.index()] = row;
        self.cells.insert((input, row));
    }

    pub fn note_rows(&mut self, facts: &Facts, input: InputId, rows: Range<u32>) {
        if self.last[input.index()] != EVERY_ROW {
            rows.for_each(|row| self.note(facts, input, row));
        }
    }

    pub fn absorb(&mut self, other: Self) {
        self.cells.extend(other.cells);
    }

    pub fn has_everywhere(&self, input: InputId) -> bool {
        self.cells.contains(&(input, EVERY_ROW))
    }

    pub fn has(&self, input: InputId, row: u32) -> bool {
        self.cells.contains(&(input, row))
    }
}
