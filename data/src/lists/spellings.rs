//! Finds a thing whose id another file spells a little differently: `1`, `001` and `1#`.

use rustc_hash::FxHashMap;
use tiaowen_engine::{Facts, Thing};

use crate::typed::loose_id_key;

/// Things by the loose key of their ids. It is built only once an exact id has not been found.
pub struct Spellings(FxHashMap<String, Vec<Thing>>);

impl Spellings {
    pub fn new(facts: &Facts, things: impl Iterator<Item = Thing>) -> Self {
        let mut by_key: FxHashMap<String, Vec<Thing>> = FxHashMap::default();
        for thing in things.filter(|&thing| !facts.given_id(thing).is_empty()) {
            by_key.entry(loose_id_key(facts.given_id(thing))).or_default().push(thing);
        }
        Self(by_key)
    }

    pub fn of(&self, id: &str) -> &[Thing] {
        self.0.get(&loose_id_key(id)).map_or(&[], Vec::as_slice)
    }
}
