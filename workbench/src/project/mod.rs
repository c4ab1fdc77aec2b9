//! One open project. Its folder is the only store: every change is saved at once, and a change on disk is followed.

mod change;
mod files;
mod listings;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, TryLockError};

use serde_json::{Value, json};
use tiaowen_lang::{Text, text};
use tiaowen_review::compare::Submission;
use tiaowen_review::{Checked, Draft, Errors, FileView, Opener, Outline, Work};

use crate::locked;
use crate::refusal::Answer;

pub use change::Request;
use files::Stamps;
pub use listings::{ListingName, items};

/// What long work is being done, and the share of it that is done.
type Progress = Arc<Mutex<Option<(Text, f64)>>>;

pub struct Project {
    pub path: PathBuf,
    session: Mutex<Session>,
    progress: Progress,
}

pub struct Session {
    pub opener: Opener,
    pub draft: Draft,
    /// The project file, or the workbook that is the project.
    pub path: PathBuf,
    /// Grows whenever the project is checked again, also when only a record file has changed.
    pub version: u64,
    checked: OnceLock<Answer<Checked>>,
    /// What follows from this version is worked out when it is first wanted.
    outline: OnceLock<Answer<Outline>>,
    contents: OnceLock<Answer<Value>>,
    viewed: Option<(ListingName, FileView)>,
    stamps: Stamps,
    /// Whether the project file has gone from the disk.
    is_lost: bool,
    /// The submission that it is being compared with, and what that is called.
    pub earlier: Option<(String, Submission)>,
}

/// Errors that are kept, to be told once more.
fn again(errors: &Errors) -> Errors {
    Errors(errors.0.clone())
}

fn doing(work: Work) -> Text {
    match work {
        Work::Reading(name) => text!("正在读取 {name}", "Reading {name}"),
        Work::Writing => text!("正在生成文件", "Making the file"),
        _ => text!("正在检查", "Checking"),
    }
}

impl Project {
    /// Reads only the project file. Its records are read when the page first asks, so that it can show the progress.
    pub fn open(opener: &Opener, path: &Path) -> Answer<Self> {
        let progress = Progress::default();
        let shared = progress.clone();
        let tell = move |work: Work, done, total: u64| {
            *locked(&shared) = Some((doing(work), done as f64 / total.max(1) as f64));
        };
        let draft = opener.clone().on_progress(tell).draft(path)?;
        let path = draft.project_path().to_owned();
        let session = Session {
            opener: opener.clone(),
            draft,
            path: path.clone(),
            version: 0,
            checked: OnceLock::new(),
            outline: OnceLock::new(),
            contents: OnceLock::new(),
            viewed: None,
            stamps: Stamps::default(),
            is_lost: false,
            earlier: None,
        };
        Ok(Self { path, session: Mutex::new(session), progress })
    }

    /// The project as it now is on disk, once any other request has finished with it.
    pub fn session(&self) -> MutexGuard<'_, Session> {
        let mut session = locked(&self.session);
        *locked(&self.progress) = None;
        session.follow_disk();
        session.check();
        session
    }

    /// The version that the page should be showing; or, without waiting for it, the work that is being done.
    pub fn pulse(&self) -> Value {
        let mut session = match self.session.try_lock() {
            Ok(session) => session,
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            Err(TryLockError::WouldBlock) => return json!({ "progress": *locked(&self.progress) }),
        };
        session.follow_disk();
        json!({ "version": session.version })
    }
}

impl Session {
    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    pub fn checked(&self) -> Answer<&Checked> {
        self.checked.get_or_init(|| self.draft.review()?.check()).as_ref().map_err(again)
    }

    /// For a project that cannot be checked, as much of it as can be.
    pub fn outline(&self) -> Answer<&Outline> {
        self.outline.get_or_init(|| self.draft.outline()).as_ref().map_err(again)
    }

    /// What the forms are made from, so that a mistake can be mended in them. No verdict is taken from it.
    pub fn checked_in_part(&self) -> Answer<&Checked> {
        self.checked().or_else(|_| Ok(&self.outline()?.checked))
    }

    /// What the project file says.
    pub fn contents(&self) -> Answer<&Value> {
        self.contents.get_or_init(|| self.draft.contents()).as_ref().map_err(again)
    }

    /// A record file as it is. The last one is kept, since the page asks for its rows a few at a time.
    pub fn view(&mut self, name: &ListingName) -> Answer<&FileView> {
        let viewed = match self.viewed.take().filter(|(viewed, _)| viewed == name) {
            Some(viewed) => viewed,
            None => (name.clone(), self.draft.view(&name.file, &name.kind, Some(&name.owner.path()))?),
        };
        Ok(&self.viewed.insert(viewed).1)
    }

    /// Checks this version if it has not been, and starts to watch the files that it was read from.
    fn check(&mut self) {
        if self.checked.get().is_some() {
            return;
        }
        // Stamped before the reading, so that a file that is saved during it is read again.
        let packs = self.opener.pack_paths(self.folder());
        let before = self.stamps.renewed().and(&packs);
        let files = match self.checked() {
            Ok(checked) => checked.review().project().files.iter().map(|file| file.path.clone()).collect(),
            Err(_) => Vec::from_iter(self.listings().iter().map(|listing| self.folder().join(&listing.name.file))),
        };
        self.stamps = before.of([self.path.clone()].into_iter().chain(files).chain(packs));
    }

    fn follow_disk(&mut self) {
        if self.draft.changed_on_disk() {
            match self.draft.reload() {
                Ok(()) => self.forget(),
                Err(_) if self.is_lost => {}
                Err(errors) => {
                    self.forget();
                    (self.checked, self.is_lost) = (OnceLock::from(Err(errors)), true);
                }
            }
        } else if self.is_lost || self.checked.get().is_some() && self.stamps != self.stamps.renewed() {
            self.forget();
        }
    }

    /// Starts a new version.
    fn forget(&mut self) {
        (self.checked, self.outline, self.contents) = Default::default();
        (self.version, self.viewed, self.is_lost) = (self.version + 1, None, false);
    }
}
