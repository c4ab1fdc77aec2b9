//! A whole project in one workbook.

use std::fs;

use calamine::{Reader, Xlsx, open_workbook};
use serde_json::Value;

use super::hall::{hall, lines, with_standard};
use crate::support::Scratch;

/// A workbook as a user sees it: each sheet's name, and its rows.
struct Book(Vec<(String, Vec<Vec<String>>)>);

impl Book {
    fn open(scratch: &Scratch) -> Self {
        let mut book: Xlsx<_> = open_workbook(scratch.path().join("project.xlsx")).unwrap();
        let sheets = book.worksheets().into_iter();
        Self(
            sheets
                .map(|(name, cells)| {
                    (name, cells.rows().map(|row| row.iter().map(ToString::to_string).collect()).collect())
                })
                .collect(),
        )
    }

    /// Types values in the row of a form that has this name.
    fn fill(&mut self, sheet: usize, name: &str, values: &[&str]) {
        let row = self.0[sheet].1.iter_mut().find(|row| row[1] == name).expect(name);
        row.splice(3.., values.iter().map(ToString::to_string));
    }

    fn add_row(&mut self, sheet: usize, cells: &[&str]) {
        self.0[sheet].1.push(cells.iter().map(ToString::to_string).collect());
    }

    fn save(&self, scratch: &Scratch) {
        let mut book = rust_xlsxwriter::Workbook::new();
        for (name, rows) in &self.0 {
            let sheet = book.add_worksheet().set_name(name).unwrap();
            for (row, cells) in (0..).zip(rows) {
                for (column, text) in (0..).zip(cells) {
                    match text.parse::<f64>() {
                        Ok(number) => sheet.write(row, column, number),
                        Err(_) => sheet.write(row, column, text),
                    }
                    .unwrap();
                }
            }
        }
        scratch.write("project.xlsx", book.save_to_buffer().unwrap());
    }
}

const PROJECT: usize = 0;
const FLIGHTS: usize = 1;
const TREADS: usize = 2;
const SIGNOFFS: usize = 3;

/// The hall, typed into the workbook that `init` writes.
fn typed(language: &str) -> (Scratch, Book) {
    let scratch = with_standard();
    scratch.run(&["init", "--standard", "stairs", "--workbook", "--lang", language]).exits(0);
    let mut book = Book::open(&scratch);
    book.fill(PROJECT, "name", &["Hall"]);
    for (name, values) in [
        ("id", ["east", "west"]),
        ("width", ["1.2", "1500mm"]),
        ("going", ["280", "300"]),
        ("build", ["木", "Timber"]),
        ("moisture", ["12", "11%"]),
        ("sag", ["3", "2"]),
    ] {
        book.fill(FLIGHTS, name, &values);
    }
    for row in [["east", "E1", "170"], ["east", "E2", "171"], ["east", "E3", "172"], ["west", "W1", "160"]] {
        book.add_row(TREADS, &row);
    }
    (scratch, book)
}

fn results(scratch: &Scratch) -> Vec<String> {
    let answer: Value = scratch.run(&["check", ".", "--all", "--format", "json"]).json();
    let mut results = lines(&answer["results"], &["clause", "check", "subject", "status"]);
    results.sort();
    results
}

#[test]
fn it_gives_what_the_project_file_gives_and_each_number_leads_to_its_cell() {
    for (language, cell) in [("zh", "project.xlsx[梯段]!E3"), ("en", "project.xlsx[Flight]!E3")] {
        let (scratch, book) = typed(language);
        book.save(&scratch);
        assert_eq!(results(&scratch), results(&hall()));
        scratch.run(&["explain", "project.xlsx", "1.2/width", "--subject", "west"]).exits(0).says(&[cell]);
        scratch.run(&["diff", hall().path().to_str().unwrap(), "."]).exits(0).says(&["No input or record has changed"]);
        for command in
            [&["inputs", "project.xlsx"][..], &["packs", "."], &["vendor", "."], &["report", ".", "-o", "a.html"]]
        {
            scratch.run(command).exits(0);
        }
        scratch.run(&["report", ".", "-o", "project.xlsx"]).exits(2).says(&["not written over"]);
    }
}

