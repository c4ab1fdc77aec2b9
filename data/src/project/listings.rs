//! A list that names record files, with what the project file says about each.

use std::path::Path;

use tiaowen_engine::Thing;
use tiaowen_lang::vocabulary::KindId;
use tiaowen_lang::{Diagnostic, Label, Span, Text, nearest, text};

use super::reader::Reader;
use crate::document::{Entry, Node, Value, find};
use crate::lists::Listing;
use crate::sheet::{Meaning, Options, Setting};
use crate::typed::unit_among;

impl Reader<'_> {
    /// Whether an item of a list names a file, and is not a thing written out.
    pub fn names_file(&self, kind: KindId, item: &Node) -> bool {
        match &item.value {
            Value::Table(entries) => find(entries, "file").is_some() && self.vocabulary.input(kind, "file").is_none(),
            other => matches!(other, Value::Text(_)),
        }
    }

    pub fn listing(&mut self, owner: Thing, kind: KindId, item: &Node) {
        let key = &self.vocabulary[kind].name;
        let entries = item.entries().unwrap_or_default();
        self.only_keys(key, entries, &["file", "sheet", "columns", "units", "skip_rows", "header_rows", "statistic"]);
        let file = find(entries, "file").unwrap_or(item);
        let Some(typed) = self.words("file", file) else { return };
        if typed.contains(char::is_control) {
            let error = Diagnostic::error(
                "value",
                text!("路径中的 \\ 被当成了转义符", "a \\ in this path was taken as an escape"),
            );
            return self.report(file.span, error.help(text!("路径中请用 /", "use / in a path")));
        }
        let name = typed.replace('\\', "/").trim_start_matches("./").to_owned();
        let mut options = Options { is_project: self.source.workbook.is_some(), ..Options::default() };
        for sheet in find(entries, "sheet").into_iter().flat_map(Node::items) {
            options.sheets.extend(self.words("sheet", sheet).map(|name| Setting {
                name,
                to: (),
                place: self.label(sheet.span),
            }));
        }
        options.skip_rows = self.row_numbers(entries, "skip_rows").unwrap_or_default();
        options.header_rows = self.row_numbers(entries, "header_rows");
        options.statistic = find(entries, "statistic").and_then(|node| {
            Some(Setting { name: self.words("statistic", node)?, to: (), place: self.label(node.span) })
        });
        options.columns = self.settings(entries, "columns", |reader, entry| reader.meaning(kind, entry));
        options.units = self.settings(entries, "units", |reader, Entry { key, node, .. }| {
            let typed = reader.words(key, node)?;
            let unit = unit_among(reader.vocabulary, &typed);
            if unit.is_none() {
                reader.report(
                    node.span,
                    Diagnostic::error("unit", text!("`{typed}` 不是单位", "`{typed}` is not a unit")),
                );
            }
            unit
        });
        let (path, place) =
            (tiaowen_lang::native_path(&self.source.folder().join(Path::new(&name))), self.label(file.span));
        self.listings.push(Listing { owner, kind, name, path, place, options, written: item.to_toml() });
    }

    fn row_numbers(&mut self, entries: &[Entry], key: &str) -> Option<Vec<u32>> {
        let number = |row: &Node| {
            let number = row.words().and_then(|row| row.parse().ok());
            if number.is_none() {
                self.misshapen(key, row, text!("行号", "row numbers"));
            }
            number
        };
        Some(find(entries, key)?.items().iter().filter_map(number).collect())
    }

    fn settings<T>(
        &mut self,
        entries: &[Entry],
        key: &str,
        read: impl Fn(&mut Self, &Entry) -> Option<T>,
    ) -> Vec<Setting<T>> {
        let entries = find(entries, key).and_then(|node| self.table(key, node)).unwrap_or_default();
        let setting = |entry: &Entry| {
            Some(Setting { to: read(self, entry)?, name: entry.key.clone(), place: self.label(entry.key_span) })
        };
        entries.iter().filter_map(setting).collect()
    }

    /// What a heading is mapped to: an input, `id`, a kind above for its id, or nothing.
    fn meaning(&mut self, kind: KindId, Entry { key, node, .. }: &Entry) -> Option<Option<Meaning>> {
        let vocabulary = self.vocabulary;
        let typed = if matches!(node.value, Value::Bool(false)) { String::new() } else { self.words(key, node)? };
        let typed = super::keys::of_column(vocabulary, kind, &typed);
        let inputs =
            vocabulary[kind].inputs.iter().map(|&input| (vocabulary[input].name.as_str(), Meaning::Input(input)));
        let above = vocabulary
            .ancestry(kind)
            .filter(|&kind| kind != KindId::PROJECT)
            .map(|kind| (vocabulary[kind].name.as_str(), Meaning::Id(kind)));
        let known: Vec<_> = inputs.chain([("id", Meaning::Id(kind))]).chain(above).collect();
        let found = known.iter().find(|known| known.0 == typed).map(|known| known.1);
        if found.is_none() && !typed.is_empty() {
            let (owner, near) = (&vocabulary[kind].name, nearest(typed, known.iter().map(|known| known.0)));
            let help = match near {
                Some(near) => text!("是否想写 `{near}`？", "did you mean `{near}`?"),
                None => text!(
                    "请写输入项的名称或 \"id\"；要略去此列请写 false",
                    "write an input's name or \"id\", or false to leave the column out"
                ),
            };
            let error = Diagnostic::error(
                "unknown-key",
                text!("`{owner}` 没有输入项 `{typed}`", "a `{owner}` has no input `{typed}`"),
            );
            self.report_meant(node.span, error.help(help), near);
            return None;
        }
        Some(found)
    }

    fn label(&self, span: Span) -> Label {
        Label { file: self.source.file.clone(), span, text: Text::default() }
    }
}
