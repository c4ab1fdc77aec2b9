//! `tiaowen packs`

use std::path::PathBuf;

use tiaowen_report::maintain::packs::{self, Listed};
use tiaowen_review::Errors;
use tiaowen_review::packs::Available;
use tiaowen_standards::Installed;

use crate::console::{Console, Exit};
use crate::options::{Format, Output};
use crate::packs::PackOptions;

/// List the installed packs, and with a project, those beside it and the ones it uses
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tiaowen packs\n  tiaowen packs examples/harbin")]
pub struct Args {
    /// A project file, or its folder
    project: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    packs: PackOptions,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let available = Available::new(&self.packs.opener(console), self.project.as_deref())?;
        // The list is most wanted when the project asks for a pack that is not on it.
        let chosen = available.used();
        let used = chosen.as_ref().ok().and_then(Option::as_ref);
        let is_used = |one: &Installed| used.map(|used| used.iter().any(|other| std::ptr::eq(*other, one)));
        let listed = available.installed().into_iter().map(|one| Listed {
            pack: &one.pack,
            location: (one.location.keyword(), one.location.label(console.language)),
            folder: one.folder.as_deref(),
            used: is_used(one),
        });
        let listed: Vec<_> = listed.collect();
        match self.output.format {
            Format::Text => console.print_text(&packs::text(&listed, console.language))?,
            Format::Json => console.print_json(&packs::json(&listed, console.language))?,
        }
        chosen.map(|_| Exit::Pass)
    }
}
