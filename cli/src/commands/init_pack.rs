//! `tiaowen init --pack`

use std::fs;
use std::path::Path;

use serde_json::json;
use tiaowen_engine::{Errors, Pack};
use tiaowen_lang::{Diagnostic, printable, text};
use tiaowen_report::terminal::quoted;
use tiaowen_review::files::{folder_name, write_all_new};
use tiaowen_standards::Catalog;

use crate::console::{Console, Exit};
use crate::options::Format;

/// The manifest is last, so that the folder is a pack only once it is whole.
const STARTER: [(&str, &str); 3] = [
    ("inputs.clause", include_str!("starter/inputs.clause")),
    ("2-steps.clause", include_str!("starter/2-steps.clause")),
    (Pack::MANIFEST, include_str!("starter/pack.toml.in")),
];

/// Starts a pack in a folder that is new or empty.
pub fn run(folder: &Path, format: Format, console: &Console) -> Result<Exit, Errors> {
    let shown = printable(&folder.to_string_lossy()).into_owned();
    let is_visible = |entry: fs::DirEntry| !entry.file_name().to_string_lossy().starts_with('.');
    if folder.read_dir().is_ok_and(|entries| entries.flatten().any(is_visible)) {
        let error = Diagnostic::error("write", text!("{shown} 不是空文件夹", "{shown} is not empty"));
        return Err(error.help(text!("请为新规则包另选一个文件夹", "give the new pack a folder of its own")).into());
    }
    let (id, argument) = (id_for(folder)?, quoted(&shown));
    let paths = STARTER.map(|(name, _)| folder.join(name));
    write_all_new(&paths, STARTER.map(|(_, text)| text.replace("{id}", &id)))?;
    match format {
        Format::Json => console.print_json(&json!({ "format": 1, "pack": id, "files": paths.map(|path| path.display().to_string()) })),
        Format::Text => console.print_text(
            text!(
                "已在 {shown} 中新建规则包 {id}，内有一条虚构的条文，供照着改写。\n下一步：tiaowen test {argument}\n",
                "Started the pack {id} in {shown}, with one invented clause to write yours from.\nNext: tiaowen test {argument}\n"
            )
            .get(console.language),
        ),
    }?;
    Ok(Exit::Pass)
}

/// The folder's name, as far as an id can spell it. It is never a shipped pack's id, which it would stand in for.
fn id_for(folder: &Path) -> Result<String, Errors> {
    let name = folder_name(folder).to_lowercase();
    let words: Vec<_> =
        name.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty()).collect();
    let id = if words.is_empty() { "pack".to_owned() } else { words.join("-") };
    let is_taken = Catalog::embedded()?.installed().iter().any(|one| one.pack.manifest().id == id);
    Ok(if is_taken || words.is_empty() || !id.starts_with(|c: char| c.is_ascii_lowercase()) {
        format!("my-{id}")
    } else {
        id
    })
}
