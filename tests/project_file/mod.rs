//! The project file: its values as people type them, and its errors.

mod chinese;

use std::path::Path;

use tiaowen_data::{ProjectFile, ReadOptions};

use crate::records::{HEAD, RULES, Read};
use crate::support::{Scratch, root};

fn parse(name: &str, text: &str) -> Read {
    Read(
        ProjectFile::parse(Path::new(name), text.to_owned())
            .and_then(|file| file.read(&RULES, &ReadOptions::default())),
    )
}

fn zone(lines: &str) -> Read {
    parse("site/project.toml", &format!("{HEAD}[[zone]]\nid = \"a\"\n{lines}"))
}

#[test]
fn values_are_read_as_people_type_them() {
    for (line, expected) in [
        ("diameter = \"５５０ｍｍ\"", "diameter=550"),
        ("diameter = \"0.55米\"", "diameter=550"),
        ("f_ak = \"110KPa\"", "f_ak=110"),
        ("f_ak = \"0.11 N/mm^2\"", "f_ak=110"),
        ("f_ak = \"1,100 千牛每平方米\"", "f_ak=1100"),
        ("f_ak = \"110 KN/㎡\"", "f_ak=110"),
        ("gamma_m = \"18 kN/m³\"", "gamma_m=18"),
        ("loose_volume = \"35方\"", "loose_volume=35"),
        ("loose_volume = \"35 M3\"", "loose_volume=35"),
        ("hammer_mass = \"3500公斤\"", "hammer_mass=3.5"),
        ("top_level = \"±0.000 m\"", "top_level=0"),
        ("pile_count = \"25根\"", "pile_count=25"),
        ("organic = \"1％\"", "organic=1"),
        ("organic = 0.01", "organic=1"),
        ("mix = \"2：8\"", "mix=0.25"),
        ("layout = \"等边三角形\"", "layout=Triangle"),
        ("material = \"Crushed Stone\"", "material=Crushed stone"),
        ("trial_done = \"否\"", "trial_done=no"),
    ] {
        assert_eq!(zone(line).lines("zone"), [format!("a {expected}")], "{line}");
    }
}

#[test]
fn all_errors_come_together_each_at_its_line_with_its_fix() {
    let lines = "diamter = \"550 mm\"\nlength = 8\nlayout = \"triangel\"\nf_ak = \"110 kN\"\nmargin = \"-1 m\"\n\
                 pile_count = 2.5\nstage = \"design\"\nSpacing = \"1.6 m\"\nE_s = \"5 MPaa\"\nn = nan";
    let errors = zone(lines).refused(&[
        &["site/project.toml:5:", "did you mean `diameter`"],
        &[":6:", "no unit"],
        &[":7:", "triangle, square"],
        &[":8:", "a pressure", "a force"],
        &[":9:", "cannot be"],
        &[":10:", "whole number"],
        &[":11:", "at the top"],
        &[":12:", "`spacing`"],
        &[":13:", "not a unit"],
        &[":14:", "a number"],
    ]);
    let fixes: Vec<_> = errors.0.iter().filter_map(|error| Some(&error.fix.as_ref()?.replacement[..])).collect();
    assert_eq!(fixes, ["diameter", "\"8 m\"", "\"triangle\"", "spacing", "\"5 MPa\""]);
    zone("diameter = \"550 mm\"\nspacing = \"1.6 mm\"\nn = true").refused(&[&[":6:", "spacing"], &[":7:", "`n`"]]);
}

#[test]
fn slips_in_toml_itself_are_explained() {
    zone("diameter = 550 mm").refused(&[&["diameter = \"550 mm\""]]);
    zone("diameter ＝ “550 mm”").refused(&[&["half-width", "diameter = \"550 mm\""]]);
    zone("pile = \"records\\piles.csv\"").refused(&[&["records/piles.csv"]]);
    zone("n = 5\nn = 6").refused(&[&["`n` is given twice"]]);
    zone("[[zone]]\nid = \"Ａ\"").refused(&[&["two of `zone`"]]);
    zone("blow = [{ drop = \"6 m\" }]").refused(&[&["belongs under a `pile`"]]);
}

#[test]
fn the_format_must_be_given_and_known() {
    parse("project.toml", "standards = [\"tcecs-rcp\"]").refused(&[&["`format` is missing"]]);
    parse("project.toml", "format = 2\nnovelty = 1").refused(&[&["format 2", "newer"]]);
}

