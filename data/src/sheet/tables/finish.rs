//! What can be done, or seen, only once a table is whole.

use tiaowen_engine::UnreadColumn;
use tiaowen_lang::{Diagnostic, Text, text};

use super::column::Dial;
use super::layout::Unread;
use super::table::Table;
use super::{fill, groups, readings, restarts, times};
use crate::sheet::headers::guess;
use crate::sheet::log::Log;
use crate::sheet::request::Request;
use crate::sheet::row::letters;
use crate::sheet::words;
use crate::typed::shortened;

/// Under a `%` heading, bare numbers that are all below this, as a fraction, were probably fractions already.
const SUSPECT_PERCENTAGE: f64 = 0.0005;

pub fn finish(request: &Request, table: &mut Table, log: &mut Log) {
    fill::drop_unused(table, log);
    let day_columns = times::complete(request, table, log);
    zero_dials(table, log);
    readings::collapse(request, table, log);
    restarts::check(request, table, log);
    groups::check(request, table, log);
    check_percentages(request, table, log);
    check_blank_parents(request, table, log);
    list_unread(request, table, &day_columns, log);
}

/// What gauges show is counted from what they showed in a parent's first row, if nothing was yet applied there.
fn zero_dials(table: &mut Table, log: &mut Log) {
    let Some(leading) = table.layout.leading_column() else { return };
    for (index, column) in table.layout.columns.iter().enumerate().filter(|(_, column)| column.dial.is_some()) {
        for run in table.records.runs().collect::<Vec<_>>() {
            let (is_at_rest, line) =
                (table.records.columns[leading].cells[run.start] == 0.0, table.records.lines[run.start]);
            let cells = &mut table.records.columns[index].cells[run];
            let zero = cells[0];
            if is_at_rest && zero != 0.0 {
                // A dial may run either way.
                cells.iter_mut().for_each(|cell| *cell = (*cell - zero).abs());
                log.note(text!(
                    "各表的读数已减去第 {line} 行的初读数",
                    "the gauges are counted from their readings in row {line}"
                ));
            } else if !is_at_rest && column.dial == Some(Dial::Raw) {
                let message = text!(
                    "这些是仪表的读数，却没有初读数",
                    "these are the readings of gauges, with no first reading to count from"
                );
                let help = text!(
                    "请在最前面加一行荷载为 0 时的读数，或另列一列累计值",
                    "add a first row of readings at zero, or a column of the totals"
                );
                log.error(line, Some(column.at), Diagnostic::error("value", message).help(help));
            }
        }
    }
}

fn check_percentages(request: &Request, table: &Table, log: &mut Log) {
    for (column, values) in
        table.layout.columns.iter().zip(&table.records.columns).filter(|(column, _)| column.is_percentage())
    {
        let are_all_small = values.largest_bare > 0.0 && values.largest_bare < SUSPECT_PERCENTAGE;
        let are_enough = || values.any_marked || values.cells.iter().filter(|cell| cell.abs() > 0.0).nth(2).is_some();
        if are_all_small && are_enough() {
            let (heading, name) = (&column.heading, &request.vocabulary()[column.input].name);
            let message = text!(
                "`{heading}` 下不带 % 的数都小于 0.05：0.01 是 0.01% 还是 1%？",
                "the bare numbers under `{heading}` are all below 0.05: is 0.01 here 0.01% or 1%?"
            );
            let help = text!(
                "是 0.01% 请在工程文件中写 units = {{ {name} = \"%\" }}；是 1% 请写 units = {{ {name} = \"\" }}",
                "in the project file, write units = {{ {name} = \"%\" }} for 0.01%, or units = {{ {name} = \"\" }} for 1%"
            );
            log.error(table.line, Some(column.at), Diagnostic::error("unit", message).help(help));
        }
    }
}

/// A blank for a parent's id means the one above, unless the other rows each have theirs.
fn check_blank_parents(request: &Request, table: &Table, log: &mut Log) {
    let vocabulary = request.vocabulary();
    let parent = table.layout.parents.iter().find(|parent| Some(parent.0) == vocabulary[request.kind].parent);
    let (Some(line), Some(&(kind, column)), true) = (table.records.parent_blank, parent, request.needs_parent) else {
        return;
    };
    let (Text { zh, en }, letter) = (&vocabulary[kind].id_label, letters(column));
    if table.records.parent_repeated {
        let message =
            text!("其他各行都写了{zh}，这一行却没有", "this row has no `{en}`, though the other rows each have theirs");
        log.error(line, Some(column), Diagnostic::error("no-parent", message));
    }
    log.note(text!("{letter} 列的空格按上一行的{zh}读取", "a blank in column {letter} is read as the `{en}` above it"));
}

/// Names the columns that are left out, and guesses what those that hold anything were meant for.
fn list_unread(request: &Request, table: &mut Table, day_columns: &[usize], log: &mut Log) {
    let layout = &table.layout;
    let mut free = request.vocabulary()[request.kind].inputs.clone();
    free.retain(|&input| layout.position_of(input).is_none());
    for (unread, labels) in
        layout.unread.iter().zip(&table.labels).filter(|(unread, _)| !day_columns.contains(&unread.at))
    {
        let is_statistics = table.has_statistics && labels.runs.is_empty() && words::heads_statistics(&unread.folded);
        if is_statistics || unread.heading.text.is_empty() && labels.runs.is_empty() {
            continue;
        }
        log.leave_column(unread.line, unread.at, &unread.heading.text);
        if let Some((_, sample)) = labels.runs.first().filter(|_| !unread.is_dismissed) {
            table.unread.push(UnreadColumn {
                column: (!Log::is_turned(unread.line)).then_some(unread.at as u32),
                name: log.column_name(unread.line, unread.at),
                heading: shortened(&unread.heading.text),
                key: key(&layout.unread, unread),
                guesses: guess::inputs_for(request, &unread.heading, sample, &free),
            });
        }
    }
}

/// What the project file's `columns` may call a column: its words, if they are plain and no other has them.
fn key(all: &[Unread], unread: &Unread) -> String {
    let words = unread.heading.parts.concat();
    let is_plain = !words.is_empty()
        && unread.heading.brackets.is_empty()
        && !words.contains(['"', '\\'])
        && !words.contains(char::is_control);
    let is_unique = all.iter().filter(|other| other.folded == unread.folded).count() == 1;
    if is_plain && is_unique || Log::is_turned(unread.line) { format!("\"{words}\"") } else { letters(unread.at) }
}

#[cfg(test)]
mod tests {
    use crate::sheet::fixture::read;

    #[test]
    fn dials_are_counted_from_their_first_readings() {
        let header = "荷载(kN),表1读数(mm),表2读数(mm)";
        assert_eq!(read("step", &format!("{header}\n0,30,20\n5,29,18")).records, ["load=0 sag=0", "load=5 sag=1.5"]);
        assert_eq!(read("step", &format!("{header}\n5,29,18")).error_cells(), ["B2"]);
    }
}
