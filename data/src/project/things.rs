//! Things that are written out in the project file: their ids, inputs, lists and claims.

use rustc_hash::FxHashMap;
use tiaowen_engine::{Claim, Thing};
use tiaowen_lang::program::Type;
use tiaowen_lang::vocabulary::{InputId, KindId};
use tiaowen_lang::{Diagnostic, Span, Text, text};

use super::reader::{ROOT_KEYS, Reader};
use crate::document::{Entry, Value, find};
use crate::typed::{Context, Decimal, Quantity, fold, narrow, parse_unit, read_value};

impl<'r> Reader<'r> {
    /// The keys that a thing of this kind has besides its inputs and lists.
    fn own_keys(&self, kind: KindId) -> &'static [&'static str] {
        match self.vocabulary[kind].parent {
            None => &ROOT_KEYS,
            Some(KindId::PROJECT) => &["id", "standards"],
            Some(_) => &["id"],
        }
    }

    fn kinds_under(&self, kind: KindId) -> impl Iterator<Item = KindId> + use<'r> {
        let vocabulary = self.vocabulary;
        vocabulary.kind_ids().filter(move |&other| vocabulary.levels_up(other, kind).is_some_and(|levels| levels > 0))
    }

    pub fn fill(&mut self, thing: Thing, entries: &'r [Entry]) {
        let (vocabulary, own_keys) = (self.vocabulary, self.own_keys(thing.kind));
        for entry @ Entry { key, node, .. } in entries {
            if own_keys.contains(&key.as_str()) {
                if key == "standards" && thing != Thing::PROJECT {
                    let standards = self.standards(node);
                    self.project.own_standards.push((thing, standards));
                }
            } else if key == "claimed" {
                self.table(key, node).into_iter().flatten().for_each(|claim| self.claim(thing, claim));
            } else if let Some(input) = vocabulary.input(thing.kind, key) {
                self.input(thing, input, entry);
            } else if let Some(kind) = self.kinds_under(thing.kind).find(|&kind| vocabulary[kind].name == *key) {
                self.list(thing, kind, entry);
            } else {
                self.unknown_key(thing.kind, entry);
            }
        }
    }

    fn input(&mut self, thing: Thing, id: InputId, Entry { key, key_span, node }: &Entry) {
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
            Err(fault) => self.report_meant(node.span, fault.error, fault.meant.as_deref()),
        }
    }

    fn list(&mut self, parent: Thing, kind: KindId, Entry { key, key_span, node }: &'r Entry) {
        let vocabulary = self.vocabulary;
        if node.items().iter().any(|item| self.names_file(kind, item)) {
            return node.items().iter().for_each(|item| self.listing(parent, kind, item));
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
        match Quantity::split(&plain, Decimal::Point).and_then(|quantity| Some((parse_unit(quantity.unit)?, quantity)))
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

    fn unknown_key(&mut self, kind: KindId, Entry { key, key_span, .. }: &Entry) {
        let (vocabulary, folded) = (self.vocabulary, fold(key));
        let (owner, Text { zh, .. }) = (&vocabulary[kind].name, &vocabulary[kind].label);
        let error = Diagnostic::error(
            "unknown-key",
            text!("{zh} `{owner}` 没有 `{key}` 这一项", "a `{owner}` has no key `{key}`"),
        );
        let error = error.at(&self.source.file, *key_span);
        let inputs = || vocabulary[kind].inputs.iter().map(|&input| &vocabulary[input]);
        let labelled = inputs().find(|input| {
            [&input.name, &input.label.zh, &input.label.en]
                .into_iter()
                .chain(&input.headings)
                .any(|one| fold(one) == folded)
        });
        let elsewhere = vocabulary.kind_ids().find(|&other| {
            other != kind && (vocabulary.input(other, key).is_some() || self.own_keys(other).contains(&key.as_str()))
        });
        let names = inputs().map(|input| input.name.as_str());
        let lists = self.kinds_under(kind).map(|kind| vocabulary[kind].name.as_str());
        let error = match (labelled, elsewhere) {
            (Some(input), _) => {
                let name = &input.name;
                error.help(text!("是否想写 `{name}`？", "did you mean `{name}`?")).fix(*key_span, name)
            }
            (None, Some(KindId::PROJECT)) => error.help(text!(
                "`{key}` 属于整个工程，请写在文件开头、第一个表之前",
                "`{key}` belongs to the project: write it at the top, before the first table"
            )),
            (None, Some(other)) => {
                let other = &vocabulary[other].name;
                error.help(text!("`{key}` 属于 `{other}`", "`{key}` belongs to a `{other}`"))
            }
            (None, None) => {
                error.suggest(key, names.chain(lists).chain(self.own_keys(kind).iter().copied()).chain(["claimed"]))
            }
        };
        self.errors.push(error);
    }
}
