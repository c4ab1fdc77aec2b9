//! Prepares a checked expression to run: bounds its depth and size, and marks the parts that many records share.

use super::types::poison;
use super::{Checker, Def};
use crate::program::{Callee, Expr, Node, Op, Path, Search};
use crate::text;
use crate::vocabulary::KindId;

/// How deep a calculation may go, through every value and function that it uses.
pub(super) const MAX_DEPTH: usize = 1000;
/// How many operations one expression may have, with its functions written out.
const MAX_SIZE: usize = 100_000;

#[derive(Clone, Copy, Default)]
pub(super) struct Weight {
    depth: usize,
    size: usize,
}

impl Weight {
    fn beside(self, other: Self) -> Self {
        Self { depth: self.depth.max(other.depth), size: self.size + other.size }
    }
}

/// What an expression changes with.
#[derive(Clone, Copy)]
struct Reach {
    /// The fewest levels above the subject that it reads.
    up: u8,
    /// A bit for each aggregate's record that it reads; bit 0 for a sign-off, which no two checks share.
    binders: u8,
}

impl Reach {
    fn with(self, other: Self) -> Self {
        Self { up: self.up.min(other.up), binders: self.binders | other.binders }
    }
}

const CONSTANT: Reach = Reach { up: u8::MAX, binders: 0 };

impl Checker<'_> {
    pub(super) fn too_deep(&mut self, site: crate::program::Site) {
        let message = text!(
            "计算超过上限（嵌套 {MAX_DEPTH} 层，或 {MAX_SIZE} 次运算）",
            "this calculation is past the limit of {MAX_DEPTH} levels or {MAX_SIZE} operations"
        );
        // One long chain would otherwise be reported at every thousandth link.
        if self.diagnostics.iter().all(|other| other.message != message) {
            self.error("limit", site, message);
        }
    }

    fn weight(&self, expr: &Expr) -> Weight {
        let of = |def| self.weights.get(&def).copied().unwrap_or_default();
        let own = match expr.node {
            // A value is computed once, however often it is used.
            Node::Value { value, .. } | Node::Input { default: Some(value), .. } => {
                Weight { size: 0, ..of(Def::Value(value)) }
            }
            Node::Apply(Callee::Function(id), _) => of(Def::Function(id)),
            Node::Apply(Callee::Table(id), _) => of(Def::Table(id)),
            _ => Weight::default(),
        };
        let mut inside = Weight::default();
        expr.each_child(|child| inside = inside.beside(self.weight(child)));
        Weight { depth: 1 + own.depth + inside.depth, size: (1 + own.size + inside.size).min(2 * MAX_SIZE) }
    }

    fn total(&self, exprs: Vec<&Expr>) -> Weight {
        exprs.into_iter().map(|expr| self.weight(expr)).fold(Weight::default(), Weight::beside)
    }

    pub(super) fn weigh(&mut self, def: Def) {
        let weight = match def {
            Def::Value(id) => self.total(self.program[id].body.expressions()),
            Def::Function(id) => self.weight(&self.program[id].body),
            Def::Table(id) => self.total(self.program[id].cells().collect()),
        };
        self.weights.insert(def, weight);
    }

    /// `expr`, or an error if it is past the limits.
    pub(super) fn bounded(&mut self, expr: Expr) -> Expr {
        let Weight { depth, size } = self.weight(&expr);
        if depth > MAX_DEPTH || size > MAX_SIZE {
            self.too_deep(expr.site);
            return poison(expr.site);
        }
        expr
    }

    /// Finishes an expression whose subject is a `kind`.
    pub(super) fn seal(&mut self, expr: Expr, kind: KindId) -> Expr {
        let mut expr = self.bounded(expr);
        self.hoist(&mut expr, kind, 1);
        expr
    }

    /// Finishes an expression that is evaluated on each record under a `kind`.
    pub(super) fn seal_for_records(&mut self, expr: Expr, kind: KindId) -> Expr {
        let mut expr = self.bounded(expr);
        self.hoist(&mut expr, kind, 0);
        expr
    }

    /// Wraps each largest part that reads nothing lower than `least_up` levels above the subject.
    fn hoist(&mut self, expr: &mut Expr, kind: KindId, least_up: u8) {
        let mut is_leaf = true;
        expr.each_child(|_| is_leaf = false);
        if is_leaf {
            return;
        }
        let Reach { up, binders } = reach(expr);
        let up = up.min(self.program.vocabulary.ancestry(kind).count() as u8 - 1);
        // The ends of a range stay apart, so that one known end can decide.
        let shared = binders == 0 && up >= least_up && !matches!(expr.node, Node::Binary(Op::To, _));
        let outer = if shared { up + 1 } else { least_up };
        // Inside an aggregate, even what reads the subject is the same for every record.
        let least_up = if matches!(expr.node, Node::Aggregate(_) | Node::Pick(_)) { 0 } else { outer };
        let in_place = parts_in_place(expr);
        for child in expr.children_mut().into_iter().take(in_place) {
            self.hoist(child, kind, least_up);
        }
        if shared {
            let inner = Box::new(std::mem::replace(expr, poison(expr.site)));
            expr.ty = inner.ty.clone();
            expr.node =
                Node::Shared { slot: self.program.shared_slots, thing: Path { binder: 0, up, from: kind }, inner };
            self.program.shared_slots += 1;
        }
    }
}

/// How many of an expression's first children have its own subject. A relation's come last, and have another.
fn parts_in_place(expr: &Expr) -> usize {
    match &expr.node {
        Node::Pick(pick) if matches!(pick.search, Search::Relative(_)) => 1 + usize::from(pick.otherwise.is_some()),
        _ => usize::MAX,
    }
}

fn reach(expr: &Expr) -> Reach {
    let of = |path: &Path| {
        if path.binder == 0 {
            Reach { up: path.up, binders: 0 }
        } else {
            Reach { up: u8::MAX, binders: 1 << path.binder }
        }
    };
    let own = match &expr.node {
        Node::Input { thing, .. }
        | Node::Value { thing, .. }
        | Node::Given { thing, .. }
        | Node::Recorded { thing, .. }
        | Node::Index { thing }
        | Node::Id { thing }
        | Node::JustifiedUnder { thing, .. }
        | Node::SignedOn { thing, .. } => of(thing),
        Node::Pick(pick) if let Search::Relative(relation) = &pick.search => of(&relation.from).with(of(&pick.owner)),
        Node::Pick(pick) => of(&pick.owner),
        Node::Aggregate(over) => of(&over.owner),
        Node::Signed | Node::Justified => Reach { up: 0, binders: 1 },
        _ => CONSTANT,
    };
    let (mut all, mut in_place) = (own, 0..parts_in_place(expr));
    expr.each_child(|child| in_place.next().into_iter().for_each(|_| all = all.with(reach(child))));
    match &expr.node {
        Node::Aggregate(over) => Reach { binders: all.binders & !(1 << over.binder), ..all },
        Node::Pick(pick) => Reach { binders: all.binders & !(1 << pick.binder), ..all },
        _ => all,
    }
}
