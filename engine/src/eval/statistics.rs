//! Medians, deviations and the like, of arguments and of lists.

use tiaowen_lang::program::{Body, Builtin, Expr, Need, Node, Site, Type};
use tiaowen_lang::text;
use tiaowen_lang::vocabulary::KindId;

use super::number::{Sum, add, settle};
use super::{Evaluator, Frame, Value};

impl Evaluator<'_> {
    pub(super) fn statistic(&mut self, builtin: Builtin, written: &[Expr], frame: &Frame, site: Site) -> Value {
        if let (Builtin::Min | Builtin::Max, [a, b]) = (builtin, written)
            && matches!((&a.ty, &b.ty), (Type::Number(_), Type::Number(_)))
        {
            let (a, b) = (self.eval(a, frame), self.eval(b, frame));
            return self.heap.extreme(builtin == Builtin::Max, a, b);
        }
        let mut arguments = Vec::new();
        for argument in written {
            let value = self.eval(argument, frame);
            self.flatten(value, &mut arguments);
        }
        if arguments.iter().any(|value| matches!(value, Value::Unknown(_) | Value::Error(_))) {
            return self.heap.undecided(&arguments);
        }
        let (rank, values) = arguments.split_at(usize::from(builtin.takes_rank()));
        let least_rank = if builtin == Builtin::TrimmedMean { 0.0 } else { 1.0 };
        let rank = match rank {
            [] => 0,
            [Value::Number(rank)] if settle(*rank).fract() == 0.0 && settle(*rank) >= least_rank => {
                settle(*rank) as usize
            }
            [Value::Number(_)] => {
                let name = builtin.name();
                let message = text!(
                    "`{name}` 的第一个参数应是不小于 {least_rank} 的整数",
                    "the first argument of `{name}` must be a whole number, at least {least_rank}"
                );
                return self.heap.error(site, message);
            }
            _ => return self.heap.undecided(&arguments),
        };
        let wanted = least_count(builtin, rank);
        if values.len() < wanted {
            return self.too_few(builtin, written, [values.len(), wanted], site);
        }
        self.summarise(builtin, rank, values, site)
    }

    fn flatten(&self, value: Value, into: &mut Vec<Value>) {
        match value {
            Value::Items(list) => self.heap.items(list).iter().for_each(|&item| self.flatten(item, into)),
            single => into.push(single),
        }
    }

    /// More records would settle it, so it is unknown; where there are none to give, it is an error.
    fn too_few(&mut self, builtin: Builtin, written: &[Expr], [given, wanted]: [usize; 2], site: Site) -> Value {
        if let Some(kind) = written.iter().find_map(|argument| self.listed_kind(argument)) {
            return self.heap.unknown(Need::Records(kind));
        }
        let name = builtin.name();
        let message = text!(
            "`{name}` 至少需要 {wanted} 个值，这里只有 {given} 个",
            "`{name}` needs {wanted} or more values, and has {given}"
        );
        self.heap.error(site, message)
    }

    /// The kind of the records that an expression is a list of.
    fn listed_kind(&self, expr: &Expr) -> Option<KindId> {
        match &expr.written().node {
            Node::Aggregate(over) if matches!(expr.ty, Type::List(_)) => {
                self.listed_kind(&over.body).or(Some(over.kind))
            }
            Node::Value { value, .. } if let Body::Formula(formula) = &self.program[*value].body => {
                self.listed_kind(formula)
            }
            _ => None,
        }
    }

    /// `values` are numbers and spans, or else values of one choice.
    fn summarise(&mut self, builtin: Builtin, rank: usize, values: &[Value], site: Site) -> Value {
        if builtin == Builtin::Count {
            return Value::Number(values.len() as f64);
        }
        let ends = |value: &Value| match *value {
            Value::Choice(position) => Some((f64::from(position), f64::from(position))),
            _ => self.heap.interval(*value).map(|ends| (ends.low, ends.high)),
        };
        let (lows, highs): (Vec<_>, Vec<_>) = values.iter().filter_map(ends).unzip();
        let low = of_numbers(builtin, rank, lows);
        if values.iter().any(|value| matches!(value, Value::Span(_))) {
            // All but these rise with each of their values.
            return match builtin {
                Builtin::Stdev | Builtin::Cv | Builtin::Product => self.heap.undecided(values),
                _ => self.heap.hull(&[low, of_numbers(builtin, rank, highs)], values),
            };
        }
        match values.first() {
            Some(Value::Choice(_)) => Value::Choice(low as u32),
            _ if low.is_finite() => Value::Number(low),
            _ if builtin == Builtin::Cv => self.heap.error(
                site,
                text!("平均值为零，没有变异系数", "there is no coefficient of variation about a mean of zero"),
            ),
            _ => self.heap.error(site, text!("结果不是有限的实数", "the result is not a finite real number")),
        }
    }
}

fn least_count(builtin: Builtin, rank: usize) -> usize {
    match builtin {
        Builtin::Sum | Builtin::Count => 0,
        Builtin::Stdev | Builtin::Cv => 2,
        Builtin::TrimmedMean => rank.saturating_mul(2).saturating_add(1),
        _ => rank.max(1),
    }
}

fn of_numbers(builtin: Builtin, rank: usize, mut numbers: Vec<f64>) -> f64 {
    numbers.sort_by(f64::total_cmp);
    let count = numbers.len();
    match builtin {
        Builtin::Sum => total(numbers.iter().copied()),
        Builtin::Product => numbers.iter().product(),
        Builtin::Min => numbers[0],
        Builtin::Max => numbers[count - 1],
        Builtin::Smallest => numbers[rank - 1],
        Builtin::Largest => numbers[count - rank],
        Builtin::Median => mean(&numbers[(count - 1) / 2..=count / 2]),
        Builtin::Stdev => deviation(&numbers),
        // Scatter is never negative, so a mean below zero cannot meet a limit on it.
        Builtin::Cv => deviation(&numbers) / mean(&numbers).abs(),
        _ => mean(&numbers[rank..count - rank]),
    }
}

fn total(numbers: impl Iterator<Item = f64>) -> f64 {
    let mut sum = Sum::default();
    numbers.for_each(|number| sum.push(number));
    sum.total()
}

fn mean(numbers: &[f64]) -> f64 {
    total(numbers.iter().copied()) / numbers.len() as f64
}

/// That of a sample: the divisor is one less than the count.
fn deviation(numbers: &[f64]) -> f64 {
    let mean = mean(numbers);
    (total(numbers.iter().map(|&number| add(number, -mean).powi(2))) / (numbers.len() - 1) as f64).sqrt()
}
