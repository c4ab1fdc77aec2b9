//! A record file's bytes to tables of one kind of thing.
//!
//! [`book`] and [`delimited`] give rows of text. [`scan`] goes down them: [`header`] finds each header, [`headings`]
//! says what its words mean, [`layout`] puts its columns to use, and [`table`] reads the rows below it.
//! [`bands`] turns a table that runs across, [`repeats`] makes one entry of its readings, and [`form`] reads the fields.

mod bands;
mod book;
mod bulk;
mod column;
mod delimited;
mod form;
mod header;
mod headings;
mod layout;
mod log;
mod records;
mod repeats;
mod row;
mod scan;
mod table;
mod words;

use tiaowen_lang::vocabulary::KindId;
use tiaowen_lang::{Diagnostic, Label, Language, Text, Unit, nearest, text};

use crate::Progress;
use crate::decode::decode;
use crate::typed::{fold, narrow};
use delimited::Delimited;
pub use form::Field;
use headings::Heading;
pub use headings::{Dictionary, Meaning};
pub use log::Log;
use log::Remark;
pub use records::{KEY_SEPARATOR, Records};
use row::Rows;
pub use scan::Sheet;
pub use table::Table;

/// Something that the project file says about a sheet, a heading or an input, and where it says it.
pub struct Setting<T> {
    pub name: String,
    pub to: T,
    pub place: Label,
}

/// What the project file says about a record file.
#[derive(Default)]
pub struct Options {
    /// The sheets to read; none for all.
    pub sheets: Vec<Setting<()>>,
    /// What each heading means; nothing, to leave it out.
    pub columns: Vec<Setting<Option<Meaning>>>,
    pub units: Vec<Setting<Unit>>,
    pub skip_rows: Vec<u32>,
}

/// What to look for in a file.
pub struct Request<'r> {
    pub file: &'r str,
    pub kind: KindId,
    pub dictionary: &'r Dictionary<'r>,
    pub options: &'r Options,
    /// Whether the sheet must say which parent each row is under.
    pub needs_parent: bool,
    /// Whether a thing of the parent's kind has this id.
    pub is_parent: &'r (dyn Fn(&str) -> bool + Sync),
    /// The other kinds that the same file is named for.
    pub also_lists: &'r [KindId],
    /// The year of a date that has none, unless the sheet gives one.
    pub year: Option<i16>,
    pub progress: Option<Progress<'r>>,
}

impl Request<'_> {
    /// The kinds between this one and the project, nearest first.
    pub fn kinds_above(&self) -> impl Iterator<Item = KindId> {
        self.dictionary.vocabulary.ancestry(self.kind).skip(1).filter(|&kind| kind != KindId::PROJECT)
    }

    /// Whether its things are a record's own entries, which are numbered in order rather than named.
    pub fn is_numbered(&self) -> bool {
        self.kinds_above().count() > 1
    }

    fn is_heading(&self, text: &str) -> bool {
        if text.len() > words::LONGEST || !text.contains(|c: char| c.is_alphabetic() || c == '#') {
            return false;
        }
        let heading = Heading::new(&[text]);
        self.dictionary.find(&heading, self.kind).is_some() || self.mapped(&heading).is_some()
    }

    /// What the project file says a heading means, if it names it.
    fn mapped(&self, heading: &Heading) -> Option<Option<Meaning>> {
        self.options.columns.iter().find(|mapped| heading.is_called(&fold(&mapped.name))).map(|mapped| mapped.to)
    }

    /// The one parent whose id is a title, or a code in it.
    fn parent_named(&self, title: &str) -> Option<String> {
        let title = narrow(title);
        if (self.is_parent)(&title) {
            return Some(title.into_owned());
        }
        let codes = title.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
        let mut ids = codes.filter(|code| words::is_code(code) && !words::is_number(code) && (self.is_parent)(code));
        ids.next().filter(|_| ids.next().is_none()).map(str::to_owned)
    }
}

