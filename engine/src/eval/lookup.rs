//! Reads a table, by band or by interpolation.

use tiaowen_lang::program::{Expr, Op, Pattern, Row, Site, Table, TableId};
use tiaowen_lang::vocabulary::Band;
use tiaowen_lang::{Language, Text};

use super::{At, Evaluator, Frame, Value};
use crate::eval::number::{compare, in_band};

impl Evaluator<'_> {
    /// Looks up `keys`, and notes in `used` the rows that the answer came from.
    pub fn lookup(&mut self, id: TableId, keys: &[Value], site: Site, used: &mut Vec<Site>) -> Value {
        let table = &self.program[id];
        if keys.iter().any(|key| matches!(key, Value::Unknown(_) | Value::Error(_))) {
            return self.heap.undecided(keys);
        }
        let spans = keys.iter().any(|key| matches!(key, Value::Span(_)));
        let found = match (table.interpolated, spans) {
            (true, true) => Err(0),
            (true, false) => self.interpolate(table, keys, used).ok_or(0),
            (false, _) => self.band(table, keys, spans).map(|row| {
                used.push(row.site);
                self.cell(&row.cells[0])
            }),
        };
        found
            .unwrap_or_else(|rows| if spans { self.heap.undecided(keys) } else { self.no_row(table, keys, rows, site) })
    }

    fn cell(&mut self, cell: &Expr) -> Value {
        self.eval(cell, &Frame::on(At::row(0)))
    }

    /// The one row that the keys are in; otherwise how many they are in.
    fn band<'t>(&self, table: &'t Table, keys: &[Value], spans: bool) -> Result<&'t Row, usize> {
        let fits = |(pattern, &key): (&Pattern, &Value)| match (pattern, key) {
            (Pattern::Band(band), _) => {
                self.heap.interval(key).is_some_and(|key| in_band(band, key.low) && in_band(band, key.high))
            }
            (Pattern::Values(values), Value::Choice(position)) => values.contains(&position),
            (Pattern::Values(values), Value::Bool(yes)) => values.contains(&yes.into()),
            (pattern, _) => *pattern == Pattern::Otherwise,
        };
        let vagueness = |row: &Row| row.keys.iter().filter(|key| **key == Pattern::Otherwise).count();
        let matching = || table.rows.iter().filter(|row| row.keys.iter().zip(keys).all(fits));
        let least = matching().map(vagueness).min();
        let mut best = matching().filter(|row| Some(vagueness(row)) == least);
        match (best.next(), best.count()) {
            // Part of a span may lie in a row that comes before `otherwise`.
            (Some(_), 0) if spans && least != Some(0) => Err(0),
            (Some(row), 0) => Ok(row),
            (first, more) => Err(usize::from(first.is_some()) + more),
        }
    }

    fn interpolate(&mut self, table: &Table, keys: &[Value], used: &mut Vec<Site>) -> Option<Value> {
        let number = |position: usize| self.heap.interval(keys[position]).map(|key| key.low);
        let points: Vec<_> = table
            .rows
            .iter()
            .map(|row| if let Pattern::Band(band) = row.keys[0] { band } else { Band::default() })
            .collect();
        let rows = neighbours(&points, number(0)?)?;
        let columns = if keys.len() == 2 { neighbours(&table.columns, number(1)?)? } else { vec![(0, 1.0)] };
        let (mut total, site) = (Value::Number(0.0), table.provenance.site);
        for (row, row_share) in rows {
            used.push(table.rows[row].site);
            for &(column, share) in &columns {
                let cell = self.cell(&table.rows[row].cells[column]);
                let part = self.heap.arithmetic(Op::Multiply, cell, Value::Number(row_share * share), site);
                total = self.heap.arithmetic(Op::Add, total, part, site);
            }
        }
        Some(total)
    }

    fn no_row(&mut self, table: &Table, keys: &[Value], rows: usize, site: Site) -> Value {
        let say = |language: Language| {
            let keys = keys
                .iter()
                .zip(&table.keys)
                .map(|(&key, about)| format!("{} = {}", about.name, self.show(key, &about.ty).text(language)));
            let (keys, name) = (keys.collect::<Vec<_>>().join(", "), &table.name);
            match rows {
                0 => {
                    language.pick(format!("{keys} 不在表 `{name}` 中"), format!("{keys} is outside the table `{name}`"))
                }
                _ => language.pick(
                    format!("{keys} 同时落在表 `{name}` 的 {rows} 行中"),
                    format!("{keys} is in {rows} rows of the table `{name}`"),
                ),
            }
        };
        let message = Text::new(say(Language::Zh), say(Language::En));
        self.heap.error(site, message)
    }
}

/// The one or two points that `key` lies at or between, each with its share.
fn neighbours(points: &[Band], key: f64) -> Option<Vec<(usize, f64)>> {
    if let Some(position) = points.iter().position(|point| in_band(point, key)) {
        return Some(vec![(position, 1.0)]);
    }
    let at = |position: usize| points[position].low.or(points[position].high).map_or(f64::NAN, |edge| edge.at);
    let above = (0..points.len()).find(|&position| compare(at(position), key).is_gt())?;
    let below = above.checked_sub(1)?;
    let share = (key - at(below)) / (at(above) - at(below));
    Some(vec![(below, 1.0 - share), (above, share)])
}
