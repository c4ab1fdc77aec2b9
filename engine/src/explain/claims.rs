//! Holds a designer's own figures against ours. Nothing here changes a verdict.

use tiaowen_lang::program::{PackId, Uses, ValueId};
use tiaowen_lang::{Text, Unit};

use crate::eval::number::compare;
use crate::eval::{At, Value};
use crate::explain::inspect::reported;
use crate::{Claim, Figure, Finding, Origin, Outcome, Shown, Status, Thing};

/// A claimed figure agrees within this share of ours, or within its last typed digit.
const SHARE: f64 = 0.01;

/// One claimed figure, held against ours.
#[derive(Clone, Debug)]
pub struct Audit {
    pub subject: Thing,
    pub name: String,
    pub symbol: String,
    pub label: Text,
    pub origin: Origin,
    /// Both are in the unit that the value is reported in.
    pub claimed: Figure,
    pub computed: Shown,
    /// None where we could not compute one number.
    pub agrees: Option<bool>,
    /// Our value, with its standard, so that it can be traced; none for an input that was given.
    pub value: Option<(PackId, ValueId)>,
    /// Whether it disagrees though every claimed figure that it rests on agrees: here the designer's chain leaves ours.
    pub departs: bool,
    /// What our formula gives from the designer's own earlier figures, where there are any.
    pub from_claims: Option<Figure>,
    /// The results that are not met, but would be with the claimed figure.
    pub hides: Vec<Finding>,
}

impl Claim {
    fn si(&self) -> f64 {
        self.unit.to_si(self.number)
    }

    fn agrees_with(&self, computed: f64) -> bool {
        let slack = (SHARE * computed.abs()).max(self.unit.to_si(self.last_digit));
        compare(crate::eval::number::add(self.si(), -computed).abs(), slack).is_le()
    }
}

impl Outcome<'_> {
    /// The project's claims, in the order they were made.
    #[doc(hidden)]
    pub fn audit(&self) -> Vec<Audit> {
        let claims = &self.project.claims;
        if claims.is_empty() {
            return Vec::new();
        }
        let of_pack = |pack| reported(self.rules.program(), pack, |_, _| true).into_iter().map(move |id| (pack, id));
        let values: Vec<_> = self.standards().flat_map(of_pack).collect();
        let mut audits: Vec<_> =
            claims.iter().filter_map(|claim| self.compare(claim, &values).map(|audit| (claim, audit))).collect();
        for position in 0..audits.len() {
            let (claim, Audit { value: Some((pack, value)), agrees: Some(false), .. }) = audits[position] else {
                continue;
            };
            let mut uses = Uses::default();
            uses.add_value(self.rules.program(), value);
            let feeds = |(other, audit): &&(&Claim, Audit)| {
                self.project.facts.in_line(other.thing, claim.thing)
                    && audit.value.is_some_and(|(_, id)| id != value && uses.values.contains(&id))
            };
            let earlier: Vec<_> = audits.iter().filter(feeds).collect();
            let mut inspector = self.inspector();
            let evaluator = inspector.evaluator(pack);
            for (other, audit) in &earlier {
                audit.value.iter().for_each(|&(_, id)| evaluator.pin(id, other.thing, other.si()));
            }
            let followed = match evaluator.value(value, At::row(claim.thing.row)) {
                Value::Number(number) if !earlier.is_empty() => Some(number),
                _ => None,
            };
            let departs = earlier.iter().all(|(_, audit)| audit.agrees != Some(false));
            let audit = &mut audits[position].1;
            audit.departs = departs;
            audit.from_claims = followed.map(|number| Figure::new(number, &audit.claimed.unit));
        }
        // A figure within 1% can still be on the other side of a limit.
        audits
            .into_iter()
            .map(|(claim, audit)| Audit {
                hides: audit.value.map(|(pack, value)| self.hidden(claim, pack, value)).unwrap_or_default(),
                ..audit
            })
            .collect()
    }

    /// `values` are those that each standard reports.
    fn compare(&self, claim: &Claim, values: &[(PackId, ValueId)]) -> Option<Audit> {
        let (program, facts, subject) = (self.rules.program(), &self.project.facts, claim.thing);
        let mut inspector = self.inspector();
        let named = |&(pack, value): &(PackId, ValueId)| {
            let value = &program[value];
            value.name == claim.name
                && value.kind == subject.kind
                && value.ty.dimension() == Some(claim.unit.dimension())
                && self.governs(pack, subject)
        };
        let candidates: Vec<_> = values.iter().copied().filter(named).collect();
        // Another pack's value of the same name counts only where the standard has none of its own.
        let own = candidates.iter().any(|&(pack, value)| program[value].pack == pack);
        let mut usable = candidates.iter().filter(|&&(pack, value)| !own || program[value].pack == pack);
        let found =
            usable.find_map(|&(pack, value)| Some(((pack, value), inspector.value(pack, value, subject)?.shown)));
        let input = program.vocabulary.input(subject.kind, &claim.name);
        let (symbol, label, ty) = match (found.as_ref().map(|found| &found.0).or(candidates.first()), input) {
            (Some(&(_, value)), _) => (&program[value].symbol, &program[value].label, &program[value].ty),
            (None, input) => {
                input.map(|input| &program.vocabulary[input]).map(|input| (&input.symbol, &input.label, &input.ty))?
            }
        };
        let given = || Shown::of_input(program, ty, input.and_then(|input| facts.get(subject, input)));
        let (value, computed) = found.map_or_else(|| (None, given()), |(value, shown)| (Some(value), shown));
        let agrees = computed.figure().map(|figure| claim.agrees_with(figure.si()));
        Some(Audit {
            subject,
            name: claim.name.clone(),
            symbol: symbol.clone(),
            label: label.clone(),
            origin: facts.spell(claim.place, None),
            claimed: Figure::typed(claim.si(), ty.unit().unwrap_or(&Unit::none())),
            computed,
            agrees,
            value,
            departs: agrees == Some(false),
            from_claims: None,
            hides: Vec::new(),
        })
    }

    fn hidden(&self, claim: &Claim, pack: PackId, value: ValueId) -> Vec<Finding> {
        let program = self.rules.program();
        let mut inspector = self.inspector();
        inspector.evaluator(pack).pin(value, claim.thing, claim.si());
        let rests_on_it = |tally: &&crate::Tally| {
            tally.checks.iter().any(|&check| Uses::of_check(program, check).values.contains(&value))
        };
        let unmet = self
            .tallies
            .iter()
            .filter(|tally| Status::ALL.into_iter().any(|status| status.is_unmet() && tally.counts[status] > 0))
            .filter(rests_on_it)
            .flat_map(|tally| tally.findings())
            .filter(|finding| finding.status.is_unmet());
        let would_pass = |finding: &Finding| {
            let (evaluator, check) = inspector.prepare(*finding);
            evaluator.status(check, finding.subject).0 == Status::Pass
        };
        unmet.filter(|finding| self.project.facts.in_line(finding.subject, claim.thing)).filter(would_pass).collect()
    }
}
