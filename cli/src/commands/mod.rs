//! One file for each command: its arguments, and what it does with them.

pub mod check;
pub mod completions;
pub mod coverage;
pub mod diff;
pub mod explain;
pub mod fmt;
pub mod init;
mod init_pack;
pub mod inputs;
pub mod lint;
pub mod lsp;
pub mod packs;
pub mod report;
pub mod solve;
pub mod test;
pub mod vendor;
