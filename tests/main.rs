//! The whole program, run as a user runs it. One test binary, so that it is linked once.

mod amendments;
mod check;
mod command_line;
mod coverage;
mod desk;
mod diff;
mod floors;
mod fmt;
mod init;
mod limits;
mod lint;
mod lsp;
mod mutate;
mod packs;
mod project_file;
mod properties;
mod readme;
mod records;
mod released;
mod reports;
mod statements;
mod support;
mod vendor;
mod versions;
mod writing_packs;
