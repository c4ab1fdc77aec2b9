//! A pack of format 1 may use any word that the language has gained since, and keeps its own meaning.

use tiaowen_lang::program::Builtin;

use crate::{holds, holds_after};

const KEYWORDS: &[&str] = &[
    "unit",
    "using",
    "ordered",
    "before",
    "row",
    "with",
    "permitted",
    "also",
    "interpolated",
    "不应",
    "不得",
    "严禁",
    "不宜",
];
const UNITS: &[&str] = &["ft", "month", "year", "K", "Hz", "ms", "psi", "kip", "lb", "degC"];

fn newer_functions() -> impl Iterator<Item = &'static str> {
    Builtin::ALL.iter().filter(|one| !one.is_reserved()).map(|one| one.name())
}

fn newer_words() -> impl Iterator<Item = &'static str> {
    newer_functions().chain(KEYWORDS.iter().chain(UNITS).copied())
}

#[test]
fn as_a_function_or_a_table() {
    for name in newer_words() {
        let (members, example) = (format!("let a = {name}(1.26, 0.1)"), "expect a = 7.00");
        holds_after(&format!("fn {name}(x: number, y: number) = 7"), &members, example);
        holds(&format!("table {name}(x, y) {{\nover 0, over 0 => 7\n}}\n{members}"), example);
    }
}

#[test]
fn as_an_input_a_parameter_or_a_value_that_ends_a_formula_on_its_own_line() {
    for name in newer_words() {
        let formula = format!("let a = 2 *\n    {name} \"二\"\nlet b = 2 +\n{name}\nlet c = f(1 + {name})");
        let function = format!("fn f({name}: number) = 2 *\n    {name} \"二\"");
        let expected = "expect a = 6.00, b = 5.00, c = 8.00";
        let input = format!("{function}\nextend bay {{\ninput {name}: number\n}}");
        holds_after(&input, &formula, &format!("given {name} = 3\n{expected}"));
        holds_after(&function, &format!("let {name} = 3\n{formula}"), expected);
    }
}

#[test]
fn as_a_choice_its_value_or_a_key() {
    for name in newer_words().filter(|name| *name != "also") {
        holds_after(
            &format!("choice {name} {{\nfirst\n{name}\n}}\nextend bay {{\ninput sort: {name}\n}}"),
            &format!("table t({name}) {{\nfirst => {name}\n{name} => first\n}}\nlet a = t(sort)"),
            &format!("with sort = first expect a = {name}\nwith sort = {name} expect a = first"),
        );
    }
}

#[test]
fn a_subtraction_is_still_not_a_date_and_a_slash_still_divides() {
    holds("let m = 4\nlet a = 2026-04-14\nlet b = 1/m\nlet c = 2 /m", "expect a = 2008, b = 0.250, c = 0.500");
}
