//! Amendments: one pack's changes to another.

use super::flatten::{Context, Gathered, Origin, target};
use super::values::Pending;
use super::{Checker, Def, Placed, Scope, Symbol};
use crate::program::*;
use crate::syntax::ast::{self, Node, Space};
use crate::{Diagnostic, text};

/// One item of an `amend` block.
#[derive(Clone, Copy)]
pub(super) struct Change<'a> {
    pub pack: PackId,
    pub block: &'a ast::Amend,
    pub block_site: Site,
    pub item: &'a ast::Item,
    /// None for an example or a reading, which changes nothing.
    pub amendment: Option<AmendmentId>,
}

impl<'a> Change<'a> {
    /// The clause that it touches, and the item in it or in the pack.
    fn aim(&self) -> (Option<&'a str>, Option<(Space, &'a str)>) {
        let named = target(self.item).map(|(space, name)| (space, name.text.as_str()));
        match (named, &self.block.target.clause) {
            (_, Some(clause)) => (Some(&clause.text), named),
            (Some((Space::Clause, number)), None) => (Some(number), None),
            _ => (None, named),
        }
    }

    /// What it does to which table, if it changes one row.
    pub fn row(&self) -> Option<(Action, &'a ast::Name, &'a ast::Row)> {
        let Node::Change(action, item) = &self.item.node else { return None };
        if let Node::Row(table, row) = &item.node { Some((*action, table, row)) } else { None }
    }

    fn is_whole_clause(&self) -> bool {
        self.block.target.clause.is_none() && self.aim().0.is_some()
    }

    fn conflicts_with(&self, other: &Self) -> bool {
        let ((clause, item), (other_clause, other_item)) = (self.aim(), other.aim());
        let same = item.is_some() && item == other_item || self.is_whole_clause() || other.is_whole_clause();
        // Within one block on a clause, withdrawing a check and adding one of that name is one amendment.
        let together = self.block_site == other.block_site && self.block.target.clause.is_some();
        // Whether two changes are of one row shows when the table is checked.
        let rows = self.row().is_some() && other.row().is_some();
        self.pack == other.pack && clause == other_clause && same && !together && !rows && other.amendment.is_some()
    }
}

impl<'a> Checker<'a> {
    pub(super) fn collect_amendments(&mut self) {
        for Placed { file, item } in self.top_items() {
            let Node::Amend(block) = &item.node else { continue };
            let Some(name) = &block.target.pack else { continue };
            let Some(pack) = self.pack_named(file, name) else { continue };
            if pack == self.home(file) {
                self.error(
                    "amendment",
                    Site { file, span: name.span },
                    text!("规则包不能修订它自己", "a pack cannot amend itself"),
                );
                continue;
            }
            let block_site = Site { file, span: item.span };
            for item in &block.members {
                self.collect_change(Change { pack, block, block_site, item, amendment: None });
            }
        }
    }

