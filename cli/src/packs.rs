//! Finds the packs that a command works with.

use std::path::{Path, PathBuf};

use tiaowen_engine::{Errors, Rules};
use tiaowen_lang::Diagnostic;
use tiaowen_standards::Catalog;

/// The option of every command that loads packs.
#[derive(clap::Args)]
pub struct PackOptions {
    /// Also load the pack in this folder; may be repeated
    #[arg(long = "pack", value_name = "DIR")]
    pub folders: Vec<PathBuf>,
}

impl PackOptions {
    /// The embedded packs, those in `packs/` beside a project, and those given with `--pack`, held to any lock.
    pub fn catalog(&self, project_folder: Option<&Path>) -> Result<Catalog, Errors> {
        match project_folder {
            Some(folder) => Catalog::for_project(folder, &self.folders),
            None => Catalog::embedded()?.with_given(&self.folders),
        }
    }

    /// Loads each pack at or under `path` to work on, and gives the errors of those that cannot be loaded.
    pub fn load_each(&self, path: &Path) -> Result<(Vec<Rules>, Vec<Diagnostic>), Errors> {
        let mut catalog = self.catalog(None)?;
        let packs = catalog.add_to_work_on(path)?;
        let (mut loaded, mut errors) = (Vec::new(), Vec::new());
        for installed in &packs {
            match catalog.load_to_test(&installed.pack).map(|rules| (rules.script_errors(), rules)) {
                Ok((broken, rules)) if broken.is_empty() => loaded.push(rules),
                Ok((found, _)) | Err(Errors(found)) => errors.extend(found),
            }
        }
        // A broken pack is reported once, not again for each that depends on it.
        let mut seen = std::collections::HashSet::new();
        errors.retain(|error| {
            let place = error.labels.first().map(|label| (label.file.path.clone(), label.span));
            seen.insert((error.message.clone(), place))
        });
        Ok((loaded, errors))
    }
}
