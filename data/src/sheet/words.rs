//! The words and marks of forms on any subject. Those that name things and inputs come from the packs.

use crate::typed::{Decimal, Moment, Quantity, fold, narrow, parse_unit, plain_number};

/// Headings of a column that only counts the rows.
pub const SERIAL: &[&str] = &["序号", "序", "顺序号", "行号", "#", "no", "sn", "s/n", "row", "item"];
/// Headings of an id, where a table has none of its kind's own.
pub const ANY_ID: &[&str] = &["id", "编号", "号码"];
/// Words that say a value is what was found. They leave a heading's meaning as it is.
pub const MEASURED: &[&str] = &["实测", "实际", "测量", "检测", "检查", "measured", "actual", "asbuilt"];
/// Words that make a value something other than what was found: its target, its limit, or a difference from one.
const OTHER_THAN_FOUND: &[&str] = &[
    "设计",
    "允许",
    "容许",
    "理论",
    "要求",
    "标准",
    "规范",
    "规定",
    "计划",
    "控制",
    "限值",
    "目标",
    "偏差",
    "误差",
    "差值",
    "增量",
    "design",
    "allow",
    "limit",
    "target",
    "nominal",
    "plan",
    "require",
    "tolerance",
    "deviation",
    "error",
    "spec",
];
const SUMS: &[&str] = &[
    "合计",
    "小计",
    "总计",
    "共计",
    "累计",
    "总和",
    "总数",
    "汇总",
    "统计",
    "平均",
    "均值",
    "subtotal",
    "total",
    "average",
    "当日完成",
    "本日完成",
    "今日完成",
    "本班完成",
];
const STATISTICS: &[&str] = &[
    "最大",
    "最小",
    "极差",
    "标准差",
    "变异系数",
    "合格率",
    "合格数",
    "允许",
    "允许偏差",
    "设计",
    "设计要求",
    "规范要求",
    "标准",
    "sum",
    "mean",
    "avg",
    "max",
    "min",
    "maximum",
    "minimum",
    "count",
    "limit",
    "design",
    "tolerance",
];
/// How the label of a form's field or signature ends.
const FIELD_ENDINGS: &[&str] = &[
    "单位",
    "负责人",
    "经理",
    "代表",
    "工程师",
    "签字",
    "签名",
    "签章",
    "日期",
    "名称",
    "意见",
    "结论",
    "记录",
    "记录人",
    "员",
    "监理",
    "审核",
    "校核",
    "复核",
    "批准",
    "制表",
    "备注",
    "说明",
    "signature",
    "signed",
    "by",
    "date",
    "remarks",
    "notes",
];
/// No label, heading or mark is longer, in bytes.
pub const LONGEST: usize = 200;

/// A folded word without the `值` or `value` that may follow it.
pub fn stem(word: &str) -> &str {
    ["值", "数据", "参数", "结果", "value"].iter().find_map(|ending| word.strip_suffix(ending)).unwrap_or(word)
}

pub fn is_measured(folded: &str) -> bool {
    MEASURED.contains(&stem(folded)) || folded == "施工"
}

pub fn is_other_than_found(folded: &str) -> bool {
    OTHER_THAN_FOUND.iter().any(|word| folded.contains(word))
}

/// Whether a cell says that nothing was recorded.
pub fn is_missing(text: &str) -> bool {
    let text = narrow(text);
    text.chars().all(|c| matches!(c, '/' | '\\' | '-' | '─' | '_' | ' '))
        || ["以下空白", "以下无内容", "未测", "未检", "未记录", "缺", "缺测", "n/a", "na", "null"]
            .iter()
            .any(|word| word.eq_ignore_ascii_case(&text))
}

pub fn is_ditto(text: &str) -> bool {
    matches!(text, "〃" | "″" | "\"" | "＂" | "”" | "“" | "''" | "々" | "同上" | "同前" | "ditto" | "Ditto")
}

/// Whether a cell is a number, with or without a unit.
pub fn is_number(text: &str) -> bool {
    if plain_number(text.as_bytes(), b'.').is_some_and(|(_, length)| length == text.len()) {
        return true;
    }
    let text = narrow(text);
    let split = |decimal| Quantity::split(&text, decimal);
    split(Decimal::Point)
        .or_else(|| split(Decimal::Comma))
        .is_some_and(|number| number.unit.is_empty() || parse_unit(number.unit).is_some())
}

