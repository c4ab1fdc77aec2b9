//! A project that has been read, with its rules.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tiaowen_engine::{Errors, Project, Rules, Selection, Thing};
use tiaowen_lang::Diagnostic;
use tiaowen_lang::program::PackId;

use crate::open::Progress;
use crate::{Address, Checked, Opener, subjects};

/// A project with its rules, as it was when it was opened. Clones share it.
#[derive(Clone)]
pub struct Review {
    rules: Arc<Rules>,
    project: Arc<Project>,
    /// About the packs that were given and not used.
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) progress: Progress,
}

impl Review {
    /// Opens a project file, or the one in a folder, with its packs and its records.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Errors> {
        Opener::new().open(path)
    }

    /// A project that was made in code. Its facts must have been made for these rules.
    pub fn new(rules: impl Into<Arc<Rules>>, project: Project) -> Self {
        Self::assemble(rules.into(), project, Vec::new(), Arc::new(|_, _, _| {}))
    }

    pub(crate) fn assemble(rules: Arc<Rules>, project: Project, warnings: Vec<Diagnostic>, progress: Progress) -> Self {
        Self { rules, project: Arc::new(project), warnings, progress }
    }

    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    pub(crate) fn into_project(self) -> Project {
        Arc::unwrap_or_clone(self.project)
    }

    /// Checks all that the project's stage includes. It is an error if the project says something impossible.
    pub fn check(&self) -> Result<Checked, Errors> {
        self.check_part(&Selection::default())
    }

    /// Checks some clauses, or up to another stage.
    pub fn check_part(&self, selection: &Selection) -> Result<Checked, Errors> {
        Checked::run(self.clone(), selection)
    }

    /// Finds a thing by its whole path (`zone:east/pile:Z-17`), by ids from above (`east/Z-17`), or by its id alone.
    pub fn subject(&self, written: &str) -> Result<Thing, Errors> {
        Ok(subjects::find(&self.project.facts, written)?)
    }

    /// What an [`Edit`](crate::Edit) knows a thing by.
    pub fn address(&self, thing: Thing) -> Address {
        Address::of(&self.project.facts, thing)
    }

    /// Every file that it was read from: the project's own, and those of its packs.
    pub(crate) fn input_files(&self) -> impl Iterator<Item = PathBuf> {
        let packs = (0..self.rules.program().packs.len()).map(|pack| self.rules.pack(PackId::new(pack)));
        let pack_files = packs.flat_map(|pack| pack.files().map(|(path, _)| Path::new(pack.folder()).join(path)));
        self.project.files.iter().map(|file| file.path.clone()).chain(pack_files)
    }
}
