//! Renders results: text, JSON, HTML, Word and Excel, in Chinese and English.
//!
//! ```text
//! outcome ──wording──▶ sentences and formulas ──document──▶ blocks ──output──▶ page, Word, Excel
//!                                 └─────────────────────────────────output──▶ terminal, JSON
//! ```
//!
//! `maintain` holds what the commands for a pack's maintainer print.
//!
//! Everything here is drawn from the engine's traces. This crate evaluates nothing, and knows nothing of any standard.
//!
//! It serves the `tiaowen` workspace, and its items may change in any release.

mod document;
pub mod maintain;
mod output;
mod wording;

pub use document::Progress;
pub use document::forms::Recheck;
pub use output::json::{explanation_json, solution_json, write_json};
pub use output::terminal::{Explanation, explain, screen as terminal, solution_text, write_text};
pub use output::{FormOffered, Medium, Parts, forms, inputs, render, render_form, render_rulebook};
pub use wording::{one_line, verdict_word};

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
