//! Project files.

use super::*;

pub const PROJECT: &str = "house/project.toml";

pub fn editor(more: &[(&str, &str)]) -> Editor {
    let (manifest, words) = (
        manifest("base", "1.0.0", ""),
        WORDS.to_owned() + clause("for joist {\n shall deep: depth >= 150 mm\n }").as_str(),
    );
    Editor::with(
        &[&[("house/packs/base/pack.toml", &*manifest), ("house/packs/base/a.clause", &words)], more].concat(),
        "en",
    )
}

pub fn project(rest: &str) -> String {
    format!("format = 1\nstandards = [\"base\"]\n\n[[bay]]\nid = \"东𠮷\"\n{rest}\n")
}

#[test]
fn completion_knows_the_table_and_the_key() {
    let mut editor = editor(&[]);
    for (rest, expected) in [
        ("span = \"4 m\"\n‸", &["timber", "load", "joist", "standards"][..]),
        ("[[bay.joist]]\nde‸", &["depth", "id", "file"]),
        ("joist = [{ depth = \"1 m\" },\n { id = \"b\", ‸", &["depth"]),
        ("[[bay.‸", &["joist", "claimed"]),
        ("timber = \"‸\"", &["pine", "oak"]),
        ("load = \"2 ‸\"", &["kPa", "Pa", "MPa", "GPa", "psi", "ksi", "psf", "ksf"]),
        ("[[signoff]]\nclause = \"‸", &["1.1", "2.1"]),
        ("[[signoff]]\nclause = \"1.1\"\ncheck = \"‸", &["light"]),
        ("joist = { file = \"a.csv\", columns = { \"高\" = \"‸", &["depth", "joist", "bay"]),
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

#[test]
fn a_path_with_backslashes_keeps_its_mark() {
    let mut editor = editor(&[("house/记录/a.csv", "id,depth (mm)\nJ1,149\n")]);
    for (path, marked) in [(r"'记录\a.csv'", r"«记录\a.csv»"), (r#"".\\记录\\a.csv""#, r"«.\\记录\\a.csv»")]
    {
        assert_eq!(editor.type_in(PROJECT, &project(&format!("joist = {path}"))).errors(), [""; 0]);
        assert_has(&editor.errors().concat(), &[marked, "J1"]);
    }
}

#[test]
fn the_paths_of_record_files_are_offered() {
    let files = ["house/a.et", "house/~$a.et", "house/photo.jpg", "house/记录/施工.CSV", "house/记录/试验.xlsx"];
    let mut editor = editor(&files.map(|name| (name, "")));
    assert_eq!(editor.type_in(PROJECT, &project("joist = \"‸\"")).completions(), ["a.et", "packs/", "记录/"]);
    assert_eq!(editor.type_in(PROJECT, &project("joist = ‸")).accept(), project("joist = \"a.et\""));
    assert_eq!(editor.type_in(PROJECT, &project(r"joist = ['记录\‸']")).completions(), ["施工.CSV", "试验.xlsx"]);
    let listing = |path| project(&format!("joist = {{ file = \"记录/{path}\" }}"));
    assert_eq!(editor.type_in(PROJECT, &listing("sy‸")).accept(), listing("试验.xlsx"));
    assert_eq!(
        editor.type_in(PROJECT, &project("joist = { file = \"a.et\", ‸")).completions()[..2],
        ["sheet", "columns"]
    );
}

#[test]
fn a_key_is_quoted_where_toml_needs_it() {
    let words = "extend bay {\n input 板厚: mm \"楼板厚度\" en \"Thickness\"\n input 板_width: mm \"宽\" en \"Width\"\n}\n\
                 kind 檩条 in bay \"檩\" en \"Purlin\" {\n}";
    let mut editor = editor(&[("house/packs/base/b.clause", words)]);
    assert_eq!(editor.type_in(PROJECT, &project("lbhd‸")).accept(), project("\"板厚\""));
    assert_eq!(editor.type_in(PROJECT, &project("\"板厚‸\"")).accept(), project("\"板厚\""));
    assert_eq!(editor.type_in(PROJECT, &project("[[bay.檩‸]]")).accept(), project("[[bay.\"檩条\"]]"));
    assert_eq!(editor.type_in(PROJECT, &project("\"板_widht‸\" = \"1 m\"")).fix(), project("\"板_width\" = \"1 m\""));
    let json = |key| format!(r#"{{"standards": ["base"], "bay": [{{{key}}}]}}"#);
    assert_eq!(editor.type_in("house/project.json", &json("kd‸")).accept(), json("\"span\""));
}

#[test]
fn a_key_leads_to_its_declaration_and_the_file_explains_its_own() {
    let mut editor = editor(&[]);
    assert_has(&editor.type_in(PROJECT, &project("sp‸an = \"4 m\"")).definition(), &["a.clause: input «span»"]);
    assert_has(&editor.type_in(PROJECT, &project("[[signoff]]\nevi‸dence = ")).hover(), &["依据"]);
}

#[test]
fn no_fix_puts_another_value_in_a_project() {
    let mut editor = editor(&[]);
    for typed in ["timber = \"oat‸\"", "span = \"4 nm‸\"", "[[signoff]]\nclause = \"1.2‸\""] {
        assert!(!editor.type_in(PROJECT, &project(typed)).errors().is_empty(), "{typed}");
        assert_eq!(editor.fixes(), [""; 0], "{typed}");
    }
    assert_eq!(editor.type_in(PROJECT, &project("timber = \"pien‸\"")).fixes(), ["Write `\"pine\"`"]);
}
