//! Which version of a pack a project gets, and what is said when there is none to give.

use crate::floors::{RULES, barn, floors, pack, packs_used, project};
use crate::support::{Scratch, run};

fn side_by_side(standards: &str) -> Scratch {
    let scratch = barn(standards);
    for (folder, version) in [("packs/b", "1.2.0"), ("packs/c", "1.2.3"), ("packs/d", "1.10.0")] {
        floors(&scratch, folder, version, "4 m");
    }
    floors(&scratch, "packs/e", "2.0.0", "3 m");
    scratch
}

fn user(scratch: &Scratch, (id, version): (&str, &str), dependencies: &str) {
    let rules = "clause 1 \"一\" {\nshall sure: true\n}";
    pack(scratch, &format!("packs/{id}-{version}"), (id, version), &format!("[dependencies]\n{dependencies}"), rules);
}

#[test]
fn a_pin_takes_the_newest_version_that_it_allows() {
    for (pin, version) in [("", "2.0.0"), ("@1", "1.10.0"), ("@1.2", "1.2.3"), ("@1.2.0", "1.2.0"), ("@1.0", "1.0.0")] {
        assert_eq!(packs_used(&side_by_side(&format!("\"floors{pin}\"")), &[]), [format!("floors {version}")]);
    }
    side_by_side("\"floors\"").run(&["check", "."]).exits(1);
    side_by_side("\"floors@1\"").run(&["check", "."]).exits(0);
}

#[test]
fn a_given_pack_comes_first_unless_a_pin_rules_it_out() {
    let scratch = side_by_side("\"floors\"");
    floors(&scratch, "mine", "1.1.0", "4 m");
    assert_eq!(packs_used(&scratch, &["--pack", "mine"]), ["floors 1.1.0"]);
    scratch.write("project.toml", project("\"floors@2\"", ""));
    scratch.run(&["check", ".", "--pack", "mine"]).exits(1).says(&["--pack gives floors 1.1.0, but 2.0.0 is used"]);
}

#[test]
fn a_pack_or_version_that_is_not_there_is_an_error_at_its_line() {
    let fails = |standards, words: &[&str]| _ = side_by_side(standards).run(&["check", "."]).exits(2).says(words);
    fails("\"floors@3\"", &["project.toml:3", "not installed", "2.0.0, 1.10.0, 1.2.3, 1.2.0, 1.0.0"]);
    fails("\"flors\"", &["project.toml:3", "did you mean `floors`?"]);
    fails("\"floors@new\"", &["project.toml:3", "cannot be read", "floors@1.2"]);
    fails("\"floors@1\", \"floors@2\"", &["conflict"]);
}

#[test]
fn a_dependency_narrows_the_choice() {
    let scratch = side_by_side("\"floors\", \"roofs\"");
    user(&scratch, ("roofs", "1.0.0"), "floors = \"~1.2\"");
    assert_eq!(packs_used(&scratch, &[]), ["floors 1.2.3", "roofs 1.0.0"]);
}

#[test]
fn missing_conflicting_and_circular_dependencies_name_the_packs() {
    let scratch = side_by_side("\"roofs\", \"walls\"");
    let fails = |words: &[&str]| _ = scratch.run(&["check", "."]).exits(2).says(words);
    user(&scratch, ("roofs", "1.0.0"), "floors = \"1\"");
    user(&scratch, ("walls", "1.0.0"), "bricks = \"1\"");
    fails(&["walls 1.0.0 depends on bricks ^1, which is not installed", "pack.toml:6"]);
    user(&scratch, ("walls", "1.0.0"), "floors = \"2\"");
    fails(&["conflict", "roofs 1.0.0 depends on floors ^1", "walls 1.0.0 depends on floors ^2"]);
    user(&scratch, ("walls", "1.0.0"), "roofs = \"1\"");
    user(&scratch, ("roofs", "1.0.0"), "walls = \"1\"");
    fails(&["roofs → walls → roofs"]);
}

#[test]
fn two_different_packs_of_one_version_are_an_error() {
    let scratch = barn("\"floors\"");
    floors(&scratch, "packs/twin", "1.0.0", "9 m");
    scratch.run(&["check", "."]).exits(2).says(&["are both floors 1.0.0, but they differ"]);
}

#[test]
fn a_date_outside_the_dates_in_force_gives_a_warning() {
    let scratch = barn("\"floors\"");
    let dates = "in_force_from = 2020-03-01\nin_force_until = \"2024-12-31\"";
    pack(&scratch, "packs/floors", ("floors", "1.0.0"), dates, RULES);
    let warning = |date: &str| {
        scratch.write("project.toml", project("\"floors\"", &format!("date = {date}")));
        scratch.run(&["check", "."]).exits(0).err
    };
    assert!(warning("2020-02-29").contains("before floors 1.0.0 came into force on 2020-03-01"));
    assert!(warning("2025-01-01").contains("until 2024-12-31"));
    assert_eq!([warning("2020-03-01"), warning("2024-12-31")], ["", ""]);
}

#[test]
fn packs_lists_every_version_and_marks_the_one_in_use() {
    let scratch = side_by_side("\"floors@1.2\"");
    let listed = scratch.run(&["packs", ".", "--format", "json"]).exits(0).json();
    let packs = listed["packs"].as_array().unwrap();
    assert_eq!(packs.iter().filter(|pack| pack["id"] == "floors" && pack["location"] == "beside").count(), 5);
    let used: Vec<_> = packs.iter().filter(|pack| pack["used"] == true).map(|pack| &pack["version"]).collect();
    assert_eq!(used, ["1.2.3"]);
    run(&["packs"]).exits(0).says(&["tcecs-rcp", "cecs197", "built in", "practice, not a standard"]);
    side_by_side("\"floors@3\"").run(&["packs", "."]).exits(2).says(&["1.10.0", "not installed"]);
}
