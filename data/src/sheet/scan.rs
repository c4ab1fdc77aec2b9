//! Goes down one sheet, from header to header, and gathers its tables.

use tiaowen_lang::vocabulary::KindId;
use tiaowen_lang::{Diagnostic, Text, Unit, text};

use super::bands::Band;
use super::column::Conventions;
use super::form::{Form, fields};
use super::header::Header;
use super::headings::{Heading, Meaning, unit_of};
use super::layout::layouts;
use super::log::{Log, Remark};
use super::row::{Row, Rows};
use super::table::{Above, Part, Table};
use super::{Request, bulk, words};
use crate::limits::ROWS_ABOVE_HEADER;
use crate::typed::{Decimal, narrow};

/// How many rows outside any table are kept, to see whether they are records that have lost their header.
const MOST_STRAYS: usize = 50;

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

struct Scan<'r, 's> {
    request: &'r Request<'r>,
    rows: Rows<'s>,
    conventions: Conventions,
    sheet: Sheet,
    /// The tables under the last header.
    open: Vec<Table>,
    /// Whether the rows are under the header of another kind's table.
    is_foreign: bool,
    /// Whether words across the table have cut the rows off from its header.
    is_broken: bool,
    /// The last rows that were not records, in case they turn out to be the top of a header.
    unread: Vec<Row<'s>>,
    above: Above,
    stated_unit: Option<Unit>,
    form: Form,
    /// Whether the last table ran across the sheet.
    is_turned: bool,
}

pub fn scan(request: &Request, rows: Rows, mut log: Log) -> Sheet {
    let decimal = if let Rows::Delimited(text) = &rows { text.decimal() } else { Decimal::Point };
    if decimal == Decimal::Comma {
        log.note(text!("数中的逗号按小数点读取", "a comma in a number is read as its decimal mark"));
    }
    let name = log.source.sheet.clone().unwrap_or_default();
    let mut scan = Scan {
        request,
        rows,
        conventions: Conventions { decimal, year: words::year_in(&name).or(request.year) },
        sheet: Sheet { tables: Vec::new(), log, other_kind: None, strays: Vec::new() },
        open: Vec::new(),
        is_foreign: false,
        is_broken: false,
        unread: Vec::new(),
        above: Vec::new(),
        stated_unit: None,
        form: Form::default(),
        is_turned: false,
    };
    if request.needs_parent || request.options.sheets.is_empty() {
        scan.name_parent(&name);
    }
    if let Err(error) = scan.run() {
        scan.sheet.log.errors.push(error);
    }
    scan.close();
    scan.sheet
}

