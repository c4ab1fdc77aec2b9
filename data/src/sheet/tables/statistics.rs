//! A survey gives each record several rows: a count, the greatest, the least, the mean. One row is made of them.

use tiaowen_lang::program::Type;
use tiaowen_lang::vocabulary::InputId;
use tiaowen_lang::{Diagnostic, text};

use super::column::Reading;
use super::layout::{Layout, Unread};
use super::records::Values;
use super::table::Table;
use crate::sheet::formats::Rows;
use crate::sheet::log::{Log, Remark};
use crate::sheet::request::Request;
use crate::sheet::row::{Cell, Merged, Row, letters};
use crate::sheet::words::{self, Statistic};
use crate::typed::{fold, shortened};

/// The most rows that one record may have.
const TALLEST: usize = 30;
/// The share by which a printed mean may be off.
const ROUNDING: f64 = 0.03;

/// The rows of one record, and the column that labels them.
struct Block<'b, 's> {
    request: &'b Request<'b>,
    layout: &'b Layout,
    labels: &'b Unread,
    rows: Vec<Row<'s>>,
}

/// The record that `first` opens, as one row, if it has rows of statistics. `rest` then moves past them.
pub fn gather<'s>(
    request: &Request,
    layout: &Layout,
    first: &Row<'s>,
    rest: &mut Rows<'s>,
    log: &mut Log,
) -> Option<Row<'s>> {
    let may_label = |unread: &&Unread| {
        let label = first.own(unread.at);
        words::heads_statistics(&unread.folded) || is_label(request, label) || label.eq_ignore_ascii_case("n")
    };
    layout.unread.iter().filter(may_label).find_map(|labels| {
        let (mut block, mut ahead) = (Block { request, layout, labels, rows: vec![first.clone()] }, rest.clone());
        if !block.opens_record() {
            return None;
        }
        while block.rows.len() < TALLEST
            && let Some(lower) = ahead.next_if(|lower| block.goes_on_in(lower))
        {
            block.rows.push(lower);
        }
        if !block.is_statistics() {
            return None;
        }
        *rest = ahead;
        Some(block.into_row(log))
    })
}

fn is_label(request: &Request, text: &str) -> bool {
    !text.is_empty() && !words::is_code(text) && (words::statistic(text).is_some() || request.wants_statistic(text))
}

