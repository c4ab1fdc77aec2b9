//! Hashes of ids, for finding a thing among millions without a copy of each id.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use tiaowen_engine::{Ids, is_id_key};

use crate::typed::id_key;

/// How many ids one thread looks at in one go.
const STRETCH: usize = 1 << 15;

/// The same for ids that differ only in width, case or spaces.
pub fn hash(parent: u32, id: &str) -> u64 {
    FxBuildHasher.hash_one((parent, id_key(id).as_bytes()))
}

/// False only if no id comes twice under one parent.
pub fn may_repeat(parents: &[u32], ids: &Ids) -> bool {
    // Most lists are in order, which is the quickest thing to see.
    let is_rising = |stretch: usize| {
        let rows = (stretch * STRETCH).saturating_sub(1)..parents.len().min((stretch + 1) * STRETCH);
        let are_keys = is_id_key(ids.joined(rows.clone()));
        let keys = rows.map(|row| (parents[row], ids.get(row).len(), ids.get(row)));
        are_keys && keys.is_sorted_by(|a, b| a < b || b.1 == 0 && a.0 <= b.0 && a.1 == 0)
    };
    if (0..parents.len().div_ceil(STRETCH)).into_par_iter().all(is_rising) {
        return false;
    }
    let named = (0..parents.len()).into_par_iter().filter(|&row| !ids.get(row).is_empty());
    let mut hashes: Vec<u64> = named.map(|row| hash(parents[row], ids.get(row))).collect();
    hashes.par_sort_unstable();
    hashes.windows(2).any(|pair| pair[0] == pair[1])
}
