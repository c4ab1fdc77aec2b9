//! A project file's text as it is on disk, whether or not it can be parsed.

use std::path::{Path, PathBuf};

use tiaowen_engine::Errors;
use tiaowen_lang::{Diagnostic, text};

use super::ProjectFile;
use crate::limits::PROJECT_FILE_BYTES;
use crate::{decode::decode, files};

#[derive(Clone)]
pub struct SavedText {
    pub path: PathBuf,
    pub text: String,
    bytes: Vec<u8>,
}

impl SavedText {
    /// Reads a file, or the `project.toml` or `project.json` in a folder.
    pub fn read(path: &Path) -> Result<Self, Errors> {
        let path = if path.is_dir() { in_folder(path)? } else { path.to_owned() };
        let name = path.display().to_string();
        let bytes = files::read(&path, &name, PROJECT_FILE_BYTES)?;
        Ok(Self { text: decode(&bytes, &name)?.into_owned(), path, bytes })
    }

    pub fn read_again(&self) -> Result<Self, Errors> {
        Self::read(&self.path)
    }

    pub fn parse(&self) -> Result<ProjectFile, Errors> {
        Ok(ProjectFile { bytes: Some(self.bytes.clone()), ..ProjectFile::parse(&self.path, self.text.clone())? })
    }

    /// Whether the file still holds the same bytes.
    pub fn is_current(&self) -> bool {
        files::read(&self.path, "", PROJECT_FILE_BYTES).is_ok_and(|bytes| bytes == self.bytes)
    }

    /// Notes that the file has been written with this text.
    pub fn written(&mut self, text: &str) {
        (self.text, self.bytes) = (text.to_owned(), text.into());
    }
}

fn in_folder(folder: &Path) -> Result<PathBuf, Diagnostic> {
    let (name, mut found) = (folder.display(), ["project.toml", "project.json"].map(|name| folder.join(name)).to_vec());
    found.retain(|path| path.exists());
    let (message, help) = match &found[..] {
        [only] => return Ok(only.clone()),
        [] => (
            text!("{name} 中没有 project.toml 或 project.json", "{name} holds no project.toml or project.json"),
            text!("可用 `tiaowen init` 新建", "`tiaowen init` starts one"),
        ),
        _ => (
            text!("{name} 中既有 project.toml 又有 project.json", "{name} holds both project.toml and project.json"),
            text!("请指明要用的文件", "name the file that you mean"),
        ),
    };
    Err(Diagnostic::error("read", message).help(help))
}
