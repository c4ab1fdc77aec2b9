//! What the checks of a run can ask of a project.

use std::collections::{BTreeMap, BTreeSet};

use tiaowen_lang::program::{Body, ClauseId, Uses};
use tiaowen_lang::vocabulary::{InputId, KindId};
use tiaowen_lang::{Language, Text};

use crate::Outcome;

/// The inputs, records and sign-offs that some checks use, whichever branches are taken.
#[derive(Clone, Debug, Default)]
pub struct InputsInUse {
    /// Each with the clauses that use it; none for one that only a plot, a remedy or the cases read.
    pub inputs: BTreeMap<InputId, Vec<ClauseId>>,
    /// The inputs that something may stand in for.
    pub defaulted: BTreeSet<InputId>,
    /// The kinds that are checked or looked at, each after the one that it is under.
    pub kinds: Vec<KindId>,
    /// The clauses with a check that only a person can confirm.
    pub signoffs: Vec<ClauseId>,
}

impl InputsInUse {
    /// Looks over the checks that were in an outcome's scope.
    pub fn of(outcome: &Outcome) -> Self {
        let (program, mut in_use) = (outcome.rules.program(), Self::default());
        let (vocabulary, mut kinds) = (&program.vocabulary, BTreeSet::new());
        for (clause, tallies) in outcome.clauses() {
            let (checks, mut uses) = (tallies.iter().flat_map(|tally| &tally.checks), Uses::default());
            checks.clone().for_each(|&check| uses.add_check(program, check));
            let lots = program.lots.iter().filter(|rule| program[rule.check].clause == clause);
            lots.flat_map(|rule| rule.expressions()).for_each(|role| uses.add(program, role));
            in_use.signoffs.extend(checks.clone().any(|&check| program[check].is_signoff()).then_some(clause));
            kinds.extend(checks.map(|&check| program[check].kind).chain(uses.kinds));
            for input in uses.inputs {
                in_use.inputs.entry(input).or_default().push(clause);
                kinds.insert(vocabulary[input].kind);
            }
            in_use.defaulted.extend(uses.values.iter().filter_map(|&value| match program[value].body {
                Body::Default { input, .. } => Some(input),
                _ => None,
            }));
        }
        let (packs, mut drawn) = (outcome.packs(), Uses::default());
        let plots = program
            .plots
            .iter()
            .filter(|plot| plot.clause.is_none() && packs.contains(&plot.pack) && kinds.contains(&plot.kind));
        plots.flat_map(|plot| &plot.roles).for_each(|(_, role)| drawn.add(program, role));
        drawn.inputs.into_iter().for_each(|input| _ = in_use.inputs.entry(input).or_default());
        let kinds: BTreeSet<_> = kinds.into_iter().flat_map(|kind| vocabulary.ancestry(kind)).collect();
        let structural = program.structural_inputs().filter(|&input| kinds.contains(&vocabulary[input].kind));
        structural.for_each(|input| _ = in_use.inputs.entry(input).or_default());
        in_use.kinds = kinds.into_iter().collect();
        in_use.kinds.sort_by_cached_key(|&kind| {
            vocabulary.ancestry(kind).collect::<Vec<_>>().into_iter().rev().collect::<Vec<_>>()
        });
        in_use
    }

    /// The inputs of one kind as they are declared, those of the packs that others rest on first, and within a
    /// pack those of the file that declares the kind.
    pub fn inputs_of(&self, outcome: &Outcome, kind: KindId) -> impl Iterator<Item = InputId> + use<> {
        let program = outcome.rules.program();
        let mut inputs = program.vocabulary[kind].inputs.clone();
        inputs.retain(|input| self.inputs.contains_key(input));
        let home = program.vocabulary[kind].declared.map(|(_, site)| site.file);
        inputs.sort_by_key(|&input| {
            let input = &program.vocabulary[input];
            (program[input.pack].sees.len(), Some(input.site.file) != home)
        });
        inputs.into_iter()
    }

    /// The same inputs under their groups' labels. Those in no group come last, under an empty one.
    pub fn groups_of<'o>(&self, outcome: &Outcome<'o>, kind: KindId) -> Vec<(&'o Text, Vec<InputId>)> {
        let (vocabulary, mut groups) = (outcome.rules.vocabulary(), Vec::<(&Text, Vec<InputId>)>::new());
        for input in self.inputs_of(outcome, kind) {
            let label = &vocabulary[input].group;
            match groups.iter_mut().find(|(other, _)| other.get(Language::Zh) == label.get(Language::Zh)) {
                Some((_, inputs)) => inputs.push(input),
                None => groups.push((label, vec![input])),
            }
        }
        groups.sort_by_key(|(label, _)| label.is_empty());
        groups
    }
}
