//! A pack as one zip file. It is read in memory, so no name in it ever reaches the disk.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, Write};
use std::path::Path;

use tiaowen_engine::Pack;
use tiaowen_lang::{Diagnostic, text};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::folder::{
    MAX_DEPTH, MAX_FILES, MAX_PACK_BYTES, PackFiles, decode, is_pack_file, is_skipped, ordinary_size, read_to_limit,
    refuse, refuse_depth, refuse_link, unreadable,
};

/// Room for the largest pack, stored, beside other files.
const MAX_ARCHIVE_BYTES: u64 = 2 * MAX_PACK_BYTES as u64;
const MAX_ENTRIES: usize = 10 * MAX_FILES;

/// Whether a path is a zip file, by its name.
pub fn is_archive(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip")) && !path.is_dir()
}

pub(crate) fn holds_pack(path: &Path) -> bool {
    open(path).is_ok_and(|zip| root(path, &names(&zip)).is_ok())
}

/// The files of a zipped pack, as its folder would give them.
pub(crate) fn read_archive(path: &Path) -> Result<Vec<(String, String)>, Diagnostic> {
    let mut zip = open(path)?;
    let root = root(path, &names(&zip))?;
    read_under(&mut zip, path, &root)
}

pub(crate) fn manifest_bytes(path: &Path) -> Option<Vec<u8>> {
    let mut zip = open(path).ok()?;
    let names = names(&zip);
    let root = root(path, &names).ok()?;
    let index = names.iter().position(|name| manifest_folder(name) == Some(&root))?;
    read_to_limit(zip.by_index(index).ok()?).ok()
}

/// A pack's files as a zip file. The same pack always gives the same bytes.
pub fn write_archive(pack: &Pack) -> Result<Vec<u8>, Diagnostic> {
    // In a folder of its own, so that unzipping it scatters nothing.
    let root = format!("{}-{}", pack.manifest().id, pack.manifest().version);
    let write = || {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        let options = SimpleFileOptions::default().last_modified_time(zip::DateTime::default()).unix_permissions(0o644);
        for (path, file) in pack.files() {
            zip.start_file(format!("{root}/{path}"), options)?;
            zip.write_all(file.text.as_bytes())?;
        }
        Ok::<_, io::Error>(zip.finish()?.into_inner())
    };
    if let Some((_, file)) = pack.files().find(|(path, _)| path.contains('\\') || !stays_inside(path)) {
        let why = text!("这个文件名不能放进 zip 文件", "a zip file cannot hold this name");
        return Err(refuse("write", Path::new(&file.path), why));
    }
    write().map_err(|error| refuse("write", Path::new(pack.folder()), (&error).into()))
}

fn damaged(path: &Path) -> Diagnostic {
    let why = text!("不是完好的 zip 文件，或加了密码", "not a whole zip file, or one with a password");
    refuse("read", path, why).help(text!("请用 `tiaowen zip` 重新打包", "make it again with `tiaowen zip`"))
}

fn open(path: &Path) -> Result<ZipArchive<BufReader<File>>, Diagnostic> {
    let too_large = || {
        let size = MAX_ARCHIVE_BYTES >> 20;
        let why = text!(
            "zip 文件超过 {MAX_ENTRIES} 项或 {size} MiB 的上限",
            "the zip file is over the limit of {MAX_ENTRIES} entries or {size} MiB"
        );
        refuse("limit", path, why)
    };
    if ordinary_size(path)? > MAX_ARCHIVE_BYTES {
        return Err(too_large());
    }
    let file = File::open(path).map_err(|error| unreadable(path, &error))?;
    let zip = ZipArchive::new(BufReader::new(file)).map_err(|_| damaged(path))?;
    if zip.len() > MAX_ENTRIES { Err(too_large()) } else { Ok(zip) }
}

