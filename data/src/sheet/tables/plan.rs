//! A header to the layout of each table under it: which column is the id, which gives each input and in what unit, and
//! which are left out.

use std::ops::{Range, RangeInclusive};

use tiaowen_lang::vocabulary::InputId;
use tiaowen_lang::{Diagnostic, Text, Unit, text};

use super::column::{Column, Dial};
use super::layout::{Layout, Owner, Unread};
use crate::sheet::dictionary::{Match, Meaning};
use crate::sheet::headers::header::{Header, HeaderColumn, Qualifier};
use crate::sheet::log::Log;
use crate::sheet::request::Request;
use crate::sheet::row::letters;
use crate::sheet::words::{self, MEASURED};
use crate::typed::{fold, shortened, unit_for};

pub struct Planner<'p> {
    pub request: &'p Request<'p>,
    pub header: &'p Header,
    /// The unit that the sheet gives for all its numbers.
    pub stated_unit: Option<&'p Unit>,
    pub hidden_columns: &'p [RangeInclusive<usize>],
    pub log: &'p mut Log,
}

/// The columns of each table, where several stand side by side. Each starts at the same id or input.
fn spans(request: &Request, heads: &[HeaderColumn]) -> Vec<Range<usize>> {
    let whole = || std::iter::once(0..usize::MAX).collect();
    let places = |meaning| (0..heads.len()).filter(move |&at| heads[at].meaning() == Some(meaning));
    let id = [Meaning::Id(request.kind), Meaning::AnyId].into_iter().find(|&id| places(id).next().is_some());
    let Some(leader) = id.or_else(|| heads.iter().find(|head| head.is_input())?.meaning()) else { return whole() };
    let leaders: Vec<usize> = places(leader).collect();
    if leaders.iter().all(|&at| heads[at].qualifier.is_some()) {
        return whole();
    }
    // Each table has as many columns before its leader as the first has, if their headings are the same.
    let first = leaders[0];
    let start = |&at: &usize| {
        let is_same = |back: &usize| heads[first - back].heading.parts.last() == heads[at - back].heading.parts.last();
        at - (1..=first.min(at - first - 1)).take_while(is_same).count()
    };
    let starts: Vec<usize> = [0].into_iter().chain(leaders[1..].iter().map(start)).chain([usize::MAX]).collect();
    let spans: Vec<_> = starts.windows(2).map(|pair| pair[0]..pair[1]).collect();
    let has_another_input = |span: &Range<usize>| {
        heads.iter().take(span.end).skip(span.start).any(|head| head.is_input() && head.meaning() != Some(leader))
    };
    if spans.iter().all(has_another_input) { spans } else { whole() }
}

/// Whether a header has a column, such as a time, that tells the readings of one entry apart.
fn has_readings(request: &Request, header: &Header) -> bool {
    let is_of_reading = |head: &HeaderColumn| {
        let (heading, unit) = (fold(&head.heading.text), head.heading.any_unit());
        request.inputs_below().map(|input| &request.vocabulary()[input]).any(|input| {
            input.headings.iter().chain([&input.name]).any(|name| heading.contains(&fold(name)))
                || unit.as_ref().is_some_and(|unit| input.ty.dimension() == Some(unit.dimension()))
        })
    };
    request.is_numbered() && header.columns.iter().filter(|head| head.found.is_none()).any(is_of_reading)
}

impl<'p> Planner<'p> {
    pub fn layouts(mut self) -> Vec<Layout> {
        let (heads, mut layouts) = (&self.header.columns, Vec::new());
        for span in spans(self.request, heads) {
            let within = span.start..span.end.min(heads.len());
            let mut owners: Vec<Owner> = Vec::new();
            for (at, name) in within.clone().filter_map(|at| Some((at, heads[at].owner()?))) {
                match owners.iter_mut().find(|owner| owner.name == name) {
                    Some(owner) => owner.columns.push(at),
                    None => owners.push(Owner { name: name.to_owned(), cell: (heads[at].line, at), columns: vec![at] }),
                }
            }
            if owners.is_empty() {
                layouts.push(self.layout(span.clone(), within.clone().collect(), None));
            }
            for owner in owners {
                let places = within.clone().filter(|&at| heads[at].owner().is_none_or(|name| name == owner.name));
                layouts.push(self.layout(span.clone(), places.collect(), Some(owner)));
            }
        }
        layouts
    }

