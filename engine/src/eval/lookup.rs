//! Reads a table, by band and by interpolation.

use tiaowen_lang::program::{Expr, Node, Op, Parameter, Pattern, Row, Site, Table, TableId, Type};
use tiaowen_lang::{Language, Text, text};

use super::number::{compare, in_band};
use super::{At, Cause, Evaluator, Fault, Frame, Value};

/// A row or a column, and its share in the result: all of it, unless the table is interpolated.
type Share = (usize, f64);

/// A cell that a result was read from.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub row: usize,
    pub column: usize,
    share: f64,
}

/// The keys are in so many rows, and not in one.
struct NoRow(usize);

impl Evaluator<'_> {
    /// `arguments` are the keys, and then what only the cells' formulas read.
    pub fn lookup(&mut self, id: TableId, written: &[Expr], arguments: &[Value], site: Site) -> Value {
        let table = &self.program[id];
        let keys = &arguments[..table.keys.len()];
        if keys.iter().any(|key| matches!(key, Value::Unknown(_) | Value::Error(_))) {
            return self.heap.undecided(keys);
        }
        let read = |evaluator: &mut Self, cell: Cell| match &table.rows[cell.row].cells[cell.column] {
            dash if dash.is_dash() => evaluator.dash(table, written, keys, site),
            formula => evaluator.eval(formula, &Frame { arguments, ..Frame::on(At::row(0)) }),
        };
        let found = if table.interpolated {
            self.find_cells(table, keys).map(|cells| {
                let values: Vec<_> = cells.into_iter().map(|cell| (read(self, cell), cell.share)).collect();
                if matches!(table.ty, Type::Range(_)) {
                    self.weighted_range(&values)
                } else {
                    self.weighted(&values, site)
                }
            })
        } else {
            self.only_cell(table, keys).map(|cell| read(self, cell))
        };
        match found {
            Ok(value) => value,
            Err(_) if keys.iter().any(is_span) => self.heap.undecided(keys),
            Err(NoRow(rows)) => self.no_row(table, written, keys, rows, site),
        }
    }

    /// The cells that a lookup reads; none if the keys do not decide them.
    pub fn cells_read(&self, id: TableId, arguments: &[Value]) -> Vec<Cell> {
        let table = &self.program[id];
        let keys = &arguments[..table.keys.len()];
        let decided = !keys.iter().any(|key| matches!(key, Value::Unknown(_) | Value::Error(_)));
        self.find_cells(table, keys).ok().filter(|_| decided).unwrap_or_default()
    }

    /// What a table of bands has for some known keys, unless that is a dash or they are not in just one row.
    #[inline]
    pub(super) fn formula_in<'t>(&self, table: &'t Table, arguments: &[Value]) -> Option<&'t Expr> {
        let Cell { row, column, .. } = self.only_cell(table, &arguments[..table.keys.len()]).ok()?;
        Some(&table.rows[row].cells[column]).filter(|formula| !formula.is_dash())
    }

    /// As [`Self::find_cells`] for a table of bands alone, which may be read for a million records, without allocating.
    fn only_cell(&self, table: &Table, keys: &[Value]) -> Result<Cell, NoRow> {
        let [row, column] = table.axes().map(|(lines, first)| {
            if lines.is_empty() {
                return Ok(0);
            }
            let (mut least, mut only, mut count) = (usize::MAX, 0, 0);
            for (position, line) in lines.iter().enumerate() {
                if line.keys.iter().zip(&keys[first..]).all(|(pattern, &key)| self.fits(pattern, key)) {
                    match line.vagueness() {
                        vagueness if vagueness < least => (least, only, count) = (vagueness, position, 1),
                        vagueness => count += usize::from(vagueness == least),
                    }
                }
            }
            match count {
                _ if may_pass_over(least, lines, &keys[first..]) => Err(NoRow(0)),
                1 => Ok(only),
                _ => Err(NoRow(count)),
            }
        });
        Ok(Cell { row: row?, column: column?, share: 1.0 })
    }

    fn find_cells(&self, table: &Table, keys: &[Value]) -> Result<Vec<Cell>, NoRow> {
        let [rows, columns] = table.axes().map(|(lines, first)| match lines {
            [] => Ok(vec![(0, 1.0)]),
            _ => self.find_lines(lines, &keys[first..], &table.interpolates[first..]),
        });
        let (rows, columns) = (rows?, columns?);
        let across = |&(row, row_share): &Share| {
            columns.iter().map(move |&(column, share)| Cell { row, column, share: row_share * share })
        };
        Ok(rows.iter().flat_map(across).collect())
    }

    /// Picks among rows, or among columns: first by the keys that are in bands, and then between points.
    fn find_lines(&self, lines: &[Row], keys: &[Value], interpolates: &[bool]) -> Result<Vec<Share>, NoRow> {
        let found: Vec<_> = self.lines_holding(lines, keys, interpolates)?.collect();
        if found[1..].iter().any(|&line| !lines[line].has_keys_of(&lines[found[0]], |key| interpolates[key])) {
            return Err(NoRow(found.len()));
        }
        let point = |key: usize| if let Value::Number(number) = keys[key] { Ok((key, number)) } else { Err(NoRow(0)) };
        let points = (0..lines[0].keys.len()).filter(|&key| interpolates[key]).map(point);
        between(lines, &found, &points.collect::<Result<Vec<_>, _>>()?)
    }

    /// The rows or columns whose bands hold the keys, of which there is at least one. `otherwise` comes last.
    fn lines_holding(
        &self,
        lines: &[Row],
        keys: &[Value],
        interpolates: &[bool],
    ) -> Result<impl Iterator<Item = usize>, NoRow> {
        let holds = move |line: &Row| {
            line.keys.iter().enumerate().all(|(key, pattern)| interpolates[key] || self.fits(pattern, keys[key]))
        };
        let least = lines.iter().filter(|line| holds(line)).map(Row::vagueness).min().ok_or(NoRow(0))?;
        if may_pass_over(least, lines, keys) {
            return Err(NoRow(0));
        }
        Ok((0..lines.len()).filter(move |&line| lines[line].vagueness() == least && holds(&lines[line])))
    }

    #[inline(always)]
    fn fits(&self, pattern: &Pattern, key: Value) -> bool {
        match (pattern, key) {
            (Pattern::Band(band), Value::Number(number)) => in_band(band, number),
            (Pattern::Band(band), _) => {
                self.heap.interval(key).is_some_and(|key| in_band(band, key.low) && in_band(band, key.high))
            }
            (Pattern::Values(values), Value::Choice(position)) => values.contains(&position),
            (Pattern::Values(values), Value::Bool(yes)) => values.contains(&yes.into()),
            (pattern, _) => matches!(pattern, Pattern::Otherwise),
        }
    }

    fn weighted(&mut self, values: &[(Value, f64)], site: Site) -> Value {
        values.iter().fold(Value::Number(0.0), |total, &(value, share)| {
            let part = self.heap.arithmetic(Op::Multiply, value, Value::Number(share), site);
            self.heap.arithmetic(Op::Add, total, part, site)
        })
    }

    fn weighted_range(&mut self, ranges: &[(Value, f64)]) -> Value {
        let (mut low, mut high) = (0.0, 0.0);
        for &(range, share) in ranges {
            let Some(ends) = self.heap.interval(range) else { return range };
            (low, high) = (low + share * ends.low, high + share * ends.high);
        }
        self.heap.range(low, high)
    }

    /// The table's name and the keys, for a message.
    fn describe_lookup(&self, table: &Table, written: &[Expr], keys: &[Value]) -> [Text; 2] {
        let say = |language: Language| {
            let key = |((&key, about), written): ((&Value, &Parameter), &Expr)| {
                let label = self.label_of(written).map(|label| label.get(language)).filter(|label| !label.is_empty());
                format!("{} = {}", label.unwrap_or(&about.name), self.show(key, &about.ty).text(language))
            };
            keys.iter().zip(&table.keys).zip(written).map(key).collect::<Vec<_>>().join(language.pick("、", ", "))
        };
        let name = &table.name;
        let (zh, en) = (table.label.get(Language::Zh), table.label.get(Language::En));
        let named = if zh.is_empty() {
            text!("表 `{name}` ", "the table `{name}`")
        } else {
            text!("表“{zh}”", "the table “{en}”")
        };
        [named, Text::new(say(Language::Zh), say(Language::En))]
    }

    fn label_of(&self, key: &Expr) -> Option<&Text> {
        match key.written().node {
            Node::Input { input, .. } => Some(&self.program.vocabulary[input].label),
            Node::Value { value, .. } => Some(&self.program[value].label),
            _ => None,
        }
    }

    fn no_row(&mut self, table: &Table, written: &[Expr], keys: &[Value], rows: usize, site: Site) -> Value {
        let [Text { zh: table_zh, en: table }, Text { zh: keys_zh, en: keys }] =
            self.describe_lookup(table, written, keys);
        let message = match rows {
            0 => text!("{keys_zh} 不在{table_zh}中", "{keys} is outside {table}"),
            _ => text!("{keys_zh} 同时落在{table_zh}的 {rows} 行中", "{keys} is in {rows} rows of {table}"),
        };
        self.heap.error(site, message)
    }

    fn dash(&mut self, table: &Table, written: &[Expr], keys: &[Value], site: Site) -> Value {
        let forbids = table.dash_forbids;
        let [Text { zh: table_zh, en: table }, Text { zh: keys_zh, en: keys }] =
            self.describe_lookup(table, written, keys);
        let (cause, message) = if forbids {
            (Cause::NotPermitted, text!("{table_zh}不允许 {keys_zh}", "{table} does not permit {keys}"))
        } else {
            (Cause::NoValue, text!("{table_zh}对 {keys_zh} 没有给出数值", "{table} gives no value for {keys}"))
        };
        self.heap.fail(Fault { message, site, cause, script: None })
    }
}

