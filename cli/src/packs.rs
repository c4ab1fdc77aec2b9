//! Finds the packs that a command works with.

use std::path::{Path, PathBuf};

use tiaowen_engine::{Errors, Rules};
use tiaowen_lang::Diagnostic;
use tiaowen_review::{Opener, Work};
use tiaowen_standards::Catalog;

use crate::console::Console;

/// The option of every command that loads packs.
#[derive(clap::Args)]
pub struct PackOptions {
    /// Also load the pack in this folder or zip file; may be repeated
    #[arg(long = "pack", value_name = "DIR")]
    pub folders: Vec<PathBuf>,
}

impl PackOptions {
    /// Opens projects with these packs too, and shows the progress of long work on them.
    pub fn opener(&self, console: &Console) -> Opener {
        let (progress, language) = (console.progress.clone(), console.language);
        let show = move |work: Work, done, total| progress.show(work, language, done, total);
        Opener::new().with_packs(&self.folders).on_progress(show)
    }

    /// The embedded packs, and those given with `--pack`.
    pub fn catalog(&self) -> Result<Catalog, Errors> {
        Catalog::embedded()?.with_given(&self.folders)
    }

    /// Loads each pack at or under `path` to work on, and gives the errors of those that cannot be loaded.
    pub fn load_each(&self, path: &Path) -> Result<(Vec<Rules>, Vec<Diagnostic>), Errors> {
        let mut catalog = self.catalog()?;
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
