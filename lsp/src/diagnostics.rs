//! What is wrong in a pack, file by file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tiaowen_engine::Pack;
use tiaowen_lang::{Diagnostic, File, Label, Span, Text};
use tower_lsp::lsp_types::{self as lsp, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString, Url};

use crate::workspace::Workspace;
use crate::workspace::lines::Lines;

/// The diagnostics of each file that has some, or is open.
pub type DiagnosticsByFile = BTreeMap<Url, Vec<lsp::Diagnostic>>;

/// How many diagnostics of one pack or project are shown.
pub const MAX_DIAGNOSTICS: usize = 500;

/// The keys of the packs that have an open file, and of those that depend on them.
pub fn watched(workspace: &Workspace) -> Vec<PathBuf> {
    let open: Vec<_> = workspace.documents.values().filter_map(|document| workspace.pack_of(document)).collect();
    let packs = workspace.packs.iter().filter(|(_, loaded)| open.iter().any(|open| loaded.uses(open.own())));
    packs.map(|(key, _)| key.clone()).collect()
}

pub fn of_pack(workspace: &Workspace, key: &Path) -> DiagnosticsByFile {
    let Some(loaded) = workspace.packs.get(key) else { return DiagnosticsByFile::new() };
    let open = workspace.documents.values().filter(|document| document.place().is_some_and(|place| place.0 == key));
    let mut findings: DiagnosticsByFile = open.map(|document| (document.uri.clone(), Vec::new())).collect();
    let manifest = loaded.own().file(Pack::MANIFEST);
    for diagnostic in loaded.diagnostics().iter().take(MAX_DIAGNOSTICS) {
        let place = match diagnostic.labels.iter().find(|label| loaded.owns(&label.file)) {
            Some(label) => Some((&label.file, label.span)),
            None if is_shown_at_home(workspace, diagnostic) => None,
            None => manifest.map(|file| (file, Span::default())),
        };
        if let Some(((file, span), uri)) = place.and_then(|place| Some((place, workspace.uri(place.0)?))) {
            findings.entry(uri).or_default().push(convert(workspace, diagnostic, file, span));
        }
    }
    findings
}

/// Whether a mistake in a dependency is reported in that pack itself.
fn is_shown_at_home(workspace: &Workspace, diagnostic: &Diagnostic) -> bool {
    let Some(label) = diagnostic.labels.first() else { return false };
    let same = |other: &Diagnostic| {
        other.labels.first().is_some_and(|other| other.span == label.span && other.file.path == label.file.path)
    };
    let mut homes = watched(workspace).into_iter().map(|key| &workspace.packs[&key]);
    homes.any(|loaded| loaded.owns(&label.file) && loaded.diagnostics().iter().any(same))
}

/// A diagnostic as it is shown at `span` of `file`. Its other places become links.
pub fn convert(workspace: &Workspace, diagnostic: &Diagnostic, file: &Arc<File>, span: Span) -> lsp::Diagnostic {
    let language = workspace.language;
    let (here, elsewhere): (Vec<&Label>, Vec<_>) =
        diagnostic.text_labels().partition(|label| label.span == span && label.file.path == file.path);
    let parts = [&diagnostic.message].into_iter().chain(here.iter().map(|label| &label.text));
    let parts = parts.chain(diagnostic.help.as_deref()).filter(|part| !part.is_empty());
    let related = elsewhere.iter().filter_map(|label| {
        let said: &Text = if label.text.is_empty() { &diagnostic.message } else { &label.text };
        let location = workspace.location(&label.file, label.span)?;
        Some(DiagnosticRelatedInformation { location, message: said.get(language).to_owned() })
    });
    lsp::Diagnostic {
        range: Lines::new(&file.text).range(span),
        severity: Some(if diagnostic.is_error() { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING }),
        code: Some(NumberOrString::String(diagnostic.code.to_owned())),
        source: Some("tiaowen".to_owned()),
        message: parts.map(|part| part.get(language)).collect::<Vec<_>>().join("\n"),
        related_information: (!elsewhere.is_empty()).then(|| related.collect()),
        ..lsp::Diagnostic::default()
    }
}
