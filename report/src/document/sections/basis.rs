//! What the verdict was reached from: standards, readings, packs and files.

use tiaowen_engine::Nature;
use tiaowen_lang::program::{PackId, Source};

use crate::document::{Block, Document, PROGRAM, RichText, Section, Span, row};
use crate::wording::{Setting, push_new, say};

/// How many notes on one sheet are shown.
const NOTES: usize = 50;

impl Document<'_> {
    fn pack_row(&self, pack: PackId) -> Vec<RichText> {
        row![self.words.pack_title(pack), RichText::prose(&self.words.pack_notes(pack))]
    }

    /// The standards and the packs that they rest on, and where an encoding is less than firm.
    pub fn standards(&self) -> Section {
        let (words, outcome) = (self.words, self.words.outcome);
        let is_cited = |&pack: &PackId| {
            words.setting != Setting::Paper || words.rules.pack(pack).manifest().nature != Nature::Vocabulary
        };
        let rows = outcome.packs().into_iter().filter(is_cited).map(|pack| self.pack_row(pack));
        let headings = words.pick(["标准与规则包", "说明"], ["Standard and pack", "Notes"]);
        let mut blocks = Vec::from_iter(Block::table(&headings, &[2, 3], rows));
        let mut notes = words.amendments();
        for (source, clauses) in self.basis.sources.iter().filter(|(source, _)| **source != Source::Printed) {
            let (source, clauses) = (source.label(words.language), words.clauses(clauses));
            notes.push(say!(
                words,
                "依据不全是标准原文（{source}）的条文：{clauses}。",
                "Clauses that rest in part on {source}: {clauses}."
            ));
        }
        if !outcome.left_out.is_empty() {
            let left_out =
                Vec::from_iter(outcome.left_out.iter().copied().filter(|&clause| !words.is_crosscheck_clause(clause)));
            let clauses = words.clauses(if left_out.is_empty() { &outcome.left_out } else { &left_out });
            notes.push(say!(
                words,
                "不在本次检查范围内的条文：{clauses}。",
                "Clauses left out of this check: {clauses}."
            ));
        }
        blocks.extend(notes.iter().map(|note| Block::Note(RichText::prose(note))));
        words.section("standards", "依据的标准", "Standards", blocks)
    }

    /// How the standards' clauses that apply were read. A reading that several share is given once.
    pub fn readings(&self) -> Section {
        let (words, mut said, mut blocks) = (self.words, Vec::new(), Vec::new());
        for (clause, tallies) in words.outcome.clauses().filter(|(clause, _)| !words.is_crosscheck_clause(*clause)) {
            if tallies.iter().all(|tally| tally.counts.applicable() == 0) {
                continue;
            }
            let before = said.len();
            words.program[clause].readings.iter().for_each(|one| push_new(&mut said, one.text.get(words.language)));
            if said.len() > before {
                let number = RichText::from(Span::Strong(format!("{}\u{3000}", words.clause(clause))));
                blocks.push(Block::Note(number.then(RichText::prose(&said[before..].join(words.pick("", " "))))));
            }
        }
        words.section("readings", "对条文的理解", "How the text was read", blocks)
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
        let mut blocks = vec![Block::Caption(made.into())];
        let headings = words.pick(["规则包或文件", "摘要"], ["Pack or file", "Digest"]);
        blocks.extend(Block::table(&headings, &[1, 3], packs.chain(files)));
        for intake in &outcome.project.intake {
            let notes = intake.notes.iter().take(NOTES).map(|note| note.get(words.language).to_owned());
            let more = match intake.notes.len().saturating_sub(NOTES) {
                0 => String::new(),
                more => {
                    say!(words, "另有 {more} 条，见 tiaowen check --all", "and {more} more: see tiaowen check --all")
                }
            };
            blocks.push(Block::Note(
                words.statements([words.intake(intake)].into_iter().chain(notes).chain([more])).into(),
            ));
        }
        let warnings = outcome.warnings.iter().map(|warning| Block::Note(warning.message.get(words.language).into()));
        blocks.extend(Block::titled(words.pick("关于工程文件的提醒", "Warnings about the project file"), warnings));
        words.section("files", "程序与文件", "Program and files", blocks)
    }
}
