//! Checks examples, and builds the facts that each of their lines is tested on.

use super::flatten::Member;
use super::names::Thing;
use super::{Checker, Env, Symbol};
use crate::program::*;
use crate::syntax::ast::{self, Fact, Segment};
use crate::vocabulary::{InputId, KindId, Vocabulary};
use crate::{Unit, text};

/// The facts of an example so far.
#[derive(Clone, Default)]
struct Setup {
    project: Record,
    signed: Option<bool>,
    justified: Option<bool>,
    dates: Vec<(TagId, Expr)>,
    /// Kinds that were left out or emptied on purpose.
    removed: Vec<KindId>,
    /// Kinds whose given records are dropped when this line adds one.
    replaceable: Vec<KindId>,
}

impl Record {
    fn list(&mut self, kind: KindId) -> &mut Vec<Record> {
        let position = self.lists.iter().position(|list| list.0 == kind).unwrap_or_else(|| {
            self.lists.push((kind, Vec::new()));
            self.lists.len() - 1
        });
        &mut self.lists[position].1
    }

    /// The first thing along a line of kinds below this one, made if need be.
    fn first(&mut self, kinds: &[KindId]) -> &mut Record {
        kinds.iter().fold(self, |record, &kind| {
            let list = record.list(kind);
            if list.is_empty() {
                list.push(Record::default());
            }
            &mut list[0]
        })
    }
}

