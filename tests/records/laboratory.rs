//! Load tests as laboratories print them: across the page, reading by reading, and under a form.

use super::{RULES, piles, read};

const ONE: &str = "load_test = [{ id = \"S1\", step = \"lab\" }]";
const TWO: &str = "load_test = [{ id = \"S1\" }, { id = \"S2\" }]\nstep = \"lab\"";
const CURVE: [&str; 3] =
    ["S1/1 pressure=60 settlement=1.2", "S1/2 pressure=120 settlement=2.9", "S1/3 pressure=180 settlement=5"];

#[test]
fn headings_may_run_down_a_column() {
    for sheet in [
        "荷载(kPa),60,120,180\n沉降(mm),1.2,2.9,5\n最大沉降量：5mm",
        "级次,1,2,3,4\n荷载,60kPa,120kPa,180kPa,\n历时(min),120,120,150,\ns/mm,1.2,2.9,5,",
        "荷载,kPa,60,120,180\n累计沉降,mm,1.2,2.9,5",
        "荷载(kPa),,60,120,180\n历时(min),本级,120,120,150\n,累计,120,240,390\n沉降(mm),累计,1.2,2.9,5",
        "荷载(kPa),60,120\n沉降(mm),1.2,2.9\n\n荷载(kPa),180,\n沉降(mm),5,",
        "级次,1,2\n荷载(kPa),60,120\n沉降(mm),1.2,2.9\n级次,3\n荷载(kPa),180\n沉降(mm),5",
    ] {
        read(ONE, sheet).has("step", &CURVE);
    }
    piles("桩号,Z-1,Z-2\n桩长(m),8.2,8.3").has("pile", &["Z-1 length=8.2", "Z-2 length=8.3"]);
}

#[test]
fn each_test_gets_its_own_band_or_row() {
    let both = [&CURVE[..], &["S2/1 pressure=60 settlement=1", "S2/2 pressure=120 settlement=2"]].concat();
    for sheet in [
        "荷载(kPa),60,120,180\nS1沉降(mm),1.2,2.9,5\nS2 沉降(mm),1,2,",
        "S1,荷载(kPa),60,120,180\n,沉降(mm),1.2,2.9,5\nS2,荷载(kPa),60,120\n,沉降(mm),1,2",
        "试验点号,S1\n荷载(kPa),60,120,180\n沉降(mm),1.2,2.9,5\n试验点号,S2\n荷载(kPa),60,120\n沉降(mm),1,2",
        "S1\n荷载(kPa),60,120,180\n沉降(mm),1.2,2.9,5\nS2\n荷载(kPa),60,120\n沉降(mm),1,2",
    ] {
        read(TWO, sheet).has("step", &both);
    }
}

#[test]
fn a_band_is_never_misread_and_its_cells_are_named_as_in_the_sheet() {
    read(ONE, "试验\n荷载(kPa),60,120,180\n沉降(mm),1.2,2.9.0,5").refused(&[&["lab!C3", "2.9.0"]]);
    read(ONE, "荷载(kPa),60,120\n沉降,1.2,2.9").refused(&[&["lab!B2", "row 2", "no unit"]]);
    read(ONE, "荷载(kPa),60,120\n沉降(mm),1.2,2.9\n沉降(mm),1,2").refused(&[&["lab:3", "does not fit"]]);
    read(ONE, "荷载(kPa),60,120\n沉降(mm),1.2,2.9\n,180,240\n,5,8").refused(&[&["lab:3"], &["lab:4"]]);
    read(ONE, "荷载(kPa),60,120\nT1沉降(mm),1.2,2.9\nT2沉降(mm),1,2").refused(&[&["`T1`"], &["`T2`"]]);
    let read = read(ONE, "荷载(kPa),60,120,180\n沉降(mm),1.2,2.9,5");
    let (facts, step) = (&read.project().facts, RULES.vocabulary().kind("step").unwrap());
    let origin = facts.origin(facts.things(step).last().unwrap(), RULES.vocabulary().input(step, "settlement"));
    assert_eq!(origin.to_string(), "lab!D2");
}

#[test]
fn a_step_takes_the_last_of_its_timed_readings() {
    for sheet in [
        "荷载(kPa),时间(min),累计沉降(mm)\n60,30,1\n,60,1.2\n120,30,2.5\n,60,2.9\n,90,\n180,30,5",
        "级次,荷载(kPa),观测时间,累计沉降(mm)\n1,60,8:30,1\n1,60,9:00,1.2\n2,120,9:30,2.5\n,,10:00,2.9\n3,180,10:30,5",
        "Load (kPa),Reading no.,Time (min),s (mm)\n60,1,30,1\n60,2,60,1.2\n120,1,30,2.9\n180,1,30,4\n〃,2,60,5",
    ] {
        read(ONE, sheet).has("step", &CURVE).notes(&["readings of 3 entries"]);
    }
}