#[test]
fn signoffs_come_from_its_own_sheet_and_from_the_file_beside_it() {
    for (language, holds) in [("zh", "符合"), ("en", "yes")] {
        let (scratch, mut book) = typed(language);
        book.0[SIGNOFFS].1[1].splice(4.., ["east、west", holds, "Li", "2026-04-14", "R-1"].map(String::from));
        book.save(&scratch);
        let before = fs::read(scratch.path().join("project.xlsx")).unwrap();
        scratch.run(&["check", "."]).exits(3);
        scratch.run(&["sign", ".", "2.3", "--by", "Wu", "--evidence", "R-2"]).exits(0).says(&["project.signoffs.toml"]);
        scratch.run(&["check", "."]).exits(0);
        assert_eq!(fs::read(scratch.path().join("project.xlsx")).unwrap(), before);
        book.fill(FLIGHTS, "sag", &["3", "1"]);
        book.save(&scratch);
        scratch.run(&["check", "."]).exits(3).says(&["project.signoffs.toml:", "sag was 2 mm"]);
    }
}

#[test]
fn nothing_that_is_typed_in_it_is_passed_over() {
    let refused = |spoil: fn(&mut Book), said: &[&str]| {
        let (scratch, mut book) = typed("zh");
        spoil(&mut book);
        book.save(&scratch);
        scratch.run(&["check", "."]).exits(2).says(said);
    };
    refused(|book| book.fill(FLIGHTS, "width", &["1.2", "-1"]), &["project.xlsx[梯段]!E3", "cannot be"]);
    refused(|book| book.fill(FLIGHTS, "id", &["east", "EAST"]), &["project.xlsx[梯段]!E1", "two of"]);
    refused(|book| book.fill(PROJECT, "standards", &["stair"]), &["project.xlsx[工程]!D3", "stair"]);
    refused(|book| book.fill(PROJECT, "name", &["Hall", "Other"]), &["only column D"]);
    refused(|book| book.add_row(FLIGHTS, &["梯段宽", "width", "m", "2"]), &["given twice"]);
    refused(|book| book.add_row(FLIGHTS, &["", "", "", "2"]), &["does not say"]);
    refused(|book| book.0[FLIGHTS].1[2][0] = "踏步宽".into(), &["labelled 踏步宽"]);
    refused(|book| book.add_row(TREADS, &["north", "N1", "190"]), &["project.xlsx[踏步]", "north"]);
    refused(|book| book.0[TREADS].0 = "Sheet1".into(), &["`Sheet1` is not named for any list"]);
    refused(|book| _ = book.0.remove(PROJECT), &["not a project's workbook"]);

    let (scratch, mut book) = typed("zh");
    book.0.push(("踏步 (2)".into(), book.0[TREADS].1[..1].to_vec()));
    book.add_row(book.0.len() - 1, &["west", "W2", "190"]);
    book.0.push(("说明".into(), book.0[TREADS].1.clone()));
    book.save(&scratch);
    scratch.run(&["check", "."]).exits(1).says(&["W2"]);
}

#[test]
fn the_workbook_of_each_shipped_standard_opens_as_it_is_written() {
    for (standard, language) in [("tcecs-rcp", "zh"), ("cecs197", "en")] {
        let scratch = Scratch::with(&[]);
        let start = ["init", "--standard", standard, "--given", "pile_type=rigid", "--workbook", "--lang", language];
        scratch.run(&start).exits(0);
        assert_eq!(scratch.run(&["check", ".", "--summary"]).exits(3).err, "");
        scratch.run(&["init", "--standard", standard]).exits(2).says(&["project.xlsx"]);
    }
}
