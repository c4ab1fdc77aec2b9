//! Reads a file's bytes, within a limit.

use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use rayon::prelude::*;
use tiaowen_lang::{Diagnostic, Text, text};

use crate::limits::Limit;

/// A large file is read in parts of this size, side by side.
const PART: usize = 4 << 20;

pub fn read(path: &Path, name: &str, limit: Limit) -> Result<Vec<u8>, Diagnostic> {
    let metadata = std::fs::metadata(path).map_err(|error| unreadable(name, &error))?;
    // A pipe or a device might never end.
    if !metadata.is_file() {
        return Err(Diagnostic::error("read", text!("{name} 不是普通文件", "{name} is not an ordinary file")));
    }
    let size = usize::try_from(metadata.len()).unwrap_or(usize::MAX);
    limit.check(size, name)?;
    let mut bytes = vec![0; size];
    let read_part = |(index, part): (usize, &mut [u8])| {
        let mut file = std::fs::File::open(path)?;
        file.seek(SeekFrom::Start((index * PART) as u64))?;
        file.read_exact(part)
    };
    bytes.par_chunks_mut(PART).enumerate().try_for_each(read_part).map_err(|error| unreadable(name, &error))?;
    Ok(bytes)
}

fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    let Text { zh, en } = error.into();
    let message = match error.kind() {
        io::ErrorKind::NotFound => text!("找不到文件 {name}", "there is no file {name}"),
        _ => text!("无法读取 {name}（{zh}）", "{name} cannot be read ({en})"),
    };
    Diagnostic::error("read", message)
}
