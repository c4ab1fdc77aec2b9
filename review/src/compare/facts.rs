//! How the facts of two submissions differ. Things are matched by their ids, and those with none by their numbers.

use std::collections::{BTreeSet, HashMap, HashSet};

use tiaowen_lang::Text;

use super::submission::{Column, List};

/// A value in one of the submissions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Given {
    /// As a project file would give it.
    pub typed: String,
    pub shown: Text,
}

/// One difference in the facts.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// The thing, as results name it, and its kind.
    pub subject: String,
    pub kind: String,
    pub what: Changed,
}

#[derive(Clone, Debug, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "nearly every change is of an input")]
pub enum Changed {
    /// One of its inputs was changed, added or removed.
    Input {
        name: String,
        label: Text,
        old: Option<Given>,
        new: Option<Given>,
    },
    /// The thing was added, with all that is under it.
    Added,
    Removed,
}

/// The differences, by kind and in the order of the rows.
pub(super) fn changes(old: &[List], new: &[List]) -> Vec<Change> {
    let paths = |lists| -> HashSet<&str> { rows(lists).collect() };
    let (old_paths, new_paths) = (paths(old), paths(new));
    let mut changes = Vec::new();
    for list in new {
        let before = old.iter().find(|other| other.kind == list.kind);
        changes.extend(before.into_iter().flat_map(|before| changed_inputs(before, list)));
        changes.extend(only_in(list, &old_paths, Changed::Added));
    }
    changes.extend(old.iter().flat_map(|list| only_in(list, &new_paths, Changed::Removed)));
    changes
}

fn rows(lists: &[List]) -> impl Iterator<Item = &str> {
    lists.iter().flat_map(|list| &list.rows).map(|(path, _)| path.as_str())
}

/// The things that the other side lacks, but for those whose parent it lacks too.
fn only_in(list: &List, others: &HashSet<&str>, what: Changed) -> Vec<Change> {
    let own_part = format!("/{}:", list.kind);
    let is_topmost = |path: &str| path.rfind(&own_part).is_none_or(|end| others.contains(&path[..end]));
    let paths =
        list.rows.iter().map(|(path, _)| path).filter(|path| !others.contains(path.as_str()) && is_topmost(path));
    paths.map(|path| Change { subject: path.clone(), kind: list.kind.clone(), what: what.clone() }).collect()
}

fn changed_inputs(old: &List, new: &List) -> Vec<Change> {
    let mut seen = BTreeSet::new();
    let columns = new.columns.iter().chain(&old.columns).filter(|column| seen.insert(&column.name));
    let position = |list: &List, column: &Column| list.columns.iter().position(|other| other.name == column.name);
    let columns: Vec<_> = columns.map(|column| (column, position(old, column), position(new, column))).collect();
    let old_rows: HashMap<_, _> = old.rows.iter().map(|(path, values)| (path, values)).collect();
    let mut changes = Vec::new();
    for (path, after) in &new.rows {
        let Some(&before) = old_rows.get(path) else { continue };
        for &(column, old_at, new_at) in &columns {
            let [then, now] = [(before, old_at), (after, new_at)].map(|(values, at)| values.get(at?)?.as_ref());
            if then != now {
                let [old, new_value] = [then, now]
                    .map(|value| value.map(|typed| Given { typed: typed.clone(), shown: column.show(typed) }));
                let what =
                    Changed::Input { name: column.name.clone(), label: column.label.clone(), old, new: new_value };
                changes.push(Change { subject: path.clone(), kind: new.kind.clone(), what });
            }
        }
    }
    changes
}
