//! Which kind each sheet of a project's workbook is, and which input each row.

use std::sync::Arc;

use tiaowen_lang::vocabulary::{KindId, Vocabulary};
use tiaowen_lang::{Diagnostic, File, text};

use super::{BESIDE_KEYS, Workbook, append};
use crate::document::{Entry, Value};
use crate::project::keys::{self, kinds_under, tables};
use crate::typed::{fold, narrow};

impl Workbook {
    /// Gives each form and each sheet of records the key that a project file would, and says what is wrong.
    pub fn name(&self, entries: &mut Vec<Entry>, vocabulary: &Vocabulary, text: &Arc<File>) -> Vec<Diagnostic> {
        let mut namer = Namer { workbook: self, vocabulary, text, errors: Vec::new() };
        let is_form = |entry: &mut Entry| {
            let holds_things =
                matches!(&entry.node.value, Value::List(items) if items.iter().all(|item| item.entries().is_some()));
            holds_things && !BESIDE_KEYS.contains(&entry.key.as_str())
        };
        let forms: Vec<_> = entries.extract_if(.., is_form).collect();
        namer.rows(KindId::PROJECT, entries);
        for mut form in forms {
            let Some(kind) = namer.kind_of(&form) else { continue };
            tables(&mut form.node).into_iter().for_each(|thing| namer.rows(kind, thing));
            append(entries, &vocabulary[kind].name, form.key_span, form.node.items().to_vec());
        }
        for statement in entries.iter_mut().filter(|entry| BESIDE_KEYS[..2].contains(&entry.key.as_str())) {
            for Entry { key, .. } in tables(&mut statement.node).into_iter().flatten() {
                let mut tops = vocabulary[KindId::PROJECT].children.iter().map(|&kind| &vocabulary[kind]);
                *key = tops
                    .find(|kind| kind.label.en.to_lowercase() == *key)
                    .map_or(key.clone(), |kind| kind.name.clone());
            }
        }
        for list in &self.lists {
            let Some(kind) = namer.kind_of(list) else { continue };
            append(owner_of(entries, vocabulary, kind), &vocabulary[kind].name, list.key_span, vec![list.node.clone()]);
        }
        namer.errors
    }
}

/// Where a list is named: in the only thing that it can be under, so that its rows need not say so, or else at the top.
fn owner_of<'e>(root: &'e mut Vec<Entry>, vocabulary: &Vocabulary, kind: KindId) -> &'e mut Vec<Entry> {
    let top = vocabulary.ancestry(kind).skip(1).find(|&above| vocabulary[above].parent == Some(KindId::PROJECT));
    let is_only_one = |entry: &Entry| match (top, entry.node.items()) {
        (Some(top), [only]) => {
            entry.key == vocabulary[top].name
                && only.entries().is_some_and(|own| !keys::is_listing(vocabulary, top, own))
        }
        _ => false,
    };
    match root.iter().position(is_only_one) {
        Some(at) => tables(&mut root[at].node).remove(0),
        None => root,
    }
}

struct Namer<'n> {
    workbook: &'n Workbook,
    vocabulary: &'n Vocabulary,
    text: &'n Arc<File>,
    errors: Vec<Diagnostic>,
}

impl Namer<'_> {
    /// The kind that a sheet is named for. More may follow the name, as in `桩 (2)` or `Pile-east`.
    fn kind_of(&mut self, sheet: &Entry) -> Option<KindId> {
        let (vocabulary, name) = (self.vocabulary, narrow(&sheet.key));
        let called = |words: &str| {
            let is_called = |&kind: &KindId| {
                let about = &vocabulary[kind];
                about.label.spellings(&about.headings).chain([&about.name[..]]).any(|one| fold(one) == fold(words))
            };
            kinds_under(vocabulary, KindId::PROJECT).find(is_called)
        };
        let kind = called(&name).or_else(|| called(name.split(['(', '-']).next()?));
        if kind.is_none() {
            let message = text!("不知道工作表“{name}”是什么的记录", "the sheet `{name}` is not named for any list");
            let help = text!(
                "请保留模板中的表名，其后可加括号；只供人看的表，名称请以“说明”开头",
                "keep the template's names, with anything more in brackets; a sheet whose name starts with Notes is not read"
            );
            self.errors.push(Diagnostic::error("sheet", message).help(help).at(self.text, sheet.key_span));
        }
        kind
    }

    /// Names the rows that have only a label, and refuses one whose label and name are of two inputs.
    fn rows(&mut self, kind: KindId, entries: &mut [Entry]) {
        let vocabulary = self.vocabulary;
        for Entry { key, key_span, node } in entries {
            let Some(label) = self.workbook.labels.get(&key_span.start).filter(|_| node.entries().is_none()) else {
                continue;
            };
            let inputs = vocabulary[kind].inputs.iter().map(|&input| &vocabulary[input]);
            let labelled: Vec<_> = inputs.filter(|input| input.label.spellings(&[]).any(|one| one == label)).collect();
            match labelled[..] {
                [only] if key == label => key.clone_from(&only.name),
                [first, ..] if key != label && labelled.iter().all(|input| input.name != *key) => {
                    let name = &first.name;
                    let message = text!(
                        "这一行写的是“{label}”（{name}），代号却是 `{key}`",
                        "this row is labelled {label}, which is `{name}`, but is named `{key}`"
                    );
                    self.errors.push(Diagnostic::error("unknown-key", message).at(self.text, *key_span));
                }
                _ => {}
            }
        }
    }
}
