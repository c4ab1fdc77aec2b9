//! What is computed as the author types: each value's unit, and each example's verdict.

use std::collections::BTreeMap;

use tiaowen_lang::check::Symbol;
use tiaowen_lang::program::{Callee, Site, Type};
use tiaowen_lang::syntax::ast::{Item, Node};
use tiaowen_lang::{Span, text};
use tower_lsp::lsp_types::{CodeLens, Command, InlayHint, InlayHintKind, InlayHintLabel};

use crate::describe::{type_name, type_of};
use crate::rules::file::RuleFile;

/// The type of each value and function whose line does not say it.
pub fn hints(view: &RuleFile, within: Span) -> Vec<InlayHint> {
    let program = view.program;
    let mut hints = BTreeMap::new();
    for mention in view.mentions().filter(|mention| mention.symbol.declaration(program) == Some(mention.site)) {
        let (end, rest) = (mention.site.span.end, view.text.get(mention.site.span.end..).unwrap_or(""));
        let (offset, lead) = match mention.symbol {
            Symbol::Value(_) if !rest.trim_start().starts_with(':') => (end, ": "),
            Symbol::Callable(Callee::Function(_) | Callee::Table(_)) if let Some(close) = rest.find(')') => {
                (end + close + 1, " -> ")
            }
            _ => continue,
        };
        if let Some(ty) = type_of(program, mention.symbol).filter(|ty| *ty != Type::Any && within.touches(offset)) {
            hints.entry(offset).or_insert_with(|| format!("{lead}{}", type_name(program, &ty)));
        }
    }
    let hint = |(offset, label)| InlayHint {
        position: view.lines.position(offset),
        label: InlayHintLabel::String(label),
        kind: Some(InlayHintKind::TYPE),
        text_edits: None,
        tooltip: None,
        padding_left: None,
        padding_right: None,
        data: None,
    };
    hints.into_iter().map(hint).collect()
}

pub fn lenses(view: &RuleFile) -> Vec<CodeLens> {
    let mut names = Vec::new();
    example_names(&view.syntax.tree.items, &mut names);
    let lens = |span: Span| {
        let tested = view.loaded.examples().iter().find(|tested| tested.site == Site { file: view.file, span });
        let title = match tested.map(|tested| (tested.faults.len(), tested.expectations)) {
            Some((0, all)) => text!("✓ 通过（{all}/{all}）", "✓ passes ({all}/{all})"),
            Some((failed, all)) => {
                let met = all.saturating_sub(failed);
                text!("✗ 未通过（{met}/{all}）", "✗ fails ({met}/{all})")
            }
            None => text!("未运行：请先改正错误", "not run until the errors are mended"),
        };
        let command = Command::new(title.get(view.workspace.language).to_owned(), String::new(), None);
        CodeLens { range: view.lines.range(span), command: Some(command), data: None }
    };
    names.into_iter().map(lens).collect()
}

fn example_names(items: &[Item], names: &mut Vec<Span>) {
    for item in items {
        match &item.node {
            Node::Example(example) => names.push(example.name.span),
            _ => example_names(item.members(), names),
        }
    }
}
