//! Several files for one list, and rows that find their parents.

use tiaowen_data::{ProjectFile, ReadOptions};

use super::{HEAD, RULES, Read, piles, read};
use crate::support::Scratch;

fn with_files(lines: &str, files: &[(&str, &str)]) -> Read {
    let scratch = Scratch::with(files);
    scratch.write("project.toml", format!("{HEAD}{lines}"));
    Read(ProjectFile::open(scratch.path()).unwrap().read(&RULES, &ReadOptions::default()))
}

const BOTH: &str = "[[zone]]\nid = \"a\"\npile = [\"log.csv\", 'site\\survey.csv']";
const LOG: (&str, &str) = ("log.csv", "桩号,桩长(m)\nK1,6.3\nK2,6.4\n");

#[test]
fn files_are_joined_by_id_and_each_value_keeps_its_cell() {
    let survey = ("site/survey.csv", "桩位偏差(mm),桩号,桩长(cm)\n12,ｋ2,640\n31,K3,\n");
    let read =
        with_files(BOTH, &[LOG, survey]).has("pile", &["K1 length=6.3", "K2 length=6.4 offset=12", "K3 offset=31"]);
    let (project, vocabulary) = (read.project(), RULES.vocabulary());
    let pile = project.facts.things(vocabulary.kind("pile").unwrap()).nth(1).unwrap();
    let origin = |name| project.facts.origin(pile, vocabulary.input(pile.kind, name)).to_string();
    assert_eq!([origin("length"), origin("offset")], ["log.csv!B3", "site/survey.csv!A2"]);
    assert_eq!(
        project.files.iter().map(|file| &file.name[..]).collect::<Vec<_>>(),
        ["project.toml", "log.csv", "site/survey.csv"]
    );
}

#[test]
fn two_values_or_one_id_twice_name_both_cells() {
    with_files(BOTH, &[LOG, ("site/survey.csv", "桩号,桩长(m)\nK2,6.5\n")]).refused(&[&[
        "site/survey.csv!B2",
        "6.5 m",
        "6.4 m",
        "log.csv!B3",
    ]]);
    piles("桩号,桩长(m)\nK1,6.3\nK2,6.4\n桩号,桩长(m)\nk1 ,6.3\n").refused(&[&["log!A5", "log!A2", "twice"]]);
    with_files(BOTH, &[LOG, ("site/survey.csv", "位置,桩位偏差(mm)\nK2,12\n")]).refused(&[&["no id column"]]);
    with_files(BOTH, &[LOG]).refused(&[&["there is no file site/survey.csv"]]);
}

#[test]
fn rows_find_their_zone() {
    let (sheet, zones) = (
        [("all.csv", "分区,桩号,桩长(m)\na,K1,6.3\n,K2,6.4\nb,K1,7.1\n")],
        ["[[zone]]\nid = \"a\"\n", "[[zone]]\nid = \"b\"\n"],
    );
    let (expected, named) = (["K1 length=6.3", "K2 length=6.4", "b/K1 length=7.1"], "pile = \"all.csv\"\n");
    with_files(&[named, zones[0], zones[1]].concat(), &sheet).has("pile", &expected).notes(&["a blank in column A"]);
    with_files(&[zones[0], named, zones[1], named].concat(), &sheet)
        .has("pile", &expected)
        .notes(&["not under zone:a"]);
    with_files(&[zones[0], named, zones[1]].concat(), &sheet).refused(&[&["all.csv!A4", "under zone:b"]]);
    with_files(&[named, zones[0]].concat(), &sheet).refused(&[&["all.csv!A4", "no `zone` with the id `b`"]]);
    with_files(&["pile = \"log.csv\"\n", zones[0]].concat(), &[LOG]).refused(&[&["log.csv:2", "which `zone`"]]);
    piles("区域,桩号,桩长(m)\n东区,K1,6.3\n").has("pile", &["K1 length=6.3"]).notes(&["`东区` is no id"]);
}

