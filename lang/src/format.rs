//! The formatter. It sets indentation and spacing, and keeps the author's words, comments and line breaks.

use std::collections::BTreeSet;
use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use crate::syntax::layout::{self, Chunk};
use crate::syntax::{Token, TokenKind, tokenize};
use crate::{Diagnostic, File, Span, text};

const INDENT: usize = 4;

/// The formatted text of a rule file, or why it doesn't parse.
pub fn format(file: &Arc<File>) -> Result<String, Vec<Diagnostic>> {
    let (tree, tokens) = tokenize(file.clone());
    if tree.diagnostics.iter().any(Diagnostic::is_error) {
        return Err(tree.diagnostics);
    }
    let mut page = Page::new(&file.text, &tokens);
    let masked = file.text.strip_prefix('\u{feff}').map(|rest| format!("   {rest}"));
    page.arrange(&layout::cut(file, masked.as_deref().unwrap_or(&file.text), &mut Vec::new()), 0);
    page.indent_comments();
    let formatted = File::new(file.path.clone(), page.print());

    // Spacing can matter, as between a number and a word that might be its unit, so the result is read back.
    let (tree, after) = tokenize(formatted.clone());
    let same = |(old, new): (&Token, &Token)| {
        old.kind == new.kind && file.text[old.span.range()] == formatted.text[new.span.range()]
    };
    let changed = tokens.iter().zip(&after).find(|&pair| !same(pair)).map(|(old, _)| old.span);
    if changed.is_some() || tokens.len() != after.len() || tree.diagnostics.iter().any(Diagnostic::is_error) {
        let message = text!("调整空格会改变此处的含义", "changing the spacing here would change the meaning");
        return Err(vec![Diagnostic::error("format", message).at(file, changed.unwrap_or_default())]);
    }
    Ok(formatted.text.clone())
}

/// A token, and the white space before it.
struct Piece<'a> {
    kind: TokenKind,
    text: &'a str,
    start: usize,
    /// How many line ends: two leave an empty line.
    breaks: usize,
    spaces: usize,
}

/// What a token is lined up under, from left to right.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Column {
    Key(usize),
    Arrow,
    Cell(usize),
    Chinese,
    English,
}

/// The first piece of a line, and the pieces in it that are lined up.
type Row = (usize, Vec<(Column, usize)>);

struct Page<'a> {
    text: &'a str,
    pieces: Vec<Piece<'a>>,
}

impl<'a> Page<'a> {
    fn new(text: &'a str, tokens: &[Token]) -> Self {
        let mut pieces: Vec<Piece> = Vec::with_capacity(tokens.len());
        for &Token { kind, span } in tokens {
            let mut piece = Piece { kind, text: &text[span.range()], start: span.start, breaks: 1, spaces: 0 };
            if let Some(before) = pieces.last() {
                let most = if before.text == "{" || piece.text == "}" { 1 } else { 2 };
                piece.breaks = text[before.start + before.text.len()..span.start].matches('\n').take(most).count();
                piece.spaces = usize::from(piece.breaks == 0 && !joined(before, &piece));
            }
            pieces.push(piece);
        }
        Self { text, pieces }
    }

    fn within(&self, span: Span) -> std::ops::Range<usize> {
        let first_from = |at: usize| self.pieces.partition_point(|piece| piece.start < at);
        first_from(span.start)..first_from(span.end)
    }

    fn indent(&mut self, piece: usize, spaces: usize) {
        if self.pieces[piece].breaks > 0 {
            self.pieces[piece].spaces = spaces;
        }
    }

    fn arrange(&mut self, chunks: &[Chunk], margin: usize) {
        for chunk in chunks {
            self.indent_item(chunk.head, margin);
            let Some(block) = &chunk.block else { continue };
            let braces = self.within(block.span);
            self.indent(braces.start, margin);
            self.indent(braces.end - 1, margin);
            self.arrange(&block.chunks, margin + INDENT);
            let mut words = self.pieces[self.within(chunk.head)].iter().map(|piece| piece.text);
            match words.find(|word| !["replace", "add"].contains(word)) {
                Some("table") => self.line_up(&block.chunks, table_columns),
                Some("choice") => self.line_up(&block.chunks, choice_columns),
                _ => {}
            }
        }
    }

    /// An item's further lines go one step in, and one more for each line that leaves a bracket open.
    fn indent_item(&mut self, head: Span, margin: usize) {
        let pieces = self.within(head);
        let (mut line, mut open) = (margin, Vec::new());
        for at in pieces.clone() {
            let Piece { text, breaks, .. } = self.pieces[at];
            let closed = if closes(text) { open.pop() } else { None };
            if breaks > 0 && at > pieces.start {
                line = closed.unwrap_or_else(|| open.last().unwrap_or(&margin) + INDENT);
            }
            self.indent(at, line);
            if opens(text) {
                open.push(line);
            }
        }
    }

