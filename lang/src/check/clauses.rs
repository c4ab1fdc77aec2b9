//! Declares clauses and their members, and checks requirements, plots and rejections.

use super::flatten::{Block, Context, Draft, Member};
use super::values::Pending;
use super::{Checker, Declared, Def, Env, Placed, Symbol};
use crate::program::*;
use crate::syntax::ast::{self, Space};
use crate::vocabulary::KindId;
use crate::{Text, text};

impl Member<'_> {
    pub(super) fn provenance(&self, name: &ast::Name) -> Provenance {
        let origin = &self.context.origin;
        let site = Site { file: origin.file, span: name.span };
        Provenance { site, written_in: Some(origin.written_in), source: origin.source, amendment: origin.amendment }
    }

    /// Its own label, or that of the item it replaces.
    fn label(&self, own: &Text) -> Text {
        match self.replaces.map(|old| &old.node) {
            Some(ast::Node::Check(ast::Check { about, .. }) | ast::Node::Let(ast::Let { about, .. }))
                if own.is_empty() =>
            {
                about.label.clone()
            }
            _ => own.clone(),
        }
    }
}

impl<'a> Checker<'a> {
    pub(super) fn declare_clauses(&mut self) {
        let mut items = self.amended_items(Space::Clause);
        items.sort_by_cached_key(|(pack, placed, _)| {
            (*pack, placed.item.key().map(|(_, number)| clause_order(&number.text)))
        });
        for (pack, Placed { file, item }, amendment) in items {
            if let ast::Node::Clause(written) = &item.node {
                self.declare_clause(pack, Site { file, span: item.span }, written, amendment);
            }
        }
        self.check_amended_clauses();
        for clause in (0..self.drafts.len()).map(ClauseId::new) {
            self.flatten(clause, &mut Vec::new());
        }
        for clause in (0..self.drafts.len()).map(ClauseId::new) {
            let mut seen: Vec<Member> = Vec::new();
            for member in self.members(clause) {
                if !self.repeats(&member, &seen) {
                    self.declare_member(clause, &member);
                    seen.push(member);
                }
            }
            self.drafts[clause.index()].members = Some(seen);
        }
    }

