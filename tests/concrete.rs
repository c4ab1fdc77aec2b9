//! The example on concrete, and what the tools make of the parts of the language that it uses.

use crate::floors::pack;
use crate::support::{Scratch, run};

/// The figures were worked out from `records/` with Python's `decimal` and `statistics` modules.
#[test]
fn the_example_project_is_accepted_by_both_methods() {
    let answer = run(&["check", "examples/concrete", "--all", "--format", "json"]).exits(0).json();
    let value = |subject: &str, name: &str| {
        let mut values = answer["values"].as_array().unwrap().iter();
        values.find(|one| one["subject"] == subject && one["name"] == name).unwrap()["value"].as_f64().unwrap()
    };
    for (subject, name, figure) in [
        ("lot:楼板/set:B-7", "f_cu", 36.9),
        ("lot:楼板", "m_f", 37.9417),
        ("lot:楼板", "scatter", 4.9314),
        ("lot:楼板", "maturity", 628.7),
        ("lot:大梁", "m_f", 46.7333),
        ("lot:大梁", "f_min", 44.1),
    ] {
        assert!((value(subject, name) - figure).abs() < 5e-5, "{subject} {name}: {}", value(subject, name));
    }
    run(&["explain", "examples/concrete", "3.2", "--subject", "B-7", "--lang", "zh"]).exits(0).says(&["0.1 MPa"]);
}

#[test]
fn the_example_pack_is_formatted_tested_and_free_of_findings() {
    run(&["fmt", "--check", "examples/concrete/packs"]).exits(0);
    run(&["lint", "examples/concrete/packs"]).exits(0);
    run(&["test", "examples/concrete/packs"]).exits(0);
}

const VOCABULARY: &str = "unit tf = 9.80665 kN \"吨力\" also \"吨-力\"\nunit 击\nchoice grade ordered {\nC20\nC30\nC40\n}
    kind bay in project {\ninput load: kPa\ninput span: mm\ninput air: °C\ninput gap: K\ninput life: year\ninput pace: 击/m
    input rate: 1/m\ninput delay: ms\ninput grade: grade\ninput laid: time\n}\n";

fn with_clause(scratch: &Scratch, folder: &str, members: &str) {
    pack(scratch, folder, ("p", "1.0.0"), "", &format!("{VOCABULARY}clause 1 \"一\" {{\nfor bay\n{members}\n}}\n"));
}

#[test]
fn project_files_and_sheets_read_the_newer_units_and_a_packs_own() {
    let scratch = Scratch::with(&[]);
    let cases = [
        ("load", "2 tf/m2", "2", "吨力/m²", 19.6133),
        ("load", "1 KSI", "1", "ksi", 6894.757),
        ("span", "3 in", "3", "in", 76.2),
        ("span", "2英尺", "2", "ft", 609.6),
        ("air", "-5℃", "-5", "℃", -5.0),
        ("air", "21度", "21", "°C", 21.0),
        ("gap", "25 °C", "25", "℃", 25.0),
        ("life", "18个月", "18", "月", 1.5),
        ("life", "50a", "50", "年", 50.0),
        ("pace", "3 击/cm", "3", "击/cm", 300.0),
        ("rate", "4根/米", "4", "1/m", 4.0),
        ("delay", "250微秒", "250", "μs", 0.25),
    ];
    for (input, typed, bare, unit, value) in cases {
        with_clause(&scratch, "packs/p", &format!("let v = {input}"));
        scratch.write("brackets.csv", format!("id,{input} ({unit})\nb,{bare}\n"));
        scratch.write("slash.csv", format!("id,{input}/{unit}\nc,{bare}\n"));
        let bays = format!("bay = [\"brackets.csv\", \"slash.csv\", {{ id = \"a\", {input} = \"{typed}\" }}]");
        scratch.write("project.toml", format!("format = 1\nname = \"n\"\nstandards = [\"p\"]\n{bays}\n"));
        let answer = scratch.run(&["check", ".", "--all", "--format", "json"]).exits(0).json();
        let read: Vec<_> =
            answer["values"].as_array().unwrap().iter().map(|one| one["value"].as_f64().unwrap()).collect();
        assert!(read.len() == 3 && read.iter().all(|read| (read / value - 1.0).abs() < 1e-6), "{typed}: {read:?}");
    }
}

#[test]
fn lint_finds_gaps_and_overlaps_among_three_keys_and_in_columns() {
    let scratch = Scratch::with(&[]);
    let table = "table t(grade, span, life, load) interpolated in life {\ncolumns under 1 kPa, over 1 kPa
        C20, up to 2 m, 1 year => 1, 1\nC20, up to 2 m, 2 year => 1, 1\nC20, over 3 m, 1 year => 1, 1
        at least C30, over 0 m, 1 year => 1, 1\nC40, over 9 m, 5 year => 1, 1\n}";
    with_clause(&scratch, "p", table);
    let found = scratch.run(&["lint", "p"]).says(&[
        "`span` between 2 m and 3 m",
        "`load` of exactly 1 kPa",
        "two rows of `t` overlap",
    ]);
    assert_eq!((found.out.as_str().to_owned() + found.err.as_str()).matches("[table-").count(), 3);
}

#[test]
fn diff_sees_each_change_of_meaning_and_none_of_spelling() {
    let scratch = Scratch::with(&[]);
    let differs = |old: &str, new: &str| {
        with_clause(&scratch, "old", old);
        with_clause(&scratch, "new", new);
        !scratch.run(&["diff", "old", "new", "--format", "json"]).json()["changes"].as_array().unwrap().is_empty()
    };
    let dash = |meaning| format!("table t(grade) {meaning} {{\nC20 => -\nover C20 => 1\n}}");
    for (old, new) in [
        ("let a = load^0.5 using MPa", "let a = load^0.5 using kPa"),
        ("let a: MPa = load^0.5 using MPa", "let a: kPa = load^0.5 using MPa"),
        ("let a = round(span, 5 mm)", "let a = round(span, 10 mm)"),
        ("let a = smallest(1, 2, 3)", "let a = smallest(2, 1, 3)"),
        ("let a = laid + 1 month", "let a = laid - 1 month"),
        ("shall a: laid > \"2026-01-01\"", "shall a: laid > \"2026-01-02\""),
        ("shall a: span > 1 m", "shall not a: span > 1 m"),
        (&dash(""), &dash("where - is not permitted")),
    ] {
        assert!(differs(old, new), "{new}");
    }
    for (old, new) in [
        ("let a = median(span, 1 m, 12 in)", "let a = median(1 ft, 1000 mm, span)"),
        ("shall a: 1 m < span <= 2 m", "shall a: span > 1 m and span <= 2 m"),
        ("table t(grade) {\nover C20 => 1 m\n}", "table t(grade) -> mm {\nC30 or C40 => 1000\n}"),
    ] {
        assert!(!differs(old, new), "{new}");
    }
}

#[test]
fn encoding_a_clause_that_was_only_listed_removes_nothing() {
    let scratch = Scratch::with(&[]);
    pack(&scratch, "old", ("p", "1.0.0"), "clauses = [\"1\"]", "");
    pack(&scratch, "new", ("p", "1.1.0"), "clauses = [\"1\"]", "clause 1 \"一\" {\nshall a: true\n}");
    let found = scratch.run(&["diff", "old", "new", "--format", "json"]).json();
    let changes = found["changes"].as_array().unwrap();
    assert!(changes.len() == 2 && changes.iter().all(|one| one["change"] == "added"), "{changes:?}");
}
