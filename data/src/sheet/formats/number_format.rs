//! What a number format adds to a number's meaning: a date, a percentage, a unit, a scale, or the rest of an id.

use std::fmt::Write;

use jiff::SignedDuration;
use jiff::civil::{Date, Time, date};

use crate::sheet::row::Mark;
use crate::typed::{Decimal, Quantity, narrow, parse_unit};

/// The significant digits that are kept. Beyond them is the noise of formulas, as in 7.0000000000000009.
const DIGITS: usize = 12;
const DAY: f64 = 86_400.0;
/// Excel counts a 29 February 1900 that never was, as this day.
const FALSE_LEAP_DAY: f64 = 60.0;

/// The year from which a workbook counts its days.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Epoch {
    #[default]
    From1900,
    From1904,
}

#[derive(Clone, Debug, Default)]
pub struct NumberFormat {
    /// None for the general format.
    sections: Vec<Section>,
}

/// The part of a format between semicolons.
#[derive(Clone, Debug, Default)]
struct Section {
    /// A sign and a bound, as in `[>=1000]`.
    condition: Option<(String, f64)>,
    shows: Shows,
    before: String,
    after: String,
    /// The least number of digits of a whole number.
    width: usize,
    percent: bool,
    /// The power of ten by which the number is divided for show.
    scale: i32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Shows {
    #[default]
    Number,
    Date,
    Clock,
    Duration,
    /// Only its own words, such as a dash for zero.
    Words,
}

/// A piece of a format code.
#[derive(Clone, PartialEq)]
enum Token {
    Digit(char),
    Literal(char),
    Bracket(String),
    /// A mark or a letter that is not quoted.
    Code(char),
}

impl NumberFormat {
    /// Reads a format code, such as `0.0%`, `0.0"cm"` or `"A-"000`.
    pub fn parse(code: &str) -> Self {
        Self { sections: tokens(code).split(|token| *token == Token::Code(';')).map(Section::parse).collect() }
    }

    /// A format that workbooks name by number alone.
    pub fn built_in(id: u32) -> Self {
        match id {
            9 | 10 => Self::parse("0%"),
            14..=17 | 22 | 27..=31 | 36 | 50..=54 | 57 | 58 => Self::parse("yyyy-m-d"),
            18..=21 | 32..=35 | 45 | 47 | 55 | 56 => Self::parse("h:mm"),
            46 => Self::parse("[h]:mm"),
            _ => Self::default(),
        }
    }

    /// The format that made `shown` of a number, where a file gives only those two. None if `shown` is the better text,
    /// as it is for an id such as `A-007`.
    pub fn inferred(shown: &str, number: f64) -> Option<Self> {
        let shown = narrow(shown);
        let digits = shown.trim_start_matches(['(', '¥', '$', '€', ' ']).trim_end_matches([')', ' ']);
        let readings: Vec<_> = [Decimal::Point, Decimal::Comma]
            .into_iter()
            .filter_map(|decimal| Quantity::split(digits, decimal))
            .filter(|reading| {
                !reading.unit.contains(|c: char| c.is_ascii_digit()) || parse_unit(reading.unit).is_some()
            })
            .collect();
        let Some(first) = readings.first() else {
            let stands_for_zero = number == 0.0 && !shown.contains(|c: char| c.is_ascii_digit());
            return (!shown.starts_with(char::is_alphabetic) && !stands_for_zero).then(Self::default);
        };
        if first.unit.is_empty() && number >= 1.0 && shown.starts_with('0') && !shown.contains(['.', ',']) {
            return None;
        }
        let is_shown = |scale: &i32| {
            let scaled = number.abs() / 10f64.powi(*scale);
            readings.iter().any(|reading| (scaled - reading.number.abs()).abs() <= reading.last_digit * 0.501)
        };
        let percent = first.unit == "%" && is_shown(&-2);
        let scale = if percent { 0 } else { (0..=9).find(is_shown).unwrap_or(0) };
        let after = if percent { "" } else { first.unit }.to_owned();
        Some(Self { sections: vec![Section { after, percent, scale, ..Section::default() }] })
    }

    /// Writes a number as the text that stands for it, and gives the mark that the text needs, if any.
    pub fn write(&self, number: f64, epoch: Epoch, out: &mut String) -> Option<Mark> {
        let Some(section) = self.section_for(number) else {
            write_digits(number, 0, out);
            return None;
        };
        match section.shows {
            Shows::Number => return section.write_number(number, out),
            // A zero that is shown as a dash or a blank is how a form says that nothing was entered.
            Shows::Words if number == 0.0 && self.sections.len() > 2 => out.push_str(&section.before),
            Shows::Words => write_digits(number, 0, out),
            Shows::Clock if number < FALSE_LEAP_DAY => write_clock(number * DAY, out),
            Shows::Duration => write_clock(number * DAY, out),
            Shows::Date | Shows::Clock => write_moment(number, epoch, out),
        }
        None
    }

