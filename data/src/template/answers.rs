//! The answers that a project is started with, which rule out inputs that it will not need.

use tiaowen_engine::{Errors, Facts, Place, Thing};
use tiaowen_lang::vocabulary::KindId;
use tiaowen_lang::{Diagnostic, text};

use super::FIRST_ID;
use crate::project::keys::of_thing;
use crate::typed::{Context, read_value};

/// Gives inputs, by their names or Chinese labels, to the project or to a first thing directly under it.
pub fn give_answers(facts: &mut Facts, answers: &[(String, String)]) -> Result<(), Errors> {
    let vocabulary = facts.vocabulary().clone();
    let kinds = || [KindId::PROJECT].into_iter().chain(vocabulary[KindId::PROJECT].children.iter().copied());
    for (key, typed) in answers {
        let Some(input) = kinds().find_map(|kind| vocabulary.input(kind, of_thing(&vocabulary, kind, key.trim())))
        else {
            let names = kinds().flat_map(|kind| &vocabulary[kind].inputs).map(|&input| vocabulary[input].name.as_str());
            let message = text!("没有名为 `{key}` 的输入项", "there is no input `{key}`");
            return Err(Diagnostic::error("unknown-key", message).suggest(key, names).into());
        };
        let datum =
            read_value(&vocabulary, &vocabulary[input], typed, Context::default()).map_err(|fault| fault.error)?;
        let kind = vocabulary[input].kind;
        let thing =
            facts.things(kind).next().unwrap_or_else(|| facts.add(Thing::PROJECT, kind, FIRST_ID, Place::default()));
        facts.set(thing, input, datum, Place::default());
    }
    Ok(())
}
