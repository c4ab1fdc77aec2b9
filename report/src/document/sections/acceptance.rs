//! The acceptance tables: each tagged check, with its limits, what was measured and its pass rate, lot by lot.

use std::collections::BTreeMap;

use tiaowen_engine::{Allowance, Finding, Inspector, Lot, LotItem, Status, Thing};
use tiaowen_lang::program::{CheckId, TagId};

use unicode_width::UnicodeWidthStr;

use crate::document::plots::Measures;
use crate::document::{Block, Document, RichText, Section, row};
use crate::wording::{Words, say};

/// Up to this many things directly under the project get tables of their own, and so many lots.
const APART: usize = 12;
const LOTS: usize = 24;
/// The widest that a requirement in words is given as a limit, in digits.
const LONG_LIMIT: usize = 44;

/// The share of results that pass, in thousandths. It is rounded down, so 100% means all of them.
pub(crate) fn pass_rate(passed: usize, applicable: usize) -> Option<usize> {
    (passed * 1000).checked_div(applicable)
}

/// The same, as it is printed.
pub(crate) fn percent(passed: usize, applicable: usize) -> Option<String> {
    let rate = pass_rate(passed, applicable)?;
    Some(if rate == 1000 { "100%".to_owned() } else { format!("{}.{}%", rate / 10, rate % 10) })
}

/// One check, over some of its results.
#[derive(Clone)]
pub(crate) struct Item<'a> {
    pub check: CheckId,
    pub limits: RichText,
    /// From the least that was measured to the greatest, or what was found if there is one result.
    pub measured: RichText,
    pub checked: usize,
    pub met: usize,
    pub unmet: usize,
    /// The first few things that it is not met on.
    pub unmet_on: Vec<Thing>,
    /// Whether records are missing, so that nobody knows how many things there are to pass.
    pub lacks_records: bool,
    pub status: Status,
    /// Where it is judged by lot.
    pub sampling: Option<&'a LotItem>,
}

/// The items of one lot; or, where there are no lots, of one thing directly under the project.
pub(crate) struct Acceptance<'a> {
    pub top: Thing,
    pub lot: Option<&'a Lot>,
    pub items: BTreeMap<TagId, Vec<Item<'a>>>,
}

impl Item<'_> {
    pub fn rate(&self) -> Option<String> {
        percent(self.met, self.checked).filter(|_| !self.lacks_records)
    }
}

impl<'a> Words<'a> {
    /// The class of acceptance item that a check is. A tag that formulas read marks something else.
    pub fn item_class(&self, check: CheckId) -> Option<TagId> {
        let is_item = !self.is_crosscheck(check) && !self.program[check].judges_lots();
        self.program[check].tag.filter(|&tag| is_item && !self.program[tag].is_read)
    }

