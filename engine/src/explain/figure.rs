//! Values as people see them. Rounding happens only here, half to even (GB/T 8170).

use std::fmt;

use tiaowen_lang::program::{Program, Type};
use tiaowen_lang::{Language, Text, Unit};

use crate::Datum;
use crate::eval::number::compare;

/// The significant digits of a computed number.
const USUAL_DIGITS: usize = 4;
/// A computed number with no more digits than this is exact, and is shown whole.
const SHORT: usize = 6;
/// Digits beyond these are the noise of binary floats.
const SOUND_DIGITS: usize = 14;

/// A number with its unit, and the digits to show it in.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    /// Unrounded, in `unit`.
    pub value: f64,
    pub unit: Unit,
    pub digits: String,
}

impl Figure {
    /// A computed number, given in SI units.
    pub fn new(si: f64, unit: &Unit) -> Self {
        Self::rounded(si, unit, USUAL_DIGITS, SHORT)
    }

    /// A number that someone typed, given in SI units, with all its digits.
    pub fn typed(si: f64, unit: &Unit) -> Self {
        Self::rounded(si, unit, 7, 12)
    }

    /// A difference, given in SI units, of which three digits are enough.
    pub fn brief(si: f64, unit: &Unit) -> Self {
        Self::rounded(si, unit, 3, USUAL_DIGITS)
    }

    /// A number in SI units, in `unit`, without the noise that would leave 550 mm as 550.0000000000001.
    pub fn tidy(si: f64, unit: &Unit) -> f64 {
        let raw = unit.express(si);
        let is_near = |tidy: &f64| (tidy - raw).abs() <= 4.0 * f64::EPSILON * raw.abs();
        // Most typed numbers are found without being printed.
        let short = Some((raw * 1e6).round() / 1e6).filter(|short| short.abs() < 1e7 && is_near(short));
        short.or_else(|| format!("{raw:.*e}", SOUND_DIGITS - 1).parse().ok().filter(is_near)).unwrap_or(raw)
    }

    fn rounded(si: f64, unit: &Unit, significant: usize, exact_to: usize) -> Self {
        let value = Self::tidy(si, unit);
        let digits = if unit.is_ratio() { mix(value) } else { decimal(value, significant, exact_to) };
        Self { value, unit: unit.clone(), digits }
    }

    pub fn si(&self) -> f64 {
        self.unit.to_si(self.value)
    }

    /// Writes a multiple of `step`, which is in SI units, with the decimals that the step has: 30.0 for 30 to 0.1.
    pub(crate) fn keep_decimals_of(&mut self, step: f64) {
        let step = Self::typed(step, &self.unit);
        let decimals = step.digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        if !self.unit.is_ratio() && step.digits.parse() == Ok(step.value) && !step.digits.contains('e') {
            self.digits = format!("{:.decimals$}", self.value);
        }
    }

    /// The number with its unit as a language prints that.
    pub fn text(&self, language: Language) -> String {
        let space = if matches!(self.unit.symbol(), "" | "%" | "‰" | "deg") { "" } else { " " };
        format!("{}{space}{}", self.digits, self.unit.printed(language))
    }

    /// Adds digits to both until the numbers shown compare as the numbers themselves do. True if any were added.
    pub(crate) fn distinguish(&mut self, other: &mut Figure) -> bool {
        let truth = compare(self.si(), other.si());
        let shown = |figure: &Figure| figure.digits.parse().map_or(figure.si(), |number| figure.unit.to_si(number));
        for significant in USUAL_DIGITS + 1..=SOUND_DIGITS {
            if compare(shown(self), shown(other)) == truth {
                return significant > USUAL_DIGITS + 1;
            }
            for figure in [&mut *self, &mut *other] {
                let finer = Self::rounded(figure.si(), &figure.unit, significant, significant).digits;
                if finer.len() > figure.digits.len() {
                    figure.digits = finer;
                }
            }
        }
        true
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text(Language::En))
    }
}

/// `number` to so many significant digits, or all of them if it has no more than `exact_to`. Whole digits are never dropped.
fn decimal(number: f64, significant: usize, exact_to: usize) -> String {
    let Some((all, exponent)) = sound_digits(number.abs()) else { return number.to_string() };
    if !(-9..SOUND_DIGITS as i32).contains(&exponent) {
        return format!("{number:.*e}", significant - 1);
    }
    let zeros = (1..=SOUND_DIGITS as u32).take_while(|&zeros| all % 10u64.pow(zeros) == 0).count();
    let length = SOUND_DIGITS - zeros;
    let kept = if length <= exact_to { length } else { significant }.max((exponent + 1).max(1) as usize);
    let step = 10u64.pow((SOUND_DIGITS - kept) as u32);
    let (units, rest) = (all / step, all % step);
    let units = units + u64::from(2 * rest > step || 2 * rest == step && units % 2 == 1);
    let decimals = (kept as i32 - exponent - 1) as usize;
    let padded = format!("{units:0>width$}", width = decimals + 1);
    let (whole, fraction) = padded.split_at(padded.len() - decimals);
    format!("{}{whole}{}{fraction}", if number < 0.0 { "-" } else { "" }, if decimals > 0 { "." } else { "" })
}

