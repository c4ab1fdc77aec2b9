//! The language server, for rule files and project files.
//!
//! Each feature is a plain function of a snapshot of the workspace. Only `protocol` talks to the editor.
//! This crate knows nothing of any standard.
//!
//! It serves the `tiaowen` workspace, and its items may change in any release.

mod actions;
mod analysis;
mod completion;
mod copies;
mod describe;
mod diagnostics;
mod document;
mod highlight;
mod lines;
mod live;
mod navigation;
mod outline;
mod project;
mod protocol;
mod publisher;
mod references;
mod rename;
mod scope;
mod signature;
mod view;
mod workspace;

pub use protocol::serve;
