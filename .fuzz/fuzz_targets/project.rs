//! Any text as a project file in TOML or JSON, which is read and then edited.
#![no_main]

mod rules;

use std::path::Path;

use tiaowen_data::{Address, Edit, ProjectFile};

const SHEET: &str = "桩号,桩长(m)\nK1,8";

libfuzzer_sys::fuzz_target!(|text: &str| {
    _ = tiaowen_data::fuzz::sheet(&rules::RULES, text, SHEET.as_bytes());
    let Ok(file) = ProjectFile::parse(Path::new("project.toml"), text.to_owned()) else { return };
    let zone = Address::project().child("zone", "a");
    let edits = [
        Edit::Input { thing: zone.child("pile", "K1"), input: "length".into(), value: "8 m".into() },
        Edit::Input { thing: zone.child("pile", "K1"), input: "length".into(), value: String::new() },
        Edit::Add { parent: zone.clone(), kind: "layer".into(), fields: vec![("thickness".into(), "2 m".into())] },
        Edit::AddFile { owner: zone.clone(), kind: "pile".into(), file: "b.csv".into() },
        Edit::Remove { thing: zone },
    ];
    for edited in edits.iter().filter_map(|edit| file.edited(&rules::RULES, std::slice::from_ref(edit)).ok()) {
        assert!(ProjectFile::parse(Path::new("project.toml"), edited).is_ok());
    }
});
