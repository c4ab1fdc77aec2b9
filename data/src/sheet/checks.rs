//! What is checked of a file's sheets together, once each has been read.

use tiaowen_engine::Guess;
use tiaowen_lang::{Diagnostic, Label, Language, Text, misspelt, text};

use super::log::Log;
use super::request::{Request, Setting};
use super::scan::Sheet;
use super::tables::table::Table;
use super::words;
use crate::typed::narrow;

/// What a table's records look like, to know one that has lost its header.
#[derive(PartialEq)]
struct Pattern {
    sheet: usize,
    key_column: usize,
    /// The shape of its ids, if they are more than numbers.
    id_shape: Option<String>,
    number_columns: Vec<usize>,
}

pub fn is_same_sheet(a: &str, b: &str) -> bool {
    narrow(a).to_lowercase() == narrow(b).to_lowercase()
}

pub fn no_such_sheet(file: &str, wanted: &Setting<()>, names: &[&str]) -> Option<Diagnostic> {
    let (name, list) = (&wanted.name, names.join(", "));
    let error = Diagnostic::error("sheet", text!("{file} 中没有工作表 `{name}`", "{file} has no sheet `{name}`"));
    let error = error.at(&wanted.place.file, wanted.place.span).help(text!("现有：{list}", "its sheets are: {list}"));
    let near = misspelt(name, names.iter().copied());
    let error = near.into_iter().fold(error, |error, near| error.fix(wanted.place.span, format!("\"{near}\"")));
    (!names.iter().any(|other| is_same_sheet(name, other))).then_some(error)
}

