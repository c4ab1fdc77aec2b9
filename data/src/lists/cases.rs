//! Where a kind's records are divided into cases that are judged apart, each record is given its
//! case, and an id that no other case has. A table that names no case adds to the record with its id in each.

use rustc_hash::FxHashMap;
use tiaowen_lang::program::Type;
use tiaowen_lang::vocabulary::{InputId, Vocabulary};
use tiaowen_lang::{Diagnostic, Text, text};

use super::placed::{Entry, PlacedSheet, PlacedTable};
use crate::sheet::{Field, Log};
use crate::typed::{loose_id_key, shortened};

/// The cases under one parent.
#[derive(Default)]
struct Cases {
    /// Each as it is first named, with the ids of its records by their loose keys.
    named: Vec<(Field, FxHashMap<String, String>)>,
    positions: FxHashMap<String, usize>,
    /// The numbers that the tables which name cases give.
    inputs: Vec<InputId>,
}

/// The table that first gave records to a case, or to none.
#[derive(Clone, PartialEq)]
struct Source {
    /// The positions of its sheet, and of it in the sheet.
    table: (usize, usize),
    has_ids: bool,
    name: String,
}

struct Assigner<'a> {
    vocabulary: &'a Vocabulary,
    by: InputId,
    by_parent: FxHashMap<u32, Cases>,
    sources: FxHashMap<(u32, Option<usize>), Source>,
}

pub fn assign(vocabulary: &Vocabulary, by: InputId, sheets: &mut [PlacedSheet]) {
    let mut assigner = Assigner { vocabulary, by, by_parent: FxHashMap::default(), sources: FxHashMap::default() };
    sheets.iter().flat_map(|sheet| &sheet.tables).for_each(|placed| assigner.learn(placed));
    for (position, PlacedSheet { tables, log, .. }) in sheets.iter_mut().enumerate() {
        for (index, placed) in tables.iter_mut().enumerate() {
            placed.entries = Some(assigner.entries((position, index), placed, log));
        }
        assigner.note_names(tables, log);
    }
}

/// What is compared of a case's name: `ZK-01` is `zk1`.
fn key(name: &str) -> String {
    let loose = loose_id_key(name);
    match loose.split_once('-') {
        Some((letters, number)) if letters.chars().all(char::is_alphabetic) => format!("{letters}{number}"),
        _ => loose,
    }
}

impl Cases {
    fn position(&self, case: &Field) -> usize {
        self.positions[&key(&case.text)]
    }

    /// Among several cases, a record's id opens with its case's name, unless it does already.
    fn qualified(&self, case: &str, id: &str) -> Option<String> {
        let has_name = id.strip_prefix(case).is_some_and(|rest| rest.starts_with('-'));
        (self.named.len() > 1 && !id.is_empty() && !has_name).then(|| format!("{case}-{id}"))
    }
}