/// A size's sound digits as one whole number, and the power of ten of the first.
fn sound_digits(size: f64) -> Option<(u64, i32)> {
    let millionths = (size * 1e6).round();
    if (1.0..1e13).contains(&millionths) && millionths / 1e6 == size {
        let first = (millionths as u64).ilog10();
        return Some((millionths as u64 * 10u64.pow(SOUND_DIGITS as u32 - 1 - first), first as i32 - 6));
    }
    let scientific = format!("{size:.*e}", SOUND_DIGITS - 1);
    let (mantissa, exponent) = scientific.split_once('e')?;
    Some((mantissa.replace('.', "").parse().ok()?, exponent.parse().ok()?))
}

/// A share as a mix: in tenths where that is the custom, and otherwise against one part.
fn mix(share: f64) -> String {
    let tenths = crate::eval::number::settle(10.0 * share / (1.0 + share));
    match share {
        _ if tenths.fract() == 0.0 && share != 1.0 => format!("{tenths}:{}", 10.0 - tenths),
        ..1.0 => format!("1:{}", decimal(1.0 / share, USUAL_DIGITS, SHORT)),
        _ => format!("{}:1", decimal(share, USUAL_DIGITS, SHORT)),
    }
}

/// Any value, ready to show.
#[derive(Clone, Debug, PartialEq)]
pub enum Shown {
    Number(Figure),
    /// Somewhere between these, because a coefficient was left to its range.
    Span(Figure, Figure),
    /// A range that a clause states.
    Range(Figure, Figure),
    Bool(bool),
    Choice {
        name: String,
        label: Text,
    },
    /// Free text, or a time.
    Text(String),
    List(Vec<Shown>),
    Unknown,
    Error(Text),
}

impl Shown {
    /// An input's value, as it was given.
    pub fn of_input(program: &Program, ty: &Type, datum: Option<Datum>) -> Self {
        match (datum, ty) {
            (None, _) => Self::Unknown,
            (Some(Datum::Number(si)), Type::Number(unit)) => Self::Number(Figure::typed(si, unit)),
            (Some(Datum::Number(seconds)), _) => Self::Text(time(seconds)),
            (Some(Datum::Bool(yes)), _) => Self::Bool(yes),
            (Some(Datum::Text(text)), _) => Self::Text(text.to_owned()),
            (Some(Datum::Choice(position)), Type::Choice(choice)) => {
                let value = &program.vocabulary[*choice].values[position as usize];
                Self::Choice { name: value.name.clone(), label: value.label.clone() }
            }
            (Some(Datum::Choice(_)), _) => Self::Unknown,
        }
    }

    pub fn figure(&self) -> Option<&Figure> {
        if let Self::Number(figure) = self { Some(figure) } else { None }
    }

    pub(crate) fn figures_mut(&mut self) -> Vec<&mut Figure> {
        match self {
            Self::Number(figure) => vec![figure],
            Self::Span(low, high) | Self::Range(low, high) => vec![low, high],
            _ => Vec::new(),
        }
    }

    /// In words: `179.1 kPa`, `172.9 to 234.9 kPa`, `yes`.
    pub fn text(&self, language: Language) -> String {
        match self {
            Self::Number(figure) => figure.text(language),
            Self::Span(low, high) | Self::Range(low, high) => {
                format!("{}{}{}", low.digits, language.pick("～", " to "), high.text(language))
            }
            Self::Bool(true) => language.pick("是", "yes").into(),
            Self::Bool(false) => language.pick("否", "no").into(),
            Self::Choice { name, label } => if label.is_empty() { name } else { label.get(language) }.into(),
            Self::Text(text) => text.clone(),
            Self::List(items) => {
                items.iter().map(|item| item.text(language)).collect::<Vec<_>>().join(language.pick("、", ", "))
            }
            Self::Unknown => "?".into(),
            Self::Error(_) => language.pick("出错", "error").into(),
        }
    }
}

fn time(seconds: f64) -> String {
    const DAY: f64 = 86_400.0;
    let moment = jiff::civil::date(1970, 1, 1)
        .at(0, 0, 0, 0)
        .checked_add(jiff::SignedDuration::from_secs(seconds.round() as i64));
    let pattern = match seconds {
        0.0..DAY => "%H:%M",
        // A time of day after midnight, in a shift with no date.
        _ if (DAY..2.0 * DAY).contains(&seconds) => "%H:%M (+1)",
        _ if seconds % DAY == 0.0 => "%Y-%m-%d",
        _ => "%Y-%m-%d %H:%M",
    };
    moment.map_or_else(|_| seconds.to_string(), |moment| moment.strftime(pattern).to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halves_round_to_even() {
        for (number, shown) in
            [(1.0125, "1.012"), (1.0135, "1.014"), (1.01251, "1.013"), (-9.99951, "-10.000"), (0.00012345, "0.0001234")]
        {
            assert_eq!(decimal(number, 4, 4), shown);
        }
    }

    #[test]
    fn short_numbers_and_whole_digits_are_kept() {
        for (number, shown) in
            [(0.0, "0"), (550.0, "550"), (42.501, "42.501"), (179.08871, "179.1"), (12674.4321, "12674")]
        {
            assert_eq!(decimal(number, 4, 6), shown);
        }
    }

    #[test]
    fn digits_are_added_until_the_verdict_shows() {
        let (mut near, mut limit) = (Figure::new(179.99612345, &Unit::none()), Figure::new(180.0, &Unit::none()));
        near.distinguish(&mut limit);
        assert_eq!((near.digits.as_str(), limit.digits.as_str()), ("179.996", "180"));
    }

    #[test]
    fn a_mix_is_shown_in_parts() {
        assert_eq!([2.0 / 8.0, 7.0 / 3.0, 1.0 / 6.0].map(mix), ["2:8", "7:3", "1:6"]);
    }
}
