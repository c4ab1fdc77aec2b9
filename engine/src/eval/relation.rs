//! Pairs every record of a list with its partner at once, in about n log n.

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;
use tiaowen_lang::program::{Fold, PackId, Pick, Relation, ValueId};

use super::columns::Walk;
use super::{At, Evaluator, Frame, Value, nearest};
use crate::project::ids::id_key;

/// The index of a longer list is made once for all threads.
const SHORT_LIST: usize = 256;

/// The row that a record is paired with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Partner(pub u32);

impl Partner {
    pub const NONE: Self = Self(u32::MAX);
    /// The record's own condition or keys are not known.
    pub const UNDECIDED: Self = Self(u32::MAX - 1);
}

/// A partner for each row of a list.
type Index = Arc<[Partner]>;
/// A relation's slot, the list's owner, and the case at hand.
type Which = (usize, u32, u32);

/// A value, the standard that it is computed under, its thing's row, and the case at hand.
pub(super) type WhichValue = (ValueId, PackId, u32, u32);

/// What takes a pass over a long list, kept for all the evaluators of one run, whose facts do not change.
#[derive(Default)]
pub(crate) struct Indexes {
    partners: Mutex<FxHashMap<Which, Arc<OnceLock<Index>>>>,
    values: Mutex<FxHashMap<WhichValue, Value>>,
}

impl Indexes {
    pub(super) fn value(&self, which: WhichValue) -> Option<Value> {
        self.values.lock().unwrap_or_else(PoisonError::into_inner).get(&which).copied()
    }

    /// Only a number, or a yes or no, means the same to another evaluator.
    pub(super) fn keep(&self, which: WhichValue, value: Value) {
        if matches!(value, Value::Number(_) | Value::Bool(_)) {
            self.values.lock().unwrap_or_else(PoisonError::into_inner).insert(which, value);
        }
    }
}

#[derive(Default)]
pub(super) struct Cache<'a> {
    /// The index that each relation used last.
    last: FxHashMap<usize, (Which, Index)>,
    pub shared: Option<&'a Indexes>,
}

/// A record that takes part in a relation.
struct Member {
    place: usize,
    /// Whether it can be another's partner, and not only have one.
    offered: bool,
    group: Range<usize>,
    keys: Range<usize>,
}

/// The groups and keys of all the members, end to end. Each is the bits of a float.
#[derive(Default)]
struct Keys {
    words: Vec<u64>,
    texts: FxHashMap<String, usize>,
}

impl<'a> Evaluator<'a> {
    /// Shares indexes with the other evaluators of a run. The facts must be that run's.
    pub fn sharing(mut self, indexes: &'a Indexes) -> Self {
        self.relations.shared = Some(indexes);
        self
    }

    pub(super) fn partner_at(&mut self, pick: &Pick, relation: &Relation, owner: At, place: usize) -> Partner {
        let which = (relation.slot, owner.0, self.case);
        if let Some((_, index)) = self.relations.last.get(&relation.slot).filter(|last| last.0 == which) {
            return index[place];
        }
        let rows = self.rows(owner, pick.kind).unwrap_or_default();
        let shared =
            self.relations.shared.filter(|_| rows.len() > SHORT_LIST).map(|Indexes { partners: all, .. }| {
                Arc::clone(all.lock().unwrap_or_else(PoisonError::into_inner).entry(which).or_default())
            });
        let index = match shared {
            Some(once) => once.get_or_init(|| self.index(pick, relation, owner, rows)).clone(),
            None => self.index(pick, relation, owner, rows),
        };
        let partner = index[place];
        self.relations.last.insert(relation.slot, (which, index));
        partner
    }

