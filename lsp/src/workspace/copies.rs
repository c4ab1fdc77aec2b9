//! Read-only copies of embedded and zipped packs, because an editor can only open a real file.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tiaowen_engine::Pack;

#[derive(Clone)]
pub struct ReadOnlyCopies(Option<PathBuf>);

impl ReadOnlyCopies {
    pub fn in_cache() -> Self {
        let chosen = std::env::var_os("TIAOWEN_CACHE").and_then(|folder| std::path::absolute(folder).ok());
        Self(chosen.or_else(|| Some(dirs::cache_dir()?.join("tiaowen"))).map(|cache| cache.join("packs")))
    }

    pub fn hold(&self, path: &Path) -> bool {
        self.0.as_ref().is_some_and(|folder| path.starts_with(folder))
    }

    /// The folder of a pack's copy, after writing each file that is missing or was changed.
    pub fn of(&self, pack: &Pack) -> io::Result<PathBuf> {
        let digest = pack.digest();
        let short = &digest[digest.len() - 16..];
        let folder = self.0.as_ref().ok_or(io::ErrorKind::NotFound)?.join(short).join(&pack.manifest().id);
        for (name, file) in pack.files() {
            let path = folder.join(name);
            if fs::read(&path).is_ok_and(|bytes| bytes == file.text.as_bytes()) {
                continue;
            }
            let parent = path.parent().unwrap_or(&folder);
            fs::create_dir_all(parent)?;
            let mut copy = tempfile::NamedTempFile::new_in(parent)?;
            copy.write_all(file.text.as_bytes())?;
            let mut permissions = copy.persist(&path)?.metadata()?.permissions();
            permissions.set_readonly(true);
            fs::set_permissions(&path, permissions)?;
        }
        Ok(folder)
    }
}
