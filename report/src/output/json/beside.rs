//! The lists that stand beside the results: lots, remedies, breaches, objections, others' figures and unread inputs.

use serde_json::{Value, json};
use tiaowen_engine::{Lot, LotItem, Remedy, Unread};

use super::{merged, origin_json};
use crate::wording::Words;
use crate::wording::comparisons::Comparison;

impl Words<'_> {
    pub(super) fn lot_json(&self, lot: &Lot) -> Value {
        let item = |item: &LotItem| {
            let counts = json!({
                "tag": self.program[item.tag].name, "size": item.size, "needed": item.needed, "taken": item.taken,
                "met": item.met, "open": item.open, "rate": item.rate(), "rate_needed": item.rate_needed,
                "status": item.status.keyword(),
            });
            merged(self.check_json(item.check), counts)
        };
        json!({
            "subject": self.facts.path(lot.parent), "name": lot.name, "kind": self.program.vocabulary[lot.kind].name,
            "size": lot.size, "status": lot.status.keyword(), "items": lot.items.iter().map(item).collect::<Value>(),
        })
    }

    pub(super) fn remedy_json(&self, remedy: &Remedy) -> Value {
        json!({
            "subject": self.facts.path(remedy.old), "remedy": remedy.name, "named": remedy.named,
            "new": remedy.new.map(|new| self.facts.path(new)), "approved_by": remedy.approved, "closed": remedy.is_closed(),
            "evidence": remedy.evidence,
        })
    }

    pub(super) fn breaches_json(&self, mandatory: bool) -> Vec<Value> {
        let breach = |clause| merged(self.clause_json(clause), json!({ "mandatory": mandatory }));
        self.breached(mandatory).into_iter().map(breach).collect()
    }

    pub(super) fn objection_json(&self, position: usize) -> Value {
        let signoff = &self.outcome.project.signoffs[position];
        let about = &signoff.about;
        merged(json!({ "pack": about.pack, "clause": about.clause, "check": about.check }), self.signoff_json(signoff))
    }

    pub(super) fn comparison_json(&self, one: &Comparison) -> Value {
        let (given, computed) = (one.given.figure(), one.computed.figure());
        let in_its_unit =
            given.zip(computed).map(|(given, computed)| tiaowen_engine::Figure::tidy(computed.si(), &given.unit));
        json!({
            "subject": self.facts.path(one.subject), "input": self.program.vocabulary[one.input].name,
            "given": given.map(|figure| figure.value), "name": one.name, "computed": in_its_unit,
            "unit": given.map(|figure| figure.unit.symbol()),
        })
    }

    pub(super) fn unread_input_json(&self, one: &Unread) -> Value {
        let input = &self.program.vocabulary[one.input];
        json!({
            "subject": self.facts.path(one.holder), "kind": self.program.vocabulary[input.kind].name, "name": input.name,
            "count": one.count, "origin": origin_json(&one.origin),
        })
    }
}
