//! Goes down one sheet, from header to header, and gathers its tables.

use tiaowen_lang::vocabulary::KindId;
use tiaowen_lang::{Diagnostic, Text, text};

use super::formats::{Grid, Rows};
use super::headers::bands::Band;
use super::headers::header::Header;
use super::headers::kinds::{self, Subject};
use super::headers::{find, names};
use super::log::{Log, Remark};
use super::request::Request;
use super::row::Row;
use super::tables::column::Conventions;
use super::tables::fill::{self, NewRecord};
use super::tables::form::{self, Form};
use super::tables::layout::{Layout, Owner};
use super::tables::plan::Planner;
use super::tables::row_kind::{self, RowKind};
use super::tables::table::Table;
use super::tables::{bulk, finish, statistics};
use super::words;
use crate::limits::ROWS_ABOVE_HEADER;
use crate::typed::Decimal;

/// How many rows outside any table are kept, to see whether they are records that have lost their header.
const MOST_STRAYS: usize = 50;
/// How many rows show the width of a sheet that has no header.
const WIDTH_SAMPLE: usize = 20;

/// What was found in one sheet.
#[derive(Clone)]
pub struct Sheet {
    pub tables: Vec<Table>,
    pub log: Log,
    /// The kind of a table in it that is not of the kind wanted.
    pub other_kind: Option<KindId>,
    /// Rows of numbers under no header: each one's line, and the shape of its cells.
    pub strays: Vec<(u32, Vec<String>)>,
}

/// How the first header is found, unless the project file names its rows.
#[derive(Clone, Copy, PartialEq)]
pub enum Search {
    ByHeadings,
    /// As the words above the first row that fits the columns which the project file maps by letter.
    ByLetters,
}

/// What the rows at hand are under.
#[derive(Clone, Copy, PartialEq)]
enum Under {
    Nothing,
    Header,
    /// A header from which words across the table have cut them off.
    BrokenHeader,
    /// A table that ran across the sheet.
    Band,
    OtherKind,
}

struct Scan<'r, 's> {
    request: &'r Request<'r>,
    search: Search,
    rows: Rows<'s>,
    grid: Option<&'s Grid>,
    sheet: Sheet,
    form: Form,
    under: Under,
    /// The tables under the last header.
    open: Vec<Table>,
    /// The last rows that were not records, in case they turn out to be the top of a header.
    unread: Vec<Row<'s>>,
    /// The rows of a header that was not found by its headings, to know it again.
    unknown_header: Vec<Row<'s>>,
    /// How many rows have been under no header.
    headless: usize,
}

pub fn scan<'s>(request: &Request, search: Search, rows: Rows<'s>, grid: Option<&'s Grid>) -> Sheet {
    let name = grid.and_then(|grid| grid.name.as_deref());
    let mut log = Log::new(request.file, name);
    let decimal = if let Rows::Delimited(text) = &rows { text.decimal() } else { Decimal::Point };
    if decimal == Decimal::Comma {
        log.note(text!("数中的逗号按小数点读取", "a comma in a number is read as its decimal mark"));
    }
    let mut form = Form::new(request, name.unwrap_or_default(), Conventions { decimal, year: None });
    for caption in grid.iter().flat_map(|grid| &grid.captions) {
        form.read(request, &Row::new(0, [caption.as_str()]), &mut log);
    }
    let sheet = Sheet { tables: Vec::new(), log, other_kind: None, strays: Vec::new() };
    let (open, unread, unknown_header) = Default::default();
    let mut scan = Scan {
        request,
        search,
        rows,
        grid,
        sheet,
        form,
        under: Under::Nothing,
        open,
        unread,
        unknown_header,
        headless: 0,
    };
    if let Err(error) = scan.run() {
        scan.sheet.log.errors.push(error);
    }
    scan.close();
    scan.sheet
}

