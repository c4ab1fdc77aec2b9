//! `tiaowen report`, on an invented pack about timber floors. The page's script is tested in `tests/browser`.

mod excel;
mod forms;
mod html;
mod notices;
mod plain;
mod rulebook;
mod word;

use std::fs;
use std::io::{Cursor, Read};

use crate::support::Scratch;

/// The design load is 1.5 × 2.1 = 3.15 kPa, over its limit of 3. A joist must be 6 m / 20 = 300 mm deep,
/// and may sag by 6 m / 250 = 24 mm.
const PROJECT: &str = r#"
format = 1
name = "Loft"
date = "2026-05-20"
standards = ["floors"]

[[bay]]
id = "east"
span = "6 m"
load = "2.1 kPa"
joist = "joists.csv"
claimed = { q_d = "2.9 kPa" }

[[departure]]
clause = "1.1"
check = "short"
reason = "The walls are listed"

[[signoff]]
clause = "1.3"
holds = true
evidence = "Certificate 41"
"#;
const JOISTS: &str = "id,depth (mm),sag (mm),x (m),y (m),colour\nA,300,24,0,0,red\nB,299,10,1,0,red\nC,310,,2,0,red\n";
const FILES: [&str; 3] = ["out.html", "out.docx", "out.xlsx"];

fn loft(project: &str, joists: &str) -> Scratch {
    Scratch::with(&[
        ("packs/floors/pack.toml", include_str!("floors/pack.toml")),
        ("packs/floors/floors.clause", include_str!("floors/floors.clause")),
        ("project.toml", project),
        ("joists.csv", joists),
    ])
}

/// Joists of which every other one sags too far.
fn many_joists(count: usize) -> String {
    let rows = (1..=count).map(|number| format!("J{number},310,{}\n", if number % 2 == 0 { 25 } else { 5 }));
    std::iter::once("id,depth (mm),sag (mm)\n".to_owned()).chain(rows).collect()
}

#[track_caller]
fn report(scratch: &Scratch, file: &str, options: &[&str]) -> Vec<u8> {
    scratch.run(&[&["report", ".", "-o", file], options].concat()).exits(0);
    fs::read(scratch.path().join(file)).unwrap()
}

/// The name and the XML of each part of a Word or Excel file.
fn parts(bytes: &[u8]) -> Vec<(String, String)> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let read = |index| {
        let (mut part, mut xml) = (archive.by_index(index).unwrap(), String::new());
        part.read_to_string(&mut xml).unwrap();
        (part.name().unwrap().to_string(), xml)
    };
    let count = zip::ZipArchive::new(Cursor::new(bytes)).unwrap().len();
    (0..count).map(read).collect()
}

/// All that a report says. Every part of a Word or Excel file must be well-formed.
fn text(file: &str, bytes: &[u8]) -> String {
    if file.ends_with("html") {
        let page = String::from_utf8(bytes.to_vec()).unwrap();
        return page.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"").replace("&amp;", "&");
    }
    let text_of = |(name, xml): &(String, String)| {
        let document = roxmltree::Document::parse(xml).unwrap_or_else(|error| panic!("{name}: {error}"));
        String::from_iter(document.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()))
    };
    parts(bytes).iter().map(text_of).collect()
}

#[track_caller]
fn each_says(scratch: &Scratch, options: &[&str], phrases: &[&str]) {
    for file in FILES {
        let text = text(file, &report(scratch, file, options));
        phrases.iter().for_each(|phrase| assert!(text.contains(phrase), "{file} does not say `{phrase}`"));
    }
}

#[test]
fn every_report_says_all_that_the_verdict_rests_on() {
    let scratch = loft(PROJECT, JOISTS);
    let checked = scratch.run(&["check", ".", "--format", "json"]).json();
    let phrases = [
        "A must or a shall is not met.",
        "3.15 kPa > 3 kPa",
        "FALSE PASS: the claimed ",
        "The walls are listed",
        "Certificate 41",
        "no name",
        "the default is assumed",
        "include the floor's own weight",
        "a secondary source",
        "practice, not a standard",
        "For tests only.",
        "model-written",
        "joists.csv: 3 rows read",
        "colour",
        "Key item",
        "66.6%",
        "2026-05-20",
        concat!("tiaowen ", env!("CARGO_PKG_VERSION")),
        checked["packs"][0]["digest"].as_str().unwrap(),
        // From sha256sum.
        "sha256:7e0562f769343e156b6d1c1879e5afdea56709e369bb153ff520632d434fc8c2",
    ];
    each_says(&scratch, &[], &phrases);
    each_says(&scratch, &["--lang", "zh"], &["有“必须”或“应”的要求未满足。", "主控项目", "荷载含自重。", "由模型编写"]);
}

