//! Sign-offs and accepted departures.

use crate::support::{Run, Scratch, harbin_floor, result};

fn check(more: &str, arguments: &[&str]) -> Run {
    Scratch::with(&[("project.toml", &harbin_floor("", more))]).run(&[&["check", "."], arguments].concat())
}

fn signoff(clause: &str, holds: bool, more: &str) -> String {
    format!("[[signoff]]\nclause = \"{clause}\"\nholds = {holds}\nevidence = \"KC-1\"\n{more}\n")
}

#[test]
fn an_unsigned_clause_is_a_checklist_item_until_it_is_signed() {
    check("", &["--clause", "4.1.1"]).exits(3).says(&["Waiting for a sign-off", "[ ] 4.1.1"]);
    check(&signoff("4.1.1", true, ""), &["--clause", "4.1.1"]).exits(0);
    check(&signoff("4.1.1", true, "check = \"survey\""), &["--clause", "4.1.1"]).exits(3);
}

#[test]
fn a_word_against_comes_before_a_word_for() {
    let both = signoff("4.1.1", true, "") + signoff("4.1.1", false, "check = \"survey\"").as_str();
    check(&both, &["--clause", "4.1.1"]).exits(1).says(&["signed as not holding: KC-1"]);
}

#[test]
fn a_signoff_on_one_zone_leaves_the_other_unsigned() {
    let more = format!("[[zone]]\nid = \"yard\"\n{}", signoff("1.0.3", true, "zone = \"yard\""));
    let answer = check(&more, &["--format", "json"]).json();
    assert_eq!(result(&answer, "zone:yard", "1.0.3/suited")["status"], "pass");
    assert_eq!(result(&answer, "zone:floor", "1.0.3/suited")["needs"][0], "signoff");
}

#[test]
fn a_signoff_cannot_override_a_computed_check() {
    check(&signoff("4.2.5", true, ""), &["--clause", "4.2.5"]).exits(1);
    check(&signoff("4.2.5", true, "check = \"capacity\""), &["--clause", "4.2.5"]).exits(1).says(&["cannot override"]);
    check(&signoff("4.2.6", true, ""), &["--clause", "4.2.6"]).exits(3);
}

#[test]
fn a_signoff_on_nothing_or_on_two_standards_is_an_error() {
    check(&signoff("4.1.9", true, ""), &[]).exits(2).says(&["no clause 4.1.9", "project.toml:"]);
    check(&signoff("4.1.1", true, "check = \"surve\""), &[]).exits(2).says(&["no check `surve`"]);
    let two = format!("[[zone]]\nid = \"tank\"\nstandards = [\"cecs197\"]\n{}", signoff("4.1.1", true, ""));
    check(&two, &[]).exits(2).says(&["both tcecs-rcp and cecs197"]);
}

#[test]
fn a_departure_stays_a_warning_with_its_reason_and_waives_nothing_binding() {
    let departure =
        |clause: &str| format!("length = \"3.5 m\"\n[[departure]]\nclause = \"{clause}\"\nreason = \"rock at 3.5 m\"");
    check(&departure("4.1.3"), &[]).says(&["accepted departure: rock at 3.5 m"]);
    let answer = check(&departure("4.1.3"), &["--format", "json"]).json();
    let length = result(&answer, "zone:floor", "4.1.3/length");
    assert!(length["status"] == "warn" && length["departure"]["reason"] == "rock at 3.5 m");
    check(&departure("4.2.6"), &[]).exits(2).says(&["cannot be waived"]);
    check(&departure("4.2.5"), &["--clause", "4.2.5"]).exits(1);
}
