//! The project file and the command line as a Chinese user types them.

use serde_json::Value;
use tiaowen::{Diagnostic, Opener};

use crate::support::{Scratch, run};

fn mistakes(zone: &str) -> (String, Vec<Diagnostic>) {
    let text = format!("format = 1\nstandards = [\"tcecs-rcp\"]\n[[zone]]\n{zone}\n");
    let found = Opener::new().mistakes("unsaved/project.toml", &text);
    (text, found)
}

/// The help in both languages, and the fix, of the one mistake in some lines of a zone.
#[track_caller]
fn advice(zone: &str) -> (String, Option<String>) {
    let [only] = mistakes(zone).1.try_into().unwrap_or_else(|all| panic!("{zone}: {all:?}"));
    let help = only.help.unwrap_or_default();
    (format!("{} {}", help.zh, help.en), only.fix.map(|fix| fix.replacement))
}

#[test]
fn chinese_keys_bare_or_quoted_give_what_their_names_give() {
    let named = "format = 1\nname = \"甲\"\nstandards = [\"tcecs-rcp\"]\nstage = \"construction\"\n[[zone]]\nid = \"A\"\n\
                 pile_type = \"granular\"\ndiameter = \"550 mm\"\nspacing = \"1.7 m\"\nlayout = \"triangle\"\n\
                 pile = { file = \"a.csv\", columns = { X1 = \"length\" } }\nclaimed = { diameter = \"0.55 m\" }\n\
                 [[zone.layer]]\nthickness = \"5 m\"\n[[signoff]]\nclause = \"4.1.1\"\npack = \"tcecs-rcp\"\nzone = \"A\"\nholds = false\n";
    let labelled = "格式 = 1\n工程名称 = \"甲\"\n标准 = [\"tcecs-rcp\"]\n阶段 = \"施工\"\n[[分区]]\n编号 = \"A\"\n\
                    桩型 = \"散体桩\"\n\"设计桩径\" = \"550mm\"\n桩距 = \"1.7米\"\n布桩形式 = \"梅花型布置\"\n\
                    桩 = { 文件 = \"a.csv\", 列 = { X1 = \"桩长\" } }\n设计方计算值 = { 桩径 = \"0.55 m\" }\n\
                    [[\"分区\".土层]]\n层厚 = \"5 m\"\n[[签认]]\n条文 = \"第4.1.1条\"\n标准 = \"tcecs-rcp\"\n分区 = \"A\"\n符合 = \"不符合\"\n";
    let [named, labelled]: [Value; 2] = [named, labelled].map(|text| {
        let scratch = Scratch::with(&[("project.toml", text), ("a.csv", "桩号,X1(m)\n1,8\n")]);
        scratch.run(&["check", ".", "--all", "--format", "json"]).exits(1).json()
    });
    assert!(named == labelled);
}

#[test]
fn a_chinese_key_that_is_repeated_misplaced_or_unknown_is_explained_at_its_place() {
    let (text, found) = mistakes("桩径 = \"550 mm\"\n设计桩径 = \"600 mm\"");
    assert_eq!((found[0].code, &text[found[0].labels[0].span.range()]), ("duplicate", "设计桩径"));
    assert!(advice("层厚 = \"5 m\"").0.contains("属于土层"));
    assert!(advice("桩径(mm) = 550").0.contains("桩径 = \"… mm\""));
    let (help, fix) = advice("设计桩直径 = \"550 mm\"");
    assert!(help.contains("设计桩径") && fix.is_none(), "{help}");
}

