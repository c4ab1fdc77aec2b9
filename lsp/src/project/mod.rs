//! Project files: completion and hover for inputs, input errors, and the verdicts of clauses.
//!
//! A project is opened and checked by the crate `review`. This module only says where in the text each answer goes.

mod assist;
mod meaning;
pub mod uses;

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use tiaowen_lang::{Diagnostic, Label, Language, Span, Text};
use tiaowen_review::unmet::{Place, Unmet, unmet};
use tiaowen_review::{Opener, Rules};

pub use assist::{complete, definition, hover};

use crate::diagnostics::{DiagnosticsByFile, MAX_DIAGNOSTICS, convert};
use crate::toml::{self, Part, Token};
use crate::workspace::Workspace;
use crate::workspace::document::Document;

/// The extensions of the files that records are read from.
pub const RECORD_EXTENSIONS: &[&str] =
    &["csv", "tsv", "txt", "xlsx", "xlsm", "xlsb", "xls", "et", "ods", "docx", "htm", "html", "mht", "mhtml", "xml"];

/// One text of a project file. Each thing about it is worked out when first wanted.
pub struct OpenProject {
    pub document: Arc<Document>,
    opener: Opener,
    /// Shared with earlier texts that named the same standards.
    rules: Arc<OnceLock<Option<Arc<Rules>>>>,
    mistakes: OnceLock<Vec<Diagnostic>>,
    checked: OnceLock<Vec<Diagnostic>>,
}

impl OpenProject {
    pub fn new(document: &Arc<Document>) -> Arc<Self> {
        Self::of(document, Opener::new().without_digests().remembering(), Arc::default())
    }

    /// The same project after its files may have changed. Those that have not are not read again.
    pub fn reopened(&self, document: &Arc<Document>) -> Arc<Self> {
        Self::of(document, self.opener.clone(), Arc::default())
    }

    /// The same project with a newer text.
    pub fn with(&self, document: &Arc<Document>) -> Arc<Self> {
        let has_same_standards = standards(&self.document.file.text) == standards(&document.file.text);
        Self::of(document, self.opener.clone(), if has_same_standards { self.rules.clone() } else { Arc::default() })
    }

    fn of(document: &Arc<Document>, opener: Opener, rules: Arc<OnceLock<Option<Arc<Rules>>>>) -> Arc<Self> {
        Arc::new(Self {
            document: document.clone(),
            opener,
            rules,
            mistakes: OnceLock::new(),
            checked: OnceLock::new(),
        })
    }

    /// Whether the text holds the name of a file or folder, in any case.
    pub fn mentions(&self, name: &str) -> bool {
        self.document.file.text.to_lowercase().contains(&name.to_lowercase())
    }

    /// The standards that the text names, if they load, with the vocabulary of every installed pack.
    fn rules(&self) -> Option<&Rules> {
        let load = |standards: &[&str]| self.opener.rules(self.document.path.with_file_name(""), standards).ok();
        self.rules.get_or_init(|| load(&standards(&self.document.file.text)).or_else(|| load(&[]))).as_deref()
    }

    /// The mistakes in the file itself. No sheet is read, so this is quick.
    fn mistakes(&self) -> &[Diagnostic] {
        self.mistakes.get_or_init(|| self.opener.mistakes(&self.document.path, &self.document.file.text))
    }

    /// The mistakes in the file and its sheets; with none, the clauses that are not met.
    fn checked(&self, language: Language) -> &[Diagnostic] {
        self.checked.get_or_init(|| {
            let Document { path, file, .. } = &*self.document;
            match self.opener.open_text(path, &file.text).and_then(|review| review.check()) {
                Ok(checked) => {
                    let (unmet, tokens) = (unmet(&checked, language, MAX_DIAGNOSTICS), toml::scan(&file.text));
                    let marks = unmet.iter().flat_map(|one| self.marks(one, &tokens));
                    checked.warnings().iter().cloned().chain(marks).collect()
                }
                Err(errors) => errors.0,
            }
        })
    }

    /// An unmet check, once at each place that fed it.
    fn marks(&self, unmet: &Unmet, tokens: &[Token]) -> Vec<Diagnostic> {
        let file = &self.document.file;
        let span = |place: &Place| match place {
            Place::Line(line) => Some(file.line_span(*line)),
            Place::File(name) => naming(tokens, name),
        };
        let mut spans: BTreeSet<_> = unmet.places.iter().filter_map(span).collect();
        if spans.is_empty() {
            spans.insert(file.line_span(1));
        }
        let mark = |span| {
            let mut diagnostic = unmet.diagnostic.clone();
            diagnostic.labels.insert(0, Label { file: file.clone(), span, text: Text::default() });
            diagnostic
        };
        spans.into_iter().map(mark).collect()
    }

    /// Reads the sheets and checks the project, on threads of its own so that typing does not wait for them.
    pub fn read_sheets(&self, language: Language) {
        match rayon::ThreadPoolBuilder::new().build() {
            Ok(pool) => _ = pool.install(|| self.checked(language)),
            Err(_) => _ = self.checked(language),
        }
    }

    /// Whether there are sheets still to read, which may take long.
    pub fn awaits_sheets(&self) -> bool {
        self.checked.get().is_none() && toml::scan(&self.document.file.text).iter().any(could_be_path)
    }

    /// All that can be said without waiting for sheets.
    pub fn known(&self, language: Language) -> &[Diagnostic] {
        if self.awaits_sheets() { self.mistakes() } else { self.checked(language) }
    }
}

/// The standards that a project file names, though it need not parse.
fn standards(text: &str) -> Vec<&str> {
    let names_one = |token: &Token| token.part == Part::Value && token.path.last() == Some(&"standards");
    toml::scan(text).into_iter().filter(names_one).map(|token| token.text).collect()
}

fn is_record_file(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, extension)| RECORD_EXTENSIONS.contains(&extension.to_lowercase().as_str()))
}

fn could_be_path(token: &Token) -> bool {
    let extension = token.text.rsplit_once('.').map(|(_, extension)| extension);
    token.quoted && extension.is_some_and(|extension| extension.bytes().all(|byte| byte.is_ascii_alphabetic()))
}

/// Where a project file first names a record file.
fn naming(tokens: &[Token], file: &str) -> Option<Span> {
    tokens.iter().find(|token| token.part == Part::Value && toml::path(token.text) == file).map(|token| token.span)
}

pub fn diagnostics(workspace: &Workspace, project: &OpenProject) -> DiagnosticsByFile {
    let (file, tokens) = (&project.document.file, toml::scan(&project.document.file.text));
    let shown = project.known(workspace.language).iter().take(MAX_DIAGNOSTICS).map(|diagnostic| {
        let own = diagnostic.text_labels().find(|label| label.file.path == file.path).map(|label| label.span);
        let span = own.or_else(|| naming(&tokens, &diagnostic.cell()?.file)).unwrap_or_else(|| file.line_span(1));
        convert(workspace, diagnostic, file, span)
    });
    [(project.document.uri.clone(), shown.collect())].into()
}
