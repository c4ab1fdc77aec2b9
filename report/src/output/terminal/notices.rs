//! What `tiaowen check` says beside the standards' results: cross-checks, lots, people's word, and what went unread.

use tiaowen_engine::{Inspector, Status};

use super::Writer;
use super::screen::Paint;
use crate::document::percent;
use crate::wording::say;

/// How many results of one cross-check are told, and how many lots, remedies or compared figures.
const TOLD: usize = 5;
const ROWS: usize = 24;

impl Writer<'_> {
    fn and_more(&mut self, indent: usize, count: usize, shown: usize) {
        if let more @ 1.. = count.saturating_sub(shown) {
            self.screen.line(indent, Paint::Faint, &say!(self.words, "另有 {more} 处", "and {more} more"));
        }
    }

    /// The cross-checks that do not agree, each result in its one sentence.
    pub(super) fn questions(&mut self, inspector: &mut Inspector) {
        let (words, raised) = (self.words, self.words.unmet(true));
        let Some(worst) = raised.iter().map(|one| one.first().status).min() else { return };
        let title = words.pick("资料核对（不是标准条文）", "Cross-checks (not clauses of a standard)");
        self.screen.heading(Paint::Of(worst), title);
        for one in raised {
            let (check, result) = (words.check(one.first().check), words.result(one.first()));
            self.screen.line(2, Paint::Strong, &say!(words, "{check}：{result}", "{check}: {result}"));
            for &finding in one.findings.iter().take(TOLD) {
                let (subject, said) = (words.subject(finding.subject), words.brief(finding, &inspector.trace(finding)));
                self.screen.line(4, Paint::Plain, &say!(words, "{subject}：{said}", "{subject}: {said}"));
            }
            self.and_more(4, one.findings.len(), TOLD);
        }
    }

    /// Each lot's verdict, with the items that are not met in full; and the remedies.
    pub(super) fn lots(&mut self) {
        let (words, mut lots) = (self.words, Vec::from_iter(&self.words.outcome.lots));
        lots.sort_by_key(|lot| lot.status);
        if !lots.is_empty() {
            self.screen.heading(Paint::Strong, words.pick("检验批", "Lots"));
        }
        for lot in lots.iter().take(ROWS) {
            let (name, status, kind, size) =
                (words.lot(lot), lot.status.label(words.language), words.kind(lot.kind), lot.size);
            self.screen.line(
                2,
                Paint::Of(lot.status),
                &say!(words, "{name}：{status}（{kind} {size}）", "{name}: {status} ({kind}: {size})"),
            );
            let rows = lot.items.iter().map(|item| {
                let ([needed, least], taken, met) = (words.least_of(item), item.taken, item.met);
                vec![
                    words.check_title(item.check),
                    say!(words, "应检 {needed}，实检 {taken}", "sample {taken}, needs {needed}"),
                    say!(
                        words,
                        "满足 {met}（{rate}，须 {least}）",
                        "{met} met ({rate}; needs {least})",
                        rate = percent(met, taken).unwrap_or_else(|| "—".to_owned())
                    ),
                    item.status.label(words.language).to_owned(),
                ]
            });
            self.screen.table(4, &Vec::from_iter(rows));
        }
        self.and_more(2, lots.len(), ROWS);
        let remedies = words.outcome.remedies();
        if !remedies.is_empty() {
            self.screen.heading(Paint::Strong, words.pick("处理记录", "Remedies"));
        }
        for remedy in remedies {
            self.screen.line(
                2,
                if remedy.is_closed() { Paint::Plain } else { Paint::Of(Status::Unknown) },
                &words.remedy(remedy),
            );
        }
    }

    /// What waits for a person, and the sign-offs that nobody stands behind.
    pub(super) fn people(&mut self, inspector: &mut Inspector) {
        let words = self.words;
        let unexplained = words.unexplained();
        if !unexplained.is_empty() {
            self.screen.heading(
                Paint::Of(Status::Unknown),
                words.pick("须由具名人员说明理由", "Waiting for a named person's reason"),
            );
            for one in &unexplained {
                let (check, whose) = (words.check(one.first.check), words.some_subjects(&one.subjects));
                self.screen.line(2, Paint::Plain, &say!(words, "[ ] {check}：{whose}", "[ ] {check}: {whose}"));
                if !words.is_crosscheck(one.first.check) {
                    self.screen.line(6, Paint::Plain, &words.conclusion(&inspector.trace(one.first)).to_string());
                }
                self.screen.line(6, Paint::Faint, &words.signoff_keys(one.first.check));
            }
            self.screen.line(2, Paint::Plain, words.what_a_reason_is());
            let how = words.pick(
                "写法：在工程文件中加一条 [[signoff]]，照抄该项下面的各键，再写 holds = true、by（姓名）和 evidence（理由与依据）。",
                "To give one, add a [[signoff]] with the keys shown, holds = true, by (the name) and evidence (the reason).",
            );
            self.screen.line(2, Paint::Faint, how);
        }
        let unsigned = words.unsigned();
        if !unsigned.is_empty() {
            let title = words.pick("待签认（写入 [[signoff]]）", "Waiting for a sign-off ([[signoff]])");
            self.screen.heading(Paint::Of(Status::Unknown), title);
            let rows = unsigned.iter().map(|one| {
                let about = words.statements(one.checks.iter().map(|&check| words.full_label(check)));
                vec![format!("[ ] {}", words.clause(one.clause)), words.some_subjects(&one.subjects), about]
            });
            self.screen.table(2, &Vec::from_iter(rows));
        }
        let unnamed = words.unnamed_signoffs();
        let unnamed = Vec::from_iter(unnamed.chunk_by(|a, b| a.about.place == b.about.place).map(|together| {
            let lack = words.shortcoming(together[0]).unwrap_or_default().to_owned();
            vec![lack, words.author(&together[0].about), words.list(together.iter().map(|one| &one.about.clause))]
        }));
        if !unnamed.is_empty() {
            let title = words.pick(
                "未具名或未注明依据的签认（仍予计入）",
                "Sign-offs with no name or no evidence (they still count)",
            );
            self.screen.heading(Paint::Of(Status::Warn), title);
            self.screen.table(2, &unnamed);
        }
    }

    /// Figures that others worked out, beside ours.
    pub(super) fn comparisons(&mut self) {
        let (words, comparisons) = (self.words, self.words.comparisons());
        if comparisons.is_empty() {
            return;
        }
        self.screen.heading(Paint::Strong, words.pick("所报数值与复核值", "Reported figures beside ours"));
        let heading =
            words.pick(["对象", "数值", "所报", "复核", ""], ["Subject", "Value", "Reported", "Computed", ""]);
        let rows = comparisons.iter().take(ROWS).map(|one| {
            let [given, computed] = [&one.given, &one.computed].map(|shown| shown.text(words.language));
            vec![
                words.subject(one.subject),
                words.input_label(one.input).to_owned(),
                given,
                computed,
                words.stands(one).0.to_owned(),
            ]
        });
        self.screen.table(2, &Vec::from_iter([heading.map(String::from).to_vec()].into_iter().chain(rows)));
        self.and_more(2, comparisons.len(), ROWS);
    }

    pub(super) fn unread(&mut self) {
        let (words, unread) = (self.words, self.words.unread());
        if !unread.is_empty() {
            self.screen
                .heading(Paint::Strong, words.pick("已给出而未被任何检查用到的输入", "Given, but read by no check"));
        }
        for (holder, inputs) in unread.iter().take(ROWS) {
            self.screen.line(2, Paint::Plain, &say!(words, "{holder}：{inputs}", "{holder}: {inputs}"));
        }
        self.and_more(2, unread.len(), ROWS);
    }
}