/// Reads each sheet of a file. Errors in a sheet are in its log.
pub fn read(request: &Request, bytes: &[u8]) -> Result<Vec<Sheet>, Vec<Diagnostic>> {
    let (file, options) = (request.file, request.options);
    let mut sheets = Vec::new();
    match book::read(bytes, file).map_err(|error| vec![error])? {
        Some(grids) => {
            let names: Vec<_> = grids.iter().map(|grid| grid.name.as_str()).collect();
            let errors: Vec<_> =
                options.sheets.iter().filter_map(|wanted| no_such_sheet(file, wanted, &names)).collect();
            if !errors.is_empty() {
                return Err(errors);
            }
            for (position, grid) in grids.iter().enumerate() {
                if options.sheets.is_empty()
                    || options.sheets.iter().any(|wanted| is_same_sheet(&wanted.name, &grid.name))
                {
                    sheets.push(read_grid(request, grid));
                }
                request.progress.inspect(|progress| progress(file, position as u64 + 1, grids.len() as u64));
            }
            let unnamed =
                names.iter().filter(|name| !sheets.iter().any(|sheet| sheet.log.source.sheet.as_deref() == Some(name)));
            let unnamed = unnamed.copied().collect::<Vec<_>>().join(", ");
            if let Some(first) = sheets.first_mut().filter(|_| !unnamed.is_empty()) {
                first.log.note(text!("未选用的工作表：{unnamed}", "sheets not asked for: {unnamed}"));
            }
        }
        None => {
            let text = decode(bytes, file).map_err(|error| vec![error])?;
            if text.trim_start().starts_with('<') {
                let message = text!("{file} 是网页或 XML，不是工作簿", "{file} is a web page or XML, not a workbook");
                return Err(vec![
                    Diagnostic::error("sheet", message)
                        .help(text!("请用 Excel 或 WPS 另存为 xlsx", "open it and save it as xlsx")),
                ]);
            }
            let rows = Delimited::new(file, text.trim_end_matches('\u{1a}'), |cell| request.is_heading(cell));
            sheets.push(scan::scan(request, Rows::Delimited(rows), Log::new(file, None)));
        }
    }
    leave_out_summaries(request, &mut sheets);
    report_strays(&mut sheets);
    if sheets.iter().all(|sheet| sheet.log.errors.is_empty()) {
        let errors: Vec<_> =
            no_table(request, &sheets).map_or_else(|| idle_settings(request, &sheets), |error| vec![error]);
        if !errors.is_empty() {
            return Err(errors);
        }
    }
    Ok(sheets)
}

fn read_grid(request: &Request, grid: &book::Grid) -> Sheet {
    let mut sheet = scan::scan(request, Rows::Grid(grid.rows()), Log::new(request.file, Some(&grid.name)));
    if sheet.tables.is_empty() {
        let note = match sheet.other_kind.map(|kind| &request.dictionary.vocabulary[kind]) {
            Some(kind) => {
                let (zh, en) = (&kind.label.zh, &kind.name);
                text!("未读取此工作表：它是{zh}的表", "sheet left out: it is a list of `{en}`")
            }
            None => text!("未读取此工作表：其中没有可识别的表头", "sheet left out: it has no header that is known"),
        };
        sheet.log.replace_notes(note);
        return sheet;
    }
    let is_read = |line: &&u32| sheet.tables.iter().any(|table| table.records.lines.binary_search(line).is_ok());
    grid.hidden_rows.iter().filter(is_read).for_each(|&line| sheet.log.remark(Remark::Hidden, line));
    if grid.hidden {
        sheet.log.note(text!("此工作表是隐藏的，照常读取", "this sheet is hidden, and is read like any other"));
    }
    if !grid.strays.is_empty() {
        let cells = grid.strays.join(", ");
        sheet.log.note(text!("未读取远在表外的单元格：{cells}", "cells far outside the table left out: {cells}"));
    }
    sheet
}

fn is_same_sheet(a: &str, b: &str) -> bool {
    narrow(a).to_lowercase() == narrow(b).to_lowercase()
}

fn no_such_sheet(file: &str, wanted: &Setting<()>, names: &[&str]) -> Option<Diagnostic> {
    let (name, list) = (&wanted.name, names.join(", "));
    let error = Diagnostic::error("sheet", text!("{file} 中没有工作表 `{name}`", "{file} has no sheet `{name}`"));
    let error = error.at(&wanted.place.file, wanted.place.span).help(text!("现有：{list}", "its sheets are: {list}"));
    let near = nearest(name, names.iter().copied());
    let error = near.into_iter().fold(error, |error, near| error.fix(wanted.place.span, format!("\"{near}\"")));
    (!names.iter().any(|other| is_same_sheet(name, other))).then_some(error)
}

/// A sheet that is named as a summary, and has no row for any one thing, only adds up the other sheets.
fn leave_out_summaries(request: &Request, sheets: &mut [Sheet]) {
    let lists_things = |sheet: &Sheet| {
        let has_one =
            |table: &Table| (0..table.records.len()).any(|row| !words::is_id_range(table.records.ids.get(row)));
        sheet.tables.iter().any(|table| table.layout.id.is_some() && has_one(table))
    };
    if request.is_numbered() || !request.options.sheets.is_empty() || !sheets.iter().any(lists_things) {
        return;
    }
    for sheet in sheets.iter_mut().filter(|sheet| !sheet.tables.is_empty() && !lists_things(sheet)) {
        if sheet.log.source.sheet.as_deref().is_some_and(words::names_summary) {
            (sheet.tables, sheet.strays, sheet.log.errors) = Default::default();
            sheet.log.replace_notes(text!("未读取此工作表：它是汇总表", "sheet left out: it is a summary"));
        }
    }
}

