//! The forms: what the packs ask about the project, or about one thing directly under it.

use serde_json::{Value, json};
use tiaowen_lang::Language;
use tiaowen_lang::program::PackId;
use tiaowen_lang::vocabulary::{Kind, KindId, Vocabulary};
use tiaowen_review::packs::Available;
use tiaowen_review::{Address, Thing};

use super::{View, pack_of};
use crate::home::nameable;
use crate::project::{Session, items};
use crate::refusal::{Answer, problems};

/// A list that is written out with more things than this is not sent to be a grid.
const GRID_ROWS: usize = 200;

/// What the project file writes for the project, or for a thing directly under it.
fn written<'s>(session: &'s Session, view: &View, thing: Thing) -> Answer<&'s Value> {
    let (contents, facts) = (session.contents()?, &view.checked.review().project().facts);
    if thing == Thing::PROJECT {
        return Ok(contents);
    }
    let mut all = items(&contents[&facts.vocabulary()[thing.kind].name]).iter().enumerate();
    let is_it = |(at, item): &(usize, &Value)| {
        item["id"].as_str().map_or_else(|| (at + 1).to_string(), |id| id.trim().to_owned()) == facts.id(thing)
    };
    Ok(all.find(is_it).map_or(&Value::Null, |(_, item)| item))
}

/// A table's own values, without the lists under it.
fn own_values(table: &Value) -> Value {
    let entries = table.as_object().into_iter().flatten().filter(|(_, value)| !value.is_array() && !value.is_object());
    entries.map(|(key, value)| (key.clone(), value.clone())).collect()
}

pub fn inputs(session: &Session, asked: Option<Address>, language: Language) -> Answer {
    let view = View::new(session.checked_in_part()?, language);
    let (project, vocabulary) = (view.checked.review().project(), view.checked.review().rules().vocabulary());
    let asked = asked.and_then(|address| view.find(&address).ok());
    let thing = asked.or_else(|| view.tops().next()).unwrap_or(Thing::PROJECT);
    let (questions, written) = (view.checked.questions(thing), written(session, &view, thing)?);

    let rows_of = |kind: &str| {
        let rows = items(&written[kind]);
        let is_grid = rows.len() <= GRID_ROWS && rows.iter().all(|row| row.is_object() && row["file"].is_null());
        is_grid.then(|| rows.iter().map(own_values).collect::<Value>())
    };
    let grids: Value = questions.lists.iter().map(|list| (list.kind.clone(), json!(rows_of(&list.kind)))).collect();
    let (outcome, program) = (view.checked.outcome(), view.checked.review().rules().program());
    let is_checked = |kind: &&KindId| {
        outcome.tallies.iter().any(|tally| vocabulary.levels_up(program[tally.check()].kind, **kind).is_some())
    };
    let kinds = vocabulary[KindId::PROJECT].children.iter().filter(is_checked).map(|&kind| &vocabulary[kind]);
    let faults =
        session.checked().is_err().then(|| session.outline()).into_iter().flatten().flat_map(|one| &one.faults);
    let faults = faults.map(|(thing, input, error)| {
        json!({ "thing": thing, "input": input, "problems": problems(std::slice::from_ref(error)) })
    });
    let packs = program.packs.iter().enumerate();
    let codes = packs.map(|(at, pack)| (pack.id.clone(), json!(view.parts.pack_code(PackId::new(at)))));
    Ok(json!({
        "thing": view.thing(thing),
        "kind": vocabulary[thing.kind].name,
        "things": view.tops().take(GRID_ROWS).map(|top| view.thing(top)).collect::<Value>(),
        "kinds": kinds.map(|kind| json!({ "kind": kind.name, "label": kind.label })).collect::<Value>(),
        "groups": questions.groups,
        "lists": if thing == Thing::PROJECT { &[][..] } else { &questions.lists },
        "written": own_values(written),
        "grids": grids,
        "listings": session.listings(),
        "faults": faults.collect::<Value>(),
        "headings": headings(vocabulary),
        "codes": codes.collect::<Value>(),
        "stage": view.checked.outcome().stage.keyword(),
        "name": project.name,
        "standards": if thing == Thing::PROJECT { standards(session)? } else { Value::Null },
    }))
}

/// What a paste may call each list's id and inputs, besides their labels.
fn headings(vocabulary: &Vocabulary) -> Value {
    let of_kind = |kind: &Kind| {
        let inputs = kind.inputs.iter().map(|&input| (&*vocabulary[input].name, &vocabulary[input].headings));
        inputs.chain([("id", &kind.id_headings)]).map(|(name, headings)| (name, json!(headings))).collect::<Value>()
    };
    vocabulary.kinds.iter().map(|kind| (&*kind.name, of_kind(kind))).collect()
}

/// The standards as the project file names them, and those that it could.
fn standards(session: &Session) -> Answer {
    let available = Available::new(&session.opener, Some(&session.path))?;
    let offered: Value = nameable(&available).into_iter().map(pack_of).collect();
    Ok(json!({ "named": items(&session.contents()?["standards"]), "offered": offered }))
}

/// The numbers that are computed for a thing, each with the designer's own figure if the project gives one.
pub fn claims(session: &Session, address: &Address, language: Language) -> Answer {
    let view = View::new(session.checked_in_part()?, language);
    let thing = view.find(address)?;
    let (claimed, mut values) = (&written(session, &view, thing)?["claimed"], view.checked.values(thing));
    let mut seen = std::collections::HashSet::new();
    values.retain(|value| value.number().is_some() && !value.label.is_empty() && seen.insert(value.name));
    let rows = values.iter().map(|value| {
        json!({
            "name": value.name, "label": value.label, "clause": value.clause, "ours": value.text(language),
            "unit": value.number().map(|(_, unit)| unit), "claimed": claimed[value.name],
        })
    });
    let others = claimed.as_object().into_iter().flatten().filter(|(name, _)| !seen.contains(name.as_str()));
    let others = others.map(|(name, claimed)| {
        json!({ "name": name, "label": { "zh": name, "en": name }, "clause": "", "ours": "", "unit": "", "claimed": claimed })
    });
    Ok(rows.chain(others).collect())
}
