//! Soil profiles as surveys give them: from ground level, and by borehole.

use serde_json::Value;

use crate::support::{Scratch, result};

/// A pad 2 m down, on piles 4 m long. `more` goes in its zone.
fn check(layers: &str, more: &str) -> Value {
    let project = format!(
        r#"format = 1
standards = ["tcecs-rcp"]
stage = "design"
[[zone]]
id = "A"
layer = "layers.csv"
length = "4 m"
f_required = "180 kPa"
foundation = "pad"
foundation_width = "3 m"
foundation_length = "4 m"
foundation_depth = "2 m"
p_0 = "150 kPa"
settlement_allowed = "60 mm"
{more}"#
    );
    let scratch = Scratch::with(&[("project.toml", &project), ("layers.csv", layers)]);
    scratch.run(&["check", ".", "--clause", "4.1.5", "--format", "json", "--all"]).json()
}

fn settlement(answer: &Value) -> f64 {
    let mut values = answer["values"].as_array().unwrap().iter();
    values.find(|one| one["name"] == "settlement").unwrap()["value"].as_f64().unwrap()
}

fn status(answer: &Value) -> &Value {
    &result(answer, "zone:A", "4.1.5/settlement")["status"]
}

#[test]
fn one_profile_settles_alike_however_it_is_written() {
    let columns = "压缩模量(MPa),承载力特征值(kPa)";
    for (layers, more) in [
        (format!("层厚(m),{columns}\n4,5,120\n8,9,180\n"), ""),
        (format!("层厚(m),{columns}\n1.5,2,60\n4.5,5,120\n8,9,180\n"), "layers_from = \"地面\""),
        (format!("层底深度(m),{columns}\n1.5,2,60\n6,5,120\n14,9,180\n"), ""),
        (format!("层底标高(m),{columns}\n48.5,2,60\n44,5,120\n36,9,180\n"), "base_level = \"48 m\""),
        (format!("孔口标高(m),层底埋深(m),{columns}\n51,2.5,2,60\n,7,5,120\n,15,9,180\n"), "base_level = \"48 m\""),
    ] {
        // By numerical integration of Boussinesq's stress, with the upper 4 m half as stiff again.
        let found = settlement(&check(&layers, more));
        assert!((found - 43.5461).abs() < 0.001, "{found} mm from\n{layers}");
    }
}

#[test]
fn thicknesses_beside_signs_of_a_survey_are_asked_about() {
    let plain = "层厚(m),压缩模量(MPa),承载力特征值(kPa)\n14,9,180\n";
    for (layers, more) in [
        ("孔号,层厚(m),压缩模量(MPa),承载力特征值(kPa)\nZK1,14,9,180\n", ""),
        ("层底深度(m),层厚(m),压缩模量(MPa),承载力特征值(kPa)\n14,14,9,180\n", ""),
        (plain, "water_depth = \"3 m\""),
        (plain, "base_level = \"48 m\""),
    ] {
        let answer = check(layers, more);
        let needs = result(&answer, "zone:A", "4.1.5/settlement")["needs"].as_array().unwrap();
        assert!(needs.contains(&"layers_from".into()), "{needs:?} from\n{layers}{more}");
    }
    assert_eq!(status(&check(plain, "")), "pass");
}

#[test]
fn the_worst_of_a_zones_boreholes_governs() {
    let layers =
        "钻孔编号,层底深度(m),压缩模量(MPa),承载力特征值(kPa)\nZK1,6,5,120\nZK1,14,9,180\nZK2,6,5,120\nZK2,20,2,70\n";
    assert_eq!(status(&check(layers, "")), "fail");
    assert_eq!(status(&check(layers, "boreholes = \"ZK1\"")), "pass");
    assert_eq!(status(&check(layers, "boreholes = \"ZK2, ZK1\"")), "fail");
}
