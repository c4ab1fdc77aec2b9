//! The built-in functions. Statistics are held against Python's `statistics` module.

use crate::{holds, holds_after, refused};

#[test]
fn rounding_is_half_to_even_on_the_decimals_as_written() {
    let cases = [
        ("round(1.050, 0.1)", "1.000"),
        ("round(0.35, 0.1)", "0.400"),
        ("round(2.675, 0.01)", "2.680"),
        ("round(10.5002)", "11.000"),
        ("round(-355, 10)", "-360.0"),
        ("round(60.25, 0.5)", "60.00"),
        ("round(60.75, 0.5)", "61.00"),
        ("round(830, 20)", "840.0"),
        ("round(30.15 MPa, 0.1 MPa)", "30.200 MPa"),
        ("round(0.14250, 0.1%)", "14.200%"),
        ("ceil(0.3 m, 100 mm)", "300.0 mm"),
        ("ceil(301 mm, 50 mm)", "350.0 mm"),
        ("floor(0.7, 0.1)", "0.7000"),
        ("remainder(0.3 m, 100 mm)", "0.0000 mm"),
        ("remainder(-1, 3)", "2.000"),
    ];
    for (formula, result) in cases {
        holds(&format!("let a = {formula}"), &format!("expect a = {result}"));
    }
    holds("let a = round(span, level)", "with span = 1 m, level = 0 m expect a is an error");
    refused("", "let a = round(span)", "takes (x, step)");
}

#[test]
fn logarithms_and_inverse_sines() {
    holds(
        "let a = log10(k)\nlet b = asin(k / 2000)\nlet c = acos(k / 2000)",
        "with k = 1000 expect a = 3.000, b = 30.00 deg, c = 60.00 deg\nwith k = 2001 expect b is an error\nwith k = 0 expect a is an error",
    );
}

#[test]
fn statistics_of_arguments_records_and_lists_agree() {
    let joists = "given joist { depth = 9 mm }, joist { depth = 2 mm }, joist { depth = 4 mm }, joist { depth = 5 mm }";
    for values in ["9 mm, 2 mm, 0.4 cm, 5 mm", "j.depth for j in joist", "depths"] {
        let members = format!(
            "let depths = list(j.depth for j in joist)
            let a = median({values})\nlet b = stdev({values})\nlet c = cv({values})\nlet d = trimmed_mean(1, {values})
            let e = smallest(2, {values})\nlet f = largest(1, {values})\nlet g = mean({values})\nlet h = sum({values})
            let i = count(depths)\nlet most = max(depths)"
        );
        let expected = "expect a = 4.500 mm, b = 2.94392 mm, c = 0.588784, d = 4.500 mm, e = 4.000 mm, f = 9.000 mm, \
            g = 5.000 mm, h = 20.00 mm, i = 4, most = 9.000 mm";
        holds(&members, &format!("{joists}\n{expected}"));
    }
}

#[test]
fn too_few_records_or_one_without_its_value_leave_a_statistic_unknown() {
    holds(
        "let a = stdev(j.depth for j in joist)\nlet b = smallest(2, j.depth for j in joist)
        let c = trimmed_mean(1, j.depth for j in joist)\nlet d = median(j.depth for j in joist where j.notched)",
        "with joist { depth = 1 mm } expect a is unknown needs joist, b is unknown needs joist, c is unknown needs joist
        with joist { depth = 1 mm } expect d is unknown needs notched
        with empty joist expect d is unknown needs joist
        with no joist expect d is unknown needs joist
        with joist { depth = 1 mm }, joist { depth = 2 mm }, joist { notched = true } expect b is unknown needs depth",
    );
    holds(
        "let a = smallest(k, 1 m, 2 m)",
        "with k = 3 expect a is an error\nwith k = 1.5 expect a is an error\nwith k = 0 expect a is an error",
    );
    refused("", "let a = median(span, load)", "left is a length");
}

#[test]
fn a_coefficient_left_to_its_range_decides_only_what_every_value_would() {
    holds(
        "default k in 1 .. 3\nshall low: median(k, 2, 10) >= 2\nshall high: median(k, 2, 10) >= 2.5
        shall even: stdev(k, 2) < 1\nshall whole: round(k, 2) <= 4\nshall rest: remainder(k, 2) = 1",
        "expect low passes, high is unknown needs k, even is unknown needs k, whole passes, rest is unknown needs k",
    );
}

