//! The packs as they are saved. Searching for them can take long, so it is done on a copy, off the protocol's thread.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tiaowen_lang::Diagnostic;
use tiaowen_standards::{PACKS_FOLDER, enclosing_pack, is_pack, packs_beside, read_pack_files, search_packs};

use super::Workspace;
use super::document::FileKind;

#[derive(Clone, Default, PartialEq)]
pub struct Disk {
    /// The packs that were found under the editor's folders.
    found: BTreeSet<PathBuf>,
    /// Those, and the packs around each open file.
    pub packs: BTreeMap<PathBuf, Arc<SavedPack>>,
}

pub struct SavedPack {
    /// The text of each file, by its path in the pack.
    pub files: BTreeMap<String, String>,
    /// Why it could not be read.
    pub problem: Option<Diagnostic>,
}

impl PartialEq for SavedPack {
    fn eq(&self, other: &Self) -> bool {
        let said = |pack: &Self| pack.problem.as_ref().map(|problem| problem.message.clone());
        self.files == other.files && said(self) == said(other)
    }
}

/// What to look at again.
#[derive(Default)]
pub struct Rescan {
    /// Paths at or under which there may be new packs.
    pub search: Vec<PathBuf>,
    /// Whether a known pack may have changed.
    pub reread: bool,
}

impl Disk {
    pub fn read(&mut self, folder: &Path) {
        let (files, problem) = match read_pack_files(folder) {
            Ok(files) => (files, None),
            Err(problem) => (Vec::new(), Some(problem)),
        };
        // An editor does not count a byte-order mark as a column.
        let files = files.into_iter().map(|(name, text)| (name, text.trim_start_matches('\u{feff}').to_owned()));
        self.packs.insert(folder.to_owned(), Arc::new(SavedPack { files: files.collect(), problem }));
    }

    /// Reads a pack and those next to it, unless it is known already.
    pub fn discover(&mut self, home: &Path) {
        if !self.packs.contains_key(home) {
            self.read(home);
            packs_beside(home).iter().for_each(|folder| self.read(folder));
        }
    }

    /// The disk as it is now; none if there was nothing to read.
    pub fn rescan(workspace: &Workspace, rescan: &Rescan) -> Option<Self> {
        let new: Vec<_> = rescan.search.iter().flat_map(|path| search_packs(path).packs).collect();
        if new.is_empty() && !rescan.reread {
            return None;
        }
        let mut found: BTreeSet<_> = workspace.disk.found.iter().cloned().chain(new).collect();
        found.retain(|folder| workspace.roots.iter().any(|root| folder.starts_with(root)) && is_pack(folder));
        let mut folders = found.clone();
        folders.extend(workspace.roots.iter().filter_map(|root| enclosing_pack(root)));
        for document in workspace.documents.values() {
            match &document.kind {
                FileKind::InPack { home, .. } => folders.extend(packs_beside(home)),
                FileKind::Project => folders.extend(search_packs(&document.path.with_file_name(PACKS_FOLDER)).packs),
                FileKind::Loose | FileKind::Other => {}
            }
        }
        let mut disk = Self { found, packs: BTreeMap::new() };
        folders.iter().for_each(|folder| disk.read(folder));
        Some(disk)
    }
}
