//! What the project gave, as briefly as a book needs it: short lists whole, and long ones by their ranges.

use tiaowen_engine::{Shown, Thing};
use tiaowen_lang::vocabulary::{InputId, KindId};

use crate::document::{Block, RichText, Section, row};
use crate::wording::{Words, say};

/// A kind with no more things than this is listed whole.
const LISTED: usize = 12;
/// The most values of a text or a choice that are named, for a long list.
const VALUES: usize = 4;

pub(super) fn inputs(words: Words) -> Section {
    let mut blocks = Vec::new();
    let mut ranges = Vec::new();
    for kind in words.kinds_in_use(KindId::PROJECT) {
        let inputs = words.given_inputs(kind);
        if inputs.is_empty() {
            continue;
        }
        if words.facts.count(kind) > LISTED {
            ranges.push(words.ranges(kind, &inputs));
        } else if words.is_main(kind) {
            blocks.extend(words.facts.things(kind).flat_map(|thing| words.three_abreast(thing, &inputs)));
        } else {
            blocks.push(Block::Lead(words.kind(kind).into()));
            blocks.extend(words.record_tables(kind, &inputs, LISTED));
        }
    }
    if let Some(table) = Block::named_rows(&[1, 7], ranges) {
        let title = words.pick(
            "较长的记录（只列范围，每条记录均已参与检查）",
            "Longer lists, by their ranges (every record was checked)",
        );
        blocks.extend([Block::Lead(title.into()), table]);
    }
    words.section("inputs", "输入数据", "Inputs", blocks)
}

/// The line of each input of the main things, for the appendix.
pub(super) fn lines(words: Words) -> Vec<Block> {
    let kinds = words.kinds_in_use(KindId::PROJECT).into_iter();
    let things = kinds
        .filter(|&kind| words.is_main(kind) && words.facts.count(kind) <= LISTED)
        .flat_map(|kind| words.facts.things(kind));
    let of = |thing: Thing| {
        let origins =
            words.given_inputs(thing.kind).into_iter().filter(|&input| words.facts.get(thing, input).is_some());
        let origins = Vec::from_iter(origins.map(|input| words.facts.origin(thing, Some(input))));
        let (first, last) = (origins.iter().min_by_key(|one| one.line)?, origins.iter().map(|one| one.line).max()?);
        let (thing, file, first) = (words.thing(thing), &first.source.file, first.line);
        Some(say!(words, "{thing} 的输入见 {file} 第 {first}～{last} 行", "{thing}: {file}, lines {first} to {last}"))
    };
    let said = words.statements(things.filter_map(of));
    Vec::from_iter((!said.is_empty()).then(|| Block::Note(say!(words, "{said}。", "{said}.").into())))
}

impl Words<'_> {
    fn labelled(&self, input: InputId) -> RichText {
        let about = &self.program.vocabulary[input];
        let symbol = self.symbol(&about.name, &about.symbol).map(RichText::from);
        RichText::joined([RichText::prose(self.input_label(input))].into_iter().chain(symbol), " ")
    }

    fn three_abreast(&self, thing: Thing, inputs: &[InputId]) -> Vec<Block> {
        let given = self.inputs_as_written(thing, inputs);
        let height = given.len().div_ceil(3);
        let pair = |at: usize| match given.get(at) {
            Some(&input) => row![self.labelled(input), self.given(thing, input).text(self.language)],
            None => row!["", ""],
        };
        let rows = (0..height).map(|row| [0, 1, 2].map(|column| pair(column * height + row)).concat());
        let headings = self.pick(["参数", "取值"], ["Input", "Value"]).repeat(3);
        let table = Block::table(&headings, &[9, 4].repeat(3), rows);
        table.into_iter().flat_map(|table| [Block::Lead(self.thing(thing).into()), table]).collect()
    }

    fn ranges(&self, kind: KindId, inputs: &[InputId]) -> Vec<RichText> {
        let (name, count) = (self.kind(kind), self.facts.count(kind));
        let ranges = inputs.iter().map(|&input| self.labelled(input).then(format!(" {}", self.range_of(kind, input))));
        row![say!(self, "{name}（{count}）", "{name} ({count})"), RichText::joined(ranges, self.pick("；", "; "))]
    }

    /// The least and the greatest that were given for an input, or the values that it takes.
    fn range_of(&self, kind: KindId, input: InputId) -> String {
        use tiaowen_engine::Datum::Number;
        let data = || self.facts.things(kind).filter_map(move |thing| Some((thing, self.facts.get(thing, input)?)));
        let numbers = || {
            data().filter_map(|(thing, datum)| if let Number(number) = datum { Some((thing, number)) } else { None })
        };
        let ends = numbers().min_by(|a, b| a.1.total_cmp(&b.1)).zip(numbers().max_by(|a, b| a.1.total_cmp(&b.1)));
        if let Some((low, high)) = ends {
            return match (self.given(low.0, input), self.given(high.0, input)) {
                (low, high) if low == high => high.text(self.language),
                (Shown::Number(low), Shown::Number(high)) => Shown::Range(low, high).text(self.language),
                (low, high) => [low, high].map(|end| end.text(self.language)).join(self.pick("～", " to ")),
            };
        }
        let mut values = Vec::new();
        for (thing, _) in data() {
            crate::wording::push_new(&mut values, self.given(thing, input).text(self.language));
            if values.len() > VALUES {
                return self.list(&values[..VALUES]) + self.pick(" 等", " and others");
            }
        }
        self.list(values)
    }
}
