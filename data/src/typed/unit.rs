//! Units in any case, in Chinese, and with any of the usual marks for a power or a product.

use tiaowen_lang::vocabulary::{DeclaredUnit, Vocabulary};
use tiaowen_lang::{Dimension, Unit};

use super::narrow;

/// Each symbol's other spellings, in lower case.
const SPELLINGS: &[(&str, &[&str])] = &[
    ("mm", &["毫米", "㎜", "millimetre", "millimeter"]),
    ("cm", &["厘米", "公分", "㎝", "centimetre", "centimeter"]),
    ("dm", &["分米"]),
    ("m", &["米", "延米", "metre", "meter"]),
    ("km", &["千米", "公里", "㎞"]),
    ("m2", &["㎡", "平米"]),
    ("m3", &["㎥", "方", "立方"]),
    ("g", &["克"]),
    ("kg", &["千克", "公斤", "㎏"]),
    ("t", &["吨", "tonne"]),
    ("s", &["秒", "sec", "second"]),
    ("min", &["分", "分钟", "mins", "minute"]),
    ("h", &["时", "小时", "hr", "hour"]),
    ("d", &["天", "日", "day"]),
    ("N", &["牛"]),
    ("kN", &["千牛"]),
    ("MN", &["兆牛"]),
    ("Pa", &["帕"]),
    ("kPa", &["千帕", "㎪"]),
    ("MPa", &["兆帕", "㎫"]),
    ("J", &["焦", "焦耳"]),
    ("kJ", &["千焦"]),
    ("kN·m", &["knm", "千牛米"]),
    ("L", &["升"]),
    ("deg", &["度", "°", "º", "degree"]),
    ("degC", &["°c", "℃", "ºc", "摄氏度"]),
    ("μm", &["微米", "um", "\u{b5}m"]),
    ("ms", &["毫秒"]),
    ("μs", &["微秒", "us", "\u{b5}s"]),
    ("Hz", &["赫", "赫兹"]),
    ("kHz", &["千赫"]),
    ("in", &["inch", "inches", "英寸"]),
    ("ft", &["foot", "feet", "英尺"]),
    ("lb", &["磅"]),
    ("month", &["个月"]),
    ("degC·d", &["度日", "℃d", "°cd"]),
    ("ΔdegC", &["δ°c", "δ℃"]),
    ("%", &["百分比", "百分数", "percent"]),
];

/// Words that a count is made in.
const COUNTERS: &[&str] =
    &["个", "根", "次", "击", "组", "点", "处", "排", "层", "级", "件", "台", "条", "块", "倍", "无量纲"];

/// Spellings that are as often a word, a symbol or part of a date. They are units only where one is looked for.
const DOUBTFUL: &[(&str, &str)] =
    &[("k", "K"), ("in", "in"), ("月", "month"), ("年", "year"), ("a", "year"), ("month", "month"), ("year", "year")];

/// Reads text that may or may not be a unit. Nothing, or a counting word, is the unit of a pure number.
pub fn parse_unit(typed: &str) -> Option<Unit> {
    let is_doubtful = |name: &str| DOUBTFUL.iter().any(|doubtful| doubtful.0 == name.trim_end_matches('s'));
    let typed = narrow(typed);
    let spelt = spell(&typed, &|name| built_in(&name.to_lowercase()).filter(|_| !is_doubtful(&name.to_lowercase())));
    spelt.filter(|spelt| !spelt.starts_with('/')).and_then(|spelt| plain_or(&spelt, Unit::parse))
}

/// Reads text that should be a unit, which may be one that a pack declares.
pub fn unit_among(vocabulary: &Vocabulary, typed: &str) -> Option<Unit> {
    read(vocabulary, typed, &[]).or_else(|| read(vocabulary, typed, &vocabulary.units))
}

