//! `tiaowen diff` compares by meaning, holds the version to account, and shows what changes for a project.

use serde_json::{Value, json};

use crate::floors::{RULES, amendment, barn, floors, pack, project};
use crate::support::{Scratch, run};

/// `floors` 1.0.0 in `old`, and in `new` the same at `version` with some text replaced.
fn edited(version: &str, edits: &[(&str, &str)]) -> Scratch {
    let (scratch, mut rules) = (Scratch::with(&[]), RULES.to_owned());
    for (from, to) in edits {
        assert!(rules.contains(from), "{from}");
        rules = rules.replace(from, to);
    }
    floors(&scratch, "old", "1.0.0", "4 m");
    pack(&scratch, "new", ("floors", version), "", &rules);
    scratch
}

fn diff(scratch: &Scratch) -> Value {
    scratch.run(&["diff", "old", "new", "--format", "json"]).exits(0).json()
}

/// Each change as `item name aspect: old -> new`.
fn changes(diff: &Value) -> Vec<String> {
    let line = |one: &Value| {
        let word = |key: &str| one[key].as_str().or(one["change"].as_str()).unwrap();
        let side = |key: &str| {
            one[key].as_array().unwrap().iter().map(|one| one.as_str().unwrap()).collect::<Vec<_>>().join("; ")
        };
        format!("{} {} {}: {} -> {}", word("item"), word("name"), word("aspect"), side("old"), side("new"))
    };
    diff["changes"].as_array().unwrap().iter().map(line).collect()
}

fn changes_of(from: &str, to: &str) -> Vec<String> {
    changes(&diff(&edited("2.0.0", &[(from, to)])))
}

#[test]
fn layout_makes_no_difference() {
    let scratch = edited(
        "1.0.0",
        &[
            ("span <= 4 m", "((400 cm)) ≥ span # the same\n"),
            ("span >= 1 m and load > 0 kPa", "(load > 0 MPa) and\n 1000 mm <= span"),
            ("pine or fir => 2 kPa\n    oak => 4 kPa", "oak => 0.004 MPa\nfir => 2000 Pa\npine => 2.0 kPa"),
            ("shall load", "应 load"),
            ("pine \"松\" en \"Pine\"\n    oak \"栎\" en \"Oak\"", "oak \"栎\" en \"Oak\"\npine \"松\" en \"Pine\""),
        ],
    );
    let text = std::fs::read_to_string(scratch.path().join("new/a.clause")).unwrap();
    let (first, second) = text.split_at(text.find("clause 2").unwrap());
    scratch.write("new/a.clause", second.replace('\n', "\r\n"));
    scratch.write("new/moved/z.clause", first);
    assert_eq!(changes(&diff(&scratch)), [""; 0]);
    assert_eq!(scratch.run(&["diff", "old", "new"]).says(&["They mean the same."]).err, "");
}

#[test]
fn each_change_of_meaning_is_named() {
    for (from, to, said) in [
        ("<= 4 m", "<= 3999.999 mm", "check span limit: span <= 4 m -> span <= 3999.999 mm"),
        ("<= 4 m", "< 4 m", "check span formula: span <= 4 m -> span < 4 m"),
        ("shall span", "should span", "check span strength: shall -> should"),
        ("<= 4 m", "<= 4 m unless timber is oak", "check span condition:  -> not timber is oak"),
        (
            "- load",
            "- (load - 1 kPa)",
            "value margin formula: allowed(timber) - load -> allowed(timber) - (load - 1 kPa)",
        ),
        (
            "allowed(timber) - load",
            "load - allowed(timber)",
            "value margin formula: allowed(timber) - load -> load - allowed(timber)",
        ),
        (
            "pine or fir => 2 kPa\n    oak",
            "pine => 2 kPa\noak or fir",
            "table allowed rows: fir => 2 kPa -> fir => 4 kPa",
        ),
        ("possible over 0 m", "possible at least 0 m", "input bay.span possible: over 0 m -> at least 0 m"),
        (
            "\"荷载\" en \"Load\"\n}\ntable",
            "\"荷载\" en \"Load\" heading \"q\"\n}\ntable",
            "input bay.load headings:  -> heading \"q\"",
        ),
        (
            "    should long: span >= 1 m and load > 0 kPa \"不过短\" en \"Not too short\"\n",
            "",
            "check long removed: should: span >= 1 m and load > 0 kPa -> ",
        ),
    ] {
        assert_eq!(changes_of(from, to), [said]);
    }
}

#[test]
fn a_renumbered_clause_is_removed_and_added() {
    let said = [
        "clause 2 removed: \"荷载\" en \"Load\" -> ",
        "clause 10 added:  -> \"荷载\" en \"Load\"",
        "check load added:  -> shall: margin >= 0 kPa",
        "value margin added:  -> allowed(timber) - load",
    ];
    assert_eq!(changes_of("clause 2", "clause 10"), said);
}

#[test]
fn a_script_changes_with_its_code_and_not_with_its_comments() {
    let scratch = edited("1.0.0", &[]);
    for side in ["old", "new"] {
        scratch.write(&format!("{side}/s.clause"), "script twice(x: m) -> m file \"s.rhai\"");
    }
    scratch.write("old/s.rhai", "fn twice(x) { let y = x; y *= 2.0; y += 1.0; y }");
    let with = |code: &str| {
        scratch.write("new/s.rhai", code);
        changes(&diff(&scratch))
    };
    assert_eq!(
        with("// doubles\r\nfn twice( x ) {\r\n  let y = x; /* here */\n y *= 2.0;\n y += 1.0;\n y\n}\n"),
        [""; 0]
    );
    assert_eq!(with("fn twice(x) { let y = x; y *= 3.0; y += 1.0; y }"), ["script twice code: y*=2.0; -> y*=3.0;"]);
    assert_eq!(with("fn twice(x) { let y = x; y += 1.0; y *= 2.0; y }").len(), 1);
}

