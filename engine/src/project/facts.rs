//! The things of a project and their inputs, held by column.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use tiaowen_lang::program::Type;
use tiaowen_lang::vocabulary::{InputId, KindId, Vocabulary};
use tiaowen_lang::{Diagnostic, Unit, text};

use super::ids::{Ids, id_key, loose_id_key};
use crate::{DataSource, Errors, Origin, Place, Rules, SourceId};

/// The project, or one record under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Thing {
    #[doc(hidden)]
    pub kind: KindId,
    /// Its place among all the things of its kind, from 0.
    #[doc(hidden)]
    pub row: u32,
}

impl Thing {
    pub const PROJECT: Self = Self { kind: KindId::PROJECT, row: 0 };
}

/// The value of an input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Datum<'a> {
    /// In SI units. A time is seconds from the start of 1970, or from midnight if it has no date.
    Number(f64),
    Bool(bool),
    /// A position among the choice's values.
    Choice(u32),
    Text(&'a str),
}

/// Records of one kind, to be added at once.
#[derive(Debug, Default)]
pub struct Rows {
    /// Each record's parent, by its row.
    pub parents: Vec<u32>,
    /// One for each record, or none at all.
    pub ids: Ids,
    pub places: Vec<Place>,
    /// A cell for each record, as [`Facts::encode`] gives it; NaN where it is missing.
    pub columns: Vec<(InputId, Vec<f64>)>,
}

#[derive(Clone, Debug, Default)]
struct Table {
    parents: Vec<u32>,
    ids: Ids,
    places: Vec<Place>,
    /// By parent: whether it was given a list of these, even an empty one.
    listed: Vec<bool>,
    grouped: OnceLock<Grouped>,
    /// Each thing's id, or its number if it has none.
    names: OnceLock<Ids>,
    /// By their ids as written, and then loosely.
    by_id: [OnceLock<RowsById>; 2],
}

/// Rows by their parent and id; none where two things have the key.
type RowsById = FxHashMap<(u32, String), Option<u32>>;

impl Table {
    fn forget_indexes(&mut self) {
        (self.grouped, self.names, self.by_id) = Default::default();
    }
}

/// A table's rows in the order of their parents.
#[derive(Clone, Debug)]
struct Grouped {
    rows: Vec<u32>,
    starts: Vec<u32>,
}

/// A column may be shorter than its table: the rest is missing, or from its row's own place.
#[derive(Clone, Debug, Default)]
struct Column {
    cells: Vec<f64>,
    places: Vec<Place>,
}

/// Everything that a project says about its things, in the vocabulary of one [`Rules`].
#[derive(Clone, Debug)]
pub struct Facts {
    vocabulary: Arc<Vocabulary>,
    tables: Vec<Table>,
    columns: Vec<Column>,
    texts: Vec<String>,
    sources: Vec<Arc<DataSource>>,
}

/// Puts `more` at `index` and after, without copying it if it is the first.
fn place<T: Clone>(list: &mut Vec<T>, index: usize, filler: T, more: Vec<T>) {
    if index == 0 {
        *list = more;
    } else {
        list.resize(index, filler);
        list.extend(more);
    }
}

fn put<T: Clone>(list: &mut Vec<T>, index: usize, filler: T, item: T) {
    list.resize(list.len().max(index + 1), filler);
    list[index] = item;
}

impl Facts {
    /// The most things there may be of one kind.
    pub const MAX_ROWS: usize = 100_000_000;

    /// A project with nothing in it.
    pub fn new(rules: &Rules) -> Self {
        let vocabulary = rules.shared_vocabulary();
        let mut tables = vec![Table::default(); vocabulary.kinds.len()];
        tables[0].parents.push(0);
        let columns = vec![Column::default(); vocabulary.inputs.len()];
        Self { vocabulary, tables, columns, texts: Vec::new(), sources: vec![Arc::default()] }
    }

    /// Adds a thing of the kind named. With an empty id it is known by its number.
    pub fn add_named(&mut self, parent: Thing, kind: &str, id: &str) -> Result<Thing, Errors> {
        let Some(kind) = self.vocabulary.child(parent.kind, kind) else {
            let owner = &self.vocabulary[parent.kind].name;
            return Err(Diagnostic::error(
                "unknown-key",
                text!("`{owner}` 之下没有 `{kind}`", "a `{owner}` has no `{kind}`"),
            )
            .into());
        };
        Ok(self.add(parent, kind, id, Place::default()))
    }

