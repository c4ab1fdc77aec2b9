//! Reading one record of a list.

use tiaowen_engine::{Facts, Project, Selection, Status, Thing, check};

use crate::{examples_hold, floors, holds};

const THREE: &str = "given joist { depth = 200 mm }, joist { depth = 230 mm }, joist { depth = 210 mm }";

#[test]
fn the_first_and_last_that_meet_a_condition_are_found() {
    holds(
        "let a = first(j.depth for j in joist where j.depth > 205 mm)
         let b = last(j.index for j in joist where j.depth > 205 mm)
         let c = first(j.depth for j in joist where j.depth > 1 m else 0 mm)
         let d = first(j.depth for j in joist where j.depth > 1 m)",
        &format!(
            "{THREE}
             expect a = 230 mm, b = 3, c = 0 mm, d is unknown needs joist
             with no joist.depth expect a is unknown needs depth, b = 3, c is unknown needs depth
             with no joist expect c is unknown needs joist
             with empty joist expect c = 0 mm"
        ),
    );
}

#[test]
fn the_record_before_and_after_follow_the_list_or_an_order() {
    holds(
        "for joist {
            let before = previous(j.depth for j in bay.joist else 0 mm)
            let after = next(j.depth for j in bay.joist)
            let shallower = previous(j.index for j in bay.joist by j.depth else 0)
            let notch = previous(j.index for j in bay.joist where j.notched else 0)
            let alike = previous(j.index for j in bay.joist per j.notched by j.depth else 0)
         }
         let rise = max(j.depth - previous(k.depth for k in joist else j.depth) for j in joist)",
        "given joist { depth = 200 mm, notched = true }, joist { depth = 230 mm, notched = false }
         given joist { depth = 210 mm, notched = false }
         expect before of joist 1 = 0 mm, before of joist 3 = 230 mm, after of joist 3 is unknown, rise = 30 mm
         expect shallower of joist 2 = 3, shallower of joist 3 = 1, notch of joist 3 = 1, notch of joist 1 = 0
         expect alike of joist 2 = 3, alike of joist 3 = 0
         with no joist.notched expect notch of joist 3 is unknown needs notched
         with no joist.depth expect shallower of joist 1 is unknown needs depth, shallower of joist 3 = 0",
    );
}

#[test]
fn the_nearest_and_a_duplicate_are_never_the_record_itself() {
    holds(
        r#"for joist {
            let gap = nearest(abs(j.depth - depth) for j in bay.joist by j.depth else 1 m)
            let twin = duplicate(j.id for j in bay.joist by j.depth, list(n.length for n in j.nail) else "")
         }"#,
        r#"given joist { id = "A", depth = 200 mm, nail { length = 5 cm } }, joist { depth = 230 mm, nail { length = 5 cm } }
           given joist { id = "C", depth = 0.2 m, nail { length = 50 mm } }, joist { depth = 200 mm, nail { length = 6 cm } }
           expect gap of joist 1 = 0 mm, gap of joist 2 = 30 mm
           expect twin of joist 1 = "C", twin of joist 2 = "", twin of joist 3 = "A", twin of joist 4 = ""
           with joist { depth = 200 mm } expect gap = 1 m, twin is unknown needs nail"#,
    );
}

#[test]
fn an_input_names_another_record_however_its_id_is_typed() {
    examples_hold(&floors(
        r#"extend nail {
    input into: id of joist
}
clause 1 "一" {
    for nail
    let deep = into.depth
    let found = exists(into)
    example "it" {
        given joist { id = "J-1", depth = 200 mm, nail { into = "ｊ-02" } }, joist { id = "J-2", depth = 230 mm }
        expect deep = 230 mm, found = true
        with nail.into = "J-3" expect deep is unknown, found = false
        with no nail.into expect found is unknown needs into
    }
}"#,
    ));
}

#[test]
fn a_packs_own_names_keep_their_meaning() {
    examples_hold(&floors(
        r#"fn first(a: m, b: m) = a
fn exists(a: m) = a > 0 m
clause 1 "一" {
    for bay
    let justified = span > 1 m
    let lots = first(span, level)
    let cases = 2 *
        lots
    shall a: justified and exists(cases)
    example "it" {
        given span = 2 m, level = 0 m
        expect a passes, cases = 4 m
    }
}"#,
    ));
}

/// Every pair of 40,000 records would be far past the limit on visits.
#[test]
fn a_long_list_is_searched_by_an_index() {
    let rules = floors(
        r#"clause 1 "一" {
    for joist
    shall apart: nearest(abs(j.depth - depth) for j in bay.joist by j.depth) >= 1 mm
    shall unique: duplicate(false for j in bay.joist by j.depth else true)
}"#,
    );
    let mut facts = Facts::new(&rules);
    let bay = facts.add_named(Thing::PROJECT, "bay", "a").unwrap();
    for depth in (0..40_000).map(|n| n * 7 % 40_000).chain([123]) {
        let joist = facts.add_named(bay, "joist", "").unwrap();
        facts.give(joist, "depth", &format!("{depth} mm")).unwrap();
    }
    let project = Project::new("test", ["floors"], facts);
    let counts = check(&rules, &project, &Selection::default()).unwrap().counts();
    assert_eq!((counts[Status::Fail], counts[Status::Pass]), (4, 79_998));
}
