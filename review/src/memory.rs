//! The packs and sheets of the projects that were opened last, kept for as long as their files do not change.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use tiaowen_data::{SheetMemory, Stamp};
use tiaowen_engine::Errors;
use tiaowen_lang::program::PackId;
use tiaowen_standards::{LOCK_FILE, PACKS_FOLDER};

use crate::open::Loaded;

/// How many projects, or lists of standards in one project, are kept.
const PROJECTS: usize = 8;
/// A folder of packs with more entries than this is loaded afresh each time.
const ENTRIES: usize = 10_000;

#[derive(Default)]
pub(crate) struct Memory(Mutex<Vec<Remembered>>);

struct Remembered {
    /// The project's folder, the folders of packs that were given, and the standards that were asked for.
    asked: (PathBuf, Vec<PathBuf>, Vec<String>),
    stamps: Option<Vec<(PathBuf, Stamp)>>,
    loaded: Loaded,
}

impl Memory {
    /// The rules that `load` gave last time, unless a file that it could have read has changed.
    pub fn rules(
        &self,
        folder: &Path,
        given: &[PathBuf],
        standards: Vec<String>,
        load: impl FnOnce() -> Result<Loaded, Errors>,
    ) -> Result<Loaded, Errors> {
        let (stamps, asked) = (pack_stamps(folder, given), (folder.to_owned(), given.to_vec(), standards));
        let projects = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let last = projects().iter().find(|one| one.asked == asked).map(|one| (one.stamps.clone(), one.loaded.clone()));
        let loaded = match last {
            Some((old, loaded)) if stamps.is_some() && old == stamps => loaded,
            last => {
                let new = load()?;
                // The sheets were read in the words of the old rules, and hold only while those are the same.
                let same = last.map(|(_, old)| old).filter(|old| digests(old) == digests(&new));
                let sheets = same.map_or_else(|| Some(Arc::new(SheetMemory::default())), |old| old.sheets);
                Loaded { sheets, ..new }
            }
        };
        let mut projects = projects();
        projects.retain(|one| one.asked != asked);
        projects.insert(0, Remembered { asked, stamps, loaded: loaded.clone() });
        projects.truncate(PROJECTS);
        Ok(loaded)
    }
}

fn digests(Loaded { rules, .. }: &Loaded) -> Vec<String> {
    (0..rules.program().packs.len()).map(|pack| rules.pack(PackId::new(pack)).digest()).collect()
}

/// The stamps of the lock, and of everything in the folders of packs. None if any proves nothing.
fn pack_stamps(folder: &Path, given: &[PathBuf]) -> Option<Vec<(PathBuf, Stamp)>> {
    let paths = Some(pack_paths(folder, given)).filter(|paths| paths.len() < ENTRIES)?;
    let existing = paths.into_iter().filter(|path| path.symlink_metadata().is_ok());
    existing.map(|path| Stamp::of(&path).map(|stamp| (path, stamp))).collect()
}

/// Where a change could change a project's rules: its lock and folders of packs, there or not, and all that is in them.
pub(crate) fn pack_paths(folder: &Path, given: &[PathBuf]) -> Vec<PathBuf> {
    let mut waiting = Vec::from([LOCK_FILE, PACKS_FOLDER].map(|name| folder.join(name)));
    // A path inside a pack stands for the whole of it.
    waiting.extend(given.iter().map(|path| tiaowen_standards::enclosing_pack(path).unwrap_or_else(|| path.clone())));
    let mut paths = Vec::new();
    while let Some(path) = waiting.pop().filter(|_| paths.len() < ENTRIES) {
        waiting.extend(path.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()));
        paths.push(path);
    }
    paths
}
