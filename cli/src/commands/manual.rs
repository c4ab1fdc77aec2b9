//! `tiaowen manual`

use std::path::PathBuf;

use tiaowen_lang::{Diagnostic, native_path, printable, text};
use tiaowen_review::Errors;
use tiaowen_review::files::{Existing, write_whole};
use tiaowen_workbench::Manual;

use crate::console::{Console, Exit};

/// Open the Chinese manual for checkers, or the one for maintainers
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tiaowen manual
  tiaowen manual --maintainer -o maintainer.html")]
pub struct Args {
    /// The manual for those who write packs
    #[arg(long)]
    maintainer: bool,
    /// Only write it to this file, ending in .html
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let manual = if self.maintainer { Manual::Maintainer } else { Manual::Checker };
        let path = match self.output {
            None => manual.show()?,
            Some(path) if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("html")) => {
                write_whole(&path, manual.whole_page().as_bytes(), Existing::Replace)?;
                path
            }
            Some(path) => {
                let path = path.display();
                let message = text!("{path} 应以 .html 结尾", "{path} must end in .html");
                return Err(Diagnostic::error("write", message).into());
            }
        };
        let path = native_path(&path);
        let path = path.display();
        let said = text!("手册已写入 {path}", "Wrote the manual to {path}");
        console.print_text(&format!("{}\n", printable(said.get(console.language))))?;
        Ok(Exit::Pass)
    }
}
