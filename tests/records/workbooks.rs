//! Workbooks. The three fixtures are one invented log, saved by LibreOffice.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use super::{piles, read};

/// A workbook of sheets given as comma-separated text.
pub fn workbook(sheets: &[(&str, &str)]) -> Workbook {
    let mut workbook = Workbook::new();
    for (name, text) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(text.lines()) {
            for (column, cell) in (0..).zip(line.split(',')) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    Err(_) => sheet.write(row, column, cell).unwrap(),
                };
            }
        }
    }
    workbook
}

fn saved(sheets: &[(&str, &str)]) -> Vec<u8> {
    workbook(sheets).save_to_buffer().unwrap()
}

const FIXTURES: [&[u8]; 3] =
    [include_bytes!("fixtures/log.xlsx"), include_bytes!("fixtures/log.xls"), include_bytes!("fixtures/log.ods")];

#[test]
fn formats_merges_formulas_and_hidden_rows_mean_the_same_in_each_kind_of_workbook() {
    let expected = [
        "K-01 ground_level=31.2 length=6.3 penetration=4.5 start=2026-04-14 08:05 verticality=0.4",
        "K-02 ground_level=31.2 length=6.4 penetration=5.5 start=14:30 verticality=1.2",
    ];
    for fixture in FIXTURES {
        piles(fixture).has("pile", &expected).notes(&[
            "C `桩长(m) 设计`",
            "row 5: hidden",
            "row 6 left out",
            "row 7 left out",
            "sheet left out",
        ]);
    }
}

#[test]
fn a_workbook_that_is_cut_short_is_an_error() {
    for fixture in FIXTURES {
        piles(&fixture[..fixture.len() / 2]).refused(&[&["cannot be read as a workbook"]]);
    }
}

#[test]
fn a_number_keeps_its_sign_and_digits_and_loses_only_its_noise() {
    let book = saved(&[("记录", "桩号,桩顶标高(m)\n1.1,-0.05\n2,10.007\n3,42.51049\n4,7.0000000000000009\n5,-100")]);
    let expected =
        ["1.1 top_level=-0.05", "2 top_level=10.007", "3 top_level=42.51049", "4 top_level=7", "5 top_level=-100"];
    piles(book).has("pile", &expected);
}

#[test]
fn each_list_finds_its_own_sheets() {
    let book = saved(&[
        ("14日", "桩号,桩长(m)\nK1,6.3"),
        ("夯击", "桩号,击次,深度(m),落距(m)\nK1,1,4,6"),
        ("15日", "桩号,桩长(m)\nK2,6.4"),
        ("S1曲线", "荷载(kPa),沉降(mm)\n50,1.2"),
    ]);
    read("pile = \"b\"\nblow = \"b\"\nstep = \"b\"\nload_test = [{ id = \"S1\" }]", &book)
        .has("pile", &["K1 length=6.3", "K2 length=6.4"])
        .has("blow", &["K1/1 depth=4 drop=6"])
        .has("step", &["S1/1 pressure=50 settlement=1.2"]);
    read("pile = { file = \"b\", sheet = \"15日\" }", &book)
        .has("pile", &["K2 length=6.4"])
        .notes(&["not asked for: 14日"]);
    read("pile = { file = \"b\", sheet = \"16日\" }", &book).refused(&[&["no sheet `16日`", "14日, 夯击"]]);
}

#[test]
fn a_sheet_of_records_that_has_lost_its_header_is_an_error() {
    piles(saved(&[("1", "桩号,桩长(m)\nK1,6.3"), ("2", "K2,6.4")])).refused(&[&["log[2]:1", "no header"]]);
}

#[test]
fn a_mix_that_became_a_time_is_still_the_mix() {
    let mut book = workbook(&[("区", "分区,配合比\nb")]);
    let time = ExcelDateTime::from_hms(2, 8, 0).unwrap();
    book.worksheet_from_index(0)
        .unwrap()
        .write_with_format(1, 1, &time, &Format::new().set_num_format("h:mm"))
        .unwrap();
    let project = format!("{}zone = \"zones\"", super::HEAD);
    super::Read(tiaowen_data::fuzz::sheet(&super::RULES, &project, &book.save_to_buffer().unwrap()))
        .has("zone", &["b mix=0.25"]);
}

#[test]
fn a_number_that_became_a_date_or_an_error_is_refused() {
    let mut book = workbook(&[("记录", "桩号,桩长(m)\nK1\nK2")]);
    let sheet = book.worksheet_from_index(0).unwrap();
    sheet.write_with_format(1, 1, 8.2, &Format::new().set_num_format_index(14)).unwrap();
    sheet.write_formula(2, 1, "=1/0").unwrap().set_formula_result(2, 1, "#DIV/0!");
    piles(book.save_to_buffer().unwrap()).refused(&[&["log[记录]!B2", "1900-01-08"], &["log[记录]!B3", "#DIV/0!"]]);
}

#[test]
fn a_summary_of_the_other_sheets_is_left_out() {
    let day = ("4.14", "桩号,桩长(m)\nZ-1,8\nZ-2,9");
    for summary in ["日期,根数,填料量(m3)\n4.14,2,4.6", "桩号,填料量(m3)\nZ-1~Z-2,4.6"] {
        piles(saved(&[day, ("汇总", summary)])).has("pile", &["Z-1 length=8", "Z-2 length=9"]).notes(&["a summary"]);
    }
    piles(saved(&[day, ("汇总", "桩号,桩长(m)\nZ-2,8")])).refused(&[&["[汇总]!B2", "[4.14]!B3"]]);
}

/// Found by fuzzing: a run of numbers that starts to the right of its end makes the xls parser overflow.
#[test]
fn a_workbook_that_breaks_its_parser_is_an_error_and_no_panic() {
    let mut bytes = include_bytes!("fixtures/log.xls").to_vec();
    let run = bytes.windows(4).position(|record| record == b"\xbd\x00\x18\x00").unwrap();
    bytes[run + 6] = 200;
    let scratch =
        crate::support::Scratch::with(&[("project.toml", &crate::support::harbin_floor("", "pile = \"log.xls\""))]);
    scratch.write("log.xls", bytes);
    let refused = scratch.run(&["check", "."]).exits(2).says(&["log.xls cannot be read as a workbook"]);
    assert!(!refused.err.contains("panicked"), "{}", refused.err);
}
