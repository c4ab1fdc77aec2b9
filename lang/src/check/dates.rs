//! Dates in rules. One is written in quotes, since `2026-04-14` is a subtraction.

use jiff::civil::{Date, DateTime, Time, date};

use super::Checker;
use super::types::poison;
use crate::program::{Expr, Node, Type};
use crate::text;

const EPOCH: DateTime = date(1970, 1, 1).at(0, 0, 0, 0);

/// `2026-04-14`, `2026-04-14 08:05` or `2026-04-14 08:05:30`, in seconds from the start of 1970.
fn seconds(written: &str) -> Option<f64> {
    let (day, clock) = written.split_once([' ', 'T']).unwrap_or((written, "00:00"));
    let day = Date::strptime("%Y-%m-%d", day).ok().filter(|day| day.year() >= 1000)?;
    Some(day.at(0, 0, 0, 0).duration_since(EPOCH).as_secs_f64() + clock_seconds(clock)?)
}

/// `08:05` or `08:05:30`, in seconds from midnight.
pub(super) fn clock_seconds(written: &str) -> Option<f64> {
    let clock = Time::strptime("%H:%M", written).or_else(|_| Time::strptime("%H:%M:%S", written)).ok()?;
    Some(clock.duration_since(Time::midnight()).as_secs_f64())
}

/// A time as a rule file writes it, without its quotes.
pub(crate) fn written(seconds: f64) -> String {
    let moment = EPOCH.checked_add(jiff::SignedDuration::from_secs(seconds as i64)).unwrap_or(EPOCH);
    moment.to_string().replace("T00:00:00", "").replace('T', " ")
}

impl Checker<'_> {
    fn literal(&self, expr: &Expr) -> Option<&str> {
        if let Node::Text(index) = expr.node { Some(&self.program.texts[index as usize]) } else { None }
    }

    /// Whether it is text in quotes that reads as a date.
    pub(super) fn is_date(&self, expr: &Expr) -> bool {
        self.literal(expr).and_then(seconds).is_some()
    }

    /// An expression where a time is expected: there, text in quotes is a date.
    pub(super) fn dated(&mut self, expr: Expr) -> Expr {
        let Some(typed) = self.literal(&expr) else { return expr };
        if let Some(seconds) = seconds(typed) {
            return Expr { node: Node::Number(seconds), ty: Type::Time, site: expr.site };
        }
        let help = match clock_seconds(typed) {
            Some(_) => text!("只比较钟点请写 `clock(t) >= 8 h`", "for a time of day, write `clock(t) >= 8 h`"),
            None => text!(
                "写作 \"2026-04-14\" 或 \"2026-04-14 08:05\"",
                "write it as \"2026-04-14\" or \"2026-04-14 08:05\""
            ),
        };
        self.error_with("date", expr.site, text!("“{typed}”不是日期", "\"{typed}\" is not a date"), help);
        poison(expr.site)
    }

    /// Reports a date without its quotes where a time belongs, and offers them.
    pub(super) fn wants_quotes(&mut self, expr: &Expr, wanted: &Type) -> bool {
        let typed = self.program.text(expr.site).replace(' ', "");
        let is_bare_date = *wanted == Type::Time && seconds(&typed).is_some();
        if is_bare_date {
            let error = self.diagnostic("date", expr.site, text!("日期应写在引号中", "a date is written in quotes"));
            let help = text!("请写 \"{typed}\"", "write \"{typed}\"");
            self.report(expr.site, error.help(help).fix(expr.site.span, format!("\"{typed}\"")));
        }
        is_bare_date
    }
}