/// Part of a span may lie in a row that comes before `otherwise`.
fn may_pass_over(vagueness: usize, lines: &[Row], keys: &[Value]) -> bool {
    vagueness > 0 && keys[..lines[0].keys.len()].iter().any(is_span)
}

fn is_span(value: &Value) -> bool {
    matches!(value, Value::Span(_))
}

/// Those of the lines `found` that some points lie on or between. Each point is a key's position, and its value.
fn between(lines: &[Row], found: &[usize], points: &[(usize, f64)]) -> Result<Vec<Share>, NoRow> {
    let Some((&(key, number), rest)) = points.split_first() else {
        return if let [only] = found { Ok(vec![(*only, 1.0)]) } else { Err(NoRow(found.len())) };
    };
    let pattern = |line: usize| &lines[line].keys[key];
    let those =
        |keep: &dyn Fn(&Pattern) -> bool| found.iter().copied().filter(|&line| keep(pattern(line))).collect::<Vec<_>>();
    let on_it = those(&|pattern| pattern.band().is_some_and(|band| in_band(band, number)));
    if !on_it.is_empty() {
        return between(lines, &on_it, rest);
    }
    let known = || found.iter().filter_map(|&line| pattern(line).point());
    let below = known().filter(|&point| compare(point, number).is_lt()).reduce(f64::max).ok_or(NoRow(0))?;
    let above = known().filter(|&point| compare(point, number).is_gt()).reduce(f64::min).ok_or(NoRow(0))?;
    let along = (number - below) / (above - below);
    let mut shares = Vec::new();
    for (point, share) in [(below, 1.0 - along), (above, along)] {
        let there = those(&|pattern| pattern.point().is_some_and(|own| compare(own, point).is_eq()));
        shares.extend(between(lines, &there, rest)?.into_iter().map(|(line, part)| (line, share * part)));
    }
    Ok(shares)
}
