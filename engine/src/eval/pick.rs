//! Finds one record of a list, and reads it.

use tiaowen_lang::program::{Expr, Fold, Need, Pick, Relation, Search, Site};

use super::relation::Partner;
use super::{At, Evaluator, Frame, Needs, Value};
use crate::Thing;
use crate::project::facts::place_among;

pub(crate) enum Found {
    Record(At),
    Nothing,
    /// The unknown or the error that keeps it from being found.
    Undecided(Value),
}

impl Evaluator<'_> {
    pub(super) fn pick(&mut self, pick: &Pick, frame: &Frame, site: Site) -> Value {
        match (self.find(pick, frame, site), &pick.otherwise) {
            (Found::Record(record), _) => self.eval(&pick.body, &frame.with(pick.binder, record)),
            (Found::Nothing, Some(otherwise)) => self.eval(otherwise, frame),
            (Found::Nothing, None) => self.heap.unknown(Need::Records(pick.kind)),
            (Found::Undecided(why), _) => why,
        }
    }

    pub fn find(&mut self, pick: &Pick, frame: &Frame, site: Site) -> Found {
        let owner = self.resolve(pick.owner, frame);
        let Some(rows) = self.rows(owner, pick.kind) else { return Found::Undecided(self.no_list(owner, pick.kind)) };
        match &pick.search {
            Search::Scan(filter) if pick.fold == Fold::Last => self.scan(pick, filter, rows.iter().rev(), frame, site),
            Search::Scan(filter) => self.scan(pick, filter, rows.iter(), frame, site),
            Search::Named(name) => {
                let (name, owner) = (self.eval(name, frame), self.nearest_real(pick.owner, frame));
                let Some(id) = self.text(name) else { return Found::Undecided(name) };
                let found = self.facts.find(owner, pick.kind, id);
                found.map_or(Found::Nothing, |Thing { row, .. }| Found::Record(At::row(row)))
            }
            Search::Relative(relation) => self.partner(pick, relation, rows, frame, site),
        }
    }

    fn scan<'r>(
        &mut self,
        pick: &Pick,
        filter: &Option<Expr>,
        rows: impl Iterator<Item = &'r u32>,
        frame: &Frame,
        site: Site,
    ) -> Found {
        for record in rows.copied().filter(self.counts(pick.kind)).map(At::row) {
            if let Err(too_many) = self.visit(site) {
                return Found::Undecided(too_many);
            }
            match filter.as_ref().map(|filter| self.eval(filter, &frame.with(pick.binder, record))) {
                None | Some(Value::Bool(true)) => return Found::Record(record),
                Some(Value::Bool(false)) => {}
                Some(undecided) => return Found::Undecided(undecided),
            }
        }
        Found::Nothing
    }

    fn partner(&mut self, pick: &Pick, relation: &Relation, rows: &[u32], frame: &Frame, site: Site) -> Found {
        let (owner, from) = (self.resolve(pick.owner, frame), self.resolve(relation.from, frame));
        let Some(row) = from.real() else { return Found::Undecided(Value::Unknown(Needs::NONE)) };
        let Some(place) = place_among(rows, row) else { return Found::Nothing };
        if relation.expressions().next().is_none() {
            return match pick.fold {
                Fold::Previous => self.scan(pick, &None, rows[..place].iter().rev(), frame, site),
                _ => self.scan(pick, &None, rows[place + 1..].iter(), frame, site),
            };
        }
        let on = |record| Frame::on(owner).with(1, record);
        match self.partner_at(pick, relation, owner, place) {
            Partner::NONE => Found::Nothing,
            Partner::UNDECIDED => {
                let parts: Vec<_> = relation.expressions().map(|part| self.eval(part, &on(from))).collect();
                let items =
                    |part| if let Value::Items(list) = part { self.heap.items(list).to_vec() } else { vec![part] };
                let parts: Vec<_> = parts.into_iter().flat_map(items).collect();
                Found::Undecided(self.heap.undecided(&parts))
            }
            Partner(row) if !relation.keys.is_empty() => Found::Record(At::row(row)),
            // In the list's own order, a record that may or may not meet the condition stands in the way.
            Partner(row) => match relation.filter.as_ref().map(|filter| self.eval(filter, &on(At::row(row)))) {
                None | Some(Value::Bool(_)) => Found::Record(At::row(row)),
                Some(undecided) => Found::Undecided(undecided),
            },
        }
    }
}
