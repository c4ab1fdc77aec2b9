//! Turns a clause's blocks, includes and changes into one flat list of members.

use super::{Checker, Env, Scope, Symbol};
use crate::program::*;
use crate::syntax::ast::{self, Node, Space};
use crate::vocabulary::KindId;
use crate::{Text, text};

/// Bounds on what includes can multiply into.
const MAX_MEMBERS: usize = 2000;
const MAX_INCLUDE_DEPTH: usize = 32;

pub(super) struct Draft<'a> {
    pub written: &'a ast::Clause,
    pub file: FileId,
    pub amendment: Option<AmendmentId>,
    /// Its own `for` line.
    pub line: Option<Block<'a>>,
    /// None until it is flattened.
    pub members: Option<Vec<Member<'a>>>,
}

/// A `for` line or block, with the place of its text.
#[derive(Clone)]
pub(super) struct Block<'a> {
    pub written: &'a ast::For,
    pub kind: KindId,
    pub origin: Origin,
}

/// Where a member's text comes from.
#[derive(Clone)]
pub(super) struct Origin {
    pub file: FileId,
    pub chain: Vec<ClauseId>,
    pub written_in: ClauseId,
    pub source: Source,
    pub amendment: Option<AmendmentId>,
}

#[derive(Clone)]
pub(super) struct Member<'a> {
    pub item: &'a ast::Item,
    /// The item that it replaces, whose label it inherits.
    pub replaces: Option<&'a ast::Item>,
    pub context: Context<'a>,
}

/// What surrounds a member.
#[derive(Clone)]
pub(super) struct Context<'a> {
    pub origin: Origin,
    /// The blocks around it, outermost first, without the clause's own `for` line.
    pub blocks: Vec<Block<'a>>,
    pub kind: KindId,
    pub stage: Option<Stage>,
}

impl Member<'_> {
    /// The name that `only` and `except` know it by.
    fn name(&self) -> Option<&str> {
        match &self.item.node {
            Node::Plot(roles) | Node::Lots(roles) => Some(&roles.about.name.text),
            _ => self.item.key().map(|(_, name)| name.text.as_str()),
        }
    }
}

/// A clause being flattened.
pub(super) struct Gathered<'a> {
    pub clause: ClauseId,
    pub members: Vec<Member<'a>>,
    /// `replace` and `withdraw` items, which wait until everything is in.
    pub changes: Vec<Member<'a>>,
}

impl<'a> Checker<'a> {
    pub(super) fn member_env(&self, clause: ClauseId, origin: &Origin, kind: KindId) -> Env {
        Env {
            pack: self.program[clause].pack,
            clause: Some(clause),
            chain: origin.chain.clone(),
            written_in: Some(origin.written_in),
            ..self.env(origin.file, Some(kind))
        }
    }

    /// Flattens a clause once. `including` holds the clauses that are waiting for it.
    pub(super) fn flatten(&mut self, clause: ClauseId, including: &mut Vec<ClauseId>) {
        let Draft { written, file, amendment, members: None, .. } = self.drafts[clause.index()] else { return };
        including.push(clause);
        let origin =
            Origin { file, chain: Vec::new(), written_in: clause, source: self.program[clause].source, amendment };
        let mut gathered = Gathered { clause, members: Vec::new(), changes: Vec::new() };
        match self.own_line(clause, written, &origin) {
            Some(kind) => {
                self.program[clause].kind = kind;
                self.index.scopes.push(Scope { site: self.program[clause].extent, kind, clause: Some(clause) });
                let context = Context { origin, blocks: Vec::new(), kind, stage: None };
                self.gather(&mut gathered, &written.members, &context, including);
                self.apply_changes(&mut gathered);
                self.amend_members(&mut gathered, &context, including);
            }
            None => self.abandon(&written.members),
        }
        self.drafts[clause.index()].members = Some(gathered.members);
        including.pop();
    }

    /// Reads the clause's own `for` line, and gives its kind; none if that kind doesn't exist.
    fn own_line(&mut self, clause: ClauseId, written: &'a ast::Clause, origin: &Origin) -> Option<KindId> {
        let mut lines = written.members.iter().filter_map(|item| match &item.node {
            Node::For(line) if line.members.is_none() => Some(line),
            _ => None,
        });
        let Some(line) = lines.next() else { return Some(KindId::PROJECT) };
        for extra in lines {
            let message = text!("一条只能有一行不带 `{{ }}` 的 `for`", "a clause has only one `for` without a block");
            self.error("duplicate", Site { file: origin.file, span: extra.kind.span }, message);
        }
        let kind = self.kind_named(origin.file, &line.kind)?;
        self.drafts[clause.index()].line = Some(Block { written: line, kind, origin: origin.clone() });
        Some(kind)
    }

