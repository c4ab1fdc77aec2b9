//! A small invented vocabulary, and a sheet read against it, for the tests of each step.

use std::sync::LazyLock;

use tiaowen_engine::{Pack, Rules};
use tiaowen_lang::vocabulary::InputId;

use super::heading::Heading;
use super::row::Row;
use super::{Dictionary, KEY_SEPARATOR, Log, Meaning, Options, Request, Table};

const MANIFEST: &str = "format = 1\nid = \"p\"\nversion = \"1.0.0\"\ntitle = { en = \"Invented\" }";
const VOCABULARY: &str = r#"
kind bay in project "跨" en "Bay" {
    id "跨号" en "Bay no."
}
kind beam in bay "梁" en "Beam" {
    id "梁号" en "Beam no."
    input length: m "长度" en "Length"
    input offset: mm "位置偏差" en "Offset"
    input crew: text "班组" en "Crew"
    input start: time "开始" en "Start"
    input end: time "结束" en "End"
}
kind step in beam "加载级" en "Step" {
    id "级次" en "Step no."
    input load: kN "荷载" en "Load"
    input sag: mm "挠度" en "Sag"
}
kind reading in step "读数" en "Reading" {
    input elapsed: min "历时" en "Elapsed"
    input sag: mm "挠度" en "Sag"
}
kind ply in bay "结构层" en "Ply" {
    id "层号" en "Ply no."
    input core: text "芯样编号" en "Core"
    input name: text "名称" en "Name"
    input top: m "顶面标高" en "Top" heading "顶面标高："
    input depth: mm "厚度" en "Thickness"
    cases by core
}
"#;

static RULES: LazyLock<Rules> = LazyLock::new(|| {
    Rules::load(vec![Pack::new("p", [("pack.toml", MANIFEST), ("vocabulary.clause", VOCABULARY)]).unwrap()]).unwrap()
});

pub struct Read {
    /// Each as its parent or case, its id, and its numbers in their inputs' units.
    pub records: Vec<String>,
    /// The last record's cells, as facts hold them.
    pub last_cells: Vec<f64>,
    pub header_lines: Vec<u32>,
    pub log: Log,
}

/// Gives a request for a kind, under parents `B1` and `B2`.
pub fn with_request<T>(kind: &str, using: impl FnOnce(&Request) -> T) -> T {
    using(&Request {
        file: "log",
        kind: RULES.vocabulary().kind(kind).unwrap(),
        dictionary: &Dictionary::new(RULES.vocabulary()),
        options: &Options::default(),
        needs_parent: false,
        is_parent: &|id| kind == "step" && ["B1", "B2"].contains(&id),
        also_lists: &[],
        year: None,
        progress: None,
    })
}

pub fn rows(text: &str) -> Vec<Row<'_>> {
    (1..).zip(text.lines()).map(|(line, cells)| Row::new(line, cells.split(','))).collect()
}

/// The input of a beam, and the unit, that the cells over a column mean.
pub fn meaning(cells: &[&str]) -> String {
    let found =
        with_request("beam", |request| request.dictionary.find(&Heading::new(cells), request.kind)).unwrap_or_default();
    let Some(&Meaning::Input(input)) = found.meanings.first() else { return String::new() };
    let unit = found.unit.map(|unit| format!(" {unit}")).unwrap_or_default();
    format!("{}{unit}", RULES.vocabulary()[input].name)
}

pub fn read(kind: &str, sheet: &str) -> Read {
    with_request(kind, |request| {
        let sheet = super::read(request, sheet.as_bytes()).unwrap().remove(0);
        let records =
            sheet.tables.iter().flat_map(|table| (0..table.records.len()).map(|record| shown(request, table, record)));
        let columns = sheet.tables.last().map_or(&[][..], |table| &table.records.columns);
        let last_cells = columns.iter().filter_map(|values| values.cells.last().copied()).collect();
        Read { records: records.collect(), last_cells, header_lines: sheet.log.header_lines.clone(), log: sheet.log }
    })
}

fn shown(request: &Request, table: &Table, record: usize) -> String {
    let number = |(input, cell): (InputId, f64)| {
        let input = &RULES.vocabulary()[input];
        let value = (cell / input.unit()?.to_si(1.0) * 1e9).round() / 1e9;
        (!cell.is_nan()).then(|| format!("{}={value}", input.name))
    };
    let cells = table
        .layout
        .columns
        .iter()
        .zip(&table.records.columns)
        .map(|(column, values)| (column.input, values.cells[record]));
    let fields = table
        .section_of(record)
        .into_iter()
        .flat_map(|section| &section.fields)
        .map(|field| (field.input, field.number));
    let group = table.records.group_starts.partition_point(|&start| start as usize <= record) - 1;
    let parent =
        table.records.run(group).0.split(KEY_SEPARATOR).next().filter(|id| !id.is_empty()).map(|id| format!("{id}/"));
    let case =
        request.case_input().and_then(|input| table.case_of(input, record)).map(|case| format!("{}:", case.text));
    let id = Some(table.records.ids.get(record).to_owned()).filter(|id| !id.is_empty());
    [parent, case, id].into_iter().flatten().chain(cells.chain(fields).filter_map(number)).collect::<Vec<_>>().join(" ")
}

impl Read {
    /// The cell, or the row, of each error.
    pub fn error_cells(&self) -> Vec<String> {
        let place = |message: &str| message.split(": ").next().unwrap()["log!".len()..].to_owned();
        self.log.errors.iter().map(|error| place(&error.message.en)).collect()
    }

    pub fn notes(&self) -> String {
        self.log.notes().into_iter().map(|note| note.en + "\n").collect()
    }
}
