//! What the TOML, JSON and version parsers say is wrong, in Chinese too. They speak only English.

use crate::Text;

/// Part of a parser's message, and what it means. The first that fits is taken.
/// `{}` stands for the first word that the message quotes.
const REASONS: &[(&str, &str)] = &[
    ("unknown field", "没有 `{}` 这一项"),
    ("missing field", "缺少 `{}`"),
    ("duplicate field", "`{}` 写了两次"),
    ("unknown variant", "不能取 `{}`"),
    ("invalid type", "这里的值类型不对"),
    ("invalid length", "项数不对"),
    ("duplicate key", "同一项写了两次"),
    ("cannot extend value", "这一项前面已经写过，不能再往里添内容"),
    ("recurs", "嵌套层数过多"),
    ("an id starts with", "代号须以小写字母开头，且只能含小写字母、数字、`-` 和 `_`"),
    ("a date is written", "日期应写成 2026-04-14 的形式"),
    ("version number", "版本号应写成 1.2.0 的形式"),
    ("identifier", "版本号应写成 1.2.0 的形式"),
    ("must be quoted", "文字要加引号"),
    ("missing opening quote", "缺少前引号"),
    ("escape", "引号中的 \\ 后面不是合法的转义"),
    ("unicode", "引号中的 \\ 后面不是合法的转义"),
    ("basic string", "引号没有成对，或其中有不允许的字符"),
    ("literal string", "引号没有成对，或其中有不允许的字符"),
    ("parsing a string", "引号没有成对，或其中有不允许的字符"),
    ("unquoted keys cannot be empty", "等号前缺少名称"),
    ("missing key", "等号前缺少名称"),
    ("unquoted key", "名称中有空格或符号时，要加引号"),
    ("key must be a string", "名称要加引号"),
    ("key with no value", "这一行应写成“名称 = 值”"),
    ("key-value pair,", "这一行应写成“名称 = 值”"),
    ("missing assignment", "名称与值之间缺少等号"),
    ("extra assignment", "多了一个等号"),
    ("extra `=`", "多了一个等号"),
    ("`=` in array", "列表中不能有等号"),
    ("missing value", "等号后缺少值"),
    ("expected value", "这里应是一个值"),
    ("missing comma", "各项之间缺少逗号"),
    ("expected `,`", "各项之间缺少逗号，或括号没有闭合"),
    ("expected `:`", "名称与值之间缺少冒号"),
    ("extra comma", "多了一个逗号"),
    ("trailing comma", "最后一项后面多了逗号"),
    ("unclosed array table", "缺少 `]]`"),
    ("unclosed inline table", "缺少 `}`"),
    ("unclosed", "缺少 `]`"),
    ("array opening", "缺少 `[`"),
    ("inline table opening", "缺少 `{`"),
    ("missing table open", "缺少 `[`"),
    ("EOF while", "内容没有写完，括号或引号没有闭合"),
    ("unexpected key or value", "一行只能写一项"),
    ("unexpected content", "这里有多余的内容"),
    ("trailing characters", "这里有多余的内容"),
    ("comment", "注释中有不允许的字符"),
    ("carriage return", "换行符不对"),
    ("leading zero", "数不能以 0 开头；若是编号，请加引号"),
    ("overflow", "数太大"),
    ("number out of range", "数太大"),
    ("date", "日期或时间的写法不对"),
    ("time", "日期或时间的写法不对"),
    ("boolean", "是与否应写成 true 和 false"),
    ("number", "数的写法不对"),
    ("float", "数的写法不对"),
    ("digits", "数的写法不对"),
    ("sign", "数的写法不对"),
];

/// What a value should have been, as serde says it.
const EXPECTED: &[(&str, &str)] = &[
    ("expected a string", "加引号的文字"),
    ("expected a sequence", "列表"),
    ("expected a map", "表"),
    ("expected struct", "表"),
    ("expected a boolean", " true 或 false"),
    ("expected i64", "整数"),
    ("expected semver", "加引号的版本号"),
];

/// A parser's message in both languages.
pub fn parser_reason(english: &str) -> Text {
    let english = english.trim();
    let quoted: Vec<_> = english.split('`').skip(1).step_by(2).collect();
    let reason =
        REASONS.iter().find(|(part, _)| english.contains(part)).map_or("这里的写法不对", |found| found.1);
    let mut chinese = reason.replace("{}", quoted.first().unwrap_or(&""));
    if let Some((_, expected)) = EXPECTED.iter().find(|(part, _)| english.contains(part)) {
        chinese += &format!("，应是{expected}");
    } else if english.starts_with("unknown ") && quoted.len() > 1 {
        chinese += &format!("；可用的有：{}", quoted[1..].join("、"));
    }
    Text::new(chinese, english)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_words_that_a_message_quotes_are_kept() {
        for (english, chinese) in [
            ("unknown field `titel`, expected one of `id`, `title`", "没有 `titel` 这一项；可用的有：id、title"),
            ("invalid type: integer `1`, expected a string", "这里的值类型不对，应是加引号的文字"),
            ("unclosed array table, expected `]`", "缺少 `]]`"),
            ("something new", "这里的写法不对"),
        ] {
            assert_eq!(super::parser_reason(english).zh, chinese);
        }
    }
}