    /// Sums up some results of one check. There must be at least one.
    pub fn item(&self, inspector: &mut Inspector, findings: &[Finding]) -> Item<'a> {
        let first = findings.iter().copied().min_by_key(|finding| finding.status).unwrap_or(findings[0]);
        let (check, trace) = (first.check, inspector.trace(first));
        let count = |keep: fn(Status) -> bool| findings.iter().filter(|finding| keep(finding.status)).count();
        let asked = || match trace.requirement.as_ref().map(|working| self.asked(&working.term)) {
            // A long sentence would not fit a cell, and the check's label says the same.
            Some(asked) if asked.has_words() && asked.to_string().width() > LONG_LIMIT => {
                self.pick("按条文", "as the clause says").into()
            }
            Some(asked) => RichText::from(asked),
            None => "—".into(),
        };
        let is_simple = trace.requirement.as_ref().is_some_and(|working| working.term.is_comparison());
        let (limits, measured) = match (&Measures::of(inspector, findings.iter().copied())[..], findings) {
            _ if self.program[check].is_signoff() => {
                let said = self.pick(
                    ["须经签认", "已签认", "签认不符合", "未签认"],
                    ["a sign-off", "signed", "signed against", "not signed"],
                );
                let lack = self.outcome.signoff(first).and_then(|signoff| self.shortcoming(signoff));
                let state = match first.status {
                    Status::Pass => {
                        lack.map_or(said[1].to_owned(), |lack| say!(self, "已签认（{lack}）", "signed ({lack})"))
                    }
                    Status::Unknown => said[3].to_owned(),
                    _ => said[2].to_owned(),
                };
                (said[0].into(), state.into())
            }
            ([only], _) if is_simple => (only.limits(self).into(), only.range(self).into()),
            (_, [_]) => (asked(), self.brief(first, &trace).into()),
            (groups @ [_, ..], _) if is_simple => (asked(), Measures::whole_range(groups, self).into()),
            _ => (asked(), "—".into()),
        };
        let unrecorded =
            findings.iter().filter(|finding| finding.subject.kind != self.program[finding.check].kind).count();
        Item {
            check,
            limits,
            measured,
            checked: findings.len() - unrecorded,
            met: count(|status| status == Status::Pass),
            unmet: count(Status::is_unmet),
            unmet_on: findings.iter().filter(|one| one.status.is_unmet()).take(APART).map(|one| one.subject).collect(),
            lacks_records: unrecorded > 0,
            status: first.status,
            sampling: None,
        }
    }

    /// An item that is judged by lot, as the lot's own count has it. Its sample may be empty.
    fn sampled_item(&self, inspector: &mut Inspector, findings: &[Finding], sampling: &'a LotItem) -> Item<'a> {
        let measured = (!findings.is_empty()).then(|| self.item(inspector, findings));
        let (limits, measured, unmet_on) = measured
            .map_or(("—".into(), "—".into(), Vec::new()), |item| (item.limits, item.measured, item.unmet_on));
        let LotItem { check, taken, met, status, .. } = *sampling;
        Item {
            check,
            limits,
            measured,
            checked: taken,
            met,
            unmet: taken - met,
            unmet_on,
            lacks_records: false,
            status,
            sampling: Some(sampling),
        }
    }

    /// The tables of every lot, and of every thing directly under the project that has none. `merged` puts the
    /// latter in one.
    pub fn acceptances(&self, merged: bool) -> Vec<Acceptance<'a>> {
        let (outcome, mut inspector) = (self.outcome, self.outcome.inspector());
        let has_lots = |top: Thing| outcome.lots.iter().any(|lot| self.top(lot.parent) == top);
        let mut results = BTreeMap::<Thing, BTreeMap<usize, Vec<Finding>>>::new();
        for (number, tally) in outcome.tallies.iter().enumerate() {
            if tally.checks.iter().all(|&check| self.item_class(check).is_none()) {
                continue;
            }
            let stands = |finding: &Finding| {
                finding.status != Status::NotApplicable && tally.allowance(finding.subject) != Some(Allowance::Remedied)
            };
            for finding in tally.findings().filter(stands).filter(|finding| self.item_class(finding.check).is_some()) {
                let top = Some(self.top(finding.subject)).filter(|&top| !merged || has_lots(top));
                results.entry(top.unwrap_or(Thing::PROJECT)).or_default().entry(number).or_default().push(finding);
            }
        }
        for lot in &outcome.lots {
            results.entry(self.top(lot.parent)).or_default();
        }
        let mut all = Vec::new();
        for (&top, by_check) in &results {
            let lots = Vec::from_iter(outcome.lots.iter().filter(|lot| self.top(lot.parent) == top).map(Some));
            for lot in if lots.is_empty() { vec![None] } else { lots } {
                all.push(Acceptance { top, lot, items: self.items(&mut inspector, by_check, lot) });
            }
        }
        all
    }

    /// `results` are by each check's place among the tallies.
    fn items(
        &self,
        inspector: &mut Inspector,
        results: &BTreeMap<usize, Vec<Finding>>,
        lot: Option<&'a Lot>,
    ) -> BTreeMap<TagId, Vec<Item<'a>>> {
        let mut items = BTreeMap::<_, Vec<_>>::new();
        for (number, tally) in self.outcome.tallies.iter().enumerate() {
            let is_in_lot = |finding: &Finding| lot.is_none_or(|lot| self.bears_on(lot, finding.subject));
            let findings = Vec::from_iter(results.get(&number).into_iter().flatten().copied().filter(is_in_lot));
            let item = match lot.and_then(|lot| lot.items.iter().find(|item| tally.checks.contains(&item.check))) {
                Some(sampling) => self.sampled_item(inspector, &findings, sampling),
                None if findings.is_empty() => continue,
                None => self.item(inspector, &findings),
            };
            if let Some(tag) = self.item_class(item.check) {
                items.entry(tag).or_default().push(item);
            }
        }
        // A tag that only sign-offs carry marks those for something else, such as their dates.
        items.retain(|&tag, _| self.program.checks.iter().any(|check| check.tag == Some(tag) && !check.is_signoff()));
        items
    }

    /// "12 / 15": the sample that is needed, and the one taken.
    pub fn sample_sizes(&self, item: &Item) -> String {
        let least =
            item.sampling.map_or(self.pick("全数", "all").to_owned(), |sampling| self.least_of(sampling)[0].clone());
        format!("{least} / {}", item.checked)
    }

    /// A lot's verdict, with its size.
    fn lot_heading(&self, lot: &Lot) -> RichText {
        let (name, size, kind) = (self.lot(lot), lot.size, self.kind(lot.kind));
        RichText::from(say!(self, "{name}（{kind} {size}）\u{3000}", "{name} ({kind}: {size})\u{3000}"))
            .then(self.status(lot.status))
    }

    fn acceptance_table(&self, acceptance: &Acceptance) -> Option<Block> {
        let count = if acceptance.lot.is_some() {
            self.pick("应检 / 实检", "Needed / taken")
        } else {
            self.pick("检查数", "Count")
        };
        let headings = self.pick(
            ["类别", "检查项", "限值", "实测", count, "满足", "未满足", "合格率", "结果"],
            ["Class", "Check", "Limit", "Measured", count, "Met", "Not met", "Pass rate", "Result"],
        );
        let rows = acceptance.items.iter().flat_map(|(&tag, items)| {
            items.iter().map(move |item| {
                let mut rate = item.rate().unwrap_or_else(|| self.pick("缺记录", "no records").to_owned());
                if let Some(sampling) = item.sampling.filter(|_| item.unmet > 0) {
                    let [_, least] = self.least_of(sampling);
                    rate += &say!(self, "（须 {least}）", " (needs {least})");
                }
                let count = if acceptance.lot.is_some() {
                    self.sample_sizes(item).into()
                } else {
                    RichText::from(item.checked)
                };
                let (title, limits, measured) =
                    (self.check_title(item.check), item.limits.clone(), item.measured.clone());
                row![
                    self.tag(tag),
                    RichText::prose(&title),
                    limits,
                    measured,
                    count,
                    item.met,
                    item.unmet,
                    rate,
                    self.status(item.status)
                ]
            })
        });
        Block::table(&headings, &[10, 22, 16, 16, 9, 6, 7, 8, 9], rows)
    }
}

