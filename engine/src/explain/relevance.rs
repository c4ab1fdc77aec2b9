//! Which inputs can still matter to one thing, given what is already known of it.

use std::collections::{BTreeMap, BTreeSet};

use tiaowen_lang::check::with_stack;
use tiaowen_lang::program::{Body, ClauseId, Expr, Node, Op, Uses, ValueId};
use tiaowen_lang::vocabulary::InputId;

use crate::eval::{At, Evaluator, Frame, Value};
use crate::{InputsInUse, Inspector, Outcome, Shown, Thing};

/// How far ahead to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outlook {
    /// What the checks read as things stand. Giving one input may bring others in.
    Now,
    /// All that they could come to read, whatever is given next. Only a given input rules anything out.
    Ever,
}

impl InputsInUse {
    /// What the checks can ask of the project, or of a thing directly under it, and of the records under that.
    pub fn relevant(outcome: &Outcome, thing: Thing, outlook: Outlook) -> Self {
        let (program, mut inspector) = (outcome.rules.program(), outcome.inspector());
        let vocabulary = &program.vocabulary;
        let mut by_clause: BTreeMap<ClauseId, Uses> = BTreeMap::new();
        let mut signoffs = BTreeSet::new();
        for &id in outcome.tallies.iter().flat_map(|tally| &tally.checks) {
            let (check, pack) = (&program[id], program[program[id].clause].pack);
            let at = match vocabulary.levels_up(check.kind, thing.kind) {
                _ if !outcome.governs(pack, thing) => continue,
                Some(levels) => At::row(thing.row).below(levels),
                None if check.kind == Thing::PROJECT.kind => At::row(0),
                None => continue,
            };
            let uses = by_clause.entry(check.clause).or_default();
            let mut walk = Walk { evaluator: inspector.evaluator(pack), thing, outlook, uses };
            if with_stack(|| walk.may_hold(check.applies.as_ref(), &Frame::on(at))) {
                with_stack(|| walk.expr(&check.requirement, &Frame::on(at)));
                let lots = program.lots.iter().filter(|rule| rule.check == id);
                lots.flat_map(|rule| rule.expressions()).for_each(|role| uses.add(program, role));
                uses.kinds.insert(check.kind);
                signoffs.extend(check.is_signoff().then_some(check.clause));
            }
        }

        let mut in_use = Self::of(outcome);
        let read = by_clause.values().flat_map(|uses| &uses.inputs).map(|&input| vocabulary[input].kind);
        let kinds = by_clause.values().flat_map(|uses| uses.kinds.iter().copied()).chain(read);
        let kinds: BTreeSet<_> = kinds.flat_map(|kind| vocabulary.ancestry(kind)).collect();
        in_use.kinds.retain(|kind| kinds.contains(kind));
        in_use.signoffs.retain(|clause| signoffs.contains(clause));
        in_use.inputs.retain(|&input, clauses| {
            let serves_no_check = clauses.is_empty();
            clauses.retain(|clause| by_clause.get(clause).is_some_and(|uses| uses.inputs.contains(&input)));
            !clauses.is_empty() || serves_no_check && kinds.contains(&vocabulary[input].kind)
        });
        in_use
    }
}

impl Inspector<'_> {
    /// What stands in for an input if it is left out: a default, or the range that a clause prints.
    pub fn stand_in(&mut self, thing: Thing, input: InputId) -> Option<Shown> {
        let (outcome, at) = (self.outcome, At::row(thing.row));
        outcome.rules.program().values.iter().find_map(|value| {
            let Body::Default { input: own, fallbacks } = &value.body else { return None };
            if *own != input || !outcome.governs(value.pack, thing) {
                return None;
            }
            let evaluator = self.evaluator(value.pack);
            let (fallback, _) = evaluator.fallback(fallbacks, at).filter(|found| found.1 == Value::Bool(true))?;
            let computed = with_stack(|| evaluator.eval(&fallback.value, &Frame::on(at)));
            Some(evaluator.show(computed, &fallback.value.ty))
                .filter(|one| !matches!(one, Shown::Unknown | Shown::Error(_)))
        })
    }
}

/// Goes through an expression, leaving out the branches that cannot be taken.
struct Walk<'w, 'a> {
    evaluator: &'w mut Evaluator<'a>,
    thing: Thing,
    outlook: Outlook,
    uses: &'w mut Uses,
}

