//! The meaning of the language, on small invented packs.

mod amending;
mod cases;
mod columns;
mod functions;
mod logic;
mod lots;
mod newer_names;
mod numbers;
mod picks;
mod reasons;
mod reference;
mod reuse;
mod scripts;
mod solving;
mod tables;
mod units;
mod wording;

use tiaowen_engine::{Facts, Pack, Project, Rules, Thing, run_example};
use tiaowen_lang::syntax::Extent;

const VOCABULARY: &str = r#"
choice timber {
    pine
    oak
}
kind bay in project {
    input timber: timber
    input span: m possible over 0 m
    input level: m
    input load: kPa
    input k: number
    input joists: count
    input dry: yesno
    input laid: time
    input mark: text
}
kind joist in bay {
    input depth: mm
    input notched: yesno
}
kind nail in joist {
    input length: mm
}"#;

fn pack(id: &str, more: &str, files: &[(&str, &str)]) -> Pack {
    let manifest = format!("format = 1\nid = \"{id}\"\nversion = \"1.0.0\"\ntitle = {{ en = \"Invented\" }}\n{more}");
    Pack::new(id, files.iter().copied().chain([("pack.toml", manifest.as_str())])).unwrap()
}

fn load(packs: Vec<Pack>) -> Rules {
    Rules::load_with(packs, Vec::new(), Extent::Everything).unwrap_or_else(|errors| panic!("{errors}"))
}

/// The pack `floors`: the vocabulary above, and these clauses.
fn floors(clauses: &str) -> Rules {
    load(vec![pack("floors", "", &[("vocabulary.clause", VOCABULARY), ("rules.clause", clauses)])])
}

#[track_caller]
fn examples_hold(rules: &Rules) {
    let program = rules.program();
    assert!(!program.examples.is_empty());
    let faults = program.examples.iter().flat_map(|example| {
        run_example(rules, example).into_iter().map(|fault| fault.diagnostic(program, example).to_string())
    });
    let faults: String = faults.collect();
    assert!(faults.is_empty(), "{faults}");
}

/// Asserts that the lines of an example hold of a clause on bays with these members.
#[track_caller]
fn holds(members: &str, example: &str) {
    examples_hold(&floors(&format!("clause 1 \"一\" {{\nfor bay\n{members}\nexample \"it\" {{\n{example}\n}}\n}}")));
}

/// As [`holds`], with some items before the clause.
#[track_caller]
fn holds_after(items: &str, members: &str, example: &str) {
    examples_hold(&floors(&format!(
        "{items}\nclause 1 \"一\" {{\nfor bay\n{members}\nexample \"it\" {{\n{example}\n}}\n}}"
    )));
}

/// The errors of some packs that must not load, as a terminal shows them.
#[track_caller]
fn refusal(packs: Vec<Pack>) -> String {
    Rules::load_with(packs, Vec::new(), Extent::Everything).err().expect("they should not load").to_string()
}

/// Asserts that a clause on bays with these members, after these items, is refused with some words.
#[track_caller]
fn refused(items: &str, members: &str, words: &str) {
    let clauses = format!("{items}\nclause 1 \"一\" {{\nfor bay\n{members}\n}}");
    let errors = refusal(vec![pack("floors", "", &[("vocabulary.clause", VOCABULARY), ("rules.clause", &clauses)])]);
    assert!(errors.contains(words) && errors.matches("error[").count() == 1, "{members}: {errors}");
}

/// A project of one bay with these inputs.
fn one_bay(rules: &Rules, inputs: &[(&str, &str)]) -> (Project, Thing) {
    let mut facts = Facts::new(rules);
    let bay = facts.add_named(Thing::PROJECT, "bay", "a").unwrap();
    inputs.iter().for_each(|(name, value)| facts.give(bay, name, value).unwrap());
    (Project::new("test", ["floors"], facts), bay)
}
