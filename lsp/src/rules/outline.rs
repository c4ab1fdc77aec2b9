//! The shape of files: document symbols, workspace symbols and folding.

use std::collections::BTreeMap;

use tiaowen_lang::check::Symbol;
use tiaowen_lang::syntax::TokenKind;
use tiaowen_lang::syntax::ast::{Described, Item, Name, Node};
use tiaowen_lang::syntax::layout::Chunk;
use tiaowen_lang::{Span, Text};
use tower_lsp::lsp_types::{DocumentSymbol, FoldingRange, FoldingRangeKind, SymbolInformation, SymbolKind};

use crate::describe::{bilingual, label, name};
use crate::initials;
use crate::workspace::Workspace;
use crate::workspace::document::Document;
use crate::workspace::lines::Lines;

/// How many symbols one search gives.
const MAX_SYMBOLS: usize = 500;

pub fn document_symbols(document: &Document) -> Option<Vec<DocumentSymbol>> {
    Some(outline(&document.lines(), &document.syntax()?.tree.items))
}

fn outline(lines: &Lines, items: &[Item]) -> Vec<DocumentSymbol> {
    items.iter().filter_map(|item| entry(lines, item)).filter(|entry| !entry.name.trim().is_empty()).collect()
}

fn entry(lines: &Lines, item: &Item) -> Option<DocumentSymbol> {
    #[expect(deprecated, reason = "the protocol's type has a deprecated field")]
    let make = |name: &Name, label: &Text, kind, whole: Span, children: Vec<_>| DocumentSymbol {
        name: name.text.clone(),
        detail: Some(bilingual(label)).filter(|detail| !detail.is_empty()),
        kind,
        tags: None,
        deprecated: None,
        // An editor rejects a name that reaches outside its item, as one in mended full-width text can.
        range: lines.range(Span::new(whole.start.min(name.span.start), whole.end.max(name.span.end))),
        selection_range: lines.range(name.span),
        children: Some(children).filter(|children| !children.is_empty()),
    };
    let named = |name: &Name, label: &Text, kind| make(name, label, kind, item.span, outline(lines, item.members()));
    let described = |about: &Described, kind| named(&about.name, &about.label, kind);
    let unlabelled = &Text::default();
    Some(match &item.node {
        Node::Clause(clause) => named(&clause.number, &clause.title, SymbolKind::NAMESPACE),
        Node::Amend(amend) => {
            let target = amend.target.clause.as_ref().or(amend.target.pack.as_ref())?;
            named(target, &amend.reason, SymbolKind::NAMESPACE)
        }
        Node::For(block) if block.members.is_some() => named(&block.kind, unlabelled, SymbolKind::STRUCT),
        Node::Kind { about, .. } => described(about, SymbolKind::CLASS),
        Node::Input(input) => described(&input.about, SymbolKind::FIELD),
        Node::Let(value) => described(&value.about, SymbolKind::VARIABLE),
        Node::Default(default) => named(&default.input, unlabelled, SymbolKind::PROPERTY),
        Node::Check(check) => described(&check.about, SymbolKind::EVENT),
        Node::Function(function) => described(&function.about, SymbolKind::FUNCTION),
        Node::Script(script) => described(&script.about, SymbolKind::FUNCTION),
        Node::Table(table) => described(&table.about, SymbolKind::FUNCTION),
        Node::Tag(about) | Node::Unit { about, .. } => described(about, SymbolKind::KEY),
        Node::Example(example) => named(&example.name, unlabelled, SymbolKind::OBJECT),
        Node::Choice { name, values, .. } => {
            let value =
                |one: &Described| make(&one.name, &one.label, SymbolKind::ENUM_MEMBER, one.name.span, Vec::new());
            make(name, unlabelled, SymbolKind::ENUM, item.span, values.iter().map(|one| value(&one.about)).collect())
        }
        Node::Change(_, changed) => entry(lines, changed)?,
        _ => return None,
    })
}