#[test]
fn every_full_width_slip_is_mended_in_one_run() {
    let slips = [
        ("设计桩径＝“550mm”", "设计桩径=\"550mm\""),
        ("桩间距：1.7m", "桩间距 = \"1.7m\""),
        ("id = “1#楼，东侧” # 注：“甲”", "id = \"1#楼，东侧\""),
        ("alpha = 1。18", "alpha = 1.18"),
        ("layout = 梅花形；", "layout = \"梅花形\""),
        ("【【signoff】】", "[[signoff]]"),
        ("clause = [“4.1.1”、‘4.1.2’]", "clause = [\"4.1.1\",'4.1.2']"),
        ("holds\u{3000}= true", "holds = true"),
    ];
    let (mut text, found) = mistakes(&slips.map(|slip| slip.0).join("\n"));
    let fixes: Vec<_> = found.iter().map(|error| error.fix.as_ref().unwrap()).collect();
    assert_eq!(fixes.iter().map(|fix| &fix.replacement[..]).collect::<Vec<_>>(), slips.map(|slip| slip.1));
    fixes.iter().rev().for_each(|fix| text.replace_range(fix.span.range(), &fix.replacement));
    assert!(Opener::new().mistakes("unsaved/project.toml", &text).is_empty(), "{text}");
}

#[test]
fn tonnes_and_multiples_are_refused_with_the_right_figure() {
    // 20 × 9.80665 = 196.133; 1.5 × 98.0665 = 147.1; 1.8 × 9.80665 = 17.65; 35 / 9.80665 = 3.569; 2.5 × 0.6 = 1.5.
    for (line, meant) in [
        ("f_required = \"20t/m2\"", "196.133 kPa"),
        ("f_required = \"20吨/平方米\"", "196.133 kPa"),
        ("f_ak = \"1.5kgf/cm2\"", "147.1 kPa"),
        ("gamma_m = \"1.8 t/m³\"", "17.65 kN/m3"),
        ("hammer_mass = \"35 kN\"", "3.569 t"),
        ("spacing = \"2.5d\"\ndiameter = \"600 mm\"", "1.5 m"),
        ("桩径 = \"600 mm\"\n桩间距 = \"2.5倍桩径\"", "1.5 m"),
    ] {
        assert_eq!(advice(line).1, Some(format!("\"{meant}\"")), "{line}");
    }
}

#[test]
fn no_help_offers_a_value_that_may_be_wrong() {
    for (line, wrong) in [
        ("spacing = \"2.5d\"", "2.5 m"),
        ("spacing = \"2.5D\"\ndiameter = \"600 mm\"\nbase_diameter = \"0.9 m\"", "2.5 m"),
        ("spacing = 1700", "1700"),
        ("diameter = 0.55", "0.55"),
        ("E_s = 5600", "5600"),
        ("f_ak = \"110 kN\"", "110"),
        ("f_ak = \"110 hPa\"", "110"),
        ("diameter = \"550 mn\"", "550"),
        ("diameter = \"500~600mm\"", "500"),
        ("soil = \"非饱和黏土\"", "是否想写"),
    ] {
        let (help, fix) = advice(line);
        assert!(fix.is_none() && !help.contains(wrong), "{line}: {help}");
    }
}

#[test]
fn the_parsers_mistakes_come_in_chinese() {
    let is_chinese =
        |said: &str| !["expected", "invalid", "unclosed", "error", "Usage"].iter().any(|en| said.contains(en));
    for line in ["a = \"open", "[[zone.layer]", "a = [1 2]", "a", "= 1", "a = 1 b = 2", "a = 2026-13-01"] {
        let said = &mistakes(line).1[0].message.zh;
        assert!(is_chinese(said) && !said.ends_with("这里的写法不对"), "{line}: {said}");
    }
    for (arguments, said) in [
        (&["chek"][..], "没有“chek”这个命令\n  相近的有：check"),
        (&["check"], "缺少 <PROJECT>"),
        (&["check", "a", "b"], "多了参数“b”"),
        (&["check", "a", "--al"], "没有 --al 这个选项"),
        (&["check", "a", "--format", "xml"], "不能取“xml”\n  可选：text、json"),
        (&["check", "a", "--all", "--summary"], "同时使用"),
    ] {
        assert!(is_chinese(&run(&[&["--lang", "zh"], arguments].concat()).exits(2).says(&[said]).err));
    }
    assert!(!run(&["check", "--help", "--lang", "zh"]).exits(0).says(&["可选 text、json"]).out.contains("possible"));
}
