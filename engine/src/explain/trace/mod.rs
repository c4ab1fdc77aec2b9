//! The working of a result: from the verdict, through each formula, down to the inputs.

mod build;
mod names;
mod symbolic;

use tiaowen_lang::program::{
    AmendmentId, Builtin, Callee, ClauseId, Fold, Need, Op, Provenance, Site, Source, TableId, ValueId,
};
use tiaowen_lang::vocabulary::{InputId, KindId};
use tiaowen_lang::{Text, Unit};

pub(crate) use build::{of_check, of_fact, of_value};
pub use symbolic::symbolic;

use crate::{Figure, Needed, Origin, Shown, Thing};

#[derive(Clone, Debug, Default)]
pub struct Trace {
    /// The conditions under which the check applies, each with how it came out.
    pub conditions: Vec<Term>,
    /// What is required; none where the check does not apply, or there are no records to check.
    pub requirement: Option<Working>,
    /// Every value used, each after those that it uses.
    pub steps: Vec<Step>,
    /// Every input read, thing by thing. One that was left out and has no default is [`Shown::Unknown`].
    pub inputs: Vec<Reading>,
    pub needs: Vec<Needed>,
    /// How far an unmet requirement is from its limit.
    pub miss: Option<Miss>,
    pub failure: Option<Failure>,
    /// The least firm of the sources that were used.
    pub source: Source,
    /// The amendments that changed anything that was used.
    pub amendments: Vec<AmendmentId>,
    /// Whether some records were too many to be traced one by one.
    pub abridged: bool,
    /// What the check says for itself, in Chinese and in English.
    pub sentence: Option<[Vec<crate::Phrase>; 2]>,
    /// The case that governs, such as a borehole.
    pub case: Option<String>,
}

/// One formula, with the branches that it took written in place of each `if`, and its functions written out.
#[derive(Clone, Debug)]
pub struct Working {
    pub term: Term,
    /// The conditions that chose those branches.
    pub because: Vec<Term>,
    pub lookups: Vec<Lookup>,
    /// What its scripts showed.
    pub notes: Vec<Note>,
    /// The functions and scripts that it called.
    pub calls: Vec<Callee>,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub value: ValueId,
    pub subject: Thing,
    /// Whether it stands in for an input that was left out. Then a [`Shown::Range`] formula is a range that was assumed.
    pub assumed: bool,
    pub working: Working,
    pub result: Shown,
    /// The clause that it is reported under; none for the vocabulary's.
    pub clause: Option<ClauseId>,
    /// The number that the standard prints beside the formula.
    pub formula: Option<String>,
    pub provenance: Provenance,
}

