//! xlsb, read from its records. calamine gives its numbers without their formats, so that 0.5% would be 0.005.

use rustc_hash::FxHashMap;

use super::grid::{Book, Calculation, Font, Run, Style, Value};
use super::number_format::{Epoch, NumberFormat};
use super::package::Package;
use super::refusal::Failure;

// Record types of [MS-XLSB].
const ROW: u32 = 0;
const BLANK: u32 = 1;
const SHORT_NUMBER: u32 = 2;
const ERROR: u32 = 3;
const BOOL: u32 = 4;
const NUMBER: u32 = 5;
const TEXT: u32 = 6;
const SHARED_TEXT: u32 = 7;
const FORMULA_TEXT: u32 = 8;
const FORMULA_NUMBER: u32 = 9;
const FORMULA_BOOL: u32 = 10;
const FORMULA_ERROR: u32 = 11;
/// The first seven kinds of cell again, for one that follows the cell before and so has no column.
const NEXT_BLANK: u32 = 12;
const NEXT_SHARED_TEXT: u32 = 18;
const STRING: u32 = 19;
const FONT: u32 = 43;
const FORMAT: u32 = 44;
const STYLE: u32 = 47;
const COLUMNS: u32 = 60;
const RICH_TEXT: u32 = 62;
const END_OF_CELLS: u32 = 146;
const PROPERTIES: u32 = 153;
const SHEET: u32 = 156;
const CALCULATION: u32 = 157;
const MERGE: u32 = 176;
const CELL_STYLES: u32 = 617;

/// What the cells of every sheet refer to.
#[derive(Default)]
struct Shared {
    fonts: Vec<Font>,
    styles: Vec<Style>,
    general: Style,
    strings: Vec<Vec<Run>>,
}

/// The bytes of a part or a record that are still to be read.
struct Fields<'f>(&'f [u8]);

pub fn read(book: &mut Book, package: &mut Package, workbook: &str) -> Result<(), Failure> {
    let (links, mut shared) = (package.links(workbook)?, Shared::default());
    if let Some(path) = package.path_of(&links, "styles", "xl/styles.bin") {
        shared.read_styles(Fields(&package.bytes(&path)?))?;
    }
    if let Some(path) = package.path_of(&links, "sharedStrings", "xl/sharedStrings.bin") {
        shared.read_strings(Fields(&package.bytes(&path)?))?;
    }
    let bytes = package.bytes(workbook)?;
    let mut part = Fields(&bytes);
    while let Some((kind, mut fields)) = part.record()? {
        match kind {
            PROPERTIES if fields.u8()? & 1 != 0 => book.epoch = Epoch::From1904,
            CALCULATION if book.calculation != Calculation::Pending => {
                let is_pending = fields.skip(24)?.u8()? & 1 != 0;
                book.calculation = if is_pending { Calculation::Pending } else { Calculation::Done };
            }
            SHEET => {
                let (hidden, id, name) = (fields.u32()? != 0, fields.skip(4)?.text()?, fields.text()?);
                if let Some(link) = links.iter().find(|link| link.id == id && link.role == "worksheet") {
                    (book.sheet.name, book.sheet.hidden) = (Some(name), hidden);
                    read_sheet(book, Fields(&package.bytes(&link.path)?), &shared)?;
                    book.end_sheet()?;
                }
            }
            _ => {}
        }
    }
    Ok(())
}