/// The declarations whose name, label or pinyin initials hold `query`, in the workspace's packs and those they depend on.
pub fn workspace_symbols(workspace: &Workspace, query: &str) -> Vec<SymbolInformation> {
    let (query, mut found) = (query.to_lowercase(), BTreeMap::new());
    for loaded in workspace.packs.values() {
        let program = loaded.program();
        for mention in &loaded.analysis().index.mentions {
            let (symbol, site) = (mention.symbol, mention.site);
            let kind = match symbol {
                _ if symbol.declaration(program) != Some(site) => continue,
                Symbol::Clause(_) => SymbolKind::NAMESPACE,
                Symbol::Kind(_) => SymbolKind::CLASS,
                Symbol::Input(_) => SymbolKind::FIELD,
                Symbol::Value(_) => SymbolKind::VARIABLE,
                Symbol::Check(_) => SymbolKind::EVENT,
                Symbol::Callable(_) => SymbolKind::FUNCTION,
                Symbol::Choice(_) => SymbolKind::ENUM,
                Symbol::ChoiceValue(..) => SymbolKind::ENUM_MEMBER,
                Symbol::Tag(_) | Symbol::Unit(_) => SymbolKind::KEY,
                Symbol::Pack(_) | Symbol::Local(_) => continue,
            };
            // The label is part of the name, because editors filter the results again by name.
            let label = label(program, symbol);
            let mut shown = format!("{} {}", name(program, symbol), label.map(bilingual).unwrap_or_default());
            if !shown.to_lowercase().contains(&query)
                && label.is_some_and(|label| initials::find(&query, &label.zh).is_some())
            {
                shown += &format!(" ({query})");
            }
            let (file, pack) = (&program[site.file].file, &program[program[site.file].pack].id);
            if shown.to_lowercase().contains(&query) {
                let rank = !name(program, symbol).eq_ignore_ascii_case(&query);
                found.insert((rank, &file.path, site.span), (file, shown.trim_end().to_owned(), kind, pack));
            }
        }
    }
    let places: Vec<_> = found.iter().take(MAX_SYMBOLS).map(|(key, one)| (one.0.clone(), key.2)).collect();
    let located = found.into_values().zip(workspace.locations(&places));
    #[expect(deprecated, reason = "the protocol's type has a deprecated field")]
    let symbols = located.filter_map(|((_, name, kind, pack), location)| {
        let container_name = Some(pack.clone());
        Some(SymbolInformation { name, kind, tags: None, deprecated: None, location: location?, container_name })
    });
    symbols.collect()
}

/// Blocks, items of several lines, and runs of comment lines.
pub fn folding(document: &Document) -> Option<Vec<FoldingRange>> {
    let (syntax, lines) = (document.syntax()?, document.lines());
    let line = |offset: usize| lines.position(offset).line;
    let mut folds = Vec::new();
    let mut pending: Vec<&Chunk> = syntax.chunks.iter().collect();
    while let Some(chunk) = pending.pop() {
        // A block's closing brace stays in sight.
        let last = line(chunk.span().end).saturating_sub(chunk.block.is_some().into());
        folds.push((line(chunk.head.start), last, None));
        pending.extend(chunk.block.iter().flat_map(|block| &block.chunks));
    }
    let runs = syntax.tokens.chunk_by(|a, b| {
        a.kind == TokenKind::Comment && b.kind == a.kind && line(b.span.start) == line(a.span.start) + 1
    });
    let comments = runs.filter(|run| run.len() > 1).map(|run| (line(run[0].span.start), run.len() as u32 - 1));
    folds.extend(comments.map(|(first, more)| (first, first + more, Some(FoldingRangeKind::Comment))));
    folds.retain(|fold| fold.0 < fold.1);
    folds.sort_by_key(|fold| fold.0);
    let fold = |(start_line, end_line, kind)| FoldingRange { start_line, end_line, kind, ..FoldingRange::default() };
    Some(folds.into_iter().map(fold).collect())
}
