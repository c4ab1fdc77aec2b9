//! The `tiaowen` command: arguments, files, progress and exit codes.

mod args;
mod commands;
mod console;
mod desktop;
mod help;
mod options;
mod packs;
mod progress;
mod usage;

use std::io::{Write, stderr, stdout};
use std::process::ExitCode;

use clap::CommandFactory;
use tiaowen_lang::Language;
use tiaowen_lang::check::{STACK, with_stack};

use crate::args::Cli;
use crate::console::{Console, Exit};

/// Loading packs and tracing are mostly small allocations, at which this is quicker than the system's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    quieten_caught_panics();
    let typed = Vec::from_iter(std::env::args_os());
    let from_desktop = desktop::as_command(&typed);
    let cli = Cli::read(from_desktop.as_ref().unwrap_or(&typed));
    let cli = cli.unwrap_or_else(|error| exit_in_users_language(error));
    let console = Console::new(cli.lang.map(Into::into));
    // Each thread gets its deep stack once, and not for every piece of work.
    _ = rayon::ThreadPoolBuilder::new().stack_size(STACK).build_global();
    let exit = with_stack(|| cli.command.run(&console, Cli::command)).unwrap_or_else(|errors| {
        console.diagnostics(&errors.0);
        if from_desktop.is_some() {
            desktop::keep_window_open(console.language);
        }
        Exit::Error
    });
    ExitCode::from(exit as u8)
}

/// A damaged workbook may make its parser panic. That is reported as an error in the file, and is not printed as well.
fn quieten_caught_panics() {
    let print = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !tiaowen_review::is_panic_caught() {
            print(panic)
        }
    }));
}

/// Help, or a mistake in the arguments. Neither has been parsed far enough to know `--lang`, so it is looked for here.
fn exit_in_users_language(error: clap::Error) -> ! {
    let words: Vec<_> = std::env::args_os()
        .flat_map(|word| word.to_string_lossy().split('=').map(String::from).collect::<Vec<_>>())
        .collect();
    let asked = words
        .windows(2)
        .find(|pair| pair[0] == "--lang")
        .map(|pair| if pair[1] == "zh" { Language::Zh } else { Language::En });
    if Console::new(asked).language == Language::En {
        error.exit();
    }
    let error = help::in_chinese(Cli::command()).try_get_matches().err().unwrap_or(error);
    let said = usage::in_chinese(&error);
    // There is nowhere left to report a failure to.
    _ = if error.use_stderr() { stderr().write_all(said.as_bytes()) } else { stdout().write_all(said.as_bytes()) };
    std::process::exit(error.exit_code())
}
