//! Paths as their system writes them.

use std::path::{Path, PathBuf};

/// On Windows, the path with one kind of separator and no `\\?\`. Rust puts that back where a long path needs it.
pub fn native_path(path: &Path) -> PathBuf {
    match path.to_str() {
        Some(text) if cfg!(windows) => as_on_windows(text).into(),
        _ => path.to_owned(),
    }
}

/// The name of a file in messages. One with no backslash, as a built-in pack's is, is the same on every system.
pub(crate) fn shown(path: String) -> String {
    if cfg!(windows) && path.contains('\\') { as_on_windows(&path) } else { path }
}

fn as_on_windows(path: &str) -> String {
    let plain = match path.strip_prefix(r"\\?\") {
        Some(rest) if rest.as_bytes().get(1) == Some(&b':') => rest.to_owned(),
        Some(rest) if let Some(share) = rest.strip_prefix(r"UNC\") => format!(r"\\{share}"),
        _ => path.to_owned(),
    };
    plain.replace('/', r"\")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_windows_path_is_written_as_its_user_would() {
        for (path, shown) in [
            (r"\\?\C:\工程\packs/a.clause", r"C:\工程\packs\a.clause"),
            (r"\\?\UNC\server\share/log.xlsx", r"\\server\share\log.xlsx"),
            (r"\\?\Volume{1}\a", r"\\?\Volume{1}\a"),
        ] {
            assert_eq!(super::as_on_windows(path), shown);
        }
    }
}