impl Assigner<'_> {
    fn learn(&mut self, placed: &PlacedTable) {
        for (record, parent) in placed.records() {
            let cases = self.by_parent.entry(parent).or_default();
            let Some(case) = placed.table.case_of(self.by, record) else { continue };
            let position = *cases.positions.entry(key(&case.text)).or_insert(cases.named.len());
            if position == cases.named.len() {
                cases.named.push((case, FxHashMap::default()));
            }
            let id = placed.table.records.ids.get(record);
            cases.named[position].1.entry(loose_id_key(id)).or_insert_with(|| id.to_owned());
            for column in placed
                .table
                .layout
                .columns
                .iter()
                .filter(|column| matches!(self.vocabulary[column.input].ty, Type::Number(_)))
            {
                cases.inputs.extend((!cases.inputs.contains(&column.input)).then_some(column.input));
            }
        }
    }

    fn entries(&mut self, position: (usize, usize), placed: &PlacedTable, log: &mut Log) -> Vec<Entry> {
        let (table, mut entries) = (&placed.table, Vec::new());
        let source = Source {
            table: position,
            has_ids: table.layout.id.is_some(),
            name: log.origin(table.line, Some(table.layout.span.start)).to_string(),
        };
        for (record, parent) in placed.records() {
            let (cases, line) = (&self.by_parent[&parent], table.records.lines[record]);
            let case = table.case_of(self.by, record);
            let position = case.as_ref().map(|case| cases.position(case));
            let first = self.sources.entry((parent, position)).or_insert_with(|| source.clone()).clone();
            let is_doubtful = !(first.has_ids && source.has_ids) && first != source;
            if is_doubtful {
                log.error(line, None, self.may_go_on(&first.name));
                break;
            }
            match case.zip(position) {
                Some((case, position)) => {
                    let name = &cases.named[position].0.text;
                    let id = cases.qualified(name, table.records.ids.get(record));
                    entries.push(Entry {
                        record,
                        parent,
                        id,
                        case: Some(Field { text: name.clone(), ..case }),
                        is_shared: false,
                    });
                }
                None if cases.named.is_empty() => {
                    entries.push(Entry { record, parent, id: None, case: None, is_shared: false })
                }
                None if may_add_to(cases, placed) => entries.extend(self.shared_entries(cases, placed, record, log)),
                None => {
                    log.error(line, None, self.has_no_case(cases));
                    break;
                }
            }
        }
        entries
    }

    fn shared_entries(&self, cases: &Cases, placed: &PlacedTable, record: usize, log: &mut Log) -> Vec<Entry> {
        let (parent, id) = (placed.parents[record], placed.table.records.ids.get(record));
        let entry = |case: &Field, id: &str| {
            // The case is named in some other place than this sheet.
            let (id, case) = (cases.qualified(&case.text, id), Some(Field { line: 0, column: None, ..case.clone() }));
            Entry { record, parent, id, case, is_shared: true }
        };
        if let [(only, _)] = &cases.named[..] {
            return vec![entry(only, id)];
        }
        let entries: Vec<_> =
            cases.named.iter().filter_map(|(case, ids)| Some(entry(case, ids.get(&loose_id_key(id))?))).collect();
        let (Text { zh, en }, id) = (&self.vocabulary[self.by].label, shortened(id));
        log.note(match entries.is_empty() {
            true => text!(
                "`{id}` 未读取：各{zh}下都没有这个编号",
                "`{id}` is left out: no `{en}` has a record with that id"
            ),
            false => text!(
                "没有写{zh}的各行，按编号用于每个{zh}下的同号记录",
                "rows that name no `{en}` add to the record with the same id in each"
            ),
        });
        entries
    }

    /// Says which cases were found, since a title or a sheet's name is easily overlooked.
    fn note_names(&self, tables: &[PlacedTable], log: &mut Log) {
        let mut names: Vec<String> = Vec::new();
        for entry in tables.iter().flat_map(|placed| placed.entries.iter().flatten()).filter(|entry| !entry.is_shared) {
            let name = entry.case.as_ref().map(|case| shortened(&case.text));
            names.extend(name.filter(|name| !names.contains(name)));
        }
        if !names.is_empty() {
            let (Text { zh, en }, names_zh, names_en) =
                (&self.vocabulary[self.by].label, names.join("、"), names.join(", "));
            log.note_first(text!("{zh}：{names_zh}", "{en}: {names_en}"));
        }
    }

    fn may_go_on(&self, first: &str) -> Diagnostic {
        let Text { zh, en } = &self.vocabulary[self.by].label;
        let message = text!(
            "看不出此表是接着 {first} 的表往下排，还是属于另一个{zh}",
            "nothing says whether this table goes on from the one at {first}, or is for another `{en}`"
        );
        Diagnostic::error("no-parent", message).help(text!(
            "如果不是同一个，请在各表上方写“{zh}：…”；如果是接续，请给各行连续编号",
            "if it is another, write `{en}: …` above each; if it goes on, give the rows of both a column of ids"
        ))
    }

    fn has_no_case(&self, cases: &Cases) -> Diagnostic {
        let (Text { zh, en }, other) = (&self.vocabulary[self.by].label, shortened(&cases.named[0].0.text));
        let message = text!(
            "这一行没有写{zh}，而其他记录写了，如 `{other}`",
            "this row names no `{en}`, though others do, such as `{other}`"
        );
        Diagnostic::error("no-parent", message).help(text!(
            "请写明它的{zh}；不需要的工作表或行，可用 sheet 或 skip_rows 略去",
            "give it its `{en}`, or leave it out with `sheet` or `skip_rows`"
        ))
    }
}

/// Whether a table that names no case can add to those that do. One that gives the same numbers again is a case of its
/// own whose name was not seen, or a summary of them.
fn may_add_to(cases: &Cases, placed: &PlacedTable) -> bool {
    let layout = &placed.table.layout;
    let gives_others = layout.columns.iter().all(|column| !cases.inputs.contains(&column.input));
    let have_ids = layout.id.is_some() && cases.named.iter().all(|(_, ids)| !ids.contains_key(""));
    have_ids && (gives_others || cases.named.len() == 1)
}
