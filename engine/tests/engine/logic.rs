//! What is missing is never a pass.

use tiaowen_engine::{Selection, Status, Thing, Verdict, check};

use crate::{floors, holds, one_bay};

#[test]
fn logic_has_three_values() {
    holds(
        "shall both: dry and span < 6 m\nshall either: dry or span < 6 m\nshall neither: not dry\nshall branch: if dry then true else true",
        "with span = 7 m expect both fails, either is unknown needs dry, neither is unknown, branch is unknown
         with span = 5 m expect both is unknown needs dry, either passes
         with dry = false expect both fails, either is unknown needs span, neither passes
         expect both is unknown needs dry and span",
    );
}

#[test]
fn a_check_that_may_not_apply_is_unknown_even_if_it_would_pass() {
    holds(
        "shall short: span < 6 m when dry unless timber is oak",
        "given span = 1 m
         expect short is unknown needs dry and timber
         with timber = oak expect short does not apply
         with timber = pine, dry = true expect short passes",
    );
}

#[test]
fn one_known_end_of_a_range_can_fail_it() {
    holds(
        "shall level: level in 1 m .. span",
        "with level = 0.5 m expect level fails\nwith level = 2 m expect level is unknown needs span",
    );
}

#[test]
fn no_records_is_not_a_pass() {
    holds(
        "shall deep: all(j.depth > 100 mm for j in joist)\nshall few: count(joist) < 3\nlet least = min(j.depth for j in joist)
         for joist {\nshall each: depth > 100 mm\n}\nfor nail where bay.timber is oak {\nshall long: length > 50 mm\n}",
        "given timber = oak
         expect deep is unknown needs joist, few is unknown, each is unknown needs joist, long is unknown needs joist
         with empty joist expect deep is unknown, few passes, least is unknown, each is unknown
         with joist { depth = 200 mm } expect each passes, long is unknown needs nail
         with timber = pine expect long does not apply",
    );
}

#[test]
fn checks_on_a_kind_and_its_parent_are_reported_as_one() {
    let rules = floors(
        "clause 1 \"一\" {\nfor bay\nshall notch: signed unless any(j.notched for j in joist)\nfor joist where notched {\nshall notch: depth > 1 m\n}\n}",
    );
    let (mut project, plain) = one_bay(&rules, &[]);
    let notched = project.facts.add_named(Thing::PROJECT, "bay", "b").unwrap();
    for (bay, is_notched) in [(plain, "false"), (notched, "true")] {
        let joist = project.facts.add_named(bay, "joist", "").unwrap();
        [("notched", is_notched), ("depth", "200 mm")]
            .iter()
            .for_each(|(name, value)| project.facts.give(joist, name, value).unwrap());
    }
    let outcome = check(&rules, &project, &Selection::default()).unwrap();
    let results: Vec<_> =
        outcome.findings().map(|one| format!("{} {}", project.facts.path(one.subject), one.status.keyword())).collect();
    assert_eq!(results, ["bay:a unknown", "bay:a/joist:1 not_applicable", "bay:b/joist:1 fail"]);
    assert_eq!(outcome.tallies.len(), 1);
}

#[test]
fn a_record_that_may_count_leaves_an_aggregate_unknown() {
    holds(
        "let total = sum(j.depth for j in joist where j.notched)\nshall some: any(j.depth > 1 m for j in joist where j.notched)
         shall every: all(j.depth > 100 mm for j in joist where j.notched)",
        "given joist { depth = 200 mm }, joist { depth = 300 mm, notched = true }
         expect total is unknown needs notched, some fails, every passes
         with joist.depth = 50 mm expect every is unknown needs notched
         with joist.notched = false expect total = 300 mm",
    );
}

#[test]
fn a_default_stands_in_only_where_its_condition_holds() {
    holds(
        "default span = 2 * level when dry\nshall short: span < 6 m\nshall stated: given(span)",
        "with dry = true, level = 2 m expect short passes, stated fails
         with dry = true expect short is unknown needs level and span
         with dry = false, level = 2 m expect short is unknown needs span
         with level = 2 m expect short is unknown needs dry and span
         with dry = true, level = -2 m expect short is an error",
    );
}

#[test]
fn a_range_decides_only_what_holds_for_all_of_it() {
    holds(
        "default k in 0.8 .. 0.9\nlet allowed = k * 10 kPa\nlet bend = (k - 0.85)^2\nshall load: load <= allowed\nmay k: k in 0.8 .. 0.9
         shall bend: bend > 0.001\nshall banded: factor(k) > 1\ntable factor(k) {\n0.84 .. 0.86 => 0\notherwise => 2\n}",
        "with load = 8 kPa expect load passes, allowed = 8 kPa .. 9 kPa, k is unknown needs k
         with load = 9 kPa expect load is unknown needs k
         with load = 9.01 kPa expect load fails
         expect bend is unknown, banded is unknown",
    );
}

#[test]
fn an_error_stops_nothing_else_and_is_no_pass() {
    let rules = floors("clause 1 \"一\" {\nfor bay\nshould ratio: span / level < 2\nshall short: span < 6 m\n}");
    let (project, _) = one_bay(&rules, &[("span", "4 m"), ("level", "0 m")]);
    let outcome = check(&rules, &project, &Selection::default()).unwrap();
    assert_eq!(outcome.findings().map(|finding| finding.status).collect::<Vec<_>>(), [Status::Error, Status::Pass]);
    assert_eq!(outcome.verdict(), Verdict::Error);
}

#[test]
fn each_strength_has_its_status_and_only_binding_ones_decide() {
    let rules = floors(
        "clause 1 \"一\" {\nfor bay\nmust a: span < 4 m\nshall b: span < 3 m\nshould c: span < 2 m\nmay d: span < 1 m\nshould e: dry\n}",
    );
    let run = |span| {
        let (project, _) = one_bay(&rules, &[("span", span)]);
        let outcome = check(&rules, &project, &Selection::default()).unwrap();
        (outcome.findings().map(|finding| finding.status).collect::<Vec<_>>(), outcome.verdict())
    };
    assert_eq!(
        run("5 m"),
        (vec![Status::Fail, Status::Fail, Status::Warn, Status::Note, Status::Unknown], Verdict::Fail)
    );
    assert_eq!(run("2.5 m").1, Verdict::Pass);
}
