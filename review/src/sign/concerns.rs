//! Which facts a person's word on a check is bound to.

use std::collections::BTreeSet;

use tiaowen_data::{Binding, Concerns};
use tiaowen_engine::{Outcome, Stage, Thing};
use tiaowen_lang::program::{CheckId, Need, Uses};
use tiaowen_lang::vocabulary::{InputId, KindId};

/// The bindings of a word on some checks of one clause, over these things; over the project, they cover all under it.
pub fn bindings(outcome: &Outcome, checks: &[CheckId], things: &[Thing], is_departure: bool) -> BTreeSet<Binding> {
    let (program, facts) = (outcome.rules.program(), &outcome.project.facts);
    let top_kinds = &program.vocabulary[KindId::PROJECT].children;
    // A reason or a departure is about its own figures. A sign-off is about its clause, and the works as they stood.
    let is_narrow = is_departure || checks.iter().all(|&check| program[check].takes_reason());
    let whole_clause = checks.iter().flat_map(|&check| &program[program[check].clause].checks);
    let mut read = concerns(outcome, checks.iter().chain(whole_clause.filter(|_| !is_narrow)).copied());
    let stage = checks.iter().map(|&check| program[check].stage).max().unwrap_or(Stage::Design);
    let mut given = if is_narrow { Concerns::default() } else { works_at(outcome, stage) };

    let (mut things, expected) = (things.to_vec(), still_to_come(outcome));
    for concerns in [&mut read, &mut given] {
        concerns.lists.retain(|kind| !top_kinds.contains(kind));
    }
    if things.contains(&Thing::PROJECT) {
        read.lists.extend(top_kinds.iter().filter(|&&kind| facts.count(kind) > 0));
        things = top_kinds.iter().flat_map(|&kind| facts.things(kind)).collect();
    }
    let of_thing = |thing: Thing| {
        let own = Binding::new(program, facts, thing, &read, &Concerns::default());
        let around = Binding::new(program, facts, thing, &given, &expected);
        // Each thing that is signed for has a binding, even one with nothing in it.
        let keeps_own = !own.fields.is_empty() || around.fields.is_empty() && thing != Thing::PROJECT;
        [keeps_own.then_some(own), (!around.fields.is_empty()).then_some(around)]
    };
    things.into_iter().chain([Thing::PROJECT]).flat_map(of_thing).flatten().collect()
}

/// All that the standards read up to a stage. Logs grow daily during construction, so they count only at acceptance.
fn works_at(outcome: &Outcome, stage: Stage) -> Concerns {
    let vocabulary = outcome.rules.vocabulary();
    let mut works = read_by(outcome, stage);
    if stage == Stage::Construction {
        let design = read_by(outcome, Stage::Design);
        works.inputs.retain(|input| design.inputs.contains(input) || !is_record(outcome, vocabulary[*input].kind));
        works.lists = design.lists;
    }
    works
}

/// What may be given later without changing the design: any list, what later stages read, and what a check waits for.
fn still_to_come(outcome: &Outcome) -> Concerns {
    let (vocabulary, design) = (outcome.rules.vocabulary(), read_by(outcome, Stage::Design));
    let later = (0..vocabulary.inputs.len()).map(InputId::new).filter(|input| !design.inputs.contains(input));
    let needs = outcome.tallies.iter().flat_map(|tally| &tally.unknowns).flat_map(|group| &group.needs);
    let awaited = needs.filter_map(|needed| if let Need::Input(input) = needed.need { Some(input) } else { None });
    Concerns { inputs: later.chain(awaited).collect(), lists: vocabulary.kind_ids().collect() }
}

/// What the checks of the standards read, up to a stage.
pub(crate) fn read_by(outcome: &Outcome, stage: Stage) -> Concerns {
    let program = outcome.rules.program();
    let standards = outcome.standards().filter(|&pack| !outcome.rules.pack(pack).manifest().is_crosscheck());
    let checks = standards.flat_map(|pack| program.clauses_of(pack)).flat_map(|clause| &program[clause].checks);
    concerns(outcome, checks.copied().filter(|&check| program[check].stage <= stage))
}

/// Whether things of a kind are the records of something, and not the project or its parts.
pub(crate) fn is_record(outcome: &Outcome, kind: KindId) -> bool {
    outcome.rules.vocabulary().ancestry(kind).count() > 2
}

fn concerns(outcome: &Outcome, checks: impl Iterator<Item = CheckId>) -> Concerns {
    let (program, mut uses) = (outcome.rules.program(), Uses::default());
    for check in checks {
        uses.add_check(program, check);
        uses.kinds.insert(program[check].kind);
    }
    Concerns { inputs: uses.inputs, lists: uses.kinds }
}
