//! Checks facts against packs: three-valued evaluation, verdicts and traces.
//!
//! This crate does no I/O, and knows nothing of output formats or of any standard.
//!
//! ```
//! use tiaowen_engine::{Facts, Pack, Project, Rules, Selection, Status, Thing, check};
//!
//! let manifest = r#"
//! format = 1
//! id = "stairs"
//! version = "1.0.0"
//! title = { zh = "楼梯（虚构）", en = "Stairs (invented)" }
//! "#;
//! let clauses = r#"
//! kind flight in project "梯段" en "Flight" {
//!     input rise: mm "踏步高" en "Rise"
//! }
//! clause 1.1 "踏步" en "Steps" {
//!     for flight
//!     shall rise: rise <= 175 mm
//! }
//! "#;
//! let pack = Pack::new("stairs", [("pack.toml", manifest), ("steps.clause", clauses)])?;
//! let rules = Rules::load(vec![pack])?;
//!
//! let mut facts = Facts::new(&rules);
//! let east = facts.add_named(Thing::PROJECT, "flight", "east")?;
//! facts.give(east, "rise", "18 cm")?;
//! facts.add_named(Thing::PROJECT, "flight", "west")?;
//!
//! let project = Project::new("A house", ["stairs"], facts);
//! let outcome = check(&rules, &project, &Selection::default())?;
//! let results: Vec<_> = outcome.findings().map(|one| (project.facts.path(one.subject), one.status)).collect();
//! assert_eq!(results, [("flight:east".into(), Status::Fail), ("flight:west".into(), Status::Unknown)]);
//! # Ok::<(), tiaowen_engine::Errors>(())
//! ```

mod audit;
#[doc(hidden)]
pub mod coverage;
#[doc(hidden)]
pub mod diff;
mod eval;
mod examples;
mod facts;
mod figure;
mod inspect;
#[doc(hidden)]
pub mod mutate;
mod number;
mod origin;
mod outcome;
mod pack;
mod plots;
mod project;
mod rules;
mod run;
mod script;
mod script_data;
mod solve;
mod survey;
mod sweep;
pub mod trace;
mod validate;

pub use audit::Audit;
pub use eval::Needed;
pub use examples::{ExampleFault, run_example};
pub use facts::{Datum, Facts, Ids, Rows, Thing};
pub use figure::{Figure, Shown};
pub use inspect::{Inspector, Measure, Reported};
pub use origin::{DataSource, InputFile, Intake, Origin, Place, SourceId};
pub use outcome::{Counts, Finding, Lack, Outcome, Status, Tally, Verdict};
pub use pack::{Manifest, Nature, Pack, digest};
pub use plots::{Drawing, Role};
pub use project::{Claim, Departure, Project, Signoff, Statement};
pub use rules::{Errors, Rules};
pub use run::{Selection, check, check_with_progress};
pub use solve::{End, Solution, Stretch, solve};
pub use survey::Survey;
pub use validate::{admits, problems};
