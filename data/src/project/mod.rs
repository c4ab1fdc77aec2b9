//! The project file: found, parsed, and read against a vocabulary.

mod additions;
pub(crate) mod keys;
mod listings;
mod multiples;
mod reader;
mod saved;
mod statements;
mod things;
mod unknown_keys;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tiaowen_engine::{DataSource, Errors, InputFile, Origin, Project, Rules, digest, problems};
use tiaowen_lang::vocabulary::KindId;
use tiaowen_lang::{Diagnostic, File, text};

use crate::document::{self, Entry, Node};
use crate::limits::PROJECT_FILE_BYTES;
use crate::lists::{self, Fetch};
use crate::{Edit, SheetMemory};
use keys::{TOP, Translator, find_own};
use reader::Reader;
pub use saved::SavedText;

/// The newest `format` that this version reads.
const FORMAT: u64 = 1;

/// Told a file's name, how much of it has been read, and its size.
pub type Progress<'p> = &'p (dyn Fn(&str, u64, u64) + Sync);

/// How to read a project.
#[derive(Clone, Copy, Default)]
pub struct ReadOptions<'p> {
    /// Whether to give each of the project's files its digest.
    pub digests: bool,
    pub progress: Option<Progress<'p>>,
}

/// A project file that is well-formed TOML or JSON.
pub struct ProjectFile {
    path: PathBuf,
    file: Arc<File>,
    /// As they were on disk, for the digest.
    bytes: Option<Vec<u8>>,
    entries: Vec<Entry>,
}

impl ProjectFile {
    /// Opens a file, or the `project.toml` or `project.json` in a folder.
    pub fn open(path: &Path) -> Result<Self, Errors> {
        SavedText::read(path)?.parse()
    }

    /// Parses text that stands for the file at `path`, which need not be saved.
    pub fn parse(path: &Path, mut text: String) -> Result<Self, Errors> {
        let name = path.display().to_string();
        PROJECT_FILE_BYTES.check(text.len(), &name)?;
        if !text.contains('\n') {
            text = text.replace('\r', "\n");
        }
        let file = File::new(name, text);
        let entries = document::parse(&file)?;
        let newer = |node: &&Node| {
            node.words().and_then(|format| format.parse().ok()).is_some_and(|format: u64| format > FORMAT)
        };
        if let Some(node) = find_own(&entries, TOP, "format").filter(newer) {
            let format = node.words().unwrap_or_default();
            let message = text!(
                "此文件的格式为 {format}，而本版 tiaowen 只能读格式 {FORMAT}",
                "this file is in format {format}, and this tiaowen reads only format {FORMAT}"
            );
            let error = Diagnostic::error("format", message).at(&file, node.span);
            return Err(error.help(text!("请升级 tiaowen", "install a newer tiaowen")).into());
        }
        Ok(Self { path: path.to_owned(), file, bytes: None, entries })
    }

