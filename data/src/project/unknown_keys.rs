//! A key that a thing does not have, and what it may have been meant for.

use tiaowen_lang::vocabulary::{Input, KindId};
use tiaowen_lang::{Diagnostic, Span, Text, text};

use super::keys::{kinds_under, meanings, of_thing};
use super::reader::Reader;
use crate::document::Entry;
use crate::typed::{fold, narrow, parse_unit};

/// How many labels are offered for a Chinese key that is none.
const OFFERED: usize = 4;

impl Reader<'_> {
    pub fn unknown_key(&mut self, kind: KindId, Entry { key, key_span, .. }: &Entry) {
        let (owner, zh) = (&self.vocabulary[kind].name, &self.vocabulary[kind].label.zh);
        let message = text!("{zh} `{owner}` 没有 `{key}` 这一项", "a `{owner}` has no key `{key}`");
        let error = Diagnostic::error("unknown-key", message).at(&self.source.file, *key_span);
        self.errors.push(self.with_advice(error, kind, key, *key_span));
    }

    fn with_advice(&self, error: Diagnostic, kind: KindId, key: &str, span: Span) -> Diagnostic {
        let (vocabulary, folded) = (self.vocabulary, fold(key));
        if let names @ [_, _, ..] = &meanings(vocabulary, kind, key)[..] {
            let names = names.join("`, `");
            return error.help(text!(
                "它可能指不止一项，请写其中之一：`{names}`",
                "it could be any of these, so write one: `{names}`"
            ));
        }
        let is_spelt = |input: &&Input| {
            input.label.spellings(&input.headings).chain([input.name.as_str()]).any(|one| fold(one) == folded)
        };
        if let [Input { name, .. }] = self.inputs(kind).filter(is_spelt).collect::<Vec<_>>()[..] {
            return error.help(text!("是否想写 `{name}`？", "did you mean `{name}`?")).fix(span, name);
        }
        let advice = self.unit_in_key(kind, key).or_else(|| self.rightful_owner(kind, key));
        if let Some(help) = advice.or_else(|| self.like_labels(kind, key)) {
            return error.help(help);
        }
        let lists = kinds_under(vocabulary, kind).map(|kind| vocabulary[kind].name.as_str());
        let names = self.inputs(kind).map(|input| input.name.as_str()).chain(lists);
        error.suggest(key, names.chain(self.own_keys(kind).iter().copied()).chain(["claimed"]))
    }

    fn inputs(&self, kind: KindId) -> impl Iterator<Item = &Input> {
        self.vocabulary[kind].inputs.iter().map(|&input| &self.vocabulary[input])
    }

    /// A key written as a sheet's heading is: `桩长(m)`.
    fn unit_in_key(&self, kind: KindId, key: &str) -> Option<Text> {
        let key = narrow(key);
        let (label, unit) = key.strip_suffix(')')?.split_once('(')?;
        self.vocabulary.input(kind, of_thing(self.vocabulary, kind, label)).and(parse_unit(unit))?;
        Some(text!("单位请写在值里：{label} = \"… {unit}\"", "write the unit with the value: {label} = \"… {unit}\""))
    }

    fn rightful_owner(&self, kind: KindId, key: &str) -> Option<Text> {
        let vocabulary = self.vocabulary;
        let has_key = |other: KindId| {
            let name = of_thing(vocabulary, other, key);
            vocabulary.input(other, name).is_some() || self.own_keys(other).contains(&name)
        };
        let other = vocabulary.kind_ids().find(|&other| other != kind && has_key(other))?;
        let (zh, name) = (&vocabulary[other].label.zh, &vocabulary[other].name);
        Some(match other {
            KindId::PROJECT => text!(
                "`{key}` 属于整个工程，请写在文件开头、第一个表之前",
                "`{key}` belongs to the project: write it at the top, before the first table"
            ),
            _ => text!("`{key}` 属于{zh} `{name}`", "`{key}` belongs to a `{name}`"),
        })
    }

    /// One character can change what a Chinese label means, so these are listed, and none is offered as the fix.
    fn like_labels(&self, kind: KindId, key: &str) -> Option<Text> {
        let shared = |label: &str| key.chars().filter(|&c| !c.is_ascii() && label.contains(c)).count();
        let mut alike: Vec<_> = self.inputs(kind).map(|input| input.label.zh.as_str()).collect();
        alike.retain(|label| 2 * shared(label) > key.chars().count());
        alike.sort_by_key(|label| (std::cmp::Reverse(shared(label)), label.len()));
        alike.truncate(OFFERED);
        let (zh, en) = (alike.join("、"), alike.join(", "));
        (!alike.is_empty()).then(|| text!("相近的有：{zh}", "these are alike: {en}"))
    }
}
