//! Completion and signature help, in lines that do not parse yet.

use super::*;

#[test]
fn each_place_offers_what_belongs_there_first() {
    let cases: &[(&str, &[&str])] = &[
        ("let own = 1\n    shall a: ‸", &["own", "timber", "span", "load", "area", "joist", "project", "slenderness"]),
        ("for joist {\n        shall a: ‸\n    }", &["depth", "bay", "project"]),
        ("for joist {\n        shall a: depth < bay.‸\n    }", &["timber", "span", "load", "area"]),
        ("shall a: sum(x.‸ for x in joist) > 1 m", &["depth"]),
        ("shall a: sum(j.d‸", &["depth"]),
        ("shall a: sum(j.depth for j in ‸", &["joist"]),
        ("shall a: load <= 2 ‸", &["kPa", "Pa", "MPa", "GPa", "psi", "ksi", "psf", "ksf", "mm"]),
        ("shall a: load <= 2k‸", &["kPa"]),
        ("shall a: span in 1 cm .. 2 ‸", &["cm", "mm"]),
        ("shall a: load >= max(1 * load, 2 ‸", &["kPa"]),
        ("shall a: sum(j.depth for j in joist) > 2 ‸", &["mm"]),
        ("shall a: slenderness(span, 200 ‸", &["mm", "cm"]),
        ("let w: kN/m3 = 18 kN/‸", &["kN/m3"]),
        ("let w: ‸", &["number"]),
        ("shall a: timber is ‸", &["pine", "oak", "not", "one of"]),
        ("shall a: timber is not one of (pine, ‸", &["pine", "oak"]),
        ("shall a: timber = ‸", &["pine", "oak"]),
        ("shall a: load < [‸", &["2.1", "base"]),
        ("shall a: load < [base 1.‸]", &["1.1"]),
        ("shall a: load < [base 1.1].‸", &["ceiling"]),
        ("shall a: [base].‸", &["slenderness"]),
        ("shall a: load > 1 kPa and\n        ‸", &["timber"]),
        ("include base ‸", &["1.1"]),
        ("include base 1.1 only ‸", &["light", "ceiling"]),
        ("default ‸", &["timber", "span", "load"]),
        ("stage ‸", &["design", "construction", "acceptance"]),
        ("for ‸", &["project", "bay", "joist"]),
        ("table t(timber) {\n        pine => 1 m\n        ‸\n    }", &["pine", "oak", "otherwise"]),
        ("table t(timber, span: m) {\n        pine, under 1 m => 1 kPa\n        oak, over 2 ‸\n    }", &["m"]),
        ("example \"e\" {\n        ‸\n    }", &["given", "expect", "with"]),
        ("example \"e\" {\n        given span = 1 m, ‸\n    }", &["timber", "span", "load"]),
        ("example \"e\" {\n        given timber = ‸\n    }", &["pine", "oak"]),
        ("example \"e\" {\n        given joist { ‸ }\n    }", &["depth"]),
        ("example \"e\" {\n        given joist { depth = 2 ‸ }\n    }", &["mm"]),
        ("shall a: true\n    example \"e\" {\n        expect ‸\n    }", &["a"]),
        ("shall a: true\n    example \"e\" {\n        expect a ‸\n    }", &["passes", "fails"]),
    ];
    let mut editor = Editor::new();
    let wrong = cases.iter().map(|&(body, first)| (body, first, editor.rules(body).completions()));
    let wrong: Vec<_> =
        wrong.filter(|(_, first, got)| got.get(..first.len()).is_none_or(|got| got != *first)).collect();
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn what_does_not_belong_is_not_offered() {
    let mut editor = Editor::new();
    assert!(!editor.rules("shall a: ‸").completions().contains(&"depth".into()));
    for body in ["# load‸", "# load ‸", "summary \"荷‸载\"", "summary \"荷载 ‸", "let ‸"] {
        assert_eq!(editor.rules(body).completions(), [""; 0], "{body}");
    }
}

#[test]
fn a_clause_that_is_never_closed_still_knows_its_subject() {
    let text = "clause 2.1 \"甲\" {\n    for bay\n    for joist {\n    }\n    let a = (1 +\n    shall b: ‸";
    assert!(Editor::new().type_in(RULES, text).completions().contains(&"span".into()));
}

#[test]
fn a_chinese_label_or_heading_finds_its_input() {
    let mut editor = Editor::new();
    assert_eq!(editor.rules("shall a: 跨度‸").accept(), clause("shall a: span"));
    assert_eq!(editor.rules("shall 𠮷: 净跨‸ < 1 m").accept(), clause("shall 𠮷: span < 1 m"));
    assert_eq!(editor.rules("shall a: timber is 红松‸").completions(), ["pine"]);
    let item = &editor.rules("shall a: 荷‸").ask("completion")["items"][0];
    assert_eq!((&item["detail"], &item["filterText"]), (&json!("荷载 · Load  kPa"), &json!("荷 load")));

    let mut editor =
        Editor::with(&[("piles/pack.toml", &manifest("piles", "1.0.0", "[dependencies]\nground = \"1\""))], "zh");
    assert_eq!(
        editor.type_in("piles/a.clause", "clause 1 \"甲\" {\n for zone\n shall a: 桩径‸\n}").completions()[0],
        "diameter"
    );
}

#[test]
fn snippets_stand_where_their_items_can() {
    let mut editor = Editor::new();
    let mut snippets = |text: &str| {
        let items = editor.type_in(RULES, text).ask("completion")["items"].take();
        let snippets = items.as_array().unwrap().iter().filter(|item| item["insertTextFormat"] == 2);
        strings(&snippets.cloned().collect(), "/label")
    };
    assert_eq!(snippets(&(clause("") + "cl‸")), ["clause", "kind", "choice", "table"]);
    assert_eq!(snippets(&clause("‸")), ["table", "example"]);
}

#[test]
fn signature_help_follows_the_argument() {
    let mut editor = Editor::new();
    let help = editor.rules("shall a: slenderness(max(span, 1 m), (‸").ask("signatureHelp");
    assert_eq!(help["signatures"][0]["label"], "slenderness(length: m, height: mm) -> number");
    assert_eq!(help["activeParameter"], 1);
    assert_eq!(editor.rules("shall a: sqrt(‸").ask("signatureHelp")["signatures"][0]["label"], "sqrt(value)");
    assert_eq!(editor.rules("shall a: sqrt(area) ‸").ask("signatureHelp"), Value::Null);
}

#[test]
fn every_built_in_function_is_offered() {
    use tiaowen_lang::program::{Builtin, Fold};
    let offered = Editor::new().rules("shall a: ‸").completions();
    for name in Builtin::ALL.iter().map(|one| one.name()).chain(Fold::ALL.iter().map(|one| one.name())) {
        assert!(offered.contains(&name.into()), "{name}");
    }
}

#[test]
fn pinyin_initials_find_a_label_after_the_names_that_start_so() {
    let mut editor = Editor::new();
    assert_eq!(editor.rules("shall a: kd‸").accept(), clause("shall a: span"));
    assert_eq!(editor.rules("shall a: timber is hs‸").accept(), clause("shall a: timber is pine"));
    assert_eq!(editor.rules("shall a: hz‸").ask("completion")["items"][0]["filterText"], "hz load");
    assert_eq!(editor.rules("let hz_own = 1\n shall a: hz‸").completions()[..2], ["hz_own", "load"]);
    let found = editor.client.request("workspace/symbol", json!({ "query": "jmgd" })).unwrap();
    assert_eq!(strings(&found, "/name"), ["depth 截面高度 · Depth (jmgd)"]);
}

#[test]
fn records_lots_and_shared_sign_offs_are_completed() {
    let mut editor =
        Editor::with(&[("base/pack.toml", &manifest("base", "1.0.0", "clauses = [\"1.1\", \"1.2\"]"))], "en");
    let top = "tag general \"一般\"\nextend bay {\n input tested: id of joist \"试验\"\n}\n";
    let kind = |line: &str| format!("kind rafter in bay \"椽\" {{\n input row: text \"排\"\n {line}\n}}\n");
    for (text, first) in [
        (clause("shall a: tested.‸"), &["depth"][..]),
        (clause("let a = signed_on(‸"), &["general"]),
        (clause("let a = previous(b.span for b in project.bay by b.‸"), &["timber"]),
        (clause("let a = previous(b.span for b in project.bay by ‸"), &["b"]),
        (clause("lots ‸"), &["general"]),
        (clause("lots general(by = max(1, 2), ‸"), &["by", "size", "total", "sample", "rate"]),
        (clause("shall a: signed \"甲\" same ‸"), &["base"]),
        (clause("shall a: signed same ground 1/a, base ‸"), &["1.1", "1.2"]),
        (kind("input other: id of ‸"), &["project", "bay"]),
        (kind("cases ‸"), &["by"]),
        (kind("cases by ‸"), &["row"]),
        (kind("cases by row ‸"), &["among"]),
        (kind("cases by row among ‸"), &["timber"]),
        (kind("remedy replaced(‸"), &["by", "approved", "inherits"]),
    ] {
        let offered = editor.type_in(RULES, &format!("{top}{text}")).completions();
        assert!(
            first.iter().all(|word| offered.iter().take(first.len() + 1).any(|one| one == word)),
            "{text}{offered:?}"
        );
    }
    assert_has(
        &editor.type_in(RULES, &format!("{top}{}", clause("let a = tes‸ted"))).hover(),
        &["input tested: id of joist"],
    );
}