    /// Where the file is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The folder that its paths are relative to.
    pub fn folder(&self) -> &Path {
        self.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    /// Every `id` or `id@version` that the project or one of its things names.
    pub fn standards(&self) -> Vec<(String, Origin)> {
        self.lists_of_standards().concat()
    }

    /// The same, a list at a time.
    #[doc(hidden)]
    pub fn lists_of_standards(&self) -> Vec<Vec<(String, Origin)>> {
        let source = Arc::new(self.source());
        // In a statement, the same Chinese word is the key of its `pack`.
        let is_statement = |entry: &&Entry| ["signoff", "departure"].contains(&keys::own(TOP, &entry.key));
        let things = self
            .entries
            .iter()
            .filter(|entry| !is_statement(entry))
            .flat_map(|entry| entry.node.items())
            .filter_map(Node::entries);
        let lists =
            std::iter::once(&self.entries[..]).chain(things).filter_map(|entries| find_own(entries, TOP, "standards"));
        let origin =
            |node: &Node| Origin { source: source.clone(), line: self.file.line(node.span.start) as u32, column: None };
        let named = |node: &Node| Some((node.words()?.trim().to_owned(), origin(node)));
        lists.map(|list| list.items().iter().filter_map(named).collect()).collect()
    }

    /// Reads the project and every sheet that it names. The errors are all that were found.
    pub fn read(&self, rules: &Rules, options: &ReadOptions) -> Result<Project, Errors> {
        self.read_with(rules, options, &lists::from_disk)
    }

    /// The errors that can be found without opening any sheet, for an editor.
    pub fn mistakes(&self, rules: &Rules) -> Vec<Diagnostic> {
        let (entries, errors) = self.translated(rules);
        let mut reader = Reader::new(self, rules, errors);
        reader.root(&entries);
        reader.additions();
        reader.errors
    }

    /// As [`ProjectFile::read`], without reading again the record files that `memory` has and that are unchanged.
    /// One memory serves one set of packs.
    #[doc(hidden)]
    pub fn read_again(&self, rules: &Rules, options: &ReadOptions, memory: &SheetMemory) -> Result<Project, Errors> {
        let project = self.read_with(rules, options, &|listing| memory.fetch(listing))?;
        memory.keep_only(|path| project.files.iter().any(|file| file.path == path));
        Ok(project)
    }

    /// A record file as it is, with what is made of it as a list of a kind, whether or not that can be read. Where
    /// several things name it, `owner` is the path of one, such as `zone:A`.
    #[doc(hidden)]
    pub fn view(
        &self,
        rules: &Rules,
        (file, kind, owner): (&str, &str, Option<&str>),
        memory: &SheetMemory,
    ) -> Result<crate::FileView, Errors> {
        let (entries, errors) = self.translated(rules);
        let mut reader = Reader::new(self, rules, errors);
        reader.root(&entries);
        let is_wanted = |listing: &lists::Listing| {
            let is_owned = owner.is_none_or(|owner| reader.project.facts.path(listing.owner) == owner);
            listing.name == file && rules.vocabulary()[listing.kind].name == kind && is_owned
        };
        let Some(position) = reader.listings.iter().position(is_wanted) else {
            let message =
                text!("工程文件没有把 {file} 列为 `{kind}` 的记录", "the project does not name {file} for `{kind}`");
            return Err(Diagnostic::error("read", message).into());
        };
        Ok(lists::view(&mut reader.project, rules.program(), &reader.listings, position, &|listing| {
            memory.fetch(listing)
        })?)
    }

    /// Its text after some edits. If any cannot be made, none is.
    pub fn edited(&self, rules: &Rules, edits: &[Edit]) -> Result<String, Errors> {
        crate::edit::edited(&self.file.path, &self.file.text, rules.vocabulary(), edits)
    }

    /// Its entries with names in place of Chinese keys.
    fn translated(&self, rules: &Rules) -> (Vec<Entry>, Vec<Diagnostic>) {
        let mut entries = self.entries.clone();
        let mut translator = Translator { program: rules.program(), file: &self.file, errors: Vec::new() };
        translator.thing(KindId::PROJECT, &mut entries);
        (entries, translator.errors)
    }

    pub(crate) fn read_with(&self, rules: &Rules, options: &ReadOptions, fetch: Fetch) -> Result<Project, Errors> {
        let (entries, errors) = self.translated(rules);
        let mut reader = Reader::new(self, rules, errors);
        let bytes = self.bytes.as_deref().unwrap_or(self.file.text.as_bytes());
        let digest = options.digests.then(|| digest(bytes));
        reader.project.files.push(InputFile { name: self.source().file, path: self.path.clone(), digest });
        reader.root(&entries);
        reader.errors.extend(lists::load(&mut reader.project, rules.program(), &reader.listings, options, fetch));
        reader.additions();
        reader.statements(&entries);
        reader.project.complete_repeats(rules);
        let Reader { project, mut errors, .. } = reader;
        if errors.is_empty() {
            return Ok(project);
        }
        errors.extend(
            problems(rules, &project).into_iter().filter(|problem| problem.is_error() && problem.code != "standards"),
        );
        errors.sort_by_key(|error| error.text_labels().next().map_or(usize::MAX, |label| label.span.start));
        Err(Errors(errors))
    }

    fn source(&self) -> DataSource {
        let file = self.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        DataSource { file, text: Some(self.file.clone()), ..DataSource::default() }
    }
}
