//! Empirical formulas. Each quantity in one is a bare number, in the unit that the formula's `using` states.

use super::types::poison;
use super::{Checker, Env};
use crate::program::{Builtin, Callee, Expr, Node, Site, Type};
use crate::syntax::ast::{self, Segment};
use crate::{Dimension, Text, Unit, text};

/// One unit of a `using`.
#[derive(Clone)]
pub(super) struct Stated {
    /// The one input or value that it is for; none for every quantity of its dimension.
    name: Option<ast::Name>,
    unit: Unit,
    site: Site,
}

impl Stated {
    fn measures(&self, unit: &Unit) -> bool {
        match (self.unit.dimension(), unit.dimension()) {
            // `using %` is about shares, and leaves other pure numbers as they are.
            (Dimension::NONE, Dimension::NONE) => self.name.is_some() || !unit.symbol().is_empty(),
            (Dimension::TEMPERATURE, Dimension::TEMPERATURE_DIFFERENCE) => true,
            (stated, given) => stated == given,
        }
    }
}

fn one(unit: &Unit, site: Site) -> Expr {
    Expr { node: Node::Number(unit.to_si(1.0)), ty: Type::Number(unit.clone()), site }
}

impl Checker<'_> {
    /// Checks a formula with its `using`, if it has one. `result` is the type that is declared for it.
    pub(super) fn formula(
        &mut self,
        env: &Env,
        written: &ast::Expr,
        using: &[ast::Parameter],
        result: Option<&Type>,
    ) -> Expr {
        if using.is_empty() {
            return self.expr(env, written, result);
        }
        let Some(using) = self.stated_units(env, using) else { return poison(env.site(written.span)) };
        let formula = self.expr(&Env { using: using.clone(), ..env.clone() }, written, None);
        let Some(unit) = self.unit_of(&formula) else { return poison(formula.site) };
        let (site, stated_at) = (formula.site, using[0].site);
        let (scale, unit) = match result.and_then(Type::unit) {
            Some(wanted) if unit.dimension() == Dimension::NONE => (wanted.clone(), wanted.clone()),
            Some(wanted) if wanted.dimension() != unit.dimension() => {
                let Text { zh, en } = self.program.describe(&formula.ty);
                let message =
                    text!("按 `using` 取数后，结果仍是{zh}", "with these units taken out, the result is still {en}");
                let help = text!(
                    "请在 `using` 中写明式中每种量的单位",
                    "give `using` a unit for each quantity in the formula"
                );
                self.error_with("unit", site, message, help);
                return poison(site);
            }
            _ => (Unit::none(), unit),
        };
        let node = Node::Apply(Callee::Builtin(Builtin::Empirical), vec![formula, one(&scale, stated_at)]);
        Expr { node, ty: Type::Number(unit), site }
    }

    fn stated_units(&mut self, env: &Env, written: &[ast::Parameter]) -> Option<Vec<Stated>> {
        let mut all: Vec<Stated> = Vec::new();
        for ast::Parameter { name, ty } in written {
            let ty = ty.as_ref()?;
            let site = env.site(ty.name.span);
            let typed = Expr { ty: self.type_named(env.file, ty), ..poison(site) };
            let name = Some(name.clone()).filter(|name| !name.text.is_empty());
            let stated = Stated { name, unit: self.unit_of(&typed)?, site };
            let clashes = |other: &&Stated| match (&other.name, &stated.name) {
                (None, None) => other.unit.dimension() == stated.unit.dimension(),
                (one, another) => {
                    one.as_ref().zip(another.as_ref()).is_some_and(|(one, another)| one.text == another.text)
                }
            };
            if all.iter().any(|other| clashes(&other)) {
                let help = text!(
                    "请指明各是哪个量的，如 `using d: mm, L: m`",
                    "say which is whose, as in `using d: mm, L: m`"
                );
                self.error_with(
                    "duplicate",
                    site,
                    text!("同一种量写了两个单位", "this quantity already has a unit"),
                    help,
                );
                return None;
            }
            all.push(stated);
        }
        Some(all)
    }

    /// Reports a name in a `using` that none of the formulas has, since a misspelt one would get the wrong unit.
    pub(super) fn check_using_names<'e>(
        &mut self,
        env: &Env,
        using: &[ast::Parameter],
        formulas: impl Iterator<Item = &'e Expr>,
    ) {
        let (mut used, mut broken) = (Vec::new(), false);
        for formula in formulas {
            broken |= formula.ty == Type::Any && !formula.is_dash();
            formula.visit(&mut |expr| {
                if let Node::Apply(Callee::Builtin(Builtin::NumberIn), parts) = &expr.node {
                    used.push(parts[1].site.span);
                }
            });
        }
        for ast::Parameter { name, ty } in using.iter().filter(|one| !one.name.text.is_empty() && !broken) {
            if ty.as_ref().is_some_and(|ty| !used.contains(&ty.name.span)) {
                let typed = &name.text;
                self.error(
                    "unknown-name",
                    env.site(name.span),
                    text!("式中没有 `{typed}`", "the formula has no `{typed}`"),
                );
            }
        }
    }

    /// Part of an empirical formula, as a bare number if its unit is stated.
    pub(super) fn in_stated_unit(&mut self, env: &Env, written: &ast::Expr, expr: Expr) -> Expr {
        let Type::Number(unit) = &expr.ty else { return expr };
        let name = match written.path().and_then(|path| path.segments.last()) {
            Some(Segment::Name(name)) => Some(name),
            _ => None,
        };
        let own = env.using.iter().find(|stated| stated.name.as_ref().zip(name).is_some_and(|(a, b)| a.text == b.text));
        let general = || env.using.iter().find(|stated| stated.name.is_none() && stated.measures(unit));
        let Some(stated) = own.or_else(general) else { return expr };
        if !stated.measures(unit) {
            self.expect(&one(&stated.unit, stated.site), &expr.ty);
            return poison(expr.site);
        }
        if let Some((in_using, in_formula)) = stated.name.as_ref().zip(name) {
            self.mention_alike(env.site(in_using.span), env.site(in_formula.span));
        }
        let site = expr.site;
        let node = Node::Apply(Callee::Builtin(Builtin::NumberIn), vec![expr, one(&stated.unit, stated.site)]);
        Expr { node, ty: Type::Number(Unit::none()), site }
    }

    /// Notes that the name at `site` means what the one at `model` does, so that renaming finds it.
    fn mention_alike(&mut self, site: Site, model: Site) {
        if let Some(symbol) = self.index.mentions.iter().rev().find(|one| one.site == model).map(|one| one.symbol) {
            self.mention(site, symbol);
        }
    }
}
