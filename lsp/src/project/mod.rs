//! Project files: completion and hover for inputs, input errors, and the verdicts of clauses.

mod assist;
mod meaning;
pub mod uses;
mod verdicts;

use std::path::Path;
use std::sync::{Arc, OnceLock};

use tiaowen_data::{ProjectFile, ReadOptions};
use tiaowen_engine::{Errors, Pack, Rules};
use tiaowen_lang::{Diagnostic, Language, Span};
use tiaowen_standards::{Catalog, Request};

pub use assist::{complete, definition, hover};

use crate::diagnostics::{DiagnosticsByFile, MAX_DIAGNOSTICS, convert};
use crate::toml::{self, Part, Token, scan};
use crate::workspace::Workspace;
use crate::workspace::document::Document;

/// The extensions of the files that records are read from.
pub const RECORD_EXTENSIONS: &[&str] =
    &["csv", "tsv", "txt", "xlsx", "xlsm", "xlsb", "xls", "et", "ods", "docx", "htm", "html", "mht", "mhtml", "xml"];

/// One text of a project file, with the packs it can use. Each thing about it is worked out when first wanted.
pub struct OpenProject {
    pub document: Arc<Document>,
    catalog: Arc<OnceLock<Result<Catalog, Errors>>>,
    rules: OnceLock<Option<Rules>>,
    mistakes: OnceLock<Vec<Diagnostic>>,
    whole: OnceLock<Vec<Diagnostic>>,
}

impl OpenProject {
    pub fn new(document: &Arc<Document>) -> Arc<Self> {
        Self::of(document, Arc::default())
    }

    /// The study of a newer text, with the same packs.
    pub fn with(&self, document: &Arc<Document>) -> Arc<Self> {
        Self::of(document, self.catalog.clone())
    }

    fn of(document: &Arc<Document>, catalog: Arc<OnceLock<Result<Catalog, Errors>>>) -> Arc<Self> {
        let (document, rules, mistakes, whole) = (document.clone(), OnceLock::new(), OnceLock::new(), OnceLock::new());
        Arc::new(Self { document, catalog, rules, mistakes, whole })
    }

    /// The packs as they are saved, as `tiaowen check` finds them.
    fn catalog(&self) -> Result<&Catalog, Errors> {
        let found = self.catalog.get_or_init(|| Catalog::for_project(&self.document.path.with_file_name(""), &[]));
        found.as_ref().map_err(|errors| Errors(errors.0.clone()))
    }

    fn installed(&self) -> Vec<&Pack> {
        self.catalog().map(Catalog::installed).unwrap_or_default().into_iter().map(|one| &one.pack).collect()
    }

    /// Whether the text holds the name of a file or folder, in any case.
    pub fn mentions(&self, name: &str) -> bool {
        self.document.file.text.to_lowercase().contains(&name.to_lowercase())
    }

    /// The standards that the text names, as far as they load, with the vocabulary of every installed pack.
    fn rules(&self) -> Option<&Rules> {
        let load = || {
            let named = standards(&self.document.file.text).into_iter();
            let requests: Vec<_> = named.filter_map(|written| Request::parse(written).ok()).collect();
            let catalog = self.catalog().ok()?;
            catalog.load(&requests).or_else(|_| catalog.load(&[])).ok()
        };
        self.rules.get_or_init(load).as_ref()
    }

    fn load(&self) -> Result<(ProjectFile, Rules), Errors> {
        let file = ProjectFile::parse(&self.document.path, self.document.file.text.clone())?;
        let requests = file.standards().into_iter().map(|(written, origin)| Request::parse_at(&written, origin));
        let rules = self.catalog()?.load(&requests.collect::<Result<Vec<_>, _>>()?)?;
        Ok((file, rules))
    }

    /// The mistakes in the file itself. No sheet is read, so this is quick.
    fn mistakes(&self) -> &[Diagnostic] {
        self.mistakes.get_or_init(|| self.load().map_or_else(|errors| errors.0, |(file, rules)| file.mistakes(&rules)))
    }

    /// The mistakes in the file and its sheets; with none, the clauses that are not met.
    fn whole(&self, language: Language) -> &[Diagnostic] {
        self.whole.get_or_init(|| {
            let judged = self.load().and_then(|(file, rules)| {
                let project = file.read(&rules, &ReadOptions::default())?;
                verdicts::of(&rules, &project, &self.document.file, language)
            });
            judged.unwrap_or_else(|errors| errors.0)
        })
    }

    /// Reads the sheets and checks the project, on threads of its own so that typing does not wait for them.
    pub fn read_sheets(&self, language: Language) {
        match rayon::ThreadPoolBuilder::new().build() {
            Ok(pool) => _ = pool.install(|| self.whole(language)),
            Err(_) => _ = self.whole(language),
        }
    }

    /// Whether there are sheets still to read, which may take long.
    pub fn awaits_sheets(&self) -> bool {
        self.whole.get().is_none() && scan(&self.document.file.text).iter().any(is_path)
    }

    /// All that can be said without waiting for sheets.
    pub fn known(&self, language: Language) -> &[Diagnostic] {
        if self.awaits_sheets() { self.mistakes() } else { self.whole(language) }
    }
}

/// The standards that a project file names, though it need not parse.
fn standards(text: &str) -> Vec<&str> {
    let named =
        scan(text).into_iter().filter(|token| token.part == Part::Value && token.path.last() == Some(&"standards"));
    named.map(|token| token.text).collect()
}

fn is_record_file(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, extension)| RECORD_EXTENSIONS.contains(&extension.to_lowercase().as_str()))
}

fn is_path(token: &Token) -> bool {
    let extension = Path::new(token.text).extension().and_then(|extension| extension.to_str());
    token.quoted && extension.is_some_and(|extension| extension.bytes().all(|byte| byte.is_ascii_alphabetic()))
}

/// The first path in a project file that `said` holds.
fn naming(tokens: &[Token], said: &str) -> Option<Span> {
    tokens.iter().find(|token| is_path(token) && said.contains(&toml::path(token.text))).map(|token| token.span)
}

pub fn diagnostics(workspace: &Workspace, project: &OpenProject) -> DiagnosticsByFile {
    let (file, tokens) = (&project.document.file, scan(&project.document.file.text));
    let shown = project.known(workspace.language).iter().take(MAX_DIAGNOSTICS).map(|diagnostic| {
        let own = diagnostic.labels.iter().find(|label| label.file.path == file.path).map(|label| label.span);
        let span = own.or_else(|| naming(&tokens, &diagnostic.message.en)).unwrap_or_else(|| file.line_span(1));
        convert(workspace, diagnostic, file, span)
    });
    [(project.document.uri.clone(), shown.collect())].into()
}
