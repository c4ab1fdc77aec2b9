//! Being started from the desktop: by a double click, or by dropping a project on the program.

use std::ffi::OsString;
use std::io::{IsTerminal, Write, stderr, stdin};
use std::path::Path;

use clap::Subcommand;
use tiaowen_lang::Language;

use crate::commands::Command;

/// Where a double click gives a program a window and no arguments. Elsewhere, no arguments asks for help.
const HAS_DOUBLE_CLICK: bool = cfg!(any(windows, target_os = "macos"));

/// The command line that the desktop meant, if it was the desktop. Of several dropped things, the first is opened.
pub fn as_command(arguments: &[OsString]) -> Option<Vec<OsString>> {
    let (program, dropped) = arguments.split_first()?;
    let is_word = |word: &str| word.starts_with('-') || word == "help" || Command::has_subcommand(word);
    let is_path = |argument: &OsString| !argument.to_str().is_some_and(is_word) && Path::new(argument).exists();
    let is_desktop = if dropped.is_empty() { HAS_DOUBLE_CLICK } else { dropped.iter().all(is_path) };
    is_desktop.then(|| [program.clone(), "open".into()].into_iter().chain(dropped.first().cloned()).collect())
}

/// Windows closes the window with the program, before its error could be read.
pub fn keep_window_open(language: Language) {
    if cfg!(windows) && stdin().is_terminal() && stderr().is_terminal() {
        _ = writeln!(stderr(), "{}", language.pick("按回车键关闭本窗口。", "Press Enter to close this window."));
        _ = stdin().read_line(&mut String::new());
    }
}
