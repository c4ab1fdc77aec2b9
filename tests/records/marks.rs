//! What a workbook shows that its values do not: strikes, scales, hidden parts, and formulas that nothing calculated.
//! The `marks` fixtures are one invented log. LibreOffice saved three, and the xlsb was put together record by record.

use rust_xlsxwriter::{Chart, ChartType, ExcelDateTime, Format, Formula, Workbook, Worksheet};

use super::workbooks::workbook;
use super::{piles, read};

fn edited(sheet: &str, edit: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book: Workbook = workbook(&[("记录", sheet)]);
    edit(book.worksheet_from_index(0).unwrap());
    book.save_to_buffer().unwrap()
}

fn struck() -> Format {
    Format::new().set_font_strikethrough()
}

#[test]
fn marks_mean_the_same_in_each_kind_of_workbook() {
    let expected = [
        "K1 diameter=520 fill_volume=1.9 heave=0 length=6.3 offset=30 verticality=0.46",
        "K3 diameter=540 length=6.5 offset=8",
        "K4 length=6.6",
    ];
    let fixtures: [&[u8]; 4] = [
        include_bytes!("fixtures/marks.xlsx"),
        include_bytes!("fixtures/marks.xls"),
        include_bytes!("fixtures/marks.xlsb"),
        include_bytes!("fixtures/marks.ods"),
    ];
    for fixture in fixtures {
        piles(fixture).has("pile", &expected).notes(&[
            "row 3 left out: struck out",
            "row 4: some text is struck out",
            "hidden columns are read like any other: E",
            "this sheet is hidden",
        ]);
    }
}

#[test]
fn a_writer_s_placeholder_is_no_result() {
    let with = |column, result: &str| {
        let formula = Formula::new("=B2*10").set_result(result);
        piles(edited("桩号,桩长(m),桩位偏差(mm),桩机号,备注\nK1,6.3", |sheet| {
            _ = sheet.write_formula(1, column, formula).unwrap()
        }))
    };
    for (column, cell) in [(0, "A2"), (2, "C2"), (3, "D2")] {
        with(column, "0").refused(&[&[cell, "formula"]]);
    }
    with(4, "0").has("pile", &["K1 length=6.3"]);
    with(2, "63").has("pile", &["K1 length=6.3 offset=63"]).notes(&["saved results"]);
    piles(include_bytes!("fixtures/uncalculated.xls")).refused(&[&["C2", "formula"]]);
}

#[test]
fn nothing_is_repeated_from_what_is_struck_out() {
    let tests = "load_test = [{ id = \"S1\" }, { id = \"S2\" }]\nstep = \"lab\"";
    let book = edited("试验点号,荷载(kPa),沉降(mm)\nS1,50,1\n\n,100,3", |sheet| {
        sheet.write_row_with_format(2, 0, ["S2", "50", "2"], &struck()).unwrap();
    });
    read(tests, book).refused(&[&["A4", "struck out"]]);
    let book =
        edited("桩号,桩长(m)\nK1,6.3\n,6.4", |sheet| _ = sheet.write_with_format(2, 0, "K2", &struck()).unwrap());
    piles(book).refused(&[&["A3", "struck out"]]);
}

#[test]
fn a_scaled_number_with_no_unit_of_its_own_is_refused() {
    let scaled = Format::new().set_num_format("0.000,");
    let book = edited("桩号,桩位偏差(mm)\nK1", |sheet| _ = sheet.write_with_format(1, 1, 70, &scaled).unwrap());
    piles(book).refused(&[&["B2", "format"]]);
}

#[test]
fn an_id_that_became_a_date_is_refused_and_a_wrapped_one_is_unwrapped() {
    let (day, format) = (ExcelDateTime::from_ymd(2026, 1, 2).unwrap(), Format::new().set_num_format("m\"月\"d\"日\""));
    let book = edited("桩号,桩长(m)\n,6.3", |sheet| _ = sheet.write_with_format(1, 0, &day, &format).unwrap());
    piles(book).refused(&[&["A2", "is a date"]]);
    piles("桩号,桩长(m)\n1月2日,6.3\nJan-32,6.4").refused(&[&["A2", "is a date"], &["A3", "is a date"]]);
    piles("桩号,桩长(m)\n\"=\"\"A1\"\"\",6.3\n桩号,桩径(mm)\n'A1,520").has("pile", &["A1 diameter=520 length=6.3"]);
}

#[test]
fn a_hidden_column_is_not_preferred_to_one_that_is_seen() {
    let book = edited("桩号,桩长(m),实测桩长(m)\nK1,6.3,8", |sheet| _ = sheet.set_column_hidden(2).unwrap());
    piles(book).refused(&[&["the hidden column C", "C = false"]]);
}

#[test]
fn a_chart_sheet_takes_nothing_from_the_worksheet_with_its_number() {
    let mut book = workbook(&[("记录", "桩号,桩位偏差(mm)\nK1\nK2")]);
    book.worksheet_from_index(0).unwrap().merge_range(1, 1, 2, 1, "70", &Format::new()).unwrap();
    let mut chart = Chart::new(ChartType::Line);
    chart.add_series().set_values("记录!$B$2:$B$3");
    book.add_chartsheet().insert_chart(0, 0, &chart).unwrap();
    piles(book.save_to_buffer().unwrap()).has("pile", &["K1 offset=70", "K2 offset=70"]);
}
