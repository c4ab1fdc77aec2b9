//! The page's words and blocks one at a time, for a program that lays them out itself.

use tiaowen_engine::trace::Trace;
use tiaowen_engine::{Finding, Outcome, Remedy, Status, Tally, Thing};
use tiaowen_lang::Language;
use tiaowen_lang::program::{CheckId, PackId};

use super::Html;
use crate::document::{Block, Document, RichText, Span};
use crate::wording::{Setting, Words};

/// What is said to be HTML here is escaped, and has the classes of `page.css`. The rest is plain text.
pub struct Parts<'a>(Words<'a>);

impl<'a> Parts<'a> {
    pub fn new(outcome: &'a Outcome<'a>, language: Language) -> Self {
        Self(Words { setting: Setting::Screen, ..Words::new(outcome, language) })
    }

    fn written(&self, write: impl FnOnce(&mut Html)) -> String {
        let mut html =
            Html { language: self.0.language, tallies: &self.0.outcome.tallies, out: String::new(), in_cell: false };
        write(&mut html);
        html.out
    }

    fn blocks(&self, blocks: &[Block]) -> String {
        self.written(|html| html.blocks(blocks))
    }

    fn document(&self) -> Document<'a> {
        Document::new(self.0.outcome, self.0.language, Setting::Screen)
    }

    /// The verdict's status, its word and its sentence.
    pub fn verdict(&self) -> (Status, &'static str, &'static str) {
        let (outcome, (word, sentence)) = (self.0.outcome, self.0.verdict());
        let status = outcome.verdict().status();
        let is_idle = status == Status::Pass && outcome.counts().applicable() == 0;
        (if is_idle { Status::NotApplicable } else { status }, word, sentence)
    }

    pub fn counts(&self) -> String {
        self.0.all_counts()
    }

    pub fn subject(&self, thing: Thing) -> String {
        self.0.subject(thing)
    }

    pub fn pack_code(&self, pack: PackId) -> &'a str {
        self.0.pack_code(pack)
    }

    pub fn check_label(&self, check: CheckId) -> String {
        self.0.check_label(check)
    }

    pub fn check_title(&self, check: CheckId) -> String {
        self.0.check_title(check)
    }

    pub fn grade(&self, check: CheckId) -> String {
        self.0.check_grade(check)
    }

    pub fn result(&self, finding: Finding) -> String {
        self.0.result(finding)
    }

    pub fn remedy(&self, remedy: &Remedy) -> String {
        self.0.remedy(remedy)
    }

    /// HTML: all that is read beside the verdict. A link to a check is `#check-N`, by its place among the tallies.
    pub fn summary(&self) -> String {
        let document = self.document();
        let mut blocks =
            Vec::from_iter([document.alarms(), document.not_met(), document.questions()].into_iter().flatten());
        for section in [document.claims(), document.remedies(), document.open_items()] {
            blocks.extend(Block::titled(&section.title, section.blocks));
        }
        blocks.extend(Block::titled(self.0.pick("概况", "Particulars"), document.particulars()));
        let given = document.taken_as_given();
        blocks.extend(Block::titled(&given.title, given.blocks));
        blocks.push(Block::Note(self.0.caution().into()));
        self.blocks(&blocks)
    }

    /// HTML: the acceptance table of each lot.
    pub fn lots(&self) -> String {
        self.blocks(&self.document().acceptance().blocks)
    }

    /// HTML: what a check's clause asks, and how it was read.
    pub fn about(&self, check: CheckId) -> String {
        let clause = self.0.program[check].clause;
        let summary = Block::Text(RichText::prose(self.0.program[clause].summary.get(self.0.language)));
        self.written(|html| {
            html.blocks(&[summary]);
            html.notes(self.0, clause);
        })
    }

    /// HTML: the spread of what a check measured, if its pack asks for that.
    pub fn spread(&self, tally: &Tally) -> String {
        let pictures = self.0.spreads(tally);
        if pictures.is_empty() { String::new() } else { self.blocks(&[Block::Pictures(pictures)]) }
    }

    /// HTML: the curves and profiles of a thing.
    pub fn pictures(&self, thing: Thing) -> String {
        let pictures = self.0.pictures_of(&mut self.0.outcome.inspector(), thing);
        if pictures.is_empty() { String::new() } else { self.blocks(&[Block::Pictures(pictures)]) }
    }

    /// HTML: a result in a few words.
    pub fn brief(&self, finding: Finding, trace: &Trace) -> String {
        self.written(|html| html.span(&Span::Math(self.0.brief(finding, trace))))
    }

    /// The steps of a result as HTML; and for each input of its trace, a label, and a symbol as HTML.
    pub fn working(&self, finding: Finding, trace: &Trace) -> (String, Vec<(String, String)>) {
        let inputs = trace.inputs.iter().map(|reading| {
            let input = self.0.input(reading, finding.subject);
            (
                input.label,
                self.written(|html| input.symbol.into_iter().for_each(|symbol| html.span(&Span::Math(symbol)))),
            )
        });
        (self.blocks(&self.0.working(finding, trace).0), inputs.collect())
    }
}