    /// Gives an input by name, with its value spelt as in a rule file: `550 mm`, `0.9`, `true` or a choice's name.
    pub fn give(&mut self, thing: Thing, name: &str, value: &str) -> Result<(), Errors> {
        let vocabulary = self.vocabulary.clone();
        let Some(input) = vocabulary.input(thing.kind, name) else {
            let owner = &vocabulary[thing.kind].name;
            return Err(Diagnostic::error(
                "unknown-key",
                text!("`{owner}` 没有输入项 `{name}`", "a `{owner}` has no input `{name}`"),
            )
            .into());
        };
        let (number, unit) =
            value.split_once(' ').map_or((value, Some(Unit::none())), |(number, unit)| (number, vocabulary.unit(unit)));
        let datum = match &vocabulary[input].ty {
            Type::Bool => value.parse().ok().map(Datum::Bool),
            Type::Choice(choice) => vocabulary[*choice]
                .values
                .iter()
                .position(|one| one.name == value)
                .map(|position| Datum::Choice(position as u32)),
            Type::Text => Some(Datum::Text(value)),
            ty => unit
                .filter(|unit| ty.dimension() == Some(unit.dimension()))
                .zip(number.parse().ok())
                .map(|(unit, number)| Datum::Number(unit.to_si(number))),
        };
        let datum = datum.ok_or_else(|| {
            Diagnostic::error("value", text!("`{name}` 不能取 `{value}`", "`{value}` is not a value for `{name}`"))
        })?;
        if let Datum::Number(number) = datum {
            crate::admits(&vocabulary[input], number).map_err(|why| Diagnostic::error("impossible", why))?;
        }
        self.set(thing, input, datum, Place::default());
        Ok(())
    }

    /// How results name a thing: `project`, or each kind and id from the top, as in `bay:east/joist:3`.
    pub fn path(&self, thing: Thing) -> String {
        let own = || format!("{}:{}", self.vocabulary[thing.kind].name, self.id(thing));
        match self.parent(thing) {
            None => self.vocabulary[thing.kind].name.clone(),
            Some(Thing::PROJECT) => own(),
            Some(parent) => format!("{}/{}", self.path(parent), own()),
        }
    }
}

/// The interface for the workspace's readers and reports.
#[doc(hidden)]
impl Facts {
    pub fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    pub fn add_source(&mut self, source: DataSource) -> SourceId {
        self.sources.push(Arc::new(source));
        SourceId(self.sources.len() as u32 - 1)
    }

    /// Says that `parent` has a list of `kind`, though it may be empty.
    pub fn declare_list(&mut self, parent: Thing, kind: KindId) {
        put(&mut self.tables[kind.index()].listed, parent.row as usize, false, true);
    }

    pub fn add(&mut self, parent: Thing, kind: KindId, id: &str, place: Place) -> Thing {
        let mut ids = Ids::default();
        ids.push(id);
        self.append(kind, Rows { parents: vec![parent.row], ids, places: vec![place], columns: Vec::new() })
    }

    /// Adds many records, and gives the first.
    pub fn append(&mut self, kind: KindId, rows: Rows) -> Thing {
        let table = &mut self.tables[kind.index()];
        let first = table.parents.len();
        table.forget_indexes();
        table.ids.place(first, rows.ids);
        place(&mut table.parents, first, 0, rows.parents);
        place(&mut table.places, first, Place::default(), rows.places);
        for (input, cells) in rows.columns {
            place(&mut self.columns[input.index()].cells, first, f64::NAN, cells);
        }
        Thing { kind, row: first as u32 }
    }

    /// A value as a column holds it: a number as it is, yes and no as 1 and 0, and a choice as its position.
    pub fn encode(&mut self, datum: Datum) -> f64 {
        match datum {
            Datum::Number(number) => number,
            Datum::Bool(yes) => yes.into(),
            Datum::Choice(position) => position.into(),
            Datum::Text(text) => {
                self.texts.push(text.to_owned());
                (self.texts.len() - 1) as f64
            }
        }
    }

    /// Gives an input. The datum must be of the input's type, and the input of the thing's kind.
    pub fn set(&mut self, thing: Thing, input: InputId, datum: Datum, place: Place) {
        let (cell, row) = (self.encode(datum), thing.row as usize);
        let column = &mut self.columns[input.index()];
        put(&mut column.cells, row, f64::NAN, cell);
        put(&mut column.places, row, Place::default(), place);
    }

    /// Leaves an input out.
    pub fn unset(&mut self, thing: Thing, input: InputId) {
        self.set(thing, input, Datum::Number(f64::NAN), Place::default());
    }

