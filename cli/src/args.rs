//! The whole command line.

use clap::Parser;

use crate::commands::Command;
use crate::options::Lang;

/// Checks engineering projects against standards, clause by clause
#[derive(Parser)]
#[command(name = "tiaowen", version, after_help = "Example:\n  tiaowen check examples/harbin")]
pub struct Cli {
    /// The language of results and errors [default: from the locale]
    #[arg(long, global = true, value_enum, display_order = 100)]
    pub lang: Option<Lang>,
    #[command(subcommand)]
    pub command: Command,
}