#[test]
fn zones_come_from_a_sheet_too() {
    let zones = ("zones.csv", "分区,桩型,桩径(mm),配合比\n东,散体桩,500,2：8\n");
    with_files("zone = \"zones.csv\"\n[[signoff]]\nclause = \"4.1.1\"\nholds = true\nzone = \"东\"", &[zones])
        .has("zone", &["东 diameter=500 mix=0.25 pile_type=Granular"]);
}

#[test]
fn blows_find_their_pile() {
    let lines = "[[zone]]\nid = \"a\"\npile = \"log.csv\"\nblow = \"blows.csv\"";
    let blows = |rows: &str| with_files(lines, &[LOG, ("blows.csv", &format!("桩号,击次,落距(m)\n{rows}"))]);
    blows("K2,1,5.9\n,2,6\nK1,1,6.1\n,2,\n").has("blow", &["K2/1 drop=5.9", "K2/2 drop=6", "K1/1 drop=6.1"]);
    blows("K1,1,5.9\nK9,1,6\nK9,2,6\n").refused(&[&["blows.csv!A3", "no `pile` with the id `K9`"]]);
    blows("K1,1,5.9\nK1,2,6\n,3,6\n").refused(&[&["blows.csv!A4", "has no `Pile no.`"]]);
    blows("K1,1,5.9\nK1,2,6\nK1,3,6\nK1,2,6\n").refused(&[&["blows.csv!B5", "blows.csv!B3"]]);
}

#[test]
fn one_flat_sheet_may_give_both_the_parents_and_their_rows() {
    let sheet = "试验点号,承压板直径(m),荷载(kPa),累计沉降(mm)\nS1,1.2,50,1.1\n,,100,2.5\nS2,1.4,50,0.9\n";
    read("load_test = \"lab\"\nstep = \"lab\"", sheet)
        .has("load_test", &["S1 plate_size=1.2", "S2 plate_size=1.4"])
        .has(
            "step",
            &["S1/1 pressure=50 settlement=1.1", "S1/2 pressure=100 settlement=2.5", "S2/1 pressure=50 settlement=0.9"],
        );
}

const TESTS: &str = "load_test = [{ id = \"S1\" }, { id = \"S2\" }]\nstep = \"lab\"";

#[test]
fn a_laboratory_report_gives_each_test_its_curve() {
    let sheet = "\
静载荷试验汇总表,,,,,
工程名称：甲  试验点号：S1  日期：2026-05-02,,,,,
序号,荷载(kN),历时(min),,沉降(mm),
,,本级,累计,本级,累计
0,0,0,0,0.00,0.00
1,90,120,120,1.10,1.10
2,180,150,270,1.60,2.70
3,0,180,450,-0.90,1.80
最大沉降量：2.70mm,,最大回弹量：0.90mm,,回弹率：33%,
试点编号,S2,,承压板形状,圆形,
序号,荷载,本级沉降,累计沉降,,
1,50kPa,0.8mm,0.8mm,,
";
    let expected = [
        "S1/1 load=0 settlement=0 step_settlement=0",
        "S1/2 load=90 settlement=1.1 step_settlement=1.1",
        "S1/3 load=180 settlement=2.7 step_settlement=1.6",
        "S1/4 load=0 settlement=1.8 step_settlement=-0.9",
        "S2/1 pressure=50 settlement=0.8 step_settlement=0.8",
    ];
    read(TESTS, sheet).has("step", &expected);
}

#[test]
fn unloading_rows_may_be_numbered_again_or_not_at_all() {
    let curve = [
        "pressure=50 settlement=1",
        "pressure=100 settlement=2.4",
        "pressure=150 settlement=4",
        "pressure=75 settlement=3.6",
        "pressure=0 settlement=2.2",
    ];
    let header = "S1 载荷试验,,\n级次,p(kPa),s(mm)\n1,50,1\n2,100,2.4\n3,150,4\n";
    for unloading in
        ["卸载,,\n1,75,3.6\n2,0,2.2", "2,75,3.6\n0,0,2.2", "卸载,75,3.6\n卸载,0,2.2", "卸载,75,3.6\n,0,2.2"]
    {
        let lines = read(TESTS, format!("{header}{unloading}")).lines("step");
        assert_eq!(lines.iter().map(|line| line.split_once(' ').unwrap().1).collect::<Vec<_>>(), curve, "{unloading}");
    }
    let side_by_side =
        "S1,,,\n加载,,卸载,\n荷载(kPa),沉降(mm),荷载(kPa),沉降(mm)\n50,1,75,3.6\n100,2.4,0,2.2\n150,4,,\n";
    let lines = read(TESTS, side_by_side).lines("step");
    assert_eq!(lines.iter().map(|line| line.split_once(' ').unwrap().1).collect::<Vec<_>>(), curve);
}