    #[inline]
    pub(crate) fn cell(&self, input: InputId, row: u32) -> f64 {
        self.columns[input.index()].cells.get(row as usize).copied().unwrap_or(f64::NAN)
    }

    /// False only if no thing from this row on has the input.
    pub(crate) fn reaches(&self, input: InputId, row: u32) -> bool {
        self.columns[input.index()].cells.len() > row as usize
    }

    pub(crate) fn cells(&self, input: InputId, rows: std::ops::Range<u32>) -> Vec<f64> {
        let held = self.columns[input.index()].cells.get(rows.start as usize..).unwrap_or_default();
        let mut cells = held[..held.len().min(rows.len())].to_vec();
        cells.resize(rows.len(), f64::NAN);
        cells
    }

    /// The row of each thing's parent.
    pub(crate) fn parent_rows(&self, kind: KindId) -> &[u32] {
        &self.tables[kind.index()].parents
    }

    pub(crate) fn text(&self, index: u32) -> &str {
        self.texts.get(index as usize).map_or("", String::as_str)
    }

    pub fn get(&self, thing: Thing, input: InputId) -> Option<Datum<'_>> {
        let cell = Some(self.cell(input, thing.row)).filter(|cell| !cell.is_nan())?;
        Some(match self.vocabulary[input].ty {
            Type::Bool => Datum::Bool(cell != 0.0),
            Type::Choice(_) => Datum::Choice(cell as u32),
            Type::Text => Datum::Text(self.text(cell as u32)),
            _ => Datum::Number(cell),
        })
    }

    /// Whether any thing was given this input.
    pub fn has_any(&self, input: InputId) -> bool {
        self.columns[input.index()].cells.iter().any(|cell| !cell.is_nan())
    }

    pub fn count(&self, kind: KindId) -> usize {
        self.tables[kind.index()].parents.len()
    }

    pub fn things(&self, kind: KindId) -> impl Iterator<Item = Thing> + use<> {
        (0..self.count(kind) as u32).map(move |row| Thing { kind, row })
    }

    #[inline]
    pub fn parent(&self, thing: Thing) -> Option<Thing> {
        Some(Thing { kind: self.vocabulary[thing.kind].parent?, row: self.parent_row(thing.kind, thing.row) })
    }

    #[inline]
    pub(crate) fn parent_row(&self, kind: KindId, row: u32) -> u32 {
        self.tables[kind.index()].parents[row as usize]
    }

    /// The thing, its parent, and so on up to the project.
    pub fn ancestry(&self, thing: Thing) -> impl Iterator<Item = Thing> {
        std::iter::successors(Some(thing), |&thing| self.parent(thing))
    }

    /// Whether one of two things is the other, or under it.
    pub fn in_line(&self, a: Thing, b: Thing) -> bool {
        self.ancestry(a).any(|above| above == b) || self.ancestry(b).any(|above| above == a)
    }

    /// The rows of a thing's records of one kind, in the order they were added; none if it was given no such list.
    pub fn children(&self, parent: Thing, kind: KindId) -> Option<&[u32]> {
        let (table, row) = (&self.tables[kind.index()], parent.row as usize);
        let Grouped { rows, starts } = table.grouped.get_or_init(|| group(&table.parents));
        let found = starts.get(row..row + 2).map_or(&[][..], |ends| &rows[ends[0] as usize..ends[1] as usize]);
        (!found.is_empty() || table.listed.get(row) == Some(&true)).then_some(found)
    }

    pub(crate) fn has_records(&self, parent: Thing, kind: KindId) -> bool {
        self.children(parent, kind).is_some_and(|rows| !rows.is_empty())
    }

    /// A thing's place among its parent's records, from 1.
    pub fn position(&self, thing: Thing) -> usize {
        let fellows = self.parent(thing).and_then(|parent| self.children(parent, thing.kind)).unwrap_or(&[]);
        place_among(fellows, thing.row).unwrap_or(0) + 1
    }

    /// The id that a thing was given; empty if it has none.
    pub fn given_id(&self, thing: Thing) -> &str {
        self.tables[thing.kind.index()].ids.get(thing.row as usize)
    }

    /// A thing's id, or its number if it has none.
    pub fn id(&self, thing: Thing) -> Cow<'_, str> {
        match self.given_id(thing) {
            "" => self.position(thing).to_string().into(),
            id => id.into(),
        }
    }

    /// As [`Facts::id`], without a copy.
    pub(crate) fn name(&self, thing: Thing) -> &str {
        let numbered = || {
            let mut names = Ids::default();
            self.things(thing.kind).for_each(|thing| names.push(&self.id(thing)));
            names
        };
        match self.given_id(thing) {
            "" => self.tables[thing.kind.index()].names.get_or_init(numbered).get(thing.row as usize),
            id => id,
        }
    }

    /// The one record of a parent that has an id, as it is written or else as another typist might write it.
    pub fn find(&self, parent: Thing, kind: KindId, id: &str) -> Option<Thing> {
        let keys: [fn(&str) -> String; 2] = [|id| id_key(id).into_owned(), loose_id_key];
        let mut indexes = self.tables[kind.index()].by_id.iter().zip(keys);
        let found = indexes.find_map(|(index, key)| {
            let index = index.get_or_init(|| {
                let mut rows = FxHashMap::with_capacity_and_hasher(self.count(kind), Default::default());
                for thing in self.things(kind) {
                    let key = (self.parent_row(kind, thing.row), key(self.name(thing)));
                    rows.entry(key).and_modify(|row| *row = None).or_insert(Some(thing.row));
                }
                rows
            });
            index.get(&(parent.row, key(id)))
        });
        Some(Thing { kind, row: (*found?)? })
    }

    /// Gives `new` each of these inputs of `old` that it lacks, and the lists of `old` if it has none.
    pub(crate) fn inherit(&mut self, old: Thing, new: Thing, inputs: impl Iterator<Item = InputId>) {
        for input in inputs {
            let (cell, place) = (self.cell(input, old.row), self.place_given(old, Some(input)));
            if !cell.is_nan() && self.cell(input, new.row).is_nan() {
                self.set(new, input, Datum::Number(cell), place);
            }
        }
        for kind in self.vocabulary[old.kind].children.clone() {
            if self.children(new, kind).is_none() {
                let table = &mut self.tables[kind.index()];
                table.parents.iter_mut().filter(|parent| **parent == old.row).for_each(|parent| *parent = new.row);
                table.forget_indexes();
            }
        }
    }

    /// The text that a thing was given for an input, unless it is blank.
    pub(crate) fn words(&self, thing: Thing, input: InputId) -> Option<&str> {
        let Datum::Text(text) = self.get(thing, input)? else { return None };
        Some(text.trim()).filter(|text| !text.is_empty())
    }

    fn place_of(&self, thing: Thing) -> Place {
        self.tables[thing.kind.index()].places.get(thing.row as usize).copied().unwrap_or_default()
    }

    /// Whether a thing is a row of a sheet.
    #[inline]
    pub fn is_from_sheet(&self, thing: Thing) -> bool {
        self.sources[self.place_of(thing).source.0 as usize].columns.is_some()
    }

    /// A place spelt out, with the column that holds `input` there, if any does.
    pub fn spell(&self, place: Place, input: Option<InputId>) -> Origin {
        let source = self.sources[place.source.0 as usize].clone();
        let column = source.columns.iter().flatten().find(|column| Some(column.0) == input).map(|column| column.1);
        Origin { source, line: place.line, column }
    }

    /// Where a thing's input was given; with no input, or one that is missing, where the thing itself is.
    pub fn origin(&self, thing: Thing, input: Option<InputId>) -> Origin {
        self.spell(self.place_given(thing, input), input)
    }

    fn place_given(&self, thing: Thing, input: Option<InputId>) -> Place {
        let own = input
            .and_then(|input| self.columns[input.index()].places.get(thing.row as usize))
            .filter(|place| place.line > 0);
        own.copied().unwrap_or_else(|| self.place_of(thing))
    }
}

/// Where a row is in a list of rows. A list is nearly always one unbroken run.
#[inline]
pub(crate) fn place_among(rows: &[u32], row: u32) -> Option<usize> {
    let guess = row.checked_sub(*rows.first()?)? as usize;
    if rows.get(guess) == Some(&row) { Some(guess) } else { rows.binary_search(&row).ok() }
}

fn group(parents: &[u32]) -> Grouped {
    let mut starts = vec![0u32; parents.iter().max().map_or(0, |&last| last as usize + 2)];
    for run in parents.chunk_by(|a, b| a == b) {
        starts[run[0] as usize + 1] += run.len() as u32;
    }
    for parent in 1..starts.len() {
        starts[parent] += starts[parent - 1];
    }
    let mut rows: Vec<u32> = (0..parents.len() as u32).collect();
    if !parents.is_sorted() {
        rows.sort_by_key(|&row| parents[row as usize]);
    }
    Grouped { rows, starts }
}
