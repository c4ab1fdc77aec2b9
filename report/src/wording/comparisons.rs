//! Inputs and values that a manifest asks for by name, and the given figures that it sets beside computed ones.

use tiaowen_engine::{Inspector, Shown, Thing};
use tiaowen_lang::Unit;
use tiaowen_lang::program::{PackId, ValueId};
use tiaowen_lang::vocabulary::{InputId, KindId};

use super::Words;

/// What one name means on a kind of thing: an input, and the values of that name in each standard.
pub(crate) struct Quantity<'a> {
    pub label: &'a str,
    pub unit: Option<&'a Unit>,
    pub input: Option<InputId>,
    pub values: Vec<(PackId, ValueId)>,
}

/// A figure that someone else worked out, such as a laboratory, and ours for the same thing.
pub(crate) struct Comparison {
    pub subject: Thing,
    pub input: InputId,
    pub given: Shown,
    /// The value's name, and what it came to: unknown if it could not be computed.
    pub name: String,
    pub computed: Shown,
}

impl<'a> Words<'a> {
    pub fn given(&self, thing: Thing, input: InputId) -> Shown {
        Shown::of_input(self.program, &self.program.vocabulary[input].ty, self.facts.get(thing, input))
    }

    /// None if no standard in scope has such a name.
    pub fn quantity(&self, kind: KindId, name: &str) -> Option<Quantity<'a>> {
        let (program, input) = (self.program, self.program.vocabulary.input(kind, name));
        let reported = self
            .standards()
            .into_iter()
            .flat_map(|pack| self.outcome.reported(pack).into_iter().map(move |id| (pack, id)));
        let mut values =
            Vec::from_iter(reported.filter(|&(_, id)| program[id].kind == kind && program[id].name == name));
        // A value of the vocabulary that no clause needs can still be printed.
        let is_shared =
            |&id: &ValueId| program[id].kind == kind && program[id].name == name && program[id].clause.is_none();
        let shared = (0..program.values.len()).map(ValueId::new).find(is_shared).filter(|_| values.is_empty());
        values.extend(shared.into_iter().flat_map(|id| self.standards().into_iter().map(move |pack| (pack, id))));
        let (label, unit) = match input {
            Some(input) => (self.input_label(input), program.vocabulary[input].unit()),
            None => values
                .first()
                .map(|&(_, id)| (self.label(&program[id].label, &program[id].name), program[id].ty.unit()))?,
        };
        Some(Quantity { label, unit, input, values })
    }

    /// What was given for a quantity, or else what it comes to. None if neither is known.
    pub fn amount(&self, inspector: &mut Inspector, quantity: &Quantity, thing: Thing) -> Option<Shown> {
        let given = quantity.input.map(|input| self.given(thing, input));
        let computed = quantity.values.iter().filter_map(|&(pack, id)| Some(inspector.value(pack, id, thing)?.shown));
        given.into_iter().chain(computed).find(|shown| !matches!(shown, Shown::Unknown | Shown::Error(_)))
    }

    /// Each given figure that a pack's `[beside]` sets beside a computed one, where it was given.
    pub fn comparisons(&self) -> Vec<Comparison> {
        let (vocabulary, mut inspector, mut all) = (&self.program.vocabulary, self.outcome.inspector(), Vec::new());
        let pairs = self.outcome.packs().into_iter().flat_map(|pack| &self.rules.pack(pack).manifest().beside);
        for (kind, input, name) in
            pairs.flat_map(|(kind, pairs)| pairs.iter().map(move |(input, name)| (kind, input, name)))
        {
            let Some(input) = vocabulary.kind(kind).and_then(|kind| vocabulary.input(kind, input)) else { continue };
            let kind = vocabulary[input].kind;
            let Some(ours) = self.facts.has_any(input).then(|| self.quantity(kind, name)).flatten() else { continue };
            for subject in self.facts.things(kind).filter(|&thing| self.facts.get(thing, input).is_some()) {
                let (given, computed) = (self.given(subject, input), self.amount(&mut inspector, &ours, subject));
                all.push(Comparison {
                    subject,
                    input,
                    given,
                    name: name.clone(),
                    computed: computed.unwrap_or(Shown::Unknown),
                });
            }
        }
        all.sort_by_key(|one| (one.subject, one.input));
        all.dedup_by_key(|one| (one.subject, one.input));
        all
    }

    /// How a given figure stands to ours, in a word, and whether it is the higher.
    pub fn stands(&self, comparison: &Comparison) -> (&'static str, bool) {
        /// As for the designer's figures.
        const AGREES_WITHIN: f64 = 0.01;
        match (comparison.given.figure(), comparison.computed.figure()) {
            (Some(given), Some(ours)) if (given.si() - ours.si()).abs() <= AGREES_WITHIN * ours.si().abs() => {
                (self.pick("一致", "the same"), false)
            }
            (Some(given), Some(ours)) if given.si() > ours.si() => (self.pick("高于复核值", "higher than ours"), true),
            (Some(_), Some(_)) => (self.pick("低于复核值", "lower than ours"), false),
            _ => (self.pick("无法复核", "cannot be checked"), false),
        }
    }
}
