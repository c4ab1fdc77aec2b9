//! GB 55003, named beside a method's own standard.

use std::fs;

use serde_json::Value;

use crate::support::{Scratch, result, root};

/// What GB 55003 asks of the complete T/CECS example that its own standard has not asked already.
const ONLY_HERE: &str = "2.1.1 2.1.3 2.1.5 2.1.6 2.1.7 2.1.9 2.1.10 2.2.1 2.2.2 2.2.4 2.3.2 2.3.3 2.3.4 2.3.5 \
    4.1.2 4.1.3 4.2.4 4.2.6 4.3.4 4.3.5 4.4.1 4.4.2 4.4.4 4.4.5 4.4.6 4.4.7";

/// That example under both, with `more` in its zone.
fn check(more: &str, exit: i32) -> Value {
    let (example, scratch) = (root().join("examples/rcp-complete"), Scratch::with(&[]));
    for file in fs::read_dir(example.join("records")).unwrap().map(Result::unwrap) {
        scratch.write(&format!("records/{}", file.file_name().display()), fs::read(file.path()).unwrap());
    }
    let project = fs::read_to_string(example.join("project.toml"))
        .unwrap()
        .replacen(
            "[\"tcecs-rcp\"]",
            "[\"tcecs-rcp\", \"gb55003\"]\nfoundation_life = \"50年\"\nstructure_life = \"50年\"",
            1,
        )
        .replacen("[[zone]]", &format!("[[zone]]\nexpansive = false\npermafrost = false\n{more}"), 1);
    let clauses: Vec<_> = ONLY_HERE.split(' ').collect();
    let signoff =
        format!("pack = \"gb55003\"\nclause = {clauses:?}\nholds = true\nby = \"总监理工程师\"\nevidence = \"YS-02\"");
    scratch.write("project.toml", format!("{project}\n[[signoff]]\n{signoff}\n"));
    scratch.run(&["check", ".", "--format", "json", "--all"]).exits(exit).json()
}

#[test]
fn what_the_standard_has_signed_is_not_asked_again() {
    let answer = check("eccentric = false", 0);
    for check in ["2.1.2/survey", "2.3.1/planned", "4.4.8/density"] {
        assert_eq!(result(&answer, "zone:A", check)["status"], "pass", "{check}");
    }
}

#[test]
fn an_edge_is_held_to_the_corrected_capacity() {
    // 1.2 × (170 + 18 × (1.5 − 0.5)) = 225.6 kPa.
    check("p_kmax = \"225.6 kPa\"", 0);
    assert_eq!(result(&check("p_kmax = \"225.7 kPa\"", 1), "zone:A", "4.2.2/edge_pressure")["status"], "fail");
    check("eccentric = true", 3);
}
