//! Adds a table's records to the facts. One that has the id of an earlier thing adds to that thing.

use rustc_hash::FxHashMap;
use tiaowen_engine::{DataSource, Datum, Facts, Place, Rows, Shown, SourceId, Thing};
use tiaowen_lang::program::{Program, Type};
use tiaowen_lang::vocabulary::{InputId, KindId};
use tiaowen_lang::{Diagnostic, text};

use super::index::{hash, may_repeat};
use super::parents::NOWHERE;
use super::spellings::Spellings;
use crate::sheet::{Field, Log, Records, Table};
use crate::typed::id_key;

/// Two numbers that differ by less than this share are one value, in two units.
const SAME: f64 = 1e-9;

/// Joins the tables of one kind.
pub struct Joiner<'p> {
    program: &'p Program,
    kind: KindId,
    /// By parent: the shape of the table that first gave it things of this kind.
    filled: Vec<Option<usize>>,
    shapes: Vec<Shape>,
    /// The things up to `indexed`, by the hash of parent and id. One whose place is taken has the next.
    index: FxHashMap<u64, u32>,
    indexed: u32,
}

/// What decides whether one table can go on from another without ids.
struct Shape {
    name: String,
    has_ids: bool,
    inputs: Vec<InputId>,
}

impl<'p> Joiner<'p> {
    pub fn new(program: &'p Program, facts: &Facts, kind: KindId) -> Self {
        let mut filled = vec![None; facts.vocabulary()[kind].parent.map_or(1, |parent| facts.count(parent))];
        facts
            .things(kind)
            .filter_map(|thing| facts.parent(thing))
            .for_each(|parent| filled[parent.row as usize] = Some(0));
        let written = Shape {
            name: facts.origin(Thing { kind, row: 0 }, None).source.file.clone(),
            has_ids: true,
            inputs: Vec::new(),
        };
        Self { program, kind, filled, shapes: vec![written], index: FxHashMap::default(), indexed: 0 }
    }

    pub fn add(&mut self, facts: &mut Facts, mut table: Table, parents: Vec<u32>, log: &mut Log) {
        let columns = table.layout.columns.iter().map(|column| (column.input, column.at as u32)).collect();
        let source = facts.add_source(DataSource { columns: Some(columns), ..(*log.source).clone() });
        let goes_on = self.note_parents(&table, &parents, log);
        let has_ids = table.layout.id.is_some();
        if parents.contains(&NOWHERE)
            || !table.texts.is_empty()
            || log.has_turned()
            || has_ids && (goes_on || may_repeat(&parents, &table.records.ids))
        {
            return self.add_each(facts, &table, &parents, source, log);
        }
        let Records { lines, ids, columns, .. } = std::mem::take(&mut table.records);
        let places = lines.into_iter().map(|line| Place { source, line }).collect();
        let columns =
            table.layout.columns.iter().zip(columns).map(|(column, values)| (column.input, values.cells)).collect();
        facts.append(self.kind, Rows { parents, ids, places, columns });
    }

    /// Says whether any of a table's parents already has things of this kind, and reports a table that cannot join them.
    fn note_parents(&mut self, table: &Table, parents: &[u32], log: &mut Log) -> bool {
        let mut inputs: Vec<_> = table.layout.columns.iter().map(|column| column.input).collect();
        inputs.sort();
        let (own, shape) = (
            self.shapes.len(),
            Shape { name: log.origin(0, None).to_string(), has_ids: table.layout.id.is_some(), inputs },
        );
        let firsts =
            table.records.group_starts.iter().map(|&start| parents[start as usize]).filter(|&parent| parent != NOWHERE);
        let earlier =
            firsts.map(|parent| *self.filled[parent as usize].get_or_insert(own)).filter(|&first| first != own).min();
        if let Some(first) = earlier.map(|first| &self.shapes[first])
            && !(first.has_ids && shape.has_ids)
            && first.name != shape.name
            && (first.has_ids != shape.has_ids || first.inputs != shape.inputs)
        {
            let first = &first.name;
            let message = text!(
                "此表与 {first} 要按编号合并，但其中之一没有编号列",
                "this table and {first} are joined by id, but one has no id column"
            );
            let help = text!(
                "可在工程文件中指明，如 columns = {{ A = \"id\" }}",
                "name it in the project file, as in columns = {{ A = \"id\" }}"
            );
            log.error(table.line, None, Diagnostic::error("no-id", message).help(help));
        }
        self.shapes.push(shape);
        earlier.is_some()
    }