/// The path of each entry, in order, with `/` between its parts.
fn names(zip: &ZipArchive<impl Read + Seek>) -> Vec<String> {
    let name = |raw: &[u8]| {
        // Chinese Windows writes names in its own encoding, and some of its tools write `\`.
        let name = str::from_utf8(raw).map_or_else(|_| encoding_rs::GB18030.decode(raw).0, Into::into);
        name.replace('\\', "/").trim_start_matches("./").to_owned()
    };
    zip.file_names_raw().map(name).collect()
}

/// The folder that a manifest is in, with its last `/`; none for any other file.
fn manifest_folder(name: &str) -> Option<&str> {
    let (folder, file) = name.split_at(name.rfind('/').map_or(0, |slash| slash + 1));
    Pack::is_manifest(file).then_some(folder)
}

/// Where the pack is in a zip file: at the top, or in one folder there.
fn root(path: &Path, names: &[String]) -> Result<String, Diagnostic> {
    let folders = names.iter().filter_map(|name| manifest_folder(name));
    let folders: HashSet<_> =
        folders.filter(|folder| folder.matches('/').count() <= 1 && !is_skipped(folder)).collect();
    let why = match Vec::from_iter(folders.iter().copied())[..] {
        _ if folders.contains("") => return Ok(String::new()),
        [only] => return Ok(only.to_owned()),
        [] => text!("其中没有规则包（找不到 pack.toml）", "it holds no pack: there is no pack.toml"),
        _ => text!("其中有多个规则包；每个请单独打包", "it holds several packs; zip each on its own"),
    };
    Err(refuse("manifest", path, why))
}

/// Whether unzipping a file of this name would keep it inside the folder, on any system.
fn stays_inside(name: &str) -> bool {
    let is_drive = name.as_bytes().get(1) == Some(&b':');
    let mut parts = name.trim_end_matches('/').split('/');
    name.is_empty()
        || !is_drive && !name.contains(char::is_control) && parts.all(|part| !["", ".", ".."].contains(&part))
}

/// Reads the pack that is under `root` in a zip file, which messages call `path`.
pub(crate) fn read_under(
    zip: &mut ZipArchive<impl Read + Seek>,
    path: &Path,
    root: &str,
) -> Result<Vec<(String, String)>, Diagnostic> {
    let names = names(zip);
    if let Some(odd) = names.iter().find(|name| !stays_inside(name)) {
        return Err(refuse(
            "read",
            path,
            text!("其中的路径 `{odd}` 可能越出规则包", "its path `{odd}` could lead out of the pack"),
        ));
    }
    // One program would show the first of two such files, and another the second.
    if zip.has_duplicate_names() || names.iter().collect::<HashSet<_>>().len() < names.len() {
        return Err(refuse("read", path, text!("其中有同名的文件", "it holds two files of one name")));
    }
    let within = names.iter().enumerate().filter_map(|(index, name)| Some((index, name.strip_prefix(root)?)));
    let inner_packs: HashSet<_> = within.clone().filter_map(|(_, name)| manifest_folder(name)).collect();
    let is_in_inner_pack = |name: &str| name.match_indices('/').any(|(slash, _)| inner_packs.contains(&name[..=slash]));
    let mut read = PackFiles::default();
    for (index, name) in within {
        if name.split('/').any(is_skipped) || !is_pack_file(name.rsplit('/').next().unwrap_or(name)) {
            continue;
        }
        let shown = path.join(name);
        if name.matches('/').count() > MAX_DEPTH {
            return Err(refuse_depth(&shown));
        }
        if is_in_inner_pack(name) {
            continue;
        }
        let entry = zip.by_index(index).map_err(|_| damaged(path))?;
        if entry.is_symlink() {
            return Err(refuse_link(&shown));
        }
        // The size that an entry states may be false.
        let bytes = read_to_limit(entry).map_err(|_| damaged(path))?;
        read.add(name.to_owned(), &shown, decode(&shown, bytes)?)?;
    }
    Ok(read.files)
}