    /// A comment on a line of its own goes with the line below it.
    fn indent_comments(&mut self) {
        let mut below = 0;
        for piece in self.pieces.iter_mut().rev().filter(|piece| piece.breaks > 0) {
            match piece.kind {
                TokenKind::Comment => piece.spaces = below,
                _ => below = piece.spaces + if closes(piece.text) { INDENT } else { 0 },
            }
        }
    }

    fn line_up(&mut self, lines: &[Chunk], columns_of: fn(&[Piece]) -> Vec<(Column, usize)>) {
        let row = |line: &Chunk| {
            let pieces = self.within(line.head);
            let (first, rest) = self.pieces[pieces.clone()].split_first()?;
            let length = 1 + rest.iter().take_while(|piece| piece.breaks == 0).count();
            (first.breaks > 0).then(|| (pieces.start, columns_of(&self.pieces[pieces.start..][..length])))
        };
        let rows: Vec<Row> = lines.iter().filter_map(row).collect();
        let columns: BTreeSet<Column> = rows.iter().flat_map(|row| &row.1).map(|cell| cell.0).collect();
        for column in columns {
            let placed = rows.iter().filter_map(|(first, cells)| {
                let at = first + cells.iter().find(|cell| cell.0 == column)?.1;
                let before: usize = self.pieces[*first..at].iter().map(|piece| piece.spaces + piece.text.width()).sum();
                Some((at, before + self.pieces[at].spaces))
            });
            let placed: Vec<_> = placed.collect();
            let rightmost = placed.iter().map(|cell| cell.1).max().unwrap_or(0);
            placed.into_iter().for_each(|(at, left)| self.pieces[at].spaces += rightmost - left);
        }
    }

    fn print(&self) -> String {
        let crlf = self.text.split_once('\n').is_some_and(|(line, _)| line.ends_with('\r'));
        let line_end = if crlf { "\r\n" } else { "\n" };
        let mut out = String::from(if self.text.starts_with('\u{feff}') { "\u{feff}" } else { "" });
        for (position, piece) in self.pieces.iter().enumerate() {
            out.extend(std::iter::repeat_n(line_end, if position == 0 { 0 } else { piece.breaks }));
            out.extend(std::iter::repeat_n(' ', piece.spaces));
            out.push_str(piece.text);
        }
        if !self.pieces.is_empty() {
            out.push_str(line_end);
        }
        out
    }
}

fn opens(text: &str) -> bool {
    matches!(text, "(" | "[" | "{")
}

fn closes(text: &str) -> bool {
    matches!(text, ")" | "]" | "}")
}

/// Whether two neighbours on a line have no space between them.
fn joined(left: &Piece, right: &Piece) -> bool {
    match (left.text, right.text) {
        _ if right.kind == TokenKind::Comment => false,
        ("(" | "[" | "." | "^", _) | (_, ")" | "]" | "." | "^" | "," | ":") | ("{", "}") | ("]", "(") => true,
        (_, "(") if left.kind == TokenKind::Name => true,
        (_, "%" | "‰" | "°") if left.kind == TokenKind::Number => true,
        _ => left.kind == TokenKind::Negation,
    }
}

fn table_columns(row: &[Piece]) -> Vec<(Column, usize)> {
    let (mut columns, mut depth, mut past_keys, mut position) = (Vec::new(), 0usize, false, 0);
    for (at, piece) in row.iter().enumerate().take(row.len() - 1) {
        match piece.text {
            text if opens(text) => depth += 1,
            text if closes(text) => depth = depth.saturating_sub(1),
            "=>" | "columns" if piece.kind != TokenKind::Name => {
                (past_keys, position) = (true, 0);
                if at > 0 {
                    columns.push((Column::Arrow, at));
                }
                columns.push((Column::Cell(0), at + 1));
            }
            "," if depth == 0 => {
                position += 1;
                columns.push((if past_keys { Column::Cell(position) } else { Column::Key(position) }, at + 1));
            }
            _ => {}
        }
    }
    columns
}

fn choice_columns(value: &[Piece]) -> Vec<(Column, usize)> {
    let english = value.iter().position(|piece| piece.kind == TokenKind::Word && piece.text == "en");
    let chinese = value.get(1).filter(|piece| piece.kind == TokenKind::Text).map(|_| (Column::Chinese, 1));
    chinese.into_iter().chain(english.map(|at| (Column::English, at))).collect()
}
