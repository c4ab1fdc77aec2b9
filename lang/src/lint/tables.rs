//! Keys that fall between a table's bands, or in two of its rows. Either gives an `error` result.

use std::collections::BTreeMap;

use super::Subject;
use crate::program::*;
use crate::vocabulary::Edge;
use crate::{Diagnostic, Text, text};

/// Trying every kind of key against every row takes too long past this.
const MAX_ROWS: usize = 500;
const MAX_WALKS: usize = 5000;

/// A key that stands for all those that the rows cannot tell from it.
#[derive(Clone, Copy)]
enum Probe {
    On(Edge),
    /// Between two neighbouring edges, or beyond the first or the last.
    Between(Option<Edge>, Option<Edge>),
    /// A choice's value, or yes or no; none for one that no row names.
    Value(Option<u32>),
}

impl Probe {
    fn fits(self, pattern: &Pattern) -> bool {
        match (pattern, self) {
            (Pattern::Band(band), Self::On(Edge { at, .. })) => {
                band.low.is_none_or(|low| low.at < at || low.at == at && low.included)
                    && band.high.is_none_or(|high| at < high.at || high.at == at && high.included)
            }
            (Pattern::Band(band), Self::Between(below, above)) => {
                band.low.is_none_or(|low| below.is_some_and(|below| low.at <= below.at))
                    && band.high.is_none_or(|high| above.is_some_and(|above| above.at <= high.at))
            }
            (Pattern::Values(values), Self::Value(value)) => value.is_some_and(|value| values.contains(&value)),
            _ => *pattern == Pattern::Otherwise,
        }
    }

    /// Whether it stands for any whole number.
    fn holds_a_count(self) -> bool {
        match self {
            Self::On(edge) => edge.at.fract() == 0.0,
            Self::Between(Some(below), Some(above)) => below.at.floor() + 1.0 < above.at,
            _ => true,
        }
    }
}

/// In rising order, one probe for each stretch of a key that some rows tell apart.
fn probes(rows: &[&Row], key: usize) -> Vec<Probe> {
    let (mut edges, mut values) = (Vec::new(), Vec::new());
    for row in rows {
        match &row.keys[key] {
            Pattern::Band(band) => edges.extend(band.low.into_iter().chain(band.high)),
            Pattern::Values(named) => values.extend(named.iter().copied().map(Some)),
            Pattern::Otherwise => {}
        }
    }
    if edges.is_empty() {
        values.sort();
        values.dedup();
        return values.into_iter().chain([None]).map(Probe::Value).collect();
    }
    edges.sort_by(|a, b| a.at.total_cmp(&b.at));
    edges.dedup_by(|a, b| a.at == b.at);
    let above = |(position, &edge)| [Probe::On(edge), Probe::Between(Some(edge), edges.get(position + 1).copied())];
    std::iter::once(Probe::Between(None, Some(edges[0]))).chain(edges.iter().enumerate().flat_map(above)).collect()
}

pub(super) fn lint(subject: &Subject) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for id in (0..subject.program.tables.len()).map(TableId::new) {
        let table @ Table { name, rows, provenance, .. } = &subject.program[id];
        let amended_here =
            |amendment: Option<AmendmentId>| amendment.is_some_and(|id| subject.program[id].by == subject.pack);
        let is_own = subject.owns(provenance.site)
            || amended_here(provenance.amendment)
            || rows.iter().any(|row| subject.owns(row.site));
        if !is_own || table.interpolates.iter().all(|&interpolates| interpolates) {
            continue;
        }
        let searched = table.axes().into_iter().all(|(lines, first)| search(subject, id, lines, first, &mut found));
        if !searched {
            let message = text!(
                "表 `{name}` 超过 {MAX_ROWS} 行或 {MAX_WALKS} 种键的组合，未检查空档和重叠",
                "`{name}` has over {MAX_ROWS} rows or {MAX_WALKS} combinations of keys, so it was not searched for gaps and overlaps"
            );
            found.push(subject.warn("limit", provenance.site, message));
        }
    }
    found
}

