//! Tells which numbers are counts, or are rounded. Nothing lies between two counts, so no gap or nudge smaller than one matters.

use rustc_hash::FxHashMap;

use super::*;
use crate::Unit;

/// What an expression's result can be, narrowest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Grain {
    /// A whole number as written, which may or may not be a count.
    Written,
    Count,
    Any,
}

impl Expr {
    /// The parts that are whole if it is.
    pub fn like_parts(&self) -> Vec<&Expr> {
        match &self.node {
            Node::Binary(Op::Divide | Op::Power | Op::And | Op::Or, _) => Vec::new(),
            Node::If(parts) if self.ty != Type::Bool => parts[1..].iter().collect(),
            Node::Aggregate(over) if matches!(over.fold, Fold::Sum | Fold::Min | Fold::Max) => vec![&over.body],
            Node::Pick(pick) if self.ty != Type::Bool => std::iter::once(&pick.body).chain(&pick.otherwise).collect(),
            Node::Binary(..)
            | Node::OneOf(_)
            | Node::Negate(_)
            | Node::Shared { .. }
            | Node::Apply(
                Callee::Builtin(Builtin::Min | Builtin::Max | Builtin::Abs | Builtin::Sum | Builtin::Remainder),
                _,
            ) => self.children(),
            _ => Vec::new(),
        }
    }
}

impl Program {
    /// The step that an expression's result is rounded to, in SI units, if it ends in rounding to a fixed one.
    pub fn rounding_step(&self, expr: &Expr) -> Option<f64> {
        match &expr.written().node {
            Node::Apply(Callee::Builtin(Builtin::Round | Builtin::Ceil | Builtin::Floor), given) => {
                match given.get(1)?.node {
                    Node::Number(step) => Some(step),
                    _ => None,
                }
            }
            Node::Value { value, .. } => self.rounding_step_of(*value),
            Node::Apply(Callee::Function(id), _) => self.rounding_step(&self[*id].body),
            _ => None,
        }
    }

    /// As [`Program::rounding_step`], for a value.
    pub fn rounding_step_of(&self, value: ValueId) -> Option<f64> {
        if let Body::Formula(formula) = &self[value].body { self.rounding_step(formula) } else { None }
    }

    /// Whether an expression is a count, or compares counts.
    pub fn is_counted(&self, expr: &Expr) -> bool {
        self.grain(expr, &mut FxHashMap::default()) == Grain::Count
    }

    /// Whether a table is looked up, and only ever with a count for this key.
    pub fn key_is_counted(&self, table: TableId, key: usize) -> bool {
        let mut keys = Vec::new();
        for root in self.expressions() {
            root.visit(&mut |expr| match &expr.node {
                Node::Apply(Callee::Table(called), given) if *called == table => keys.extend(given.get(key)),
                _ => {}
            });
        }
        !keys.is_empty() && keys.into_iter().all(|key| self.is_counted(key))
    }

    /// `known` keeps a value that is used many times from being looked into as often.
    fn grain(&self, expr: &Expr, known: &mut FxHashMap<ValueId, Grain>) -> Grain {
        let parts = match &expr.node {
            Node::Number(number) if number.fract() == 0.0 && expr.ty == Type::Number(Unit::none()) => {
                return Grain::Written;
            }
            Node::Missing(_) | Node::Apply(Callee::Builtin(Builtin::Dash), _) => return Grain::Written,
            Node::Index { .. } | Node::Apply(Callee::Builtin(Builtin::Month), _) => return Grain::Count,
            Node::Apply(Callee::Builtin(Builtin::Ceil | Builtin::Floor | Builtin::Round | Builtin::Count), given)
                if given.len() == 1 =>
            {
                return Grain::Count;
            }
            Node::Aggregate(over) if over.fold == Fold::Count => return Grain::Count,
            Node::Input { input, .. } if self.vocabulary[*input].whole => return Grain::Count,
            Node::Value { value, .. } => match known.get(value) {
                Some(&grain) => return grain,
                None => self[*value].body.expressions(),
            },
            Node::Apply(Callee::Function(id), _) => vec![&self[*id].body],
            Node::Apply(Callee::Table(id), _) => self[*id].cells().collect(),
            _ => expr.like_parts(),
        };
        let widest = parts.into_iter().map(|part| self.grain(part, known)).max().unwrap_or(Grain::Any);
        if let Node::Value { value, .. } = expr.node {
            known.insert(value, widest);
        }
        widest
    }
}
