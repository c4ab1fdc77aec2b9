//! Keeps the editor's diagnostics current: what to work out after a change, in what order, and what the editor lacks.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{Mutex, watch};
use tokio::task::spawn_blocking;
use tower_lsp::Client;
use tower_lsp::lsp_types::{Diagnostic, Url};

use super::abilities::Abilities;
use super::watcher::Scanner;
use crate::diagnostics::{self, DiagnosticsByFile};
use crate::project::{self, OpenProject};
use crate::workspace::Workspace;

/// How long typing must pause before other packs are checked, and sheets are read.
const PAUSE: Duration = Duration::from_millis(150);

type Changes = watch::Receiver<Arc<Workspace>>;

/// What the editor was last told of a file.
#[derive(PartialEq)]
struct Published {
    /// The pack or project that it came from.
    owner: PathBuf,
    version: Option<i32>,
    diagnostics: Vec<Diagnostic>,
}

pub struct Publisher {
    client: Client,
    abilities: Arc<Abilities>,
    scanner: Scanner,
    published: BTreeMap<Url, Published>,
    /// Held while sheets are read, which goes on even when its result is no longer wanted.
    reading: Arc<Mutex<()>>,
}

impl Publisher {
    pub fn new(client: Client, abilities: Arc<Abilities>, scanner: Scanner) -> Self {
        Self { client, abilities, scanner, published: BTreeMap::new(), reading: Arc::default() }
    }

    pub async fn run(mut self, mut changes: Changes) {
        while changes.changed().await.is_ok() {
            // A dependency that has not been found yet would be a false alarm.
            self.scanner.settled().await;
            let workspace = changes.borrow_and_update().clone();
            self.publish_all(&workspace, &changes).await;
        }
    }

    /// Gives none, and leaves the rest undone, as soon as the workspace has changed again.
    async fn publish_all(&mut self, workspace: &Arc<Workspace>, changes: &Changes) -> Option<()> {
        let owners = to_check(workspace);
        self.clear(|_, owner| !owners.iter().any(|one| one == owner)).await;
        let (first, others) = owners.split_first()?;
        self.publish(workspace, first, changes).await?;
        unless_changed(changes, tokio::time::sleep(PAUSE)).await?;
        for owner in others {
            self.publish(workspace, owner, changes).await?;
        }
        for (path, project) in &workspace.projects {
            unless_changed(changes, self.read_sheets(workspace, project.clone())).await?;
            self.publish(workspace, path, changes).await?;
        }
        Some(())
    }

    async fn read_sheets(&self, workspace: &Workspace, project: Arc<OpenProject>) {
        if project.awaits_sheets() {
            let (turn, language) = (self.reading.clone().lock_owned().await, workspace.language);
            let read = move || {
                project.read_sheets(language);
                drop(turn);
            };
            _ = spawn_blocking(read).await;
        }
    }

    /// Brings the editor up to date with one pack or project. None if the workspace changed meanwhile.
    async fn publish(&mut self, workspace: &Arc<Workspace>, owner: &Path, changes: &Changes) -> Option<()> {
        let (snapshot, key) = (workspace.clone(), owner.to_owned());
        let Ok(found) = spawn_blocking(move || diagnose(&snapshot, &key)).await else { return Some(()) };
        if changes.has_changed().unwrap_or(true) {
            return None;
        }
        self.clear(|uri, from| from == owner && !found.contains_key(uri)).await;
        for (uri, mut diagnostics) in found {
            self.abilities.diagnostics(&mut diagnostics);
            let version = workspace.document(&uri).map(|document| document.version);
            let now = Published { owner: owner.to_owned(), version, diagnostics };
            if self.published.get(&uri) != Some(&now) {
                self.client.publish_diagnostics(uri.clone(), now.diagnostics.clone(), version).await;
                self.published.insert(uri, now);
            }
        }
        Some(())
    }

    /// Takes back what was said of some files.
    async fn clear(&mut self, is_stale: impl Fn(&Url, &Path) -> bool) {
        let gone: Vec<_> = self.published.extract_if(.., |uri, said| is_stale(uri, &said.owner)).collect();
        for (uri, _) in gone {
            self.client.publish_diagnostics(uri, Vec::new(), None).await;
        }
    }
}

async fn unless_changed(changes: &Changes, work: impl Future<Output = ()>) -> Option<()> {
    let mut next = changes.clone();
    tokio::select! { () = work => Some(()), _ = next.changed() => None }
}

/// The packs and project files to check, with the one being typed in first.
fn to_check(workspace: &Workspace) -> Vec<PathBuf> {
    let latest = workspace.documents.get(&workspace.latest).and_then(|document| document.place());
    let first = latest.map_or(workspace.latest.as_path(), |place| place.0);
    let mut keys = diagnostics::watched(workspace);
    keys.extend(workspace.projects.keys().cloned());
    keys.sort_by_key(|key| key != first);
    keys
}

fn diagnose(workspace: &Workspace, owner: &Path) -> DiagnosticsByFile {
    match workspace.projects.get(owner) {
        Some(project) => project::diagnostics(workspace, project),
        None => diagnostics::of_pack(workspace, owner),
    }
}
