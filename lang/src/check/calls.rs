//! Calls: aggregates, built-in functions, and a pack's functions, tables and scripts.

use super::names::Thing;
use super::types::poison;
use super::{Checker, Def, Env, Symbol};
use crate::program::*;
use crate::syntax::ast::{self, Form, Segment};
use crate::vocabulary::KindId;
use crate::{Unit, text};

/// The built-in functions that take the name of an input or a list, and not its value.
pub(super) const PRESENCE: [&str; 3] = ["given", "stated", "missing"];

impl Checker<'_> {
    pub(super) fn call(&mut self, env: &Env, call: &ast::Call, site: Site) -> Expr {
        let word = call.callee.bare().map_or("", |name| name.text.as_str());
        let over_records = call.over.is_some() || call.filter.is_some();
        // A pack's own function of one of the newer names keeps its meaning.
        let is_free = |checker: &mut Self| !checker.has_callable(env, word);
        let builtin = Builtin::parse(word).filter(|builtin| builtin.is_reserved() || is_free(self));
        let found = match (Fold::parse(word), builtin) {
            (Some(fold), _) if fold.picks() && (over_records || is_free(self)) => self.pick(env, fold, call, site),
            _ if !call.per.is_empty() || !call.by.is_empty() || call.otherwise.is_some() => {
                let message = text!(
                    "只有 first、previous 等取一条记录的函数才能带 `per`、`by` 或 `else`",
                    "only a function that picks one record, such as `first`, takes `per`, `by` or `else`"
                );
                self.error("syntax", site, message);
                None
            }
            (Some(fold), _) if fold.picks() => self.apply(env, call, site),
            (Some(fold), builtin) if over_records || builtin.is_none() || self.names_records(env, call) => {
                self.aggregate(env, fold, call, &call.arguments, site)
            }
            (_, Some(builtin)) if builtin.is_statistic() => self.builtin(env, builtin, call, site),
            _ if over_records => {
                self.error(
                    "syntax",
                    site,
                    text!(
                        "只有 sum、count 等汇总才能带 `for` 或 `where`",
                        "only an aggregate such as `sum` takes `for` or `where`"
                    ),
                );
                None
            }
            (_, Some(builtin)) => self.builtin(env, builtin, call, site),
            _ if word == "stated" => self.stated(env, call, site),
            _ if PRESENCE.contains(&word) => {
                let only = call.arguments.first().filter(|_| call.arguments.len() == 1);
                self.presence(env, word == "given", only, site)
            }
            _ if word == "exists" && is_free(self) => self.exists(env, call, site),
            _ if ["justified", "signed_on"].contains(&word) && is_free(self) => self.under_tag(env, word, call, site),
            _ => self.apply(env, call, site),
        };
        found.unwrap_or_else(|| poison(site))
    }

    /// Whether a pack has its own function, table or script of that name, to be called here.
    fn has_callable(&mut self, env: &Env, name: &str) -> bool {
        self.broken.contains(&(ast::Space::Callable, name))
            || self.candidates(env, None, name).is_some_and(|found| !found.is_empty())
    }

    /// Whether a call's one argument is about records, as in `count(joist)` and `count(j in joist)`, and is no value.
    fn names_records(&self, env: &Env, call: &ast::Call) -> bool {
        let is_child = |segment: &Segment| {
            let Segment::Name(name) = segment else { return false };
            let is_above =
                |kind| env.subject.is_some_and(|subject| self.program.vocabulary.levels_up(subject, kind).is_some());
            self.visible_kind(env.file, &name.text)
                .is_some_and(|kind| !is_above(kind) || call.arguments[0].span.end == name.span.end)
        };
        match call.arguments.as_slice() {
            [ast::Expr { form: Form::Path(path), .. }] => path.segments.iter().any(is_child),
            [only] => matches!(only.form, Form::Binary(Op::In, _)),
            _ => false,
        }
    }

    /// The list of a value on each record, for a statistic that is written with `for`.
    pub(super) fn listed(&mut self, env: &Env, call: &ast::Call, values: &[ast::Expr], site: Site) -> Option<Expr> {
        self.aggregate(env, Fold::List, call, values, site)
    }

    /// The thing and the last name of a path such as `zone.layer`.
    pub(super) fn owner_and_name<'p>(
        &mut self,
        env: &Env,
        path: Option<&'p ast::Path>,
        site: Site,
    ) -> Option<(Thing, &'p ast::Name)> {
        match path.map(|path| self.walk(env, &path.segments)) {
            Some((Some(thing), [Segment::Name(name)])) => return Some((thing, name)),
            Some((Some(_), [Segment::Name(name), ..])) => {
                let typed = &name.text;
                self.error(
                    "kind",
                    env.site(name.span),
                    text!(
                        "`{typed}` 不是上一级的类别，也不是汇总中的记录",
                        "`{typed}` is neither a kind above this one nor an aggregate's record"
                    ),
                );
            }
            _ => self.error(
                "arguments",
                site,
                text!("这里应写输入项或一组记录的名称", "the name of an input or a list belongs here"),
            ),
        }
        None
    }

    pub(super) fn child_kind(&mut self, env: &Env, owner: KindId, name: &ast::Name) -> Option<KindId> {
        let kind = self.kind_named(env.file, name)?;
        let vocabulary = &self.program.vocabulary;
        if vocabulary[kind].parent == Some(owner) {
            return Some(kind);
        }
        let (typed, from) = (&name.text, &vocabulary[owner].name);
        let parent = vocabulary[kind].parent.map_or("", |parent| &vocabulary[parent].name);
        let help = text!(
            "它在 `{parent}` 之下：请写 `{parent}.{typed}`，或先对 `{parent}` 汇总",
            "it is under `{parent}`: write `{parent}.{typed}`, or aggregate over `{parent}` first"
        );
        self.error_with(
            "kind",
            env.site(name.span),
            text!("`{typed}` 不直接在 `{from}` 之下", "`{typed}` is not directly under `{from}`"),
            help,
        );
        None
    }

    /// `stated(a, b)` is `(given(a) or missing(a)) and (given(b) or missing(b))`.
    fn stated(&mut self, env: &Env, call: &ast::Call, site: Site) -> Option<Expr> {
        let join = |op, sides| Expr { node: Node::Binary(op, Box::new(sides)), ty: Type::Bool, site };
        if call.arguments.is_empty() {
            self.wrong_count(call, "a, b, …", site);
        }
        let each = call.arguments.iter().map(|one| {
            Some(join(
                Op::Or,
                [self.presence(env, true, Some(one), site)?, self.presence(env, false, Some(one), site)?],
            ))
        });
        each.collect::<Vec<_>>().into_iter().flatten().reduce(|so_far, one| join(Op::And, [so_far, one]))
    }

    /// `given(…)` or `missing(…)`.
    fn presence(&mut self, env: &Env, given: bool, argument: Option<&ast::Expr>, site: Site) -> Option<Expr> {
        let (thing, name) = self.owner_and_name(env, argument.and_then(ast::Expr::path), site)?;
        let is_list = self.visible_input(env.file, thing.kind, &name.text).is_none()
            && self.visible_kind(env.file, &name.text).is_some();
        let node = match (given, is_list) {
            (true, true) => Node::Recorded { thing: thing.path, kind: self.child_kind(env, thing.kind, name)? },
            (true, false) => Node::Given { thing: thing.path, input: self.input_named(env.file, thing.kind, name)? },
            (false, true) => Node::Missing(Need::Records(self.kind_named(env.file, name)?)),
            (false, false) => Node::Missing(Need::Input(self.input_named(env.file, thing.kind, name)?)),
        };
        Some(Expr { node, ty: if given { Type::Bool } else { Type::Any }, site })
    }

    /// The place inside an aggregate, where `binder` is each record of a kind.
    pub(super) fn bind(&mut self, env: &Env, binder: &ast::Name, kind: KindId, site: Site) -> Option<Env> {
        if env.binders.len() == MAX_BINDERS {
            self.error(
                "limit",
                site,
                text!("汇总嵌套超过 {MAX_BINDERS} 层的上限", "aggregates nest past the limit of {MAX_BINDERS}"),
            );
            return None;
        }
        let mut inner = Env { in_check: false, ..env.clone() };
        inner.binders.push((binder.clone(), kind));
        if !binder.text.is_empty() {
            self.mention(env.site(binder.span), Symbol::Local(env.site(binder.span)));
        }
        Some(inner)
    }

    fn aggregate(
        &mut self,
        env: &Env,
        fold: Fold,
        call: &ast::Call,
        arguments: &[ast::Expr],
        site: Site,
    ) -> Option<Expr> {
        let unnamed = ast::Name::default();
        let (binder, list, body) = match (fold, arguments, &call.over) {
            (Fold::Count, [ast::Expr { form: Form::Path(list), .. }], None) => (Some(&unnamed), Some(list), None),
            (Fold::Count, [ast::Expr { form: Form::Binary(Op::In, sides), .. }], None) => {
                (sides[0].path().and_then(ast::Path::bare), sides[1].path(), None)
            }
            (Fold::Count, [item], Some((binder, list))) if item.path().is_some_and(|path| path.bare().is_some()) => {
                (Some(binder), Some(list), None)
            }
            (Fold::Count, ..) => (None, None, None),
            (_, [body], Some((binder, list))) => (Some(binder), Some(list), Some(body)),
            _ => (None, None, None),
        };
        let Some(binder) = binder else {
            let name = self.program.text(env.site(call.callee.span));
            let form = if fold == Fold::Count { "x in LIST" } else { "x.NAME for x in LIST" };
            let help = text!("写法：{name}({form} where 条件)", "write it as: {name}({form} where CONDITION)");
            self.error_with(
                "arguments",
                site,
                text!("`{name}` 要对一组记录汇总", "`{name}` goes over a list of records"),
                help,
            );
            return None;
        };
        let (owner, between, kind) = self.records_named(env, list, site)?;
        let mut inner = env.clone();
        let mut outer = Vec::new();
        let mut holder = owner.path;
        for kind in between {
            inner = self.bind(&inner, &unnamed, kind, site)?;
            let binder = inner.binders.len() as u8;
            outer.push((holder, kind, binder));
            holder = Path { binder, up: 0, from: kind };
        }
        let inner = self.bind(&inner, binder, kind, site)?;
        let (node, ty) = if outer.is_empty() {
            (Node::Number(1.0), Type::Number(Unit::none()))
        } else {
            (Node::Bool(true), Type::Bool)
        };
        let one = Expr { node, ty, site };
        let body = body.map_or(one, |body| self.expr(&inner, body, None));
        let filter = call.filter.as_ref().map(|filter| self.condition_expr(&inner, filter));
        let ty = match (fold, &body.ty) {
            (Fold::All | Fold::Any, _) => {
                self.expect(&body, &Type::Bool);
                Type::Bool
            }
            (Fold::Count, _) => Type::Number(Unit::none()),
            (Fold::List, item) => Type::List(Box::new(item.clone())),
            (Fold::Min | Fold::Max, ordered) if self.is_ordered(ordered) => ordered.clone(),
            (Fold::Sum, _) => self.scalable_unit(&body).map_or(Type::Any, Type::Number),
            _ => self.unit_of(&body).map_or(Type::Any, Type::Number),
        };
        let over = Aggregate { fold, owner: holder, kind, binder: inner.binders.len() as u8, body, filter };
        Some(across_levels(over, outer, ty, site))
    }

    /// The thing that a path to some records starts from, any kinds between, and the kind of those records.
    fn records_named(
        &mut self,
        env: &Env,
        path: Option<&ast::Path>,
        site: Site,
    ) -> Option<(Thing, Vec<KindId>, KindId)> {
        let (owner, rest) = path.map_or((None, &[][..]), |path| self.walk(env, &path.segments));
        let names: Option<Vec<_>> =
            rest.iter().map(|segment| if let Segment::Name(name) = segment { Some(name) } else { None }).collect();
        let (owner, names) = match (owner, names) {
            (Some(owner), Some(names)) if names.len() > 1 && self.visible_kind(env.file, &names[0].text).is_some() => {
                (owner, names)
            }
            _ => self.owner_and_name(env, path, site).map(|(owner, name)| (owner, vec![name]))?,
        };
        let mut kinds: Vec<KindId> = Vec::new();
        for name in names {
            kinds.push(self.child_kind(env, kinds.last().copied().unwrap_or(owner.kind), name)?);
        }
        let kind = kinds.pop()?;
        Some((owner, kinds, kind))
    }

    pub(super) fn wrong_count(&mut self, call: &ast::Call, wanted: &str, site: Site) {
        let (name, given) = (self.program.text(Site { span: call.callee.span, ..site }), call.arguments.len());
        self.error(
            "arguments",
            site,
            text!(
                "`{name}` 的参数是 ({wanted})，这里给了 {given} 个",
                "`{name}` takes ({wanted}), but is given {given}"
            ),
        );
    }

    /// The callables that a name could mean, from the nearest place that has any.
    fn candidates(&mut self, env: &Env, qualifier: Option<&ast::Qualifier>, name: &str) -> Option<Vec<Callee>> {
        let only = match qualifier {
            Some(qualifier) if qualifier.clause.is_some() => {
                self.clause_named(env, qualifier).map(|clause| (self.program[clause].pack, Some(clause)))?.into()
            }
            Some(qualifier) => Some((self.qualified_pack(env, qualifier)?, None)),
            None => None,
        };
        let all = self.callables.get(name).map_or(&[][..], Vec::as_slice);
        let pick = |keep: &dyn Fn(PackId, Option<ClauseId>) -> bool| {
            all.iter().filter(|one| keep(one.0, one.1)).map(|one| one.2).collect::<Vec<_>>()
        };
        if let Some((pack, clause)) = only {
            return Some(pick(&|its_pack, its_clause| its_pack == pack && (clause.is_none() || its_clause == clause)));
        }
        let home = self.copy_for(env.pack, self.home(env.file));
        let own = env.written_in.map_or(home, |clause| self.program[clause].pack);
        let near = env.clause.iter().chain(&env.chain).map(|&clause| pick(&|_, its| its == Some(clause)));
        let far = [
            pick(&|pack, clause| pack == home && clause.is_none()),
            pick(&|pack, _| pack == own),
            pick(&|pack, clause| {
                clause.is_none()
                    && self.program[home].sees.contains(&pack)
                    && self.reaches(env.file, pack, || super::Declared::Callable(name.to_owned()))
            }),
        ];
        Some(near.chain(far).find(|found| !found.is_empty()).unwrap_or_default())
    }

    fn callee(&mut self, env: &Env, path: &ast::Path) -> Option<Callee> {
        let (qualifier, name) = match path.segments.as_slice() {
            [Segment::Name(name)] => (None, name),
            [Segment::Qualifier(qualifier), Segment::Name(name)] => (Some(qualifier), name),
            _ => {
                self.error(
                    "syntax",
                    env.site(path.span),
                    text!("这不是函数、表或脚本", "this is not a function, a table or a script"),
                );
                return None;
            }
        };
        let (site, typed) = (env.site(name.span), &name.text);
        match self.candidates(env, qualifier, typed)?.as_slice() {
            &[callee] => {
                self.mention(site, Symbol::Callable(callee));
                return Some(callee);
            }
            [] if self.is_broken(typed) || env.clause.is_some_and(|clause| self.incomplete.contains(&clause)) => {}
            [] => {
                let built_in = Builtin::ALL
                    .iter()
                    .map(|one| one.name())
                    .chain(Fold::ALL.iter().map(|one| one.name()))
                    .chain(PRESENCE);
                let known: Vec<_> = built_in
                    .map(String::from)
                    .chain(self.callables.keys().map(|name| name.to_string()))
                    .filter(|name| name != typed)
                    .collect();
                self.unknown(
                    site,
                    text!(
                        "没有名为 `{typed}` 的函数、表或脚本",
                        "there is no function, table or script named `{typed}`"
                    ),
                    &known,
                );
            }
            _ => {
                let help = text!(
                    "请写成 `[规则包].{typed}` 或 `[条号].{typed}`",
                    "write `[pack].{typed}` or `[clause].{typed}`"
                );
                self.error_with(
                    "ambiguous",
                    site,
                    text!("`{typed}` 不止一个", "more than one thing is named `{typed}`"),
                    help,
                );
            }
        }
        None
    }

    fn apply(&mut self, env: &Env, call: &ast::Call, site: Site) -> Option<Expr> {
        let callee = self.callee(env, &call.callee)?;
        let at = env.site(call.callee.span);
        let (parameters, ty) = match callee {
            Callee::Function(id) if self.demand(Def::Function(id), at) => {
                (self.program[id].parameters.clone(), self.program[id].body.ty.clone())
            }
            Callee::Table(id) if self.demand(Def::Table(id), at) => {
                (self.program[id].parameters(), self.program[id].ty.clone())
            }
            Callee::Script(id) => match self.program[id].results.as_slice() {
                [only] if only.name.is_empty() => (self.program[id].parameters.clone(), only.ty.clone()),
                _ => (self.program[id].parameters.clone(), Type::Record(id)),
            },
            _ => return None,
        };
        if parameters.len() != call.arguments.len() {
            let names: Vec<_> = parameters.iter().map(|parameter| parameter.name.as_str()).collect();
            self.wrong_count(call, &names.join(", "), site);
            return None;
        }
        // Even in an empirical formula, these are given quantities.
        let env = &Env { using: Vec::new(), ..env.clone() };
        let arguments = call.arguments.iter().zip(&parameters).map(|(argument, parameter)| {
            let argument = self.expr(env, argument, Some(&parameter.ty));
            self.expect(&argument, &parameter.ty);
            argument
        });
        Some(Expr { node: Node::Apply(callee, arguments.collect()), ty, site })
    }
}

/// Puts an aggregate inside one over each of the levels above it, which are each a holder, a kind and its binder.
/// A mean of means is not the mean, so numbers are gathered into lists of lists, and then summarised.
fn across_levels(over: Aggregate, outer: Vec<(Path, KindId, u8)>, ty: Type, site: Site) -> Expr {
    let statistic = Builtin::parse(over.fold.name()).filter(|_| !outer.is_empty());
    let fold = if statistic.is_some() { Fold::List } else { over.fold };
    let wrap = |over: Aggregate| {
        let ty = if fold == Fold::List { Type::List(Box::new(over.body.ty.clone())) } else { ty.clone() };
        Expr { node: Node::Aggregate(Box::new(Aggregate { fold, ..over })), ty, site }
    };
    let enclose = |body, (owner, kind, binder)| wrap(Aggregate { fold, owner, kind, binder, body, filter: None });
    let whole = outer.into_iter().rev().fold(wrap(over), enclose);
    match statistic {
        Some(statistic) => Expr { node: Node::Apply(Callee::Builtin(statistic), vec![whole]), ty, site },
        None => whole,
    }
}
