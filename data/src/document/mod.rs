//! A project file as a tree with places, whether it was TOML or JSON.

mod json;
mod toml;

use std::sync::Arc;

use tiaowen_engine::Errors;
use tiaowen_lang::{File, Span, Text, text};

pub struct Node {
    pub span: Span,
    pub value: Value,
}

pub enum Value {
    /// Also a TOML date or time.
    Text(String),
    /// In decimal digits, as it was typed: its last digit counts in a claim.
    Number(String),
    Bool(bool),
    List(Vec<Node>),
    Table(Vec<Entry>),
}

pub struct Entry {
    pub key: String,
    pub key_span: Span,
    pub node: Node,
}

/// The file's top-level entries.
pub fn parse(file: &Arc<File>) -> Result<Vec<Entry>, Errors> {
    let is_json = file.text.trim_start().starts_with('{') || file.path.to_lowercase().ends_with(".json");
    if is_json { json::parse(file) } else { toml::parse(file) }
}

pub fn find<'d>(entries: &'d [Entry], key: &str) -> Option<&'d Node> {
    entries.iter().find(|entry| entry.key == key).map(|entry| &entry.node)
}

impl Node {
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
