//! The items that are written as a name and its roles: plots, lots and remedies.

use super::{Checker, Env};
use crate::program::*;
use crate::syntax::ast;
use crate::vocabulary::KindId;
use crate::{Dimension, Unit, text};

/// What a role takes, and whether it must be given.
type Role = (&'static str, fn(&Type) -> bool, bool);

const fn is_number(ty: &Type) -> bool {
    matches!(ty, Type::Number(_) | Type::Any)
}

fn is_numbers(ty: &Type) -> bool {
    matches!(ty, Type::List(item) if is_number(item)) || *ty == Type::Any
}

const SHAPES: &[(&str, Shape, &[Role])] = &[
    ("curve", Shape::Curve, &[("x", is_numbers, true), ("y", is_numbers, true), ("mark", is_number, false)]),
    (
        "profile",
        Shape::Profile,
        &[
            ("thickness", is_numbers, true),
            ("label", |ty| matches!(ty, Type::List(_) | Type::Any), false),
            ("length", is_number, false),
        ],
    ),
    ("plan", Shape::Plan, &[("x", is_number, true), ("y", is_number, true)]),
];

fn is_text(ty: &Type) -> bool {
    matches!(ty, Type::Text | Type::Any)
}

fn is_pure(ty: &Type) -> bool {
    is_number(ty) && ty.dimension().is_none_or(|dimension| dimension == Dimension::NONE)
}

const LOTS: &[Role] = &[
    ("by", is_text, false),
    ("size", is_pure, false),
    ("total", is_pure, false),
    ("sample", is_pure, true),
    ("rate", is_pure, true),
];
const REMEDY: &[Role] = &[
    ("by", is_text, true),
    ("approved", is_text, true),
    ("evidence", is_text, false),
    ("inherits", |ty| matches!(ty, Type::Bool | Type::Any), false),
];

impl Checker<'_> {
    /// Checks the roles of a `name`, each in the place that `env_of` gives for it.
    fn roles<'e>(
        &mut self,
        name: &str,
        written: &ast::Roles,
        wanted: &[Role],
        env_of: impl Fn(&str) -> &'e Env,
    ) -> Option<Vec<(String, Expr)>> {
        let mut roles = Vec::new();
        for (role, value) in &written.roles {
            let (env, typed) = (env_of(&role.text), &role.text);
            let value = self.expr(env, value, None);
            match wanted.iter().find(|one| one.0 == typed) {
                Some((_, takes, _)) if takes(&value.ty) => {}
                Some(_) => self.error(
                    "type",
                    value.site,
                    text!("`{name}` 的 `{typed}` 不能取这种类型", "this is not what `{typed}` of a {name} takes"),
                ),
                None => {
                    let known: Vec<_> = wanted.iter().map(|one| one.0.to_owned()).collect();
                    let message = text!("`{name}` 没有 `{typed}`", "a {name} has no `{typed}`");
                    self.unknown(env.site(role.span), message, &known);
                    return None;
                }
            }
            roles.push((typed.clone(), self.bounded(value)));
        }
        if let Some((lacking, ..)) = wanted.iter().find(|one| one.2 && roles.iter().all(|role| role.0 != one.0)) {
            let site = env_of("").site(written.about.name.span);
            self.error("arguments", site, text!("`{name}` 缺少 `{lacking}`", "a {name} needs `{lacking}`"));
        }
        Some(roles)
    }

    pub(super) fn check_plot(&mut self, env: &Env, written: &ast::Roles, applies: Option<Expr>, stage: Stage) {
        let (site, name) = (env.site(written.about.name.span), &written.about.name.text);
        let Some(&(_, shape, wanted)) = SHAPES.iter().find(|shape| shape.0 == name) else {
            let known: Vec<_> = SHAPES.iter().map(|shape| shape.0.to_owned()).collect();
            return self.unknown(
                site,
                text!("图只有 curve、profile 和 plan 三种", "a plot is a curve, a profile or a plan"),
                &known,
            );
        };
        let Some(roles) = self.roles(name, written, wanted, |_| env) else { return };
        let (title, kind) = (written.about.label.clone(), env.subject.unwrap_or(KindId::PROJECT));
        self.program.plots.push(Plot { shape, title, kind, pack: env.pack, clause: env.clause, stage, applies, roles });
    }

    pub(super) fn check_lots(
        &mut self,
        env: &Env,
        written: &ast::Roles,
        applies: Option<Expr>,
        stage: Stage,
        provenance: Provenance,
    ) -> Option<()> {
        let (about, kind, site) = (&written.about, env.subject?, provenance.site);
        let Some(parent) = self.program.vocabulary[kind].parent else {
            let message =
                text!("检验批由记录组成：请先写 `for 类别`", "lots are made of records: write `for KIND` first");
            self.error("kind", site, message);
            return None;
        };
        let tag = self.tag_named(env.file, &about.name)?;
        let lot_size = (ast::Name { text: "lot_size".to_owned(), span: about.name.span }, Type::Number(Unit::none()));
        let sized = Env { parameters: vec![lot_size], ..env.clone() };
        let env_of = |role: &str| if matches!(role, "sample" | "rate") { &sized } else { env };
        let mut roles = self.roles("lots", written, LOTS, env_of)?;
        let mut take = |name| take_role(&mut roles, name);
        let (by, size, total, sample, rate) = (take("by"), take("size"), take("total"), take("sample")?, take("rate")?);
        let check = self.add_check(Check {
            name: about.name.text.clone(),
            clause: env.clause?,
            kind: parent,
            strength: Strength::Shall,
            prohibition: None,
            stage,
            label: about.label.clone(),
            tag: None,
            plotted: false,
            formula: None,
            applies: None,
            requirement: Expr { node: Node::Lots(kind), ty: Type::Bool, site },
            says: None,
            same: Vec::new(),
            provenance,
        });
        self.program.lots.push(LotRule { check, kind, tag, applies, by, size, total, sample, rate });
        Some(())
    }

    pub(super) fn check_remedy(&mut self, env: &Env, kind: KindId, written: &ast::Roles) -> Option<()> {
        let mut roles = self.roles("remedy", written, REMEDY, |_| env)?;
        let has_evidence = roles.iter().any(|role| role.0 == "evidence");
        let mut own_input = |name| match take_role(&mut roles, name)?.node {
            Node::Input { thing, input, .. } if thing.up == 0 => Some(input),
            _ => None,
        };
        let by = own_input("by").filter(|&by| self.program.vocabulary[by].names == Some(kind));
        let (approved, evidence) = (own_input("approved"), own_input("evidence"));
        let Some((by, approved)) = by.zip(approved).filter(|_| evidence.is_some() == has_evidence) else {
            let name = &self.program.vocabulary[kind].name;
            let message = text!(
                "`by` 应是 `id of {name}` 类型的输入项，`approved` 和 `evidence` 应是文字输入项",
                "`by` must be an input of type `id of {name}`, and `approved` and `evidence` text inputs"
            );
            self.error("type", env.site(written.about.name.span), message);
            return None;
        };
        let inherits = take_role(&mut roles, "inherits").is_some_and(|role| matches!(role.node, Node::Bool(true)));
        let (name, label) = (written.about.name.text.clone(), written.about.label.clone());
        self.program.remedies.push(RemedyRule { name, label, pack: env.pack, kind, by, approved, evidence, inherits });
        Some(())
    }
}

fn take_role(roles: &mut Vec<(String, Expr)>, name: &str) -> Option<Expr> {
    roles.iter().position(|role| role.0 == name).map(|position| roles.remove(position).1)
}
