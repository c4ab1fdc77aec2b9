//! Where rule files cite a clause by its number, even one that is replaced, withdrawn, or in a pack that is not loaded.

use std::collections::BTreeMap;
use std::sync::Arc;

use tiaowen_engine::Pack;
use tiaowen_lang::program::{CheckId, ClauseId};
use tiaowen_lang::syntax::ast::Node;
use tiaowen_lang::syntax::{TokenKind, tokenize};
use tiaowen_lang::{File, Span};

use super::references::Reference;
use crate::workspace::Workspace;
use crate::workspace::pack::LoadedPack;

struct Citation<'a> {
    file: &'a Arc<File>,
    /// The id of the pack that has the clause.
    pack: &'a str,
    number: Span,
    /// The check in `same PACK NUMBER/CHECK`.
    check: Option<Span>,
}

pub fn of_clause(workspace: &Workspace, home: &LoadedPack, clause: ClauseId) -> Vec<Reference> {
    let site = home.program()[clause].site;
    let reference = |Citation { file, number, .. }| {
        let declares = file.path == home.program()[site.file].file.path && number == site.span;
        Reference { file: Arc::clone(file), span: number, declares }
    };
    citing(workspace, home, clause).into_iter().map(reference).collect()
}

pub fn of_check(workspace: &Workspace, home: &LoadedPack, check: CheckId) -> Vec<Reference> {
    let check = &home.program()[check];
    let reference = |citation: Citation| {
        let span = citation.check.filter(|span| citation.file.text[span.range()] == check.name)?;
        Some(Reference { file: citation.file.clone(), span, declares: false })
    };
    citing(workspace, home, check.clause).into_iter().filter_map(reference).collect()
}

/// The citations of a clause of `home`'s program, by file and in order.
fn citing<'a>(workspace: &'a Workspace, home: &'a LoadedPack, clause: ClauseId) -> Vec<Citation<'a>> {
    let clause = &home.program()[clause];
    let (owner, mut found) = (&home.packs[clause.pack.index()], BTreeMap::new());
    let users = workspace.packs.values().filter(|loaded| means(workspace, loaded, owner)).map(|loaded| loaded.own());
    for pack in users.chain([owner]) {
        let files = pack.files().filter(|(path, file)| Pack::is_rule_file(path) && file.text.contains(&clause.number));
        for citation in files.flat_map(|(_, file)| citations(file, &pack.manifest().id)) {
            if citation.pack == owner.manifest().id && citation.file.text[citation.number.range()] == clause.number {
                found.insert((&citation.file.path, citation.number), citation);
            }
        }
    }
    found.into_values().collect()
}

/// Whether `loaded` means this very pack when it writes its id, and not another copy or version.
fn means(workspace: &Workspace, loaded: &LoadedPack, pack: &Pack) -> bool {
    let catalog = workspace.catalog_beside(loaded.own());
    let mut known = loaded.packs.iter().chain(catalog.installed().into_iter().map(|one| &one.pack));
    known.find(|one| one.manifest().id == pack.manifest().id).is_some_and(|one| one.folder() == pack.folder())
}

/// Each clause number in a rule file of the pack `own`.
fn citations<'a>(file: &'a Arc<File>, own: &'a str) -> Vec<Citation<'a>> {
    let (tree, tokens) = tokenize(file.clone());
    let text = |span: Span| &file.text[span.range()];
    let is_pack_id = |span: Span| text(span).starts_with(|c: char| c.is_ascii_lowercase());
    let amended = |span: Span| match &tree.items.iter().find(|item| item.span.touches(span.start))?.node {
        Node::Amend(amend) => amend.target.pack.as_ref().map(|id| text(id.span)),
        _ => None,
    };
    let numbers = tokens.windows(2).filter(|pair| pair[1].kind == TokenKind::Reference && !is_pack_id(pair[1].span));
    let cited = numbers.map(|pair| {
        let (before, whole) = (pair[0], pair[1].span);
        let pack = if before.kind == TokenKind::Reference { text(before.span) } else { amended(whole).unwrap_or(own) };
        let slash = text(whole).find('/').map(|at| whole.start + at);
        let check = slash.map(|slash| Span::new(slash + 1, whole.end));
        Citation { file, pack, number: Span::new(whole.start, slash.unwrap_or(whole.end)), check }
    });
    cited.collect()
}
