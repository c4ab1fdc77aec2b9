//! The built-in functions, on numbers, on spans, and on what is not known.

use std::f64::consts::{FRAC_PI_2, PI};

use jiff::civil::{Date, date};
use tiaowen_lang::program::{Builtin, Expr, Op, Site};
use tiaowen_lang::text;

use super::number::{add, round_to, settle};
use super::{Evaluator, Frame, Heap, Interval, Value};

const DAY: f64 = 86_400.0;
const EPOCH: Date = date(1970, 1, 1);

impl Evaluator<'_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, written: &[Expr], frame: &Frame, site: Site) -> Value {
        if builtin.is_statistic() {
            return self.statistic(builtin, written, frame, site);
        }
        match written {
            [only] => {
                let argument = self.eval(only, frame);
                self.heap.function(builtin, argument, site)
            }
            [first, second] => {
                let (first, second) = (self.eval(first, frame), self.eval(second, frame));
                self.function_of_two(builtin, first, second, site)
            }
            // A dash, where it is shown apart from any lookup.
            _ => self.heap.undecided(&[]),
        }
    }

    fn function_of_two(&mut self, builtin: Builtin, a: Value, b: Value, site: Site) -> Value {
        let test = |text: &str, part: &str| match builtin {
            Builtin::StartsWith => text.starts_with(part),
            Builtin::EndsWith => text.ends_with(part),
            _ => text.contains(part),
        };
        if let Some((text, part)) = self.text(a).zip(self.text(b)) {
            return Value::Bool(test(text, part));
        }
        match (builtin, a, b) {
            (Builtin::NumberIn, ..) => self.heap.arithmetic(Op::Divide, a, b, site),
            (Builtin::Empirical, ..) => self.heap.arithmetic(Op::Multiply, a, b, site),
            (Builtin::MonthsLater, Value::Number(time), Value::Number(months)) => {
                self.heap.months_after(time, months, site)
            }
            (Builtin::MonthsEarlier, Value::Number(time), Value::Number(months)) => {
                self.heap.months_after(time, -months, site)
            }
            (Builtin::Round | Builtin::Ceil | Builtin::Floor | Builtin::Remainder, _, Value::Number(step)) => {
                self.heap.stepped(builtin, a, step, site)
            }
            _ => self.heap.undecided(&[a, b]),
        }
    }
}

/// None for a time of day alone, which after a night shift may run into a second day.
fn day_of(time: f64) -> Option<Date> {
    let days = jiff::Span::new().try_days((time / DAY).floor() as i64).ok()?;
    EPOCH.checked_add(days).ok().filter(|_| !(0.0..2.0 * DAY).contains(&time))
}

impl Interval {
    /// Whether it holds `first` or any number a multiple of π from it.
    fn holds_turn(self, first: f64) -> bool {
        first + ((self.low - first) / PI).ceil() * PI <= self.high
    }
}

impl Heap {
    /// A built-in function of one argument.
    pub(super) fn function(&mut self, builtin: Builtin, argument: Value, site: Site) -> Value {
        let x = match (builtin, self.interval(argument)) {
            (Builtin::HasValue, _) if self.is_dash(argument) => return Value::Bool(false),
            (Builtin::HasValue, _) if !matches!(argument, Value::Unknown(_) | Value::Error(_)) => {
                return Value::Bool(true);
            }
            (_, None) => return argument,
            (_, Some(x)) => x,
        };
        let function: fn(f64) -> f64 = match builtin {
            Builtin::Low => return Value::Number(x.low),
            Builtin::High => return Value::Number(x.high),
            Builtin::Round | Builtin::Ceil | Builtin::Floor => return self.stepped(builtin, argument, 1.0, site),
            Builtin::Sqrt => f64::sqrt,
            Builtin::Ln => f64::ln,
            Builtin::Log10 => f64::log10,
            Builtin::Exp => f64::exp,
            Builtin::Sin => f64::sin,
            Builtin::Cos => f64::cos,
            Builtin::Tan => |angle| if angle.cos().abs() < 1e-15 { f64::NAN } else { angle.tan() },
            Builtin::Asin => |sine| settle(sine).asin(),
            Builtin::Acos => |cosine| settle(cosine).acos(),
            Builtin::Atan => f64::atan,
            Builtin::Date => |time| time - time.rem_euclid(DAY),
            Builtin::Month => |time| day_of(time).map_or(f64::NAN, |day| day.month().into()),
            Builtin::Clock => |time| time.rem_euclid(DAY),
            _ => f64::abs,
        };
        let (from, to) = (function(x.low), function(x.high));
        match (builtin, argument) {
            (_, Value::Number(_)) if from.is_finite() => Value::Number(from),
            (_, Value::Number(_)) => {
                let name = builtin.name();
                self.error(site, text!("`{name}` 对这个数没有定义", "`{name}` is not defined for this number"))
            }
            (Builtin::Abs, _) if x.holds(0.0) => self.hull(&[0.0, from, to], &[argument]),
            (Builtin::Sin, _) if x.holds_turn(FRAC_PI_2) => self.hull(&[-1.0, 1.0], &[argument]),
            (Builtin::Cos, _) if x.holds_turn(0.0) => self.hull(&[-1.0, 1.0], &[argument]),
            (Builtin::Tan, _) if x.holds_turn(FRAC_PI_2) => Value::Unknown(x.needs),
            (Builtin::Clock | Builtin::Month, _) => Value::Unknown(x.needs),
            _ => self.hull(&[from, to], &[argument]),
        }
    }

    /// Rounds to a multiple of `step`, or gives what is left over the multiple below.
    fn stepped(&mut self, builtin: Builtin, value: Value, step: f64, site: Site) -> Value {
        let Some(x) = self.interval(value) else { return value };
        if step <= 0.0 {
            let name = builtin.name();
            return self.error(
                site,
                text!("`{name}` 的第二个参数应大于零", "the second argument of `{name}` must be above zero"),
            );
        }
        // Adding zero turns -0 into 0.
        let multiple = |number: f64| match builtin {
            Builtin::Round => round_to(number, step),
            Builtin::Ceil => settle(number / step).ceil() * step + 0.0,
            _ => settle(number / step).floor() * step + 0.0,
        };
        match (builtin, value) {
            _ if !multiple(x.low).is_finite() => {
                self.error(site, text!("结果不是有限的实数", "the result is not a finite real number"))
            }
            (Builtin::Remainder, Value::Number(number)) if settle(number / step).fract() == 0.0 => Value::Number(0.0),
            (Builtin::Remainder, Value::Number(number)) => Value::Number(add(number, -multiple(number))),
            (Builtin::Remainder, _) => Value::Unknown(x.needs),
            (_, Value::Number(number)) => Value::Number(multiple(number)),
            _ => self.hull(&[multiple(x.low), multiple(x.high)], &[value]),
        }
    }

    /// The same day and time of a later month, or that month's last day if it has no such day.
    fn months_after(&mut self, time: f64, months: f64, site: Site) -> Value {
        let months = settle(months);
        let Some(start) = day_of(time) else {
            return self.error(
                site,
                text!("这个时刻没有日期，不能加减月或年", "this time has no date to count months or years from"),
            );
        };
        if months.fract() != 0.0 {
            return self.error(site, text!("日期只能加减整月", "a date moves only by whole months"));
        }
        match jiff::Span::new().try_months(months as i64).and_then(|months| start.checked_add(months)) {
            Ok(end) => Value::Number(end.duration_since(EPOCH).as_secs_f64() + time.rem_euclid(DAY)),
            Err(_) => self.error(site, text!("日期超出了可计算的范围", "the date is too far off to compute with")),
        }
    }
}
