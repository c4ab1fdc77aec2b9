//! Resolves names and paths to things, inputs and values.

use super::types::poison;
use super::{Checker, Def, Env, Symbol};
use crate::program::*;
use crate::syntax::ast::{self, Segment};
use crate::vocabulary::{ChoiceId, KindId};
use crate::{Unit, text};

/// A thing that a path has reached.
#[derive(Clone, Copy)]
pub(super) struct Thing {
    pub path: Path,
    pub kind: KindId,
}

impl<'a> Checker<'a> {
    pub(super) fn pack_named(&mut self, file: FileId, name: &ast::Name) -> Option<PackId> {
        let (site, home, typed) = (Site { file, span: name.span }, self.home(file), &name.text);
        let found = self.program[home].sees.iter().copied().find(|&pack| self.program[pack].id == *typed);
        match found {
            Some(pack) => self.mention(site, Symbol::Pack(pack)),
            None => {
                let known = self.program[home].sees.iter().map(|&pack| self.program[pack].id.as_str());
                let error = self.diagnostic(
                    "unknown-name",
                    site,
                    text!("本规则包不依赖 `{typed}`", "this pack does not depend on `{typed}`"),
                );
                let help =
                    text!("请在 pack.toml 的 [dependencies] 中加入它", "add it under [dependencies] in pack.toml");
                self.report(site, error.help(help).suggest(typed, known));
            }
        }
        found
    }

    /// The pack that a qualifier means: the one it names, or that of the clause it is written in.
    pub(super) fn qualified_pack(&mut self, env: &Env, qualifier: &ast::Qualifier) -> Option<PackId> {
        let pack = match &qualifier.pack {
            Some(name) => self.pack_named(env.file, name)?,
            None => env.written_in.map_or(self.home(env.file), |clause| self.program[clause].pack),
        };
        Some(self.copy_for(env.pack, pack))
    }

    pub(super) fn clause_named(&mut self, env: &Env, qualifier: &ast::Qualifier) -> Option<ClauseId> {
        let pack = self.qualified_pack(env, qualifier)?;
        let Some(ast::Name { text: number, span }) = &qualifier.clause else {
            self.error("syntax", env.site(qualifier.span), text!("这里还要写条号", "a clause number belongs here too"));
            return None;
        };
        let found = self.program.clause(pack, number);
        match found {
            Some(clause) => self.mention(env.site(*span), Symbol::Clause(clause)),
            None => {
                let known: Vec<_> =
                    self.program.clauses_of(pack).map(|clause| self.program[clause].number.clone()).collect();
                let id = &self.program[pack].id;
                self.unknown(env.site(*span), text!("{id} 没有第 {number} 条", "{id} has no clause {number}"), &known);
            }
        }
        found
    }