impl<'a> Checker<'a> {
    pub(super) fn check_examples(&mut self, clause: ClauseId, members: &[Member<'a>]) {
        let has_line = self.drafts[clause.index()].line.is_some();
        let first_block = members.iter().find_map(|member| member.context.blocks.first()).filter(|_| !has_line);
        for member in members {
            let ast::Node::Example(written) = &member.item.node else { continue };
            let (context, pack) = (&member.context, self.home(member.context.origin.file));
            // An amended pack's own examples are about the pack as it was.
            if !written.whole
                || !self
                    .program
                    .amendments
                    .iter()
                    .all(|amendment| self.sees(pack, amendment.by) || !self.sees(pack, amendment.pack))
            {
                continue;
            }
            let subject = first_block.filter(|_| context.blocks.is_empty()).map_or(context.kind, |block| block.kind);
            let env = self.member_env(clause, &context.origin, subject);
            let cases = self.cases(&env, subject, written);
            let site = env.site(written.name.span);
            if cases.is_empty() {
                self.error("example", site, text!("这个算例没有 `expect`", "this example expects nothing"));
            }
            self.program.examples.push(Example { name: written.name.text.clone(), pack, clause, site, cases });
        }
    }

    fn cases(&mut self, env: &Env, subject: KindId, written: &ast::Example) -> Vec<Case> {
        let mut base = Setup::default();
        for line in written.lines.iter().filter(|line| line.expectations.is_empty()) {
            for fact in &line.facts {
                self.fact(env, &mut base, KindId::PROJECT, subject, fact);
            }
        }
        let mut cases = Vec::new();
        for line in written.lines.iter().filter(|line| !line.expectations.is_empty()) {
            let mut setup = Setup { replaceable: self.program.vocabulary.kind_ids().collect(), ..base.clone() };
            for fact in &line.facts {
                self.fact(env, &mut setup, KindId::PROJECT, subject, fact);
            }
            let kinds = self.descent(KindId::PROJECT, subject).unwrap_or_default();
            let kept = kinds.iter().position(|kind| setup.removed.contains(kind)).unwrap_or(kinds.len());
            setup.project.first(&kinds[..kept]);
            let expectations = line.expectations.iter().filter_map(|one| self.expectation(env, subject, one)).collect();
            let Setup { project, signed, justified, dates, .. } = setup;
            cases.push(Case { project, signed, justified, dates, expectations, site: env.site(line.span) });
        }
        cases
    }

    /// The kinds from just below `root` down to `kind`.
    fn descent(&self, root: KindId, kind: KindId) -> Option<Vec<KindId>> {
        let levels = self.program.vocabulary.levels_up(kind, root)?;
        let mut kinds: Vec<_> = self.program.vocabulary.ancestry(kind).take(levels).collect();
        kinds.reverse();
        Some(kinds)
    }

    fn descent_or_error(&mut self, root: KindId, kind: KindId, site: Site) -> Option<Vec<KindId>> {
        let found = self.descent(root, kind);
        if found.is_none() {
            let root = &self.program.vocabulary[root].name;
            self.error("kind", site, text!("它不在 `{root}` 之内", "this is not inside a `{root}`"));
        }
        found
    }

    /// The input that `name` or `kind.name` means. A bare name is the subject's, or else that of a thing above.
    fn fact_input(&mut self, env: &Env, root: KindId, subject: KindId, path: &ast::Path) -> Option<InputId> {
        match path.segments.as_slice() {
            [Segment::Name(name)] => {
                let mut above = self.program.vocabulary.ancestry(subject).filter(|_| root == KindId::PROJECT);
                let owner =
                    above.find(|&kind| self.visible_input(env.file, kind, &name.text).is_some()).unwrap_or(subject);
                drop(above);
                self.input_named(env.file, owner, name)
            }
            [.., Segment::Name(kind), Segment::Name(name)] => {
                self.kind_named(env.file, kind).and_then(|kind| self.input_named(env.file, kind, name))
            }
            _ => {
                self.error(
                    "example",
                    env.site(path.span),
                    text!("算例只能给出输入项", "an example can only give inputs"),
                );
                None
            }
        }
    }

    fn constant(&mut self, env: &Env, written: &ast::Expr, ty: &Type) -> Expr {
        let value = self.expr(&Env { subject: None, ..env.clone() }, written, Some(ty));
        self.bounded(value)
    }

    /// The value of an input. A time may be a date, a time of day, or a duration from any moment.
    fn given_value(&mut self, env: &Env, written: &ast::Expr, ty: &Type) -> Expr {
        if let (Type::Time, ast::Form::Text(text)) = (ty, &written.form)
            && let Some(seconds) = super::dates::clock_seconds(text)
        {
            return Expr { node: Node::Number(seconds), ty: Type::Time, site: env.site(written.span) };
        }
        let value = self.constant(env, written, ty);
        if *ty != Type::Time || !value.ty.fits(&Type::Number(Unit::usual(crate::Dimension::DURATION))) {
            self.expect(&value, ty);
        }
        value
    }

    /// The thing that holds lists of `name`, and that kind.
    fn holder<'s>(
        &mut self,
        env: &Env,
        setup: &'s mut Record,
        root: KindId,
        name: &ast::Name,
    ) -> Option<(&'s mut Record, KindId)> {
        let kind = self.kind_named(env.file, name)?;
        let parent = self.program.vocabulary[kind].parent.unwrap_or(kind);
        Some((setup.first(&self.descent_or_error(root, parent, env.site(name.span))?), kind))
    }

