//! What a sign-off is bound to: some facts of one thing, as they were when it was given.
//!
//! A `[[binding]]` holds the thing's own inputs as they were typed, and a digest of each list and column under it.
//! Its id is the thing's path, `@`, and a digest of the rest.

use std::collections::{BTreeMap, BTreeSet};

use tiaowen_engine::{Datum, Facts, Shown, Thing, digest};
use tiaowen_lang::program::Program;
use tiaowen_lang::vocabulary::{InputId, KindId};
use tiaowen_lang::{Language, Text, text};

use crate::Fields;
use crate::document::{Entry, Node};
use crate::typed::{Context, as_typed, id_key, read_value};

/// How many hex digits of a digest are kept. They tell a change from none, and are no proof against forgery.
const DIGITS: usize = 12;

/// The key that lists what was not given. No input can have it as its name.
const ABSENT: &str = "not given";

/// Some inputs, and some lists of records.
#[derive(Clone, Debug, Default)]
pub struct Concerns {
    pub inputs: BTreeSet<InputId>,
    pub lists: BTreeSet<KindId>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Binding {
    pub id: String,
    pub fields: Fields,
}

impl Binding {
    /// Binds a thing's facts. That something is not given is bound too, unless it is among those that `may_come`.
    /// The project's binding does not reach into the things under it, which each have their own.
    pub fn new(program: &Program, facts: &Facts, thing: Thing, concerns: &Concerns, may_come: &Concerns) -> Self {
        let (vocabulary, now) = (&program.vocabulary, Now { program, facts, thing });
        let is_under = |kind: KindId| {
            thing != Thing::PROJECT && vocabulary.levels_up(kind, thing.kind).is_some_and(|levels| levels > 0)
        };
        let inputs_of = |kind| concerns.inputs.iter().copied().filter(move |&input| vocabulary[input].kind == kind);
        let (mut fields, mut absent) = (Fields::new(), Vec::new());
        let mut bind = |key: String, value: String, may_come: bool| match value.is_empty() {
            true => absent.extend((!may_come).then_some(key)),
            false => fields.push((key, value)),
        };
        for input in inputs_of(thing.kind) {
            bind(vocabulary[input].name.clone(), now.input(input), may_come.inputs.contains(&input));
        }
        let is_concerned = |&kind: &KindId| match concerns.lists.contains(&kind) {
            true => is_under(kind) || vocabulary[kind].parent == Some(thing.kind),
            false => is_under(kind) && inputs_of(kind).next().is_some(),
        };
        for kind in vocabulary.kind_ids().filter(is_concerned) {
            let (list, records) = (&vocabulary[kind].name, now.list(kind));
            let has_columns = is_under(kind) && !records.is_empty();
            bind(list.clone(), records, may_come.lists.contains(&kind));
            for input in inputs_of(kind).filter(|_| has_columns) {
                bind(format!("{list}.{}", vocabulary[input].name), now.column(input), may_come.inputs.contains(&input));
            }
        }
        fields.extend((!absent.is_empty()).then(|| (ABSENT.to_owned(), absent.join(" "))));
        Self { id: format!("{}@{}", facts.path(thing), seal(&fields)), fields }
    }

    /// One that a project file holds; none without an id.
    pub(super) fn read(entries: &[Entry]) -> Option<Self> {
        let field = |entry: &Entry| (entry.key.clone(), entry.node.words().unwrap_or("?").to_owned());
        let (mut id, fields): (Fields, Fields) = entries.iter().map(field).partition(|(key, _)| key == "id");
        Some(Self { id: id.pop()?.1, fields })
    }

    /// The same, from the file's contents as JSON.
    pub fn from_json(json: &serde_json::Value) -> Option<Self> {
        Self::read(Node::from_json(json)?.entries()?)
    }

    /// What has changed in its thing since it was made, each in a few words.
    pub(super) fn changes(&self, program: &Program, facts: &Facts, thing: Thing) -> Vec<Text> {
        if !self.id.ends_with(&format!("@{}", seal(&self.fields))) {
            return vec![text!("签认时记下的资料被改写过", "the note of what was signed has been edited")];
        }
        let now = Now { program, facts, thing };
        let (absent, given): (Vec<_>, Vec<_>) = self.fields.iter().partition(|(key, _)| key == ABSENT);
        let absent = absent.into_iter().flat_map(|(_, keys)| keys.split(' ')).map(|key| (key, ""));
        let before = given.into_iter().map(|(key, value)| (key.as_str(), value.as_str())).chain(absent);
        let changes: Vec<_> = before.filter_map(|(key, then)| Some((key, now.change(key, then)?))).collect();
        // When rows come or go, every column changes with them.
        let follows =
            |key: &str| key.split_once('.').is_some_and(|(list, _)| changes.iter().any(|(key, _)| *key == list));
        let (label, id) = (&program.vocabulary[thing.kind].label, facts.id(thing));
        let placed = |Text { zh, en }: &Text| match thing {
            Thing::PROJECT => Text::new(zh, en),
            _ => Text::new(
                format!("{} {id} 的{zh}", label.get(Language::Zh)),
                format!("{} {id}: {en}", label.get(Language::En)),
            ),
        };
        changes.iter().filter(|(key, _)| !follows(key)).map(|(_, change)| placed(change)).collect()
    }
}

/// Whether a binding's id is that of a thing with this path.
pub(super) fn is_of(id: &str, path: &str) -> bool {
    id.rsplit_once('@').is_some_and(|(own, _)| id_key(own) == id_key(path))
}

fn short_digest(text: &str) -> String {
    digest(text.as_bytes()).trim_start_matches("sha256:")[..DIGITS].to_owned()
}

fn seal(fields: &Fields) -> String {
    let sorted: BTreeMap<_, _> = fields.iter().map(|(key, value)| (key, value)).collect();
    short_digest(&serde_json::json!(sorted).to_string())
}

/// One thing's facts as they are now, in the words of a binding.
struct Now<'n> {
    program: &'n Program,
    facts: &'n Facts,
    thing: Thing,
}

