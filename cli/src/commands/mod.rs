//! One file for each command: its arguments, and what it does with them.

mod check;
mod completions;
mod coverage;
mod diff;
mod doc;
mod explain;
mod fmt;
mod init;
mod init_pack;
mod inputs;
mod lint;
mod lsp;
mod manual;
mod open;
mod packs;
mod report;
mod sign;
mod solve;
mod test;
mod vendor;
mod zip;

use clap::Subcommand;
use tiaowen_review::Errors;

use crate::console::{Console, Exit};

#[derive(Subcommand)]
pub enum Command {
    Open(open::Args),
    Manual(manual::Args),
    Check(check::Args),
    Explain(explain::Args),
    Report(report::Args),
    Solve(solve::Args),
    Sign(sign::Args),
    Init(init::Args),
    Inputs(inputs::Args),
    Test(test::Args),
    Packs(packs::Args),
    Coverage(coverage::Args),
    Doc(doc::Args),
    Diff(diff::Args),
    Vendor(vendor::Args),
    Zip(zip::Args),
    Lint(lint::Args),
    Fmt(fmt::Args),
    Completions(completions::Args),
    Lsp(lsp::Args),
}

impl Command {
    /// `whole` describes the whole command line, for the command that prints its completions.
    pub fn run(self, console: &Console, whole: fn() -> clap::Command) -> Result<Exit, Errors> {
        match self {
            Self::Open(args) => args.run(console),
            Self::Manual(args) => args.run(console),
            Self::Check(args) => args.run(console),
            Self::Explain(args) => args.run(console),
            Self::Report(args) => args.run(console),
            Self::Solve(args) => args.run(console),
            Self::Completions(args) => args.run(console, whole()),
            Self::Sign(args) => args.run(console),
            Self::Init(args) => args.run(console),
            Self::Inputs(args) => args.run(console),
            Self::Test(args) => args.run(console),
            Self::Packs(args) => args.run(console),
            Self::Coverage(args) => args.run(console),
            Self::Doc(args) => args.run(console),
            Self::Diff(args) => args.run(console),
            Self::Vendor(args) => args.run(console),
            Self::Zip(args) => args.run(console),
            Self::Lint(args) => args.run(console),
            Self::Fmt(args) => args.run(console),
            Self::Lsp(args) => args.run(console),
        }
    }
}
