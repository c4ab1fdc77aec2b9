//! Finds the thing that a person names.

use tiaowen_engine::{Facts, Thing};
use tiaowen_lang::{Diagnostic, text};

/// How many paths are given as examples, and how many are searched for a near miss.
const EXAMPLES: usize = 4;
const SEARCHED: usize = 5000;

/// The one thing that is named: by its whole path, by the end of it, or by its id alone.
pub fn find(facts: &Facts, written: &str) -> Result<Thing, Diagnostic> {
    let written = written.trim().replace('：', ":");
    let things = || facts.vocabulary().kind_ids().flat_map(|kind| facts.things(kind));
    let may_be = |thing: &Thing| *thing == Thing::PROJECT || written.ends_with(&*facts.id(*thing));
    let mut found: Vec<_> = things().filter(may_be).map(|thing| (thing, facts.path(thing))).collect();
    if let Some((exact, _)) = found.iter().find(|(_, path)| *path == written) {
        return Ok(*exact);
    }
    found.retain(|(thing, path)| is_short_for(facts, *thing, path, &written));
    match found.as_slice() {
        [(only, _)] => Ok(*only),
        [] => {
            let known: Vec<_> = things().take(SEARCHED).map(|thing| facts.path(thing)).collect();
            let some = known[..known.len().min(EXAMPLES)].join(", ");
            Err(Diagnostic::error("subject", text!("工程中没有 `{written}`", "the project has no `{written}`"))
                .help(text!("对象的写法如：{some}", "subjects are written as: {some}"))
                .suggest(&written, known.iter().map(String::as_str)))
        }
        several => {
            let some = several.iter().take(EXAMPLES).map(|(_, path)| path.as_str()).collect::<Vec<_>>().join(", ");
            Err(Diagnostic::error("subject", text!("`{written}` 不止一个", "more than one thing is `{written}`"))
                .help(text!("请写全，如：{some}", "name it in full: {some}")))
        }
    }
}

fn is_short_for(facts: &Facts, thing: Thing, path: &str, written: &str) -> bool {
    let (ids, ending) = (ids(facts, thing), format!("/{written}"));
    let by_ids = ids == written || written.contains('/') && ids.ends_with(&ending);
    // A bare number is an id that was given, and not every list's record of that number.
    path.ends_with(&ending) || by_ids || facts.given_id(thing) == written
}

/// A thing's path without its kinds: `east/3`.
fn ids(facts: &Facts, thing: Thing) -> String {
    let mut ids: Vec<_> =
        facts.ancestry(thing).filter(|&above| above != Thing::PROJECT).map(|above| facts.id(above)).collect();
    ids.reverse();
    ids.join("/")
}
