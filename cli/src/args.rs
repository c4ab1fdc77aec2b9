//! The whole command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser, ValueParser};
use clap::{Arg, CommandFactory, FromArgMatches, Parser};
use tiaowen_lang::native_path;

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

impl Cli {
    pub fn read(arguments: &[OsString]) -> Result<Self, clap::Error> {
        let command = if cfg!(windows) { with_native_paths(Self::command()) } else { Self::command() };
        Self::from_arg_matches(&command.try_get_matches_from(arguments)?)
    }
}

/// A path that is typed with `/` would have both sorts of separator once a name is joined to it.
fn with_native_paths(command: clap::Command) -> clap::Command {
    let native = |argument: Arg| match argument.get_value_parser().type_id() == ValueParser::path_buf().type_id() {
        true => argument.value_parser(PathBufValueParser::new().map(|path: PathBuf| native_path(&path))),
        false => argument,
    };
    command.mut_args(native).mut_subcommands(with_native_paths)
}
