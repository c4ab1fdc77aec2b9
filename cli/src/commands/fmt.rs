//! `tiaowen fmt`

use std::path::{Path, PathBuf};

use serde_json::json;
use tiaowen_engine::Errors;
use tiaowen_lang::{Diagnostic, File, printable, text};
use tiaowen_review::files::{Existing, write_whole};
use tiaowen_standards::{find_rule_files, read_text};

use crate::console::{Console, Exit};
use crate::options::{Format, Output};

/// Lay out rule files in the standard way
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tiaowen fmt --check standards")]
pub struct Args {
    /// Rule files, packs, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing, and exit with 1 if a file would change
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let mut files = Vec::new();
        for path in &self.paths {
            files.extend(rule_files(path)?);
        }
        let (mut changed, mut unchanged, mut errors) = (Vec::new(), 0, Vec::new());
        for path in &files {
            match self.format(path) {
                Ok(true) => changed.push(path.display().to_string()),
                Ok(false) => unchanged += 1,
                Err(more) => errors.extend(more.0),
            }
        }
        if self.output.format == Format::Json {
            let errors: Vec<_> = errors.iter().map(|error| error.to_json(console.language)).collect();
            console
                .print_json(&json!({ "format": 1, "changed": changed, "unchanged": unchanged, "errors": errors }))?;
        } else {
            let count = changed.len();
            let summary = match self.check {
                true => {
                    text!("{count} 个文件需要整理，{unchanged} 个无须改动", "{count} to format, {unchanged} unchanged")
                }
                false => {
                    text!("已整理 {count} 个文件，{unchanged} 个无须改动", "{count} formatted, {unchanged} unchanged")
                }
            };
            let lines = changed.iter().map(String::as_str).chain([summary.get(console.language)]);
            console.print_text(&lines.map(|line| format!("{}\n", printable(line))).collect::<String>())?;
        }
        match self.check && !changed.is_empty() {
            _ if !errors.is_empty() => Err(Errors(errors)),
            true => Ok(Exit::Fail),
            false => Ok(Exit::Pass),
        }
    }

    /// Whether the file's layout was not the standard one.
    fn format(&self, path: &Path) -> Result<bool, Errors> {
        let file = File::new(path.display().to_string(), read_text(path)?);
        let formatted = tiaowen_lang::format(&file).map_err(Errors)?;
        let changed = formatted != file.text;
        if changed && !self.check {
            // A link that was named stays a link.
            let target = if path.is_symlink() { path.canonicalize().ok() } else { None };
            write_whole(target.as_deref().unwrap_or(path), formatted.as_bytes(), Existing::Replace)?;
        }
        Ok(changed)
    }
}

fn rule_files(path: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut files = find_rule_files(path)?;
    files.retain(|file| tiaowen_engine::Pack::is_rule_file(&file.to_string_lossy()));
    if files.is_empty() {
        let path = path.display();
        let message = text!("{path} 不是 .clause 文件，其中也没有", "{path} is not a .clause file, and holds none");
        return Err(Diagnostic::error("read", message));
    }
    Ok(files)
}
