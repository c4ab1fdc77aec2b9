//! The acceptance tables: each tagged check, with its limits, what was measured and its pass rate.

use std::collections::BTreeMap;

use tiaowen_engine::{Finding, Inspector, Status, Thing};
use tiaowen_lang::program::{CheckId, TagId};

use super::{Block, Document, RichText, Section, row};
use crate::document::plots::Measures;
use crate::wording::{Words, say};

/// Up to this many things directly under the project get tables of their own.
const APART: usize = 12;

/// The share of results that pass, in thousandths. It is rounded down, so 100% means all of them.
pub(crate) fn pass_rate(passed: usize, applicable: usize) -> Option<usize> {
    (passed * 1000).checked_div(applicable)
}

impl Words<'_> {
    fn acceptance_row(&self, inspector: &mut Inspector, check: CheckId, findings: &[Finding]) -> Vec<RichText> {
        let count = |keep: fn(Status) -> bool| findings.iter().filter(|finding| keep(finding.status)).count();
        let (passed, unmet) = (count(|status| status == Status::Pass), count(Status::is_unmet));
        let groups = Measures::of(inspector, findings.iter().copied());
        let (limits, range) = match &groups[..] {
            _ if self.program[check].is_signoff() => (self.pick("须经签认", "needs a sign-off").into(), "—".to_owned()),
            [only] => (only.limits(self).into(), only.range(self)),
            _ => {
                let asked = inspector.trace(findings[0]).requirement.map(|working| self.symbols(&working.term));
                (asked.map_or_else(|| "—".into(), RichText::from), "—".to_owned())
            }
        };
        let unrecorded = findings.iter().filter(|finding| finding.subject.kind != self.program[check].kind).count();
        // Where records are missing, nobody knows how many things there are to pass.
        let rate = match pass_rate(passed, findings.len()) {
            Some(rate) if unrecorded == 0 => format!("{}.{}%", rate / 10, rate % 10),
            _ => self.pick("缺记录", "no records").to_owned(),
        };
        row![
            format!("{} {}", self.clause(self.program[check].clause), self.check_label(check)),
            limits,
            range,
            findings.len() - unrecorded,
            passed,
            unmet,
            findings.len() - passed - unmet - unrecorded,
            rate,
            self.status(findings.iter().map(|finding| finding.status).min().unwrap_or(Status::Unknown)),
        ]
    }
}

impl Document<'_> {
    pub fn acceptance(&self) -> Section {
        let (words, program) = (self.words, self.words.program);
        let main_things: usize =
            program.vocabulary[Thing::PROJECT.kind].children.iter().map(|&kind| words.facts.count(kind)).sum();
        let mut tables: BTreeMap<Thing, BTreeMap<TagId, Vec<Vec<RichText>>>> = BTreeMap::new();
        for tally in words.applicable().filter(|tally| tally.checks.iter().any(|&check| program[check].tag.is_some())) {
            let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
            for finding in tally.findings().filter(|finding| finding.status != Status::NotApplicable) {
                let top = if main_things <= APART { words.top(finding.subject) } else { Thing::PROJECT };
                if let Some(tag) = program[finding.check].tag {
                    groups.entry((top, tag, finding.check)).or_default().push(finding);
                }
            }
            let mut inspector = words.outcome.inspector();
            for ((top, tag, check), findings) in groups {
                let row = words.acceptance_row(&mut inspector, check, &findings);
                tables.entry(top).or_default().entry(tag).or_default().push(row);
            }
        }
        let headings = words.pick(
            ["检查项", "限值", "实测范围", "检查", "满足", "未满足", "未判定", "合格率", "结果"],
            ["Check", "Limit", "Measured", "Count", "Met", "Not met", "Open", "Pass rate", "Result"],
        );
        let mut blocks = Vec::new();
        for (top, by_tag) in tables {
            blocks.push(Block::Heading(words.thing(top)));
            for (tag, rows) in by_tag {
                blocks.push(Block::Lead(words.label(&program[tag].label, &program[tag].name).to_owned()));
                blocks.extend(Block::table(&headings, &[18, 15, 15, 8, 8, 8, 8, 9, 11], rows));
            }
        }
        if !blocks.is_empty() {
            blocks.push(Block::Note(say!(
                words,
                "合格率为满足数除以检查数，向下取至 0.1%。未判定（待定或出错）的不计为满足。",
                "The pass rate is those met over all those counted, rounded down to 0.1%. An open result (unknown, or an error) is never counted as met."
            )));
        }
        words.section("acceptance", "验收项目汇总", "Acceptance tables", blocks)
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
