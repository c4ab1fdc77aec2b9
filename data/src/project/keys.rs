//! Keys as a Chinese user types them: `设计桩径` is `diameter`, `[[分区]]` is `[[zone]]`.
//!
//! The names of kinds and inputs come from the packs' labels. Only the file's own keys are listed here.

use std::sync::Arc;

use tiaowen_lang::program::Program;
use tiaowen_lang::vocabulary::{KindId, Vocabulary};
use tiaowen_lang::{Diagnostic, File, text};

use crate::document::{Entry, Node, Value};
use crate::typed::fold;

/// Each key, with its Chinese spellings. The first is the one that templates use.
pub type Keys = &'static [(&'static str, &'static [&'static str])];

pub const TOP: Keys = &[
    ("format", &["格式"]),
    ("name", &["工程名称", "名称"]),
    ("standards", &["标准", "所用标准", "规范"]),
    ("stage", &["阶段"]),
    ("date", &["日期"]),
    ("signoff", &["签认"]),
    ("papers", &["表头"]),
    ("departure", &["偏离", "偏离理由"]),
    ("claimed", &["设计方计算值", "设计方数值"]),
];

pub const THING: Keys =
    &[("id", &["编号"]), ("standards", &["标准", "所用标准", "规范"]), ("claimed", &["设计方计算值", "设计方数值"])];

pub const STATEMENT: Keys = &[
    ("clause", &["条文", "条号"]),
    ("pack", &["标准", "规则包"]),
    ("check", &["检查项", "检查"]),
    ("holds", &["是否符合", "符合"]),
    ("reason", &["理由"]),
    ("by", &["签认人", "姓名"]),
    ("date", &["日期"]),
    ("evidence", &["依据", "证据"]),
];

pub const LISTING: Keys = &[
    ("file", &["文件"]),
    ("sheet", &["工作表"]),
    ("columns", &["列"]),
    ("units", &["单位"]),
    ("skip_rows", &["略去的行", "跳过行"]),
    ("header_rows", &["表头行"]),
    ("statistic", &["统计项目", "统计项"]),
];

/// The key that `typed` spells; itself if it spells none.
pub fn own(keys: Keys, typed: &str) -> &str {
    keys.iter().find(|(_, chinese)| chinese.contains(&typed)).map_or(typed, |(key, _)| key)
}

/// How a template spells a key in Chinese; itself if it has no Chinese.
pub fn in_chinese(keys: Keys, key: &str) -> &str {
    keys.iter().find(|(own, _)| *own == key).map_or(key, |(_, chinese)| chinese[0])
}

/// The value under one of the file's own keys, however that is spelt.
pub fn find_own<'d>(entries: &'d [Entry], keys: Keys, key: &str) -> Option<&'d Node> {
    entries.iter().find(|entry| own(keys, &entry.key) == key).map(|entry| &entry.node)
}

/// The kinds under a kind, at any depth.
pub fn kinds_under(vocabulary: &Vocabulary, kind: KindId) -> impl Iterator<Item = KindId> {
    vocabulary.kind_ids().filter(move |&other| vocabulary.levels_up(other, kind).is_some_and(|levels| levels > 0))
}

/// The names that a key of a thing may stand for: by their labels, or failing that by their headings.
pub fn meanings<'k>(vocabulary: &'k Vocabulary, kind: KindId, typed: &'k str) -> Vec<&'k str> {
    if typed.is_ascii() {
        return vec![typed];
    }
    let (about, own_key) = (&vocabulary[kind], own(if kind == KindId::PROJECT { TOP } else { THING }, typed));
    let inputs = about.inputs.iter().map(|&input| &vocabulary[input]);
    let inputs = inputs.map(|input| (input.name.as_str(), &input.label.zh, &input.headings));
    let lists = kinds_under(vocabulary, kind).map(|list| &vocabulary[list]);
    let lists = lists.map(|list| (list.name.as_str(), &list.label.zh, &list.headings));
    let known: Vec<_> = inputs.chain(lists).chain([("id", &about.id_label.zh, &about.id_headings)]).collect();
    if known.iter().any(|(name, ..)| *name == typed) {
        return vec![typed];
    }
    if own_key != typed {
        return vec![own_key];
    }
    let folded = fold(typed);
    let labelled: Vec<_> = known.iter().filter(|(_, label, _)| fold(label) == folded).map(|one| one.0).collect();
    let headed = known.iter().filter(|(.., headings)| headings.iter().any(|heading| fold(heading) == folded));
    if labelled.is_empty() { headed.map(|one| one.0).collect() } else { labelled }
}

