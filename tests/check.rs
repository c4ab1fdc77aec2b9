//! `tiaowen check`, on the standards' own designs and on invented records.

use serde_json::{Value, json};

use crate::support::{Scratch, command, harbin_floor, result, root, run};

fn value(answer: &Value, subject: &str, name: &str) -> f64 {
    let mut values = answer["values"].as_array().unwrap().iter();
    values.find(|one| one["subject"] == subject && one["name"] == name).unwrap()["value"].as_f64().unwrap()
}

/// The Harbin floor with `count` piles in a sheet, every `failing`th of them 51 mm out of place.
fn with_piles(count: usize, failing: usize) -> Scratch {
    let rows: String =
        (1..=count).map(|pile| format!("Z-{pile},{}\n", if pile % failing == 0 { 51 } else { 50 })).collect();
    Scratch::with(&[
        ("project.toml", &harbin_floor("", "pile = \"piles.csv\"")),
        ("piles.csv", &format!("桩号,桩位偏差(mm)\n{rows}")),
    ])
}

#[test]
fn the_harbin_floor_fails_and_its_columns_pass() {
    let answer = run(&["check", "examples/harbin", "--format", "json"]).exits(1).json();
    // [1 + m(n - 1)]·α·f_ak with m = (π/4·0.55²) / (√3/2·s²).
    let capacity = |s: f64, n: f64, alpha: f64| {
        (1.0 + std::f64::consts::PI * 0.55 * 0.55 / (2.0 * 3f64.sqrt() * s * s) * (n - 1.0)) * alpha * 110.0
    };
    assert!((value(&answer, "zone:floor", "f_spk") - capacity(1.7, 5.0, 1.18)).abs() < 1e-9);
    assert!((value(&answer, "zone:columns", "f_spk") - capacity(1.6, 6.0, 1.2)).abs() < 1e-9);
    assert_eq!(result(&answer, "zone:floor", "4.2.5/capacity")["status"], "fail");
    assert_eq!(result(&answer, "zone:columns", "4.2.5/capacity")["status"], "pass");
    assert_eq!(result(&answer, "zone:columns", "4.2.4/spacing")["status"], "warn");
    assert_eq!(result(&answer, "zone:floor", "4.1.3/length")["needs"], json!(["length"]));
    assert_eq!(result(&answer, "project", "4.3.5/")["status"], "not_applicable");
    assert_eq!((&answer["format"], &answer["status"]), (&json!(1), &json!("fail")));
}

#[test]
fn changping_gives_the_printed_pile_capacity() {
    let answer = run(&["check", "examples/changping", "--format", "json"]).json();
    let zone = answer["values"].as_array().unwrap().iter().find(|one| one["name"] == "R_a_estimate").unwrap();
    assert!((zone["value"].as_f64().unwrap() - 597.0).abs() < 0.5 && zone["unit"] == "kN");
}

#[test]
fn the_complete_examples_pass_with_nothing_unknown() {
    let methods = ["jgj79-lime-soil", "jgj79-cement-soil", "jgj79-cfg", "jgj79-column-hammer"];
    for name in ["rcp-complete", "ddc-complete"].into_iter().chain(methods) {
        let example = format!("examples/{name}");
        let answer = run(&["check", &example, "--format", "json", "--summary"]).exits(0).json();
        assert!(answer["counts"].as_array().unwrap().iter().all(|row| row["unknown"] == 0), "{example}");
    }
}

#[test]
fn the_text_is_as_a_checker_sees_it() {
    for language in ["en", "zh"] {
        insta::assert_snapshot!(
            format!("harbin-{language}"),
            run(&["check", "examples/harbin", "--lang", language]).exits(1).out
        );
    }
}

#[test]
fn the_language_follows_the_locale_and_colour_follows_the_terminal() {
    let out = |name: &str, setting: &str| {
        String::from_utf8(
            command(&root()).args(["check", "examples/harbin"]).env(name, setting).output().unwrap().stdout,
        )
        .unwrap()
    };
    assert!(out("LC_ALL", "zh_CN.UTF-8").starts_with("不满足"));
    assert!(out("CLICOLOR_FORCE", "1").starts_with("\x1b["));
    assert!(out("NO_COLOR", "1").starts_with("FAIL"));
}

#[test]
fn the_exit_code_tells_pass_from_fail_from_unknown() {
    let scratch = Scratch::with(&[("project.toml", &harbin_floor("stage = \"design\"", ""))]);
    scratch.run(&["check", ".", "--clause", "4.2.4"]).exits(0).says(&["clause 4.2.4 only", "Left out"]);
    scratch.run(&["check", ".", "--clause", "4.2"]).exits(1);
    scratch.run(&["check", ".", "--clause", "4.2.6"]).exits(3).says(&["purpose"]);
    scratch.run(&["check", ".", "--clause", "4.2.55"]).exits(2).says(&["no clause 4.2.55"]);
    scratch.run(&["check", ".", "--clause", "6.2.2", "--stage", "acceptance"]).exits(3).says(&["Pile records"]);
}

