//! What the workbench does before a project is open, and the projects that have been opened.

mod examples;
mod folders;
mod recent;
mod start;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use serde::Deserialize;
use serde_json::json;
use tiaowen_lang::Language;
use tiaowen_review::Opener;

use crate::locked;
use crate::project::Project;
use crate::refusal::{Answer, gone};

pub use folders::{is_plain_name, unused, whole_path};
pub use start::nameable;

pub struct Home {
    opener: Opener,
    /// The page knows each by its position. No other project is read or written.
    projects: Mutex<Vec<Arc<Project>>>,
}

/// What the page asks when it has no project.
#[derive(Deserialize)]
#[serde(tag = "errand", rename_all = "snake_case")]
pub enum Errand {
    /// The recent projects and the examples.
    Welcome,
    /// The verdict of a recent project, as it is now.
    Verdict {
        path: PathBuf,
    },
    Forget {
        path: PathBuf,
    },
    /// The folders and the projects in a folder.
    Folder {
        path: Option<PathBuf>,
    },
    Open {
        path: PathBuf,
    },
    Example {
        name: String,
    },
    /// The standards that a project can be started under.
    Standards,
    /// What to ask next, once a standard is chosen.
    Choices {
        standard: String,
    },
    Start(start::NewProject),
}

impl Home {
    pub fn new(opener: Opener) -> Self {
        Self { opener, projects: Mutex::default() }
    }

    pub fn run(&self, errand: Errand, language: Language) -> Answer {
        let opened = |path: &Path| Ok(json!({ "project": self.open(path)? }));
        match errand {
            Errand::Welcome => Ok(json!({
                "recent": recent::all(), "examples": examples::all(), "folder": folders::for_new_projects(),
                "version": env!("CARGO_PKG_VERSION"),
            })),
            Errand::Verdict { path } => recent::verdict(&self.opener, &path, language),
            Errand::Forget { path } => {
                recent::forget(&path);
                Ok(json!({}))
            }
            Errand::Folder { path } => folders::list(path),
            Errand::Open { path } => opened(&path),
            Errand::Example { name } => opened(&examples::copy(&name)?),
            Errand::Standards => start::standards(&self.opener),
            Errand::Choices { standard } => start::choices(&self.opener, &standard),
            Errand::Start(project) => opened(&project.write(&self.opener, language)?),
        }
    }

    /// Opens a project, which need not be free of mistakes. Two tabs on one project share it.
    pub fn open(&self, path: &Path) -> Answer<usize> {
        let project = Project::open(&self.opener, &whole_path(path))?;
        recent::remember(&project.path);
        let mut projects = locked(&self.projects);
        let is_same = |other: &Arc<Project>| other.path.canonicalize().ok() == project.path.canonicalize().ok();
        Ok(projects.iter().position(is_same).unwrap_or_else(|| {
            projects.push(Arc::new(project));
            projects.len() - 1
        }))
    }

    pub fn project(&self, position: usize) -> Answer<Arc<Project>> {
        locked(&self.projects).get(position).cloned().ok_or_else(gone)
    }
}
