//! Starts a project.

use std::path::{Path, PathBuf};

use tiaowen_engine::{Errors, Selection, Stage};
use tiaowen_lang::Language;
use tiaowen_report::Style;
use tiaowen_report::inputs::{inputs_json, inputs_text};

use crate::files::{folder_name, refuse_existing, write_all_new};
use crate::{Checked, Opener};

/// A project with nothing in it yet.
pub struct Blank {
    folder: PathBuf,
    /// As a project file names them.
    standards: Vec<String>,
    checked: Checked,
}

impl Blank {
    /// A project for `folder`, under standards given by id or by folder. An empty path is the current folder.
    pub fn new(opener: &Opener, folder: &Path, standards: &[String], stage: Option<Stage>) -> Result<Self, Errors> {
        let home = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        let (review, standards) = opener.blank(&folder_name(home), standards, home)?;
        let mut selection = Selection::default();
        selection.stage = stage;
        Ok(Self { folder: folder.to_owned(), standards, checked: review.check_part(&selection)? })
    }

    pub fn checked(&self) -> &Checked {
        &self.checked
    }

    /// Every input that its standards can ask for.
    pub fn inputs_text(&self, style: Style) -> String {
        inputs_text(self.checked.outcome(), style)
    }

    pub fn inputs_json(&self, language: Language) -> serde_json::Value {
        inputs_json(self.checked.outcome(), language)
    }

    /// Writes its files, and gives their paths, the project file's first. If any exists, none is written.
    pub fn write(&self, language: Language) -> Result<Vec<PathBuf>, Errors> {
        let files = tiaowen_data::templates(self.checked.outcome(), &self.standards, language)?;
        let path = |name: &str| name.split('/').fold(self.folder.clone(), |path, part| path.join(part));
        let mut paths: Vec<_> = files.iter().map(|(name, _)| path(name)).collect();
        refuse_existing(paths.iter().chain([&self.folder.join("project.json")]))?;
        write_all_new(&paths, files.iter().map(|(_, bytes)| bytes))?;
        paths.reverse();
        Ok(paths)
    }
}
