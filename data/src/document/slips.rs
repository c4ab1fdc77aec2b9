//! Why a file is not TOML, with the mended line where the slip is a usual one.

use std::collections::BTreeMap;
use std::sync::Arc;

use tiaowen_lang::{Diagnostic, File, Span, Text, parser_reason, text};
use toml_edit::{Document, TomlError};

use super::bare_keys::Quoted;
use crate::limits::NESTING;
use crate::typed::narrow_char;

/// How many slips are reported in one run.
const MOST: usize = 20;

/// The parser's first error, and each further one that shows once those are mended, in the order of their lines.
pub fn explain(file: &Arc<File>) -> Vec<Diagnostic> {
    let mut lines: Vec<String> = file.text.split('\n').map(str::to_owned).collect();
    let mut errors = BTreeMap::new();
    while errors.len() < MOST {
        let so_far = lines.join("\n");
        let Some((error, span)) = first_error(&so_far) else { break };
        let line = so_far[..span.start].matches('\n').count();
        if errors.contains_key(&line) {
            break;
        }
        let start = line_start(&file.text, line);
        let at = start + span.start - line_start(&so_far, line);
        let error = diagnostic(file, &error, Span::new(at, at + span.range().len()));
        let Some(Mended { code, length, why }) = mend(&lines[line]).filter(|_| error.code == "syntax") else {
            errors.insert(line, error);
            break;
        };
        let (Text { zh, en }, shown) = (why, code.trim());
        let error = error.help(text!("{zh}：{shown}", "{en}: {shown}"));
        errors.insert(line, error.fix(Span::new(start, start + length), &code));
        lines[line].replace_range(..length, &code);
    }
    errors.into_values().collect()
}

/// Where a line starts, counting from 0.
fn line_start(text: &str, line: usize) -> usize {
    text.split_inclusive('\n').take(line).map(str::len).sum()
}

fn first_error(text: &str) -> Option<(TomlError, Span)> {
    let quoted = Quoted::new(text);
    let error = Document::parse(&*quoted.text).err()?;
    let span = quoted.original(error.span().unwrap_or_default());
    Some((error, Span::new(text.floor_char_boundary(span.start), text.floor_char_boundary(span.end))))
}

fn diagnostic(file: &Arc<File>, error: &TomlError, span: Span) -> Diagnostic {
    let reason = error.message();
    if reason.contains("recurs") {
        return NESTING.refusal(&file.path);
    }
    if reason.contains("duplicate key") {
        let key = file.text.get(span.range()).unwrap_or("");
        return Diagnostic::error("duplicate", text!("`{key}` 写了两次", "`{key}` is given twice")).at(file, span);
    }
    let Text { zh, en } = parser_reason(reason);
    Diagnostic::error("syntax", text!("格式有误：{zh}", "this is not valid TOML: {en}")).at(file, span)
}

/// What should stand in place of a line's first `length` bytes.
struct Mended {
    code: String,
    length: usize,
    why: Text,
}

/// Tries each cure in turn, and keeps those that change the line, until it is sound.
fn mend(line: &str) -> Option<Mended> {
    let typed = without_comment(line).trim_end();
    type Cure = fn(&str) -> String;
    let cures: [(Cure, Text); 4] = [
        (half_width, text!("标点请用半角（英文输入法）", "use half-width punctuation")),
        (equals_for_colon, text!("名称与值之间请用 =", "write = between a key and its value")),
        (forward_slashes, text!("路径中请用 /", "use / in a path")),
        (quoted_value, text!("文字和带单位的量要加引号", "put quotes around text and quantities")),
    ];
    let (mut code, mut reasons) = (typed.to_owned(), Vec::<Text>::new());
    for (cure, why) in cures {
        let cured = cure(&code);
        if cured == code {
            continue;
        }
        code = cured;
        reasons.push(why);
        if is_sound(&code) {
            let (zh, en): (Vec<_>, Vec<_>) = reasons.into_iter().map(|why| (why.zh, why.en)).unzip();
            return Some(Mended { code, length: typed.len(), why: Text::new(zh.join("；"), en.join(", and ")) });
        }
    }
    None
}

/// Whether it is TOML by itself, or as the start of a list or a line within one.
fn is_sound(code: &str) -> bool {
    [code.to_owned(), format!("{code}\n]"), format!("a = [\n{code}\n]")].iter().any(|text| first_error(text).is_none())
}

/// Each character, and whether it is inside quotes of any width. The quotes themselves are outside.
fn quoting(line: &str) -> impl Iterator<Item = (usize, char, bool)> {
    let mut closers = "";
    line.char_indices().map(move |(at, c)| {
        if closers.is_empty() {
            closers = match c {
                // A Chinese quotation inside plain quotes is text, and does not close them.
                '"' if line[at + 1..].contains('"') => "\"",
                '\'' if line[at + 1..].contains('\'') => "'",
                '"' | '“' | '”' | '＂' | '「' => "\"“”＂」",
                '\'' | '‘' | '’' | '＇' => "'‘’＇",
                _ => "",
            };
            return (at, c, false);
        }
        if closers.contains(c) {
            closers = "";
        }
        (at, c, !closers.is_empty())
    })
}

/// A `#` straight after a digit is part of a name, as in `1#楼`.
fn without_comment(line: &str) -> &str {
    let opens_comment = |&(at, c, quoted): &(usize, char, bool)| {
        c == '#' && !quoted && !line[..at].ends_with(|before: char| before.is_ascii_digit())
    };
    &line[..quoting(line).find(opens_comment).map_or(line.len(), |(at, ..)| at)]
}

fn half_width(code: &str) -> String {
    let value_start = code.find(['=', '＝', '[', '【']).unwrap_or(0);
    let plain = |(at, c, quoted)| match c {
        _ if quoted => c,
        '“' | '”' | '「' | '」' => '"',
        '‘' | '’' => '\'',
        '、' if at >= value_start => ',',
        _ => narrow_char(c),
    };
    // A sentence's own stop has no place at the end of a line.
    quoting(code).map(plain).collect::<String>().trim_end_matches([';', '.']).to_owned()
}

fn equals_for_colon(code: &str) -> String {
    match code.split_once(':').filter(|(key, _)| !key.contains('=')) {
        Some((key, value)) => format!("{} = {}", key.trim_end(), value.trim()),
        None => code.to_owned(),
    }
}

fn forward_slashes(code: &str) -> String {
    code.replace('\\', "/")
}

fn quoted_value(code: &str) -> String {
    let Some((key, value)) = code.split_once('=') else { return code.to_owned() };
    let (key, value) = (key.trim_end(), value.trim());
    let is_plain = |words: &str| !words.is_empty() && !words.contains(['"', '\'', '[', '{', '=']);
    match value.strip_prefix('[').and_then(|list| list.strip_suffix(']')) {
        Some(list) if is_plain(list) => {
            let items: Vec<_> = list.split_terminator(',').map(|item| format!("\"{}\"", item.trim())).collect();
            format!("{key} = [{}]", items.join(", "))
        }
        _ if is_plain(value) => format!("{key} = \"{value}\""),
        _ => code.to_owned(),
    }
}
