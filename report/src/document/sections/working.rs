//! The working of one result, as blocks.

use tiaowen_engine::trace::{Note, Trace};
use tiaowen_engine::{Finding, Status};
use tiaowen_lang::program::{ClauseId, Source};

use crate::document::{Block, RichText, Span, Step, row};
use crate::wording::calculation::{Annotations, Line, Requirement};
use crate::wording::math::Math;
use crate::wording::{Words, say};

/// The most characters of a requirement and its finding that go on one line.
const ONE_LINE: usize = 60;

fn remarks(annotations: &Annotations) -> Vec<RichText> {
    annotations.all_remarks().cloned().map(RichText::from).collect()
}

impl Words<'_> {
    /// How a clause was read, what its encoding rests on, and how it was amended.
    pub fn clause_notes(&self, id: ClauseId) -> Vec<String> {
        let clause = &self.program[id];
        let source = clause.source.label(self.language);
        let source = (clause.source != Source::Printed).then(|| say!(self, "依据：{source}", "It rests on {source}."));
        let readings = clause.readings.iter().map(|reading| reading.text.get(self.language));
        let readings = readings.map(|reading| say!(self, "对条文的理解：{reading}", "Reading: {reading}"));
        source.into_iter().chain(self.amendments_of(id)).chain(readings).collect()
    }

    /// One value's calculation, and what its scripts showed.
    pub fn step(&self, mut line: Line) -> Vec<Block> {
        // A value that has no symbol goes by its label, which heads the step already.
        if matches!(&line.chain[..], [Math::Word(name), _, ..] if line.label.to_lowercase().starts_with(&name.to_lowercase()))
        {
            line.chain.remove(0);
        }
        let mut step = Step { label: self.step_label(&line), remarks: remarks(&line.annotations), ..Step::default() };
        // A method with several results has no equation, and its own words stand there.
        if line.chain.is_empty() && !step.remarks.is_empty() {
            step.text = step.remarks.remove(0);
        }
        step.chain = line.answer.map_or(line.chain, |answer| vec![answer]);
        std::iter::once(Block::Step(step)).chain(self.shown_by_scripts(&line.annotations)).collect()
    }

    /// A step's label, with its formula's number, and that it was assumed.
    pub fn step_label(&self, line: &Line) -> RichText {
        let formula = line.formula.iter().map(|number| say!(self, "，式（{number}）", ", formula ({number})"));
        let how = if line.is_computed {
            self.pick("（推算）", " (derived)")
        } else {
            self.pick("（假定）", " (assumed)")
        };
        let assumed = line.assumption.iter().map(|_| Span::Strong(how.to_owned()));
        RichText(std::iter::once(line.label.clone()).chain(formula).map(Span::Text).chain(assumed).collect())
    }

    fn shown_by_scripts(&self, annotations: &Annotations) -> Vec<Block> {
        let blocks = annotations.notes.iter().flat_map(|note| match note {
            Note::Step { label, value } => {
                vec![Block::Step(Step::stating(RichText::prose(label.get(self.language)), value.text(self.language)))]
            }
            Note::Table { title, columns, rows } => {
                let mut rows = self.script_table(columns, rows);
                let headings = rows.remove(0);
                let fitted = |row: Vec<String>| {
                    let cells = row.into_iter().map(RichText::from).chain(std::iter::repeat(RichText::default()));
                    cells.take(headings.len()).collect()
                };
                let table = Block::table(&headings, &vec![1; headings.len()], rows.into_iter().map(fitted));
                let table = table.filter(|_| !headings.is_empty());
                std::iter::once(Block::Caption(RichText::prose(title.get(self.language)))).chain(table).collect()
            }
        });
        blocks.collect()
    }

    /// How a result follows from its values: what was asked and found, what it still needs, and anyone's word on it.
    pub fn judgement(&self, label: RichText, finding: Finding, trace: &Trace) -> Vec<Block> {
        let requirement = self.requirement(trace).filter(|_| !self.program[finding.check].is_signoff());
        let mut blocks = requirement.as_ref().map(|one| self.shown_by_scripts(&one.annotations)).unwrap_or_default();
        let mut step = Step { label, ..Step::default() };
        let mut parts = Vec::new();
        if let Some(Requirement { symbols, numbers, annotations, .. }) = requirement {
            parts.push(RichText::from(self.phrase("要求：{0}", "Asked: {0}", [symbols])));
            parts.extend(numbers.map(|numbers| self.phrase("即{0}", "that is, {0}", [numbers]).into()));
            step.remarks = remarks(&annotations);
        }
        let found = self.brief(finding, trace);
        let is_finding = !parts.is_empty() && trace.needs.is_empty() && trace.failure.is_none();
        parts.push(if is_finding { self.phrase("实际：{0}", "found: {0}", [found]) } else { found }.into());
        // A requirement in words has semicolons of its own.
        let is_short = parts.iter().map(|part| part.plain().chars().count()).sum::<usize>() < ONE_LINE;
        let between = if is_short { RichText::from(self.pick("；", "; ")) } else { Span::Break.into() };
        step.text = RichText::joined(parts, between).then("\u{3000}").then(self.mark(finding));
        blocks.push(Block::Step(step));
        blocks
    }

    /// The whole working of a result: why it applies, each step, the comparison, and the inputs.
    pub fn working(&self, finding: Finding, trace: &Trace) -> (Vec<Block>, Vec<Block>) {
        let calculation = self.calculation(trace, finding.subject);
        let mut steps: Vec<_> =
            calculation.conditions.iter().map(|condition| Block::Note(self.applies(condition).into())).collect();
        steps.extend(calculation.lines.into_iter().filter(|line| !line.is_incidental).flat_map(|line| self.step(line)));
        if finding.status != Status::NotApplicable {
            steps.extend(self.judgement(Span::Strong(self.full_label(finding.check)).into(), finding, trace));
        }
        steps.extend(calculation.remarks.into_iter().map(|remark| Block::Note(remark.into())));
        let inputs = calculation.inputs.into_iter().map(|input| {
            let missing = || Span::Marked(Status::Unknown, self.pick("未给出", "not given").to_owned());
            let value = input.value.map_or_else(missing, Span::Text);
            row![input.label, input.symbol.map(RichText::from).unwrap_or_default(), value, Span::Faint(input.origin)]
        });
        (steps, Vec::from_iter(Block::table(&self.input_headings(), &[7, 2, 4, 5], inputs)))
    }
}
