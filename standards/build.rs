//! Embeds every file of the shipped packs.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=packs");
    let mut table = String::from("&[");
    list(Path::new("packs"), "", &mut table)?;
    fs::write(Path::new(&env::var("OUT_DIR").map_err(io::Error::other)?).join("packs.rs"), table + "]")
}

/// Adds a `(path, text)` for each file under `folder`, in order.
fn list(folder: &Path, prefix: &str, table: &mut String) -> io::Result<()> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            list(&entry.path(), &format!("{path}/"), table)?;
        } else {
            let _ = write!(
                table,
                "({path:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/packs/\", {path:?}))),"
            );
        }
    }
    Ok(())
}
