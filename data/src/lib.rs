//! Reads project files and site records into facts, each with its origin.
//!
//! [`ProjectFile::open`] reads the file, [`ProjectFile::standards`] says which packs to load, and
//! [`ProjectFile::read`] gives the project. This crate knows nothing of clauses or of any standard: every kind, input
//! and heading comes from the packs' vocabulary.

mod decode;
mod document;
mod edit;
mod files;
#[doc(hidden)]
pub mod fuzz;
mod limits;
mod lists;
mod memory;
mod panics;
mod project;
mod sheet;
mod template;
mod typed;
mod workbook;

pub use edit::{Address, Edit, Fields, StatementList};
pub use project::{Progress, ProjectFile, ReadOptions};
#[doc(hidden)]
pub use {
    memory::{SheetMemory, Stamp},
    panics::is_panic_caught,
    project::{Binding, Concerns, SavedText, holds_project, read_date, read_long_text},
    sheet::view::{CellView, ColumnReading, ColumnView, FileView, RowRole, RowView, SheetView},
    template::{Template, give_answers, templates},
    typed::as_typed,
    workbook::is_workbook,
};

use tiaowen_lang::Language;
use tiaowen_lang::vocabulary::Input;

/// The heading that a sheet would best give an input: its label, with its unit.
fn heading(input: &Input, language: Language) -> String {
    match input.unit().filter(|unit| !unit.symbol().is_empty()) {
        Some(unit) => format!("{}{}({unit})", input.label.get(language), language.pick("", " ")),
        None => input.label.get(language).to_owned(),
    }
}
