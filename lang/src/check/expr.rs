//! Types the operators of an expression.

use super::hoist::MAX_DEPTH;
use super::types::poison;
use super::{Checker, Env};
use crate::program::{Builtin, Callee, Expr, Node, Op, Site, Type};
use crate::syntax::ast::{self, Form};
use crate::{Dimension, Unit, text};

impl Checker<'_> {
    /// Checks an expression. `hint` is the type that is expected, which tells a choice's values from other names.
    pub(super) fn expr(&mut self, env: &Env, written: &ast::Expr, hint: Option<&Type>) -> Expr {
        let site = env.site(written.span);
        if self.depth > MAX_DEPTH {
            self.too_deep(site);
            return poison(site);
        }
        self.depth += 1;
        let expr = match &written.form {
            Form::Quantity(quantity) => self.quantity(env.file, quantity),
            Form::Path(path) => self.path(env, path, hint),
            Form::Call(call) => self.call(env, call, site),
            Form::Binary(op, sides) => self.binary(env, *op, sides, site),
            Form::If(parts) => self.conditional(env, parts, hint, site),
            Form::Is(items) => self.one_of(env, items, site),
            Form::Negate(inner) => self.negate(env, inner, site),
            Form::Not(inner) => {
                Expr { node: Node::Not(Box::new(self.condition_expr(env, inner))), ty: Type::Bool, site }
            }
            Form::Text(text) => {
                self.program.texts.push(text.clone());
                let text = Expr { node: Node::Text(self.program.texts.len() as u32 - 1), ty: Type::Text, site };
                if hint == Some(&Type::Time) { self.dated(text) } else { text }
            }
            Form::Around(centre, tolerance) => self.around(env, centre.as_deref(), tolerance, site),
            Form::Dash => poison(site),
        };
        self.depth -= 1;
        if env.using.is_empty() { expr } else { self.in_stated_unit(env, written, expr) }
    }

    pub(super) fn condition_expr(&mut self, env: &Env, written: &ast::Expr) -> Expr {
        let expr = self.expr(env, written, None);
        self.expect(&expr, &Type::Bool);
        expr
    }

    fn negate(&mut self, env: &Env, inner: &ast::Expr, site: Site) -> Expr {
        let inner = self.expr(env, inner, None);
        let unit =
            if matches!(inner.node, Node::Number(_)) { self.unit_of(&inner) } else { self.scalable_unit(&inner) };
        let ty = unit.map_or(Type::Any, Type::Number);
        let node =
            if let Node::Number(number) = inner.node { Node::Number(-number) } else { Node::Negate(Box::new(inner)) };
        Expr { node, ty, site }
    }

    fn conditional(
        &mut self,
        env: &Env,
        [condition, then, otherwise]: &[ast::Expr; 3],
        hint: Option<&Type>,
        site: Site,
    ) -> Expr {
        let condition = self.condition_expr(env, condition);
        let then = self.expr(env, then, hint);
        let otherwise = self.expr(env, otherwise, hint.or(Some(&then.ty)).filter(|ty| **ty != Type::Any));
        Expr { ty: self.unify(&then, &otherwise), node: Node::If(Box::new([condition, then, otherwise])), site }
    }

    fn comparable(&mut self, expr: &Expr) {
        if matches!(expr.ty, Type::List(_) | Type::Range(_) | Type::Record(_)) {
            self.wrong_type(expr, &text!("单个的值", "a single value"), "type");
        }
    }

    fn one_of(&mut self, env: &Env, written: &[ast::Expr], site: Site) -> Expr {
        let mut items = vec![self.expr(env, &written[0], None)];
        self.comparable(&items[0]);
        for option in &written[1..] {
            let option = self.expr(env, option, Some(&items[0].ty));
            self.unify(&items[0], &option);
            items.push(option);
        }
        Expr { node: Node::OneOf(items), ty: Type::Bool, site }
    }

    /// Both sides of an operator. Each tells how to read the other: a choice's value, or a date in quotes.
    fn operands(&mut self, env: &Env, op: Op, left: Expr, right: &ast::Expr) -> [Expr; 2] {
        let is_equality = matches!(op, Op::Equal | Op::Unequal);
        let left = if !is_equality && self.is_date(&left) { self.dated(left) } else { left };
        let tells =
            is_equality || (op.orders() || op == Op::Subtract) && (self.is_ordered(&left.ty) || left.ty == Type::Any);
        let right = self.expr(env, right, Some(&left.ty).filter(|_| tells));
        [if right.ty == Type::Time { self.dated(left) } else { left }, right]
    }

    /// `a ± b` is `a - b .. a + b`.
    fn around(&mut self, env: &Env, centre: Option<&ast::Expr>, tolerance: &ast::Expr, site: Site) -> Expr {
        let centre = centre.map(|centre| self.expr_to_copy(env, centre));
        let mut tolerance = self.expr_to_copy(env, tolerance);
        // `20 °C ± 2 °C` is how it is printed, and can only mean a difference.
        if let (Node::Number(_), Type::Number(unit)) = (&tolerance.node, &tolerance.ty) {
            tolerance.ty = Type::Number(unit.of_differences());
        }
        let ty = match &centre {
            Some(centre) => self.sum_type(Op::Subtract, centre, &tolerance),
            None => tolerance.ty.clone(),
        };
        let end = |node| Expr { node, ty: ty.clone(), site };
        let ends = match centre {
            Some(centre) => {
                [Op::Subtract, Op::Add].map(|op| end(Node::Binary(op, Box::new([centre.clone(), tolerance.clone()]))))
            }
            None => [end(Node::Negate(Box::new(tolerance.clone()))), tolerance],
        };
        let ty = self.unit_of(&ends[0]).map_or(Type::Any, Type::Range);
        Expr { node: Node::Binary(Op::To, Box::new(ends)), ty, site }
    }

    /// An expression that will stand in two places. Its size is bounded first, since nesting would double it each time.
    fn expr_to_copy(&mut self, env: &Env, written: &ast::Expr) -> Expr {
        let expr = self.expr(env, written, None);
        self.bounded(expr)
    }

    /// `a <= x < b` is `a <= x and x < b`. `first` is the first comparison, and `middle` its right side.
    fn chained(&mut self, env: &Env, first: &Expr, middle: &Expr, (op, last): (Op, &ast::Expr), site: Site) -> Expr {
        let middle = self.bounded(middle.clone());
        let [middle, last] = self.operands(env, op, middle, last);
        self.check_test(op, &middle, &last);
        let span = middle.site.span.to(last.site.span);
        let second = Expr { node: Node::Binary(op, Box::new([middle, last])), ty: Type::Bool, site: env.site(span) };
        Expr { node: Node::Binary(Op::And, Box::new([first.clone(), second])), ty: Type::Bool, site }
    }

    /// For a time or an ordered choice, `x in a .. b` is `x >= a and x <= b`.
    fn between(&mut self, env: &Env, tested: Expr, ends: &[ast::Expr; 2], site: Site) -> Expr {
        let sides =
            [(Op::AtLeast, &ends[0], tested.site.span), (Op::AtMost, &ends[1], ends[0].span)].map(|(op, end, from)| {
                let limit = self.expr(env, end, Some(&tested.ty));
                self.expect(&limit, &tested.ty);
                Expr {
                    node: Node::Binary(op, Box::new([tested.clone(), limit])),
                    ty: Type::Bool,
                    site: env.site(from.to(end.span)),
                }
            });
        Expr { node: Node::Binary(Op::And, Box::new(sides)), ty: Type::Bool, site }
    }

    fn binary(&mut self, env: &Env, op: Op, [written, right]: &[ast::Expr; 2], site: Site) -> Expr {
        let left = self.expr(env, written, None);
        if let (Op::In, Form::Binary(Op::To, ends), true) = (op, &right.form, self.is_ordered(&left.ty)) {
            let tested = self.bounded(left);
            return self.between(env, tested, ends, site);
        }
        let rises = |op: Op| matches!(op, Op::Less | Op::AtMost);
        if let Node::Binary(first, sides) = &left.node
            && first.orders()
            && op.orders()
            && rises(*first) == rises(op)
        {
            return self.chained(env, &left, &sides[1], (op, right), site);
        }
        let [left, right] = self.operands(env, op, left, right);
        if left.ty == Type::Time
            && right.ty.dimension() == Some(Dimension::MONTHS)
            && matches!(op, Op::Add | Op::Subtract)
        {
            let moved = if op == Op::Add { Builtin::MonthsLater } else { Builtin::MonthsEarlier };
            self.unit_of(&right);
            return Expr { node: Node::Apply(Callee::Builtin(moved), vec![left, right]), ty: Type::Time, site };
        }
        let ty = match op {
            Op::Add | Op::Subtract => self.sum_type(op, &left, &right),
            Op::Multiply | Op::Divide => self.product_type(op, &left, &right, site),
            Op::Power if self.is_doubtful_base(env, written, site) => Type::Any,
            Op::Power => self.power_type(&left, &right, site),
            Op::To => match self.common_unit(&left, &right) {
                Some(unit) => Type::Range(unit),
                None => Type::Any,
            },
            _ => {
                self.check_test(op, &left, &right);
                Type::Bool
            }
        };
        Expr { node: Node::Binary(op, Box::new([left, right])), ty, site }
    }

    fn check_test(&mut self, op: Op, left: &Expr, right: &Expr) {
        match (op, &left.ty, &right.ty) {
            (Op::And | Op::Or, ..) => {
                self.expect(left, &Type::Bool);
                self.expect(right, &Type::Bool);
            }
            (Op::Equal | Op::Unequal, ..) => {
                self.comparable(left);
                self.unify(left, right);
            }
            (Op::In, _, Type::Range(unit)) => {
                self.common_unit(left, &Expr { ty: Type::Number(unit.clone()), ..poison(right.site) });
            }
            (Op::In, _, Type::Any) | (_, Type::Time, Type::Time | Type::Any) | (_, Type::Any, Type::Time) => {}
            (Op::In, ..) => {
                self.wrong_type(right, &text!("范围，如 `1 m .. 2 m`", "a range such as `1 m .. 2 m`"), "type")
            }
            _ if matches!(left.node, Node::Binary(inner, _) if inner.orders()) => {
                let help = text!(
                    "请写成 `下限 <= x < 上限`，或用 `and` 连接",
                    "write `low <= x < high`, or join the two with `and`"
                );
                self.error_with(
                    "type",
                    left.site,
                    text!("连写的两个比较应朝同一方向", "two comparisons in a chain must point the same way"),
                    help,
                );
            }
            (_, Type::Choice(_), _) if self.is_ordered(&left.ty) => {
                self.unify(left, right);
            }
            (_, &Type::Choice(choice), _) => {
                let name = &self.program.vocabulary[choice].name;
                let message = text!(
                    "`{name}` 的选项没有次序，不能比较大小",
                    "the values of `{name}` have no order to compare them by"
                );
                let help = text!(
                    "若有次序，请声明为 `choice {name} ordered`",
                    "if they have one, declare `choice {name} ordered`"
                );
                self.error_with("type", left.site, message, help);
            }
            (_, Type::Time, _) => {
                self.expect(right, &Type::Time);
            }
            _ => {
                self.common_unit(left, right);
            }
        }
    }

    /// The unit of two numbers that must have one dimension.
    pub(super) fn common_unit(&mut self, left: &Expr, right: &Expr) -> Option<Unit> {
        let both = self.unit_of(left).and_then(|_| self.unit_of(right));
        both.and_then(|_| self.unify(left, right).unit().cloned())
    }

    fn sum_type(&mut self, op: Op, left: &Expr, right: &Expr) -> Type {
        let duration = || Type::Number(Unit::usual(Dimension::DURATION));
        match (&left.ty, &right.ty) {
            (Type::Time, Type::Time) if op == Op::Subtract => duration(),
            (Type::Time, Type::Any) | (Type::Any, Type::Time) => Type::Any,
            (Type::Time, _) if op == Op::Subtract && self.wants_quotes(right, &Type::Time) => Type::Any,
            (Type::Time, _) if self.expect(right, &duration()) => Type::Time,
            (Type::Time, _) => Type::Any,
            _ if [left, right].iter().any(|side| side.ty.dimension() == Some(Dimension::TEMPERATURE)) => {
                self.temperature_sum_type(op, left, right)
            }
            _ => self.common_unit(left, right).map_or(Type::Any, Type::Number),
        }
    }

    /// Two temperatures differ by a difference, and a difference moves a temperature to another.
    fn temperature_sum_type(&mut self, op: Op, left: &Expr, right: &Expr) -> Type {
        let (Some(a), Some(b)) = (self.unit_of(left), self.unit_of(right)) else { return Type::Any };
        let difference = Type::Number(Unit::usual(Dimension::TEMPERATURE_DIFFERENCE));
        match (op, a.dimension(), b.dimension()) {
            (Op::Subtract, Dimension::TEMPERATURE, Dimension::TEMPERATURE) => return difference,
            (Op::Add, Dimension::TEMPERATURE_DIFFERENCE, _) => return right.ty.clone(),
            (_, Dimension::TEMPERATURE, Dimension::TEMPERATURE) if !matches!(right.node, Node::Number(_)) => {
                self.scalable_unit(right);
            }
            (_, Dimension::TEMPERATURE, _) if self.expect(right, &difference) => return left.ty.clone(),
            (_, Dimension::TEMPERATURE, _) => {}
            _ => {
                self.unify(left, right);
            }
        }
        Type::Any
    }

    /// Reports a power after a unit that the grammar did not take as the unit's, as in `2 m^2.0`.
    fn is_doubtful_base(&mut self, env: &Env, base: &ast::Expr, site: Site) -> bool {
        let Form::Quantity(ast::Quantity { unit: Some(unit), span, .. }) = &base.form else { return false };
        let is_doubtful = *span == base.span && !["%", "‰"].contains(&unit.text.as_str());
        if is_doubtful {
            let written = self.program.text(env.site(*span));
            let help =
                text!("要对整个量取幂，请写 `({written})^…`", "to raise the whole quantity, write `({written})^…`");
            self.error_with(
                "unit",
                site,
                text!("单位的幂应直接写成整数", "a unit's power is written as a whole number"),
                help,
            );
        }
        is_doubtful
    }

    fn product_type(&mut self, op: Op, left: &Expr, right: &Expr, site: Site) -> Type {
        let (Some(a), Some(b)) = (self.scalable_unit(left), self.scalable_unit(right)) else { return Type::Any };
        let dimension = a.dimension().times(b.dimension(), if op == Op::Multiply { 1 } else { -1 });
        // Scaling a quantity keeps its unit: 3 diameters of 550 mm are shown in mm.
        let kept =
            [a, b].into_iter().find(|unit| Some(unit.dimension()) == dimension && unit.dimension() != Dimension::NONE);
        kept.map_or_else(|| self.usual_type(dimension, site), Type::Number)
    }

    fn power_type(&mut self, base: &Expr, power: &Expr, site: Site) -> Type {
        self.expect(power, &Type::Number(Unit::none()));
        let Some(dimension) = self.scalable_unit(base).map(|unit| unit.dimension()) else { return Type::Any };
        let raised = if dimension == Dimension::NONE {
            Some(dimension)
        } else {
            fraction(power).and_then(|power| dimension.raised(power))
        };
        match raised {
            Some(_) => self.usual_type(raised, site),
            None => {
                let help = text!(
                    "经验公式请在式后写明单位，如 `using MPa`",
                    "if the formula is empirical, state its units after it, as in `using MPa`"
                );
                self.error_with(
                    "unit",
                    power.site,
                    text!("带单位的量取这个幂后，没有相应的单位", "no unit fits this power of a quantity"),
                    help,
                );
                Type::Any
            }
        }
    }

    pub(super) fn usual_type(&mut self, dimension: Option<Dimension>, site: Site) -> Type {
        let Some(dimension) = dimension else {
            self.error("unit", site, text!("结果的量纲无法表示", "the result has no dimension that can be written"));
            return Type::Any;
        };
        Type::Number(self.program.vocabulary.usual_unit(dimension))
    }
}

/// The value of a number, or of one number over another.
fn fraction(expr: &Expr) -> Option<f64> {
    match &expr.node {
        Node::Number(number) => Some(*number),
        Node::Binary(Op::Divide, sides) => {
            Some(fraction(&sides[0])? / fraction(&sides[1])?).filter(|value| value.is_finite())
        }
        _ => None,
    }
}
