//! Writes files whole or not at all.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use tiaowen_engine::Errors;
use tiaowen_lang::{Diagnostic, Text, native_path, text};

/// Whether [`write_whole`] may take the place of a file.
#[derive(Clone, Copy)]
pub enum Existing {
    Replace,
    Keep,
}

/// Refuses to write over a folder, a pipe or a device.
pub fn refuse_special(path: &Path) -> Result<(), Diagnostic> {
    if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        let path = path.display();
        return Err(Diagnostic::error("write", text!("{path} 不是普通文件", "{path} is not an ordinary file")));
    }
    Ok(())
}

/// Writes a file whole or not at all: first beside its place, and then moved there.
pub fn write_whole(path: &Path, bytes: &[u8], existing: Existing) -> Result<(), Errors> {
    refuse_special(path)?;
    let write = || {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // On Windows a temporary file can be moved past 260 characters only by such a path as this gives.
        let folder = folder.canonicalize().or_else(|_| std::path::absolute(folder))?;
        let path = &folder.join(path.file_name().unwrap_or_default());
        // Opened as any new file is, and not with a temporary file's private permissions.
        let mut file =
            tempfile::Builder::new().prefix(".tiaowen").make_in(&folder, |path| fs::File::create_new(path))?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        if let Ok(old) = fs::metadata(path) {
            file.as_file().set_permissions(old.permissions())?;
        }
        match existing {
            Existing::Replace => file.persist(path).map(drop).map_err(|failed| failed.error),
            Existing::Keep => file.persist_noclobber(path).map(drop).map_err(|failed| failed.error),
        }
    };
    write().map_err(|error| {
        let (native, Text { zh, en }) = (native_path(path), Text::from(&error));
        let shown = native.display();
        let failed = Diagnostic::error("write", text!("无法写入 {shown}（{zh}）", "{shown} cannot be written ({en})"));
        let help = text!(
            "若它正在 Word、WPS 或 Excel 中打开，请先关闭，或换一个文件名；原文件未被改动",
            "if it is open in Word, WPS or Excel, close it or choose another name; the old file is as it was"
        );
        if path.is_file() && may_be_open(&error) { failed.help(help) } else { failed }.into()
    })
}

/// Windows refuses to replace a file that another program holds: as denied, or as a sharing or lock violation.
fn may_be_open(error: &std::io::Error) -> bool {
    cfg!(windows) && matches!(error.raw_os_error(), Some(5 | 32 | 33))
}

/// What a folder is called, even where it was given as `.`.
pub fn folder_name(folder: &Path) -> String {
    let real = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    real.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Refuses to start anything where one of its files is there already.
pub fn refuse_existing<'p>(paths: impl Iterator<Item = &'p PathBuf>) -> Result<(), Errors> {
    let existing: Vec<_> =
        paths.filter(|path| path.symlink_metadata().is_ok()).map(|path| path.display().to_string()).collect();
    if existing.is_empty() {
        return Ok(());
    }
    let existing = existing.join(", ");
    let error = Diagnostic::error(
        "write",
        text!("已存在：{existing}。未写入任何文件", "nothing was written, because these exist: {existing}"),
    );
    Err(error.help(text!("请为新工程另选一个文件夹", "give the new project a folder of its own")).into())
}

/// Writes each file in turn, and if one cannot be written, removes those before it and the folders made for them.
pub fn write_all_new(paths: &[PathBuf], contents: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<(), Errors> {
    let folders = paths.iter().flat_map(|path| path.ancestors().skip(1));
    let new_folders: Vec<_> = folders.filter(|folder| !folder.exists()).collect();
    paths.iter().zip(contents).enumerate().try_for_each(|(done, (path, bytes))| {
        write_new(path, bytes.as_ref()).inspect_err(|_| {
            paths[..done].iter().for_each(|written| _ = fs::remove_file(written));
            new_folders.iter().for_each(|folder| _ = fs::remove_dir(folder));
        })
    })
}

fn write_new(path: &Path, bytes: &[u8]) -> Result<(), Errors> {
    let folder = path.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(folder).map_err(|error| {
        let (folder, Text { zh, en }) = (folder.display(), Text::from(&error));
        Diagnostic::error("write", text!("无法创建 {folder}（{zh}）", "{folder} cannot be made ({en})"))
    })?;
    write_whole(path, bytes, Existing::Keep)
}
