//! A table may go on to another parent or case without a name that could be read. The signs of that are refused.

use tiaowen_lang::program::Type;
use tiaowen_lang::{Diagnostic, Text, text};

use super::table::{Section, Table};
use crate::sheet::log::Log;
use crate::sheet::request::Request;
use crate::typed::fold;

/// Whether the rows from a record on open as those of its parent and case did: with the same name, or with the same two
/// values in the first column.
pub fn opens_alike(request: &Request, table: &Table, record: usize) -> bool {
    let first = table.group_start(request.case_input(), record);
    let columns = || {
        table
            .layout
            .columns
            .iter()
            .zip(&table.records.columns)
            .filter(|(column, _)| Some(column.input) != request.case_input())
    };
    let has_same_name = columns()
        .find(|(column, _)| request.vocabulary()[column.input].ty == Type::Text && !request.is_form_field(column.input))
        .is_some_and(|(_, names)| names.cells.get(record) == names.cells.get(first) && record > first + 1);
    let has_same_values = columns().next().is_some_and(|(_, values)| {
        let opening = |at: usize| values.cells.get(at..at + 2).filter(|pair| pair[0] != pair[1]);
        opening(record).is_some_and(|pair| Some(pair) == opening(first))
    });
    first < record && (has_same_name && request.case_input().is_some() || has_same_values)
}

/// Whether a table's leading value, having only risen under its parent, falls back at a record and then rises again.
pub fn rises_again(table: &Table, record: usize) -> bool {
    let Some(cells) = table.layout.leading_column().map(|leading| &table.records.columns[leading].cells) else {
        return false;
    };
    let before = &cells[table.records.run_start(record)..record];
    let is_text = !table.texts.all.is_empty();
    let turns = cells.get(record + 1).is_some_and(|&next| next > cells[record])
        && before.last().is_some_and(|&last| cells[record] < last);
    !is_text && turns && before.len() > 1 && before.is_sorted_by(|a, b| a < b)
}

/// The records of a case are in order from the top, so numbers that only fall show a list that is upside down.
fn check_order(request: &Request, table: &Table, log: &mut Log) {
    let number = |record: usize| match table.records.ids.get(record).chars().next()? {
        circled @ '①'..='⑳' => Some(circled as u32 - '①' as u32 + 1),
        _ => table.records.ids.get(record).split(|c: char| !c.is_ascii_digit()).next()?.parse::<u32>().ok(),
    };
    let records: Vec<usize> = (0..table.records.len()).collect();
    for case in
        records.chunk_by(|_, &next| !table.starts_group(request.case_input(), next)).filter(|case| case.len() > 1)
    {
        if case.windows(2).all(|pair| number(pair[0]).zip(number(pair[1])).is_some_and(|(upper, lower)| lower < upper))
        {
            let message = text!(
                "编号从大到小，这些记录像是倒着排的",
                "the ids only fall, so these records seem to be listed backward"
            );
            let help = text!("请把各行改为从第一条排起", "put the rows in order, from the first");
            log.error(table.records.lines[case[0]], table.layout.id, Diagnostic::error("order", message).help(help));
        }
    }
}

pub fn check(request: &Request, table: &Table, log: &mut Log) {
    let vocabulary = request.vocabulary();
    if request.case_input().is_some() && table.layout.id.is_some() {
        check_order(request, table, log);
    }
    let (label, mut starts) = match (request.case_input(), request.kinds_above().next()) {
        // Where there are ids, they come twice.
        (Some(input), _) if table.layout.id.is_none() => (&vocabulary[input].label, new_cases(request, table)),
        (None, Some(parent)) if request.is_numbered() && table.layout.parents.is_empty() => (
            &vocabulary[parent].id_label,
            table
                .pages
                .iter()
                .copied()
                .filter(|&page| page < table.records.len() && opens_alike(request, table, page))
                .collect(),
        ),
        _ => return,
    };
    starts.sort_unstable();
    starts.dedup();
    for record in starts {
        let Text { zh, en } = label;
        let message =
            text!("表格从这一行起重新开始，却没有写新的{zh}", "the table starts again here, with no new `{en}`");
        let help = text!(
            "请在这一行或它的表头上方写“{zh}：…”；如果仍是同一份记录，请删去中间的标题和空行，并连续编号",
            "write `{en}: …` above it or its header; if it is the same record, take out what stands between, and number it on"
        );
        log.error(table.records.lines[record], None, Diagnostic::error("no-parent", message).help(help));
    }
}

/// The records that seem to start another case under the same name.
fn new_cases(request: &Request, table: &Table) -> Vec<usize> {
    let lines = &table.records.lines;
    let is_within_case = |&record: &usize| record < lines.len() && !table.starts_group(request.case_input(), record);
    let after_gap = (1..lines.len()).filter(|&record| lines[record] > lines[record - 1] + 1 && !table.has_statistics);
    let alike = after_gap
        .chain(table.pages.iter().copied())
        .filter(is_within_case)
        .filter(|&record| opens_alike(request, table, record));
    let retitled =
        table.sections.windows(2).filter(|pair| is_another_subject(&pair[0], &pair[1])).map(|pair| pair[1].start);
    alike.chain(retitled.chain(table.renumbered.iter().copied()).filter(is_within_case)).collect()
}

/// Whether a section has another title than the one before, or another value in one of its fields.
fn is_another_subject(before: &Section, section: &Section) -> bool {
    let goes_on = |title: &str| ["续", "页", "cont", "page"].iter().any(|word| fold(title).contains(word));
    let has_new_title = section.title != before.title && section.title.as_deref().is_some_and(|title| !goes_on(title));
    let mut fields = section.fields.iter().flat_map(|field| before.fields.iter().map(move |earlier| (field, earlier)));
    has_new_title || fields.any(|(field, earlier)| field.input == earlier.input && field.number != earlier.number)
}

#[cfg(test)]
mod tests {
    use crate::sheet::fixture::read;

    #[test]
    fn a_new_title_number_or_opening_needs_a_new_name() {
        let lines = |sheet| read("ply", sheet).error_cells();
        assert_eq!(lines("东侧\n厚度(mm),名称\n40,面层\n西侧\n50,基层"), ["5"]);
        assert_eq!(lines("序号,厚度(mm)\n1,40\n2,50\n1,45"), ["4"]);
        assert_eq!(lines("名称,厚度(mm)\n面层,40\n基层,50\n\n面层,45"), ["5"]);
    }

    #[test]
    fn a_case_that_is_upside_down_is_refused() {
        assert_eq!(read("ply", "层号,厚度(mm)\n③,40\n②,50\n①,45").error_cells(), ["A2"]);
        assert_eq!(read("ply", "层号,厚度(mm)\n1,40\n3,50\n2,45").error_cells(), [""; 0]);
    }

    #[test]
    fn a_further_page_is_the_same_record() {
        assert_eq!(
            read("ply", "分层\n名称,厚度(mm)\n面层,40\n分层（续）\n名称,厚度(mm)\n基层,50").error_cells(),
            [""; 0]
        );
    }
}