#[test]
fn json_has_the_same_shape_and_its_own_lines() {
    let text = "{\"format\": 1, \"standards\": [\"tcecs-rcp@1\"], \"stage\": \"设计\", \"date\": \"2026年4月14日\",\n\
                \"zone\": [{\"id\": 7, \"n\": null,\n\"alpha\": 1.20, \"claimed\": {\"m\": 0.100}}]}";
    let read = parse("site/project.json", text).has("zone", &["7 alpha=1.2"]);
    let (project, vocabulary) = (read.project(), RULES.vocabulary());
    let zone = project.claims[0].thing;
    assert_eq!(project.facts.origin(zone, vocabulary.input(zone.kind, "alpha")).to_string(), "project.json:3");
    assert_eq!(
        (project.claims[0].last_digit, project.date.as_deref(), &project.standards[0][..]),
        (0.001, Some("2026-04-14"), "tcecs-rcp")
    );
    parse("project.json", "{\"format\": 1,\n\"format\": 1}").refused(&[&[":2:", "twice"]]);
    parse("project.json", "{\"format\": 1,\n}").refused(&[&["not valid JSON", "line 2"]]);
}

#[test]
fn a_claim_keeps_its_last_typed_digit() {
    let read = zone("[zone.claimed]\nm = 0.0950\nf_spk = \"190.3 kPa\"\nf_sk = \"1.3e2 kPa\"");
    let claims: Vec<_> = read.project().claims.iter().map(|claim| (claim.number, claim.last_digit)).collect();
    assert_eq!(claims, [(0.095, 0.0001), (190.3, 0.1), (130.0, 10.0)]);
}

#[test]
fn a_statement_covers_each_clause_and_thing_that_it_names() {
    let read = zone(
        "[[zone]]\nid = \"b\"\n[[signoff]]\nclause = [\"4.1.1\", \"4.1.2\"]\nzone = [\"b\", \"a\"]\nholds = false\ndate = 2026-04-14",
    );
    let project = read.project();
    let about = project
        .signoffs
        .iter()
        .map(|one| format!("{} {} {}", one.about.clause, project.facts.id(one.about.thing.unwrap()), one.holds));
    assert_eq!(about.collect::<Vec<_>>(), ["4.1.1 b false", "4.1.1 a false", "4.1.2 b false", "4.1.2 a false"]);
    zone("[[signoff]]\nclause = \"4.1.1\"").refused(&[&["no `holds`"]]);
    zone("[[signoff]]\nclause = \"4.1.1\"\nholds = true\nzone = \"c\"").refused(&[&["no `zone` with the id `c`"]]);
    zone("[[signoff]]\nclause = \"4.1.1\"\nholds = true\nzoen = \"a\"").refused(&[&["did you mean `zone`"]]);
    zone("[[departure]]\nclause = \"4.2.3\"\nreason = \" \"").refused(&[&["needs its reason"]]);
    zone("[[departure]]\nclause = \"4.2.3\"\nreason = \"rock\"\nevidence = \"KC-1\"").refused(&[&["evidence"]]);
}

#[test]
fn a_file_saved_by_notepad_gives_the_same_result() {
    let text =
        format!("{HEAD}name = \"厂房\"\n[[zone]]\nid = \"柱下\"\npile_type = \"散体桩\"\n").replace('\n', "\r\n");
    let marked = format!("\u{feff}{text}");
    let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [marked.as_bytes(), &utf16, &encoding_rs::GB18030.encode(&text).0] {
        let scratch = Scratch::with(&[]);
        scratch.write("project.toml", bytes);
        let read = Read(
            ProjectFile::open(scratch.path()).unwrap().read(&RULES, &ReadOptions { digests: true, progress: None }),
        );
        assert_eq!(read.project().files[0].digest, Some(tiaowen_engine::digest(bytes)));
        read.has("zone", &["柱下 pile_type=Granular"]);
    }
}

#[test]
fn a_file_past_a_limit_is_refused_by_name() {
    let deep = "[".repeat(100_000) + "]".repeat(100_000).as_str();
    parse("project.toml", &format!("a = {deep}")).refused(&[&["nesting", "limit of 32"]]);
    parse("project.toml", &format!("{}a = 1", "a.".repeat(50_000))).refused(&[&["nesting", "limit of 32"]]);
    parse("project.json", &format!("{{\"a\": {deep}}}")).refused(&[&["nesting", "limit of 32"]]);
    parse("project.toml", &" ".repeat((16 << 20) + 1)).refused(&[&["size", "limit of 16 MB"]]);
}

#[test]
fn the_example_in_the_manual_is_read_and_its_claim_agrees() {
    let page = std::fs::read_to_string(root().join("docs/project-file.md")).unwrap();
    let example = page.split("```toml").nth(1).unwrap().split("```").next().unwrap();
    let run = Scratch::with(&[("project.toml", example)]).run(&["check", ".", "--format", "json"]);
    // m = (0.5 / (1.05 × 1.5))², and (1 + 4m) × 1.15 × 120 = 193.63.
    assert_eq!((&run.json()["claims"][0]["agrees"], &run.err[..]), (&true.into(), ""));
}
