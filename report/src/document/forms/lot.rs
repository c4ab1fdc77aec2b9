//! A lot's acceptance record (检验批质量验收记录), one page a lot.

use tiaowen_engine::forms::Form;
use tiaowen_engine::{Allowance, Finding, Status, Thing};

use super::{Page, Papers, full_row};
use crate::document::sections::acceptance::{Acceptance, Item};
use crate::document::{Block, GridCell, GridRow, Look, RichText, Span};
use crate::wording::{Words, push_new, say};

/// With more items than this, the room for signatures shrinks so that the record keeps to its page.
const ROOMY: usize = 14;
/// How many unmet records an item names, and how many clauses and remedies a page does.
const NAMED: usize = 6;

pub(super) fn pages<'a>(papers: &Papers<'a>, id: &'a str, form: &'a Form) -> Vec<(String, Vec<Block>)> {
    let (words, mut acceptances) = (papers.words, papers.words.acceptances(false));
    // Items on the project itself belong on every page.
    if acceptances.iter().any(|one| one.top != Thing::PROJECT)
        && acceptances[0].top == Thing::PROJECT
        && acceptances[0].lot.is_none()
    {
        let shared = acceptances.remove(0).items;
        for (tag, items) in shared {
            acceptances.iter_mut().for_each(|one| one.items.entry(tag).or_default().extend(items.iter().cloned()));
        }
    }
    let page = |(position, acceptance): (usize, &Acceptance)| {
        let place = acceptance.lot.map_or_else(|| words.thing(acceptance.top), |lot| words.lot(lot));
        let lot_name = acceptance.lot.map(|lot| lot.name.clone()).filter(|name| !name.is_empty());
        let standards = words.standards().into_iter().filter(|&pack| words.outcome.governs(pack, acceptance.top));
        let standards = words.statements(standards.map(|pack| words.pack_name(pack)));
        let page = Page {
            name: Some(lot_name.unwrap_or_else(|| words.facts.id(acceptance.top).into_owned())),
            position: (position + 1, acceptances.len()),
            known: vec![("place", place.clone()), ("size", words.lot_size(acceptance)), ("standards", standards)],
            ..papers.page(id, form)
        };
        (place, page.lot_record(acceptance))
    };
    acceptances.iter().enumerate().map(page).collect()
}

