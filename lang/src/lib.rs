//! The clause language: text goes in, a typed [`program::Program`] comes out.
//!
//! The stages are [`syntax::parse`] and [`check::check`]. Each returns what it could make, with every error.
//! This crate does no I/O and knows nothing of projects or of any standard.
//!
//! It serves the `tiaowen` workspace, and its items may change in any release.

pub mod check;
pub mod compare;
mod diagnostic;
mod format;
pub mod glossary;
pub mod lint;
mod parser_errors;
mod paths;
pub mod program;
mod spelling;
mod stack;
pub mod syntax;
mod text;
mod units;
pub mod vocabulary;

pub use diagnostic::{Cell, Diagnostic, File, Fix, Label, Severity, Span};
pub use format::format;
pub use parser_errors::parser_reason;
pub use paths::native_path;
pub use spelling::{miscased_unit, misspelt, nearest};
pub use text::{Language, Text, printable};
pub use units::{Dimension, Unit};
