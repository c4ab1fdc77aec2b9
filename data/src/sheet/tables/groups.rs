//! A column that is left out may divide the rows into groups, such as two profiles or two tests. Read as one list they
//! would mean something else, so it is asked about.

use rustc_hash::FxHashSet;
use tiaowen_lang::{Diagnostic, Text, text};

use super::layout::{Layout, Unread};
use super::table::{Labels, Table};
use super::{restarts, times};
use crate::sheet::log::Log;
use crate::sheet::request::Request;
use crate::sheet::row::letters;
use crate::sheet::words;
use crate::typed::{id_key, narrow, shortened};

/// How many runs of an unread column are enough to judge it: where the order of the rows matters, and elsewhere.
const RUNS_IN_SEQUENCE: usize = 64;
const RUNS_IN_LIST: usize = 3;

/// Whether a record's place among the others is part of what it says.
fn is_sequence(request: &Request, layout: &Layout) -> bool {
    layout.id.is_none() || request.is_numbered() || request.case_input().is_some()
}

/// A column of remarks is only looked at for the names of cases.
fn may_group(request: &Request, unread: &Unread) -> bool {
    let is_measure = unread.heading.any_unit().is_some();
    let is_remarks = words::heads_remarks(&unread.folded) && request.case_input().is_none();
    !(unread.is_dismissed || is_measure || is_remarks || words::heads_times(&unread.folded))
}

/// Every change in a watched column interrupts the quick reader, so no more are kept than are needed.
pub fn runs_to_keep(request: &Request, layout: &Layout, unread: &Unread) -> usize {
    if times::gives_days(request, layout, unread) {
        usize::MAX
    } else if !may_group(request, unread) {
        1
    } else if is_sequence(request, layout) {
        RUNS_IN_SEQUENCE
    } else {
        RUNS_IN_LIST
    }
}

pub fn check(request: &Request, table: &Table, log: &mut Log) {
    for (unread, labels) in
        table.layout.unread.iter().zip(&table.labels).filter(|(unread, _)| may_group(request, unread))
    {
        let is_within_group =
            |&record: &usize| record < table.records.len() && !table.starts_group(request.case_input(), record);
        let changes: Vec<usize> = labels.runs.iter().skip(1).map(|run| run.0).filter(is_within_group).collect();
        if changes.is_empty() || !has_groups(table, labels) {
            continue;
        }
        let is_named = names_things(table, unread, labels);
        let restarts =
            |&record: &usize| restarts::opens_alike(request, table, record) || restarts::rises_again(table, record);
        let starts_again = !words::heads_remarks(&unread.folded) && changes.iter().all(restarts);
        let changes_meaning = match is_sequence(request, &table.layout) {
            true => is_named || starts_again && !has_recurring_label(labels),
            false => !table.is_flat && repeats_an_id(table, changes[0]),
        };
        if changes_meaning {
            let (message, help) = (describe(unread, labels, log), advice(request, unread));
            log.error(
                table.records.lines[changes[0]],
                Some(unread.at),
                Diagnostic::error("groups", message).help(help),
            );
        } else if is_named {
            let (Text { zh, en }, key) = (describe(unread, labels, log), letters(unread.at));
            log.note(text!(
                "{zh}：这些行是否属于同一批记录？如果是，可写 columns = {{ {key} = false }}",
                "{en}: do all these rows belong in one list? If so, columns = {{ {key} = false }} says so"
            ));
        }
    }
}

/// Whether the first record has a label, and some label holds for several records.
fn has_groups(table: &Table, labels: &Labels) -> bool {
    let end = labels.is_watched().then_some(table.records.len());
    let starts: Vec<usize> = labels.runs.iter().map(|run| run.0).chain(end).collect();
    starts[0] == 0 && (starts.windows(2).any(|pair| pair[1] > pair[0] + 1) || has_recurring_label(labels))
}

fn has_recurring_label(labels: &Labels) -> bool {
    let mut seen = FxHashSet::default();
    labels.runs.iter().any(|run| !seen.insert(&run.1))
}

/// Whether the labels are names, by their heading or by being codes of one series, and not descriptions or numbers.
fn names_things(table: &Table, unread: &Unread, labels: &Labels) -> bool {
    let texts = || labels.runs.iter().map(|run| run.1.as_str());
    let is_code = |text: &str| {
        text.contains(char::is_numeric)
            && !words::is_number(text)
            && !text.contains([':', '~', '.'])
            && !words::is_date(&narrow(text))
    };
    let is_series = texts().all(|text| is_code(text) && words::shape(text) == words::shape(labels.last()));
    let counts_readings = table.layout.has_readings && texts().all(words::is_number);
    let is_headed = words::heads_names(&unread.folded);
    is_series || (is_headed || are_marks(labels)) && !counts_readings && !words::heads_remarks(&unread.folded)
}

