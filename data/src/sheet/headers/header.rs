//! A header's rows to each column's heading and meaning.

use tiaowen_lang::Unit;

use super::names;
use crate::sheet::dictionary::{Match, Meaning};
use crate::sheet::heading::Heading;
use crate::sheet::log::Log;
use crate::sheet::request::Request;
use crate::sheet::row::{Merged, Row, column_of};
use crate::sheet::words::{self, Statistic};
use crate::typed::{fold, narrow};

pub struct Header {
    /// The lines of its rows. There are none if the project file maps the columns of a sheet that has no header.
    pub lines: Vec<u32>,
    /// The line at which errors in it are shown.
    pub first_line: u32,
    /// From the left.
    pub columns: Vec<HeaderColumn>,
}

#[derive(Default)]
pub struct HeaderColumn {
    pub heading: Heading,
    /// The row of its first words.
    pub line: u32,
    pub found: Option<Match>,
    /// Which of the project file's `columns` names it.
    pub mapping: Option<usize>,
    pub qualifier: Option<Qualifier>,
}

/// Words that were set aside to find a heading's meaning.
#[derive(Clone, PartialEq)]
pub enum Qualifier {
    /// The one parent or case whose values the column holds.
    Owner(String),
    /// It is one of several gauges on the same thing.
    Gauge,
    /// It is the statistic that is wanted.
    Statistic,
}

impl HeaderColumn {
    fn new(request: &Request, cells: &[&str], line: u32) -> Self {
        let heading = Heading::new(cells);
        let whole = request.dictionary.find(&heading, request.kind);
        // A name may have been passed over as that of a group.
        let is_plain = whole.as_ref().is_some_and(|found| !found.under_group && found.not_a_unit.is_none());
        let has_owner = cells.iter().any(|cell| owner_in(request, cell).is_some());
        let qualified = if is_plain && !has_owner { None } else { qualified(request, cells) };
        match qualified {
            Some((qualifier, found, unit)) => {
                Self { heading: heading.with_unit(unit), line, found, mapping: None, qualifier: Some(qualifier) }
            }
            None => Self { heading, line, found: whole, mapping: None, qualifier: None },
        }
    }

    pub fn meaning(&self) -> Option<Meaning> {
        self.found.as_ref()?.meanings.first().copied()
    }

    pub fn is_input(&self) -> bool {
        matches!(self.meaning(), Some(Meaning::Input(_)))
    }

    pub fn has_heading(&self) -> bool {
        !self.heading.text.is_empty()
    }

    pub fn owner(&self) -> Option<&str> {
        if let Some(Qualifier::Owner(name)) = &self.qualifier { Some(name) } else { None }
    }

    fn map(&mut self, position: usize, to: Option<Meaning>) {
        let unit = self.found.take().and_then(|found| found.unit).or_else(|| self.heading.any_unit());
        self.found = to.map(|meaning| Match { meanings: vec![meaning], unit, ..Match::default() });
        self.mapping = Some(position);
    }
}

/// The parent or case that a cell names, unless its code is part of a known heading.
fn owner_in(request: &Request, cell: &str) -> Option<String> {
    let (owner, _) = names::split_owner(request, cell)?;
    let is_of_heading = request.is_heading(cell) && Heading::new(&[cell]).folded().contains(&fold(&owner));
    (!is_of_heading).then_some(owner)
}

/// What a heading means without the name of a gauge, an owner or a statistic, and its unit.
fn qualified(request: &Request, cells: &[&str]) -> Option<(Qualifier, Option<Match>, Option<Unit>)> {
    let find = |rest: &Heading| request.dictionary.find(rest, request.kind);
    let as_gauge = || {
        let rest = with_one_changed(cells, names::without_gauge).filter(|_| request.is_numbered())?;
        let found = find(&rest).or_else(|| only_by_unit(request, &rest))?;
        Some((Qualifier::Gauge, Some(found), rest.any_unit()))
    };
    // A bare number may as well count repeats of some other measure, which must not be averaged.
    let as_numbered_gauge = || {
        let rest = with_one_changed(cells, names::without_number).filter(|_| request.is_numbered())?;
        let is_gauged =
            |found: &Match| found.unit.as_ref().and_then(|unit| gauged_input(request, unit)) == Some(found.meanings[0]);
        let by_unit = || only_by_unit(request, &rest).filter(|_| !rest.parts.is_empty());
        Some((Qualifier::Gauge, Some(find(&rest).filter(is_gauged).or_else(by_unit)?), rest.any_unit()))
    };
    let as_owned = || {
        let owner = cells.iter().find_map(|cell| owner_in(request, cell))?;
        let strip =
            |cell: &str| names::split_owner(request, cell).filter(|split| split.0 == owner).map(|split| split.1);
        let rest = with_one_changed(cells, strip)?;
        Some((Qualifier::Owner(owner), find(&rest), rest.any_unit()))
    };
    let as_statistic = || {
        let rest = with_one_changed(cells, |cell| without_statistic(request, cell))?;
        let found = find(&rest).filter(|found| matches!(found.meanings[0], Meaning::Input(_)))?;
        Some((Qualifier::Statistic, Some(found), rest.any_unit()))
    };
    as_gauge().or_else(as_owned).or_else(as_numbered_gauge).or_else(as_statistic)
}