impl Words<'_> {
    /// How many things a lot has. With no lots, it is the most that any item was checked on.
    fn lot_size(&self, acceptance: &Acceptance) -> String {
        let most =
            acceptance.items.values().flatten().max_by_key(|item| item.checked).filter(|item| !item.lacks_records);
        let counted = most.map(|item| (self.program[item.check].kind, item.checked));
        let size = acceptance.lot.map(|lot| (lot.kind, lot.size)).or(counted);
        size.map(|(kind, size)| format!("{} {size}", self.kind(kind))).unwrap_or_default()
    }

    /// The word for a result on a record. Only a pass is ever 合格.
    fn grade(&self, status: Status) -> Span {
        let word = match status {
            Status::Pass => self.pick("合格", "accepted"),
            Status::Fail => self.pick("不合格", "rejected"),
            Status::Warn | Status::Note => self.pick("有偏离", "departs"),
            _ => self.pick("待定", "open"),
        };
        Span::Marked(status, word.to_owned())
    }

    fn check_record(&self, item: &Item) -> RichText {
        let (checked, met, unmet) = (item.checked, item.met, item.unmet);
        let mut counted = match (checked, checked - met - unmet) {
            (0, _) => say!(self, "没有记录", "no records"),
            (1, _) => return item.measured.clone(),
            (_, 0) => say!(self, "查 {checked} 处，符合 {met} 处", "{checked} checked, {met} met"),
            (_, open) => {
                say!(self, "共 {checked} 处，符合 {met} 处，待定 {open} 处", "{checked} in all, {met} met, {open} open")
            }
        };
        if let (Some(rate), 1..) = (item.rate(), unmet) {
            let unmet = Vec::from_iter(item.unmet_on.iter().take(NAMED).map(|&thing| self.facts.id(thing)));
            let (named, more) =
                (self.list(unmet), if item.unmet > NAMED { self.pick(" 等", " and others") } else { "" });
            counted += &say!(self, "（{rate}）；不符合：{named}{more}", " ({rate}); not met: {named}{more}");
        }
        if item.sampling.is_some_and(|sampling| self.is_short(sampling)) {
            counted += self.pick("；抽样不足", "; too small a sample");
        }
        match item.measured.plain() == "—" {
            true => counted.into(),
            false => item.measured.clone().then(self.pick("；", "; ")).then(counted),
        }
    }

    /// What else stands against a lot: failures and open results that are none of its items.
    fn other_doubts(&self, acceptance: &Acceptance) -> Vec<String> {
        let bears = |finding: &Finding| {
            [acceptance.top, Thing::PROJECT].contains(&self.top(finding.subject))
                && acceptance.lot.is_none_or(|lot| self.bears_on(lot, finding.subject))
                && self.program[finding.check].strength.binds()
                && self.item_class(finding.check).is_none()
                && !self.program[finding.check].judges_lots()
                && self.outcome.allowance(*finding) != Some(Allowance::Remedied)
        };
        let mut said = Vec::new();
        for statuses in [&[Status::Fail][..], &[Status::Unknown, Status::Error]] {
            let mut clauses = Vec::new();
            for tally in self.applicable().filter(|tally| statuses.iter().any(|&status| tally.counts[status] > 0)) {
                if tally.findings().any(|finding| statuses.contains(&finding.status) && bears(&finding)) {
                    push_new(&mut clauses, self.program[tally.check()].clause);
                }
            }
            let (count, named) = (clauses.len(), self.clauses(&clauses[..clauses.len().min(NAMED)]));
            let (status, more) =
                (statuses[0].label(self.language), if count > NAMED { self.pick(" 等", " and others") } else { "" });
            said.extend((count > 0).then(|| {
                say!(
                    self,
                    "表列项目以外，另有 {count} 条{status}（{named}{more}）",
                    "beyond these items, clauses that are {status}: {count} ({named}{more})"
                )
            }));
        }
        said.into_iter().chain(self.objections()).collect()
    }

    fn remedies_in(&self, acceptance: &Acceptance) -> Vec<String> {
        let is_here = |remedy: &&tiaowen_engine::Remedy| {
            let holds = |lot| self.bears_on(lot, remedy.old) || remedy.new.is_some_and(|new| self.bears_on(lot, new));
            self.top(remedy.old) == acceptance.top && acceptance.lot.is_none_or(holds)
        };
        self.outcome.remedies().iter().filter(is_here).map(|remedy| self.remedy(remedy)).collect()
    }

    /// How each class of item came out, what else bears on the lot, and its remedies.
    fn lot_findings(&self, acceptance: &Acceptance) -> RichText {
        let is_whole = self.outcome.selection.clauses.is_empty();
        let classes = acceptance.items.iter().map(|(&tag, items)| {
            let binding = items.iter().filter(|item| self.program[item.check].strength.binds());
            let status = binding.map(|item| item.status).min().unwrap_or(Status::Pass);
            // Part of a class is not the class.
            let status = if is_whole { status } else { status.min(Status::Unknown) };
            RichText::from(format!("{} ", self.tag(tag))).then(self.grade(status))
        });
        let doubts = self.other_doubts(acceptance).into_iter().map(|doubt| RichText::from(Span::Strong(doubt)));
        let remedies = self.remedies_in(acceptance).into_iter().map(RichText::from);
        let all = RichText::joined(classes.chain(doubts).chain(remedies), self.pick("；", "; "));
        RichText::from(self.pick("按记录核查：", "By the records: ")).then(all).then(self.pick("。", "."))
    }
}

impl Page<'_> {
    fn lot_record(&self, acceptance: &Acceptance) -> Vec<Block> {
        let words = self.words;
        let headings = self.columns(
            ["验收项目", "设计要求及规范规定", "最小/实际抽样数量", "检查记录", "检查结果"],
            ["Item", "Design and code requirement", "Least / actual sample", "Record", "Result"],
        );
        let cells =
            headings.into_iter().zip([7, 4, 3, 7, 3]).map(|(heading, span)| GridCell::new(Look::Label, span, heading));
        let mut rows = self.header();
        rows.push(GridRow { cells: cells.collect(), height: 20 });
        let count = acceptance.items.values().map(Vec::len).sum::<usize>();
        for (&tag, items) in &acceptance.items {
            // Chinese runs down a narrow cell at the side, which English cannot.
            let is_at_side = words.pick(items.len() >= 3, false);
            if !is_at_side {
                rows.push(full_row(Look::Label, words.tag(tag)));
            }
            for (position, item) in items.iter().enumerate() {
                let side = GridCell::new(if position == 0 { Look::Label } else { Look::Continued }, 1, words.tag(tag));
                let clause = Span::Faint(format!(" {}", words.clause(words.program[item.check].clause)));
                let cells = [
                    GridCell::new(Look::Centred, 1, position + 1),
                    GridCell::new(
                        Look::Prose,
                        if is_at_side { 5 } else { 6 },
                        RichText::prose(&words.full_label(item.check)).then(clause),
                    ),
                    GridCell::new(Look::Centred, 4, item.limits.clone()),
                    GridCell::new(Look::Centred, 3, words.sample_sizes(item)),
                    GridCell::new(Look::Prose, 7, words.check_record(item)),
                    GridCell::new(Look::Centred, 3, words.grade(item.status)),
                ];
                let cells = is_at_side.then_some(side).into_iter().chain(cells).collect();
                rows.push(GridRow { cells, height: if count > ROOMY { 0 } else { 20 } });
            }
        }
        rows.push(full_row(Look::Prose, words.lot_findings(acceptance)));
        rows.extend(self.signatures(if count > ROOMY { 36 } else { 56 }));
        self.heading().into_iter().chain([Block::Grid(rows), self.foot()]).collect()
    }
}