    fn index(&mut self, pick: &Pick, relation: &Relation, owner: At, rows: &[u32]) -> Index {
        let (mut partners, mut members, mut keys) = (vec![Partner::NONE; rows.len()], Vec::new(), Keys::default());
        let (counts, in_own_order) = (self.counts(pick.kind), relation.keys.is_empty());
        let mut walk = Walk::new(relation.expressions().collect(), 1, self.long_list(owner, pick.kind));
        let first_group = usize::from(relation.filter.is_some());
        let first_key = first_group + relation.groups.len();
        for (place, row) in rows.iter().enumerate().filter(|(_, row)| counts(row)) {
            let frame = Frame::on(owner).with(1, At::row(*row));
            let kept = relation.filter.as_ref().map_or(Value::Bool(true), |_| walk.eval(self, 0, &frame));
            if kept == Value::Bool(false) && !in_own_order {
                continue;
            }
            let decided = in_own_order || kept == Value::Bool(true);
            let mut push = |which| self.push_keys(&mut walk, which, &frame, &mut keys);
            match push(first_group..first_key).zip(push(first_key..first_key + relation.keys.len())).filter(|_| decided)
            {
                Some((group, keys)) => members.push(Member { place, offered: kept != Value::Bool(false), group, keys }),
                None => partners[place] = Partner::UNDECIDED,
            }
        }
        let words = &keys.words;
        let group_of = |member: &Member| &words[member.group.clone()];
        if !relation.groups.is_empty() {
            members.sort_by(|a, b| group_of(a).cmp(group_of(b)));
        }
        for group in members.chunk_by_mut(|a, b| group_of(a) == group_of(b)) {
            let pair = |one: &Member, other: &Member| partners[one.place] = Partner(rows[other.place]);
            match pick.fold {
                Fold::Nearest => pair_nearest(group, words, pair),
                Fold::Duplicate => pair_duplicates(group, words, pair),
                fold => pair_in_order(group, words, fold == Fold::Next, pair),
            }
        }
        partners.into()
    }

    /// Where the values of some expressions were put; none if any is not known.
    fn push_keys(
        &mut self,
        walk: &mut Walk,
        which: Range<usize>,
        frame: &Frame,
        keys: &mut Keys,
    ) -> Option<Range<usize>> {
        let start = keys.words.len();
        for which in which {
            let value = walk.eval(self, which, frame);
            self.push_key(value, keys)?;
        }
        Some(start..keys.words.len())
    }

    fn push_key(&self, value: Value, keys: &mut Keys) -> Option<()> {
        let number = match value {
            Value::Number(number) => number,
            Value::Bool(yes) => yes.into(),
            Value::Choice(position) => position.into(),
            Value::Items(list) => {
                self.heap.items(list).iter().try_for_each(|&item| self.push_key(item, keys))?;
                self.heap.items(list).len() as f64
            }
            _ => {
                let (text, next) = (id_key(self.text(value)?), keys.texts.len());
                let known = keys.texts.get(&*text).copied();
                known.unwrap_or_else(|| *keys.texts.entry(text.into_owned()).or_insert(next)) as f64
            }
        };
        // The last bits are rounded off, so that one figure reached in two ways is one key.
        keys.words.push(((number + 0.0).to_bits() + 0x80) & !0xff);
        Some(())
    }
}

fn numbers<'w>(member: &Member, words: &'w [u64]) -> impl Iterator<Item = f64> + use<'w> {
    words[member.keys.clone()].iter().map(|&word| f64::from_bits(word))
}

fn pair_in_order(group: &mut [Member], words: &[u64], backward: bool, mut pair: impl FnMut(&Member, &Member)) {
    if group.iter().any(|member| !member.keys.is_empty()) {
        group.sort_by(|a, b| numbers(a, words).partial_cmp(numbers(b, words)).unwrap_or(std::cmp::Ordering::Equal));
    }
    if backward {
        group.reverse();
    }
    let mut last = None;
    for member in group.iter() {
        last.into_iter().for_each(|last| pair(member, last));
        last = if member.offered { Some(member) } else { last };
    }
}

fn pair_duplicates(group: &[Member], words: &[u64], mut pair: impl FnMut(&Member, &Member)) {
    let mut firsts: FxHashMap<&[u64], (&Member, bool)> = FxHashMap::default();
    firsts.reserve(group.len());
    for member in group {
        let (first, is_paired) = firsts.entry(&words[member.keys.clone()]).or_insert((member, false));
        if first.place != member.place {
            pair(member, first);
            if !std::mem::replace(is_paired, true) {
                pair(first, member);
            }
        }
    }
}

fn pair_nearest(group: &[Member], words: &[u64], mut pair: impl FnMut(&Member, &Member)) {
    let point = |member| {
        let mut coordinates = numbers(member, words);
        std::array::from_fn(|_| coordinates.next().unwrap_or(0.0))
    };
    nearest::each(group.iter().map(point).collect(), |one, other| pair(&group[one], &group[other]));
}
