//! Checks engineering projects against standards, clause by clause.
//!
//! ```
//! use tiaowen::{Language, Review, Status, Verdict};
//!
//! let review = Review::open("../examples/harbin")?;
//! let checked = review.check()?;
//! assert_eq!(checked.verdict(), Verdict::Fail);
//! for failure in checked.results().filter(|result| result.status == Status::Fail) {
//!     println!("{}", failure.summary(Language::En));
//! }
//! # Ok::<(), tiaowen::Errors>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Open a project | [`Review::open`]; an [`Opener`] for text in memory, other packs or progress |
//! | Check facts made in code | [`Opener::rules`], [`Facts`], [`Project`] and [`Review::new`] |
//! | Get results, needs and values | [`Review::check`], then [`Checked::results`] and [`Checked::values`] |
//! | Follow a result to its cells | [`CheckResult::explain`] or [`Review::explain`] |
//! | Find what would pass | [`Checked::solve`] |
//! | Edit a project file, keeping its comments | [`Draft`] and [`Edit`] |
//! | Record a sign-off | [`Checked::awaited`] and [`Draft::sign`] |
//! | Compare two submissions | [`Opener::submission`] and [`Checked::compare`] |
//! | Write the JSON or a report | [`Checked::write_json`], [`Checked::write_report`] |
//!
//! Missing data is never a pass: a check that lacks an input is [`Status::Unknown`], and says what it needs.
//! `examples/programs` in the repository has two whole programs.

pub use tiaowen_review::compare;
pub use tiaowen_review::{
    Address, Awaited, CheckResult, Checked, Counts, Detail, Diagnostic, Draft, Edit, Errors, Explained, Facts, Fields,
    Language, Medium, Opener, Project, Review, Rules, Says, Selection, Solved, Stage, StatementList, Status, Strength,
    Style, Text, Thing, Value, Verdict, Wants, Word, Work,
};
#[doc(hidden)]
pub use tiaowen_review::{CellView, ColumnReading, ColumnView, FileView, RowRole, RowView, SheetView};
