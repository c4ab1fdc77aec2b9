//! `tiaowen diff`

use std::path::PathBuf;

use tiaowen_report::maintain::diff;
use tiaowen_review::Errors;
use tiaowen_review::packs::Available;

use crate::console::{Console, Exit};
use crate::options::{Format, Output};
use crate::packs::PackOptions;

/// How many subjects are named for each change of result, without `--all`.
const SUBJECTS: usize = 5;

/// Compare two versions of a pack, or a pack and its amendment, by meaning
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tiaowen diff cecs197 examples/amendment\n  \
    tiaowen diff cecs197 examples/amendment --project examples/ddc-complete")]
pub struct Args {
    /// A pack's id, with @VERSION if need be, or its folder
    old: String,
    /// The same, for the pack to compare it with
    new: String,
    /// Also list the results of this project that change
    #[arg(long)]
    project: Option<PathBuf>,
    /// Name every subject whose result changes, and not only the first few
    #[arg(long, requires = "project")]
    all: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    packs: PackOptions,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let pair = Available::new(&self.packs.opener(console), self.project.as_deref())?.pair(&self.old, &self.new)?;
        let (diff, shifts) = (pair.diff(), pair.shifts(if self.all { usize::MAX } else { SUBJECTS }));
        // The differences often show why a project can no longer be read.
        let known = shifts.as_ref().ok().and_then(Option::as_ref);
        match self.output.format {
            Format::Text => console.print_text(&diff::text(&diff, known, console.language))?,
            Format::Json => console.print_json(&diff::json(&diff, known, console.language))?,
        }
        console.diagnostics(diff.understatement().as_slice());
        shifts.map(|_| Exit::Pass)
    }
}
