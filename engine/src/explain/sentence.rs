//! The one plain sentence that a check says when it is not met, with the facts that it names.

use tiaowen_lang::check::with_stack;
use tiaowen_lang::{Language, text};

use super::trace;
use crate::{Finding, Inspector, Lot, LotItem, Origin, Outcome, Shown, Status};

/// A value that rests on more inputs than this is shown without their places.
const MAX_ORIGINS: usize = 3;

/// A part of a sentence.
#[derive(Clone, Debug)]
pub enum Phrase {
    Words(String),
    /// An input or a value, and the places that it was read from.
    Fact(Shown, Vec<Origin>),
}

impl Inspector<'_> {
    /// What a result says for itself, if it is not met or waits only for a person. Most checks say nothing.
    pub fn sentence(&mut self, finding: Finding, language: Language) -> Option<Vec<Phrase>> {
        let outcome = self.outcome;
        let check = &outcome.rules.program()[finding.check];
        if check.judges_lots() {
            return lots_sentence(outcome, finding, language).map(|words| vec![Phrase::Words(words)]);
        }
        let says = check.says.as_ref().filter(|_| finding.subject.kind == check.kind)?;
        let waits = finding.status == Status::Unknown && self.needs(finding).iter().all(|one| one.need.is_signoff());
        if !finding.status.is_unmet() && !waits {
            return None;
        }
        let (evaluator, _) = self.prepare(finding);
        let (mut phrases, mut rest) = (Vec::new(), says.text.get(language));
        while let Some((words, (name, after))) = rest.split_once('{').and_then(|(a, b)| Some((a, b.split_once('}')?))) {
            let (_, fact) = says.facts.iter().find(|fact| fact.0 == name)?;
            let (shown, inputs) = with_stack(|| trace::of_fact(evaluator, check, fact, finding.subject));
            let given = inputs.into_iter().filter(|input| !matches!(input.value, Shown::Unknown));
            let origins: Vec<_> = given.map(|input| input.origin).filter(|origin| origin.line > 0).collect();
            let origins = if origins.len() <= MAX_ORIGINS { origins } else { Vec::new() };
            phrases.extend([Phrase::Words(words.to_owned()), Phrase::Fact(shown, origins)]);
            rest = after;
        }
        phrases.push(Phrase::Words(rest.to_owned()));
        Some(phrases)
    }
}

fn lots_sentence(outcome: &Outcome, finding: Finding, language: Language) -> Option<String> {
    let lots = outcome.lots.iter().filter(|lot| lot.parent == finding.subject);
    let items = lots.flat_map(|lot| lot.items.iter().map(move |item| (lot, item)));
    let unmet = items.filter(|(_, item)| item.rule == finding.check && item.status != Status::Pass);
    let said: Vec<_> = unmet.map(|(lot, item)| shortfall(outcome, lot, item, language)).collect();
    (!said.is_empty()).then(|| said.join(language.pick("；", "; ")) + language.pick("。", "."))
}

/// Why one item of a lot is not accepted.
fn shortfall(outcome: &Outcome, lot: &Lot, item: &LotItem, language: Language) -> String {
    let LotItem { size, taken, met, open, .. } = item;
    let why = match (item.needed, item.rate_needed) {
        (_, Some(rate)) if item.status == Status::Fail && item.rate().is_some_and(|found| found < rate) => {
            let percent = (rate * 1000.0).round() / 10.0;
            text!(
                "抽检 {taken} 个，合格 {met} 个，合格率不足 {percent}%",
                "{met} of the {taken} sampled are met, under {percent}%"
            )
        }
        _ if item.status == Status::Fail => text!("替代的记录不合格", "a replacement is not met"),
        (Some(needed), _) if *taken < needed => {
            text!(
                "{size} 个中抽检 {taken} 个，应不少于 {needed} 个",
                "{taken} of {size} are sampled, and {needed} are needed"
            )
        }
        (Some(_), Some(_)) => text!("有 {open} 个尚不能判定", "{open} cannot be judged yet"),
        _ => text!("总数不明，无法确定抽样数量", "the total is not known, so neither is the least sample"),
    };
    let (name, label) = (&lot.name, outcome.rules.program()[item.check].label.get(language));
    let lot = if name.is_empty() { text!("", "") } else { text!("检验批 {name} ", "lot {name}, ") };
    let (lot, why) = (lot.get(language), why.get(language));
    language.pick(format!("{lot}“{label}”：{why}"), format!("{lot}\"{label}\": {why}"))
}
