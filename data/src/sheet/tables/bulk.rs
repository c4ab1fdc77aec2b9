//! The plain rows of a large text file, read side by side. It stops at the first row that needs any judgement and
//! leaves that to the careful reader, so the two give the same records on any number of threads.

use rayon::prelude::*;
use tiaowen_engine::admits;
use tiaowen_lang::Unit;
use tiaowen_lang::vocabulary::Input;

use super::column::{Column, Conventions, Reading};
use super::ids;
use super::records::{KEY_SEPARATOR, Records};
use super::table::{Table, Texts};
use crate::limits::ROWS;
use crate::sheet::formats::delimited::{Delimited, ends_field, field_length, past_line_end};
use crate::sheet::request::Request;
use crate::sheet::row::unwrapped;
use crate::sheet::words;
use crate::typed::plain_number;

/// Less than this many bytes are not worth the setting up.
const LEAST: usize = 16 << 10;
/// The bytes of a piece, and the most pieces in one round.
const PIECE: usize = 128 << 10;
const MOST_PIECES: usize = 16;

enum Role<'p> {
    Id,
    /// The id of the thing this many levels above the parent.
    Parent(usize),
    Input(Numbers<'p>),
    /// A column that is not read. One before the id may mark its row as a total.
    Other {
        may_label: bool,
    },
    /// A column that is not read, but whose next change is to be seen. It holds this label, or is blank.
    Unchanged(String),
}

struct Numbers<'p> {
    index: usize,
    column: &'p Column,
    input: &'p Input,
    unit: Option<Unit>,
    /// Any value strictly between these is possible.
    low: f64,
    high: f64,
}

struct Plan<'p> {
    request: &'p Request<'p>,
    roles: Vec<Role<'p>>,
    texts: &'p Texts,
    /// The columns whose bare numbers are percentages, and so are watched for their size.
    percentages: Vec<usize>,
    parents: usize,
    /// The ids above the last record.
    key: Vec<String>,
    delimiter: u8,
    conventions: Conventions,
}

/// Reads on from a record for as long as the rows are plain.
pub fn read(request: &Request, text: &mut Delimited, table: &mut Table, conventions: Conventions) {
    let is_worthwhile =
        text.text.len() - text.at >= LEAST && request.options.skip_rows.iter().all(|&line| line <= text.line);
    if !is_worthwhile || !has_plain_rows(request, table) {
        return;
    }
    let key = table.records.last_key().unwrap_or_default().split_terminator(KEY_SEPARATOR).map(str::to_owned).collect();
    let mut records = std::mem::take(&mut table.records);
    let layout = &table.layout;
    let plan = Plan {
        request,
        roles: (0..table.last_width).map(|at| Role::of(request, table, at)).collect(),
        texts: &table.texts,
        percentages: (0..layout.columns.len()).filter(|&index| layout.columns[index].is_percentage()).collect(),
        parents: layout.parents.len(),
        key,
        delimiter: text.delimiter,
        conventions,
    };
    read_rounds(&plan, text, &mut records);
    table.records = records;
}

/// Whether each row of a table can be read without a look at those around it.
fn has_plain_rows(request: &Request, table: &Table) -> bool {
    let layout = &table.layout;
    table.last_width >= layout.width
        && !layout.has_readings
        && !table.has_statistics
        && layout.owner.is_none()
        && request.case_input().is_none()
        && layout.columns.iter().all(|column| column.others.is_empty() && column.gauges.is_empty())
}

impl<'p> Role<'p> {
    fn of(request: &Request<'p>, table: &'p Table, at: usize) -> Self {
        let layout = &table.layout;
        if let Some(index) = layout.columns.iter().position(|column| column.at == at) {
            return Self::Input(Numbers::new(request, index, &layout.columns[index]));
        }
        if let Some(level) = request.kinds_above().position(|kind| layout.parents.contains(&(kind, at))) {
            return Self::Parent(level);
        }
        match table.labels.iter().find(|labels| labels.at == at) {
            _ if layout.id == Some(at) => Self::Id,
            _ if at >= layout.width => Self::Unchanged(String::new()),
            Some(labels) if labels.is_watched() => Self::Unchanged(labels.last().to_owned()),
            _ => Self::Other { may_label: layout.id.is_none_or(|id| at < id) },
        }
    }
}

