//! Hover in a rule file: over a name, a unit, a built-in function or a keyword.

use tiaowen_lang::check::Symbol;
use tiaowen_lang::glossary::{Entry, GLOSSARY};
use tiaowen_lang::program::Callee;
use tiaowen_lang::syntax::TokenKind;
use tiaowen_lang::{Span, Unit};
use tower_lsp::lsp_types::Hover;

use super::file::{RuleFile, Word};
use crate::describe::{bilingual, entry_markdown, hovering, markdown, pack_markdown};

pub fn hover(view: &RuleFile, offset: usize) -> Option<Hover> {
    let (said, span) = match view.symbol_at(offset) {
        Some((Symbol::Pack(pack), span)) => (pack_markdown(view.loaded.analysis().rules.pack(pack).manifest()), span),
        Some((Symbol::Callable(Callee::Builtin(_)), _)) | None => {
            let word = view.word_at(offset)?;
            (built_in(view, word)?, word.span)
        }
        Some((symbol, span)) => (markdown(view.program, symbol, view.workspace.language), span),
    };
    Some(hovering(&view.lines, span, said))
}

fn built_in(view: &RuleFile, word: Word) -> Option<String> {
    if word.kind == TokenKind::Unit
        && let Some(unit) = Unit::parse(word.text)
    {
        return Some(format!("**{unit}** {}", bilingual(&unit.dimension().describe())));
    }
    let is_called = view.text[word.span.end..].starts_with('(');
    let function = GLOSSARY.find("function", word.text);
    let entry = if is_called { function.or(keyword(view, word.span)) } else { keyword(view, word.span).or(function) };
    entry.map(entry_markdown)
}

/// The longest keyword, such as `up to`, that the word at `span` is part of.
fn keyword(view: &RuleFile, span: Span) -> Option<&'static Entry> {
    let word = &view.text[span.range()];
    let is_here = |entry: &&Entry| {
        let starts = entry.word().match_indices(word).filter_map(|(inside, _)| span.start.checked_sub(inside));
        entry.word().split(' ').any(|part| part == word)
            && starts.filter_map(|start| view.text.get(start..)).any(|rest| rest.starts_with(entry.word()))
    };
    GLOSSARY.keywords().filter(is_here).max_by_key(|entry| entry.word().len())
}
