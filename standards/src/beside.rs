//! The packs in `packs/` beside a project. One that cannot be read stops only a project that might be using it.

use std::path::{Path, PathBuf};

use tiaowen_engine::{Errors, Pack};
use tiaowen_lang::{Diagnostic, Severity, Text, text};

use crate::archive::{self, is_archive};
use crate::search::{Search, enclosing_pack, read_pack, search_packs};
use crate::{Installed, Location, folder};

/// Something in `packs/` that could not be read as a pack.
#[derive(Clone, Debug)]
pub(crate) struct Broken {
    path: PathBuf,
    /// What its manifest seems to call it.
    id: Option<String>,
    errors: Vec<Diagnostic>,
}

#[derive(Default)]
pub(crate) struct Beside {
    pub packs: Vec<Installed>,
    pub broken: Vec<Broken>,
    pub warnings: Vec<Diagnostic>,
}

impl Beside {
    pub fn read(folder: &Path) -> Result<Self, Errors> {
        let (mut beside, Search { mut packs, other_archives, unreadable }) = (Self::default(), search_packs(folder));
        if packs.is_empty() && folder.is_dir() {
            packs.extend(enclosing_pack(folder));
        }
        for (path, error) in unreadable {
            // It could hold any pack at all.
            if path == folder {
                return Err(error.into());
            }
            beside.broken.push(Broken { path, id: None, errors: vec![error] });
        }
        for path in packs.into_iter().chain(other_archives) {
            match read_pack(&path) {
                Ok(pack) => beside.add(pack, path),
                Err(Errors(errors)) => beside.broken.push(Broken { id: stated_id(&path), path, errors }),
            }
        }
        Ok(beside)
    }

    fn add(&mut self, pack: Pack, path: PathBuf) {
        let found = Installed { pack, location: Location::Beside, folder: Some(path) };
        match self.packs.iter().find(|other| found.gives_way_to(other)).map(|other| &other.pack) {
            None => self.packs.push(found),
            Some(unzipped) if unzipped.digest() == found.pack.digest() => {}
            Some(unzipped) => {
                let (id, version) = (&unzipped.manifest().id, &unzipped.manifest().version);
                let (zip, folder) = (found.pack.folder(), unzipped.folder());
                let message = text!(
                    "{zip} 与 {folder} 都是 {id} {version}，内容却不同；所用的是文件夹",
                    "{zip} and {folder} are both {id} {version}, but differ; the folder is used"
                );
                self.warnings.push(Diagnostic::warning("unused-pack", message));
            }
        }
    }
}

impl Installed {
    /// A zip file gives way to a folder of the same version, which it was made from or unzipped into.
    pub(crate) fn gives_way_to(&self, other: &Self) -> bool {
        let is_zipped = |one: &Self| is_archive(Path::new(one.pack.folder()));
        let (own, theirs) = (self.pack.manifest(), other.pack.manifest());
        let is_namesake = (&own.id, &own.version) == (&theirs.id, &theirs.version);
        is_namesake && is_zipped(self) && !is_zipped(other) && other.location != Location::Embedded
    }
}

/// The id on the first `id =` line of a manifest that may be neither TOML nor UTF-8.
fn stated_id(path: &Path) -> Option<String> {
    let manifest = if is_archive(path) { archive::manifest_bytes(path) } else { folder::manifest_bytes(path) }?;
    let value = String::from_utf8_lossy(&manifest).lines().find_map(|line| {
        let rest = line.trim_start_matches(['\u{feff}', ' ', '\t']).strip_prefix("id")?.trim_start();
        Some(rest.strip_prefix(['=', '＝'])?.to_lowercase())
    })?;
    let mut words = value.split(|c: char| !c.is_ascii_alphanumeric() && c != '-' && c != '_');
    words.find(|word| !word.is_empty()).map(str::to_owned)
}

impl Broken {
    /// Whether it might be a version of a pack. If it does not say, the name of its folder or file must tell.
    fn could_be(&self, pack: &Pack) -> bool {
        let (id, name) = (&pack.manifest().id, self.path.file_name().unwrap_or_default().to_string_lossy());
        self.id.as_ref().map_or_else(|| name.to_lowercase().contains(id), |own| own == id)
    }

    pub fn warning(&self) -> Option<Diagnostic> {
        let (error, path) = (self.errors.first()?.clone(), self.path.display());
        let Text { zh, en } = &error.message;
        let message = text!(
            "已略过 {path}：它无法读取，本工程也没有用到它。{zh}",
            "{path} is left out: it cannot be read, and the project does not use it. {en}"
        );
        Some(Diagnostic { severity: Severity::Warning, code: "broken-pack", message, fix: None, ..error })
    }
}

/// The packs that were chosen, unless a broken one might have been chosen in place of one of them.
pub(crate) fn unless_broken<'a>(
    broken: &[Broken],
    chosen: Result<Vec<&'a Installed>, Errors>,
) -> Result<Vec<&'a Installed>, Errors> {
    let chosen = chosen.map_err(|errors| with_broken(broken, errors))?;
    let could_yield = || chosen.iter().filter(|one| one.location <= Location::Beside);
    let rivals = broken.iter().filter(|broken| could_yield().any(|one| broken.could_be(&one.pack)));
    let errors: Vec<_> = rivals.flat_map(|broken| broken.errors.iter().cloned()).collect();
    if errors.is_empty() { Ok(chosen) } else { Err(Errors(errors)) }
}

/// Errors about a pack that is missing, after those of the broken packs, since it may be one of them.
pub(crate) fn with_broken(broken: &[Broken], Errors(errors): Errors) -> Errors {
    Errors(broken.iter().flat_map(|broken| broken.errors.iter().cloned()).chain(errors).collect())
}