#[test]
fn step_settlements_of_timed_readings_are_totals_or_changes() {
    let sheet = |[a, b, c, d]: [f64; 4]| {
        format!("荷载(kPa),历时(min),本级沉降(mm)\n60,30,{a}\n60,60,{b}\n120,30,{c}\n120,60,{d}")
    };
    let steps = ["S1/1 pressure=60 step_settlement=1.2", "S1/2 pressure=120 step_settlement=1.7"];
    read(ONE, sheet([1.0, 1.2, 1.4, 1.7])).has("step", &steps);
    read(ONE, sheet([1.0, 0.2, 1.4, 0.3])).has("step", &steps).notes(&["added up"]);
    read(ONE, sheet([1.0, 0.2, 1.4, 1.7])).refused(&[&["lab!C1", "total so far"]]);
    let held = "荷载(kPa),历时(min),本级沉降(mm)\n60,120,1\n120,120,2\n180,120,3\n180,600,9";
    assert_eq!(read(ONE, held).lines("step")[2], "S1/3 pressure=180 step_settlement=12");
}

#[test]
fn equal_blows_are_not_readings_of_one() {
    read("pile = [{ id = \"Z-1\", blow = \"log\" }]", "落距(m),时间\n6,8:00\n6,8:01\n")
        .has("blow", &["Z-1/1 drop=6", "Z-1/2 drop=6"]);
}

#[test]
fn a_form_gives_each_test_its_plate_and_nothing_that_may_be_planned() {
    let steps = "荷载(kN),沉降(mm)\n50,1\n";
    let sheet = format!(
        "承压板直径：1.15 m 试验点号：S1,最大加载：500kPa,承载力特征值：180kPa\n{steps}龄期：28d\n\
         试验点号,S2,承压板直径(mm),800\n{steps}"
    );
    read(TWO, sheet).has("load_test", &["S1 plate_size=1.15", "S2 plate_size=0.8"]).notes(&["not read as `age`"]);
    read(ONE, format!("试验类型：慢速法,承压板直径：1.15\n{steps}")).has("load_test", &["S1"]).notes(&["慢速法"]);
    assert!(read(ONE, format!("试验类型,单桩复合地基\n{steps}")).lines("load_test")[0].contains("kind="));
    read("load_test = [{ id = \"S1\", plate_size = \"1 m\", step = \"lab\" }]", format!("承压板直径：1.15m\n{steps}"))
        .refused(&[&["lab!A1", "plate_size"]]);
    read("pile = [{ id = \"Z-1\", blow = \"log\" }]", "桩径：550mm,设计桩径：550mm\n击次,落距(m)\n1,6\n")
        .has("pile", &["Z-1"]);
}

#[test]
fn each_test_may_have_its_own_column() {
    let both = [&CURVE[..], &["S2/1 pressure=60 settlement=1", "S2/2 pressure=120 settlement=2"]].concat();
    for header in [
        "荷载(kPa),S1沉降(mm),S2 沉降(mm)",
        "荷载(kPa),试验点S1沉降(mm),沉降(S2)(mm)",
        "荷载(kPa),累计沉降(mm),\n,S1,S2",
        "荷载(kPa),S1,S2\n,沉降(mm),沉降(mm)",
    ] {
        assert_eq!(read(TWO, format!("{header}\n60,1.2,1\n120,2.9,2\n180,5,/")).lines("step"), both, "{header}");
    }
    let bare = "荷载(kPa),S1(mm),S2(mm)\n60,1.2,1\n120,2.9,2\n180,5,";
    read(TWO, bare).refused(&[&["lab!B1", "what it measures"], &["lab!C1"]]);
    let mapped = TWO.replace("\"lab\"", "{ file = \"lab\", columns = { B = \"settlement\", C = \"settlement\" } }");
    read(&mapped, bare).has("step", &both);
}

#[test]
fn a_settlement_is_the_mean_of_its_gauges() {
    for header in [
        "荷载(kPa),表1(mm),表2(mm)",
        "荷载(kPa),沉降1(mm),沉降2(mm)",
        "荷载(kPa),沉降(mm),\n,1,2",
        "荷载(kPa),百分表(mm),\n,1,2",
        "荷载(kPa),累计沉降(mm),\n,1#,2#",
    ] {
        read(ONE, format!("{header}\n60,1.1,1.3\n120,2.8,3\n180,4,6"))
            .has("step", &CURVE)
            .notes(&["mean of the gauges"]);
    }
    read(ONE, "荷载(kPa),表1(mm),表2(mm)\n60,1.1,1.3.0").refused(&[&["lab!C2"]]);
}

#[test]
fn tests_that_an_unread_column_tells_apart_are_asked_about() {
    read(ONE, "位置,荷载(kPa),沉降(mm)\n东,60,1\n,120,2\n西,60,1\n,120,3").refused(&[&["lab!A4", "A = \"load_test\""]]);
}