#[test]
fn a_selection_that_the_stage_leaves_empty_is_not_a_pass() {
    let scratch = Scratch::with(&[("project.toml", &harbin_floor("stage = \"design\"", ""))]);
    scratch.run(&["check", ".", "--clause", "6.2.2"]).exits(2).says(&["--stage acceptance"]);
}

#[test]
fn digits_are_added_until_they_agree_with_the_verdict() {
    let project = harbin_floor("", "").replace("180 kPa", "179.09 kPa");
    Scratch::with(&[("project.toml", &project)])
        .run(&["check", ".", "--clause", "4.2.5"])
        .exits(1)
        .says(&["= 179.086 kPa", "179.086 kPa < 179.09 kPa"]);
}

#[test]
fn a_left_out_coefficient_shows_its_span() {
    let project = harbin_floor("", "")
        .replace("alpha = 1.18\nn = 5\n", "")
        .replace("1.7 m", "1.6 m")
        .replace("15 cm", "8 cm")
        .replace("180 kPa", "200 kPa");
    let said = ["172.9 to 234.9 kPa against 200 kPa", "α = 1.1 to 1.3", "n = 5 to 7"];
    Scratch::with(&[("project.toml", &project)]).run(&["check", ".", "--clause", "4.2.5"]).exits(3).says(&said);
}

#[test]
fn a_thousand_failing_piles_fit_on_a_screen_and_lead_to_their_cells() {
    let run = with_piles(2000, 2).run(&["check", ".", "--clause", "6.2.2"]).exits(1).says(&[
        "1000 of 2000",
        "Pile Z-2  piles.csv!B3",
        "990 more",
    ]);
    assert!(run.out.lines().count() < 70, "{}", run.out);
}

#[test]
fn rows_from_sheets_are_listed_where_they_fail_and_counted_otherwise() {
    let scratch = with_piles(10, 5);
    let listed = |more: &[&str]| {
        let answer = scratch.run(&[&["check", ".", "--format", "json"], more].concat()).json();
        let offset = |key: &str| {
            answer[key]
                .as_array()
                .unwrap()
                .iter()
                .filter(|one| one["clause"] == "6.2.2" && one["check"] == "offset")
                .cloned()
                .collect::<Vec<_>>()
        };
        assert_eq!((&offset("counts")[0]["pass"], &offset("counts")[0]["fail"]), (&json!(8), &json!(2)));
        offset("results").len()
    };
    assert_eq!([listed(&["--summary"]), listed(&[]), listed(&["--all"])], [0, 2, 10]);
}

#[test]
fn any_number_of_threads_gives_the_same_bytes() {
    let scratch = with_piles(40_000, 97);
    let on = |threads: &str| {
        command(scratch.path())
            .args(["check", ".", "--format", "json"])
            .env("RAYON_NUM_THREADS", threads)
            .output()
            .unwrap()
            .stdout
    };
    let alone = on("1");
    assert!(alone.len() > 100_000 && alone == on("5"));
}

#[test]
fn a_projects_text_cannot_drive_the_terminal() {
    let project =
        harbin_floor("", "").replace("\"test\"", r#""a\u001b[2Jb""#).replace("\"floor\"", r#""c\u009b2J\u202ed""#);
    let run = Scratch::with(&[("project.toml", &project)]).run(&["check", ".", "--all"]);
    assert!(!format!("{}{}", run.out, run.err).contains(['\x1b', '\u{9b}', '\u{202e}']));
}

#[test]
fn zones_may_be_under_different_standards() {
    let more = "[[zone]]\nid = \"tank\"\nstandards = [\"cecs197\"]\ncushion_thickness = \"400 mm\"";
    let answer =
        Scratch::with(&[("project.toml", &harbin_floor("", more))]).run(&["check", ".", "--format", "json"]).json();
    let pack_of = |one: &Value| (one["subject"].as_str().unwrap().to_owned(), one["pack"].as_str().unwrap().to_owned());
    let pairs: std::collections::BTreeSet<_> =
        answer["results"].as_array().unwrap().iter().map(pack_of).filter(|pair| pair.0 != "project").collect();
    assert_eq!(pairs, [("zone:floor".into(), "tcecs-rcp".into()), ("zone:tank".into(), "cecs197".into())].into());
    assert_eq!(result(&answer, "zone:tank", "4.1.6/thickness")["status"], "fail");
}

#[test]
fn standards_that_check_nothing_are_an_error() {
    let vocabulary_alone = harbin_floor("", "").replace("tcecs-rcp", "ground");
    let one_zone = harbin_floor("", "[[zone]]\nid = \"bare\"\nstandards = [\"ground\"]");
    let scratch = Scratch::with(&[
        ("all.toml", &vocabulary_alone),
        ("one.toml", &one_zone),
        ("prose.toml", "format = 1\nstandards = [\"prose\"]"),
        ("packs/prose/pack.toml", &crate::support::manifest("prose", "1.0.0", "")),
        ("packs/prose/a.clause", "clause 1 \"一\" {\nno requirement\n}"),
    ]);
    scratch.run(&["check", "all.toml"]).exits(2).says(&["no pack that checks anything"]);
    scratch.run(&["check", "prose.toml"]).exits(2).says(&["no pack that checks anything"]);
    scratch.run(&["check", "one.toml"]).exits(2).says(&["zone:bare is under no standard"]);
}
