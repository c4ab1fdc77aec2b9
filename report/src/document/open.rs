//! What is open or assumed, and what people have claimed, signed or accepted.

use tiaowen_engine::{Statement, Status, Thing};

use super::{Block, Document, RichText, Section, Span, row};
use crate::wording::say;

impl Document<'_> {
    /// What the unknown results wait for.
    pub fn open_items(&self) -> Section {
        let words = self.words;
        let spans = self.basis.open.iter();
        let spans = spans
            .map(|(finding, span)| row![words.check(finding.check), words.subject(finding.subject), span.as_str()]);
        let mut blocks = Block::titled(
            words.pick("取决于未给出的系数", "It depends on coefficients that are left out"),
            Block::table(&words.pick(["检查项", "对象", "范围"], ["Check", "Where", "Span"]), &[3, 2, 5], spans),
        );
        for group in words.missing_inputs().chunk_by(|a, b| a.binds == b.binds) {
            let title = match group[0].binds {
                true => words.pick("缺少的资料", "Data that is missing"),
                false => words.pick("只有“宜”和“可”需要的资料", "Data that only advice needs"),
            };
            let rows = group.iter().map(|one| {
                let clauses = words.list(one.clauses.iter().map(|&clause| words.clause(clause)));
                row![words.missing_label(one), words.some_subjects(&one.subjects), clauses]
            });
            let headings = words.pick(["资料", "对象", "条文"], ["Input", "Where", "Clauses"]);
            blocks.extend(Block::titled(title, Block::table(&headings, &[4, 3, 3], rows)));
        }
        let unsigned = words.unsigned().into_iter().map(|one| {
            let checks = words.list(one.checks.iter().map(|&check| words.check_label(check)));
            row![words.clause(one.clause), checks, words.some_subjects(&one.subjects)]
        });
        blocks.extend(Block::titled(
            words.pick("待签认", "Waiting for a sign-off"),
            Block::table(&words.pick(["条文", "内容", "对象"], ["Clause", "What", "Where"]), &[3, 11, 6], unsigned),
        ));
        words.section("open", "待定事项", "Open items", blocks)
    }

    /// The designer's figures against ours.
    pub fn claims(&self) -> Section {
        let words = self.words;
        let rows = self.audits.iter().map(|audit| {
            let status = match audit.agrees {
                Some(true) if audit.hides.is_empty() => Status::Pass,
                Some(true) => Status::Warn,
                Some(false) => Status::Fail,
                None => Status::Unknown,
            };
            let label = words.label(&audit.label, &audit.name);
            let symbol =
                Some(words.named(&audit.name, &audit.symbol, &audit.label)).filter(|symbol| !symbol.is_plain());
            row![
                words.subject(audit.subject),
                RichText([Span::Text(format!("{label} "))].into_iter().chain(symbol.map(Span::Math)).collect()),
                audit.claimed.to_string(),
                audit.computed.text(words.language),
                Span::Marked(status, words.agreement(audit).to_owned()),
                audit.origin.to_string(),
            ]
        });
        let headings = words.pick(
            ["对象", "数值", "设计方", "复核", "结果", "出处"],
            ["Subject", "Value", "Claimed", "Computed", "Result", "Where"],
        );
        let mut blocks = Vec::from_iter(Block::table(&headings, &[4, 7, 3, 3, 4, 4], rows));
        for audit in &self.audits {
            let subject = words.subject(audit.subject);
            blocks.extend(words.audit_remarks(audit).into_iter().map(|(loud, remark)| {
                let remark = say!(words, "{subject}：{remark}。", "{subject}: {remark}.");
                if loud { Block::Alarm(remark) } else { Block::Text(remark.into()) }
            }));
        }
        words.section("claims", "设计方数值的复核", "The designer's figures", blocks)
    }

    /// A row for each statement. Those made together, about a list of clauses, share one.
    fn statements<'s>(&self, said: &str, statements: impl Iterator<Item = (&'s Statement, RichText)>) -> Option<Block> {
        let (words, statements) = (self.words, Vec::from_iter(statements));
        let together = statements.chunk_by(|(a, one), (b, other)| {
            (a.thing, words.author(a), one.plain()) == (b.thing, words.author(b), other.plain())
        });
        let rows = together.map(|group| {
            let clauses = words.list(group.iter().map(|(about, _)| {
                let pack = about.pack.iter().map(|pack| format!("{pack} "));
                pack.chain([about.clause.clone()])
                    .chain(about.check.iter().map(|check| format!("/{check}")))
                    .collect::<String>()
            }));
            let (about, said) = &group[0];
            row![clauses, words.subject(about.thing.unwrap_or(Thing::PROJECT)), said.clone(), words.author(about)]
        });
        Block::table(
            &words.pick(["条文", "对象", said, "记录"], ["Clauses", "Covers", said, "By"]),
            &[5, 3, 7, 5],
            rows,
        )
    }

    /// Defaults that stood in for inputs, departures that were accepted, and sign-offs.
    pub fn taken_as_given(&self) -> Section {
        let (words, project) = (self.words, self.words.outcome.project);
        let assumed = self.basis.assumed.iter().map(|one| {
            let how = one.line.assumption.clone().unwrap_or_default();
            row![one.line.label.as_str(), one.line.equation(), how, words.some_subjects(&one.subjects)]
        });
        let headings = words.pick(["输入", "取值", "说明", "对象"], ["Input", "Taken as", "Why", "Where"]);
        let mut blocks = Block::titled(
            words.pick("未给出而采用的假定", "Assumed, where an input was left out"),
            Block::table(&headings, &[5, 8, 4, 4], assumed),
        );
        let departures = project.departures.iter().map(|one| (&one.about, one.reason.as_str().into()));
        blocks.extend(Block::titled(
            words.pick("已接受的偏离", "Accepted departures"),
            self.statements(words.pick("理由", "Reason"), departures),
        ));
        let signoffs = project.signoffs.iter().map(|one| {
            let word = match one.holds {
                true => Span::Marked(Status::Pass, words.pick("符合", "holds").to_owned()),
                false => Span::Marked(Status::Fail, words.pick("不符合", "does not hold").to_owned()),
            };
            let evidence = one.evidence.iter().map(|evidence| Span::Text(format!("\u{3000}{evidence}")));
            (&one.about, RichText(std::iter::once(word).chain(evidence).collect()))
        });
        blocks.extend(Block::titled(
            words.pick("签认", "Sign-offs"),
            self.statements(words.pick("意见与依据", "Word and evidence"), signoffs),
        ));
        words.section("given", "假定、偏离与签认", "Assumptions, departures and sign-offs", blocks)
    }
}
