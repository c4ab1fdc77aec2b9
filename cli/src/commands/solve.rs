//! `tiaowen solve`

use tiaowen_review::Errors;

use crate::console::{Console, Exit};
use crate::options::{Format, Output, ProjectArgs, ScopeArgs};

/// Find the values of one input at which the checks that depend on it hold
#[derive(clap::Args)]
#[command(after_help = "Example:
  tiaowen solve examples/harbin --subject floor --for spacing

Exits with 0 if some value would pass, 1 if none would, and 3 if other missing data leaves that open.")]
pub struct Args {
    #[command(flatten)]
    project: ProjectArgs,
    /// The thing whose input it is, by its id or as results name it [default: the only one that has that input]
    #[arg(long)]
    subject: Option<String>,
    /// A numeric input, by its name or its label
    #[arg(long = "for", value_name = "INPUT")]
    input: String,
    #[command(flatten)]
    scope: ScopeArgs,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let review = self.project.open(console)?;
        let subject = self.subject.as_deref().map(|written| review.subject(written)).transpose()?;
        let solved = console.check(&review, &self.scope.selection())?.solve(subject, &self.input)?;
        match self.output.format {
            Format::Text => console.print_text(&solved.text(console.style())),
            Format::Json => console.print_json(&solved.json()),
        }?;
        Ok(solved.verdict().into())
    }
}
