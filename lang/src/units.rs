//! Dimensions and units. Numbers are held in SI base units.

use std::f64::consts::PI;
use std::fmt;
use std::sync::Arc;

use crate::Text;

/// Powers of length, mass, time and angle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dimension([i8; 4]);

const LENGTH: Dimension = Dimension([1, 0, 0, 0]);
const MASS: Dimension = Dimension([0, 1, 0, 0]);
const FORCE: Dimension = Dimension([1, 1, -2, 0]);
const PRESSURE: Dimension = Dimension([-1, 1, -2, 0]);
const ENERGY: Dimension = Dimension([2, 1, -2, 0]);
const VOLUME: Dimension = Dimension([3, 0, 0, 0]);

/// Each unit's size is a fraction, because dividing by 1000 is exact where multiplying by 0.001 is not.
const SIMPLE: &[(&str, Dimension, f64, f64)] = &[
    ("mm", LENGTH, 1.0, 1e3),
    ("cm", LENGTH, 1.0, 1e2),
    ("dm", LENGTH, 1.0, 10.0),
    ("m", LENGTH, 1.0, 1.0),
    ("km", LENGTH, 1e3, 1.0),
    ("g", MASS, 1.0, 1e3),
    ("kg", MASS, 1.0, 1.0),
    ("t", MASS, 1e3, 1.0),
    ("s", Dimension::DURATION, 1.0, 1.0),
    ("min", Dimension::DURATION, 60.0, 1.0),
    ("h", Dimension::DURATION, 3600.0, 1.0),
    ("d", Dimension::DURATION, 86400.0, 1.0),
    ("N", FORCE, 1.0, 1.0),
    ("kN", FORCE, 1e3, 1.0),
    ("MN", FORCE, 1e6, 1.0),
    ("Pa", PRESSURE, 1.0, 1.0),
    ("kPa", PRESSURE, 1e3, 1.0),
    ("MPa", PRESSURE, 1e6, 1.0),
    ("GPa", PRESSURE, 1e9, 1.0),
    ("J", ENERGY, 1.0, 1.0),
    ("kJ", ENERGY, 1e3, 1.0),
    ("L", VOLUME, 1.0, 1e3),
    ("deg", Dimension::ANGLE, PI, 180.0),
    ("rad", Dimension::ANGLE, 1.0, 1.0),
    ("%", Dimension::NONE, 1.0, 1e2),
    ("‰", Dimension::NONE, 1.0, 1e3),
];

/// The dimensions that have a name, each with the unit it is shown in when nothing says otherwise.
const NAMED: &[(Dimension, &str, &str, &str)] = &[
    (LENGTH, "m", "长度", "a length"),
    (Dimension([2, 0, 0, 0]), "m2", "面积", "an area"),
    (VOLUME, "m3", "体积", "a volume"),
    (MASS, "t", "质量", "a mass"),
    (Dimension::DURATION, "min", "时长", "a duration"),
    (FORCE, "kN", "力", "a force"),
    (PRESSURE, "kPa", "压强", "a pressure"),
    (ENERGY, "kJ", "能量", "an energy"),
    (Dimension::ANGLE, "deg", "角度", "an angle"),
    (Dimension([0, 1, -2, 0]), "kN/m", "线荷载", "a force per length"),
    (Dimension([-2, 1, -2, 0]), "kN/m3", "重度", "a unit weight"),
    (Dimension([-3, 1, 0, 0]), "kg/m3", "密度", "a density"),
    (Dimension([1, 0, -1, 0]), "m/min", "速度", "a speed"),
    (Dimension([1, 0, -2, 0]), "m/s2", "加速度", "an acceleration"),
    (Dimension([2, -1, 2, 0]), "mm/kPa", "柔度", "a length per pressure"),
];

impl Dimension {
    pub const NONE: Self = Self([0; 4]);
    pub const DURATION: Self = Self([0, 0, 1, 0]);
    pub const ANGLE: Self = Self([0, 0, 0, 1]);

    /// This dimension times `other` to a power; none if an exponent overflows.
    pub(crate) fn times(self, other: Self, power: i8) -> Option<Self> {
        let mut powers = self.0;
        for (mine, theirs) in powers.iter_mut().zip(other.0) {
            *mine = mine.checked_add(theirs.checked_mul(power)?)?;
        }
        Some(Self(powers))
    }

    pub(crate) fn square_root(self) -> Option<Self> {
        self.0.iter().all(|power| power % 2 == 0).then(|| Self(self.0.map(|power| power / 2)))
    }

    /// What a quantity of this dimension is called: "a pressure".
    pub fn describe(self) -> Text {
        match NAMED.iter().find(|named| named.0 == self) {
            Some((_, _, zh, en)) => Text::new(*zh, *en),
            None if self == Self::NONE => Text::new("纯数", "a pure number"),
            None => Text::new("物理量", "a quantity"),
        }
    }
}

/// A unit, such as `mm` or `kN/m3`.
#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    symbol: Arc<str>,
    dimension: Dimension,
    numerator: f64,
    denominator: f64,
}

impl Unit {
    fn si(symbol: &str, dimension: Dimension) -> Self {
        Self { symbol: symbol.into(), dimension, numerator: 1.0, denominator: 1.0 }
    }

    /// The unit of a pure number. Its symbol is empty.
    pub fn none() -> Self {
        Self::si("", Dimension::NONE)
    }

    /// A pure number that is shown as a mix, such as `2:8`.
    pub fn ratio() -> Self {
        Self::si(":", Dimension::NONE)
    }

    pub fn is_ratio(&self) -> bool {
        &*self.symbol == ":"
    }

    /// Reads a unit as the clause language spells it: symbols joined by `·`, with powers and at most one slash.
    pub fn parse(text: &str) -> Option<Self> {
        let symbol = text.replace('²', "2").replace('³', "3").replace('°', "deg");
        let mut unit = Self::si(&symbol, Dimension::NONE);
        for (side, sign) in symbol.splitn(2, '/').zip([1, -1]) {
            for factor in side.split('·') {
                let name = factor.strip_suffix(['2', '3', '4']).unwrap_or(factor);
                let power: i8 = factor[name.len()..].parse().unwrap_or(1);
                let &(_, dimension, up, down) = SIMPLE.iter().find(|simple| simple.0 == name)?;
                let (up, down) = if sign > 0 { (up, down) } else { (down, up) };
                unit.dimension = unit.dimension.times(dimension, sign * power)?;
                unit.numerator *= up.powi(power.into());
                unit.denominator *= down.powi(power.into());
            }
        }
        Some(unit)
    }

    /// The unit that a dimension is shown in when nothing says otherwise.
    pub fn usual(dimension: Dimension) -> Self {
        let named = NAMED.iter().find(|named| named.0 == dimension);
        named.and_then(|named| Self::parse(named.1)).unwrap_or_else(|| {
            let factors = ["m", "kg", "s", "rad"].iter().zip(dimension.0).filter(|(_, power)| *power != 0);
            let factors =
                factors.map(|(name, power)| if power == 1 { name.to_string() } else { format!("{name}^{power}") });
            Self::si(&factors.collect::<Vec<_>>().join("·"), dimension)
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

    pub fn dimension(&self) -> Dimension {
        self.dimension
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

/// The symbol as it is printed: `m²`, `°`.
impl fmt::Display for Unit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.symbol() {
            raw if raw.contains('^') => out.write_str(raw),
            plain => out.write_str(&plain.replace('2', "²").replace('3', "³").replace("deg", "°")),
        }
    }
}
