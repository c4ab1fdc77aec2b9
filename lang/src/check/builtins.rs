//! Types the calls of built-in functions.

use super::{Checker, Env, Symbol};
use crate::program::*;
use crate::syntax::ast;
use crate::{Dimension, Unit, text};

fn pure() -> Type {
    Type::Number(Unit::none())
}

fn angle() -> Type {
    Type::Number(Unit::usual(Dimension::ANGLE))
}

/// The parameters, as a message about their number lists them.
fn parameters(builtin: Builtin) -> &'static str {
    use Builtin::*;
    match builtin {
        Round | Ceil | Floor => "x, step",
        Remainder => "a, b",
        Contains | StartsWith | EndsWith => "text, part",
        _ if builtin.takes_rank() => "n, a, b, …",
        _ if builtin.is_statistic() => "a, b, …",
        _ => "x",
    }
}

impl Checker<'_> {
    pub(super) fn builtin(&mut self, env: &Env, builtin: Builtin, call: &ast::Call, site: Site) -> Option<Expr> {
        self.mention(env.site(call.callee.span), Symbol::Callable(Callee::Builtin(builtin)));
        let (arguments, ty) = if builtin.is_statistic() {
            self.statistic(env, builtin, call, site)?
        } else {
            let hint = matches!(builtin, Builtin::Date | Builtin::Month | Builtin::Clock).then_some(&Type::Time);
            let arguments: Vec<_> = call.arguments.iter().map(|argument| self.expr(env, argument, hint)).collect();
            let Some(ty) = self.result_type(builtin, &arguments, site) else {
                self.wrong_count(call, parameters(builtin), site);
                return None;
            };
            (arguments, ty)
        };
        Some(Expr { node: Node::Apply(Callee::Builtin(builtin), arguments), ty, site })
    }

    /// None if the number of arguments is wrong.
    fn result_type(&mut self, builtin: Builtin, arguments: &[Expr], site: Site) -> Option<Type> {
        use Builtin::*;
        let (takes, gives) = match (builtin, arguments) {
            (Abs, [only]) => return Some(self.scalable_unit(only).map_or(Type::Any, Type::Number)),
            (Sqrt, [only]) => {
                let root = self.scalable_unit(only).map(|unit| unit.dimension().raised(0.5));
                return Some(root.map_or(Type::Any, |root| self.usual_type(root, site)));
            }
            (Low | High, [only]) => return Some(self.end_type(only)),
            (Round, [only]) if only.ty.unit().is_some_and(|unit| !unit.symbol().is_empty()) => return None,
            (Round | Ceil | Floor | Remainder, [value, step]) => return Some(self.stepped_type(value, step)),
            (HasValue, [_]) => return Some(Type::Bool),
            (Round | Ceil | Floor | Ln | Log10 | Exp, [_]) => (pure(), pure()),
            (Sin | Cos | Tan, [_]) => (angle(), pure()),
            (Asin | Acos | Atan, [_]) => (pure(), angle()),
            (Contains | StartsWith | EndsWith, [_, _]) => (Type::Text, Type::Bool),
            (Date, [_]) => (Type::Time, Type::Time),
            (Month, [_]) => (Type::Time, pure()),
            (Clock, [_]) => (Type::Time, Type::Number(Unit::parse("h")?)),
            _ => return None,
        };
        for argument in arguments {
            self.expect(argument, &takes);
        }
        Some(gives)
    }

    fn end_type(&mut self, range: &Expr) -> Type {
        match &range.ty {
            Type::Range(unit) => return Type::Number(unit.clone()),
            Type::Any => {}
            _ => self.wrong_type(range, &text!("范围", "a range"), "type"),
        }
        Type::Any
    }

    /// The type of a value that is rounded to a step, or divided by one.
    fn stepped_type(&mut self, value: &Expr, step: &Expr) -> Type {
        let dimensions = (value.ty.dimension(), step.ty.dimension());
        let unit = if dimensions == (Some(Dimension::TEMPERATURE), Some(Dimension::TEMPERATURE_DIFFERENCE)) {
            self.unit_of(step).and(self.unit_of(value))
        } else {
            self.common_unit(value, step)
        };
        // What is rounded to 0.1 MPa is shown in MPa.
        let shown = unit.map(|own| {
            let of_step =
                step.ty.unit().filter(|unit| unit.dimension() == own.dimension() && !unit.symbol().is_empty());
            of_step.cloned().unwrap_or(own)
        });
        shown.map_or(Type::Any, Type::Number)
    }

    /// The arguments and the type of a statistic. Over records, its one value is the list of theirs.
    fn statistic(&mut self, env: &Env, builtin: Builtin, call: &ast::Call, site: Site) -> Option<(Vec<Expr>, Type)> {
        let ranks = usize::from(builtin.takes_rank());
        if call.arguments.len() <= ranks {
            self.wrong_count(call, parameters(builtin), site);
            return None;
        }
        let (rank, written) = call.arguments.split_at(ranks);
        let mut arguments: Vec<_> = rank.iter().map(|rank| self.expr(env, rank, None)).collect();
        for rank in &arguments {
            self.expect(rank, &pure());
        }
        if call.over.is_some() || call.filter.is_some() {
            arguments.push(self.listed(env, call, written, site)?);
        } else {
            for value in written {
                let hint = arguments.get(ranks).map(|first| first.ty.item()).filter(|ty| self.is_ordered(ty)).cloned();
                arguments.push(self.expr(env, value, hint.as_ref()));
            }
        }
        let values = &arguments[ranks..];
        if matches!(values, [only] if !matches!(only.ty, Type::List(_) | Type::Any)) {
            self.wrong_count(call, parameters(builtin), site);
            return None;
        }
        let ty = self.statistic_type(builtin, values);
        Some((arguments, ty))
    }

    fn statistic_type(&mut self, builtin: Builtin, values: &[Expr]) -> Type {
        use Builtin::*;
        let items: Vec<_> = values.iter().map(|value| Expr { ty: value.ty.item().clone(), ..value.clone() }).collect();
        let Some(first) = items.iter().find(|item| item.ty != Type::Any) else { return Type::Any };
        if builtin == Count {
            return pure();
        }
        let disagreeing = items.iter().filter(|item| self.unify(first, item) == Type::Any).count();
        if disagreeing > 0 {
            return Type::Any;
        }
        let unit = match builtin {
            Min | Max | Smallest | Largest if self.is_ordered(&first.ty) => return first.ty.clone(),
            Product => self.expect(first, &pure()).then(Unit::none),
            Sum => self.scalable_unit(first),
            Cv => self.scalable_unit(first).map(|_| Unit::none()),
            Stdev => self.unit_of(first).map(|unit| unit.of_differences()),
            _ => self.unit_of(first),
        };
        unit.map_or(Type::Any, Type::Number)
    }

    /// Whether it is a time, or a choice whose values have an order.
    pub(super) fn is_ordered(&self, ty: &Type) -> bool {
        *ty == Type::Time || matches!(ty, Type::Choice(choice) if self.program.vocabulary[*choice].ordered)
    }

    /// The unit of a number that can be multiplied, or added to its like: any but a temperature.
    pub(super) fn scalable_unit(&mut self, expr: &Expr) -> Option<Unit> {
        let unit = self.unit_of(expr)?;
        if unit.dimension() != Dimension::TEMPERATURE {
            return Some(unit);
        }
        let message =
            text!("温度不能相加、相乘或相除", "a temperature cannot be added to another, multiplied or divided");
        let help = text!(
            "温差才可以，如 `(t - 0 °C)` 或 `5 Δ°C`；平均温度请用 `mean`",
            "a difference can, such as `(t - 0 °C)` or `5 Δ°C`; for an average, use `mean`"
        );
        self.error_with("unit", expr.site, message, help);
        None
    }
}
