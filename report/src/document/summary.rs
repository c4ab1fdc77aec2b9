//! The verdict, and what it was reached from: standards, packs and files.

use tiaowen_engine::{Nature, Status};
use tiaowen_lang::program::{PackId, Source};

use super::{Block, Document, PROGRAM, RichText, Section, Span, is_adverse, row, worst, worst_first};
use crate::wording::say;

/// How many false passes are called out beside the verdict, and how many notes on one sheet are shown.
const ALARMS: usize = 10;
const NOTES: usize = 50;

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
        Block::Text(RichText(vec![Span::Marked(status, word.to_owned()), Span::Text(format!("\u{3000}{sentence}"))]))
    }

    /// What was checked, against what, and how the results fall.
    pub fn particulars(&self) -> Vec<Block> {
        let (words, outcome) = (self.words, self.words.outcome);
        let mut rows = vec![row![words.pick("工程名称", "Project"), outcome.project.name.as_str()]];
        rows.extend(outcome.project.date.iter().map(|date| row![words.pick("日期", "Date"), date.as_str()]));
        rows.extend(outcome.standards().map(|pack| row![words.pick("依据", "Standard"), words.pack_title(pack)]));
        rows.extend(words.amendments().into_iter().map(|amendment| row![words.pick("修订", "Amendment"), amendment]));
        let kinds = words.program.vocabulary.kind_ids().skip(1).filter(|&kind| words.facts.count(kind) > 0);
        let things = words.list(kinds.map(|kind| format!("{} {}", words.kind(kind), words.facts.count(kind))));
        let others = [
            (words.pick("对象", "Records"), things),
            (words.pick("范围", "Scope"), words.scope()),
            (words.pick("结果", "Results"), words.counts(&outcome.counts())),
            (words.pick("程序", "Program"), PROGRAM.to_owned()),
        ];
        rows.extend(others.into_iter().filter(|(_, text)| !text.is_empty()).map(|(name, text)| row![name, text]));
        Block::table(&[], &[1, 5], rows).into_iter().collect()
    }

    /// The claimed figures that hide a failure.
    pub fn alarms(&self) -> Vec<Block> {
        let words = self.words;
        let loud = self.audits.iter().flat_map(|audit| {
            let subject = words.subject(audit.subject);
            let remarks = words.audit_remarks(audit).into_iter().filter(|(loud, _)| *loud);
            remarks.map(move |(_, remark)| Block::Alarm(say!(words, "{remark}（{subject}）", "{remark} ({subject})")))
        });
        loud.take(ALARMS).collect()
    }

    /// A row for each check that is not met somewhere, worst first.
    pub fn not_met(&self) -> Vec<Block> {
        let (words, mut inspector) = (self.words, self.words.outcome.inspector());
        let adverse = |tally: &&tiaowen_engine::Tally| {
            Status::ALL.into_iter().any(|status| is_adverse(status) && tally.counts[status] > 0)
        };
        let mut found: Vec<Vec<_>> = (words.applicable().filter(adverse))
            .map(|tally| {
                let status = if is_adverse(worst(tally)) { worst(tally) } else { Status::Note };
                worst_first(tally).filter(|finding| finding.status == status).collect()
            })
            .collect();
        found.sort_by_key(|findings| findings[0].status);
        let rows = found.iter().map(|findings| {
            let (first, some) = (findings[0], Vec::from_iter(findings.iter().take(3).map(|finding| finding.subject)));
            let mut said = words.conclusion(&inspector.trace(first));
            if findings.len() > 1 {
                let thing = words.thing(first.subject);
                said = say!(words, "如{thing}：{said}", "{thing}, for one: {said}");
            }
            let accepted = findings.iter().filter(|&&finding| words.outcome.departure(finding).is_some()).count();
            if accepted > 0 {
                said += &say!(words, "（已接受的偏离 {accepted} 处）", " (accepted departures: {accepted})");
            }
            row![
                words.status(first.status),
                Span::Link(first.check, words.check(first.check)),
                words.subjects(&some, findings.len()),
                said
            ]
        });
        let headings = words.pick(["结果", "条文与检查项", "对象", "实际"], ["Result", "Check", "Where", "Found"]);
        Block::titled(words.pick("未满足的要求", "What is not met"), Block::table(&headings, &[3, 7, 6, 8], rows))
    }

    /// How much is still open, and how much was taken for granted.
    pub fn reservations(&self) -> Vec<Block> {
        let words = self.words;
        let disagreeing = self.audits.iter().filter(|audit| audit.agrees == Some(false)).count();
        let counted = [
            (words.missing_inputs().len(), words.pick("缺少的资料", "inputs missing")),
            (words.unsigned().len(), words.pick("待签认的条文", "clauses waiting for a sign-off")),
            (self.basis.assumed.len(), words.pick("未给出而采用的假定", "assumptions made")),
            (disagreeing, words.pick("与复核不符的设计方数值", "claimed figures that disagree")),
        ];
        let said = counted.iter().filter(|(count, _)| *count > 0);
        let said = words.list(said.map(|(count, what)| say!(words, "{what} {count} 项", "{what}: {count}")));
        let open = (!said.is_empty()).then(|| Block::Text(say!(words, "另有{said}。", "Also, {said}.").into()));
        let caution = words.pick(
            "规则包是由模型编写的条文编码，未经专家审定，不能代替标准原文；结论须由工程师对照标准核实。",
            "The packs are model-written encodings. No expert has reviewed them, and they do not replace the standards: \
             an engineer must confirm the verdict against the text.",
        );
        open.into_iter().chain([Block::Note(caution.to_owned())]).collect()
    }

    fn pack_row(&self, pack: PackId) -> Vec<RichText> {
        let (words, manifest) = (self.words, self.words.outcome.rules.pack(pack).manifest());
        let mut about: Vec<_> =
            manifest.edition.iter().map(|one| say!(words, "版本：{one}。", "Edition: {one}.")).collect();
        about.extend(manifest.in_force_from.iter().map(|date| say!(words, "{date} 起施行。", "In force from {date}.")));
        about.extend(manifest.in_force_until.iter().map(|date| say!(words, "{date} 止。", "In force until {date}.")));
        if manifest.source != Source::Printed && manifest.nature != Nature::Vocabulary {
            let source = manifest.source.label(words.language);
            about.push(say!(words, "依据：{source}。", "It rests on {source}."));
        }
        about.push(manifest.note.get(words.language).to_owned());
        row![words.pack_title(pack), about.join(words.pick("", " "))]
    }

    /// The standards and the packs that they rest on, and where an encoding is less than firm.
    pub fn standards(&self) -> Section {
        let (words, outcome) = (self.words, self.words.outcome);
        let headings = words.pick(["标准与规则包", "说明"], ["Standard and pack", "Notes"]);
        let mut blocks = Vec::from_iter(Block::table(
            &headings,
            &[2, 3],
            outcome.packs().into_iter().map(|pack| self.pack_row(pack)),
        ));
        let amendments = words.amendments().into_iter().map(|amendment| Block::Text(amendment.into()));
        blocks.extend(Block::titled(words.pick("修订", "Amendments"), amendments));
        let sources = self.basis.sources.iter().map(|(source, clauses)| {
            row![source.label(words.language), words.list(clauses.iter().map(|&clause| words.clause(clause)))]
        });
        blocks.extend(Block::titled(
            words.pick("依据不全是标准原文的条文", "Clauses that rest on less than the printed text"),
            Block::table(&[], &[1, 4], sources),
        ));
        let left_out = words.list(outcome.left_out.iter().map(|&clause| words.clause(clause)));
        blocks.extend(Block::titled(
            words.pick("不在本次检查范围内的条文", "Clauses left out of this check"),
            (!left_out.is_empty()).then(|| Block::Text(left_out.into())),
        ));
        words.section("standards", "依据的标准", "Standards", blocks)
    }

    /// The program, and the digest of every pack and file, with what was read from each.
    pub fn files(&self) -> Section {
        let (words, outcome) = (self.words, self.words.outcome);
        let packs = outcome.packs().into_iter();
        let packs = packs.map(|pack| row![words.pack(pack), Span::Code(outcome.rules.pack(pack).digest())]);
        let files = outcome.project.files.iter();
        let files = files.map(|file| row![file.name.as_str(), Span::Code(file.digest.clone().unwrap_or_default())]);
        let made = say!(
            words,
            "本报告由 {PROGRAM} 根据下列规则包和文件生成。输入相同，报告即逐字节相同。",
            "{PROGRAM} made this report from the packs and files below. The same input gives the same bytes."
        );
        let mut blocks = vec![Block::Text(made.into())];
        blocks.extend(Block::table(
            &words.pick(["规则包或文件", "摘要"], ["Pack or file", "Digest"]),
            &[1, 3],
            packs.chain(files),
        ));
        let read = outcome.project.intake.iter().flat_map(|intake| {
            let notes = intake.notes.iter().take(NOTES).map(|note| Block::Note(note.get(words.language).to_owned()));
            let more = intake.notes.len().checked_sub(NOTES).filter(|&more| more > 0).map(|more| {
                Block::Note(say!(
                    words,
                    "另有 {more} 条，见 tiaowen check --all",
                    "and {more} more: see tiaowen check --all"
                ))
            });
            std::iter::once(Block::Text(words.intake(intake).into())).chain(notes).chain(more)
        });
        blocks.extend(Block::titled(words.pick("读入的记录", "Records read"), read));
        let warnings = outcome.warnings.iter().map(|warning| Block::Text(warning.message.get(words.language).into()));
        blocks.extend(Block::titled(words.pick("关于工程文件的提醒", "Warnings about the project file"), warnings));
        words.section("files", "程序与文件", "Program and files", blocks)
    }
}
