//! Keys in Chinese without quotes. TOML allows only ASCII there, so they are quoted before it sees them.

use std::borrow::Cow;
use std::ops::Range;

use tiaowen_lang::Span;
use toml_parser::Source;
use toml_parser::parser::{Event, EventKind, RecursionGuard, parse_document};

use crate::limits::NESTING;

/// A file's text with quotes around its bare Chinese keys.
pub struct Quoted<'t> {
    pub text: Cow<'t, str>,
    /// Where each quote that was added is in that text.
    added: Vec<usize>,
}

impl<'t> Quoted<'t> {
    pub fn new(original: &'t str) -> Self {
        let keys = if original.is_ascii() { Vec::new() } else { bare_keys(original) };
        if keys.is_empty() {
            return Self { text: original.into(), added: Vec::new() };
        }
        let (mut text, mut added, mut done) = (String::new(), Vec::new(), 0);
        for edge in keys.into_iter().flat_map(|key| [key.start, key.end]) {
            text += &original[done..edge];
            added.push(text.len());
            text.push('"');
            done = edge;
        }
        Self { text: (text + &original[done..]).into(), added }
    }

    /// Where a stretch of the quoted text is in the original.
    pub fn original(&self, range: Range<usize>) -> Span {
        let offset = |at: usize| at - self.added.partition_point(|&quote| quote < at);
        Span::new(offset(range.start), offset(range.end))
    }
}

fn bare_keys(text: &str) -> Vec<Range<usize>> {
    let mut keys = Vec::new();
    let mut note = |event: Event| {
        let range = event.span().start()..event.span().end();
        if event.kind() == EventKind::SimpleKey && text.get(range.clone()).is_some_and(is_chinese_key) {
            keys.push(range);
        }
    };
    let tokens = Source::new(text).lex().into_vec();
    parse_document(&tokens, &mut RecursionGuard::new(&mut note, NESTING.most as u32), &mut ());
    keys
}

/// A full-width `＝` or `：` is not part of a key: it is a slip, and is explained as one.
fn is_chinese_key(word: &str) -> bool {
    !word.is_ascii() && word.chars().all(|c| c.is_alphanumeric() || "_-、()（）%/".contains(c))
}
