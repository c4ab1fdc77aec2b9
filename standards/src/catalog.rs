//! The packs that are installed, wherever they are.

use std::path::{Path, PathBuf};

use tiaowen_engine::{Errors, Nature, Pack, Rules};
use tiaowen_lang::syntax::Extent;
use tiaowen_lang::{Diagnostic, Language, Text, text};

use crate::archive::is_archive;
use crate::beside::{Broken, unless_broken};
use crate::folder::{is_pack_file, misnamed};
use crate::lock::Lock;
use crate::released;
use crate::resolve::{Request, find, resolve};
use crate::search::{find_packs, packs_beside, read_pack};

/// Each shipped file's pack, its path in that, its text and its packed trees, in order.
static EMBEDDED: &[ShippedFile] = include!(concat!(env!("OUT_DIR"), "/packs.rs"));

type ShippedFile = (&'static str, &'static str, &'static str, &'static [&'static [u8]]);

/// Where a pack was found, least preferred first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Location {
    Embedded,
    /// In `packs/` beside a project, or next to the pack being worked on.
    Beside,
    /// In `packs/` beside a project, and in its lock file.
    Locked,
    /// Named on the command line. It comes before any other version.
    Given,
}

impl Location {
    /// Its name in JSON.
    pub fn keyword(self) -> &'static str {
        ["embedded", "beside", "locked", "given"][self as usize]
    }

    pub fn label(self, language: Language) -> &'static str {
        language.pick(["内置", "工程旁", "已锁定", "--pack"], ["built in", "beside", "locked", "--pack"])[self as usize]
    }
}

#[derive(Clone, Debug)]
pub struct Installed {
    pub pack: Pack,
    pub location: Location,
    /// None if it is embedded.
    pub folder: Option<PathBuf>,
}

impl Installed {
    /// Whether it is the newest version of a pack that is built in.
    pub(crate) fn is_current(&self) -> bool {
        self.location == Location::Embedded && !released::is_frozen(&self.pack)
    }
}

