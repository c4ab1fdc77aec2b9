//! Follows the files on disk: sorts out the editor's file events, and looks at what changed in the background.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Value, json};
use tiaowen_engine::Pack;
use tiaowen_standards::{LOCK_FILE, is_pack_file, is_skipped};
use tokio::sync::{mpsc, watch};
use tokio::task::spawn_blocking;
use tower_lsp::lsp_types::{FileChangeType, FileEvent, WatchKind};

use crate::project::RECORD_EXTENSIONS;
use crate::workspace::Workspace;
use crate::workspace::disk::{Disk, Rescan};

/// The files that the editor is asked to watch.
pub fn registration() -> Value {
    let lower = [&["clause", "rhai", "toml", "lock", "zip"], RECORD_EXTENSIONS].concat().join(",");
    let files = format!("**/*.{{{lower},{}}}", lower.to_uppercase());
    // A folder that is moved is reported alone, without its files.
    json!({ "watchers": [{ "globPattern": files }, { "globPattern": "**/*", "kind": WatchKind::Create | WatchKind::Delete }] })
}

/// What some file events call for.
#[derive(Default)]
pub struct Effects {
    pub rescan: Rescan,
    /// Whether an open project may have another result.
    pub recheck: bool,
}

/// Judges events by their paths alone, without touching the disk.
pub fn effects(workspace: &Workspace, events: &[FileEvent]) -> Effects {
    let mut effects = Effects::default();
    for event in events {
        let Some(path) = event.uri.to_file_path().ok().filter(|path| !is_out_of_sight(workspace, path)) else {
            continue;
        };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let is_of_pack = is_pack_file(&name) || name.to_lowercase().ends_with(".zip");
        let overlaps = |folder: &PathBuf| folder.starts_with(&path) || path.starts_with(folder);
        let moves_pack_files = event.typ != FileChangeType::CHANGED && workspace.disk.packs.keys().any(overlaps);
        effects.rescan.reread |= is_of_pack || moves_pack_files;
        effects.recheck |= name == LOCK_FILE || workspace.projects.values().any(|project| project.mentions(&name));
        if Pack::is_manifest(&name) {
            effects.rescan.search.extend(path.parent().map(Path::to_owned));
        } else if is_of_pack || event.typ == FileChangeType::CREATED {
            effects.rescan.search.push(path);
        }
    }
    effects
}

/// Whether a path is in a folder that is never searched, such as `.git`, as seen from each folder that holds it.
fn is_out_of_sight(workspace: &Workspace, path: &Path) -> bool {
    let open_folders = workspace.documents.keys().filter_map(|document| document.parent());
    let tops = workspace.roots.iter().map(PathBuf::as_path).chain(open_folders);
    let is_hidden = |below: &Path| below.iter().any(|part| is_skipped(&part.to_string_lossy()));
    let mut ways_down = tops.filter_map(|top| path.strip_prefix(top).ok()).peekable();
    ways_down.peek().is_some() && ways_down.all(is_hidden)
}

/// Runs one rescan at a time, and merges those that wait.
#[derive(Clone)]
pub struct Scanner {
    queue: mpsc::UnboundedSender<Rescan>,
    unfinished: watch::Sender<usize>,
}

impl Scanner {
    /// The scanner, and the task that does its work.
    pub fn new(workspace: watch::Sender<Arc<Workspace>>) -> (Self, impl Future<Output = ()>) {
        let ((queue, waiting), unfinished) = (mpsc::unbounded_channel(), watch::Sender::new(0));
        (Self { queue, unfinished: unfinished.clone() }, scan(workspace, waiting, unfinished))
    }

    pub fn request(&self, rescan: Rescan) {
        let is_needed = rescan.reread || !rescan.search.is_empty();
        if is_needed && self.queue.send(rescan).is_ok() {
            self.unfinished.send_modify(|count| *count += 1);
        }
    }

    /// Waits until the workspace has all that was asked for.
    pub async fn settled(&self) {
        if *self.unfinished.borrow() > 0 {
            _ = self.unfinished.subscribe().wait_for(|count| *count == 0).await;
        }
    }
}

async fn scan(
    workspace: watch::Sender<Arc<Workspace>>,
    mut waiting: mpsc::UnboundedReceiver<Rescan>,
    unfinished: watch::Sender<usize>,
) {
    let mut requests = Vec::new();
    while let count @ 1.. = waiting.recv_many(&mut requests, usize::MAX).await {
        let reread = requests.iter().any(|request| request.reread);
        let rescan = Rescan { reread, search: requests.drain(..).flat_map(|request| request.search).collect() };
        let snapshot = workspace.borrow().clone();
        if let Ok(Some(disk)) = spawn_blocking(move || Disk::rescan(&snapshot, &rescan)).await {
            workspace.send_if_modified(|workspace| {
                let has_changed = workspace.disk != disk;
                if has_changed {
                    Arc::make_mut(workspace).set_disk(disk);
                }
                has_changed
            });
        }
        unfinished.send_modify(|unfinished| *unfinished -= count);
    }
}

#[cfg(test)]
mod tests {
    use tiaowen_lang::Language;
    use tower_lsp::lsp_types::Url;

    use super::*;

    #[test]
    fn only_events_that_can_matter_cause_work() {
        let root = tempfile::tempdir().unwrap();
        let uri = |name: &str| Url::from_file_path(root.path().join(name)).unwrap();
        let mut workspace = Workspace::new(Language::En).unwrap();
        workspace.roots.push(root.path().to_owned());
        workspace.open(uri("project.toml"), 1, "joist = 'logs\\搁栅.et'".into());
        let work = |name| {
            let effects = effects(&workspace, &[FileEvent::new(uri(name), FileChangeType::CHANGED)]);
            (effects.rescan.reread, effects.recheck)
        };
        assert_eq!(["a/b.CLAUSE", "a/pack.toml", "a.zip"].map(work), [(true, false); 3]);
        assert_eq!(["logs/搁栅.et", "tiaowen.lock"].map(work), [(false, true); 2]);
        assert_eq!(["Cargo.toml", "other.csv", "target/a/pack.toml", ".git/a.clause"].map(work), [(false, false); 4]);
    }
}
