//! The tree as text again. A number keeps the digits that it was typed with.

use super::{Entry, Node, Value};

impl Node {
    /// As JSON, with a line for each key.
    pub fn to_json(&self, indent: usize) -> String {
        let block = |open: char, close: char, lines: Vec<String>| {
            let margin = "  ".repeat(indent);
            format!("{open}\n{margin}  {}\n{margin}{close}", lines.join(&format!(",\n{margin}  ")))
        };
        match &self.value {
            Value::Table(entries) if !entries.is_empty() => {
                let line = |entry: &Entry| format!("{}: {}", quoted(&entry.key), entry.node.to_json(indent + 1));
                block('{', '}', entries.iter().map(line).collect())
            }
            Value::List(items) if items.iter().any(|item| item.entries().is_some()) => {
                block('[', ']', items.iter().map(|item| item.to_json(indent + 1)).collect())
            }
            _ => self.to_toml(),
        }
    }

    /// As a JSON value in which a number is text, so that it keeps its digits.
    pub fn as_typed(&self) -> serde_json::Value {
        match &self.value {
            Value::Text(text) | Value::Number(text) => text.as_str().into(),
            Value::Bool(yes) => (*yes).into(),
            Value::List(items) => items.iter().map(Self::as_typed).collect(),
            Value::Table(entries) => entries.iter().map(|entry| (entry.key.clone(), entry.node.as_typed())).collect(),
        }
    }

    /// As a TOML value on one line.
    pub fn to_toml(&self) -> String {
        match &self.value {
            Value::Text(text) => quoted(text),
            Value::Number(digits) => digits.clone(),
            Value::Bool(yes) => yes.to_string(),
            Value::List(items) => format!("[{}]", items.iter().map(Self::to_toml).collect::<Vec<_>>().join(", ")),
            Value::Table(entries) if entries.is_empty() => "{}".to_owned(),
            Value::Table(entries) => {
                format!("{{ {} }}", entries.iter().map(Entry::to_toml).collect::<Vec<_>>().join(", "))
            }
        }
    }
}

impl Entry {
    /// As a line of TOML.
    pub fn to_toml(&self) -> String {
        format!("{} = {}", toml_key(&self.key), self.node.to_toml())
    }
}

/// Text on one line, as both TOML and JSON read it.
pub fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

pub fn toml_key(key: &str) -> String {
    let is_bare = !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
    if is_bare { key.to_owned() } else { quoted(key) }
}
