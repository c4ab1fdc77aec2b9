//! Cuts a file into items by its lines and braces, without reading them. It works on broken files too.

use std::sync::Arc;

use crate::{Diagnostic, File, Span, text};

/// How deeply blocks may nest.
const MAX_BLOCK_DEPTH: usize = 12;

/// One item: its text up to any block, and the items in that block.
#[derive(Debug)]
pub struct Chunk {
    pub head: Span,
    pub block: Option<Block>,
}

#[derive(Debug)]
pub struct Block {
    /// From its opening brace to its closing one, or to where that should have been.
    pub span: Span,
    pub chunks: Vec<Chunk>,
}

impl Chunk {
    pub fn span(&self) -> Span {
        self.block.as_ref().map_or(self.head, |block| self.head.to(block.span))
    }
}

/// The words that start an item at the top of a file.
pub const FILE_KEYWORDS: &[&str] =
    &["clause", "kind", "extend", "choice", "fn", "script", "amend", "table", "tag", "stage", "source", "unit"];
/// The words that start an item in a clause, a kind or an amendment.
pub const MEMBER_KEYWORDS: &[&str] = &[
    "let", "default", "must", "shall", "should", "may", "必须", "应", "宜", "可", "for", "table", "example", "reading",
    "summary", "stage", "source", "include", "plot", "no", "input", "id", "reject", "replace", "add", "withdraw",
    "cases", "remedy", "lots", "group", "严禁", "不应", "不得", "不宜",
];
/// The words that start a line of an example.
pub const EXAMPLE_KEYWORDS: &[&str] = &["given", "expect", "with"];

const OPENS_BLOCK: &[&str] = &["clause", "kind", "extend", "choice", "table", "for", "example", "amend"];
const JOINING_WORDS: &[&str] = &["and", "or", "then", "else", "is", "in", "when", "unless", "where", "en", "not", "if"];
const MODIFIERS: &[&str] = &[
    "tag",
    "plotted",
    "symbol",
    "formula",
    "heading",
    "possible",
    "file",
    "because",
    "only",
    "except",
    "also",
    "says",
    "same",
    "by",
    "per",
    "using",
    "interpolated",
];

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    File,
    Members,
    Example,
    /// Table rows and choice values: one to a line.
    Lines,
}

/// The word that `text` starts with; empty if it starts with something else.
pub fn first_word(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len())]
}

/// The first word of `text`, and what follows it after any spaces.
pub(super) fn split_word(text: &str) -> (&str, &str) {
    let word = first_word(text);
    (word, text[word.len()..].trim_start_matches([' ', '\t']))
}

/// Cuts `text`, which is the text of `file` or has its byte offsets, and reports braces that don't pair.
pub fn cut(file: &Arc<File>, text: &str, diagnostics: &mut Vec<Diagnostic>) -> Vec<Chunk> {
    Cutter { file, text, at: 0, recovering: false, diagnostics }.chunks(Mode::File, 0)
}