/// An input, and where it was read.
#[derive(Clone, Debug)]
pub struct Reading {
    pub input: InputId,
    pub subject: Thing,
    pub value: Shown,
    /// Where it was given, or where the thing that lacks it is.
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub struct Miss {
    /// Never negative. Zero where a value is on a limit that it must be beyond.
    pub by: Figure,
    /// Whether the value is too large, rather than too small.
    pub over: bool,
}

/// What ended a check in an error, or what a table did not permit.
#[derive(Clone, Debug)]
pub struct Failure {
    pub message: Text,
    /// The expression in the rule file.
    pub site: Site,
    /// The script's path within its pack, and the line.
    pub script: Option<(String, usize)>,
}

impl Failure {
    pub(crate) fn new(fault: &crate::eval::Fault, program: &tiaowen_lang::program::Program) -> Self {
        let script = fault.script.map(|(script, line)| (program[script].path.clone(), line));
        Self { message: fault.message.clone(), site: fault.site, script }
    }
}

/// The rows of a table that gave a value.
#[derive(Clone, Debug)]
pub struct Lookup {
    pub table: TableId,
    pub rows: Vec<Site>,
    /// The positions of the cells that were read in those rows.
    pub columns: Vec<usize>,
}

/// Something that a script showed.
#[derive(Clone, Debug)]
pub enum Note {
    Step { label: Text, value: Shown },
    Table { title: Text, columns: Vec<(Text, Unit)>, rows: Vec<Vec<Shown>> },
}

/// Part of a formula, with what it came to. Its symbols and its numbers are both drawn from this.
#[derive(Clone, Debug)]
pub struct Term {
    pub form: Form,
    pub value: Shown,
}

#[derive(Clone, Debug)]
pub enum Form {
    /// Written as its value.
    Literal,
    Pi,
    Signed,
    /// A named person's reason.
    Justified,
    Missing(Need),
    Name(Name),
    /// Whether an input or a list was given.
    Given(Need),
    Negate(Box<Term>),
    Not(Box<Term>),
    Binary(Op, Box<[Term; 2]>),
    /// Whether the first is one of the rest.
    OneOf(Vec<Term>),
    /// An `if` whose condition is not decided.
    If(Box<[Term; 3]>),
    Builtin(Builtin, Vec<Term>),
    /// A table or a script, with its label and arguments.
    Call {
        callee: Callee,
        label: Text,
        arguments: Vec<Term>,
    },
    Aggregate(Box<Aggregate>),
}

/// An input or a value.
#[derive(Clone, Debug)]
pub struct Name {
    pub name: String,
    pub symbol: String,
    pub label: Text,
    /// The kind of the thing that it belongs to, where the formula has that symbol for two kinds.
    pub of: Option<KindId>,
    /// How many primes tell it from the same name on another thing of that kind.
    pub primes: usize,
    /// Whether it must go by its label, since something else in the formula has its symbol.
    pub by_label: bool,
}

#[derive(Clone, Debug)]
pub struct Aggregate {
    pub fold: Fold,
    pub kind: KindId,
    /// The formula for one record, and the filter, in symbols: their values are not known.
    pub pattern: Term,
    pub filter: Option<Term>,
    /// The formula on each record that the filter kept; empty for a count, and where there are too many.
    pub terms: Vec<Term>,
    /// Where one record is picked: what its fellows must share, what they are ordered or matched by, and what stands
    /// in if there is none.
    pub groups: Vec<Term>,
    pub keys: Vec<Term>,
    pub otherwise: Option<Term>,
}

impl Aggregate {
    fn new(fold: Fold, kind: KindId, pattern: Term, filter: Option<Term>) -> Self {
        Self { fold, kind, pattern, filter, terms: Vec::new(), groups: Vec::new(), keys: Vec::new(), otherwise: None }
    }
}

macro_rules! parts {
    ($form:expr, $iter:ident, $($borrow:tt)*) => {
        match $form {
            Form::Negate(inner) | Form::Not(inner) => vec![$($borrow)* **inner],
            Form::Binary(_, sides) => sides.$iter().collect(),
            Form::If(parts) => parts.$iter().collect(),
            Form::OneOf(items) | Form::Builtin(_, items) | Form::Call { arguments: items, .. } => items.$iter().collect(),
            Form::Aggregate(over) => {
                let Aggregate { pattern, filter, terms, groups, keys, otherwise, .. } = $($borrow)* **over;
                let search = groups.$iter().chain(keys.$iter()).chain(otherwise.$iter());
                std::iter::once(pattern).chain(filter.$iter()).chain(search).chain(terms.$iter()).collect()
            }
            _ => Vec::new(),
        }
    };
}

impl Term {
    /// The terms directly inside it; of an aggregate, those in symbols and then those on each record.
    pub fn parts(&self) -> Vec<&Term> {
        parts!(&self.form, iter, &)
    }

    fn parts_mut(&mut self) -> Vec<&mut Term> {
        parts!(&mut self.form, iter_mut, &mut)
    }

    /// Each table and script that it calls, with what it gives them where it first does.
    pub fn calls(&self) -> Vec<(Callee, &[Term])> {
        let own =
            if let Form::Call { callee, arguments, .. } = &self.form { Some((*callee, &arguments[..])) } else { None };
        let mut calls = Vec::from_iter(own);
        for inner in self.parts().into_iter().flat_map(Term::calls) {
            if calls.iter().all(|known| known.0 != inner.0) {
                calls.push(inner);
            }
        }
        calls
    }

    /// What it first gives a table or a script; nothing if it does not call it.
    pub fn arguments_of(&self, callee: Callee) -> &[Term] {
        self.calls().into_iter().find(|call| call.0 == callee).map_or(&[], |call| call.1)
    }

    /// Has anything else with the symbol of the value that this formula defines go by its label.
    pub fn set_apart_from(&mut self, own_name: &str, own_symbol: &str) {
        self.visit_mut(&mut |term| {
            if let Form::Name(name) = &mut term.form {
                name.by_label |=
                    name.symbol == own_symbol && name.name != own_name && name.primes == 0 && name.of.is_none();
            }
        });
    }

    /// Whether it holds one value against a limit or a range.
    pub fn is_comparison(&self) -> bool {
        matches!(self.form, Form::Binary(op, _) if op.orders() || op == Op::In)
    }

    fn visit_mut(&mut self, visit: &mut impl FnMut(&mut Term)) {
        visit(self);
        self.parts_mut().into_iter().for_each(|part| part.visit_mut(visit));
    }
}
