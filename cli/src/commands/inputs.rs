//! `tiaowen inputs`

use std::path::Path;

use tiaowen_engine::{Errors, Selection};
use tiaowen_lang::program::Stage;
use tiaowen_report::inputs::{inputs_json, inputs_text, missing_json, missing_text};
use tiaowen_standards::is_pack_folder;

use crate::args::{Format, Output};
use crate::console::{Console, Exit};
use crate::open::{Opened, stage_parser};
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
        let path = Path::new(&self.subject);
        let looks_like_path =
            self.subject.contains(['/', '\\']) || [".toml", ".json"].iter().any(|end| self.subject.ends_with(end));
        let is_project = (path.exists() || looks_like_path) && !is_pack_folder(path);
        let opened = match is_project {
            true => Opened::new(path, &self.packs, false)?,
            false => Opened::empty("", std::slice::from_ref(&self.subject), &self.packs.folders, Path::new("."))?.0,
        };
        let mut selection = Selection::default();
        selection.stage = self.stage;
        let outcome = opened.check(console, &selection)?;
        match (self.output.format, is_project) {
            (Format::Text, true) => console.print_text(&missing_text(&outcome, console.style())),
            (Format::Text, false) => console.print_text(&inputs_text(&outcome, console.style())),
            (Format::Json, true) => console.print_json(&missing_json(&outcome, console.language)),
            (Format::Json, false) => console.print_json(&inputs_json(&outcome, console.language)),
        }?;
        Ok(Exit::Pass)
    }
}
