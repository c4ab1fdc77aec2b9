//! Finds the thing that each row of a table is under.

use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use tiaowen_engine::{Facts, Thing};
use tiaowen_lang::vocabulary::KindId;
use tiaowen_lang::{Diagnostic, nearest, text};

use super::index::hash;
use super::listing::Listing;
use super::placed::NOWHERE;
use super::spellings::Spellings;
use crate::sheet::{KEY_SEPARATOR, Log, Table};
use crate::typed::{id_key, shortened};

/// A near id is looked for among no more things than this.
const MOST_SUGGESTED: usize = 5000;

/// All the things of one kind, by id.
pub struct Parents {
    kind: KindId,
    by_hash: OnceLock<ByHash>,
    spellings: OnceLock<Spellings>,
}

/// The first row whose id has each hash, and for each row the next with the same.
type ByHash = (FxHashMap<u64, u32>, Vec<Option<u32>>);

pub struct Search<'s> {
    pub listing: &'s Listing,
    /// Every thing that names the same file for the same list.
    pub others: Vec<Thing>,
    /// Whether parents may be missing for an error that has been reported.
    pub is_quiet: bool,
}

pub struct Placed {
    /// Each record's parent, by its row.
    pub rows: Vec<u32>,
    /// How many records are left for another thing that names the same file.
    pub elsewhere: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Found {
    One(Thing),
    /// It is under another thing than the one that names the file.
    Elsewhere(Thing),
    Unnamed,
    Unknown,
    Several,
}

impl Parents {
    pub fn new(facts: &Facts, child: KindId) -> Self {
        Self {
            kind: facts.vocabulary()[child].parent.unwrap_or(KindId::PROJECT),
            by_hash: OnceLock::new(),
            spellings: OnceLock::new(),
        }
    }