/// The packs to choose from. Several versions of one may stand side by side.
#[derive(Clone, Debug, Default)]
pub struct Catalog {
    pub(crate) installed: Vec<Installed>,
    /// With a lock, only the locked packs can be chosen.
    pub(crate) lock: Option<Lock>,
    /// What could not be read beside the project.
    pub(crate) broken: Vec<Broken>,
    /// About files beside the project that are not read.
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Catalog {
    /// The packs in the binary, with the versions of earlier releases.
    pub fn embedded() -> Result<Self, Errors> {
        let read_current = || Vec::from_iter(EMBEDDED.chunk_by(|a, b| a.0 == b.0).map(shipped_pack));
        let (current, frozen) = rayon::join(read_current, released::packs);
        let packs = current.into_iter().chain(frozen.iter().cloned().map(Ok)).map(|pack| {
            Ok(Installed { pack: pack?.shipped(released::is_new), location: Location::Embedded, folder: None })
        });
        Ok(Self { installed: packs.collect::<Result<_, Errors>>()?, ..Self::default() })
    }

    /// Adds the packs at or under a folder, and gives them. It is an error if a folder that was given has none.
    #[doc(hidden)]
    pub fn add_folder(&mut self, path: &Path, location: Location) -> Result<Vec<Installed>, Errors> {
        let (mut added, mut errors) = (Vec::new(), Vec::new());
        for folder in find_packs(path)? {
            match read_pack(&folder) {
                Ok(pack) => added.push(Installed { pack, location, folder: Some(folder) }),
                Err(more) => errors.extend(more.0),
            }
        }
        if added.is_empty() && errors.is_empty() && location == Location::Given {
            let path = path.display();
            errors.push(Diagnostic::error(
                "manifest",
                text!("{path} 中没有规则包（找不到 pack.toml）", "{path} holds no pack: there is no pack.toml"),
            ));
        }
        let stands = |one: &&Installed| !added.iter().any(|other| one.gives_way_to(other));
        added.iter().filter(stands).for_each(|one| self.add(one.clone()));
        if errors.is_empty() { Ok(added) } else { Err(Errors(errors)) }
    }

    /// Adds the readable packs that stand next to a pack's folder, and are not here yet.
    #[doc(hidden)]
    pub fn add_neighbours(&mut self, folder: &Path) {
        for folder in
            folder.canonicalize().map(|folder| packs_beside(&tiaowen_lang::native_path(&folder))).unwrap_or_default()
        {
            if self.installed.iter().all(|other| real_folder(other) != folder.canonicalize().ok()) {
                let read =
                    read_pack(&folder).map(|pack| Installed { pack, location: Location::Beside, folder: Some(folder) });
                read.into_iter().for_each(|one| self.add(one));
            }
        }
    }

    /// Adds the packs at or under a folder to work on, with those next to them to depend on.
    #[doc(hidden)]
    pub fn add_to_work_on(&mut self, path: &Path) -> Result<Vec<Installed>, Errors> {
        let packs = self.add_folder(path, Location::Given)?;
        packs.iter().filter_map(|pack| pack.folder.as_deref()).for_each(|folder| self.add_neighbours(folder));
        Ok(packs)
    }

    /// The pack that `id` or `id@version` asks for, or the packs at or under a folder, which are added.
    #[doc(hidden)]
    pub fn named(&mut self, written: &str) -> Result<Vec<Installed>, Errors> {
        let path = Path::new(written);
        let has_packs = || path.is_dir() && find_packs(path).is_ok_and(|found| !found.is_empty());
        if written.contains(['/', '\\']) || is_archive(path) || has_packs() {
            return self.add_to_work_on(path);
        }
        Ok(vec![find(&self.installed(), Request::parse(written)?)?.clone()])
    }

    /// Adds a pack, in place of any that was read from the same folder.
    #[doc(hidden)]
    pub fn add(&mut self, mut installed: Installed) {
        let (manifest, mut built_in) =
            (installed.pack.manifest(), self.installed.iter().filter(|one| one.folder.is_none()));
        let is_copy = built_in.any(|Installed { pack, .. }| {
            (&pack.manifest().id, &pack.manifest().version) == (&manifest.id, &manifest.version)
                && pack.digest() == installed.pack.digest()
        });
        if is_copy {
            installed.pack = installed.pack.shipped(released::is_new);
        }
        let folder = real_folder(&installed);
        self.installed.retain(|other| folder.is_none() || real_folder(other) != folder);
        if installed.location != Location::Beside || !self.installed.iter().any(|other| installed.gives_way_to(other)) {
            self.installed.push(installed);
        }
    }

    /// Every pack, by id, with the one that would be chosen first among those of one id.
    #[doc(hidden)]
    pub fn installed(&self) -> Vec<&Installed> {
        let mut all: Vec<_> = self.installed.iter().collect();
        all.sort_by_key(|one| {
            let manifest = one.pack.manifest();
            // Only being locked or given counts for more than being newer.
            (&manifest.id, std::cmp::Reverse((one.location.max(Location::Beside), &manifest.version, one.location)))
        });
        all
    }

    /// One version of each pack that is asked for, and of each that those depend on.
    #[doc(hidden)]
    pub fn resolve(&self, requests: &[Request]) -> Result<Vec<&Installed>, Errors> {
        let mut candidates = self.installed();
        if let Some(lock) = &self.lock {
            let unlocked: Vec<_> = requests.iter().filter_map(|request| lock.lacks(request)).collect();
            if !unlocked.is_empty() {
                return Err(Errors(unlocked));
            }
            candidates.retain(|one| one.location == Location::Locked);
        }
        unless_broken(&self.broken, resolve(&candidates, None, requests))
    }

    /// A pack, installed or not, and then one version of each pack that it depends on.
    #[doc(hidden)]
    pub fn resolve_for(&self, pack: &Pack) -> Result<Vec<Pack>, Errors> {
        self.resolve_around(pack, &[])
    }

    fn resolve_around(&self, pack: &Pack, requests: &[Request]) -> Result<Vec<Pack>, Errors> {
        let root = Installed { pack: pack.clone(), location: Location::Given, folder: None };
        Ok(packs(&unless_broken(&self.broken, resolve(&self.installed(), Some(&root), requests))?))
    }

    /// Loads the packs that are asked for. The others lend their vocabulary, so that a project may give their inputs.
    pub fn load(&self, requests: &[Request]) -> Result<Rules, Errors> {
        let chosen = self.resolve(requests)?;
        let has_users_pack = chosen.iter().any(|one| one.folder.is_some());
        let unread: Vec<_> = chosen.iter().filter_map(|one| one.folder.as_deref()).flat_map(misnamed).collect();
        let idle: Vec<_> = chosen.iter().filter_map(|one| amends_nothing(&one.pack)).collect();
        if !idle.is_empty() {
            return Err(Errors(idle.into_iter().chain(unread).collect()));
        }
        let mut rules = self.load_chosen(packs(&chosen), &Request::lists(requests)).or_else(|errors| {
            has_users_pack.then(|| self.load_as_released(requests, &errors)).flatten().ok_or(errors)
        })?;
        rules.warn(unread);
        Ok(rules)
    }

    /// A user's pack that the newest shipped packs would break goes on working with those it was written for.
    fn load_as_released(&self, requests: &[Request], errors: &Errors) -> Option<Rules> {
        let installed = self.installed.iter().filter(|one| !one.is_current()).cloned().collect();
        let older = Self { installed, ..self.clone() };
        let mut rules = older.load_chosen(packs(&older.resolve(requests).ok()?), &Request::lists(requests)).ok()?;
        let Text { zh, en } = &errors.0.iter().find(|one| one.is_error())?.message;
        let message = text!(
            "自编的规则包与内置规则包的新版本不相容，因此仍用旧版本：{zh}",
            "a pack of your own does not fit the newest built-in packs, so older ones are used: {en}"
        );
        let help = text!("运行 `tiaowen lint` 可看到要改的地方", "`tiaowen lint` on it shows what to change");
        rules.warn([Diagnostic::warning("older-packs", message).help(help)]);
        Some(rules)
    }

    /// As [`Catalog::load`], with `pack` first and in place of any other version of it.
    #[doc(hidden)]
    pub fn load_around(&self, pack: &Pack, requests: &[Request]) -> Result<Rules, Errors> {
        self.load_chosen(self.resolve_around(pack, requests)?, &[])
    }

    fn load_chosen(&self, chosen: Vec<Pack>, lists: &[Vec<&str>]) -> Result<Rules, Errors> {
        let mut guests = packs(&self.installed());
        let fits = |guest: &Pack| {
            let versions = |one: &Pack| guest.manifest().dependencies.get(&one.manifest().id);
            chosen.iter().all(|one| versions(one).is_none_or(|versions| versions.matches(&one.manifest().version)))
        };
        guests.sort_by_cached_key(|guest| (guest.manifest().id.clone(), !fits(guest)));
        guests.dedup_by(|a, b| a.manifest().id == b.manifest().id);
        guests.retain(|guest| chosen.iter().all(|pack| pack.manifest().id != guest.manifest().id));
        let warnings = released::false_passes(&chosen);
        let mut rules = Rules::load_for(chosen, guests, lists)?;
        rules.warn(warnings);
        Ok(rules)
    }

    /// Loads a pack to work on: it is the first of the rules' packs, and they have their examples.
    #[doc(hidden)]
    pub fn load_to_test(&self, pack: &Pack) -> Result<Rules, Errors> {
        Rules::load_with(self.resolve_for(pack)?, Vec::new(), Extent::Everything)
    }
}

/// Reports would name such an amendment as applied.
fn amends_nothing(pack: &Pack) -> Option<Diagnostic> {
    let is_idle =
        pack.manifest().nature == Nature::Amendment && !pack.files().any(|(path, _)| Pack::is_rule_file(path));
    let folder = pack.folder();
    let message = text!(
        "{folder} 是修订，其中却没有规则文件（.clause）",
        "{folder} is an amendment, but has no rule file (.clause)"
    );
    is_idle.then(|| Diagnostic::error("manifest", message))
}

fn shipped_pack(files: &[ShippedFile]) -> Result<Pack, Errors> {
    let texts = files.iter().map(|&(_, path, text, _)| (path, text));
    let mut pack = Pack::new(files[0].0, texts.filter(|(path, _)| is_pack_file(path)))?;
    files.iter().for_each(|(_, path, _, packed)| pack.give_trees(path, packed));
    Ok(pack)
}

fn packs(installed: &[&Installed]) -> Vec<Pack> {
    installed.iter().map(|one| one.pack.clone()).collect()
}

fn real_folder(installed: &Installed) -> Option<PathBuf> {
    installed.folder.as_ref().map(|folder| folder.canonicalize().unwrap_or_else(|_| folder.clone()))
}
