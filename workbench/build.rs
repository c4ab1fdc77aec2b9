//! Embeds the page's scripts and styles, the manuals and the example projects.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    // `samples` is a link, so that a packaged crate has them too. A checkout on Windows may not keep links.
    let examples = if Path::new("samples").is_dir() { "samples" } else { "../examples" };
    embed("page", "page.rs")?;
    embed("manual", "manual.rs")?;
    embed(examples, "examples.rs")
}

/// Writes a table of each file's path under `folder`, and its bytes.
fn embed(folder: &str, name: &str) -> io::Result<()> {
    println!("cargo::rerun-if-changed={folder}");
    let mut table = String::from("&[");
    list(&env::current_dir()?.join(folder), "", &mut table)?;
    fs::write(PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join(name), table + "]")
}

fn list(folder: &Path, prefix: &str, table: &mut String) -> io::Result<()> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let (name, path) = (format!("{prefix}{}", entry.file_name().to_string_lossy()), entry.path());
        if path.is_dir() {
            list(&path, &format!("{name}/"), table)?;
        } else if !name.ends_with(".d.ts") {
            let _ = write!(table, "({name:?}, include_bytes!({path:?})),");
        }
    }
    Ok(())
}
