//! Completes a table's times: a time of day takes the date beside it, a date takes the sheet's year, and a shift may
//! pass midnight. A row's times are taken to run in the order in which their inputs are declared.

use jiff::SignedDuration;
use jiff::civil::date;
use tiaowen_lang::program::Type;
use tiaowen_lang::text;

use super::column::{NO_YEAR, day_in};
use super::layout::{Layout, Unread};
use super::table::Table;
use crate::sheet::heading::Heading;
use crate::sheet::log::{Log, Remark};
use crate::sheet::request::Request;
use crate::sheet::row::letters;
use crate::sheet::words;
use crate::typed::Moment;

const DAY: f64 = 86_400.0;
/// A later time that is before an earlier one is on the next day, if that makes them no further apart than this.
const LONGEST_SHIFT: f64 = 16.0 * 3600.0;
const HALF_YEAR: f64 = 183.0 * DAY;
/// Every moment of [`NO_YEAR`] is before this, and every moment on record is after it.
const YEARLESS_BEFORE: f64 = -300.0 * 365.0 * DAY;

/// A column of dates, as the day from each record on.
struct Days {
    at: usize,
    runs: Vec<(usize, Option<f64>)>,
}

/// One of a row's times, while it is completed.
#[derive(Clone, Copy)]
struct Time {
    seconds: f64,
    /// Whether its own cell gave no date, or no year.
    was_clock: bool,
    was_yearless: bool,
}

fn is_time(request: &Request, layout: &Layout, index: usize) -> bool {
    request.vocabulary()[layout.columns[index].input].ty == Type::Time
}

/// Whether an unread column gives the day of the table's times.
pub fn gives_days(request: &Request, layout: &Layout, unread: &Unread) -> bool {
    !unread.is_dismissed
        && words::heads_day_of_work(&unread.folded)
        && (0..layout.columns.len()).any(|index| is_time(request, layout, index))
}

/// Completes every time, and gives the columns whose dates were used.
pub fn complete(request: &Request, table: &mut Table, log: &mut Log) -> Vec<usize> {
    let layout = &table.layout;
    let mut indexes: Vec<_> = (0..layout.columns.len()).filter(|&index| is_time(request, layout, index)).collect();
    if indexes.is_empty() {
        return Vec::new();
    }
    indexes.sort_by_key(|&index| layout.columns[index].input);
    let days = day_columns(request, table, &indexes);
    // Each time takes the nearest date on its left, or else the first.
    let day_of = |&index: &usize| days.iter().rfind(|days| days.at < layout.columns[index].at).or(days.first());
    let sources: Vec<_> = indexes.iter().map(day_of).collect();
    let (mut used, mut times, mut years_taken) = (Vec::new(), Vec::new(), Vec::new());
    for (record, &line) in table.records.lines.iter().enumerate() {
        times.clear();
        for (&index, source) in indexes.iter().zip(&sources) {
            let mut time = Time::new(table.records.columns[index].cells[record]);
            if let Some((at, day)) =
                source.filter(|_| time.was_clock).and_then(|days| Some((days.at, days.at_record(record)?)))
            {
                time = Time { was_clock: true, ..Time::new(day + time.seconds) };
                used.extend((!used.contains(&at)).then_some(at));
            }
            times.push(time);
        }
        let year = table.years[..table.years.partition_point(|run| run.0 <= record)].last().and_then(|run| run.1);
        if let Some(year) = year.filter(|_| times.iter().any(|time| time.was_yearless)) {
            give_year(&mut times, year);
            years_taken.extend((!years_taken.contains(&year)).then_some(year));
        }
        pass_midnight(&mut times).into_iter().for_each(|remark| log.remark(remark, line));
        if drop_unknown_year(&mut times) {
            log.remark(Remark::Yearless, line);
        }
        if times.iter().any(|time| time.seconds < 2.0 * DAY) && times.iter().any(|time| time.seconds >= 2.0 * DAY) {
            log.remark(Remark::Undated, line);
        }
        for (&index, time) in indexes.iter().zip(&times) {
            table.records.columns[index].cells[record] = time.seconds;
        }
    }
    for letter in used.iter().map(|&at| letters(at)) {
        log.note(text!("只有时刻的时间取 {letter} 列的日期", "times of day take their date from column {letter}"));
    }
    for year in years_taken {
        log.note(text!("没有年份的日期按 {year} 年读取", "dates with no year are taken in {year}"));
    }
    used
}

/// The unread columns of dates, and any input that is headed as just the date.
fn day_columns(request: &Request, table: &Table, times: &[usize]) -> Vec<Days> {
    let layout = &table.layout;
    let unread = layout.unread.iter().zip(&table.labels).filter(|(unread, _)| gives_days(request, layout, unread));
    let mut days: Vec<_> = unread
        .map(|(_, labels)| Days {
            at: labels.at,
            runs: labels.runs.iter().map(|(start, text)| (*start, day_in(text))).collect(),
        })
        .collect();
    for &index in times {
        let column = &layout.columns[index];
        if ["日期", "施工日期", "date"].contains(&Heading::new(&[&column.heading]).folded().as_str()) {
            let day = |seconds: &f64| (!seconds.is_nan() && !is_clock(*seconds)).then(|| start_of_day(*seconds));
            days.push(Days {
                at: column.at,
                runs: table.records.columns[index].cells.iter().map(day).enumerate().collect(),
            });
        }
    }
    days.sort_by_key(|days| days.at);
    days
}

