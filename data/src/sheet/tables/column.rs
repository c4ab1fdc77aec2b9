//! The column of one input, and what each of its cells holds.

use tiaowen_engine::{Datum, admits};
use tiaowen_lang::program::Type;
use tiaowen_lang::vocabulary::{Input, InputId, Vocabulary};
use tiaowen_lang::{Diagnostic, Unit, text};

use crate::sheet::row::{Mark, Row};
use crate::sheet::words;
use crate::typed::{
    Context, Decimal, Fault, Moment, Quantity, narrow, parse_unit, plain_number, read_value, shortened,
};

/// The days from a spreadsheet's day 0 to the start of 1970.
const EPOCH: f64 = 25_569.0;
/// Stands for the year of a date that has none, until its table is finished. It is a leap year, and before any record.
pub const NO_YEAR: i16 = 1600;

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub at: usize,
    pub heading: String,
    pub input: InputId,
    /// The other inputs that the heading may mean, until a cell's unit tells.
    pub others: Vec<InputId>,
    pub unit: Option<Unit>,
    /// Whether the project file gives the unit.
    pub unit_is_given: bool,
    /// The further columns that measure the same, if its value is the mean of several gauges.
    pub gauges: Vec<usize>,
    /// Whether it holds what gauges show, which need not start from zero.
    pub dial: Option<Dial>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dial {
    /// Its heading says that they are readings.
    Raw,
    /// They may have been zeroed.
    Unstated,
}

/// What holds for every cell of a sheet.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Conventions {
    pub decimal: Decimal,
    pub year: Option<i16>,
}

pub enum Reading {
    Blank,
    /// A mark that nothing was recorded.
    Missing,
    Ditto,
    /// A value as facts hold it, from a number that relies on the column's unit.
    Bare(f64),
    Value(f64),
    /// A date with no year, as a moment of [`NO_YEAR`].
    Yearless(f64),
    Text,
    NoUnit,
    Bad(Box<Fault>),
}

impl Reading {
    /// Whether the cell is a well-formed number, choice or time.
    pub fn is_value(&self) -> bool {
        matches!(self, Self::Bare(_) | Self::Value(_) | Self::Yearless(_) | Self::NoUnit)
    }

    /// The sum of two gauges. With one of them unread there is none, since the other alone would tilt the mean.
    fn plus(self, other: Self) -> Self {
        match (self, other) {
            (Self::Bare(a), Self::Bare(b)) => Self::Bare(a + b),
            (Self::Bare(a) | Self::Value(a), Self::Bare(b) | Self::Value(b)) => Self::Value(a + b),
            (fault @ (Self::Bad(_) | Self::NoUnit), _) | (_, fault @ (Self::Bad(_) | Self::NoUnit)) => fault,
            (Self::Blank, Self::Blank) => Self::Blank,
            _ => Self::Missing,
        }
    }
}

impl Column {
    /// Whether only the sheet says that its bare numbers are percentages.
    pub fn is_percentage(&self) -> bool {
        self.unit.as_ref().is_some_and(|unit| unit.symbol() == "%") && !self.unit_is_given
    }

    /// The unit of a bare number, if the column may have one.
    pub fn bare_unit(&self, input: &Input) -> Option<Unit> {
        let shown = input.unit().filter(|shown| !shown.is_ratio())?;
        self.unit.clone().or_else(|| shown.symbol().is_empty().then(|| shown.clone()))
    }

    /// The sheet's columns that it is read from.
    pub fn places(&self) -> impl Iterator<Item = usize> + Clone {
        std::iter::once(self.at).chain(self.gauges.iter().copied())
    }

    /// What it holds in a row.
    pub fn read_in(&self, vocabulary: &Vocabulary, row: &Row, conventions: Conventions) -> Reading {
        let readings = self.places().map(|at| self.read_at(vocabulary, row, at, conventions));
        match readings.reduce(Reading::plus) {
            Some(Reading::Bare(sum)) => Reading::Bare(sum / (self.gauges.len() + 1) as f64),
            Some(Reading::Value(sum)) => Reading::Value(sum / (self.gauges.len() + 1) as f64),
            other => other.unwrap_or(Reading::Blank),
        }
    }

    pub fn read_at(&self, vocabulary: &Vocabulary, row: &Row, at: usize, conventions: Conventions) -> Reading {
        match row.mark(at).and_then(|mark| doubt(mark, row.text(at))) {
            Some(error) => Reading::Bad(Box::new(Fault { error, meant: None })),
            None if row.is_struck(at) => Reading::Missing,
            None => self.read(vocabulary, row.text(at), conventions),
        }
    }

