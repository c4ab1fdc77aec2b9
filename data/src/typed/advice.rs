//! What to say of a quantity whose unit is missing or wrong. A figure is offered only where it cannot be another value.

use tiaowen_engine::{Figure, admits};
use tiaowen_lang::vocabulary::Input;
use tiaowen_lang::{Text, Unit, nearest, text};

use super::parse_unit;

/// Standard gravity, in m/s², by which a tonne-force is defined.
const GRAVITY: f64 = 9.80665;

/// Units that people use for the same things, the smaller first.
const CONFUSED: [(&str, &str); 5] = [("mm", "m"), ("mm", "cm"), ("cm", "m"), ("kPa", "MPa"), ("kg", "t")];

/// The names of a mass's weight, and that mass.
const WEIGHTS: [(&str, &str); 5] = [("kgf", "kg"), ("tf", "t"), ("吨力", "t"), ("公斤力", "kg"), ("千克力", "kg")];

/// A help, and the text that would mend the value if that is known.
pub struct Advice {
    pub help: Text,
    pub meant: Option<String>,
}

/// For a number with no unit.
pub fn on_bare_number(input: &Input, shown: &Unit, number: f64) -> Advice {
    let symbol = shown.symbol();
    let looks_smaller = number.abs() >= 100.0 && CONFUSED.iter().any(|(_, larger)| *larger == symbol);
    let looks_larger =
        number.abs() < 10.0 && number.fract() != 0.0 && CONFUSED.iter().any(|(smaller, _)| *smaller == symbol);
    if looks_smaller || looks_larger || admits(input, shown.to_si(number)).is_err() {
        return unit_alone(shown);
    }
    let figure = format!("{number} {symbol}");
    let help =
        text!("请写明单位；若以 {shown} 计，写作 \"{figure}\"", "write its unit: if it is in {shown}, \"{figure}\"");
    Advice { help, meant: Some(figure) }
}

/// For a unit of another dimension, or one that is not known.
pub fn on_wrong_unit(shown: &Unit, number: f64, written: &str) -> Advice {
    by_gravity(shown, number, written).or_else(|| respelt(shown, number, written)).unwrap_or_else(|| unit_alone(shown))
}

fn unit_alone(shown: &Unit) -> Advice {
    if shown.symbol().is_empty() {
        return Advice {
            help: text!("请只写一个数，不带单位", "write one number, with no unit"), meant: None
        };
    }
    let partners = CONFUSED.iter().filter(|pair| [pair.0, pair.1].contains(&shown.symbol()));
    let units = partners.map(|pair| [pair.0, pair.1]).next().map_or_else(|| vec![shown.symbol()], Vec::from);
    let (zh, en) = (units.join(" 或 "), units.join(" or "));
    Advice {
        help: text!("请只写一个数和它的单位，如 {zh}", "write one number and its unit, such as {en}"),
        meant: None,
    }
}

/// Sites give forces and pressures in tonnes, and masses in kilonewtons.
fn by_gravity(shown: &Unit, number: f64, written: &str) -> Option<Advice> {
    let as_mass = WEIGHTS.iter().fold(written.to_lowercase(), |unit, (weight, mass)| unit.replace(weight, mass));
    let unit = parse_unit(&as_mass)?;
    let si = if weighs(&unit, shown) {
        unit.to_si(number) * GRAVITY
    } else if weighs(shown, &unit) {
        unit.to_si(number) / GRAVITY
    } else {
        return None;
    };
    let figure = format!("{} {}", Figure::new(si, shown).digits, shown.symbol());
    let help = text!(
        "按 1 t 重 {GRAVITY} kN 换算，{number} {written} 是 \"{figure}\"",
        "a tonne weighs {GRAVITY} kN, so {number} {written} is \"{figure}\""
    );
    Some(Advice { help, meant: Some(figure) })
}

/// Whether `force` is the weight of `mass`, over the same length, area or volume if any.
fn weighs(mass: &Unit, force: &Unit) -> bool {
    let is =
        |unit: &Unit, symbol: String| Unit::parse(&symbol).is_some_and(|other| other.dimension() == unit.dimension());
    ["", "/m", "/m2", "/m3", "·m"].iter().any(|over| is(mass, format!("t{over}")) && is(force, format!("kN{over}")))
}

/// A slip of the finger. The first letter gives a unit's size, so it must be right, and a short unit is all first letter.
fn respelt(shown: &Unit, number: f64, written: &str) -> Option<Advice> {
    let fits = |symbol: &&str| {
        let is_alike = symbol.len() > 2 && symbol.chars().next() == written.chars().next();
        is_alike && Unit::parse(symbol).is_some_and(|unit| unit.dimension() == shown.dimension())
    };
    let is_word = written.bytes().all(|byte| byte.is_ascii_alphabetic()) && parse_unit(written).is_none();
    let figure = format!("{number} {}", nearest(written, Unit::symbols().filter(fits)).filter(|_| is_word)?);
    Some(Advice { help: text!("是否想写 \"{figure}\"？", "did you mean \"{figure}\"?"), meant: Some(figure) })
}
