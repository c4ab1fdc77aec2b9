//! `tiaowen explain`: the whole working of one clause.

use tiaowen_engine::trace::Trace;
use tiaowen_engine::{Finding, Outcome, Shown, Status, Thing};
use tiaowen_lang::check::with_stack;
use tiaowen_lang::program::{Body, ClauseId, Source, Type, ValueId};

use super::Writer;
use crate::Style;
use crate::output::terminal::screen::{Paint, quoted};
use crate::wording::calculation::Calculation;
use crate::wording::say;

/// Without a subject, how many results of each check are explained, worst first.
const SHOWN: usize = 3;

/// The results and values of one clause that are to be explained.
pub struct Explanation {
    pub clause: ClauseId,
    pub results: Vec<(Finding, Trace)>,
    /// The clause's values that no result above has worked out.
    pub values: Vec<(ValueId, Thing, Trace)>,
    /// How many results are not among these.
    pub others: usize,
}

impl Explanation {
    /// Explains a clause, or one `check` of it, on `subject` and what is under it; with none, on the worst few.
    pub fn new(outcome: &Outcome, clause: ClauseId, check: Option<&str>, subject: Option<Thing>) -> Self {
        let (program, facts) = (outcome.rules.program(), &outcome.project.facts);
        let within = |thing: Thing| subject.is_none_or(|subject| facts.ancestry(thing).any(|above| above == subject));
        let tallies = || {
            outcome.tallies.iter().filter(|tally| {
                program[tally.check()].clause == clause && check.is_none_or(|name| program[tally.check()].name == name)
            })
        };
        // A clause about a thing's parent is explained there.
        let reaches = tallies().any(|tally| tally.findings().any(|finding| within(finding.subject)));
        let keep = |thing: Thing| {
            if reaches { within(thing) } else { subject.is_none_or(|subject| facts.in_line(thing, subject)) }
        };
        let mut inspector = outcome.inspector();
        let mut explanation = Self { clause, results: Vec::new(), values: Vec::new(), others: 0 };
        with_stack(|| {
            for tally in tallies() {
                let findings = || tally.findings().filter(|finding| keep(finding.subject));
                let worst = Status::ALL
                    .into_iter()
                    .flat_map(|status| findings().filter(move |finding| finding.status == status));
                let before = explanation.results.len();
                explanation.results.extend(worst.take(SHOWN).map(|finding| (finding, inspector.trace(finding))));
                explanation.others += findings().count() - (explanation.results.len() - before);
            }
            explanation.results.sort_by_key(|(finding, _)| finding.subject);
            let pack = program[clause].pack;
            let is_result = |value: &&ValueId| {
                check.is_none()
                    && !program[**value].alias
                    && matches!(program[**value].body, Body::Formula(_))
                    && !matches!(program[**value].ty, Type::Record(_) | Type::Range(_))
            };
            for &value in program[clause].values.iter().rev().filter(is_result) {
                let things = facts
                    .things(program[value].kind)
                    .filter(|&thing| subject.is_none_or(|subject| facts.in_line(thing, subject)));
                let found: Vec<_> =
                    things.filter_map(|thing| inspector.value(pack, value, thing)).take(SHOWN).collect();
                for one in
                    found.into_iter().filter(|one| one.shown != Shown::Unknown || program[clause].checks.is_empty())
                {
                    let traces = explanation
                        .results
                        .iter()
                        .map(|result| &result.1)
                        .chain(explanation.values.iter().map(|value| &value.2));
                    let worked = traces
                        .flat_map(|trace| &trace.steps)
                        .any(|step| (step.value, step.subject) == (value, one.subject));
                    if !worked
                        && (explanation.results.is_empty()
                            || explanation.results.iter().any(|result| facts.in_line(result.0.subject, one.subject)))
                    {
                        explanation
                            .values
                            .insert(0, (value, one.subject, inspector.trace_value(pack, value, one.subject)));
                    }
                }
            }
        });
        explanation
    }
}

