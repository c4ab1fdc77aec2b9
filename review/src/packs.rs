//! A project and its packs: which it uses, locking it to them, and what another version would change.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tiaowen_data::ProjectFile;
use tiaowen_engine::diff::{Diff, Shifts, put_under, shifts};
use tiaowen_engine::{Errors, Pack, Rules};
use tiaowen_lang::{Diagnostic, text};
use tiaowen_standards::{Catalog, Installed, LOCK_FILE, Location, Vendored};

use crate::open::{Loaded, requests};
use crate::{Checked, Opener, Review, RuleBook};

/// The packs that can be chosen, with or without a project.
pub struct Available {
    catalog: Catalog,
    file: Option<ProjectFile>,
}

impl Available {
    /// The packs in the program and those that the opener was given; with a project, those beside it too.
    pub fn new(opener: &Opener, project: Option<&Path>) -> Result<Self, Errors> {
        let file = project.map(ProjectFile::open).transpose()?;
        let catalog = match &file {
            Some(file) => Catalog::for_project(file.folder(), &opener.packs)?,
            None => Catalog::embedded()?.with_given(&opener.packs)?,
        };
        Ok(Self { catalog, file })
    }

    /// Every pack, by id, with the one that would be chosen first among those of one id.
    pub fn installed(&self) -> Vec<&Installed> {
        self.catalog.installed()
    }

    /// Those that the project uses; none without a project.
    pub fn used(&self) -> Result<Option<Vec<&Installed>>, Errors> {
        self.file.as_ref().map(|file| self.catalog.resolve(&requests(file)?)).transpose()
    }

    /// The rule book of a pack, by its id or its folder. With an `earlier` version, it marks what changed.
    pub fn rulebook(&self, pack: &str, earlier: Option<&str>) -> Result<RuleBook, Errors> {
        let load = |written: &str| {
            let mut catalog = if earlier.is_some() { self.catalog.clone().unlocked() } else { self.catalog.clone() };
            let found = only_pack(&mut catalog, written)?;
            catalog.load_to_test(&found.pack)
        };
        Ok(RuleBook { rules: load(pack)?, earlier: earlier.map(load).transpose()? })
    }

    /// Two packs to compare, each by its id or its folder.
    pub fn pair(self, old: &str, new: &str) -> Result<Pair, Errors> {
        let [old, new] = Side::pair(self.catalog.unlocked(), [old, new])?;
        Ok(Pair { old, new, file: self.file })
    }
}

/// Two versions of a pack, or a pack and its amendment.
pub struct Pair {
    old: Side,
    new: Side,
    file: Option<ProjectFile>,
}

impl Pair {
    /// How they differ in meaning.
    pub fn diff(&self) -> Diff<'_> {
        Diff::new(&self.old.rules, &self.new.rules)
    }

    /// The results of the project that differ between them, naming at most `most` subjects in each shift.
    pub fn shifts(&self, most: usize) -> Result<Option<Shifts>, Errors> {
        let Some(file) = &self.file else { return Ok(None) };
        let before = Arc::new(self.old.rules_for(file, &self.new)?);
        let after = Arc::new(self.new.rules_for(file, &self.old)?);
        let (then, now) = (check_under(file, &before, &after)?, check_under(file, &after, &before)?);
        Ok(Some(shifts(then.outcome(), now.outcome(), most)))
    }
}

/// Checks a project with the first pack of `rules` in place of the first of `other`.
fn check_under(file: &ProjectFile, rules: &Arc<Rules>, other: &Rules) -> Result<Checked, Errors> {
    let loaded = Loaded { rules: rules.clone(), warnings: Vec::new(), sheets: None };
    let mut project = Opener::new().without_digests().read_under(file, loaded)?.into_project();
    put_under(&mut project, rules, other)?;
    Review::new(rules.clone(), project).check()
}

/// One of the two packs, with the packs that it can rest on.
struct Side {
    pack: Pack,
    catalog: Catalog,
    rules: Rules,
}

impl Side {
    fn pair(catalog: Catalog, written: [&str; 2]) -> Result<[Self; 2], Errors> {
        let find = |written| {
            let mut catalog = catalog.clone();
            only_pack(&mut catalog, written).map(|found| (found, catalog))
        };
        let ((old, mut before), (new, mut after)) = (find(written[0])?, find(written[1])?);
        // An amendment must rest on the very pack that it is compared with, wherever that is.
        for (catalog, own, other) in [(&mut before, &old, &new), (&mut after, &new, &old)] {
            if own.pack.manifest().id != other.pack.manifest().id {
                catalog.add(Installed { location: Location::Given, ..other.clone() });
                other.folder.iter().for_each(|folder| catalog.add_neighbours(folder));
            }
        }
        Ok([Self::new(old.pack, before)?, Self::new(new.pack, after)?])
    }

    fn new(pack: Pack, catalog: Catalog) -> Result<Self, Errors> {
        let rules = Rules::load(catalog.resolve_for(&pack)?)?;
        Ok(Self { pack, catalog, rules })
    }

    /// The project's packs, with this one in place of the other side's.
    fn rules_for(&self, file: &ProjectFile, other: &Side) -> Result<Rules, Errors> {
        let mut requests = requests(file)?;
        requests.retain(|request| [self, other].iter().all(|side| side.pack.manifest().id != request.id()));
        self.catalog.load_around(&self.pack, &requests)
    }
}

fn only_pack(catalog: &mut Catalog, written: &str) -> Result<Installed, Errors> {
    let [only] = catalog.named(written)?.try_into().map_err(|_| {
        Diagnostic::error("manifest", text!("{written} 中不止一个规则包", "{written} holds more than one pack"))
            .help(text!("请指明其中一个", "name one of them"))
    })?;
    Ok(only)
}

/// What locking a project did.
pub struct Locked {
    pub lock_file: PathBuf,
    pub packs: Vec<Vendored>,
    pub warnings: Vec<Diagnostic>,
}

/// Copies the packs that a project uses into `packs/` beside it, and locks it to them.
/// With `update`, any old lock is set aside.
pub fn vendor(opener: &Opener, project: &Path, update: bool) -> Result<Locked, Errors> {
    let file = ProjectFile::open(project)?;
    let (packs, warnings) = tiaowen_standards::vendor(file.folder(), &opener.packs, &requests(&file)?, update)?;
    Ok(Locked { lock_file: file.folder().join(LOCK_FILE), packs, warnings })
}
