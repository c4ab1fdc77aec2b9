//! Things that are written out in the project file: their ids, inputs, lists and claims.

use rustc_hash::FxHashMap;
use tiaowen_engine::{Claim, Thing};
use tiaowen_lang::program::Type;
use tiaowen_lang::vocabulary::{InputId, KindId};
use tiaowen_lang::{Diagnostic, Span, text};

use super::additions::Addition;
use super::keys::kinds_under;
use super::multiples;
use super::reader::{ROOT_KEYS, Reader};
use crate::document::{Entry, Value, find};
use crate::typed::{Context, Decimal, Quantity, narrow, read_value, unit_among};

impl<'r> Reader<'r> {
    /// The keys that a thing of this kind has besides its inputs and lists.
    pub fn own_keys(&self, kind: KindId) -> &'static [&'static str] {
        match self.vocabulary[kind].parent {
            None => &ROOT_KEYS,
            Some(KindId::PROJECT) => &["id", "standards"],
            Some(_) => &["id"],
        }
    }

    pub fn fill(&mut self, thing: Thing, entries: &'r [Entry]) {
        let (vocabulary, own_keys) = (self.vocabulary, self.own_keys(thing.kind));
        for entry @ Entry { key, node, .. } in entries {
            if own_keys.contains(&key.as_str()) {
                if key == "standards" && thing != Thing::PROJECT {
                    let standards = self.standards(node);
                    self.project.own_standards.push((thing, standards));
                }
            } else if self.is_papers(thing.kind, key) {
                self.table(key, node).into_iter().for_each(|fields| self.papers(fields, None, None));
            } else if key == "claimed" {
                self.table(key, node).into_iter().flatten().for_each(|claim| self.claim(thing, claim));
            } else if let Some(input) = vocabulary.input(thing.kind, key) {
                self.input(thing, input, entry, entries);
            } else if let Some(kind) = kinds_under(vocabulary, thing.kind).find(|&kind| vocabulary[kind].name == *key) {
                self.list(thing, kind, entry);
            } else if (thing, key.as_str()) != (Thing::PROJECT, "binding") {
                self.unknown_key(thing.kind, entry);
            }
        }
    }

    /// `fellows` are all the keys of the same thing.
    pub fn input(&mut self, thing: Thing, id: InputId, Entry { key, key_span, node }: &Entry, fellows: &[Entry]) {
        let input = &self.vocabulary[id];
        let typed = match &node.value {
            Value::Text(typed) | Value::Number(typed) => typed,
            Value::Bool(yes) if input.ty != Type::Text => &yes.to_string(),
            _ => return self.misshapen(key, node, text!("单个的值", "a single value")),
        };
        let place = self.place(*key_span);
        match read_value(self.vocabulary, input, typed, Context::default()) {
            // Empty text records nothing, and must not count as given.
            Ok(tiaowen_engine::Datum::Text("")) => {}
            Ok(datum) => self.project.facts.set(thing, id, datum, place),
            Err(fault) => {
                let fault = multiples::fault(self.vocabulary, input, typed, fellows).unwrap_or(fault);
                self.report_meant(node.span, fault.error, fault.meant.as_deref());
            }
        }
    }

    fn list(&mut self, parent: Thing, kind: KindId, Entry { key, key_span, node }: &'r Entry) {
        let vocabulary = self.vocabulary;
        let (files, written): (Vec<_>, Vec<_>) = node.items().iter().partition(|item| self.names_file(kind, item));
        files.iter().for_each(|item| self.listing(parent, kind, item));
        if !files.is_empty() && written.is_empty() {
            return;
        }
        if let Some(owner) = vocabulary[kind].parent.filter(|&owner| owner != parent.kind) {
            let owner = &vocabulary[owner].name;
            let error = Diagnostic::error(
                "unknown-key",
                text!("`{key}` 应写在 `{owner}` 之下", "`{key}` belongs under a `{owner}`"),
            );
            return self
                .report(*key_span, error.help(text!("在这里它只能指向表格文件", "here it can only name a sheet")));
        }
        if !files.is_empty() {
            return self.additions.extend(written.into_iter().map(|node| Addition { parent, kind, node }));
        }
        self.project.facts.declare_list(parent, kind);
        let mut seen = FxHashMap::default();
        for (position, item) in node.items().iter().enumerate() {
            let Some(entries) = self.table(key, item) else { continue };
            let given = find(entries, "id");
            let id = given.and_then(|id| self.words("id", id)).unwrap_or_default();
            // A thing with no id is known by its number, which another's id must not repeat.
            let known_as = if id.is_empty() { (position + 1).to_string() } else { id.clone() };
            let span = given.map_or(item.span, |id| id.span);
            if let Some(first) = seen.insert(crate::typed::id_key(&known_as).into_owned(), span) {
                self.repeated_id(key, &known_as, first, span);
            }
            let place = self.place(item.span);
            let thing = self.project.facts.add(parent, kind, &id, place);
            self.fill(thing, entries);
        }
    }

    fn repeated_id(&mut self, kind: &str, id: &str, first: Span, second: Span) {
        let error = Diagnostic::error(
            "duplicate",
            text!("有两个 `{kind}` 的编号都是 `{id}`", "two of `{kind}` have the id `{id}`"),
        );
        let file = &self.source.file;
        self.errors.push(error.at(file, second).label(file, first, text!("第一个在这里", "the first is here")));
    }

    fn claim(&mut self, thing: Thing, Entry { key, key_span, node }: &Entry) {
        let Some(typed) = node.words() else { return self.misshapen(key, node, text!("一个数", "a number")) };
        let plain = narrow(typed);
        match Quantity::split(&plain, Decimal::Point)
            .and_then(|quantity| Some((unit_among(self.vocabulary, quantity.unit)?, quantity)))
        {
            Some((unit, Quantity { number, last_digit, .. })) => {
                let place = self.place(*key_span);
                self.project.claims.push(Claim { thing, name: key.clone(), number, last_digit, unit, place });
            }
            None => {
                let message = text!("`{typed}` 不是一个数及其单位", "`{typed}` is not a number and its unit");
                self.report(node.span, Diagnostic::error("claim", message));
            }
        }
    }
}
