//! Which kind of thing a header's rows are: the one that is wanted, or another that the same file lists.

use tiaowen_lang::vocabulary::KindId;

use super::header::{Header, HeaderColumn};
use crate::sheet::dictionary::Meaning;
use crate::sheet::request::Request;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    Wanted,
    /// Its rows are of this kind below, and each of the wanted things takes several.
    Flat(KindId),
    /// Of another kind, or of none that is known.
    Foreign(Option<KindId>),
}

/// How well a header fits a kind.
#[derive(Clone, Copy)]
struct Fit {
    /// How many different inputs of the kind it has.
    inputs: usize,
    has_id: bool,
}

pub fn subject(request: &Request, header: &Header) -> Subject {
    let (own, other) = (fit(request, header, request.kind), other_kind(request, header));
    let is_flat = |&below: &KindId| other == Some(below) || has_input_only_of(request, header, below, request.kind);
    match request.also_lists.iter().copied().find(is_flat).filter(|_| own.has_id) {
        Some(below) => Subject::Flat(below),
        None if other.is_some() || own.inputs == 0 && !own.has_id => Subject::Foreign(other),
        None => Subject::Wanted,
    }
}

/// In a list of the things below, a heading that both kinds have is theirs.
pub fn leave_shared_headings(request: &Request, header: &mut Header, below: KindId) {
    for column in header.columns.iter_mut().filter(|column| column.is_input() && column.mapping.is_none()) {
        if request.dictionary.find(&column.heading, below).is_some() {
            column.found = None;
        }
    }
}

fn meaning_for(request: &Request, column: &HeaderColumn, kind: KindId) -> Option<Meaning> {
    request.dictionary.find(&column.heading, kind)?.meanings.first().copied()
}

fn fit(request: &Request, header: &Header, kind: KindId) -> Fit {
    let meaning = |column: &HeaderColumn| match kind == request.kind {
        true => column.meaning(),
        false => meaning_for(request, column, kind).filter(|_| column.mapping.is_none()),
    };
    let meanings: Vec<_> = header.columns.iter().filter_map(meaning).collect();
    let inputs = request.vocabulary()[kind].inputs.iter().filter(|&&input| meanings.contains(&Meaning::Input(input)));
    Fit { inputs: inputs.count(), has_id: meanings.contains(&Meaning::Id(kind)) }
}

/// Whether it has a column that is an input of `kind` and means nothing to `other`.
fn has_input_only_of(request: &Request, header: &Header, kind: KindId, other: KindId) -> bool {
    header.columns.iter().any(|column| {
        matches!(meaning_for(request, column, kind), Some(Meaning::Input(_)))
            && meaning_for(request, column, other).is_none()
    })
}

/// The kind that its rows are plainly of, if that is not the kind that is wanted.
fn other_kind(request: &Request, header: &Header) -> Option<KindId> {
    let (vocabulary, own) = (request.vocabulary(), fit(request, header, request.kind));
    let names_cases = |input| header.columns.iter().any(|column| column.meaning() == Some(Meaning::Input(input)));
    let has_cases = request.case_input().is_some_and(names_cases) && own.inputs > 1;
    let claim = |kind: KindId| {
        let Fit { inputs, has_id } = fit(request, header, kind);
        let is_below = vocabulary.levels_up(kind, request.kind).is_some();
        let is_above = vocabulary.levels_up(request.kind, kind).is_some();
        let strength = inputs + usize::from(has_id && !is_above);
        let fits_better = inputs > 0 && strength > own.inputs;
        let may_own_rows = is_below || !own.has_id && (has_id || own.inputs == 0);
        let has_own_input = || has_input_only_of(request, header, request.kind, kind);
        // A flat list repeats the inputs of the thing above on each of its own rows.
        let is_flat = is_above && own.inputs > 1 && has_own_input();
        // A raw record has a row for each reading of an entry.
        let is_raw = is_below && request.is_numbered() && has_own_input();
        // A case's name may be spelt like the id of some other kind.
        let is_cases = has_cases && has_own_input();
        (fits_better && may_own_rows && !is_flat && !is_raw && !is_cases).then_some((strength, kind))
    };
    let others = vocabulary.kind_ids().filter(|&kind| kind != request.kind && kind != KindId::PROJECT);
    others.filter_map(claim).max_by_key(|claim| claim.0).map(|claim| claim.1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sheet::fixture::{rows, with_request};

    #[test]
    fn a_header_is_of_the_kind_that_it_fits_best() {
        with_request("beam", |request| {
            let subject = |header| subject(request, &Header::new(request, &rows(header)));
            assert_eq!(subject("梁号,长度(m)"), Subject::Wanted);
            assert_eq!(subject("梁号,荷载(kN),挠度(mm)"), Subject::Foreign(request.vocabulary().kind("step")));
            assert_eq!(subject("序号,单价"), Subject::Foreign(None));
        });
    }
}
