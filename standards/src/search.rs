//! Finds and reads packs on disk, whether they are folders or zip files.

use std::fs;
use std::path::{Path, PathBuf};

use tiaowen_engine::{Errors, Pack};
use tiaowen_lang::Diagnostic;

use crate::archive::{holds_pack, is_archive, read_archive};
use crate::folder::{MAX_DEPTH, PackFiles, entries, is_pack_folder, read_folder, unreadable};

/// Whether a path is a pack's folder or its zip file.
pub fn is_pack(path: &Path) -> bool {
    if is_archive(path) { holds_pack(path) } else { is_pack_folder(path) }
}

/// Reads the pack in a folder or a zip file.
pub fn read_pack(path: &Path) -> Result<Pack, Errors> {
    Pack::new(&path.to_string_lossy(), read_pack_files(path)?)
}

/// The files of the pack in a folder or a zip file: each one's path within it, and its text.
pub fn read_pack_files(path: &Path) -> Result<Vec<(String, String)>, Diagnostic> {
    if is_archive(path) {
        return read_archive(path);
    }
    let mut read = PackFiles::default();
    read_folder(path, "", &mut read)?;
    Ok(read.files)
}

/// The folder of the pack that a file or folder is in, or is.
pub fn enclosing_pack(path: &Path) -> Option<PathBuf> {
    let found = path.ancestors().map(|folder| if folder.as_os_str().is_empty() { Path::new(".") } else { folder });
    found.into_iter().find(|folder| is_pack_folder(folder)).map(Path::to_owned)
}

/// The packs in the folder that holds a pack, in order, with zip files last. It is one of them.
pub fn packs_beside(pack: &Path) -> Vec<PathBuf> {
    let entries = pack.parent().and_then(|parent| parent.read_dir().ok()).into_iter().flatten().flatten();
    let mut packs: Vec<_> = entries.map(|entry| entry.path()).filter(|path| is_pack(path)).collect();
    packs.sort_by_key(|path| (is_archive(path), path.clone()));
    packs
}

/// What a search found, in order, with zip files last.
#[derive(Default)]
pub struct Search {
    pub packs: Vec<PathBuf>,
    /// The zip files that hold no pack, or cannot be opened.
    pub other_archives: Vec<PathBuf>,
    /// The folders that could not be listed, each with its error.
    pub unreadable: Vec<(PathBuf, Diagnostic)>,
}

impl Search {
    fn visit(&mut self, path: &Path, depth: usize) {
        if is_pack(path) {
            self.packs.push(path.to_owned());
        } else if is_archive(path) {
            self.other_archives.push(path.to_owned());
        } else if depth < MAX_DEPTH {
            let listed = match entries(path) {
                Ok(listed) => listed,
                Err(error) => return self.unreadable.push((path.to_owned(), error)),
            };
            for (_, inner, kind) in listed {
                // A link may be a pack, but is not searched through.
                if kind.is_dir() || is_archive(&inner) || kind.is_symlink() && is_pack_folder(&inner) {
                    self.visit(&inner, depth + 1);
                }
            }
        }
    }
}

/// Looks for the packs at or under `path`, and goes on past any folder that cannot be read.
pub fn search_packs(path: &Path) -> Search {
    let mut search = Search::default();
    if path.is_dir() || is_archive(path) {
        search.visit(path, 0);
    }
    search.packs.sort_by_key(|path| is_archive(path));
    search
}

/// The packs at or under `path`, in order; or the pack that `path` is inside. Every folder must be readable.
pub fn find_packs(path: &Path) -> Result<Vec<PathBuf>, Errors> {
    fs::metadata(path).map_err(|error| unreadable(path, &error))?;
    // One that was named is meant as a pack, and reading it says why it is none.
    if is_archive(path) {
        return Ok(vec![path.to_owned()]);
    }
    let Search { packs, unreadable, .. } = search_packs(path);
    if !unreadable.is_empty() {
        return Err(Errors(unreadable.into_iter().map(|(_, error)| error).collect()));
    }
    Ok(if packs.is_empty() { Vec::from_iter(enclosing_pack(path)) } else { packs })
}

/// The rule files at or under `path`, in order, whether or not they are in a pack. Links are not followed.
pub fn find_rule_files(path: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    if !fs::metadata(path).map_err(|error| unreadable(path, &error))?.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut found = Vec::new();
    for (name, path, kind) in entries(path)? {
        if kind.is_dir() || kind.is_file() && Pack::is_rule_file(&name) {
            found.extend(find_rule_files(&path)?);
        }
    }
    Ok(found)
}

/// The files under a folder whose names are `wanted`, as deep as packs are looked for and as far as they can be listed.
pub fn find_files(folder: &Path, wanted: fn(&str) -> bool) -> Vec<PathBuf> {
    let (mut found, mut folders) = (Vec::new(), vec![(folder.to_owned(), 0)]);
    while let Some((folder, depth)) = folders.pop() {
        for (name, path, kind) in entries(&folder).unwrap_or_default() {
            if kind.is_dir() && depth < MAX_DEPTH {
                folders.push((path, depth + 1));
            } else if kind.is_file() && wanted(&name) {
                found.push(path);
            }
        }
    }
    found
}
