//! Arithmetic in which a value typed on a limit is on the limit.
//!
//! Binary floats cannot hold most decimals, so `42.56 - 42.51` is not quite `0.05`. Two things undo that noise.
//! Numbers within one part in 10¹³ compare as equal. And where a subtraction cancels leading digits, which magnifies
//! the noise, a result within that noise of a 14-digit decimal is taken to be that decimal.

use std::cmp::Ordering;

use tiaowen_lang::vocabulary::Band;

const TOLERANCE: f64 = 1e-13;

/// The powers of ten that a float holds exactly.
const POWERS: [f64; 23] = {
    let mut powers = [1.0; 23];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10.0;
        exponent += 1;
    }
    powers
};

#[inline]
pub(crate) fn compare(a: f64, b: f64) -> Ordering {
    let slack = TOLERANCE * a.abs();
    i8::from(a - b > slack).cmp(&i8::from(b - a > slack))
}

#[inline]
pub(crate) fn add(a: f64, b: f64) -> f64 {
    let (sum, largest) = (a + b, a.abs().max(b.abs()));
    if sum.abs() * 16.0 < largest { without_noise(sum, largest) } else { sum }
}

#[inline]
fn without_noise(sum: f64, largest: f64) -> f64 {
    let noise = 4.0 * f64::EPSILON * largest;
    // log10(2) is close to 1233 / 4096.
    let magnitude = (((largest.to_bits() >> 52) as i32 - 1023) * 1233) >> 12;
    let Some(scale) = POWERS.get((13 - magnitude) as usize) else { return if sum.abs() <= noise { 0.0 } else { sum } };
    let decimal = (sum * scale + 0.5f64.copysign(sum)) as i64 as f64 / scale;
    if (decimal - sum).abs() <= noise { decimal } else { sum }
}

/// `number`, or the whole number that it equals.
pub(crate) fn settle(number: f64) -> f64 {
    if compare(number, number.round()).is_eq() { number.round() } else { number }
}

/// The nearest multiple of `step`; of two that are as near, the even one (GB/T 8170).
pub(crate) fn round_to(number: f64, step: f64) -> f64 {
    let steps = (settle(2.0 * number / step) / 2.0).round_ties_even();
    // Dividing by 10 is exact where multiplying by 0.1 is not. Adding zero turns -0 into 0.
    let parts = settle(1.0 / step);
    0.0 + if parts.fract() == 0.0 { steps / parts } else { steps * step }
}

#[inline]
pub(crate) fn in_band(band: &Band, number: f64) -> bool {
    let beyond = |side: Ordering, included: bool| side.is_gt() || side.is_eq() && included;
    band.low.is_none_or(|edge| beyond(compare(number, edge.at), edge.included))
        && band.high.is_none_or(|edge| beyond(compare(edge.at, number), edge.included))
}

/// A running sum that keeps what rounding drops, so that a million terms are as exact as two.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sum {
    total: f64,
    dropped: f64,
    largest: f64,
}

impl Sum {
    #[inline]
    pub fn push(&mut self, term: f64) {
        let total = self.total + term;
        self.dropped +=
            if self.total.abs() >= term.abs() { (self.total - total) + term } else { (term - total) + self.total };
        self.total = total;
        self.largest = self.largest.max(term.abs());
    }

    pub fn total(self) -> f64 {
        let total = self.total + self.dropped;
        if total.abs() * 16.0 < self.largest { without_noise(total, self.largest) } else { total }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_on_the_limit_is_on_it_at_any_height() {
        for level in [0u64, 42_510, 4_999_990, 4_321_987_650] {
            let metres = |millimetres: u64| millimetres as f64 / 1000.0;
            let rise = add(metres(level + 50), -metres(level));
            assert!(compare(rise, 0.05).is_eq(), "{level}: {rise}");
            let beyond = add(metres(level + 50) + 1e-6, -metres(level));
            assert!(compare(beyond, 0.05).is_gt(), "{level}: {beyond}");
        }
    }

    #[test]
    fn a_whole_share_is_not_rounded_up() {
        assert_eq!(settle(350.0 * 0.02).ceil(), 7.0);
        assert_eq!(settle(100.0 * 0.07).ceil(), 7.0);
        assert_eq!(settle(351.0 * 0.02).ceil(), 8.0);
    }

    #[test]
    fn every_decimal_rounds_as_its_digits_say() {
        for thousandths in -20_000i64..20_000 {
            for step in [10, 20, 50, 100, 500, 5000] {
                let (below, rest) = (thousandths.div_euclid(step), thousandths.rem_euclid(step));
                let up = 2 * rest > step || 2 * rest == step && below % 2 != 0;
                let wanted = ((below + i64::from(up)) * step) as f64 / 1000.0;
                assert_eq!(
                    round_to(thousandths as f64 / 1000.0, step as f64 / 1000.0),
                    wanted,
                    "{thousandths} to {step}"
                );
            }
        }
    }

    #[test]
    fn a_million_tenths_make_a_hundred_thousand() {
        let mut sum = Sum::default();
        (0..1_000_000).for_each(|_| sum.push(0.1));
        assert!(compare(sum.total(), 100_000.0).is_eq());
    }
}
