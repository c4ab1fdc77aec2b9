//! Adds a table's records to the facts. One that has the id of an earlier thing adds to that thing.

use rustc_hash::FxHashMap;
use tiaowen_engine::{DataSource, Datum, Facts, Origin, Place, Rows, Shown, SourceId, Thing};
use tiaowen_lang::program::{Program, Type};
use tiaowen_lang::vocabulary::{InputId, KindId};
use tiaowen_lang::{Diagnostic, Text, text};

use super::index::{hash, may_repeat};
use super::numbering::is_numbered;
use super::placed::{Entry, NOWHERE, PlacedSheet, PlacedTable};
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
    /// The sources that stand for the fields of the table at hand, by input and column.
    field_sources: FxHashMap<(InputId, Option<usize>), SourceId>,
}

/// What decides whether one table can go on from another without ids.
struct Shape {
    name: String,
    has_ids: bool,
    inputs: Vec<InputId>,
}

impl Shape {
    /// Whether the records of a later table can be joined to this one's, or put after them.
    fn may_go_on_in(&self, later: &Self, is_numbered: bool) -> bool {
        match (self.has_ids, later.has_ids) {
            (true, true) => true,
            (false, false) => self.name == later.name || self.inputs == later.inputs,
            // Entries may go on with no numbers. Beside things that have ids, rows with none are more likely totals.
            _ => self.name == later.name && is_numbered,
        }
    }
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
        Self {
            program,
            kind,
            filled,
            shapes: vec![written],
            index: FxHashMap::default(),
            indexed: 0,
            field_sources: FxHashMap::default(),
        }
    }

    /// Adds every table. Those that only add to the records of each case come last.
    pub fn add_all(&mut self, facts: &mut Facts, sheets: &mut [PlacedSheet]) {
        for adds_to_cases in [false, true] {
            for PlacedSheet { tables, log, .. } in sheets.iter_mut() {
                for placed in tables.extract_if(.., |placed| placed.adds_to_cases() == adds_to_cases) {
                    self.add(facts, placed, log);
                }
            }
        }
    }

    fn add(&mut self, facts: &mut Facts, PlacedTable { table, parents, entries }: PlacedTable, log: &mut Log) {
        self.field_sources.clear();
        self.add_parent_fields(facts, &table, &parents, log);
        let columns = table.layout.columns.iter().map(|column| (column.input, column.at as u32)).collect();
        let source = facts.add_source(DataSource { columns: Some(columns), ..(*log.source).clone() });
        if let Some(entries) = entries {
            return self.add_each(facts, &table, entries.into_iter(), source, log);
        }
        let goes_on = self.note_parents(&table, &parents, log);
        let may_join = table.layout.id.is_some() && (goes_on || may_repeat(&parents, &table.records.ids));
        if may_join || parents.contains(&NOWHERE) || log.has_scattered_cells() {
            let placed = parents.iter().enumerate().filter(|(_, parent)| **parent != NOWHERE);
            let entries =
                placed.map(|(record, &parent)| Entry { record, parent, id: None, case: None, is_shared: false });
            self.add_each(facts, &table, entries, source, log);
        } else {
            self.append(facts, table, parents, source, log);
        }
    }

    /// Adds records that are all new things, a column at a time.
    fn append(&mut self, facts: &mut Facts, mut table: Table, parents: Vec<u32>, source: SourceId, log: &mut Log) {
        let (Records { lines, ids, mut columns, .. }, count) = (std::mem::take(&mut table.records), parents.len());
        let texts: Vec<f64> = table.texts.all.iter().map(|text| facts.encode(Datum::Text(text))).collect();
        for (column, values) in table.layout.columns.iter().zip(&mut columns) {
            if facts.vocabulary()[column.input].ty == Type::Text {
                values.cells.iter_mut().filter(|cell| !cell.is_nan()).for_each(|cell| *cell = texts[*cell as usize]);
            }
        }
        let places = lines.into_iter().map(|line| Place { source, line }).collect();
        let columns =
            table.layout.columns.iter().zip(columns).map(|(column, values)| (column.input, values.cells)).collect();
        let first = facts.append(self.kind, Rows { parents, ids, places, columns });
        let ends = table.sections.iter().skip(1).map(|section| section.start).chain([count]);
        for (section, end) in table.sections.iter().zip(ends).filter(|(section, _)| !section.fields.is_empty()) {
            for record in section.start..end.min(count) {
                self.add_own_fields(facts, Thing { row: first.row + record as u32, ..first }, &section.fields, log);
            }
        }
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
            && !first.may_go_on_in(&shape, is_numbered(&self.program.vocabulary, self.kind))
        {
            let first = &first.name;
            let message = text!(
                "此表与 {first} 要按编号合并，但其中之一没有编号列",
                "this table and {first} are joined by id, but one has no id column"
            );
            let help = text!(
                "可在工程文件中指明，如 columns = {{ A = \"id\" }}；不是记录的行可用 skip_rows 略去",
                "name it in the project file, as in columns = {{ A = \"id\" }}, or leave out rows that are no records with `skip_rows`"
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

    fn add_each(
        &mut self,
        facts: &mut Facts,
        table: &Table,
        entries: impl Iterator<Item = Entry>,
        source: SourceId,
        log: &mut Log,
    ) {
        let (records, parent_kind) = (&table.records, facts.vocabulary()[self.kind].parent.unwrap_or(KindId::PROJECT));
        let (earlier, mut spellings) = (facts.count(self.kind), None);
        let mut seen: FxHashMap<u32, u32> = FxHashMap::default();
        for Entry { record, parent, id, case, .. } in entries {
            let (id, line) = (id.as_deref().unwrap_or(records.ids.get(record)), records.lines[record]);
            let mut known = if id.is_empty() { None } else { self.find(facts, parent, id) };
            if known.is_none() && !id.is_empty() && earlier > 0 {
                let spellings =
                    spellings.get_or_insert_with(|| Spellings::new(facts, facts.things(self.kind).take(earlier)));
                known = respelt(facts, spellings, parent, id, log);
            }
            let source = if Log::is_turned(line) { turned_source(facts, table, line, log) } else { source };
            let place = Place { source, line: log.origin(line, table.layout.id).line };
            let thing =
                known.unwrap_or_else(|| facts.add(Thing { kind: parent_kind, row: parent }, self.kind, id, place));
            let first = *seen.entry(thing.row).or_insert(line);
            if first != line && !table.is_flat {
                log.error(
                    line,
                    table.layout.id,
                    repeated_id(facts, self.kind, id, &log.origin(first, table.layout.id)),
                );
                continue;
            }
            // The case comes first, in the one spelling that all its records share.
            self.fill_gaps(facts, thing, case.as_slice(), log);
            for (column, values) in table.layout.columns.iter().zip(&records.columns) {
                let (cell, place) = (values.cells[record], Place { source, line: log.place(line, column.at).0 });
                if cell.is_nan() || case.as_ref().is_some_and(|case| case.input == column.input) {
                    continue;
                }
                let datum = datum(facts, column.input, cell, || table.texts.get(cell).unwrap_or_default());
                if let Err(error) = self.give(facts, thing, column.input, datum, place) {
                    log.error(line, Some(column.at), error);
                }
            }
            self.add_own_fields(facts, thing, table.section_of(record).map_or(&[], |section| &section.fields), log);
        }
    }

    fn place_of(&mut self, facts: &mut Facts, field: &Field, log: &Log) -> Place {
        let cell = log.origin(field.line, field.column);
        let source =
            *self.field_sources.entry((field.input, cell.column.map(|column| column as usize))).or_insert_with(|| {
                let columns = Some(cell.column.map(|column| (field.input, column)).into_iter().collect());
                facts.add_source(DataSource { columns, ..(*log.source).clone() })
            });
        Place { source, line: cell.line }
    }

    /// Gives the inputs in a form's fields to the parent of the rows below them.
    fn add_parent_fields(&mut self, facts: &mut Facts, table: &Table, parents: &[u32], log: &mut Log) {
        let kind = facts.vocabulary()[self.kind].parent.unwrap_or(KindId::PROJECT);
        for (record, field) in &table.parent_fields {
            let Some(&row) = parents.get(*record).filter(|&&row| row != NOWHERE) else { continue };
            let (place, datum) =
                (self.place_of(facts, field, log), datum(facts, field.input, field.number, || &field.text));
            match self.give(facts, Thing { kind, row }, field.input, datum, place) {
                Ok(()) => note_field(facts, field, log),
                Err(error) => log.error(field.line, field.column, error),
            }
        }
    }

    /// Gives a thing the inputs in the fields above it that its own cells do not.
    fn add_own_fields(&mut self, facts: &mut Facts, thing: Thing, fields: &[Field], log: &mut Log) {
        for field in fields.iter().filter(|field| !self.field_sources.contains_key(&(field.input, field.column))) {
            note_field(facts, field, log);
        }
        self.fill_gaps(facts, thing, fields, log);
    }

    fn fill_gaps(&mut self, facts: &mut Facts, thing: Thing, fields: &[Field], log: &Log) {
        for field in fields {
            let place = self.place_of(facts, field, log);
            if facts.get(thing, field.input).is_none() {
                facts.set(thing, field.input, datum(facts, field.input, field.number, || &field.text), place);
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

fn note_field(facts: &Facts, field: &Field, log: &mut Log) {
    let (cell, name) = (log.origin(field.line, field.column), &facts.vocabulary()[field.input].name);
    log.note(text!("{cell} 的表单栏读作 `{name}`", "the field at {cell} is read as `{name}`"));
}

fn repeated_id(facts: &Facts, kind: KindId, id: &str, first: &Origin) -> Diagnostic {
    let message = text!(
        "编号 `{id}` 在表中出现两次，另一处在 {first}",
        "the id `{id}` is in the table twice: here and at {first}"
    );
    let (error, vocabulary) = (Diagnostic::error("duplicate", message), facts.vocabulary());
    let Some(Text { zh, en }) = vocabulary[kind].cases.as_ref().map(|cases| &vocabulary[cases.by].label) else {
        return error;
    };
    error.help(text!(
        "如果它们的{zh}不同，请加一列“{zh}”，或在各段上方写“{zh}：…”",
        "if each is for another `{en}`, add a column `{en}`, or write `{en}: …` above each part"
    ))
}

fn datum<'t>(facts: &Facts, input: InputId, cell: f64, text: impl FnOnce() -> &'t str) -> Datum<'t> {
    match facts.vocabulary()[input].ty {
        Type::Text => Datum::Text(text()),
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
        "`{id}` 的{label}在这里是 {later_zh}，在 {first} 却是 {earlier_zh}",
        "`{name}` of `{id}` is {later_en} here, but {earlier_en} at {first}"
    );
    Diagnostic::error("conflict", message)
}
