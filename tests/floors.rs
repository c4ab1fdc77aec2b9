//! A small invented standard and a project under it, for the tests of versions, amendments and locks.

use crate::support::{Scratch, manifest};

pub const RULES: &str = r#"
choice timber {
    pine "松" en "Pine"
    oak "栎" en "Oak"
    fir "杉" en "Fir"
}
kind bay in project "开间" en "Bay" {
    input timber: timber "木材" en "Timber"
    input span: m "跨度" en "Span" possible over 0 m
    input load: kPa "荷载" en "Load"
}
table allowed(timber) {
    pine or fir => 2 kPa
    oak => 4 kPa
}
clause 1 "跨度" en "Span" {
    for bay
    shall span: span <= 4 m "跨度" en "Span"
    should long: span >= 1 m and load > 0 kPa "不过短" en "Not too short"
}
clause 2 "荷载" en "Load" {
    for bay
    let margin = allowed(timber) - load
    shall load: margin >= 0 kPa "荷载" en "Load"
}
"#;

/// Writes a pack of one rule file.
pub fn pack(scratch: &Scratch, folder: &str, (id, version): (&str, &str), more: &str, rules: &str) {
    scratch.write(&format!("{folder}/pack.toml"), manifest(id, version, more));
    scratch.write(&format!("{folder}/a.clause"), rules);
}

/// Writes `floors` at a version, with the longest span that it allows.
pub fn floors(scratch: &Scratch, folder: &str, version: &str, span: &str) {
    pack(scratch, folder, ("floors", version), "", &RULES.replace("<= 4 m", &format!("<= {span}")));
}

pub fn amendment(scratch: &Scratch, folder: &str, id: &str, rules: &str) {
    pack(scratch, folder, (id, "1.0.0"), "nature = \"amendment\"\n[dependencies]\nfloors = \"1\"", rules);
}

/// A project of one pine bay, 3.5 m across and under 1.5 kPa, which meets [`RULES`].
pub fn project(standards: &str, more: &str) -> String {
    format!(
        "format = 1\nname = \"Barn\"\nstandards = [{standards}]\n{more}\n\
        [[bay]]\nid = \"a\"\ntimber = \"pine\"\nspan = \"3.5 m\"\nload = \"1.5 kPa\"\n"
    )
}

/// That project, with `floors` 1.0.0 beside it.
pub fn barn(standards: &str) -> Scratch {
    let scratch = Scratch::with(&[("project.toml", &project(standards, ""))]);
    floors(&scratch, "packs/floors", "1.0.0", "4 m");
    scratch
}

/// Each pack that a check used, as `id version`.
pub fn packs_used(scratch: &Scratch, more: &[&str]) -> Vec<String> {
    let result = scratch.run(&[&["check", ".", "--format", "json"], more].concat()).json();
    let name =
        |pack: &serde_json::Value| format!("{} {}", pack["id"].as_str().unwrap(), pack["version"].as_str().unwrap());
    result["packs"].as_array().unwrap().iter().map(name).collect()
}
