//! What an expression comes to. Values are small and copied; whatever is larger stays in a [`Heap`].

use rustc_hash::FxHashMap;
use tiaowen_lang::Text;
use tiaowen_lang::program::{Need, ScriptId, Site};
use tiaowen_lang::vocabulary::{InputId, Vocabulary};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value {
    Number(f64),
    Bool(bool),
    Choice(u32),
    /// Text from the facts.
    Text(u32),
    /// Text from a rule file.
    Literal(u32),
    /// A thing's id.
    Id(crate::Thing),
    /// A number known only to lie in an interval.
    Span(u32),
    /// A range that a rule states.
    Range(u32),
    /// A list, or a script's results.
    Items(u32),
    Unknown(Needs),
    Error(u32),
}

/// Something that an unknown result is waiting for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Needed {
    pub need: Need,
    /// The input that would do as well, because this one is only wanted for its default.
    pub instead: Option<InputId>,
}

impl Needed {
    /// The names that results list for some needs: inputs, kinds of record and `signoff`, each once.
    pub fn names<'v>(needs: &[Needed], vocabulary: &'v Vocabulary) -> Vec<&'v str> {
        let all = needs
            .iter()
            .map(|needed| needed.need)
            .chain(needs.iter().filter_map(|needed| needed.instead.map(Need::Input)));
        all.map(|need| need.name(vocabulary)).fold(Vec::new(), |mut names, name| {
            names.extend((!names.contains(&name)).then_some(name));
            names
        })
    }
}

/// A set of needs in the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Needs(u32);

impl Needs {
    pub const NONE: Self = Self(0);
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
    /// The coefficients that would narrow it.
    pub needs: Needs,
}

/// Why a calculation ended in an error.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub message: Text,
    pub site: Site,
    pub cause: Cause,
    /// The script that it happened in, and the line.
    pub script: Option<(ScriptId, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cause {
    /// The calculation itself, which would end the same way again.
    Own,
    /// A limit that it shares with the calculations before it, so that it might succeed alone.
    SharedLimit,
    /// A dash in a table.
    NoValue,
    /// A dash in a table where that forbids. The check that reads it is not met.
    NotPermitted,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Recipe {
    One(Need),
    Union(Needs, Needs),
    Instead(Needs, InputId),
}

pub(crate) struct Heap {
    intervals: Vec<Interval>,
    items: Vec<Vec<Value>>,
    faults: Vec<Fault>,
    sets: Vec<Vec<Needed>>,
    /// A million rows lack the same few things, so each set is made once.
    made: FxHashMap<Recipe, Needs>,
}

impl Heap {
    pub fn new() -> Self {
        Self {
            intervals: Vec::new(),
            items: Vec::new(),
            faults: Vec::new(),
            sets: vec![Vec::new()],
            made: FxHashMap::default(),
        }
    }

    fn make(&mut self, recipe: Recipe) -> Needs {
        if let Some(&known) = self.made.get(&recipe) {
            return known;
        }
        let mut set = match recipe {
            Recipe::One(need) => vec![Needed { need, instead: None }],
            Recipe::Union(a, b) => [self.needs(a), self.needs(b)].concat(),
            Recipe::Instead(needs, input) => {
                let inner = self.needs(needs);
                let between = inner.iter().filter_map(|needed| needed.instead.map(Need::Input));
                inner
                    .iter()
                    .map(|needed| needed.need)
                    .chain(between)
                    .map(|need| Needed { need, instead: Some(input) })
                    .collect()
            }
        };
        set.sort();
        set.dedup();
        let position = self.sets.iter().position(|other| *other == set).unwrap_or_else(|| {
            self.sets.push(set);
            self.sets.len() - 1
        });
        *self.made.entry(recipe).or_insert(Needs(position as u32))
    }

    pub fn need(&mut self, need: Need) -> Needs {
        self.make(Recipe::One(need))
    }

    pub fn unknown(&mut self, need: Need) -> Value {
        Value::Unknown(self.need(need))
    }

    pub fn union(&mut self, a: Needs, b: Needs) -> Needs {
        match (a, b) {
            (Needs::NONE, only) | (only, Needs::NONE) => only,
            _ if a == b => a,
            _ => self.make(Recipe::Union(a, b)),
        }
    }

    /// The needs of a default, marked as ones that `input` would meet too.
    pub fn instead(&mut self, needs: Needs, input: InputId) -> Needs {
        if needs == Needs::NONE { self.need(Need::Input(input)) } else { self.make(Recipe::Instead(needs, input)) }
    }

    pub fn needs(&self, needs: Needs) -> &[Needed] {
        &self.sets[needs.0 as usize]
    }

    pub fn span(&mut self, interval: Interval) -> Value {
        self.intervals.push(interval);
        Value::Span(self.intervals.len() as u32 - 1)
    }

    pub fn range(&mut self, low: f64, high: f64) -> Value {
        self.intervals.push(Interval { low, high, needs: Needs::NONE });
        Value::Range(self.intervals.len() as u32 - 1)
    }

    /// The ends of a number, a span or a range.
    pub fn interval(&self, value: Value) -> Option<Interval> {
        match value {
            Value::Number(number) => Some(Interval { low: number, high: number, needs: Needs::NONE }),
            Value::Span(index) | Value::Range(index) => Some(self.intervals[index as usize]),
            _ => None,
        }
    }

    pub fn list(&mut self, items: Vec<Value>) -> Value {
        self.items.push(items);
        Value::Items(self.items.len() as u32 - 1)
    }

    pub fn items(&self, index: u32) -> &[Value] {
        &self.items[index as usize]
    }

    #[cold]
    pub fn fail(&mut self, fault: Fault) -> Value {
        self.faults.push(fault);
        Value::Error(self.faults.len() as u32 - 1)
    }

    #[cold]
    pub fn error(&mut self, site: Site, message: Text) -> Value {
        self.fail(Fault { message, site, cause: Cause::Own, script: None })
    }

    pub fn fault(&self, index: u32) -> &Fault {
        &self.faults[index as usize]
    }

    /// Why a value is an error, if it is one.
    pub fn cause(&self, value: Value) -> Option<Cause> {
        if let Value::Error(index) = value { Some(self.fault(index).cause) } else { None }
    }

    pub fn is_dash(&self, value: Value) -> bool {
        matches!(self.cause(value), Some(Cause::NoValue | Cause::NotPermitted))
    }

    /// The result of working with values that don't decide it: the first error, or unknown for want of all they need.
    pub fn undecided(&mut self, values: &[Value]) -> Value {
        let mut needs = Needs::NONE;
        for &value in values {
            match value {
                Value::Error(_) => return value,
                Value::Unknown(more) => needs = self.union(needs, more),
                Value::Span(index) => needs = self.union(needs, self.intervals[index as usize].needs),
                _ => {}
            }
        }
        Value::Unknown(needs)
    }
}
