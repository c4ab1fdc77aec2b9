//! What is not met, and the questions that the cross-checks raise: every one is named, or said to be elsewhere.

use tiaowen_engine::{Finding, Inspector, Status, Tally};

use crate::document::{Block, Document, RichText, Section, Span, is_adverse, row};
use crate::wording::{Words, say};

/// Of one check's results, how many are told with what was found, and how many more are named.
const TOLD: usize = 5;
const NAMED: usize = 60;

/// The results of one check that came out alike, and that a checker must look at.
pub(crate) struct Unmet {
    pub findings: Vec<Finding>,
}

impl Unmet {
    pub fn first(&self) -> Finding {
        self.findings[0]
    }
}

impl Words<'_> {
    /// The standards' adverse results, or the cross-checks' that do not agree. What counts comes first, worst first.
    pub fn unmet(&self, crosschecks: bool) -> Vec<Unmet> {
        let is_raised = |status: Status| is_adverse(status) || crosschecks && status == Status::Unknown;
        let has_some =
            |tally: &&Tally| Status::ALL.into_iter().any(|status| is_raised(status) && tally.counts[status] > 0);
        let rank = |finding: &Finding| (self.outcome.allowance(*finding), finding.status);
        let mut all = Vec::new();
        for tally in self.applicable().filter(|tally| self.is_crosscheck(tally.check()) == crosschecks).filter(has_some)
        {
            let mut findings = Vec::from_iter(tally.findings().filter(|finding| is_raised(finding.status)));
            let rank = |finding: &Finding| (tally.allowance(finding.subject), finding.status);
            findings.sort_by_key(rank);
            all.extend(findings.chunk_by(|a, b| rank(a) == rank(b)).map(|alike| Unmet { findings: alike.to_vec() }));
        }
        all.sort_by_key(|one| (rank(&one.first()), !self.is_mandatory(self.program[one.first().check].clause)));
        all
    }

    /// A line for each of the first few results, and one that names the rest.
    pub fn unmet_lines(&self, inspector: &mut Inspector, unmet: &Unmet) -> Vec<RichText> {
        // One more takes no more room to tell than to name.
        let count = unmet.findings.len();
        let (told, rest) = unmet.findings.split_at(if count <= TOLD + 1 { count } else { TOLD });
        let mut lines = Vec::from_iter(told.iter().map(|&finding| {
            let (subject, trace) = (self.subject(finding.subject), inspector.trace(finding));
            RichText::from(say!(self, "{subject}：", "{subject}: ")).then(self.brief(finding, &trace))
        }));
        if !rest.is_empty() {
            let named = Vec::from_iter(rest.iter().take(NAMED).map(|finding| finding.subject));
            let (count, list) = (rest.len(), self.each_subject(&named, named.len()));
            lines.push(match count - named.len() {
                0 => say!(self, "另有 {count} 处：{list}", "{count} more: {list}").into(),
                more => say!(
                    self,
                    "另有 {count} 处：{list}；其余 {more} 处见电子表格报告",
                    "{count} more: {list}; the other {more} are in the Excel report"
                )
                .into(),
            });
        }
        lines
    }

    fn unmet_table(&self, crosschecks: bool) -> Option<Block> {
        let mut inspector = self.outcome.inspector();
        let rows = self.unmet(crosschecks).into_iter().map(|unmet| {
            let check = unmet.first().check;
            let mut title = RichText::from(Span::Link(check, self.check(check)));
            if self.is_mandatory(self.program[check].clause) {
                title = title.then(Span::Strong(say!(self, "【强制性条文】", " [mandatory]")));
            }
            row![
                self.mark(unmet.first()),
                title,
                RichText::joined(self.unmet_lines(&mut inspector, &unmet), Span::Break)
            ]
        });
        Block::table(
            &self.pick(["结果", "检查项", "对象与情况"], ["Result", "Check", "Where, and what was found"]),
            &[3, 6, 13],
            rows,
        )
    }
}

impl Document<'_> {
    /// The requirements of the standards that are not met.
    pub fn not_met(&self) -> Vec<Block> {
        Block::titled(self.words.pick("未满足的要求", "What is not met"), self.words.unmet_table(false))
    }

    /// The questions that the cross-checks raise.
    pub fn questions(&self) -> Vec<Block> {
        let words = self.words;
        let is_unexplained = words.unexplained().iter().any(|one| words.is_crosscheck(one.first.check));
        let how = is_unexplained.then(|| Block::Note(words.what_a_reason_is().into()));
        let title =
            words.pick("资料核对提出的问题（不是标准条文）", "What the cross-checks ask (not clauses of a standard)");
        Block::titled(title, words.unmet_table(true).into_iter().chain(how))
    }

    /// What was cross-checked, and found to agree.
    pub fn crosschecks(&self) -> Section {
        let words = self.words;
        let agrees = |tally: &&Tally| {
            words.is_crosscheck(tally.check()) && tally.counts[Status::Pass] == tally.counts.applicable()
        };
        let labels = words.statements(words.applicable().filter(agrees).map(|tally| words.check_label(tally.check())));
        let said = say!(
            words,
            "资料核对把所给的数字互相对照，不是标准条文，只在两方面的资料都已给出时进行。以下各项未见矛盾：{labels}。",
            "Cross-checks hold the given figures against one another. They are no standard's clauses, and speak only where both sides are given. These found nothing amiss: {labels}."
        );
        words.section(
            "crosschecks",
            "资料核对",
            "Cross-checks",
            (!labels.is_empty()).then(|| Block::Note(RichText::prose(&said))),
        )
    }

    /// Each record that was replaced or measured again, with what was wrong with it.
    pub fn remedies(&self) -> Section {
        let (words, mut inspector) = (self.words, self.words.outcome.inspector());
        let rows = words.outcome.remedies().iter().map(|remedy| {
            let findings =
                words.applicable().filter_map(|tally| tally.on(remedy.old)).filter(|one| is_adverse(one.status));
            let faults = Vec::from_iter(findings.map(|finding| {
                let check = words.check_title(finding.check);
                RichText::from(say!(words, "{check}：", "{check}: ")).then(words.conclusion(&inspector.trace(finding)))
            }));
            let state = match remedy.is_closed() {
                true => RichText::from(words.remedy_state(remedy)),
                false => Span::Marked(Status::Unknown, words.remedy_state(remedy)).into(),
            };
            let faults = if faults.is_empty() { "—".into() } else { RichText::joined(faults, Span::Break) };
            row![words.subject(remedy.old), faults, remedy.label.get(words.language), state]
        });
        let headings = words
            .pick(["原记录", "原有的问题", "处理方式", "处理结果"], ["Record", "What was wrong", "Remedy", "Outcome"]);
        words.section("remedies", "处理记录", "Remedies", Block::table(&headings, &[4, 8, 4, 7], Vec::from_iter(rows)))
    }
}
