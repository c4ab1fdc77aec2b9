//! Numbers: signs, separators, and the unit that follows.

/// What a comma in a number means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Decimal {
    /// `1,234.5`
    #[default]
    Point,
    /// `1234,5`
    Comma,
    /// Nothing says which, so a number with a comma is not read.
    Unsure,
}

/// A number, and whatever was typed after it.
#[derive(Debug, PartialEq)]
pub struct Quantity<'t> {
    pub number: f64,
    /// The size of the last digit: 0.1 for 190.3.
    pub last_digit: f64,
    pub unit: &'t str,
}

impl<'t> Quantity<'t> {
    /// Reads text that is already half-width. None unless it starts with one well-formed number.
    pub fn split(text: &'t str, decimal: Decimal) -> Option<Self> {
        let text = text.trim_start_matches(['Φ', 'φ', 'ф', 'Ф', 'Ø', 'ø', '⌀']);
        let unsigned = text.strip_prefix(['+', '-', '±']).unwrap_or(text).trim_start();
        let length = unsigned.find(|c: char| !matches!(c, '0'..='9' | '.' | ',')).unwrap_or(unsigned.len());
        let (digits, rest) = unsigned.split_at(length);
        let (point, group) = if decimal == Decimal::Comma { (',', '.') } else { ('.', ',') };
        let (whole, fraction) = digits.split_once(point).unwrap_or((digits, ""));
        // Beside decimal commas, a lone `1.234` could be either.
        if whole.contains(group) && !(is_grouped(whole, group) && (decimal == Decimal::Point || !fraction.is_empty())) {
            return None;
        }
        let (exponent, unit) = split_exponent(rest);
        let is_plain = rest.len() == unit.len() && !digits.contains(',') && point == '.' && fraction.len() < 20;
        let spelt_out = || format!("{}.{fraction}e{exponent}", whole.replace(group, "")).parse();
        let size: f64 = if is_plain { digits.parse() } else { spelt_out() }.ok()?;
        let unit = unit.trim();
        if !size.is_finite() || unit.starts_with(|c: char| c.is_numeric()) || text.starts_with('±') && size != 0.0 {
            return None;
        }
        let last_digit = match is_plain {
            true => 1.0 / 10u64.pow(fraction.len() as u32) as f64,
            false => format!("1e{}", i64::from(exponent) - fraction.len() as i64).parse().ok()?,
        };
        Some(Self { number: if text.starts_with('-') { 0.0 - size } else { size }, last_digit, unit })
    }
}

fn is_grouped(whole: &str, separator: char) -> bool {
    let mut groups = whole.split(separator);
    groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'))
        && groups.all(|group| group.len() == 3)
}

fn split_exponent(text: &str) -> (i32, &str) {
    let split = text.strip_prefix(['e', 'E']).and_then(|signed| {
        let rest = signed.strip_prefix(['+', '-']).unwrap_or(signed).trim_start_matches(|c: char| c.is_ascii_digit());
        Some((signed[..signed.len() - rest.len()].parse().ok()?, rest))
    });
    split.unwrap_or((0, text))
}

/// A mix such as `2:8`: its first part over the rest.
pub fn parse_mix(text: &str, decimal: Decimal) -> Option<f64> {
    let part = |part: &str| {
        Quantity::split(part.trim(), decimal)
            .filter(|part| part.unit.is_empty() && part.number >= 0.0)
            .map(|part| part.number)
    };
    let parts: Vec<f64> = text.split([':', '比']).map(part).collect::<Option<_>>()?;
    let rest: f64 = parts[1..].iter().sum();
    // A spreadsheet turns `1:2.5` into the time 00:01:02.5.
    (rest > 0.0 && (parts[0] > 0.0 || parts.len() == 2)).then(|| parts[0] / rest)
}

/// The number in plain ASCII digits that `bytes` starts with, and its length. It equals what [`Quantity::split`] gives.
#[inline]
pub fn plain_number(bytes: &[u8], point: u8) -> Option<(f64, usize)> {
    const POWERS: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    let start = usize::from(*bytes.first()? == b'-');
    let (mut at, mut digits) = (start, 0i64);
    let mut take_digits = |at: &mut usize| {
        while let Some(digit @ 0..=9) = bytes.get(*at).map(|byte| byte.wrapping_sub(b'0')) {
            digits = digits.wrapping_mul(10).wrapping_add(digit.into());
            *at += 1;
        }
    };
    take_digits(&mut at);
    let whole_end = at;
    let mut decimals = 0;
    if bytes.get(at) == Some(&point) {
        at += 1;
        take_digits(&mut at);
        decimals = at - whole_end - 1;
    }
    // Up to 15 digits and a power of ten are both exact, so their quotient is correctly rounded.
    (whole_end > start && at - start <= 15)
        .then(|| ((if start == 1 { -digits } else { digits }) as f64 / POWERS[decimals], at))
}

impl Decimal {
    pub fn mark(self) -> u8 {
        if self == Self::Comma { b',' } else { b'.' }
    }
}
