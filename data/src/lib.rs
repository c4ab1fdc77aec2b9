//! Reads project files and site records into facts, each with its origin.
//!
//! [`ProjectFile::open`] reads the file, [`ProjectFile::standards`] says which packs to load, and
//! [`ProjectFile::read`] gives the project. This crate knows nothing of clauses or of any standard: every kind, input
//! and heading comes from the packs' vocabulary.

mod decode;
mod document;
mod files;
mod limits;
mod project;
mod typed;

pub use project::{Progress, ProjectFile, ReadOptions};