impl Now<'_> {
    fn input(&self, input: InputId) -> String {
        as_typed(self.program, self.facts, self.thing, input).unwrap_or_default()
    }

    fn records(&self, kind: KindId) -> impl Iterator<Item = Thing> {
        self.facts.things(kind).filter(|&record| self.facts.ancestry(record).any(|above| above == self.thing))
    }

    /// How many records there are, and a digest of their ids in order.
    fn list(&self, kind: KindId) -> String {
        let paths: Vec<_> = self.records(kind).map(|record| id_key(&self.facts.path(record)).into_owned()).collect();
        if paths.is_empty() { String::new() } else { format!("{} {}", paths.len(), short_digest(&paths.join("\n"))) }
    }

    fn column(&self, input: InputId) -> String {
        let cell = |record| match self.facts.get(record, input) {
            // In SI units and to twelve digits, so that the unit it was typed in makes no difference.
            Some(Datum::Number(number)) => format!("{:.11e}\n", number + 0.0),
            _ => as_typed(self.program, self.facts, record, input).unwrap_or_default() + "\n",
        };
        let cells: String = self.records(self.program.vocabulary[input].kind).map(cell).collect();
        if cells.trim().is_empty() { String::new() } else { short_digest(&cells) }
    }

    fn change(&self, key: &str, then: &str) -> Option<Text> {
        let vocabulary = &self.program.vocabulary;
        let column = key.split_once('.').and_then(|(list, input)| vocabulary.input(vocabulary.kind(list)?, input));
        if let Some(input) = vocabulary.input(self.thing.kind, key) {
            self.input_change(input, then)
        } else if let Some(kind) = vocabulary.kind(key) {
            self.list_change(kind, then)
        } else if let Some(input) = column {
            let (list, label) = (&vocabulary[vocabulary[input].kind].label, &vocabulary[input].label);
            let said = |language: Language| {
                let (list, label) = (list.get(language), label.get(language));
                language
                    .pick(format!("{list}记录中{label}有改动"), format!("{label} has changed in the {list} records"))
            };
            (self.column(input) != then).then(|| Text::new(said(Language::Zh), said(Language::En)))
        } else {
            (!then.is_empty()).then(|| text!("`{key}` 已不再是输入项", "`{key}` is no longer an input"))
        }
    }

    fn list_change(&self, kind: KindId, then: &str) -> Option<Text> {
        let (now, Text { zh, en }) = (self.list(kind), &self.program.vocabulary[kind].label);
        let [before, after] = [then, &now].map(|list| list.split_once(' ').map_or("0", |(count, _)| count));
        (now != then).then(|| match before == after {
            true => text!("{zh}记录的编号或顺序有改动", "the ids or the order of the {en} records have changed"),
            false => text!("{zh}记录由 {before} 条变为 {after} 条", "{en} records were {before}, and are now {after}"),
        })
    }

    fn input_change(&self, id: InputId, then: &str) -> Option<Text> {
        let (vocabulary, after) = (&self.program.vocabulary, self.facts.get(self.thing, id));
        let input = &vocabulary[id];
        let before = read_value(vocabulary, input, then, Context::default()).ok().filter(|_| !then.is_empty());
        let is_same_number = match (before, after) {
            (Some(Datum::Number(a)), Some(Datum::Number(b))) => (a - b).abs() <= 1e-11 * a.abs(),
            _ => false,
        };
        let said = |language: Language| {
            let show = |datum| Shown::of_input(self.program, &input.ty, Some(datum)).text(language);
            let missing = language.pick("未给出", "not given");
            let before = before.map_or_else(|| if then.is_empty() { missing } else { then }.to_owned(), show);
            let (label, after) = (input.label.get(language), after.map_or_else(|| missing.to_owned(), show));
            language.pick(
                format!("{label}原为 {before}，现为 {after}"),
                format!("{label} was {before}, and is now {after}"),
            )
        };
        (self.input(id) != then && !is_same_number).then(|| Text::new(said(Language::Zh), said(Language::En)))
    }
}
