//! A raw record gives one entry several rows, a row each time it was read. They are made into one.

use std::ops::Range;

use tiaowen_lang::{Diagnostic, text};

use super::column::{Column, Reading};
use super::records::Records;
use super::table::Table;
use crate::sheet::log::Log;
use crate::sheet::request::Request;
use crate::sheet::row::Row;
use crate::sheet::words;
use crate::typed::id_key;

/// A running total ends at no less than this share of its greatest size. A series of changes dies away below it.
const RUNNING: f64 = 0.9;

/// Whether a row is a further reading of the last entry: its id and its leading value are the same, or left blank.
pub fn goes_on(table: &Table, row: &Row, readings: &[Reading]) -> bool {
    let (Some(held), Some(last)) = (table.layout.leading_column(), table.records.len().checked_sub(1)) else {
        return false;
    };
    let mut further = table.further.iter().rev();
    let first = (0..=last).rev().find(|record| further.next() != Some(record)).unwrap_or(0);
    let id = table.layout.id.map_or("", |column| row.text(column));
    let is_same_id = id.is_empty() || words::is_ditto(id) || id_key(id) == id_key(table.records.ids.get(first));
    is_same_id
        && match readings[held] {
            Reading::Blank | Reading::Ditto => true,
            Reading::Bare(value) | Reading::Value(value) => value == table.records.columns[held].cells[first],
            _ => false,
        }
}

/// Leaves one record for each entry.
pub fn collapse(request: &Request, table: &mut Table, log: &mut Log) {
    let further = std::mem::take(&mut table.further);
    let Some(&example) = further.first() else { return };
    let old = std::mem::replace(&mut table.records, Records::new(table.layout.columns.len()));
    let starts: Vec<_> = (0..old.len()).filter(|record| further.binary_search(record).is_err()).collect();
    let ends = starts.iter().skip(1).copied().chain([old.len()]);
    let entries: Vec<Range<usize>> = starts.iter().zip(ends).map(|(&start, end)| start..end).collect();
    let entry_of = |record: usize| starts.partition_point(|&start| start < record);
    let records = &mut table.records;
    for entry in &entries {
        let has_value = |&record: &usize| old.columns.iter().any(|values| !values.cells[record].is_nan());
        records.lines.push(old.lines[entry.clone().rfind(has_value).unwrap_or(entry.start)]);
        if table.layout.id.is_some() {
            records.ids.push(old.ids.get(entry.start));
        }
    }
    records.group_starts = old.group_starts.iter().map(|&start| entry_of(start as usize) as u32).collect();
    table.pages.iter_mut().for_each(|page| *page = entry_of(*page));
    table.parent_fields.iter_mut().for_each(|(record, _)| *record = entry_of(*record));
    table.sections.iter_mut().for_each(|section| section.start = entry_of(section.start));
    for (record, _) in table.labels.iter_mut().flat_map(|labels| &mut labels.runs) {
        *record = entry_of(*record);
    }
    for ((column, values), new) in table.layout.columns.iter().zip(&old.columns).zip(&mut records.columns) {
        let read =
            |entry: &Range<usize>| values.cells[entry.clone()].iter().copied().filter(|cell| !cell.is_nan()).collect();
        let series: Vec<Vec<f64>> = entries.iter().map(read).collect();
        let is_summed = holds_changes(request, column, &series, table.line, log);
        let cell =
            |series: &Vec<f64>| series.iter().copied().reduce(|sum, next| if is_summed { sum + next } else { next });
        new.cells = series.iter().map(|series| cell(series).unwrap_or(f64::NAN)).collect();
        (new.largest_bare, new.any_marked) = (values.largest_bare, values.any_marked);
    }
    (records.group_keys, records.parent_repeated, records.parent_blank) =
        (old.group_keys, old.parent_repeated, old.parent_blank);
    let (rows, count, place) = (old.lines.len(), entries.len(), log.origin(old.lines[example], None));
    log.note(text!(
        "{rows} 行是 {count} 条记录的逐次读数（如 {place}），各取最后一次",
        "{rows} rows are the readings of {count} entries (as at {place}), and the last of each is taken"
    ));
}

/// Whether a column gives the change since the reading before, to be added up, and not the total so far.
fn holds_changes(request: &Request, column: &Column, series: &[Vec<f64>], line: u32, log: &mut Log) -> bool {
    let (vocabulary, heading) = (request.dictionary.vocabulary, &column.heading);
    let input = &vocabulary[column.input];
    if input.unit().is_none() || request.inputs_below().any(|below| vocabulary[below].name == input.name) {
        return false;
    }
    let is_running = |series: &Vec<f64>| {
        let greatest = series.iter().fold(0.0, |greatest, cell| cell.abs().max(greatest));
        let last = series.last().filter(|_| series.len() > 1 && greatest > 0.0)?;
        Some(last.abs() >= RUNNING * greatest)
    };
    let any = |wanted| series.iter().any(|series| is_running(series) == Some(wanted));
    // Where most entries have one row, the table is no raw record, and a second row is a further change.
    let is_raw = series.iter().filter(|series| series.len() > 1).count() * 2 >= series.len();
    let is_summed =
        if is_raw { any(false) } else { series.iter().any(|series| series.iter().any(|&cell| cell != series[0])) };
    if is_raw && is_summed && any(true) {
        let message = text!(
            "看不出 `{heading}` 是到每次读数为止的总量，还是两次读数之差",
            "`{heading}` may be the total so far at each reading, or the change between two readings"
        );
        let help = text!(
            "请改用累计值一列，并在工程文件的 columns 中把此列写为 false",
            "give a column of totals, and set this one to false under `columns` in the project file"
        );
        log.error(line, Some(column.at), Diagnostic::error("value", message).help(help));
    } else if is_summed {
        log.note(text!(
            "`{heading}` 按两次读数之差读取，并逐条相加",
            "`{heading}` is read as the change between readings, and added up for each entry"
        ));
    }
    is_summed
}

#[cfg(test)]
mod tests {
    use crate::sheet::fixture::read;

    #[test]
    fn an_entry_takes_the_last_of_its_readings() {
        let sheet = "荷载(kN),历时(min),挠度(mm)\n5,30,1\n,60,1.2\n10,30,3";
        assert_eq!(read("step", sheet).records, ["load=5 sag=1.2", "load=10 sag=3"]);
    }
}