    /// Follows the leading segments that name things, and gives the thing with the segments that are left.
    pub(super) fn walk<'p>(&mut self, env: &Env, segments: &'p [Segment]) -> (Option<Thing>, &'p [Segment]) {
        let mut thing = env.subject.map(|kind| Thing { path: Path { binder: 0, up: 0, from: kind }, kind });
        let mut rest = segments;
        while let [Segment::Name(name), tail @ ..] = rest
            && !tail.is_empty()
        {
            let site = env.site(name.span);
            let binder = env
                .binders
                .iter()
                .rposition(|binder| binder.0.text == name.text)
                .filter(|_| rest.len() == segments.len());
            if let Some(position) = binder {
                let (declared, kind) = &env.binders[position];
                self.mention(site, Symbol::Local(env.site(declared.span)));
                thing = Some(Thing { path: Path { binder: position as u8 + 1, up: 0, from: *kind }, kind: *kind });
            } else if let Some(above) =
                thing.zip(self.visible_kind(env.file, &name.text)).and_then(|(thing, kind)| self.ancestor(thing, kind))
            {
                self.mention(site, Symbol::Kind(above.kind));
                thing = Some(above);
            } else {
                break;
            }
            rest = tail;
        }
        (thing, rest)
    }

    pub(super) fn ancestor(&self, thing: Thing, kind: KindId) -> Option<Thing> {
        let up = self.program.vocabulary.levels_up(thing.kind, kind)?;
        Some(Thing { path: Path { up: thing.path.up + up as u8, ..thing.path }, kind })
    }

    pub(super) fn path(&mut self, env: &Env, path: &ast::Path, hint: Option<&Type>) -> Expr {
        let site = env.site(path.span);
        if let Some(expr) = path.bare().and_then(|name| self.plain_word(env, name, hint)) {
            return expr;
        }
        let (thing, segments) = self.walk(env, &path.segments);
        self.path_from(env, thing, segments, hint, site)
    }

    /// What the rest of a path names, from the thing that it has reached.
    pub(super) fn path_from(
        &mut self,
        env: &Env,
        thing: Option<Thing>,
        segments: &[Segment],
        hint: Option<&Type>,
        site: Site,
    ) -> Expr {
        let (found, rest) = match (thing, segments) {
            (Some(thing), [Segment::Qualifier(qualifier), Segment::Name(name), rest @ ..]) => {
                (self.qualified(env, thing, qualifier, name), rest)
            }
            (Some(thing), [Segment::Name(name), rest @ ..]) => (self.member(env, thing, name, hint), rest),
            (None, [Segment::Name(name)]) if let Some(value) = self.lone_choice_value(env, name, hint) => return value,
            (None, [Segment::Name(name), ..]) => {
                let mut known: Vec<_> = env.parameters.iter().map(|parameter| parameter.0.text.clone()).collect();
                known.extend(self.choice_names(hint));
                let typed = &name.text;
                self.unknown(
                    env.site(name.span),
                    text!(
                        "这里只能用常数和参数，没有 `{typed}`",
                        "there is no `{typed}` here, where only constants and parameters can be used"
                    ),
                    &known,
                );
                return poison(site);
            }
            _ => {
                self.error(
                    "syntax",
                    site,
                    text!("这里应是一个可用的名称", "this does not name anything that can be used here"),
                );
                return poison(site);
            }
        };
        let whole = found.map_or_else(|| poison(site), |expr| Expr { site, ..expr });
        if !rest.is_empty() && self.list_named_by(&whole).is_some() {
            return self.named_record(env, whole, Some(rest), site).unwrap_or_else(|| poison(site));
        }
        rest.iter().fold(whole, |record, segment| self.field(env, record, segment))
    }

    /// A parameter, a value of the expected choice, or a word that the language has.
    fn plain_word(&mut self, env: &Env, name: &ast::Name, hint: Option<&Type>) -> Option<Expr> {
        let site = env.site(name.span);
        if let Some(&Type::Choice(choice)) = hint
            && let Some(position) =
                self.program.vocabulary[choice].values.iter().position(|value| value.name == name.text)
        {
            self.mention(site, Symbol::ChoiceValue(choice, position));
            return Some(Expr { node: Node::Choice(position as u32), ty: Type::Choice(choice), site });
        }
        if let Some(position) = env.parameters.iter().position(|parameter| parameter.0.text == name.text) {
            let (declared, ty) = &env.parameters[position];
            self.mention(site, Symbol::Local(env.site(declared.span)));
            return Some(Expr { node: Node::Parameter(position), ty: ty.clone(), site });
        }
        let (node, ty) = match name.text.as_str() {
            "pi" | "π" => (Node::Pi, Type::Number(Unit::none())),
            word @ ("true" | "false") => (Node::Bool(word == "true"), Type::Bool),
            "signed" if env.in_check => (Node::Signed, Type::Bool),
            "signed" => {
                self.error(
                    "type",
                    site,
                    text!("`signed` 只能用在检查的要求中", "`signed` can only be used in what a check requires"),
                );
                return Some(poison(site));
            }
            // What a broken expression is compared with may be any of its choice's values.
            word if hint == Some(&Type::Any)
                && self
                    .program
                    .vocabulary
                    .choices
                    .iter()
                    .flat_map(|one| &one.values)
                    .any(|value| value.name == word) =>
            {
                return Some(poison(site));
            }
            _ => return None,
        };
        Some(Expr { node, ty, site })
    }

    /// Where no choice is expected, a name that means nothing else may be the value of the one choice that has it.
    fn lone_choice_value(&mut self, env: &Env, name: &ast::Name, hint: Option<&Type>) -> Option<Expr> {
        let choices = self.program.vocabulary.choices.iter().enumerate().filter(|(_, choice)| {
            hint.is_none()
                && self.sees(self.home(env.file), choice.pack)
                && choice.values.iter().any(|value| value.name == name.text)
        });
        let [choice] = choices.map(|(position, _)| ChoiceId::new(position)).collect::<Vec<_>>()[..] else {
            return None;
        };
        self.plain_word(env, name, Some(&Type::Choice(choice)))
    }

    fn choice_names(&self, hint: Option<&Type>) -> Vec<String> {
        let Some(&Type::Choice(choice)) = hint else { return Vec::new() };
        self.program.vocabulary[choice].values.iter().map(|value| value.name.clone()).collect()
    }

    fn field(&mut self, env: &Env, record: Expr, segment: &Segment) -> Expr {
        let site = record.site;
        match (&record.ty, segment) {
            (Type::Any, _) => {}
            (&Type::Record(script), Segment::Name(ast::Name { text: typed, span })) => {
                let results = &self.program[script].results;
                if let Some(position) = results.iter().position(|result| result.name == *typed) {
                    return Expr {
                        ty: results[position].ty.clone(),
                        node: Node::Field(Box::new(record), position),
                        site,
                    };
                }
                let known: Vec<_> = results.iter().map(|result| result.name.clone()).collect();
                self.unknown(
                    env.site(*span),
                    text!("脚本没有名为 `{typed}` 的结果", "the script has no result named `{typed}`"),
                    &known,
                );
            }
            _ => self.error(
                "type",
                site,
                text!("`.` 的左边应是记录或脚本的结果", "only a thing or a script's results can stand before `.`"),
            ),
        }
        poison(site)
    }

    fn read(&mut self, thing: Thing, value: ValueId, site: Site) -> Option<Expr> {
        self.mention(site, Symbol::Value(value));
        let checked = self.demand(Def::Value(value), site);
        checked.then(|| Expr {
            node: Node::Value { thing: thing.path, value },
            ty: self.program[value].ty.clone(),
            site,
        })
    }

    fn qualified(&mut self, env: &Env, thing: Thing, qualifier: &ast::Qualifier, name: &ast::Name) -> Option<Expr> {
        let (clause, site, typed) = (self.clause_named(env, qualifier)?, env.site(name.span), &name.text);
        let (values, number) = (&self.program[clause].values, &self.program[clause].number);
        let Some(&value) = values.iter().find(|&&value| self.program[value].name == *typed) else {
            if !self.is_broken(typed) && !self.incomplete.contains(&clause) {
                let known: Vec<_> = values.iter().map(|&value| self.program[value].name.clone()).collect();
                self.unknown(
                    site,
                    text!("第 {number} 条没有值 `{typed}`", "clause {number} has no value named `{typed}`"),
                    &known,
                );
            }
            return None;
        };
        let Some(owner) = self.ancestor(thing, self.program[value].kind) else {
            let vocabulary = &self.program.vocabulary;
            let (of, from) = (&vocabulary[self.program[value].kind].name, &vocabulary[thing.kind].name);
            self.error(
                "kind",
                site,
                text!(
                    "`{typed}` 是 `{of}` 的值，从 `{from}` 无法确定是哪一个",
                    "`{typed}` is a value of each `{of}`, and a `{from}` is not under one"
                ),
            );
            return None;
        };
        self.read(owner, value, site)
    }

    /// The values of that name on `kind` in the clauses of a pack.
    fn lets_named(&self, pack: PackId, kind: KindId, name: &str) -> Vec<ValueId> {
        let all = self.lets.get(&(pack, name)).into_iter().flatten().copied();
        all.filter(|&value| self.program[value].kind == kind).collect()
    }

    /// The clause's own value of that name.
    fn local(&self, clause: ClauseId, kind: KindId, name: &str) -> Option<ValueId> {
        self.lets_named(self.program[clause].pack, kind, name)
            .into_iter()
            .find(|&value| self.program[value].clause == Some(clause))
    }

    /// The values that a name could mean in other clauses: in this pack, or else where included text came from.
    fn elsewhere(&self, env: &Env, kind: KindId, name: &str) -> Vec<ValueId> {
        let in_pack = |pack| {
            self.lets_named(pack, kind, name)
                .into_iter()
                .filter(|&value| !self.program[value].alias)
                .collect::<Vec<_>>()
        };
        let at_home = |clause| {
            self.local(clause, kind, name).map_or_else(|| in_pack(self.program[clause].pack), |value| vec![value])
        };
        let foreign = env.chain.first().is_none_or(|&clause| self.program[clause].pack != env.pack);
        let own = env.clause.filter(|_| foreign).map(|_| in_pack(env.pack));
        own.into_iter()
            .chain(env.chain.iter().map(|&clause| at_home(clause)))
            .find(|found| !found.is_empty())
            .unwrap_or_default()
    }

    /// An input or value of a thing, by its bare name.
    pub(super) fn member(&mut self, env: &Env, thing: Thing, name: &ast::Name, hint: Option<&Type>) -> Option<Expr> {
        let (site, typed) = (env.site(name.span), name.text.as_str());
        if let Some(value) = env.clause.and_then(|clause| self.local(clause, thing.kind, typed)) {
            return self.read(thing, value, site);
        }
        if typed == "index" {
            return Some(Expr { node: Node::Index { thing: thing.path }, ty: Type::Number(Unit::none()), site });
        }
        if typed == "id" {
            return Some(Expr { node: Node::Id { thing: thing.path }, ty: Type::Text, site });
        }
        if let Some(input) = self.visible_input(env.file, thing.kind, typed) {
            self.mention(site, Symbol::Input(input));
            let default = self.default_of(env.pack, input).filter(|&default| self.demand(Def::Value(default), site));
            return Some(Expr {
                node: Node::Input { thing: thing.path, input, default },
                ty: self.program.vocabulary[input].ty.clone(),
                site,
            });
        }
        let mut shared = self.vocabulary_lets.get(&(thing.kind, typed)).into_iter().flatten();
        let declared = || self.member_name(thing.kind, typed);
        if let Some(&placed) = shared.find(|placed| self.reaches(env.file, self.home(placed.file), declared)) {
            let value = self.vocabulary_value(env.pack, thing.kind, placed);
            return self.read(thing, value, site);
        }
        match self.elsewhere(env, thing.kind, typed).as_slice() {
            [] if let Some(value) = self.lone_choice_value(env, name, hint) => return Some(value),
            [] if typed == "justified" => return self.justified(env, site),
            [] => self.no_member(env, thing, name, hint),
            &[value] => return self.read(thing, value, site),
            several => {
                let numbers: Vec<_> = several
                    .iter()
                    .filter_map(|&value| self.program[value].clause)
                    .map(|clause| self.program[clause].number.as_str())
                    .collect();
                let (list, first) = (numbers.join(", "), numbers.first().unwrap_or(&""));
                let help = match env.clause.filter(|_| !env.chain.is_empty()).map(|clause| &self.program[clause].number)
                {
                    Some(into) => text!(
                        "请在第 {into} 条中写 `let {typed} = [{first}].{typed}`",
                        "in clause {into}, write `let {typed} = [{first}].{typed}`"
                    ),
                    None => text!("请指明条号，如 `[{first}].{typed}`", "say which, as in `[{first}].{typed}`"),
                };
                self.error_with(
                    "ambiguous",
                    site,
                    text!("`{typed}` 在多条中都有：{list}", "`{typed}` is a value of several clauses: {list}"),
                    help,
                );
            }
        }
        None
    }

    fn member_names(&self, env: &Env, kind: KindId) -> Vec<String> {
        let usable = |value: &&Value| {
            value.kind == kind
                && self.sees(self.home(env.file), value.pack)
                && (value.clause.is_none() || value.pack == env.pack)
        };
        let values = self.program.values.iter().filter(usable).map(|value| value.name.clone());
        self.input_names(env.file, kind).into_iter().chain(values).collect()
    }

    fn no_member(&mut self, env: &Env, thing: Thing, name: &ast::Name, hint: Option<&Type>) {
        let (site, typed) = (env.site(name.span), &name.text);
        if self.is_broken(typed) || env.clause.is_some_and(|clause| self.incomplete.contains(&clause)) {
            return;
        }
        let vocabulary = &self.program.vocabulary;
        let owner = &vocabulary[thing.kind].name;
        if let Some(&Type::Choice(choice)) = hint {
            let (known, choice) = (self.choice_names(hint), &vocabulary[choice].name);
            let list = known.join(", ");
            let error = self.diagnostic(
                "unknown-name",
                site,
                text!("`{typed}` 不是 `{choice}` 的选项", "`{typed}` is not a value of `{choice}`"),
            );
            return self.report(
                site,
                error
                    .help(text!("可选：{list}", "its values are {list}"))
                    .suggest(typed, known.iter().map(String::as_str)),
            );
        }
        let message = text!("`{owner}` 没有输入项或值 `{typed}`", "`{owner}` has no input or value named `{typed}`");
        let has_it = |&kind: &KindId| self.member_names(env, kind).contains(typed);
        let binder = env.binders.iter().find(|binder| has_it(&binder.1)).map(|binder| &binder.0.text);
        let above = vocabulary.ancestry(thing.kind).skip(1).find(has_it).map(|kind| &vocabulary[kind].name);
        if let Some(holder) = binder.or(above) {
            let meant = format!("{holder}.{typed}");
            let error = self
                .diagnostic("unknown-name", site, message)
                .help(text!("是否想写 `{meant}`？", "did you mean `{meant}`?"));
            // Where two things have it, the author must choose.
            let holders = env.binders.iter().map(|binder| binder.1).chain(vocabulary.ancestry(thing.kind).skip(1));
            let is_sure = holders.filter(has_it).count() == 1;
            return self.report(site, if is_sure { error.fix(name.span, meant) } else { error });
        }
        if vocabulary.child(thing.kind, typed).is_some() {
            let help = text!(
                "`{typed}` 是一组记录：可写 `count({typed})` 或 `sum(x.… for x in {typed})`",
                "`{typed}` is a list: write `count({typed})` or `sum(x.… for x in {typed})`"
            );
            return self.error_with("unknown-name", site, message, help);
        }
        let mut inputs = vocabulary[thing.kind].inputs.iter().map(|&input| &vocabulary[input]);
        if let Some(input) = inputs.find(|input| input.label.zh == *typed || input.headings.contains(typed)) {
            let meant = &input.name;
            let help = text!("规则中要写它的名称 `{meant}`", "a rule calls it by its name, `{meant}`");
            return self.error_with("unknown-name", site, message, help);
        }
        let known = if self.suggests() { self.member_names(env, thing.kind) } else { Vec::new() };
        self.unknown(site, message, &known);
    }
}
