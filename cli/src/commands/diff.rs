//! `tiaowen diff`

use std::path::{Path, PathBuf};

use tiaowen_lang::{Diagnostic, text};
use tiaowen_report::maintain::diff;
use tiaowen_review::compare::{Submission, is_submission};
use tiaowen_review::packs::Available;
use tiaowen_review::{Detail, Errors};

use crate::console::{Console, Exit};
use crate::options::{Format, Output};
use crate::packs::PackOptions;

/// How many subjects are named for each change of result, without `--all`.
const SUBJECTS: usize = 5;

/// Compare two submissions of a project; or two versions of a pack, or a pack and its amendment, by meaning
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  tiaowen diff first-round second-round\n  tiaowen diff cecs197 examples/amendment\n  \
    tiaowen diff cecs197 examples/amendment --project examples/ddc-complete"
)]
pub struct Args {
    /// A project, or a record that `check --save` wrote; or a pack's id, with @VERSION if need be, or its folder
    old: String,
    /// The project or the pack to compare it with
    new: String,
    /// With two packs, also list the results of this project that change
    #[arg(long)]
    project: Option<PathBuf>,
    /// List every change and subject, and not only the first few
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    packs: PackOptions,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        // Beside a project, a path that leads nowhere is a project that cannot be found.
        let may_be_project = |side: &Path| is_submission(side) || !side.exists() && side.components().count() > 1;
        let sides = [&self.old, &self.new].map(Path::new);
        if self.project.is_none() && sides.into_iter().any(is_submission) && sides.into_iter().all(may_be_project) {
            self.submissions(console)
        } else {
            self.versions(console)
        }
    }

    fn submissions(&self, console: &Console) -> Result<Exit, Errors> {
        let opener = self.packs.opener(console).without_digests();
        let (old, project) = match (Submission::read(&self.old)?, Submission::read(&self.new)?) {
            (None, None) => (opener.open(&self.old)?.check()?.submission(), &self.new),
            (Some(record), None) => (record, &self.new),
            // A record is of the earlier review, whichever is named first.
            (None, Some(record)) => (record, &self.old),
            (Some(_), Some(_)) => {
                let message =
                    text!("两个都是审查记录，其中之一须是工程", "both are saved records, and one must be a project");
                return Err(Diagnostic::error("record", message).into());
            }
        };
        let comparison = opener.open(project)?.check()?.compare(&old);
        let detail = if self.all { Detail::All } else { Detail::Usual };
        match self.output.format {
            Format::Text => console.print_text(&comparison.text(console.language, detail)),
            Format::Json => console.print_json(&comparison.json(console.language)),
        }?;
        Ok(Exit::Pass)
    }

    fn versions(&self, console: &Console) -> Result<Exit, Errors> {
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