impl<'s> Block<'_, 's> {
    fn label<'r>(&self, row: &'r Row) -> &'r str {
        row.own(self.labels.at)
    }

    fn is_headed(&self) -> bool {
        words::heads_statistics(&self.labels.folded)
    }

    /// The columns that say which record a row is of: its ids, its number and its words.
    fn keys(&self) -> impl Iterator<Item = usize> {
        let is_text = |input: InputId| self.request.vocabulary()[input].ty == Type::Text;
        let texts = self.layout.columns.iter().filter(move |column| is_text(column.input)).map(|column| column.at);
        self.layout.id.into_iter().chain(self.layout.parents.iter().map(|parent| parent.1)).chain(texts)
    }

    /// Whether the first row is of some record, unlike the statistics at the foot of a whole table.
    fn opens_record(&self) -> bool {
        let (first, at) = (&self.rows[0], self.labels.at);
        let is_before_label = |column: &usize| *column < at || self.is_headed();
        let names_it = |column: usize| !words::is_missing(first.text(column));
        let is_total = first.filled().any(|(column, text)| column < at && words::is_summary(text));
        let is_named = match self.layout.id {
            Some(id) => is_before_label(&id) && names_it(id),
            None => self.layout.used().chain(self.layout.serial).filter(is_before_label).any(names_it),
        };
        is_named && !is_total
    }

    fn goes_on_in(&self, lower: &Row) -> bool {
        let (first, label) = (&self.rows[0], self.label(lower));
        let is_new_label =
            !words::is_missing(label) && self.rows.iter().all(|row| fold(self.label(row)) != fold(label));
        let is_same = |at: usize| {
            lower.text(at).is_empty() || words::is_ditto(lower.text(at)) || lower.text(at) == first.text(at)
        };
        // With no id, a value before the label may be all that opens the next record.
        let has_other_values = self.layout.id.is_none()
            && self.layout.used().any(|at| at < self.labels.at && !is_same(at))
            && self.keys().all(|at| first.text(at).is_empty());
        is_new_label && !words::is_number(label) && self.keys().all(is_same) && !has_other_values
    }

    fn is_statistics(&self) -> bool {
        let has_known_label = self.rows.iter().any(|row| is_label(self.request, self.label(row)));
        let is_plainly_headed = self.labels.folded.contains("统计") || self.labels.folded.contains("statistic");
        match self.rows.len() {
            1 => has_known_label && !self.labels.is_dismissed && !words::heads_remarks(&self.labels.folded),
            _ => has_known_label || is_plainly_headed,
        }
    }

    /// The row to take. A record that has only a value to use, and no statistics, has that taken.
    fn chosen(&self) -> Option<usize> {
        let is_usable =
            |row: &Row| matches!(words::statistic(self.label(row)), Some(Statistic::Standard | Statistic::Recommended));
        let is_skipped = |row: &Row| self.request.options.skip_rows.contains(&row.line);
        let is_mean = |label| {
            self.request.options.statistic.is_none() && words::statistic_or_symbol(label) == Some(Statistic::Mean)
        };
        let is_wanted = |label| self.request.wants_statistic(label) || is_mean(label);
        let wanted = self.rows.iter().position(|row| is_wanted(self.label(row)) && !is_skipped(row));
        wanted
            .or((self.rows.len() == 1 && self.request.options.statistic.is_none() && is_usable(&self.rows[0]))
                .then_some(0))
    }

    /// The row that gives a column: the chosen one, or the only one where a value is plainly the whole record's.
    fn source(&self, at: usize, chosen: Option<usize>) -> Option<usize> {
        if self.keys().any(|key| key == at) || self.layout.serial == Some(at) {
            return Some(self.rows.iter().position(|row| !row.text(at).is_empty()).unwrap_or(0));
        }
        if let Some(chosen) =
            chosen.filter(|&chosen| !self.rows[chosen].text(at).is_empty() || self.rows[chosen].is_struck(at))
        {
            return Some(chosen);
        }
        let mut filled = (0..self.rows.len()).filter(|&row| !self.rows[row].own(at).is_empty());
        let only = filled.next().filter(|_| filled.next().is_none())?;
        let (label, text) = (self.label(&self.rows[only]), self.rows[only].own(at));
        let is_for_all = match words::statistic_or_symbol(label) {
            _ if label.is_empty() || !words::is_attempt(text) || at < self.labels.at && only == 0 => true,
            Some(Statistic::Count) => text.parse().is_ok_and(|number| !self.may_be_count(number, only)),
            Some(Statistic::Recommended) => self.request.options.statistic.is_none(),
            _ => false,
        };
        is_for_all.then_some(only)
    }

    /// Whether a number in the row of counts may be one: it is whole, and no greater than those that surely are.
    fn may_be_count(&self, number: f64, counts: usize) -> bool {
        let has_statistics =
            |at: &usize| self.rows.iter().filter(|row| words::is_number(row.own(*at))).nth(1).is_some();
        let others = (self.labels.at + 1..self.rows[counts].cells.len()).filter(has_statistics);
        let greatest = others.filter_map(|at| self.rows[counts].own(at).parse().ok()).reduce(f64::max);
        number.fract() == 0.0 && greatest.is_none_or(|greatest| number <= 2.0 * greatest)
    }

    fn into_row(self, log: &mut Log) -> Row<'s> {
        let (chosen, line) = (self.chosen(), self.rows[0].line);
        let width = self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0).max(self.labels.at + 1);
        let (mut cells, mut taken) = (vec![Cell::default(); width], vec![false; self.rows.len()]);
        for at in (0..width).filter(|&at| at != self.labels.at) {
            let is_read = self.layout.used().any(|used| used == at);
            match self.source(at, chosen) {
                Some(source) => {
                    let cell = self.rows[source].cells.get(at).cloned().unwrap_or_default();
                    cells[at] = if source > 0 && cell.merged == Merged::Down {
                        Cell { merged: Merged::No, ..cell }
                    } else {
                        cell
                    };
                    if is_read && source > 0 && !self.rows[source].own(at).is_empty() {
                        log.move_cell(line, at, self.rows[source].line);
                    }
                    taken[source] |= is_read;
                }
                None if is_read && chosen.is_some() => self.note_gap(at, log),
                None => {}
            }
        }
        for (row, _) in self.rows.iter().zip(taken).skip(1).filter(|(_, is_taken)| !is_taken) {
            log.remark(Remark::OtherStatistic, row.line);
        }
        self.report(chosen, log);
        Row { line, cells }
    }

    fn note_gap(&self, at: usize, log: &mut Log) {
        if let Some(row) = self.rows.iter().find(|row| !words::is_missing(row.own(at))) {
            let (cell, label) = (log.origin(row.line, Some(at)), shortened(self.label(row)));
            log.note(text!(
                "{cell} 在 `{label}` 一行，未读取；这条记录缺少该值",
                "{cell} is in the row `{label}` and is left out, so its record lacks that value"
            ));
        }
    }

    fn report(&self, chosen: Option<usize>, log: &mut Log) {
        let letter = letters(self.labels.at);
        log.statistic_used = true;
        if let Some(label) = chosen.map(|chosen| self.label(&self.rows[chosen])) {
            let (label, is_mean) = (shortened(label), words::statistic_or_symbol(label) == Some(Statistic::Mean));
            let which = if is_mean { "mean, in the row" } else { "row" };
            return log.note(text!(
                "{letter} 列是统计项目，各记录取 `{label}` 一行；可用 statistic 改取其他行",
                "column {letter} names statistics, and each record takes its {which} `{label}`; `statistic` may name another"
            ));
        }
        let labels: Vec<_> =
            self.rows.iter().map(|row| shortened(self.label(row))).filter(|label| !label.is_empty()).collect();
        let (zh, en, setting) = (labels.join("、"), labels.join(", "), self.request.options.statistic.as_ref());
        let message = match setting.map(|wanted| shortened(&wanted.name)) {
            Some(wanted) => text!(
                "这条记录的统计项目有{zh}，没有 `{wanted}`",
                "this record's statistics are {en}, with no `{wanted}`"
            ),
            None => text!("这条记录的统计项目有{zh}，没有平均值", "this record's statistics are {en}, with no mean"),
        };
        log.error(
            self.rows[0].line,
            Some(self.labels.at),
            Diagnostic::error("statistic", message).help(advice(&letter)),
        );
    }
}

