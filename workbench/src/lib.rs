//! The workbench: a whole review in the browser, served from the user's own machine.
//!
//! ```text
//! page/ (scripts) ──JSON──▶ server ──▶ home      recent projects, examples, starting one
//!                                  ├─▶ project   one open project: its changes, its files on disk
//!                                  └─▶ screens   what each screen shows of it
//! ```
//!
//! It is a front on the crate `review`, and knows nothing of how a project is opened or checked, or of any standard.
//! It serves the `tiaowen` workspace, and its items may change in any release.

mod embedded;
mod home;
mod manual;
mod project;
mod refusal;
mod screens;
mod server;

use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tiaowen_lang::{Diagnostic, Language, Text, text};
use tiaowen_review::{Errors, Opener};

use crate::home::Home;
use crate::server::Guard;

pub use manual::Manual;

/// How the workbench is started.
#[derive(Clone)]
pub struct Options {
    /// A project file or its folder, to show at once.
    pub project: Option<PathBuf>,
    /// With none, any that is free.
    pub port: Option<u16>,
    pub opens_browser: bool,
    /// The language that the page starts in.
    pub language: Language,
    pub opener: Opener,
}

/// Serves the workbench until the user quits it. `announce` is told its address, with its token, once it listens.
pub fn run(options: Options, announce: impl FnOnce(&str) -> Result<(), Errors>) -> Result<(), Errors> {
    let home = Arc::new(Home::new(options.opener));
    let first = options.project.map(|path| home.open(&path)).transpose()?;
    let wanted = options.port.unwrap_or(0);
    let cannot_listen = |error: std::io::Error| {
        let Text { zh, en } = Text::from(&error);
        Diagnostic::error("port", text!("无法使用端口 {wanted}（{zh}）", "port {wanted} cannot be used ({en})"))
            .help(text!("请用 --port 另选一个，或不指定", "choose another with --port, or leave that out"))
    };
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, wanted)).map_err(cannot_listen)?;
    let guard = Guard::new(listener.local_addr().map_err(cannot_listen)?.port())?;
    let address = guard.address();
    announce(&address)?;
    if options.opens_browser {
        // The address has been announced, so the user can still open it by hand.
        _ = open::that_detached(&address);
    }
    Ok(server::serve(listener, guard, home, first, options.language).map_err(cannot_listen)?)
}

/// A request that panicked leaves what it held usable: a change is made whole or not at all.
fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
