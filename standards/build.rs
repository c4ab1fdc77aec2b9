//! Embeds every file of the shipped packs. Rule files are parsed here too, so that the program starts quickly.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use tiaowen_lang::File;
use tiaowen_lang::syntax::{Extent, parse};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=packs");
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    let mut table = String::from("&[");
    for (number, (name, path)) in files_under(&env::current_dir()?.join("packs"), "")?.into_iter().enumerate() {
        let Some((pack, name)) = name.split_once('/') else { continue };
        let _ = write!(table, "({pack:?}, {name:?}, include_str!({path:?}), &[");
        if name.ends_with(".clause") {
            let file = File::new(name, fs::read_to_string(&path)?);
            // A file with a mistake is left to be parsed by the program, which reports it.
            let trees = [Extent::Vocabulary, Extent::Rules].map(|extent| parse(file.clone(), extent).packed());
            for (extent, tree) in trees.into_iter().map_while(|tree| tree).enumerate() {
                let packed = out.join(format!("{number}-{extent}.tree"));
                fs::write(&packed, tree)?;
                let _ = write!(table, "include_bytes!({packed:?}),");
            }
        }
        table += "]),";
    }
    fs::write(out.join("packs.rs"), table + "]")
}

/// Each file's name from `prefix` on, and its path, in order.
fn files_under(folder: &Path, prefix: &str) -> io::Result<Vec<(String, PathBuf)>> {
    let (mut entries, mut files) = (fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?, Vec::new());
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            files.extend(files_under(&entry.path(), &format!("{name}/"))?);
        } else {
            files.push((name, entry.path()));
        }
    }
    Ok(files)
}
