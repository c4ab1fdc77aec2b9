//! The text that edits to a project are saved in, as it is on disk, whether or not it can be parsed.

use std::path::{Path, PathBuf};

use tiaowen_engine::Errors;
use tiaowen_lang::{Diagnostic, text};

use super::ProjectFile;
use crate::limits::{PROJECT_FILE_BYTES, SHEET_FILE_BYTES};
use crate::workbook::{file_beside, is_workbook};
use crate::{decode::decode, files};

/// What a folder's project may be called. The workbook counts only where there is no other.
const NAMES: [&str; 3] = ["project.toml", "project.json", "project.xlsx"];

/// A project file; or for a project that is a workbook, the file of sign-offs beside it, which need not exist yet.
#[derive(Clone)]
pub struct SavedText {
    pub path: PathBuf,
    pub text: String,
    /// None if there is no such file.
    bytes: Option<Vec<u8>>,
    workbook: Option<PathBuf>,
}

impl SavedText {
    /// Reads a project's file, or the one in a folder.
    pub fn read(path: &Path) -> Result<Self, Errors> {
        let named = if path.is_dir() { in_folder(path)? } else { path.to_owned() };
        let (path, workbook) = if is_workbook(&named) { (file_beside(&named), Some(named)) } else { (named, None) };
        let (name, is_absent) = (path.display().to_string(), workbook.is_some() && path.symlink_metadata().is_err());
        let bytes = (!is_absent).then(|| files::read(&path, &name, PROJECT_FILE_BYTES)).transpose()?;
        let text = decode(bytes.as_deref().unwrap_or_default(), &name)?.into_owned();
        Ok(Self { path, text, bytes, workbook })
    }

    /// The project's own file: this one, or the workbook.
    pub fn project(&self) -> &Path {
        self.workbook.as_ref().unwrap_or(&self.path)
    }

    /// The project, with `text` in place of what is saved.
    pub fn parse(&self, text: &str) -> Result<ProjectFile, Errors> {
        let Some(workbook) = &self.workbook else {
            let bytes = self.bytes.clone().filter(|_| text == self.text);
            return Ok(ProjectFile { bytes, ..ProjectFile::parse(&self.path, text.to_owned())? });
        };
        let bytes = files::read(workbook, &workbook.display().to_string(), SHEET_FILE_BYTES)?;
        ProjectFile::of_workbook(workbook, bytes, text)
    }

    /// Whether the file still holds the same bytes, or is still absent.
    pub fn is_current(&self) -> bool {
        match &self.bytes {
            Some(bytes) => files::read(&self.path, "", PROJECT_FILE_BYTES).is_ok_and(|now| now == *bytes),
            None => self.path.symlink_metadata().is_err(),
        }
    }

    /// Notes that the file has been written with this text.
    pub fn written(&mut self, text: &str) {
        (self.text, self.bytes) = (text.to_owned(), Some(text.into()));
    }
}

/// Whether a folder has a project in it.
pub fn holds_project(folder: &Path) -> bool {
    NAMES.iter().any(|name| folder.join(name).exists())
}

/// Reads a text file that may be as long as a file of records, in any encoding that a project file may have.
pub fn read_long_text(path: &Path) -> Result<String, Diagnostic> {
    let name = path.display().to_string();
    Ok(decode(&files::read(path, &name, SHEET_FILE_BYTES)?, &name)?.into_owned())
}

fn in_folder(folder: &Path) -> Result<PathBuf, Diagnostic> {
    let (name, [toml, json, workbook]) = (folder.display(), NAMES.map(|name| folder.join(name)));
    let (message, help) = match (toml.exists(), json.exists()) {
        (true, false) => return Ok(toml),
        (false, true) => return Ok(json),
        (false, false) if workbook.exists() => return Ok(workbook),
        (false, false) => (
            text!(
                "{name} 中没有 project.toml、project.json 或 project.xlsx",
                "{name} holds no project.toml or project.json, and no project.xlsx"
            ),
            text!("可用 `tiaowen init` 新建", "`tiaowen init` starts one"),
        ),
        (true, true) => (
            text!("{name} 中既有 project.toml 又有 project.json", "{name} holds both project.toml and project.json"),
            text!("请指明要用的文件", "name the file that you mean"),
        ),
    };
    Err(Diagnostic::error("read", message).help(help))
}
