//! The versions of the shipped packs that earlier releases had, frozen in `released/`.
//!
//! The archives are stored without compression, since they are opened at every start.

use std::collections::HashSet;
use std::io::Cursor;
use std::path::Path;
use std::sync::LazyLock;

use serde::Deserialize;
use tiaowen_engine::Pack;
use tiaowen_lang::check::Declared;
use tiaowen_lang::{Diagnostic, Text, text};
use zip::ZipArchive;

use crate::archive::read_under;

/// Oldest first. Each holds a folder for each pack, named `ID-VERSION`.
const ARCHIVES: &[&[u8]] = &[include_bytes!("../released/0.1.0.zip")];

static PACKS: LazyLock<Vec<Pack>> =
    LazyLock::new(|| ARCHIVES.iter().filter_map(|bytes| unpack(bytes)).flatten().collect());

fn unpack(bytes: &[u8]) -> Option<Vec<Pack>> {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).ok()?;
    let names = zip.file_names_raw().filter_map(|name| str::from_utf8(name).ok());
    let folders: Vec<_> = names.filter_map(|name| name.strip_suffix(Pack::MANIFEST).map(String::from)).collect();
    let read = |folder: &String| {
        let id = folder.rsplit_once('-')?.0;
        Pack::new(id, read_under(&mut zip, Path::new(id), folder).ok()?).ok()
    };
    folders.iter().map(read).collect()
}

pub(crate) fn packs() -> &'static [Pack] {
    &PACKS
}

/// Whether a pack has the id and version of a frozen one.
pub(crate) fn is_frozen(pack: &Pack) -> bool {
    let manifest = pack.manifest();
    PACKS.iter().map(Pack::manifest).any(|old| old.id == manifest.id && old.version == manifest.version)
}

/// Whether a shipped pack did not have a name when it was first released.
pub(crate) fn is_new(id: &str, name: &Declared) -> bool {
    static FIRST_NAMES: LazyLock<Vec<HashSet<Declared>>> =
        LazyLock::new(|| PACKS.iter().map(|pack| pack.declared_names().into_iter().collect()).collect());
    PACKS.iter().position(|pack| pack.manifest().id == id).is_none_or(|first| !FIRST_NAMES[first].contains(name))
}

#[derive(Default, Deserialize)]
struct Faults {
    fault: Vec<Fault>,
}

#[derive(Deserialize)]
struct Fault {
    packs: Vec<String>,
    why: Text,
}

/// A warning for each known false pass among some packs.
pub(crate) fn false_passes(packs: &[Pack]) -> Vec<Diagnostic> {
    let frozen: Vec<_> = packs.iter().filter(|pack| is_frozen(pack)).map(Pack::manifest).collect();
    if frozen.is_empty() {
        return Vec::new();
    }
    let Faults { fault } = toml::from_str(include_str!("../released/false-passes.toml")).unwrap_or_default();
    let warn = |Fault { packs, why: Text { zh, en } }| {
        let first = frozen.iter().find(|one| packs.contains(&format!("{}@{}", one.id, one.version)))?;
        let (id, version) = (&first.id, &first.version);
        let message =
            text!("{id} {version} 已知会把不合格的工程判为满足：{zh}", "{id} {version} has known false passes: {en}");
        Some(Diagnostic::warning("false-passes", message).help(text!(
            "请改用新版本：去掉 `standards` 中的版本号；已锁定的工程运行 `tiaowen vendor --update`",
            "move to the newer version: take the pin out of `standards`, and if the project is locked run `tiaowen vendor --update`"
        )))
    };
    fault.into_iter().filter_map(warn).collect()
}