struct Cutter<'a> {
    file: &'a Arc<File>,
    text: &'a str,
    at: usize,
    /// Set while blocks close for want of a brace, so that one missing brace is reported once.
    recovering: bool,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Cutter<'_> {
    fn byte(&self, at: usize) -> Option<u8> {
        self.text.as_bytes().get(at).copied()
    }

    fn line_end(&self, at: usize) -> usize {
        self.text[at..].find('\n').map_or(self.text.len(), |length| at + length)
    }

    fn skip_blank(&self, mut at: usize) -> usize {
        loop {
            match self.byte(at) {
                Some(b' ' | b'\t' | b'\r' | b'\n') => at += 1,
                Some(b'#') => at = self.line_end(at),
                _ => return at,
            }
        }
    }

    /// The spaces before `at`, back to the line's start or the text before it.
    fn indent(&self, at: usize) -> usize {
        self.text.as_bytes()[..at].iter().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
    }

    /// Whether an item that belongs at the top of a file starts here, in the first column.
    fn starts_file_item(&self, at: usize) -> bool {
        let (word, rest) = split_word(&self.text[at..]);
        let next = first_word(rest);
        at > 0
            && self.byte(at - 1) == Some(b'\n')
            && FILE_KEYWORDS[..7].contains(&word)
            && !next.is_empty()
            && !JOINING_WORDS.contains(&next)
    }

    fn chunks(&mut self, mode: Mode, depth: usize) -> Vec<Chunk> {
        let mut chunks = Vec::new();
        loop {
            self.at = self.skip_blank(self.at);
            match self.byte(self.at) {
                None => return chunks,
                Some(b'}') if depth > 0 => return chunks,
                Some(b'}') => {
                    let message = text!("多余的 `}}`", "this `}}` closes nothing");
                    self.diagnostics
                        .push(Diagnostic::error("braces", message).at(self.file, Span::new(self.at, self.at + 1)));
                    self.at += 1;
                }
                _ if depth > 0 && self.starts_file_item(self.at) => return chunks,
                _ => {
                    self.recovering = false;
                    chunks.push(self.chunk(mode, depth));
                }
            }
        }
    }

    fn chunk(&mut self, mode: Mode, depth: usize) -> Chunk {
        let start = self.at;
        let keyword = match split_word(&self.text[start..]) {
            ("replace" | "add", rest) => first_word(rest),
            (word, _) => word,
        };
        let opens = matches!(mode, Mode::File | Mode::Members) && OPENS_BLOCK.contains(&keyword);
        let (mut end, mut braces, mut brackets) = (start, 0usize, 0usize);
        while let Some(byte) = self.byte(self.at) {
            match byte {
                b'{' if opens && depth == MAX_BLOCK_DEPTH => {
                    return Chunk { head: Span::new(start, end), block: Some(self.skip_deep_block()) };
                }
                b'{' if opens => return Chunk { head: Span::new(start, end), block: Some(self.block(keyword, depth)) },
                b'}' if braces == 0 => break,
                b' ' | b'\t' | b'\r' => self.at += 1,
                b'#' | b'\n' => {
                    let next = self.skip_blank(self.at);
                    if self.ends_before(next, Span::new(start, end), mode, braces + brackets > 0) {
                        break;
                    }
                    self.at = next;
                }
                _ => {
                    match byte {
                        b'"' => self.skip_string(),
                        b'{' => braces += 1,
                        b'}' => braces -= 1,
                        b'(' | b'[' => brackets += 1,
                        b')' | b']' => brackets = brackets.saturating_sub(1),
                        _ => {}
                    }
                    self.at += 1;
                    end = self.at;
                }
            }
        }
        Chunk { head: Span::new(start, end), block: None }
    }

    /// Moves to the closing quote, or to the last byte of a line that has none.
    fn skip_string(&mut self) {
        let mut escaped = false;
        while let Some(byte) = self.byte(self.at + 1).filter(|&byte| byte != b'\n') {
            self.at += 1;
            if byte == b'"' && !escaped {
                return;
            }
            escaped = byte == b'\\' && !escaped;
        }
    }

    /// Whether the line that starts at `next` begins a new item, after the text `so_far` of this one.
    fn ends_before(&self, next: usize, so_far: Span, mode: Mode, in_brackets: bool) -> bool {
        let (word, rest) = split_word(&self.text[next..]);
        let (second, after) = split_word(rest);
        let written = &self.text[so_far.range()];
        let keywords = match mode {
            Mode::Lines => return word != "also",
            Mode::File => FILE_KEYWORDS,
            Mode::Members => MEMBER_KEYWORDS,
            Mode::Example => EXAMPLE_KEYWORDS,
        };
        let comprehension = word == "for" && first_word(after) == "in";
        let answers_with = word == "expect" && first_word(written) == "with" && !written.contains("expect ");
        if comprehension || answers_with {
            return false;
        }
        let named = rest.starts_with('"') || !(second.is_empty() || JOINING_WORDS.contains(&second) && second != "not");
        if keywords.contains(&word) && named && reads_as_keyword(word, second, after) || self.starts_file_item(next) {
            return true;
        }
        // A misspelt keyword still starts an item, if it is not indented under this one.
        let last_word = written.rsplit(char::is_whitespace).next().unwrap_or("");
        let unfinished =
            in_brackets || written.ends_with(|c| "=:,+-*/<>.±".contains(c)) || JOINING_WORDS.contains(&last_word);
        let continues = word.is_empty() || JOINING_WORDS.contains(&word) || MODIFIERS.contains(&word);
        !unfinished && !continues && self.indent(next) <= self.indent(so_far.start)
    }

    /// Passes over a block that is nested too deeply to read.
    fn skip_deep_block(&mut self) -> Block {
        let (open, mut braces) = (self.at, 0usize);
        let message = text!("块嵌套超过 {MAX_BLOCK_DEPTH} 层的上限", "blocks nest past the limit of {MAX_BLOCK_DEPTH}");
        self.diagnostics.push(Diagnostic::error("limit", message).at(self.file, Span::new(open, open + 1)));
        while let Some(byte) = self.byte(self.at) {
            match byte {
                b'"' => self.skip_string(),
                b'{' => braces += 1,
                b'}' => braces -= 1,
                _ => {}
            }
            if braces == 0 {
                self.at += 1;
                break;
            }
            self.at = self.skip_blank(self.at + 1);
        }
        Block { span: Span::new(open, self.at), chunks: Vec::new() }
    }

    fn block(&mut self, keyword: &str, depth: usize) -> Block {
        let open = self.at;
        self.at += 1;
        let mode = match keyword {
            "table" | "choice" => Mode::Lines,
            "example" => Mode::Example,
            _ => Mode::Members,
        };
        let chunks = self.chunks(mode, depth + 1);
        if self.byte(self.at) == Some(b'}') {
            self.at += 1;
        } else if !std::mem::replace(&mut self.recovering, true) {
            let message = text!("这个 `{{` 没有配对的 `}}`", "this `{{` is never closed");
            self.diagnostics.push(Diagnostic::error("braces", message).at(self.file, Span::new(open, open + 1)));
        }
        Block { span: Span::new(open, self.at), chunks }
    }
}

/// Some keywords are free as names too, and start an item only if the words after them fit.
fn reads_as_keyword(word: &str, second: &str, after: &str) -> bool {
    match word {
        "cases" => second == "by",
        "lots" | "remedy" => after.starts_with('('),
        "unit" => !second.is_empty(),
        "严禁" | "不应" | "不得" | "不宜" => after.starts_with(':'),
        // A formula may end in a name and its label, so only its place says that this starts an item.
        "group" => false,
        _ => true,
    }
}