impl<'s> Scan<'_, 's> {
    fn run(&mut self) -> Result<(), Diagnostic> {
        self.take_named_header();
        while let Some(row) = self.rows.next()?.filter(|_| !self.sheet.log.is_full()) {
            self.take(row)?;
        }
        Ok(())
    }

    fn take(&mut self, row: Row<'s>) -> Result<(), Diagnostic> {
        let request = self.request;
        if self.under == Under::Header
            && self.grid.is_some_and(|grid| grid.table_starts.binary_search(&row.line).is_ok())
        {
            self.under = Under::BrokenHeader;
        }
        if request.options.skip_rows.contains(&row.line) {
            self.sheet.log.remark(Remark::Skipped, row.line);
        } else if self.repeats_unknown_header(&row) {
            self.sheet.log.header_lines.push(row.line);
            self.under = Under::Header;
        } else if self.under == Under::Header && self.take_record(&row) {
            self.read_plain_rows();
        } else if let Some(band) = Band::find(request, &row, &mut self.rows, self.under == Under::Band) {
            self.take_band(&band);
        } else if let Some(header) = find::by_headings(request, &self.unread, &row, &mut self.rows) {
            self.begin(header);
        } else if let Some(header) = self.lettered_header(&row) {
            self.unknown_header =
                self.unread.iter().filter(|upper| header.lines.contains(&upper.line)).cloned().collect();
            self.begin_tables(&header, false);
            if !self.take_record(&row) {
                self.take_other(row)?;
            }
        } else {
            self.take_other(row)?;
        }
        Ok(())
    }

    /// Reads down to the end of the header, if the project file says where that is.
    fn take_named_header(&mut self) {
        let Some(lines) = &self.request.options.header_rows else { return };
        let last = lines.iter().copied().max().unwrap_or(0);
        while let Some(row) = self.rows.next_if(|row| row.line <= last) {
            if lines.contains(&row.line) {
                self.unknown_header.push(row);
            } else {
                self.sheet.log.remark(Remark::Words, row.line);
                self.form.read(self.request, &row, &mut self.sheet.log);
            }
        }
        let mut ahead = self.rows.clone();
        let sample: Vec<_> = std::iter::from_fn(|| ahead.next().ok().flatten()).take(WIDTH_SAMPLE).collect();
        let is_whole = matches!(self.rows, Rows::Delimited(_)) && !lines.is_empty();
        let width = sample.iter().map(|row| row.cells.len()).max().filter(|_| !is_whole).unwrap_or(0);
        let first_line = self.unknown_header.first().or(sample.first()).map_or(1, |row| row.line);
        self.begin_tables(&Header::with_width(self.request, &self.unknown_header, width, first_line), false);
    }

    fn lettered_header(&self, row: &Row) -> Option<Header> {
        let is_first = self.search == Search::ByLetters && self.open.is_empty();
        if is_first { find::by_letters(self.request, &self.unread, row) } else { None }
    }

    fn repeats_unknown_header(&self, row: &Row) -> bool {
        !self.open.is_empty() && self.unknown_header.iter().any(|header| header.filled().eq(row.filled()))
    }

    fn read_plain_rows(&mut self) {
        if let (Rows::Delimited(text), [table]) = (&mut self.rows, &mut self.open[..]) {
            bulk::read(self.request, text, table, self.form.conventions);
        }
    }

    /// Whether a row heads or names the rows below it, and so is not tried as a record.
    fn is_over_records(&self, row: &Row) -> bool {
        let is_open_key = |at| self.open.iter().any(|table| table.layout.parents.iter().any(|parent| parent.1 == at));
        let names_several = || !row.filled().any(|(at, _)| is_open_key(at)) && names::names_several(self.request, row);
        let is_next_id = |table: &Table| {
            let (id, last) = (table.layout.id.map_or("", |at| row.own(at)), table.records.last_id());
            !id.is_empty() && words::shape(id) == words::shape(last)
        };
        let names_case_or_parent = || {
            form::is_name_row(self.request, row)
                && !(self.request.case_input().is_some() && self.open.iter().any(is_next_id))
        };
        row_kind::is_headings(self.request, row) || names_case_or_parent() || names_several()
    }

    /// Reads a row into each open table that it is a record of, and says whether there was any.
    fn take_record(&mut self, row: &Row<'s>) -> bool {
        if self.is_over_records(row) {
            return false;
        }
        let gathered = self.gather_statistics(row);
        let (request, row, log) = (self.request, gathered.as_ref().unwrap_or(row), &mut self.sheet.log);
        let (mut kinds, mut parent_fields) = (Vec::with_capacity(self.open.len()), None);
        for table in &mut self.open {
            let readings = fill::read_cells(request, table, row, self.form.conventions);
            let kind = row_kind::of(request, table, row, &readings);
            kinds.push(kind);
            match kind {
                RowKind::Record => {
                    if matches!(self.rows, Rows::Delimited(_)) {
                        fill::check_width(table, row, log);
                    }
                    let fields = parent_fields.get_or_insert_with(|| self.form.reach_record());
                    fill::give_parent_fields(request, table, fields);
                    NewRecord { request, table, row, form: &self.form, log }.add(readings);
                }
                RowKind::LeftOut(Remark::Summary) => {
                    statistics::see_summary(table, row);
                    statistics::check_mean(request, table, row, &readings, log);
                }
                RowKind::LeftOut(Remark::Struck) => {
                    table.struck_above.extend(table.layout.used().filter(|&at| row.is_struck(at)))
                }
                RowKind::LeftOut(_) | RowKind::Empty | RowKind::Break => {}
            }
        }
        let is_record = kinds.contains(&RowKind::Record);
        for kind in kinds {
            match kind {
                RowKind::LeftOut(remark @ (Remark::Summary | Remark::Struck)) => log.remark(remark, row.line),
                RowKind::LeftOut(remark) if !is_record => log.remark(remark, row.line),
                RowKind::Break if !is_record => self.under = Under::BrokenHeader,
                _ => {}
            }
        }
        if is_record {
            self.unread.clear();
        }
        is_record
    }

    fn gather_statistics(&mut self, row: &Row<'s>) -> Option<Row<'s>> {
        let ([table], false) = (&mut self.open[..], Log::is_turned(row.line)) else { return None };
        let gathered = statistics::gather(self.request, &table.layout, row, &mut self.rows, &mut self.sheet.log)?;
        table.has_statistics = true;
        Some(gathered)
    }

    fn take_band(&mut self, band: &Band) {
        let tables = band.turn(&mut self.sheet.log);
        // Fields above a band of several parents are no one parent's.
        if tables.len() > 1 {
            self.form.reach_record();
        }
        for turned in tables {
            if let Some((kind, id)) = self.request.kinds_above().next().zip(turned.parent) {
                self.form.set_id(kind, &id);
            }
            self.begin(Header::new(self.request, &turned.header));
            for row in &turned.records {
                if !self.take_record(row) {
                    self.sheet.log.remark(Remark::Outside, row.line);
                }
            }
        }
        self.under = Under::Band;
    }

    fn begin(&mut self, mut header: Header) {
        let request = self.request;
        self.unknown_header.clear();
        match kinds::subject(request, &header) {
            Subject::Wanted => self.begin_tables(&header, false),
            Subject::Flat(below) => {
                // An entry's readings have the same headings as the entry.
                if !request.is_numbered() {
                    kinds::leave_shared_headings(request, &mut header, below);
                }
                self.begin_tables(&header, true);
            }
            Subject::Foreign(kind) => {
                self.pass_header(&header);
                self.close();
                self.sheet.log.remark(Remark::Outside, header.first_line);
                (self.under, self.sheet.other_kind) = (Under::OtherKind, self.sheet.other_kind.or(kind));
            }
        }
    }

    fn pass_header(&mut self, header: &Header) {
        self.sheet.log.forget_from(header.first_line);
        self.sheet.log.columns_used.extend(header.columns.iter().filter_map(|column| column.mapping));
        self.unread.clear();
    }

    fn begin_tables(&mut self, header: &Header, is_flat: bool) {
        self.pass_header(header);
        let (request, log) = (self.request, &mut self.sheet.log);
        log.header_lines.extend(header.lines.iter().filter(|&&line| !Log::is_turned(line)));
        let hidden_columns =
            self.grid.filter(|_| !Log::is_turned(header.first_line)).map_or(&[][..], |grid| &grid.hidden_columns);
        let mut layouts =
            Planner { request, header, stated_unit: self.form.stated_unit.as_ref(), hidden_columns, log }.layouts();
        self.name_owners(&mut layouts, header.first_line);
        self.under = Under::Header;
        let is_next_page = self.open.len() == layouts.len()
            && self.open.iter().zip(&layouts).all(|(table, layout)| table.layout.reads_as(layout))
            && (layouts.len() == 1 || layouts.iter().all(|layout| layout.owner.is_some()));
        if is_next_page {
            for (table, layout) in self.open.iter_mut().zip(layouts) {
                fill::turn_page(request, table, layout, &mut self.sheet.log);
            }
        } else {
            self.close();
            self.open = layouts
                .into_iter()
                .map(|layout| fill::new_table(request, layout, header.first_line, is_flat))
                .collect();
        }
    }

    /// Gives tables that stand side by side the parents or cases that a row of fields has named above them.
    fn name_owners(&mut self, layouts: &mut [Layout], line: u32) {
        let (names, request) = (self.form.take_names_across(), self.request);
        let parent = request.kinds_above().next().filter(|_| request.case_input().is_none());
        let is_numbered = |owner: &Owner| !owner.name.contains(char::is_alphabetic);
        let has_owners = layouts.iter().any(|layout| layout.owner.is_some());
        if names.len() == layouts.len() && !has_owners {
            for (layout, (name, cell)) in layouts.iter_mut().zip(names) {
                layout.owner = Some(Owner {
                    name,
                    cell,
                    columns: (layout.span.start..layout.span.end.min(layout.width)).collect(),
                });
            }
        } else if let (Some((name, (line, column))), false) = (names.last(), has_owners) {
            let message = text!(
                "这一行写了 `{name}` 等几个编号，看不出下面的哪些列属于哪一个",
                "this row names `{name}` and others, and nothing says which columns below are for which"
            );
            self.sheet.log.error(*line, Some(*column), Diagnostic::error("no-parent", message));
        } else if let Some(named) = parent.map(|kind| self.form.id_of(kind)).filter(|id| !id.is_empty())
            && layouts.iter().filter_map(|layout| layout.owner.as_ref()).any(is_numbered)
        {
            let message: Text = text!(
                "此表写明属于 `{named}`，表头中的数字却可能是别的编号，也可能是仪表号",
                "this table is named for `{named}`, but the numbers in its headings may be other ids, or those of gauges"
            );
            let help = text!("仪表请写作“表1”“表2”", "head a gauge as `gauge 1`, `gauge 2`");
            self.sheet.log.error(line, None, Diagnostic::error("heading", message).help(help));
        }
    }

    fn close(&mut self) {
        for mut table in self.open.drain(..) {
            finish::finish(self.request, &mut table, &mut self.sheet.log);
            self.sheet.tables.push(table);
        }
    }

    /// Takes a row that is neither a record nor a header.
    fn take_other(&mut self, row: Row<'s>) -> Result<(), Diagnostic> {
        let request = self.request;
        let numbers = row.filled().filter(|(_, text)| words::is_number(text)).take(2).count();
        let opens_with_label =
            row.filled().take(1).any(|(_, text)| request.dictionary.is_label(text) || words::is_summary(text));
        let is_data =
            numbers > 0 && row.lone_text().is_none() && !opens_with_label && !form::is_name_row(request, &row);
        if self.under != Under::Header || self.is_over_records(&row) {
            self.sheet.log.remark(if is_data { Remark::Outside } else { Remark::Words }, row.line);
        }
        if !is_data || numbers < 2 {
            self.form.read(request, &row, &mut self.sheet.log);
        }
        match self.under {
            Under::Band => self.check_below_band(&row),
            Under::Nothing | Under::BrokenHeader if is_data && self.sheet.strays.len() < MOST_STRAYS => {
                let shapes = (0..row.cells.len()).map(|column| words::shape(row.text(column)));
                self.sheet.strays.push((row.line, shapes.collect()));
            }
            _ => {}
        }
        self.unread.drain(..self.unread.len().saturating_sub(find::TALLEST));
        self.unread.push(row);
        self.count_headless()
    }

    /// Values below a band may be more of it, and must not be lost.
    fn check_below_band(&mut self, row: &Row) {
        let mut labels = row.filled().map(|(_, text)| text).filter(|text| !words::is_number(text));
        let has_values = row.filled().filter(|(_, text)| words::is_number(text)).nth(1).is_some();
        let is_only_numbers = labels.clone().next().is_none() && row.filled().next().is_some();
        if is_only_numbers || has_values && labels.any(|text| self.request.is_heading(text)) {
            let message = text!(
                "这一行像是上方横排表的一部分，但无法与它对应",
                "this row looks like more of the table that runs across above, but does not fit it"
            );
            let help = text!(
                "每一段都要有完整的表头；或在工程文件中用 skip_rows 略去",
                "give each band all its headings, or leave the row out with `skip_rows` in the project file"
            );
            self.sheet.log.error(row.line, None, Diagnostic::error("no-header", message).help(help));
        }
    }

    /// A long sheet with no header is refused, unless it is one of a workbook's, which is only left out.
    fn count_headless(&mut self) -> Result<(), Diagnostic> {
        self.headless += usize::from(self.under == Under::Nothing);
        match &mut self.rows {
            _ if self.headless <= ROWS_ABOVE_HEADER.most => {}
            Rows::Grid(rest) => rest.for_each(drop),
            Rows::Delimited(_) => return Err(ROWS_ABOVE_HEADER.refusal(self.request.file)),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::sheet::fixture::read;

    #[test]
    fn fields_side_by_side_name_the_tables_under_them() {
        let sheet = "梁号：B1,,梁号：B2,\n荷载(kN),挠度(mm),荷载(kN),挠度(mm)\n5,1,5,2";
        assert_eq!(read("step", sheet).records, ["B1/ load=5 sag=1", "B2/ load=5 sag=2"]);
        assert_eq!(read("step", "梁号：B1,梁号：B2\n荷载(kN),挠度(mm)\n5,1").error_cells(), ["B1"]);
    }
}
