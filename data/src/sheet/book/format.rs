//! What a number format adds to a number's meaning: a percentage, a unit, or the rest of an id.

use std::fmt::Write;

use calamine::{DataRef, ExcelDateTime};

/// The significant digits that are kept. Beyond them is the noise of formulas, as in 7.0000000000000009.
const DIGITS: usize = 12;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Format {
    before: String,
    after: String,
    /// The least number of digits of a whole number.
    width: usize,
    percent: bool,
}

impl Format {
    /// Reads a format code, such as `0.0%`, `0.0"cm"` or `"A-"000`.
    pub fn parse(code: &str) -> Self {
        let (mut format, mut digits_seen, mut in_fraction) = (Self::default(), false, false);
        let code = code.replace("General", "#").replace("GENERAL", "#").replace("G/通用格式", "#");
        let mut chars = code.chars();
        while let Some(c) = chars.next() {
            let literal = if digits_seen { &mut format.after } else { &mut format.before };
            match c {
                ';' => break,
                '"' => literal.extend(chars.by_ref().take_while(|&c| c != '"')),
                '\\' | '!' => literal.extend(chars.next()),
                '_' | '*' => _ = chars.next(),
                '[' => _ = chars.find(|&c| c == ']'),
                '%' => format.percent = true,
                '.' => in_fraction = true,
                '0' | '#' | '?' | '@' => {
                    // Digits on both sides of a mark are a fraction, an exponent or a code: the number is kept bare.
                    if !format.after.is_empty() {
                        return Self { percent: format.percent, ..Self::default() };
                    }
                    format.width += usize::from(c == '0' && !in_fraction);
                    digits_seen = true;
                }
                ',' | ' ' => {}
                c => literal.push(c),
            }
        }
        if digits_seen { format } else { Self::default() }
    }

    pub fn write_number(&self, number: f64, out: &mut String) {
        let number = if self.percent { number * 100.0 } else { number };
        out.push_str(if number < 0.0 { self.before.trim_start_matches('+') } else { &self.before });
        let start = out.len();
        if number.fract() == 0.0 && number.abs() < 1e15 {
            _ = write!(out, "{:01$}", number as i64, self.width.min(20));
        } else if number.abs() < 1e8 && (number * 1e3).round() / 1e3 == number {
            // Most readings have few decimals, and whole numbers are much quicker to write.
            let thousandths = (number.abs() * 1e3).round() as u64;
            _ = write!(out, "{}{}.{:03}", if number < 0.0 { "-" } else { "" }, thousandths / 1000, thousandths % 1000);
            out.truncate(out.trim_end_matches('0').len());
        } else {
            _ = write!(out, "{number}");
            if out.len() - start > DIGITS + 1 {
                out.truncate(start);
                _ = write!(out, "{}", format!("{number:.0$e}", DIGITS - 1).parse().unwrap_or(number));
            }
        }
        out.push_str(if self.percent { "%" } else { &self.after });
    }

    pub fn write(&self, value: &DataRef, out: &mut String) {
        match value {
            DataRef::Empty => {}
            DataRef::Int(number) => self.write_number(*number as f64, out),
            DataRef::Float(number) => self.write_number(*number, out),
            DataRef::SharedString(text) => out.push_str(text),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => out.push_str(text),
            DataRef::Bool(yes) => _ = write!(out, "{yes}"),
            DataRef::Error(error) => _ = write!(out, "{error}"),
            DataRef::DateTime(moment) => write_moment(moment, out),
        }
    }
}

fn write_moment(moment: &ExcelDateTime, out: &mut String) {
    let days = moment.as_f64();
    if moment.is_duration() || !(1.0..3e6).contains(&days) {
        return write_clock(days * 86_400.0, out);
    }
    let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
    _ = write!(out, "{year}-{month:02}-{day:02}");
    if days.fract() != 0.0 {
        _ = write!(out, " {hour:02}:{minute:02}:{second:02}");
    }
}

pub fn write_clock(seconds: f64, out: &mut String) {
    let seconds = seconds.round() as i64;
    _ = write!(out, "{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
}
