//! Tables whose headings run down a column. Each band of rows is turned, so that its columns read as rows do.

use std::sync::Arc;

use crate::sheet::dictionary::Meaning;
use crate::sheet::formats::Rows;
use crate::sheet::heading::Heading;
use crate::sheet::log::Log;
use crate::sheet::request::Request;
use crate::sheet::row::{Cell, Merged, Row};
use crate::sheet::words;
use crate::typed::narrow;

/// The most rows that a band may have.
const TALLEST: usize = 200;

/// Rows that each open with a heading, and go on with its values.
pub struct Band<'s> {
    rows: Vec<HeadedRow<'s>>,
    /// The first column of values.
    start: usize,
}

/// A band as a table, for one parent.
pub struct TurnedTable {
    /// The parent's id, if the band's headings give it.
    pub parent: Option<String>,
    pub header: Vec<Row<'static>>,
    pub records: Vec<Row<'static>>,
}

/// A row of a band.
struct HeadedRow<'s> {
    row: Row<'s>,
    /// The cells of its heading, by column.
    labels: Vec<String>,
    parent: Option<String>,
    meanings: Vec<Meaning>,
}

impl<'s> Band<'s> {
    /// The band that opens at `row`, if one does; `rest` moves past it. The last of several may have just one value.
    pub fn find(request: &Request, row: &Row<'s>, rest: &mut Rows<'s>, follows_band: bool) -> Option<Self> {
        let (heading, _) = row.filled().take(3).find(|(_, text)| request.is_heading(split_id(request, text).1))?;
        let is_value = |text: &str| words::is_number(text) || words::is_like_id(text, "") && !request.is_heading(text);
        let (start, _) = row.filled().find(|&(column, text)| column > heading && is_value(text))?;
        let values = row.filled().filter(|&(column, _)| column >= start);
        let first = HeadedRow::new(request, row.clone(), start, None);
        let is_alone = values.clone().nth(1).is_none() && (!follows_band || first.names_parent(request));
        if first.meanings.is_empty() || is_alone || values.clone().any(|(_, text)| request.is_heading(text)) {
            return None;
        }
        let (mut band, mut ahead) = (Self { rows: vec![first], start }, rest.clone());
        while band.rows.len() < TALLEST {
            let mut further = ahead.clone();
            let Some(lower) = further.next().ok().flatten() else { break };
            if !request.options.skip_rows.contains(&lower.line) {
                let headed = HeadedRow::new(request, lower, start, band.rows.last());
                if !band.goes_on_in(request, &headed) {
                    break;
                }
                band.rows.push(headed);
            }
            ahead = further;
        }
        let inputs = band.rows.iter().filter(|headed| matches!(headed.meanings[..], [Meaning::Input(_), ..])).count();
        let has_id = band.rows.iter().any(|headed| headed.meanings.contains(&Meaning::Id(request.kind)));
        let is_table = inputs > 0 && has_id || inputs > 1 && request.is_numbered();
        if !is_table {
            return None;
        }
        *rest = ahead;
        Some(band)
    }

    fn goes_on_in(&self, request: &Request, lower: &HeadedRow) -> bool {
        let values = lower.row.filled().filter(|&(column, _)| column >= self.start);
        if lower.labels.iter().all(String::is_empty) || lower.names_parent(request) {
            return false;
        }
        if lower.meanings.is_empty() {
            return values.clone().nth(1).is_some()
                && values.clone().all(|(_, text)| !request.dictionary.is_label(text));
        }
        let is_same_table = |headed: &&HeadedRow| headed.parent.is_none() || headed.parent == lower.parent;
        !self.rows.iter().filter(is_same_table).any(|headed| headed.labels == lower.labels)
    }

    /// A table for each parent that the band names, with the rows that name none. `log` learns where each cell is.
    pub fn turn(&self, log: &mut Log) -> Vec<TurnedTable> {
        let mut parents: Vec<Option<&String>> = Vec::new();
        for parent in self.rows.iter().map(|headed| headed.parent.as_ref()).filter(Option::is_some) {
            parents.extend((!parents.contains(&parent)).then_some(parent));
        }
        parents.extend(parents.is_empty().then_some(None));
        parents.into_iter().map(|parent| self.turn_for(parent, log)).collect()
    }

