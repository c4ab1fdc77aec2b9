//! Diagnostics, live numbers, quick fixes and formatting.

use super::*;

fn has_error(published: &Value) -> bool {
    published["diagnostics"].as_array().unwrap().iter().any(|one| one["severity"] == 1)
}

#[test]
fn each_mistake_in_unsaved_text_is_shown_until_it_is_mended() {
    let mut editor = Editor::new();
    let errors = editor.rules("let a = 1 +\n    shall b: lod <= 2 kPa\n    shall c: span <= load").errors();
    assert_eq!(errors.len(), 3, "{errors:?}");
    assert_has(&errors[1], &["«lod»", "did you mean `load`?"]);
    assert_has(&errors[2], &["a length", "a pressure"]);
    assert_eq!(editor.rules("shall b: load <= 2 kPa").errors(), [""; 0]);
    assert_has(&Editor::with(&[], "zh").rules("shall b: lod <= 2 kPa").errors()[0], &["是否想写 `load`"]);
}

#[test]
fn an_edit_reaches_closed_files_of_the_packs_that_depend_on_it() {
    let mut editor = Editor::with(&[(RULES, &clause("shall a: area <= 9 m2"))], "en");
    let rules = editor.uri(RULES);
    editor.type_in(VOCABULARY, &WORDS.replace("let area", "let surface"));
    let found = editor.client.published(&rules, has_error);
    assert_has(&editor.show(&rules, &found[0]["range"]), &["«area»"]);
    editor.type_in(VOCABULARY, WORDS).client.published(&rules, |published| !has_error(published));

    editor.type_in(VOCABULARY, &WORDS.replace("let area", "let surface")).client.published(&rules, has_error);
    let closed = json!({ "textDocument": { "uri": editor.file } });
    editor.client.send([json!({ "method": "textDocument/didClose", "params": closed })]);
    editor.client.published(&rules, |published| published["diagnostics"] == json!([]));
}

#[test]
fn manifests_scripts_and_files_in_no_pack_are_checked() {
    let mut editor = Editor::with(&[("floors/a.clause", "script half(x: m) -> m file \"a.rhai\"")], "en");
    assert_has(&editor.type_in("floors/a.rhai", "fn half(x) { x / }").errors()[0], &["does not compile"]);
    assert_eq!(editor.type_in("floors/a.rhai", "fn half(x) { x / 2.0 }").errors(), [""; 0]);
    let unmet = manifest("floors", "1.0.0", "[dependencies]\nbass = \"1\"");
    assert_has(&editor.type_in("floors/pack.toml", &unmet).errors()[0], &["«bass»"]);
    assert_has(&editor.type_in("floors/pack.toml", "format = ").errors()[0], &["manifest"]);
    let loose = editor.type_in("loose.clause", "fn f(x: m) = x + 1 kPa").diagnostics();
    assert_has(&strings(&loose.into(), "/message").concat(), &["a pressure", "in no pack"]);
}

#[test]
fn lints_are_warnings() {
    let found =
        Editor::new().rules("let idle = span \"闲\" en \"Idle\"\n    shall a: load <= 2 kPa \"甲\"").diagnostics();
    assert!(!found.is_empty() && found.iter().all(|one| one["severity"] == 2), "{found:?}");
}

#[test]
fn an_example_has_its_verdict_and_shows_what_it_got() {
    let mut editor = Editor::new();
    let body = |force: &str| {
        let example =
            |name, expects| format!("example \"{name}\" {{\n given span = 3 m, load = 2.5 kPa\n expect {expects}\n }}");
        let examples = [example("a", "area = 9 m2".into()), example("b", format!("area = 9 m2, force = {force}"))];
        format!("let force: kN = load * area\n{}", examples.join("\n"))
    };
    assert_eq!(editor.rules(&body("22.5 kN")).errors(), [""; 0]);
    assert_has(&editor.rules(&body("20.0 kN")).errors()[0], &["«force = 20.0 kN»", "it is 22.5 kN"]);
    assert_eq!(strings(&editor.ask("codeLens"), "/command/title"), ["✓ passes (1/1)", "✗ fails (1/2)"]);
    let titles = strings(&editor.rules(&body("20 kPa")).ask("codeLens"), "/command/title");
    assert_eq!(titles, ["not run until the errors are mended"; 2]);
}

