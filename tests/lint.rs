//! `tiaowen lint` finds what is legal but probably not meant.

use crate::support::{Scratch, manifest};

const VOCABULARY: &str = r#"
choice wood {
    pine "松" en "Pine"
    oak "栎" en "Oak"
    fir "杉" en "Fir"
}
extend project {
    input span: m "跨度" en "Span"
    input wood: wood "木材" en "Wood"
    input floors: count "层数" en "Floors"
}"#;

fn pack(listed: &str, text: &str) -> Scratch {
    Scratch::with(&[
        ("words/pack.toml", &manifest("words", "1.0.0", "nature = \"vocabulary\"")),
        ("words/a.clause", VOCABULARY),
        ("p/pack.toml", &manifest("p", "1.0.0", &format!("clauses = [{listed}]\n[dependencies]\nwords = \"1\""))),
        ("p/a.clause", text),
    ])
}

/// Each finding as `line code: message`.
fn findings(scratch: &Scratch, path: &str) -> Vec<String> {
    let run = scratch.run(&["lint", path, "--format", "json"]);
    assert_eq!(run.err, "");
    let found = run.json()["packs"][0]["findings"].as_array().unwrap().clone();
    run.exits(i32::from(!found.is_empty()));
    let line = |one: &serde_json::Value| {
        format!("{} {}: {}", one["line"], one["code"].as_str().unwrap(), one["message"].as_str().unwrap())
    };
    found.iter().map(line).collect()
}

/// The findings in a clause whose body starts on line 2.
fn in_clause(body: &str) -> Vec<String> {
    findings(&pack("\"1\"", &format!("clause 1 \"一\" en \"One\" {{\n{body}\n}}")), "p")
}

/// The findings in a table whose rows start on line 3.
fn in_table(keys: &str, rows: &[&str]) -> Vec<String> {
    let rows: String = rows.iter().map(|row| format!("{row} => 1\n")).collect();
    in_clause(&format!("table t({keys}) {{\n{rows}}}\nlet k = t({keys})\nexample \"e\" {{\nexpect k is unknown\n}}"))
}

#[test]
fn bands_that_meet_exactly_are_clean_in_any_unit() {
    assert_eq!(in_table("span", &["under 100 mm", "0.1 m .. 70 cm", "over 700 mm up to 3 m"]), [""; 0]);
    assert_eq!(in_table("span", &["under 1 m", "over 2 m", "otherwise"]), [""; 0]);
    assert_eq!(in_table("wood", &["pine", "fir"]), [""; 0]);
}

#[test]
fn a_gap_is_found_even_if_it_is_one_point() {
    assert_eq!(
        in_table("span", &["under 1 m", "over 1 m"]),
        ["4 table-gap: `t` has no row for a `span` of exactly 1 m"]
    );
    let between = ["3 table-gap: `t` has no row for a `span` between 1 m and 2 m"];
    assert_eq!(in_table("span", &["at least 2 m", "under 1 m"]), between);
}

#[test]
fn no_count_lies_between_two_and_three() {
    assert_eq!(in_table("floors", &["up to 2", "at least 3"]), [""; 0]);
    assert_eq!(in_table("floors", &["up to 2", "at least 4"]).len(), 1);
}

#[test]
fn rows_that_share_a_key_overlap() {
    let overlap = ["4 table-overlap: two rows of `t` overlap"];
    assert_eq!(in_table("span", &["0 m .. 1 m", "1 m .. 2 m"]), overlap);
    assert_eq!(in_table("span", &["over 0 m", "1 m .. 2 m"]), overlap);
    assert_eq!(in_table("wood", &["pine or oak", "oak or fir"]), overlap);
    assert_eq!(in_table("wood, span", &["pine, otherwise", "otherwise, under 1 m"]), overlap);
    assert_eq!(in_table("wood, span", &["pine, otherwise", "otherwise, under 1 m", "pine, under 1 m"]), [""; 0]);
}

#[test]
fn each_value_of_one_key_has_its_own_bands_of_the_other() {
    let rows = ["pine or oak, under 1 m", "pine, at least 1 m", "oak, over 1 m"];
    assert_eq!(in_table("wood, span", &rows), ["5 table-gap: `t` has no row for a `span` of exactly 1 m"]);
}

#[test]
fn a_check_needs_an_example_each_way_unless_it_is_a_pure_signoff() {
    let body = r#"shall a: span < 1 m "甲" en "A"
        shall b: span < 2 m "乙" en "B"
        shall c: span < 3 m or signed "丙" en "C"
        shall d: signed "丁" en "D"
        example "e" {
            with span = 1 m expect a fails, b passes
        }"#;
    let wanted = [
        "2 no-example: no example makes `a` pass",
        "3 no-example: no example makes `b` fail",
        "4 no-example: no example makes `c` pass or fail",
    ];
    assert_eq!(in_clause(body), wanted);
}

#[test]
fn a_check_that_can_only_pass_or_be_unknown_needs_no_failing_example() {
    let body = r#"shall a: given(span) or missing(span) "甲" en "A"
        shall b: wood is one of (pine, oak, fir) "乙" en "B"
        shall c: span > 1 m and (given(wood) or missing(wood)) "丙" en "C"
        example "e" {
            with span = 2 m, wood = oak expect a passes, b passes, c passes
        }"#;
    assert_eq!(in_clause(body), ["4 no-example: no example makes `c` fail"]);
}

#[test]
fn what_nothing_reads_or_expects_is_unused() {
    let text = r#"extend project {
            input spare: m "余" en "Spare"
        }
        fn idle(x: m) = x
        clause 1 "一" en "One" {
            let half = span / 2
            let result = half * 3
            let stray = span
            let former = span # kept: other packs may read it
            let unexplained = span # kept:
            example "e" {
                with span = 2 m expect result = 3 m
            }
        }"#;
    let scratch = pack("\"1\"", text);
    let wanted = [
        "2 unused: nothing uses `spare`",
        "4 unused: nothing uses `idle`",
        "8 unused: nothing uses `stray`",
        "10 unused: nothing uses `unexplained`",
    ];
    assert_eq!(findings(&scratch, "p"), wanted);
    assert_eq!(findings(&scratch, "words"), [""; 0]);
}

#[test]
fn every_text_is_in_both_languages() {
    let wanted = [
        "2 translation: `summary` has no English text",
        "3 translation: `a` has no label in either language",
        "4 translation: `b` has no Chinese text",
    ];
    assert_eq!(in_clause("summary \"概要\"\nshall a: signed\nshall b: signed \"\" en \"B\""), wanted);
}

#[test]
fn the_manifest_and_the_files_list_the_same_clauses() {
    let scratch =
        pack("\"1\", \"2\"", "clause 1 \"一\" en \"One\" {\n}\nclause 3 \"三\" en \"Three\" {\nno requirement\n}");
    let wanted = [
        "1 empty-clause: clause 1 has no check and no value",
        "3 not-listed: clause 3 is not listed in the manifest",
        "5 not-encoded: clause 2 is listed, but not encoded",
    ];
    assert_eq!(findings(&scratch, "p"), wanted);
    scratch.run(&["lint", "p", "--lang", "zh"]).says(&["pack.toml:5", "清单列有第 2 条", "p：3 处问题"]);
}

#[test]
fn a_pack_with_errors_is_not_linted() {
    pack("", "clause 1 \"一\" {\nlet a = 1 m + 1 kPa\n}").run(&["lint", "p"]).exits(2).says(&["a.clause:2"]);
}
