//! The traps of the protocol, and robustness on half-written files.

use std::time::{Duration, Instant};

use super::*;
use crate::support::root;

#[test]
fn a_burst_of_edits_in_one_write_is_applied_in_order() {
    let mut editor = Editor::new();
    let (head, line) =
        (clause("").replace("\n}\n", "").replace('\n', "\r\n"), "let 𠮷 = 1\r\n    shall 甲: 𠮷 * lod <= 2 kPa");
    editor.type_in(RULES, &format!("{head}\r\n}}\r\n"));
    let keys = line.split_inclusive(|c| c != '\r').scan(head.clone(), |typed, key| {
        let at = end_of(typed);
        typed.push_str(key);
        Some(json!({ "range": { "start": at, "end": at }, "text": key }))
    });
    let burst: Vec<_> = keys.zip(2..).map(|(change, version)| changed(&editor.file, version, change)).collect();
    editor.open.insert(editor.file.clone(), (format!("{head}{line}\r\n}}\r\n"), 1 + burst.len() as i64));
    editor.client.send(burst);
    assert_eq!(editor.ask("formatting"), json!([]));
    let errors = editor.errors();
    assert!(errors.len() == 1 && errors[0].starts_with("rules.clause: shall 甲: 𠮷 * «lod» <= 2 kPa\n"), "{errors:?}");
}

#[test]
fn exit_ends_the_server_while_its_input_is_open() {
    for (shut_down, code) in [(true, 0), (false, 1)] {
        let mut editor = Editor::new();
        let client = &mut editor.rules("let a = 1").client;
        if shut_down {
            assert_eq!(client.request("shutdown", Value::Null), Ok(Value::Null));
        }
        client.send([json!({ "method": "exit" })]);
        // `wait` would close the input.
        let started = Instant::now();
        while client.server.try_wait().unwrap().is_none() && started.elapsed() < client::PATIENCE {
            std::thread::sleep(Duration::from_millis(10));
        }
        assert_eq!(client.server.try_wait().unwrap().and_then(|status| status.code()), Some(code));
    }
}

#[test]
fn odd_addresses_and_positions_are_no_trouble() {
    let mut editor = Editor::new();
    editor.client.send([opened("untitled:Untitled-1", "fn f(x: m) = y")]);
    assert_has(
        &strings(&editor.client.published("untitled:Untitled-1", |_| true).into(), "/message").concat(),
        &["`y`"],
    );
    editor.rules("let a = 1").cursor = json!({ "line": 999, "character": 999 });
    assert!(editor.completions().contains(&"clause".into()));
    editor.file = editor.uri("floors/never opened.clause");
    assert_eq!(editor.ask("hover"), Value::Null);
}

/// Asks everything at the end and at other places of seeded prefixes of some files.
fn ask_everything(editor: &mut Editor, name: &str, text: &str, random: &mut fastrand::Rng) {
    let prefix = &text[..text.floor_char_boundary(random.usize(..=text.len()))];
    editor.type_in(name, prefix).diagnostics();
    let whole =
        ["documentSymbol", "foldingRange", "semanticTokens/full", "inlayHint", "codeLens", "formatting", "references"];
    let pointed = ["completion", "hover", "definition", "signatureHelp", "codeAction"];
    let mut cursor = prefix.len();
    for methods in [&whole[..], &pointed, &pointed, &pointed, &["references", "rename"]] {
        editor.cursor = end_of(&prefix[..cursor]);
        for method in methods {
            // A panic is answered as an internal error.
            let error = editor
                .attempt(method, "renamed")
                .err()
                .filter(|error| *method != "rename" || error.contains("Internal"));
            assert_eq!(error, None, "{method} at {cursor} in the first {} bytes of {name}", prefix.len());
        }
        if methods != whole {
            cursor = prefix.floor_char_boundary(random.usize(..=prefix.len()));
        }
    }
}

#[test]
fn no_request_panics_in_a_prefix_of_a_shipped_file() {
    // More rounds search further.
    let rounds = std::env::var("TIAOWEN_PREFIXES").map_or(1, |rounds| rounds.parse().unwrap());
    let (mut random, packs) = (fastrand::Rng::with_seed(6), root().join("standards/packs"));
    for pack in tiaowen_standards::find_packs(&packs).unwrap() {
        let files = tiaowen_standards::read_pack_files(&pack).unwrap();
        let named: Vec<_> = files.iter().map(|(name, text)| (format!("copy/{name}"), text.as_str())).collect();
        let mut editor =
            Editor::with(&named.iter().map(|(name, text)| (name.as_str(), *text)).collect::<Vec<_>>(), "zh");
        for _ in 0..4 * rounds {
            let (name, text) = random.choice(&named).unwrap();
            ask_everything(&mut editor, name, text, &mut random);
            editor.type_in(name, text);
        }
    }
    let (mut editor, project) =
        (Editor::new(), std::fs::read_to_string(root().join("examples/rcp-complete/project.toml")).unwrap());
    (0..4 * rounds).for_each(|_| ask_everything(&mut editor, "project.toml", &project, &mut random));
}
