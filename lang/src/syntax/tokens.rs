//! A file as a flat list of words and signs, for the formatter and the editor.
//!
//! Only the grammar can tell `kN/m3` from `a/b`, so the parser marks such tokens and this fills in the rest.

use std::sync::Arc;

use super::layout::first_word;
use super::pairs::{Pair, Rule};
use super::{Extent, Tree};
use crate::{File, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A keyword, or any word in an item that could not be read.
    Word,
    Name,
    Number,
    /// A unit, or a type's name.
    Unit,
    /// A pack's id or a clause's number.
    Reference,
    Text,
    Comment,
    /// A sign before a value.
    Negation,
    Sign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

/// Parses a file, and lists everything in it but white space.
pub fn tokenize(file: Arc<File>) -> (Tree, Vec<Token>) {
    let mut marked = Vec::new();
    let tree = super::parse_marking(file, Extent::Everything, Some(&mut marked));
    marked.sort_by_key(|token| token.span);
    let mut marked = marked.into_iter().peekable();
    let (text, mut tokens, mut at) = (&tree.file.text, Vec::new(), 0);
    while let Some(skipped) = text[at..].find(|c: char| !c.is_whitespace() && c != '\u{feff}') {
        at += skipped;
        while marked.next_if(|token| token.span.start < at).is_some() {}
        // Where full-width characters were mended, the parser's spans need not fit the text.
        let fits = |token: &Token| token.span.start == at && text.is_char_boundary(token.span.end);
        let token = marked.next_if(fits).unwrap_or_else(|| scan(text, at));
        at = token.span.end;
        tokens.push(token);
    }
    (tree, tokens)
}

/// The tokens in a parsed item that only the grammar can tell.
pub(super) fn marks(item: &Pair) -> impl Iterator<Item = Token> {
    let offset = item.offset;
    item.pair.clone().into_inner().flatten().filter_map(move |pair| {
        let kind = match pair.as_rule() {
            Rule::name => TokenKind::Name,
            Rule::number => TokenKind::Number,
            Rule::unit => TokenKind::Unit,
            Rule::pack_id | Rule::clause_number | Rule::twin_of => TokenKind::Reference,
            Rule::minus | Rule::plus | Rule::either_way => TokenKind::Negation,
            _ => return None,
        };
        Some(Token { kind, span: Pair { pair, offset }.span() })
    })
}

fn scan(text: &str, at: usize) -> Token {
    let rest = &text[at..];
    let line = || rest.lines().next().unwrap_or(rest);
    let first = rest.chars().next().unwrap_or(' ');
    let (kind, length) = match first {
        '#' => (TokenKind::Comment, line().trim_end().len()),
        '"' => (TokenKind::Text, quoted_length(rest).unwrap_or_else(|| line().len())),
        '0'..='9' => (TokenKind::Number, number_length(rest)),
        _ if !first_word(rest).is_empty() => (TokenKind::Word, first_word(rest).len()),
        _ if ["=>", "->", "<=", ">=", "!=", "==", ".."].iter().any(|sign| rest.starts_with(sign)) => {
            (TokenKind::Sign, 2)
        }
        _ => (TokenKind::Sign, first.len_utf8()),
    };
    Token { kind, span: Span::new(at, at + length) }
}

/// The length of the quoted text that `rest` starts with, if it is closed on its line.
fn quoted_length(rest: &str) -> Option<usize> {
    let mut escaped = false;
    let closing = rest.bytes().skip(1).take_while(|&byte| byte != b'\n').position(|byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    });
    closing.map(|inside| inside + 2)
}

fn number_length(rest: &str) -> usize {
    let bytes = rest.as_bytes();
    let digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    (0..bytes.len()).take_while(|&at| digit(at) || bytes[at] == b'.' && digit(at + 1)).count()
}
