//! A header's columns put to use: which is the id, which gives each input and in what unit, and which are left out.

use std::ops::Range;

use tiaowen_lang::vocabulary::{InputId, KindId};
use tiaowen_lang::{Diagnostic, Text, Unit, text};

use super::Request;
use super::column::Column;
use super::header::{Head, Header};
use super::headings::Meaning;
use super::log::Log;
use super::repeats::has_readings;
use super::row::letters;
use super::words::MEASURED;
use crate::typed::{fold, shortened};

/// One table's columns. A page may have several tables side by side.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layout {
    pub span: Range<usize>,
    pub id: Option<usize>,
    /// Whether the ids may be a form's printed numbers.
    pub numbered: bool,
    pub serial: Option<usize>,
    /// The columns that hold the ids of things above.
    pub parents: Vec<(KindId, usize)>,
    pub columns: Vec<Column>,
    /// The columns with no heading, that have held nothing so far.
    pub unheaded: Vec<usize>,
    /// The number of cells in the header's rows.
    pub width: usize,
    /// Whether one entry may take several rows, one for each time it was read.
    pub has_readings: bool,
}

/// The tables under a header. `stated` is the unit that the sheet gives for all its numbers.
pub fn layouts(request: &Request, header: &Header, stated: Option<&Unit>, log: &mut Log) -> Vec<Layout> {
    let heads = &header.columns;
    let at = |meaning| (0..heads.len()).filter(move |&column| heads[column].meaning() == Some(meaning));
    let leader = [Meaning::Id(request.kind), Meaning::AnyId].into_iter().find(|&id| at(id).next().is_some());
    let leader = leader.or_else(|| heads.iter().find(|head| head.is_input())?.meaning());
    let mut starts: Vec<usize> = leader.into_iter().flat_map(at).collect();
    // Each table has as many columns before its leader as the first has, if their headings are the same.
    let first = starts.first().copied().unwrap_or(0);
    for start in starts.iter_mut().skip(1) {
        let same = |back: &usize| heads[first - back].heading.parts.last() == heads[*start - back].heading.parts.last();
        *start -= (1..=first.min(*start - first - 1)).take_while(same).count();
    }
    let ends = starts.iter().skip(1).copied().chain([usize::MAX]);
    let mut spans: Vec<_> =
        [0].into_iter().chain(starts.iter().skip(1).copied()).zip(ends).map(|(start, end)| start..end).collect();
    let is_table = |span: &Range<usize>| {
        let known = heads.iter().take(span.end).skip(span.start).filter_map(Head::meaning);
        known.filter(|meaning| matches!(meaning, Meaning::Input(_)) && Some(*meaning) != leader).count() > 0
    };
    if !spans.iter().all(is_table) {
        spans = std::iter::once(0..usize::MAX).collect();
    }
    let has_readings = has_readings(request, header);
    spans
        .into_iter()
        .map(|span| Layout { has_readings, ..Planner { request, heads, stated, log }.layout(span) })
        .collect()
}

struct Planner<'p> {
    request: &'p Request<'p>,
    heads: &'p [Head],
    stated: Option<&'p Unit>,
    log: &'p mut Log,
}

