//! Sign-offs and departures.

use tiaowen_engine::{Departure, Signoff, Statement, Thing};
use tiaowen_lang::vocabulary::KindId;
use tiaowen_lang::{Diagnostic, nearest, text};

use super::bindings::is_of;
use super::reader::Reader;
use crate::document::{Entry, Node, Value, find};
use crate::typed::{id_key, narrow, yes_or_no};

impl Reader<'_> {
    pub fn statements(&mut self, root: &[Entry]) {
        let bindings = self.bindings(root);
        for node in find(root, "signoff").into_iter().flat_map(Node::items) {
            let Some(entries) = self.table("signoff", node) else { continue };
            let bound = self.bound(entries, &bindings);
            let statements = self.about("signoff", node, entries, &["holds", "evidence"], &bound);
            let evidence = self.optional(entries, "evidence");
            if let Some(holds) = self.required("signoff", node, "holds").and_then(|holds| self.holds(holds)) {
                // A word against stands until it is taken out, or an older word for would count again.
                let statements = if holds { self.standing(statements, &bound, &bindings, false) } else { statements };
                let signoffs = statements.into_iter().map(|about| Signoff { about, holds, evidence: evidence.clone() });
                self.project.signoffs.extend(signoffs);
            }
        }
        for node in find(root, "departure").into_iter().flat_map(Node::items) {
            let Some(entries) = self.table("departure", node) else { continue };
            let bound = self.bound(entries, &bindings);
            let statements = self.about("departure", node, entries, &["reason"], &bound);
            let statements = self.standing(statements, &bound, &bindings, true);
            let Some(given) = self.required("departure", node, "reason") else { continue };
            let Some(reason) = self.words("reason", given) else { continue };
            if reason.is_empty() {
                self.report(
                    given.span,
                    Diagnostic::error("departure", text!("偏离理由不能为空", "a departure needs its reason")),
                );
            }
            self.project
                .departures
                .extend(statements.into_iter().map(|about| Departure { about, reason: reason.clone() }));
        }
        self.forget_renewed();
    }

    fn holds(&mut self, node: &Node) -> Option<bool> {
        let holds = match &node.value {
            Value::Bool(holds) => Some(*holds),
            Value::Text(typed) => match typed.trim() {
                "符合" | "满足" | "合格" => Some(true),
                "不符合" | "不满足" | "不合格" => Some(false),
                typed => yes_or_no(typed),
            },
            _ => None,
        };
        if holds.is_none() {
            self.misshapen("holds", node, text!(" true 或 false", "true or false"));
        }
        holds
    }

    fn optional(&mut self, entries: &[Entry], key: &str) -> Option<String> {
        self.words(key, find(entries, key)?).filter(|words| !words.is_empty())
    }

    fn required<'n>(&mut self, owner: &str, table: &'n Node, key: &str) -> Option<&'n Node> {
        let entries = table.entries()?;
        let found = find(entries, key).filter(|node| !node.items().is_empty());
        // A misspelt key has had its error.
        let misspelt = entries.iter().any(|entry| entry.key != key && nearest(&entry.key, [key]).is_some());
        if found.is_none() && !misspelt {
            self.report(
                table.span,
                Diagnostic::error("missing-key", text!("`{owner}` 缺少 `{key}`", "this `{owner}` has no `{key}`")),
            );
        }
        found
    }

    /// One statement for each clause and each thing that a table names.
    fn about(
        &mut self,
        owner: &str,
        table: &Node,
        entries: &[Entry],
        own_keys: &[&str],
        bound: &[String],
    ) -> Vec<Statement> {
        let vocabulary = self.vocabulary;
        let mut keys = vec!["clause", "pack", "check", "by", "date", "bound"];
        keys.extend(own_keys);
        keys.extend(vocabulary[KindId::PROJECT].children.iter().map(|&kind| vocabulary[kind].name.as_str()));
        self.only_keys(owner, entries, &keys);
        let shared = Statement {
            pack: self.optional(entries, "pack"),
            check: self.optional(entries, "check"),
            by: self.optional(entries, "by"),
            date: find(entries, "date").and_then(|date| self.date(date)),
            ..Statement::default()
        };
        let things = self.covered(entries, bound);
        let mut statements = Vec::new();
        for node in self.required(owner, table, "clause").into_iter().flat_map(Node::items) {
            let Some(clause) = self.words("clause", node) else { continue };
            let about = Statement { clause: clause_number(&clause), place: self.place(node.span), ..shared.clone() };
            statements.extend(things.iter().map(|&thing| Statement { thing, ..about.clone() }));
        }
        statements
    }

    /// The things that a statement is limited to; a lone none for the whole project.
    fn covered(&mut self, entries: &[Entry], bound: &[String]) -> Vec<Option<Thing>> {
        let vocabulary = self.vocabulary;
        let limits: Vec<_> =
            entries.iter().filter_map(|entry| Some((vocabulary.child(KindId::PROJECT, &entry.key)?, entry))).collect();
        let mut things = if limits.is_empty() { vec![None] } else { Vec::new() };
        for (kind, Entry { key, node, .. }) in limits {
            if node.items().is_empty() {
                self.report(
                    node.span,
                    Diagnostic::error("value", text!("`{key}` 不能是空列表", "`{key}` cannot be an empty list")),
                );
            }
            for item in node.items() {
                let Some(id) = self.words(key, item) else { continue };
                let facts = &self.project.facts;
                match facts.things(kind).find(|&thing| id_key(&facts.id(thing)) == id_key(&id)) {
                    Some(thing) => things.push(Some(thing)),
                    // It was there when it was signed for, and has been taken out since.
                    None if bound.iter().any(|binding| is_of(binding, &format!("{key}:{id}"))) => {}
                    None => {
                        let ids: Vec<_> = facts.things(kind).map(|thing| facts.id(thing).into_owned()).collect();
                        let list = ids[..ids.len().min(20)].join(", ");
                        let error = Diagnostic::error(
                            "unknown-id",
                            text!("没有编号为 `{id}` 的 `{key}`", "there is no `{key}` with the id `{id}`"),
                        );
                        self.report(item.span, error.help(text!("现有：{list}", "the ids are: {list}")));
                    }
                }
            }
        }
        things
    }
}

/// A clause's number without the words that it is cited with: `第4.1.1条` is 4.1.1. A number in Chinese keeps them.
fn clause_number(typed: &str) -> String {
    let typed = narrow(typed);
    let bare = typed.trim_start_matches('第').trim_end_matches('条').trim();
    if bare.is_ascii() && bare.contains('.') { bare.to_owned() } else { typed.into_owned() }
}
