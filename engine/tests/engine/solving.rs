//! What would pass.

use tiaowen_engine::{Selection, Solution, Stretch, check, solve};

use crate::{floors, one_bay};

fn solution(members: &str, inputs: &[(&str, &str)], name: &str) -> Solution {
    let rules = floors(&format!("clause 1 \"一\" {{\nfor bay\n{members}\n}}"));
    let (project, bay) = one_bay(&rules, inputs);
    let outcome = check(&rules, &project, &Selection::default()).unwrap();
    solve(&outcome, bay, rules.vocabulary().input(bay.kind, name).unwrap()).unwrap()
}

/// Each stretch, with `…` for an end that no check sets.
fn ends(stretches: &[Stretch]) -> Vec<String> {
    let end = |end: &tiaowen_engine::End| if end.set_by.is_empty() { "…".to_owned() } else { end.at.to_string() };
    stretches.iter().map(|one| format!("{} to {}", end(&one.low), end(&one.high))).collect()
}

#[test]
fn ends_are_rounded_inward_and_a_strict_limit_is_left_out() {
    // The square root of 7 is 2.64575.
    let found = solution("shall area: span^2 <= 7 m2\nshould long: span > 2 m", &[("span", "3 m")], "span");
    assert_eq!(
        (ends(&found.required), ends(&found.advised)),
        (vec!["… to 2.645 m".into()], vec!["2.001 m to 2.645 m".into()])
    );
}

#[test]
fn bands_give_several_stretches() {
    let members = "shall load: load <= allowed(span)\ntable allowed(span) {\nunder 2 m => 5 kPa\n2 m .. 3 m => 1 kPa\nover 3 m up to 3.01 m => 5 kPa\nover 3.01 m => 1 kPa\n}";
    assert_eq!(ends(&solution(members, &[("load", "2 kPa")], "span").required), ["… to 1.999 m", "3.0001 m to 3.01 m"]);
}

#[test]
fn a_narrow_window_far_from_zero_is_found() {
    let found = solution(
        "shall level: level - 100 * span in 0 mm .. 50 mm",
        &[("span", "42.5613 m"), ("level", "4000 m")],
        "level",
    );
    assert_eq!(ends(&found.required), ["4256.13 m to 4256.18 m"]);
}

#[test]
fn a_count_has_whole_ends() {
    assert_eq!(
        ends(&solution("shall gap: span / joists <= 0.4 m", &[("span", "5 m"), ("joists", "3")], "joists").required),
        ["13 to …"]
    );
}

#[test]
fn no_answer_is_said_and_missing_data_is_not_counted_as_holding() {
    let found = solution(
        "shall short: span < 2 m\nshall long: span > 3 m\nshall other: span < level",
        &[("span", "4 m")],
        "span",
    );
    assert_eq!((found.required.len(), found.judged.len(), found.open.len()), (0, 2, 1));
}
