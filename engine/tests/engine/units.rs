//! Units: powers, temperatures, months, a pack's own, and empirical formulas.

use crate::{holds, holds_after, refused};

#[test]
fn a_power_after_a_unit_belongs_to_the_unit() {
    for area in ["0.5 m^2", "0.5 m ^ 2", "0.5 m^(2)", "0.5 m²", "5000 cm^2"] {
        holds(&format!("let a = {area}"), "expect a = 0.5000 m2");
    }
    holds(
        "let square = (0.5 m)^2\nlet weight = 18 kN/m^3\nlet spacing = 1 / 4 m^-1\nlet quarter = 50%^2\nlet fall = 2 m/s^2",
        "expect square = 0.2500 m2, weight = 18.00 kN/m3, spacing = 250.0 mm, quarter = 0.2500, fall = 2.000 m/s2",
    );
    for doubtful in ["0.5 m^2.0", "0.5 m^2e0", "0.5 m^((2))"] {
        refused("", &format!("let a = {doubtful}"), "a unit's power");
    }
}

#[test]
fn in_after_a_number_is_the_inch_unless_a_range_follows() {
    holds(
        "let a = 12 in - 3 in\nlet b = 1 ft \"英尺\" en \"Foot\"\nlet c = 2 in^2\nlet usual = 1 .. 3
        shall d: span in 6 in .. 1 ft when span > 1 in\nshall e: k + 1 in usual\nshall f: k + 1 in -3 .. 2\nshall g: 2 in - 3 .. k",
        "given span = 12 in, k = 2\nexpect a = 228.6 mm, b = 304.8 mm, c = 1290.3 mm2, d passes, e passes, f fails, g passes
        with span = 304.9 mm expect d fails",
    );
}

const TEMPERATURES: &str = "extend bay {\ninput core: °C\ninput face: ℃\n}";

#[test]
fn a_temperature_is_not_a_difference() {
    holds_after(
        TEMPERATURES,
        "let gap = core - face\nlet middle = mean(core, face)\nlet warmer = face + 10 K\nlet maturity = (core - -10 °C) * 2 d
        shall gap: gap <= 25 Δ°C",
        "given core = 20.1 °C, face = -4.9 °C
        expect gap = 25.00 K, middle = 7.600 °C, warmer = 5.100 °C, maturity = 60.20 °C·d, gap passes
        with face = -5 °C expect gap fails",
    );
    for wrong in ["core + face", "2 * core", "core / 2", "abs(core)", "-core", "sum(core, face)", "cv(core, face)"] {
        refused(TEMPERATURES, &format!("let a = {wrong}"), "a temperature cannot");
    }
    refused(TEMPERATURES, "shall a: core - face <= 25 °C", "25 Δ°C");
    refused(TEMPERATURES, "shall a: core <= 25 K", "a temperature difference");
}

#[test]
fn months_and_years_follow_the_calendar() {
    holds(
        "let next = laid + 1 month\nlet before = laid - 1 year\nlet half = laid + 0.5 year\nlet odd = laid + 1.5 month",
        "given laid = \"2024-01-31 08:05\"
        expect next = \"2024-02-29 08:05\", before = \"2023-01-31 08:05\", half = \"2024-07-31 08:05\", odd is an error
        with laid = \"2024-02-29\" expect before = \"2023-02-28\"
        with laid = \"08:05\" expect next is an error
        with no laid expect next is unknown needs laid",
    );
    refused("", "shall a: laid - laid <= 3 month", "months or years");
}

#[test]
fn a_pack_declares_units_by_others_or_with_a_dimension_of_their_own() {
    let units = "unit tf = 1000 kgf\nunit kgf = 9.80665 N\nunit 元\nextend bay {\ninput price: 元/m2\n}";
    holds_after(
        units,
        "let pressure = 20 tf/m^2\nlet cost = price * span * 2 m\nshall cheap: cost <= 600 元",
        "given price = 100 元/m2, span = 3 m\nexpect pressure = 196.133 kPa, cost = 600.0 元, cheap passes",
    );
    refused(units, "shall a: price * 1 m2 <= 600", "needs a unit");
    refused("unit kN = 1 N", "", "already a built-in");
    refused("unit a = 2 b\nunit b = 2 a", "let x = 1 a", "no unit `b`");
    refused("unit nil = 0 m", "", "above zero");
}

#[test]
fn an_empirical_formula_reads_its_quantities_in_the_units_that_it_states() {
    holds_after(
        "fn tensile(f: kPa) -> MPa = 0.30 * f^(2/3) using MPa",
        "let f_t = tensile(load)
        let root: psi = 7.5 * sqrt(load) using psi
        let mixed: s = span + level / 1000 using m, level: mm
        let capped = min(load, 20000 kPa) / 2 using MPa
        let anchor: m = sqrt(load) * span using MPa
        let nested: MPa = 2 * tensile(load) using MPa",
        "given load = 27000 kPa, span = 400 cm, level = 0.5 m
        expect f_t = 2.700 MPa, root = 469.3 psi, mixed = 4.500 s, capped = 10.00, anchor = 20.78 m, nested = 5.400 MPa
        with no load expect f_t is unknown needs load",
    );
    refused("", "let a: kN = sqrt(load) * span using MPa", "still a length");
    refused("", "let a = span + level using m, levl: mm", "the formula has no `levl`");
    refused("", "let a = span using m, mm", "already has a unit");
    refused("", "let a = span using span: MPa", "expected a length");
}
