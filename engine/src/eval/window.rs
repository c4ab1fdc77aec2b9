//! The things that an expression is about, on each row of a run.

use std::ops::Range;

use tiaowen_lang::program::{MAX_BINDERS, Path};

use super::lane::Lane;
use super::{At, Frame};

/// How one binder goes from row to row. `spread` is how many levels above it change too: 0 under one parent.
#[derive(Clone, Copy, PartialEq)]
enum Motion {
    Still,
    ByOne {
        spread: u8,
    },
    /// It is the parent of the rows, and moves when they pass to the next.
    Uneven {
        spread: u8,
    },
}

/// What a path names over a run.
pub(super) enum Named {
    OneThing,
    /// A row each, with their spread.
    Rows(Range<u32>, u8),
    /// Things above the rows, which neighbours share.
    Above,
    Unknown,
}

#[derive(Clone, Copy)]
pub(super) struct Window<'w> {
    /// The things on the first row.
    pub first: Frame<'w>,
    motions: [Motion; MAX_BINDERS + 1],
    pub length: usize,
    /// Inside a function, its arguments.
    pub arguments: &'w [Lane],
}

impl<'w> Window<'w> {
    /// Some rows as `binder`, beside the other things of a frame.
    pub fn new(frame: &Frame<'w>, binder: u8, rows: Range<u32>, spread: u8) -> Self {
        let still = Self { first: *frame, motions: [Motion::Still; MAX_BINDERS + 1], length: 0, arguments: &[] };
        still.with(binder, rows, spread)
    }

    pub fn of_subjects(rows: Range<u32>, spread: u8) -> Self {
        Self::new(&Frame::on(At::row(rows.start)), 0, rows, spread)
    }

    fn with(mut self, binder: u8, rows: Range<u32>, spread: u8) -> Self {
        self.motions[usize::from(binder)] = Motion::ByOne { spread };
        Self { first: self.first.with(binder, At::row(rows.start)), length: rows.len(), ..self }
    }

    /// Its rows from `skipped` on, each with one of the `partners`, which are under one parent.
    pub fn paired(&self, skipped: usize, binder: u8, partners: Range<u32>) -> Self {
        Self { first: self.frame(skipped), ..*self }.with(binder, partners, 0)
    }

    pub fn in_function(&self, arguments: &'w [Lane]) -> Self {
        Self { arguments, ..*self }
    }

    /// The records under its rows.
    pub fn below(&self, binder: u8, records: Range<u32>, spread: u8) -> Self {
        let motions = self.motions.map(|motion| match motion {
            Motion::ByOne { spread } => Motion::Uneven { spread },
            other => other,
        });
        Self { motions, arguments: &[], ..*self }.with(binder, records, spread)
    }

    pub fn named(&self, path: Path) -> Named {
        let first = self.first.things[usize::from(path.binder)].0;
        match self.motions[usize::from(path.binder)] {
            Motion::ByOne { spread } if path.up == 0 => Named::Rows(first..first + self.length as u32, spread),
            Motion::ByOne { spread } if path.up <= spread => Named::Above,
            Motion::Uneven { spread } if path.up <= spread => Named::Unknown,
            _ => Named::OneThing,
        }
    }

    /// Whether [`Self::frame`] is right about every binder.
    pub fn is_even(&self) -> bool {
        !self.motions.iter().any(|motion| matches!(motion, Motion::Uneven { .. }))
    }

    #[inline]
    pub fn frame(&self, offset: usize) -> Frame<'w> {
        let moved = |at: usize| if matches!(self.motions[at], Motion::ByOne { .. }) { offset as u32 } else { 0 };
        Frame { things: std::array::from_fn(|at| At(self.first.things[at].0 + moved(at))), ..self.first }
    }
}
