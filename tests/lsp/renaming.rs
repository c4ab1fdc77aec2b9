//! References and rename, across packs and project files.

use super::*;

#[test]
fn references_and_rename_reach_examples_and_dependent_packs() {
    let text = |name: &str| {
        clause(&format!(
            "shall span: {name} < 6 m # span\n example \"span\" {{\n given {name} = 5 m\n expect span passes\n \
             with no {name} expect span is unknown needs {name}\n }}"
        ))
    };
    let mut editor = Editor::with(&[(RULES, &text("span"))], "en");
    let found = editor.type_in(VOCABULARY, &WORDS.replace("input span", "input sp‸an")).ask("references");
    let found: Vec<_> = found.as_array().unwrap().iter().map(|location| editor.located(location)).collect();
    assert_eq!(found.len(), 3 + 4, "{found:#?}");
    assert!(found.contains(&"rules.clause: given «span» = 5 m".into()));
    let renamed = editor.rename("跨").unwrap();
    assert_eq!((&renamed["rules.clause"], &renamed["words.clause"]), (&text("跨"), &WORDS.replace("span", "跨")));
}

#[test]
fn rename_follows_includes_replacements_and_amendments() {
    let included = clause("include base 1.1 only light, ceiling\n replace let ceiling = 3 kPa")
        + "clause 2.2 \"乙\" {\n for bay\n include 2.1\n withdraw check light\n}\n";
    let amended = "amend base 1.1 because \"丙\" {\n replace shall light: load <= ceiling / 2\n}\n";
    let local = manifest("local", "1.0.0", "[dependencies]\nbase = \"1\"");
    let mut editor =
        Editor::with(&[(RULES, &included), ("local/pack.toml", &local), ("local/a.clause", amended)], "en");
    for (declared, name) in [("let ceiling", "ceiling"), ("shall light", "light")] {
        let renamed =
            editor.type_in(VOCABULARY, &WORDS.replace(declared, &format!("{declared}‸"))).rename("other").unwrap();
        assert_eq!(renamed["rules.clause"], included.replace(name, "other"));
        assert_eq!(renamed["a.clause"], amended.replace(name, "other"));
    }
}

#[test]
fn a_rename_that_would_change_the_meaning_is_refused() {
    let mut editor = Editor::new();
    editor.rules("let limit‸ = 6 m\n let other = 1 m\n shall a: span < limit + other");
    for (new, why) in
        [("other", "would cause an error"), ("span", "renaming to `span`"), ("2x", "not a name"), ("and", "an error")]
    {
        assert_has(&editor.rename(new).unwrap_err(), &[why]);
    }
    assert_has(
        &editor.rules("let limit‸ = 6 m\n shall a: limit >").rename("cap").unwrap_err(),
        &["line 4 of rules.clause"],
    );
}

#[test]
fn renaming_a_choice_renames_the_table_keys_that_are_named_after_it() {
    let table = "table limit(timber) {\n otherwise => 1 m\n}\n";
    let mut editor = Editor::with(&[(RULES, table)], "en");
    let renamed = editor.type_in(VOCABULARY, &WORDS.replace("choice timber", "choice timber‸")).rename("wood").unwrap();
    assert_eq!(renamed["rules.clause"], table.replace("timber", "wood"));
    assert_has(&renamed["words.clause"], &["choice wood", "input timber: wood"]);
}

#[test]
fn a_clause_is_renumbered_in_its_manifest_its_dependents_and_sign_offs() {
    let listing = |number| manifest("base", "1.0.0", &format!("clauses = [\"{number}\", \"1.10\"]"));
    // `floors` has a 1.1 of its own, which keeps its number.
    let user = |number| {
        clause(&format!("include base {number} only light, ceiling\n let a = [base {number}].ceiling + [1.1].own"))
            + "clause 1.1 \"乙\" {\n for bay\n let own = 1.1 kPa\n shall b: true\n}\n"
    };
    let amended = |number| format!("amend base {number} because \"丙\" {{\n replace let ceiling = 3 kPa\n}}\n");
    let withdrawn = |number| format!("amend base because \"丁\" {{\n withdraw clause {number}\n}}\n");
    let project = |number| {
        format!(
            "standards = [\"floors\"]\n[[signoff]]\npack = \"base\"\nclause = [\"{number}\"]\n\
             [[signoff]]\npack = \"floors\"\nclause = \"1.1\"\n"
        )
    };
    let amending = |id| manifest(id, "1.0.0", "[dependencies]\nbase = \"1\"");
    let files = [
        ("base/pack.toml", listing("1.1")),
        (RULES, user("1.1")),
        ("local/pack.toml", amending("local")),
        ("local/a.clause", amended("1.1")),
        ("other/pack.toml", amending("other")),
        ("other/b.clause", withdrawn("1.1")),
        ("house/project.toml", project("1.1")),
    ];
    let mut editor = Editor::with(&files.each_ref().map(|(name, text)| (*name, text.as_str())), "en");
    let renamed = editor.type_in(VOCABULARY, &WORDS.replace("clause 1.1", "clause 1.‸1")).rename("3.2.1").unwrap();
    let expected = [
        ("words.clause", WORDS.replace("1.1", "3.2.1")),
        ("pack.toml", listing("3.2.1")),
        ("rules.clause", user("3.2.1")),
        ("a.clause", amended("3.2.1")),
        ("b.clause", withdrawn("3.2.1")),
        ("project.toml", project("3.2.1")),
    ];
    assert_eq!(renamed, expected.map(|(name, text)| (name.to_owned(), text)).into());
    assert_has(&editor.rename("first").unwrap_err(), &["not a clause number"]);
    let own = user("1.1").replace("clause 1.1", "clause 1.‸1");
    assert_has(&editor.type_in(RULES, &own).rename("2.1").unwrap_err(), &["would cause an error"]);
}

