//! Text whose columns are lined up with spaces. A blank cell leaves no trace but its gap, so a short row is placed by
//! where its words stand, and is marked if that leaves any doubt.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::delimited::{DELIMITER_SAMPLE, Separated};
use super::grid::Book;
use super::refusal::Failure;
use crate::limits::COLUMNS;
use crate::sheet::row::Mark;
use crate::sheet::words;
use crate::typed::{narrow, parse_unit};

/// How much space parts two cells.
#[derive(Clone, Copy, PartialEq)]
pub enum Gap {
    /// Two spaces or more, so that a heading may have one within it.
    Wide,
    Any,
}

type Measure = fn(&str) -> usize;

/// The ways in which writers pad text: by its width on a screen, by its characters, or by its bytes.
const MEASURES: [Measure; 3] = [|text| text.width_cjk(), |text| text.chars().count(), str::len];

/// A line's cells, each as a range of its bytes.
struct Line<'t> {
    text: &'t str,
    cells: Vec<Range<usize>>,
}

impl Gap {
    /// The gap that sets the headings apart, if one does so better than any delimiter.
    pub fn better_than(separated: &Separated, is_heading: &dyn Fn(&str) -> bool) -> Option<Self> {
        let sample = || lines(&separated.text).take(DELIMITER_SAMPLE).filter(|line| line.len() < 16 * COLUMNS.most);
        let score = |gap| {
            let scores =
                sample().map(|text| Line::new(text, gap)).map(|line| (line.headings(is_heading), line.cells.len()));
            scores.max().unwrap_or_default()
        };
        let (wide, any) = (score(Self::Wide), score(Self::Any));
        let records = || sample().map(|text| Line::new(text, Self::Any)).filter(Line::is_record);
        // The words of `Item no.` are each a heading too, but the rows show how many columns there are.
        let wide_fits = wide.0 > 1 && records().any(|line| line.cells.len() == wide.1);
        let is_wide = wide_fits || wide.0 >= any.0 && wide.1 > 1;
        let (gap, (headings, cells)) = if is_wide { (Self::Wide, wide) } else { (Self::Any, any) };
        let (delimited_headings, delimited_cells) = separated.score;
        let is_one_column = delimited_cells < 2 && headings >= delimited_headings;

        (cells > 1 && (is_one_column || headings > delimited_headings.max(1)) && records().next().is_some())
            .then_some(gap)
    }
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.trim_end_matches('\u{1a}').split(if text.contains('\n') { '\n' } else { '\r' }).map(str::trim_end)
}

pub fn read(book: &mut Book, text: &str, gap: Gap, is_heading: &dyn Fn(&str) -> bool) -> Result<(), Failure> {
    // Until there is a header, the columns are those of the fullest row of values.
    let records = lines(text).take(DELIMITER_SAMPLE).map(|text| Line::new(text, gap)).filter(Line::is_record);
    let mut guide = records.max_by_key(|line| line.cells.len()).unwrap_or(Line::new("", gap));
    let mut measures = MEASURES[..2].to_vec();
    for (row, text) in (0..).zip(lines(text)).filter(|(_, text)| !is_rule(text)) {
        let mut line = Line::new(text, gap);
        COLUMNS.check(line.cells.len(), book.file)?;
        let is_header = !line.is_record() && line.headings(is_heading) > 1;
        if is_header && (line.cells.len() >= guide.cells.len() || line.columns_under(&guide, &measures).is_none()) {
            guide = Line::new(text, gap);
        }
        // A value that fills its column leaves a single space.
        let closer = Line::new(text, Gap::Any);
        if line.cells.len() < guide.cells.len()
            && closer.cells.len() == guide.cells.len()
            && closer.is_numbers_apart(&line)
        {
            line = closer;
        }
        if line.is_record() && line.cells.len() == guide.cells.len() {
            measures = line.measures_that_align(&guide).unwrap_or(measures);
        }
        let placed = line.columns_under(&guide, &measures);
        let mark = (placed.is_none() && line.is_record()).then_some(Mark::Misaligned);
        let columns = placed.unwrap_or_else(|| (0..line.cells.len()).collect());
        for (cell, column) in line.texts().zip(columns) {
            book.put_text(row, column as u32, cell, mark)?;
        }
    }
    Ok(book.end_sheet()?)
}

/// Whether a line only rules off others.
fn is_rule(text: &str) -> bool {
    text.chars().all(|c| c.is_whitespace() || matches!(c, '-' | '=' | '_' | '+' | '*' | '─' | '━' | '═'))
}

impl<'t> Line<'t> {
    fn new(text: &'t str, gap: Gap) -> Self {
        let mut cells: Vec<Range<usize>> = Vec::new();
        for word in text.split_whitespace() {
            let start = word.as_ptr().addr() - text.as_ptr().addr();
            let goes_on = |last: &&mut Range<usize>| {
                &text[last.end..start] == " " && (gap == Gap::Wide || belongs_after(&text[(**last).clone()], word))
            };
            match cells.last_mut().filter(goes_on) {
                Some(last) => last.end = start + word.len(),
                None => cells.push(start..start + word.len()),
            }
        }
        Self { text, cells }
    }