impl Document<'_> {
    pub fn acceptance(&self) -> Section {
        let (words, program) = (self.words, self.words.program);
        let main_things: usize =
            program.vocabulary[Thing::PROJECT.kind].children.iter().map(|&kind| words.facts.count(kind)).sum();
        let (mut acceptances, mut blocks) = (words.acceptances(main_things > APART), Vec::new());
        if acceptances.len() > LOTS {
            acceptances.sort_by_key(|one| one.lot.map(|lot| lot.status));
            let lots =
                acceptances.split_off(LOTS).into_iter().filter_map(|one| one.lot).map(|lot| words.lot_heading(lot));
            let opening = words
                .pick("其余检验批，各项的抽样见其验收记录：", "The other lots, whose items are on their own records: ");
            blocks.push(Block::Note(RichText::from(opening).then(RichText::joined(lots, words.pick("；", "; ")))));
        }
        let tables = acceptances.iter().flat_map(|one| {
            let title = one.lot.map_or_else(|| words.thing(one.top).into(), |lot| words.lot_heading(lot));
            std::iter::once(Block::Lead(title)).chain(words.acceptance_table(one))
        });
        blocks.splice(0..0, tables);
        if !blocks.is_empty() {
            blocks.push(Block::Note(RichText::from(words.pick(
                "合格率为满足数除以检查数，向下取至 0.1%。待定或出错的不计为满足。",
                "The pass rate is those met over all those counted, rounded down to 0.1%. An unknown result, or an error, is never counted as met.",
            ))));
        }
        words.section("acceptance", "验收项目", "Acceptance tables", blocks)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn one_failure_in_many_is_not_a_full_pass_rate() {
        assert_eq!(
            [(99_999, 100_000), (2, 3), (0, 0)].map(|(a, b)| super::pass_rate(a, b)),
            [Some(999), Some(666), None]
        );
    }
}