    fn collect_change(&mut self, mut change: Change<'a>) {
        let file = change.block_site.file;
        let site = Site { file, span: target(change.item).map_or(change.item.span, |(_, name)| name.span) };
        let (clause, item) = change.aim();
        if let Node::Change(action, changed) = &change.item.node
            && let Node::Choice { name, values, .. } = &changed.node
        {
            return self.add_choice_values(change, *action, name, values);
        }
        if change.row().is_some_and(|(action, _, row)| row.cells.is_empty() != (action == Action::Withdraw)) {
            let message = text!(
                "`withdraw row` 只写键；`replace row` 和 `add row` 还要写 `=>` 和值",
                "`withdraw row` has only keys, and `replace row` and `add row` have `=>` and values too"
            );
            return self.error("amendment", site, message);
        }
        if clause.is_none() && !matches!((item, &change.item.node), (Some((Space::Callable, _)), Node::Change(..))) {
            let help = text!(
                "修改一条之内的内容，请写 `amend 规则包 条号`",
                "to change what is inside a clause, write `amend PACK NUMBER`"
            );
            if !matches!(change.item.node, Node::Broken(_)) {
                self.error_with(
                    "amendment",
                    site,
                    text!(
                        "这里只能修订整条、表、表的一行、函数或选项",
                        "only a clause, table, row, function or choice can be amended here"
                    ),
                    help,
                );
            }
            return;
        }
        let action = match change.item.node {
            Node::Change(action, _) => action,
            Node::Withdraw(..) => Action::Withdraw,
            _ => return self.changes.push(change),
        };
        if let Some(first) =
            self.changes.iter().find(|other| change.conflicts_with(other)).and_then(|other| other.amendment)
        {
            let what = [clause, item.map(|item| item.1)].into_iter().flatten().collect::<Vec<_>>().join(" ");
            let (first, pack) = (&self.program[first], &self.program[change.pack].id);
            let (one, other) = (&self.program[first.by].id, &self.program[self.home(file)].id);
            let error =
                Diagnostic::error("amendment", text!("{pack} {what} 被修订了两次", "{pack} {what} is amended twice"))
                    .label(&self.program[file].file, site.span, text!("{other} 在这里修订", "by {other} here"))
                    .label(
                        &self.program[first.site.file].file,
                        first.site.span,
                        text!("{one} 在这里修订", "by {one} here"),
                    )
                    .help(text!("先后顺序不起作用：请只保留一处", "order never decides: keep one of them"));
            return self.report(site, error);
        }
        change.amendment = Some(AmendmentId::new(self.program.amendments.len()));
        self.program.amendments.push(Amendment {
            by: self.home(file),
            pack: change.pack,
            clause: clause.map(String::from),
            item: item.map(|(_, name)| name.to_owned()),
            action,
            reason: change.block.reason.clone(),
            site,
        });
        self.changes.push(change);
    }

    fn add_choice_values(&mut self, change: Change, action: Action, name: &ast::Name, values: &[ast::ChoiceValue]) {
        let (file, typed) = (change.block_site.file, &name.text);
        let site = Site { file, span: name.span };
        if action != Action::Add || change.block.target.clause.is_some() {
            let message = text!(
                "选项只能增加，且写在不带条号的 `amend` 中",
                "a choice can only be added to, in an `amend` that names no clause"
            );
            return self.error("amendment", site, message);
        }
        let choices = self.program.vocabulary.choices.iter().filter(|choice| self.sees(change.pack, choice.pack));
        let known: Vec<_> = choices.map(|choice| choice.name.clone()).collect();
        let Some(choice) = self.choice_named(file, typed).filter(|_| known.contains(typed)) else {
            let pack = &self.program[change.pack].id;
            return self.unknown(site, text!("{pack} 中没有选项 `{typed}`", "{pack} has no choice `{typed}`"), &known);
        };
        self.mention(site, Symbol::Choice(choice));
        if self.is_original(file) {
            self.declare_choice_values(file, choice, values);
        }
        let (by, pack, reason) = (self.home(file), change.pack, change.block.reason.clone());
        self.program.amendments.push(Amendment {
            by,
            pack,
            clause: None,
            item: Some(typed.clone()),
            action,
            reason,
            site,
        });
    }

    /// Finds the table of each row that is changed, with its copies in the clauses that include it.
    pub(super) fn aim_row_changes(&mut self) {
        for change in self.changes.clone() {
            let (Some((_, name, _)), (number, _)) = (change.row(), change.aim()) else { continue };
            let clause = number.and_then(|number| self.program.clause(change.pack, number));
            if number.is_some() && clause.is_none() {
                continue;
            }
            let is_there = |id: &TableId| match (self.pending.get(&Def::Table(*id)), clause) {
                (Some(Pending::Table(env, _)), Some(clause)) => {
                    env.clause == Some(clause) || env.chain.contains(&clause)
                }
                (Some(Pending::Table(env, _)), None) => env.pack == change.pack && env.clause.is_none(),
                _ => false,
            };
            let there: Vec<_> = (0..self.program.tables.len()).map(TableId::new).filter(is_there).collect();
            let known: Vec<_> = there.iter().map(|&table| self.program[table].name.clone()).collect();
            let (site, typed) = (Site { file: change.block_site.file, span: name.span }, &name.text);
            if !known.contains(typed) && !self.is_broken(typed) {
                let help = text!(
                    "条文之内的表用 `amend 规则包 条号`，文件顶层的表用 `amend 规则包`",
                    "for a table inside a clause write `amend PACK NUMBER`, and for one at the top of a file `amend PACK`"
                );
                let error = self.diagnostic(
                    "unknown-name",
                    site,
                    text!("这里没有表 `{typed}`", "there is no table `{typed}` there"),
                );
                self.report(site, error.help(help).suggest(typed, known.iter().map(String::as_str)));
            }
            for (table, _) in there.into_iter().zip(known).filter(|(_, name)| name == typed) {
                self.mention(site, Symbol::Callable(Callee::Table(table)));
                self.row_changes.entry(table).or_default().push(change);
            }
        }
    }

