//! A pack replaces, adds and withdraws parts of another.

use crate::floors::{amendment, barn};
use crate::support::{Scratch, run};

const BECAUSE: &str = "because \"本地木材较差\" en \"Local timber is weaker\"";
const SHORTER: (&str, &str) = ("1", "replace shall span: span <= 3 m");
const WEAKER: (&str, &str) = ("", "replace table allowed(timber) {\notherwise => 1 kPa\n}");

fn block((clause, change): (&str, &str)) -> String {
    format!("amend floors {clause} {BECAUSE} {{\n{change}\n}}")
}

fn amended(change: (&str, &str)) -> Scratch {
    let scratch = barn("\"local\"");
    amendment(&scratch, "packs/local", "local", &block(change));
    scratch
}

/// Each result as `clause check status`.
fn results(scratch: &Scratch) -> Vec<String> {
    let result = scratch.run(&["check", ".", "--all", "--format", "json"]).json();
    let line =
        |one: &serde_json::Value| ["clause", "check", "status"].map(|key| one[key].as_str().unwrap_or("")).join(" ");
    result["results"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn a_check_is_replaced_added_or_withdrawn() {
    assert_eq!(results(&amended(SHORTER)), ["1 span fail", "1 long pass", "2 load pass"]);
    let added = amended(("2", "add should light: load <= 1 kPa"));
    assert_eq!(results(&added), ["1 span pass", "1 long pass", "2 load pass", "2 light warn"]);
    assert_eq!(results(&amended(("1", "withdraw check span"))), ["1 long pass", "2 load pass"]);
}

#[test]
fn a_clause_is_replaced_added_or_withdrawn() {
    let clause = |action, number| format!("{action} clause {number} \"新\" {{\nfor bay\nshall oak: timber is oak\n}}");
    assert_eq!(results(&amended(("", &clause("replace", 1)))), ["1 oak fail", "2 load pass"]);
    assert_eq!(results(&amended(("", &clause("add", 3)))), ["1 span pass", "1 long pass", "2 load pass", "3 oak fail"]);
    assert_eq!(results(&amended(("", "withdraw clause 1"))), ["2 load pass"]);
}

#[test]
fn a_table_is_replaced_or_added_and_not_withdrawn_while_in_use() {
    assert_eq!(results(&amended(WEAKER)), ["1 span pass", "1 long pass", "2 load fail"]);
    let added = "add table most(timber) {\notherwise => 3 m\n}\nreplace shall span: span <= most(timber)";
    assert_eq!(results(&amended(("1", added)))[0], "1 span fail");
    amended(("", "withdraw table allowed")).run(&["check", "."]).exits(2).says(&["allowed"]);
}

#[test]
fn results_say_who_amended_them_and_why() {
    for change in [SHORTER, WEAKER] {
        let scratch = amended(change);
        scratch.run(&["check", "."]).exits(1).says(&["local", "Local timber is weaker"]);
        scratch.run(&["check", ".", "--format", "json"]).says(&["Local timber is weaker"]);
    }
}

#[test]
fn two_amendments_of_one_thing_are_an_error_in_either_order() {
    let pairs = [(SHORTER, ("1", "withdraw check span")), (SHORTER, ("", "withdraw clause 1")), (WEAKER, WEAKER)];
    for ((one, other), standards) in
        pairs.into_iter().flat_map(|pair| [(pair, "\"east\", \"west\""), (pair, "\"west\", \"east\"")])
    {
        let scratch = barn(standards);
        amendment(&scratch, "packs/east", "east", &block(one));
        amendment(&scratch, "packs/west", "west", &block(other));
        scratch.run(&["check", "."]).exits(2).says(&["is amended twice", "by east here", "by west here"]);
    }
}

#[test]
fn amendments_of_different_things_both_hold_in_either_order() {
    for standards in ["\"east\", \"west\"", "\"west\", \"floors\", \"east\""] {
        let scratch = barn(standards);
        amendment(&scratch, "packs/east", "east", &block(SHORTER));
        amendment(&scratch, "packs/west", "west", &block(WEAKER));
        assert_eq!(results(&scratch), ["1 span fail", "1 long pass", "2 load fail"]);
    }
}

#[test]
fn an_amendment_needs_a_target_that_exists_and_a_reason() {
    amended(("1", "withdraw check spam")).run(&["check", "."]).exits(2).says(&["did you mean `span`?"]);
    amended(("7", "withdraw check span")).run(&["check", "."]).exits(2).says(&["a.clause:1"]);
    amended(("1", "add shall span: true")).run(&["check", "."]).exits(2).says(&["defined twice"]);
    let scratch = barn("\"local\"");
    amendment(&scratch, "packs/local", "local", "amend floors 1 {\nwithdraw check span\n}");
    scratch.run(&["check", "."]).exits(2).says(&["because"]);
}

#[test]
fn an_amendment_that_the_project_does_not_name_is_not_applied_and_says_so() {
    let scratch = barn("\"floors\"");
    amendment(&scratch, "local", "local", &block(SHORTER));
    scratch.run(&["check", ".", "--pack", "local"]).exits(0).says(&["local is loaded, but not applied"]);
}

#[test]
fn the_example_amendment_passes_its_own_examples() {
    run(&["test", "examples/amendment", "--mutate"]).exits(0).says(&["cecs197-cushion: 1 examples passed"]);
}

/// Three like bays, under these lists of standards. The packs `east` and `west` amend the same things in two ways.
fn three_bays(lists: [&str; 3]) -> Scratch {
    let scratch = barn("\"floors\"");
    let larch = "add choice timber {\nlarch\n}";
    amendment(&scratch, "packs/east", "east", &[block(SHORTER), block(WEAKER), block(("", larch))].join("\n"));
    amendment(&scratch, "packs/west", "west", &block(("1", "withdraw check span")));
    let bay =
        |(list, id)| format!("[[bay]]\nid = \"{id}\"\n{list}\ntimber = \"pine\"\nspan = \"4 m\"\nload = \"2 kPa\"\n");
    let bays: String = lists.into_iter().zip(["a", "b", "c"]).map(bay).collect();
    scratch.write("project.toml", format!("format = 1\nname = \"Barn\"\nstandards = [\"floors\"]\n{bays}"));
    scratch
}

#[test]
fn an_amendment_applies_only_to_the_things_that_name_it() {
    let scratch = three_bays(["", "standards = [\"east\"]", "standards = [\"floors\", \"west\"]"]);
    let answer = scratch.run(&["check", ".", "--all", "--format", "json"]).exits(1).json();
    let line = |one: &serde_json::Value| {
        ["subject", "pack", "check", "status"].map(|key| one[key].as_str().unwrap()).join(" ")
    };
    let mut results: Vec<_> = answer["results"].as_array().unwrap().iter().map(line).collect();
    results.sort();
    let expected = [
        "bay:a floors load pass",
        "bay:a floors long pass",
        "bay:a floors span pass",
        "bay:b floors load fail",
        "bay:b floors long pass",
        "bay:b floors span fail",
        "bay:c floors load pass",
        "bay:c floors long pass",
    ];
    assert_eq!(results, expected);
    assert_eq!(answer["packs"].as_array().unwrap().len(), 3);
    scratch.run(&["explain", ".", "1/span", "--subject", "b"]).exits(0).says(&["Local timber is weaker"]);
    scratch.run(&["report", ".", "-o", "report.html"]).exits(0);
}

#[test]
fn a_value_that_an_amendment_adds_is_refused_where_that_does_not_apply() {
    let scratch = three_bays(["", "standards = [\"east\"]", ""]);
    scratch.write(
        "project.toml",
        std::fs::read_to_string(scratch.path().join("project.toml")).unwrap().replacen("pine", "larch", 1),
    );
    scratch.run(&["check", "."]).exits(2).says(&["`larch` is a value that east adds", "bay:a"]);
}
