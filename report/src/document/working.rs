//! A clause, and the working of one result, as blocks.

use tiaowen_engine::trace::{Note, Trace};
use tiaowen_engine::{Finding, Status};
use tiaowen_lang::program::{ClauseId, Source};

use super::{Block, RichText, Span, row};
use crate::wording::calculation::{Annotations, Line, Requirement};
use crate::wording::math::Math;
use crate::wording::{Words, say};

impl Words<'_> {
    pub fn clause_title(&self, clause: ClauseId) -> String {
        format!("{} {}", self.clause(clause), self.program[clause].title.get(self.language))
    }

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
        if matches!(&line.chain[..], [Math::Word(name), _, ..] if line.label.starts_with(name)) {
            line.chain.remove(0);
        }
        let shown = self.shown_by_scripts(&line.annotations);
        std::iter::once(Block::Step(line)).chain(shown).collect()
    }

    /// What follows a step's label: its formula's number, and that it was assumed.
    pub fn step_label(&self, line: &Line) -> RichText {
        let formula =
            line.formula.iter().map(|number| Span::Text(say!(self, "，式（{number}）", ", formula ({number})")));
        let assumed = line.assumption.iter().map(|how| Span::Strong(say!(self, "【{how}】", " [{how}]")));
        RichText(std::iter::once(Span::Text(line.label.clone())).chain(formula).chain(assumed).collect())
    }

    fn shown_by_scripts(&self, annotations: &Annotations) -> Vec<Block> {
        let blocks = annotations.notes.iter().flat_map(|note| match note {
            Note::Step { label, value } => {
                let (label, value) = (label.get(self.language), value.text(self.language));
                vec![Block::Found(say!(self, "{label}：{value}", "{label}: {value}").into())]
            }
            Note::Table { title, columns, rows } => {
                let mut rows = self.script_table(columns, rows);
                let headings = rows.remove(0);
                let headings: Vec<_> = headings.iter().map(String::as_str).collect();
                let fitted = |row: Vec<String>| {
                    row.into_iter()
                        .map(RichText::from)
                        .chain(std::iter::repeat(RichText::default()))
                        .take(headings.len())
                        .collect()
                };
                let table = Block::table(&headings, &vec![1; headings.len()], rows.into_iter().map(fitted));
                let table = table.filter(|_| !headings.is_empty());
                std::iter::once(Block::Caption(title.get(self.language).to_owned())).chain(table).collect()
            }
        });
        blocks.collect()
    }

    /// What was asked, with its numbers put in, and what was found.
    fn requirement_lines(&self, requirement: &Requirement, status: Status) -> Vec<RichText> {
        let line =
            |name: &str, math: &Math| RichText(vec![Span::Faint(format!("{name}\u{3000}")), Span::Math(math.clone())]);
        let mut found = line(self.pick("实际", "Found"), &requirement.found);
        found.0.extend(requirement.miss.iter().map(|miss| Span::Text(say!(self, "，{miss}", ", {miss}"))));
        found.0.extend([Span::Text("\u{3000}".to_owned()), self.status(status)]);
        let numbers = requirement.numbers.iter().map(|numbers| line(self.pick("代入", "With"), numbers));
        std::iter::once(line(self.pick("要求", "Asked"), &requirement.symbols)).chain(numbers).chain([found]).collect()
    }

    /// How a result follows from its values: the comparison, what it still needs, and anyone's word on it.
    pub fn judgement(&self, finding: Finding, trace: &Trace, requirement: Option<Requirement>) -> Vec<Block> {
        let mut blocks = Vec::new();
        if let Some(requirement) = requirement.filter(|_| !self.program[finding.check].is_signoff()) {
            blocks.extend(self.shown_by_scripts(&requirement.annotations));
            blocks.extend(self.requirement_lines(&requirement, finding.status).into_iter().map(Block::Found));
            blocks.extend(requirement.annotations.remarks.into_iter().map(Block::Remark));
        }
        if !trace.needs.is_empty() || trace.failure.is_some() {
            blocks.push(Block::Found(Span::Marked(finding.status, self.conclusion(trace)).into()));
        }
        blocks.extend(self.statement(finding).map(|statement| Block::Found(statement.into())));
        blocks
    }

    /// The whole working of a result: why it applies, each step, the comparison, and the inputs.
    pub fn working(&self, finding: Finding, trace: &Trace) -> (Vec<Block>, Vec<Block>) {
        let calculation = self.calculation(trace, finding.subject);
        let mut steps: Vec<_> =
            calculation.conditions.iter().map(|condition| Block::Note(self.applies(condition))).collect();
        steps.extend(calculation.lines.into_iter().flat_map(|line| self.step(line)));
        steps.extend(self.judgement(finding, trace, calculation.requirement));
        let rule = self.rule(self.program[finding.check].provenance.site);
        steps.extend(
            calculation.remarks.into_iter().chain([say!(self, "规则：{rule}", "Rule: {rule}")]).map(Block::Note),
        );
        let inputs = calculation.inputs.into_iter().map(|input| {
            let missing = || Span::Marked(Status::Unknown, self.pick("未给出", "not given").to_owned());
            let value = input.value.map_or_else(missing, Span::Text);
            row![input.label, input.symbol.map(RichText::from).unwrap_or_default(), value, Span::Faint(input.origin)]
        });
        (steps, Vec::from_iter(Block::table(&self.input_headings(), &[7, 2, 4, 5], inputs)))
    }

    /// A result in a few words, with any sign-off or departure that bears on it.
    pub fn brief(&self, finding: Finding, trace: &Trace) -> String {
        match self.statement(finding) {
            Some(statement) if self.program[finding.check].is_signoff() && trace.needs.is_empty() => statement,
            Some(statement) => [self.conclusion(trace), statement].join(self.pick("；", "; ")),
            None => self.conclusion(trace),
        }
    }
}
