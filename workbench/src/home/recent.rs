//! The projects that were opened last. Only their paths are kept: a verdict that was kept could be out of date.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;
use tiaowen_lang::Language;
use tiaowen_review::Opener;
use tiaowen_review::files::{Existing, write_whole};

use crate::refusal::{Answer, gone};
use crate::screens::verdict_of;

const MOST: usize = 8;

fn file() -> Option<PathBuf> {
    Some(dirs::config_dir()?.join("tiaowen").join("recent.json"))
}

fn listed() -> Vec<PathBuf> {
    file().and_then(|file| serde_json::from_slice(&fs::read(file).ok()?).ok()).unwrap_or_default()
}

/// The list is a convenience, so one that cannot be written stops nothing.
fn keep(paths: &[PathBuf]) {
    let Some((file, bytes)) = file().zip(serde_json::to_vec_pretty(paths).ok()) else { return };
    _ = file.parent().map(fs::create_dir_all);
    _ = write_whole(&file, &bytes, Existing::Replace);
}

pub fn all() -> Vec<PathBuf> {
    listed().into_iter().filter(|path| path.is_file()).collect()
}

pub fn remember(path: &Path) {
    let others = listed().into_iter().filter(|other| other != path);
    keep(&Vec::from_iter([path.to_owned()].into_iter().chain(others).take(MOST)));
}

pub fn forget(path: &Path) {
    keep(&Vec::from_iter(listed().into_iter().filter(|other| other != path)));
}

pub fn verdict(opener: &Opener, path: &Path, language: Language) -> Answer {
    if !listed().iter().any(|recent| recent == path) {
        return Err(gone());
    }
    let checked = opener.clone().without_digests().open(path)?.check()?;
    Ok(json!({ "name": checked.review().project().name, "verdict": verdict_of(&checked, language) }))
}
