//! What is open, assumed or unread, and what people have claimed, signed or accepted.

use tiaowen_engine::{Statement, Status, Thing};

use crate::document::{Block, Document, RichText, Section, Span, row};
use crate::wording::{Setting, say};

impl Document<'_> {
    /// What the unknown results wait for.
    pub fn open_items(&self) -> Section {
        let words = self.words;
        let spans = self.basis.open.iter();
        let spans =
            spans.map(|(finding, span)| row![words.check(finding.check), words.subject(finding.subject), span.clone()]);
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
                row![words.missing_label(one), words.some_subjects(&one.subjects), words.clauses(&one.clauses)]
            });
            let headings = words.pick(["资料", "对象", "条文"], ["Input", "Where", "Clauses"]);
            blocks.extend(Block::titled(title, Block::table(&headings, &[4, 3, 3], rows)));
        }
        if words.setting != Setting::Paper {
            blocks.extend(self.column_hints());
        }
        blocks.extend(self.reasons_wanted());
        let unsigned = words.unsigned().into_iter().map(|one| {
            let checks = words.statements(one.checks.iter().map(|&check| words.full_label(check)));
            row![words.clause(one.clause), RichText::prose(&checks), words.some_subjects(&one.subjects)]
        });
        blocks.extend(Block::titled(
            words.pick("待签认", "Waiting for a sign-off"),
            Block::table(&words.pick(["条文", "内容", "对象"], ["Clause", "What", "Where"]), &[3, 12, 5], unsigned),
        ));
        words.section("open", "待定事项", "Open items", blocks)
    }

    /// The unread columns that may hold what is missing. They name files, so a book has them in its appendix.
    pub fn column_hints(&self) -> Vec<Block> {
        let lines = self.words.hint_lines(&self.words.column_hints(&self.words.missing_inputs()));
        let note = |[question, line]: [String; 2]| Block::Note(RichText::from(question + " ").then(Span::Strong(line)));
        lines.into_iter().map(note).collect()
    }

    fn reasons_wanted(&self) -> Vec<Block> {
        let (words, mut inspector) = (self.words, self.words.outcome.inspector());
        let wanted = words.unexplained().into_iter().filter(|one| !words.is_crosscheck(one.first.check));
        let rows = wanted.map(|one| {
            row![
                words.check(one.first.check),
                words.some_subjects(&one.subjects),
                words.conclusion(&inspector.trace(one.first))
            ]
        });
        let table =
            Block::table(&words.pick(["检查项", "对象", "情况"], ["Check", "Where", "Found"]), &[3, 2, 5], rows);
        let blocks = table.into_iter().flat_map(|table| [table, Block::Note(words.what_a_reason_is().into())]);
        Block::titled(words.pick("须由具名人员说明理由", "Waiting for a named person's reason"), blocks)
    }

    /// The designer's figures, and those of others such as a laboratory, against ours.
    pub fn claims(&self) -> Section {
        let words = self.words;
        let claimed = self.audits.iter().map(|audit| {
            let status = match audit.agrees {
                Some(true) if audit.hides.is_empty() => Status::Pass,
                Some(true) => Status::Warn,
                Some(false) => Status::Fail,
                None => Status::Unknown,
            };
            let label = RichText::prose(words.label(&audit.label, &audit.name));
            let symbol = words.symbol(&audit.name, &audit.symbol).map(RichText::from);
            row![
                words.subject(audit.subject),
                RichText::joined([label].into_iter().chain(symbol), " "),
                audit.claimed.to_string(),
                audit.computed.text(words.language),
                Span::Marked(status, words.agreement(audit).to_owned()),
                audit.origin.to_string(),
            ]
        });
        let reported = words.comparisons().into_iter().map(|one| {
            let stands = match words.stands(&one) {
                (higher, true) => RichText::from(Span::Marked(Status::Warn, higher.to_owned())),
                (other, false) => other.into(),
            };
            let [given, computed] = [&one.given, &one.computed].map(|shown| shown.text(words.language));
            let origin = words.facts.origin(one.subject, Some(one.input)).to_string();
            row![words.subject(one.subject), words.input_label(one.input), given, computed, stands, origin]
        });
        let headings = words.pick(
            ["对象", "数值", "所报数值", "复核", "结果", "出处"],
            ["Subject", "Value", "Claimed", "Computed", "Result", "Where"],
        );
        let columns = if words.setting == Setting::Paper { 5 } else { 6 };
        let rows = claimed.chain(reported).map(|row| row[..columns].to_vec());
        let mut blocks = Vec::from_iter(Block::table(&headings[..columns], &[4, 7, 3, 3, 4, 4][..columns], rows));
        for audit in &self.audits {
            let subject = words.subject(audit.subject);
            for (loud, remark) in words.audit_remarks(audit) {
                let remark =
                    RichText::from(say!(words, "{subject}：", "{subject}: ")).then(remark).then(words.pick("。", "."));
                blocks.push(if loud { Block::Alarm(remark) } else { Block::Text(remark) });
            }
        }
        words.section("claims", "所报数值的复核", "Others' figures beside ours", blocks)
    }

    /// A row for each statement. Those made together, about a list of clauses, share one.
    fn statements<'s>(&self, said: &str, statements: impl Iterator<Item = (&'s Statement, RichText)>) -> Option<Block> {
        let (words, statements) = (self.words, Vec::from_iter(statements));
        let together = statements.chunk_by(|(a, one), (b, other)| {
            (a.thing, words.author(a), one.plain()) == (b.thing, words.author(b), other.plain())
        });
        let rows = together.map(|group| {
            let clauses = words.statements(group.iter().map(|(about, _)| words.stated_about(about)));
            let (about, said) = &group[0];
            row![clauses, words.subject(about.thing.unwrap_or(Thing::PROJECT)), said.clone(), words.author(about)]
        });
        Block::table(
            &words.pick(["条文", "范围", said, "签认人与日期"], ["Clauses", "Covers", said, "By"]),
            &[10, 2, 6, 4],
            rows,
        )
    }

    /// Sign-offs, departures that were accepted, defaults that stood in for inputs, and inputs that no check read.
    pub fn taken_as_given(&self) -> Section {
        let (words, project) = (self.words, self.words.outcome.project);
        let signoffs = project.signoffs.iter().map(|one| {
            let word = match one.holds {
                true => Span::Marked(Status::Pass, words.pick("符合", "holds").to_owned()),
                false => Span::Marked(Status::Fail, words.pick("不符合", "does not hold").to_owned()),
            };
            let lack = words.shortcoming(one).map(|lack| Span::Marked(Status::Warn, lack.to_owned()));
            let parts = [word].into_iter().chain(one.evidence.clone().map(Span::Text)).chain(lack);
            (&one.about, RichText::joined(parts.map(RichText::from), "\u{3000}"))
        });
        let mut blocks = Block::titled(
            words.pick("签认", "Sign-offs"),
            self.statements(words.pick("意见与依据", "Word and evidence"), signoffs),
        );
        let lapsed =
            project.lapsed.iter().map(|one| (&one.about, Span::Marked(Status::Unknown, words.lapse(one)).into()));
        blocks.extend(Block::titled(
            words.pick("已失效的签认与偏离理由", "Sign-offs and departures that have lapsed"),
            self.statements(words.pick("改动", "What changed"), lapsed),
        ));
        let departures = project.departures.iter().map(|one| (&one.about, one.reason.as_str().into()));
        blocks.extend(Block::titled(
            words.pick("已接受的偏离", "Accepted departures"),
            self.statements(words.pick("理由", "Reason"), departures),
        ));
        blocks.extend(Block::titled(
            words.pick("未给出而采用的假定", "Assumed, where an input was left out"),
            self.assumptions(),
        ));
        let unread = words.unread().into_iter().map(|(holder, inputs)| {
            Block::Note(RichText::from(say!(words, "{holder}：", "{holder}: ")).then(RichText::prose(&inputs)))
        });
        blocks
            .extend(Block::titled(words.pick("已给出而未被任何检查用到的输入", "Given, but read by no check"), unread));
        words.section("given", "签认、偏离与假定", "Sign-offs, departures and assumptions", blocks)
    }

    fn assumptions(&self) -> Option<Block> {
        let words = self.words;
        if words.setting == Setting::Paper {
            // A book works each of them out where it is used.
            let said = self.basis.assumed.iter().map(|one| RichText::from(words.assumption(one)));
            let said = RichText::joined(said, words.pick("；", "; "));
            let opening = words.pick(
                "下列输入未给出，取默认值或整个取值范围：",
                "Where these were not given, the default is assumed, or the whole range: ",
            );
            return (!said.is_empty())
                .then(|| Block::Note(RichText::from(opening).then(said).then(words.pick("。", "."))));
        }
        let rows = self.basis.assumed.iter().map(|one| {
            let how = one.line.assumption.clone().unwrap_or_default();
            row![one.line.label.as_str(), one.line.equation(), how, words.some_subjects(&one.subjects)]
        });
        Block::table(
            &words.pick(["输入", "取值", "说明", "对象"], ["Input", "Taken as", "Why", "Where"]),
            &[5, 8, 4, 4],
            rows,
        )
    }
}