#[test]
fn an_input_is_renamed_in_the_project_files_that_use_its_pack() {
    let project = |key: &str, value: &str| {
        format!(
            "standards = [\"floors\"]\nname = \"depth\"\n[[bay]]\njoist = [{{ {key} = \"1 m\" }}] # depth\n\
             [[bay]]\njoist = {{ file = \"a.csv\", columns = {{ depth = \"{value}\" }} }}\n"
        )
    };
    let json = |key| format!(r#"{{"standards": ["base"], "bay": [{{"id": "depth", "joist": [{{"{key}": "1 m"}}]}}]}}"#);
    let before = project("depth", "depth");
    let files = [
        ("a/project.toml", &*before),
        ("b/project.json", &json("depth")),
        ("c/own-copy.toml", &before.replace("floors", "base")),
        ("c/packs/base/pack.toml", &manifest("base", "1.0.0", "")),
        ("c/packs/base/copy.clause", WORDS),
        ("d/unrelated.toml", &before.replace("floors", "tcecs-rcp")),
    ];
    let mut editor = Editor::with(&files, "en");
    let expected = [
        ("words.clause", WORDS.replace("depth", "梁高")),
        ("project.toml", project("\"梁高\"", "梁高")),
        ("project.json", json("梁高")),
    ];
    let expected = HashMap::from(expected.map(|(name, text)| (name.to_owned(), text)));
    assert_eq!(
        editor.type_in(VOCABULARY, &WORDS.replace("input depth", "input de‸pth")).rename("梁高").unwrap(),
        expected
    );
    assert_eq!(
        editor.type_in("a/project.toml", &before.replace("[{ depth", "[{ de‸pth")).rename("梁高").unwrap(),
        expected
    );
}

#[test]
fn kinds_choices_checks_and_claimed_values_are_renamed_in_project_files_too() {
    let project = "standards = [\"base\"]\n[[bay]]\ntimber = \"oak\"\nclaimed = { area = \"1 m2\" }\n[[bay.joist]]\n\
                   [[signoff]]\nclause = \"1.1\"\ncheck = \"light\"\n";
    let mut editor = Editor::with(&[("house/project.toml", project)], "en");
    for name in ["oak", "area", "joist", "light"] {
        let renamed =
            editor.type_in(VOCABULARY, &WORDS.replacen(name, &format!("‸{name}"), 1)).rename("other").unwrap();
        assert_eq!(renamed["project.toml"], project.replace(name, "other"));
    }
}

#[test]
fn a_rename_reaches_sentences_lots_and_shared_sign_offs() {
    let said = clause("shall a: span < 4 m says \"跨度 {span}\" en \"The span is {span}, under {load}.\"");
    let twin = "clause 9 \"甲\" {\n shall seen: signed same base 1.1/light, floors 1.1/light\n}\n";
    let files = [(RULES, &*said), ("apart/pack.toml", &manifest("apart", "1.0.0", "")), ("apart/a.clause", twin)];
    let mut editor = Editor::with(&files, "en");
    let mut renamed =
        |old: &str, new| editor.type_in(VOCABULARY, &WORDS.replacen(old, &format!("{old}‸"), 1)).rename(new).unwrap();
    assert_eq!(
        renamed("input span", "reach")["rules.clause"],
        said.replace("a: span", "a: reach").replace("{span}", "{reach}")
    );
    assert_eq!(renamed("clause 1.1", "7.2")["a.clause"], twin.replace("base 1.1", "base 7.2"));
    assert_eq!(renamed("shall light", "easy")["a.clause"], twin.replacen("light", "easy", 1));

    let body = "shall a: span < 4 m tag general\n lots general(sample = 1, rate = 80%) \"乙\"";
    let lots = format!("tag general \"一般\"\n{}", clause(body));
    let renamed = editor.type_in(RULES, &lots.replacen("general", "gen‸eral", 1)).rename("minor").unwrap();
    assert_eq!(renamed["rules.clause"], lots.replace("general", "minor"));
}