#[test]
fn hints_give_the_unit_of_each_value_that_does_not_say_it() {
    let mut editor = Editor::new();
    let text = |[force, ratio, half]: [&str; 3]| {
        clause(&format!(
            "let force{force} = load * area\n let said: mm = span\n let 𠮷{ratio} = span / 1 m\n let bad = nothing"
        )) + format!("fn half(x: m){half} = x / 2\n").as_str()
    };
    let hints = editor.type_in(RULES, &text([""; 3])).ask("inlayHint");
    let insert = |hint: &Value| json!({ "range": { "start": hint["position"], "end": hint["position"] }, "newText": hint["label"] });
    let edits = hints.as_array().unwrap().iter().map(insert).collect();
    assert_eq!(editor.edited(&editor.file, &edits), text([": kN", ": number", " -> m"]));
}

#[test]
fn quick_fixes_mend_names_units_and_full_width_punctuation() {
    let mut editor = Editor::new();
    for (typed, title, mended) in [
        ("shall 𠮷: lo‸d <= 2 kPa", "Write `load`", "shall 𠮷: load <= 2 kPa"),
        ("shall a: load <= 2‸", "Add `kPa`", "shall a: load <= 2 kPa"),
        ("shall a‸： load <= 2 kPa", "Write `:`", "shall a: load <= 2 kPa"),
        ("let a = max（1，‸ 2）", "Mend every full-width character in the file", "let a = max(1, 2)"),
    ] {
        let actions = editor.rules(typed).ask("codeAction");
        let action = actions.as_array().unwrap().iter().find(|action| action["title"] == title).expect(title);
        assert_eq!(editor.edited(&editor.file, &action["edit"]["changes"][&editor.file]), clause(mended));
    }
    assert_eq!(editor.type_in(RULES, &format!("‸{}", clause("let a = lod"))).ask("codeAction"), json!([]));
}

#[test]
fn a_label_is_mended_to_its_name() {
    let mut editor = Editor::new();
    for (typed, mended) in [
        ("shall a: 跨‸度 < 1 m", "shall a: span < 1 m"),
        ("shall a: timber is 红‸松", "shall a: timber is pine"),
        ("let a = sum(j.截面‸高度 for j in joist)", "let a = sum(j.depth for j in joist)"),
        ("let a = 跨高‸比(span, span)", "let a = slenderness(span, span)"),
        ("default 荷‸载 = 1 kPa", "default load = 1 kPa"),
    ] {
        assert_eq!(editor.rules(typed).fix(), clause(mended));
    }
}

#[test]
fn no_fix_changes_what_a_rule_means() {
    let mut editor = Editor::new();
    for typed in [
        "不可‸ a: load > 2 kPa",
        "shallnt‸ a: load > 2 kPa",
        "could‸ a: load > 2 kPa",
        "shall a: load =<‸ 2 kPa",
        "shall a: load < 2 mPa‸",
        "shall a: load < 2 hPa‸",
        "shall a: span < 2 nm‸",
        "shall a: area < 2 m5‸",
        "shall a: timber is oat‸",
        "shall a: timber is 松‸",
        "shall a: load < [base 1.2‸].ceiling",
        "let load_min = load\n shall a: load_max‸ < 2 kPa",
    ] {
        assert!(!editor.rules(typed).errors().is_empty(), "{typed}");
        assert_eq!(editor.fixes(), [""; 0], "{typed}");
    }
    assert_eq!(editor.rules("shall a: load < 2 kpa‸").fixes(), ["Write `kPa`"]);

    let units = editor.rules("shall a: span < 500‸").ask("codeAction");
    assert_eq!(strings(&units, "/title")[..3], ["Add `m`", "Add `mm`", "Add `cm`"]);
    assert!(units.as_array().unwrap().iter().all(|action| action["isPreferred"] == false));
}

#[test]
fn formatting_leaves_a_broken_file_alone() {
    let mut editor = Editor::new();
    let windows = |body| clause(body).replace('\n', "\r\n");
    let edits = editor.type_in(RULES, &windows("let 𠮷=1+2")).ask("formatting");
    assert_eq!(editor.edited(&editor.file, &edits), windows("let 𠮷 = 1 + 2"));
    assert_eq!(editor.rules("let a = 1").ask("formatting"), json!([]));
    assert_eq!(editor.rules("let a=1+").ask("formatting"), Value::Null);
}
