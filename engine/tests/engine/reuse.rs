//! Packs that build on packs.

use tiaowen_engine::{Facts, Project, Selection, Status, Thing, check};

use crate::{VOCABULARY, examples_hold, load, pack};

const BASE: &str = r#"
clause 1 "一" {
    for bay where span < 6 m
    default k = 0.5
    let base = 4 kPa
    let allowed = k * base
    shall load: load <= allowed
    for project {
        shall few: count(bay) <= 1
    }
}"#;

fn with_base(clauses: &str) -> tiaowen_engine::Rules {
    let base = pack("floors", "", &[("vocabulary.clause", VOCABULARY), ("rules.clause", BASE)]);
    load(vec![pack("local", "[dependencies]\nfloors = \"1\"", &[("rules.clause", clauses)]), base])
}

#[test]
fn included_text_uses_the_values_of_its_new_home() {
    examples_hold(&with_base(
        r#"clause 7 "七" {
            for bay
            include floors 1 only load, allowed
            let base = 10 kPa
            let theirs = [floors 1].allowed
            example "a bay" {
                given span = 4 m, load = 5 kPa
                with k = 0.6 expect allowed = 6.0 kPa, theirs = 2.4 kPa, load passes
                expect load is unknown needs k, theirs = 2.0 kPa
            }
        }"#,
    ));
}

#[test]
fn a_standard_sees_only_the_things_that_are_under_it() {
    let rules = with_base("clause 7 \"七\" {\nfor bay\nshall dry: dry\n}");
    let mut facts = Facts::new(&rules);
    let bays = ["a", "b"].map(|id| facts.add_named(Thing::PROJECT, "bay", id).unwrap());
    bays.iter().for_each(|&bay| facts.give(bay, "span", "4 m").unwrap());
    let mut project = Project::new("test", ["floors"], facts);
    project.own_standards.push((bays[1], vec!["local".into()]));
    let outcome = check(&rules, &project, &Selection::default()).unwrap();
    let results = outcome
        .findings()
        .map(|one| (rules.program()[one.check].name.as_str(), project.facts.path(one.subject), one.status));
    let expected =
        [("load", "bay:a", Status::Unknown), ("few", "project", Status::Pass), ("dry", "bay:b", Status::Unknown)];
    assert_eq!(
        results.collect::<Vec<_>>(),
        expected.map(|(check, subject, status)| (check, subject.to_owned(), status))
    );
}
