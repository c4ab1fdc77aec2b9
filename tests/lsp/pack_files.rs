//! Completion and hover in `pack.toml` and in scripts.

use tiaowen_lang::glossary::GLOSSARY;

use super::*;

const MANIFEST: &str = "base/pack.toml";
const DECLARATION: &str =
    "script sag(length: m, wood: timber) -> (drop: mm, sound: yesno) file \"a.rhai\" \"挠度\" en \"Sag\"";

#[test]
fn a_manifest_offers_its_keys_and_their_values() {
    let mut editor = Editor::new();
    let base = |more| manifest("base", "1.0.0", more);
    assert_eq!(editor.type_in(MANIFEST, &base("‸")).completions()[..2], ["nature", "source"]);
    assert_eq!(editor.type_in(MANIFEST, &base("nature = ‸")).accept(), base("nature = \"standard\""));
    assert_eq!(editor.type_in(MANIFEST, &base("source = \"‸\"")).completions(), ["printed", "secondary", "unverified"]);
    assert_eq!(editor.type_in(MANIFEST, &base("note = { zh = \"甲\", ‸ }")).completions(), ["en"]);
    assert_eq!(editor.type_in(MANIFEST, &base("clauses = [‸]")).accept(), base("clauses = [\"1.1\"]"));
    assert_eq!(editor.type_in(MANIFEST, &base("clauses = [\"1.1\", ‸]")).completions(), [""; 0]);
    assert_eq!(editor.type_in(MANIFEST, &base("[dep‸")).completions()[0], "dependencies");
    let packs = editor.type_in(MANIFEST, &base("[dependencies]\n‸")).completions();
    assert!(packs.contains(&"floors".into()) && packs.contains(&"ground".into()) && !packs.contains(&"base".into()));
    assert_eq!(
        editor.type_in(MANIFEST, &base("[dependencies]\nfloors = ‸")).accept(),
        base("[dependencies]\nfloors = \"1.0\"")
    );
}

#[test]
fn a_manifest_explains_its_keys_packs_and_clauses() {
    let mut editor = Editor::new();
    for (more, said) in [
        ("in_force‸_from = 2020-01-01", "施行日期"),
        ("nature = \"prac‸tice\"", "no standing"),
        ("clauses = [\"1.‸1\"]", "上限 · Ceiling"),
        ("[dependencies]\ngro‸und = \"1\"", "ground 1."),
    ] {
        assert_has(&editor.type_in(MANIFEST, &manifest("base", "1.0.0", more)).hover(), &[said]);
    }
}

/// The reader of manifests lists what it accepts when it meets something else.
#[test]
fn the_glossary_has_every_key_and_nature_of_a_manifest() {
    for (wrong, place) in [("wrong = 1", "manifest"), ("nature = \"wrong\"", "manifest:nature")] {
        let errors = tiaowen_engine::Pack::new("a", [("pack.toml", manifest("a", "1.0.0", wrong))]).unwrap_err();
        let said = format!("{} {}", errors.0[0].message.en, errors.0[0].help.as_ref().map_or("", |help| &help.en));
        let accepted: Vec<_> = said.split('`').skip(1).step_by(2).filter(|word| *word != "wrong").collect();
        assert!(accepted.len() >= 5, "{said}");
        for word in accepted {
            assert!(GLOSSARY.find(place, word).is_some(), "add `{word}` to lang/src/glossary.txt, at `{place}`");
        }
    }
}

fn script(body: &str) -> Editor {
    let mut editor = Editor::with(&[(RULES, DECLARATION), ("floors/a.rhai", "")], "en");
    let text = format!(
        "fn half(x) {{ let other = 1; x / 2.0 }}\nfn sag(l, wood) {{\n    let sum = 0.0; // let no\n    {body}\n}}"
    );
    editor.type_in("floors/a.rhai", &text);
    editor
}

#[test]
fn a_script_offers_what_is_in_reach() {
    assert_eq!(script("‸").completions()[..6], ["l", "wood", "sum", "half", "sag", "show"]);
    assert_eq!(script("#{ ‸").completions()[..2], ["drop", "sound"]);
    assert_eq!(script("if wood == \"‸").completions(), ["pine", "oak"]);
    let methods = script("sum.‸").completions();
    assert!(methods.contains(&"sqrt".into()) && !methods.contains(&"while".into()));
    assert_eq!(script("// ‸").completions(), [""; 0]);
    let mut editor = script("");
    assert_eq!(editor.type_in(RULES, "script f(x: m) -> m file \"‸\"").completions(), ["a.rhai"]);
}

#[test]
fn a_script_explains_its_parameters_by_their_declaration() {
    assert_has(&script("half(‸l)").hover(), &["l: m", "A float, in m"]);
    assert_has(&script("s‸ag(l, wood)").hover(), &["挠度 · Sag", "length: m"]);
    assert_has(&script("ha‸lf(l)").hover(), &["fn half(x)"]);
    assert_has(&script("at_le‸ast(l, 1)").hover(), &["at_least(a, b)", "不小于"]);
    assert_eq!(script("\"at_le‸ast(\"").hover(), "");
}