    /// The thing with this id under this parent.
    fn find(&mut self, facts: &Facts, parent: u32, id: &str) -> Option<Thing> {
        let kind = self.kind;
        let parent_of = |thing| facts.parent(thing).map_or(0, |parent| parent.row);
        for thing in (self.indexed..facts.count(kind) as u32)
            .map(|row| Thing { kind, row })
            .filter(|&thing| !facts.given_id(thing).is_empty())
        {
            let mut slot = hash(parent_of(thing), facts.given_id(thing));
            while *self.index.entry(slot).or_insert(thing.row) != thing.row {
                slot = slot.wrapping_add(1);
            }
        }
        self.indexed = facts.count(kind) as u32;
        let slots = std::iter::successors(Some(hash(parent, id)), |slot| Some(slot.wrapping_add(1)));
        let mut things = slots.map_while(|slot| self.index.get(&slot)).map(|&row| Thing { kind, row });
        things.find(|&thing| parent_of(thing) == parent && id_key(facts.given_id(thing)) == id_key(id))
    }

    fn add_each(&mut self, facts: &mut Facts, table: &Table, parents: &[u32], source: SourceId, log: &mut Log) {
        let (records, parent_kind) = (&table.records, facts.vocabulary()[self.kind].parent.unwrap_or(KindId::PROJECT));
        let (earlier, mut spellings) = (facts.count(self.kind), None);
        let mut seen: FxHashMap<u32, u32> = FxHashMap::default();
        for (record, &parent) in parents.iter().enumerate().filter(|(_, parent)| **parent != NOWHERE) {
            let (id, line) = (records.ids.get(record), records.lines[record]);
            let mut known = if id.is_empty() { None } else { self.find(facts, parent, id) };
            if known.is_none() && !id.is_empty() && earlier > 0 {
                let spellings =
                    spellings.get_or_insert_with(|| Spellings::new(facts, facts.things(self.kind).take(earlier)));
                known = respelt(facts, spellings, parent, id, log);
            }
            let source = if Log::is_turned(line) { turned_source(facts, table, line, log) } else { source };
            let place_of = |column| Place { source, line: log.origin(line, column).line };
            let (place, places): (_, Vec<_>) = match Log::is_turned(line) {
                true => (
                    place_of(table.layout.id),
                    table.layout.columns.iter().map(|column| place_of(Some(column.at))).collect(),
                ),
                false => (Place { source, line }, Vec::new()),
            };
            let thing =
                known.unwrap_or_else(|| facts.add(Thing { kind: parent_kind, row: parent }, self.kind, id, place));
            let first = *seen.entry(thing.row).or_insert(line);
            if first != line && !table.is_flat {
                let first = log.origin(first, table.layout.id);
                let message = text!(
                    "编号 `{id}` 在表中出现两次，另一处在 {first}",
                    "the id `{id}` is in the table twice: here and at {first}"
                );
                log.error(line, table.layout.id, Diagnostic::error("duplicate", message));
                continue;
            }
            for (index, (column, values)) in table.layout.columns.iter().zip(&records.columns).enumerate() {
                let (cell, place) = (values.cells[record], places.get(index).copied().unwrap_or(place));
                if !cell.is_nan()
                    && let Err(error) =
                        self.give(facts, thing, column.input, datum(facts, table, column.input, cell), place)
                {
                    log.error(line, Some(column.at), error);
                }
            }
        }
    }

