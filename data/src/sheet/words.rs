//! The words and marks of forms on any subject. Those that name things and inputs come from the packs.

use crate::typed::{Decimal, Moment, Quantity, fold, narrow, parse_unit, plain_number};

/// Headings of a column that only counts the rows.
pub const SERIAL: &[&str] = &["序号", "序", "顺序号", "行号", "#", "no", "sn", "s/n", "row", "item"];
/// Headings of an id, where a table has none of its kind's own.
pub const ANY_ID: &[&str] = &["id", "编号", "号码"];
/// Words that say a value is what was found. They leave a heading's meaning as it is.
pub const MEASURED: &[&str] = &["实测", "实际", "测量", "检测", "检查", "measured", "actual", "asbuilt"];
/// Words that make a value a target or a limit, and not what was found.
#[rustfmt::skip]
const TARGETS: &[&str] = &[
    "设计", "允许", "容许", "理论", "要求", "标准", "规范", "规定", "计划", "控制", "限值", "目标",
    "design", "allow", "limit", "target", "nominal", "plan", "require", "tolerance", "spec",
];
/// Phrases that hold one of those words and name no target.
const NOT_TARGETS: &[&str] = &["质量控制", "过程控制", "inspect", "specimen", "specific", "plant"];
/// Words that make a value a difference between two others.
pub const DIFFERENCES: &[&str] = &["偏差", "误差", "差值", "增量", "deviation", "error"];
#[rustfmt::skip]
const SUMS: &[&str] = &[
    "合计", "小计", "总计", "共计", "累计", "总和", "总数", "汇总", "统计", "平均", "均值", "subtotal", "total", "average",
    "当日完成", "本日完成", "今日完成", "本班完成",
];
/// The labels of a row or a column that gives a statistic, each without any `值` at its end.
#[rustfmt::skip]
const STATISTICS: &[(Statistic, &[&str])] = &[
    (Statistic::Mean, &["平均", "均", "算术平均", "平均数", "加权平均", "mean", "average", "avg", "ave"]),
    (Statistic::Measured, &["实测", "实际", "measured", "actual"]),
    (Statistic::Count, &[
        "样本数", "样本数量", "样本个数", "样本容量", "样本量", "样品数", "试样数", "统计个数", "统计数", "统计数量", "统计频数", "统计件数",
        "统计样本数", "数据个数", "子样数", "频数", "个数", "件数", "组数", "count", "samples", "samplesize", "noofsamples",
        "numberofsamples", "nooftests", "numberoftests",
    ]),
    (Statistic::Greatest, &["最大", "极大", "max", "maximum"]),
    (Statistic::Least, &["最小", "极小", "min", "minimum"]),
    (Statistic::Standard, &["标准", "characteristic"]),
    (Statistic::Recommended, &["建议", "推荐", "采用", "经验", "recommended", "adopted"]),
    (Statistic::Other, &[
        "极差", "范围", "区间", "标准差", "标准偏差", "均方差", "方差", "变异系数", "修正系数", "统计修正系数", "中位数", "大值平均", "小值平均",
        "合格率", "合格数", "允许", "允许偏差", "设计", "设计要求", "规范要求",
        "sum", "range", "median", "sd", "std", "stdev", "stddev", "standarddeviation", "cov", "limit", "design", "tolerance",
    ]),
];
/// How the label of a form's field or signature ends.
#[rustfmt::skip]
const FIELD_ENDINGS: &[&str] = &[
    "单位", "负责人", "经理", "代表", "工程师", "签字", "签名", "签章", "日期", "名称", "意见", "结论", "记录", "记录人", "员", "监理",
    "审核", "校核", "复核", "批准", "制表", "备注", "说明", "signature", "signed", "by", "date", "remarks", "notes",
];
/// Words in the heading of a column of remarks.
const REMARKS: &[&str] = &["备注", "说明", "描述", "附注", "结论", "remark", "note", "comment", "description"];
/// How the heading of a column ends, if it names what its rows belong to.
const NAME_ENDINGS: &[&str] =
    &["号", "组", "区", "点", "位置", "部位", "id", "no", "number", "ref", "group", "location", "point", "site"];
/// Words in the heading of a column that says when, or how, its rows came about.
const TIME_WORDS: &[&str] = &["日期", "时间", "时刻", "年代", "时代", "成因", "date", "time"];
/// No label, heading or mark is longer, in bytes.
pub const LONGEST: usize = 200;

/// What one of several rows, or columns, gives of the same things.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statistic {
    Mean,
    /// What was found, beside what was designed.
    Measured,
    Count,
    Greatest,
    Least,
    Standard,
    Recommended,
    /// A spread, a limit or a target.
    Other,
}

/// A folded word without the `值` or `value` that may follow it.
pub fn stem(word: &str) -> &str {
    ["值", "数据", "参数", "结果", "value"].iter().find_map(|ending| word.strip_suffix(ending)).unwrap_or(word)
}

pub fn is_chinese(c: char) -> bool {
    ('\u{4e00}'..='\u{9fff}').contains(&c)
}

pub fn is_measured(folded: &str) -> bool {
    MEASURED.contains(&stem(folded)) || folded == "施工"
}

pub fn is_target(folded: &str) -> bool {
    // `控制` and `标准` also name the work of checking, in a phrase that ends by saying so.
    let is_of_checking = ["记录", "结果", "情况", "检查", "检验", "检测"].iter().any(|ending| folded.ends_with(ending));
    let folded = if is_of_checking { &folded.replace("控制", " ").replace("标准", " ") } else { folded };
    let rest = NOT_TARGETS.iter().fold(folded.to_owned(), |rest, phrase| rest.replace(phrase, " "));
    TARGETS.iter().any(|word| rest.contains(word))
}

