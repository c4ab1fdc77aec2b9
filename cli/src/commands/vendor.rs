//! `tiaowen vendor`

use serde_json::{Value, json};
use tiaowen_data::ProjectFile;
use tiaowen_engine::Errors;
use tiaowen_lang::{printable, text};
use tiaowen_report::terminal::table;
use tiaowen_standards::{LOCK_FILE, Vendored, vendor};

use crate::args::{Format, Output};
use crate::console::{Console, Exit};
use crate::open::{ProjectArgs, requests};

/// Copy the packs that a project uses into packs/ beside it, and lock it to exactly those
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tiaowen vendor my-project")]
pub struct Args {
    #[command(flatten)]
    project: ProjectArgs,
    /// Set the old lock aside: take the newest versions allowed, and the packs in packs/ as they are now
    #[arg(long)]
    update: bool,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let (file, language) = (ProjectFile::open(&self.project.path)?, console.language);
        let (vendored, warnings) = vendor(file.folder(), &self.project.packs.folders, &requests(&file)?, self.update)?;
        console.diagnostics(&warnings);
        let lock = file.folder().join(LOCK_FILE).display().to_string();
        if self.output.format == Format::Json {
            let packs = vendored.iter().map(|Vendored { pack, folder, copied }| {
                let (id, version) = (&pack.manifest().id, pack.manifest().version.to_string());
                json!({ "id": id, "version": version, "digest": pack.digest(), "folder": folder.to_string_lossy(), "copied": copied })
            });
            console.print_json(&json!({ "format": 1, "lock": lock, "packs": packs.collect::<Value>() }))?;
        } else {
            let row = |Vendored { pack, folder, copied }: &Vendored| {
                let done = if *copied {
                    language.pick("已复制到", "copied to")
                } else {
                    language.pick("原已在", "already in")
                };
                vec![
                    pack.manifest().id.clone(),
                    pack.manifest().version.to_string(),
                    format!("{done} {}", folder.display()),
                ]
            };
            let (rows, lock) = (table(0, &vendored.iter().map(row).collect::<Vec<_>>()), printable(&lock));
            let said = text!(
                "{rows}已写入 {lock}。此后本工程只用这些规则包。\n",
                "{rows}Wrote {lock}. From now on the project is checked with exactly these packs.\n"
            );
            console.print_text(said.get(language))?;
        }
        Ok(Exit::Pass)
    }
}
