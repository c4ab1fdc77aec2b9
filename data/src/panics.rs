//! A damaged file may make the parser of its format panic. That is bad input, so it is caught.

use std::cell::Cell;
use std::panic::{self, UnwindSafe};

thread_local!(static PARSING: Cell<bool> = const { Cell::new(false) });

/// What `parse` gives; none if it panics.
pub fn caught<T>(parse: impl FnOnce() -> T + UnwindSafe) -> Option<T> {
    let outer = PARSING.replace(true);
    let parsed = panic::catch_unwind(parse).ok();
    PARSING.set(outer);
    parsed
}

/// Whether a panic on this thread would now be caught and reported as a damaged file. A program's own panic hook can
/// ask this, and keep quiet.
pub fn is_panic_caught() -> bool {
    PARSING.get()
}