    pub(super) fn gather(
        &mut self,
        into: &mut Gathered<'a>,
        items: &'a [ast::Item],
        context: &Context<'a>,
        including: &mut Vec<ClauseId>,
    ) {
        for item in items {
            let member = || Member { item, replaces: None, context: context.clone() };
            match &item.node {
                Node::For(block @ ast::For { members: Some(members), .. }) => match self.enter(block, members, context)
                {
                    Some(inner) => {
                        let site = Site { file: context.origin.file, span: item.span };
                        self.index.scopes.push(Scope { site, kind: inner.kind, clause: Some(into.clause) });
                        self.gather(into, members, &inner, including);
                    }
                    None => self.abandon(members),
                },
                Node::Include(include) => self.include(into, include, context, including),
                Node::Change(action, changed) if let Some(why) = cannot_change(*action, changed) => {
                    self.error("syntax", Site { file: context.origin.file, span: item.span }, why);
                }
                Node::Change(Action::Add, _) => self.gather(into, item.members(), context, including),
                Node::Change(..) | Node::Withdraw(..) => into.changes.push(member()),
                Node::Broken(None) => {
                    self.incomplete.insert(into.clause);
                }
                Node::For(_) | Node::Stage(_) | Node::Source(_) | Node::Broken(_) => {}
                Node::Clause(_) | Node::Function(_) => {
                    let site = Site { file: context.origin.file, span: item.span };
                    self.error("syntax", site, text!("它不能写在一条之内", "this cannot stand inside a clause"));
                }
                _ => into.members.push(member()),
            }
        }
    }