    /// Gives the inputs in a form's fields to the parent of the rows below them.
    pub fn add_fields(&self, facts: &mut Facts, table: &Table, parents: &[u32], log: &mut Log) {
        let kind = facts.vocabulary()[self.kind].parent.unwrap_or(KindId::PROJECT);
        for &(record, Field { input, value, line, column }) in &table.fields {
            let Some(&row) = parents.get(record).filter(|&&row| row != NOWHERE) else { continue };
            let columns = Some(vec![(input, column as u32)]);
            let place = Place { source: facts.add_source(DataSource { columns, ..(*log.source).clone() }), line };
            let (cell, name) = (log.origin(line, Some(column)), facts.vocabulary()[input].name.clone());
            match self.give(facts, Thing { kind, row }, input, datum(facts, table, input, value), place) {
                Ok(()) => log.note(text!("{cell} 的表单栏读作 `{name}`", "the field at {cell} is read as `{name}`")),
                Err(error) => log.error(line, Some(column), error),
            }
        }
    }

    /// Sets an input, unless it has a value already, which must then be the same.
    fn give(
        &self,
        facts: &mut Facts,
        thing: Thing,
        input: InputId,
        datum: Datum,
        place: Place,
    ) -> Result<(), Diagnostic> {
        match facts.get(thing, input) {
            None => facts.set(thing, input, datum, place),
            Some(earlier) if is_same(earlier, datum, &facts.vocabulary()[input].ty) => {}
            Some(_) => return Err(conflict(self.program, facts, thing, input, datum)),
        }
        Ok(())
    }
}

fn datum<'t>(facts: &Facts, table: &'t Table, input: InputId, cell: f64) -> Datum<'t> {
    match facts.vocabulary()[input].ty {
        Type::Text => Datum::Text(&table.texts[cell as usize]),
        Type::Bool => Datum::Bool(cell != 0.0),
        Type::Choice(_) => Datum::Choice(cell as u32),
        _ => Datum::Number(cell),
    }
}

/// A record of a turned table has all its inputs in one column of the sheet.
fn turned_source(facts: &mut Facts, table: &Table, line: u32, log: &Log) -> SourceId {
    let at = log.origin(line, None).column.unwrap_or(0);
    let columns = table.layout.columns.iter().map(|column| (column.input, at)).collect();
    facts.add_source(DataSource { columns: Some(columns), ..(*log.source).clone() })
}

/// The one thing from an earlier table whose id is this one, spelt another way.
fn respelt(facts: &Facts, spellings: &Spellings, parent: u32, id: &str, log: &mut Log) -> Option<Thing> {
    let mut alike = spellings.of(id).iter().filter(|&&thing| facts.parent(thing).is_none_or(|own| own.row == parent));
    let thing = *alike.next().filter(|_| alike.next().is_none())?;
    log.note(text!(
        "只差前导零、“#”或“号”的编号，按同一个编号合并",
        "ids that differ only in leading zeros, `#` or `号` are joined as one"
    ));
    Some(thing)
}

fn is_same(a: Datum, b: Datum, ty: &Type) -> bool {
    match (a, b, ty) {
        (Datum::Number(a), Datum::Number(b), Type::Number(_)) => (a - b).abs() <= SAME * a.abs().max(b.abs()),
        _ => a == b,
    }
}

fn conflict(program: &Program, facts: &Facts, thing: Thing, input: InputId, later: Datum) -> Diagnostic {
    let (vocabulary, id, first) = (facts.vocabulary(), facts.given_id(thing), facts.origin(thing, Some(input)));
    let (name, label, ty) = (&vocabulary[input].name, &vocabulary[input].label.zh, &vocabulary[input].ty);
    let [earlier, later] = [facts.get(thing, input), Some(later)].map(|datum| Shown::of_input(program, ty, datum));
    let [[earlier_zh, later_zh], [earlier_en, later_en]] = [tiaowen_lang::Language::Zh, tiaowen_lang::Language::En]
        .map(|language| [earlier.text(language), later.text(language)]);
    let message = text!(
        "`{id}` 的{label} `{name}` 在这里是 {later_zh}，在 {first} 却是 {earlier_zh}",
        "`{name}` of `{id}` is {later_en} here, but {earlier_en} at {first}"
    );
    Diagnostic::error("conflict", message)
}
