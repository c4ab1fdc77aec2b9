//! Units, and how they are written. Numbers are held in SI base units, and temperatures in °C.

mod dimension;

use std::f64::consts::PI;
use std::fmt;
use std::sync::Arc;

use dimension::{BASES, ENERGY, FORCE, FREQUENCY, LENGTH, MASS, NAMED, PRESSURE, VOLUME};
pub use dimension::{Dimension, MAX_OWN_BASES};

use crate::Language;

/// A pound-force in newtons, and a square inch and a square foot in square metres. All are exact by definition.
const LBF: f64 = 4.448_221_615_260_5;
const SQUARE_INCH: f64 = 0.000_645_16;
const SQUARE_FOOT: f64 = 0.092_903_04;

/// Each unit's size is a fraction, because dividing by 1000 is exact where multiplying by 0.001 is not.
const SIMPLE: &[(&str, Dimension, f64, f64)] = &[
    ("mm", LENGTH, 1.0, 1e3),
    ("cm", LENGTH, 1.0, 1e2),
    ("dm", LENGTH, 1.0, 10.0),
    ("m", LENGTH, 1.0, 1.0),
    ("km", LENGTH, 1e3, 1.0),
    ("μm", LENGTH, 1.0, 1e6),
    ("in", LENGTH, 254.0, 1e4),
    ("ft", LENGTH, 3048.0, 1e4),
    ("g", MASS, 1.0, 1e3),
    ("kg", MASS, 1.0, 1.0),
    ("t", MASS, 1e3, 1.0),
    ("lb", MASS, 45_359_237.0, 1e8),
    ("s", Dimension::DURATION, 1.0, 1.0),
    ("min", Dimension::DURATION, 60.0, 1.0),
    ("h", Dimension::DURATION, 3600.0, 1.0),
    ("d", Dimension::DURATION, 86400.0, 1.0),
    ("ms", Dimension::DURATION, 1.0, 1e3),
    ("μs", Dimension::DURATION, 1.0, 1e6),
    ("month", Dimension::MONTHS, 1.0, 1.0),
    ("year", Dimension::MONTHS, 12.0, 1.0),
    ("Hz", FREQUENCY, 1.0, 1.0),
    ("kHz", FREQUENCY, 1e3, 1.0),
    ("N", FORCE, 1.0, 1.0),
    ("kN", FORCE, 1e3, 1.0),
    ("MN", FORCE, 1e6, 1.0),
    ("lbf", FORCE, LBF, 1.0),
    ("kip", FORCE, 1e3 * LBF, 1.0),
    ("Pa", PRESSURE, 1.0, 1.0),
    ("kPa", PRESSURE, 1e3, 1.0),
    ("MPa", PRESSURE, 1e6, 1.0),
    ("GPa", PRESSURE, 1e9, 1.0),
    ("psi", PRESSURE, LBF, SQUARE_INCH),
    ("ksi", PRESSURE, 1e3 * LBF, SQUARE_INCH),
    ("psf", PRESSURE, LBF, SQUARE_FOOT),
    ("ksf", PRESSURE, 1e3 * LBF, SQUARE_FOOT),
    ("J", ENERGY, 1.0, 1.0),
    ("kJ", ENERGY, 1e3, 1.0),
    ("L", VOLUME, 1.0, 1e3),
    ("deg", Dimension::ANGLE, PI, 180.0),
    ("rad", Dimension::ANGLE, 1.0, 1.0),
    ("degC", Dimension::TEMPERATURE, 1.0, 1.0),
    ("ΔdegC", Dimension::TEMPERATURE_DIFFERENCE, 1.0, 1.0),
    ("K", Dimension::TEMPERATURE_DIFFERENCE, 1.0, 1.0),
    ("%", Dimension::NONE, 1.0, 1e2),
    ("‰", Dimension::NONE, 1.0, 1e3),
];

/// Other ways to write a symbol. The micro sign is another character than the Greek letter.
const ALIASES: &[(&str, &str)] = &[
    ("°", "deg"),
    ("°C", "degC"),
    ("℃", "degC"),
    ("Δ°C", "ΔdegC"),
    ("Δ℃", "ΔdegC"),
    ("\u{b5}m", "μm"),
    ("um", "μm"),
    ("\u{b5}s", "μs"),
    ("us", "μs"),
    ("months", "month"),
    ("years", "year"),
    ("天", "d"),
    ("个月", "month"),
    ("年", "year"),
];

const SUPERSCRIPTS: [(char, char); 11] = [
    ('-', '⁻'),
    ('0', '⁰'),
    ('1', '¹'),
    ('2', '²'),
    ('3', '³'),
    ('4', '⁴'),
    ('5', '⁵'),
    ('6', '⁶'),
    ('7', '⁷'),
    ('8', '⁸'),
    ('9', '⁹'),
];

/// A unit, such as `mm` or `kN/m3`.
#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    symbol: Arc<str>,
    dimension: Dimension,
    numerator: f64,
    denominator: f64,
}

