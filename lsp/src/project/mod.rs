//! Project files: completion and hover for inputs, input errors, and the verdicts of clauses.

mod assist;
mod scan;
mod verdicts;

use std::path::Path;
use std::sync::{Arc, OnceLock};

use tiaowen_data::{ProjectFile, ReadOptions};
use tiaowen_engine::{Errors, Rules};
use tiaowen_lang::{Diagnostic, Language, Span};
use tiaowen_standards::{Catalog, Request};

pub use assist::{complete, hover};

use crate::diagnostics::{Findings, MAX_DIAGNOSTICS, convert};
use crate::document::Document;
use crate::workspace::Workspace;
use scan::{Part, Spot, scan};

/// One text of a project file, with the packs it can use. Each thing about it is worked out when first wanted.
pub struct Study {
    pub document: Arc<Document>,
    catalog: Arc<OnceLock<Result<Catalog, Errors>>>,
    rules: OnceLock<Option<Rules>>,
    mistakes: OnceLock<Vec<Diagnostic>>,
    whole: OnceLock<Vec<Diagnostic>>,
}

impl Study {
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

    /// The standards that the text names, as far as they load, with the vocabulary of every installed pack.
    fn rules(&self) -> Option<&Rules> {
        let load = || {
            let named = scan(&self.document.file.text).into_iter();
            let named = named.filter(|spot| spot.part == Part::Value && spot.path.last() == Some(&"standards"));
            let requests: Vec<_> = named.filter_map(|spot| Request::parse(spot.text).ok()).collect();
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

fn is_path(spot: &Spot) -> bool {
    let extension = Path::new(spot.text).extension().and_then(|extension| extension.to_str());
    spot.quoted && extension.is_some_and(|extension| extension.bytes().all(|byte| byte.is_ascii_alphabetic()))
}

/// The first path in a project file that `said` holds.
fn naming(spots: &[Spot], said: &str) -> Option<Span> {
    spots.iter().find(|spot| is_path(spot) && said.contains(spot.text.trim_start_matches("./"))).map(|spot| spot.span)
}

pub fn findings(workspace: &Workspace, study: &Study) -> Findings {
    let (file, spots) = (&study.document.file, scan(&study.document.file.text));
    let shown = study.known(workspace.language).iter().take(MAX_DIAGNOSTICS).map(|diagnostic| {
        let own = diagnostic.labels.iter().find(|label| label.file.path == file.path).map(|label| label.span);
        let span = own.or_else(|| naming(&spots, &diagnostic.message.en)).unwrap_or_else(|| file.line_span(1));
        convert(workspace, diagnostic, file, span)
    });
    [(study.document.uri.clone(), shown.collect())].into()
}
