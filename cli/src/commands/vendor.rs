//! `tiaowen vendor`

use serde_json::{Value, json};
use tiaowen_lang::{printable, text};
use tiaowen_report::terminal::table;
use tiaowen_review::Errors;
use tiaowen_review::packs::vendor;
use tiaowen_standards::Vendored;

use crate::console::{Console, Exit};
use crate::options::{Format, Output, ProjectArgs};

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
        let locked = vendor(&self.project.packs.opener(console), &self.project.path, self.update)?;
        console.diagnostics(&locked.warnings);
        let (vendored, lock, language) = (locked.packs, locked.lock_file.display().to_string(), console.language);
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