    fn section_for(&self, number: f64) -> Option<&Section> {
        let sections = &self.sections[..self.sections.len().min(3)];
        if sections.iter().any(|section| section.condition.is_some()) {
            return sections.iter().find(|section| section.admits(number));
        }
        match sections {
            [_, negative, ..] if number < 0.0 && negative.shows == Shows::Number => Some(negative),
            [_, _, zero] if number == 0.0 => Some(zero),
            _ => sections.first(),
        }
    }
}

fn tokens(code: &str) -> Vec<Token> {
    let general = ["General", "GENERAL", "general", "G/通用格式", "G/標準"];
    let code = general.iter().fold(code.to_owned(), |code, word| code.replace(word, "#"));
    let (mut chars, mut tokens) = (code.chars(), Vec::new());
    while let Some(c) = chars.next() {
        match c {
            '"' => tokens.extend(chars.by_ref().take_while(|&c| c != '"').map(Token::Literal)),
            '\\' | '!' => tokens.extend(chars.next().map(Token::Literal)),
            '_' | '*' => _ = chars.next(),
            '[' => tokens.push(Token::Bracket(chars.by_ref().take_while(|&c| c != ']').collect())),
            '0' | '#' | '?' | '@' => tokens.push(Token::Digit(c)),
            ' ' => {}
            ';' | '%' | '.' | ',' | 'a'..='z' | 'A'..='Z' => tokens.push(Token::Code(c)),
            c => tokens.push(Token::Literal(c)),
        }
    }
    tokens
}

impl Section {
    fn parse(tokens: &[Token]) -> Self {
        let is_digit = |token: &Token| matches!(token, Token::Digit(_));
        let mut section = Self {
            condition: tokens.iter().find_map(condition),
            percent: tokens.contains(&Token::Code('%')),
            shows: moment_shown(tokens).unwrap_or_default(),
            ..Self::default()
        };
        if section.shows != Shows::Number {
            return section;
        }
        let (Some(first), Some(last)) = (tokens.iter().position(is_digit), tokens.iter().rposition(is_digit)) else {
            return Self { shows: Shows::Words, before: literals(tokens), ..section };
        };
        let (digits, rest) = (&tokens[first..=last], &tokens[last + 1..]);
        let whole = digits.split(|token| *token == Token::Code('.')).next().unwrap_or_default();
        let thousands = rest.iter().skip_while(|token| **token == Token::Code('.'));
        section.scale = 3 * thousands.take_while(|token| **token == Token::Code(',')).count().min(4) as i32;
        match literals(digits).as_str() {
            "" => section.width = whole.iter().filter(|token| **token == Token::Digit('0')).count(),
            // A point that is only printed among the digits moves the real one.
            "." => {
                let printed = whole.iter().skip_while(|token| **token != Token::Literal('.'));
                section.scale += printed.filter(|token| is_digit(token)).count().min(12) as i32;
            }
            // Digits on both sides of any other mark are a fraction, an exponent or a code: the number is kept bare.
            _ => return section,
        }
        let words = |tokens| literals(tokens).trim_matches([' ', '(', ')']).to_owned();
        (section.before, section.after) = (words(&tokens[..first]), words(rest));
        if section.before.chars().all(|c| matches!(c, '-' | '+' | '¥' | '￥' | '$')) {
            section.before.clear();
        }
        section
    }

    fn admits(&self, number: f64) -> bool {
        self.condition.as_ref().is_none_or(|(sign, bound)| {
            sign.contains('<') && number < *bound
                || sign.contains('>') && number > *bound
                || sign.contains('=') && number == *bound
        })
    }

