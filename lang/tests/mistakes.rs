//! One tiny bad program for each mistake, with a snapshot of what its author sees.

#![expect(clippy::disallowed_methods, reason = "the test reads its fixtures")]

use std::fs;
use std::path::Path;

use tiaowen_lang::check::{Package, check};
use tiaowen_lang::program::Source;
use tiaowen_lang::syntax::{Extent, parse};
use tiaowen_lang::{Diagnostic, File, Language};

const VOCABULARY: &str = r#"
choice timber {
    pine
    oak
}
kind bay in project {
    input timber: timber
    input span: m
    input load: kPa
}
kind joist in bay {
    input depth: mm
}"#;

fn diagnostics(name: &str, text: &str) -> Vec<Diagnostic> {
    let trees =
        [File::new("vocabulary.clause", VOCABULARY), File::new(name, text)].map(|file| parse(file, Extent::Everything));
    check(&[Package {
        id: "floors",
        dependencies: Vec::new(),
        source: Source::Printed,
        trees: trees.iter().collect(),
        guest: false,
        edition: 0,
        is_new: None,
        listed: None,
    }])
    .diagnostics
}

fn in_clause(members: &str) -> Vec<Diagnostic> {
    diagnostics("a.clause", &format!("clause 1 \"一\" {{\n    for bay\n{members}\n}}"))
}

fn codes(diagnostics: &[Diagnostic]) -> Vec<&str> {
    diagnostics.iter().map(|one| one.code).collect()
}

#[test]
fn one_mistake_gives_one_diagnostic() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/mistakes");
    let mut names: Vec<_> =
        fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    let mut seen = String::new();
    for name in names {
        let found = diagnostics(&name, &fs::read_to_string(folder.join(&name)).unwrap());
        assert_eq!(found.len(), 1, "{name}: {:?}", codes(&found));
        assert_ne!(found[0].message.zh, found[0].message.en, "{name} is not translated");
        seen += &format!("{}\n", found[0].render(Language::En, false));
    }
    insta::assert_snapshot!(seen);
}

#[test]
fn several_mistakes_in_a_file_are_all_reported() {
    let found = in_clause("let a = span +\nlet b = span + load\nshall c: spn > 1 m\nshall d： a > b");
    assert_eq!(codes(&found), ["syntax", "unit", "unknown-name", "full-width"]);
}

#[test]
fn a_fix_mends_its_mistake() {
    for members in [
        "shall a: span <= 6",
        "shall a: spn <= 6 m",
        "shall a: （span） <= 6 m",
        "shall a: span <= ６.５ m",
        "shall a: span in 1 m ～ 6 m",
    ] {
        let found = in_clause(members);
        let mut text = found[0].labels[0].file.text.clone();
        for fix in found.iter().rev().map(|one| one.fix.as_ref().unwrap()) {
            text.replace_range(fix.span.range(), &fix.replacement);
        }
        assert_eq!(codes(&diagnostics("a.clause", &text)), [""; 0], "{text}");
    }
}

#[test]
fn units_are_free_as_names_and_names_may_be_chinese_or_greek() {
    let members = "let m = 2 m / span\nlet d = 3 d / 1 h\nlet 跨度比 = m * d\nlet α = 跨度比 / 2\n应 跨度: α <= 1\n宜 荷载: load ≤ 2 kPa";
    assert_eq!(codes(&in_clause(members)), [""; 0]);
}

#[test]
fn a_byte_order_mark_and_windows_line_ends_are_read() {
    let text = "\u{feff}clause 1 \"一\" {\r\n    for bay # note\r\n    shall a: span <= 6 m\r\n        when load > 1 kPa\r\n}\r\n";
    assert_eq!(codes(&diagnostics("a.clause", text)), [""; 0]);
}

#[test]
fn what_is_too_deep_or_too_long_is_refused_by_name() {
    let chain: String = (1..1500).map(|link| format!("let v{link} = v{} + 1\n", link - 1)).collect();
    let doubling: String = (1..40).map(|level| format!("fn f{level}(x: m) = f{0}(x) + f{0}(x)\n", level - 1)).collect();
    let cases = [
        in_clause(&format!("let a = {}1{}", "(".repeat(5000), ")".repeat(5000))),
        in_clause(&format!("let a = {}", "(".repeat(5000))),
        in_clause(&format!("let a = 1{}", " + 1".repeat(10_000))),
        in_clause(&format!("let a = 1{}", " + 1".repeat(1500))),
        in_clause(&format!("let a = {}1", "- ".repeat(3000))),
        in_clause(&format!("let v0 = 1\n{chain}")),
        diagnostics("a.clause", &format!("fn f0(x: m) = x\n{doubling}")),
        diagnostics("a.clause", &"#".repeat(5 << 20)),
    ];
    for (case, found) in cases.iter().enumerate() {
        assert_eq!(codes(found), ["limit"], "case {case}");
    }
}
