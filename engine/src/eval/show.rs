//! The evaluator's values, made ready to show.

use tiaowen_lang::program::Type;

use super::{Evaluator, Value};
use crate::{Datum, Figure, Shown};

impl Evaluator<'_> {
    /// As [`Self::show`], with just the decimals of the step that it was rounded to, if it was.
    pub fn show_rounded(&self, value: Value, ty: &Type, step: Option<f64>) -> Shown {
        let mut shown = self.show(value, ty);
        if let Some(step) = step {
            shown.figures_mut().into_iter().for_each(|figure| figure.keep_decimals_of(step));
        }
        shown
    }

    /// A value, ready to show.
    pub fn show(&self, value: Value, ty: &Type) -> Shown {
        let unit = ty.unit().cloned().unwrap_or_else(tiaowen_lang::Unit::none);
        let datum = |datum| Shown::of_input(self.program, ty, Some(datum));
        match (value, self.heap.interval(value), ty) {
            (Value::Number(seconds), _, Type::Time) => datum(Datum::Number(seconds)),
            (Value::Number(number), ..) => Shown::Number(Figure::new(number, &unit)),
            (Value::Span(_), Some(ends), _) => Shown::Span(Figure::new(ends.low, &unit), Figure::new(ends.high, &unit)),
            (_, Some(ends), _) => Shown::Range(Figure::new(ends.low, &unit), Figure::new(ends.high, &unit)),
            (Value::Bool(yes), ..) => Shown::Bool(yes),
            (Value::Choice(position), ..) => datum(Datum::Choice(position)),
            (Value::Items(index), _, Type::List(item)) => {
                Shown::List(self.heap.items(index).iter().map(|&value| self.show(value, item)).collect())
            }
            (Value::Items(index), _, Type::Record(script)) => {
                let results = self.heap.items(index).iter().zip(&self.program[*script].results);
                Shown::List(results.map(|(&value, result)| self.show(value, &result.ty)).collect())
            }
            (Value::Error(index), ..) => Shown::Error(self.heap.fault(index).message.clone()),
            _ => self.text(value).map_or(Shown::Unknown, |text| Shown::Text(text.to_owned())),
        }
    }
}
