//! The packs that one project can use: embedded, beside it, given, and held to its lock.

use std::path::{Path, PathBuf};

use tiaowen_engine::{Errors, Nature, Pack};
use tiaowen_lang::{Diagnostic, text};

use crate::beside::{Beside, Broken, with_broken};
use crate::lock::{Lock, PACKS_FOLDER};
use crate::{Catalog, Location, Request};

impl Catalog {
    /// The embedded packs, those in `packs/` in a project's folder, and those in the `given` folders.
    ///
    /// If the project has a `tiaowen.lock`, requests are met from the locked packs alone. It is an error if one of
    /// those has changed or is missing, or if a given pack would replace one.
    pub fn for_project(folder: &Path, given: &[PathBuf]) -> Result<Self, Errors> {
        let mut catalog = Self::beside(folder)?;
        let Some(lock) = Lock::read(folder)? else { return catalog.with_given(given) };
        catalog.trim_to(&lock);
        catalog.mark_locked(&lock, Location::Beside)?;
        let mut given = Self::default().with_given(given)?;
        given.trim_to(&lock);
        catalog.warnings.append(&mut given.warnings);
        for one in given.installed {
            match lock.entry(&one.pack.manifest().id) {
                Some(entry) if entry.is(&one.pack) => {}
                Some(entry) => return Err(lock.replaced(entry, &one).into()),
                None => catalog.add(one),
            }
        }
        catalog.lock = Some(lock);
        Ok(catalog)
    }

    pub(crate) fn beside(folder: &Path) -> Result<Self, Errors> {
        let (mut catalog, packs) = (Self::embedded()?, folder.join(PACKS_FOLDER));
        if packs.is_dir() {
            let Beside { packs, broken, warnings } = Beside::read(&packs)?;
            packs.into_iter().for_each(|pack| catalog.add(pack));
            (catalog.broken, catalog.warnings) = (broken, warnings);
        }
        Ok(catalog)
    }

    /// Leaves out of each pack the files that were not read when it was locked.
    pub(crate) fn trim_to(&mut self, lock: &Lock) {
        for one in &mut self.installed {
            self.warnings.extend(lock.entry(&one.pack.manifest().id).and_then(|entry| entry.trim(&mut one.pack)));
        }
    }

    /// Adds the packs in folders that were named on the command line.
    pub fn with_given(mut self, folders: &[PathBuf]) -> Result<Self, Errors> {
        for folder in folders {
            self.add_folder(folder, Location::Given)?;
        }
        Ok(self)
    }

    /// The same packs, with the locked ones preferred but no longer the only ones, for trying another version.
    pub fn unlocked(self) -> Self {
        Self { lock: None, ..self }
    }

    /// Marks each pack of a lock, which must be here in a place no less preferred than `least`.
    pub(crate) fn mark_locked(&mut self, lock: &Lock, least: Location) -> Result<(), Errors> {
        let mut errors = Vec::new();
        for entry in &lock.entries {
            let mut named: Vec<_> =
                self.installed.iter_mut().filter(|one| one.location >= least && entry.names(&one.pack)).collect();
            if let Some(changed) = named.iter().find(|one| one.location == Location::Beside && !entry.is(&one.pack)) {
                errors.push(lock.changed(entry, changed));
                continue;
            }
            named.retain(|one| entry.is(&one.pack));
            match named.into_iter().max_by_key(|one| one.location) {
                Some(one) => one.location = one.location.max(Location::Locked),
                None => errors.push(lock.missing(entry)),
            }
        }
        if errors.is_empty() { Ok(()) } else { Err(with_broken(&self.broken, Errors(errors))) }
    }

    /// A warning for each pack or file that someone would think was in force, and that `requests` leave out.
    pub fn passed_over(&self, requests: &[Request]) -> Vec<Diagnostic> {
        let Ok(chosen) = self.resolve(requests) else { return Vec::new() };
        let mut warnings = self.warnings.clone();
        warnings.extend(self.broken.iter().filter_map(Broken::warning));
        for given in self.installed().into_iter().filter(|one| one.location == Location::Given) {
            let (id, version) = (&given.pack.manifest().id, &given.pack.manifest().version);
            let (message, help) = match chosen.iter().find(|one| one.pack.manifest().id == *id) {
                None if amends(&given.pack) => (
                    text!("修订包 {id} 已载入，但没有生效", "the amendment {id} is loaded, but not applied"),
                    text!(
                        "要采用它，请把 \"{id}\" 加入工程的 `standards`",
                        "to apply it, add \"{id}\" to the project's `standards`"
                    ),
                ),
                Some(used) if used.location != Location::Given => {
                    let used = &used.pack.manifest().version;
                    (
                        text!(
                            "--pack 给出的是 {id} {version}，实际用的却是 {used}",
                            "--pack gives {id} {version}, but {used} is used"
                        ),
                        text!("工程或另一个规则包限定了它的版本", "the project or another pack asks for that version"),
                    )
                }
                _ => continue,
            };
            warnings.push(Diagnostic::warning("unused-pack", message).help(help));
        }
        warnings
    }
}

fn amends(pack: &Pack) -> bool {
    let lines = || pack.files().flat_map(|(_, file)| file.text.lines());
    pack.manifest().nature == Nature::Amendment || lines().any(|line| line.split_whitespace().next() == Some("amend"))
}
