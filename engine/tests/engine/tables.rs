//! Tables as they are printed.

use tiaowen_engine::{Selection, Status, check};

use crate::{floors, holds, holds_after, one_bay, refused};

#[test]
fn three_keys_with_choices_as_columns() {
    holds(
        "table t(dry, span, timber) {
            columns               pine,  oak
            true,  under 3 m    => 1 mm, 2 mm
            true,  at least 3 m => 3 mm, 4 mm
            false, otherwise    => 5 mm, 6 mm
        }\nlet a = t(dry, span, timber)",
        "given dry = true, span = 3 m, timber = oak\nexpect a = 4.0 mm\nwith span = 2.9 m, timber = pine expect a = 1.0 mm
        with dry = false expect a = 6.0 mm\nwith no timber expect a is unknown needs timber",
    );
}

#[test]
fn bands_on_one_axis_and_interpolation_on_the_other() {
    let expected = "given span = 3 m, load = 2 kPa\nexpect a = 15.00\nwith span = 3.1 m expect a = 40.00
        with load = 3.1 kPa expect a is an error\nwith load = 0.5 kPa expect a = 10.00";
    let across = "columns up to 1 kPa, 3 kPa\nup to 3 m => 10, 20\nover 3 m => 30, 50";
    let long =
        "up to 3 m, up to 1 kPa => 10\nup to 3 m, 3 kPa => 20\nover 3 m, up to 1 kPa => 30\nover 3 m, 3 kPa => 50";
    for rows in [across, long] {
        holds(&format!("table t(span, load) interpolated in load {{\n{rows}\n}}\nlet a = t(span, load)"), expected);
    }
    let down = "columns up to 3 m, over 3 m\nup to 1 kPa => 10, 30\n3 kPa => 20, 50";
    holds(&format!("table t(load, span) interpolated in load {{\n{down}\n}}\nlet a = t(load, span)"), expected);
    refused("", &format!("table t(span, load) interpolated {{\n{across}\n}}"), "interpolated in KEY");
}

#[test]
fn interpolation_in_three_keys_is_exact_for_a_product() {
    holds(
        "table t(x, y, z) interpolated {\ncolumns 1, 5\n1, 1 => 1, 5\n1, 3 => 3, 15\n2, 1 => 2, 10\n2, 3 => 6, 30\n}\nlet a = t(1.25, 2.5, k)",
        "with k = 2 expect a = 6.2500",
    );
}

#[test]
fn ranges_are_interpolated_end_by_end_and_a_number_among_them_is_one() {
    holds("table t(k) interpolated {\n1 => 2 .. 4\n3 => 6\n}\nlet a = t(k)", "with k = 2 expect a = 4.00 .. 5.00");
}

#[test]
fn bands_of_an_ordered_choice() {
    holds_after(
        "choice grade ordered {\nC20\nC30\nC40\nC50\n}\nextend bay {\ninput grade: grade\n}",
        "table t(grade) {\nunder C30 => 1\nC30 .. C40 => 2\nover C40 => 3\n}\nlet a = t(grade)",
        "with grade = C20 expect a = 1\nwith grade = C30 expect a = 2\nwith grade = C40 expect a = 2\nwith grade = C50 expect a = 3",
    );
    refused("", "table t(timber) {\npine .. oak => 1\n}", "`ordered` choice");
}

#[test]
fn a_dash_for_no_value_is_never_a_pass() {
    holds(
        "table t(timber) {\npine => -\noak => 3 m\n}\ntable u(k) interpolated {\n1 => -\n2 => 5\n3 => 6\n}\ndefault level = t(timber)
        shall a: span <= t(timber)\nshall b: span <= t(timber) when has_value(t(timber))\nshall c: span <= t(timber) or signed
        shall d: level > 0 m\nlet e = u(k)",
        "given timber = pine, span = 2 m\nexpect a is an error, b does not apply, c is unknown needs signoff, d is unknown needs level
        with timber = oak expect a passes, b passes\nwith no timber expect b is unknown needs timber
        with k = 1.9 expect e is an error\nwith k = 2 expect e = 5",
    );
}

const FORBIDDING: &str = "table t(timber) where - is not permitted {\npine => -\noak => 3 m\n}
    shall a: span <= 2 * t(timber)\nshall not b: span > t(timber)\nshould c: span <= t(timber)";

#[test]
fn a_dash_for_not_permitted_fails_the_check_whichever_way_it_is_put() {
    holds(
        FORBIDDING,
        "given span = 2 m\nwith timber = pine expect a fails, b fails\nwith timber = oak expect a passes, b passes",
    );
    let rules = floors(&format!("clause 1 \"一\" {{\nfor bay\n{FORBIDDING}\n}}"));
    let (project, _) = one_bay(&rules, &[("timber", "pine")]);
    let outcome = check(&rules, &project, &Selection::default()).unwrap();
    assert_eq!(
        outcome.findings().map(|one| one.status).collect::<Vec<_>>(),
        [Status::Fail, Status::Fail, Status::Warn]
    );
    let why = outcome.inspector().trace(outcome.findings().next().unwrap()).failure.unwrap().message;
    assert_eq!(why.en, "the table `t` does not permit timber = pine");
}

#[test]
fn a_cell_may_be_a_formula_of_the_keys_and_of_further_parameters() {
    holds(
        "table t(span, with d: mm) {\nup to 3 m => 10 mm\nover 3 m up to 6 m => span / 300\nover 6 m => min(d / 6, 100 mm)\n}
        let a = t(span, level)",
        "with span = 3 m expect a = 10.0 mm\nwith span = 4.5 m expect a = 15.0 mm\nwith span = 7 m expect a is unknown needs level
        with span = 7 m, level = 300 mm expect a = 50.0 mm",
    );
}

#[test]
fn under_a_heading_that_states_their_units_numbers_are_bare() {
    holds(
        "table t(span: mm, share: %) -> kPa using m {\ncolumns under 5, at least 5\nup to 3000 => -1, 2\nover 3000 => 0.5 MPa, 2 * sqrt(span)\n}
        let a = t(span, k)",
        "with span = 3 m, k = 0.049 expect a = -1.00 kPa\nwith span = 3 m, k = 0.05 expect a = 2.00 kPa
        with span = 4 m, k = 0 expect a = 500.0 kPa\nwith span = 4 m, k = 1 expect a = 4.00 kPa",
    );
}
