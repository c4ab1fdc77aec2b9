//! Packs' files to rules that are ready to run.

pub mod pack;
pub mod rules;
