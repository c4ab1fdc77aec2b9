//! One result's working, with where each of its numbers is from; and what would make it pass.

use serde_json::{Value, json};
use tiaowen_engine::Shown;
use tiaowen_engine::trace::Reading;
use tiaowen_review::Address;

use super::{View, mark};
use crate::refusal::Answer;

impl View<'_> {
    pub(super) fn working(&self, check: &str, thing: &Address) -> Answer {
        let (tally, finding) = (self.tally(check)?, self.finding(check, thing)?);
        let trace = self.checked.outcome().inspector().trace(finding);
        let (steps, names) = self.parts.working(finding, &trace);
        let inputs =
            trace.inputs.iter().zip(names).map(|(reading, (label, symbol))| self.input(reading, label, symbol));
        let mut rules = self.checked.review().rules().program().remedies.iter();
        Ok(json!({
            "title": self.parts.check_title(finding.check), "grade": self.parts.grade(finding.check),
            "thing": self.thing(finding.subject), "mark": mark(tally, finding), "word": self.parts.result(finding),
            "brief": self.parts.brief(finding, &trace), "steps": steps, "inputs": inputs.collect::<Value>(),
            "awaitsPerson": trace.needs.iter().any(|needed| needed.need.is_signoff()),
            "takesRemedy": rules.any(|rule| rule.kind == finding.subject.kind),
        }))
    }

    fn input(&self, reading: &Reading, label: String, symbol: String) -> Value {
        let (Reading { subject, origin, value, .. }, facts) = (reading, &self.checked.review().project().facts);
        let input = &facts.vocabulary()[reading.input];
        let cell = origin.source.text.is_none() && origin.line > 0;
        let cell = cell.then(|| {
            json!({ "file": origin.source.file, "sheet": origin.source.sheet, "row": origin.line, "column": origin.column })
        });
        json!({
            "label": label, "symbol": symbol, "name": input.name, "kind": facts.vocabulary()[subject.kind].name,
            "owner": self.checked.review().address(*subject), "isNumber": input.unit().is_some(),
            "value": (*value != Shown::Unknown).then(|| value.text(self.language)), "origin": origin.to_string(), "cell": cell,
        })
    }

    pub(super) fn solve(&self, check: &str, thing: &Address, owner: &Address, input: &str) -> Answer {
        let solved = self.checked.solve(Some(self.find(owner)?), input)?;
        let chart = solved.chart(self.finding(check, thing)?);
        let titles = |checks: &[_]| Vec::from_iter(checks.iter().map(|&check| self.parts.check_title(check)));
        let spans = |stretches: &[tiaowen_engine::Stretch]| {
            let end = |end: &tiaowen_engine::End| json!({ "at": end.at.value, "digits": end.at.digits, "setBy": titles(&end.set_by) });
            stretches.iter().map(|stretch| json!([end(&stretch.low), end(&stretch.high)])).collect::<Value>()
        };
        let solution = solved.solution();
        let trials = chart.trials.iter().map(|trial| {
            json!({ "at": trial.at, "status": trial.status.keyword(), "found": trial.found, "limits": trial.limits })
        });
        Ok(json!({
            "unit": solved.unit(), "present": solution.present.as_ref().map(|figure| figure.value),
            "required": spans(&solution.required), "advised": spans(&solution.advised),
            "never": titles(&solution.never), "open": titles(&solution.open), "undecided": solution.undecided,
            "trials": trials.collect::<Value>(), "foundUnit": chart.unit,
        }))
    }
}