impl Shared {
    fn read_styles(&mut self, mut part: Fields) -> Result<(), Failure> {
        let (mut formats, mut is_for_cells) = (FxHashMap::default(), false);
        while let Some((kind, mut fields)) = part.record()? {
            match kind {
                FORMAT => _ = formats.insert(fields.u16()?, NumberFormat::parse(&fields.text()?)),
                FONT => {
                    let (struck, raised) = (fields.skip(2)?.u16()? & 8 != 0, fields.skip(2)?.u16()? == 1);
                    self.fonts.push(Font { struck, raised });
                }
                CELL_STYLES => is_for_cells = true,
                STYLE if is_for_cells => {
                    let (id, font) = (fields.skip(2)?.u16()?, fields.u16()?);
                    let format = formats.get(&id).cloned().unwrap_or_else(|| NumberFormat::built_in(id.into()));
                    self.styles.push(Style { format, font: self.font(font) });
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn read_strings(&mut self, mut part: Fields) -> Result<(), Failure> {
        while let Some((kind, mut fields)) = part.record()? {
            if kind == STRING {
                self.strings.push(self.rich_text(&mut fields)?);
            }
        }
        Ok(())
    }

    fn font(&self, index: u16) -> Font {
        self.fonts.get(usize::from(index)).copied().unwrap_or_default()
    }

    fn rich_text(&self, fields: &mut Fields) -> Result<Vec<Run>, Failure> {
        let (has_runs, text) = (fields.u8()? & 1 != 0, fields.text()?);
        let count = if has_runs { fields.u32()? } else { 0 };
        let changes = (0..count).map(|_| Ok((usize::from(fields.u16()?), self.font(fields.u16()?))));
        Ok(Run::cut(&text, &changes.collect::<Result<Vec<_>, Failure>>()?))
    }
}

fn read_sheet(book: &mut Book, mut part: Fields, shared: &Shared) -> Result<(), Failure> {
    let (mut row, mut next_column, mut is_whole) = (0, 0, false);
    while let Some((kind, mut fields)) = part.record()? {
        match kind {
            ROW => {
                (row, next_column) = (fields.u32()?, 0);
                let is_hidden = fields.skip(7)?.u8()? & 0x10 != 0;
                book.sheet.hidden_rows.extend(is_hidden.then_some(row.saturating_add(1)));
            }
            BLANK..=NEXT_SHARED_TEXT | RICH_TEXT => {
                let (kind, column) = match kind {
                    NEXT_BLANK..=NEXT_SHARED_TEXT => (kind - NEXT_BLANK + BLANK, next_column),
                    _ => (kind, fields.u32()?),
                };
                read_cell(book, kind, (row, column), fields, shared)?;
                next_column = column.saturating_add(1);
            }
            COLUMNS => {
                let (first, last, width) = (fields.u32()? as usize, fields.u32()? as usize, fields.u32()?);
                let is_hidden = fields.skip(4)?.u8()? & 1 != 0 || width == 0;
                book.sheet.hidden_columns.extend(is_hidden.then_some(first..=last));
            }
            MERGE => {
                let (top, bottom, left, right) = (fields.u32()?, fields.u32()?, fields.u32()?, fields.u32()?);
                let count = |first: u32, last: u32| last.saturating_sub(first).saturating_add(1);
                book.merge(top, left, count(top, bottom), count(left, right))?;
            }
            END_OF_CELLS => is_whole = true,
            _ => {}
        }
    }
    if is_whole { Ok(()) } else { Err(cut_short()) }
}

fn read_cell(
    book: &mut Book,
    kind: u32,
    place: (u32, u32),
    mut fields: Fields,
    shared: &Shared,
) -> Result<(), Failure> {
    let style = shared.styles.get(fields.u32()? as usize & 0xff_ffff).unwrap_or(&shared.general);
    let (text, runs);
    let value = match kind {
        SHORT_NUMBER => Value::Number(short_number(fields.u32()?)),
        NUMBER | FORMULA_NUMBER => Value::Number(f64::from_le_bytes(fields.array()?)),
        ERROR | FORMULA_ERROR => Value::Text(error_name(fields.u8()?)),
        BOOL | FORMULA_BOOL => Value::Text(if fields.u8()? == 0 { "false" } else { "true" }),
        TEXT | FORMULA_TEXT => {
            text = fields.text()?;
            Value::Text(&text)
        }
        RICH_TEXT => {
            runs = shared.rich_text(&mut fields)?;
            Value::Runs(&runs)
        }
        SHARED_TEXT => {
            let runs = shared.strings.get(fields.u32()? as usize);
            Value::Runs(runs.ok_or_else(|| Failure::damaged("a cell's text is missing"))?)
        }
        _ => return Ok(()),
    };
    match kind {
        FORMULA_TEXT..=FORMULA_ERROR => Ok(book.put_result(place.0, place.1, value, style)?),
        _ => Ok(book.put(place.0, place.1, value, style)?),
    }
}

/// Thirty bits of a whole number or of a float, and two flags: which of those it is, and whether it is in hundredths.
fn short_number(bits: u32) -> f64 {
    let number = if bits & 2 != 0 { f64::from(bits as i32 >> 2) } else { f64::from_bits(u64::from(bits & !3) << 32) };
    if bits & 1 != 0 { number / 100.0 } else { number }
}

fn error_name(code: u8) -> &'static str {
    match code {
        0x00 => "#NULL!",
        0x07 => "#DIV/0!",
        0x17 => "#REF!",
        0x1d => "#NAME?",
        0x24 => "#NUM!",
        0x2a => "#N/A",
        _ => "#VALUE!",
    }
}

fn cut_short() -> Failure {
    Failure::damaged("it ends too soon")
}

impl<'f> Fields<'f> {
    /// The next record's type and fields.
    fn record(&mut self) -> Result<Option<(u32, Self)>, Failure> {
        if self.0.is_empty() {
            return Ok(None);
        }
        let (kind, size) = (self.seven_bit_number()?, self.seven_bit_number()?);
        Ok(Some((kind, Self(self.take(size as usize)?))))
    }

    fn seven_bit_number(&mut self) -> Result<u32, Failure> {
        let mut number = 0;
        for shift in [0, 7, 14, 21] {
            let byte = self.u8()?;
            number |= u32::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                break;
            }
        }
        Ok(number)
    }

    fn take(&mut self, count: usize) -> Result<&'f [u8], Failure> {
        self.0.split_off(..count).ok_or_else(cut_short)
    }

    fn skip(&mut self, count: usize) -> Result<&mut Self, Failure> {
        self.take(count)?;
        Ok(self)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Failure> {
        self.take(N)?.try_into().map_err(|_| cut_short())
    }

    fn u8(&mut self) -> Result<u8, Failure> {
        self.array().map(u8::from_le_bytes)
    }

    fn u16(&mut self) -> Result<u16, Failure> {
        self.array().map(u16::from_le_bytes)
    }

    fn u32(&mut self) -> Result<u32, Failure> {
        self.array().map(u32::from_le_bytes)
    }

    /// Text in UTF-16 after its length, which is all ones for no text.
    fn text(&mut self) -> Result<String, Failure> {
        let length = Some(self.u32()?).filter(|&length| length != u32::MAX).unwrap_or(0);
        let bytes = self.take((length as usize).saturating_mul(2))?;
        Ok(encoding_rs::UTF_16LE.decode_without_bom_handling(bytes).0.into_owned())
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn short_numbers_are_whole_or_floats_and_may_be_hundredths() {
        let bits = [70 << 2 | 2, (-820i32 << 2) as u32 | 3, 0x3ff8_0000, 0x3ff8_0001];
        assert_eq!(bits.map(super::short_number), [70.0, -8.2, 1.5, 0.015]);
    }
}
