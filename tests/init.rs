//! `tiaowen init` for a project, and `tiaowen inputs`.

use std::fs;

use serde_json::{Value, json};
use tiaowen_data::{ProjectFile, ReadOptions};
use tiaowen_engine::{Facts, Project, Selection, Status, check};
use tiaowen_lang::Language;
use tiaowen_standards::{Catalog, Request};

use crate::support::{Scratch, manifest};

#[test]
fn every_template_of_every_standard_reads_back_whole_and_leaves_its_checks_unknown() {
    let catalog = Catalog::embedded().unwrap();
    let ids: std::collections::BTreeSet<_> =
        catalog.installed().iter().map(|one| one.pack.manifest().id.clone()).collect();
    for id in ids {
        let rules = catalog.load(&[Request::parse(&id).unwrap()]).unwrap();
        let empty = Project::new("名\"称", [&id], Facts::new(&rules));
        let outcome = check(&rules, &empty, &Selection::default());
        // A pack of vocabulary or cross-checks alone has nothing to check.
        let Some(outcome) = outcome.ok().filter(|outcome| !outcome.tallies.is_empty()) else { continue };
        for language in [Language::Zh, Language::En] {
            let scratch = Scratch::with(&[]);
            let files = tiaowen_data::templates(&outcome, std::slice::from_ref(&id), language).unwrap();
            files.iter().for_each(|(path, bytes)| scratch.write(path, bytes));
            let read = ProjectFile::open(scratch.path()).unwrap().read(&rules, &ReadOptions::default());
            let project = read.unwrap_or_else(|errors| panic!("{id}: {errors}"));
            assert_eq!((&project.name[..], project.intake.len()), ("名\"称", files.len() - 1));
            assert!(project.intake.iter().all(|intake| intake.notes.is_empty()), "{id}: {:?}", project.intake);
            let counts = check(&rules, &project, &Selection::default()).unwrap().counts();
            assert!(counts[Status::Unknown] > 0 && counts[Status::Fail] == 0, "{id}");
        }
    }
}

const STAIRS: &str = r#"
kind flight in project "梯段" en "Flight" {
    input width: m "梯段宽" en "Width"
    input unused: m "无用" en "Unused"
}
kind tread in flight "踏步" en "Tread" {
    id "踏步号" en "Tread no."
    input rise: mm "踏步高" en "Rise" heading "高度"
}
clause 1.1 "宽度" en "Width" {
    for flight
    shall width: width >= 1.1 m
}
clause 2.1 "踏步" en "Treads" {
    for tread
    stage acceptance
    shall rise: rise <= 175 mm
}
"#;

fn stairs() -> Scratch {
    Scratch::with(&[
        ("house/packs/stairs/pack.toml", &manifest("stairs", "1.0.0", "")),
        ("house/packs/stairs/all.clause", STAIRS),
    ])
}

#[test]
fn a_new_project_on_any_subject_is_filled_in_and_checked() {
    let scratch = stairs();
    scratch.run(&["init", "house", "--standard", "stairs"]).exits(0).says(&["tread.xlsx", "tiaowen check house"]);
    let missing = |scratch: &Scratch| {
        let answer = scratch.run(&["inputs", "house", "--format", "json"]).exits(0).json();
        answer["missing"].as_array().unwrap().iter().map(|one| one["name"].clone()).collect::<Value>()
    };
    assert_eq!(missing(&scratch), json!(["width", "tread"]));
    let text = fs::read_to_string(scratch.path().join("house/project.toml")).unwrap();
    assert!(text.contains("梯段宽 Width") && !text.contains("unused"));
    scratch.write("house/project.toml", text.replace("# width = \"? m\"", "width = \"1.2 m\""));
    scratch.write("house/records/tread.xlsx", "踏步号,高度(cm)\n1,17\n");
    scratch.run(&["check", "house"]).exits(0);
    scratch.run(&["inputs", "house"]).exits(0).says(&["nothing is missing"]);
}

#[test]
fn a_stage_asks_only_for_its_own_inputs() {
    let scratch = stairs();
    let written = scratch
        .run(&["init", "flat", "--standard", "house/packs/stairs", "--stage", "design", "--format", "json"])
        .exits(0)
        .json();
    assert_eq!(written["files"].as_array().unwrap().len(), 1);
    let design =
        scratch.run(&["inputs", "house/packs/stairs", "--stage", "design"]).exits(0).says(&["width", "clauses: 1.1"]);
    assert!(!design.out.contains("rise"));
    let all = scratch.run(&["inputs", "stairs", "--pack", "house/packs", "--format", "json"]).exits(0).json();
    let rise = &all["inputs"][1];
    assert_eq!((&rise["unit"], &rise["headings"]), (&json!("mm"), &json!(["踏步高", "Rise", "高度"])));
    assert_eq!(rise["clauses"], json!([{ "pack": "stairs", "clause": "2.1" }]));
}

#[test]
fn nothing_is_overwritten_and_nothing_is_half_made() {
    let scratch = stairs();
    scratch.write("house/records/tread.xlsx", "mine");
    scratch.run(&["init", "house", "--standard", "stairs"]).exits(2).says(&["tread.xlsx"]);
    assert_eq!(fs::read_to_string(scratch.path().join("house/records/tread.xlsx")).unwrap(), "mine");
    assert!(!scratch.path().join("house/project.toml").exists());
    scratch.run(&["init", "other", "--standard", "no-such"]).exits(2).says(&["no-such"]);
    assert!(!scratch.path().join("other").exists());
}
