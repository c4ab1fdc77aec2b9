//! Edits on request: quick fixes and formatting.

use std::path::Path;

use tiaowen_lang::{Diagnostic, Fix, Span, Text, Unit, text};
use tower_lsp::lsp_types::{CodeAction, CodeActionKind, TextEdit, WorkspaceEdit};

use crate::completions::Quoting;
use crate::diagnostics::convert;
use crate::rules::completion::names_of_label;
use crate::rules::file::RuleFile;
use crate::toml::{self, Part};
use crate::workspace::Workspace;
use crate::workspace::document::{Document, FileKind};

/// The fixes of the diagnostics on the lines of `within`. One is preferred only where there is no choice to make.
pub fn quick_fixes(workspace: &Workspace, document: &Document, within: Span) -> Option<Vec<CodeAction>> {
    let diagnostics = match workspace.projects.get(&document.path) {
        Some(project) => project.known(workspace.language),
        None => &workspace.pack_of(document)?.analysis().diagnostics,
    };
    let (file, lines) = (&document.file, document.lines());
    let placed = diagnostics.iter().filter_map(|one| Some((one, one.labels.first()?)));
    let here = placed.filter(|(_, label)| Path::new(&label.file.path) == document.path);
    let here: Vec<_> = here.map(|(one, label)| (one, label.span)).collect();
    let action = |title: Text, fixes: &[&Fix]| {
        let edits = fixes.iter().map(|fix| lines.edit(fix.span, &fix.replacement)).collect();
        CodeAction {
            title: title.get(workspace.language).to_owned(),
            kind: Some(CodeActionKind::QUICKFIX),
            edit: Some(WorkspaceEdit::new([(document.uri.clone(), edits)].into())),
            ..CodeAction::default()
        }
    };
    let is_near =
        |span: Span| file.line(span.start) <= file.line(within.end) && file.line(within.start) <= file.line(span.end);
    let mut near: Vec<_> = here.iter().filter(|(_, span)| is_near(*span)).collect();
    near.sort_by_key(|(_, span)| !span.touches(within.start));
    let mut actions = Vec::new();
    for &&(diagnostic, span) in &near {
        let (fixes, shown) = (fixes(workspace, document, diagnostic, span), convert(workspace, diagnostic, file, span));
        for fix in &fixes {
            let (diagnostics, is_preferred) = (Some(vec![shown.clone()]), Some(fixes.len() == 1));
            actions.push(CodeAction { diagnostics, is_preferred, ..action(title(fix), &[fix]) });
        }
    }
    let wide: Vec<_> =
        here.iter().filter(|one| one.0.code == "full-width").filter_map(|one| one.0.fix.as_deref()).collect();
    if wide.len() > 1 && near.iter().any(|one| one.0.code == "full-width") {
        actions.push(action(text!("改正文件中所有全角字符", "Mend every full-width character in the file"), &wide));
    }
    Some(actions)
}

fn title(fix: &Fix) -> Text {
    match fix.replacement.trim() {
        "" => text!("改为普通空格", "Write a plain space"),
        new if fix.span.range().is_empty() => text!("加上 `{new}`", "Add `{new}`"),
        new => text!("改为 `{new}`", "Write `{new}`"),
    }
}

/// The ways to mend a diagnostic at `span`, for the author to choose from.
fn fixes(workspace: &Workspace, document: &Document, diagnostic: &Diagnostic, span: Span) -> Vec<Fix> {
    let names = match RuleFile::new(workspace, document) {
        Some(view) if diagnostic.code == "unknown-name" => names_of_label(&view, span.end),
        _ => Vec::new(),
    };
    match diagnostic.fix.as_deref() {
        _ if !names.is_empty() => names.into_iter().map(|replacement| Fix { span, replacement }).collect(),
        Some(fix) if matches!(diagnostic.code, "missing-unit" | "no-unit") => in_each_unit(fix),
        Some(fix) if document.kind == FileKind::Project => vec![with_key_quoted(document, fix)],
        fix => Vec::from_iter(fix.cloned()),
    }
}

/// A fix that adds a unit, with each unit of its dimension: only the author knows whether 0.5 is in m or in mm.
fn in_each_unit(fix: &Fix) -> Vec<Fix> {
    let Some((number, rest)) = fix.replacement.rsplit_once(' ') else { return vec![fix.clone()] };
    let usual = rest.trim_end_matches('"');
    let dimension = Unit::parse(usual).map(|unit| unit.dimension());
    let fits = |symbol: &&str| *symbol != usual && Unit::parse(symbol).map(|unit| unit.dimension()) == dimension;
    let with = |symbol: &str| Fix { span: fix.span, replacement: format!("{number} {symbol}{}", &rest[usual.len()..]) };
    [with(usual)].into_iter().chain(Unit::symbols().filter(fits).map(with)).collect()
}

/// A fix of a project file, with quotes if it writes a key that needs them.
fn with_key_quoted(document: &Document, fix: &Fix) -> Fix {
    let is_replaced = |token: &toml::Token| {
        let quotes = usize::from(token.quoted);
        token.part != Part::Value && Span::new(token.span.start - quotes, token.span.end + quotes) == fix.span
    };
    let writes_bare_key = toml::scan(&document.file.text).iter().any(is_replaced) && !fix.replacement.contains('"');
    if !writes_bare_key {
        return fix.clone();
    }
    let quoting = if document.is_json() { Quoting::Always } else { Quoting::Key };
    Fix { span: fix.span, replacement: quoting.apply(&fix.replacement) }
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
