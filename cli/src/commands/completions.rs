//! `tiaowen completions`

use clap_complete::Shell;
use tiaowen_engine::Errors;

use crate::console::{Console, Exit};

/// Print a script that completes tiaowen's commands in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:
  source <(tiaowen completions bash)
  tiaowen completions powershell | Out-String | Invoke-Expression")]
pub struct Args {
    shell: Shell,
}

impl Args {
    pub fn run(self, console: &Console, mut whole: clap::Command) -> Result<Exit, Errors> {
        // clap_complete panics on a failed write, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut whole, "tiaowen", &mut script);
        console.print(|out| out.write_all(&script)).map(|()| Exit::Pass)
    }
}