fn advice(letter: &str) -> tiaowen_lang::Text {
    text!(
        "请在工程文件中用 statistic = \"…\" 写明取哪一行；若这一列不是统计项目，请写 columns = {{ {letter} = false }}",
        "name the row to take with statistic = \"…\" in the project file; if these are no statistics, write columns = {{ {letter} = false }}"
    )
}

/// Remembers a mean that stands under a record's own label, in a row that is left out as a total.
pub fn see_summary(table: &mut Table, row: &Row) {
    for labels in &mut table.labels {
        if words::statistic(row.own(labels.at)) == Some(Statistic::Mean) {
            labels.mean_below = Some(row.line);
        }
    }
}

/// Refuses a mean that is left out as a total, but cannot be the mean of the records above it. It is then one record's
/// own, and what was read for that record is some other statistic.
pub fn check_mean(request: &Request, table: &Table, row: &Row, readings: &[Reading], log: &mut Log) {
    let label = row.filled().find(|(_, text)| words::statistic(text) == Some(Statistic::Mean));
    let (Some((at, _)), Some(last), Some(_)) = (label, table.records.len().checked_sub(1), request.case_input()) else {
        return;
    };
    let first = table.group_start(request.case_input(), last);
    let is_impossible = |(values, reading): (&Values, &Reading)| {
        let (Reading::Bare(mean) | Reading::Value(mean)) = *reading else { return false };
        let could_be = |cells: &[f64]| {
            let (slack, known) = (mean.abs() * ROUNDING, || cells.iter().copied().filter(|cell| !cell.is_nan()));
            let is_within = known().any(|cell| cell <= mean + slack) && known().any(|cell| cell >= mean - slack);
            is_within || (known().sum::<f64>() - mean).abs() <= slack || known().next().is_none()
        };
        !could_be(&values.cells[first..]) && !could_be(&values.cells)
    };
    if table.records.columns.iter().zip(readings).any(is_impossible) {
        let message = text!(
            "这一行的平均值不可能是上面各记录的平均，像是一条记录自己的统计量",
            "this mean cannot be that of the records above, and looks like a statistic of one of them"
        );
        let help = text!(
            "请加一列“统计项目”，在各行写明样本数、最大值、平均值等；不需要的行可用 skip_rows 略去",
            "add a column `Statistic` that labels each row as the count, the mean and so on, or leave this row out with `skip_rows`"
        );
        log.error(row.line, Some(at), Diagnostic::error("statistic", message).help(help));
    }
}

