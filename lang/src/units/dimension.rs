//! What a quantity measures.

use crate::Text;

/// The symbols of the base units that are built in, in the order of a dimension's powers.
pub(super) const BASES: [&str; 7] = ["m", "kg", "s", "rad", "K", "degC", "month"];
/// How many base units of their own the packs loaded together may declare.
pub const MAX_OWN_BASES: usize = 9;

/// Powers of the base units: those that are built in, and then the packs' own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dimension(pub(super) [i8; BASES.len() + MAX_OWN_BASES]);

pub(super) const LENGTH: Dimension = Dimension::of(&[1]);
pub(super) const VOLUME: Dimension = Dimension::of(&[3]);
pub(super) const MASS: Dimension = Dimension::of(&[0, 1]);
pub(super) const FORCE: Dimension = Dimension::of(&[1, 1, -2]);
pub(super) const PRESSURE: Dimension = Dimension::of(&[-1, 1, -2]);
pub(super) const ENERGY: Dimension = Dimension::of(&[2, 1, -2]);
pub(super) const FREQUENCY: Dimension = Dimension::of(&[0, 0, -1]);

/// The dimensions that have a name, each with the unit it is shown in when nothing says otherwise.
pub(super) const NAMED: &[(Dimension, &str, &str, &str)] = &[
    (LENGTH, "m", "长度", "a length"),
    (Dimension::of(&[2]), "m2", "面积", "an area"),
    (VOLUME, "m3", "体积", "a volume"),
    (MASS, "t", "质量", "a mass"),
    (Dimension::DURATION, "min", "时长", "a duration"),
    (FORCE, "kN", "力", "a force"),
    (PRESSURE, "kPa", "压强", "a pressure"),
    (ENERGY, "kJ", "能量", "an energy"),
    (Dimension::ANGLE, "deg", "角度", "an angle"),
    (Dimension::of(&[0, 1, -2]), "kN/m", "线荷载", "a force per length"),
    (Dimension::of(&[-2, 1, -2]), "kN/m3", "重度", "a unit weight"),
    (Dimension::of(&[-3, 1]), "kg/m3", "密度", "a density"),
    (Dimension::of(&[1, 0, -1]), "m/min", "速度", "a speed"),
    (Dimension::of(&[1, 0, -2]), "m/s2", "加速度", "an acceleration"),
    (Dimension::of(&[2, -1, 2]), "mm/kPa", "柔度", "a length per pressure"),
    (Dimension::of(&[-1]), "m^-1", "单位长度上的数量", "a number per length"),
    (FREQUENCY, "s^-1", "频率", "a frequency"),
    (Dimension::TEMPERATURE, "degC", "温度", "a temperature"),
    (Dimension::TEMPERATURE_DIFFERENCE, "ΔdegC", "温差", "a temperature difference"),
    (Dimension::of(&[0, 0, 1, 0, 1]), "degC·d", "积温", "a temperature over time"),
    (Dimension::of(&[0, 0, -1, 0, 1]), "degC/h", "变温速率", "a rate of heating or cooling"),
    (Dimension::MONTHS, "month", "按月或年计的期限", "a period in months or years"),
];

impl Dimension {
    pub const NONE: Self = Self::of(&[]);
    pub const DURATION: Self = Self::of(&[0, 0, 1]);
    pub const ANGLE: Self = Self::of(&[0, 0, 0, 1]);
    pub const TEMPERATURE_DIFFERENCE: Self = Self::of(&[0, 0, 0, 0, 1]);
    /// A reading on the Celsius scale. Its zero is arbitrary, so it is never multiplied, or added to another.
    pub const TEMPERATURE: Self = Self::of(&[0, 0, 0, 0, 0, 1]);
    /// Months differ in length, so they are no duration.
    pub const MONTHS: Self = Self::of(&[0, 0, 0, 0, 0, 0, 1]);

    const fn of(first_powers: &[i8]) -> Self {
        let mut powers = [0; BASES.len() + MAX_OWN_BASES];
        powers.split_at_mut(first_powers.len()).0.copy_from_slice(first_powers);
        Self(powers)
    }

    /// That of the packs' own base unit at this position, if there may be so many.
    pub(crate) fn own(position: usize) -> Option<Self> {
        let mut dimension = Self::NONE;
        *dimension.0.get_mut(BASES.len() + position)? = 1;
        Some(dimension)
    }

    /// This dimension times `other` to a power; none if an exponent overflows.
    pub(crate) fn times(self, other: Self, power: i8) -> Option<Self> {
        let mut powers = self.0;
        for (mine, theirs) in powers.iter_mut().zip(other.0) {
            *mine = mine.checked_add(theirs.checked_mul(power)?)?;
        }
        Some(Self(powers))
    }

    /// This dimension to a power; none unless each of its exponents stays a whole number.
    pub(crate) fn raised(self, power: f64) -> Option<Self> {
        let mut powers = self.0;
        for own in &mut powers {
            let raised = f64::from(*own) * power;
            *own = raised.round() as i8;
            if (raised - f64::from(*own)).abs() > 1e-12 {
                return None;
            }
        }
        Some(Self(powers))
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
