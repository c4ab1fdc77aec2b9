//! Amendments of a condition, of one row, and of a choice.

use tiaowen_engine::{Pack, Selection, check};

use crate::{VOCABULARY, examples_hold, load, one_bay, pack, refusal};

const FLOORS: &str = r#"
choice grade ordered {
    low
    high
}
extend bay {
    input grade: grade
}
table limit(timber, span) {
    pine, up to 3 m => 1 kPa
    pine, over 3 m  => 2 kPa
    oak,  otherwise => 3 kPa
}
clause 1 "一" {
    for bay where span <= 6 m
    table factor(k) interpolated {
        1 => 10
        3 => 30
    }
    let f = factor(k)
    shall load: load <= limit(timber, span)
    shall grade: grade >= high
    for joist where notched {
        shall deep: depth >= 200 mm
    }
}
clause 2 "二" {
    for bay
    include 1 only f, factor
}"#;

fn packs(amendments: &[&str]) -> Vec<Pack> {
    let local =
        |(text, n): (&&str, u8)| pack(&format!("local{n}"), "[dependencies]\nfloors = \"1\"", &[("a.clause", text)]);
    let floors = pack("floors", "", &[("vocabulary.clause", VOCABULARY), ("rules.clause", FLOORS)]);
    amendments.iter().zip(0..).map(local).chain([floors]).collect()
}

fn amend(clause: &str, members: &str) -> String {
    format!("amend floors {clause} because \"本地\" {{\n{members}\n}}\n")
}

fn example(clause: &str, lines: &str) -> String {
    amend(clause, &format!("example \"it\" {{\n{lines}\n}}"))
}

#[test]
fn a_clauses_condition_or_a_blocks() {
    let text = amend("1", "replace for bay where span <= 9 m\nreplace for joist where not notched")
        + example(
            "1",
            "given timber = oak, load = 4 kPa, span = 9 m, joist { depth = 100 mm, notched = false }\nexpect load fails, deep fails
            with span = 9.1 m expect load does not apply\nwith joist.notched = true expect deep does not apply",
        ).as_str();
    examples_hold(&load(packs(&[&text])));
    assert!(refusal(packs(&[&amend("1", "replace for nail where true")])).contains("has no `for nail`"));
    let once = amend("1", "replace for bay");
    assert!(refusal(packs(&[&once, &once])).contains("amended twice"));
}

#[test]
fn one_row_of_a_table_and_of_its_included_copies() {
    let text = amend("", "replace row limit: pine, up to 3000 mm => 0.5 kPa\nwithdraw row limit: oak, otherwise")
        + amend("1", "add row factor: 2 => 12").as_str()
        + example(
            "1",
            "given timber = pine, load = 0.6 kPa, span = 3 m\nexpect load fails\nwith span = 4 m expect load passes
            with timber = oak expect load is an error\nwith k = 1.5 expect f = 11.0",
        )
        .as_str()
        + example("2", "with k = 2.5 expect f = 21.0").as_str();
    examples_hold(&load(packs(&[&text])));
}

#[test]
fn only_a_result_that_read_the_changed_row_carries_the_reason() {
    let rules = load(packs(&[&amend("", "replace row limit: pine, up to 3 m => 0.5 kPa")]));
    for (span, reasons) in [("3 m", 1), ("4 m", 0)] {
        let (mut project, _) = one_bay(&rules, &[("timber", "pine"), ("span", span), ("load", "1 kPa")]);
        project.standards.push("local0".into());
        let outcome = check(&rules, &project, &Selection::default()).unwrap();
        assert_eq!(outcome.inspector().trace(outcome.findings().next().unwrap()).amendments.len(), reasons);
    }
}

#[test]
fn a_row_that_is_not_there_or_is_changed_twice_is_refused() {
    let (first, second) =
        (amend("", "replace row limit: pine, up to 3 m => 0 kPa"), amend("", "withdraw row limit: pine, over 3 m"));
    load(packs(&[&first, &second]));
    let whole = amend("", "replace table limit(timber, span: m) {\notherwise, otherwise => 1 kPa\n}");
    let cases = [
        (refusal(packs(&[&first, &first])), "amended twice"),
        (refusal(packs(&[&first, &whole])), "amended twice"),
        (refusal(packs(&[&amend("", "replace row limit: pine, under 3 m => 0 kPa")])), "no row with these keys"),
        (refusal(packs(&[&amend("", "add row limit: oak, otherwise => 0 kPa")])), "already has this row"),
        (refusal(packs(&[&amend("", "replace row limit: oak, otherwise => 1 m")])), "expected a pressure"),
        (refusal(packs(&[&amend("", "replace row factor: 1 => 2")])), "no table `factor` there"),
    ];
    for (errors, words) in cases {
        assert!(errors.contains(words), "{errors}");
    }
}

#[test]
fn a_value_of_a_choice() {
    let text = amend("", "add choice timber {\nlarch\n}\nadd row limit: larch, otherwise => 5 kPa\nadd choice grade {\nmiddle before high\ntop\n}")
        + example(
            "1",
            "given timber = larch, span = 3 m, load = 5 kPa\nexpect load passes
            with grade = middle expect grade fails\nwith grade = high expect grade passes\nwith grade = top expect grade passes",
        ).as_str();
    examples_hold(&load(packs(&[&text])));
    assert!(refusal(packs(&[&amend("", "add choice timber {\noak\n}")])).contains("defined twice"));
}