    pub fn named<'p>(&'p self, facts: &'p Facts, id: &'p str) -> impl Iterator<Item = Thing> + 'p {
        let kind = self.kind;
        // Threads that wait for it here must not be the ones that build it, so it is built on one.
        let (firsts, nexts) = self.by_hash.get_or_init(|| {
            let count = if kind == KindId::PROJECT { 0 } else { facts.count(kind) };
            let (mut firsts, mut nexts) =
                (FxHashMap::with_capacity_and_hasher(count, Default::default()), vec![None; count]);
            for row in (0..count as u32).rev() {
                nexts[row as usize] = firsts.insert(hash(0, &facts.id(Thing { kind, row })), row);
            }
            (firsts, nexts)
        });
        let same = std::iter::successors(firsts.get(&hash(0, id)).copied(), |&row| nexts[row as usize]);
        same.map(move |row| Thing { kind, row }).filter(move |&thing| has_id(facts, thing, id))
    }

    /// `ids` are those of the parent and the things above it; an empty one says nothing.
    fn find(&self, facts: &Facts, owner: Thing, ids: &[&str]) -> Found {
        let agrees = |thing: &Thing| {
            facts.ancestry(*thing).zip(ids).skip(1).all(|(above, id)| id.is_empty() || has_id(facts, above, id))
        };
        let is_owned = |thing: &Thing| facts.ancestry(*thing).any(|above| above == owner);
        let candidates: Vec<Thing> = match ids.first() {
            Some(id) if !id.is_empty() => {
                let mut named: Vec<_> = self.named(facts, id).filter(agrees).collect();
                if named.is_empty() {
                    let spellings = self.spellings.get_or_init(|| Spellings::new(facts, facts.things(self.kind)));
                    named.extend(spellings.of(id).iter().copied().filter(agrees));
                }
                named
            }
            _ if owner.kind == self.kind && agrees(&owner) => return Found::One(owner),
            _ if owner.kind == self.kind => {
                facts.things(self.kind).filter(|thing| agrees(thing) && facts.id(*thing) == facts.id(owner)).collect()
            }
            _ => return Found::Unnamed,
        };
        let mut owned = candidates.iter().copied().filter(is_owned);
        match (owned.next(), owned.next(), candidates.first()) {
            (Some(only), None, _) => Found::One(only),
            (Some(_), Some(_), _) => Found::Several,
            (None, _, Some(&other)) => Found::Elsewhere(other),
            (None, _, None) => Found::Unknown,
        }
    }

    pub fn place(&self, facts: &Facts, search: &Search, table: &Table, log: &mut Log) -> Placed {
        let (records, owner, vocabulary) = (&table.records, search.listing.owner, facts.vocabulary());
        let groups = records.group_starts.len();
        let kinds: Vec<_> = vocabulary.ancestry(self.kind).filter(|&kind| kind != KindId::PROJECT).collect();
        let id_at =
            |group: usize, level: usize| records.run(group).0.split(KEY_SEPARATOR).nth(level).unwrap_or_default();
        // The project file has already said which thing the rows are under. Names that are no ids at all don't gainsay it.
        let is_noise = |(level, &kind): (usize, &KindId)| {
            let Some(given) = (0..groups).map(|group| id_at(group, level)).find(|id| !id.is_empty()) else {
                return false;
            };
            let is_id = |group| facts.things(kind).any(|thing| has_id(facts, thing, id_at(group, level)));
            // The entries of several records must not run together as one.
            let is_several =
                || level == 0 && kinds.len() > 1 && (0..groups).any(|group| ![given, ""].contains(&id_at(group, 0)));
            let is_noise = vocabulary.levels_up(owner.kind, kind).is_some() && !is_several() && !(0..groups).any(is_id);
            if is_noise {
                let (given, zh, en, owner) =
                    (shortened(given), &vocabulary[kind].label.zh, &vocabulary[kind].name, facts.path(owner));
                log.note(text!(
                    "表中的{zh} `{given}` 不是工程文件中的编号，各行都归入 {owner}",
                    "the sheet's {en} `{given}` is no id in the project, and every row goes to {owner}"
                ));
            }
            is_noise
        };
        let noise: Vec<bool> = kinds.iter().enumerate().map(is_noise).collect();
        let ids = |group| {
            (0..kinds.len()).map(|level| if noise[level] { "" } else { id_at(group, level) }).collect::<Vec<_>>()
        };
        let found: Vec<Found> =
            (0..groups).into_par_iter().with_min_len(1024).map(|group| self.find(facts, owner, &ids(group))).collect();
        let mut placed = Placed { rows: Vec::with_capacity(records.len()), elsewhere: 0 };
        let mut reported = Vec::new();
        for (group, found) in found.into_iter().enumerate() {
            let (key, run) = records.run(group);
            placed.rows.resize(run.end, if let Found::One(parent) = found { parent.row } else { NOWHERE });
            match found {
                Found::One(_) => {}
                Found::Elsewhere(other) if facts.ancestry(other).any(|above| search.others.contains(&above)) => {
                    placed.elsewhere += run.len()
                }
                _ if search.is_quiet || log.is_full() || reported.contains(&key) => {}
                _ => {
                    reported.push(key);
                    let column =
                        table.layout.parents.iter().find(|parent| parent.0 == self.kind).map(|parent| parent.1);
                    log.error(records.lines[run.start], column, self.orphan(facts, owner, &ids(group), found));
                }
            }
        }
        if let (count @ 1.., owner) = (placed.elsewhere, facts.path(owner)) {
            log.note(text!(
                "{count} 行不属于 {owner}，在此未读取",
                "{count} rows are not under {owner}, and are not read for it"
            ));
        }
        placed
    }

    fn orphan(&self, facts: &Facts, owner: Thing, ids: &[&str], found: Found) -> Diagnostic {
        let (kind, within) = (&facts.vocabulary()[self.kind], facts.path(owner));
        let (zh, en) = (&kind.label.zh, &kind.name);
        let (heading_zh, heading_en) = match kind.id_label.en.is_empty() {
            true => (format!("{zh}编号"), format!("{en} id")),
            false => (kind.id_label.zh.clone(), kind.id_label.en.clone()),
        };
        let id = shortened(&ids.iter().rev().filter(|id| !id.is_empty()).copied().collect::<Vec<_>>().join("/"));
        let error = |message| Diagnostic::error("no-parent", message);
        match found {
            Found::Unnamed => error(text!("看不出这一行属于哪个{zh}", "nothing says which `{en}` this row is under"))
                .help(text!(
                    "请加一列“{heading_zh}”，或在表头上方写“{heading_zh}：…”，或以它为工作表名",
                    "add a column `{heading_en}`, write `{heading_en}: …` above the header, or name the sheet after it"
                )),
            Found::Several => error(text!(
                "{within} 中有多个{zh}的编号是 `{id}`",
                "more than one `{en}` in {within} has the id `{id}`"
            ))
            .help(text!(
                "请加一列写明它的上一级，或把文件写在上一级之下",
                "add a column for the thing above it, or name the file on that thing"
            )),
            Found::Elsewhere(other) => {
                let other = facts.path(other);
                error(text!(
                    "这一行属于 {other}，而文件写在 {within} 之下",
                    "this row is under {other}, but the file is named on {within}"
                ))
                .help(text!("请把文件写在两者的上一级，或两处都写", "name the file on a thing above both, or on each"))
            }
            _ => {
                let error =
                    error(text!("{within} 中没有编号为 `{id}` 的{zh}", "{within} has no `{en}` with the id `{id}`"));
                let known: Vec<_> = facts.things(self.kind).take(MOST_SUGGESTED).map(|thing| facts.id(thing)).collect();
                match nearest(&id, known.iter().map(|id| &**id)) {
                    Some(near) => error.help(text!("最接近的是 `{near}`", "the nearest is `{near}`")),
                    None => error,
                }
            }
        }
    }
}

fn has_id(facts: &Facts, thing: Thing, id: &str) -> bool {
    id_key(&facts.id(thing)) == id_key(id)
}