impl Unit {
    /// A unit that is `size` base units of its dimension.
    pub(crate) fn new(symbol: &str, dimension: Dimension, size: f64) -> Self {
        Self { symbol: symbol.into(), dimension, numerator: size, denominator: 1.0 }
    }

    /// The unit of a pure number. Its symbol is empty.
    pub fn none() -> Self {
        Self::new("", Dimension::NONE, 1.0)
    }

    /// A pure number that is shown as a mix, such as `2:8`.
    pub fn ratio() -> Self {
        Self::new(":", Dimension::NONE, 1.0)
    }

    pub fn is_ratio(&self) -> bool {
        &*self.symbol == ":"
    }

    /// Reads a unit as the clause language spells it: symbols joined by `·`, with powers and at most one slash.
    pub fn parse(text: &str) -> Option<Self> {
        Self::parse_with(text, |_| None)
    }

    /// As [`Unit::parse`], where `declared` gives the unit of a name that is not built in.
    pub fn parse_with(text: &str, declared: impl Fn(&str) -> Option<Self>) -> Option<Self> {
        if text.bytes().all(|byte| byte.is_ascii_alphabetic()) {
            return simple(text).or_else(|| declared(text));
        }
        let (above, below) = text.split_once('/').map_or((text, None), |(above, below)| (above, Some(below)));
        let side = |side: &str| -> Option<Vec<(Self, i8)>> {
            let factors = side.split('·').map(split_power);
            factors
                .map(|factor| factor.and_then(|(name, power)| Some((simple(name).or_else(|| declared(name))?, power))))
                .collect()
        };
        let inverse = |factors: Vec<(Self, i8)>| factors.into_iter().map(|(unit, power)| (unit, -power)).collect();
        match below {
            None => Self::product(side(above)?, Vec::new()),
            Some(below) if matches!(above, "" | "1") => Self::product(inverse(side(below)?), Vec::new()),
            Some(below) => Self::product(side(above)?, side(below)?),
        }
    }

    /// Some units, each to its power, over some others.
    fn product(above: Vec<(Self, i8)>, below: Vec<(Self, i8)>) -> Option<Self> {
        if let ([(only, 1)], []) = (&above[..], &below[..]) {
            return Some(only.clone());
        }
        let spell = |factors: &[(Self, i8)]| {
            let factors = factors.iter().map(|(unit, power)| match power {
                1 => unit.symbol.to_string(),
                2..=4 => format!("{}{power}", unit.symbol),
                _ => format!("{}^{power}", unit.symbol),
            });
            factors.collect::<Vec<_>>().join("·")
        };
        let symbol = if below.is_empty() { spell(&above) } else { format!("{}/{}", spell(&above), spell(&below)) };
        let mut unit = Self::new(&symbol, Dimension::NONE, 1.0);
        for (factor, power) in above.into_iter().chain(below.into_iter().map(|(unit, power)| (unit, -power))) {
            // In `°C·d` or `°C/h`, a degree is a step on the scale.
            let is_reading = factor.dimension == Dimension::TEMPERATURE;
            let dimension = if is_reading { Dimension::TEMPERATURE_DIFFERENCE } else { factor.dimension };
            let (up, down) = (factor.numerator, factor.denominator);
            let (up, down) = if power > 0 { (up, down) } else { (down, up) };
            unit.dimension = unit.dimension.times(dimension, power)?;
            unit.numerator *= up.powi(power.abs().into());
            unit.denominator *= down.powi(power.abs().into());
        }
        unit.to_si(1.0).is_normal().then_some(unit)
    }

    /// The unit that a dimension with no pack's own base unit in it is shown in, when nothing says otherwise.
    pub fn usual(dimension: Dimension) -> Self {
        Self::usual_with(dimension, &[])
    }

    /// As [`Unit::usual`], given the symbols of the packs' own base units.
    pub(crate) fn usual_with(dimension: Dimension, own_bases: &[&str]) -> Self {
        let named = NAMED.iter().find(|named| named.0 == dimension);
        named.and_then(|named| Self::parse(named.1)).unwrap_or_else(|| {
            let factors = BASES.iter().chain(own_bases).zip(dimension.0).filter(|(_, power)| *power != 0);
            let factors =
                factors.map(|(name, power)| if power == 1 { name.to_string() } else { format!("{name}^{power}") });
            Self::new(&factors.collect::<Vec<_>>().join("·"), dimension, 1.0)
        })
    }