#[test]
fn what_is_left_out_or_amended_is_named() {
    let scratch = loft(&PROJECT.replace(r#"["floors"]"#, r#"["floors", "local"]"#), JOISTS);
    scratch
        .write("packs/local/pack.toml", crate::support::manifest("local", "1.0.0", "[dependencies]\nfloors = \"1\""));
    scratch.write(
        "packs/local/local.clause",
        r#"amend floors 1.1 because "雪载小" en "Snow is light here" { replace should short: span <= 7 m }"#,
    );
    each_says(
        &scratch,
        &["--stage", "design"],
        &["Left out: 1 clause", "Clauses left out of this check", "Snow is light here"],
    );
    each_says(&scratch, &["--clause", "1.2"], &["clause 1.2 only"]);
}

#[test]
fn no_records_have_no_pass_rate() {
    each_says(&loft(&PROJECT.replace("joist = \"joists.csv\"", ""), ""), &[], &["no records", "Joist records"]);
}

#[test]
fn text_from_a_project_stays_text() {
    let project = PROJECT.replace("Loft", r#"<b>&\"</script>\u0007\uFFFF\u202E"#).replace("east", "=1+1");
    let scratch = loft(&project, &JOISTS.replace("B,", &format!("{},", "长".repeat(200))));
    scratch.write(
        "project.toml",
        project.replace("Certificate 41", &"x".repeat(40_000)).replace("The walls are listed", "<r><t></r>"),
    );
    each_says(&scratch, &[], &["<b>&\"</script>\u{fffd}\u{fffd}\u{fffd}", "=1+1", "<r><t></r>"]);
    let page = String::from_utf8(report(&scratch, "out.html", &[])).unwrap();
    assert_eq!(page.matches("</script>").count(), 1);
    assert!(!page.contains("<b>&") && !page.contains('\u{7}'));
    assert!(parts(&report(&scratch, "out.xlsx", &[])).iter().all(|(_, xml)| !xml.contains("<f>")));
}

#[test]
fn the_same_input_gives_the_same_bytes_in_any_folder() {
    let [one, other] = [(); 2].map(|()| loft(&PROJECT.replace("date = \"2026-05-20\"", ""), JOISTS));
    for file in FILES {
        assert!(report(&one, file, &[]) == report(&other, file, &[]), "{file}");
    }
    assert!(text("out.xlsx", &report(&one, "out.xlsx", &[])).contains("2000-01-01T00:00:00Z"));
}

#[test]
fn it_prints_the_verdict_and_the_file_and_exits_with_0() {
    let run = loft(PROJECT, JOISTS).run(&["report", ".", "-o", "Book.DOCX"]).exits(0);
    assert_eq!(run.out, "FAIL: Loft. Wrote Book.DOCX\n");
}

#[test]
fn nothing_is_written_for_an_unknown_extension_or_a_broken_project() {
    let scratch = loft(&PROJECT.replace("6 m", "6 kg"), JOISTS);
    scratch.run(&["report", ".", "-o", "out.pdf"]).exits(2).says(&["out.pdf", ".html, .docx"]);
    scratch.write("out.html", "last week's");
    scratch.run(&["report", ".", "-o", "out.html"]).exits(2);
    assert_eq!(fs::read_to_string(scratch.path().join("out.html")).unwrap(), "last week's");
    assert!(!scratch.path().join("out.pdf").exists());
}

#[test]
fn an_input_is_never_written_over() {
    let scratch = loft(PROJECT, JOISTS);
    for (input, link) in
        [("project.toml", "a.html"), ("joists.csv", "b.xlsx"), ("packs/floors/floors.clause", "c.docx")]
    {
        fs::hard_link(scratch.path().join(input), scratch.path().join(link)).unwrap();
        scratch.run(&["report", ".", "-o", &format!("packs/../{link}")]).exits(2).says(&["is an input"]);
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("joists.csv", scratch.path().join("d.xlsx")).unwrap();
        scratch.run(&["report", ".", "-o", "d.xlsx"]).exits(2).says(&["is an input"]);
    }
    assert_eq!(fs::read_to_string(scratch.path().join("b.xlsx")).unwrap(), JOISTS);
}
