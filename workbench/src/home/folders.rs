//! Finding a project among the user's folders. Only names are read.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;
use tiaowen_review::compare::is_submission;

use crate::refusal::{Answer, failed};

/// The most entries of one folder that are listed.
const MOST: usize = 2000;

fn documents() -> PathBuf {
    dirs::document_dir().or_else(dirs::home_dir).unwrap_or_else(|| whole_path(Path::new(".")))
}

pub fn for_new_projects() -> PathBuf {
    documents().join("tiaowen")
}

/// A path that does not depend on the current folder, and is still as the user would write it.
pub fn whole_path(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

/// Whether a name is one that Windows and Unix both take for a file in a folder, and for nothing else.
pub fn is_plain_name(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim().to_ascii_uppercase();
    let numbered = stem.strip_suffix(|last: char| last.is_ascii_digit());
    let is_device = ["CON", "PRN", "AUX", "NUL"].contains(&&*stem) || matches!(numbered, Some("COM" | "LPT"));
    let has_sign = name.contains(|one: char| one.is_control() || r#"/\:*?"<>|"#.contains(one));
    !(stem.is_empty() || is_device || has_sign || name.ends_with(['.', ' ']) || name.len() > 200)
}

/// `stem` and `ending` in a folder, with a number between them if that name is taken.
pub fn unused(folder: &Path, stem: &str, ending: &str) -> PathBuf {
    let (mut path, mut number) = (folder.join(format!("{stem}{ending}")), 1);
    while path.symlink_metadata().is_ok() {
        number += 1;
        path = folder.join(format!("{stem} ({number}){ending}"));
    }
    path
}

/// The places that a search can start from.
fn places() -> Vec<PathBuf> {
    let drives = ('C'..='Z').filter(|_| cfg!(windows)).map(|letter| PathBuf::from(format!("{letter}:\\")));
    let own = [Some(for_new_projects()), dirs::desktop_dir(), dirs::document_dir(), dirs::home_dir()];
    let mut places = Vec::from_iter(own.into_iter().flatten().chain(drives).filter(|place| place.is_dir()));
    places.dedup();
    places
}

pub fn list(path: Option<PathBuf>) -> Answer {
    let places = places();
    let folder = whole_path(&path.or_else(|| places.first().cloned()).unwrap_or_else(documents));
    let folder = if folder.is_file() { folder.parent().unwrap_or(&folder) } else { &folder };
    let all = fs::read_dir(folder).map_err(|error| failed(folder, &error))?.flatten().take(MOST);
    let mut entries = Vec::from_iter(all.filter_map(|entry| {
        let (name, path) = (entry.file_name().into_string().ok()?, entry.path());
        let (is_folder, is_project) = (path.is_dir(), is_submission(&path));
        ((is_folder || is_project) && !name.starts_with(['.', '~', '$']))
            .then_some((!is_folder, name, path, is_project))
    }));
    entries.sort();
    let entries = entries.into_iter().map(|(is_file, name, path, is_project)| {
        json!({ "name": name, "path": path.to_string_lossy(), "isFolder": !is_file, "isProject": is_project })
    });
    Ok(json!({
        "path": folder.to_string_lossy(), "parent": folder.parent().map(Path::to_string_lossy),
        "entries": Vec::from_iter(entries), "places": Vec::from_iter(places.iter().map(|one| one.to_string_lossy())),
    }))
}

#[cfg(test)]
mod tests {
    use super::is_plain_name;

    #[test]
    fn a_plain_name_leads_nowhere_else() {
        assert!(["桩 记录(2).xlsx", "a.b.csv", "console.csv", "COM10.csv"].into_iter().all(is_plain_name));
        let bad = ["", "..", ".csv", "../a.csv", "a\\b.csv", "c:a.csv", "nul.csv", "Com1.csv", "a.csv.", "a\n.csv"];
        assert_eq!(bad.into_iter().find(|name| is_plain_name(name)), None);
    }
}