    fn head(&self, at: usize) -> &'p HeaderColumn {
        &self.header.columns[at]
    }

    fn layout(&mut self, span: Range<usize>, places: Vec<usize>, owner: Option<Owner>) -> Layout {
        let (width, has_readings) = (self.header.columns.len(), has_readings(self.request, self.header));
        let mut layout = Layout { span, width, has_readings, owner, ..Layout::default() };
        self.choose_ids(&mut layout, &places);
        self.choose_inputs(&mut layout, &places);
        let is_unread = |&at: &usize| layout.used().all(|used| used != at) && layout.serial != Some(at);
        let unread = |at| {
            let HeaderColumn { heading, line, found, mapping, .. } = self.head(at);
            let is_dismissed = mapping.is_some() && found.is_none();
            Unread { at, line: *line, heading: heading.clone(), folded: heading.folded(), is_dismissed }
        };
        layout.unread = places.into_iter().filter(is_unread).map(unread).collect();
        self.check_owner(&layout);
        layout.columns.iter().for_each(|column| self.note_reading(column));
        layout
    }

    fn choose_ids(&mut self, layout: &mut Layout, places: &[usize]) {
        let mut any_id = None;
        for &at in places {
            match self.head(at).meaning() {
                Some(Meaning::Id(kind)) if kind == self.request.kind => {
                    layout.id = Some(layout.id.map_or(at, |first| self.one_of(first, at, None)));
                }
                Some(Meaning::Id(kind)) => match layout.parents.iter_mut().find(|parent| parent.0 == kind) {
                    Some((_, first)) => *first = self.one_of(*first, at, None),
                    None => layout.parents.push((kind, at)),
                },
                Some(Meaning::AnyId) => any_id = any_id.or(Some(at)),
                Some(Meaning::Serial) => layout.serial = layout.serial.or(Some(at)),
                Some(Meaning::Input(_)) | None => {}
            }
        }
        layout.numbered = layout.id.is_none() || self.request.is_numbered();
        layout.id = layout.id.or(any_id);
        layout.has_dated_ids = layout.id.is_some_and(|at| words::heads_times(&self.head(at).heading.folded()));
    }

    fn choose_inputs(&mut self, layout: &mut Layout, places: &[usize]) {
        let (header, mut faults) = (self.header, Vec::new());
        // The project file names an entry's gauges by mapping them all to one input.
        let is_numbered = self.request.is_numbered();
        let is_gauge = |at: usize| {
            header.columns[at].qualifier == Some(Qualifier::Gauge)
                || is_numbered && header.columns[at].mapping.is_some()
        };
        let is_mapped = |at: usize| header.columns[at].mapping.is_some();
        for &at in places.iter().filter(|&&at| header.columns[at].is_input()) {
            match self.column(at) {
                Ok(column) => match layout.columns.iter_mut().find(|first| first.input == column.input) {
                    Some(first)
                        if is_gauge(first.at)
                            && is_gauge(at)
                            && is_mapped(first.at) == is_mapped(at)
                            && first.unit == column.unit =>
                    {
                        first.gauges.push(at)
                    }
                    Some(first) if self.one_of(first.at, at, Some(column.input)) == at => *first = column,
                    Some(_) => {}
                    None => layout.columns.push(column),
                },
                Err(fault) => faults.push((at, fault)),
            }
        }
        // A column in the wrong unit is some other quantity, if the input has a column of its own.
        for (at, fault) in faults {
            let is_given =
                layout.columns.iter().any(|column| self.head(at).meaning() == Some(Meaning::Input(column.input)));
            if !is_given {
                self.log.error(self.head(at).line, Some(at), fault);
            }
        }
    }

    /// Columns that only name a parent must not be lost, while the shared ones are read for it.
    fn check_owner(&mut self, layout: &Layout) {
        let Some(Owner { name, cell: (line, at), columns }) = &layout.owner else { return };
        if columns.iter().all(|&at| !self.head(at).is_input() && self.head(at).mapping.is_none()) {
            let letter = letters(*at);
            let message = text!(
                "这一列属于 `{name}`，但表头没有写明它是什么量",
                "this column is for `{name}`, but its heading does not say what it measures"
            );
            let help = text!(
                "请在表头写明，或在工程文件中逐列对应，如 columns = {{ {letter} = \"输入项\" }}",
                "say so in the heading, or map each such column in the project file, as in columns = {{ {letter} = \"INPUT\" }}"
            );
            self.log.error(*line, Some(*at), Diagnostic::error("heading", message).help(help));
        }
    }

    /// Says how a column is read, where its heading does not say so whole.
    fn note_reading(&mut self, column: &Column) {
        let (head, heading) = (self.head(column.at), &column.heading);
        let (name, Text { zh, en }) =
            (&self.request.vocabulary()[column.input].name, self.log.column_name(head.line, column.at));
        let is_under_group = head.found.as_ref().is_some_and(|found| found.under_group);
        self.log.statistic_used |= head.qualifier == Some(Qualifier::Statistic);
        if !column.gauges.is_empty() {
            let all: Vec<_> = column.places().map(letters).collect();
            let (zh, en) = (all.join("、"), all.join(", "));
            self.log.note(text!("`{name}` 取 {zh} 各列的平均值", "`{name}` is the mean of the gauges in columns {en}"));
        } else if is_under_group || head.qualifier.is_some() {
            self.log.note(text!("{zh} `{heading}` 读作 `{name}`", "{en} `{heading}` is read as `{name}`"));
        }
    }

    /// Of two columns for one thing, the one that is mapped, is more plainly it, or is marked as measured. A hidden one
    /// is never preferred unasked to one that can be seen.
    fn one_of(&mut self, first: usize, second: usize, input: Option<InputId>) -> usize {
        let vocabulary = self.request.vocabulary();
        let rank = |at: usize| {
            let (head, folded) = (self.head(at), fold(&self.head(at).heading.text));
            let is_direct = !matches!(head.qualifier, Some(Qualifier::Gauge | Qualifier::Statistic));
            let is_measured = MEASURED.iter().any(|word| folded.contains(word));
            let has_label = input.is_some_and(|input| folded.contains(&fold(&vocabulary[input].label.zh)));
            (
                head.mapping.is_some(),
                head.owner().is_some(),
                is_direct,
                head.qualifier != Some(Qualifier::Gauge),
                is_measured,
                has_label,
            )
        };
        let (better, worse) = if rank(second) > rank(first) { (second, first) } else { (first, second) };
        let is_hidden = |at| self.hidden_columns.iter().any(|hidden| hidden.contains(&at));
        let is_hidden_choice = is_hidden(better) && !is_hidden(worse) && self.head(better).mapping.is_none();
        if rank(first) == rank(second) || is_hidden_choice {
            let describe = |at: usize| {
                let (Text { zh, en }, heading) =
                    (self.log.column_name(self.head(at).line, at), shortened(&self.head(at).heading.text));
                match is_hidden(at) {
                    true => text!("隐藏的 {zh} `{heading}`", "the hidden {en} `{heading}`"),
                    false => text!("{zh} `{heading}`", "{en} `{heading}`"),
                }
            };
            let [Text { zh: zh_a, en: en_a }, Text { zh: zh_b, en: en_b }] = [first, second].map(describe);
            let (name, key) = (
                input.map_or("id", |input| &vocabulary[input].name),
                self.key(if is_hidden(first) { first } else { second }),
            );
            let label = input.map_or("编号", |input| vocabulary[input].label.get(tiaowen_lang::Language::Zh));
            let message = text!("{zh_a} 和 {zh_b} 都是{label}", "{en_a} and {en_b} both give `{name}`");
            let help = text!(
                "请在工程文件中略去一列，如 columns = {{ {key} = false }}",
                "leave one out in the project file, as in columns = {{ {key} = false }}"
            );
            self.log.error(self.head(second).line, Some(second), Diagnostic::error("heading", message).help(help));
        }
        better
    }

    /// What the project file's `columns` may call a column.
    fn key(&self, at: usize) -> String {
        let head = self.head(at);
        if Log::is_turned(head.line) { format!("\"{}\"", shortened(&head.heading.text)) } else { letters(at) }
    }

    fn column(&mut self, at: usize) -> Result<Column, Diagnostic> {
        let (vocabulary, head) = (self.request.vocabulary(), self.head(at));
        let (mut found, heading) = (head.found.clone().unwrap_or_default(), shortened(&head.heading.text));
        let input_of = |meaning: &Meaning| if let Meaning::Input(input) = *meaning { Some(input) } else { None };
        let mut inputs: Vec<InputId> = found.meanings.iter().filter_map(input_of).collect();
        self.refit_unit(&mut found, inputs[0]);
        let given = self.given_unit(at, &inputs);
        let is_quantity = vocabulary[inputs[0]].unit().is_some_and(|unit| !unit.is_ratio());
        if let Some(doubt) = unit_doubt(&heading, given, &found, is_quantity) {
            return Err(self.unit_error(at, doubt));
        }
        let unit = given.cloned().or(found.unit).filter(|_| is_quantity).or_else(|| self.take_stated_unit(at, &inputs));
        if let Some(unit) = &unit {
            let (name, Text { zh, en }) = (&vocabulary[inputs[0]].name, unit.dimension().describe());
            let label = vocabulary[inputs[0]].label.get(tiaowen_lang::Language::Zh);
            inputs.retain(|&input| self.takes(input, unit));
            if inputs.is_empty() {
                let message = text!(
                    "表头 `{heading}` 的单位是{zh}的单位，不能用于“{label}”",
                    "the heading `{heading}` has the unit of {en}, which `{name}` is not"
                );
                return Err(self.unit_error(at, message));
            }
        }
        let (input, unit_is_given) = (inputs.remove(0), given.is_some());
        let dial = if words::heads_dial_readings(&fold(&head.heading.text)) { Dial::Raw } else { Dial::Unstated };
        let dial = (head.qualifier == Some(Qualifier::Gauge)).then_some(dial);
        Ok(Column { at, heading, input, others: inputs, unit, unit_is_given, gauges: Vec::new(), dial })
    }

    /// A heading is first read without its input, which may show what a pack's own unit or a degree means.
    fn refit_unit(&self, found: &mut Match, input: InputId) {
        let (vocabulary, printed) = (self.request.vocabulary(), found.unit.as_ref().map(Unit::symbol));
        let wanted = vocabulary[input].ty.dimension();
        let unit = printed
            .or(found.not_a_unit.as_deref())
            .zip(wanted)
            .and_then(|(word, wanted)| unit_for(vocabulary, word, wanted));
        if found.unit.as_ref().is_none_or(|unit| !self.takes(input, unit))
            && unit.as_ref().is_some_and(|unit| self.takes(input, unit))
        {
            (found.unit, found.not_a_unit) = (unit, None);
        }
    }

    fn takes(&self, input: InputId, unit: &Unit) -> bool {
        self.request.vocabulary()[input].ty.dimension() == Some(unit.dimension())
    }

    /// The unit that the project file gives a column, by its heading, its letter or its input.
    fn given_unit(&mut self, at: usize, inputs: &[InputId]) -> Option<&'p Unit> {
        let (units, vocabulary) = (&self.request.options.units, self.request.vocabulary());
        let position = units.iter().position(|given| {
            self.head(at).heading.is_called(&fold(&given.name))
                || given.name == self.key(at)
                || inputs.iter().any(|&input| vocabulary[input].name == given.name)
        })?;
        self.log.units_used.push(position);
        Some(&units[position].to)
    }

    fn take_stated_unit(&mut self, at: usize, inputs: &[InputId]) -> Option<Unit> {
        let stated = self.stated_unit.filter(|stated| inputs.iter().any(|&input| self.takes(input, stated)))?;
        let (Text { zh, en }, heading) =
            (self.log.column_name(self.head(at).line, at), shortened(&self.head(at).heading.text));
        self.log.note(text!(
            "{zh} `{heading}` 的单位取表上注明的 {stated}",
            "{en} `{heading}` is taken in {stated}, as the sheet says"
        ));
        Some(stated.clone())
    }

    fn unit_error(&self, at: usize, message: Text) -> Diagnostic {
        let key = self.key(at);
        Diagnostic::error("unit", message).help(text!(
            "请在表头或工程文件的 units 中写明单位，或用 columns = {{ {key} = false }} 略去此列",
            "give its unit in the heading or under `units` in the project file, or leave it out with columns = {{ {key} = false }}"
        ))
    }
}

