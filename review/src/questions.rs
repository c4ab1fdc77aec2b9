//! What a form would ask about one thing: only what is relevant to the answers so far.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use tiaowen_data::as_typed;
use tiaowen_engine::{InputsInUse, Needed, Outlook, Status, Thing};
use tiaowen_lang::program::{Need, Type};
use tiaowen_lang::vocabulary::{Input, InputId, KindId, Vocabulary};
use tiaowen_lang::{Language, Text};

use crate::Checked;

/// How many unknown results of each check are asked what they need.
const SAMPLE: usize = 50;

/// The inputs and the lists of one thing.
#[derive(Clone, Debug, Serialize)]
pub struct Questions {
    pub groups: Vec<Group>,
    /// The lists under it at any depth, each after the one that it is under.
    pub lists: Vec<List>,
}

/// Inputs that the packs keep together.
#[derive(Clone, Debug, Serialize)]
pub struct Group {
    /// Empty for the inputs that are in no group, which come last.
    pub label: Text,
    pub inputs: Vec<Question>,
}

#[derive(Clone, Debug, Serialize)]
pub struct List {
    pub kind: String,
    pub parent: String,
    pub label: Text,
    pub id_label: Text,
    /// How many records it has under the thing.
    pub count: usize,
    /// Of these, none has a `value`, an `origin` or a `stand_in`.
    pub columns: Vec<Question>,
    pub waiting: Waiting,
}

/// One input. One that is given is always listed, so that it can be taken out.
#[derive(Clone, Debug, Serialize)]
pub struct Question {
    pub name: String,
    pub label: Text,
    pub symbol: String,
    pub takes: Takes,
    /// As an [`Edit`](crate::Edit) takes it: `550 mm`, `true`, a choice's name.
    pub value: Option<String>,
    /// The line or cell that gives it.
    pub origin: Option<String>,
    /// The default or printed range that stands in if it is left out.
    pub stand_in: Option<Text>,
    /// The pack and number of each clause that reads it.
    pub clauses: Vec<(String, String)>,
    pub waiting: Waiting,
}

/// The unknown checks that wait for something that is missing. The greater, the more it is worth asking for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Waiting {
    /// How many wait for nothing else.
    pub settles: usize,
    pub checks: usize,
}

/// What sort of value an input takes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Takes {
    /// The unit is empty for a pure number. A value must be given with its unit.
    Number {
        unit: String,
    },
    Count,
    /// A mix, such as `2:8`.
    Ratio,
    YesNo,
    /// Each value's name and label.
    Choice {
        values: Vec<(String, Text)>,
    },
    Time,
    Text,
}

impl Takes {
    fn of(vocabulary: &Vocabulary, input: &Input) -> Self {
        match &input.ty {
            Type::Number(_) if input.whole => Self::Count,
            Type::Number(unit) if unit.is_ratio() => Self::Ratio,
            Type::Number(unit) => Self::Number { unit: unit.symbol().to_owned() },
            Type::Bool => Self::YesNo,
            Type::Choice(choice) => {
                let values = vocabulary[*choice].values.iter().map(|value| (value.name.clone(), value.label.clone()));
                Self::Choice { values: values.collect() }
            }
            Type::Time => Self::Time,
            _ => Self::Text,
        }
    }
}

impl Questions {
    /// The thing's own inputs that checks are waiting for, those that would settle most first.
    pub fn missing(&self) -> Vec<&Question> {
        let inputs = self.groups.iter().flat_map(|group| &group.inputs);
        let mut missing: Vec<_> = inputs.filter(|input| input.waiting.checks > 0).collect();
        missing.sort_by_key(|input| std::cmp::Reverse(input.waiting));
        missing
    }
}

