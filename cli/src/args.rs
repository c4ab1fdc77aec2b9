//! The command line.

use clap::{Parser, Subcommand, ValueEnum};
use tiaowen_engine::Errors;
use tiaowen_lang::Language;

use crate::commands;
use crate::console::{Console, Exit};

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

#[derive(Subcommand)]
pub enum Command {
    Check(commands::check::Args),
    Explain(commands::explain::Args),
    Report(commands::report::Args),
    Solve(commands::solve::Args),
    Init(commands::init::Args),
    Inputs(commands::inputs::Args),
    Test(commands::test::Args),
    Packs(commands::packs::Args),
    Coverage(commands::coverage::Args),
    Diff(commands::diff::Args),
    Vendor(commands::vendor::Args),
    Lint(commands::lint::Args),
    Fmt(commands::fmt::Args),
    Completions(commands::completions::Args),
    Lsp(commands::lsp::Args),
}

impl Command {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        match self {
            Self::Check(args) => args.run(console),
            Self::Explain(args) => args.run(console),
            Self::Report(args) => args.run(console),
            Self::Solve(args) => args.run(console),
            Self::Completions(args) => args.run(console),
            Self::Init(args) => args.run(console),
            Self::Inputs(args) => args.run(console),
            Self::Test(args) => args.run(console),
            Self::Packs(args) => args.run(console),
            Self::Coverage(args) => args.run(console),
            Self::Diff(args) => args.run(console),
            Self::Vendor(args) => args.run(console),
            Self::Lint(args) => args.run(console),
            Self::Fmt(args) => args.run(console),
            Self::Lsp(args) => args.run(console),
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Lang {
    Zh,
    En,
}

impl From<Lang> for Language {
    fn from(lang: Lang) -> Self {
        match lang {
            Lang::Zh => Self::Zh,
            Lang::En => Self::En,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

/// The option of every command that prints results.
#[derive(clap::Args)]
pub struct Output {
    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}
