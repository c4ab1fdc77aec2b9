//! Tests the examples: makes small changes to a pack, and finds those that no example notices.

mod changes;
mod excuses;
mod trial;

use std::sync::Arc;

use tiaowen_lang::program::PackId;
use tiaowen_lang::{File, Span, Text};

use crate::Rules;
use changes::Change;
pub use excuses::Excuse;
use trial::Suite;

/// One small change to the text of a rule file.
#[derive(Clone, Debug)]
pub struct Mutant {
    pub file: Arc<File>,
    /// Where the number or the operator is, from 1.
    pub line: usize,
    pub column: usize,
    pub description: Text,
    /// The expression or band edge that is changed, in each place that its text is used.
    span: Span,
    change: Change,
}

/// How the changes to one pack came out.
#[derive(Debug)]
pub struct Mutation {
    pub pack: String,
    pub noticed: usize,
    pub unnoticed: Vec<Mutant>,
    /// Unnoticed changes that the pack says are equivalent, each with its reason.
    pub excused: Vec<(Mutant, String)>,
    /// Excuses on lines where every change was noticed.
    pub idle_excuses: Vec<Excuse>,
}

impl Mutation {
    pub fn is_clean(&self) -> bool {
        self.unnoticed.is_empty() && self.idle_excuses.is_empty()
    }
}

/// The pack under test, in rules that were loaded to test it.
fn own() -> PackId {
    PackId::new(0)
}

/// Mutates the first pack of each set of rules, whose examples must all pass. An example of any of those packs may
/// notice a change, since one pack's text may be there only for the others to use.
pub fn mutate(packs: &[Rules]) -> Vec<Mutation> {
    let suites: Vec<_> = packs.iter().map(Suite::new).collect();
    let outcomes = packs.iter().enumerate().map(|(position, rules)| {
        let mut left = changes::mutants(rules, own());
        let made = left.len();
        for suite in suites[position..].iter().chain(&suites[..position]) {
            left = suite.unnoticed(left);
        }
        sort_out(rules, made, left)
    });
    outcomes.collect()
}

fn sort_out(rules: &Rules, made: usize, left: Vec<Mutant>) -> Mutation {
    let program = rules.program();
    let files = program.files.iter().filter(|file| file.pack == own());
    let mut excuses: Vec<_> = files.flat_map(|file| excuses::find(&file.file)).collect();
    let (noticed, mut unnoticed, mut excused) = (made - left.len(), Vec::new(), Vec::new());
    for mutant in left {
        match excuses.iter().find(|excuse| excuse.covers(&mutant)) {
            Some(excuse) => excused.push((mutant, excuse.reason.clone())),
            None => unnoticed.push(mutant),
        }
    }
    excuses.retain(|excuse| !excused.iter().any(|(mutant, _)| excuse.covers(mutant)));
    Mutation { pack: program[own()].id.clone(), noticed, unnoticed, excused, idle_excuses: excuses }
}
