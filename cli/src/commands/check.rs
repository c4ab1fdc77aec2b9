//! `tiaowen check`

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use tiaowen_review::{Detail, Errors};

use crate::console::{Console, Exit};
use crate::options::{Format, Output, ProjectArgs, ScopeArgs};

/// Check a project against its standards
#[derive(clap::Args)]
#[command(after_help = "Example:
  tiaowen check examples/harbin --clause 4.2 --lang zh

Exit codes:
  0  every must and shall in scope is met
  1  at least one fails
  2  something could not be read, or a check ended in an error
  3  none fails, but at least one is unknown")]
pub struct Args {
    #[command(flatten)]
    project: ProjectArgs,
    #[command(flatten)]
    scope: ScopeArgs,
    /// List every result and value
    #[arg(long, conflicts_with = "summary")]
    all: bool,
    /// Print the counts alone
    #[arg(long)]
    summary: bool,
    /// Also save a record of this review, for `tiaowen diff` to compare the next submission with
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        // The process ends here, and freeing the packs piece by piece would be a tenth of a short run.
        let checked = ManuallyDrop::new(console.check(&self.project.open(console)?, &self.scope.selection())?);
        self.save.iter().try_for_each(|path| checked.save_record(path))?;
        let detail = match (self.all, self.summary) {
            (true, _) => Detail::All,
            (_, true) => Detail::Summary,
            _ => Detail::Usual,
        };
        console.print(|out| match self.output.format {
            Format::Text => checked.write_text(out, console.style(), detail),
            Format::Json => checked.write_json(out, console.language, detail),
        })?;
        Ok(checked.verdict().into())
    }
}