    fn turn_for(&self, parent: Option<&String>, log: &mut Log) -> TurnedTable {
        let is_for_parent = |headed: &&HeadedRow| headed.parent.is_none() || headed.parent.as_ref() == parent;
        let rows: Vec<_> = self.rows.iter().filter(is_for_parent).collect();
        let lines: Arc<[u32]> = rows.iter().map(|headed| headed.row.line).collect();
        // A heading's cells are already whole, so each level is filled to keep groups from spreading.
        let line = log.turn(self.start - 1, &lines);
        let level = |level| Row::new(line, rows.iter().map(|headed| headed.label_up_to(level).to_owned()));
        let header = (0..self.start).map(level).collect();
        let width = rows.iter().map(|headed| headed.row.cells.len()).max().unwrap_or(0);
        let first = rows.iter().filter_map(|headed| headed.first_number()).fold(self.start, usize::min);
        let records = (first..width).filter_map(|column| {
            let cells: Vec<_> = rows.iter().map(|headed| headed.value(column, self.start)).collect();
            // A parent's own rows may end before those that all share.
            let is_own =
                |(headed, cell): (&&HeadedRow, &Cell)| headed.parent.as_ref() == parent && !cell.text.is_empty();
            rows.iter().zip(&cells).any(is_own).then(|| Row { line: log.turn(column, &lines), cells })
        });
        TurnedTable { parent: parent.cloned(), header, records: records.collect() }
    }
}

impl<'s> HeadedRow<'s> {
    fn new(request: &Request, row: Row<'s>, start: usize, above: Option<&Self>) -> Self {
        let mut parent = above.and_then(|above| above.parent.clone());
        let mut labels = vec![String::new(); start];
        for (column, label) in labels.iter_mut().enumerate() {
            let text = row.text(column);
            if !words::is_number(text) && !words::is_missing(text) {
                let (id, heading) = split_id(request, text);
                parent = id.map(str::to_owned).or(parent);
                heading.clone_into(label);
            }
        }
        // Text files lose their merges: a group's name holds for the rows below that have only their own.
        let own = labels.iter().position(|label| !label.is_empty()).filter(|&own| own > 0 && row.text(0).is_empty());
        if let Some((own, above)) = own.zip(above).filter(|(own, above)| !above.labels[*own].is_empty()) {
            labels[..own].clone_from_slice(&above.labels[..own]);
        }
        let cells: Vec<_> = labels.iter().map(String::as_str).filter(|label| !label.is_empty()).collect();
        let heading = Heading::new(&cells);
        let found = request.dictionary.find(&heading, request.kind).map(|found| found.meanings);
        Self {
            row,
            labels,
            parent,
            meanings: request.mapped(&heading).map_or(found.unwrap_or_default(), Vec::from_iter),
        }
    }

    fn names_parent(&self, request: &Request) -> bool {
        matches!(self.meanings[..], [Meaning::Id(kind), ..] if kind != request.kind)
    }

    fn label_up_to(&self, level: usize) -> &str {
        let filled = |label: &&String| !label.is_empty();
        self.labels[..=level].iter().rfind(filled).or_else(|| self.labels.iter().find(filled)).map_or("", |label| label)
    }

    fn first_number(&self) -> Option<usize> {
        self.row.filled().find(|(_, text)| words::is_number(text)).map(|(column, _)| column)
    }

    fn value(&self, column: usize, start: usize) -> Cell<'static> {
        let cell = self.row.cells.get(column).filter(|cell| column >= start || words::is_number(&cell.text));
        let copy = |cell: &Cell| Cell { text: cell.text.to_string().into(), merged: Merged::No, mark: cell.mark };
        cell.map(copy).unwrap_or_default()
    }
}

/// The parent's id with which a heading's cell opens, if it does, and the rest of the cell.
fn split_id<'t>(request: &Request, text: &'t str) -> (Option<&'t str>, &'t str) {
    let (id, rest) =
        text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric() && !"-#".contains(c)).unwrap_or(text.len()));
    let is_id = request.is_numbered()
        && words::is_code(id)
        && !words::is_number(&narrow(text))
        && (rest.is_empty() || request.is_heading(rest.trim()))
        && !request.is_heading(text);
    if is_id { (Some(id), rest.trim()) } else { (None, text) }
}