    pub(super) fn members(&self, clause: ClauseId) -> Vec<Member<'a>> {
        self.drafts[clause.index()].members.clone().unwrap_or_default()
    }

    fn declare_clause(&mut self, pack: PackId, extent: Site, written: &'a ast::Clause, amendment: Option<AmendmentId>) {
        let file = extent.file;
        let site = Site { file, span: written.number.span };
        if let Some(first) =
            self.program.clauses.last().filter(|last| last.pack == pack && last.number == written.number.text)
        {
            self.duplicate(site, first.site);
            return self.abandon(&written.members);
        }
        let (stage, source) = self.settings(file, &written.members);
        let (_, file_stage, file_source) = self.files[file.index()];
        self.mention(site, Symbol::Clause(ClauseId::new(self.drafts.len())));
        self.drafts.push(Draft { written, file, amendment, line: None, members: None });
        self.program.clauses.push(Clause {
            pack,
            number: written.number.text.clone(),
            title: written.title.clone(),
            summary: Text::default(),
            stage: stage.unwrap_or(file_stage),
            source: source.unwrap_or(file_source),
            kind: KindId::PROJECT,
            readings: Vec::new(),
            requires_nothing: false,
            checks: Vec::new(),
            values: Vec::new(),
            includes: Vec::new(),
            withdrawn: amendment.is_some_and(|id| self.program[id].action == Action::Withdraw),
            absent: false,
            site,
            extent,
        });
    }

    /// Whether a member's name is taken, which is an error. Checks may share a name if each has a condition,
    /// or if one is on a kind above the other's.
    fn repeats(&mut self, member: &Member, seen: &[Member]) -> bool {
        let Some((space, name)) = member.item.key().filter(|key| key.0 != Space::Default) else { return false };
        let conditional = |one: &Member| match &one.item.node {
            ast::Node::Check(check) => {
                !check.guards.is_empty() || one.context.blocks.iter().any(|block| block.written.condition.is_some())
            }
            _ => false,
        };
        for other in seen {
            let Some((_, first)) = other.item.key().filter(|key| key.0 == space && key.1.text == name.text) else {
                continue;
            };
            let (kind, other_kind, vocabulary) = (member.context.kind, other.context.kind, &self.program.vocabulary);
            let in_line = vocabulary.levels_up(kind, other_kind).or(vocabulary.levels_up(other_kind, kind)).is_some();
            let apart = if kind == other_kind { conditional(member) && conditional(other) } else { in_line };
            if !(apart && space == Space::Check) {
                self.duplicate(member.provenance(name).site, other.provenance(first).site);
                return true;
            }
        }
        false
    }

    fn declare_member(&mut self, clause: ClauseId, member: &Member<'a>) {
        let Context { origin, kind, .. } = &member.context;
        let env = self.member_env(clause, origin, *kind);
        match &member.item.node {
            ast::Node::Summary(summary) => self.program[clause].summary = summary.clone(),
            ast::Node::Reading(text) => {
                self.program[clause].readings.push(Reading { text: text.clone(), site: env.site(member.item.span) })
            }
            ast::Node::NoRequirement => self.program[clause].requires_nothing = true,
            ast::Node::Table(table) => self.declare_table(env, table, member.provenance(&table.about.name)),
            ast::Node::Let(written) => self.declare_let(clause, env, written, member),
            ast::Node::Default(written) => {
                let Some(input) = self.input_named(origin.file, *kind, &written.input) else { return };
                let others = self.clause_defaults.entry((env.pack, input)).or_default();
                // One default that two clauses include is still one default.
                match others.iter().find(|(_, other)| !std::ptr::eq(other.item, member.item)) {
                    None => others.push((clause, member.clone())),
                    Some((_, other)) => {
                        let first = Site { file: other.context.origin.file, span: other.item.span };
                        self.duplicate(env.site(written.input.span), first);
                    }
                }
            }
            _ => {}
        }
    }

    fn declare_let(&mut self, clause: ClauseId, env: Env, written: &'a ast::Let, member: &Member<'a>) {
        let (name, kind) = (&written.about.name, member.context.kind);
        let provenance = member.provenance(name);
        if let Some(input) = self.visible_input(env.file, kind, &name.text) {
            let help = text!("要给输入项默认值，请写 `default`", "write `default` to stand in for an input");
            let (typed, input) = (&name.text, &self.program.vocabulary[input]);
            let error = self.diagnostic(
                "duplicate",
                provenance.site,
                text!("`{typed}` 已是输入项", "`{typed}` is already an input"),
            );
            let error =
                error.label(&self.program[input.site.file].file, input.site.span, text!("在这里声明", "declared here"));
            return self.report(provenance.site, error.help(help));
        }
        if self.is_reserved(kind, provenance.site) {
            return;
        }
        let pack = env.pack;
        let value = self.new_value(&env, &written.about, provenance);
        self.program[value].label = member.label(&written.about.label);
        self.program[value].stage = member.context.stage.unwrap_or(self.program[clause].stage);
        self.pending.insert(Def::Value(value), Pending::Let(env, written));
        let renames =
            |path: &ast::Path| path.segments.iter().any(|segment| matches!(segment, ast::Segment::Qualifier(_)));
        let same_name =
            |path: &ast::Path| matches!(path.segments.last(), Some(ast::Segment::Name(last)) if last.text == name.text);
        if written.about.label.is_empty() && written.value.path().is_some_and(|path| renames(path) && same_name(path)) {
            self.program[value].alias = true;
        }
        self.lets.entry((pack, &name.text)).or_default().push(value);
        self.program[clause].values.push(value);
    }

    /// When a member applies: the conditions of the clause and the blocks around it, and its own guards.
    pub(super) fn applies(
        &mut self,
        clause: ClauseId,
        context: &Context<'a>,
        guards: &[ast::Guard],
        site: Site,
    ) -> Option<Expr> {
        let line = self.drafts[clause.index()].line.clone();
        let mut condition = None;
        for block in line.iter().chain(&context.blocks) {
            condition = self.condition(clause, block, condition);
        }
        let around = condition.map(|value| self.seen_from(value, context.kind, site));
        let env = self.member_env(clause, &context.origin, context.kind);
        self.guarded(&env, around, guards)
    }

    /// The hidden value that holds a block's condition and the `outer` one.
    fn condition(&mut self, clause: ClauseId, block: &Block<'a>, outer: Option<ValueId>) -> Option<ValueId> {
        let from_above =
            |outer: ValueId| self.program.vocabulary.levels_up(block.kind, self.program[outer].kind).is_some();
        if block.written.condition.is_none() && outer.is_none_or(from_above) {
            return outer;
        }
        let env = self.member_env(clause, &block.origin, block.kind);
        let site = env.site(block.written.kind.span);
        if let Some(&value) = self.conditions.get(&(clause, site, outer)) {
            return Some(value);
        }
        let origin = &block.origin;
        let provenance = Provenance {
            site,
            written_in: Some(origin.written_in),
            source: origin.source,
            amendment: origin.amendment,
        };
        let value = self.hidden_value(&env, format!("for {}", block.written.kind.text), Type::Bool, provenance);
        self.pending.insert(Def::Value(value), Pending::Condition(env, block.written, outer));
        self.conditions.insert((clause, site, outer), value);
        Some(value)
    }

    pub(super) fn check_members(&mut self) {
        for clause in (0..self.drafts.len()).map(ClauseId::new) {
            let members = self.members(clause);
            for member in &members {
                self.check_member(clause, member);
            }
            // A condition is checked even if nothing is under it.
            let line = self.drafts[clause.index()].line.clone();
            if let Some(condition) = line.and_then(|line| self.condition(clause, &line, None)) {
                self.demand(Def::Value(condition), self.program[clause].site);
            }
            let Clause { requires_nothing, checks, site, .. } = &self.program[clause];
            if *requires_nothing && !checks.is_empty() && self.program.amendments.is_empty() {
                self.error(
                    "requirement",
                    *site,
                    text!("写了 `no requirement`，却含有检查", "this clause says `no requirement`, but has checks"),
                );
            }
            self.program[clause].requires_nothing &= self.program[clause].checks.is_empty();
            self.check_examples(clause, &members);
        }
        for (kind, Placed { file, item }) in self.kind_members.clone() {
            let env = self.env(file, Some(kind));
            match &item.node {
                ast::Node::Plot(plot) => self.check_plot(&env, plot, None, Stage::Design),
                ast::Node::Remedy(remedy) => {
                    self.check_remedy(&env, kind, remedy);
                }
                ast::Node::Reject { input, when, message } => {
                    let when = self.condition_expr(&env, when);
                    let when = self.seal(when, kind);
                    let reject = self.input_named(file, kind, input).map(|input| Reject {
                        input,
                        when,
                        message: message.clone(),
                    });
                    self.program.rejects.extend(reject);
                }
                _ => {}
            }
        }
        self.mention_named_members();
    }

    fn check_member(&mut self, clause: ClauseId, member: &Member<'a>) {
        let context = &member.context;
        let env = self.member_env(clause, &context.origin, context.kind);
        let (site, stage) = (env.site(member.item.span), context.stage.unwrap_or(self.program[clause].stage));
        match &member.item.node {
            ast::Node::Check(written) => {
                self.check_requirement(clause, Env { in_check: true, ..env }, written, member, stage)
            }
            ast::Node::Lots(lots) => {
                let applies = self.applies(clause, context, &[], site);
                self.check_lots(&env, lots, applies, stage, member.provenance(&lots.about.name));
            }
            ast::Node::Plot(plot) => {
                let applies = self.applies(clause, context, &[], site);
                self.check_plot(&env, plot, applies, stage);
            }
            ast::Node::Let(written) => {
                let mut values = self.program[clause].values.iter().copied();
                if let Some(value) = values.find(|&value| self.program[value].name == written.about.name.text) {
                    self.program[value].applies = self.applies(clause, context, &[], site);
                }
            }
            _ => {}
        }
    }

    fn check_requirement(
        &mut self,
        clause: ClauseId,
        env: Env,
        written: &ast::Check,
        member: &Member<'a>,
        stage: Stage,
    ) {
        let (kind, provenance) = (member.context.kind, member.provenance(&written.about.name));
        let stated = self.condition_expr(&env, &written.requirement);
        let requirement = if written.prohibition.is_some() { self.absence_of(stated) } else { stated };
        let applies = self.applies(clause, &member.context, &written.guards, provenance.site);
        let old = member.replaces.and_then(|old| if let ast::Node::Check(old) = &old.node { Some(old) } else { None });
        let inherited = old.and_then(|old| self.tag(env.file, &old.tag.as_ref()?.text));
        let check = Check {
            name: written.about.name.text.clone(),
            clause,
            kind,
            strength: written.strength,
            prohibition: written.prohibition,
            stage,
            label: member.label(&written.about.label),
            tag: written.tag.as_ref().and_then(|name| self.tag_named(env.file, name)).or(inherited),
            plotted: written.plotted || old.is_some_and(|old| old.plotted),
            formula: written.about.formula.clone(),
            applies: applies.map(|applies| self.seal(applies, kind)),
            requirement: self.seal(requirement, kind),
            says: written.says.as_ref().map(|(text, span)| self.sentence(&env, text, *span)),
            same: written.same.iter().map(super::statements::twin).collect(),
            provenance,
        };
        self.add_check(check);
    }

    pub(super) fn add_check(&mut self, check: Check) -> CheckId {
        let id = CheckId::new(self.program.checks.len());
        self.mention(check.provenance.site, Symbol::Check(id));
        self.program[check.clause].checks.push(id);
        self.program.checks.push(check);
        id
    }

    /// What a check with a negative word requires. A person signs that it is kept, never that it is broken.
    fn absence_of(&mut self, forbidden: Expr) -> Expr {
        let site = forbidden.site;
        if is_signature(&forbidden) {
            return forbidden;
        }
        if let Some(signature) = unnegated_signature(&forbidden, false) {
            let message =
                text!("这样写，签认之后反而不满足", "as this is written, a sign-off would make the check fail");
            let help = text!(
                "经签认才允许的情形，请写 `… and not signed`",
                "for what a sign-off allows, write `… and not signed`"
            );
            self.error_with("type", signature, message, help);
        }
        Expr { node: Node::Not(Box::new(forbidden)), ty: Type::Bool, site }
    }

    fn tag(&self, file: FileId, name: &str) -> Option<TagId> {
        self.program
            .tags
            .iter()
            .position(|tag| tag.name == name && self.reaches(file, tag.pack, || Declared::Tag(name.to_owned())))
            .map(TagId::new)
    }

    pub(super) fn tag_named(&mut self, file: FileId, name: &ast::Name) -> Option<TagId> {
        let (site, typed) = (Site { file, span: name.span }, &name.text);
        let found = self.tag(file, typed);
        match found {
            Some(tag) => self.mention(site, Symbol::Tag(tag)),
            None => {
                let known: Vec<_> = self.program.tags.iter().map(|tag| tag.name.clone()).collect();
                self.unknown(site, text!("没有名为 `{typed}` 的标签", "there is no tag named `{typed}`"), &known);
            }
        }
        found
    }
}

fn is_signature(expr: &Expr) -> bool {
    matches!(expr.node, Node::Signed | Node::Justified)
}

fn unnegated_signature(expr: &Expr, negated: bool) -> Option<Site> {
    let inside = negated != matches!(expr.node, Node::Not(_));
    let own = (is_signature(expr) && !negated).then_some(expr.site);
    own.or_else(|| expr.children().into_iter().find_map(|child| unnegated_signature(child, inside)))
}