/// The heading with the first cell that `strip` can shorten, shortened.
fn with_one_changed(cells: &[&str], strip: impl Fn(&str) -> Option<String>) -> Option<Heading> {
    let (position, rest) = cells.iter().enumerate().find_map(|(position, cell)| Some((position, strip(cell)?)))?;
    let mut cells = cells.to_vec();
    cells[position] = &rest;
    Some(Heading::new(&cells))
}

/// A gauge measures the first input that takes its unit.
fn gauged_input(request: &Request, unit: &Unit) -> Option<Meaning> {
    let vocabulary = request.vocabulary();
    let mut inputs = vocabulary[request.kind].inputs.iter().copied();
    inputs.find(|&input| vocabulary[input].ty.dimension() == Some(unit.dimension())).map(Meaning::Input)
}

fn only_by_unit(request: &Request, rest: &Heading) -> Option<Match> {
    let has_no_name = rest.parts.iter().all(|part| names::is_word_for_gauges(part));
    let meaning = gauged_input(request, rest.unit.as_ref()?).filter(|_| has_no_name)?;
    Some(Match { meanings: vec![meaning], unit: rest.unit.clone(), ..Match::default() })
}

/// A cell without the wanted statistic, which may be all of it, its start, its end, or in brackets.
fn without_statistic(request: &Request, cell: &str) -> Option<String> {
    let cell = narrow(cell);
    let is_wanted =
        |words: &str| request.wants_statistic(words) && words::statistic(words) != Some(Statistic::Measured);
    if let Some(bracket) = cell.split(['(', ')']).skip(1).step_by(2).find(|words| is_wanted(words)) {
        return Some(cell.replace(&format!("({bracket})"), ""));
    }
    let (name, unit) = cell.split_at(cell.find(['(', '/']).unwrap_or(cell.len()));
    let cuts = || name.char_indices().map(|(at, _)| name.split_at(at)).take(words::LONGEST);
    let ends = cuts().find(|(_, end)| is_wanted(end)).map(|(start, _)| start);
    let starts = || cuts().filter(|(start, end)| is_wanted(start) && !end.starts_with('值')).map(|(_, end)| end).next();
    ends.or_else(starts).map(|rest| format!("{rest}{unit}"))
}

impl Header {
    pub fn new(request: &Request, rows: &[Row]) -> Self {
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        Self::with_width(request, rows, width, rows.first().map_or(0, |row| row.line))
    }

    /// A header of at least so many columns, whose rows may be none.
    pub fn with_width(request: &Request, rows: &[Row], width: usize, first_line: u32) -> Self {
        let column = |at| {
            let mut cells: Vec<_> = (0..rows.len()).map(|level| cell_over(rows, level, at)).collect();
            let line = cells.iter().position(|cell| !cell.is_empty()).map_or(first_line, |level| rows[level].line);
            cells.retain(|cell| !cell.is_empty());
            cells.dedup();
            HeaderColumn::new(request, &cells, line)
        };
        let width = rows.iter().map(|row| row.cells.len()).fold(width, usize::max);
        let lines = rows.iter().map(|row| row.line).collect();
        let mut header = Self { lines, first_line, columns: (0..width).map(column).collect() };
        header.apply_mappings(request);
        header.drop_idle_qualifiers(request);
        header
    }

