//! Hover, definitions, symbols, folding and semantic tokens.

use super::*;

const SCRIPT: &str = "// half(x) halves\nfn twice(x) { half(x) * 4.0 }\nfn half(x) { x / 2.0 }\n";

#[test]
fn hover_shows_both_labels_the_symbol_the_unit_and_the_formula() {
    let mut editor = Editor::new();
    let value =
        "let force: kN = load * area \"合力\" en \"Force <b>\" symbol \"F\" formula \"2.1-1\"\n shall a: for‸ce < 1 kN";
    let said = editor.rules(value).hover();
    assert_has(&said, &["合力 · Force \\<b\\>", "let force: kN = load * area", "Symbol F", "Unit kN", "Formula 2.1-1"]);
    assert_has(
        &editor.rules("shall a: sp‸an <").hover(),
        &["跨度 · Span", "input span: m possible over 0 m", "Symbol l"],
    );
    assert_has(&editor.rules("shall a: tim‸ber is oak").hover(), &["`pine` 松木 · Pine"]);
    assert_has(&editor.rules("let a = slen‸derness(span, span)").hover(), &["= length / height"]);
    assert_has(&editor.rules("let a = 2 k‸Pa").hover(), &["压强 · a pressure"]);
    assert_has(&editor.rules("let a = [base 1‸.1].ceiling").hover(), &["上限 · Ceiling"]);
}

#[test]
fn definitions_are_found_across_packs_and_in_scripts() {
    let mut editor = Editor::with(&[("floors/a.rhai", SCRIPT)], "en");
    assert_has(&editor.rules("shall a: lo‸ad < 1 kPa").definition(), &["words.clause: input «load»"]);
    assert_has(&editor.rules("let a = [base 1.1].ceil‸ing").definition(), &["words.clause: let «ceiling»"]);
    assert_has(&editor.rules("let a = sum(j‸.depth for j in joist)").definition(), &["for «j» in"]);
    assert_has(&editor.rules("include ba‸se 1.1").definition(), &["pack.toml"]);
    let script = "script half(x: m) -> m file \"a.rhai\"\nfn quarter(x: m) = half(x) / 2";
    assert_has(&editor.type_in(RULES, &script.replace("= half", "= ‸half")).definition(), &["script «half»"]);
    assert_eq!(
        editor.type_in(RULES, &script.replacen("half", "ha‸lf", 1)).definition(),
        "a.rhai: fn «half»(x) { x / 2.0 }"
    );
    assert_eq!(
        editor.rename("part").unwrap()["a.rhai"],
        SCRIPT.replace(" half(x) *", " part(x) *").replace("fn half", "fn part")
    );
}

#[test]
fn an_embedded_definition_opens_a_read_only_copy_and_cannot_be_renamed() {
    let mut editor =
        Editor::with(&[("piles/pack.toml", &manifest("piles", "1.0.0", "[dependencies]\nground = \"1\""))], "en");
    editor.type_in("piles/a.clause", "clause 1 \"甲\" {\n for zone\n shall a: dia‸meter < 1 m\n}");
    assert_has(&editor.definition(), &["input «diameter»"]);
    assert_has(&editor.rename("width").unwrap_err(), &["embedded pack"]);
    let copy = url::Url::parse(editor.ask("definition")["uri"].as_str().unwrap()).unwrap().to_file_path().unwrap();
    assert!(copy.starts_with(editor.scratch.path().join("cache")) && copy.metadata().unwrap().permissions().readonly());

    let text = std::fs::read_to_string(&copy).unwrap().replacen("input diameter", "input ‸diameter", 1);
    assert_eq!(editor.type_in(copy.to_str().unwrap(), &text).errors(), [""; 0]);
    assert_has(&editor.attempt("prepareRename", "").unwrap_err(), &["embedded pack"]);
}

#[test]
fn symbols_and_folds_follow_the_blocks() {
    let mut editor = Editor::new();
    let body = "let a = 1 \"甲\" en \"A\"\n let broken = \n for joist {\n shall b: true\n }\n example \"e\" {\n expect a = 1\n }";
    let outline = editor.type_in(RULES, &format!("# one\n# two\n{}", clause(body))).ask("documentSymbol");
    assert_eq!((&outline[0]["name"], &outline[0]["detail"]), (&json!("2.1"), &json!("承载力 · Capacity")));
    assert_eq!(strings(&outline[0]["children"], "/name"), ["a", "joist", "e"]);
    let folds = editor.ask("foldingRange");
    let folds: Vec<_> =
        folds.as_array().unwrap().iter().map(|fold| format!("{}-{}", fold["startLine"], fold["endLine"])).collect();
    assert_eq!(folds, ["0-1", "2-11", "6-7", "9-10"]);

    let found = Editor::new().client.request("workspace/symbol", json!({ "query": "截面" })).unwrap();
    assert_eq!(strings(&found, "/name"), ["depth 截面高度 · Depth"]);
}

#[test]
fn semantic_tokens_tell_a_unit_from_a_name_of_the_same_spelling() {
    let mut editor = Editor::new();
    let data = editor.rules("let m = span / 2 m \"𠮷\" # 注").ask("semanticTokens/full")["data"].take();
    let data: Vec<u64> = serde_json::from_value(data).unwrap();
    let legend = &editor.client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let (text, mut line, mut column, mut found) = (editor.text(&editor.file), 0, 0, Vec::new());
    for token in data.chunks(5) {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let at = |character| offset(&text, &json!({ "line": line, "character": character }));
        found.push(format!(
            "{}:{}",
            &text[at(column)..at(column + token[2])],
            legend[token[3] as usize].as_str().unwrap()
        ));
    }
    assert_has(
        &found.join(" "),
        &["bay:class let:keyword m:variable span:property 2:number m:type \"𠮷\":string # 注:comment"],
    );
}
