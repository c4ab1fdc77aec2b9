//! A reviewer's comments (审查意见单) and a supervisor's notice (监理通知单): the same findings, as numbered items.

use tiaowen_engine::Status;
use tiaowen_lang::program::{CheckId, ClauseId};

use super::{Page, full_row};
use crate::document::sections::unmet::Unmet;
use crate::document::{Block, Document, GRID_COLUMNS, GridCell, GridRow, Look, RichText, Span};
use crate::wording::{Words, push_new, say};

/// How the findings of one check have changed since an earlier submission.
#[derive(Clone, Debug, Default)]
pub struct Recheck {
    pub pack: String,
    pub clause: String,
    pub check: String,
    /// How many were unmet and are now met or remedied.
    pub closed: usize,
    pub still_open: usize,
    pub new: usize,
    /// How many were unmet and have gone without being met: no longer checked, or unknown.
    pub vanished: usize,
    /// How many are met only because a measurement was altered, with no remedy recorded. They are not among the closed.
    pub altered: usize,
}

/// The groups that comments come in, in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Mandatory,
    Breach,
    Wanted,
    Question,
    Advice,
    /// Failures that a lot's rate covers, or that were remedied.
    Allowed,
    /// Findings of an earlier submission that this one no longer has.
    Earlier,
}

struct Comment {
    group: Group,
    clauses: Vec<ClauseId>,
    check: Option<CheckId>,
    text: RichText,
}