    fn enter(&mut self, block: &'a ast::For, members: &[ast::Item], outer: &Context<'a>) -> Option<Context<'a>> {
        let file = outer.origin.file;
        let kind = self.kind_named(file, &block.kind)?;
        let vocabulary = &self.program.vocabulary;
        if vocabulary.levels_up(kind, outer.kind).is_none() && vocabulary[outer.kind].parent != Some(kind) {
            let (inner, outer) = (&block.kind.text, &vocabulary[outer.kind].name);
            let message = text!(
                "`{inner}` 既不在 `{outer}` 之下，也不是它的上一级",
                "`{inner}` is neither under `{outer}` nor its parent"
            );
            self.error("kind", Site { file, span: block.kind.span }, message);
            return None;
        }
        let (stage, source) = self.settings(file, members);
        let origin = Origin { source: source.unwrap_or(outer.origin.source), ..outer.origin.clone() };
        let mut blocks = outer.blocks.clone();
        blocks.push(Block { written: block, kind, origin: origin.clone() });
        Some(Context { origin, blocks, kind, stage: stage.or(outer.stage) })
    }

    /// The clause that an `include` names, flattened; none, with an error, if it cannot be included here.
    fn included(
        &mut self,
        include: &ast::Include,
        context: &Context,
        including: &mut Vec<ClauseId>,
    ) -> Option<ClauseId> {
        let env = self.member_env(context.origin.written_in, &context.origin, context.kind);
        let from = self.clause_named(&env, &include.from)?;
        let site = env.site(include.from.span);
        if let Some(start) = including.iter().position(|&waiting| waiting == from) {
            let numbers: Vec<_> =
                including[start..].iter().chain([&from]).map(|&one| self.program[one].number.as_str()).collect();
            let ring = numbers.join(" → ");
            self.error("cycle", site, text!("条文相互引入：{ring}", "these clauses include each other: {ring}"));
            return None;
        }
        if including.len() < MAX_INCLUDE_DEPTH {
            self.flatten(from, including);
        }
        let draft = &self.drafts[from.index()];
        if draft.members.as_ref().is_none_or(|members| members.len() > MAX_MEMBERS) {
            let message = text!(
                "`include` 超过上限（{MAX_INCLUDE_DEPTH} 层，{MAX_MEMBERS} 项）",
                "this `include` is past the limit of {MAX_INCLUDE_DEPTH} levels or {MAX_MEMBERS} items"
            );
            self.error("limit", site, message);
            return None;
        }
        if let Some(line) = draft.line.as_ref().filter(|line| line.kind != context.kind) {
            let (number, kind) = (&self.program[from].number, &line.written.kind.text);
            let help = text!("请写在 `for {kind} {{ … }}` 之内", "put it inside `for {kind} {{ … }}`");
            self.error_with(
                "kind",
                site,
                text!("第 {number} 条针对的是 `{kind}`", "clause {number} is about `{kind}`"),
                help,
            );
            return None;
        }
        Some(from)
    }

    fn include(
        &mut self,
        into: &mut Gathered<'a>,
        include: &'a ast::Include,
        context: &Context<'a>,
        including: &mut Vec<ClauseId>,
    ) {
        let Some(from) = self.included(include, context, including).filter(|_| into.members.len() <= MAX_MEMBERS)
        else {
            self.incomplete.insert(into.clause);
            return;
        };
        if self.incomplete.contains(&from) {
            self.incomplete.insert(into.clause);
        }
        self.program[into.clause].includes.push(from);
        let members = self.drafts[from.index()].members.clone().unwrap_or_default();
        let known: Vec<String> = members.iter().filter_map(Member::name).map(String::from).collect();
        for name in include.names.iter().filter(|name| !known.contains(&name.text)) {
            if !self.is_broken(&name.text) && !self.incomplete.contains(&from) {
                let (number, typed) = (&self.program[from].number, &name.text);
                let message = text!("第 {number} 条中没有 `{typed}`", "clause {number} has no `{typed}`");
                self.unknown(Site { file: context.origin.file, span: name.span }, message, &known);
            }
            self.incomplete.insert(into.clause);
        }
        self.named_members
            .extend(include.names.iter().map(|name| (Site { file: context.origin.file, span: name.span }, from)));
        let moved = |origin: &Origin| Origin {
            chain: [from].into_iter().chain(origin.chain.iter().copied()).collect(),
            source: origin.source.max(context.origin.source),
            amendment: origin.amendment.or(context.origin.amendment),
            ..origin.clone()
        };
        for member in members {
            let listed = member.name().is_some_and(|name| include.names.iter().any(|one| one.text == name));
            if listed != include.only
                || matches!(member.item.node, Node::Example(_) | Node::Summary(_) | Node::NoRequirement)
            {
                continue;
            }
            let inner =
                member.context.blocks.iter().map(|block| Block { origin: moved(&block.origin), ..block.clone() });
            let context = Context {
                origin: moved(&member.context.origin),
                blocks: context.blocks.iter().cloned().chain(inner).collect(),
                kind: member.context.kind,
                stage: member.context.stage.or(context.stage),
            };
            into.members.push(Member { context, ..member });
        }
    }

    pub(super) fn is_broken(&self, name: &str) -> bool {
        [Space::Value, Space::Input, Space::Check, Space::Callable]
            .iter()
            .any(|&space| self.broken.contains(&(space, name)))
    }

    /// Carries out the waiting `replace` and `withdraw` items.
    pub(super) fn apply_changes(&mut self, into: &mut Gathered<'a>) {
        let mut done: Vec<(Space, &str, Site)> = Vec::new();
        for change in std::mem::take(&mut into.changes) {
            let replacement = change.item.members().first();
            let Some((space, name)) = target(change.item) else {
                let site = Site { file: change.context.origin.file, span: change.item.span };
                if !matches!(replacement, Some(ast::Item { node: Node::Broken(_), .. })) {
                    self.error("syntax", site, text!("只能替换有名称的项", "only a named item can be replaced"));
                }
                continue;
            };
            let site = Site { file: change.context.origin.file, span: name.span };
            if let Some(&(.., first)) = done.iter().find(|one| (one.0, one.1) == (space, name.text.as_str())) {
                self.duplicate(site, first);
                continue;
            }
            done.push((space, &name.text, site));
            if let Some(ast::Item { node: Node::For(written), .. }) = replacement {
                self.replace_condition(into, written, &change.context.origin);
                continue;
            }
            let in_space =
                |member: &Member<'a>| member.item.key().filter(|key| key.0 == space).map(|key| key.1.text.as_str());
            let Some(position) = into.members.iter().position(|member| in_space(member) == Some(&name.text)) else {
                if !self.incomplete.contains(&into.clause) && !self.is_broken(&name.text) {
                    let known: Vec<_> = into.members.iter().filter_map(in_space).map(String::from).collect();
                    let (number, typed) = (&self.program[into.clause].number, &name.text);
                    self.unknown(
                        site,
                        text!("第 {number} 条中没有可修改的 `{typed}`", "clause {number} has no `{typed}` to change"),
                        &known,
                    );
                }
                continue;
            };
            let old = into.members[position].clone();
            into.members.retain(|member| in_space(member) != Some(&name.text));
            if let Some(item) = replacement {
                let origin = Origin { chain: old.context.origin.chain.clone(), ..change.context.origin };
                into.members.insert(
                    position,
                    Member {
                        item,
                        replaces: Some(old.replaces.unwrap_or(old.item)),
                        context: Context { origin, ..old.context },
                    },
                );
            }
        }
    }

    /// Puts another `where` on the clause's own `for` line, or else on its one block about that kind.
    fn replace_condition(&mut self, into: &mut Gathered<'a>, written: &'a ast::For, origin: &Origin) {
        let Some(kind) = self.kind_named(origin.file, &written.kind) else { return };
        if kind == self.program[into.clause].kind {
            self.drafts[into.clause.index()].line = Some(Block { written, kind, origin: origin.clone() });
            return;
        }
        let blocks = into.members.iter_mut().flat_map(|member| &mut member.context.blocks);
        let blocks: Vec<_> = blocks.filter(|block| block.kind == kind).collect();
        if blocks.is_empty() || blocks.iter().any(|block| !std::ptr::eq(block.written, blocks[0].written)) {
            let (Text { zh, en }, typed) = (cite(&self.program[into.clause].number), &written.kind.text);
            let message = match blocks.len() {
                0 => text!("{zh}中没有 `for {typed}`", "{en} has no `for {typed}`"),
                _ => text!(
                    "{zh}中有多个 `for {typed}`，无法确定是哪一个",
                    "{en} has several `for {typed}`, and this could be any"
                ),
            };
            let help = text!("请替换其中的检查，或替换整条", "replace its checks, or the whole clause");
            return self.error_with("amendment", Site { file: origin.file, span: written.kind.span }, message, help);
        }
        for block in blocks {
            *block = Block { written, kind, origin: Origin { chain: block.origin.chain.clone(), ..origin.clone() } };
        }
    }

    /// Notes what the names in `only` and `except` refer to, once the clauses have their members.
    pub(super) fn mention_named_members(&mut self) {
        for (site, from) in std::mem::take(&mut self.named_members) {
            let (clause, name) = (&self.program[from], self.program.text(site));
            let value = clause
                .values
                .iter()
                .find(|&&value| self.program[value].name == name)
                .map(|&value| Symbol::Value(value));
            let check = clause
                .checks
                .iter()
                .find(|&&check| self.program[check].name == name)
                .map(|&check| Symbol::Check(check));
            let table = self
                .callables
                .get(name)
                .into_iter()
                .flatten()
                .find(|one| one.1 == Some(from))
                .map(|one| Symbol::Callable(one.2));
            if let Some(symbol) = value.or(check).or(table) {
                self.mention(site, symbol);
            }
        }
    }
}

/// What a `replace`, `add` or `withdraw` is aimed at.
pub(super) fn target(change: &ast::Item) -> Option<(Space, &ast::Name)> {
    match &change.node {
        Node::Withdraw(space, name) => Some((*space, name)),
        Node::Change(action, item) => match &item.node {
            Node::Row(table, _) => Some((Space::Callable, table)),
            Node::For(ast::For { kind, members: None, .. }) if *action == Action::Replace => {
                Some((Space::Condition, kind))
            }
            _ => item.key(),
        },
        _ => None,
    }
}

/// Why a change cannot be made among a clause's members, if it cannot.
fn cannot_change(action: Action, changed: &ast::Item) -> Option<Text> {
    match (action, &changed.node) {
        (_, Node::Row(..) | Node::Choice { .. }) => {
            Some(text!("它只能直接写在 `amend` 中", "this belongs directly in an `amend`"))
        }
        (Action::Add, Node::For(ast::For { members: None, .. })) => Some(text!(
            "`add for` 后缺少 `{{ … }}`；要改适用条件请写 `replace for`",
            "`add for` needs a `{{ … }}` block; to change a condition, write `replace for`"
        )),
        _ => None,
    }
}
