//! The verdict, and what must be read beside it.

use tiaowen_engine::Status;

use crate::document::{Block, Document, PROGRAM, RichText, Span, row};
use crate::wording::{Setting, say};

/// How many false passes are called out beside the verdict.
const ALARMS: usize = 10;

impl Document<'_> {
    /// The verdict in a word, with its sentence.
    pub fn verdict(&self) -> (Status, &'static str, &'static str) {
        let (outcome, (word, sentence)) = (self.words.outcome, self.words.verdict());
        let nothing = outcome.counts().applicable() == 0;
        (if nothing { Status::NotApplicable } else { outcome.verdict().status() }, word, sentence)
    }

    /// The verdict as a paragraph.
    pub fn verdict_text(&self) -> Block {
        let (status, word, sentence) = self.verdict();
        Block::Text(RichText::from(Span::Marked(status, word.to_owned())).then(format!("\u{3000}{sentence}")))
    }

    /// What was checked, against what, and how the results fall.
    pub fn particulars(&self) -> Vec<Block> {
        let (words, outcome) = (self.words, self.words.outcome);
        let kinds = words.program.vocabulary.kind_ids().skip(1).filter(|&kind| words.facts.count(kind) > 0);
        let things = words.list(kinds.map(|kind| format!("{} {}", words.kind(kind), words.facts.count(kind))));
        let mut rows = Vec::new();
        // A book has these on its cover.
        if words.setting != Setting::Paper {
            rows.push((words.pick("工程名称", "Project"), outcome.project.name.clone()));
            rows.extend(outcome.project.date.iter().map(|date| (words.pick("日期", "Date"), date.clone())));
            rows.extend(
                words.standards().into_iter().map(|pack| (words.pick("依据", "Standard"), words.pack_title(pack))),
            );
            rows.extend(words.amendments().into_iter().map(|amendment| (words.pick("修订", "Amendment"), amendment)));
            rows.push((words.pick("程序", "Program"), PROGRAM.to_owned()));
        }
        rows.extend([
            (words.pick("对象", "Records"), things),
            (words.pick("范围", "Scope"), words.extent()),
            (words.pick("结果", "Results"), words.all_counts()),
            (words.pick("强制性条文", "Mandatory"), words.mandatory_breaches().unwrap_or_default()),
        ]);
        let rows = rows.into_iter().filter(|(_, text)| !text.is_empty()).map(|(name, text)| row![name, text]);
        Vec::from_iter(Block::named_rows(&[1, 6], rows))
    }

    /// Breaches of mandatory clauses, objections that no result shows, and claimed figures that hide a failure.
    pub fn alarms(&self) -> Vec<Block> {
        let words = self.words;
        let breaches = words.mandatory_breaches().filter(|_| !words.breached(true).is_empty());
        let false_passes = self.audits.iter().flat_map(|audit| {
            let subject = words.subject(audit.subject);
            let remarks = words.audit_remarks(audit).into_iter().filter(|(loud, _)| *loud);
            remarks.map(move |(_, remark)| RichText::from(remark).then(say!(words, "（{subject}）", " ({subject})")))
        });
        let said = breaches.into_iter().chain(words.objections()).map(RichText::from);
        said.chain(false_passes.take(ALARMS)).map(Block::Alarm).collect()
    }

    /// How much is still open, and how much was taken for granted.
    pub fn reservations(&self) -> Vec<Block> {
        let (words, outcome) = (self.words, self.words.outcome);
        let disagreeing = self.audits.iter().filter(|audit| audit.agrees == Some(false)).count();
        let reasons = words.unexplained().iter().filter(|one| !words.is_crosscheck(one.first.check)).count();
        let is_short = |lot: &&tiaowen_engine::Lot| lot.items.iter().any(|item| words.is_short(item));
        let counted = [
            (words.missing_inputs().len(), words.pick("缺少的资料", "inputs missing")),
            (
                outcome.lots.iter().filter(is_short).count(),
                words.pick("抽样不足的检验批", "lots with too small a sample"),
            ),
            (words.unsigned().len(), words.pick("待签认的条文", "clauses waiting for a sign-off")),
            (reasons, words.pick("须具名说明理由的事项", "checks waiting for a named person's reason")),
            (
                words.unnamed_signoffs().len(),
                words.pick("未具名或未注明依据的签认", "sign-offs with no name or no evidence"),
            ),
            (outcome.project.lapsed.len(), words.pick("因数据改动而失效的签认", "sign-offs that have lapsed")),
            (outcome.remedies().len(), words.pick("处理记录", "remedies")),
            (self.basis.assumed.len(), words.pick("未给出而采用的假定", "assumptions made")),
            (disagreeing, words.pick("与复核不符的设计方数值", "claimed figures that disagree")),
        ];
        let said = counted.iter().filter(|(count, _)| *count > 0);
        let said = words.list(said.map(|(count, what)| say!(words, "{what} {count} 项", "{what}: {count}")));
        let open =
            (!said.is_empty()).then(|| Block::Text(say!(words, "另有{said}，详见后文。", "Also, {said}.").into()));
        open.into_iter().chain([Block::Note(words.caution().into())]).collect()
    }
}