    /// The items of one space at the top of the files, each with its pack, after whole items are added and replaced.
    pub(super) fn amended_items(&mut self, space: Space) -> Vec<(PackId, Placed<'a, ast::Item>, Option<AmendmentId>)> {
        let name_of = |item: &'a ast::Item| item.key().filter(|key| key.0 == space).map(|key| key.1.text.as_str());
        let own = self.top_items().into_iter().filter(|placed| name_of(placed.item).is_some());
        let mut items: Vec<_> = own.map(|placed| (self.home(placed.file), placed, None)).collect();
        for change in self.changes.clone().into_iter().filter(|change| change.row().is_none()) {
            let Some((_, name)) =
                target(change.item).filter(|key| key.0 == space && change.block.target.clause.is_none())
            else {
                continue;
            };
            let file = change.block_site.file;
            let position = items.iter().position(|one| one.0 == change.pack && name_of(one.1.item) == Some(&name.text));
            let new = change.item.members().first().map(|item| (change.pack, Placed { file, item }, change.amendment));
            match (&change.item.node, position, new) {
                (Node::Change(Action::Add, _), _, Some(new)) => items.push(new),
                (_, Some(position), Some(new)) => items[position] = new,
                (_, Some(position), None) => items[position].2 = change.amendment,
                _ => {
                    let known: Vec<_> = items
                        .iter()
                        .filter(|one| one.0 == change.pack)
                        .filter_map(|one| name_of(one.1.item))
                        .map(String::from)
                        .collect();
                    let (pack, typed) = (&self.program[change.pack].id, &name.text);
                    self.unknown(
                        Site { file, span: name.span },
                        text!("{pack} 中没有 `{typed}`", "{pack} has no `{typed}`"),
                        &known,
                    );
                }
            }
        }
        items
    }

    /// Reports each `amend` block whose clause doesn't exist.
    pub(super) fn check_amended_clauses(&mut self) {
        for change in self.changes.clone().iter().filter(|change| change.block.target.clause.is_some()) {
            self.clause_named(&self.env(change.block_site.file, None), &change.block.target);
        }
    }

    pub(super) fn amend_members(&mut self, into: &mut Gathered<'a>, base: &Context<'a>, including: &mut Vec<ClauseId>) {
        let clause = &self.program[into.clause];
        let aimed = |change: &&Change| {
            change.pack == clause.pack
                && change.row().is_none()
                && change.block.target.clause.as_ref().is_some_and(|number| number.text == clause.number)
        };
        let (additions, others): (Vec<Change>, Vec<Change>) = self
            .changes
            .iter()
            .filter(aimed)
            .partition(|change| matches!(change.item.node, Node::Change(Action::Add, _)));
        for changes in [others, additions] {
            for change in changes {
                let file = change.block_site.file;
                self.index.scopes.push(Scope { site: change.block_site, kind: base.kind, clause: Some(into.clause) });
                let origin = Origin {
                    file,
                    source: self.files[file.index()].2,
                    amendment: change.amendment,
                    ..base.origin.clone()
                };
                self.gather(into, std::slice::from_ref(change.item), &Context { origin, ..base.clone() }, including);
            }
            self.apply_changes(into);
        }
        if self.program[into.clause].withdrawn {
            // Other clauses may still use its values.
            into.members.retain(|member| matches!(member.item.node, Node::Let(_) | Node::Table(_)));
        }
    }
}
