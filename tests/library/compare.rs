//! `tiaowen diff` on two submissions.

use serde_json::Value;

use super::hall::{alter, hall, lines};
use crate::support::Scratch;

/// A hall whose east flight is too narrow, and has two steps that are too high.
fn faulty() -> Scratch {
    let scratch = hall();
    alter(&scratch, "project.toml", "1.2 m", "1 m");
    scratch.write("east.csv", "踏步号,踏步高(mm)\nE1,170\nE2,181\nE3,182\n");
    scratch
}

fn recorded() -> Scratch {
    let scratch = faulty();
    scratch.run(&["check", ".", "--save", "first.json"]).exits(1);
    scratch
}

fn compared(scratch: &Scratch) -> Value {
    scratch.run(&["diff", "first.json", ".", "--format", "json"]).exits(0).json()
}

fn fates(answer: &Value, state: &str) -> Vec<String> {
    lines(&answer["findings"][state], &["check", "subject", "fate", "altered"])
}

#[test]
fn changes_and_findings_are_the_same_against_a_project_or_its_record() {
    let (first, second) = (faulty(), recorded());
    alter(&second, "project.toml", "width = \"1 m\"", "width = \"1150 mm\"\nload = \"4 kPa\"");
    alter(&second, "project.toml", "moisture = \"11%\"", "");
    second.write("east.csv", "踏步号,踏步高(cm)\nE3,18.2\nE2,17.1\nE4,19\n");
    let answer = compared(&second);
    let changes = [
        "flight:east changed width 1 m 1.15 m",
        "flight:east added load null 4 kPa",
        "flight:west removed moisture 11 % null",
        "flight:east/tread:E2 changed rise 181 mm 171 mm",
        "flight:east/tread:E4 added null null null",
        "flight:east/tread:E1 removed null null null",
    ];
    assert_eq!(lines(&answer["changes"], &["subject", "change", "input", "old", "new"]), changes);
    assert_eq!(fates(&answer, "closed"), ["width flight:east met false", "rise flight:east/tread:E2 met true"]);
    assert_eq!(fates(&answer, "open"), ["rise flight:east/tread:E3 unmet false"]);
    assert_eq!(fates(&answer, "new"), ["rise flight:east/tread:E4 new false"]);
    assert_eq!(second.run(&["diff", first.path().to_str().unwrap(), ".", "--format", "json"]).json(), answer);
    second.run(&["diff", "first.json", "."]).says(&["ALTERED", "Flight east, Tread E2", "Rise 181 mm → 171 mm"]);
    second
        .run(&["diff", ".", "first.json", "--lang", "zh"])
        .says(&["已解决 2 项，仍未解决 1 项，新发现 1 项", "梯段 east，踏步 E2"]);
}

#[test]
fn a_failure_that_goes_out_of_sight_is_not_closed() {
    let scratch = recorded();
    scratch.write("east.csv", "踏步号,踏步高(mm)\nE1,170\nE2,\n");
    let open = ["rise flight:east/tread:E2 unknown true", "rise flight:east/tread:E3 removed true"];
    assert_eq!(fates(&compared(&scratch), "open")[1..], open);

    let scratch = recorded();
    alter(&scratch, "project.toml", "name =", "stage = \"design\"\nname =");
    assert_eq!(fates(&compared(&scratch), "open")[1], "rise flight:east/tread:E2 unchecked false");
    scratch.run(&["diff", "first.json", "."]).says(&["acceptance → design"]);
}

#[test]
fn a_remedy_closes_a_finding_and_is_not_called_out() {
    let scratch = recorded();
    let remedy = "{ id = \"E2\", replaced_by = \"E2a\", approved_by = \"Li\" }, { id = \"E2a\", rise = \"171 mm\" }";
    alter(&scratch, "project.toml", "\"east.csv\"", &format!("[\"east.csv\", {remedy}]"));
    let answer = compared(&scratch);
    assert_eq!(fates(&answer, "closed"), ["rise flight:east/tread:E2 remedied false"]);
    assert_eq!(answer["altered"], serde_json::json!([]));
}

#[test]
fn a_measurement_of_the_whole_thing_is_called_out_too_and_signoffs_are_followed() {
    let scratch = hall();
    alter(&scratch, "project.toml", "sag = \"3 mm\"", "sag = \"8 mm\"");
    alter(&scratch, "project.toml", "\n[[flight]]", "[[signoff]]\nclause = \"1.1\"\nholds = true\n[[flight]]");
    scratch.run(&["sign", ".", "2.3", "--by", "Li", "--evidence", "R-1"]).exits(0);
    scratch.run(&["check", ".", "--save", "first.json"]).exits(1);
    alter(&scratch, "project.toml", "sag = \"8 mm\"", "sag = \"4 mm\"");
    let answer = compared(&scratch);
    assert_eq!(lines(&answer["altered"], &["check", "subject"]), ["sag flight:east"]);
    let lapsed = "2.3 Li Flight east: Measured sag was 8 mm, and is now 4 mm";
    assert_eq!(lines(&answer["signoffs"]["lapsed"], &["clause", "by", "changed"]), [lapsed]);
    assert_eq!(lines(&answer["signoffs"]["unbound"], &["clause"]), ["1.1"]);
    assert_eq!(answer["signoffs"]["removed"], serde_json::json!([]));
}

#[test]
fn saved_results_give_the_findings_alone_and_a_bad_record_is_an_error() {
    let scratch = faulty();
    scratch.write("first.json", scratch.run(&["check", ".", "--format", "json"]).out);
    alter(&scratch, "project.toml", "1 m", "1.2 m");
    let answer = compared(&scratch);
    assert_eq!(
        (fates(&answer, "closed"), &answer["changes"]),
        (vec!["width flight:east met false".to_owned()], &Value::Null)
    );
    scratch.write("first.json", scratch.run(&["check", ".", "--format", "json", "--summary"]).out);
    scratch.run(&["diff", "first.json", "."]).exits(2).says(&["counts alone"]);
    scratch.write("first.json", "{\"review_record\": 1, \"project\": ");
    scratch.run(&["diff", "first.json", "."]).exits(2).says(&["the record first.json cannot be read"]);
    scratch.run(&["check", ".", "--save", "east.csv"]).exits(2).says(&["not written over"]);
}
