//! Keeps track of the inputs that evaluation has read.

use std::ops::Range;

use tiaowen_lang::vocabulary::InputId;

use crate::Facts;

/// Of a kind with more things than this, it is only noted that an input was read on one of them.
pub(super) const FEW: usize = 4096;

/// The rows that one input was read on.
#[derive(Clone, Debug, Default)]
enum Read {
    #[default]
    Nowhere,
    On(Vec<bool>),
    Everywhere,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Reads(Vec<Read>);

impl Reads {
    pub fn new(inputs: usize) -> Self {
        Self(vec![Read::Nowhere; inputs])
    }

    #[inline(always)]
    pub fn note(&mut self, facts: &Facts, input: InputId, row: u32) {
        match &mut self.0[input.index()] {
            Read::Everywhere => {}
            Read::On(rows) => rows[row as usize] = true,
            Read::Nowhere => self.note_rows(facts, input, row..row + 1),
        }
    }

    #[inline(never)]
    pub fn note_rows(&mut self, facts: &Facts, input: InputId, rows: Range<u32>) {
        let read = &mut self.0[input.index()];
        if matches!(read, Read::Nowhere) {
            let count = facts.count(facts.vocabulary()[input].kind);
            *read = if count > FEW { Read::Everywhere } else { Read::On(vec![false; count]) };
        }
        if let Read::On(all) = read {
            all[rows.start as usize..rows.end as usize].fill(true);
        }
    }

    pub fn absorb(&mut self, other: Self) {
        self.0.resize(self.0.len().max(other.0.len()), Read::Nowhere);
        for pair in self.0.iter_mut().zip(other.0) {
            match pair {
                (_, Read::Nowhere) => {}
                (Read::On(own), Read::On(more)) => own.iter_mut().zip(more).for_each(|(own, more)| *own |= more),
                (own, more) => *own = more,
            }
        }
    }

    pub fn has_everywhere(&self, input: InputId) -> bool {
        matches!(self.0.get(input.index()), Some(Read::Everywhere))
    }

    /// Whether it was read on any of some rows of a kind that has few.
    pub fn has_any(&self, input: InputId, mut rows: impl Iterator<Item = u32>) -> bool {
        matches!(self.0.get(input.index()), Some(Read::On(read)) if rows.any(|row| read[row as usize]))
    }
}