impl<'s> Scan<'_, 's> {
    fn run(&mut self) -> Result<(), Diagnostic> {
        let mut headless = 0;
        while let Some(row) = self.rows.next()?.filter(|_| !self.sheet.log.is_full()) {
            if self.request.options.skip_rows.contains(&row.line) {
                self.sheet.log.remark(Remark::Skipped, row.line);
            } else if self.record(&row) {
                self.unread.clear();
                if let (Rows::Delimited(text), [table]) = (&mut self.rows, &mut self.open[..])
                    && !table.layout.has_readings
                {
                    bulk::read(self.request, text, table, self.conventions);
                }
            } else if let Some(band) = Band::find(self.request, &row, &mut self.rows, self.is_turned) {
                self.band(&band);
            } else if let Some(header) = Header::find(self.request, &self.unread, &row, &mut self.rows) {
                self.begin(header);
            } else {
                self.other(row);
                headless += usize::from(self.open.is_empty() && !self.is_foreign);
                ROWS_ABOVE_HEADER
                    .check(headless, &self.sheet.log.origin(0, None).to_string())
                    .or_else(|refusal| self.give_up(refusal))?;
            }
        }
        Ok(())
    }

    fn band(&mut self, band: &Band) {
        let tables = band.turn(&mut self.sheet.log);
        if tables.len() > 1 {
            self.form.take();
        }
        for turned in tables {
            if let Some((kind, id)) = self.request.kinds_above().next().zip(turned.parent) {
                self.set_above(kind, &id);
            }
            self.begin(Header::new(self.request, &turned.header));
            for row in &turned.records {
                if !self.record(row) {
                    self.is_broken = false;
                    self.sheet.log.remark(Remark::Outside, row.line);
                }
            }
        }
        (self.is_turned, self.is_broken) = (true, true);
    }

    /// Values below a band may be more of it, and must not be lost.
    fn check_below_band(&mut self, row: &Row) {
        let mut labels = row.filled().map(|(_, text)| text).filter(|text| !words::is_number(text));
        let has_values = row.filled().filter(|(_, text)| words::is_number(text)).nth(1).is_some();
        if labels.clone().next().is_none() || has_values && labels.any(|text| self.request.is_heading(text)) {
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
    fn give_up(&mut self, refusal: Diagnostic) -> Result<(), Diagnostic> {
        match &mut self.rows {
            Rows::Grid(rest) if self.sheet.tables.is_empty() => rest.for_each(drop),
            _ => return Err(refusal),
        }
        Ok(())
    }

    /// Reads a row into each open table that it is a record of, and says whether there was any.
    fn record(&mut self, row: &Row<'s>) -> bool {
        let (request, conventions) = (self.request, self.conventions);
        if self.is_broken || self.is_heading_row(row) || self.names_parent_alone(row) {
            return false;
        }
        let mut parts = Vec::new();
        for table in &mut self.open {
            let readings = table.readings(request, row, conventions);
            let part = if table.records.len() == 0 && row.numbers_columns() {
                Part::Other(Remark::Unused)
            } else {
                table.part(request, row, &readings)
            };
            if part != Part::Record {
                parts.push(part);
                continue;
            }
            if matches!(self.rows, Rows::Delimited(_)) {
                check_width(table, row, &mut self.sheet.log);
            }
            let fields = self.form.take();
            // Above a table that names a parent on each row, a field is no one parent's.
            if table.layout.parents.iter().all(|parent| Some(parent.0) != request.kinds_above().next()) {
                table.fields.extend(fields.into_iter().map(|field| (table.records.len(), field)));
            }
            table.push(request, row, readings, &self.above, &mut self.sheet.log);
        }
        let is_record = parts.len() < self.open.len();
        for part in parts {
            match part {
                Part::Other(remark) if !is_record || remark == Remark::Summary => {
                    self.sheet.log.remark(remark, row.line)
                }
                Part::Break if !is_record => self.is_broken = true,
                _ => {}
            }
        }
        is_record
    }

    /// A quick test for a header that comes again, before its cells are tried as values.
    fn is_heading_row(&self, row: &Row) -> bool {
        !row.filled().any(|(_, text)| words::is_code(text) && words::is_number(text) || words::field(text).is_some())
            && row.filled().filter(|(_, text)| self.request.is_heading(text)).nth(1).is_some()
    }

    fn names_parent_alone(&mut self, row: &Row) -> bool {
        let mut cells = row.filled();
        let lone = cells.next().filter(|(_, text)| cells.next().is_none() && !words::is_number(text));
        self.request.needs_parent
            && lone.is_some_and(|(_, text)| self.request.parent_named(text).is_some_and(|id| id == narrow(text)))
    }

    fn begin(&mut self, mut header: Header) {
        let request = self.request;
        self.sheet.log.forget_from(header.first_line);
        self.sheet.log.columns_used.extend(header.columns.iter().filter_map(|head| head.mapping));
        self.unread.clear();
        self.is_turned = false;
        let other = header.other_kind(request);
        let (inputs, has_id) = header.fit(request, request.kind);
        let is_flat = |&below: &KindId| other == Some(below) || header.has_input_only_of(request, below, request.kind);
        let flat = request.also_lists.iter().copied().find(is_flat).filter(|_| has_id);
        (self.is_foreign, self.is_broken) = (flat.is_none() && (other.is_some() || inputs == 0 && !has_id), false);
        if self.is_foreign {
            self.sheet.other_kind = self.sheet.other_kind.or(other);
            self.sheet.log.remark(Remark::Outside, header.first_line);
            return self.close();
        }
        // In a list of the things below, a heading that both kinds have is theirs, unless they are an entry's readings.
        let sharing = flat.filter(|_| !request.is_numbered());
        for head in header.columns.iter_mut().filter(|head| head.is_input() && head.mapping.is_none()) {
            head.found
                .take_if(|_| sharing.is_some_and(|below| request.dictionary.find(&head.heading, below).is_some()));
        }
        let layouts = layouts(request, &header, self.stated_unit.as_ref(), &mut self.sheet.log);
        if let ([table], [layout]) = (&mut self.open[..], &layouts[..])
            && (table.layout.id, &table.layout.parents, &table.layout.columns)
                == (layout.id, &layout.parents, &layout.columns)
        {
            table.layout.width = layout.width;
            table.drop_unused(&mut self.sheet.log);
            return table.pages.push(table.records.len());
        }
        self.close();
        self.open = layouts.into_iter().map(|layout| Table::new(layout, header.first_line, flat.is_some())).collect();
    }

    fn close(&mut self) {
        for mut table in self.open.drain(..) {
            table.finish(self.request, &mut self.sheet.log);
            self.sheet.tables.push(table);
        }
    }

    /// A row that is neither a record nor a header.
    fn other(&mut self, row: Row<'s>) {
        let numbers = row.filled().filter(|(_, text)| words::is_number(text)).take(2).count();
        let is_label = |text| self.request.dictionary.is_label(text) || words::is_summary(text);
        let is_data =
            numbers > 0 && row.filled().nth(1).is_some() && !row.filled().take(1).any(|(_, text)| is_label(text));
        let is_outside = self.open.is_empty() || self.is_broken;
        if is_outside || self.is_heading_row(&row) || self.names_parent_alone(&row) {
            self.sheet.log.remark(if is_data { Remark::Outside } else { Remark::Words }, row.line);
        }
        if self.is_turned {
            self.check_below_band(&row);
        }
        if !is_data || numbers < 2 {
            self.read_fields(&row);
        }
        if is_data && is_outside && !self.is_foreign && !self.is_turned && self.sheet.strays.len() < MOST_STRAYS {
            self.sheet
                .strays
                .push((row.line, (0..row.cells.len()).map(|column| words::shape(row.text(column))).collect()));
        }
        self.unread.drain(..self.unread.len().saturating_sub(1));
        self.unread.push(row);
    }

    /// Takes from a title or a row of form fields the year, the unit, and the ids and inputs of the things above.
    fn read_fields(&mut self, row: &Row) {
        let request = self.request;
        let cells: Vec<_> =
            row.filled().map(|(_, text)| narrow(&text[..text.floor_char_boundary(4 * words::LONGEST)])).collect();
        if let [title] = &cells[..]
            && request.needs_parent
            && words::field(title).is_none()
            && !words::is_number(title)
        {
            self.name_parent(title);
        }
        for ((position, cell), (column, _)) in cells.iter().enumerate().zip(row.filled()) {
            self.conventions.year = words::year_in(cell).or(self.conventions.year);
            let beside = cells
                .get(position + 1)
                .filter(|beside| !request.dictionary.is_label(beside))
                .map_or("", |beside| beside);
            for (label, value) in fields(cell, beside) {
                self.form.read(request, (label, value), (row.line, column), self.conventions, &mut self.sheet.log);
                if label.rsplit('(').next() == Some("单位") || label.eq_ignore_ascii_case("unit") {
                    self.stated_unit = unit_of(value.trim_end_matches(')')).or(self.stated_unit.take());
                }
                let found = request.dictionary.find(&Heading::new(&[label]), request.kind);
                if let Some(&Meaning::Id(kind)) = found.iter().flat_map(|found| &found.meanings).next()
                    && kind != request.kind
                    && (!value.is_empty() || cell.contains(':'))
                {
                    self.set_above(kind, value);
                }
            }
        }
    }

    fn name_parent(&mut self, title: &str) {
        if let (Some(kind), Some(id)) = (self.request.kinds_above().next(), self.request.parent_named(title)) {
            self.set_above(kind, &id);
        }
    }

    fn set_above(&mut self, kind: KindId, id: &str) {
        self.above.retain(|named| named.0 != kind);
        self.above.push((kind, id.to_owned()));
    }
}

/// In a text file, one delimiter too many moves every later cell under the wrong heading.
fn check_width(table: &mut Table, row: &Row, log: &mut Log) {
    let (cells, width) = (row.cells.len(), table.layout.width);
    let overflows = row.filled().any(|(column, _)| column >= width);
    if overflows || cells > width.max(table.last_width) && table.last_width > 0 {
        let message: Text = text!(
            "这一行有 {cells} 格，而表头只有 {width} 格",
            "this row has {cells} cells, and the header has {width}"
        );
        let help = text!(
            "数或文字中的分隔符要加引号；每一列都要有表头",
            "put quotes around a cell that holds the delimiter, and give each column a heading"
        );
        return log.error(row.line, None, Diagnostic::error("row", message).help(help));
    }
    if table.layout.columns.iter().any(|column| column.at >= cells) {
        log.remark(Remark::Short, row.line);
    }
    table.last_width = cells;
}
