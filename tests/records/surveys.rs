//! Soil profiles as surveys give them: several boreholes, and rows of statistics.

use super::workbooks::workbook;
use super::{RULES, read};

const LAYERS: &str = "layer = \"log\"";
const BY_POSITION: &[&str] = &[
    "1 E_s=5 borehole=ZK1 thickness=2",
    "2 E_s=9 borehole=ZK1 thickness=8",
    "3 E_s=5 borehole=ZK2 thickness=3",
    "4 E_s=9 borehole=ZK2 thickness=7",
];
const BY_NUMBER: &[&str] = &[
    "ZK1-1 E_s=5 borehole=ZK1 thickness=2",
    "ZK1-2 E_s=9 borehole=ZK1 thickness=8",
    "ZK2-1 E_s=5 borehole=ZK2 thickness=3",
    "ZK2-2 E_s=9 borehole=ZK2 thickness=7",
];

fn saved(sheets: &[(&str, &str)]) -> Vec<u8> {
    workbook(sheets).save_to_buffer().unwrap()
}

#[test]
fn boreholes_may_be_stacked() {
    for sheet in [
        "钻孔编号,层厚(m),Es(MPa)\nZK1,2,5\nZK1,8,9\nZK2,3,5\nzk2,7,9",
        "孔号,层厚(m),Es(MPa)\nZK1,2,5\n,8,9\nZK2,3,5\n,7,9",
        "层厚(m),Es(MPa)\nZK1\n2,5\n8,9\n钻孔 ZK2\n3,5\n7,9",
        "钻孔编号：ZK1\n层厚(m),Es(MPa)\n2,5\n8,9\n\n钻孔编号,ZK2\n层厚(m),Es(MPa)\n3,5\n7,9",
        "层厚(m),Es(MPa)\nZK1  孔深：10m\n2,5\n8,9\nZK2  孔深：10m\n3,5\n7,9",
        "ZK1 柱状图\n层厚(m),Es(MPa)\n2,5\n8,9\nZK2 柱状图\n层厚(m),Es(MPa)\n3,5\n7,9",
    ] {
        assert_eq!(read(LAYERS, sheet).lines("layer"), BY_POSITION, "{sheet}");
    }
    read(LAYERS, "孔号,层号,层厚(m),Es(MPa)\nZK1,1,2,5\n,2,8,9\nZK2,1,3,5\n,2,7,9").has("layer", BY_NUMBER);
    let each = [("ZK1", "层号,层厚(m),Es(MPa)\n1,2,5\n2,8,9"), ("ZK2", "层号,层厚(m),Es(MPa)\n1,3,5\n2,7,9")];
    read(LAYERS, saved(&each)).has("layer", BY_NUMBER).notes(&["Borehole: ZK2"]);
}

#[test]
fn boreholes_may_stand_side_by_side() {
    for sheet in [
        "层号,ZK1,,ZK2,\n,层厚(m),Es(MPa),层厚(m),Es(MPa)\n1,2,5,3,5\n2,8,9,7,9",
        "层号,层厚(m),,Es(MPa)\n,ZK1,ZK2,\n1,2,3,5\n2,8,7,9",
        "层号,ZK1层厚(m),ZK2层厚(m),Es(MPa)\n1,2,3,5\n2,8,7,9\n3,/,,20",
        "ZK1,,,ZK2,,\n层号,层厚(m),Es(MPa),层号,层厚(m),Es(MPa)\n1,2,5,1,3,5\n2,8,9,2,7,9",
        "孔号：ZK1,,,孔号：ZK2,,\n层号,层厚(m),Es(MPa),层号,层厚(m),Es(MPa)\n1,2,5,1,3,5\n2,8,9,2,7,9",
        "孔号,层号,层厚(m),Es(MPa),孔号,层号,层厚(m),Es(MPa)\nZK1,1,2,5,ZK2,1,3,5\n,2,8,9,,2,7,9",
    ] {
        assert_eq!(read(LAYERS, sheet).lines("layer"), BY_NUMBER, "{sheet}");
    }
}

#[test]
fn a_table_of_parameters_holds_for_its_layers_in_every_borehole() {
    let (parameters, depths) =
        (("参数", "层号,Es(MPa)\n1,5\n2,9\n3,20"), ("分层", "孔号,层号,层厚(m)\nZK1,1,2\n,2,8\nZK2,1,3\n,2,7"));
    read(LAYERS, saved(&[parameters, depths])).has("layer", BY_NUMBER).notes(&["`3` is left out"]);
    read(LAYERS, saved(&[depths, ("综合", "层号,层厚(m)\n1,2.5")])).refused(&[&["[综合]:2", "no `Borehole`"]]);
}

