//! Reads a pack from its folder, within the limits that a zipped one has too. Nothing outside it is ever read for it.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tiaowen_engine::Pack;
use tiaowen_lang::syntax::MAX_FILE_BYTES;
use tiaowen_lang::{Diagnostic, Text, text};

pub(crate) const MAX_DEPTH: usize = 8;
pub(crate) const MAX_FILES: usize = 2000;
pub(crate) const MAX_PACK_BYTES: usize = 32 << 20;

/// Whether a file of this name is part of a pack.
pub fn is_pack_file(name: &str) -> bool {
    Pack::is_manifest(name) || Pack::is_rule_file(name) || Pack::is_script(name)
}

/// Whether a file or folder of this name is never looked at: it is hidden, or is build output.
pub fn is_skipped(name: &str) -> bool {
    name.starts_with('.') || name == "target" || name == "node_modules"
}

/// Whether a folder is a pack, which it is if it holds a manifest.
pub fn is_pack_folder(folder: &Path) -> bool {
    manifest_in(folder).is_some()
}

fn manifest_in(folder: &Path) -> Option<PathBuf> {
    let in_other_case = || {
        let entries = fs::read_dir(folder).ok()?.flatten();
        let manifests = entries.filter(|entry| Pack::is_manifest(&entry.file_name().to_string_lossy()));
        manifests.map(|entry| entry.path()).find(|path| path.is_file())
    };
    Some(folder.join(Pack::MANIFEST)).filter(|path| path.is_file()).or_else(in_other_case)
}

pub(crate) fn manifest_bytes(folder: &Path) -> Option<Vec<u8>> {
    let path = manifest_in(folder).filter(|path| !path.is_symlink())?;
    read_to_limit(fs::File::open(path).ok()?).ok()
}

/// Reads just enough to tell that a file is over the limit.
pub(crate) fn read_to_limit(file: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(crate) fn refuse(code: &'static str, path: &Path, Text { zh, en }: Text) -> Diagnostic {
    let path = path.display();
    Diagnostic::error(code, text!("{path}：{zh}", "{path}: {en}"))
}

pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    let Text { zh, en } = error.into();
    refuse("read", path, text!("无法读取（{zh}）", "cannot be read ({en})"))
}

pub(crate) fn refuse_link(path: &Path) -> Diagnostic {
    let why =
        text!("规则包中不能有链接，它可能指向包外", "a pack cannot hold a link, which could lead out of its folder");
    refuse("link", path, why)
}

pub(crate) fn refuse_depth(path: &Path) -> Diagnostic {
    refuse("limit", path, text!("文件夹嵌套超过 {MAX_DEPTH} 层的上限", "folders nest past the limit of {MAX_DEPTH}"))
}

fn refuse_size(path: &Path) -> Diagnostic {
    let limit = MAX_FILE_BYTES >> 20;
    refuse("limit", path, text!("文件超过 {limit} MiB 的上限", "the file is over the limit of {limit} MiB"))
}

/// A folder's entries in order, without those that are skipped.
pub(crate) fn entries(folder: &Path) -> Result<Vec<(String, PathBuf, fs::FileType)>, Diagnostic> {
    let describe =
        |entry: fs::DirEntry| Ok((entry.file_name().to_string_lossy().into_owned(), entry.path(), entry.file_type()?));
    let listed =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| describe(entry?)).collect::<Result<Vec<_>, _>>());
    let mut listed = listed.map_err(|error| unreadable(folder, &error))?;
    listed.retain(|(name, ..)| !is_skipped(name));
    listed.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(listed)
}

/// The files of a pack that have been read so far, held to a pack's limits.
#[derive(Default)]
pub(crate) struct PackFiles {
    pub files: Vec<(String, String)>,
    bytes: usize,
}

impl PackFiles {
    /// Adds the file that is called `name` in the pack, and `path` in messages.
    pub fn add(&mut self, name: String, path: &Path, text: String) -> Result<(), Diagnostic> {
        self.bytes += text.len();
        self.files.push((name, text));
        if self.files.len() > MAX_FILES || self.bytes > MAX_PACK_BYTES {
            let size = MAX_PACK_BYTES >> 20;
            let why = text!(
                "规则包超过 {MAX_FILES} 个文件或 {size} MiB 的上限",
                "the pack is over the limit of {MAX_FILES} files or {size} MiB"
            );
            return Err(refuse("limit", path, why));
        }
        Ok(())
    }
}

pub(crate) fn read_folder(folder: &Path, prefix: &str, files: &mut PackFiles) -> Result<(), Diagnostic> {
    for (name, path, kind) in entries(folder)? {
        if kind.is_symlink() && (is_pack_file(&name) || path.is_dir()) {
            return Err(refuse_link(&path));
        }
        if kind.is_dir() && !is_pack_folder(&path) {
            if prefix.matches('/').count() == MAX_DEPTH {
                return Err(refuse_depth(&path));
            }
            read_folder(&path, &format!("{prefix}{name}/"), files)?;
        } else if !kind.is_dir() && is_pack_file(&name) {
            files.add(format!("{prefix}{name}"), &path, read_text(&path)?)?;
        }
    }
    Ok(())
}

/// A warning for each rule file that Notepad has saved as `NAME.clause.txt`, and that is therefore not read.
pub(crate) fn misnamed(folder: &Path) -> Vec<Diagnostic> {
    let of_entry = |(name, path, kind): (String, PathBuf, fs::FileType)| {
        if kind.is_dir() {
            return if is_pack_folder(&path) { Vec::new() } else { misnamed(&path) };
        }
        let meant = name.to_lowercase().strip_suffix(".txt").is_some_and(Pack::is_rule_file);
        let shown = path.display();
        let message =
            text!("{shown} 以 .txt 结尾，其中的规则没有读入", "{shown} ends in .txt, so its rules are not read");
        let help = text!("请去掉文件名末尾的 .txt", "take .txt off the end of its name");
        Vec::from_iter(
            (meant && !path.with_extension("").exists())
                .then(|| Diagnostic::warning("unread-file", message).help(help)),
        )
    };
    entries(folder).unwrap_or_default().into_iter().flat_map(of_entry).collect()
}

/// Reads one file of a pack.
pub fn read_text(path: &Path) -> Result<String, Diagnostic> {
    if ordinary_size(path)? > MAX_FILE_BYTES as u64 {
        return Err(refuse_size(path));
    }
    decode(path, fs::read(path).map_err(|error| unreadable(path, &error))?)
}

/// The size of a file. A pipe or a device is refused, since it might never end.
pub(crate) fn ordinary_size(path: &Path) -> Result<u64, Diagnostic> {
    let metadata = fs::metadata(path).map_err(|error| unreadable(path, &error))?;
    if !metadata.is_file() {
        return Err(refuse("read", path, text!("不是普通文件", "not an ordinary file")));
    }
    Ok(metadata.len())
}

pub(crate) fn decode(path: &Path, bytes: Vec<u8>) -> Result<String, Diagnostic> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(refuse_size(path));
    }
    String::from_utf8(bytes).map_err(|error| {
        let line =
            1 + error.as_bytes()[..error.utf8_error().valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
        refuse("encoding", path, text!("第 {line} 行不是 UTF-8 编码", "line {line} is not UTF-8"))
            .help(text!("请以 UTF-8 编码另存", "save the file as UTF-8"))
    })
}
