//! Reads packs from folders. Nothing outside a pack's folder is ever read for it.

use std::fs;
use std::path::{Path, PathBuf};

use tiaowen_engine::{Errors, Pack};
use tiaowen_lang::syntax::MAX_FILE_BYTES;
use tiaowen_lang::{Diagnostic, Text, text};

const MAX_DEPTH: usize = 8;
const MAX_FILES: usize = 2000;
const MAX_PACK_BYTES: usize = 32 << 20;

/// Whether a file of this name is part of a pack.
pub fn is_pack_file(name: &str) -> bool {
    name == Pack::MANIFEST || name.ends_with(".clause") || name.ends_with(".rhai")
}

/// Whether a folder is a pack, which it is if it holds a manifest.
pub fn is_pack_folder(folder: &Path) -> bool {
    folder.join(Pack::MANIFEST).is_file()
}

fn refuse(code: &'static str, path: &Path, Text { zh, en }: Text) -> Diagnostic {
    let path = path.display();
    Diagnostic::error(code, text!("{path}：{zh}", "{path}: {en}"))
}

fn unreadable(path: &Path, error: &std::io::Error) -> Diagnostic {
    let Text { zh, en } = error.into();
    refuse("read", path, text!("无法读取（{zh}）", "cannot be read ({en})"))
}

/// A folder's entries in order, without hidden ones and build output.
fn entries(folder: &Path) -> Result<Vec<(String, PathBuf, fs::FileType)>, Diagnostic> {
    let describe =
        |entry: fs::DirEntry| Ok((entry.file_name().to_string_lossy().into_owned(), entry.path(), entry.file_type()?));
    let listed =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| describe(entry?)).collect::<Result<Vec<_>, _>>());
    let mut listed = listed.map_err(|error| unreadable(folder, &error))?;
    listed.retain(|(name, ..)| !name.starts_with('.') && name != "target" && name != "node_modules");
    listed.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(listed)
}

/// The folder of the pack that a file or folder is in, or is.
pub fn enclosing_pack(path: &Path) -> Option<PathBuf> {
    let found = path.ancestors().map(|folder| if folder.as_os_str().is_empty() { Path::new(".") } else { folder });
    found.into_iter().find(|folder| is_pack_folder(folder)).map(Path::to_owned)
}

/// The folders of the packs at or under `path`, in order; or of the pack that `path` is inside.
pub fn find_packs(path: &Path) -> Result<Vec<PathBuf>, Errors> {
    let is_folder = fs::metadata(path).map_err(|error| unreadable(path, &error))?.is_dir();
    let mut found = Vec::new();
    if is_folder {
        search(path, 0, &mut found)?;
    }
    if found.is_empty() {
        found.extend(enclosing_pack(path));
    }
    Ok(found)
}

fn search(folder: &Path, depth: usize, found: &mut Vec<PathBuf>) -> Result<(), Diagnostic> {
    if is_pack_folder(folder) {
        found.push(folder.to_owned());
    } else if depth < MAX_DEPTH {
        for (_, path, kind) in entries(folder)? {
            // A link may be a pack, but is not searched through.
            if kind.is_dir() || is_pack_folder(&path) {
                search(&path, depth + 1, found)?;
            }
        }
    }
    Ok(())
}

/// Reads the pack in a folder.
pub fn read_pack(folder: &Path) -> Result<Pack, Errors> {
    Pack::new(&folder.to_string_lossy(), read_pack_files(folder)?)
}

/// The files of the pack in a folder: each one's path within it, and its text.
pub fn read_pack_files(folder: &Path) -> Result<Vec<(String, String)>, Diagnostic> {
    let mut files = Vec::new();
    read_files(folder, "", &mut files)?;
    Ok(files)
}

fn read_files(folder: &Path, prefix: &str, files: &mut Vec<(String, String)>) -> Result<(), Diagnostic> {
    for (name, path, kind) in entries(folder)? {
        if kind.is_symlink() && (is_pack_file(&name) || path.is_dir()) {
            return Err(refuse(
                "link",
                &path,
                text!(
                    "规则包中不能有链接，它可能指向包外",
                    "a pack cannot hold a link, which could lead out of its folder"
                ),
            ));
        }
        if kind.is_dir() && !is_pack_folder(&path) {
            if prefix.matches('/').count() == MAX_DEPTH {
                return Err(refuse(
                    "limit",
                    &path,
                    text!("文件夹嵌套超过 {MAX_DEPTH} 层的上限", "folders nest past the limit of {MAX_DEPTH}"),
                ));
            }
            read_files(&path, &format!("{prefix}{name}/"), files)?;
        } else if !kind.is_dir() && is_pack_file(&name) {
            files.push((format!("{prefix}{name}"), read_text(&path)?));
            if files.len() > MAX_FILES || files.iter().map(|file| file.1.len()).sum::<usize>() > MAX_PACK_BYTES {
                let size = MAX_PACK_BYTES >> 20;
                return Err(refuse(
                    "limit",
                    &path,
                    text!(
                        "规则包超过 {MAX_FILES} 个文件或 {size} MiB 的上限",
                        "the pack is over the limit of {MAX_FILES} files or {size} MiB"
                    ),
                ));
            }
        }
    }
    Ok(())
}

/// The rule files at or under `path`, in order, whether or not they are in a pack. Links are not followed.
pub fn find_rule_files(path: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    if !fs::metadata(path).map_err(|error| unreadable(path, &error))?.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut found = Vec::new();
    for (name, path, kind) in entries(path)? {
        if kind.is_dir() || kind.is_file() && name.ends_with(".clause") {
            found.extend(find_rule_files(&path)?);
        }
    }
    Ok(found)
}

/// Reads one file of a pack.
pub fn read_text(path: &Path) -> Result<String, Diagnostic> {
    let metadata = fs::metadata(path).map_err(|error| unreadable(path, &error))?;
    // A pipe or a device might never end.
    if !metadata.is_file() {
        return Err(refuse("read", path, text!("不是普通文件", "not an ordinary file")));
    }
    if metadata.len() > MAX_FILE_BYTES as u64 {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(refuse(
            "limit",
            path,
            text!("文件超过 {limit} MiB 的上限", "the file is over the limit of {limit} MiB"),
        ));
    }
    String::from_utf8(fs::read(path).map_err(|error| unreadable(path, &error))?).map_err(|error| {
        let line =
            1 + error.as_bytes()[..error.utf8_error().valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
        refuse("encoding", path, text!("第 {line} 行不是 UTF-8 编码", "line {line} is not UTF-8"))
            .help(text!("请以 UTF-8 编码另存", "save the file as UTF-8"))
    })
}
