//! One result drawn against the input that was solved for.

use tiaowen_engine::{Figure, Finding, Solution, Status, sweep};

use crate::Solved;

/// How many steps the input is tried in.
const STEPS: u32 = 60;

/// A result at values of an input, around its present value and the nearest that would pass.
pub struct Chart {
    /// In order of the input, whose present value is among them.
    pub trials: Vec<Trial>,
    /// The unit of what is found, and of its limits.
    pub unit: String,
}

pub struct Trial {
    /// In [`Solved::unit`].
    pub at: f64,
    pub status: Status,
    /// The number that the result turns on, if it turns on one, and its lower and upper limit.
    pub found: Option<f64>,
    pub limits: [Option<f64>; 2],
}

impl Solved {
    #[doc(hidden)]
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    #[doc(hidden)]
    pub fn chart(&self, finding: Finding) -> Chart {
        let Solution { subject, input, present, required, advised, searched, .. } = &self.solution;
        let ends = required.iter().chain(advised).flat_map(|stretch| [&stretch.low, &stretch.high]);
        let mut marks = Vec::from_iter(ends.filter(|end| !end.set_by.is_empty()).map(|end| end.at.si()));
        let middle = present.as_ref().map(Figure::si).or(marks.first().copied()).unwrap_or(searched.0.si());
        marks.sort_by(|a, b| (a - middle).abs().total_cmp(&(b - middle).abs()));
        let nearest = marks.first().copied().unwrap_or(middle);
        let margin = match (nearest - middle).abs() {
            0.0 => middle.abs().max(searched.0.unit.to_si(1.0)) * 0.6,
            gap => gap.max(middle.abs() * 0.02) * 1.5,
        };
        let (low, high) = (middle.min(nearest) - margin, middle.max(nearest) + margin);
        let steps = (0..=STEPS).map(|step| low + (high - low) * f64::from(step) / f64::from(STEPS));
        let is_whole = self.checked.review().rules().vocabulary()[*input].whole;
        let mut values =
            Vec::from_iter(steps.chain([middle, nearest]).map(|at| if is_whole { at.round() } else { at }));
        values.sort_by(f64::total_cmp);
        values.dedup();

        let tried = sweep(self.checked.outcome(), finding, (*subject, *input), &values);
        let unit = tried.iter().find_map(|(_, _, measure)| Some(measure.as_ref()?.unit.clone()));
        let trials = tried.into_iter().map(|(at, status, measure)| {
            // A check may turn on one quantity here and on another there, and only one can be drawn.
            let measure = measure.filter(|measure| Some(&measure.unit) == unit.as_ref());
            let shown = |si: f64| Some(measure.as_ref()?.unit.express(si));
            let limit = |limit: Option<(f64, bool)>| shown(limit?.0);
            Trial {
                at: Figure::tidy(at, &searched.0.unit),
                status,
                found: measure.as_ref().and_then(|measure| shown(measure.value)),
                limits: measure.as_ref().map_or([None; 2], |measure| [limit(measure.low), limit(measure.high)]),
            }
        });
        Chart { trials: trials.collect(), unit: unit.as_ref().map_or("", |unit| unit.symbol()).to_owned() }
    }
}
