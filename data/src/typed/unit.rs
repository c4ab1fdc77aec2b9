//! Units in any case, in Chinese, and with any of the usual marks for a power or a product.

use tiaowen_lang::Unit;

use super::narrow;

/// Each symbol's other spellings, in lower case.
const SPELLINGS: &[(&str, &[&str])] = &[
    ("mm", &["毫米", "㎜", "millimetre", "millimeter"]),
    ("cm", &["厘米", "公分", "㎝", "centimetre", "centimeter"]),
    ("dm", &["分米"]),
    ("m", &["米", "metre", "meter"]),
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
    ("%", &["百分比", "百分数", "percent"]),
];

/// Words that a count is made in.
const COUNTERS: &[&str] =
    &["个", "根", "次", "击", "组", "点", "处", "排", "层", "级", "件", "台", "条", "块", "倍", "无量纲"];

/// Reads a unit. Nothing, or a counting word, is the unit of a pure number.
pub fn parse_unit(typed: &str) -> Option<Unit> {
    let typed = narrow(typed).to_lowercase();
    if typed.is_empty() || COUNTERS.contains(&typed.as_str()) {
        return Some(Unit::none());
    }
    let side = |side: &str| {
        let factors = side.split(['·', '•', '⋅', '・', '*', '×', '.', '-', ' ']).filter(|factor| !factor.is_empty());
        Some(factors.map(symbol).collect::<Option<Vec<_>>>()?.join("·"))
    };
    Unit::parse(&typed.split(['/', '每']).map(side).collect::<Option<Vec<_>>>()?.join("/"))
}

fn symbol(factor: &str) -> Option<String> {
    let factor = factor.replace('²', "2").replace('³', "3").replace('^', "");
    let simple = |name: &str| {
        let singular = name.strip_suffix('s').filter(|singular| singular.len() > 1).unwrap_or(name);
        let spelt = SPELLINGS.iter().find(|(_, others)| others.contains(&name) || others.contains(&singular));
        spelt.map(|spelt| spelt.0).or_else(|| Unit::symbols().find(|symbol| symbol.eq_ignore_ascii_case(name)))
    };
    let powered = [("2", "平方"), ("3", "立方"), ("4", "四次方")].into_iter().find_map(|(power, word)| {
        Some(format!("{}{power}", simple(factor.strip_suffix(power).or_else(|| factor.strip_prefix(word))?)?))
    });
    powered.or_else(|| simple(&factor).map(str::to_owned))
}
