//! The cross-checks, on whole projects. Each limit is pinned by the pack's own examples.

use std::fs;

use crate::support::{Scratch, result, root, run};

/// A copy of an example whose records are all text, with one piece of one file replaced.
fn changed(example: &str, file: &str, old: &str, new: &str) -> Scratch {
    let (folder, scratch) = (root().join("examples").join(example), Scratch::with(&[]));
    let records = fs::read_dir(folder.join("records")).into_iter().flatten();
    for name in records.map(|entry| format!("records/{}", entry.unwrap().file_name().display())) {
        scratch.write(&name, fs::read(folder.join(&name)).unwrap());
    }
    scratch.write("project.toml", fs::read(folder.join("project.toml")).unwrap());
    let text = fs::read_to_string(folder.join(file)).unwrap();
    assert!(text.contains(old), "no `{old}` in {file}");
    scratch.write(file, text.replacen(old, new, 1));
    scratch
}

#[test]
fn no_example_contradicts_itself_but_the_one_that_is_meant_to() {
    for folder in fs::read_dir(root().join("examples")).unwrap().map(|entry| entry.unwrap().path()) {
        if !folder.join("project.toml").exists() {
            continue;
        }
        let answer = run(&["check", folder.to_str().unwrap(), "--format", "json"]).json();
        let speaks = answer["counts"].as_array().unwrap().iter().any(|row| {
            row["pack"].as_str().unwrap().starts_with("crosscheck")
                && ["fail", "warn", "unknown", "error"].iter().any(|status| row[status].as_u64() > Some(0))
        });
        assert_eq!(speaks, folder.ends_with("too-few-piles"), "{}", folder.display());
    }
}

#[test]
fn only_a_named_reason_closes_a_contradiction() {
    let with = |signoff: &str| {
        let more = format!("[[signoff]]\nclause = \"X.6.2\"\nholds = true\n{signoff}\n[[signoff]]");
        let scratch = changed("ddc-complete", "project.toml", "[[signoff]]", &more);
        let project = fs::read_to_string(scratch.path().join("project.toml")).unwrap();
        scratch.write("project.toml", project.replace("probe_count = 6", "probe_count = 60"));
        let run = scratch.run(&["check", "."]);
        assert!(!run.out.contains("cross-checks agree"));
        assert_eq!(run.out.contains("1 of the cross-checks explained by a reason"), run.code == 0);
        run.code
    };
    assert_eq!(with("by = \"designer\"\nevidence = \"SJ-02\""), 3);
    assert_eq!(with("check = \"probes\"\nevidence = \"SJ-02\""), 3);
    assert_eq!(with("check = \"probes\"\nby = \"designer\"\nevidence = \"SJ-02\""), 0);
}

#[test]
fn a_contradiction_names_both_facts_and_where_they_are() {
    let scratch = changed("ddc-complete", "records/piles.csv", "D-02,1.10,0.00", "D-02,0.05,0.00");
    scratch.run(&["check", "."]).exits(3).says(&["X.5.1", "from pile D-01", "piles.csv"]);
}

#[test]
fn a_curve_copied_into_another_zone_is_found() {
    let test = |id: &str| {
        let steps = [(50, 1.1), (100, 2.3), (150, 3.6), (200, 5.2)]
            .map(|(pressure, sunk)| format!("{{ pressure = \"{pressure} kPa\", settlement = \"{sunk} mm\" }}"));
        format!("[[zone]]\nid = \"{id}\"\n[[zone.load_test]]\nid = \"{id}1\"\nstep = [{}]\n", steps.join(", "))
    };
    let project = format!("format = 1\nstandards = [\"cecs197\"]\n{}{}", test("A"), test("B"));
    let answer = Scratch::with(&[("project.toml", &project)]).run(&["check", ".", "--format", "json"]).json();
    assert_eq!(result(&answer, "zone:B/load_test:B1", "X.6.3/borrowed")["status"], "unknown");
}
