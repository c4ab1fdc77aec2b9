//! No identifier, call or file name is in the body of any Chinese document, and every Word file is sound.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use roxmltree::{Document, Node};

use super::word::{attribute, body, named};
use crate::support::{Scratch, root, run};

/// The words in small letters that an engineer writes: functions and units; and the program's name.
const WRITTEN: &[&str] = &["min", "max", "sin", "cos", "tan", "arctan", "arcsin", "arccos", "exp", "rad", "tiaowen"];

/// The text of a paragraph, with a space in place of each subscript. An equation is read in its fallback.
fn on_the_line(paragraph: Node) -> String {
    let is_subscript =
        |text: Node| named(text.parent().unwrap(), "vertAlign").any(|shift| attribute(shift, "val") == "subscript");
    let texts = named(paragraph, "t").filter(|text| text.ancestors().all(|above| above.tag_name().name() != "oMath"));
    texts.map(|text| if is_subscript(text) { " " } else { text.text().unwrap_or("") }).collect()
}

fn looks_like_code(line: &str) -> bool {
    // A paper is cited by its DOI.
    let line = line.split("doi:").next().unwrap_or_default();
    let is_word = |word: &str| {
        word.len() > 2 && word.chars().all(|letter| letter.is_ascii_lowercase()) && !WRITTEN.contains(&word)
    };
    line.contains('_') || line.contains("非(") || line.split(|letter: char| !letter.is_ascii_alphabetic()).any(is_word)
}

/// The lines that look like code, up to the appendix of sources.
fn code_in(file: &Path) -> BTreeSet<String> {
    let xml = body(&fs::read(file).unwrap());
    let document = Document::parse(&xml).unwrap();
    let is_appendix = |paragraph: &Node| {
        named(*paragraph, "bookmarkStart").count() > 0 && on_the_line(*paragraph).ends_with("数据来源")
    };
    let paragraphs = named(document.root(), "p").take_while(|paragraph| !is_appendix(paragraph));
    paragraphs.map(on_the_line).filter(|line| looks_like_code(line)).collect()
}

#[track_caller]
fn assert_plain(found: BTreeSet<String>) {
    assert!(found.is_empty(), "these look like code:\n{}", Vec::from_iter(found).join("\n"));
}

fn folders_with(parent: &str, file: &str) -> Vec<String> {
    let folders = fs::read_dir(root().join(parent)).unwrap().map(|entry| entry.unwrap().path());
    folders.filter(|folder| folder.join(file).exists()).map(|folder| folder.to_str().unwrap().to_owned()).collect()
}

/// What looks like code in a project's book, and in each of the `forms`.
fn papers_of(project: &str, forms: &[&str]) -> BTreeSet<String> {
    let scratch = Scratch::with(&[]);
    let file = scratch.path().join("out.docx");
    let made = |options: &[&str]| {
        run(&[&["report", project, "-o", file.to_str().unwrap(), "--lang", "zh"], options].concat()).exits(0);
        code_in(&file)
    };
    let found = made(&[]).into_iter().chain(forms.iter().flat_map(|form| made(&["--form", form])));
    let own = own_names(project);
    found.filter(|line| looks_like_code(&own.iter().fold(line.clone(), |rest, name| rest.replace(name, " ")))).collect()
}

/// What a project calls itself, its things, its signers and its evidence. These are printed as they are written.
fn own_names(project: &str) -> Vec<String> {
    let text = fs::read_to_string(Path::new(project).join("project.toml")).unwrap();
    let pairs = text.lines().filter_map(|line| line.split_once(" = \""));
    let names = pairs.filter(|(key, _)| ["id", "name", "by", "evidence"].contains(key));
    let names = names.filter_map(|(_, rest)| rest.split('"').next());
    names.filter(|name| looks_like_code(name)).map(str::to_owned).collect()
}

#[test]
fn the_test_itself_knows_code_from_an_engineer_s_words() {
    let code = ["settlement_sum(1)", "见 project.toml", "zone:仓库", "6.2.2/length", "非(属于加载段)"];
    assert!(code.iter().all(|line| looks_like_code(line)));
    assert!(!looks_like_code("min(3 kPa, 5 MPa)，按 JGJ 79，1 m/min"));
}

#[test]
fn every_example_s_book_is_plain() {
    assert_plain(folders_with("examples", "project.toml").iter().flat_map(|project| papers_of(project, &[])).collect());
}

#[test]
fn the_forms_and_the_book_are_plain_for_a_sound_job_and_a_bad_one() {
    let forms = ["lot", "comments", "notice", "load_test"];
    let (sound, bad) = (root().join("examples/rcp-complete"), Scratch::with(&[]));
    for entry in fs::read_dir(sound.join("records")).unwrap().map(Result::unwrap) {
        fs::create_dir_all(bad.path().join("records")).unwrap();
        fs::copy(entry.path(), bad.path().join("records").join(entry.file_name())).unwrap();
    }
    // Longer and wider than was built, for more load than the ground bears; with an input and every sign-off left out.
    let project = fs::read_to_string(sound.join("project.toml")).unwrap();
    let project = project.split("[[signoff]]").next().unwrap();
    let changes = [
        ("\"4.5 m\"", "\"6 m\""),
        ("\"550 mm\"", "\"600 mm\""),
        ("\"170 kPa\"", "\"260 kPa\""),
        ("\norganic", "\n# organic"),
    ];
    let worse = changes.iter().fold(project.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    });
    bad.write("project.toml", worse);
    assert_plain(
        [sound.as_path(), bad.path()].iter().flat_map(|project| papers_of(project.to_str().unwrap(), &forms)).collect(),
    );
}

#[test]
fn every_shipped_pack_s_rule_book_is_plain() {
    let scratch = Scratch::with(&[]);
    let file = scratch.path().join("out.docx");
    let book = |pack: &String| {
        let id = Path::new(pack).file_name().unwrap().to_str().unwrap();
        run(&["doc", id, "-o", file.to_str().unwrap(), "--lang", "zh"]).exits(0);
        code_in(&file).into_iter().map(|line| format!("{id}: {line}")).collect::<Vec<_>>()
    };
    assert_plain(folders_with("standards/packs", "pack.toml").iter().flat_map(book).collect());
}
