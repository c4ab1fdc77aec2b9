//! Sets aside each sign-off or departure whose facts have changed since it was given.

use rustc_hash::FxHashMap;
use tiaowen_engine::{Lapsed, Statement, Thing};
use tiaowen_lang::vocabulary::KindId;
use tiaowen_lang::{Diagnostic, Text, text};

use super::bindings::{Binding, is_of};
use super::reader::Reader;
use crate::document::{Entry, Node, find};

/// The file's bindings by id, each with the thing that it is of, if that is still there, and what has changed.
#[derive(Default)]
pub struct Bindings(FxHashMap<String, (Option<Thing>, Vec<Text>)>);

impl Reader<'_> {
    pub fn bindings(&mut self, root: &[Entry]) -> Bindings {
        let mut bindings = Bindings::default();
        for node in find(root, "binding").filter(|_| !self.pack_has("binding")).into_iter().flat_map(Node::items) {
            let Some(binding) = self.table("binding", node).and_then(Binding::read) else { continue };
            let facts = &self.project.facts;
            let tops = self.vocabulary[KindId::PROJECT].children.iter().flat_map(|&kind| facts.things(kind));
            let thing = tops.chain([Thing::PROJECT]).find(|&thing| is_of(&binding.id, &facts.path(thing)));
            let changes = thing.map(|thing| binding.changes(self.program, facts, thing)).unwrap_or_default();
            bindings.0.insert(binding.id, (thing, changes));
        }
        bindings
    }

    /// Whether a pack has a key of this name on the project. There, the pack's meaning stands.
    pub fn pack_has(&self, key: &str) -> bool {
        self.vocabulary.input(KindId::PROJECT, key).is_some() || self.vocabulary.kind(key).is_some()
    }

    /// The ids of the bindings that a statement names.
    pub fn bound(&mut self, entries: &[Entry], bindings: &Bindings) -> Vec<String> {
        let mut ids = Vec::new();
        for node in find(entries, "bound").filter(|_| !self.pack_has("bound")).into_iter().flat_map(Node::items) {
            let Some(id) = self.words("bound", node) else { continue };
            if !bindings.0.contains_key(&id) {
                let message = text!("找不到签认时记下的资料 `{id}`", "there is no binding with the id `{id}`");
                let help =
                    text!("请恢复它，或删去这一段后重新签认", "restore it, or take this statement out and sign again");
                self.report(node.span, Diagnostic::error("unknown-id", message).help(help));
            }
            ids.push(id);
        }
        ids
    }

    /// Keeps the statements that still hold, and notes the others as lapsed.
    pub fn standing(
        &mut self,
        statements: Vec<Statement>,
        bound: &[String],
        bindings: &Bindings,
        is_departure: bool,
    ) -> Vec<Statement> {
        let mut standing = Vec::new();
        for about in statements {
            let (about, changes) =
                (Statement { is_bound: !bound.is_empty(), ..about.clone() }, bindings.changes(bound, about.thing));
            match changes.is_empty() {
                true => standing.push(about),
                false => self.project.lapsed.push(Lapsed { about, is_departure, changes }),
            }
        }
        standing
    }

    /// One that has been given again is only history.
    pub fn forget_renewed(&mut self) {
        let project = &mut self.project;
        let renews = |new: &Statement, old: &Statement| {
            let covers = |new: &Option<String>, old| new.is_none() || new == old;
            new.clause == old.clause
                && covers(&new.pack, &old.pack)
                && (new.check == old.check || new.is_bound && old.check.is_none())
                && new.thing.is_none_or(|thing| old.thing == Some(thing))
        };
        project.lapsed.retain(|old| match old.is_departure {
            true => !project.departures.iter().any(|new| renews(&new.about, &old.about)),
            false => !project.signoffs.iter().any(|new| renews(&new.about, &old.about)),
        });
    }
}

impl Bindings {
    /// What has changed under a statement on one thing, or on the whole project.
    fn changes(&self, bound: &[String], about: Option<Thing>) -> Vec<Text> {
        let named: Vec<_> = bound.iter().filter_map(|id| self.0.get(id)).collect();
        if about.is_some() && !named.is_empty() && named.iter().all(|(thing, _)| *thing != about) {
            return vec![text!("签认时并未包括它", "it was not among the things that were signed for")];
        }
        let bears = |thing: &Option<Thing>| about.is_none() || [about, Some(Thing::PROJECT)].contains(thing);
        let mut changes = Vec::new();
        for change in named.into_iter().filter(|(thing, _)| bears(thing)).flat_map(|(_, changes)| changes) {
            if !changes.contains(change) {
                changes.push(change.clone());
            }
        }
        changes
    }
}
