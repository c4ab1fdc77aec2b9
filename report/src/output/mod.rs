//! The last stage: each format that results are written in.

mod excel;
mod html;
pub mod inputs;
pub(crate) mod json;
mod markup;
pub(crate) mod terminal;
mod word;

use std::io;

use tiaowen_engine::Outcome;
use tiaowen_lang::Language;
use tiaowen_lang::check::with_stack;

use crate::document::{Document, Progress};

/// A kind of file that a report can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    Html,
    Word,
    Excel,
}

/// A whole report, as the bytes of its file. The project must have been read with its digests.
pub fn render(outcome: &Outcome, medium: Medium, language: Language, progress: Progress) -> io::Result<Vec<u8>> {
    with_stack(|| {
        let document = Document::new(outcome, language);
        progress(0, 1);
        match medium {
            Medium::Html => Ok(html::page(&document, progress).into_bytes()),
            Medium::Word => word::book(&document, progress),
            Medium::Excel => excel::workbook(&document, progress).map_err(io::Error::other),
        }
    })
}
