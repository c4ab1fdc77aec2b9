//! Renders tiaowen results as text, JSON, HTML, Word and Excel.

pub mod maintain;
