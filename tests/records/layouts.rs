//! Headers, and the rows around a table.

use super::{piles, read};

const TWO: &[&str] = &["K1 diameter=520 length=6.3", "K2 diameter=540 length=6.4"];

#[test]
fn headings_are_spelt_in_many_ways() {
    for header in [
        "桩号,桩长(m),桩径(mm)",
        "桩 号,桩　长（Ｍ）,\"桩\n径\n（毫米）\"",
        "桩号,桩长/m,桩径 / MM",
        "桩号,桩长L(m),桩径d/mm",
        "桩号,桩长m,桩径 mm",
        "桩号,桩长：m,桩径 单位：mm",
        "编号,桩长(实测)(m),桩径实测值【mm】",
        "PILE NO.,length_m,Measured diameter [mm]",
        "桩号 Pile no.,桩长 Length (m),桩径(单位：mm)",
        "桩号,桩长,桩径\n,m,mm",
        "桩号,桩长,桩径\n单位,(m),(mm)",
        "桩号,桩长,桩径\n-,米,毫米",
        "桩号,桩长,桩径\nPile no.,Length,Diameter\n,m,mm",
        "桩,桩,实测\n号,长(m),桩径(mm)",
        ",成桩情况,\n桩号,桩长(m),桩径(mm)",
        "桩号,实测值,\n,桩长(m),桩径(mm)",
        "施工记录,,单位：mm\n桩号,桩长(m),桩径",
    ] {
        assert_eq!(piles(format!("{header}\nK1,6.3,520\nK2,6.4,540\n")).lines("pile"), TWO, "{header}");
    }
}

#[test]
fn design_values_and_deviations_are_not_measurements() {
    for header in [
        "桩号,设计桩长(m),桩长(m),桩径偏差(mm),桩径(mm)",
        "桩号,桩长(设计)(m),桩长(实测)(m),允许桩径(mm),实测桩径(mm)",
        "桩号,桩长(m),,桩径(mm),\n,设计,实测,偏差,实测值",
        "桩号,设计,实际,偏差(mm),实测\n,桩长(m),桩长(m),桩径,桩径(mm)",
    ] {
        let read = piles(format!("{header}\nK1,6,6.3,20,520\nK2,6,6.4,40,540\n"));
        assert_eq!(read.lines("pile"), TWO, "{header}");
        read.notes(&["columns left out: B `", ", D `"]);
    }
    piles("基本信息,设计值,,实测值,\n桩号,桩长(m),桩径(mm),桩长(m),桩径(mm)\nK1,6,500,6.3,520\nK2,6,500,6.4,540")
        .has("pile", TWO);
    piles("桩号,桩长(m),桩位偏差(mm),\n,,X,Y\nK1,6.3,30,40")
        .has("pile", &["K1 length=6.3"])
        .notes(&["C `桩位偏差(mm) X`"]);
}

#[test]
fn pages_totals_and_signatures_are_left_out_and_named() {
    let sheet = "\
某工程施工记录,,,
工程名称：甲,,日期：2026年4月14日,
序号,桩号,桩长(m),桩径(mm)
1,2,3,4
,允许偏差,≥6,0~50
1,K1,6.3,520
本页小计,1根,6.3,
记录：,张三,审核：,李四
,第1页 共2页,,
某工程施工记录,,,
序号,桩号,桩长(m),桩径(mm)
2,K2,6.4,540
3,,,
4,,0,#DIV/0!
以下空白,,,
,平 均 值,6.35,530
注：桩长自桩顶算起,,,
,,,2026年4月15日
";
    piles(sheet).has("pile", TWO).notes(&[
        "rows 1–2, 8–10, 15, 17–18 left out",
        "rows 5, 7, 16 left out: totals",
        "rows 4, 13–14",
    ]);
}

#[test]
fn the_printed_forms_of_both_standards_are_read() {
    let ddc = "\
工程名称：某库房      机长：王      机手：赵      机号：3
序号\t桩号\t处理深度 (m)\t填料数量 (m³)\t成桩工艺\t机手\t质检员\t备注
1\t17\t9.5\t2.6\t强夯\t赵\t钱\t
2
填料类别\t碴土\t成孔直径\t400mm\t成桩平均直径\t600mm
项目经理\t孙\t技术负责人\t周\t监理代表\t吴
施工单位：某公司
施工日期：2026年4月14日
";
    piles(ddc).has("pile", &["17 fill_volume=2.6 rig=3 treated_depth=9.5"]);
    let rcp = "\
单位工程：,1号厂房,分部工程：,地基,填料类别：,碎石,编号：,7
施工单位：,某公司,设计桩径：,550mm,施工日期：,2026.4.14,桩机号：,2#
\"序\n号\",桩号,开始时间,\"有效加固\n深度（m）\",\"垂直度\n偏差\n（%）\",\"填料量（m\n3\n）\",\"一击贯入度\n（cm）\",
1,K1,4月14日 8时05分,7.1,0.4,1.9,6.5,
";
    piles(rcp).has(
        "pile",
        &["K1 fill_volume=1.9 penetration=6.5 rig=2# start=2026-04-14 08:05 treated_depth=7.1 verticality=0.4"],
    );
}

#[test]
fn a_footer_is_no_record_even_with_the_ids_in_the_first_column() {
    let sheet =
        "桩号,桩长(m),桩径(mm)\nK1,6.3,520\nK2,6.4,540\n总进尺(m),12.7,\n成孔直径,400,\n张三,李四,王五\n2026-04-15,,\n";
    piles(sheet).has("pile", TWO);
}

