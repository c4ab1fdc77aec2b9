//! A project file that is being edited.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tiaowen_data::{Edit, FileView, ProjectFile, SavedText};
use tiaowen_engine::{Errors, Rules};
use tiaowen_lang::{Diagnostic, text};

use crate::files::{Existing, write_whole};
use crate::{Opener, Review};

/// How many edits can be undone.
const HISTORY: usize = 200;

/// The text of a project file, with edits that can be undone. Nothing is written until it is saved.
///
/// Edits keep a TOML file's comments and order. A JSON file keeps its order, and is laid out afresh.
/// A project that is a workbook takes only sign-offs and departures, which are saved in a file beside it.
#[derive(Clone)]
pub struct Draft {
    opener: Opener,
    /// The file as it was when it was last read or written.
    saved: SavedText,
    text: String,
    undone: Vec<String>,
    earlier: Vec<String>,
    revision: u64,
}

impl Opener {
    /// Starts to edit a project file, or the one in a folder. It need not be free of mistakes.
    pub fn draft(&self, path: impl AsRef<Path>) -> Result<Draft, Errors> {
        let saved = SavedText::read(path.as_ref())?;
        let (opener, text) = (self.clone().remembering(), saved.text.clone());
        Ok(Draft { opener, saved, text, undone: Vec::new(), earlier: Vec::new(), revision: 0 })
    }
}

impl Draft {
    /// Starts to edit a project file, or the one in a folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Errors> {
        Opener::new().draft(path)
    }

    /// The file that it is saved in.
    pub fn path(&self) -> &Path {
        &self.saved.path
    }

    /// The project's own file: that one, or the workbook that it is beside.
    #[doc(hidden)]
    pub fn project_path(&self) -> &Path {
        self.saved.project()
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// A number that grows with every change of the text, so that an edit made to an older text can be told.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The project as the text now has it. Packs and record files are read again only if they have changed.
    pub fn review(&self) -> Result<Review, Errors> {
        self.opener.read(&self.saved.parse(&self.text)?)
    }

    /// A record file as it is, with what is made of it as a list of a kind, even if that is refused. Where several
    /// things name it, `owner` is the path of one, such as `zone:A`.
    #[doc(hidden)]
    pub fn view(&self, file: &str, kind: &str, owner: Option<&str>) -> Result<FileView, Errors> {
        let project = self.saved.parse(&self.text)?;
        let loaded = self.opener.rules_of(&project)?;
        project.view(&loaded.rules, (file, kind, owner), &loaded.sheets.unwrap_or_default())
    }

    /// What the file says, as JSON with names in place of Chinese keys, and numbers as the text that was typed.
    pub fn contents(&self) -> Result<serde_json::Value, Errors> {
        let (file, rules) = self.file_and_rules()?;
        Ok(file.contents(&rules))
    }

    /// Makes some edits as one step. If any cannot be made, or gives a value that cannot be read, none is.
    pub fn edit(&mut self, edits: &[Edit]) -> Result<(), Errors> {
        let (file, rules) = self.file_and_rules()?;
        self.set_text(file.edited(&rules, edits)?);
        Ok(())
    }

    /// With a broken list of standards, the rules have only their vocabulary: an edit may be the one that mends it.
    pub(crate) fn file_and_rules(&self) -> Result<(ProjectFile, Arc<Rules>), Errors> {
        let file = self.saved.parse(&self.text)?;
        let rules = self.opener.rules_of(&file).map(|loaded| loaded.rules);
        let rules = rules.or_else(|_| self.opener.rules(file.folder(), &[""; 0]))?;
        Ok((file, rules))
    }

    /// Puts other text in its place, as one step.
    pub fn set_text(&mut self, text: String) {
        if text != self.text {
            self.undone.clear();
            let old = self.replace(text);
            self.earlier.push(old);
            self.earlier.drain(..self.earlier.len().saturating_sub(HISTORY));
        }
    }

    fn replace(&mut self, text: String) -> String {
        self.revision += 1;
        std::mem::replace(&mut self.text, text)
    }

    /// How many steps can be undone, and how many redone.
    pub fn history(&self) -> (usize, usize) {
        (self.earlier.len(), self.undone.len())
    }

    /// Takes back the last step, and says whether there was one.
    pub fn undo(&mut self) -> bool {
        let Some(text) = self.earlier.pop() else { return false };
        let later = self.replace(text);
        self.undone.push(later);
        true
    }

    /// Makes again the step that was last undone, and says whether there was one.
    pub fn redo(&mut self) -> bool {
        let Some(text) = self.undone.pop() else { return false };
        let earlier = self.replace(text);
        self.earlier.push(earlier);
        true
    }

    /// Whether it has no edits since it was last read or saved.
    pub fn is_saved(&self) -> bool {
        self.text == self.saved.text
    }

    /// Whether something else has changed or removed the file since it was last read or saved.
    pub fn changed_on_disk(&self) -> bool {
        !self.saved.is_current()
    }

    /// Takes the file as it now is on disk, as a step that can be undone.
    pub fn reload(&mut self) -> Result<(), Errors> {
        self.saved = SavedText::read(self.saved.project())?;
        self.set_text(self.saved.text.clone());
        Ok(())
    }

    /// Writes the file whole, in UTF-8. It refuses, with the code `changed`, if something else has changed the file.
    pub fn save(&mut self) -> Result<(), Errors> {
        if self.is_saved() {
            return Ok(());
        }
        if self.changed_on_disk() {
            let path = self.path().display();
            let message = text!(
                "{path} 已被别的程序改动，本次修改没有保存",
                "{path} was changed by something else, so this edit was not saved"
            );
            let help = text!("请重新载入后再修改", "load it again, and then make the edit");
            return Err(Diagnostic::error("changed", message).help(help).into());
        }
        self.overwrite()
    }

    /// Writes the file even over a change made on disk. Ask the user first.
    pub fn overwrite(&mut self) -> Result<(), Errors> {
        // A link stays a link.
        let target: PathBuf = self.path().canonicalize().unwrap_or_else(|_| self.path().to_owned());
        if target.metadata().is_ok_and(|file| file.permissions().readonly()) {
            let path = self.path().display();
            return Err(Diagnostic::error("write", text!("{path} 是只读文件", "{path} is read-only")).into());
        }
        write_whole(&target, self.text.as_bytes(), Existing::Replace)?;
        self.saved.written(&self.text);
        Ok(())
    }
}
