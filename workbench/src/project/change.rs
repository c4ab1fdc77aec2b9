//! The changes that the page can make to a project. Each is one step to undo, and is saved or not made.

use serde::Deserialize;
use serde_json::Value;
use tiaowen_lang::{Diagnostic, text};
use tiaowen_review::{Edit, Word};

use super::{Session, items};
use crate::refusal::{Answer, refuse};

/// The keys and the settings that the page can give. Any other could name a file outside the project.
const KEYS: &[&str] = &["id", "name", "date", "stage", "standards", "claimed", "papers"];
const SETTINGS: &[&str] = &["sheet", "columns", "units", "skip_rows", "header_rows", "statistic"];

#[derive(Deserialize)]
pub struct Request {
    /// The revision of the project file that the user was looking at.
    revision: u64,
    change: Change,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Change {
    Edits(Vec<Edit>),
    Sign(Word),
    Undo,
    Redo,
}

impl Session {
    pub fn change(&mut self, Request { revision, change }: Request) -> Answer<()> {
        if revision != self.draft.revision() {
            let message = text!(
                "工程已在别处被改动（另一个标签页，或别的程序），本次修改没有保存",
                "the project was changed in another tab or by another program, so this change was not saved"
            );
            return Err(Diagnostic::error("changed", message).into());
        }
        match &change {
            Change::Edits(edits) if !edits.iter().all(|edit| self.allows(edit)) => {
                return Err(refuse(text!("工作台不能作这种修改", "the workbench cannot make this change")));
            }
            Change::Edits(edits) => self.draft.edit(edits)?,
            Change::Sign(word) => self.draft.sign(word)?,
            Change::Undo => _ = self.draft.undo(),
            Change::Redo => _ = self.draft.redo(),
        }
        if let Err(errors) = self.draft.save() {
            _ = if matches!(change, Change::Undo) { self.draft.redo() } else { self.draft.undo() };
            self.forget();
            return Err(errors);
        }
        if revision != self.draft.revision() {
            self.forget();
            self.check();
        }
        Ok(())
    }

    fn allows(&self, edit: &Edit) -> bool {
        let starts_with = |keys: &[String], allowed: &[&str]| keys.first().is_some_and(|key| allowed.contains(&&**key));
        let is_pack_id = |id: &Value| id.as_str().is_some_and(|id| !id.contains(['/', '\\']));
        match edit {
            Edit::Key { keys, value, .. } if starts_with(keys, &["standards"]) => items(value).iter().all(is_pack_id),
            Edit::Key { keys, .. } => starts_with(keys, KEYS),
            Edit::Setting { keys, .. } => starts_with(keys, SETTINGS),
            Edit::AddFile { file, .. } => self.holds_record_file(file),
            Edit::Input { .. } | Edit::Add { .. } | Edit::Remove { .. } | Edit::List { .. } => true,
            Edit::RemoveFile { .. } | Edit::RemoveStatement { .. } => true,
            _ => false,
        }
    }
}
