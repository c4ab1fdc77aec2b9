//! Renders results: text, JSON, HTML, Word and Excel, in Chinese and English.
//!
//! Everything here is drawn from the engine's traces. This crate evaluates nothing, and knows nothing of any standard.
//!
//! It serves the `tiaowen` workspace, and its items may change in any release.

mod account;
mod document;
mod excel;
mod html;
pub mod inputs;
mod json;
pub mod maintain;
mod markup;
mod math;
mod overview;
mod plots;
mod spell;
pub mod terminal;
mod text;
mod word;
mod words;
mod wrap;

pub use document::{Medium, Progress, render, verdict_word};
pub use json::{explanation_json, solution_json, write_json};
pub use text::{Explanation, explain, solution_text, write_text};
pub use words::one_line;

use tiaowen_lang::Language;

/// How much of an outcome to list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// The counts alone.
    Summary,
    /// Rows from sheets only where they fail, warn or err.
    Usual,
    All,
}

/// How to show text.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub language: Language,
    pub colour: bool,
}