    fn write_number(&self, number: f64, out: &mut String) -> Option<Mark> {
        let number = if self.percent { number * 100.0 } else { number } / 10f64.powi(self.scale);
        out.push_str(&self.before);
        write_digits(number, self.width, out);
        out.push_str(if self.percent { "%" } else { &self.after });
        (self.scale != 0 && self.after.is_empty()).then_some(Mark::Scaled)
    }
}

fn literals(tokens: &[Token]) -> String {
    let literal = |token: &Token| match *token {
        Token::Literal(c) | Token::Code(c @ ('a'..='z' | 'A'..='Z')) => Some(c),
        _ => None,
    };
    tokens.iter().filter_map(literal).collect()
}

fn condition(token: &Token) -> Option<(String, f64)> {
    let Token::Bracket(inside) = token else { return None };
    let (sign, bound) = inside.split_at(inside.find(|c| !matches!(c, '<' | '>' | '='))?);
    Some((sign.to_owned(), bound.trim().parse().ok()?)).filter(|_| !sign.is_empty())
}

/// What of a moment a format shows, if it is for moments.
fn moment_shown(tokens: &[Token]) -> Option<Shows> {
    let has = |letters: &str| tokens.iter().any(|token| matches!(token, Token::Code(c) if letters.contains(*c)));
    let is_elapsed = |token: &Token| matches!(token, Token::Bracket(unit) if !unit.is_empty() && unit.chars().all(|c| "hHmMsS".contains(c)));
    if tokens.iter().any(is_elapsed) {
        Some(Shows::Duration)
    } else if matches!(
        tokens.iter().find(|token| matches!(token, Token::Digit(_) | Token::Code(_))),
        Some(Token::Digit(_))
    ) {
        // Letters after digits are a unit that a writer did not quote.
        None
    } else if has("yYdD") {
        Some(Shows::Date)
    } else if has("hHsS") {
        Some(Shows::Clock)
    } else {
        has("mM").then_some(Shows::Date)
    }
}

fn write_digits(number: f64, width: usize, out: &mut String) {
    let start = out.len();
    if number.fract() == 0.0 && number.abs() < 1e15 {
        _ = write!(out, "{:01$}", number as i64, width.min(20));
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
}

fn write_moment(days: f64, epoch: Epoch, out: &mut String) {
    let day_zero: Date = match epoch {
        Epoch::From1904 => date(1904, 1, 1),
        Epoch::From1900 if days < FALSE_LEAP_DAY => date(1899, 12, 31),
        Epoch::From1900 => date(1899, 12, 30),
    };
    let moment = day_zero.at(0, 0, 0, 0).checked_add(SignedDuration::from_secs((days * DAY).round() as i64));
    match moment.ok().filter(|_| days >= 1.0) {
        Some(moment) if moment.time() == Time::midnight() => _ = write!(out, "{}", moment.date()),
        Some(moment) => _ = write!(out, "{} {}", moment.date(), moment.time()),
        None => write_clock(days * DAY, out),
    }
}

pub fn write_clock(seconds: f64, out: &mut String) {
    let (sign, seconds) = (if seconds < 0.0 { "-" } else { "" }, seconds.abs().round() as i64);
    _ = write!(out, "{sign}{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(format: &NumberFormat, number: f64) -> String {
        let mut text = String::new();
        let mark = format.write(number, Epoch::From1900, &mut text);
        text + mark.map_or("", |_| "!")
    }

    #[test]
    fn a_format_adds_its_meaning_and_keeps_every_digit() {
        for (code, number, expected) in [
            ("0.0%", 0.00456, "0.456%"),
            ("0.0\"cm\"", 4.55, "4.55cm"),
            ("0.0m", 4.5, "4.5m"),
            ("\"Z-\"000", 7.0, "Z-007"),
            ("0.00_ ;[Red]\\-0.00\\ ", -1.5, "-1.5"),
            ("0.00_);\\(0.00\\)", -1.5, "-1.5"),
            ("+0\"mm\";-0\"mm\"", -3.0, "-3mm"),
            ("#,##0.00", 1250.0, "1250"),
            ("0.00E+00", 1250.0, "1250"),
            ("# ?/?", 1.5, "1.5"),
            ("0;-0;\"/\"", 0.0, "/"),
            ("_ * #,##0.00_ ;_ * \\-#,##0.00_ ;_ * \"-\"??_ ;_ @_ ", 0.0, "0"),
            ("m\"月\"d\"日\"", 46023.0, "2026-01-01"),
            ("h:mm", 46_126.336_805_555_5, "2026-04-14 08:05:00"),
            ("h:mm", 1.5, "36:00:00"),
        ] {
            assert_eq!(written(&NumberFormat::parse(code), number), expected, "{code}");
        }
    }

    #[test]
    fn a_scaled_number_is_what_it_shows_only_with_a_unit() {
        for (code, number, expected) in [
            ("0.00,\"m\"", 150.0, "0.15m"),
            ("0.0,,\"MPa\"", 4_500_000.0, "4.5MPa"),
            ("0\".\"000\"m\"", 8200.0, "8.2m"),
            ("[>=1000]0.0,\"m\";0\"mm\"", 8200.0, "8.2m"),
            ("[>=1000]0.0,\"m\";0\"mm\"", 820.0, "820mm"),
            ("0.000,", 8200.0, "8.2!"),
            ("0!.00", 820.0, "8.2!"),
        ] {
            assert_eq!(written(&NumberFormat::parse(code), number), expected, "{code}");
        }
    }

    #[test]
    fn a_format_is_inferred_from_what_it_showed() {
        let inferred = |shown, number| NumberFormat::inferred(shown, number).map(|format| written(&format, number));
        for (shown, number, expected) in [
            ("8.2", 8.24, "8.24"),
            ("8,2", 8.24, "8.24"),
            ("0.5%", 0.0046, "0.46%"),
            ("0.5%", 0.5, "0.5%"),
            ("0.15m", 150.0, "0.15m"),
            ("8.20", 8200.0, "8.2!"),
            ("(1.5)", -1.5, "-1.5"),
            ("1 1/2", 1.5, "1.5"),
        ] {
            assert_eq!(inferred(shown, number).as_deref(), Some(expected), "{shown}");
        }
        assert_eq!([inferred("Z-007", 7.0), inferred("007", 7.0), inferred("/", 0.0)], [None, None, None]);
    }
}
