//! Packs' files to rules that are ready to run.

mod editions;
pub mod forms;
pub mod pack;
pub mod rules;
