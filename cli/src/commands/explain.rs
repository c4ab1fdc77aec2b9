//! `tiaowen explain`

use tiaowen_review::Errors;

use crate::console::{Console, Exit};
use crate::options::{Format, Output, ProjectArgs};

/// Show the whole working of one clause
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tiaowen explain examples/harbin 4.2.5 --subject floor")]
pub struct Args {
    #[command(flatten)]
    project: ProjectArgs,
    /// A clause's number, as NUMBER, NUMBER/CHECK or PACK:NUMBER
    clause: String,
    /// The thing to explain it on, by its id or as results name it [default: the worst few]
    #[arg(long)]
    subject: Option<String>,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let review = self.project.open(console)?;
        let subject = self.subject.as_deref().map(|written| review.subject(written)).transpose()?;
        let explained = review.explain(&self.clause, subject)?;
        console.diagnostics(explained.checked().warnings());
        match self.output.format {
            Format::Text => console.print_text(&explained.text(console.style(), &self.project.written())),
            Format::Json => console.print_json(&explained.json(console.language)),
        }?;
        Ok(Exit::Pass)
    }
}