impl Planner<'_> {
    fn layout(&mut self, span: Range<usize>) -> Layout {
        let (kind, heads) = (self.request.kind, self.heads);
        let within = span.start..span.end.min(heads.len());
        let mut layout = Layout { span, width: heads.len(), ..Layout::default() };
        let (mut any_id, mut faults) = (None, Vec::new());
        for at in within.clone() {
            match heads[at].meaning() {
                Some(Meaning::Id(of)) if of == kind => {
                    layout.id = Some(layout.id.map_or(at, |first| self.one_of(first, at, None)))
                }
                Some(Meaning::Id(of)) => match layout.parents.iter().position(|parent| parent.0 == of) {
                    Some(first) => layout.parents[first].1 = self.one_of(layout.parents[first].1, at, None),
                    None => layout.parents.push((of, at)),
                },
                Some(Meaning::AnyId) => any_id = any_id.or(Some(at)),
                Some(Meaning::Serial) => layout.serial = layout.serial.or(Some(at)),
                Some(Meaning::Input(_)) => match self.column(at) {
                    Ok(column) => match layout.columns.iter_mut().find(|first| first.input == column.input) {
                        Some(first) if self.one_of(first.at, at, Some(column.input)) == at => *first = column,
                        Some(_) => {}
                        None => layout.columns.push(column),
                    },
                    Err(fault) => faults.push((at, fault)),
                },
                None => layout.unheaded.extend(heads[at].heading.text.is_empty().then_some(at)),
            }
        }
        // A column in the wrong unit is some other quantity, if the input has a column of its own.
        for (at, fault) in faults {
            if !layout.columns.iter().any(|column| heads[at].meaning() == Some(Meaning::Input(column.input))) {
                self.log.error(heads[at].line, Some(at), fault);
            }
        }
        layout.numbered = layout.id.is_none() || self.request.is_numbered();
        layout.id = layout.id.or(any_id);
        for at in within.filter(|&at| !layout.uses(at) && layout.serial != Some(at) && !layout.unheaded.contains(&at)) {
            self.log.leave_column(heads[at].line, at, &heads[at].heading.text);
        }
        layout
    }

    /// Of two columns for one thing, the one that is marked as measured or has the input's own label.
    fn one_of(&mut self, first: usize, second: usize, input: Option<InputId>) -> usize {
        let (heads, vocabulary) = (self.heads, self.request.dictionary.vocabulary);
        let rank = |at: usize| {
            let folded = fold(&heads[at].heading.text);
            let has_label = input.is_some_and(|input| folded.contains(&fold(&vocabulary[input].label.zh)));
            (heads[at].mapping.is_some(), MEASURED.iter().any(|word| folded.contains(word)), has_label)
        };
        if rank(first) == rank(second) {
            let (a, b) = (shortened(&heads[first].heading.text), shortened(&heads[second].heading.text));
            let [Text { zh: zh_a, en: en_a }, Text { zh: zh_b, en: en_b }] =
                [first, second].map(|at| self.log.column_name(heads[at].line, at));
            let column_b = self.key(second);
            let name = input.map_or("id", |input| &vocabulary[input].name);
            let message =
                text!("{zh_a} `{a}` 和 {zh_b} `{b}` 都是 `{name}`", "{en_a} `{a}` and {en_b} `{b}` both give `{name}`");
            let help = text!(
                "请在工程文件中略去一列，如 columns = {{ {column_b} = false }}",
                "leave one out in the project file, as in columns = {{ {column_b} = false }}"
            );
            self.log.error(heads[second].line, Some(second), Diagnostic::error("heading", message).help(help));
        }
        if rank(second) > rank(first) { second } else { first }
    }

    /// What the project file's `columns` may call a column.
    fn key(&self, at: usize) -> String {
        let head = &self.heads[at];
        if Log::is_turned(head.line) { format!("\"{}\"", shortened(&head.heading.text)) } else { letters(at) }
    }

    fn column(&mut self, at: usize) -> Result<Column, Diagnostic> {
        let (request, head) = (self.request, &self.heads[at]);
        let (vocabulary, found) = (request.dictionary.vocabulary, head.found.clone().unwrap_or_default());
        let input_of = |meaning: &Meaning| if let Meaning::Input(input) = *meaning { Some(input) } else { None };
        let mut inputs: Vec<InputId> = found.meanings.iter().filter_map(input_of).collect();
        let (heading, letter) = (shortened(&head.heading.text), self.key(at));
        let Text { zh: column_zh, en: column_en } = self.log.column_name(head.line, at);
        let given = request.options.units.iter().position(|given| {
            head.heading.is_called(&fold(&given.name))
                || given.name == letter
                || inputs.iter().any(|&input| vocabulary[input].name == given.name)
        });
        self.log.units_used.extend(given);
        let given = given.map(|position| &request.options.units[position].to);
        let advice = text!(
            "请在表头或工程文件的 units 中写明单位，或用 columns = {{ {letter} = false }} 略去此列",
            "give its unit in the heading or under `units` in the project file, or leave it out with columns = {{ {letter} = false }}"
        );
        let refuse = |message: Text| Err(Diagnostic::error("unit", message).help(advice.clone()));
        let is_number = vocabulary[inputs[0]].unit().is_some_and(|unit| !unit.is_ratio());
        let mut unit = given.cloned().or(found.unit.clone()).filter(|_| is_number);
        match (given, &found.unit, &found.not_a_unit) {
            (None, None, Some(word)) if is_number => {
                return refuse(text!(
                    "表头 `{heading}` 中的 `{word}` 不是单位",
                    "`{word}` in the heading `{heading}` is not a unit"
                ));
            }
            (Some(given), Some(printed), _) if given.to_si(1.0) != printed.to_si(1.0) && printed.symbol() != "%" => {
                return refuse(text!(
                    "表头 `{heading}` 的单位与工程文件所给的 {given} 不同",
                    "the heading `{heading}` has another unit than the project file's {given}"
                ));
            }
            _ => {}
        }
        let fits = |input: InputId, unit: &Unit| vocabulary[input].ty.dimension() == Some(unit.dimension());
        if let Some(stated) =
            self.stated.filter(|stated| unit.is_none() && inputs.iter().any(|&input| fits(input, stated)))
        {
            self.log.note(text!(
                "{column_zh} `{heading}` 的单位取表上注明的 {stated}",
                "{column_en} `{heading}` is taken in {stated}, as the sheet says"
            ));
            unit = Some(stated.clone());
        }
        if let Some(unit) = &unit {
            let (name, Text { zh, en }) = (&vocabulary[inputs[0]].name, unit.dimension().describe());
            inputs.retain(|&input| fits(input, unit));
            if inputs.is_empty() {
                return refuse(text!(
                    "表头 `{heading}` 的单位是{zh}的单位，不能用于 `{name}`",
                    "the heading `{heading}` has the unit of {en}, which `{name}` is not"
                ));
            }
        }
        if found.under_group {
            let name = &vocabulary[inputs[0]].name;
            self.log
                .note(text!("{column_zh} `{heading}` 读作 `{name}`", "{column_en} `{heading}` is read as `{name}`"));
        }
        Ok(Column { at, heading, input: inputs.remove(0), others: inputs, unit, unit_is_given: given.is_some() })
    }
}

impl Layout {
    /// Whether a column's cells are read.
    pub fn uses(&self, at: usize) -> bool {
        self.id == Some(at)
            || self.parents.iter().any(|parent| parent.1 == at)
            || self.columns.iter().any(|column| column.at == at)
    }

    /// The column that tells a record from other rows.
    pub fn key_column(&self) -> usize {
        self.id.or(self.columns.first().map(|column| column.at)).unwrap_or(0)
    }
}
