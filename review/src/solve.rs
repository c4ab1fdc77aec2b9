//! What would pass: the values of one input at which the checks that depend on it hold.

use std::ops::RangeInclusive;

use tiaowen_engine::{Errors, Facts, Solution, Stretch, Thing, Verdict, solve};
use tiaowen_lang::vocabulary::{Input, InputId, KindId, Vocabulary};
use tiaowen_lang::{Diagnostic, text};
use tiaowen_report::{Style, solution_json, solution_text};

use crate::Checked;

/// The spans of one input in which the checks that depend on it hold, with everything else as it is.
pub struct Solved {
    pub(crate) checked: Checked,
    pub(crate) solution: Solution,
}

impl Checked {
    /// Solves for a numeric input, given by its name or its label. The subject may be left out if only one has it.
    pub fn solve(&self, subject: Option<Thing>, input: &str) -> Result<Solved, Errors> {
        let facts = &self.review().project().facts;
        let subject = subject.map_or_else(|| only_owner(facts, input), Ok)?;
        let id = input_named(facts.vocabulary(), subject.kind, input).ok_or_else(|| not_its(facts, subject, input))?;
        let solution = solve(self.outcome(), subject, id).ok_or_else(|| {
            let message =
                text!("`{input}` 不是数值，无法反求", "`{input}` is not a number, so it cannot be solved for");
            Diagnostic::error("solve", message)
        })?;
        Ok(Solved { checked: self.clone(), solution })
    }
}

impl Solved {
    /// A pass if some value would pass, a failure if none would, and unknown if other missing data leaves that open.
    pub fn verdict(&self) -> Verdict {
        if self.solution.required.is_empty() {
            Verdict::Fail
        } else if self.solution.undecided {
            Verdict::Unknown
        } else {
            Verdict::Pass
        }
    }

    /// The unit that the spans are in.
    pub fn unit(&self) -> &str {
        self.solution.searched.0.unit.symbol()
    }

    /// Where every `must` and `shall` that could be judged holds.
    pub fn required(&self) -> Vec<RangeInclusive<f64>> {
        spans(&self.solution.required)
    }

    /// Where every `should` holds too.
    pub fn advised(&self) -> Vec<RangeInclusive<f64>> {
        spans(&self.solution.advised)
    }

    /// As `tiaowen solve` prints it.
    pub fn text(&self, style: Style) -> String {
        solution_text(self.checked.outcome(), &self.solution, style)
    }

    /// As `tiaowen solve --format json` prints it.
    pub fn json(&self) -> serde_json::Value {
        solution_json(self.checked.outcome(), &self.solution)
    }
}

fn spans(stretches: &[Stretch]) -> Vec<RangeInclusive<f64>> {
    stretches.iter().map(|stretch| stretch.low.at.value..=stretch.high.at.value).collect()
}

fn input_named(vocabulary: &Vocabulary, kind: KindId, name: &str) -> Option<InputId> {
    let is_labelled = |&input: &InputId| {
        let Input { label, headings, .. } = &vocabulary[input];
        label.spellings(headings).any(|label| label == name)
    };
    vocabulary.input(kind, name).or_else(|| vocabulary[kind].inputs.iter().copied().find(is_labelled))
}

fn only_owner(facts: &Facts, name: &str) -> Result<Thing, Diagnostic> {
    let vocabulary = facts.vocabulary();
    let Some(kind) = vocabulary.kind_ids().find(|&kind| input_named(vocabulary, kind, name).is_some()) else {
        let message = text!("没有名为 `{name}` 的输入项", "there is no input `{name}`");
        let names = vocabulary.inputs.iter().flat_map(|one| [&one.name, &one.label.zh]);
        return Err(Diagnostic::error("solve", message).suggest(name, names.map(String::as_str)));
    };
    if facts.count(kind) != 1 {
        let message = text!("请用 --subject 指明是谁的 `{name}`", "say whose `{name}` it is, with --subject");
        return Err(Diagnostic::error("subject", message));
    }
    Ok(Thing { kind, row: 0 })
}

fn not_its(facts: &Facts, subject: Thing, name: &str) -> Diagnostic {
    let (vocabulary, path) = (facts.vocabulary(), facts.path(subject));
    let names = vocabulary[subject.kind].inputs.iter().map(|&input| vocabulary[input].name.as_str());
    Diagnostic::error("solve", text!("{path} 没有输入项 `{name}`", "{path} has no input `{name}`")).suggest(name, names)
}
