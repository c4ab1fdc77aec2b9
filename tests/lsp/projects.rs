//! Project files.

use super::*;

const PROJECT: &str = "house/project.toml";

fn editor(more: &[(&str, &str)]) -> Editor {
    let (manifest, words) = (
        manifest("base", "1.0.0", ""),
        WORDS.to_owned() + clause("for joist {\n shall deep: depth >= 150 mm\n }").as_str(),
    );
    Editor::with(
        &[&[("house/packs/base/pack.toml", &*manifest), ("house/packs/base/a.clause", &words)], more].concat(),
        "en",
    )
}

fn project(rest: &str) -> String {
    format!("format = 1\nstandards = [\"base\"]\n\n[[bay]]\nid = \"东𠮷\"\n{rest}\n")
}

#[test]
fn completion_knows_the_table_and_the_key() {
    let mut editor = editor(&[]);
    for (rest, expected) in [
        ("span = \"4 m\"\n‸", &["timber", "load", "joist", "standards"][..]),
        ("[[bay.joist]]\nde‸", &["depth", "id"]),
        ("joist = [{ depth = \"1 m\" },\n { id = \"b\", ‸", &["depth"]),
        ("[[bay.‸", &["joist", "claimed"]),
        ("timber = \"‸\"", &["pine", "oak"]),
        ("load = \"2 ‸\"", &["kPa", "Pa", "MPa", "GPa"]),
        ("[[signoff]]\nclause = \"‸", &["1.1", "2.1"]),
        ("# ‸", &[]),
    ] {
        assert_eq!(editor.type_in(PROJECT, &project(rest)).completions(), expected, "{rest}");
    }
    assert_eq!(editor.type_in(PROJECT, &project("跨度‸")).accept(), project("span"));
    assert_eq!(editor.type_in(PROJECT, &project("timber = 松‸")).accept(), project("timber = \"pine\""));
    assert!(editor.type_in(PROJECT, "standards = [\"‸").completions().contains(&"tcecs-rcp".into()));
}

#[test]
fn hover_describes_inputs_and_choices() {
    let mut editor = editor(&[]);
    assert_has(&editor.type_in(PROJECT, &project("sp‸an = ")).hover(), &["跨度 · Span", "Unit m"]);
    assert_has(&editor.type_in(PROJECT, &project("timber = \"红‸松\"")).hover(), &["松木 · Pine"]);
}

#[test]
fn input_errors_are_shown_and_can_be_fixed() {
    let mut editor = editor(&[]);
    let errors = editor.type_in(PROJECT, &project("sp‸n = \"4 m\"\nload = \"2 m\"")).errors();
    assert_has(&errors.concat(), &["«spn»", "«\"2 m\"»"]);
    let edits = editor.ask("codeAction")[0]["edit"]["changes"][&editor.file].take();
    assert_eq!(editor.edited(&editor.file, &edits), project("span = \"4 m\"\nload = \"2 m\""));
    assert_has(&editor.type_in(PROJECT, &project("load = ")).errors()[0], &["TOML"]);
    assert_has(&editor.type_in(PROJECT, "format = 1\nstandards = [\"bass\"]").errors()[0], &["«standards", "bass"]);
}

#[test]
fn a_failed_clause_is_shown_on_the_lines_that_fed_it() {
    let mut editor = editor(&[]);
    let errors = editor.type_in(PROJECT, &project("span = \"4 m\"\nload = \"4.001 kPa\"")).errors();
    assert_eq!(errors.len(), 1, "{errors:?}");
    assert_has(&errors[0], &["«load = \"4.001 kPa\"»", "1.1", "The load is light", "东𠮷"]);
    assert_eq!(editor.type_in(PROJECT, &project("span = \"4 m\"\nload = \"4 kPa\"")).errors(), [""; 0]);
}

#[test]
fn sheets_are_read_after_the_file_itself_and_shown_where_they_are_named() {
    let mut editor = editor(&[
        ("house/搁栅.csv", "id,depth (mm)\nJ1,150\nJ2,149\nJ3,140\n"),
        ("house/bad.csv", "id,depth (mm)\nJ1,deep\n"),
    ]);
    for (sheet, expected) in [("搁栅.csv", ["«搁栅.csv»", "J2", "1 more"]), ("bad.csv", ["«bad.csv»", "B2", "deep"])]
    {
        assert_eq!(editor.type_in(PROJECT, &project(&format!("joist = \"{sheet}\""))).errors(), [""; 0]);
        assert_has(&editor.errors().concat(), &expected);
    }
    assert_has(&editor.type_in(PROJECT, &project("joist = \"搁栅.csv\"\nspan = 4")).errors()[0], &["«4»"]);
}
