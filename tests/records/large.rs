//! Long files, whose plain rows are read side by side, and the limits.

use std::fmt::Write as _;

use super::workbooks::workbook;
use super::{piles, read, zipped};
use crate::support::Scratch;

const ROWS: usize = 16_000;

/// A long log with every kind of interruption, and the line that each pile should give.
fn long_log() -> (String, Vec<String>) {
    let header = "序号,桩号,桩长(m),桩位偏差(mm),备注\r\n";
    let (mut sheet, mut expected) = (header.to_owned(), Vec::new());
    for number in 0..ROWS {
        let (length, offset) = (600 + number % 97, number as i64 % 61 - 30);
        let (typed, read) = match number {
            _ if number % 7001 == 7000 => ("〃".to_owned(), Some((number as i64 - 1) % 61 - 30)),
            _ if number % 13 == 5 && number % 7001 != 6999 => ("/".to_owned(), None),
            _ if number % 17 == 3 => (format!("\"{offset} mm\""), Some(offset)),
            _ => (offset.to_string(), Some(offset)),
        };
        let remark = if number == 9000 { "\"复打,\r\n已处理\"" } else { "正常" };
        write!(sheet, "{number},K{},{}.{:02},{typed},{remark}\r\n", number * 7919 % ROWS, length / 100, length % 100)
            .unwrap();
        let offset = read.map(|offset| format!(" offset={offset}")).unwrap_or_default();
        expected.push(format!("K{} length={}{offset}", number * 7919 % ROWS, length as f64 / 100.0));
        if number == 2500 {
            write!(sheet, "合计,2501,99,1,\r\n\r\n{header}").unwrap();
        }
    }
    (sheet, expected)
}

#[test]
fn a_long_file_gives_the_same_records_on_any_number_of_threads() {
    let (sheet, expected) = long_log();
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert!(pool.install(|| piles(&sheet).lines("pile")) == expected);
    }
}

#[test]
fn errors_deep_in_a_long_file_name_their_cells() {
    // The header, the total, the empty row and the second header come before these.
    let sheet = long_log().0 + "0,K-a,-1,0,\r\n0,K0,6,0,\r\n0,K-b,6,1,2,\r\n";
    let at = |column: &str, row: usize| format!("log{column}{}:", ROWS + 4 + row);
    piles(sheet).refused(&[&[&at("!C", 1)], &[&at(":", 3), "6 cells"], &[&at("!B", 2), "log!B2"]]);
}

#[test]
fn a_long_list_of_blows_finds_its_piles() {
    let blow = |row: usize| {
        format!(
            "{},{},{}\n",
            if row.is_multiple_of(5) { format!("K{}", row / 5) } else { String::new() },
            row % 5 + 1,
            row % 9
        )
    };
    let sheet = format!("桩号,击次,落距(m)\n{}", (0..5000).map(blow).collect::<String>());
    let expected: Vec<_> = (0..5000).map(|row| format!("K{}/{} drop={}", row / 5, row % 5 + 1, row % 9)).collect();
    assert!(read("pile = \"log\"\nblow = \"log\"", sheet).lines("blow") == expected);
}

#[test]
fn a_stray_cell_in_the_last_column_is_only_left_out() {
    let mut book = workbook(&[("记录", "桩号,桩长(m)\nK1,6.3")]);
    book.worksheet_from_index(0).unwrap().write(1_048_575, 16_383, "x").unwrap();
    piles(book.save_to_buffer().unwrap()).has("pile", &["K1 length=6.3"]).notes(&["XFD1048576"]);
    book.worksheet_from_index(0).unwrap().write_row(5, 2000, [1; 101]).unwrap();
    piles(book.save_to_buffer().unwrap()).refused(&[&["column 1024", "limit of 100"]]);
}

#[test]
fn a_text_file_past_a_limit_is_refused_by_name() {
    piles(format!("桩号,桩长(m)\n{}", "1,".repeat(1025))).refused(&[&["log:2", "columns", "limit of 1024"]]);
    piles(format!("桩号,桩长(m){}\n1,8", ",x".repeat(1023))).refused(&[&["log:1", "limit of 1024"]]);
    piles("1\n".repeat(10_001)).refused(&[&["above a header", "limit of 10000"]]);
    let errors = piles(format!("桩号,桩长(m)\n{}", "K1,8.3.0\n".repeat(5000))).0.err().unwrap();
    assert_eq!(errors.0.len(), 1001);
    assert!(errors.0[0].message.en.contains("errors in one file is over the limit of 1000"));
    let scratch = Scratch::with(&[("project.toml", &format!("{}pile = \"log.csv\"", super::HEAD))]);
    std::fs::File::create(scratch.path().join("log.csv")).unwrap().set_len((1 << 30) + 1).unwrap();
    scratch.run(&["check", "."]).exits(2).says(&["log.csv", "limit of 1024 MB"]);
}

#[test]
fn a_workbook_that_unpacks_to_too_much_is_refused() {
    let saying = |size: u32| {
        let mut bytes = zipped(&[("xl/workbook.xml", &" ".repeat(5000))]);
        let directory = bytes.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
        bytes[directory + 24..directory + 28].copy_from_slice(&size.to_le_bytes());
        bytes
    };
    piles(saying(600 << 20)).refused(&[&["unpacked size", "limit of 512 MB"]]);
    piles(saying(10)).refused(&[&["cannot be read as a workbook"]]);
    let repeated = |rows: u32| {
        let cell = "<table-cell number-columns-repeated=\"1000\" value=\"1\"/>";
        zipped(&[(
            "content.xml",
            &format!("<table><table-row number-rows-repeated=\"{rows}\">{cell}</table-row></table>"),
        )])
    };
    piles(repeated(30_000_000)).refused(&[&["number of rows", "limit of 20000000"]]);
    piles(repeated(1_000_000)).refused(&[&["cells in a workbook", "limit of 20000000"]]);
}

#[test]
fn dates_names_and_groups_deep_in_a_long_file_are_seen() {
    let row = |number: usize| format!("2026-04-{:02},K{number},{}#,23:30,0:10,6.3\n", 1 + number / 300, number / 700);
    let sheet = format!("施工日期,桩号,机号,开始时间,结束时间,桩长(m)\n{}", (0..3000).map(row).collect::<String>());
    assert_eq!(
        piles(&sheet).lines("pile")[2999],
        "K2999 end=2026-04-11 00:10 length=6.3 rig=4# start=2026-04-10 23:30"
    );
    piles(sheet.replace("K2500,", "2026/1/2,")).refused(&[&["log!B2502", "is a date"]]);
    let blows: String = (0..6000).map(|number| format!("T{},{}\n", number / 5000, number % 7)).collect();
    read("pile = [{ id = \"K1\", blow = \"log\" }]", format!("何处,落距(m)\n{blows}"))
        .refused(&[&["log!A5002", "groups"]]);
}
