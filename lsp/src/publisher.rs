//! Decides which diagnostics to work out after a change, in what order, and which of them the editor lacks.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use tower_lsp::lsp_types::{Diagnostic, PublishDiagnosticsParams, Url};

use crate::diagnostics::{self, Findings};
use crate::project;
use crate::workspace::Workspace;

/// The packs and project files to check, with the one being typed in first.
pub fn agenda(workspace: &Workspace) -> Vec<PathBuf> {
    let latest = workspace.documents.get(&workspace.latest).and_then(|document| document.place());
    let first = latest.map_or(workspace.latest.as_path(), |place| place.0);
    let mut keys = diagnostics::watched(workspace);
    keys.extend(workspace.studies.keys().cloned());
    keys.sort_by_key(|key| key != first);
    keys
}

pub fn findings(workspace: &Workspace, key: &Path) -> Findings {
    match workspace.studies.get(key) {
        Some(study) => project::findings(workspace, study),
        None => diagnostics::of_pack(workspace, key),
    }
}

/// What the editor was last told of each file: by which pack or project, and of which version.
#[derive(Default)]
pub struct Published(BTreeMap<Url, (PathBuf, Option<i32>, Vec<Diagnostic>)>);

impl Published {
    /// The messages that bring the editor up to date with one pack or project.
    pub fn update(&mut self, workspace: &Workspace, key: &Path, findings: Findings) -> Vec<PublishDiagnosticsParams> {
        let mut messages = self.clear(|uri, owner| owner == key && !findings.contains_key(uri));
        for (uri, diagnostics) in findings {
            let version = workspace.document(&uri).map(|document| document.version);
            let now = (key.to_owned(), version, diagnostics);
            if self.0.get(&uri) != Some(&now) {
                messages.push(PublishDiagnosticsParams::new(uri.clone(), now.2.clone(), version));
                self.0.insert(uri, now);
            }
        }
        messages
    }

    /// The messages that take back what was said of some files.
    pub fn clear(&mut self, stale: impl Fn(&Url, &Path) -> bool) -> Vec<PublishDiagnosticsParams> {
        let gone = self.0.extract_if(.., |uri, said| stale(uri, &said.0));
        gone.map(|(uri, _)| PublishDiagnosticsParams::new(uri, Vec::new(), None)).collect()
    }
}
