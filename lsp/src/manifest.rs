//! Completion and hover in `pack.toml`.

use tiaowen_engine::Pack;
use tiaowen_lang::Span;
use tiaowen_lang::check::Symbol;
use tiaowen_lang::glossary::GLOSSARY;
use tower_lsp::lsp_types::{CompletionList, Hover};

use crate::completions::{Completions, Quoting};
use crate::describe::{entry_markdown, hovering, markdown, pack_markdown};
use crate::toml::{self, Part};
use crate::workspace::Workspace;
use crate::workspace::document::Document;
use crate::workspace::pack::own_id;

/// The tables whose keys are the ids of packs.
const PACK_TABLES: &[&str] = &["dependencies", "applied"];

pub fn complete(workspace: &Workspace, document: &Document, offset: usize) -> Option<CompletionList> {
    let (text, loaded) = (&document.file.text, workspace.pack_of(document)?);
    let (typed, tokens) = (toml::with_a_letter(text, offset), toml::scan(text));
    let at = toml::last_token(&typed)?;
    let range = document.lines().range(Span::new(at.span.start, offset));
    let mut list = Completions::new(loaded.program(), workspace.language, &text[at.span.start..offset], range);
    list.quoting = Quoting::of(&at, false);
    let catalog = workspace.catalog_beside(loaded.own());
    let own = toml::value(&tokens, 0, "id");
    let others = catalog.installed().into_iter().map(|one| one.pack.manifest()).filter(|one| Some(&*one.id) != own);
    if at.part == Part::Key {
        list.leave_out(toml::keys_beside(&tokens, &at));
    }
    match (at.part, at.path.as_slice()) {
        (Part::Heading, []) => list.entries(PACK_TABLES.iter().filter_map(|table| GLOSSARY.find("manifest", table))),
        (Part::Key, []) => list.words("manifest"),
        (Part::Key, ["title" | "note"]) => list.keywords(["zh", "en"]),
        (Part::Key, [table]) if PACK_TABLES.contains(table) => others.for_each(|other| list.pack(other)),
        (Part::Value, [table, id]) if PACK_TABLES.contains(table) => {
            for version in others.filter(|other| other.id == *id).map(|other| &other.version) {
                list.keywords([format!("{}.{}", version.major, version.minor).as_str()]);
            }
        }
        (Part::Value, ["clauses"]) => {
            let listed = tokens.iter().filter(|one| one.path == ["clauses"] && one.span.start != at.span.start);
            list.leave_out(listed.map(|one| one.text));
            list.symbols(loaded.program().clauses_of(own_id()).map(Symbol::Clause));
        }
        (Part::Value, [key]) => list.words(&format!("manifest:{key}")),
        _ => {}
    }
    Some(list.finish())
}

pub fn hover(workspace: &Workspace, document: &Document, offset: usize) -> Option<Hover> {
    let loaded = workspace.pack_of(document)?;
    let token = toml::scan(&document.file.text).into_iter().find(|token| token.span.touches(offset))?;
    let said = match (token.part, token.path.as_slice()) {
        (Part::Heading | Part::Key, []) => entry_markdown(GLOSSARY.find("manifest", token.text)?),
        (Part::Key, [table]) if PACK_TABLES.contains(table) => {
            let catalog = workspace.catalog_beside(loaded.own());
            let mut known = loaded.packs.iter().chain(catalog.installed().into_iter().map(|one| &one.pack));
            pack_markdown(known.find(|pack| pack.manifest().id == token.text)?.manifest())
        }
        (Part::Value, ["clauses"]) => {
            let clause = loaded.program().clause(own_id(), token.text)?;
            markdown(loaded.program(), Symbol::Clause(clause), workspace.language)
        }
        (Part::Value, [key]) => entry_markdown(GLOSSARY.find(&format!("manifest:{key}"), token.text)?),
        _ => return None,
    };
    Some(hovering(&document.lines(), token.span, said))
}

/// Where a pack's manifest lists a clause.
pub fn listing(pack: &Pack, number: &str) -> Option<Span> {
    let mut tokens = toml::scan(&pack.file(Pack::MANIFEST)?.text).into_iter();
    tokens.find(|token| token.path == ["clauses"] && token.text == number).map(|token| token.span)
}
