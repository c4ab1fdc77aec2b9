//! The limits on project files and record files.

use std::io::{Cursor, Write};
use std::path::Path;

use super::{Trial, each, past, within, write, zipped};

const HEAD: &str = "format = 1\nstandards = [\"p\"]\n";
const TABLE: &str = "<table><tr><td>id<td>x<tr><td>A<td>1</table>";

fn project(text: impl Fn() -> String) -> impl Fn(&Path) {
    move |folder| write(folder, "project.toml", format!("{HEAD}{}", text()))
}

/// A project whose bays are in one record file. It is made only when its turn comes, since some are large.
fn sheet<B: AsRef<[u8]>>(bytes: impl Fn() -> B) -> impl Fn(&Path) {
    move |folder| {
        project(|| "bay = \"log\"".into())(folder);
        write(folder, "log", bytes());
    }
}

fn rows(count: usize) -> String {
    format!("id,x\n{}", each(count, |n| format!("{n},1\n")))
}

fn ods(content: String) -> Vec<u8> {
    zipped([("content.xml".to_owned(), content, 1)])
}

/// A Word document of so many tables, with a record in each.
fn docx(tables: usize) -> Vec<u8> {
    let row = |cells: [&str; 2]| {
        format!("<tr>{}</tr>", cells.map(|text| format!("<tc><p><r><t>{text}</t></r></p></tc>")).concat())
    };
    let body = each(tables, |n| format!("<tbl>{}{}</tbl>", row(["id", "x"]), row([&format!("A{n}"), "1"])));
    zipped([("word/document.xml".to_owned(), format!("<document><body>{body}</body></document>"), 1)])
}

/// An xls file with a number in its first cell, and in one other.
fn xls(row: u16, column: u16) -> Vec<u8> {
    let record = |sort: u16, body: &[u8]| [&sort.to_le_bytes()[..], &(body.len() as u16).to_le_bytes(), body].concat();
    let begin = |part: u8| record(0x0809, &[&[0, 6, part, 0][..], &[0; 12]].concat());
    let number = |row: u16, column: u16| {
        record(0x0203, &[&row.to_le_bytes()[..], &column.to_le_bytes(), &[0, 0], &1f64.to_le_bytes()].concat())
    };
    // The sheet starts after the 37 bytes that list it.
    let listing = [begin(0x05), record(0x0085, &[37, 0, 0, 0, 0, 0, 1, 0, b'a']), record(0x000a, &[])];
    let cells = [begin(0x10), number(0, 0), number(row, column), record(0x000a, &[])];
    let mut file = cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new())).unwrap();
    file.create_stream("/Workbook").unwrap().write_all(&[listing.concat(), cells.concat()].concat()).unwrap();
    file.into_inner().into_inner()
}

fn far_cells(count: usize) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet().write_row(0, 0, ["id", "x"]).unwrap().write_row(1, 0, ["A", "1"]).unwrap();
    sheet.write_row(5, 2000, vec![1; count]).unwrap();
    book.save_to_buffer().unwrap()
}

/// Six files of 17 million rows.
fn many_things(folder: &Path) {
    let text = format!("序号,x\n{}", ",1\n".repeat(17_000_000));
    (0..6).for_each(|n| write(folder, &format!("{n}.csv"), &text));
    project(|| format!("bay = [{}]", each(6, |n| format!("\"{n}.csv\", "))))(folder);
}

pub fn all() -> Vec<Trial> {
    let bays = |count: usize| project(move || "[[bay]]\nx = 1\n".repeat(count));
    let nested = |levels: usize| project(move || format!("bay = {}{}", "[".repeat(levels), "]".repeat(levels)));
    let huge = |folder: &Path| {
        sheet(|| "")(folder);
        std::fs::File::options().write(true).open(folder.join("log")).unwrap().set_len((1 << 30) + 1).unwrap();
    };
    let columns =
        |more: usize| sheet(move || format!("id,x{}\nA,1{}", each(more, |n| format!(",注{n}")), ",a".repeat(more)));
    let above = |count: usize| sheet(move || format!("{}id,x\nA,1", "说明\n".repeat(count)));
    let tables = |count: usize| sheet(move || docx(count));
    let within_tables = |levels: usize| sheet(move || format!("<html>{}{TABLE}", "<table><tr><td>".repeat(levels)));
    let groups = |count: usize| {
        let group = |n| format!("Content-Type: multipart/related; boundary=b{n}x\n\n--b{n}x\n");
        sheet(move || format!("MIME-Version: 1.0\n{}Content-Type: text/html\n\n<html>{TABLE}", each(count, group)))
    };
    let cells = "<table><table-row number-rows-repeated=\"1000000\"><table-cell number-columns-repeated=\"1000\" value=\"1\"/></table-row></table>";
    let spaces = || zipped([("xl/workbook.xml".to_owned(), " ".repeat(1 << 20), 513)]);
    vec![
        within("project file: size", bays(1_190_000)),
        past("project file: size", "limit of 16 MB", bays(1_200_000)),
        past("project file: nesting", "limit of 32", nested(40)),
        past("project file: nesting, far", "error", nested(1_000_000)),
        past("project: things of a kind", "limit of 100000000", many_things),
        past("records: size", "limit of 1024 MB", huge),
        within("records: rows", sheet(|| rows(19_999_999))),
        past("records: rows", "limit of 20000000", sheet(|| rows(20_000_001))),
        within("records: columns", columns(1022)),
        past("records: columns", "limit of 1024", columns(1_000_000)),
        within("records: rows above a header", above(9990)),
        past("records: rows above a header", "limit of 10000", above(1_000_000)),
        past("records: errors", "limit of 1000", sheet(|| rows(1_000_000).replace(",1\n", ",1.1.1\n"))),
        past("workbook: unpacked size", "limit of 512 MB", sheet(spaces)),
        within("workbook: tables", tables(10_000)),
        past("workbook: tables", "limit of 10000", tables(10_001)),
        within("workbook: tables within tables", within_tables(31)),
        past("workbook: tables within tables", "limit of 32", within_tables(100_000)),
        within("workbook: groups of parts", groups(32)),
        past("workbook: groups of parts", "limit of 32", groups(100_000)),
        past("workbook: cells", "limit of 20000000", sheet(move || ods(cells.into()))),
        past("workbook: xls area", "limit of 5000000", sheet(|| xls(65_535, 255))),
        past("workbook: xls area, no header", "header", sheet(|| xls(19_000, 255))),
        within("workbook: far cells", sheet(|| far_cells(100))),
        past("workbook: far cells", "limit of 100", sheet(|| far_cells(101))),
    ]
}
