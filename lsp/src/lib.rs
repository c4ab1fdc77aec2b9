//! The language server, for rule files, scripts, manifests and project files.
//!
//! Each feature is a plain function of a snapshot of the `workspace`. Only `protocol` talks to the editor.
//! `rules`, `script`, `manifest` and `project` each serve one kind of file; the other modules serve several.
//! This crate knows nothing of any standard.
//!
//! It serves the `tiaowen` workspace, and its items may change in any release.

mod actions;
mod completions;
mod describe;
mod diagnostics;
mod initials;
mod manifest;
mod project;
mod protocol;
mod rename;
mod rules;
mod script;
mod toml;
mod workspace;

pub use protocol::serve;
