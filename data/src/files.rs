//! Reads a file's bytes, within a limit.

use std::io::{self, Read};
use std::path::Path;

use tiaowen_lang::{Diagnostic, Text, text};

use crate::limits::Limit;

/// Opens an ordinary file and gives its size. A pipe or a device might never end.
pub fn open(path: &Path, name: &str) -> Result<(std::fs::File, usize), Diagnostic> {
    let metadata = std::fs::metadata(path).map_err(|error| unreadable(name, &error))?;
    if !metadata.is_file() {
        return Err(Diagnostic::error("read", text!("{name} 不是普通文件", "{name} is not an ordinary file")));
    }
    let file = std::fs::File::open(path).map_err(|error| unreadable(name, &error))?;
    Ok((file, usize::try_from(metadata.len()).unwrap_or(usize::MAX)))
}

pub fn read(path: &Path, name: &str, limit: Limit) -> Result<Vec<u8>, Diagnostic> {
    let (file, size) = open(path, name)?;
    limit.check(size, name)?;
    let mut bytes = Vec::with_capacity(size);
    file.take(limit.most as u64 + 1).read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
    limit.check(bytes.len(), name).map(|()| bytes)
}

pub fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    let message: Text = match error.kind() {
        io::ErrorKind::NotFound => text!("找不到文件 {name}", "there is no file {name}"),
        _ => text!("无法读取 {name}（{error}）", "{name} cannot be read ({error})"),
    };
    Diagnostic::error("read", message)
}