impl Walk<'_, '_> {
    fn may_hold(&mut self, condition: Option<&Expr>, frame: &Frame) -> bool {
        condition.is_none_or(|condition| {
            // What is ruled out for good is not worth asking about at all.
            if self.decided(condition, frame, Outlook::Ever) != Some(false) {
                self.expr(condition, frame);
            }
            self.decided(condition, frame, self.outlook) != Some(false)
        })
    }

    fn expr(&mut self, expr: &Expr, frame: &Frame) {
        match &expr.written().node {
            Node::Binary(op @ (Op::And | Op::Or), sides) => {
                let mut decisive =
                    |outlook| sides.iter().find(|side| self.decided(side, frame, outlook) == Some(*op == Op::Or));
                match decisive(Outlook::Ever) {
                    Some(side) => self.expr(side, frame),
                    None => self.undecided_sides(*op, sides, frame),
                }
            }
            Node::If(parts) => {
                let taken = self.decided(&parts[0], frame, self.outlook);
                self.expr(&parts[0], frame);
                [(&parts[1], true), (&parts[2], false)]
                    .into_iter()
                    .filter(|(_, branch)| taken.is_none_or(|taken| taken == *branch))
                    .for_each(|(branch, _)| self.expr(branch, frame));
            }
            Node::Value { thing, value } => self.value(*value, self.evaluator.resolve(*thing, frame)),
            Node::Input { thing, input, default } => {
                let at = self.evaluator.resolve(*thing, frame);
                self.uses.inputs.insert(*input);
                let is_given = at.real().is_some_and(|row| !self.evaluator.facts.cell(*input, row).is_nan());
                default.filter(|_| !is_given).into_iter().for_each(|default| self.value(default, at));
            }
            Node::Binary(..) | Node::Not(_) | Node::Negate(_) | Node::OneOf(_) | Node::Field(..) => {
                expr.written().children().into_iter().for_each(|child| self.expr(child, frame));
            }
            // Inside a function or over records, every branch counts.
            _ => self.uses.add(self.evaluator.program, expr),
        }
    }

    /// The right side is read only if the left leaves the whole open.
    fn undecided_sides(&mut self, op: Op, [left, right]: &[Expr; 2], frame: &Frame) {
        self.expr(left, frame);
        if self.decided(left, frame, self.outlook) != Some(op == Op::Or) {
            self.expr(right, frame);
        }
    }

    fn value(&mut self, value: ValueId, at: At) {
        if !self.uses.values.insert(value) {
            return;
        }
        let (frame, program) = (Frame::on(at), self.evaluator.program);
        match &program[value].body {
            Body::Formula(expr) | Body::Condition(expr) => self.expr(expr, &frame),
            Body::Default { fallbacks, .. } => {
                for fallback in fallbacks {
                    if self.may_hold(fallback.applies.as_ref(), &frame) {
                        self.expr(&fallback.value, &frame);
                    }
                }
            }
        }
    }

    /// Whether a condition holds, if that is settled.
    fn decided(&mut self, expr: &Expr, frame: &Frame, outlook: Outlook) -> Option<bool> {
        let program = self.evaluator.program;
        match &expr.written().node {
            _ if outlook == Outlook::Now => {}
            Node::Binary(op @ (Op::And | Op::Or), sides) => {
                let decisive = Some(*op == Op::Or);
                let [left, right] = [&sides[0], &sides[1]].map(|side| self.decided(side, frame, outlook));
                return if left == decisive || right == decisive { decisive } else { left.and(right) };
            }
            Node::Not(inner) => return self.decided(inner, frame, outlook).map(|holds| !holds),
            Node::Value { thing, value } => {
                let (Body::Formula(body) | Body::Condition(body)) = &program[*value].body else { return None };
                return self.decided(body, &Frame::on(self.evaluator.resolve(*thing, frame)), outlook);
            }
            _ if !self.rests_on_given_inputs(expr) => return None,
            _ => {}
        }
        if let Value::Bool(holds) = self.evaluator.eval(expr, frame) { Some(holds) } else { None }
    }

    fn rests_on_given_inputs(&self, expr: &Expr) -> bool {
        let (program, facts, mut uses) = (self.evaluator.program, self.evaluator.facts, Uses::default());
        uses.add(program, expr);
        let is_given = |&input: &InputId| {
            let owner = facts.ancestry(self.thing).find(|above| above.kind == program.vocabulary[input].kind);
            owner.is_some_and(|owner| facts.get(owner, input).is_some())
        };
        uses.kinds.is_empty() && !uses.inputs.is_empty() && uses.inputs.iter().all(is_given)
    }
}
