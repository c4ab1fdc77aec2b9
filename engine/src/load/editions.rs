//! Lets an amendment apply to only some of a project's things.
//!
//! An amendment rewrites the pack that it amends. So where some lists of standards name it and others do not, the packs
//! that it touches are checked once more, as an edition of their own, and each thing is under the edition of its list.

use std::collections::BTreeSet;

use crate::Pack;

type Ids = BTreeSet<String>;

/// For each edition after the plain one, the amendments that make it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Editions(Vec<Ids>);

impl Editions {
    /// Gives each pack in each edition that has it, the plain edition first. `lists` are the ids in each `standards`.
    pub fn new(packs: Vec<Pack>, lists: &[Vec<&str>]) -> (Self, Vec<(Pack, usize)>) {
        let reached: Vec<_> = lists.iter().map(|list| reach(&packs, list.iter().copied(), true)).collect();
        let is_partial = |pack: &&Pack| {
            let does_without = |list: &Ids| !list.contains(id(pack)) && !list.is_disjoint(&pack.amended_packs());
            reached.len() > 1 && reached.iter().any(does_without)
        };
        let partial: Ids = packs.iter().filter(is_partial).map(|pack| id(pack).to_owned()).collect();
        let sets: BTreeSet<Ids> = reached.iter().map(|list| list & &partial).filter(|set| !set.is_empty()).collect();
        let plain = packs.iter().filter(|pack| !rests_on(&packs, pack, &partial));
        let mut placed: Vec<_> = plain.map(|pack| (pack.clone(), 0)).collect();
        for (amendments, edition) in sets.iter().zip(1..) {
            let used: Ids = reached.iter().filter(|&list| list & &partial == *amendments).flatten().cloned().collect();
            placed.extend(touched(&packs, &used, amendments).into_iter().map(|pack| (pack.clone(), edition)));
        }
        (Self(sets.into_iter().collect()), placed)
    }

    /// The edition that a list of standards is under.
    pub fn of(&self, packs: &[Pack], list: &[String]) -> usize {
        if self.0.is_empty() {
            return 0;
        }
        let reached = reach(packs, list.iter().map(String::as_str), true);
        let named = self.0.iter().zip(1..).filter(|(amendments, _)| amendments.is_subset(&reached));
        named.max_by_key(|(amendments, _)| amendments.len()).map_or(0, |(_, edition)| edition)
    }
}

fn id(pack: &Pack) -> &str {
    &pack.manifest().id
}

/// Some packs and all that they depend on, and if `applied`, all that is applied with any of those.
fn reach<'i>(packs: &'i [Pack], ids: impl Iterator<Item = &'i str>, applied: bool) -> Ids {
    let (mut reached, mut waiting) = (Ids::new(), ids.collect::<Vec<_>>());
    while let Some(next) = waiting.pop() {
        let Some(manifest) = packs.iter().find(|pack| id(pack) == next).map(Pack::manifest) else { continue };
        if reached.insert(next.to_owned()) {
            let beside = manifest.applied.keys().filter(|_| applied);
            waiting.extend(manifest.dependencies.keys().chain(beside).map(String::as_str));
        }
    }
    reached
}

/// Whether a pack is one of `others`, or depends on one.
fn rests_on(packs: &[Pack], pack: &Pack, others: &Ids) -> bool {
    !others.is_empty() && !reach(packs, std::iter::once(id(pack)), false).is_disjoint(others)
}

/// Those of the packs `used` that some amendments change, or that rest on one that is changed.
fn touched<'p>(packs: &'p [Pack], used: &Ids, amendments: &Ids) -> Vec<&'p Pack> {
    let mut changed = amendments.clone();
    loop {
        let found: Vec<_> =
            packs.iter().filter(|pack| used.contains(id(pack)) && rests_on(packs, pack, &changed)).collect();
        // A copy of an amendment needs a copy of whatever it amends.
        let before = changed.len();
        changed.extend(found.iter().flat_map(|pack| pack.amended_packs()));
        if changed.len() == before {
            return found;
        }
    }
}
