//! `tiaowen doc`

use std::path::PathBuf;

use tiaowen_lang::{printable, text};
use tiaowen_review::Errors;
use tiaowen_review::packs::Available;

use crate::console::{Console, Exit};
use crate::packs::PackOptions;

/// Write a pack's rule book, for readers who do not read code
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tiaowen doc cecs197 -o cecs197.docx --lang zh
  tiaowen doc tcecs-rcp --since tcecs-rcp@1.0.0 -o changes.html")]
pub struct Args {
    /// A pack's id, with @VERSION if need be; its folder; or its zip file
    #[arg(value_name = "PACK")]
    name: String,
    /// The file to write, ending in .html or .docx
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Mark what has changed since this earlier version
    #[arg(long, value_name = "OLD")]
    since: Option<String>,
    #[command(flatten)]
    packs: PackOptions,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let book = Available::new(&self.packs.opener(console), None)?.rulebook(&self.name, self.since.as_deref())?;
        book.write(&self.output, console.language)?;
        let (title, path) = (book.title(console.language), self.output.display());
        let said = text!("《{title}》的规则说明书已写入 {path}", "Wrote the rule book of {title} to {path}");
        console.print_text(&format!("{}\n", printable(said.get(console.language))))?;
        Ok(Exit::Pass)
    }
}
