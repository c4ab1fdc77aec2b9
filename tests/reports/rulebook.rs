//! `tiaowen doc`

use std::fs;

use super::word::{line_with, lines};
use crate::support::{Scratch, manifest};

const RULES: &str = r#"
choice timber {
    pine "松木" en "Pine"
    oak "栎木" en "Oak"
}

kind beam in project "梁" en "Beam" {
    input timber: timber "木材" en "Timber"
    input span: m "跨度" en "Span" symbol "L" possible over 0 m
    input depth: mm "高度" en "Depth" symbol "h"
    input strength: MPa "抗压强度" en "Compressive strength" symbol "f_c"
    input painted: yesno "已涂漆" en "It is painted"
    input outdoors: yesno "露天" en "It is outdoors"
}

table least_depth(span, timber) "最小高度" en "Least depth" {
    columns pine, oak
    up to 4 m => 200 mm, 180 mm
    over 4 m  => -,      250 mm
}

clause 1.1 "高度" en "Depth" {
    summary "梁要有足够的高度。" en "A beam is deep enough."
    for beam where span <= 8 m
    let f_t: MPa = 0.3 * strength^(2/3) using MPa "抗拉强度" en "Tensile strength"
    let extra: mm = if outdoors and not painted then 20 mm else 0 mm "附加高度" en "Allowance" symbol "Δh"
    shall deep: depth >= least_depth(span, timber) + extra "截面高度" en "Deep enough"
    不得 bare: outdoors and not painted "露天的梁未涂漆" en "Bare outdoors" when timber is pine
    reading "跨度按净跨计。" en "The span is the clear span."

    example "a pine beam" {
        given timber = pine, span = 4 m, depth = 200 mm, outdoors = false
        expect deep passes
        with depth = 199 mm expect deep fails
        with no depth expect deep is unknown needs depth
    }
}

clause 1.2 "进场" en "Delivery" {
    for beam
    should seen: signed "已作进场检验" en "It was inspected"
}
"#;

fn beams() -> Scratch {
    Scratch::with(&[("new/pack.toml", &manifest("beams", "1.1.0", "")), ("new/beams.clause", RULES)])
}

fn doc(scratch: &Scratch, file: &str, options: &[&str]) -> Vec<u8> {
    scratch.run(&[&["doc", "new", "-o", file, "--lang", "zh"], options].concat()).exits(0);
    fs::read(scratch.path().join(file)).unwrap()
}

#[test]
fn a_clause_has_its_sentences_formulas_table_readings_cases_and_room_for_remarks() {
    let lines = lines(&doc(&beams(), "book.docx", &[]));
    let order = [
        &["梁要有足够的高度。"][..],
        &["适用范围|每个梁，当 L ≤ 8 m 时"],
        &["抗拉强度|", "经验公式，式中 fc 以 MPa 计，结果以 MPa 计"],
        &["当露天，且未涂漆时，取 20 mm", "否则取 0 mm"],
        &["截面高度（应）|应满足：h ≥ 最小高度（按 L、木材查表） + Δh。"],
        &["（不得）|当木材为松木时，不得出现：露天，且未涂漆。"],
        &["表", "最小高度", "“—”表示无值"],
        &["跨度 L|木材松木|木材栎木"],
        &["> 4 m|—|250 mm"],
        &["跨度按净跨计。"],
        &["基本条件：木材为松木，跨度为 4 m"],
        &["高度为 199 mm|截面高度 ✗ 不满足"],
        &["同基本条件|截面高度 ? 待定（需要高度）"],
        &["审阅意见："],
        &["已作进场检验（宜）|由责任人签认。"],
        &["跨度|L|m；> 0 m|1.1"],
    ];
    assert!(order.map(|words| line_with(&lines, words)).is_sorted());
}

#[test]
fn the_page_stands_alone_and_typesets_its_formulas() {
    let page = String::from_utf8(doc(&beams(), "book.html", &[])).unwrap();
    assert!(["<msup>", "<textarea", "script-src 'none'"].iter().all(|wanted| page.contains(wanted)));
    assert!(["http:", "https:", " src=", "<script", "least_depth"].iter().all(|unwanted| !page.contains(unwanted)));
}

#[test]
fn two_versions_stand_side_by_side_with_only_their_changes_marked() {
    let scratch = beams();
    scratch.write("old/pack.toml", manifest("beams", "1.0.0", ""));
    scratch.write("old/beams.clause", RULES.replace("250 mm", "240 mm").replace("clause 1.2", "clause 1.3"));
    let page = String::from_utf8(doc(&scratch, "book.html", &["--since", "old"])).unwrap();
    let wanted = [
        "修改 1 条，新增 1 条，删去 1 条",
        "<del>&gt; 4 m ｜ — ｜ 240 mm</del>",
        "<ins>&gt; 4 m ｜ — ｜ 250 mm</ins>",
        "1.1 高度〔有修改〕",
        "1.2 进场〔新增〕",
    ];
    wanted.iter().for_each(|wanted| assert!(page.contains(wanted), "{wanted}"));
    assert!(!page.contains("<ins>梁要有足够的高度"));
    lines(&doc(&scratch, "book.docx", &["--since", "old"]));
}

#[test]
fn it_refuses_a_workbook_a_missing_pack_and_a_pack_s_own_file() {
    let scratch = beams();
    scratch.run(&["doc", "new", "-o", "a.xlsx"]).exits(2).says(&[".html or .docx"]);
    scratch.run(&["doc", "nowhere", "-o", "a.html"]).exits(2).says(&["nowhere"]);
    fs::hard_link(scratch.path().join("new/beams.clause"), scratch.path().join("b.html")).unwrap();
    scratch.run(&["doc", "new", "-o", "b.html"]).exits(2).says(&["is a pack's own file"]);
}