impl Words<'_> {
    fn group_title(&self, group: Group) -> &'static str {
        match group {
            Group::Mandatory => self.pick("违反强制性条文", "Breaches of mandatory clauses"),
            Group::Breach => self.pick("不满足标准的要求", "Requirements that are not met"),
            Group::Wanted => self.pick("须补充的资料", "What is still wanted"),
            Group::Question => self.pick(
                "资料核对提出的问题（不是标准条文）",
                "Questions from the cross-checks (not clauses of a standard)",
            ),
            Group::Advice => self.pick("建议", "Advice"),
            Group::Allowed => {
                self.pick("已处理或在合格率允许范围内的事项", "Remedied, or covered by a lot's pass rate")
            }
            Group::Earlier => self.pick("上次提出的其他意见", "Other comments on the earlier submission"),
        }
    }

    /// A clause with its standard, as a comment cites it.
    fn citation(&self, clauses: &[ClauseId]) -> String {
        let by_pack = clauses.chunk_by(|&a, &b| self.program[a].pack == self.program[b].pack).map(|own| {
            let (code, numbers) = (
                self.pack_code(self.program[own[0]].pack),
                self.list(own.iter().map(|&one| &self.program[one].number)),
            );
            match own {
                [only] => format!("{code} {}", self.cite(*only)),
                _ => say!(self, "{code} 第 {numbers} 条", "{code} clauses {numbers}"),
            }
        });
        self.statements(by_pack)
    }

    fn comment_on(&self, inspector: &mut tiaowen_engine::Inspector, unmet: &Unmet) -> Comment {
        let first = unmet.first();
        let (clause, status) = (self.program[first.check].clause, first.status);
        let group = if self.outcome.allowance(first).is_some() {
            Group::Allowed
        } else if self.is_crosscheck(first.check) {
            Group::Question
        } else {
            match status {
                Status::Fail if self.is_mandatory(clause) => Group::Mandatory,
                Status::Fail => Group::Breach,
                Status::Error => Group::Wanted,
                _ => Group::Advice,
            }
        };
        let label =
            if group == Group::Question { self.check_label(first.check) } else { self.graded_label(first.check) };
        let (result, mut lines) = (self.result(first), self.unmet_lines(inspector, unmet));
        lines.insert(0, Span::Strong(say!(self, "{label}：{result}", "{label}: {result}")).into());
        let remedies =
            self.outcome.remedies().iter().filter(|remedy| unmet.findings.iter().any(|one| one.subject == remedy.old));
        lines.extend(remedies.map(|remedy| self.remedy(remedy).into()));
        Comment { group, clauses: vec![clause], check: Some(first.check), text: RichText::joined(lines, Span::Break) }
    }

    /// What a must or a shall still waits for.
    fn requests(&self, document: &Document) -> Vec<Comment> {
        let (mut inspector, mut comments) = (self.outcome.inspector(), Vec::new());
        let mut ask = |clauses: Vec<ClauseId>, check, text: RichText| {
            comments.push(Comment { group: Group::Wanted, clauses, check, text })
        };
        let missing = Vec::from_iter(self.missing_inputs().into_iter().filter(|one| one.binds));
        for alike in missing.chunk_by(|a, b| (&a.clauses, &a.subjects.first) == (&b.clauses, &b.subjects.first)) {
            let (what, whose) =
                (self.list(alike.iter().map(|one| self.missing_label(one))), self.some_subjects(&alike[0].subjects));
            ask(
                alike[0].clauses.clone(),
                None,
                say!(self, "请补充{what}（{whose}）。", "Please supply: {what} ({whose}).").into(),
            );
        }
        for (finding, span) in &document.basis.open {
            let (label, subject) = (self.check_label(finding.check), self.subject(finding.subject));
            let text = RichText::from(say!(self, "{label}（{subject}）：", "{label} ({subject}): ")).then(span.clone());
            ask(vec![self.program[finding.check].clause], Some(finding.check), text);
        }
        for lot in &self.outcome.lots {
            let short = Vec::from_iter(lot.items.iter().filter(|item| self.is_short(item)));
            let items =
                self.list(short.iter().map(|item| {
                    format!("{} {} / {}", self.check_label(item.check), self.least_of(item)[0], item.taken)
                }));
            let name = self.lot(lot);
            if let Some(first) = short.first() {
                let text = say!(
                    self,
                    "{name} 抽样不足，请补检（应检 / 实检）：{items}。",
                    "{name}: the sample is too small (needed / taken): {items}."
                );
                ask(vec![self.program[first.rule].clause], None, text.into());
            }
        }
        for one in self.unexplained().into_iter().filter(|one| !self.is_crosscheck(one.first.check)) {
            let (label, whose) = (self.check_label(one.first.check), self.some_subjects(&one.subjects));
            let text = RichText::from(say!(self, "{label}（{whose}）：", "{label} ({whose}): "))
                .then(self.conclusion(&inspector.trace(one.first)));
            ask(vec![self.program[one.first.check].clause], Some(one.first.check), text);
        }
        let unsigned = self.unsigned();
        if !unsigned.is_empty() {
            let what =
                self.statements(unsigned.iter().flat_map(|one| &one.checks).map(|&check| self.full_label(check)));
            let text = say!(
                self,
                "请提供依据并由责任人签认：{what}。",
                "Please supply evidence, and a sign-off, for: {what}."
            );
            ask(unsigned.iter().map(|one| one.clause).collect(), None, RichText::prose(&text));
        }
        let mut unnamed = Vec::new();
        self.unnamed_signoffs().iter().for_each(|one| push_new(&mut unnamed, self.stated_about(&one.about)));
        if !unnamed.is_empty() {
            let what = self.statements(unnamed);
            ask(
                Vec::new(),
                None,
                say!(
                    self,
                    "下列签认未具名或未注明依据，请补全：{what}。",
                    "These sign-offs have no name or no evidence: {what}."
                )
                .into(),
            );
        }
        let open_remedies = self.outcome.remedies().iter().filter(|remedy| !remedy.is_closed()).map(|remedy| {
            let (old, state) = (self.subject(remedy.old), self.remedy_state(remedy));
            say!(self, "{old} 的处理尚未完成：{state}。", "{old}: its remedy is not complete: {state}.")
        });
        // One change lapses many sign-offs, and is one thing to look into.
        let alike = self.outcome.project.lapsed.chunk_by(|a, b| self.lapse(a) == self.lapse(b));
        let lapses = alike.map(|all| {
            self.statements(all.iter().map(|one| self.stated_about(&one.about)).chain([self.lapse(&all[0])]))
        });
        open_remedies.chain(lapses).chain(self.objections()).for_each(|text| ask(Vec::new(), None, text.into()));
        comments
    }

    fn all_comments(&self, document: &Document) -> Vec<Comment> {
        let (mut inspector, unmet) = (self.outcome.inspector(), self.unmet(false).into_iter().chain(self.unmet(true)));
        let mut comments = Vec::from_iter(unmet.map(|one| self.comment_on(&mut inspector, &one)));
        comments.extend(self.requests(document));
        comments.sort_by_key(|comment| comment.group);
        comments
    }

    /// The verdict, and how many clauses are breached. A clause that is breached many times counts once.
    fn summing_up(&self, document: &Document) -> RichText {
        let (status, word, sentence) = document.verdict();
        let others = self.breached(false).len();
        let counts = match self.mandatory_breaches() {
            Some(mandatory) => {
                say!(self, "{mandatory}；违反其他条文 {others} 条。", " {mandatory}. Other clauses breached: {others}.")
            }
            None => say!(self, "违反条文 {others} 条。", " Clauses breached: {others}."),
        };
        RichText::from(Span::Marked(status, word.to_owned())).then(format!("\u{3000}{sentence}{counts}"))
    }

    fn recheck_words(&self, one: &Recheck) -> RichText {
        let Recheck { closed, still_open, new, vanished, altered, .. } = *one;
        let said = [
            (still_open, Status::Fail, say!(self, "仍未解决 {still_open} 处", "{still_open} still open")),
            (new, Status::Fail, say!(self, "新增 {new} 处", "{new} new")),
            (
                altered,
                Status::Warn,
                say!(self, "{altered} 处实测值被改动，无处理记录", "{altered} altered, with no remedy recorded"),
            ),
            (vanished, Status::Unknown, say!(self, "{vanished} 处未再判定", "{vanished} no longer judged")),
            (closed, Status::Pass, say!(self, "已解决 {closed} 处", "{closed} closed")),
        ];
        let said = said
            .into_iter()
            .filter(|(count, ..)| *count > 0)
            .map(|(_, status, said)| Span::Marked(status, said).into());
        RichText::joined(said, Span::Break)
    }

    /// The check that an earlier finding was of, if this submission's packs have it.
    fn check_of(&self, one: &Recheck) -> Option<CheckId> {
        let clause = self.program.clause(self.program.pack(&one.pack)?, &one.clause)?;
        self.program[clause].checks.iter().copied().find(|&check| self.program[check].name == one.check)
    }
}

