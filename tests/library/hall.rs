//! An invented standard on stairs, with groups, sign-offs, a reason, advice and a remedy, and a hall that is under it.

use std::fs;

use serde_json::Value;

use crate::support::{Scratch, manifest};

const STAIRS: &str = r#"
choice build {
    timber "木" en "Timber"
    steel  "钢" en "Steel"
}
kind flight in project "梯段" en "Flight" {
    id "梯段号" en "Flight no."
    group "尺寸" en "Sizes"
    input width: m "梯段宽" en "Width" possible over 0 m
    input going: mm "踏步宽" en "Going"
    group "做法" en "Build"
    input build: build "材料" en "Material"
    input moisture: % "含水率" en "Moisture"
    input coat: mm "涂层厚" en "Coat"
    input outdoor: yesno "室外" en "Outdoors"
    input fall: % "排水坡度" en "Fall"
    input load: kPa "活荷载" en "Live load"
}
extend flight {
    input sag: mm "实测挠度" en "Measured sag"
}
kind tread in flight "踏步" en "Tread" {
    id "踏步号" en "Tread no."
    input rise: mm "踏步高" en "Rise"
    input replaced_by: id of tread "更换为" en "Replaced by"
    input approved_by: text "批准人" en "Approved by"
    remedy replaced(by = replaced_by, approved = approved_by) "更换" en "Replaced"
}
clause 1.1 "图纸" en "Drawings" {
    for flight
    shall drawn: signed "图纸经过校核" en "The drawings were checked"
}
clause 1.2 "尺寸" en "Sizes" {
    for flight
    shall width: width >= 1.1 m "梯段宽" en "Width"
    should going: going >= 260 mm "踏步宽" en "Going"
}
clause 1.3 "荷载" en "Load" {
    for flight
    default load in 3.5 kPa .. 5 kPa
    shall load: load >= 3.5 kPa or justified "活荷载" en "Live load"
}
clause 1.4 "木楼梯" en "Timber" {
    for flight where build is timber
    shall dry: moisture <= 15% "含水率" en "Moisture"
}
clause 1.5 "钢楼梯" en "Steel" {
    for flight where build is steel
    default outdoor = false
    shall coated: coat >= 0.1 mm "涂层厚" en "Coat"
    shall drained: fall >= 1% "排水" en "Drainage" when outdoor
}
clause 2.1 "踏步" en "Treads" {
    for tread
    stage acceptance
    shall rise: rise <= 175 mm "踏步高" en "Rise"
}
clause 2.2 "验收" en "Acceptance" {
    for flight
    stage acceptance
    shall sag: sag <= 5 mm "挠度" en "Sag"
}
clause 2.3 "移交" en "Handover" {
    for project
    stage acceptance
    shall handed: signed "已移交" en "Handed over"
}
"#;

const HALL: &str = r#"format = 1
name = "Hall"
standards = ["stairs"]

[[flight]]
id = "east"
width = "1.2 m"  # clear
going = "280 mm"
build = "timber"
moisture = "12%"
sag = "3 mm"
tread = "east.csv"

[[flight]]
id = "west"
width = "1.5 m"
going = "300 mm"
build = "timber"
moisture = "11%"
sag = "2 mm"
tread = [{ id = "W1", rise = "160 mm" }]
"#;

/// A folder with the standard, and a code that goes with it.
pub fn with_standard() -> Scratch {
    Scratch::with(&[
        ("packs/stairs/pack.toml", &manifest("stairs", "1.0.0", "companions = [\"fire\", \"absent\"]")),
        ("packs/stairs/all.clause", STAIRS),
        ("packs/fire/pack.toml", &manifest("fire", "1.0.0", "code = \"F 1\"")),
    ])
}

/// The hall, which meets all that is computed.
pub fn hall() -> Scratch {
    let scratch = with_standard();
    scratch.write("project.toml", HALL);
    scratch.write("east.csv", "踏步号,踏步高(mm)\nE1,170\nE2,171\nE3,172\n");
    scratch
}

/// Changes the first place where a file has some text.
#[track_caller]
pub fn alter(scratch: &Scratch, file: &str, from: &str, to: &str) {
    let text = fs::read_to_string(scratch.path().join(file)).unwrap();
    assert!(text.contains(from), "no `{from}` in:\n{text}");
    scratch.write(file, text.replacen(from, to, 1));
}

/// Some keys of each item of a list, as a line of words.
pub fn lines(list: &Value, keys: &[&str]) -> Vec<String> {
    let word = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let line = |item: &Value| keys.iter().map(|key| word(&item[key])).collect::<Vec<_>>().join(" ");
    list.as_array().unwrap().iter().map(line).collect()
}