pub fn is_difference(folded: &str) -> bool {
    DIFFERENCES.iter().any(|word| folded.contains(word))
}

/// Whether words make a value something other than what was found: its target, its limit, or a difference from one.
pub fn is_other_than_found(folded: &str) -> bool {
    is_target(folded) || is_difference(folded)
}

/// The statistic that a label names. A symbol may follow a Chinese one, as in `样本数n`.
pub fn statistic(label: &str) -> Option<Statistic> {
    if label.is_empty() || label.len() > LONGEST || is_code(label) {
        return None;
    }
    let folded = fold(label);
    let label = folded.split([':', '(']).next().unwrap_or_default();
    let word =
        Some(label.trim_end_matches(|c: char| c.is_alphabetic() && !is_chinese(c))).filter(|word| !word.is_empty());
    let word = stem(word.unwrap_or(label));
    STATISTICS.iter().find(|(_, labels)| labels.contains(&word)).map(|&(statistic, _)| statistic)
}

/// The statistic that a symbol names, among rows that are known to be statistics.
pub fn statistic_or_symbol(label: &str) -> Option<Statistic> {
    match &*narrow(label) {
        "n" | "N" => Some(Statistic::Count),
        "μ" | "\u{b5}" | "φm" | "Φm" | "x̄" => Some(Statistic::Mean),
        _ => statistic(label),
    }
}

/// Whether a remark says that its row no longer counts.
#[inline]
pub fn voids_row(remark: &str) -> bool {
    remark.len() >= 4 && (remark.starts_with("作废") || remark.ends_with("作废") || remark.eq_ignore_ascii_case("void"))
}

/// Whether a folded heading says that its column names a statistic on each row.
pub fn heads_statistics(folded: &str) -> bool {
    ["统计", "指标", "项目", "取值", "stat"].iter().any(|word| folded.contains(word))
}

pub fn heads_remarks(folded: &str) -> bool {
    REMARKS.iter().any(|word| folded.contains(word))
}

/// Whether a folded heading is that of what a dial shows, which need not start from zero.
pub fn heads_dial_readings(folded: &str) -> bool {
    folded.contains("读数") || folded.contains("reading")
}

pub fn heads_names(folded: &str) -> bool {
    NAME_ENDINGS.iter().any(|ending| folded.ends_with(ending))
}

pub fn heads_times(folded: &str) -> bool {
    TIME_WORDS.iter().any(|word| folded.contains(word))
}

/// Whether a folded heading is that of the day on which a row's work was done, and not that of a later check on it.
pub fn heads_day_of_work(folded: &str) -> bool {
    let is_later =
        ["检", "验", "测", "审", "报", "签", "test", "check", "report"].iter().any(|word| folded.contains(word));
    (folded.ends_with("日期") || folded.ends_with("date") || folded == "年月日") && !is_later && !is_target(folded)
}

/// Whether a cell is a formula with no result, or the error that one gave.
pub fn is_broken_formula(text: &str) -> bool {
    const ERRORS: [&str; 10] = ["#REF", "#N/A", "#NAME", "#VALUE", "#DIV", "#NUM", "#NULL", "#SPILL", "###", "Err:"];
    text.len() > 1 && text.starts_with('=') && !text.starts_with("==")
        || ERRORS.iter().any(|error| text.starts_with(error))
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
    if is_broken_formula(text) {
        return true;
    }
    let text = narrow(text);
    let start = text.trim_start_matches(['+', '-', '±', '<', '>', '≤', '≥', '约', '~', '.', ' ']);
    start.starts_with(|c: char| c.is_ascii_digit() || c == '#' || c == '=')
        && !is_date(&text)
        && !text.contains(['年', '页'])
}

pub fn is_date(narrow: &str) -> bool {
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

/// Whether a cell opens a row of totals, statistics, limits or an example.
pub fn is_summary(text: &str) -> bool {
    if text.len() > LONGEST || is_code(text) {
        return false;
    }
    let folded = fold(text);
    let label = folded.split([':', '(']).next().unwrap_or_default();
    let has_digit = label.contains(|c: char| c.is_ascii_digit());
    let is_count = label.strip_prefix('共').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    let is_extreme = !has_digit && (label.starts_with("最大") || label.starts_with("最小"));
    let is_limit =
        !has_digit && is_target(label) && ["值", "要求", "偏差", "标准"].iter().any(|ending| label.ends_with(ending));
    let is_example = ["例", "例如", "示例", "样例", "填写示例", "example"].contains(&label);
    is_count
        || is_extreme
        || is_limit
        || is_example
        || statistic(text).is_some_and(|statistic| statistic != Statistic::Measured)
        || SUMS.iter().any(|sum| label.starts_with(sum) || stem(label).ends_with(sum))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_statistic_is_named_whole() {
        assert_eq!(["平均值", "平 均 值φm", "Mean value", "均值(μ)"].map(statistic), [Some(Statistic::Mean); 4]);
        assert_eq!(["样本数n", "No. of samples"].map(statistic), [Some(Statistic::Count); 2]);
        assert_eq!(["取平均值", "最大粒径", "N"].map(statistic), [None; 3]);
    }

    #[test]
    fn inspection_and_quality_control_name_no_target() {
        assert_eq!(["设计值", "控制值", "质量控制", "inspection"].map(is_target), [true, true, false, false]);
    }
}
