//! Columns that are left out: how they are pointed at, mapped and shown.

use tiaowen::{ColumnReading, Draft, RowRole};

use super::{HEAD, RULES, piles, read};
use crate::support::Scratch;

const TWO: &[&str] = &["K1 length=6.3 offset=30", "K2 length=6.4 offset=70"];
const LETTERS: &str =
    "columns = { A = \"id\", B = \"length\", C = \"offset\" }, units = { length = \"m\", offset = \"mm\" }";

fn project(sheet: &str) -> Scratch {
    let zone = "[[zone]]\nid = \"a\"\npile_type = \"rigid\"\nfoundation = \"raft\"\npile = \"log.csv\"";
    Scratch::with(&[("project.toml", &format!("{HEAD}{zone}")), ("log.csv", sheet)])
}

#[test]
fn a_check_that_lacks_an_input_names_the_likely_column() {
    let scratch = project("桩号,桩长(m),设计桩径(mm),成桩粗细(mm),桩身歪斜率(%)\nK1,6.3,550,520,0.4");
    let line = "columns = { \"桩身歪斜率\" = \"verticality\" }";
    for command in ["check", "inputs"] {
        let run = scratch.run(&[command, "."]).says(&[
            "column E `桩身歪斜率(%)` is not read",
            line,
            "\"成桩粗细\" = \"diameter\"",
        ]);
        assert!(!run.out.contains("\"设计桩径\" ="), "{}", run.out);
    }
    let unread = scratch.run(&["check", ".", "--format", "json"]).json()["records"][0]["unread"].clone();
    assert_eq!(
        (&unread[0]["likely"], &unread[2]["column"], &unread[2]["setting"]),
        (&().into(), &"E".into(), &line.into())
    );
}

#[test]
fn a_sheet_of_which_only_the_ids_are_known_is_given_its_likely_mapping() {
    piles("桩号,净桩长(m)\nK1,6.3").refused(&[&["no header", "columns = { \"净桩长\" = \"length\" }"]]);
}

#[test]
fn letters_map_a_sheet_with_any_header_or_none() {
    for above in ["", "位置,深,差\n", "某工程\n根数,2\nP,L1,D1\n", "甲,乙,\n,子,丑\n"] {
        let sheet = format!(
            "{above}K1,6.3,30\n{}K2,6.4,70\n",
            above.lines().last().map_or(String::new(), |last| format!("{last}\n"))
        );
        let above_rows = if above.contains("根数") { ", header_rows = [3]" } else { "" };
        assert_eq!(
            read(&format!("pile = {{ file = \"log\", {LETTERS}{above_rows} }}"), &sheet).lines("pile"),
            TWO,
            "{sheet}"
        );
    }
    read(&format!("pile = {{ file = \"log\", header_rows = [], {LETTERS} }}"), "K1,6.3,30\nK2,6.4,70").has("pile", TWO);
    let numbered = "1,2,3\n桩号,深(m),差(mm)\nK1,6.3,30\nK2,6.4,70";
    read("pile = { file = \"log\", header_rows = 2, columns = { B = \"length\", C = \"offset\" } }", numbered)
        .has("pile", TWO);
}

#[test]
fn headings_may_be_grouped_split_or_in_two_languages() {
    for header in [
        "桩号,桩长(m),偏差检验\n,,桩位偏差(mm)",
        "桩,桩,桩位\n号,长,偏差\n,m,mm",
        "桩号(Pile ref.),桩长(As-driven length),桩位偏差(Position deviation)\n,m,mm",
        "桩号,桩长(m),桩位偏差(mm)\nPile ref.,Overall length,Out of position",
    ] {
        assert_eq!(piles(format!("{header}\nK1,6.3,30\nK2,6.4,70")).lines("pile"), TWO, "{header}");
    }
}

#[test]
fn a_table_of_totals_below_the_piles_gives_no_pile() {
    piles("桩号,桩长(m)\nK1,6.3\n根数,填料量(m3)\n1,2.4").refused(&[&["log:3", "no id column"]]);
}

#[test]
fn a_sheet_that_is_refused_can_still_be_shown() {
    let scratch = project("施工记录\n桩号,桩长(m),桩身歪斜率(%)\nK1,6.3.0,0.4\n合计,6.3,");
    let view = Draft::open(scratch.path()).unwrap().view("log.csv", "pile", None).unwrap();
    assert!(view.errors.len() == 1 && view.errors[0].message.en.contains("log.csv!B3"));
    let (sheet, pile) = (&view.sheets[0], RULES.vocabulary().kind("pile").unwrap());
    let roles: Vec<_> = sheet.window(1..5).iter().map(|row| row.role).collect();
    assert_eq!(roles, [RowRole::LeftOut, RowRole::Header, RowRole::Record, RowRole::LeftOut]);
    let [row] = &sheet.window(4..9)[..] else { panic!("one row is left") };
    assert_eq!((&*row.cells[0].text, &*row.remarks[0].en), ("合计", "totals, statistics or limits"));
    let input = |name| RULES.vocabulary().input(pile, name).unwrap();
    let readings: Vec<_> = sheet.columns.iter().map(|column| column.reading.clone()).collect();
    let length = ColumnReading::Input(input("length"), tiaowen_lang::Unit::parse("m"));
    assert_eq!(readings, [ColumnReading::Id(pile), length, ColumnReading::Unread(vec![input("verticality")])]);
}

#[test]
fn counts_extremes_limits_and_examples_are_not_piles() {
    let sheet = "桩号,桩长(m),桩位偏差(mm),备注\n例：K0,6,10,\nK1,6.3,30,\nK2,6.4,70,已作废\n共2根,12.7,,\n最大偏差,,70,\n规范限值,6,50,";
    piles(sheet).has("pile", TWO).notes(&["rows 2, 5–7 left out", "row 4: marked as void"]);
}

#[test]
fn a_heading_with_two_units_is_refused() {
    piles("桩号,桩位偏差(mm)\n,cm\nK1,7").refused(&[&["two units"]]);
}

#[test]
fn letters_lose_no_first_record_and_take_no_field_for_one() {
    let mapped = |sheet| read(&format!("pile = {{ file = \"log\", {LETTERS} }}"), sheet);
    mapped("K0,/,\nK1,6.3,30").has("pile", &["K0", TWO[0]]);
    for sheet in ["根数,2\n位置,深,差\nK1,6.3,30\nK2,6.4,70", "N,L,B\nK1,6.3,30\nK2,6.4,70", "K1;6,3;30\nK2;6,4;70"]
    {
        assert_eq!(mapped(sheet).lines("pile"), TWO, "{sheet}");
    }
}