pub(super) fn comments(document: &Document, page: Page, earlier: Option<&[Recheck]>) -> Vec<Block> {
    let words = page.words;
    let is_about = |comment: &Comment, one: &Recheck| {
        let named = |check: CheckId| (words.program[check].clause, &words.program[check].name);
        comment.check.is_some() && comment.check.map(named) == words.check_of(one).map(named)
    };
    let (mut comments, mut rechecks) = (words.all_comments(document), Vec::from_iter(earlier.unwrap_or_default()));
    let mut column = Vec::from_iter(comments.iter().map(|comment| {
        let position = rechecks.iter().position(|one| is_about(comment, one));
        position.map(|position| words.recheck_words(rechecks.remove(position))).unwrap_or_default()
    }));
    for one in rechecks.into_iter().filter(|one| one.closed + one.vanished + one.altered > 0) {
        let check = words.check_of(one);
        let text = check.map_or_else(|| one.clause.clone(), |check| words.graded_label(check));
        let clauses = Vec::from_iter(check.map(|check| words.program[check].clause));
        comments.push(Comment { group: Group::Earlier, clauses, check, text: text.into() });
        column.push(words.recheck_words(one));
    }
    let spans = [1, 4, 11, 4, 4];
    let headings =
        page.columns(["序号", "依据", "审查意见", "回复", "复核"], ["No", "Clause", "Comment", "Reply", "Re-check"]);
    let mut rows = page.header();
    rows.push(full_row(Look::Prose, words.summing_up(document)));
    if comments.is_empty() {
        rows.push(GridRow {
            height: 120,
            ..full_row(Look::Prose, words.pick("所查范围内没有意见。", "There is no comment on what was checked."))
        });
    } else {
        let cells = headings.into_iter().zip(spans).map(|(heading, span)| GridCell::new(Look::Label, span, heading));
        rows.push(GridRow { cells: cells.collect(), height: 20 });
    }
    for (position, (comment, recheck)) in comments.iter().zip(column).enumerate() {
        if position == 0 || comments[position - 1].group != comment.group {
            rows.push(full_row(Look::Label, words.group_title(comment.group)));
        }
        let texts = [
            (position + 1).into(),
            words.citation(&comment.clauses).into(),
            comment.text.clone(),
            RichText::default(),
            recheck,
        ];
        let cells = texts
            .into_iter()
            .zip(spans)
            .map(|(text, span)| GridCell::new(if span == 1 { Look::Centred } else { Look::Prose }, span, text));
        rows.push(GridRow { cells: cells.collect(), height: 36 });
    }
    rows.extend(page.signatures(60));
    page.heading().into_iter().chain([Block::Grid(rows), page.foot()]).collect()
}

pub(super) fn notice(document: &Document, mut page: Page) -> Vec<Block> {
    let words = page.words;
    let mut comments = words.all_comments(document);
    comments.retain(|comment| comment.group != Group::Allowed);
    let mut groups = Vec::new();
    comments.iter().for_each(|comment| push_new(&mut groups, words.group_title(comment.group)));
    page.known.push(("matter", words.statements(groups.into_iter().map(String::from))));
    let [contents] = page.columns(["内容"], ["Details"]);
    let items = comments.iter().enumerate().map(|(position, comment)| {
        let cited = match words.citation(&comment.clauses) {
            cited if cited.is_empty() => cited,
            cited => say!(words, "按 {cited}，", "Under {cited}: "),
        };
        RichText::from(format!("{}. {cited}", position + 1)).then(comment.text.clone())
    });
    let opening = match comments.is_empty() {
        true => say!(words, "所查范围内未发现需要整改的事项。", "Nothing that was checked calls for action."),
        false => page.filled(&page.form.opening, "\u{3000}\u{3000}\u{3000}\u{3000}"),
    };
    let lines = [opening.into()].into_iter().chain(items).filter(|line: &RichText| !line.is_empty());
    let text = RichText::joined(lines, RichText(vec![Span::Break, Span::Break]));
    let mut rows = page.header();
    let cells = vec![GridCell::new(Look::Label, 4, contents), GridCell::new(Look::Prose, GRID_COLUMNS - 4, text)];
    rows.push(GridRow { cells, height: 300 });
    rows.extend(page.signatures(80));
    page.heading().into_iter().chain([Block::Grid(rows), page.foot()]).collect()
}
