//! What an expression depends on, directly or through values and functions.

use std::collections::BTreeSet;

use super::*;
use crate::vocabulary::{InputId, KindId};

/// Everything that some expressions can reach, whichever branches are taken.
#[derive(Clone, Debug, Default)]
pub struct Uses {
    pub inputs: BTreeSet<InputId>,
    /// The kinds whose records are counted, summed or looked for.
    pub kinds: BTreeSet<KindId>,
    pub values: BTreeSet<ValueId>,
    pub functions: BTreeSet<FunctionId>,
    pub tables: BTreeSet<TableId>,
    pub scripts: BTreeSet<ScriptId>,
}

impl Uses {
    /// What a check depends on, its conditions included.
    pub fn of_check(program: &Program, check: CheckId) -> Self {
        let mut uses = Self::default();
        uses.add_check(program, check);
        uses
    }

    pub fn add_check(&mut self, program: &Program, check: CheckId) {
        for expr in program[check].expressions() {
            self.add(program, expr);
        }
    }

    pub fn add_value(&mut self, program: &Program, value: ValueId) {
        if self.values.insert(value) {
            for expr in program[value].body.expressions() {
                self.add(program, expr);
            }
        }
    }

    pub fn add(&mut self, program: &Program, expr: &Expr) {
        expr.visit(&mut |expr| match &expr.node {
            Node::Input { input, default, .. } => {
                self.inputs.insert(*input);
                default.iter().for_each(|&value| self.add_value(program, value));
            }
            Node::Given { input, .. } | Node::Missing(Need::Input(input)) => {
                self.inputs.insert(*input);
            }
            Node::Recorded { kind, .. } | Node::Missing(Need::Records(kind)) => {
                self.kinds.insert(*kind);
            }
            Node::Aggregate(over) => {
                self.kinds.insert(over.kind);
            }
            Node::Pick(pick) => {
                self.kinds.insert(pick.kind);
            }
            Node::Value { value, .. } => self.add_value(program, *value),
            Node::Apply(Callee::Function(id), _) if self.functions.insert(*id) => self.add(program, &program[*id].body),
            Node::Apply(Callee::Table(id), _) if self.tables.insert(*id) => {
                program[*id].cells().for_each(|cell| self.add(program, cell));
            }
            Node::Apply(Callee::Script(id), _) => {
                self.scripts.insert(*id);
            }
            _ => {}
        });
    }

    /// Where each of the things used is written.
    pub fn provenances<'p>(&self, program: &'p Program) -> Vec<&'p Provenance> {
        let mut all = Vec::new();
        for &value in &self.values {
            match &program[value].body {
                Body::Default { fallbacks, .. } => all.extend(fallbacks.iter().map(|fallback| &fallback.provenance)),
                _ => all.push(&program[value].provenance),
            }
        }
        all.extend(self.functions.iter().map(|&id| &program[id].provenance));
        all.extend(self.tables.iter().map(|&id| &program[id].provenance));
        all.extend(self.tables.iter().flat_map(|&id| &program[id].rows).filter_map(|row| row.amended.as_ref()));
        all.extend(self.scripts.iter().map(|&id| &program[id].provenance));
        all
    }
}

impl Body {
    pub fn expressions(&self) -> Vec<&Expr> {
        match self {
            Self::Formula(expr) | Self::Condition(expr) => vec![expr],
            Self::Default { fallbacks, .. } => {
                fallbacks.iter().flat_map(|one| one.applies.iter().chain([&one.value])).collect()
            }
        }
    }
}

impl Check {
    /// Its conditions, if it has any, and its requirement.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.applies.iter().chain([&self.requirement])
    }
}

macro_rules! expressions {
    ($program:expr, $iter:ident, $($borrow:tt)*) => {{
        let mut all = Vec::new();
        for value in $program.values.$iter() {
            match $($borrow)* value.body {
                Body::Formula(expr) | Body::Condition(expr) => all.push(expr),
                Body::Default { fallbacks, .. } => {
                    all.extend(fallbacks.$iter().flat_map(|one| one.applies.$iter().chain([$($borrow)* one.value])));
                }
            }
        }
        all.extend($program.checks.$iter().flat_map(|one| one.applies.$iter().chain([$($borrow)* one.requirement])));
        all.extend($program.functions.$iter().map(|function| $($borrow)* function.body));
        all.extend($program.tables.$iter().flat_map(|table| table.rows.$iter()).flat_map(|row| row.cells.$iter()));
        all
    }};
}

impl Program {
    /// Every expression that a verdict or a value can rest on, each once.
    pub fn expressions(&self) -> Vec<&Expr> {
        expressions!(self, iter, &)
    }

    /// The inputs that the engine reads itself: those that divide records into cases, and those of remedies.
    pub fn structural_inputs(&self) -> impl Iterator<Item = InputId> {
        let cases = self.vocabulary.kinds.iter().filter_map(|kind| kind.cases);
        let dividing = cases.flat_map(|cases| cases.among.into_iter().chain([cases.by]));
        dividing.chain(self.remedies.iter().flat_map(RemedyRule::inputs))
    }

    /// The same expressions, in the same order.
    pub fn expressions_mut(&mut self) -> Vec<&mut Expr> {
        expressions!(self, iter_mut, &mut)
    }

    /// The condition under which the value that `expr` names is reported, if it has one.
    pub fn applies_of(&self, expr: &Expr) -> Option<&Expr> {
        if let Node::Value { value, .. } = expr.node { self[value].applies.as_ref() } else { None }
    }
}
