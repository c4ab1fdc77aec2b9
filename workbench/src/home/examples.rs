//! The example projects in the program. One is tried as a copy, in a folder of its own.

use std::path::PathBuf;

use serde_json::{Value, json};
use tiaowen_review::files::write_all_new;

use super::folders::{for_new_projects, unused};
use crate::refusal::{Answer, gone};

const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

fn files_of(example: &str) -> impl Iterator<Item = (&'static str, &'static [u8])> {
    FILES.iter().filter_map(move |&(path, bytes)| Some((path.strip_prefix(example)?.strip_prefix('/')?, bytes)))
}

/// Each example's folder and title, and whether it has record files.
pub fn all() -> Value {
    let projects = FILES.iter().filter_map(|&(path, bytes)| Some((path.strip_suffix("/project.toml")?, bytes)));
    let example = |(name, bytes): (&str, &[u8])| {
        let text = String::from_utf8_lossy(bytes);
        let title = text.lines().find_map(|line| line.strip_prefix("name = \"")?.split('"').next());
        let has_records = files_of(name).any(|(path, _)| path.starts_with("records/"));
        json!({ "name": name, "title": title.unwrap_or(name), "hasRecords": has_records })
    };
    projects.map(example).collect()
}

pub fn copy(example: &str) -> Answer<PathBuf> {
    if !files_of(example).any(|(path, _)| path == "project.toml") {
        return Err(gone());
    }
    let folder = unused(&for_new_projects(), example, "");
    let paths =
        files_of(example).map(|(path, _)| path.split('/').fold(folder.clone(), |so_far, part| so_far.join(part)));
    write_all_new(&Vec::from_iter(paths), files_of(example).map(|(_, bytes)| bytes))?;
    Ok(folder)
}
