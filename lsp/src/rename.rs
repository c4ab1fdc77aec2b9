//! Rename. The change is tried on a copy first, and refused if any name would come to mean something else.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::Arc;

use tiaowen_engine::Pack;
use tiaowen_lang::check::Symbol;
use tiaowen_lang::program::Site;
use tiaowen_lang::syntax::layout::first_word;
use tiaowen_lang::{Span, Text, text};
use tower_lsp::lsp_types::{Range, TextEdit, Url, WorkspaceEdit};

use crate::describe::name;
use crate::manifest;
use crate::project::uses::{self, Declaration};
use crate::rules::file::RuleFile;
use crate::rules::references::{self, Reference};
use crate::workspace::Workspace;
use crate::workspace::document::{Document, FileKind};
use crate::workspace::lines::Lines;
use crate::workspace::pack::{LoadedPack, is_syntax};

/// What is to be renamed.
struct Target<'a> {
    loaded: &'a LoadedPack,
    symbol: Symbol,
    /// The name under the cursor.
    span: Span,
    /// Every place in the packs that has it.
    references: Vec<Reference>,
}

fn no_name() -> Text {
    text!("这里没有可改的名称", "there is no name here")
}

fn read_only(name: &str) -> Text {
    text!(
        "`{name}` 属于内置或压缩的规则包，不能改名；可先用 `tiaowen vendor` 复制一份，或把它解压",
        "`{name}` belongs to an embedded pack or a zipped one, and cannot be renamed; `tiaowen vendor` or unzipping makes a copy that can"
    )
}

fn target<'a>(workspace: &'a Workspace, document: &'a Document, offset: usize) -> Result<Target<'a>, Text> {
    let (loaded, symbol, span) = if document.kind == FileKind::Project {
        let (declaration, span) = uses::declaration_at(workspace, &document.file, offset).ok_or_else(no_name)?;
        let (loaded, symbol) =
            declared(workspace, &declaration).ok_or_else(|| read_only(&document.file.text[span.range()]))?;
        (loaded, symbol, span)
    } else {
        let view = RuleFile::new(workspace, document).ok_or_else(no_name)?;
        let (symbol, span) = view.symbol_at(offset).ok_or_else(no_name)?;
        (view.loaded, symbol, span)
    };
    let name = name(loaded.program(), symbol);
    if symbol.declaration(loaded.program()).is_none() {
        return Err(text!("`{name}` 不能改名", "`{name}` cannot be renamed"));
    }
    let references = references::find(workspace, loaded, symbol);
    if references.iter().any(|one| workspace.is_read_only(&one.file)) {
        return Err(read_only(name));
    }
    Ok(Target { loaded, symbol, span, references })
}

/// The pack of the workspace that holds a declaration, and what it declares.
fn declared<'a>(workspace: &'a Workspace, (path, span): &Declaration) -> Option<(&'a LoadedPack, Symbol)> {
    let loaded = workspace.packs.values().find(|loaded| loaded.own().files().any(|(_, file)| file.path == *path))?;
    let program = loaded.program();
    let is_there = |site: Site| site.span == *span && program[site.file].file.path == *path;
    let mut symbols = loaded.analysis().index.mentions.iter().map(|mention| mention.symbol);
    Some((loaded, symbols.find(|symbol| symbol.declaration(program).is_some_and(is_there))?))
}

pub fn prepare(workspace: &Workspace, document: &Document, offset: usize) -> Result<Range, Text> {
    Ok(document.lines().range(target(workspace, document, offset)?.span))
}

pub fn rename(workspace: &Workspace, document: &Document, offset: usize, new: &str) -> Result<WorkspaceEdit, Text> {
    let Target { loaded, symbol, mut references, .. } = target(workspace, document, offset)?;
    let old = name(loaded.program(), symbol);
    match symbol {
        Symbol::Clause(_) if !is_clause_number(new) => {
            return Err(text!("`{new}` 不是条号", "`{new}` is not a clause number"));
        }
        Symbol::Clause(clause) => {
            references.extend(listing(&loaded.packs[loaded.program()[clause].pack.index()], old, new))
        }
        _ if !is_name(new) => return Err(text!("`{new}` 不能用作名称", "`{new}` is not a name")),
        _ => {}
    }
    try_on_a_copy(workspace, &references, old, new)?;

    let is_renamed =
        |(path, span): &Declaration| references.iter().any(|one| one.file.path == *path && one.span == *span);
    let in_projects =
        if matches!(symbol, Symbol::Local(_)) { Vec::new() } else { uses::find(workspace, old, is_renamed) };
    let in_projects = in_projects.iter().map(|one| (&one.file, one.span, one.quoting.apply(new)));
    let edits: Vec<_> = references.iter().map(|one| (&one.file, one.span, new.to_owned())).chain(in_projects).collect();
    let mut changes: HashMap<Url, Vec<TextEdit>> = HashMap::new();
    for in_file in edits.chunk_by(|a, b| a.0.path == b.0.path) {
        let (uri, lines) = (workspace.uri(in_file[0].0), Lines::new(&in_file[0].0.text));
        changes.extend(uri.map(|uri| (uri, in_file.iter().map(|(_, span, text)| lines.edit(*span, text)).collect())));
    }
    Ok(WorkspaceEdit::new(changes))
}