/// What is wrong with a heading's unit, beside the one that the project file gives.
fn unit_doubt(heading: &str, given: Option<&Unit>, found: &Match, is_quantity: bool) -> Option<Text> {
    if let Some((unit, other)) = found.unit.as_ref().zip(found.other_unit.as_ref()) {
        return Some(text!(
            "表头 `{heading}` 写了两个单位：{unit} 和 {other}",
            "the heading `{heading}` has two units, {unit} and {other}"
        ));
    }
    match (given, &found.unit, &found.not_a_unit) {
        (None, None, Some(word)) if is_quantity => {
            Some(text!("表头 `{heading}` 中的 `{word}` 不是单位", "`{word}` in the heading `{heading}` is not a unit"))
        }
        (Some(given), Some(printed), _) if given.to_si(1.0) != printed.to_si(1.0) && printed.symbol() != "%" => {
            Some(text!(
                "表头 `{heading}` 的单位与工程文件所给的 {given} 不同",
                "the heading `{heading}` has another unit than the project file's {given}"
            ))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sheet::fixture::{read, rows, with_request};

    #[test]
    fn a_table_beside_another_starts_as_far_before_its_id() {
        with_request("beam", |request| {
            let spans = |header| spans(request, &Header::new(request, &rows(header)).columns);
            assert_eq!(spans("序号,梁号,长度(m),序号,梁号,长度(m)"), [0..3, 3..usize::MAX]);
            assert_eq!(spans("梁号,梁号,长度(m)").len(), 1);
        });
    }

    #[test]
    fn each_owner_has_its_own_columns_and_the_shared_ones() {
        let read = read("step", "荷载(kN),B1挠度(mm),B2挠度(mm)\n5,1,2\n10,3,");
        assert_eq!(read.records, ["B1/ load=5 sag=1", "B1/ load=10 sag=3", "B2/ load=5 sag=2"]);
    }

    #[test]
    fn gauges_are_averaged_unless_the_sheet_has_done_so() {
        assert_eq!(read("step", "荷载(kN),表1(mm),表2(mm)\n5,1,2\n10,3,").records, ["load=5 sag=1.5", "load=10"]);
        assert_eq!(read("step", "荷载(kN),挠度(mm),,\n,表1,表2,平均\n5,1,2,1.6").records, ["load=5 sag=1.6"]);
    }
}