    /// A name in the project file's `columns` is a heading if one has it that no other letter names, and otherwise a letter.
    fn apply_mappings(&mut self, request: &Request) {
        for (position, mapping) in request.options.columns.iter().enumerate() {
            let name = fold(&mapping.name);
            let mut named: Vec<_> =
                (0..self.columns.len()).filter(|&at| self.columns[at].heading.is_called(&name)).collect();
            let is_lettered =
                |at: &usize| request.options.columns.iter().any(|other| column_of(&other.name) == Some(*at));
            if column_of(&mapping.name).is_some() {
                named.retain(|at| !is_lettered(at));
            }
            if named.is_empty() && !Log::is_turned(self.first_line) {
                named.extend(column_of(&mapping.name).filter(|&at| at < self.columns.len()));
            }
            named.into_iter().for_each(|at| self.columns[at].map(position, mapping.to));
        }
    }

    fn drop_idle_qualifiers(&mut self, request: &Request) {
        let is_idle: Vec<bool> = self.columns.iter().map(|column| self.is_idle(request, column)).collect();
        for (column, _) in self.columns.iter_mut().zip(is_idle).filter(|(_, is_idle)| *is_idle) {
            column.qualifier = None;
            if column.mapping.is_none() {
                column.found = None;
            }
        }
    }

    /// Whether the rest of the header shows that a column's qualifier was misjudged.
    fn is_idle(&self, request: &Request, column: &HeaderColumn) -> bool {
        let mut plain_inputs = self.columns.iter().filter(|other| other.is_input() && other.qualifier.is_none());
        match &column.qualifier {
            // A code alone may be any symbol. A parent's id alone is kept where the table needs it, to be asked about.
            Some(Qualifier::Owner(name)) => {
                let has_input = self.columns.iter().any(|other| other.is_input() && other.owner() == Some(name));
                let is_needed = request.is_numbered() && (request.is_parent)(name) && plain_inputs.nth(1).is_none();
                !has_input && !is_needed
            }
            // A mean with no ids beside it is a summary of other rows.
            Some(Qualifier::Statistic) => {
                let has_id =
                    self.columns.iter().any(|other| matches!(other.meaning(), Some(Meaning::Id(_) | Meaning::AnyId)));
                !(has_id
                    || request.is_numbered()
                    || request.case_input().is_some()
                    || request.options.statistic.is_some())
            }
            // Where every input is numbered, the numbers count tables or entries.
            Some(Qualifier::Gauge) => plain_inputs.next().is_none(),
            None => false,
        }
    }

    /// How many of its columns have a meaning.
    pub fn known(&self) -> usize {
        self.columns.iter().filter(|column| column.found.is_some()).count()
    }

    /// The first column that has a heading.
    pub fn first_column(&self) -> usize {
        self.columns.iter().position(HeaderColumn::has_heading).unwrap_or(0)
    }
}

/// The words at one level of a header that hold for a column. A group's name holds for each column under it.
fn cell_over<'r>(rows: &'r [Row], level: usize, column: usize) -> &'r str {
    let row = &rows[level];
    let has_lower = |column| rows[level + 1..].iter().any(|row| !row.own(column).is_empty());
    if !row.text(column).is_empty() || !has_lower(column) {
        return row.text(column);
    }
    if row.cells.iter().any(|cell| cell.merged == Merged::Across) {
        return row.cells.get(column).map_or("", |cell| &cell.text);
    }
    // Text files lose their merges: a group goes on to the right until something else begins, here or above.
    let begins = |column| rows[..=level].iter().any(|row| !row.text(column).is_empty());
    (0..=column).rev().take_while(|&left| has_lower(left)).find(|&left| begins(left)).map_or("", |left| row.text(left))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sheet::fixture::{read, rows};

    #[test]
    fn a_group_holds_for_the_columns_up_to_the_next() {
        let rows = rows("id,a,,b\n,x,y,x");
        assert_eq!([0, 1, 2, 3].map(|column| cell_over(&rows, 0, column)), ["id", "a", "a", "b"]);
    }

    #[test]
    fn of_several_statistics_across_the_mean_is_taken() {
        for header in [
            "梁号,长度(m),,\n,最大值,平均值,个数",
            "梁号,最大长度(m),平均长度(m),个数",
            "梁号,长度(最大)(m),长度(平均)(m),个数",
        ] {
            assert_eq!(read("beam", &format!("{header}\nB1,9,8,12")).records, ["B1 length=8"], "{header}");
        }
    }
}