/// Rows under no header that look like the records must not be lost.
fn report_strays(sheets: &mut [Sheet]) {
    let tables =
        sheets.iter().enumerate().flat_map(|(position, sheet)| sheet.tables.iter().map(move |table| (position, table)));
    let pattern = |(position, table): (usize, &Table)| {
        let shape = table
            .layout
            .id
            .map(|_| words::shape(table.records.ids.get(0)))
            .filter(|shape| shape.contains(|c| c != '0' && c != '.'));
        (
            position,
            table.layout.key_column(),
            shape,
            table.layout.columns.iter().map(|column| column.at).collect::<Vec<_>>(),
        )
    };
    let mut patterns: Vec<_> = tables.map(pattern).collect();
    patterns.dedup();
    for (position, sheet) in sheets.iter_mut().enumerate() {
        let is_record = |(_, shapes): &&(u32, Vec<String>)| {
            let is_number = |column: &usize| shapes.get(*column).is_some_and(|shape| words::is_number(shape));
            patterns.iter().any(|(home, key, shape, inputs)| match shape {
                Some(shape) => shapes.get(*key) == Some(shape) && inputs.iter().any(is_number),
                None => is_number(key) && (*home == position || inputs.len() > 1) && inputs.iter().all(is_number),
            })
        };
        if let Some(&(line, _)) = sheet.strays.iter().find(is_record) {
            let message = text!(
                "这一行像是记录，但它的上方没有可识别的表头",
                "this row looks like a record, but is under no header that is known"
            );
            let help = text!(
                "请给它加上表头，或在工程文件中用 sheet 选定工作表、用 skip_rows 略去",
                "give it a header, or leave it out with `sheet` or `skip_rows` in the project file"
            );
            sheet.log.error(line, None, Diagnostic::error("no-header", message).help(help));
        }
    }
}

fn no_table(request: &Request, sheets: &[Sheet]) -> Option<Diagnostic> {
    if sheets.iter().flat_map(|sheet| &sheet.tables).any(|table| !table.layout.columns.is_empty() || table.is_flat) {
        return None;
    }
    let (vocabulary, file) = (request.dictionary.vocabulary, request.file);
    let kind = &vocabulary[request.kind];
    let (zh, en) = (&kind.label.zh, &kind.name);
    let error =
        Diagnostic::error("no-header", text!("{file} 中找不到{zh}的表头", "{file} has no header for a list of `{en}`"));
    if let Some(other) = sheets.iter().find_map(|sheet| sheet.other_kind) {
        let (zh, name) = (&vocabulary[other].label.zh, &vocabulary[other].name);
        return Some(error.help(text!(
            "它像是{zh}的表，应写作 {name} = …",
            "it looks like a list of `{name}`, which is given as {name} = …"
        )));
    }
    let examples = |language| {
        let inputs = kind.inputs.iter().take(3).map(|&input| crate::heading(&vocabulary[input], language));
        [kind.id_label.get(language).to_owned()].into_iter().chain(inputs).collect::<Vec<_>>().join(", ")
    };
    let Text { zh, en } = Text::new(examples(Language::Zh), examples(Language::En));
    Some(error.help(text!(
        "表头如 {zh}；其他写法可在工程文件的 columns 中对应。`tiaowen inputs` 列出全部表头",
        "it needs headings such as {en}; map others under `columns` in the project file. `tiaowen inputs` lists them all"
    )))
}

/// A setting that finds no column is misspelt, and would leave the column unread.
fn idle_settings(request: &Request, sheets: &[Sheet]) -> Vec<Diagnostic> {
    fn idle<T>(settings: &[Setting<T>], used: Vec<usize>) -> impl Iterator<Item = (&str, &Label)> {
        let idle = settings.iter().enumerate().filter(move |(position, _)| !used.contains(position));
        idle.map(|(_, setting)| (setting.name.as_str(), &setting.place))
    }
    let used = |of: fn(&Log) -> &[usize]| sheets.iter().flat_map(|sheet| of(&sheet.log)).copied().collect();
    let (file, options) = (request.file, request.options);
    let settings =
        idle(&options.columns, used(|log| &log.columns_used)).chain(idle(&options.units, used(|log| &log.units_used)));
    let error = |(name, place): (&str, &Label)| {
        Diagnostic::error("heading", text!("{file} 中没有 `{name}` 这一列", "{file} has no column `{name}`"))
            .at(&place.file, place.span)
    };
    settings.map(error).collect()
}
