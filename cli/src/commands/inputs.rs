//! `tiaowen inputs`

use std::path::Path;

use tiaowen_review::start::{Blank, Start};
use tiaowen_review::{Errors, Opener, Selection, Stage};
use tiaowen_standards::is_pack;

use crate::console::{Console, Exit};
use crate::options::{Format, Output, stage_parser};
use crate::packs::PackOptions;

/// List a standard's inputs, or those that a project still lacks
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tiaowen inputs tcecs-rcp --stage design
  tiaowen inputs examples/harbin")]
pub struct Args {
    /// A standard's id or folder, or a project file or its folder
    #[arg(value_name = "STANDARD|PROJECT")]
    subject: String,
    /// List only what is needed up to this stage
    #[arg(long, value_parser = stage_parser())]
    stage: Option<Stage>,
    #[command(flatten)]
    packs: PackOptions,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let opener = self.packs.opener(console).without_digests();
        if self.names_project() { self.missing(&opener, console) } else { self.all(&opener, console) }?;
        Ok(Exit::Pass)
    }

    fn names_project(&self) -> bool {
        let path = Path::new(&self.subject);
        let looks_like_path = self.subject.contains(['/', '\\'])
            || [".toml", ".json", ".xlsx"].iter().any(|end| self.subject.ends_with(end));
        (path.exists() || looks_like_path) && !is_pack(path)
    }

    fn missing(&self, opener: &Opener, console: &Console) -> Result<(), Errors> {
        let mut selection = Selection::default();
        selection.stage = self.stage;
        let checked = console.check(&opener.open(&self.subject)?, &selection)?;
        match self.output.format {
            Format::Text => console.print_text(&checked.missing_text(console.style())),
            Format::Json => console.print_json(&checked.missing_json(console.language)),
        }
    }

    fn all(&self, opener: &Opener, console: &Console) -> Result<(), Errors> {
        let start = Start { standards: vec![self.subject.clone()], stage: self.stage, ..Start::default() };
        let blank = Blank::new(opener, Path::new("."), &start)?;
        console.diagnostics(blank.checked().warnings());
        match self.output.format {
            Format::Text => console.print_text(&blank.inputs_text(console.style())),
            Format::Json => console.print_json(&blank.inputs_json(console.language)),
        }
    }
}