    /// Adds a fact to `setup`, whose top record is a `root`.
    fn fact(&mut self, env: &Env, setup: &mut Setup, root: KindId, subject: KindId, fact: &Fact) -> Option<()> {
        match fact {
            Fact::Signed(holds) => setup.signed = Some(*holds),
            Fact::Justified(holds) => setup.justified = Some(*holds),
            Fact::Dated(tag, date) => {
                let (tag, date) = (self.tag_named(env.file, tag)?, self.given_value(env, date, &Type::Time));
                setup.dates.retain(|given| given.0 != tag);
                setup.dates.push((tag, date));
            }
            Fact::Set(path, ast::Expr { form: ast::Form::Text(id), .. })
                if let [above @ .., Segment::Name(last)] = path.segments.as_slice()
                    && last.text == "id" =>
            {
                let kind = match above {
                    [.., Segment::Name(kind)] => self.kind_named(env.file, kind)?,
                    _ => subject,
                };
                setup.project.first(&self.descent_or_error(root, kind, env.site(path.span))?).id = id.clone();
            }
            Fact::Record(name, facts) => {
                let (holder, kind) = self.holder(env, &mut setup.project, root, name)?;
                let mut inner = Setup::default();
                for fact in facts {
                    self.fact(env, &mut inner, kind, kind, fact);
                }
                if setup.replaceable.contains(&kind) {
                    setup.replaceable.retain(|&other| other != kind);
                    holder.list(kind).clear();
                }
                holder.list(kind).push(inner.project);
            }
            Fact::Empty(name) => {
                let (holder, kind) = self.holder(env, &mut setup.project, root, name)?;
                holder.list(kind).clear();
                setup.removed.push(kind);
            }
            Fact::Absent(path)
                if let Some(Segment::Name(name)) =
                    path.segments.last().filter(|_| self.names_list(env, subject, path)) =>
            {
                let (holder, kind) = self.holder(env, &mut setup.project, root, name)?;
                holder.lists.retain(|list| list.0 != kind);
                setup.removed.push(kind);
            }
            Fact::Absent(path) | Fact::Set(path, _) => {
                let input = self.fact_input(env, root, subject, path)?;
                let about = self.program.vocabulary[input].clone();
                let record = setup.project.first(&self.descent_or_error(root, about.kind, env.site(path.span))?);
                record.inputs.retain(|given| given.0 != input);
                if let Fact::Set(_, value) = fact {
                    let value = self.given_value(env, value, &about.ty);
                    record.inputs.push((input, value));
                }
            }
        }
        Some(())
    }

    fn names_list(&self, env: &Env, subject: KindId, path: &ast::Path) -> bool {
        let Some(Segment::Name(name)) = path.segments.last() else { return false };
        self.visible_kind(env.file, &name.text).is_some() && self.visible_input(env.file, subject, &name.text).is_none()
    }

    fn expectation(&mut self, env: &Env, subject: KindId, written: &ast::Expectation) -> Option<Expectation> {
        let site = env.site(written.span);
        let of = match &written.of {
            Some((name, _)) => Some(self.kind_named(env.file, name)?),
            None => None,
        };
        let (target, kind) = self.target(env, of, subject, written)?;
        let position =
            written.of.as_ref().map_or(Some(0), |of| of.1.checked_sub(1)).filter(|_| of.is_none_or(|of| of == kind));
        let Some(position) = position else {
            let name = &self.program.vocabulary[kind].name;
            self.error(
                "example",
                site,
                text!("这里应写 `of {name} 1`，从 1 数起", "write `of {name} 1` here, counting from 1"),
            );
            return None;
        };
        let expected = match (&written.expected, &target) {
            (ast::Expected::Equals(value, within), Target::Value(computed)) => {
                self.equals(env, value, within.as_ref(), &computed.ty)
            }
            (ast::Expected::Unknown(needs), _) => {
                Expected::Unknown(needs.iter().map(|need| self.need(env, kind, need)).collect())
            }
            (ast::Expected::Passes, _) => Expected::Passes,
            (ast::Expected::Fails, _) => Expected::Fails,
            (ast::Expected::DoesNotApply, _) => Expected::DoesNotApply,
            _ => Expected::Error,
        };
        Some(Expectation { target, kind, position, expected, site })
    }

    /// A name after `needs`. It is noted as a use of the input, so that renaming finds it.
    fn need(&mut self, env: &Env, kind: KindId, name: &ast::Name) -> String {
        let vocabulary = &self.program.vocabulary;
        let found = vocabulary
            .ancestry(kind)
            .chain(vocabulary.kind_ids())
            .find_map(|kind| self.visible_input(env.file, kind, &name.text));
        if let Some(symbol) = found.map(Symbol::Input).or(self.visible_kind(env.file, &name.text).map(Symbol::Kind)) {
            self.mention(env.site(name.span), symbol);
        }
        name.text.clone()
    }

