//! Edits on request: quick fixes and formatting.

use std::path::Path;

use tiaowen_lang::{Fix, Span, Text, text};
use tower_lsp::lsp_types::{CodeAction, CodeActionKind, TextEdit, WorkspaceEdit};

use crate::diagnostics::convert;
use crate::document::Document;
use crate::workspace::Workspace;

/// The fixes of the diagnostics on the lines of `within`.
pub fn quick_fixes(workspace: &Workspace, document: &Document, within: Span) -> Option<Vec<CodeAction>> {
    let diagnostics = match workspace.studies.get(&document.path) {
        Some(study) => study.known(workspace.language),
        None => &workspace.unit_of(document)?.analysis().diagnostics,
    };
    let (file, lines) = (&document.file, document.lines());
    let fixable = diagnostics.iter().filter_map(|one| Some((one, one.labels.first()?, one.fix.as_deref()?)));
    let fixable: Vec<_> = fixable.filter(|(_, label, _)| Path::new(&label.file.path) == document.path).collect();
    let action = |title: Text, fixes: &[&Fix]| CodeAction {
        title: title.get(workspace.language).to_owned(),
        kind: Some(CodeActionKind::QUICKFIX),
        edit: Some(WorkspaceEdit::new(
            [(document.uri.clone(), fixes.iter().map(|fix| lines.edit(fix.span, &fix.replacement)).collect())].into(),
        )),
        ..CodeAction::default()
    };
    let near =
        |span: Span| file.line(span.start) <= file.line(within.end) && file.line(within.start) <= file.line(span.end);
    let mut offered: Vec<_> = fixable.iter().filter(|(_, label, _)| near(label.span)).collect();
    offered.sort_by_key(|(_, label, _)| !label.span.touches(within.start));
    let mut actions = Vec::new();
    for (diagnostic, label, fix) in &offered {
        let title = match fix.replacement.trim() {
            "" => text!("改为普通空格", "Write a plain space"),
            new if fix.span.range().is_empty() => text!("加上 `{new}`", "Add `{new}`"),
            new => text!("改为 `{new}`", "Write `{new}`"),
        };
        let diagnostics = Some(vec![convert(workspace, diagnostic, file, label.span)]);
        actions.push(CodeAction { diagnostics, is_preferred: Some(true), ..action(title, &[fix]) });
    }
    let wide: Vec<_> = fixable.iter().filter(|one| one.0.code == "full-width").map(|one| one.2).collect();
    if wide.len() > 1 && offered.iter().any(|one| one.0.code == "full-width") {
        actions.push(action(text!("改正文件中所有全角字符", "Mend every full-width character in the file"), &wide));
    }
    Some(actions)
}

/// One edit, of the stretch that differs; none for a file that does not parse, whose diagnostics say why.
pub fn format(document: &Document) -> Option<Vec<TextEdit>> {
    document.syntax()?;
    let (old, new) = (&document.file.text, tiaowen_lang::format(&document.file).ok()?);
    let shared = |pairs: &mut dyn Iterator<Item = (&str, &str)>| -> usize {
        pairs.take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
    };
    let start = shared(&mut old.split_inclusive('\n').zip(new.split_inclusive('\n')));
    let tail = shared(&mut old[start..].split_inclusive('\n').rev().zip(new[start..].split_inclusive('\n').rev()));
    let edit = document.lines().edit(Span::new(start, old.len() - tail), &new[start..new.len() - tail]);
    Some(if *old == new { Vec::new() } else { vec![edit] })
}