/// The name that a key of a thing stands for; itself if it stands for none, or for several.
pub fn of_thing<'k>(vocabulary: &'k Vocabulary, kind: KindId, typed: &'k str) -> &'k str {
    if let [only] = meanings(vocabulary, kind, typed)[..] { only } else { typed }
}

/// What a column of a list of `kind` is said to hold: an input, its id, or the id of a kind above.
pub fn of_column<'k>(vocabulary: &'k Vocabulary, kind: KindId, typed: &'k str) -> &'k str {
    let mut above = vocabulary.ancestry(kind).skip(1).map(|above| &vocabulary[above]);
    match above.find(|above| !typed.is_ascii() && [&above.label.zh, &above.id_label.zh].contains(&&typed.to_owned())) {
        Some(above) => &above.name,
        None => of_thing(vocabulary, kind, typed),
    }
}

/// Puts names in place of a file's Chinese keys, so that the rest of the reader meets only names.
pub struct Translator<'t> {
    pub program: &'t Program,
    pub file: &'t Arc<File>,
    pub errors: Vec<Diagnostic>,
}

impl Translator<'_> {
    pub fn thing(&mut self, kind: KindId, entries: &mut Vec<Entry>) {
        let vocabulary = &self.program.vocabulary;
        self.rename(entries, |key| of_thing(vocabulary, kind, key).to_owned());
        for Entry { key, node, .. } in entries {
            let list = kinds_under(vocabulary, kind).find(|&list| vocabulary[list].name == *key);
            for table in tables(node) {
                match (key.as_str(), list) {
                    (_, Some(list)) if is_listing(vocabulary, list, table) => {
                        self.rename(table, |key| own(LISTING, key).to_owned())
                    }
                    (_, Some(list)) => self.thing(list, table),
                    ("signoff" | "departure", _) => {
                        self.rename(table, |key| of_statement(vocabulary, key).to_owned());
                    }
                    ("claimed", _) => {
                        let program = self.program;
                        self.rename(table, |key| claimed(program, kind, key).to_owned());
                    }
                    _ => {}
                }
            }
        }
    }

    fn rename(&mut self, entries: &mut Vec<Entry>, name_of: impl Fn(&str) -> String) {
        if entries.iter().all(|entry| entry.key.is_ascii()) {
            return;
        }
        let mut seen = rustc_hash::FxHashMap::default();
        entries.retain_mut(|entry| {
            let name = name_of(&entry.key);
            let typed = std::mem::replace(&mut entry.key, name.clone());
            let Some((first, first_span)) = seen.insert(name, (typed.clone(), entry.key_span)) else { return true };
            let message =
                text!("`{typed}` 与 `{first}` 是同一项，写了两次", "`{typed}` and `{first}` are one key, given twice");
            let error = Diagnostic::error("duplicate", message).at(self.file, entry.key_span);
            let error = error.label(self.file, first_span, text!("第一个在这里", "the first is here"));
            self.errors.push(error.help(text!("同一项请只用一种写法", "spell each key in one way")));
            false
        });
    }
}

/// Whether a table in a list of `kind` names a file, and is not a thing written out.
pub fn is_listing(vocabulary: &Vocabulary, kind: KindId, table: &[Entry]) -> bool {
    let is_input = |key: &str| vocabulary.input(kind, of_thing(vocabulary, kind, key)).is_some();
    table.iter().any(|entry| own(LISTING, &entry.key) == "file" && !is_input(&entry.key))
}

/// A statement's own key, or the kind of thing that it is limited to.
pub fn of_statement<'k>(vocabulary: &'k Vocabulary, typed: &'k str) -> &'k str {
    of_thing(vocabulary, KindId::PROJECT, own(STATEMENT, typed))
}

/// The value or input that a claim's key is the label of.
fn claimed<'k>(program: &'k Program, kind: KindId, typed: &'k str) -> &'k str {
    let folded = fold(typed);
    let labelled = program.values.iter().filter(|value| value.kind == kind && fold(&value.label.zh) == folded);
    let names: Vec<_> = labelled.map(|value| value.name.as_str()).collect();
    match names.first() {
        Some(first) if !typed.is_ascii() && names.iter().all(|name| name == first) => first,
        _ => of_thing(&program.vocabulary, kind, typed),
    }
}

/// The table that a node is, or each in the list that it is.
pub fn tables(node: &mut Node) -> Vec<&mut Vec<Entry>> {
    match &mut node.value {
        Value::Table(entries) => vec![entries],
        Value::List(items) => items.iter_mut().flat_map(tables).collect(),
        _ => Vec::new(),
    }
}