fn read_rounds(plan: &Plan, text: &mut Delimited, all: &mut Records) {
    let (request, inputs) = (plan.request, all.columns.len());
    // The rounds grow, so that little is wasted in a file whose plain rows come a page at a time.
    let (mut count, mut buffers) = (1, Vec::new());
    while text.at < text.text.len() {
        let pieces = split(&text.text[text.at..], count);
        // The same buffers serve every round, because fresh memory is slow to touch.
        buffers.resize_with(pieces.len(), || Records::new(inputs));
        let lengths: Vec<_> =
            pieces.par_iter().zip(&mut buffers).map(|(piece, records)| plan.piece(piece, records)).collect();
        let stop = lengths.iter().zip(&pieces).position(|(length, piece)| *length < piece.len());
        let kept = stop.map_or(pieces.len(), |stop| stop + 1);
        let rows: usize = buffers[..kept].iter().map(Records::len).sum();
        all.absorb(&buffers[..kept], text.line);
        (text.at, text.line) = (text.at + lengths[..kept].iter().sum::<usize>(), text.line + rows as u32);
        if let Some(progress) = request.progress.filter(|_| count > 1) {
            progress(request.file, text.at as u64, text.text.len() as u64);
        }
        if stop.is_some() || text.line as usize > ROWS.most {
            return;
        }
        // So many plain rows promise more, and growing a step at a time would copy them over and over.
        if count * 2 == MOST_PIECES {
            let share = (text.text.len() - text.at) as f64 / lengths.iter().sum::<usize>() as f64;
            all.reserve(&buffers, share * 1.05);
        }
        count = MOST_PIECES.min(count * 2);
    }
}

/// Up to `count` pieces from the start of `text`, each of whole lines.
fn split(mut text: &str, count: usize) -> Vec<&str> {
    let next = || {
        let bytes = text.as_bytes();
        let line_end = memchr::memchr2(b'\n', b'\r', bytes.get(PIECE..).unwrap_or_default());
        let (piece, rest) = text.split_at(line_end.map_or(bytes.len(), |end| past_line_end(bytes, PIECE + end)));
        text = rest;
        Some(piece).filter(|piece| !piece.is_empty())
    };
    std::iter::from_fn(next).take(count).collect()
}

impl<'p> Numbers<'p> {
    fn new(request: &Request<'p>, index: usize, column: &'p Column) -> Self {
        let input = &request.dictionary.vocabulary[column.input];
        let low = if input.whole {
            f64::INFINITY
        } else {
            input.possible.low.map_or(f64::NEG_INFINITY, |edge| edge.at + 1e-6 * (1.0 + edge.at.abs()))
        };
        let high = input.possible.high.map_or(f64::INFINITY, |edge| edge.at - 1e-6 * (1.0 + edge.at.abs()));
        Self { index, column, input, unit: column.bare_unit(input), low, high }
    }
}

/// One row's cells, before it is known to be plain.
struct PendingRow<'t> {
    id: &'t str,
    parents: Vec<&'t str>,
    marked: Vec<usize>,
}

