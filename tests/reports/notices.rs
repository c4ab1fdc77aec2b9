//! What every report says beside the standards' results: cross-checks, reasons, lots, remedies and unread inputs.

use serde_json::json;

use super::{PROJECT, each_says, loft};
use crate::support::{Scratch, manifest};

/// A lot needs half of its joists measured, and 60% of those within the limit on sag. Clause 2.2 is mandatory.
const LOTS: &str = r#"
extend joist {
    input lot: text "检验批" en "Lot"
    input replaced_by: id of joist "替换的搁栅" en "Replaced by"
    input approved_by: text "批准人" en "Approved by"
    remedy replaced(by = replaced_by, approved = approved_by) "更换" en "Replaced"
}

clause 2.1 "检验批" en "Lots" {
    stage acceptance
    for joist
    lots general(by = lot, sample = 50% * lot_size, rate = 60%) "一般项目按检验批验收" en "Ordinary items by lot"
}

clause 2.2 "跨度上限" en "Longest span" {
    for bay
    shall longest: span <= 7 m "跨度上限" en "Longest span"
}"#;

const CROSSCHECK: &str = r#"
clause X.1 "挠度与高度" en "Sag and depth" {
    stage acceptance
    for joist
    shall plausible: sag < depth or justified "挠度小于高度" en "Sag is under the depth"
        says "挠度 {sag} 不小于高度 {depth}。" en "The sag, {sag}, is not under the depth, {depth}."
}"#;

/// Lot `one` has A to D, of which B sags and D is not measured. In lot `two`, E is too shallow and F replaces it.
pub const JOISTS: &str = "id,depth (mm),sag (mm),lot,replaced_by,approved_by\n\
    A,300,20,one,,\nB,300,25,one,,\nC,300,20,one,,\nD,300,,one,,\nE,290,20,two,F,Wu\nF,300,20,two,,\n";

/// A sound bay of those joists, under the floors and a code of lots.
pub fn by_lots(joists: &str) -> Scratch {
    let project = PROJECT.replace("2.1 kPa", "2 kPa").replace(r#"["floors"]"#, r#"["floors", "code"]"#);
    let project = project.replace("claimed = { q_d = \"2.9 kPa\" }", "");
    let scratch = loft(&project, joists);
    scratch.write(
        "packs/code/pack.toml",
        manifest("code", "1.0.0", "code = \"C 1\"\nmandatory = true\n[dependencies]\nfloors = \"1\""),
    );
    scratch.write("packs/code/code.clause", LOTS);
    scratch
}

fn crosschecked(project: &str, joists: &str) -> Scratch {
    let scratch = loft(&project.replace(r#"["floors"]"#, r#"["floors", "figures"]"#), joists);
    scratch.write(
        "packs/figures/pack.toml",
        manifest("figures", "1.0.0", "nature = \"crosscheck\"\n[dependencies]\nfloors = \"1\""),
    );
    scratch.write("packs/figures/figures.clause", CROSSCHECK);
    scratch
}

#[test]
fn a_contradiction_is_told_apart_in_its_own_sentence_with_how_to_explain_it() {
    let scratch = crosschecked(PROJECT, "id,depth (mm),sag (mm)\nA,300,310\n");
    each_says(&scratch, &[], &["not clauses of a standard", "is not under the depth, 300 mm", "A blanket sign-off"]);
    let sentence = "The sag, 310 mm (joists.csv!C2), is not under the depth, 300 mm (joists.csv!B2).";
    scratch.run(&["check", "."]).says(&[
        "Cross-checks (not clauses",
        sentence,
        r#"clause = "X.1", check = "plausible""#,
    ]);
    let checked = scratch.run(&["check", ".", "--format", "json", "--all"]).json();
    let result = checked["results"].as_array().unwrap().iter().find(|one| one["clause"] == "X.1").unwrap();
    assert_eq!(
        [&result["crosscheck"], &result["needs_reason"], &result["says"]],
        [&json!(true), &json!(true), &json!(sentence)]
    );
}

#[test]
fn an_input_that_no_check_read_is_listed_and_is_no_warning() {
    let scratch = loft(&PROJECT.replace("span =", "stated_load = \"3.3 kPa\"\nspan ="), super::JOISTS);
    each_says(&scratch, &[], &["read by no check", "Bay east: The maker's design load", "higher than ours"]);
    scratch.run(&["check", "."]).says(&["The maker's design load (stated_load)", "3.3 kPa", "higher than ours"]);
    let checked = scratch.run(&["check", ".", "--format", "json"]).json();
    assert!(
        checked["unread"]
            .as_array()
            .unwrap()
            .iter()
            .any(|one| one["name"] == "stated_load" && one["subject"] == "bay:east")
    );
    assert!(!checked["warnings"].to_string().contains("stated_load"));
    // 1.5 × 2.1 kPa.
    assert_eq!([&checked["beside"][0]["given"], &checked["beside"][0]["computed"]], [&json!(3.3), &json!(3.15)]);
}

#[test]
fn lots_a_covered_failure_and_a_remedy_are_in_every_report() {
    let scratch = by_lots(JOISTS);
    let phrases = [
        "Each failure is covered by its lot's pass rate, or was remedied.",
        "Bay east / Lot one",
        "fail (covered by the lot's rate)",
        "fail (remedied)",
        "1 not sampled",
        "Joist F stands in its place; approved by Wu",
        "No mandatory clause is found breached",
    ];
    each_says(&scratch, &[], &phrases);
    scratch.run(&["check", "."]).exits(0).says(&phrases);
    let checked = scratch.run(&["check", ".", "--format", "json"]).json();
    let sag = &checked["lots"][0]["items"][0];
    assert_eq!(["size", "needed", "taken", "met"].map(|key| sag[key].as_u64().unwrap()), [4, 2, 3, 2]);
    assert_eq!(checked["remedies"][0]["new"], "bay:east/joist:F");
    assert_eq!(checked["breaches"], json!([]));
}

#[test]
fn a_breach_of_a_mandatory_clause_is_counted_apart() {
    let scratch = by_lots("id,depth (mm),sag (mm)\nA,300,20\nB,300,20\n");
    let project = std::fs::read_to_string(scratch.path().join("project.toml")).unwrap();
    // At 8 m a joist must be 400 mm deep, so both fail clause 1.2.
    scratch.write("project.toml", project.replace("6 m", "8 m"));
    each_says(&scratch, &[], &["Mandatory clauses breached: 1 (C 1 2.2)"]);
    let breaches = json!([
        { "pack": "code", "clause": "2.2", "mandatory": true },
        { "pack": "floors", "clause": "1.2", "mandatory": false },
    ]);
    assert_eq!(scratch.run(&["check", ".", "--format", "json"]).json()["breaches"], breaches);
}