    /// Every simple unit and the usual compound ones, for completion and suggestions.
    pub fn symbols() -> impl Iterator<Item = &'static str> {
        let compound =
            NAMED.iter().map(|named| named.1).filter(|symbol| SIMPLE.iter().all(|simple| simple.0 != *symbol));
        SIMPLE.iter().map(|simple| simple.0).chain(compound)
    }

    /// The symbol in plain letters, as JSON has it: `m2`, `deg`, and nothing for a pure number or a mix.
    pub fn symbol(&self) -> &str {
        if self.is_ratio() { "" } else { &self.symbol }
    }

    /// The symbol as it is printed in a language. Only months and years differ.
    pub fn printed(&self, language: Language) -> String {
        match (language, self.symbol()) {
            (Language::Zh, "month") => "个月".to_owned(),
            (Language::Zh, _) => self.to_string().replace("month", "月").replace("year", "年"),
            (Language::En, _) => self.to_string(),
        }
    }

    pub fn dimension(&self) -> Dimension {
        self.dimension
    }

    /// The unit of the difference between two numbers in this one.
    pub(crate) fn of_differences(&self) -> Self {
        if self.dimension == Dimension::TEMPERATURE {
            Self::usual(Dimension::TEMPERATURE_DIFFERENCE)
        } else {
            self.clone()
        }
    }

    /// A number in this unit, in SI base units.
    #[inline]
    pub fn to_si(&self, number: f64) -> f64 {
        number * self.numerator / self.denominator
    }

    /// A number in SI base units, in this unit.
    pub fn express(&self, si: f64) -> f64 {
        si * self.denominator / self.numerator
    }
}

fn simple(name: &str) -> Option<Unit> {
    let name = ALIASES.iter().find(|alias| alias.0 == name).map_or(name, |alias| alias.1);
    let &(symbol, dimension, numerator, denominator) = SIMPLE.iter().find(|simple| simple.0 == name)?;
    Some(Unit { symbol: symbol.into(), dimension, numerator, denominator })
}

/// The name and the power in `m`, `m2`, `m²`, `m^-1` or `m ^ (2)`.
fn split_power(factor: &str) -> Option<(&str, i8)> {
    let lowered = |raised: char| SUPERSCRIPTS.iter().find(|pair| pair.1 == raised).map(|pair| pair.0);
    let (name, power) = if let Some((name, power)) = factor.split_once('^') {
        (name.trim_end(), power.replace([' ', '(', ')'], ""))
    } else if let Some(name) = factor.strip_suffix(['2', '3', '4']) {
        (name, factor[name.len()..].to_owned())
    } else {
        let name = factor.trim_end_matches(|c| lowered(c).is_some());
        (name, factor[name.len()..].chars().filter_map(lowered).collect())
    };
    if name.len() == factor.len() {
        return Some((name, 1));
    }
    let power = power.parse().ok().filter(|power: &i8| (1..=9).contains(&power.unsigned_abs()))?;
    Some((name, power))
}

/// The symbol as it is printed: `m²`, `°C`.
impl fmt::Display for Unit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for piece in self.symbol().split_inclusive(['·', '/']) {
            let factor = piece.trim_end_matches(['·', '/']);
            let (name, power) = split_power(factor).unwrap_or((factor, 1));
            let name = match name {
                "deg" => "°",
                "degC" | "ΔdegC" => "°C",
                other => other,
            };
            let raised = |plain: char| SUPERSCRIPTS.iter().find(|pair| pair.0 == plain).map(|pair| pair.1);
            let power: String =
                if power == 1 { String::new() } else { power.to_string().chars().filter_map(raised).collect() };
            write!(out, "{name}{power}{}", &piece[factor.len()..])?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unit(text: &str) -> Unit {
        Unit::parse(text).unwrap_or_else(|| panic!("{text}"))
    }

    #[test]
    fn a_power_is_read_however_it_is_written() {
        for written in ["m^2", "m²", "m ^ 2", "m^(2)"] {
            assert_eq!(unit(written), unit("m2"), "{written}");
        }
        for written in ["1/mm", "/mm", "mm⁻¹", "mm^(-1)"] {
            assert_eq!(unit(written), unit("mm^-1"), "{written}");
        }
        assert_eq!(unit("mm^-1").to_si(2.0), 2000.0);
        for written in ["m^", "m^0", "m^2.5", "m2^2", "m^-128", "m/s/s", "/", "1", ""] {
            assert_eq!(Unit::parse(written), None, "{written}");
        }
    }

    /// The sizes are those of NIST Special Publication 811, to its seven digits.
    #[test]
    fn us_customary_units_have_their_published_sizes() {
        let sizes = [("in", 0.0254), ("ft", 0.3048), ("kip", 4448.222), ("psi", 6894.757), ("ksi", 6_894_757.0)];
        for (symbol, size) in sizes.into_iter().chain([("psf", 47.880_26), ("lb", 0.453_592_4), ("kip·ft", 1355.818)])
        {
            assert!((unit(symbol).to_si(1.0) / size - 1.0).abs() < 5e-7, "{symbol}");
        }
    }

    #[test]
    fn a_degree_is_a_temperature_only_when_it_stands_alone() {
        assert_eq!(unit("℃").dimension(), Dimension::TEMPERATURE);
        assert_eq!(unit("Δ°C").dimension(), unit("K").dimension());
        assert_eq!(unit("°C·d").dimension(), unit("K·h").dimension());
    }

    #[test]
    fn symbols_are_printed_with_raised_powers() {
        let printed = ["kN/m^3", "1/m", "°C·d", "deg", "mm4", "ΔdegC"].map(|written| unit(written).to_string());
        assert_eq!(printed, ["kN/m³", "m⁻¹", "°C·d", "°", "mm⁴", "°C"]);
    }
}
