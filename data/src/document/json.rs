//! JSON to the tree. A raw value is a slice of the file, which gives its place.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use tiaowen_engine::Errors;
use tiaowen_lang::{Diagnostic, File, Span, Text, parser_reason, text};

use super::{Entry, Node, Value};
use crate::limits::NESTING;

pub fn parse(file: &Arc<File>) -> Result<Vec<Entry>, Errors> {
    let root = serde_json::from_str(&file.text).map_err(|error| invalid(file, &error, file.line_span(error.line())))?;
    match node(file, root, 0)?.value {
        Value::Table(entries) => Ok(entries),
        _ => {
            let message = text!("工程文件应是一个 JSON 对象", "a project file must be a JSON object");
            Err(Diagnostic::error("syntax", message).at(file, file.line_span(1)).into())
        }
    }
}

fn invalid(file: &Arc<File>, error: &serde_json::Error, span: Span) -> Diagnostic {
    let Text { zh, en } = parser_reason(&error.to_string());
    Diagnostic::error("syntax", text!("JSON 格式有误：{zh}", "this is not valid JSON: {en}")).at(file, span)
}

fn span_of(file: &File, raw: &RawValue) -> Span {
    let start = raw.get().as_ptr().addr() - file.text.as_ptr().addr();
    Span::new(start, start + raw.get().len())
}

fn node(file: &Arc<File>, raw: &RawValue, depth: usize) -> Result<Node, Diagnostic> {
    NESTING.check(depth, &file.path)?;
    let (source, span) = (raw.get(), span_of(file, raw));
    let invalid = |error| invalid(file, &error, span);
    let value = match source.as_bytes().first() {
        Some(b'{') => {
            let pairs = serde_json::Deserializer::from_str(source).deserialize_map(Pairs).map_err(invalid)?;
            let (mut entries, mut seen) = (Vec::new(), FxHashSet::default());
            // Null says that nothing is known, as a key left out does.
            for (key, value) in pairs.into_iter().filter(|(_, value)| value.get() != "null") {
                let key_span = span_of(file, key);
                let key: String = serde_json::from_str(key.get()).map_err(invalid)?;
                if !seen.insert(key.clone()) {
                    let message = text!("`{key}` 写了两次", "`{key}` is given twice");
                    return Err(Diagnostic::error("duplicate", message).at(file, key_span));
                }
                let key_span = Span::new(key_span.start + 1, key_span.end - 1);
                entries.push(Entry { key, key_span, node: node(file, value, depth + 1)? });
            }
            Value::Table(entries)
        }
        Some(b'[') => {
            let items: Vec<&RawValue> = serde_json::from_str(source).map_err(invalid)?;
            Value::List(items.into_iter().map(|item| node(file, item, depth + 1)).collect::<Result<_, _>>()?)
        }
        Some(b'"') => Value::Text(serde_json::from_str(source).map_err(invalid)?),
        Some(b't' | b'f') => Value::Bool(source == "true"),
        Some(b'n') => {
            return Err(Diagnostic::error("value", text!("这里不能是 null", "null cannot stand here")).at(file, span));
        }
        _ => Value::Number(source.to_owned()),
    };
    Ok(Node { span, value })
}

/// An object's members in order, with any repeats.
struct Pairs;

impl<'de> Visitor<'de> for Pairs {
    type Value = Vec<(&'de RawValue, &'de RawValue)>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
