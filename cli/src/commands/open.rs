//! `tiaowen open`

use std::path::PathBuf;

use tiaowen_lang::text;
use tiaowen_review::{Errors, Opener};
use tiaowen_workbench::Options;

use crate::console::{Console, Exit};
use crate::packs::PackOptions;

/// Open the workbench: a whole review in the browser
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tiaowen open
  tiaowen open examples/harbin
  tiaowen open workshop --no-browser --port 8300")]
pub struct Args {
    /// A project file, or its folder
    #[arg(value_name = "PROJECT")]
    path: Option<PathBuf>,
    /// Only print the address, which is the first line
    #[arg(long)]
    no_browser: bool,
    /// Listen on this port of 127.0.0.1 [default: any that is free]
    #[arg(long)]
    port: Option<u16>,
    #[command(flatten)]
    packs: PackOptions,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let options = Options {
            project: self.path,
            port: self.port,
            opens_browser: !self.no_browser,
            language: console.language,
            opener: Opener::new().with_packs(self.packs.folders),
        };
        let said = text!(
            "工作台已在上面的地址启动。使用期间请不要关闭本窗口；按 Ctrl+C 退出。",
            "The workbench is at the address above. Keep this window open while you use it; Ctrl+C quits."
        );
        tiaowen_workbench::run(options, |address| {
            console.print_text(&format!("{address}\n{}\n", said.get(console.language)))
        })?;
        Ok(Exit::Pass)
    }
}