impl Plan<'_> {
    /// Replaces `records` with the plain rows that a piece starts with, and gives their length in bytes.
    fn piece(&self, text: &str, records: &mut Records) -> usize {
        records.clear();
        let mut pending =
            PendingRow { id: "", parents: self.key.iter().map(String::as_str).collect(), marked: Vec::new() };
        let mut group: Option<Vec<&str>> = None;
        let (mut key, mut at) = (String::new(), 0);
        while at < text.len() {
            let Some(next) = self.row(text, at, &mut pending, records) else { break };
            let record = records.len();
            for index in &self.percentages {
                let values = &mut records.columns[*index];
                match values.cells[record].abs() {
                    _ if pending.marked.contains(index) => values.any_marked = true,
                    size if size > values.largest_bare => values.largest_bare = size,
                    _ => {}
                }
            }
            if !pending.id.is_empty() {
                records.ids.push(pending.id);
            }
            records.lines.push(record as u32 + 1);
            match &mut group {
                _ if self.parents == 0 => {}
                _ if pending.parents[0].is_empty() && self.parents == 1 && self.follows_blanks() => {
                    records.parent_blank = records.parent_blank.or(Some(record as u32 + 1));
                }
                Some(group) if group.iter().zip(&pending.parents).all(|(a, b)| is_same(a, b)) => {
                    records.parent_repeated = true
                }
                _ => {
                    key.clear();
                    for id in &pending.parents {
                        key.push_str(id);
                        key.push(KEY_SEPARATOR);
                    }
                    records.group(record, &key);
                    group.get_or_insert_default().clone_from(&pending.parents);
                }
            }
            at = next;
        }
        let count = records.len();
        records.columns.iter_mut().for_each(|values| values.cells.truncate(count));
        at
    }

    /// Whether a blank for the parent's id means the one above.
    fn follows_blanks(&self) -> bool {
        !self.key[0].is_empty()
    }

    /// Pushes a row's values, and gives the start of the next row; none if it is not plain.
    #[inline]
    fn row<'t>(
        &self,
        text: &'t str,
        mut at: usize,
        pending: &mut PendingRow<'t>,
        records: &mut Records,
    ) -> Option<usize> {
        let (bytes, delimiter, point) = (text.as_bytes(), self.delimiter, self.conventions.decimal.mark());
        let mut has_value = false;
        pending.marked.clear();
        for (position, role) in self.roles.iter().enumerate() {
            if position > 0 {
                if bytes.get(at) != Some(&delimiter) {
                    return None;
                }
                at += 1;
            }
            if let Role::Input(Numbers { index, input, unit: Some(unit), low, high, .. }) = role
                && point != delimiter
                && let Some((number, length)) = plain_number(&bytes[at..], point)
                && ends_field(bytes.get(at + length), delimiter)
            {
                let value = unit.to_si(number);
                (*low < value && value < *high || admits(input, value).is_ok()).then_some(())?;
                records.columns[*index].cells.push(value);
                (at, has_value) = (at + length, true);
                continue;
            }
            let length = field_length(&bytes[at..], delimiter);
            match (role, &text[at..at + length]) {
                (Role::Id, id) if ids::is_plain(id) => pending.id = id,
                (Role::Parent(level), id) if ids::is_plain(id) => pending.parents[*level] = id,
                (_, field) => has_value |= self.cell(role, unquoted(field)?, pending, records)?,
            }
            at += length;
        }
        (has_value && bytes.get(at) != Some(&delimiter)).then(|| past_line_end(bytes, at))
    }

    /// Reads a cell that is not a plain number, and says whether it is a value.
    fn cell<'t>(
        &self,
        role: &Role,
        text: &'t str,
        pending: &mut PendingRow<'t>,
        records: &mut Records,
    ) -> Option<bool> {
        let dictionary = self.request.dictionary;
        let is_ordinary =
            || words::is_code(text) || !dictionary.is_label(text) && !words::is_summary(text) && !words::is_ditto(text);
        let is_name = || {
            ids::is_plain(text)
                || is_ordinary()
                    && !words::is_missing(text)
                    && !words::is_full_width(text)
                    && ids::Flaw::of(text).is_none()
        };
        match role {
            Role::Id if is_name() => pending.id = text,
            Role::Parent(0) if text.is_empty() && self.parents == 1 && self.follows_blanks() => {
                pending.parents[0] = text
            }
            Role::Parent(level) if is_name() => pending.parents[*level] = text,
            Role::Other { .. } | Role::Unchanged(_) if words::voids_row(text) => return None,
            Role::Other { may_label } if !may_label || text.is_empty() || is_ordinary() => {}
            Role::Unchanged(label) if text.is_empty() || text == label => {}
            Role::Input(Numbers { index, column, .. }) => {
                let value = match column.read(dictionary.vocabulary, text, self.conventions) {
                    Reading::Blank | Reading::Missing => f64::NAN,
                    Reading::Bare(value) | Reading::Yearless(value) => value,
                    Reading::Value(value) => {
                        pending.marked.push(*index);
                        value
                    }
                    Reading::Text => {
                        records.columns[*index].cells.push(self.texts.cell_of(text).filter(|_| is_ordinary())?);
                        return Some(false);
                    }
                    _ => return None,
                };
                records.columns[*index].cells.push(value);
                return Some(!value.is_nan());
            }
            _ => return None,
        }
        Some(false)
    }
}

/// Empty texts are common here, and the system's comparison is many times slower on them.
#[inline]
fn is_same(a: &str, b: &str) -> bool {
    a.len() == b.len() && (a.is_empty() || a == b)
}

/// A field's text, if its quotes, if any, are simply around it.
#[inline]
fn unquoted(field: &str) -> Option<&str> {
    let inside = field.strip_prefix('"').and_then(|inside| inside.strip_suffix('"')).unwrap_or(field);
    inside.bytes().all(|byte| byte != b'"').then(|| unwrapped(inside))
}
