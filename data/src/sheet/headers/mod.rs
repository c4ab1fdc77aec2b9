//! Rows to headers: where each is, and what each of its columns means.

pub mod bands;
pub mod find;
pub mod guess;
pub mod header;
pub mod kinds;
pub mod names;
