//! A file that is open in the editor.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use tiaowen_lang::File;
use tiaowen_lang::syntax::layout::{self, Chunk};
use tiaowen_lang::syntax::{Token, Tree, tokenize};
use tiaowen_standards::{enclosing_pack, is_pack_file};
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use crate::lines::Lines;

/// What a file is part of.
#[derive(Clone, PartialEq)]
pub enum Role {
    /// The pack in `home`, where its path is `name`.
    Packed {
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
    pub role: Role,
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
        Self { role: role_of(&path, &file.text), uri, path, version, file, syntax: OnceLock::new() }
    }

    pub fn changed(&self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) -> Self {
        let mut text = self.file.text.clone();
        for change in changes {
            match change.range.map(|range| Lines::new(&text).span(range)) {
                Some(span) => text.replace_range(span.range(), &change.text),
                None => text = change.text,
            }
        }
        let (uri, path, role) = (self.uri.clone(), self.path.clone(), self.role.clone());
        Self { uri, path, role, version, file: File::new(self.file.path.clone(), text), syntax: OnceLock::new() }
    }

    pub fn lines(&self) -> Lines<'_> {
        Lines::new(&self.file.text)
    }

    /// The key of the unit that it is checked in, and its path within that.
    pub fn place(&self) -> Option<(&Path, &str)> {
        match &self.role {
            Role::Packed { home, name } => Some((home, name)),
            Role::Loose => Some((&self.path, self.path.file_name()?.to_str()?)),
            Role::Project | Role::Other => None,
        }
    }

    /// None unless it is a rule file.
    pub fn syntax(&self) -> Option<&Syntax> {
        let read = || {
            let (tree, tokens) = tokenize(self.file.clone());
            Syntax { tree, tokens, chunks: layout::cut(&self.file, &self.file.text, &mut Vec::new()) }
        };
        self.file.path.ends_with(".clause").then(|| self.syntax.get_or_init(read))
    }
}

/// A document's path. One that has never been saved gets a name of its own, as a rule file.
pub fn path_of(uri: &Url) -> PathBuf {
    let saved = (uri.scheme() == "file").then(|| uri.to_file_path().ok()).flatten();
    saved.unwrap_or_else(|| format!(".unsaved/{}.clause", uri.as_str().replace(['/', '\\', ':'], "-")).into())
}

fn role_of(path: &Path, text: &str) -> Role {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let home = (path.is_absolute() && is_pack_file(&name)).then(|| enclosing_pack(path)).flatten();
    match home {
        Some(home) => {
            let parts = path.components().skip(home.components().count());
            let name = parts.map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/");
            Role::Packed { home, name }
        }
        None if name.ends_with(".clause") => Role::Loose,
        None if name == "project.toml" || name == "project.json" => Role::Project,
        None if name.ends_with(".toml") && text.lines().any(|line| line.starts_with("standards")) => Role::Project,
        None => Role::Other,
    }
}
