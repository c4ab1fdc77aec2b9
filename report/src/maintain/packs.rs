//! The packs that are installed.

use std::path::Path;

use serde_json::{Value, json};
use tiaowen_engine::Pack;
use tiaowen_lang::{Language, Text, text};

use crate::output::terminal::screen::table;

/// A pack, and where it was found.
pub struct Listed<'a> {
    pub pack: &'a Pack,
    /// The sort of place, as JSON names it and as people do.
    pub location: (&'a str, &'a str),
    pub folder: Option<&'a Path>,
    /// Whether the project uses it; none if there is no project.
    pub used: Option<bool>,
}

pub fn text(listed: &[Listed], language: Language) -> String {
    let zh = ["", "规则包", "版本", "性质", "施行", "位置", "名称"];
    let en = ["", "Pack", "Version", "Nature", "In force", "Where", "Title"];
    let row = |one: &Listed| {
        let manifest = one.pack.manifest();
        let dates = match (&manifest.in_force_from, &manifest.in_force_until) {
            (Some(from), Some(until)) => text!("{from} 至 {until}", "{from} to {until}"),
            (Some(from), None) => text!("{from} 起", "from {from}"),
            (None, Some(until)) => text!("至 {until}", "until {until}"),
            (None, None) => Text::default(),
        };
        let place =
            one.folder.map_or(one.location.1.to_owned(), |folder| format!("{} ({})", folder.display(), one.location.1));
        vec![
            if one.used == Some(true) { "*" } else { "" }.to_owned(),
            manifest.id.clone(),
            manifest.version.to_string(),
            manifest.nature_label().get(language).to_owned(),
            dates.get(language).to_owned(),
            place,
            manifest.title.get(language).to_owned(),
        ]
    };
    let rows: Vec<_> =
        [language.pick(zh, en).map(String::from).to_vec()].into_iter().chain(listed.iter().map(row)).collect();
    let has_project = listed.iter().any(|one| one.used.is_some());
    table(0, &rows) + if has_project { language.pick("\n* 为工程所用\n", "\n* used by the project\n") } else { "" }
}

pub fn json(listed: &[Listed], language: Language) -> Value {
    let pack = |one: &Listed| {
        let manifest = one.pack.manifest();
        let dependencies = manifest.dependencies.iter().map(|(id, versions)| (id.as_str(), versions.to_string()));
        json!({
            "id": manifest.id,
            "version": manifest.version.to_string(),
            "digest": one.pack.digest(),
            "title": manifest.title.get(language),
            "nature": manifest.nature,
            "code": manifest.code,
            "edition": manifest.edition,
            "in_force_from": manifest.in_force_from,
            "in_force_until": manifest.in_force_until,
            "dependencies": dependencies.collect::<Value>(),
            "location": one.location.0,
            "folder": one.folder.map(Path::to_string_lossy),
            "used": one.used,
        })
    };
    json!({ "format": 1, "packs": listed.iter().map(pack).collect::<Value>() })
}