#[test]
fn profiles_whose_names_are_not_known_are_never_stacked() {
    let sheet = "勘察位置,层厚(m),Es(MPa)\nZK1,2,5\n,8,9\nZK2,3,5\n,7,9";
    read(LAYERS, sheet).refused(&[&["log!A4", "`勘察位置`", "columns = { A = \"borehole\" }"]]);
    read("layer = { file = \"log\", columns = { A = \"borehole\" } }", sheet).has("layer", BY_POSITION);
    assert_eq!(read("layer = { file = \"log\", columns = { A = false } }", sheet).lines("layer").len(), 4);
    let each = [("东侧", "层厚(m),Es(MPa)\n2,5"), ("西侧", "层厚(m),Es(MPa)\n3,6")];
    read(LAYERS, saved(&each)).refused(&[&["[西侧]:2", "another `Borehole`"]]);
}

#[test]
fn a_borehole_s_own_fields_hold_for_each_of_its_layers() {
    let sheet = "钻孔编号：ZK1,孔口标高：43.2m\n层号,层底标高(m)\n1,41\n2,33\n钻孔编号：ZK2,孔口标高：42.8m\n层号,层底标高(m)\n1,40";
    let expected = [
        "ZK1-1 borehole=ZK1 bottom_level=41 ground_level=43.2",
        "ZK1-2 borehole=ZK1 bottom_level=33 ground_level=43.2",
        "ZK2-1 borehole=ZK2 bottom_level=40 ground_level=42.8",
    ];
    read(LAYERS, sheet).has("layer", &expected);
}

const STATISTICS: &str = "层号,层厚(m),统计项目,Es(MPa)\n1,2,样本数,12\n,,范围值,4.1~6.2\n,,平均值,5\n,,标准值,4.6\n\
                          2,8,样本数,14\n,,平均值,9\n,,变异系数,0.15\n,,标准值,8.1";

#[test]
fn a_layer_takes_its_mean_or_the_statistic_that_is_named() {
    let means = read(LAYERS, STATISTICS).has("layer", &["1 E_s=5 thickness=2", "2 E_s=9 thickness=8"]).notes(&["mean"]);
    let (facts, layer) = (&means.project().facts, RULES.vocabulary().kind("layer").unwrap());
    let origin =
        |name| facts.origin(facts.things(layer).next().unwrap(), RULES.vocabulary().input(layer, name)).to_string();
    assert_eq!([origin("thickness"), origin("E_s")], ["log!B2", "log!D4"]);
    let named = |label: &str| read(&format!("layer = {{ file = \"log\", statistic = \"{label}\" }}"), STATISTICS);
    named("标准值").has("layer", &["1 E_s=4.6 thickness=2", "2 E_s=8.1 thickness=8"]);
    named("最小值").refused(&[&["log!C2", "no `最小值`"], &["log!C6"]]);
    read("layer = { file = \"log\", statistic = \"min\" }", "层号,层厚(m)\n1,2").refused(&[&["labelled `min`"]]);
}

#[test]
fn statistics_may_run_across_or_be_in_each_borehole() {
    let across = "层号,层厚(m),压缩模量(MPa),,\n,,样本数,最小值,平均值\n1,2,12,4,5";
    read(LAYERS, across).has("layer", &["1 E_s=5 thickness=2"]).notes(&["平均值` is read as `E_s`"]);
    read("layer = { file = \"log\", statistic = \"min\" }", across).has("layer", &["1 E_s=4 thickness=2"]);
    let rows = |name, [a, b]: [u8; 2]| format!("{name},{a},n,6\n,,mean,5\n,{b},n,7\n,,mean,9\n");
    read(LAYERS, format!("孔号,层厚(m),Statistic,Es(MPa)\n{}{}", rows("ZK1", [2, 8]), rows("ZK2", [3, 7])))
        .has("layer", BY_POSITION);
}

#[test]
fn a_count_is_not_read_however_its_row_is_labelled() {
    for sheet in
        ["层号,层厚(m),类别,Es(MPa)\n1,2,n,12\n,,平均值,5", "层号,层厚(m),Es(MPa),备注\n1,2,12,样本数\n,,5,平均值"]
    {
        read(LAYERS, sheet).has("layer", &["1 E_s=5 thickness=2"]);
    }
    read(LAYERS, "层号,土层名称,层厚(m),Es(MPa)\n1,填土,2,12\n,平均值,,5")
        .refused(&[&["log!B3", "cannot be that of the records"]]);
    read(LAYERS, "层号,统计项目,Es(MPa),fak(kPa)\n1,样本数,12,110\n,平均值,5,").has("layer", &["1 E_s=5 f_ak=110"]);
}

#[test]
fn tables_side_by_side_with_no_names_are_not_one_profile() {
    read(LAYERS, "土层名称,层厚(m),土层名称,层厚(m)\n填土,2,砂,3").refused(&[&["another `Borehole`"]]);
}
