//! `tiaowen init`

use std::path::{Path, PathBuf};

use serde_json::json;
use tiaowen_lang::{printable, text};
use tiaowen_report::terminal::quoted;
use tiaowen_review::start::Blank;
use tiaowen_review::{Errors, Opener, Stage};
use tiaowen_standards::is_pack;

use crate::console::{Console, Exit};
use crate::options::{Format, Output, stage_parser};

/// Start a project: a commented project file, and Excel templates for its records. Or start a pack
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tiaowen init workshop --standard tcecs-rcp --stage design
  tiaowen init --pack packs/stairs")]
pub struct Args {
    /// The project's folder [default: the current one]
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
    /// A standard's id, as `tiaowen packs` lists them, or its folder; may be repeated
    #[arg(long = "standard", value_name = "ID", required_unless_present = "pack")]
    standards: Vec<String>,
    /// The last stage to check [default: acceptance]
    #[arg(long, value_parser = stage_parser())]
    stage: Option<Stage>,
    /// Start a pack in this folder, instead of a project
    #[arg(long, value_name = "DIR", conflicts_with_all = ["folder", "standards", "stage"])]
    pack: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        if let Some(pack) = &self.pack {
            return super::init_pack::run(pack, self.output.format, console);
        }
        let blank = Blank::new(&Opener::new(), &self.folder.clone().unwrap_or_default(), &self.standards, self.stage)?;
        console.diagnostics(blank.checked().warnings());
        let names: Vec<_> = blank.write(console.language)?.iter().map(|path| path.display().to_string()).collect();
        let folder = self.folder.as_deref().unwrap_or(Path::new("."));
        match self.output.format {
            Format::Json => console.print_json(&json!({ "format": 1, "files": names })),
            Format::Text => {
                let list: String = names.iter().map(|name| format!("  {}\n", printable(name))).collect();
                let packs = self.standards.iter().filter(|given| is_pack(Path::new(given)));
                let arguments = packs.fold(quoted(&folder.to_string_lossy()), |so_far, pack| {
                    format!("{so_far} --pack {}", quoted(pack))
                });
                let arguments = printable(&arguments);
                let said = text!(
                    "已写入：\n{list}填好后运行：tiaowen check {arguments}\n",
                    "Wrote:\n{list}Fill them in, then run: tiaowen check {arguments}\n"
                );
                console.print_text(said.get(console.language))
            }
        }?;
        Ok(Exit::Pass)
    }
}
