//! One project as a checker holds it. The command line, the language server and users' programs all work through this.
//!
//! | Step | Takes | Gives |
//! |---|---|---|
//! | [`Opener::open`] | A project file, on disk or in memory | A [`Review`]: its rules and its facts |
//! | [`Review::check`] | | A [`Checked`]: results, values, explanations, solutions and reports |
//! | [`Opener::draft`] | A project file | A [`Draft`]: its text, with edits, undo and saving |
//! | [`Draft::sign`] | A person's [`Word`] | Statements that lapse when their facts change |
//! | [`Checked::compare`] | An earlier submission | What changed, and what became of each finding |
//!
//! Each of these is cheap to clone, and can be shared between threads. This crate knows nothing of terminals, HTTP or
//! editors. The crate `tiaowen` gives the part of it that is promised; the modules here serve the workspace's fronts.

mod chart;
mod checked;
pub mod compare;
mod draft;
mod explain;
pub mod files;
mod memory;
mod open;
mod outline;
pub mod packs;
mod papers;
pub mod questions;
mod reference;
mod reports;
mod results;
mod review;
mod sign;
mod solve;
pub mod start;
mod subjects;
pub mod unmet;

pub use checked::Checked;
pub use draft::Draft;
pub use explain::Explained;
pub use open::{Opener, Work};
#[doc(hidden)]
pub use outline::Outline;
pub use papers::RuleBook;
pub use reports::medium_of;
pub use results::{CheckResult, Value};
pub use review::Review;
pub use sign::{Awaited, Says, Wants, Word};
pub use solve::Solved;
pub use tiaowen_data::{Address, Edit, Fields, StatementList, is_panic_caught, is_workbook};
#[doc(hidden)]
pub use tiaowen_data::{CellView, ColumnReading, ColumnView, FileView, RowRole, RowView, SheetView};
pub use tiaowen_engine::{
    Counts, Diagnostic, Errors, Facts, Language, Manifest, Project, Rules, Selection, Stage, Status, Strength, Text,
    Thing, Verdict,
};
pub use tiaowen_report::{Detail, FormOffered, Medium, Style};