    fn target(
        &mut self,
        env: &Env,
        of: Option<KindId>,
        subject: KindId,
        written: &ast::Expectation,
    ) -> Option<(Target, KindId)> {
        let (clause, site) = (env.clause?, env.site(written.target.span));
        let typed = self.program.text(site).to_owned();
        let Clause { checks, values, .. } = &self.program[clause];
        let mut named: Vec<_> = checks.iter().copied().filter(|&check| self.program[check].name == typed).collect();
        // Of checks on several kinds, the one that `of` names, or else the lowest.
        named.sort_by_key(|&check| std::cmp::Reverse((Some(self.program[check].kind) == of, self.program[check].kind)));
        let own =
            values.iter().map(|&value| &self.program[value]).find(|value| value.name == typed).map(|value| value.kind);
        match (&written.expected, named.first()) {
            (ast::Expected::Equals(..), _)
            | (ast::Expected::Unknown(_) | ast::Expected::Error | ast::Expected::DoesNotApply, None)
                if own.is_some() || !matches!(written.expected, ast::Expected::DoesNotApply) =>
            {
                let kind = of.or(own).unwrap_or(subject);
                let env = Env { subject: Some(kind), ..env.clone() };
                let value = match written.target.bare() {
                    Some(name) => {
                        self.member(&env, Thing { path: Path { binder: 0, up: 0, from: kind }, kind }, name, None)?
                    }
                    None => self.path(&env, &written.target, None),
                };
                Some((Target::Value(value), kind))
            }
            (_, Some(&first)) => {
                self.mention(site, Symbol::Check(first));
                Some((Target::Check(named), self.program[first].kind))
            }
            _ if self.is_broken(&typed) || self.incomplete.contains(&clause) => None,
            _ => {
                let known: Vec<_> = checks.iter().map(|&check| self.program[check].name.clone()).collect();
                self.unknown(
                    site,
                    text!("本条没有名为 `{typed}` 的检查", "this clause has no check named `{typed}`"),
                    &known,
                );
                None
            }
        }
    }

    fn equals(&mut self, env: &Env, written: &ast::Expr, within: Option<&ast::Quantity>, ty: &Type) -> Expected {
        let value = self.constant(env, written, ty);
        match (&value.ty, ty) {
            // A coefficient left to its range gives a range of results.
            (Type::Range(_), Type::Number(unit)) => self.expect(&value, &Type::Range(unit.clone())),
            _ => self.expect(&value, ty),
        };
        let difference = match &value.ty {
            Type::Number(unit) => Type::Number(unit.of_differences()),
            other => other.clone(),
        };
        let slack = match (within.map(|within| self.quantity(env.file, within)), &value.node) {
            (Some(Expr { node: Node::Number(share), ty, .. }), Node::Number(size))
                if ty.dimension() == Some(crate::Dimension::NONE) =>
            {
                share * size.abs()
            }
            (Some(slack @ Expr { node: Node::Number(size), .. }), _) if self.expect(&slack, &difference) => size,
            _ => value.ty.unit().map_or(0.0, |_| last_digit(written, &self.program.vocabulary) / 2.0),
        };
        Expected::Equals(value, slack)
    }
}

/// The size of the last digit written, in SI units; for a range, that of its finer end.
fn last_digit(written: &ast::Expr, vocabulary: &Vocabulary) -> f64 {
    match &written.form {
        ast::Form::Quantity(quantity) => quantity
            .unit
            .as_ref()
            .and_then(|unit| vocabulary.unit(&unit.text))
            .map_or(quantity.step, |unit| unit.to_si(quantity.step)),
        ast::Form::Negate(inner) => last_digit(inner, vocabulary),
        ast::Form::Binary(Op::To, ends) => last_digit(&ends[0], vocabulary).min(last_digit(&ends[1], vocabulary)),
        _ => 0.0,
    }
}
