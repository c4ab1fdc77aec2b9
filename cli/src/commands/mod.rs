//! One file for each command: its arguments, and what it does with them.

pub mod fmt;
pub mod lint;
pub mod test;
