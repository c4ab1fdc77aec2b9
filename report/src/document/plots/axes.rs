//! Scales with round ticks, and the frame that they are drawn on.

use super::{Anchor, GRID, INK, Pen, Picture, Point, rectangle};

/// Maps numbers onto a stretch of a picture.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub low: f64,
    pub high: f64,
    /// Where `low` and `high` fall.
    pub ends: (f64, f64),
    pub step: f64,
}

/// The least and the greatest.
pub(super) fn extent(numbers: impl IntoIterator<Item = f64>) -> (f64, f64) {
    numbers.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), one| (low.min(one), high.max(one)))
}

/// The least of 1, 2 and 5 times a power of ten that is at least `rough`.
pub(super) fn round_step(rough: f64) -> f64 {
    let power = 10f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|step| *step >= rough * 0.999).unwrap_or(10.0 * power)
}

impl Scale {
    /// Exactly from `low` to `high`, with a tick at most every `gap` pixels.
    pub fn exact((low, high): (f64, f64), ends: (f64, f64), gap: f64) -> Self {
        let high = if high - low > low.abs() * 1e-12 { high } else { low + low.abs().max(1.0) };
        Self { low, high, ends, step: round_step((high - low) * gap / (ends.1 - ends.0).abs()) }
    }

    /// The same, widened to end on ticks.
    pub fn rounded(self) -> Self {
        let (low, high) = ((self.low / self.step + 1e-9).floor(), (self.high / self.step - 1e-9).ceil());
        Self { low: low * self.step, high: high * self.step, ..self }
    }

    pub fn place(&self, number: f64) -> f64 {
        self.ends.0 + (number - self.low) / (self.high - self.low) * (self.ends.1 - self.ends.0)
    }

    /// Each tick's place and its number.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let (first, decimals) = ((self.low / self.step - 1e-9).ceil(), (-self.step.log10().floor()).max(0.0) as usize);
        let numbers = (0..40).map(|index| (first + f64::from(index)) * self.step + 0.0);
        let digits = |number: f64| match number.abs() < 1e10 && decimals < 9 {
            true => format!("{number:.decimals$}").replace('-', "−"),
            false => format!("{number:.2e}"),
        };
        numbers
            .take_while(|number| *number <= self.high + self.step * 1e-9)
            .map(|one| (self.place(one), digits(one)))
            .collect()
    }
}

impl Picture {
    /// A frame with its grid, numbers and titles. The numbers across go on the side where `up` starts.
    pub(super) fn axes(&mut self, (across, x_title): (Scale, &str), (up, y_title): (Scale, &str)) {
        let (near, far): (Point, Point) = ((across.ends.0, up.ends.0), (across.ends.1, up.ends.1));
        let outward = (near.1 - far.1).signum();
        let (columns, rows) = (across.ticks(), up.ticks());
        let verticals = columns.iter().map(|&(x, _)| vec![(x, near.1), (x, far.1)]);
        self.draw(Pen::Solid(GRID, 0.6), verticals.chain(rows.iter().map(|&(y, _)| vec![(near.0, y), (far.0, y)])));
        self.draw(Pen::Solid(INK, 0.7), [rectangle(near, far)]);
        columns.iter().for_each(|(x, number)| self.write(number, (*x, near.1 + 10.0 * outward), Anchor::Middle, INK));
        rows.iter().for_each(|(y, number)| self.write(number, (near.0 - 5.0, *y), Anchor::End, INK));
        self.write(x_title, ((near.0 + far.0) / 2.0, near.1 + 26.0 * outward), Anchor::Middle, INK);
        self.write(y_title, (2.0, far.1 - outward * if outward > 0.0 { 24.0 } else { 16.0 }), Anchor::Start, INK);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_cover_the_numbers() {
        let ticks = Scale::exact((-0.03, 0.31), (0.0, 200.0), 40.0).rounded().ticks();
        assert_eq!(Vec::from_iter(ticks.iter().map(|tick| &tick.1)), ["−0.1", "0.0", "0.1", "0.2", "0.3", "0.4"]);
    }

    #[test]
    fn one_number_still_has_a_scale() {
        assert_eq!(Scale::exact((5.0, 5.0), (10.0, 200.0), 40.0).place(5.0), 10.0);
    }
}
