//! What the program is measured against: the least that could be written for each job.

use std::f64::consts::PI;
use std::path::Path;

use calamine::{Reader, Xlsx, open_workbook};

/// The failures of the seven pile checks, with the limits written in: no units, gaps, ids or origins.
pub fn failures(path: impl AsRef<Path>) -> [u64; 7] {
    let mut reader = csv::ReaderBuilder::new().buffer_capacity(1 << 16).from_path(path).unwrap();
    let (mut record, mut failed) = (csv::ByteRecord::new(), [0; 7]);
    while reader.read_byte_record(&mut record).unwrap() {
        let row = std::str::from_utf8(record.as_slice()).unwrap();
        let cell = |column: usize| row[record.range(column).unwrap()].parse::<f64>().unwrap();
        let length = cell(2);
        let passes = [
            cell(4) > PI / 4.0 * 0.55 * 0.55 * length,
            (550.0..=600.0).contains(&cell(3)),
            length >= 8.0,
            cell(5) <= 8.0,
            cell(6) <= 50.0,
            (42.5..=42.55).contains(&cell(7)),
            cell(8) <= 1.0,
        ];
        failed.iter_mut().zip(passes).for_each(|(count, passes)| *count += u64::from(!passes));
    }
    failed
}

/// Reads a workbook's first sheet, and does nothing with it.
pub fn cells(path: &str) -> usize {
    let mut workbook: Xlsx<_> = open_workbook(path).unwrap();
    workbook.worksheet_range_at(0).unwrap().unwrap().used_cells().count()
}
