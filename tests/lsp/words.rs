//! Every word of the glossary reaches the editors.

use tiaowen_lang::glossary::GLOSSARY;

use super::*;
use crate::support::root;

#[test]
fn every_keyword_and_function_has_hover_text() {
    let mut editor = Editor::new();
    for entry in GLOSSARY.entries().filter(|entry| entry.is_in_rule_files()) {
        let call = if entry.parameters().is_some() { "()" } else { "" };
        let said = editor.type_in(RULES, &format!("? ‸{}{call}", entry.word())).hover().replace('\\', "");
        let mut namesakes = GLOSSARY.entries().filter(|other| other.written == entry.written);
        assert!(namesakes.any(|one| said.contains(&one.meaning.zh)), "{}: {said}", entry.written);
    }
}

#[test]
fn a_word_is_explained_as_it_is_used() {
    let mut editor = Editor::new();
    assert_has(&editor.rules("sh‸all a: true").hover(), &["A requirement"]);
    assert_has(&editor.rules("let a = gi‸ven(span)").hover(), &["given(input)"]);
    assert_has(&editor.rules("example \"e\" {\n gi‸ven span = 1 m\n }").hover(), &["The facts of an example"]);
    assert_has(&editor.rules("example \"e\" {\n expect a does n‸ot apply\n }").hover(), &["检查不适用"]);
}

/// Functions, types, units, named arguments and kinds of plot need no place in it.
#[test]
fn every_keyword_is_in_the_textmate_grammar() {
    let path = "editors/vscode/syntaxes/tiaowen.tmLanguage.json";
    let grammar: Value = serde_json::from_str(&std::fs::read_to_string(root().join(path)).unwrap()).unwrap();
    let patterns = grammar["patterns"].as_array().unwrap().iter().filter_map(|pattern| pattern["match"].as_str());
    // The pattern of numbers lists the words that are not units, and does not colour them.
    let patterns = patterns.filter(|pattern| !pattern.contains("[eE]")).collect::<String>().replace("\\s", " ");
    let coloured: Vec<_> = patterns.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let keywords = GLOSSARY
        .keywords()
        .filter(|entry| !["type", "after:plot", "roles:lots", "roles:remedy"].iter().any(|place| entry.belongs(place)));
    let lacking: Vec<_> =
        keywords.flat_map(|entry| entry.word().split(' ')).filter(|word| !coloured.contains(word)).collect();
    assert_eq!(lacking, [""; 0], "add these to {path}");
}