#[test]
fn a_version_that_understates_the_change_gets_a_warning() {
    let (wording, limit, removal) = (("Not too short", "Long enough"), ("4 m", "3 m"), ("should long", "should wide"));
    for (edit, too_small, enough) in
        [(wording, "1.0.0", "1.0.1"), (limit, "1.0.9", "1.1.0"), (removal, "1.9.0", "2.0.0")]
    {
        edited(too_small, &[edit])
            .run(&["diff", "old", "new"])
            .exits(0)
            .says(&["understates", &format!("at least {enough}")]);
        assert_eq!(diff(&edited(enough, &[edit]))["warnings"], json!([]));
    }
    let scratch = edited("1.1.0", &[]);
    pack(&scratch, "new", ("floors", "1.1.0"), "edition = \"2030\"", RULES);
    assert_eq!(diff(&scratch)["impact"], "major");
    scratch.run(&["diff", "old", "new"]).says(&["change of edition", "at least 2.0.0"]);
}

#[test]
fn a_project_shows_the_results_that_change_whatever_it_pins_or_locks() {
    let scratch = barn("\"floors@1\"");
    let more: String = (1..=7)
        .map(|n| format!("[[bay]]\nid = \"b{n}\"\nspan = \"3.{n} m\"\ntimber = \"oak\"\nload = \"1 kPa\"\n"))
        .collect();
    scratch.write("project.toml", project("\"floors@1\"", "") + more.as_str());
    scratch.run(&["vendor", "."]).exits(0);
    floors(&scratch, "packs/next", "2.0.0", "3.1 m");
    let command = ["diff", "floors@1", "floors@2", "--project", "."];
    let found = scratch.run(&[&command[..], &["--format", "json"]].concat()).exits(0).json();
    let subjects = ["bay:a", "bay:b2", "bay:b3", "bay:b4", "bay:b5"];
    let shift = json!({ "pack": "floors", "clause": "1", "check": "span", "old": "pass", "new": "fail", "count": 7, "subjects": subjects });
    assert_eq!(found["project"], json!({ "name": "Barn", "old": "pass", "new": "fail", "verdicts": [shift] }));
    scratch.run(&command).says(&["7 results change", "bay:b5 and 2 more", "The verdict: pass → fail"]);
    scratch.run(&[&command[..], &["--all"]].concat()).says(&["bay:b7"]);
}

#[test]
fn an_amendment_is_compared_with_its_pack_whether_or_not_the_project_names_it() {
    for standards in ["\"floors\"", "\"local\"", "\"floors\", \"local\""] {
        let scratch = barn(standards);
        let text = "amend floors 1 because \"因\" {\nreplace shall span: span <= 3 m\nwithdraw check long\n}";
        amendment(&scratch, "packs/local", "local", text);
        let found = scratch.run(&["diff", "floors", "local", "--project", ".", "--format", "json"]).exits(0).json();
        assert_eq!(changes(&found)[1], "check span limit: span <= 4 m -> span <= 3 m");
        assert_eq!(found["warnings"], json!([]));
        let shifts: Vec<_> =
            found["project"]["verdicts"].as_array().unwrap().iter().map(|one| [&one["check"], &one["new"]]).collect();
        assert_eq!(shifts, [["long", "not_applicable"], ["span", "fail"]]);
    }
    let found = run(&["diff", "cecs197", "examples/amendment", "--format", "json"]).json();
    assert!(matches!(&changes(&found)[..], [only] if only.ends_with("-> cushion_thickness in 300 mm .. 500 mm")));
}

#[test]
fn an_amendment_rests_on_the_very_pack_that_it_is_compared_with() {
    let scratch = Scratch::with(&[]);
    floors(&scratch, "theirs/floors", "1.0.0", "4 m");
    floors(&scratch, "ours/floors", "1.1.0", "5 m");
    amendment(&scratch, "ours/local", "local", "amend floors 1 because \"因\" {\nwithdraw check long\n}");
    let found = scratch.run(&["diff", "theirs/floors", "ours/local", "--format", "json"]).exits(0).json();
    assert!(matches!(&changes(&found)[..], [only] if only.starts_with("check long removed")));
}

#[test]
fn an_edition_under_another_id_is_compared_clause_by_clause() {
    let scratch = barn("\"floors\"");
    pack(&scratch, "new", ("floors-2030", "1.0.0"), "", &RULES.replace("<= 4 m", "<= 3 m"));
    let found = scratch.run(&["diff", "floors", "new", "--project", ".", "--format", "json"]).exits(0).json();
    assert_eq!(changes(&found), ["check span limit: span <= 4 m -> span <= 3 m"]);
    assert_eq!(found["project"]["verdicts"].as_array().unwrap().len(), 1);
}

#[test]
fn a_shipped_pack_means_the_same_as_its_folder() {
    run(&["diff", "tcecs-rcp", "standards/packs/tcecs-rcp"]).exits(0).says(&["They mean the same."]);
}

#[test]
fn a_pack_that_is_not_there_or_not_used_is_an_error() {
    run(&["diff", "cecs197@9", "cecs197"]).exits(2).says(&["not installed"]);
    run(&["diff", "standards", "cecs197"]).exits(2).says(&["more than one pack"]);
    barn("\"floors\"").run(&["diff", "loess", "loess", "--project", "."]).exits(2).says(&["does not use loess"]);
}
