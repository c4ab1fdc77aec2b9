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
//!
//! let west = outcome.findings().last().unwrap();
//! assert_eq!((outcome.requirement(west).clause, outcome.needs(west)), ("1.1", vec!["rise"]));
//! # Ok::<(), tiaowen_engine::Errors>(())
//! ```

mod eval;
mod explain;
mod load;
mod maintain;
mod project;
mod run;

pub use load::pack::{Manifest, Nature, Pack};
pub use load::rules::{Errors, Rules};
pub use project::Project;
pub use project::facts::{Facts, Thing};
pub use run::outcome::{Counts, Finding, Outcome, Requirement, Status, Verdict};
pub use run::{Selection, check};
pub use tiaowen_lang::program::{Source, Stage, Strength};
pub use tiaowen_lang::{Diagnostic, Language, Text};

/// For the workspace's other crates. These may change in any release.
#[doc(hidden)]
pub use {
    eval::Needed,
    eval::script::script_functions,
    explain::claims::Audit,
    explain::figure::{Figure, Shown},
    explain::inputs::InputsInUse,
    explain::inspect::{Inspector, Measure, Reported},
    explain::plots::{Drawing, Role},
    explain::relevance::Outlook,
    explain::sentence::Phrase,
    explain::solve::{End, Solution, Stretch, solve},
    explain::sweep::sweep,
    explain::trace,
    explain::unread::Unread,
    load::forms,
    load::pack::digest,
    maintain::examples::{ExampleFault, run_example},
    maintain::{coverage, diff, mutate},
    project::facts::{Datum, Rows},
    project::ids::{Ids, id_key, is_id_key, loose_id_key, narrow, narrow_char},
    project::origin::{DataSource, Guess, InputFile, Intake, Origin, Place, SourceId, UnreadColumn},
    project::remedies::Remedy,
    project::{Claim, Departure, Lapsed, PaperEntry, Signoff, Statement},
    run::check_with_progress,
    run::lots::{Lot, LotItem},
    run::outcome::{Allowance, Tally, UnknownGroup},
    run::validate::{admits, problems},
};
