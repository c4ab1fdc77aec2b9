//! Divides the records of one kind into alternatives, such as the layers of several boreholes.

use tiaowen_lang::vocabulary::{self, KindId};
use tiaowen_lang::{Diagnostic, text};

use super::ids::loose_id_key;
use crate::{Facts, Thing};

/// The case of a record that its parent's list of cases leaves out.
const LEFT_OUT: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct Cases {
    /// None unless the project names a case.
    pub kind: Option<KindId>,
    /// Each record's case, by its place among its parent's.
    of_row: Vec<u32>,
    /// Each parent's cases.
    names: Vec<Vec<String>>,
    pub errors: Vec<Diagnostic>,
}

impl Cases {
    pub fn new(facts: &Facts) -> Self {
        let vocabulary = facts.vocabulary();
        let declared =
            vocabulary.kind_ids().find_map(|kind| Some((kind, vocabulary[kind].parent?, vocabulary[kind].cases?)));
        let is_used = |by: &vocabulary::Cases| by.among.into_iter().chain([by.by]).any(|input| facts.has_any(input));
        let Some((kind, parent, declared)) = declared.filter(|one| is_used(&one.2)) else { return Self::default() };
        let mut cases = Self { kind: Some(kind), of_row: vec![LEFT_OUT; facts.count(kind)], ..Self::default() };
        facts.things(parent).for_each(|parent| cases.divide(facts, parent, kind, declared));
        cases
    }

    fn divide(&mut self, facts: &Facts, parent: Thing, kind: KindId, declared: vocabulary::Cases) {
        let rows = facts.children(parent, kind).unwrap_or_default();
        let name_of = |row: u32| facts.words(Thing { kind, row }, declared.by).unwrap_or("");
        let keys: Vec<_> = rows.iter().map(|&row| loose_id_key(name_of(row))).collect();
        let listed = declared.among.and_then(|among| facts.words(parent, among)).map(|list| split(list, &keys));
        let wanted: Option<Vec<_>> = listed.as_ref().map(|names| names.iter().map(|name| loose_id_key(name)).collect());
        let mut found: Vec<&String> = Vec::new();
        let mut names = Vec::new();
        for (&row, key) in rows.iter().zip(&keys) {
            // A record that names no case is never dropped.
            if key.is_empty() || wanted.as_ref().is_none_or(|wanted| wanted.contains(key)) {
                self.of_row[row as usize] = found.iter().position(|other| *other == key).unwrap_or_else(|| {
                    found.push(key);
                    names.push(name_of(row).to_owned());
                    found.len() - 1
                }) as u32;
            }
        }
        self.names.push(names);
        let absent =
            listed.into_iter().flatten().filter(|name| !rows.is_empty() && !keys.contains(&loose_id_key(name)));
        for name in absent {
            let (label, by) = (&facts.vocabulary()[kind].label, &facts.vocabulary()[declared.by].label);
            let (zh, by_zh, en, by_en) = (&label.zh, &by.zh, label.en.to_lowercase(), by.en.to_lowercase());
            let error = text!("没有{by_zh}为“{name}”的{zh}", "no {en} has `{name}` as its {by_en}");
            self.errors.push(facts.origin(parent, declared.among).mark(Diagnostic::error("unknown-id", error)));
        }
    }

    /// Whether a record is in the case at hand. A parent with fewer cases stays on its last.
    #[inline]
    pub fn shows(&self, facts: &Facts, record: Thing, case: u32) -> bool {
        if self.kind != Some(record.kind) {
            return true;
        }
        let cases = self.names[facts.parent_row(record.kind, record.row) as usize].len() as u32;
        self.of_row[record.row as usize] == case.min(cases.saturating_sub(1))
    }

    /// The cases that a thing is judged in: its own if it is in one, and otherwise each of those beside or under it.
    pub fn of(&self, facts: &Facts, subject: Thing) -> std::ops::Range<u32> {
        let Some(kind) = self.kind else { return 0..1 };
        if let Some(record) = facts.ancestry(subject).find(|thing| thing.kind == kind) {
            let case = self.of_row[record.row as usize];
            return if case == LEFT_OUT { 0..0 } else { case..case + 1 };
        }
        let most = || self.names.iter().map(Vec::len).max().unwrap_or(0);
        0..self.names_over(facts, subject).map_or_else(most, <[_]>::len).max(1) as u32
    }

    fn names_over(&self, facts: &Facts, subject: Thing) -> Option<&[String]> {
        let parent = facts.vocabulary()[self.kind?].parent?;
        Some(&self.names[facts.ancestry(subject).find(|thing| thing.kind == parent)?.row as usize])
    }

    /// What one of a thing's cases is called.
    pub fn name(&self, facts: &Facts, subject: Thing, case: u32) -> Option<&str> {
        self.names_over(facts, subject)?.get(case as usize).map(String::as_str).filter(|name| !name.is_empty())
    }
}

/// The names in a list as people type it. Spaces part them too, unless the whole is the name of a case.
fn split<'t>(list: &'t str, keys: &[String]) -> Vec<&'t str> {
    let parts = list.split([',', '，', '、', ';', '；']).map(str::trim).filter(|part| !part.is_empty());
    parts
        .flat_map(
            |part| if keys.contains(&loose_id_key(part)) { vec![part] } else { part.split_whitespace().collect() },
        )
        .collect()
}
