//! Limits, units and tables.

use crate::holds;

#[test]
fn a_value_on_a_limit_is_on_it_in_any_unit() {
    holds(
        "shall within: level - 42.51 m <= 50 mm\nshall inside: level - 42.51 m < 50 mm\nshall above: level - 42.51 m >= 0 mm
         let tests = ceil(joists * 2%)",
        "with level = 42.56 m expect within passes, inside fails
         with level = 4256 cm expect within passes, inside fails
         with level = 42560.001 mm expect within fails
         with level = 42559.999 mm expect inside passes
         with level = 4251 cm expect above passes
         with level = 42509.999 mm expect above fails
         with joists = 350 expect tests = 7.000
         with joists = 351 expect tests = 8.000",
    );
}

#[test]
fn operators_bind_as_in_arithmetic() {
    holds(
        "let a = -2^2 + 10 - 3 - 2\nlet b = 2^3^2 / 4 / 2\nlet c = 2^-1\nshall d: not 1 > 2 and false or true",
        "expect a = 1.000, b = 64.000, c = 0.500, d passes",
    );
}

#[test]
fn what_has_no_result_is_an_error() {
    holds(
        "let a = span / level\nlet b = sqrt(level * span)\nlet c = ln(k)\nlet d = tan(90 deg)\nlet e = exp(k)",
        "given span = 1 m
         with level = 0 m, k = 0 expect a is an error, c is an error, d is an error
         with level = -1 m, k = 1000 expect b is an error, e is an error",
    );
}

#[test]
fn a_band_has_the_ends_that_it_says() {
    holds(
        "let f = factor(span)\ntable factor(span) {\nunder 2 m => 1\n2 m .. 3 m => 2\nover 3 m under 5 m => 3\n4.5 m .. 6 m => 4\n}",
        "with span = 1999.999 mm expect f = 1
         with span = 200 cm expect f = 2
         with span = 3000 mm expect f = 2
         with span = 3000.001 mm expect f = 3
         with span = 4.7 m expect f is an error
         with span = 6.001 m expect f is an error
         expect f is unknown needs span",
    );
}

#[test]
fn a_table_is_interpolated_both_ways_and_never_extrapolated() {
    holds(
        "let f = factor(span, load)\ntable factor(span, load) interpolated {\ncolumns 1 kPa, at least 3 kPa\n2 m => 10, 20\n6 m => 50, 100\n}",
        // A quarter of the way down is 20 and 40, and three quarters across is 35.
        "with span = 3 m, load = 2.5 kPa expect f = 35.000
         with span = 6 m, load = 9 kPa expect f = 100.000
         with span = 1.999 m, load = 2 kPa expect f is an error
         with span = 3 m, load = 0.999 kPa expect f is an error",
    );
}

#[test]
fn records_see_their_fellows_and_their_parents() {
    holds(
        "for joist {\nlet before = sum(j.depth for j in bay.joist where j.index < index)
         let deeper = count(j in bay.joist where j.depth > mean(o.depth for o in bay.joist) and j.depth > depth)\n}",
        "given joist { depth = 100 mm }, joist { depth = 250 mm }, joist { depth = 400 mm }, joist { depth = 450 mm }
         expect before of joist 1 = 0 mm, before of joist 3 = 350 mm, deeper of joist 1 = 2, deeper of joist 3 = 1",
    );
}

#[test]
fn more_things_than_can_be_numbered_are_refused() {
    use tiaowen_engine::{Facts, Ids, Rows, Selection, check};
    let rules = crate::floors("clause 1 \"一\" {\nfor bay\nshall dry: dry\n}");
    let (mut project, bay) = crate::one_bay(&rules, &[]);
    // Zeroed memory that is never touched costs nothing.
    let rows = Rows { parents: vec![0; Facts::MAX_ROWS + 1], ids: Ids::default(), places: vec![], columns: vec![] };
    project.facts.append(rules.vocabulary().child(bay.kind, "joist").unwrap(), rows);
    let refusal = check(&rules, &project, &Selection::default()).err().unwrap().to_string();
    assert!(refusal.contains("`joist` records is over the limit of 100000000"), "{refusal}");
}