/// Whether a cell that cannot be read may have been meant as a value, unlike a name, a date or a page number.
pub fn is_attempt(text: &str) -> bool {
    let text = narrow(text);
    let start = text.trim_start_matches(['+', '-', '±', '<', '>', '≤', '≥', '约', '~', '.', ' ']);
    start.starts_with(|c: char| c.is_ascii_digit() || c == '#' || c == '=')
        && !is_date(&text)
        && !text.contains(['年', '页'])
}

fn is_date(narrow: &str) -> bool {
    Moment::parse(narrow, Some(2000)).is_some_and(|moment| moment.date.is_some())
}

/// A quick test that a cell is a code or a number, and so no label.
#[inline]
pub fn is_code(text: &str) -> bool {
    let mut has_digit = false;
    let is_plain = text.bytes().all(|byte| {
        has_digit |= byte.is_ascii_digit();
        byte.is_ascii_graphic() && byte != b':' && byte != b'(' && byte != b'~'
    });
    is_plain && has_digit
}

/// Whether a cell with nothing beside it is an id, given the one before it.
pub fn is_like_id(text: &str, previous: &str) -> bool {
    let text = narrow(text);
    is_code(&text) && !is_date(&text) || !previous.is_empty() && shape(&text) == shape(previous)
}

/// Text with each run of digits as one `0`, so that the ids of a series have one shape.
pub fn shape(text: &str) -> String {
    let mut shape: Vec<char> =
        narrow(text).chars().map(|c| if c.is_ascii_digit() { '0' } else { c.to_ascii_uppercase() }).collect();
    shape.dedup_by(|a, b| (*a, *b) == ('0', '0'));
    shape.into_iter().collect()
}

/// Whether a cell opens a row of totals, statistics or limits.
pub fn is_summary(text: &str) -> bool {
    if text.len() > LONGEST || is_code(text) {
        return false;
    }
    let folded = fold(text);
    let label = folded.split([':', '(']).next().unwrap_or_default();
    STATISTICS.contains(&stem(label)) || SUMS.iter().any(|sum| label.starts_with(sum) || stem(label).ends_with(sum))
}

/// Whether a sheet's name says that it adds up others.
pub fn names_summary(name: &str) -> bool {
    let folded = fold(name);
    SUMS.iter().chain(&["summary"]).any(|sum| folded.contains(sum))
}

/// Whether a cell holds a run or a list of ids, such as `A-1~A-9`, in place of one.
pub fn is_id_range(text: &str) -> bool {
    let is_numbered = |end: &str| end.contains(char::is_numeric);
    text.split_once(['~', '～', '至', '、']).is_some_and(|(first, last)| is_numbered(first) && is_numbered(last))
}

/// Whether an id was typed in full-width letters or digits.
pub fn is_full_width(text: &str) -> bool {
    text.contains(|c: char| ('０'..='ｚ').contains(&c) && c.is_alphanumeric())
}

/// The label and the value of a cell such as `日期：4月14日`. A time or a mix is not one.
pub fn field(text: &str) -> Option<(&str, &str)> {
    let (label, value) = text.split_once([':', '：'])?;
    let is_label = label.contains(char::is_alphabetic) && !label.ends_with(|c: char| c.is_numeric());
    is_label.then(|| (label.trim(), value.trim()))
}

/// Whether a cell labels a form's field: it has a colon, a unit in brackets, or the ending of one.
pub fn is_field_label(text: &str) -> bool {
    if field(text).is_some() {
        return true;
    }
    let folded = fold(&text[..text.floor_char_boundary(LONGEST)]);
    let (label, bracketed) = folded.split_once('(').unwrap_or((&folded, ""));
    let has_unit = bracketed.strip_suffix(')').is_some_and(|unit| !unit.is_empty() && parse_unit(unit).is_some());
    !label.contains(|c: char| c.is_ascii_digit())
        && (has_unit || FIELD_ENDINGS.iter().any(|ending| label.ends_with(ending)))
}

/// The year in a title or a field, such as `2026年4月` or `日期：2026-04-14`.
pub fn year_in(text: &str) -> Option<i16> {
    let text = narrow(field(text).map_or(text, |(_, value)| value));
    let before_mark =
        text.split_once('年').and_then(|(before, _)| before.trim_end().rsplit(|c: char| !c.is_ascii_digit()).next());
    let year =
        before_mark.and_then(|digits| digits.parse().ok()).or_else(|| Some(Moment::parse(&text, None)?.date?.year()));
    year.filter(|year| (1900..2200).contains(year))
}
