//! What people say of a project, what a cross-check says to them, and what nothing reads.

use tiaowen_engine::{Language, Phrase, Project, Rules, Selection, Signoff, Statement, Status, Verdict, check};

use crate::{VOCABULARY, floors, load, one_bay, pack};

const CLAUSES: &str = r#"tag typed
clause 1 "一" {
    for bay
    shall factor: k <= 1 or justified tag typed
}
clause 2 "二" {
    for bay
    shall short: span <= (if justified(typed) then 9 m else 6 m)
}"#;

fn signoff(clause: &str, check: Option<&str>, by: Option<&str>, holds: bool) -> Signoff {
    let (check, by) = (check.map(String::from), by.map(String::from));
    let about = Statement { clause: clause.into(), check, by, ..Statement::default() };
    Signoff { about, holds, evidence: Some("a letter".into()) }
}

/// The verdict, each status, and the code of each warning.
fn run(rules: &Rules, project: &Project, signoffs: &[Signoff]) -> (Verdict, Vec<Status>, Vec<&'static str>) {
    let mut project = project.clone();
    project.signoffs = signoffs.to_vec();
    let outcome = check(rules, &project, &Selection::default()).unwrap();
    let warnings = outcome.warnings.iter().map(|warning| warning.code).collect();
    (outcome.verdict(), outcome.findings().map(|finding| finding.status).collect(), warnings)
}

#[test]
fn a_reason_names_the_check_a_person_and_evidence() {
    let rules = floors(CLAUSES);
    let (project, _) = one_bay(&rules, &[("k", "1.2"), ("span", "7 m")]);
    let statuses = |signoffs: &[Signoff]| run(&rules, &project, signoffs).1;
    let reason = signoff("1", Some("factor"), Some("the designer"), true);
    assert_eq!(statuses(std::slice::from_ref(&reason)), [Status::Pass, Status::Pass]);
    assert_eq!(statuses(&[signoff("1", None, Some("the designer"), true)]), [Status::Unknown, Status::Fail]);
    assert_eq!(statuses(&[signoff("1", Some("factor"), None, true)]), [Status::Unknown, Status::Fail]);
    assert_eq!(statuses(&[reason, signoff("1", None, None, false)]), [Status::Fail, Status::Fail]);
}

#[test]
fn a_signoff_that_does_not_hold_is_never_dropped() {
    let rules = floors(CLAUSES);
    let (project, _) = one_bay(&rules, &[("k", "1"), ("span", "5 m")]);
    for clause in ["1", "2"] {
        let found = run(&rules, &project, &[signoff(clause, None, Some("the supervisor"), false)]);
        assert_eq!(found, (Verdict::Unknown, vec![Status::Pass; 2], vec!["objection"]));
    }
}

#[test]
fn a_signoff_with_no_name_counts_and_warns() {
    let rules = floors("clause 1 \"一\" {\nshall seen: signed\n}");
    let (project, _) = one_bay(&rules, &[]);
    let found = run(&rules, &project, &[signoff("1", None, None, true)]);
    assert_eq!(found, (Verdict::Pass, vec![Status::Pass], vec!["unnamed-signoff"]));
}

#[test]
fn one_signoff_serves_two_codes_that_ask_the_same() {
    let own = "clause 1 \"一\" {\nshall seen: signed\n}";
    let above = "clause 1 \"一\" {\nshall seen: signed same floors 1/seen\nshall more: signed\n}";
    let rules = load(vec![
        pack("floors", "", &[("vocabulary.clause", VOCABULARY), ("rules.clause", own)]),
        pack("above", "nature = \"extract\"", &[("rules.clause", above)]),
    ]);
    let (mut project, _) = one_bay(&rules, &[]);
    project.standards.push("above".into());
    let found = run(&rules, &project, &[signoff("1", None, Some("the designer"), true)]);
    assert_eq!(found.1, [Status::Pass, Status::Pass, Status::Unknown]);
}

#[test]
fn a_crosscheck_comes_with_its_standard_and_speaks_only_of_facts() {
    let agree = r#"clause X.1 "核对" {
    for bay
    shall agree: level <= span or justified says "{level} 大于 {span}" en "{level} is over {span}."
}"#;
    let own = "clause 1 \"一\" {\nfor bay\nshall short: span <= 6 m\n}";
    let rules = load(vec![
        pack("floors", "[applied]\ncross = \"1\"", &[("vocabulary.clause", VOCABULARY), ("rules.clause", own)]),
        pack("cross", "nature = \"crosscheck\"\n[dependencies]\nfloors = \"1\"", &[("rules.clause", agree)]),
    ]);
    let (project, _) = one_bay(&rules, &[("span", "5 m")]);
    assert_eq!(run(&rules, &project, &[]), (Verdict::Pass, vec![Status::Pass, Status::NotApplicable], vec![]));

    let (project, _) = one_bay(&rules, &[("span", "5 m"), ("level", "7 m")]);
    let outcome = check(&rules, &project, &Selection::default()).unwrap();
    let sentence = outcome.inspector().sentence(outcome.findings().last().unwrap(), Language::En).unwrap();
    let words = |phrase| match phrase {
        Phrase::Words(words) => words,
        Phrase::Fact(shown, _) => shown.text(Language::En),
    };
    assert_eq!(sentence.into_iter().map(words).collect::<String>(), "7 m is over 5 m.");
    assert_eq!(outcome.verdict(), Verdict::Unknown);
}

#[test]
fn an_input_on_a_branch_that_was_not_taken_is_unread() {
    let rules = floors("clause 1 \"一\" {\nfor bay\nshall short: (if dry then span else level) <= 6 m\n}");
    let (project, _) = one_bay(&rules, &[("dry", "true"), ("span", "5 m"), ("level", "7 m"), ("k", "1")]);
    let unread = check(&rules, &project, &Selection::default()).unwrap().unread();
    assert_eq!(unread.iter().map(|one| &rules.vocabulary()[one.input].name).collect::<Vec<_>>(), ["level", "k"]);
}
