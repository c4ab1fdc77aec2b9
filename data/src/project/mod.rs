//! The project file: found, parsed, and read against a vocabulary.

mod additions;
mod bindings;
pub(crate) mod keys;
mod lapses;
mod listings;
mod multiples;
mod papers;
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

use crate::document::{self, Entry, Node, Value};
use crate::limits::PROJECT_FILE_BYTES;
use crate::lists::{self, Fetch};
use crate::workbook::{self, Workbook};
use crate::{Edit, SheetMemory};
pub use bindings::{Binding, Concerns};
use keys::{TOP, Translator, find_own};
use reader::Reader;
pub use reader::read_date;
pub use saved::{SavedText, holds_project, read_long_text};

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

/// A project file that is well-formed TOML or JSON, or a workbook that holds a whole project.
pub struct ProjectFile {
    path: PathBuf,
    file: Arc<File>,
    /// As they were on disk, for the digest.
    bytes: Option<Vec<u8>>,
    entries: Vec<Entry>,
    workbook: Option<Workbook>,
}

impl ProjectFile {
    /// Opens a file, or the `project.toml`, `project.json` or `project.xlsx` in a folder.
    pub fn open(path: &Path) -> Result<Self, Errors> {
        let saved = SavedText::read(path)?;
        saved.parse(&saved.text)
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
        Self { path: path.to_owned(), file, bytes: None, entries, workbook: None }.unless_newer()
    }

    /// A workbook, with the text of the file of sign-offs beside it.
    fn of_workbook(path: &Path, bytes: Vec<u8>, beside: &str) -> Result<Self, Errors> {
        let (file, entries, workbook) = workbook::read(path, &bytes, beside)?;
        Self { path: path.to_owned(), file, bytes: Some(bytes), entries, workbook: Some(workbook) }.unless_newer()
    }

    fn unless_newer(self) -> Result<Self, Errors> {
        let newer = |node: &&Node| {
            node.words().and_then(|format| format.parse().ok()).is_some_and(|format: u64| format > FORMAT)
        };
        let Some(node) = find_own(&self.entries, TOP, "format").filter(newer) else { return Ok(self) };
        let format = node.words().unwrap_or_default();
        let message = text!(
            "此文件的格式为 {format}，而本版 tiaowen 只能读格式 {FORMAT}",
            "this file is in format {format}, and this tiaowen reads only format {FORMAT}"
        );
        let error = Diagnostic::error("format", message).at(&self.file, node.span);
        Err(Errors(self.placed(vec![error.help(text!("请升级 tiaowen", "install a newer tiaowen"))])))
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
        let origin = |node: &Node| match (&self.workbook, self.file.line(node.span.start)) {
            (Some(workbook), line) => workbook.origin(line),
            (None, line) => Origin { source: source.clone(), line: line as u32, column: None },
        };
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
        self.placed(reader.errors)
    }

    /// What its own text gives that can be read, without its sheets, its statements, or any error.
    #[doc(hidden)]
    pub fn read_without_records(&self, rules: &Rules) -> Project {
        let (entries, errors) = self.translated(rules);
        let mut reader = Reader::new(self, rules, errors);
        reader.root(&entries);
        reader.project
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
    /// A workbook is never written to: it takes only statements, and the text is that of the file beside it.
    pub fn edited(&self, rules: &Rules, edits: &[Edit]) -> Result<String, Errors> {
        let is_statement = |edit: &Edit| matches!(edit, Edit::AddStatement { .. } | Edit::RemoveStatement { .. });
        if self.workbook.is_some() && !edits.iter().all(is_statement) {
            let message = text!(
                "这个工程是一个工作簿，请在 Excel 或 WPS 中修改",
                "this project is a workbook: change it in Excel or WPS"
            );
            return Err(Diagnostic::error("edit", message).into());
        }
        let file = self.workbook.as_ref().map_or(&self.file, |workbook| &workbook.beside);
        crate::edit::edited(&file.path, &file.text, rules.vocabulary(), edits)
    }

    /// What it says, as JSON with names in place of Chinese keys. A number is text, with the digits that were typed.
    pub fn contents(&self, rules: &Rules) -> serde_json::Value {
        Node::from(Value::Table(self.translated(rules).0)).as_typed()
    }

    /// Its entries with names in place of labels.
    fn translated(&self, rules: &Rules) -> (Vec<Entry>, Vec<Diagnostic>) {
        let mut entries = self.entries.clone();
        let errors = self.workbook.as_ref().map(|workbook| workbook.name(&mut entries, rules.vocabulary(), &self.file));
        let mut translator =
            Translator { program: rules.program(), file: &self.file, errors: errors.unwrap_or_default() };
        translator.thing(KindId::PROJECT, &mut entries);
        (entries, translator.errors)
    }

    pub(crate) fn read_with(&self, rules: &Rules, options: &ReadOptions, fetch: Fetch) -> Result<Project, Errors> {
        let (entries, errors) = self.translated(rules);
        let mut reader = Reader::new(self, rules, errors);
        let bytes = self.bytes.as_deref().unwrap_or(self.file.text.as_bytes());
        let digest = options.digests.then(|| digest(bytes));
        reader.project.files.push(InputFile { name: self.source().file, path: self.path.clone(), digest });
        let beside = self.workbook.as_ref().filter(|workbook| !workbook.beside.text.is_empty());
        reader.project.files.extend(beside.map(|workbook| workbook.file_beside(options.digests)));
        reader.root(&entries);
        reader.errors.extend(lists::load(&mut reader.project, rules.program(), &reader.listings, options, fetch));
        reader.additions();
        reader.project.complete_repeats(rules);
        reader.statements(&entries);
        let Reader { project, mut errors, .. } = reader;
        if errors.is_empty() {
            return Ok(project);
        }
        errors.extend(
            problems(rules, &project).into_iter().filter(|problem| problem.is_error() && problem.code != "standards"),
        );
        errors.sort_by_key(|error| error.text_labels().next().map_or(usize::MAX, |label| label.span.start));
        Err(Errors(self.placed(errors)))
    }

    /// The same errors, at their cells if it is a workbook.
    fn placed(&self, errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let Some(workbook) = &self.workbook else { return errors };
        errors.into_iter().map(|error| workbook.relabel(&self.file, error)).collect()
    }

    fn source(&self) -> DataSource {
        let file = self.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        DataSource { file, text: Some(self.file.clone()), ..DataSource::default() }
    }
}