/// An explanation as text.
/// `project` is the arguments that name the project, for the commands that are suggested.
pub fn explain(outcome: &Outcome, explanation: &Explanation, style: Style, project: &[String]) -> String {
    let mut writer = Writer::new(outcome, style);
    let words = writer.words;
    writer.clause_heading(explanation.clause);
    for (finding, trace) in &explanation.results {
        writer.result(*finding, trace);
        if matches!(finding.status, Status::Fail | Status::Warn) {
            writer.offer_solve(*finding, trace, project);
        }
    }
    for (value, subject, trace) in &explanation.values {
        let value = &words.program[*value];
        writer.screen.heading(
            Paint::Strong,
            &format!("{} · {}", words.subject(*subject), words.label(&value.label, &value.name)),
        );
        let calculation = words.calculation(trace, *subject);
        writer.working(&calculation);
        if !trace.needs.is_empty() || trace.failure.is_some() {
            writer.screen.line(2, Paint::Of(Status::Unknown), &words.conclusion(trace).to_string());
        }
        writer.inputs(&calculation);
    }
    let (others, audits) = (explanation.others, outcome.audit());
    if others > 0 {
        writer.screen.heading(
            Paint::Faint,
            &say!(
                words,
                "另有 {others} 项结果，可用 --subject 指定对象",
                "There are {others} more results; --subject picks one"
            ),
        );
    }
    let steps = || explanation.results.iter().flat_map(|result| &result.1.steps);
    let used = audits.iter().filter(|audit| {
        steps().any(|step| step.subject == audit.subject && audit.value.is_some_and(|value| value.1 == step.value))
    });
    writer.audits(&used.collect::<Vec<_>>());
    writer.readings(explanation);
    writer.screen.text
}

