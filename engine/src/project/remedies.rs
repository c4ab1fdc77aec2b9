//! Records that others have taken the place of.

use rustc_hash::FxHashMap;
use tiaowen_lang::program::Program;
use tiaowen_lang::vocabulary::InputId;
use tiaowen_lang::{Text, text};

use crate::{Facts, Project, Rules, Thing};

/// One record that names another to take its place.
#[derive(Clone, Debug)]
pub struct Remedy {
    /// What the pack calls this sort of remedy, in results and for people.
    pub name: String,
    pub label: Text,
    pub old: Thing,
    /// The input that names the new record, and what it says.
    pub by: InputId,
    pub named: String,
    pub new: Option<Thing>,
    pub approved: Option<String>,
    pub evidence: Option<String>,
    /// Why it does not count; none if it does.
    pub flaw: Option<Text>,
    inherits: bool,
}

impl Remedy {
    /// Whether it counts, so that the old record is set aside.
    pub fn is_closed(&self) -> bool {
        self.flaw.is_none()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Remedies {
    pub all: Vec<Remedy>,
    /// For the closed ones, each new record by its old one, and each old by its new.
    successors: FxHashMap<Thing, Thing>,
    predecessors: FxHashMap<Thing, Thing>,
}

impl Remedies {
    pub fn new(program: &Program, facts: &Facts) -> Self {
        let mut remedies = Self::default();
        for rule in program.remedies.iter().filter(|rule| facts.has_any(rule.by)) {
            for old in facts.things(rule.kind) {
                let Some(named) = facts.words(old, rule.by) else { continue };
                let new = facts.parent(old).and_then(|parent| facts.find(parent, rule.kind, named));
                let approved = facts.words(old, rule.approved).map(String::from);
                let flaw = remedies.flaw(old, new, named, approved.is_some());
                if let (None, Some(new)) = (&flaw, new) {
                    remedies.successors.insert(old, new);
                    remedies.predecessors.insert(new, old);
                }
                let (name, label, named) = (rule.name.clone(), rule.label.clone(), named.to_owned());
                let (by, inherits) = (rule.by, rule.inherits);
                let evidence = rule.evidence.and_then(|input| facts.words(old, input)).map(String::from);
                remedies.all.push(Remedy { name, label, old, by, named, new, approved, evidence, flaw, inherits });
            }
        }
        remedies
    }

    fn flaw(&self, old: Thing, new: Option<Thing>, named: &str, is_approved: bool) -> Option<Text> {
        let Some(new) = new else {
            return Some(text!("没有编号为“{named}”的记录", "there is no record with the id {named}"));
        };
        if self.successors.contains_key(&old) {
            Some(text!("它已另有一项处理", "it has another remedy already"))
        } else if self.predecessors.contains_key(&new) {
            Some(text!("“{named}”已用于替代另一条记录", "{named} already takes the place of another record"))
        } else if self.first_of(old) == new {
            Some(text!("“{named}”又指回了它自己", "{named} leads back to it"))
        } else {
            (!is_approved).then(|| text!("没有写明批准人", "it does not say who approved it"))
        }
    }

    /// The record that a line of remedies began with.
    pub fn first_of(&self, thing: Thing) -> Thing {
        std::iter::successors(Some(thing), |thing| self.predecessors.get(thing).copied()).last().unwrap_or(thing)
    }

    #[inline]
    pub fn sets_nothing_aside(&self) -> bool {
        self.successors.is_empty()
    }

    /// Whether another record has taken this one's place.
    #[inline]
    pub fn is_replaced(&self, thing: Thing) -> bool {
        !self.sets_nothing_aside() && self.successors.contains_key(&thing)
    }

    /// Whether it, or a thing above it, is replaced.
    #[inline]
    pub fn is_set_aside(&self, facts: &Facts, thing: Thing) -> bool {
        !self.sets_nothing_aside() && facts.ancestry(thing).any(|above| self.is_replaced(above))
    }

    pub fn is_replacement(&self, thing: Thing) -> bool {
        self.predecessors.contains_key(&thing)
    }
}

impl Project {
    /// Lets each record that repeats another take from it what it does not give itself. Call it once all is read.
    #[doc(hidden)]
    pub fn complete_repeats(&mut self, rules: &Rules) {
        let (program, remedies) = (rules.program(), Remedies::new(rules.program(), &self.facts));
        let mut repeats: Vec<_> = remedies.all.iter().filter(|one| one.inherits && one.is_closed()).collect();
        // The second repeat takes from the first only once that is complete.
        repeats.sort_by_cached_key(|one| {
            std::iter::successors(Some(&one.old), |thing| remedies.predecessors.get(thing)).count()
        });
        let own: Vec<_> = program.remedies.iter().flat_map(|rule| rule.inputs()).collect();
        for (old, new) in repeats.iter().filter_map(|one| Some((one.old, one.new?))) {
            let inputs = program.vocabulary[old.kind].inputs.iter().copied().filter(|input| !own.contains(input));
            self.facts.inherit(old, new, inputs);
        }
    }
}
