//! The server sends only what the editor has declared that it understands.

use super::*;

#[test]
fn an_editor_that_declares_nothing_gets_the_plainest_answers() {
    let mut editor = Editor::new().declaring(json!({}));
    assert_eq!(editor.client.capabilities["renameProvider"], true);

    editor.rules("let force: kN = load * area \"合力\" en \"Force *<b>\"\n shall a: for‸ce < 1 kN");
    let hover = editor.ask("hover")["contents"].take();
    assert_eq!(hover["kind"], "plaintext");
    assert!(
        hover["value"].as_str().unwrap().starts_with("合力 · Force *<b>\n\nlet force: kN = load * area\n\nSymbol"),
        "{hover}"
    );

    let symbols = editor.ask("documentSymbol");
    assert_eq!(strings(&symbols, "/name"), ["2.1", "force", "a"]);
    assert_eq!((&symbols[2]["containerName"], &symbols[2]["location"]["uri"]), (&json!("2.1"), &json!(editor.file)));
    // The protocol's first version had 18 kinds of symbol, and 18 of completion.
    assert!(symbols[2]["kind"].as_u64().unwrap() <= 18);
    let item = editor.rules("shall a: timber is ‸").ask("completion")["items"][0].take();
    assert!(item["kind"].as_u64().unwrap() <= 18);
    assert_eq!(item["documentation"].as_str().unwrap().lines().next(), Some("松木 · Pine"));

    let twice = editor.rules("let a = 1\n let a = 2").diagnostics();
    assert_eq!((&twice[0]["code"], &twice[0]["relatedInformation"]), (&json!("duplicate"), &Value::Null));
}

#[test]
fn an_editor_that_declares_everything_gets_it() {
    let mut editor = Editor::new();
    assert_eq!(editor.client.capabilities["renameProvider"]["prepareProvider"], true);
    assert_eq!(editor.rules("let a = sp‸an\n let a = 2").ask("hover")["contents"]["kind"], "markdown");
    assert!(editor.diagnostics()[0]["relatedInformation"].is_array());
}

#[test]
fn a_fix_is_a_command_where_an_action_cannot_hold_an_edit() {
    let mut editor = Editor::new().declaring(json!({ "workspace": { "applyEdit": true } }));
    let command = editor.rules("let a = lo‸d").ask("codeAction")[0].take();
    assert_eq!(command["command"], editor.client.capabilities["executeCommandProvider"]["commands"][0]);
    editor.client.send([json!({ "id": "fix", "method": "workspace/executeCommand", "params": command })]);
    let edits = editor.client.asked("workspace/applyEdit")["params"]["edit"]["changes"][&editor.file].take();
    assert_eq!(editor.edited(&editor.file, &edits), clause("let a = load"));
}

#[test]
fn shutdown_may_have_empty_parameters() {
    for params in [Value::Null, json!({})] {
        let answer = Editor::new().client.exchange(json!({ "id": "last", "method": "shutdown", "params": params }));
        assert_eq!(answer, Ok(Value::Null));
    }
}
