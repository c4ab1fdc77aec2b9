//! The column of one input, and what each of its cells holds.

use tiaowen_engine::{Datum, admits};
use tiaowen_lang::program::Type;
use tiaowen_lang::vocabulary::{Input, InputId, Vocabulary};
use tiaowen_lang::{Unit, text};

use super::words;
use crate::typed::{Context, Decimal, Fault, Moment, Quantity, narrow, parse_unit, plain_number, read_value};

/// The days from a spreadsheet's day 0 to the start of 1970.
const EPOCH: f64 = 25_569.0;
/// Any year in which every day of the calendar exists.
const LEAP_YEAR: i16 = 2000;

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
    /// The time of day, if any, of a date whose year is not known.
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

    pub fn read(&self, vocabulary: &Vocabulary, text: &str, Conventions { decimal, year }: Conventions) -> Reading {
        let input = &vocabulary[self.input];
        let plain = plain_number(text.as_bytes(), decimal.mark())
            .filter(|number| number.1 == text.len())
            .map(|number| number.0);
        match (plain, &self.unit) {
            _ if text.is_empty() => return Reading::Blank,
            (Some(number), Some(unit)) if admits(input, unit.to_si(number)).is_ok() => {
                return Reading::Bare(unit.to_si(number));
            }
            _ if words::is_ditto(text) => return Reading::Ditto,
            _ if words::is_missing(text) => return Reading::Missing,
            _ => {}
        }
        // A date that has lost its format is a count of days.
        if let (Type::Time, Ok(days @ 30_000.0..80_000.0)) = (&input.ty, text.parse::<f64>()) {
            return Reading::Value(((days - EPOCH) * 86_400.0).round());
        }
        let narrowed = narrow(text);
        let is_quantity = input.unit().is_some_and(|unit| !unit.is_ratio());
        let is_bare =
            is_quantity && Quantity::split(&narrowed, decimal).is_some_and(|quantity| quantity.unit.is_empty());
        if is_bare && self.bare_unit(input).is_none() {
            return Reading::NoUnit;
        }
        match read_value(vocabulary, input, text, Context { unit: self.unit.as_ref(), decimal, year }) {
            Ok(Datum::Number(number)) if is_bare => Reading::Bare(number),
            Ok(Datum::Number(number)) => Reading::Value(number),
            Ok(Datum::Bool(yes)) => Reading::Value(yes.into()),
            Ok(Datum::Choice(position)) => Reading::Value(position.into()),
            Ok(Datum::Text(_)) => Reading::Text,
            Err(_) if text == "无" => Reading::Missing,
            Err(fault) => {
                match Moment::parse(&narrowed, Some(LEAP_YEAR)).filter(|_| input.ty == Type::Time && year.is_none()) {
                    Some(Moment { clock, .. }) => Reading::Yearless(if clock > 0.0 { clock } else { f64::NAN }),
                    None => Reading::Bad(explained(fault, &narrowed, is_quantity)),
                }
            }
        }
    }

    /// The other input that a cell's own unit shows the heading to mean.
    pub fn meant_by(&self, vocabulary: &Vocabulary, text: &str, decimal: Decimal) -> Option<InputId> {
        let unit = parse_unit(Quantity::split(&narrow(text), decimal)?.unit)?;
        self.others.iter().copied().find(|&other| vocabulary[other].ty.dimension() == Some(unit.dimension()))
    }
}

/// Adds the cause, where a spreadsheet is the likely one.
fn explained(mut fault: Box<Fault>, text: &str, is_quantity: bool) -> Box<Fault> {
    let help = match text.as_bytes() {
        [b'#', ..] => {
            text!("这是表格的错误值，请先在表中改正", "this is a spreadsheet's error value: mend it in the sheet")
        }
        [b'=', ..] => text!(
            "这个公式没有保存计算结果：请用 Excel 或 WPS 打开后重新保存",
            "this formula was saved without its result: open the file and save it again"
        ),
        _ if is_quantity && fault.error.code == "value" && words::is_number(text) && text.contains([',', '.']) => {
            text!(
                "分不清小数点和千位分隔符：请全表统一，并去掉千位分隔符",
                "its decimal mark is in doubt: use one throughout, and no thousands separators"
            )
        }
        _ => return fault,
    };
    fault.error.help = Some(Box::new(help));
    fault
}