/// Searches a table's rows or its columns, whose keys start at the table's key `first`. False if they are too many.
fn search(subject: &Subject, id: TableId, lines: &[Row], first: usize, found: &mut Vec<Diagnostic>) -> bool {
    if lines.len() > MAX_ROWS {
        return false;
    }
    let table = &subject.program[id];
    let interpolates = |key: usize| table.interpolates[first + key];
    let in_bands: Vec<_> =
        (0..lines.first().map_or(0, |line| line.keys.len())).filter(|&key| !interpolates(key)).collect();
    // Rows that differ only in their points are read together, so one stands for them all.
    let mut distinct: Vec<&Row> = Vec::new();
    for line in lines {
        if in_bands.len() == line.keys.len() || !distinct.iter().any(|other| other.has_keys_of(line, interpolates)) {
            distinct.push(line);
        }
    }
    for &key in &in_bands {
        let others: Vec<_> = in_bands.iter().copied().filter(|&other| other != key).collect();
        let Some(groups) = held_still(distinct.clone(), &others) else { return false };
        let counted = subject.program.key_is_counted(id, first + key);
        let walk =
            Walk { subject, table, key, about: &table.keys[first + key], counted, finds_overlaps: key == in_bands[0] };
        groups.iter().for_each(|rows| walk.run(rows, found));
    }
    true
}

/// Each set of rows that is left when some keys are given values; none if there are too many sets.
fn held_still<'r>(rows: Vec<&'r Row>, keys: &[usize]) -> Option<Vec<Vec<&'r Row>>> {
    let mut groups = vec![rows];
    for &key in keys {
        let mut narrower = BTreeMap::new();
        for rows in &groups {
            for probe in probes(rows, key) {
                let left: Vec<_> = rows.iter().copied().filter(|row| probe.fits(&row.keys[key])).collect();
                narrower.insert(left.iter().map(|row| row.site).collect::<Vec<_>>(), left);
            }
            if narrower.len() > MAX_WALKS {
                return None;
            }
        }
        groups = narrower.into_values().collect();
    }
    Some(groups)
}

/// A walk along one key, with the others held still.
struct Walk<'a> {
    subject: &'a Subject<'a>,
    table: &'a Table,
    /// Its position in a row.
    key: usize,
    about: &'a Parameter,
    counted: bool,
    /// A walk along any one key meets every overlap.
    finds_overlaps: bool,
}

impl Walk<'_> {
    fn run(&self, rows: &[&Row], found: &mut Vec<Diagnostic>) {
        // The last row that held a probe, and the probes since then that none holds.
        let (mut last, mut gap): (Option<&Row>, Vec<Probe>) = (None, Vec::new());
        for probe in probes(rows, self.key).into_iter().filter(|probe| !self.counted || probe.holds_a_count()) {
            let mut holding: Vec<_> = rows.iter().copied().filter(|row| probe.fits(&row.keys[self.key])).collect();
            holding.sort_by_key(|row| row.vagueness());
            let Some(&first) = holding.first() else {
                gap.extend(last.map(|_| probe));
                continue;
            };
            found.extend(last.and_then(|before| self.gap(&gap, before, first)));
            gap.clear();
            last = Some(first);
            if let Some(second) =
                holding.get(1).filter(|second| self.finds_overlaps && second.vagueness() == first.vagueness())
            {
                found.push(self.overlap(first, second));
            }
        }
    }

    fn gap(&self, gap: &[Probe], before: &Row, after: &Row) -> Option<Diagnostic> {
        let (name, key) = (&self.table.name, &self.about.name);
        let written = |edge: Edge| self.subject.program.text(edge.site);
        let (from, to) = match (*gap.first()?, *gap.last()?) {
            (Probe::On(from) | Probe::Between(Some(from), _), Probe::On(to) | Probe::Between(_, Some(to))) => {
                (from, to)
            }
            // A table may be meant for only some of a choice's values.
            _ => return None,
        };
        let Text { zh, en } = match (written(from), written(to)) {
            (at, _) if from.at == to.at => text!("恰为 {at}", "of exactly {at}"),
            (from, to) => text!("在 {from} 与 {to} 之间", "between {from} and {to}"),
        };
        let message = text!("`{key}` {zh} 时，表 `{name}` 没有对应的行", "`{name}` has no row for a `{key}` {en}");
        let help = text!(
            "若标准对此确无规定，请加一行 `otherwise`，并用 `reading` 说明",
            "if the standard is silent there, add an `otherwise` row, and a `reading` that says so"
        );
        Some(self.at_rows("table-gap", after, before, message).help(help))
    }

    fn overlap(&self, first: &Row, second: &Row) -> Diagnostic {
        let name = &self.table.name;
        let help = text!(
            "`a .. b` 含两端；`over` 和 `under` 不含",
            "`a .. b` holds both its ends, and `over` and `under` leave theirs out"
        );
        let message = text!("表 `{name}` 有两行重叠", "two rows of `{name}` overlap");
        self.at_rows("table-overlap", second, first, message).help(help)
    }

    fn at_rows(&self, code: &'static str, row: &Row, other: &Row, message: Text) -> Diagnostic {
        self.subject.warn(code, row.site, message).at(&self.subject.program[other.site.file].file, other.site.span)
    }
}
