//! The language's own functions, as an engineer writes them: by their usual signs, or in words.

use tiaowen_engine::Shown;
use tiaowen_engine::trace::{Form, Term};
use tiaowen_lang::program::{Builtin, Op};

use super::formula::{ATOM, Operand, Typesetter, WORDS, within};
use super::math::Math;

impl Typesetter<'_> {
    /// `result` is given where numbers are wanted and it is known.
    pub(super) fn builtin(&self, builtin: Builtin, arguments: &[Term], result: Option<&Shown>) -> Operand {
        use Builtin::*;
        let only = || Box::new(self.operand(&arguments[0]).0);
        let has_list = arguments.iter().any(|term| matches!(term.value, Shown::List(_)));
        match (builtin, arguments, result) {
            (Low | High, _, Some(result)) => self.value(result),
            (_, _, Some(result)) if has_list => self.value(result),
            (Sqrt, ..) => (Math::Root(only()), ATOM),
            (Abs, ..) => (Math::Fence("|", only(), "|"), ATOM),
            (Ceil, [_], _) => (Math::Fence("⌈", only(), "⌉"), ATOM),
            (Floor, [_], _) => (Math::Fence("⌊", only(), "⌋"), ATOM),
            (Sin | Cos | Tan | Ln | Exp, ..) | (Min | Max, [_, _, ..], _) => self.call(builtin.name(), arguments),
            (Asin, ..) => self.call("arcsin", arguments),
            (Acos, ..) => self.call("arccos", arguments),
            (Atan, ..) => self.call("arctan", arguments),
            (Log10, ..) => self.call("lg", arguments),
            (Mean, [_, _, ..], Some(_)) => self.mean(arguments),
            (MonthsLater | MonthsEarlier, [date, months], _) => {
                let (sign, level) = (if builtin == MonthsLater { "+" } else { "−" }, Op::Add.precedence());
                let [date, months] = [date, months].map(|term| within(self.operand(term), level));
                (Math::Row(vec![date, Math::Sign(sign), months]), level)
            }
            (NumberIn, [quantity, unit], _) => self.bare_number(quantity, unit),
            (Empirical, [formula, _], _) => self.operand(formula),
            (Dash, ..) => (Math::word("—"), ATOM),
            (Contains | StartsWith | EndsWith | HasValue, ..) => (self.tested(builtin, arguments, true), WORDS),
            _ => (self.function_in_words(builtin, arguments), WORDS),
        }
    }

    /// In an empirical formula a quantity is put in as a bare number, in the unit that the formula states.
    fn bare_number(&self, quantity: &Term, unit: &Term) -> Operand {
        match (self.known(quantity).and_then(Shown::figure), unit.value.figure()) {
            (Some(figure), Some(one)) => {
                let digits = tiaowen_engine::Figure::new(figure.si(), &one.unit).digits.replace('-', "−");
                (Math::Number { digits, unit: String::new() }, if figure.value < 0.0 { WORDS } else { ATOM })
            }
            _ => self.operand(quantity),
        }
    }

    fn function_in_words(&self, builtin: Builtin, arguments: &[Term]) -> Math {
        use Builtin::*;
        let names = self.names;
        let part = |term: &Term| match self.operand(term) {
            (words, WORDS) if !matches!(term.form, Form::If(_)) => words,
            operand => within(operand, Op::Multiply.precedence()),
        };
        let listed = |terms: &[Term]| Math::listed(terms.iter().map(part), names.pick("、", ", "));
        let (first, rest) = arguments.split_at(arguments.len().min(1));
        let (zh, en) = match builtin {
            Low => ("{0}的下限", "the bottom of {0}"),
            High => ("{0}的上限", "the top of {0}"),
            Round if rest.is_empty() => ("{0}修约至整数", "{0} rounded to a whole number"),
            Round => ("{0}修约至{1}", "{0} rounded to {1}"),
            Ceil => ("{0}向上取至{1}的整数倍", "{0} rounded up to a multiple of {1}"),
            Floor => ("{0}向下取至{1}的整数倍", "{0} rounded down to a multiple of {1}"),
            Remainder => ("{0}除以{1}的余数", "the remainder of {0} divided by {1}"),
            Date => ("{0}（只计年月日）", "the date of {0}"),
            Month => ("{0}的月份", "the month of {0}"),
            Clock => ("{0}的时刻", "the time of day of {0}"),
            TrimmedMean => ("{1}去掉最大和最小各{0}个后的平均值", "the mean of {1} without the greatest and least {0}"),
            Smallest => ("{1}中第{0}小的值", "number {0} from the smallest of {1}"),
            Largest => ("{1}中第{0}大的值", "number {0} from the largest of {1}"),
            Min => ("{2}的最小值", "the least of {2}"),
            Max => ("{2}的最大值", "the greatest of {2}"),
            Sum => ("{2}之和", "the sum of {2}"),
            Product => ("{2}之积", "the product of {2}"),
            Count => ("{2}的个数", "the number of values in {2}"),
            Mean => ("{2}的平均值", "the mean of {2}"),
            Median => ("{2}的中间值", "the median of {2}"),
            Stdev => ("{2}的标准差", "the standard deviation of {2}"),
            Cv => ("{2}的变异系数", "the coefficient of variation of {2}"),
            _ => return self.call(builtin.name(), arguments).0,
        };
        names.phrase(zh, en, [listed(first), listed(rest), listed(arguments)])
    }

    /// A function that gives a yes or a no, as a sentence.
    pub(super) fn tested(&self, builtin: Builtin, arguments: &[Term], holds: bool) -> Math {
        let (zh, en) = match (builtin, holds) {
            (Builtin::Contains, true) => ("{0}含有“{1}”", "{0} contains “{1}”"),
            (Builtin::Contains, false) => ("{0}不含“{1}”", "{0} does not contain “{1}”"),
            (Builtin::StartsWith, true) => ("{0}以“{1}”开头", "{0} starts with “{1}”"),
            (Builtin::StartsWith, false) => ("{0}不以“{1}”开头", "{0} does not start with “{1}”"),
            (Builtin::EndsWith, true) => ("{0}以“{1}”结尾", "{0} ends with “{1}”"),
            (Builtin::EndsWith, false) => ("{0}不以“{1}”结尾", "{0} does not end with “{1}”"),
            (Builtin::HasValue, true) => ("{0}在表中有规定", "the table has {0}"),
            (Builtin::HasValue, false) => ("{0}在表中没有规定", "the table has no {0}"),
            _ => ("—", "—"),
        };
        let part = |position: usize| arguments.get(position).map_or(Math::word(""), |term| self.side(term));
        self.names.phrase(zh, en, [part(0), part(1)])
    }
}