/// Whether the labels only count or letter their groups, the first of which has several records: 1, 2; A, B; 甲, 乙.
fn are_marks(labels: &Labels) -> bool {
    let texts = || labels.runs.iter().map(|run| narrow(&run.1));
    let is_letter = |text: &str| {
        let letter = text.trim_end_matches(['区', '侧', '号', '组', '#']);
        letter.chars().count() == 1
            && letter.starts_with(|c: char| c.is_ascii_uppercase() || "甲乙丙丁东南西北ⅠⅡⅢⅣ".contains(c))
    };
    let are_counted = texts().zip(1..).all(|(text, count)| text.parse() == Ok(count));
    let is_yes_or_no = texts().all(|text| matches!(&*text, "Y" | "N"));
    (are_counted || texts().all(|text| is_letter(&text)) && !is_yes_or_no)
        && labels.runs[1].0 > 1
        && !has_recurring_label(labels)
}

/// Whether the group that starts at a record opens with an id that an earlier record has.
fn repeats_an_id(table: &Table, start: usize) -> bool {
    let id = |record| id_key(table.records.ids.get(record));
    (0..start).any(|record| id(record) == id(start))
}

fn describe(unread: &Unread, labels: &Labels, log: &Log) -> Text {
    let (Text { zh, en }, heading) = (log.column_name(unread.line, unread.at), shortened(&unread.heading.text));
    let heading = if heading.is_empty() { heading } else { format!(" `{heading}`") };
    let (first, second) = (shortened(&labels.runs[0].1), shortened(&labels.runs[1].1));
    text!(
        "{zh}{heading} 把各行分成了几组（`{first}`、`{second}`），却没有被读取",
        "{en}{heading} divides the rows into groups (`{first}`, `{second}`), but is not read"
    )
}

fn advice(request: &Request, unread: &Unread) -> Text {
    let vocabulary = request.vocabulary();
    let key = match Log::is_turned(unread.line) {
        true => format!("\"{}\"", shortened(&unread.heading.text)),
        false => letters(unread.at),
    };
    let by_case = request.case_input().map(|input| (&vocabulary[input].name, &vocabulary[input].label));
    let by_parent = request.kinds_above().next().map(|kind| (&vocabulary[kind].name, &vocabulary[kind].id_label));
    let Text { zh, en } = text!(
        "如果各行本就连成一份记录，请写 columns = {{ {key} = false }}",
        "if the rows do make one list, write columns = {{ {key} = false }}"
    );
    match by_case.or(by_parent) {
        Some((name, Text { zh: label_zh, en: label_en })) => text!(
            "如果它是{label_zh}，请在工程文件中写 columns = {{ {key} = \"{name}\" }}；{zh}",
            "if it is the `{label_en}`, write columns = {{ {key} = \"{name}\" }} in the project file; {en}"
        ),
        None => text!("请把各组分别放在一个文件中；{zh}", "put each group in a file of its own; {en}"),
    }
}

#[cfg(test)]
mod tests {
    use crate::sheet::fixture::read;

    #[test]
    fn names_that_divide_a_sequence_are_asked_about() {
        for (heading, [a, b]) in [
            ("何处", ["K1", "K2"]),
            ("位置", ["东", "西"]),
            ("点号", ["3", "7"]),
            ("何处", ["1", "2"]),
            ("何处", ["A", "B"]),
            ("备注", ["K1", "K2"]),
        ] {
            assert_eq!(
                read("ply", &format!("{heading},厚度(mm)\n{a},40\n,50\n{b},60")).error_cells(),
                ["A4"],
                "{heading}"
            );
        }
    }

    #[test]
    fn any_labels_under_which_the_rows_start_again_are_asked_about() {
        assert_eq!(read("step", "何处,荷载(kN)\n门口,5\n,10\n墙角,6\n,12").error_cells(), ["A4"]);
    }

    #[test]
    fn descriptions_phases_and_each_row_s_own_code_divide_nothing() {
        assert_eq!(read("ply", "状态,厚度(mm)\n密实,40\n密实,50\n松散,60").error_cells(), [""; 0]);
        assert_eq!(read("step", "阶段,荷载(kN)\n加载,5\n,10\n卸载,5\n,0").error_cells(), [""; 0]);
        assert_eq!(read("ply", "照片号,厚度(mm)\nP1,40\nP2,50").error_cells(), [""; 0]);
    }

    #[test]
    fn groups_of_things_with_their_own_ids_are_only_a_question() {
        let read = read("beam", "模具号,梁号,长度(m)\n1#,B1,8\n1#,B2,8\n2#,B3,8");
        assert!(read.error_cells().is_empty() && read.notes().contains("belong in one list?"));
    }
}
