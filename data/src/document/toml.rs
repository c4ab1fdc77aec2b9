//! TOML to the tree.

use std::ops::Range;
use std::sync::Arc;

use tiaowen_engine::Errors;
use tiaowen_lang::{Diagnostic, File, Span};
use toml_edit::{Document, Item, Table, TableLike};

use super::bare_keys::Quoted;
use super::{Entry, Node, Value, slips};
use crate::limits::NESTING;

pub fn parse(file: &Arc<File>) -> Result<Vec<Entry>, Errors> {
    let quoted = Quoted::new(&file.text);
    let document = Document::parse(&*quoted.text).map_err(|_| Errors(slips::explain(file)))?;
    Ok(Source { file, quoted: &quoted }.entries(document.as_table(), 0)?)
}

struct Source<'s> {
    file: &'s File,
    quoted: &'s Quoted<'s>,
}

impl Source<'_> {
    fn span(&self, range: Option<Range<usize>>, otherwise: Span) -> Span {
        range.map_or(otherwise, |range| self.quoted.original(range))
    }

    fn entries(&self, table: &dyn TableLike, depth: usize) -> Result<Vec<Entry>, Diagnostic> {
        NESTING.check(depth, &self.file.path)?;
        let entry = |(key, item): (&str, &Item)| {
            let key_span = self.span(table.key(key).and_then(|key| key.span()), Span::default());
            let of_table = |table: &Table| {
                let span = self.span(table.span(), key_span);
                Ok(Node { span, value: Value::Table(self.entries(table, depth + 1)?) })
            };
            let node = match item {
                Item::Value(value) => self.node(value, key_span, depth + 1)?,
                Item::Table(table) => of_table(table)?,
                tables => {
                    let tables = tables.as_array_of_tables().into_iter().flat_map(|tables| tables.iter());
                    let items = tables.map(of_table).collect::<Result<_, Diagnostic>>()?;
                    Node { span: key_span, value: Value::List(items) }
                }
            };
            Ok(Entry { key: key.to_owned(), key_span, node })
        };
        table.iter().map(entry).collect()
    }

    fn node(&self, value: &toml_edit::Value, around: Span, depth: usize) -> Result<Node, Diagnostic> {
        use toml_edit::Value as Toml;
        NESTING.check(depth, &self.file.path)?;
        let span = self.span(value.span(), around);
        let value = match value {
            Toml::String(text) => Value::Text(text.value().clone()),
            Toml::Datetime(moment) => Value::Text(moment.value().to_string()),
            Toml::Integer(number) => Value::Number(number.value().to_string()),
            Toml::Float(_) => Value::Number(self.file.text[span.range()].replace('_', "")),
            Toml::Boolean(yes) => Value::Bool(*yes.value()),
            Toml::Array(items) => {
                Value::List(items.iter().map(|item| self.node(item, span, depth + 1)).collect::<Result<_, _>>()?)
            }
            Toml::InlineTable(table) => Value::Table(self.entries(table, depth)?),
        };
        Ok(Node { span, value })
    }
}
