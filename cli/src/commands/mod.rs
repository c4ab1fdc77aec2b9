//! One file for each command: its arguments, and what it does with them.

pub mod check;
pub mod completions;
pub mod explain;
pub mod fmt;
pub mod lint;
pub mod solve;
pub mod test;
