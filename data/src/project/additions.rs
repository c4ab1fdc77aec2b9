//! Things written beside a list's record files: `pile = ["piles.xlsx", { id = "Z-17", replaced_by = "B-1" }]`.
//!
//! They are read after the files. One adds inputs to the row that has its id; with a new id, it comes last in the list.

use tiaowen_engine::Thing;
use tiaowen_lang::vocabulary::KindId;
use tiaowen_lang::{Diagnostic, text};

use super::reader::Reader;
use crate::document::{Node, find};
use crate::typed::{id_key, loose_id_key};

pub struct Addition<'r> {
    pub parent: Thing,
    pub kind: KindId,
    pub node: &'r Node,
}

impl<'r> Reader<'r> {
    pub fn additions(&mut self) {
        for Addition { parent, kind, node } in std::mem::take(&mut self.additions) {
            let (vocabulary, list) = (self.vocabulary, &self.vocabulary[kind].name);
            let Some(entries) = self.table(list, node) else { continue };
            let id = find(entries, "id").and_then(|id| self.words("id", id)).unwrap_or_default();
            let thing = match self.row_with_id(parent, kind, &id) {
                Ok(Some(row)) => row,
                Ok(None) => {
                    let place = self.place(node.span);
                    self.project.facts.add(parent, kind, &id, place)
                }
                Err(error) => {
                    self.report(node.span, error);
                    continue;
                }
            };
            for entry in entries.iter().filter(|entry| entry.key != "id") {
                match vocabulary.input(kind, &entry.key) {
                    Some(input) if self.project.facts.get(thing, input).is_some() => {
                        let (key, origin) = (&entry.key, self.project.facts.origin(thing, Some(input)));
                        let message = text!(
                            "`{id}` 的 `{key}` 已由 {origin} 给出，不能在这里改写",
                            "`{key}` of `{id}` is given at {origin}, and cannot be changed here"
                        );
                        self.report(entry.key_span, Diagnostic::error("duplicate", message));
                    }
                    Some(input) => self.input(thing, input, entry, entries),
                    None => self.unknown_key(kind, entry),
                }
            }
        }
    }

    fn row_with_id(&self, parent: Thing, kind: KindId, id: &str) -> Result<Option<Thing>, Diagnostic> {
        let (facts, list) = (&self.project.facts, &self.vocabulary[kind].name);
        let rows = || facts.children(parent, kind).unwrap_or_default().iter().map(|&row| Thing { kind, row });
        if id.is_empty() || rows().any(|row| facts.given_id(row).is_empty()) {
            let message = text!(
                "`{list}` 既列文件又直接写内容时，两边都要有编号",
                "`{list}` can both name files and be written out only if everything in it has an id"
            );
            return Err(Diagnostic::error("value", message));
        }
        let (key, loose) = (id_key(id), loose_id_key(id).replace('-', ""));
        if let Some(row) = rows().find(|&row| id_key(facts.given_id(row)) == key) {
            return Ok(Some(row));
        }
        match rows().map(|row| facts.given_id(row)).find(|other| loose_id_key(other).replace('-', "") == loose) {
            Some(near) => {
                let message =
                    text!("记录中没有 `{id}`，但有 `{near}`", "the records have no `{id}`, but have `{near}`");
                Err(Diagnostic::error("unknown-id", message).help(text!("请照记录中的写法", "spell it as they do")))
            }
            None => Ok(None),
        }
    }
}
