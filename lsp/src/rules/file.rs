//! An open rule file, with all that is known about it.

use std::path::Path;

use tiaowen_lang::Span;
use tiaowen_lang::check::{Mention, Symbol};
use tiaowen_lang::program::{FileId, Program};
use tiaowen_lang::syntax::layout::Chunk;
use tiaowen_lang::syntax::{Token, TokenKind};

use crate::rules::scope::Scope;
use crate::workspace::Workspace;
use crate::workspace::document::{Document, Syntax};
use crate::workspace::lines::Lines;
use crate::workspace::pack::LoadedPack;

pub struct RuleFile<'a> {
    pub workspace: &'a Workspace,
    pub loaded: &'a LoadedPack,
    pub program: &'a Program,
    pub file: FileId,
    pub text: &'a str,
    pub syntax: &'a Syntax,
    pub lines: Lines<'a>,
}

/// A token with its text.
#[derive(Clone, Copy)]
pub struct Word<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub span: Span,
}

impl Word<'_> {
    /// Whether it could be a name. In an item that does not parse, keywords could too.
    pub fn is_name(&self) -> bool {
        matches!(self.kind, TokenKind::Name | TokenKind::Word)
    }
}

/// The item that an offset is in or after, and the item whose block that is in.
#[derive(Default)]
pub struct Surroundings<'a> {
    pub block: Option<&'a Chunk>,
    pub item: Option<&'a Chunk>,
}

impl<'a> RuleFile<'a> {
    pub fn new(workspace: &'a Workspace, document: &'a Document) -> Option<Self> {
        let (syntax, loaded) = (document.syntax()?, workspace.pack_of(document)?);
        let program = loaded.program();
        let file = FileId::new(program.files.iter().position(|one| Path::new(&one.file.path) == document.path)?);
        let (text, lines) = (document.file.text.as_str(), document.lines());
        Some(Self { workspace, loaded, program, file, text, syntax, lines })
    }

    fn word(&self, token: &Token) -> Word<'a> {
        Word { kind: token.kind, span: token.span, text: &self.text[token.span.range()] }
    }

    /// The words that start within a span, without comments.
    pub fn words(&self, span: Span) -> Vec<Word<'a>> {
        let tokens = &self.syntax.tokens;
        let from = tokens[tokens.partition_point(|token| token.span.start < span.start)..].iter();
        let within = from.take_while(|token| token.span.start < span.end);
        within.filter(|token| token.kind != TokenKind::Comment).map(|token| self.word(token)).collect()
    }

    /// The token that the cursor touches; a word rather than a sign.
    pub fn word_at(&self, offset: usize) -> Option<Word<'a>> {
        let tokens = &self.syntax.tokens;
        let from = tokens[tokens.partition_point(|token| token.span.end < offset)..].iter();
        let touched = from.take_while(|token| token.span.start <= offset);
        touched
            .min_by_key(|token| matches!(token.kind, TokenKind::Sign | TokenKind::Negation))
            .map(|one| self.word(one))
    }

    pub fn surroundings(&self, offset: usize) -> Surroundings<'a> {
        let (mut found, mut chunks) = (Surroundings::default(), &self.syntax.chunks);
        while let Some(chunk) = chunks.iter().rfind(|chunk| chunk.head.start < offset) {
            let Some(block) = chunk.block.as_ref().filter(|block| block.span.start < offset) else {
                found.item = Some(chunk);
                break;
            };
            // An unclosed block can end with the brace of a block inside it.
            let inner_end = block.chunks.last().map(|last| last.span().end);
            let closed = self.text[..block.span.end].ends_with('}') && inner_end != Some(block.span.end);
            if closed && offset >= block.span.end {
                break;
            }
            (found.block, chunks) = (Some(chunk), &block.chunks);
        }
        found
    }

    pub fn mentions(&self) -> impl Iterator<Item = &'a Mention> {
        self.loaded.analysis().index.mentions.iter().filter(|mention| mention.site.file == self.file)
    }

    /// What the name at the cursor means, and where that name is.
    pub fn symbol_at(&self, offset: usize) -> Option<(Symbol, Span)> {
        // Text that is included elsewhere has several meanings. The one at home is declared nearest.
        let distance = |mention: &&Mention| {
            let declared = mention.symbol.declaration(self.program);
            let away = declared.map(|site| (site.file != self.file, site.span.start.abs_diff(offset)));
            (mention.site.span.range().len(), away)
        };
        let mentioned = self.mentions().filter(|mention| mention.site.span.touches(offset)).min_by_key(distance);
        mentioned.map(|mention| (mention.symbol, mention.site.span)).or_else(|| {
            // The checker has not seen an item that does not parse.
            let word = self.word_at(offset).filter(|word| word.kind == TokenKind::Word)?;
            let scope = Scope::at(self, word.span.end);
            Some((scope.resolve(&scope.before)?, word.span))
        })
    }
}

/// The keyword of an item, after any `replace` or `add`, and the words from it on.
pub fn keyword<'w, 'a>(words: &'w [Word<'a>]) -> (&'a str, &'w [Word<'a>]) {
    match words {
        [first, rest @ ..] if matches!(first.text, "replace" | "add") && !rest.is_empty() => (rest[0].text, rest),
        _ => (words.first().map_or("", |first| first.text), words),
    }
}

/// The innermost bracket that is still open after `words`, and how many commas follow it.
pub fn open_bracket(words: &[Word]) -> Option<(usize, usize)> {
    let (mut depth, mut commas) = (0, 0);
    for (position, word) in words.iter().enumerate().rev() {
        match word.text {
            ")" | "]" | "}" => depth += 1,
            "(" | "[" | "{" if depth == 0 => return Some((position, commas)),
            "(" | "[" | "{" => depth -= 1,
            "," if depth == 0 => commas += 1,
            _ => {}
        }
    }
    None
}
