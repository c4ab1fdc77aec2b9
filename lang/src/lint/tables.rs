//! Keys that fall between a table's bands, or in two of its rows. Either gives an `error` result.

use super::Subject;
use crate::program::*;
use crate::vocabulary::Edge;
use crate::{Diagnostic, Text, text};

/// Trying every kind of key against every row takes too long past this.
const MAX_ROWS: usize = 500;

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
        let table @ Table { name, rows, keys, provenance, .. } = &subject.program[id];
        if !subject.owns(provenance.site) || table.interpolated {
            continue;
        }
        if rows.len() > MAX_ROWS {
            let message = text!(
                "表 `{name}` 超过 {MAX_ROWS} 行，未检查空档和重叠",
                "`{name}` has over {MAX_ROWS} rows, so it was not searched for gaps and overlaps"
            );
            found.push(subject.warn("limit", provenance.site, message));
            continue;
        }
        let rows: Vec<_> = rows.iter().collect();
        for key in 0..keys.len() {
            let sweep = Sweep { subject, table, key, counted: subject.program.key_is_counted(id, key) };
            if keys.len() == 1 {
                sweep.run(&rows, &mut found);
                continue;
            }
            for other in probes(&rows, 1 - key) {
                let rows: Vec<_> = rows.iter().copied().filter(|row| other.fits(&row.keys[1 - key])).collect();
                sweep.run(&rows, &mut found);
            }
        }
    }
    found
}

/// A walk along one key, with any other held still.
struct Sweep<'a> {
    subject: &'a Subject<'a>,
    table: &'a Table,
    key: usize,
    counted: bool,
}

impl Sweep<'_> {
    fn run(&self, rows: &[&Row], found: &mut Vec<Diagnostic>) {
        // The last row that held a probe, and the probes since then that none holds.
        let (mut last, mut gap): (Option<&Row>, Vec<Probe>) = (None, Vec::new());
        let mut overlap = None;
        for probe in probes(rows, self.key).into_iter().filter(|probe| !self.counted || probe.holds_a_count()) {
            let vagueness = |row: &Row| row.keys.iter().filter(|key| **key == Pattern::Otherwise).count();
            let mut holding: Vec<_> = rows.iter().copied().filter(|row| probe.fits(&row.keys[self.key])).collect();
            holding.sort_by_key(|row| vagueness(row));
            let Some(&first) = holding.first() else {
                gap.extend(last.map(|_| probe));
                continue;
            };
            found.extend(last.and_then(|before| self.gap(&gap, before, first)));
            gap.clear();
            last = Some(first);
            if let Some(second) = holding.get(1).filter(|second| self.key == 0 && vagueness(second) == vagueness(first))
                && overlap.replace((first.site, second.site)) != Some((first.site, second.site))
            {
                found.push(self.overlap(first, second));
            }
        }
    }

    fn gap(&self, gap: &[Probe], before: &Row, after: &Row) -> Option<Diagnostic> {
        let (name, key) = (&self.table.name, &self.table.keys[self.key].name);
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
