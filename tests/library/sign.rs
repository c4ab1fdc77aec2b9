//! `tiaowen sign`, and sign-offs that lapse.

use std::fs;

use super::hall::{alter, hall, lines};
use crate::support::{Run, Scratch, result};

fn sign(scratch: &Scratch, clauses: &[&str]) -> Run {
    scratch.run(&[&["sign", "."], clauses, &["--by", "Li", "--evidence", "R-1", "--date", "2026年4月14日"]].concat())
}

fn signed() -> Scratch {
    let scratch = hall();
    sign(&scratch, &["1.1", "2.3"]).exits(0).says(&["not a digital signature"]);
    scratch
}

fn waiting(scratch: &Scratch) -> Vec<String> {
    let listed = scratch.run(&["sign", ".", "--format", "json"]).exits(0).json();
    lines(&listed["waiting"], &["wants", "clause", "subjects"]).iter().map(|line| line.replace('"', "")).collect()
}

#[test]
fn what_waits_is_listed_and_signing_it_gives_a_pass() {
    let scratch = hall();
    assert_eq!(waiting(&scratch), ["signoff 1.1 [flight:east,flight:west]", "signoff 2.3 [project]"]);
    sign(&scratch, &["1.1", "--subject", "west"]).exits(0);
    assert_eq!(waiting(&scratch), ["signoff 1.1 [flight:east]", "signoff 2.3 [project]"]);
    sign(&scratch, &["1.1", "2.3"]).exits(0);
    let answer = scratch.run(&["check", ".", "--format", "json"]).exits(0).json();
    assert_eq!(result(&answer, "flight:east", "1.1/drawn")["signoff"]["date"], "2026-04-14");
    assert!(fs::read_to_string(scratch.path().join("project.toml")).unwrap().contains("# clear"));
}

#[test]
fn a_changed_design_lapses_its_own_signoffs_and_says_what_changed() {
    let scratch = signed();
    alter(&scratch, "project.toml", "width = \"1.2 m\"", "width = \"1.3 m\"");
    assert_eq!(waiting(&scratch), ["signoff 1.1 [flight:east]", "signoff 2.3 [project]"]);
    let checked =
        scratch.run(&["check", ".", "--format", "json"]).exits(3).says(&["Width was 1.2 m, and is now 1.3 m"]);
    assert!(result(&checked.json(), "flight:east", "1.1/drawn")["lapsed"].to_string().contains("1.3 m"));
    scratch.run(&["check", ".", "--lang", "zh"]).says(&["梯段 east 的梯段宽原为 1.2 m，现为 1.3 m"]);
    sign(&scratch, &["1.1", "2.3"]).exits(0);
    assert_eq!(scratch.run(&["check", "."]).exits(0).err, "");
}

#[test]
fn only_a_change_of_meaning_lapses_a_signoff() {
    let scratch = signed();
    alter(&scratch, "project.toml", "width = \"1.2 m\"  # clear", "梯段宽 = \"1200毫米\"");
    alter(&scratch, "project.toml", "build = \"timber\"", "build = \"木\"");
    scratch.write("east.csv", "Rise (cm),Tread no.\n17,E1\n17.1,E2\n17.2,E3\n");
    scratch.run(&["check", "."]).exits(0);
    // A measurement is no part of the design, but is of what was handed over.
    alter(&scratch, "east.csv", "17.1", "16.1");
    assert_eq!(waiting(&scratch), ["signoff 2.3 [project]"]);
    scratch.run(&["check", "."]).exits(3).says(&["Rise has changed in the Tread records"]);
}