    pub fn read(&self, vocabulary: &Vocabulary, text: &str, Conventions { decimal, .. }: Conventions) -> Reading {
        let input = &vocabulary[self.input];
        let plain = plain_number(text.as_bytes(), decimal.mark())
            .filter(|number| number.1 == text.len())
            .map(|number| number.0);
        match (plain, &self.unit) {
            _ if text.is_empty() => return Reading::Blank,
            (Some(number), Some(unit)) if admits(input, unit.to_si(number)).is_ok() => {
                return Reading::Bare(unit.to_si(number));
            }
            _ if let Some(moment) = Moment::written_in_full(text).filter(|_| input.ty == Type::Time)
                && admits(input, moment.seconds()).is_ok() =>
            {
                return Reading::Value(moment.seconds());
            }
            _ if words::is_ditto(text) => return Reading::Ditto,
            _ if words::is_missing(text) => return Reading::Missing,
            _ if words::is_broken_formula(text) => {
                return Reading::Bad(Box::new(Fault { error: broken_formula(text), meant: None }));
            }
            _ => {}
        }
        let narrowed = narrow(text);
        if let Some(reading) = (input.ty == Type::Time).then(|| incomplete_moment(&narrowed)).flatten() {
            return reading;
        }
        let is_quantity = input.unit().is_some_and(|unit| !unit.is_ratio());
        let is_bare =
            is_quantity && Quantity::split(&narrowed, decimal).is_some_and(|quantity| quantity.unit.is_empty());
        if is_bare && self.bare_unit(input).is_none() {
            return Reading::NoUnit;
        }
        match read_value(vocabulary, input, text, Context { unit: self.unit.as_ref(), decimal, year: None }) {
            Ok(Datum::Number(number)) if is_bare => Reading::Bare(number),
            Ok(Datum::Number(number)) => Reading::Value(number),
            Ok(Datum::Bool(yes)) => Reading::Value(yes.into()),
            Ok(Datum::Choice(position)) => Reading::Value(position.into()),
            Ok(Datum::Text(_)) => Reading::Text,
            Err(_) if text == "无" => Reading::Missing,
            Err(fault) => Reading::Bad(with_decimal_advice(fault, &narrowed, is_quantity)),
        }
    }

    /// The other input that a cell's own unit shows the heading to mean.
    pub fn meant_by(&self, vocabulary: &Vocabulary, text: &str, decimal: Decimal) -> Option<InputId> {
        let unit = parse_unit(Quantity::split(&narrow(text), decimal)?.unit)?;
        self.others.iter().copied().find(|&other| vocabulary[other].ty.dimension() == Some(unit.dimension()))
    }
}

/// A date that has lost its format and is a count of days, or one that has no year.
fn incomplete_moment(text: &str) -> Option<Reading> {
    if let Ok(days @ 30_000.0..80_000.0) = text.parse::<f64>() {
        return Some(Reading::Value(((days - EPOCH) * 86_400.0).round()));
    }
    let moment = Moment::parse(text, Some(NO_YEAR))?;
    (moment.date?.year() == NO_YEAR).then(|| Reading::Yearless(moment.seconds()))
}

/// The day that a cell names, as the moment at which it starts. One with no year is in [`NO_YEAR`].
pub fn day_in(text: &str) -> Option<f64> {
    let text = narrow(text);
    let seconds = match incomplete_moment(&text) {
        Some(Reading::Value(seconds)) => seconds,
        _ => {
            let dated = |text: &str| Moment::parse(text, Some(NO_YEAR)).filter(|moment| moment.date.is_some());
            // Where a day is expected, `4.14` is one.
            dated(&text).or_else(|| dated(&format!("{text} 0:00")))?.seconds()
        }
    };
    Some(seconds - seconds.rem_euclid(86_400.0))
}

/// Why a cell with a mark cannot be read, if it cannot.
pub fn doubt(mark: Mark, text: &str) -> Option<Diagnostic> {
    let text = shortened(text);
    let (message, help) = match mark {
        Mark::Struck | Mark::IdleZero => return None,
        Mark::Scaled => (
            text!(
                "单元格格式把存入的数缩小后显示为 {text}，看不出哪个数才是本意",
                "this cell's number format scales the number that it holds, to show {text}, and either may be meant"
            ),
            text!(
                "请把格式改为常规，并按表头的单位填写",
                "give the cells a plain format, and numbers in their heading's unit"
            ),
        ),
        Mark::Misaligned => (
            text!(
                "这一行的格数与表头不同，从空格看不出 `{text}` 属于哪一列",
                "this row has not as many cells as the header, and its spaces do not show the column of `{text}`"
            ),
            text!("请在空着的格中写 /，或改用逗号分隔", "write / in each empty cell, or put commas between the cells"),
        ),
    };
    Some(Diagnostic::error("value", message).help(help))
}

pub fn broken_formula(text: &str) -> Diagnostic {
    if text.starts_with('=') {
        let message = text!("这个公式没有保存真正的计算结果", "this formula was saved without a true result");
        return Diagnostic::error("value", message).help(text!(
            "请用 Excel 或 WPS 打开，重新计算（Ctrl+Alt+F9）后保存",
            "open the file, calculate it (Ctrl+Alt+F9, or Ctrl+Shift+F9 in LibreOffice) and save it again"
        ));
    }
    let text = shortened(text);
    let message = text!("`{text}` 是公式的错误值", "`{text}` is a formula's error value");
    Diagnostic::error("value", message).help(text!("请先在表中改正", "mend it in the sheet"))
}

fn with_decimal_advice(mut fault: Box<Fault>, text: &str, is_quantity: bool) -> Box<Fault> {
    if is_quantity && fault.error.code == "value" && words::is_number(text) && text.contains([',', '.']) {
        fault.error.help = Some(Box::new(text!(
            "分不清小数点和千位分隔符：请全表统一，并去掉千位分隔符",
            "its decimal mark is in doubt: use one throughout, and no thousands separators"
        )));
    }
    fault
}
