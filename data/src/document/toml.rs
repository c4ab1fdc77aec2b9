//! TOML to the tree.

use std::sync::Arc;

use tiaowen_engine::Errors;
use tiaowen_lang::{Diagnostic, File, Span, text};
use toml_edit::{Document, Item, TableLike, TomlError};

use super::{Entry, Node, Value};
use crate::limits::NESTING;
use crate::typed::narrow_char;

pub fn parse(file: &Arc<File>) -> Result<Vec<Entry>, Errors> {
    let document = Document::parse(file.text.as_str()).map_err(|error| syntax_error(file, &error))?;
    Ok(entries(file, document.as_table(), 0)?)
}

fn entries(file: &Arc<File>, table: &dyn TableLike, depth: usize) -> Result<Vec<Entry>, Diagnostic> {
    NESTING.check(depth, &file.path)?;
    let entry = |(key, item): (&str, &Item)| {
        let key_span = table.key(key).and_then(|key| key.span()).map(Span::from).unwrap_or_default();
        let of_table = |table: &toml_edit::Table| {
            let span = table.span().map_or(key_span, Span::from);
            Ok(Node { span, value: Value::Table(entries(file, table, depth + 1)?) })
        };
        let node = match item {
            Item::Value(value) => node(file, value, key_span, depth + 1)?,
            Item::Table(table) => of_table(table)?,
            tables => {
                let tables = tables.as_array_of_tables().into_iter().flat_map(|tables| tables.iter());
                Node { span: key_span, value: Value::List(tables.map(of_table).collect::<Result<_, Diagnostic>>()?) }
            }
        };
        Ok(Entry { key: key.to_owned(), key_span, node })
    };
    table.iter().map(entry).collect()
}

fn node(file: &Arc<File>, value: &toml_edit::Value, around: Span, depth: usize) -> Result<Node, Diagnostic> {
    use toml_edit::Value as Toml;
    NESTING.check(depth, &file.path)?;
    let span = value.span().map_or(around, Span::from);
    let value = match value {
        Toml::String(text) => Value::Text(text.value().clone()),
        Toml::Datetime(moment) => Value::Text(moment.value().to_string()),
        Toml::Integer(number) => Value::Number(number.value().to_string()),
        Toml::Float(_) => Value::Number(file.text[span.range()].replace('_', "")),
        Toml::Boolean(yes) => Value::Bool(*yes.value()),
        Toml::Array(items) => {
            Value::List(items.iter().map(|item| node(file, item, span, depth + 1)).collect::<Result<_, _>>()?)
        }
        Toml::InlineTable(table) => Value::Table(entries(file, table, depth)?),
    };
    Ok(Node { span, value })
}

fn syntax_error(file: &Arc<File>, error: &TomlError) -> Diagnostic {
    let (reason, span) = (error.message().trim(), error.span().map(Span::from).unwrap_or_default());
    if reason.contains("recurs") {
        return NESTING.refusal(&file.path);
    }
    if reason.contains("duplicate key") {
        let key = file.text.get(span.range()).unwrap_or("");
        return Diagnostic::error("duplicate", text!("`{key}` 写了两次", "`{key}` is given twice")).at(file, span);
    }
    let error = Diagnostic::error("syntax", text!("TOML 格式有误：{reason}", "this is not valid TOML: {reason}"));
    let (error, line_span) = (error.at(file, span), file.line_span(file.line(span.start)));
    let line = &file.text[line_span.range()];
    // Outside quotes and before any comment, a full-width mark can only be a slip.
    let mut quoted = false;
    let mend = |c: char| {
        let plain = if matches!(c, '“' | '”') { '"' } else { narrow_char(c) };
        quoted ^= plain == '"';
        if quoted && plain != '"' { c } else { plain }
    };
    let code = line.split('#').next().unwrap_or(line).trim_end();
    let (mended, code_span) =
        (code.chars().map(mend).collect::<String>(), Span::new(line_span.start, line_span.start + code.len()));
    let unquoted =
        code.split_once('=').filter(|(_, value)| !value.contains(['"', '\'', '[', '{']) && !value.is_empty());
    let (mended, help) = match unquoted {
        _ if mended != code => (mended, text!("标点请用半角", "use half-width punctuation")),
        _ if code.contains('\\') => (code.replace('\\', "/"), text!("路径中请用 /", "use / in a path")),
        Some((key, value)) => (
            format!("{} = \"{}\"", key.trim(), value.trim()),
            text!("文字和带单位的量要加引号", "put quotes around text and quantities"),
        ),
        None => return error,
    };
    let (zh, en) = (help.zh, help.en);
    error.help(text!("{zh}：{mended}", "{en}: {mended}")).fix(code_span, mended)
}