impl Checked {
    /// What to ask about the project itself, or about a thing directly under it.
    pub fn questions(&self, thing: Thing) -> Questions {
        let (outcome, facts) = (self.outcome(), &self.review().project().facts);
        let (program, vocabulary) = (outcome.rules.program(), facts.vocabulary());
        let (mut in_use, waiting) = (InputsInUse::relevant(outcome, thing, Outlook::Now), self.waiting_under(thing));
        let under = |kind| facts.things(kind).filter(|&record| facts.ancestry(record).any(|above| above == thing));
        for input in (0..vocabulary.inputs.len()).map(InputId::new).filter(|&input| facts.has_any(input)) {
            if under(vocabulary[input].kind).any(|record| facts.get(record, input).is_some()) {
                in_use.inputs.entry(input).or_default();
            }
        }

        let question = |id: InputId| {
            let Input { name, label, symbol, .. } = vocabulary[id].clone();
            let cite = |&clause| {
                let clause: &tiaowen_lang::program::Clause = &program[clause];
                (program[clause.pack].id.clone(), clause.number.clone())
            };
            let (takes, clauses) =
                (Takes::of(vocabulary, &vocabulary[id]), in_use.inputs[&id].iter().map(cite).collect());
            let waiting = waiting.get(&Need::Input(id)).copied().unwrap_or_default();
            Question { name, label, symbol, takes, value: None, origin: None, stand_in: None, clauses, waiting }
        };
        let mut inspector = outcome.inspector();
        let mut own_question = |id: InputId| {
            let value = as_typed(program, facts, thing, id);
            let origin = value.is_some().then(|| facts.origin(thing, Some(id)).to_string());
            let stand_in =
                inspector.stand_in(thing, id).map(|one| Text::new(one.text(Language::Zh), one.text(Language::En)));
            Question { value, origin, stand_in, ..question(id) }
        };
        let groups = in_use.groups_of(outcome, thing.kind).into_iter();
        let groups = groups.map(|(label, inputs)| Group {
            label: label.clone(),
            inputs: inputs.into_iter().map(&mut own_question).collect(),
        });
        let groups = groups.collect();

        let list = |kind: KindId| {
            let (about, count) = (&vocabulary[kind], under(kind).count());
            let is_listed = vocabulary.levels_up(kind, thing.kind)? > 0 && (in_use.kinds.contains(&kind) || count > 0);
            is_listed.then(|| List {
                kind: about.name.clone(),
                parent: vocabulary[about.parent.unwrap_or(kind)].name.clone(),
                label: about.label.clone(),
                id_label: about.id_label.clone(),
                count,
                columns: in_use.inputs_of(outcome, kind).map(question).collect(),
                waiting: waiting.get(&Need::Records(kind)).copied().unwrap_or_default(),
            })
        };
        let unread = vocabulary.kind_ids().filter(|kind| !in_use.kinds.contains(kind));
        Questions { groups, lists: in_use.kinds.iter().copied().chain(unread).filter_map(list).collect() }
    }

    /// How many checks on a thing, or on what is under it, wait for each need.
    fn waiting_under(&self, thing: Thing) -> BTreeMap<Need, Waiting> {
        let (outcome, facts) = (self.outcome(), &self.review().project().facts);
        let is_under = |subject: Thing| facts.ancestry(subject).any(|above| above == thing);
        let (mut inspector, mut waiting) = (outcome.inspector(), BTreeMap::<Need, Waiting>::new());
        for tally in outcome.tallies.iter().filter(|tally| tally.counts[Status::Unknown] > 0) {
            let unknown = tally.findings().filter(|one| one.status == Status::Unknown && is_under(one.subject));
            let mut lists: BTreeSet<Vec<Needed>> = unknown.take(SAMPLE).map(|one| inspector.needs(one)).collect();
            let groups = tally.unknowns.iter().filter(|group| group.subjects.iter().any(|&one| is_under(one)));
            lists.extend(groups.map(|group| group.needs.clone()));
            // A default's own inputs are not needed once the input that it stands in for is given.
            let ways = |needed: &Needed| [Some(needed.need), needed.instead.map(Need::Input)];
            let all = || lists.iter().flatten();
            for need in all().flat_map(ways).flatten().collect::<BTreeSet<_>>() {
                let entry = waiting.entry(need).or_default();
                entry.checks += 1;
                entry.settles += usize::from(all().all(|needed| ways(needed).contains(&Some(need))));
            }
        }
        waiting
    }
}
