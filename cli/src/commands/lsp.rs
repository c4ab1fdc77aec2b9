//! `tiaowen lsp`

use tiaowen_engine::Errors;

use crate::console::{Console, Exit};

/// Serve an editor over standard input and output, with the Language Server Protocol
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tiaowen lsp --lang zh")]
pub struct Args {
    /// Some editors always pass this
    #[arg(long, hide = true)]
    stdio: bool,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        Ok(if tiaowen_lsp::serve(console.language)? { Exit::Pass } else { Exit::Fail })
    }
}
