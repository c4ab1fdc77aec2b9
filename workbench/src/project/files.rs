//! The files in a project's folder: watching them, adding to them, and handing one to the user's own program.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use tiaowen_lang::text;
use tiaowen_review::files::write_all_new;

use super::Session;
use crate::home::{is_plain_name, unused};
use crate::refusal::{Answer, failed, gone, refuse};

/// How a record file's name may end. The system opens none of these as a program.
const RECORD_ENDINGS: &[&str] =
    &["xlsx", "xlsm", "xlsb", "xls", "et", "ods", "csv", "tsv", "txt", "docx", "htm", "html", "mht", "mhtml", "xml"];

/// Where dropped files are kept, and the records of submissions.
const RECORDS: &str = "records";
const SUBMISSIONS: &str = "submissions";

/// The size and time of each file, or none if it is not there.
#[derive(Default, PartialEq)]
pub struct Stamps(HashMap<PathBuf, Stamp>);
type Stamp = Option<(u64, SystemTime)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}

impl Stamps {
    pub fn renewed(&self) -> Self {
        Self(self.0.keys().map(|path| (path.clone(), stamp(path))).collect())
    }

    pub fn and(mut self, paths: &[PathBuf]) -> Self {
        self.0.extend(paths.iter().map(|path| (path.clone(), stamp(path))));
        self
    }

    /// The stamps of these files: as they are here, or else as they are now.
    pub fn of(&self, files: impl Iterator<Item = PathBuf>) -> Self {
        Self(files.map(|path| (path.clone(), self.0.get(&path).copied().unwrap_or_else(|| stamp(&path)))).collect())
    }
}

fn is_record_file(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, ending)| RECORD_ENDINGS.contains(&ending.to_lowercase().as_str()))
}

impl Session {
    /// Keeps a dropped file in the project's folder, never over another, and gives its path from there.
    /// One that is there already is used where it is.
    pub fn keep_record_file(&self, name: &str, bytes: &[u8]) -> Answer<String> {
        let Some((stem, ending)) = name.rsplit_once('.').filter(|_| is_plain_name(name) && is_record_file(name)) else {
            return Err(refuse(text!(
                "“{name}”不能用作记录表。请选择 Excel、WPS、CSV 或 Word 文件",
                "“{name}” cannot be a record file. Choose an Excel, WPS, CSV or Word file"
            )));
        };
        let is_same = |file: &String| {
            let path = self.folder().join(file);
            self.holds(file)
                && stamp(&path).is_some_and(|(size, _)| size == bytes.len() as u64)
                && fs::read(path).is_ok_and(|old| old == bytes)
        };
        if let Some(same) = [format!("{RECORDS}/{name}"), name.to_owned()].into_iter().find(is_same) {
            return Ok(same);
        }
        let path = unused(&self.subfolder(RECORDS)?, stem, &format!(".{ending}"));
        write_all_new(std::slice::from_ref(&path), [bytes])?;
        Ok(format!("{RECORDS}/{}", path.file_name().unwrap_or_default().to_string_lossy()))
    }

    /// A folder to write in. It may not be a link that leads out of the project.
    fn subfolder(&self, name: &str) -> Answer<PathBuf> {
        let path = self.folder().join(name);
        if path.symlink_metadata().is_ok() && !self.holds(name) {
            return Err(refuse(text!("{name} 指向工程文件夹以外", "{name} leads out of the project's folder")));
        }
        Ok(path)
    }

    /// Whether a path from the project's folder leads to something in it.
    fn holds(&self, file: &str) -> bool {
        let real = || self.folder().join(file).canonicalize().ok().zip(self.folder().canonicalize().ok());
        file.split('/').all(is_plain_name) && real().is_some_and(|(file, folder)| file.starts_with(folder))
    }

    pub(super) fn holds_record_file(&self, file: &str) -> bool {
        is_record_file(file) && self.holds(file)
    }

    /// Opens the project's folder, or one of its record files, as a double click would.
    pub fn reveal(&self, file: Option<&str>) -> Answer<()> {
        let is_named = |file: &str| {
            self.listings().iter().any(|listing| listing.name.file == file) || self.folder().join(file) == self.path
        };
        let path = match file {
            Some(file) if is_record_file(file) && is_named(file) => self.folder().join(file),
            Some(_) => return Err(gone()),
            None => self.folder().to_owned(),
        };
        open::that_detached(&path).map_err(|error| failed(&path, &error))
    }

    /// Keeps a record of the project as it is now, to compare the next submission with.
    pub fn keep_submission(&self, name: &str) -> Answer<()> {
        if !is_plain_name(name) {
            return Err(refuse(text!("“{name}”不能用作文件名", "“{name}” cannot be the name of a file")));
        }
        let path = unused(&self.subfolder(SUBMISSIONS)?, name, ".json");
        write_all_new(&[path], [self.checked()?.submission().to_json()])
    }

    /// The submissions that were kept, the latest first.
    pub fn submissions(&self) -> Vec<PathBuf> {
        let all =
            fs::read_dir(self.folder().join(SUBMISSIONS)).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut all = Vec::from_iter(all.filter(|path| path.extension().is_some_and(|ending| ending == "json")));
        all.sort_by_cached_key(|path| std::cmp::Reverse(stamp(path).map(|(_, time)| time)));
        all
    }
}