impl Days {
    fn at_record(&self, record: usize) -> Option<f64> {
        self.runs[..self.runs.partition_point(|run| run.0 <= record)].last()?.1
    }
}

impl Time {
    fn new(seconds: f64) -> Self {
        Self { seconds, was_clock: is_clock(seconds), was_yearless: seconds < YEARLESS_BEFORE }
    }
}

fn is_clock(seconds: f64) -> bool {
    (0.0..=DAY).contains(&seconds)
}

fn start_of_day(seconds: f64) -> f64 {
    seconds - seconds.rem_euclid(DAY)
}

/// A moment of [`NO_YEAR`], in a real year. Missing if that year has no such day.
pub fn in_year(seconds: f64, year: i16) -> f64 {
    let day = date(1970, 1, 1).checked_add(SignedDuration::from_secs(start_of_day(seconds) as i64));
    let day = day.ok().filter(|day| day.year() == NO_YEAR).and_then(|day| day.with().year(year).build().ok());
    day.map_or(f64::NAN, |day| Moment { date: Some(day), clock: seconds.rem_euclid(DAY) }.seconds())
}

/// A date that would be half a year before the one that it follows is in the next year, and likewise the other way.
fn give_year(times: &mut [Time], year: i16) {
    for at in (0..times.len()).filter(|&at| times[at].seconds < YEARLESS_BEFORE).collect::<Vec<_>>() {
        let is_dated = |time: &&Time| time.seconds > DAY;
        let (typed, taken) = (times[at].seconds, in_year(times[at].seconds, year));
        let is_next_year =
            times[..at].iter().rfind(is_dated).is_some_and(|earlier| taken < earlier.seconds - HALF_YEAR);
        let is_last_year = times[at + 1..].iter().find(is_dated).is_some_and(|later| taken > later.seconds + HALF_YEAR);
        times[at].seconds = in_year(typed, year + i16::from(is_next_year) - i16::from(is_last_year));
    }
}

/// Puts a time of day after the time before it, on the same day or the next, if one shift can span them.
fn pass_midnight(times: &mut [Time]) -> Option<Remark> {
    let (mut earlier, mut remark) = (f64::NAN, None);
    for time in times.iter_mut().filter(|time| !time.seconds.is_nan()) {
        let has_clock = is_clock(earlier) || earlier.rem_euclid(DAY) > 0.0;
        let same_day = start_of_day(earlier) + time.seconds.rem_euclid(DAY);
        let may_follow = is_clock(time.seconds) || time.seconds == same_day;
        if time.was_clock && has_clock && may_follow {
            let is_overnight = same_day < earlier;
            let following = same_day + if is_overnight { DAY } else { 0.0 };
            if following - earlier <= LONGEST_SHIFT {
                (time.seconds, remark) = (following, remark.or(is_overnight.then_some(Remark::NextDay)));
            } else if is_overnight && time.seconds == same_day {
                remark = Some(Remark::Backward);
            }
        }
        earlier = time.seconds;
    }
    remark
}

/// With no year, a time is counted from the start of the row's first day. One that is days later, or has no time of
/// day, is missing. Says whether there was any.
fn drop_unknown_year(times: &mut [Time]) -> bool {
    let mut first_day = None;
    for time in times.iter_mut().filter(|time| time.seconds < YEARLESS_BEFORE) {
        let since = time.seconds - *first_day.get_or_insert(start_of_day(time.seconds));
        let has_clock = time.was_clock || since.rem_euclid(DAY) > 0.0;
        time.seconds = if has_clock && (0.0..2.0 * DAY).contains(&since) { since } else { f64::NAN };
    }
    first_day.is_some()
}

#[cfg(test)]
mod tests {
    use crate::sheet::fixture::read;

    /// The hours from the start to the end of the one beam in a sheet.
    fn hours(above: &str, row: &str) -> Option<f64> {
        let cells = read("beam", &format!("{above}\n梁号,日期,开始,结束\nB1,{row}")).last_cells;
        Some((cells[1] - cells[0]) / 3600.0).filter(|hours| !hours.is_nan())
    }

    #[test]
    fn a_shift_may_pass_midnight() {
        for row in [
            ",23:30,0:30",
            "2026-04-14,23:30,0:30",
            ",2026-04-14 23:30,0:30",
            ",4月14日 23:30,4月15日 0:30",
            "4月14日,23:30,0:30",
        ] {
            assert_eq!(hours("", row), Some(1.0), "{row}");
        }
        assert_eq!(hours("", ",9:00,8:30"), Some(-0.5));
    }

    #[test]
    fn a_time_of_day_takes_the_date_beside_it() {
        assert_eq!(hours("", "2026-04-10,9:00,2026-04-14 9:00"), Some(96.0));
        assert_eq!(hours("2026年记录", "4.14,9:00,2026-04-15 9:00"), Some(24.0));
    }

    #[test]
    fn days_apart_need_a_year_which_may_turn() {
        assert_eq!(hours("", ",4月10日 9:00,5月10日 9:00"), None);
        assert_eq!(hours("2026年记录", ",12月31日 9:00,1月1日 9:00"), Some(24.0));
    }
}