#[test]
fn a_date_is_written_in_quotes_where_a_time_belongs() {
    holds(
        "shall new: laid >= \"2026-04-14\"\nshall spring: date(laid) in \"2026-03-01\" .. \"2026-04-14\"
        shall day: clock(laid) < 22 h\nlet age = \"2026-05-12\" - date(laid)\nlet later = max(laid, \"2026-04-20\")",
        "given laid = \"2026-04-14 22:00\"\nexpect new passes, spring passes, day fails, age = 28.00 d, later = \"2026-04-20\"
        with laid = \"2026-04-13 23:59:59\" expect new fails\nwith laid = \"2026-04-14\" + 1 d expect spring fails",
    );
    refused("", "shall a: laid >= 2026-04-14", "in quotes");
    refused("", "shall a: laid >= \"2026-02-30\"", "is not a date");
    refused("", "shall a: laid >= \"08:00\"", "clock(t)");
}

#[test]
fn tests_on_text() {
    holds(
        "shall a: starts_with(mark, \"P·O\")\nshall b: ends_with(mark, \"R\")\nshall c: contains(mark, \"42.5\")",
        "with mark = \"P·O 42.5R\" expect a passes, b passes, c passes\nwith mark = \"R 32.5 P·O\" expect a fails, b fails, c fails
        expect a is unknown needs mark",
    );
}

#[test]
fn an_ordered_choice_compares_by_its_order_and_no_other_does() {
    let grades = "choice grade ordered {\nC9\nC20\nC30\nC100\n}\nextend bay {\ninput grade: grade\n}\nextend joist {\ninput grade: grade\n}";
    holds_after(
        grades,
        "shall a: grade >= C20\nshall b: grade in C20 .. C30\nlet c = max(grade, C30)\nlet d = min(j.grade for j in joist)",
        "with grade = C9 expect a fails, b fails, c = C30\nwith grade = C20 expect a passes, b passes
        with grade = C100 expect a passes, b fails, c = C100\nexpect a is unknown needs grade, c is unknown
        with joist { grade = C100 }, joist { grade = C20 } expect d = C20",
    );
    refused("", "shall a: timber >= timber", "have no order");
}

#[test]
fn tolerances_and_chains_read_as_they_are_printed() {
    holds(
        "shall a: span in 2 m ± 5 mm\nshall b: level in ±2 * 5 mm\nshall c: 2 m < span <= 2.005 m\nshall d: +1 in ±k
        table t(k) -> mm {\nunder +2 => ±3\nat least 2 => -1 .. +4\n}\nlet e = t(k)\nlet f = 20 °C ± 2 °C",
        "given span = 2.005 m, level = -10 mm, k = 1\nexpect a passes, b passes, c passes, d passes, e = -3.0 mm .. 3.0 mm, f = 18.0 °C .. 22.0 °C
        with span = 2.0051 m, level = 10.1 mm, k = 0.9 expect a fails, b fails, c fails, d fails
        with span = 1.995 m expect a passes\nwith span = 1.9949 m expect a fails\nwith span = 2 m expect c fails",
    );
    refused("", "shall a: span in 2 m ± 5%", "right is a pure number");
    refused("", &format!("let a = {}k{}", "low(".repeat(40), " ± 1)".repeat(40)), "past the limit");
}

#[test]
fn a_root_that_leaves_a_unit_a_product_and_a_month() {
    holds(
        "let a = (span^3 / 8)^(1 / 3)\nlet b = product(k, 2, 50%)\nlet c = month(laid + 1 年 + 1 天)",
        "given span = 4 m, k = 3, laid = \"2025-11-30\"\nexpect a = 2.000 m, b = 3.000, c = 12\nwith laid = \"08:00\" expect c is an error",
    );
    refused("", "let a = span^(1 / 3)", "no unit fits");
}

#[test]
fn records_two_levels_down_count_one_by_one() {
    holds(
        "let a = mean(n.length for n in joist.nail)\nlet b = count(joist.nail)\nlet c = median(n.length for n in joist.nail where not n.joist.notched)
        let d = min(n.length for n in joist.nail)\nlet e = count(n in joist.nail where n.length > 1 mm)\nshall f: all(n.length < 9 mm for n in joist.nail)",
        "given joist { notched = false, nail { length = 1 mm }, nail { length = 2 mm } }, joist { notched = true, nail { length = 9 mm } }
        expect a = 4.000 mm, b = 3, c = 1.500 mm, d = 1.000 mm, e = 2, f fails
        with joist { nail { length = 1 mm } }, joist { depth = 1 mm } expect a is unknown needs nail, b is unknown needs nail, f is unknown
        with joist { nail { length = 1 mm } }, joist { empty nail } expect d = 1.000 mm, b = 1",
    );
}
