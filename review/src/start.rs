//! Starts a project.

use std::path::{Path, PathBuf};

use tiaowen_data::{Fields, Template};
use tiaowen_engine::{Errors, Manifest, Stage};
use tiaowen_lang::Language;
use tiaowen_report::Style;
use tiaowen_report::inputs::{inputs_json, inputs_text};

use crate::files::{folder_name, refuse_existing, write_all_new};
use crate::{Checked, Opener};

/// What a project is started with.
#[derive(Clone, Debug, Default)]
pub struct Start {
    /// The folder's name, if none.
    pub name: Option<String>,
    /// Each by its id or its folder.
    pub standards: Vec<String>,
    pub stage: Option<Stage>,
    /// Inputs that are known already, each by its name or label. What they rule out is left out of its files.
    pub answers: Fields,
}

/// The files that a project is kept in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// `project.toml`, and a workbook under `records/` for each list.
    ProjectFile,
    /// `project.toml`, which names no record files yet.
    ProjectFileAlone,
    /// `project.xlsx` alone.
    Workbook,
}

/// A project with nothing in it but its first answers.
pub struct Blank {
    folder: PathBuf,
    /// As a project file names them.
    standards: Vec<String>,
    checked: Checked,
}

impl Blank {
    /// A project for `folder`. An empty path is the current folder.
    pub fn new(opener: &Opener, folder: &Path, start: &Start) -> Result<Self, Errors> {
        let home = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        let (review, standards) =
            opener.blank(&start.name.clone().unwrap_or_else(|| folder_name(home)), start, home)?;
        Ok(Self { folder: folder.to_owned(), standards, checked: review.check()? })
    }

    pub fn checked(&self) -> &Checked {
        &self.checked
    }

    /// The installed codes that usually go with its standards, and that it does not name.
    pub fn companions(&self) -> Vec<&Manifest> {
        let (rules, named) = (self.checked.review().rules(), &self.checked.review().project().standards);
        let manifest = |id: &String| rules.program().pack(id).map(|pack| rules.pack(pack).manifest());
        let mut companions: Vec<&Manifest> = Vec::new();
        for companion in named.iter().filter_map(manifest).flat_map(|one| &one.companions).filter_map(manifest) {
            if !named.contains(&companion.id) && companions.iter().all(|other| other.id != companion.id) {
                companions.push(companion);
            }
        }
        companions
    }

    /// Every input that its standards can ask for.
    pub fn inputs_text(&self, style: Style) -> String {
        inputs_text(self.checked.outcome(), style)
    }

    pub fn inputs_json(&self, language: Language) -> serde_json::Value {
        inputs_json(self.checked.outcome(), language)
    }

    /// Writes its files, and gives their paths, the project file's first. If any exists, none is written.
    pub fn write(&self, layout: Layout, language: Language) -> Result<Vec<PathBuf>, Errors> {
        let template = Template::new(self.checked.outcome(), &self.standards, language);
        let files = match layout {
            Layout::ProjectFile => template.with_project_file(),
            Layout::ProjectFileAlone => Ok(template.project_file_alone()),
            Layout::Workbook => template.in_one_workbook(),
        }?;
        let path = |name: &str| name.split('/').fold(self.folder.clone(), |path, part| path.join(part));
        let mut paths: Vec<_> = files.iter().map(|(name, _)| path(name)).collect();
        let mut rivals = ["project.toml", "project.json", "project.xlsx"].map(path).to_vec();
        rivals.retain(|rival| !paths.contains(rival));
        refuse_existing(paths.iter().chain(&rivals))?;
        write_all_new(&paths, files.iter().map(|(_, bytes)| bytes))?;
        paths.reverse();
        Ok(paths)
    }
}

impl Checked {
    /// An empty workbook for a list, with the headings that the standards read. None if they read no such list.
    #[doc(hidden)]
    pub fn empty_sheet(&self, kind: &str, language: Language) -> Result<Option<Vec<u8>>, Errors> {
        Template::new(self.outcome(), &[], language).empty_sheet(kind)
    }
}
