//! Calls and paths that read one record of a list: the first, the one before, the nearest, or the one that is named.

use super::names::Thing;
use super::{Checker, Env};
use crate::program::*;
use crate::syntax::ast::{self, Segment};
use crate::text;
use crate::vocabulary::KindId;

/// How many coordinates `nearest` takes.
const MAX_COORDINATES: usize = 3;

impl Checker<'_> {
    pub(super) fn pick(&mut self, env: &Env, fold: Fold, call: &ast::Call, site: Site) -> Option<Expr> {
        let (Some((binder, list)), [body], true) = (&call.over, call.arguments.as_slice(), has_its_keys(fold, call))
        else {
            self.misshapen(fold, site);
            return None;
        };
        let (owner, name) = self.owner_and_name(env, Some(list), site)?;
        let kind = self.child_kind(env, owner.kind, name)?;
        let inner = self.bind(env, binder, kind, site)?;
        let body = self.expr(&inner, body, None);
        let otherwise = call.otherwise.as_ref().map(|otherwise| {
            let otherwise = self.expr(env, otherwise, Some(&body.ty));
            self.expect(&otherwise, &body.ty);
            otherwise
        });
        let search = if fold.is_relative() {
            let from = self.at_hand(env, kind, fold, site)?;
            let apart = Env { subject: Some(owner.kind), binders: vec![(binder.clone(), kind)], ..inner.clone() };
            Search::Relative(self.relation(&apart, fold, call, from))
        } else {
            Search::Scan(call.filter.as_ref().map(|filter| self.condition_expr(&inner, filter)))
        };
        let (ty, binder) = (body.ty.clone(), inner.binders.len() as u8);
        let pick = Pick { fold, owner: owner.path, kind, binder, body, otherwise, search };
        Some(Expr { node: Node::Pick(Box::new(pick)), ty, site })
    }

    fn misshapen(&mut self, fold: Fold, site: Site) {
        let (name, keys) = match fold {
            Fold::First | Fold::Last => (fold.name(), ""),
            Fold::Nearest => (fold.name(), " by x.X, x.Y"),
            Fold::Duplicate => (fold.name(), " by x.KEY, …"),
            _ => (fold.name(), " per x.GROUP by x.ORDER"),
        };
        let help = text!(
            "写法：{name}(x.NAME for x in LIST where 条件{keys} else 没有时的值)",
            "write it as: {name}(x.NAME for x in LIST where CONDITION{keys} else VALUE)"
        );
        let message = text!("`{name}` 从一组记录中取一条", "`{name}` picks one record of a list");
        self.error_with("arguments", site, message, help);
    }

    /// The record of a kind that an expression is about: an enclosing aggregate's, or the subject or a thing above it.
    fn at_hand(&mut self, env: &Env, kind: KindId, fold: Fold, site: Site) -> Option<Path> {
        let binders = env.binders.iter().enumerate().rev().map(|(position, binder)| (position as u8 + 1, binder.1));
        let things = binders
            .chain(env.subject.map(|subject| (0, subject)))
            .map(|(binder, from)| Thing { path: Path { binder, up: 0, from }, kind: from });
        let found = things.filter_map(|thing| self.ancestor(thing, kind)).next();
        if found.is_none() {
            let (name, kind) = (fold.name(), &self.program.vocabulary[kind].name);
            let message = text!(
                "`{name}` 要从某一条 `{kind}` 算起，这里没有",
                "`{name}` starts from one `{kind}`, and there is none here"
            );
            self.error("kind", site, message);
        }
        found.map(|thing| thing.path)
    }

    fn relation(&mut self, env: &Env, fold: Fold, call: &ast::Call, from: Path) -> Relation {
        let owner = env.subject.unwrap_or(KindId::PROJECT);
        let filter = call.filter.as_ref().map(|filter| self.condition_expr(env, filter));
        let [groups, keys] = [&call.per, &call.by]
            .map(|written| written.iter().map(|one| self.expr(env, one, None)).collect::<Vec<_>>());
        for key in keys.iter().filter(|key| fold != Fold::Duplicate && key.ty != Type::Time || fold == Fold::Nearest) {
            if self.unit_of(key).is_some() && fold == Fold::Nearest {
                self.common_unit(&keys[0], key);
            }
        }
        self.program.relations += 1;
        let slot = self.program.relations - 1;
        let mut seal = |expr| self.seal_for_records(expr, owner);
        Relation {
            from,
            filter: filter.map(&mut seal),
            groups: groups.into_iter().map(&mut seal).collect(),
            keys: keys.into_iter().map(&mut seal).collect(),
            slot,
        }
    }

    /// The thing that has an `id of` input, and the kind of record that it names.
    pub(super) fn list_named_by(&self, expr: &Expr) -> Option<(Thing, KindId)> {
        let Node::Input { thing, input, .. } = expr.node else { return None };
        let input = &self.program.vocabulary[input];
        Some((Thing { path: thing, kind: input.kind }, input.names?))
    }

    /// Reads `rest` on the record that an input names; with no rest, whether there is such a record.
    pub(super) fn named_record(&mut self, env: &Env, name: Expr, rest: Option<&[Segment]>, site: Site) -> Option<Expr> {
        let (thing, kind) = self.list_named_by(&name)?;
        let owner = self.ancestor(thing, self.program.vocabulary[kind].parent?)?.path;
        let inner = self.bind(env, &ast::Name::default(), kind, site)?;
        let binder = inner.binders.len() as u8;
        let record = Thing { path: Path { binder, up: 0, from: kind }, kind };
        let yes_or_no = |yes| Expr { node: Node::Bool(yes), ty: Type::Bool, site };
        let (body, otherwise) = match rest {
            Some(rest) => (self.path_from(&inner, Some(record), rest, None, site), None),
            None => (yes_or_no(true), Some(yes_or_no(false))),
        };
        let ty = body.ty.clone();
        let pick = Pick { fold: Fold::First, owner, kind, binder, body, otherwise, search: Search::Named(name) };
        Some(Expr { node: Node::Pick(Box::new(pick)), ty, site })
    }

    pub(super) fn exists(&mut self, env: &Env, call: &ast::Call, site: Site) -> Option<Expr> {
        let [name] = call.arguments.as_slice() else {
            self.wrong_count(call, "x", site);
            return None;
        };
        let name = self.expr(env, name, None);
        if self.list_named_by(&name).is_none() && name.ty != Type::Any {
            let message = text!("`exists` 要用 `id of …` 类型的输入项", "`exists` takes an input of type `id of …`");
            self.error("type", name.site, message);
        }
        self.named_record(env, name, None, site)
    }
}

fn has_its_keys(fold: Fold, call: &ast::Call) -> bool {
    match fold {
        Fold::Nearest => (1..=MAX_COORDINATES).contains(&call.by.len()),
        Fold::Duplicate => !call.by.is_empty(),
        Fold::Previous | Fold::Next => true,
        _ => call.by.is_empty() && call.per.is_empty(),
    }
}
