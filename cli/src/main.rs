//! The `tiaowen` command: arguments, files, progress and exit codes.

mod args;
mod commands;
mod console;
mod open;
mod packs;

use std::process::ExitCode;

use clap::Parser;

use crate::args::Cli;
use crate::console::{Console, Exit};

/// Loading packs and tracing are mostly small allocations, at which this is quicker than the system's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(cli.lang.map(Into::into));
    let exit = cli.command.run(&console).unwrap_or_else(|errors| {
        console.diagnostics(&errors.0);
        Exit::Error
    });
    ExitCode::from(exit as u8)
}
