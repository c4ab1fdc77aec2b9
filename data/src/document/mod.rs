//! A project file as a tree with places, whether it was TOML or JSON.

mod bare_keys;
mod json;
mod slips;
mod toml;
mod write;

use std::sync::Arc;

use tiaowen_engine::Errors;
use tiaowen_lang::{File, Span, Text, text};

pub use bare_keys::Quoted;
pub use write::{quoted, toml_key};

#[derive(Clone)]
pub struct Node {
    pub span: Span,
    pub value: Value,
}

#[derive(Clone)]
pub enum Value {
    /// Also a TOML date or time.
    Text(String),
    /// In decimal digits, as it was typed: its last digit counts in a claim.
    Number(String),
    Bool(bool),
    List(Vec<Node>),
    Table(Vec<Entry>),
}

#[derive(Clone)]
pub struct Entry {
    pub key: String,
    pub key_span: Span,
    pub node: Node,
}

/// The file's top-level entries.
pub fn parse(file: &Arc<File>) -> Result<Vec<Entry>, Errors> {
    if is_json(file) { json::parse(file) } else { toml::parse(file) }
}

pub fn is_json(file: &File) -> bool {
    file.text.trim_start().starts_with('{') || file.path.to_lowercase().ends_with(".json")
}

pub fn find<'d>(entries: &'d [Entry], key: &str) -> Option<&'d Node> {
    entries.iter().find(|entry| entry.key == key).map(|entry| &entry.node)
}

/// A node that is not in any file yet.
impl From<Value> for Node {
    fn from(value: Value) -> Self {
        Self { span: Span::default(), value }
    }
}

impl Node {
    pub fn table<'k>(entries: impl IntoIterator<Item = (&'k str, Node)>) -> Self {
        let entry = |(key, node): (&str, Node)| Entry { key: key.to_owned(), key_span: Span::default(), node };
        Value::Table(entries.into_iter().map(entry).collect()).into()
    }

    /// None for null, which is a key left out.
    pub fn from_json(json: &serde_json::Value) -> Option<Self> {
        use serde_json::Value as Json;
        Some(match json {
            Json::Null => return None,
            Json::Bool(yes) => Value::Bool(*yes).into(),
            Json::Number(number) => Value::Number(number.to_string()).into(),
            Json::String(text) => Value::Text(text.clone()).into(),
            Json::Array(items) => Value::List(items.iter().filter_map(Self::from_json).collect()).into(),
            Json::Object(keys) => {
                Self::table(keys.iter().filter_map(|(key, one)| Some((&key[..], Self::from_json(one)?))))
            }
        })
    }

    /// A list's items; anything else is a list of one.
    pub fn items(&self) -> &[Node] {
        match &self.value {
            Value::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn entries(&self) -> Option<&[Entry]> {
        match &self.value {
            Value::Table(entries) => Some(entries),
            _ => None,
        }
    }

    /// Text, or a number as it was typed.
    pub fn words(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) | Value::Number(text) => Some(text),
            _ => None,
        }
    }

    pub fn describe(&self) -> Text {
        match self.value {
            Value::Text(_) => text!("文字", "text"),
            Value::Number(_) => text!("数", "a number"),
            Value::Bool(_) => text!("true 或 false", "true or false"),
            Value::List(_) => text!("列表", "a list"),
            Value::Table(_) => text!("表", "a table"),
        }
    }
}