#[test]
fn no_edit_of_the_file_carries_a_signoff_over_to_other_facts() {
    let replaced_everywhere = |text: String| text.replace("1.2 m", "1.3 m");
    let renamed = |text: String| text.replace("\"east\"", "\"north\"");
    let added = |text: String| text + "[[flight]]\nid = \"south\"\n";
    let emptied = |text: String| text.replacen("going = \"280 mm\"", "", 1);
    let loaded = |text: String| text.replacen("going =", "load = \"4 kPa\"\ngoing =", 1);
    for change in [replaced_everywhere as fn(String) -> String, renamed, added, emptied, loaded] {
        let scratch = signed();
        scratch.write("project.toml", change(fs::read_to_string(scratch.path().join("project.toml")).unwrap()));
        assert_eq!(waiting(&scratch).len(), 2, "{:?}", waiting(&scratch));
    }
    let scratch = signed();
    alter(&scratch, "project.toml", "id = \"flight:east@", "id = \"flight:east@0");
    scratch.run(&["check", "."]).exits(2).says(&["no binding"]);
}

#[test]
fn giving_what_a_check_was_waiting_for_is_no_change_of_the_design() {
    let scratch = hall();
    alter(&scratch, "project.toml", "moisture = \"12%\"", "# moisture");
    sign(&scratch, &["1.1", "2.3"]).exits(0);
    alter(&scratch, "project.toml", "# moisture", "moisture = \"12%\"");
    scratch.run(&["check", "."]).exits(0);
}

#[test]
fn a_signoff_with_no_binding_counts_as_before() {
    let scratch = hall();
    alter(
        &scratch,
        "project.toml",
        "\n[[flight]]",
        "[[signoff]]\nclause = [\"1.1\", \"2.3\"]\nholds = true\n[[flight]]",
    );
    alter(&scratch, "project.toml", "1.2 m", "1.3 m");
    scratch.run(&["check", "."]).exits(0);
}

#[test]
fn a_reason_and_a_departure_are_bound_to_their_own_figures_alone() {
    let scratch = hall();
    alter(&scratch, "project.toml", "going = \"280 mm\"", "going = \"250 mm\"\nload = \"3 kPa\"");
    sign(&scratch, &["1.1", "2.3"]).exits(0);
    assert_eq!(waiting(&scratch), ["departure 1.2 [flight:east]", "reason 1.3 [flight:east]"]);
    sign(&scratch, &["1.3"]).exits(2).says(&["1.3/load"]);
    sign(&scratch, &["1.3/load"]).exits(0);
    scratch.run(&["sign", ".", "1.2", "--by", "Li", "--departure", "An old shaft"]).exits(0);
    alter(&scratch, "project.toml", "moisture = \"12%\"", "moisture = \"13%\"");
    assert_eq!(waiting(&scratch), ["signoff 1.1 [flight:east]", "signoff 2.3 [project]"]);
    alter(&scratch, "project.toml", "going = \"250 mm\"\nload = \"3 kPa\"", "going = \"200 mm\"\nload = \"2 kPa\"");
    assert_eq!(waiting(&scratch)[1..3], ["departure 1.2 [flight:east]", "reason 1.3 [flight:east]"]);
}

#[test]
fn what_cannot_be_signed_leaves_the_file_as_it_was() {
    let scratch = hall();
    sign(&scratch, &["1.1", "--fails", "--subject", "west"]).exits(0);
    let before = fs::read_to_string(scratch.path().join("project.toml")).unwrap();
    sign(&scratch, &["2.3", "1.4"]).exits(2).says(&["cannot override"]);
    sign(&scratch, &["9.9"]).exits(2).says(&["no clause 9.9"]);
    sign(&scratch, &["1.1", "--subject", "west"]).exits(2).says(&["signed as not holding"]);
    sign(&scratch, &["1.1", "--subject", "E1"]).exits(2).says(&["flight:east"]);
    scratch.run(&["sign", ".", "1.2", "--by", "Li", "--departure", "None"]).exits(2).says(&["cannot be waived"]);
    scratch.run(&["sign", ".", "2.3", "--by", " ", "--evidence", "R-1"]).exits(2).says(&["name the person"]);
    scratch.run(&["sign", ".", "2.3", "--by", "Li"]).exits(2).says(&["--evidence"]);
    assert_eq!(fs::read_to_string(scratch.path().join("project.toml")).unwrap(), before);
    // A word against does not lapse.
    alter(&scratch, "project.toml", "1.5 m", "1.6 m");
    scratch.run(&["check", "."]).exits(1);
}