/// Refuses a record that is labelled as a statistic and could not be gathered with the rest of its rows.
pub fn check_label(request: &Request, table: &mut Table, row: &Row, log: &mut Log) {
    for (unread, labels) in table.layout.unread.iter().zip(&mut table.labels) {
        let label = row.own(unread.at);
        let is_other = words::statistic(label).is_some() && !request.wants_statistic(label);
        // A label that is not known, if it comes back after each mean.
        let alternates = labels.mean_below.take().is_some() && labels.runs.len() == 1 && labels.last() == label;
        if (is_other || alternates && !words::is_code(label))
            && !unread.is_dismissed
            && !words::heads_remarks(&unread.folded)
        {
            let (label, letter) = (shortened(label), letters(unread.at));
            let message = text!(
                "这一行标为 `{label}`，像是一项统计量，而不是记录本身",
                "this row is labelled `{label}`, and looks like one statistic of a record"
            );
            let help = text!(
                "请每张表只列一组统计，并把这一列的表头写作“统计项目”；若它不是统计项目，请写 columns = {{ {letter} = false }}",
                "give each table of statistics its own rows, and head this column `Statistic`; if it is none, write columns = {{ {letter} = false }}"
            );
            log.error(row.line, Some(unread.at), Diagnostic::error("statistic", message).help(help));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::sheet::fixture::read;

    #[test]
    fn the_mean_is_taken_however_the_record_is_named() {
        for rows in [
            "B1,个数,12\n,平均值,8",
            "B1,个数,12\nB1,平均值,8",
            "B1,平均值,8\n,最大值,9",
            "B1,设计,9\n,实测,8",
            "B1,n,12\n,max,9\n,μ,8",
        ] {
            assert_eq!(read("beam", &format!("梁号,类别,长度(m)\n{rows}")).records, ["B1 length=8"], "{rows}");
        }
        assert_eq!(read("beam", "梁号,统计项目,长度(m)\nB1,,\n,n,12\n,平均值,8").records, ["B1 length=8"]);
    }

    #[test]
    fn no_other_statistic_stands_in_for_the_mean() {
        assert_eq!(read("beam", "梁号,类别,长度(m)\nB1,个数,12\n,平均值,").records, ["B1"]);
        assert_eq!(read("beam", "梁号,类别,长度(m)\nB1,个数,12\n,最大值,9").error_cells(), ["B2"]);
    }

    #[test]
    fn a_mean_that_is_not_of_the_records_above_is_refused() {
        assert_eq!(read("ply", "名称,厚度(mm)\n面层,12\n平均值,40").error_cells(), ["A3"]);
        assert_eq!(read("ply", "名称,厚度(mm)\n面层,30\n基层,50\n平均值,40").error_cells(), [""; 0]);
    }

    #[test]
    fn the_mean_of_a_whole_table_is_no_part_of_its_last_record() {
        assert_eq!(read("beam", "梁号,记录人,长度(m)\nB1,张,9\n,平均值,8").records, ["B1 length=9"]);
    }
}
