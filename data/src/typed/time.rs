//! Dates and times: `2026-04-14 08:05`, `2026/4/14`, `2026年4月14日 下午2时30分`, `8:05`.

use jiff::civil::Date;

const DAY: f64 = 86_400.0;
const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// A date, a time of day, or both.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    pub date: Option<Date>,
    /// Seconds from midnight.
    pub clock: f64,
}

impl Moment {
    /// Reads text that is already half-width. `year` is for a date that has none.
    /// A date that could be day first or month first is not read.
    pub fn parse(text: &str, year: Option<i16>) -> Option<Self> {
        if let Some(moment) = Self::written_in_full(text) {
            return Some(moment);
        }
        let text = without_weekday(&without_zone(text).to_lowercase());
        let (date, clock) = text.split_at(clock_start(&text).unwrap_or(text.len()));
        let date = date.trim_end_matches([' ', 't', ',']);
        if date.is_empty() && clock.is_empty() {
            return None;
        }
        Some(Self {
            date: if date.is_empty() {
                None
            } else {
                Some(parse_date(date, year.filter(|_| !clock.is_empty() || date.contains('月')))?)
            },
            clock: if clock.is_empty() { 0.0 } else { parse_clock(clock)? },
        })
    }

    /// `2026-04-14 08:05`, which a rig writes on every row, without trying the other forms.
    pub fn written_in_full(text: &str) -> Option<Self> {
        let [y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2, b' ', h1, h2, b':', n1, n2] = *text.as_bytes() else {
            return None;
        };
        let pair =
            |a: u8, b: u8| (a.is_ascii_digit() && b.is_ascii_digit()).then(|| ((a - b'0') * 10 + b - b'0') as i8);
        let year = i16::from(pair(y1, y2)?) * 100 + i16::from(pair(y3, y4)?);
        let (date, hour, minute) = (Date::new(year, pair(m1, m2)?, pair(d1, d2)?).ok()?, pair(h1, h2)?, pair(n1, n2)?);
        let clock = f64::from(hour) * 3600.0 + f64::from(minute) * 60.0;
        (year / 100 == 20 && hour < 24 && minute < 60).then_some(Self { date: Some(date), clock })
    }

    /// From the start of 1970, or from midnight if it has no date.
    pub fn seconds(self) -> f64 {
        self.date.map_or(0.0, |date| date.duration_since(Date::constant(1970, 1, 1)).as_secs_f64()) + self.clock
    }
}

/// Times are as the site's clock showed them, so an offset from UTC is dropped.
fn without_zone(text: &str) -> &str {
    let text = text.strip_suffix('Z').unwrap_or(text);
    text.rfind(['+', '-'])
        .filter(|&sign| text[..sign].contains(':') && text[..sign].contains('-'))
        .map_or(text, |sign| &text[..sign])
}

fn without_weekday(text: &str) -> String {
    let Some((before, after)) = text.split_once("星期").or_else(|| text.split_once('周')) else {
        return text.to_owned();
    };
    let after = after.trim_start_matches(['一', '二', '三', '四', '五', '六', '日', '天', ')']);
    format!("{} {after}", before.trim_end_matches('('))
}

const MORNING: [&str; 4] = ["上午", "凌晨", "早上", "am"];
const LATER: [&str; 4] = ["下午", "晚上", "中午", "pm"];

fn clock_start(text: &str) -> Option<usize> {
    let before_hour = text[..text.find([':', '时', '点'])?].trim_end().trim_end_matches(|c: char| c.is_ascii_digit());
    let word = MORNING.iter().chain(&LATER).find_map(|word| before_hour.trim_end().strip_suffix(word));
    Some(word.unwrap_or(before_hour).len())
}

fn parse_clock(text: &str) -> Option<f64> {
    let strip =
        |words: [&str; 4]| words.iter().find_map(|word| text.strip_prefix(word).or_else(|| text.strip_suffix(word)));
    let (morning, later) = (strip(MORNING), strip(LATER));
    let digits = morning.or(later).unwrap_or(text).replace('半', "30");
    let parts = digits.split([':', '时', '点', '分', '秒', '整']).map(str::trim).filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts.map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let (&hour, rest) = parts.split_first()?;
    let hour = match hour {
        12.0 if morning.is_some() => 0.0,
        1.0..12.0 if later.is_some() && !(hour >= 11.0 && text.starts_with("中午")) => hour + 12.0,
        hour => hour,
    };
    let seconds = hour * 3600.0 + rest.iter().zip([60.0, 1.0]).map(|(part, size)| part * size).sum::<f64>();
    let in_range =
        rest.len() <= 2 && rest.iter().all(|part| (0.0..60.0).contains(part)) && (0.0..=DAY).contains(&seconds);
    in_range.then_some(seconds)
}

fn parse_date(text: &str, year: Option<i16>) -> Option<Date> {
    let separators = ['-', '/', '.', '年', '月', '日', '号', ' ', ','];
    let parts: Vec<&str> = match text.len() {
        8 if text.bytes().all(|byte| byte.is_ascii_digit()) => vec![&text[..4], &text[4..6], &text[6..]],
        _ => text.split(separators).filter(|part| !part.is_empty()).collect(),
    };
    let named = |part: &str| MONTHS.iter().position(|month| part.starts_with(month)).map(|month| month as i16 + 1);
    let numbers: Vec<i16> =
        parts.iter().map(|part| part.parse().ok().or_else(|| named(part))).collect::<Option<_>>()?;
    let (year, month, day) = match numbers[..] {
        [year @ 1000..=9999, month, day] => (year, month, day),
        [year @ 0..100, month, day] if text.contains('年') => (2000 + year, month, day),
        [day, month, year @ 1000..=9999] if day > 12 || day == month || named(parts[1]).is_some() => (year, month, day),
        [month, day, year @ 1000..=9999] if day > 12 || named(parts[0]).is_some() => (year, month, day),
        [month, day] if !text.contains('年') && (text.contains('月') || day > 12 || text.starts_with('0')) => {
            (year?, month, day)
        }
        _ => return None,
    };
    Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()
}
