//! Values, defaults and conditions: checked on first use, with cycles shown.

use super::types::poison;
use super::{Checker, Def, Env, Placed, Symbol};
use crate::program::*;
use crate::syntax::ast;
use crate::vocabulary::{InputId, KindId};
use crate::{Diagnostic, Text, text};

/// A definition that is declared and not yet checked.
pub(super) enum Pending<'a> {
    Let(Env, &'a ast::Let),
    /// A `for`, and the condition around it.
    Condition(Env, &'a ast::For, Option<ValueId>),
    Default(InputId),
    Function(Env, &'a ast::Function),
    Table(Env, &'a ast::Table),
}

impl<'a> Checker<'a> {
    pub(super) fn hidden_value(&mut self, env: &Env, name: String, ty: Type, provenance: Provenance) -> ValueId {
        self.program.values.push(Value {
            symbol: name.clone(),
            name,
            kind: env.subject.unwrap_or(KindId::PROJECT),
            pack: env.pack,
            clause: env.clause,
            stage: Stage::Design,
            applies: None,
            ty,
            label: Text::default(),
            formula: None,
            alias: false,
            body: Body::Condition(poison(provenance.site)),
            provenance,
        });
        ValueId::new(self.program.values.len() - 1)
    }

    pub(super) fn new_value(&mut self, env: &Env, about: &ast::Described, provenance: Provenance) -> ValueId {
        let site = provenance.site;
        let id = self.hidden_value(env, about.name.text.clone(), Type::Any, provenance);
        let value = &mut self.program[id];
        value.label = about.label.clone();
        value.formula = about.formula.clone();
        value.symbol = about.symbol.clone().unwrap_or_else(|| about.name.text.clone());
        self.mention(site, Symbol::Value(id));
        id
    }

    /// A vocabulary value as `pack` computes it, with that pack's defaults.
    pub(super) fn vocabulary_value(&mut self, pack: PackId, kind: KindId, placed: Placed<'a, ast::Let>) -> ValueId {
        let site = Site { file: placed.file, span: placed.item.about.name.span };
        if let Some(&value) = self.vocabulary_values.get(&(pack, site)) {
            return value;
        }
        let env = Env { pack, ..self.env(placed.file, Some(kind)) };
        let value = self.new_value(&env, &placed.item.about, self.provenance(site));
        self.pending.insert(Def::Value(value), Pending::Let(env, placed.item));
        self.vocabulary_values.insert((pack, site), value);
        value
    }

    fn vocabulary_fallbacks(&self, pack: PackId, input: InputId) -> Vec<Placed<'a, ast::Fallback>> {
        let all = self.vocabulary_defaults.get(&input).into_iter().flatten();
        all.filter(|placed| self.sees(pack, self.home(placed.file))).copied().collect()
    }

    /// What stands in for `input` in `pack`, if anything does.
    pub(super) fn default_of(&mut self, pack: PackId, input: InputId) -> Option<ValueId> {
        if let Some(&known) = self.defaults.get(&(pack, input)) {
            return known;
        }
        let declared =
            self.clause_defaults.contains_key(&(pack, input)) || !self.vocabulary_fallbacks(pack, input).is_empty();
        let value = declared.then(|| {
            let about = self.program.vocabulary[input].clone();
            let env = Env { pack, ..self.env(about.site.file, Some(about.kind)) };
            let value = self.hidden_value(&env, about.name, about.ty, self.provenance(about.site));
            self.program[value].label = about.label;
            self.program[value].symbol = about.symbol;
            self.pending.insert(Def::Value(value), Pending::Default(input));
            value
        });
        self.defaults.insert((pack, input), value);
        value
    }

    /// Checks whatever no use has reached, in the order it was declared.
    pub(super) fn check_definitions(&mut self) {
        for (kind, Placed { file, item }) in self.kind_members.clone() {
            let pack = self.home(file);
            match &item.node {
                ast::Node::Let(item) => {
                    self.vocabulary_value(pack, kind, Placed { file, item });
                }
                ast::Node::Default(item) => {
                    if let Some(input) = self.visible_input(file, kind, &item.input.text) {
                        self.default_of(pack, input);
                    }
                }
                _ => {}
            }
        }
        let mut defaults: Vec<_> = self.clause_defaults.keys().copied().collect();
        defaults.sort();
        for (pack, input) in defaults {
            self.default_of(pack, input);
        }
        let functions = (0..self.program.functions.len()).map(|id| Def::Function(FunctionId::new(id)));
        let tables = (0..self.program.tables.len()).map(|id| Def::Table(TableId::new(id)));
        let values = (0..self.program.values.len()).map(|id| Def::Value(ValueId::new(id)));
        for def in functions.chain(tables).chain(values) {
            self.demand(def, self.declaration(def).1);
        }
    }

    fn declaration(&self, def: Def) -> (&str, Site) {
        match def {
            Def::Value(id) => (&self.program[id].name, self.program[id].provenance.site),
            Def::Function(id) => (&self.program[id].name, self.program[id].provenance.site),
            Def::Table(id) => (&self.program[id].name, self.program[id].provenance.site),
        }
    }

    /// Makes sure that a definition used at `site` is checked. False if that use closes a cycle.
    pub(super) fn demand(&mut self, def: Def, site: Site) -> bool {
        if let Some(start) = self.active.iter().position(|&active| active == def) {
            self.report_cycle(start, site);
            return false;
        }
        let Some(pending) = self.pending.remove(&def) else { return true };
        self.active.push(def);
        match (def, pending) {
            (Def::Value(id), Pending::Let(env, written)) => self.check_let(id, &env, written),
            (Def::Value(id), Pending::Condition(env, written, outer)) => self.check_condition(id, &env, written, outer),
            (Def::Value(id), Pending::Default(input)) => self.check_default(id, input),
            (Def::Function(id), Pending::Function(env, written)) => self.check_function(id, &env, written),
            (Def::Table(id), Pending::Table(env, written)) => self.check_table(id, &env, written),
            _ => {}
        }
        self.active.pop();
        self.weigh(def);
        true
    }

    fn report_cycle(&mut self, start: usize, site: Site) {
        let ring: Vec<_> = self.active[start..].iter().map(|&def| self.declaration(def)).collect();
        let names = ring.iter().chain(ring.first()).map(|(name, _)| *name).collect::<Vec<_>>().join(" → ");
        let mut error = Diagnostic::error("cycle", text!("循环引用：{names}", "these depend on each other: {names}"))
            .label(&self.program[site.file].file, site.span, text!("循环在这里闭合", "this closes the loop"));
        for (_, declared) in ring.iter().filter(|(_, declared)| declared.file == site.file).take(8) {
            error = error.at(&self.program[declared.file].file, declared.span);
        }
        self.report(site, error);
    }

    fn check_let(&mut self, id: ValueId, env: &Env, written: &ast::Let) {
        let declared = written.ty.as_ref().map(|ty| self.type_named(env.file, ty));
        let value = self.formula(env, &written.value, &written.using, declared.as_ref());
        self.check_using_names(env, &written.using, std::iter::once(&value));
        let ty = match (declared, &value.ty) {
            (Some(Type::Number(unit)), Type::Range(_)) => Type::Range(unit),
            (Some(ty), _) => ty,
            (None, ty) => ty.clone(),
        };
        self.expect(&value, &ty);
        self.program[id].ty = ty;
        self.program[id].body = Body::Formula(self.seal(value, self.program[id].kind));
    }

    fn check_condition(&mut self, id: ValueId, env: &Env, written: &ast::For, outer: Option<ValueId>) {
        let (kind, site) = (self.program[id].kind, self.program[id].provenance.site);
        let around = outer.map(|outer| self.seen_from(outer, kind, site));
        let own = written.condition.as_ref().map(|condition| self.condition_expr(env, condition));
        let condition = both(around, own).unwrap_or_else(|| poison(site));
        self.program[id].body = Body::Condition(self.seal(condition, kind));
    }

    /// A condition as a thing of `kind` sees it: its own or an ancestor's, or that of any of its children.
    pub(super) fn seen_from(&mut self, condition: ValueId, kind: KindId, site: Site) -> Expr {
        if !self.demand(Def::Value(condition), site) {
            return poison(site);
        }
        let of = self.program[condition].kind;
        let read = |binder, up: usize, from| Expr {
            node: Node::Value { thing: Path { binder, up: up as u8, from }, value: condition },
            ty: Type::Bool,
            site,
        };
        match self.program.vocabulary.levels_up(kind, of) {
            Some(up) => read(0, up, kind),
            None => {
                let owner = Path { binder: 0, up: 0, from: kind };
                let any = Aggregate { fold: Fold::Any, owner, kind: of, binder: 1, body: read(1, 0, of), filter: None };
                Expr { node: Node::Aggregate(Box::new(any)), ty: Type::Bool, site }
            }
        }
    }

    pub(super) fn guarded(&mut self, env: &Env, around: Option<Expr>, guards: &[ast::Guard]) -> Option<Expr> {
        guards.iter().fold(around, |so_far, guard| {
            let condition = self.condition_expr(env, &guard.condition);
            let site = condition.site;
            both(
                so_far,
                Some(if guard.unless {
                    Expr { node: Node::Not(Box::new(condition)), ty: Type::Bool, site }
                } else {
                    condition
                }),
            )
        })
    }

    fn check_default(&mut self, id: ValueId, input: InputId) {
        let (pack, kind) = (self.program[id].pack, self.program[id].kind);
        let mut fallbacks = Vec::new();
        for (clause, member) in self.clause_defaults.get(&(pack, input)).cloned().unwrap_or_default() {
            let ast::Node::Default(written) = &member.item.node else { continue };
            let (env, provenance) =
                (self.member_env(clause, &member.context.origin, kind), member.provenance(&written.input));
            let applies = self.applies(clause, &member.context, &written.guards, provenance.site);
            fallbacks.push(self.fallback(id, &env, written, applies, provenance));
        }
        for Placed { file, item } in self.vocabulary_fallbacks(pack, input) {
            let env = Env { pack, ..self.env(file, Some(kind)) };
            let applies = self.guarded(&env, None, &item.guards);
            fallbacks.push(self.fallback(id, &env, item, applies, self.provenance(env.site(item.input.span))));
        }
        self.program[id].body = Body::Default { input, fallbacks };
    }

    fn fallback(
        &mut self,
        id: ValueId,
        env: &Env,
        written: &ast::Fallback,
        applies: Option<Expr>,
        provenance: Provenance,
    ) -> Fallback {
        let Value { ty, kind, .. } = self.program[id].clone();
        let value = self.expr(env, &written.value, Some(&ty));
        match (written.ranged, ty) {
            (true, Type::Number(unit)) => {
                self.expect(&value, &Type::Range(unit));
            }
            (true, _) => self.error(
                "type",
                provenance.site,
                text!("只有数值才能以范围代替", "only a number can be left to a range"),
            ),
            (false, ty) => {
                self.expect(&value, &ty);
            }
        }
        let (applies, value) = (applies.map(|applies| self.seal(applies, kind)), self.seal(value, kind));
        Fallback { applies, value, formula: written.formula.clone(), clause: env.clause, provenance }
    }
}

fn both(left: Option<Expr>, right: Option<Expr>) -> Option<Expr> {
    match (left, right) {
        (Some(left), Some(right)) => {
            Some(Expr { site: right.site, ty: Type::Bool, node: Node::Binary(Op::And, Box::new([left, right])) })
        }
        (one, other) => one.or(other),
    }
}
