//! The whole program, run as a user runs it. One test binary, so that it is linked once.

mod amendments;
mod coverage;
mod diff;
mod floors;
mod fmt;
mod lint;
mod mutate;
mod packs;
mod support;
mod vendor;
mod versions;
