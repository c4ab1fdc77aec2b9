//! Completion, hover and definitions in a project file.

use std::path::Path;
use std::sync::LazyLock;

use tiaowen_lang::check::Symbol;
use tiaowen_lang::glossary::Glossary;
use tiaowen_lang::program::{PackId, Program, Stage, Type};
use tiaowen_lang::vocabulary::KindId;
use tiaowen_lang::{Language, Span};
use tower_lsp::lsp_types::{CompletionItemKind, CompletionList, Hover, Location};

use super::meaning::{input_at, keys, kind_at, symbols, values};
use super::{OpenProject, is_record_file};
use crate::completions::{Completions, Quoting};
use crate::describe::{entry_markdown, hovering, markdown, pack_markdown};
use crate::toml::{self, Part, Token};
use crate::workspace::Workspace;

static KEYS: LazyLock<Glossary> = LazyLock::new(|| Glossary::new(include_str!("keys.txt")));

/// How many entries of one folder are offered.
const MAX_PATHS: usize = 1000;

pub fn complete(project: &OpenProject, offset: usize, language: Language) -> Option<CompletionList> {
    let (text, rules) = (&project.document.file.text, project.rules()?);
    let program = rules.program();
    let (typed, tokens) = (toml::with_a_letter(text, offset), toml::scan(text));
    let at = toml::last_token(&typed)?;
    let input = input_at(program, &at.path).filter(|_| at.part == Part::Value).map(|id| &program.vocabulary[id]);
    let names_file = input.is_none() && wants_file(program, &at);
    let word = if names_file {
        at.text.rsplit(['/', '\\']).next().unwrap_or(at.text)
    } else if input.is_some_and(|input| input.unit().is_some()) {
        at.text.trim_start_matches(|c: char| c.is_ascii_digit() || "+-. ".contains(c))
    } else {
        at.text
    };
    let start = typed.len() - word.len();
    let range = project.document.lines().range(Span::new(start, offset));
    let mut list = Completions::new(program, language, &text[start..offset], range);
    list.quoting = Quoting::of(&at, project.document.is_json());
    match (at.part, input.map(|input| &input.ty), at.path.as_slice()) {
        (Part::Heading, _, path) => {
            list.symbols(keys(program, path).into_iter().filter(|key| matches!(key, Symbol::Kind(_))));
            list.entries(KEYS.at("heading").filter(|entry| path.is_empty() || entry.word() == "claimed"));
        }
        (Part::Key, ..) => offer_keys(program, &at, &tokens, &mut list),
        _ if names_file => {
            let folder = toml::path(&text[at.span.start..start]);
            offer_paths(&project.document.path.with_file_name("").join(folder), &mut list);
        }
        (_, Some(Type::Bool), _) | (_, _, ["signoff", "holds"]) => {
            list.quoting = Quoting::Never;
            list.keywords(["true", "false"]);
        }
        (_, Some(ty), _) if start > at.span.start && at.quoted => list.units(Some(ty), true),
        (_, _, ["stage"]) => {
            for stage in Stage::ALL {
                let zh = stage.label(Language::Zh);
                list.add(stage.keyword(), CompletionItemKind::ENUM_MEMBER, zh.to_owned(), &[zh]);
            }
        }
        (_, _, [.., "standards"] | ["signoff" | "departure", "pack"]) => {
            (0..program.packs.len()).for_each(|pack| list.pack(rules.pack(PackId::new(pack)).manifest()));
        }
        _ => list.symbols(values(program, &tokens, &at)),
    }
    Some(list.finish())
}

/// Whether a value is the path of a record file: that of a list, or of a list's `file`.
fn wants_file(program: &Program, at: &Token) -> bool {
    let list = at.path.strip_suffix(&["file"]).unwrap_or(&at.path);
    let is_statement = matches!(list.first(), Some(&("signoff" | "departure")));
    at.part == Part::Value && !is_statement && kind_at(program, list).is_some_and(|kind| kind != KindId::PROJECT)
}

/// Offers the record files in a folder, and then its folders.
fn offer_paths(folder: &Path, list: &mut Completions) {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut found: Vec<_> = entries
        .filter_map(|entry| Some((entry.path().is_dir(), entry.file_name().into_string().ok()?)))
        // Excel keeps a `~$` file beside a workbook that it has open.
        .filter(|(is_folder, name)| !name.starts_with(['.', '~']) && (*is_folder || is_record_file(name)))
        .collect();
    found.sort();
    for (is_folder, name) in found.into_iter().take(MAX_PATHS) {
        let (label, kind) =
            if is_folder { (name + "/", CompletionItemKind::FOLDER) } else { (name, CompletionItemKind::FILE) };
        list.add(&label, kind, String::new(), &[]);
    }
}

/// The places in `keys.txt` that the table of a key is.
fn places(program: &Program, at: &Token, given: &[&str]) -> &'static [&'static str] {
    match at.path.as_slice() {
        [] => &["top"],
        ["signoff"] => &["signoff"],
        ["departure"] => &["departure"],
        path if kind_at(program, path).is_none() => &[],
        _ if given.contains(&"file") => &["listing"],
        [_] => &["thing", "part"],
        _ => &["thing"],
    }
}

/// Offers the keys that a table can have and does not have yet.
fn offer_keys(program: &Program, at: &Token, tokens: &[Token], list: &mut Completions) {
    let given: Vec<_> = toml::keys_beside(tokens, at).collect();
    let places = places(program, at, &given);
    list.leave_out(given.iter().copied());
    if places != ["listing"] {
        list.symbols(keys(program, &at.path));
    }
    places.iter().for_each(|place| list.entries(KEYS.at(place)));
    if given.is_empty() && places.contains(&"thing") {
        list.entries(KEYS.find("listing", "file"));
    }
}

pub fn hover(project: &OpenProject, offset: usize, language: Language) -> Option<Hover> {
    let (rules, tokens) = (project.rules()?, toml::scan(&project.document.file.text));
    let (program, at) = (rules.program(), tokens.iter().find(|token| token.span.touches(offset))?);
    let said = match (symbols(program, &tokens, at).first(), at.part, at.path.as_slice()) {
        (Some(&symbol), ..) => markdown(program, symbol, language),
        (None, Part::Heading | Part::Key, _) => entry_markdown(KEYS.entries().find(|entry| entry.word() == at.text)?),
        (None, _, [.., "standards" | "pack"]) => {
            pack_markdown(rules.pack(program.pack(at.text.split('@').next()?)?).manifest())
        }
        (None, _, path) => markdown(program, Symbol::Input(input_at(program, path)?), language),
    };
    Some(hovering(&project.document.lines(), at.span, said))
}

pub fn definition(workspace: &Workspace, project: &OpenProject, offset: usize) -> Option<Location> {
    let (program, tokens) = (project.rules()?.program(), toml::scan(&project.document.file.text));
    let at = tokens.iter().find(|token| token.span.touches(offset))?;
    let site = symbols(program, &tokens, at).first()?.declaration(program)?;
    workspace.location(&program[site.file].file, site.span)
}