impl Writer<'_> {
    fn clause_heading(&mut self, id: ClauseId) {
        let (words, clause) = (self.words, &self.words.program[id]);
        self.screen.line(0, Paint::Strong, &format!("{} {}", clause.number, clause.title.get(words.language)));
        self.screen.line(2, Paint::Faint, &words.pack_title(clause.pack));
        if !clause.summary.is_empty() {
            self.screen.line(2, Paint::Plain, clause.summary.get(words.language));
        }
        let source = clause.source.label(words.language);
        if clause.source != Source::Printed {
            self.screen.line(2, Paint::Plain, &say!(words, "依据：{source}", "It rests on {source}."));
        }
        if clause.requires_nothing {
            self.screen.line(2, Paint::Plain, words.pick("本条不提出要求。", "It requires nothing."));
        }
        words.amendments_of(id).iter().for_each(|said| self.screen.line(2, Paint::Plain, said));
    }

    fn result(&mut self, finding: Finding, trace: &Trace) {
        let (words, calculation) = (self.words, self.words.calculation(trace, finding.subject));
        let (subject, check, status) =
            (words.subject(finding.subject), words.check(finding.check), words.result(finding));
        self.screen.heading(
            Paint::Of(finding.status),
            &say!(words, "{subject} · {check}：{status}", "{subject} · {check}: {status}"),
        );
        self.screen.line(2, Paint::Faint, &words.rule(words.program[finding.check].provenance.site));
        let stage = words.program[finding.check].stage;
        if words.outcome.project.stage.is_some_and(|reached| stage > reached) {
            let stage = stage.label(words.language);
            self.screen.line(
                2,
                Paint::Plain,
                &say!(
                    words,
                    "此项属于{stage}阶段，晚于工程所处的阶段，不计入结论。",
                    "This belongs to {stage}, a later stage than the project's, and is not in the verdict."
                ),
            );
        }
        calculation
            .conditions
            .iter()
            .for_each(|condition| self.screen.line(2, Paint::Plain, &words.applies(condition).to_string()));
        self.working(&calculation);
        if let Some(requirement) = &calculation.requirement {
            self.requirement(2, requirement, finding.status);
            self.annotations(4, &requirement.annotations);
        }
        if !trace.needs.is_empty() || trace.failure.is_some() || trace.sentence.is_some() || trace.case.is_some() {
            self.screen.line(2, Paint::Of(finding.status), &words.conclusion(trace).to_string());
        }
        if trace.needs.iter().any(|needed| needed.need == tiaowen_lang::program::Need::Reason) {
            self.screen.line(2, Paint::Plain, words.what_a_reason_is());
            self.screen.line(4, Paint::Faint, &format!("[[signoff]] {}", words.signoff_keys(finding.check)));
        }
        words.statement(finding).iter().for_each(|statement| self.screen.line(2, Paint::Plain, statement));
        self.inputs(&calculation);
    }

    fn working(&mut self, calculation: &Calculation) {
        let last = calculation.lines.len().saturating_sub(1);
        for (_, line) in
            calculation.lines.iter().enumerate().filter(|(position, line)| !line.is_incidental || *position == last)
        {
            self.screen.line(2, Paint::Faint, &format!("{}  ({})", line.label, line.rule));
            self.equation(4, line);
            self.annotations(6, &line.annotations);
        }
    }

    fn inputs(&mut self, calculation: &Calculation) {
        let words = self.words;
        calculation.remarks.iter().for_each(|remark| self.screen.line(2, Paint::Plain, remark));
        if !calculation.inputs.is_empty() {
            self.screen.line(2, Paint::Faint, words.pick("输入", "Inputs"));
        }
        let rows = calculation.inputs.iter().map(|input| {
            let (symbol, value) = (input.symbol.as_ref().map(ToString::to_string), input.value.clone());
            vec![
                input.label.clone(),
                input.name.clone(),
                symbol.unwrap_or_default(),
                value.unwrap_or_else(|| words.pick("未给出", "not given").into()),
                input.origin.clone(),
            ]
        });
        self.screen.table(4, &rows.collect::<Vec<_>>());
    }

    fn offer_solve(&mut self, finding: Finding, trace: &Trace, project: &[String]) {
        let words = self.words;
        let numbers = || trace.inputs.iter().filter(|reading| reading.value.figure().is_some());
        let owner = if numbers().any(|reading| reading.subject == finding.subject) {
            Some(finding.subject)
        } else {
            numbers().map(|reading| reading.subject).next()
        };
        let Some(owner) = owner else { return };
        let names: Vec<_> = numbers()
            .filter(|reading| reading.subject == owner)
            .map(|reading| &words.program.vocabulary[reading.input].name)
            .collect();
        let inputs = numbers().filter(|reading| reading.subject == owner);
        let (all, command) = (
            words.list(inputs.map(|reading| words.need(tiaowen_lang::program::Need::Input(reading.input)))),
            format!(
                "tiaowen solve {} --subject {} --for {}",
                project.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" "),
                quoted(&words.facts.path(owner)),
                names[0]
            ),
        );
        self.screen.line(
            2,
            Paint::Faint,
            &say!(words, "怎样才能满足？可对 {all} 之一反求：", "What would pass? Solve for one of {all}:"),
        );
        self.screen.line(4, Paint::Plain, &command);
    }

    /// The readings of the clause, and of every other clause that its working passed through.
    fn readings(&mut self, explanation: &Explanation) {
        let words = self.words;
        let traces =
            explanation.results.iter().map(|result| &result.1).chain(explanation.values.iter().map(|value| &value.2));
        let through = traces
            .flat_map(|trace| &trace.steps)
            .flat_map(|step| step.clause.into_iter().chain(step.provenance.written_in));
        let mut rows: Vec<Vec<String>> = Vec::new();
        for clause in std::iter::once(explanation.clause).chain(through) {
            for text in words.program[clause].readings.iter().map(|reading| reading.text.get(words.language)) {
                if rows.iter().all(|row| row[1] != text) {
                    rows.push(vec![words.clause(clause), text.to_owned()]);
                }
            }
        }
        if !rows.is_empty() {
            self.screen.heading(Paint::Strong, words.pick("对条文的理解", "How the text was read"));
            self.screen.table(2, &rows);
        }
    }
}