/// As [`unit_among`], for a quantity of a known dimension, which tells what `度`, `℃` or a pack's own word means.
pub fn unit_for(vocabulary: &Vocabulary, typed: &str, wanted: Dimension) -> Option<Unit> {
    // Nearly every unit in a project file is a plain symbol.
    let is_plain =
        vocabulary.units.is_empty() && typed.len() > 1 && typed.bytes().all(|byte| byte.is_ascii_alphabetic());
    if let Some(unit) = is_plain.then(|| Unit::parse(typed)).flatten().filter(|unit| unit.dimension() == wanted) {
        return Some(unit);
    }
    let as_temperature = || read(vocabulary, &typed.replace("摄氏度", "度").replace('度', "℃"), &[]);
    let first = read(vocabulary, typed, &vocabulary.units);
    if first.as_ref().is_some_and(|unit| unit.dimension() == wanted) {
        return first;
    }
    let readings = [first, read(vocabulary, typed, &[]), as_temperature()];
    // A difference of temperature is written in °C too.
    let refitted = readings.into_iter().flatten().map(|unit| match (unit.dimension(), wanted) {
        (Dimension::TEMPERATURE, Dimension::TEMPERATURE_DIFFERENCE) => Unit::usual(wanted),
        _ => unit,
    });
    refitted.min_by_key(|unit| unit.dimension() != wanted)
}

/// Reads a unit, taking a word for one of `declared` before any other.
fn read(vocabulary: &Vocabulary, typed: &str, declared: &[DeclaredUnit]) -> Option<Unit> {
    let own = |same: &dyn Fn(&str) -> bool| {
        let found = declared
            .iter()
            .find(|unit| same(&unit.name) || unit.label.spellings(&unit.also).any(|one| same(&narrow(one))));
        found.map(|unit| unit.name.clone())
    };
    let symbol = |name: &str| {
        let lower = name.to_lowercase();
        let doubtful = || DOUBTFUL.iter().find(|one| one.0 == lower && name != "A").map(|one| one.1.to_owned());
        // Case tells `mV` from `MV`, so a pack's own unit must be typed as it is declared.
        own(&|one| one == name).or_else(|| built_in(&lower)).or_else(doubtful)
    };
    let typed = narrow(typed);
    let spelt = own(&|one| one == typed).or_else(|| spell(&typed, &symbol))?;
    plain_or(&spelt, |spelt| vocabulary.unit(spelt))
}

fn plain_or(spelt: &str, parse: impl Fn(&str) -> Option<Unit>) -> Option<Unit> {
    if spelt.is_empty() { Some(Unit::none()) } else { parse(spelt) }
}

fn built_in(name: &str) -> Option<String> {
    let singular = name.strip_suffix('s').filter(|singular| singular.len() > 1).unwrap_or(name);
    let spelt = SPELLINGS.iter().find(|(_, others)| others.contains(&name) || others.contains(&singular));
    let symbol = || {
        Unit::symbols().find(|symbol| {
            symbol.eq_ignore_ascii_case(name) || symbol.len() > 2 && symbol.eq_ignore_ascii_case(singular)
        })
    };
    spelt.map(|spelt| spelt.0).or_else(symbol).map(str::to_owned)
}

/// A unit as the clause language spells it. `symbol` gives the symbol for a word.
fn spell(typed: &str, symbol: &dyn Fn(&str) -> Option<String>) -> Option<String> {
    let side = |(position, side): (usize, &str)| {
        // `根/m` and `1/m` are numbers per length.
        if position == 0 && (side == "1" && typed != "1" || COUNTERS.contains(&side) && symbol(side).is_none()) {
            return Some(String::new());
        }
        let side = side.strip_prefix('(').and_then(|side| side.strip_suffix(')')).unwrap_or(side);
        // The `-` of a negative power is no sign of a product.
        let side =
            side.strip_suffix("-1").map_or_else(|| side.to_owned(), |base| format!("{}⁻¹", base.trim_end_matches('^')));
        let factors = side.split(['·', '•', '⋅', '・', '*', '×', '.', '-', ' ']).filter(|factor| !factor.is_empty());
        Some(factors.map(|factor| with_power(factor, symbol)).collect::<Option<Vec<_>>>()?.join("·"))
    };
    let spelt = typed.split(['/', '每']).enumerate().map(side).collect::<Option<Vec<_>>>()?.join("/");
    (!spelt.is_empty() || typed.is_empty() || COUNTERS.contains(&typed)).then_some(spelt)
}

fn with_power(factor: &str, symbol: &dyn Fn(&str) -> Option<String>) -> Option<String> {
    let factor = factor.replace('²', "2").replace('³', "3").replace('⁴', "4").replace('^', "");
    let powers = [("2", "平方"), ("3", "立方"), ("4", "四次方"), ("⁻¹", "每")];
    let powered = powers.into_iter().find_map(|(power, word)| {
        Some(format!("{}{power}", symbol(factor.strip_suffix(power).or_else(|| factor.strip_prefix(word))?)?))
    });
    powered.or_else(|| symbol(&factor))
}