#[test]
fn a_listed_thing_with_no_values_is_kept_so_that_it_is_unknown() {
    piles("桩号,桩长(m),桩径(mm)\n桩1,6.3,/\n桩2,,\nK3,—,\nK4")
        .has("pile", &["桩1 length=6.3", "桩2", "K3", "K4"])
        .notes(&["row 5: shorter"]);
}

#[test]
fn tables_side_by_side_are_all_read() {
    let sheet =
        "序号,桩号,桩长(m),桩径(mm),,序号,桩号,桩长(m),桩径(mm)\n1,K1,6.3,520,,3,K3,6.5,560\n2,K2,6.4,540,,4,,,\n";
    piles(sheet).has("pile", &[TWO[0], TWO[1], "K3 diameter=560 length=6.5"]);
}

#[test]
fn a_later_table_has_its_own_columns() {
    piles("桩号,桩长(m),桩径(mm)\nK1,6.3,520\n桩号,桩径(cm),桩长(cm)\nK2,54,640\n桩号,强度,龄期\nK1,12,28\n")
        .has("pile", TWO);
}

#[test]
fn records_under_no_known_header_are_an_error() {
    piles("桩号,桩长(m),桩径(mm)\nK1,6.3,520\n甲,乙,丙\nK2,540,6.4\n").refused(&[&["log:4", "no header"]]);
    piles("K0,6.1,500\n桩号,桩长(m),桩径(mm)\nK1,6.3,520\n").refused(&[&["log:1", "no header"]]);
    piles("K1,6.3,520\n").refused(&[&["no header", "Pile no."]]);
    piles("").refused(&[&["no header"]]);
    piles("桩号,击次,深度(m),落距(m)\nK1,1,4,6\n").refused(&[&["looks like a list of `blow`"]]);
}

#[test]
fn a_row_that_could_be_a_record_is_never_dropped() {
    piles("桩号,桩长(m),桩径(mm)\nK1,6.3,520\n,6.4,540\nK3,未施工,\n")
        .refused(&[&["log!A3", "skip_rows = [3]"], &["log!B4", "未施工"]]);
    let skipping = "pile = { file = \"log\", skip_rows = [3] }";
    read(skipping, "桩号,桩长(m),桩径(mm)\nK1,6.3,520\n,6.3,\nK2,6.4,540").has("pile", TWO).notes(&["row 3 left out"]);
}

#[test]
fn a_column_in_doubt_is_an_error() {
    piles("桩号,桩长,桩径(mm)\nK1,6.3,520\nK2,6.4,540").refused(&[&["log!B2", "`桩长` has no unit", "length = \"m\""]]);
    piles("桩号,桩长(尺),桩径(kg)\nK1,6.3,520").refused(&[&["log!B1", "`尺`"], &["log!C1", "a mass"]]);
    piles("桩号,施工桩长(m),有效桩长(m)\nK1,6.8,6.3")
        .refused(&[&["column B `施工桩长(m)` and column C `有效桩长(m)`"]]);
    piles("桩号,填料量(车),填料量(方)\nK1,9,1.9").has("pile", &["K1 fill_volume=1.9"]).notes(&["B `填料量(车)`"]);
}

#[test]
fn the_project_file_maps_headings_and_gives_units() {
    let sheet = "位置,L1,粗细/cm,桩径(mm)\nK1,6.3,52,1\nK2,6.4,54,1\n";
    let settings = "columns = { \"位置\" = \"id\", L1 = \"length\", \"粗细\" = \"diameter\", D = false }, units = { length = \"米\" }";
    read(&format!("pile = {{ file = \"log\", {settings} }}"), sheet).has("pile", TWO);
    let sheet = "桩号,桩长(m)\nK1,6.3";
    read("pile = { file = \"log\", columns = { \"粗细\" = \"diameter\" } }", sheet).refused(&[&["no column `粗细`"]]);
    read("pile = { file = \"log\", columns = { B = \"lenght\" } }", sheet).refused(&[&["did you mean `length`"]]);
    read("pile = { file = \"log\", units = { length = \"cm\" } }", sheet).refused(&[&["another unit"]]);
}

#[test]
fn lists_without_ids_keep_their_order_and_their_gaps() {
    let sheet = "土层名称,土类,厚度(m),qsi(kPa)\n杂填土,填土,2.5,/\n夹层,,,\n粉质黏土,粘性土,4,28\n合计,,6.5,\n";
    let expected =
        ["1 name=杂填土 soil=Fill thickness=2.5", "2 name=夹层", "3 name=粉质黏土 q_s=28 soil=Clay thickness=4"];
    read("layer = \"log\"", sheet).has("layer", &expected);
    read("layer = \"log\"", "厚度(m),备注\n2.5,取平均值\n").has("layer", &["1 thickness=2.5"]);
}

#[test]
fn marks_of_a_printed_form_are_not_piles() {
    piles("序号,桩号,桩长(m),备注\n(1),(2),(3),(4)\n1,Ｚ－１,8,\n2,以下空白,,\n当日完成,1 根,8,\n")
        .has("pile", &["Z-1 length=8"]);
    piles("桩号,桩长(m)\nZ-1,8\nZ-2~Z-9,8\n").refused(&[&["log!A3", "several ids"]]);
}