fn is_name(text: &str) -> bool {
    first_word(text) == text && text.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// Whether it could be one. The parser has the last word, when the rename is tried.
fn is_clause_number(text: &str) -> bool {
    let is_part = |c: char| c.is_alphanumeric() || ".-()".contains(c);
    text.starts_with(|c: char| c.is_alphanumeric() && !c.is_lowercase()) && text.chars().all(is_part)
}

/// The old number in a pack's manifest. If that lists the new one too, the standard has both, and it stays as it is.
fn listing(pack: &Pack, old: &str, new: &str) -> Option<Reference> {
    let span = manifest::listing(pack, old).filter(|_| manifest::listing(pack, new).is_none())?;
    Some(Reference { file: pack.file(Pack::MANIFEST)?.clone(), span, declares: false })
}

fn try_on_a_copy(workspace: &Workspace, references: &[Reference], old: &str, new: &str) -> Result<(), Text> {
    let mut trial = workspace.clone();
    for places in references.chunk_by(|a, b| a.file.path == b.file.path) {
        let (file, mut text) = (&places[0].file, places[0].file.text.clone());
        places.iter().rev().for_each(|place| text.replace_range(place.span.range(), new));
        for (key, loaded) in &workspace.packs {
            if let Some((name, _)) = loaded.own().files().find(|(_, other)| other.path == file.path) {
                trial.replace_file(key, name, &text);
            }
        }
    }
    let pairs = workspace.packs.values().zip(trial.packs.values());
    pairs
        .filter(|(before, after)| !Arc::ptr_eq(before, after))
        .try_for_each(|(before, after)| compare(before, after, old, new))
}

/// Which place names which declaration. Places are counted in order, since a rename moves them but keeps that.
fn meanings(loaded: &LoadedPack) -> BTreeSet<(usize, Option<usize>)> {
    let (program, mentions) = (loaded.program(), &loaded.analysis().index.mentions);
    let place = |site: Site| (site.file.index(), site.span);
    let places = Vec::from_iter(mentions.iter().map(|mention| place(mention.site)).collect::<BTreeSet<_>>());
    let position = |site: Site| places.partition_point(|&other| other < place(site));
    mentions.iter().map(|mention| (position(mention.site), mention.symbol.declaration(program).map(position))).collect()
}

fn compare(before: &LoadedPack, after: &LoadedPack, old: &str, new: &str) -> Result<(), Text> {
    let unread = before.analysis().diagnostics.iter().filter(|one| is_syntax(one)).flat_map(|one| one.labels.first());
    if let Some(label) = unread.into_iter().find(|label| label.file.text.contains(old)) {
        let file = Path::new(&label.file.path).file_name().unwrap_or_default().display();
        let line = label.file.line(label.span.start);
        return Err(text!("请先改正 {file} 第 {line} 行的错误", "first mend the error at line {line} of {file}"));
    }
    let faults =
        |loaded: &LoadedPack| loaded.diagnostics().iter().filter(|one| one.is_error()).cloned().collect::<Vec<_>>();
    let (were, are) = (faults(before), faults(after));
    if are.len() > were.len() {
        let added = are.iter().find(|one| were.iter().all(|other| other.message != one.message)).unwrap_or(&are[0]);
        let Text { zh, en } = &added.message;
        return Err(text!("改名为 `{new}` 会出错：{zh}", "renaming to `{new}` would cause an error: {en}"));
    }
    if meanings(before) != meanings(after) {
        return Err(text!(
            "改名为 `{new}` 会改变其他公式的含义",
            "renaming to `{new}` would change what another formula means"
        ));
    }
    Ok(())
}
