//! Tells which numbers are counts. One per cent more of a count is no change at all, so it moves by one.

use tiaowen_lang::program::*;

/// What an expression's result can be, narrowest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Grain {
    /// A whole number as written, which may or may not be a count.
    Written,
    Count,
    Any,
}

/// Whether an expression is a count, or compares counts.
pub(super) fn is_counted(program: &Program, expr: &Expr) -> bool {
    grain(program, expr) == Grain::Count
}

/// The parts of an expression that are whole if it is.
pub(super) fn like_parts(expr: &Expr) -> Vec<&Expr> {
    match &expr.node {
        Node::Binary(Op::Divide | Op::Power | Op::And | Op::Or, _) => Vec::new(),
        Node::If(parts) if expr.ty != Type::Bool => parts[1..].iter().collect(),
        Node::Aggregate(over) if matches!(over.fold, Fold::Sum | Fold::Min | Fold::Max) => vec![&over.body],
        Node::Binary(..)
        | Node::OneOf(_)
        | Node::Negate(_)
        | Node::Shared { .. }
        | Node::Apply(Callee::Builtin(Builtin::Min | Builtin::Max | Builtin::Abs), _) => expr.children(),
        _ => Vec::new(),
    }
}

fn grain(program: &Program, expr: &Expr) -> Grain {
    let widest = |parts: Vec<&Expr>| parts.into_iter().map(|part| grain(program, part)).max().unwrap_or(Grain::Any);
    match &expr.node {
        Node::Number(number) if number.fract() == 0.0 && expr.ty == Type::Number(tiaowen_lang::Unit::none()) => {
            Grain::Written
        }
        Node::Missing(_) => Grain::Written,
        Node::Index { .. } | Node::Apply(Callee::Builtin(Builtin::Ceil | Builtin::Floor), _) => Grain::Count,
        Node::Aggregate(over) if over.fold == Fold::Count => Grain::Count,
        Node::Input { input, .. } if program.vocabulary[*input].whole => Grain::Count,
        Node::Value { value, .. } => widest(program[*value].body.expressions()),
        Node::Apply(Callee::Function(id), _) => grain(program, &program[*id].body),
        Node::Apply(Callee::Table(id), _) => widest(program[*id].rows.iter().flat_map(|row| &row.cells).collect()),
        _ => widest(like_parts(expr)),
    }
}
