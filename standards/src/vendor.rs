//! Copies the packs that a project uses beside it, and locks them.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tiaowen_engine::{Errors, Pack};
use tiaowen_lang::{Diagnostic, Text, text};

use crate::lock::{LOCK_FILE, Lock, PACKS_FOLDER};
use crate::{Catalog, Installed, Location, Request};

/// A pack that a project is now locked to.
#[derive(Debug)]
pub struct Vendored {
    pub pack: Pack,
    pub folder: PathBuf,
    /// False if it was beside the project already.
    pub copied: bool,
}

/// Locks the project in `folder` to the packs that meet `requests`, and copies them into its `packs/`.
/// Gives those packs, and a warning for any given one that was passed over.
///
/// What is locked already stays, as far as the requests and the `given` folders allow, unless `update` is set.
/// Nothing in `packs/` is ever written over or removed, and on any error nothing is left behind.
pub fn vendor(
    folder: &Path,
    given: &[PathBuf],
    requests: &[Request],
    update: bool,
) -> Result<(Vec<Vendored>, Vec<Diagnostic>), Errors> {
    let mut catalog = Catalog::beside(folder)?;
    let lock = if update { None } else { Lock::read(folder)? };
    lock.iter().for_each(|lock| catalog.trim_to(lock));
    let beside: Vec<_> = catalog.installed.iter().filter(|one| one.location == Location::Beside).cloned().collect();
    catalog = catalog.with_given(given)?;
    if let Some(lock) = &lock {
        catalog.mark_locked(lock, Location::Embedded)?;
    }
    if requests.is_empty() {
        let message = text!("工程没有列出 `standards`", "the project names no `standards`");
        return Err(Diagnostic::error("standards", message).into());
    }
    // Packs that don't load are not worth keeping.
    catalog.load(requests)?;
    let mut chosen = catalog.resolve(requests)?;
    chosen.sort_by_key(|one| &one.pack.manifest().id);
    let vendored = chosen.into_iter().map(|one| place(folder, &one.pack, &beside)).collect::<Result<Vec<_>, _>>()?;
    write(folder, &vendored).map_err(|error| {
        let (folder, Text { zh, en }) = (folder.display(), Text::from(&error));
        Diagnostic::error("write", text!("无法写入 {folder}（{zh}）", "{folder} cannot be written ({en})"))
    })?;
    Ok((vendored, catalog.passed_over(requests)))
}

/// Where a pack is to be kept: where it is already, or in a folder that is not there yet.
fn place(project: &Path, pack: &Pack, beside: &[Installed]) -> Result<Vendored, Diagnostic> {
    let (id, version) = (&pack.manifest().id, &pack.manifest().version);
    let is_namesake = |one: &&Installed| (&one.pack.manifest().id, &one.pack.manifest().version) == (id, version);
    // One that differs comes first, since it would spoil the lock.
    let there = beside.iter().filter(is_namesake).min_by_key(|one| one.pack.digest() == pack.digest());
    let new = || project.join(PACKS_FOLDER).join(format!("{id}-{version}"));
    let folder = there.and_then(|one| one.folder.clone()).unwrap_or_else(new);
    if there.map_or_else(|| folder.symlink_metadata().is_err(), |one| one.pack.digest() == pack.digest()) {
        return Ok(Vendored { pack: pack.clone(), folder, copied: there.is_none() });
    }
    let folder = folder.display();
    let message = text!(
        "{folder} 已存在，且与要复制的 {id} {version} 不同",
        "{folder} is there already, and differs from the {id} {version} to be copied"
    );
    Err(Diagnostic::error("vendor", message).help(text!(
        "它不会被覆盖：请把它移走，或给改动过的规则包一个新版本号",
        "it is never written over: move it away, or give the changed pack a new version"
    )))
}

/// Writes everything in a hidden folder first, and then moves it into place, the lock last.
fn write(project: &Path, vendored: &[Vendored]) -> io::Result<()> {
    let stage = tempfile::Builder::new().prefix(".tiaowen").tempdir_in(project)?;
    let mut moves = Vec::new();
    for one in vendored.iter().filter(|one| one.copied) {
        let staged = stage.path().join(&one.pack.manifest().id);
        one.pack.files().try_for_each(|(path, file)| write_new(&staged.join(path), &file.text))?;
        moves.push((staged, one.folder.clone()));
    }
    let packs: Vec<_> = vendored.iter().map(|one| &one.pack).collect();
    write_new(&stage.path().join(LOCK_FILE), &Lock::text(&packs))?;
    moves.push((stage.path().join(LOCK_FILE), project.join(LOCK_FILE)));

    let made = fs::create_dir(project.join(PACKS_FOLDER)).is_ok();
    for (done, (from, to)) in moves.iter().enumerate() {
        if let Err(error) = fs::rename(from, to) {
            // The first error is the one to report, whatever comes of undoing the rest.
            moves[..done].iter().for_each(|(from, to)| _ = fs::rename(to, from));
            _ = made.then(|| fs::remove_dir(project.join(PACKS_FOLDER)));
            return Err(error);
        }
    }
    Ok(())
}

fn write_new(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map(fs::create_dir_all).transpose()?;
    let mut file = fs::File::create_new(path)?;
    file.write_all(text.as_bytes())?;
    file.sync_all()
}