#[test]
fn one_test_is_never_given_the_curve_of_another() {
    let lines = "load_test = [{ id = \"S1\", step = \"lab\" }, { id = \"S2\" }]";
    read(lines, "试验点号：S2\n荷载(kPa),沉降(mm)\n50,1\n").refused(&[&["lab:3", "load_test:S2"]]);
    let second_has_no_name =
        "试验点号：S1\n荷载(kPa),沉降(mm)\n50,1\n100,2\n另一点\n荷载(kPa),沉降(mm)\n50,1.5\n100,3\n";
    read(TESTS, second_has_no_name).refused(&[&["lab:7", "starts again"]]);
}

#[test]
fn a_table_with_no_rows_is_not_a_count_of_zero() {
    let read = read("load_test = \"tests\"", "试验点号,龄期(d)\n");
    let (facts, vocabulary) = (&read.project().facts, RULES.vocabulary());
    let zone = facts.things(vocabulary.kind("zone").unwrap()).next().unwrap();
    assert_eq!(facts.children(zone, vocabulary.kind("load_test").unwrap()), None);
}

#[test]
fn ids_that_another_program_respelt_are_joined() {
    for id in ["001", "1#", "1号", "1.0"] {
        piles(format!("桩号,桩长(m)\n1,8\n10,9\n桩号,桩径(mm)\n{id},550\n"))
            .has("pile", &["1 diameter=550 length=8", "10 length=9"])
            .notes(&["leading zeros"]);
    }
    piles("桩号,桩长(m)\n1,8\n01,9\n").has("pile", &["1 length=8", "01 length=9"]);
    piles("桩号,桩长(m)\n1.1,8\n桩号,桩径(mm)\n1.01,550\n").has("pile", &["1.1 length=8", "1.01 diameter=550"]);
    read("pile = [{ id = \"Z-01\" }]\nblow = \"log\"", "桩号,落距(m)\nZ-1,6\n").has("blow", &["Z-01/1 drop=6"]);
}

#[test]
fn two_zones_may_share_a_profile_but_not_the_things_that_are_counted() {
    let files =
        [LOG, ("site/a", ""), ("tests.csv", "试验点号,龄期(d)\nS1,28\n"), ("layers.csv", "层号,层厚(m)\n1,5\n")];
    let twice = |first: &str, second: &str| {
        with_files(&format!("[[zone]]\nid = \"a\"\n{first}\n[[zone]]\nid = \"b\"\n{second}"), &files)
    };
    twice("layer = \"layers.csv\"", "layer = \"layers.csv\"").has("layer", &["1 thickness=5", "b/1 thickness=5"]);
    twice("load_test = \"tests.csv\"", "load_test = \"tests.csv\"").refused(&[&["tests.csv", "zone:a and zone:b"]]);
    twice("pile = \"log.csv\"", "pile = \"site/../log.csv\"").refused(&[&["count twice"]]);
    let half = |row| format!("pile = {{ file = \"log.csv\", skip_rows = [{row}] }}");
    twice(&half(3), &half(2)).has("pile", &["K1 length=6.3", "b/K2 length=6.4"]);
}

#[test]
fn a_rig_s_field_holds_for_the_piles_below_it() {
    piles("机号：1#\n桩号,桩长(m)\nK1,6.3\n机号：2#\n桩号,桩长(m)\nK2,6.4")
        .has("pile", &["K1 length=6.3 rig=1#", "K2 length=6.4 rig=2#"]);
}
