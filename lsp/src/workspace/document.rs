//! A file that is open in the editor.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use tiaowen_engine::Pack;
use tiaowen_lang::File;
use tiaowen_lang::syntax::layout::{self, Chunk};
use tiaowen_lang::syntax::{Token, Tree, tokenize};
use tiaowen_standards::{enclosing_pack, is_pack_file};
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use crate::workspace::lines::Lines;

/// What a file is part of.
#[derive(Clone, PartialEq)]
pub enum FileKind {
    /// The pack in `home`, where its path is `name`.
    InPack {
        home: PathBuf,
        name: String,
    },
    /// A rule file in no pack.
    Loose,
    Project,
    Other,
}

pub struct Document {
    pub uri: Url,
    pub path: PathBuf,
    pub version: i32,
    pub file: Arc<File>,
    pub kind: FileKind,
    syntax: OnceLock<Syntax>,
}

pub struct Syntax {
    pub tree: Tree,
    pub tokens: Vec<Token>,
    pub chunks: Vec<Chunk>,
}

impl Document {
    pub fn new(uri: Url, version: i32, text: String) -> Self {
        let path = path_of(&uri);
        let file = File::new(path.to_string_lossy(), text);
        Self { kind: kind_of(&path, &file.text), uri, path, version, file, syntax: OnceLock::new() }
    }

    pub fn changed(&self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) -> Self {
        let mut text = self.file.text.clone();
        for change in changes {
            match change.range.map(|range| Lines::new(&text).span(range)) {
                Some(span) => text.replace_range(span.range(), &change.text),
                None => text = change.text,
            }
        }
        let (uri, path, kind) = (self.uri.clone(), self.path.clone(), self.kind.clone());
        Self { uri, path, kind, version, file: File::new(self.file.path.clone(), text), syntax: OnceLock::new() }
    }

    pub fn lines(&self) -> Lines<'_> {
        Lines::new(&self.file.text)
    }

    /// The key of the pack that it is checked in, and its path within that.
    pub fn place(&self) -> Option<(&Path, &str)> {
        match &self.kind {
            FileKind::InPack { home, name } => Some((home, name)),
            FileKind::Loose => Some((&self.path, self.path.file_name()?.to_str()?)),
            FileKind::Project | FileKind::Other => None,
        }
    }

    pub fn is_manifest(&self) -> bool {
        self.place().is_some_and(|(_, name)| Pack::is_manifest(name))
    }

    pub fn is_script(&self) -> bool {
        Pack::is_script(&self.file.path)
    }

    pub fn is_json(&self) -> bool {
        is_json(&self.path)
    }

    /// None unless it is a rule file.
    pub fn syntax(&self) -> Option<&Syntax> {
        let read = || {
            let (tree, tokens) = tokenize(self.file.clone());
            Syntax { tree, tokens, chunks: layout::cut(&self.file, &self.file.text, &mut Vec::new()) }
        };
        if Pack::is_rule_file(&self.file.path) { Some(self.syntax.get_or_init(read)) } else { None }
    }
}

/// A document's path. One that has never been saved gets a name of its own, as a rule file.
pub fn path_of(uri: &Url) -> PathBuf {
    let saved = (uri.scheme() == "file").then(|| uri.to_file_path().ok()).flatten();
    saved.unwrap_or_else(|| format!(".unsaved/{}.clause", uri.as_str().replace(['/', '\\', ':'], "-")).into())
}

fn kind_of(path: &Path, text: &str) -> FileKind {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let home = (path.is_absolute() && is_pack_file(&name)).then(|| enclosing_pack(path)).flatten();
    match home {
        Some(home) => {
            let parts = path.components().skip(home.components().count());
            let name = parts.map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/");
            FileKind::InPack { home, name }
        }
        None if Pack::is_rule_file(&name) => FileKind::Loose,
        None if is_project_file(path, text) => FileKind::Project,
        None => FileKind::Other,
    }
}

pub fn is_json(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
}

pub fn may_be_project_file(name: &str) -> bool {
    let name = name.to_lowercase();
    name == "project.json" || name.ends_with(".toml") && name != Pack::MANIFEST
}

pub fn is_project_file(path: &Path, text: &str) -> bool {
    match path.file_name().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "project.toml" => true,
        // Build tools use this name too.
        "project.json" => {
            let has = |key: &str| text.contains(&format!("\"{key}\""));
            has("standards") || !["$schema", "targets", "dependencies"].into_iter().any(has)
        }
        name => may_be_project_file(name) && text.lines().any(|line| line.starts_with("standards")),
    }
}