    fn texts(&self) -> impl Iterator<Item = &'t str> + Clone {
        self.cells.iter().map(|cell| &self.text[cell.clone()])
    }

    fn headings(&self, is_heading: &dyn Fn(&str) -> bool) -> usize {
        self.texts().filter(|text| is_heading(text)).count()
    }

    fn is_record(&self) -> bool {
        self.cells.len() > 1 && self.texts().any(words::is_number)
    }

    /// Whether each cell that this parts and `wider` does not has a number in it, and so is no remark with a space.
    fn is_numbers_apart(&self, wider: &Self) -> bool {
        let is_parted = |cell: &&Range<usize>| !self.cells.contains(cell);
        wider.cells.iter().filter(is_parted).all(|cell| self.text[cell.clone()].split(' ').any(words::is_number))
    }

    /// Where each cell starts and ends, by one measure.
    fn extents(&self, measure: Measure) -> Vec<Range<usize>> {
        let (mut byte, mut place) = (0, 0);
        let mut reach = |to: usize| {
            (byte, place) = (to, place + measure(&self.text[byte..to]));
            place
        };
        self.cells.iter().map(|cell| reach(cell.start)..reach(cell.end)).collect()
    }

    /// The measures by which a full row stands exactly under its headings, if there are any.
    fn measures_that_align(&self, guide: &Self) -> Option<Vec<Measure>> {
        let aligns = |&measure: &Measure| {
            self.extents(measure).iter().zip(&guide.extents(measure)).all(|(a, b)| shares_an_edge(a, b))
        };
        Some(MEASURES.into_iter().filter(aligns).collect::<Vec<_>>()).filter(|measures| !measures.is_empty())
    }

    /// The column of each cell. A full row is taken in order, and a short one by any measure that lines it up exactly.
    fn columns_under(&self, guide: &Self, measures: &[Measure]) -> Option<Vec<usize>> {
        if self.cells.len() >= guide.cells.len() {
            return (self.cells.len() == guide.cells.len()).then(|| (0..self.cells.len()).collect());
        }
        let is_padded = |line: &Self| line.text.contains("  ") || line.text.contains('\u{3000}');
        if !is_padded(guide) && !is_padded(self) {
            return None;
        }

        let overlaps = |a: &Range<usize>, b: &Range<usize>| a.start < b.end && b.start < a.end;
        let agreed = |fits: &dyn Fn(&Range<usize>, &Range<usize>) -> bool| {
            let mut placings = measures.iter().filter_map(|&measure| self.placed(guide, measure, fits));
            placings.next().filter(|first| placings.all(|other| other == *first))
        };
        agreed(&shares_an_edge).or_else(|| agreed(&overlaps))
    }

    fn placed(
        &self,
        guide: &Self,
        measure: Measure,
        fits: &dyn Fn(&Range<usize>, &Range<usize>) -> bool,
    ) -> Option<Vec<usize>> {
        let heads = guide.extents(measure);
        let column = |cell: Range<usize>| {
            let mut under = (0..heads.len()).filter(|&column| fits(&cell, &heads[column]));
            under.next().filter(|_| under.next().is_none())
        };
        let columns: Vec<_> = self.extents(measure).into_iter().map(column).collect::<Option<_>>()?;
        columns.is_sorted_by(|a, b| a < b).then_some(columns)
    }
}

fn shares_an_edge(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start == b.start || a.end == b.end
}

/// Whether a word after one space is the rest of a cell: a unit, or the time after a date.
fn belongs_after(cell: &str, word: &str) -> bool {
    let is_unit = words::is_number(cell) && word.is_ascii() && word != "-" && word != "/" && parse_unit(word).is_some();
    let is_time = word.contains(':') && words::is_date(&narrow(cell)) && !cell.contains(':');
    word.starts_with(['(', '（', '[']) || is_unit || is_time
}

#[cfg(test)]
mod tests {
    use super::super::shown;

    #[test]
    fn a_blank_cell_is_told_by_its_gap() {
        assert_eq!(
            shown("id   a      c d\n---  ---  ---\nK1   8.2 m  30\nK2          70"),
            ["id|a|c d", "K1|8.2 m|30", "K2||70"]
        );
        assert_eq!(shown("  id     a     b\n  K1   8.2    30\n  K2          70"), ["id|a|b", "K1|8.2|30", "K2||70"]);
    }

    #[test]
    fn a_short_row_that_is_not_lined_up_is_marked() {
        assert_eq!(shown("id a b\nK1 8.2 30\nK2 70"), ["id|a|b", "K1|8.2|30", "K2!|70!"]);
    }
}
