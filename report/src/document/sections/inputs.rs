//! What the project gave: a table for each main thing, and for each list of records.

use tiaowen_engine::{Shown, Thing};
use tiaowen_lang::vocabulary::{InputId, KindId};
use unicode_width::UnicodeWidthStr;

use crate::document::{Block, Document, RichText, Section, row};
use crate::wording::{Words, say, with_unit};

/// Up to this many things directly under the project get a table each.
const APART: usize = 12;
/// The most records of one kind that are listed, and the most inputs side by side.
const ROWS: usize = 60;
const COLUMNS: usize = 8;

impl<'a> Words<'a> {
    /// The inputs that any thing of a kind was given.
    pub fn given_inputs(&self, kind: KindId) -> Vec<InputId> {
        self.program.vocabulary[kind].inputs.iter().copied().filter(|&input| self.facts.has_any(input)).collect()
    }

    /// An input's label and unit.
    pub fn input_heading(&self, input: InputId) -> String {
        let input = &self.program.vocabulary[input];
        with_unit(self.label(&input.label, &input.name), input.unit())
    }

    /// What a kind's ids are called.
    pub fn id_heading(&self, kind: KindId) -> &'a str {
        self.label(&self.program.vocabulary[kind].id_label, self.kind(kind))
    }

    /// The kinds that have things, each before those under it.
    pub fn kinds_in_use(&self, from: KindId) -> Vec<KindId> {
        let children = self.program.vocabulary[from].children.iter().filter(|&&kind| self.facts.count(kind) > 0);
        std::iter::once(from).chain(children.flat_map(|&kind| self.kinds_in_use(kind))).collect()
    }

    /// Whether a kind is the project, or is directly under it.
    pub fn is_main(&self, kind: KindId) -> bool {
        self.program.vocabulary[kind].parent.is_none_or(|parent| parent == KindId::PROJECT)
    }

    /// Those of `inputs` that a thing was given, in the order of its lines.
    pub fn inputs_as_written(&self, thing: Thing, inputs: &[InputId]) -> Vec<InputId> {
        let mut inputs = Vec::from_iter(inputs.iter().copied().filter(|&input| self.facts.get(thing, input).is_some()));
        inputs.sort_by_key(|&input| self.facts.origin(thing, Some(input)).line);
        inputs
    }

    fn inputs_of(&self, thing: Thing, inputs: &[InputId]) -> Vec<Block> {
        let rows = self.inputs_as_written(thing, inputs).into_iter().map(|id| {
            let input = &self.program.vocabulary[id];
            let symbol = self.symbol(&input.name, &input.symbol);
            row![
                self.label(&input.label, &input.name),
                symbol.map(RichText::from).unwrap_or_default(),
                self.given(thing, id).text(self.language),
                self.facts.origin(thing, Some(id)).to_string(),
            ]
        });
        Block::titled(&self.thing(thing), Block::table(&self.input_headings(), &[7, 2, 4, 5], rows))
    }

    pub(super) fn input_headings(&self) -> [&'static str; 4] {
        self.pick(["输入", "符号", "数值", "出处"], ["Input", "Symbol", "Value", "Where"])
    }

    /// The first `most` records of a kind, in as many tables as their inputs need.
    pub fn record_tables(&self, kind: KindId, inputs: &[InputId], most: usize) -> Vec<Block> {
        let things = Vec::from_iter(self.facts.things(kind).take(most));
        let per_table = inputs.len().div_ceil(inputs.len().div_ceil(COLUMNS));
        // Only what tells one record from another is named beside its id.
        let name = |thing: Thing| {
            let telling =
                self.facts.ancestry(thing).filter(|above| *above == thing || self.facts.count(above.kind) > 1);
            let ids: Vec<_> = telling.map(|above| self.facts.id(above)).collect();
            ids.into_iter().rev().collect::<Vec<_>>().join(" / ")
        };
        let tables = inputs.chunks(per_table).filter_map(|inputs| {
            let headings: Vec<_> = inputs.iter().map(|&input| self.input_heading(input)).collect();
            let headings: Vec<_> =
                [self.id_heading(kind)].into_iter().chain(headings.iter().map(String::as_str)).collect();
            let rows = things.iter().map(|&thing| {
                let cells = inputs.iter().map(|&input| match self.given(thing, input) {
                    Shown::Number(figure) => figure.digits,
                    Shown::Unknown => "—".to_owned(),
                    other => other.text(self.language),
                });
                std::iter::once(name(thing)).chain(cells).map(RichText::from).collect()
            });
            let rows: Vec<Vec<RichText>> = rows.collect();
            let widest =
                |column: usize| rows.iter().map(|row| row[column].plain().width()).max().unwrap_or(0).clamp(9, 24);
            Block::table(&headings, &Vec::from_iter((0..headings.len()).map(widest)), rows)
        });
        tables.collect()
    }

    fn records(&self, kind: KindId, inputs: &[InputId]) -> Vec<Block> {
        let count = self.facts.count(kind);
        let mut files: Vec<_> = self
            .facts
            .things(kind)
            .take(ROWS)
            .map(|thing| self.facts.origin(thing, None).source.file.clone())
            .collect();
        files.sort();
        files.dedup();
        let files = self.list(files);
        let note = match count > ROWS {
            true => say!(
                self,
                "共 {count} 条记录，此处只列前 {ROWS} 条，出自 {files}。全部记录均已参与检查。",
                "The first {ROWS} of {count} records, from {files}. All of them were checked."
            ),
            false => say!(self, "出自 {files}。", "From {files}."),
        };
        Block::titled(
            self.kind(kind),
            self.record_tables(kind, inputs, ROWS).into_iter().chain([Block::Note(note.into())]),
        )
    }
}

impl Document<'_> {
    pub fn inputs(&self) -> Section {
        let words = self.words;
        let blocks = words.kinds_in_use(KindId::PROJECT).into_iter().flat_map(|kind| {
            let inputs = words.given_inputs(kind);
            if inputs.is_empty() {
                Vec::new()
            } else if words.is_main(kind) && words.facts.count(kind) <= APART {
                words.facts.things(kind).flat_map(|thing| words.inputs_of(thing, &inputs)).collect()
            } else {
                words.records(kind, &inputs)
            }
        });
        words.section("inputs", "输入数据", "Inputs", blocks)
    }
}
