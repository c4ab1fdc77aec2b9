//! Text to syntax tree.
//!
//! pest does not recover from an error, so [`layout`] first cuts a file into items, and each is parsed alone.

pub mod ast;
mod expr;
mod items;
pub mod layout;
mod pairs;
mod parts;
mod tables;
mod tokens;
mod width;

use std::sync::Arc;

use crate::{Diagnostic, File, text};

pub use tokens::{Token, TokenKind, tokenize};

/// The largest rule file, in bytes.
pub const MAX_FILE_BYTES: usize = 4 << 20;

/// A parsed file. An item that could not be read is in it as [`ast::Node::Broken`].
#[derive(Debug)]
pub struct Tree {
    pub file: Arc<File>,
    pub items: Vec<ast::Item>,
    pub diagnostics: Vec<Diagnostic>,
}

/// How much of a file to parse. What is not needed is skipped, to start quickly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// Kinds, inputs, choices and units.
    Vocabulary,
    /// All but the examples.
    Rules,
    Everything,
}

impl Tree {
    /// Its items as bytes, which are far quicker to read than its text; none if it has a mistake.
    pub fn packed(&self) -> Option<Vec<u8>> {
        postcard::to_stdvec(&self.items).ok().filter(|_| self.diagnostics.is_empty())
    }

    /// The tree that this same build packed from this same file.
    pub fn unpacked(file: Arc<File>, packed: &[u8]) -> Option<Self> {
        Some(Self { file, items: postcard::from_bytes(packed).ok()?, diagnostics: Vec::new() })
    }
}

/// Parses a rule file, and goes on past each error.
pub fn parse(file: Arc<File>, extent: Extent) -> Tree {
    parse_marking(file, extent, None)
}

fn parse_marking(file: Arc<File>, extent: Extent, marked: Option<&mut Vec<Token>>) -> Tree {
    if file.text.len() > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        let message = text!("规则文件超过 {limit} MiB 的上限", "the rule file is over the limit of {limit} MiB");
        let diagnostics = vec![Diagnostic::error("limit", message).at(&file, crate::Span::default())];
        return Tree { file, items: Vec::new(), diagnostics };
    }
    let declares = |line: &str| {
        ["kind", "extend", "choice", "unit"]
            .contains(&layout::first_word(line.trim_start_matches([' ', '\t', '\u{feff}'])))
    };
    if extent == Extent::Vocabulary && !file.text.lines().any(declares) {
        return Tree { file, items: Vec::new(), diagnostics: Vec::new() };
    }
    let (text, mut diagnostics) = width::repair(&file);
    let repaired: Vec<usize> = diagnostics.iter().map(|one| one.labels[0].span.start).collect();
    let chunks = layout::cut(&file, &text, &mut diagnostics);
    let mut parser = items::Parser { file: &file, text: &text, extent, repaired, diagnostics, marked };
    let items = crate::stack::with_stack(|| parser.items(&chunks, items::Place::File));
    let diagnostics = parser.diagnostics;
    Tree { file, items, diagnostics }
}