/// A sheet that is named as a summary, and has no row for any one thing, only adds up the other sheets.
pub fn leave_out_summaries(request: &Request, sheets: &mut [Sheet]) {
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

impl Pattern {
    fn of(request: &Request, sheet: usize, table: &Table) -> Self {
        let shape = table.layout.id.map(|_| words::shape(table.records.ids.get(0)));
        let quantities =
            table.layout.columns.iter().filter(|column| request.vocabulary()[column.input].unit().is_some());
        let number_columns: Vec<_> = quantities.map(|column| column.at).collect();
        Self {
            sheet,
            key_column: table.layout.id.or(number_columns.first().copied()).unwrap_or(0),
            id_shape: shape.filter(|shape| shape.contains(|c| c != '0' && c != '.')),
            number_columns,
        }
    }

    /// Whether a row of a sheet, given as the shapes of its cells, could be one of the records.
    fn fits(&self, sheet: usize, shapes: &[String]) -> bool {
        let is_number = |column: &usize| shapes.get(*column).is_some_and(|shape| words::is_number(shape));
        match &self.id_shape {
            Some(shape) => shapes.get(self.key_column) == Some(shape) && self.number_columns.iter().any(is_number),
            None => {
                let is_telling = self.sheet == sheet || self.number_columns.len() > 1;
                is_telling && is_number(&self.key_column) && self.number_columns.iter().all(is_number)
            }
        }
    }
}

/// Rows under no header that look like the records must not be lost.
pub fn report_strays(request: &Request, sheets: &mut [Sheet]) {
    let tables =
        sheets.iter().enumerate().flat_map(|(position, sheet)| sheet.tables.iter().map(move |table| (position, table)));
    let mut patterns: Vec<_> = tables.map(|(position, table)| Pattern::of(request, position, table)).collect();
    patterns.dedup();
    for (position, sheet) in sheets.iter_mut().enumerate() {
        let is_record =
            |(_, shapes): &&(u32, Vec<String>)| patterns.iter().any(|pattern| pattern.fits(position, shapes));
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

/// Whether any table gives an input, or the ids of a list.
pub fn has_table(sheets: &[Sheet]) -> bool {
    sheets.iter().flat_map(|sheet| &sheet.tables).any(|table| !table.layout.columns.is_empty() || table.is_flat)
}

pub fn no_table(request: &Request, sheets: &[Sheet]) -> Diagnostic {
    let (vocabulary, file) = (request.vocabulary(), request.file);
    let (zh, en) = (&vocabulary[request.kind].label.zh, &vocabulary[request.kind].name);
    let message = text!("{file} 中找不到{zh}的表头", "{file} has no header for a list of `{en}`");
    let as_other_kind = sheets.iter().find_map(|sheet| sheet.other_kind).map(|other| {
        let (zh, name) = (&vocabulary[other].label.zh, &vocabulary[other].name);
        text!("它像是{zh}的表，应写作 {name} = …", "it looks like a list of `{name}`, which is given as {name} = …")
    });
    let help = likely_mapping(request, sheets).or(as_other_kind).unwrap_or_else(|| usual_headings(request));
    Diagnostic::error("no-header", message).help(help)
}

/// The `columns` that would read a table of which only the ids are known.
fn likely_mapping(request: &Request, sheets: &[Sheet]) -> Option<Text> {
    let table = sheets.iter().flat_map(|sheet| &sheet.tables).next()?;
    let (mut taken, mut entries) = (Vec::new(), Vec::new());
    for column in &table.unread {
        if let Some(guess) =
            column.guesses.iter().find(|guess| guess.likeness >= Guess::LIKELY && !taken.contains(&guess.input))
        {
            taken.push(guess.input);
            entries.push(format!("{} = \"{}\"", column.key, request.vocabulary()[guess.input].name));
        }
    }
    let entries = Some(entries.join(", ")).filter(|entries| !entries.is_empty())?;
    Some(text!(
        "表中各列都不认识。请核对后在工程文件中对应，可能是 columns = {{ {entries} }}",
        "none of its columns is known. Map them in the project file, perhaps with columns = {{ {entries} }}"
    ))
}

fn usual_headings(request: &Request) -> Text {
    let (vocabulary, kind) = (request.vocabulary(), &request.vocabulary()[request.kind]);
    let examples = |language| {
        let inputs = kind.inputs.iter().take(3).map(|&input| crate::heading(&vocabulary[input], language));
        [kind.id_label.get(language).to_owned()].into_iter().chain(inputs).collect::<Vec<_>>().join(", ")
    };
    let (zh, en) = (examples(Language::Zh), examples(Language::En));
    text!(
        "表头如 {zh}；其他写法可在工程文件的 columns 中按表头或列号对应，如 columns = {{ A = \"id\" }}。`tiaowen inputs` 列出全部表头",
        "it needs headings such as {en}; map others by heading or letter in the project file, as in columns = {{ A = \"id\" }}. `tiaowen inputs` lists them all"
    )
}

/// A setting that finds no column is misspelt, and would leave the column unread.
pub fn idle_settings(request: &Request, sheets: &[Sheet]) -> Vec<Diagnostic> {
    fn idle<T>(settings: &[Setting<T>], used: Vec<usize>) -> impl Iterator<Item = (&str, &Label)> {
        let idle = settings.iter().enumerate().filter(move |(position, _)| !used.contains(position));
        idle.map(|(_, setting)| (setting.name.as_str(), &setting.place))
    }
    let used = |of: fn(&Log) -> &[usize]| sheets.iter().flat_map(|sheet| of(&sheet.log)).copied().collect();
    let (file, options) = (request.file, request.options);
    let settings =
        idle(&options.columns, used(|log| &log.columns_used)).chain(idle(&options.units, used(|log| &log.units_used)));
    let mut named = std::collections::HashSet::new();
    let settings = settings.filter(|(name, _)| named.insert(*name));
    let error = |(name, place): (&str, &Label)| {
        Diagnostic::error("heading", text!("{file} 中没有 `{name}` 这一列", "{file} has no column `{name}`"))
            .at(&place.file, place.span)
    };
    let statistic = options.statistic.iter().filter(|_| sheets.iter().all(|sheet| !sheet.log.statistic_used));
    let no_statistic = |Setting { name, place, .. }: &Setting<()>| {
        let message = text!("{file} 中没有标为 `{name}` 的行或列", "{file} has no row or column labelled `{name}`");
        Diagnostic::error("statistic", message).at(&place.file, place.span)
    };
    settings.map(error).chain(statistic.map(no_statistic)).collect()
}
