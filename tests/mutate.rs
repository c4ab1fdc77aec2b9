//! `tiaowen test --mutate` lists the changes that no example notices.

use serde_json::Value;

use crate::support::{Scratch, manifest};

const INPUTS: &str = "extend project {\n input rise: mm \"高\"\n input steps: count \"级\"\n}\n";

fn pack(body: &str) -> Scratch {
    let clause = format!("clause 1 \"一\" {{\n{body}\n}}");
    Scratch::with(&[("p/pack.toml", &manifest("p", "1.0.0", "")), ("p/inputs.clause", INPUTS), ("p/a.clause", &clause)])
}

fn mutation(scratch: &Scratch, path: &str) -> Value {
    scratch.run(&["test", path, "--mutate", "--format", "json"]).json()["packs"][0]["mutation"].clone()
}

fn unnoticed(scratch: &Scratch, path: &str) -> Vec<String> {
    let changes = mutation(scratch, path)["unnoticed"].as_array().unwrap().clone();
    changes.iter().map(|one| one["change"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn loose_examples_miss_a_moved_limit() {
    let scratch = pack(
        r#"shall low: rise <= 200 mm
        example "far from the limit" {
            with rise = 100 mm expect low passes
            with rise = 300 mm expect low fails
        }"#,
    );
    assert_eq!(
        unnoticed(&scratch, "p"),
        ["`rise <= 200 mm` with < for <=", "`200 mm` made 198 mm", "`200 mm` made 202 mm"]
    );
    scratch.run(&["test", "p", "--mutate"]).exits(1).says(&["a.clause:2:20: unnoticed", "1 changes noticed"]);
    scratch.run(&["test", "p", "--mutate", "--lang", "zh"]).says(&["未被发现：`200 mm` 改为 202 mm"]);
}

#[test]
fn examples_on_and_just_past_each_limit_notice_everything() {
    let scratch = pack(
        r#"shall low: rise in 100 mm .. 200 mm
        shall few: steps <= 18
        example "on the limits" {
            with rise = 100 mm, steps = 18 expect low passes, few passes
            with rise = 99.9 mm, steps = 19 expect low fails, few fails
            with rise = 200 mm expect low passes
            with rise = 200.1 mm expect low fails
        }"#,
    );
    // Three for the `in`, two for the `<=`, and two for each of three numbers.
    scratch.run(&["test", "p", "--mutate"]).exits(0).says(&["11 changes noticed, 0 excused, 0 unnoticed"]);
}

#[test]
fn a_count_and_an_exponent_move_by_one_and_a_zero_moves_at_all() {
    let scratch = pack("let a = rise^2\nlet b = max(3, steps)\nlet c = max(0 mm, rise)");
    let made = ["`2` made 1", "`2` made 3", "`3` made 2", "`3` made 4", "`0 mm` made -0.01 mm", "`0 mm` made 0.01 mm"];
    assert_eq!(unnoticed(&scratch, "p"), made);
}

#[test]
fn the_edges_of_a_band_are_moved_opened_and_closed() {
    let scratch = pack(
        r#"let k = factor(rise)
        table factor(rise) {
            under 100 mm => 1.5
            at least 100 mm => 2.5
        }
        example "on the edge, but not just under it" {
            with rise = 50 mm expect k = 1.500
            with rise = 100 mm expect k = 2.500
        }"#,
    );
    assert_eq!(unnoticed(&scratch, "p"), ["`100 mm` made 99 mm", "`100 mm` made 99 mm"]);
    assert_eq!(mutation(&scratch, "p")["noticed"], 8);
}

#[test]
fn an_equivalent_change_is_excused_and_an_idle_excuse_is_reported() {
    let body = |comment: &str| {
        format!(
            "let least = if rise < 1 m then rise else 1 m {comment}\nexample \"both sides\" {{\n\
            with rise = 999 mm expect least = 999.0 mm\nwith rise = 1001 mm expect least = 1000.0 mm\n}}"
        )
    };
    assert_eq!(unnoticed(&pack(&body("")), "p"), ["`rise < 1 m` with <= for <"]);
    pack(&body("\"# equivalent: a label\"")).run(&["test", "p", "--mutate"]).exits(1);
    pack(&body("# equivalent:")).run(&["test", "p", "--mutate"]).exits(1).says(&["gives no reason"]);
    let excused = body("# equivalent: both branches give 1 m");
    pack(&excused).run(&["test", "p", "--mutate"]).exits(0).says(&["excused", "both branches give 1 m"]);
    let idle = excused + "\nlet same = rise # equivalent: nothing";
    pack(&idle).run(&["test", "p", "--mutate"]).exits(1).says(&["a.clause:7: this `# equivalent:` excuses nothing"]);
}

#[test]
fn a_dependent_under_the_same_folder_notices_changes_to_shared_text() {
    let scratch = Scratch::with(&[
        ("all/a/pack.toml", &manifest("a", "1.0.0", "")),
        ("all/a/a.clause", "fn half(x: m) = x / 2"),
        ("all/b/pack.toml", &manifest("b", "1.0.0", "[dependencies]\na = \"1\"")),
        ("all/b/b.clause", "clause 1 \"一\" {\nlet y = half(3 m)\nexample \"e\" {\nexpect y = 1.500 m\n}\n}"),
    ]);
    assert_eq!(unnoticed(&scratch, "all/a").len(), 2);
    scratch.run(&["test", "all", "--mutate"]).exits(0).says(&["a: 2 changes noticed", "b: 2 changes noticed"]);
}

#[test]
fn the_condition_on_a_value_can_be_tested() {
    let scratch = pack(
        r#"for project where steps > 2
        let same = rise
        example "two steps and three" {
            with steps = 2, rise = 1 m expect same does not apply
        }"#,
    );
    assert_eq!(unnoticed(&scratch, "p"), ["`2` made 3"]);
}

#[test]
fn nothing_is_mutated_while_an_example_fails() {
    let scratch = pack("let a = 2\nexample \"wrong\" {\nexpect a = 3\n}");
    assert!(!scratch.run(&["test", "p", "--mutate"]).exits(1).out.contains("noticed"));
}
