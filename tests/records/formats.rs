//! Web pages, XML, Word, xlsb and plain text, and the files that are refused. `log.html` and `log.docx` were saved by
//! LibreOffice.

use std::io::{Cursor, Write};

use super::workbooks::workbook;
use super::{piles, read};

const TWO: &[&str] = &["K1 length=6.3 offset=30", "K2 length=6.4 offset=70"];
const PAGE: &str = "<html><head><meta charset=\"gb2312\"></head><body><h2>施工记录</h2><table>\
    <tr><th>桩号</th><th>桩长<br>(m)</th><th>桩位偏差(mm)</th></tr>\
    <tr><td><a href='#'>K1</a></td><td>6.3</td><td>&nbsp;30</td></tr>\
    <tr><td>K2</td><td>6.4</td><td><input value='70'></td></tr></table></body></html>";

#[test]
fn a_web_page_is_read_in_each_encoding() {
    piles(PAGE).has("pile", TWO);
    piles(encoding_rs::GB18030.encode(PAGE).0).has("pile", TWO);
    piles(format!("\u{feff}{PAGE}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()).has("pile", TWO);
    let expected = ["K-01 ground_level=31.2 length=6.3 penetration=4.5 start=2026-04-14 08:05 verticality=0.4"];
    piles(include_bytes!("fixtures/log.html")).has("pile", &expected);
}

#[test]
fn a_page_s_next_table_goes_on_only_if_it_is_as_wide() {
    piles(PAGE.replace("(mm)</th></tr>", "(mm)</th></tr></table><table>")).has("pile", TWO);
    piles(PAGE.replace("</body>", "<table><tr><td>机械</td><td>2</td></tr></table>")).has("pile", TWO);
    piles(PAGE.split("</td></tr></table>").next().unwrap()).refused(&[&["ends too soon"]]);
}

#[test]
fn a_web_archive_gives_each_of_its_sheets() {
    let escaped: String = encoding_rs::GB18030.encode(PAGE).0.iter().map(|byte| format!("={byte:02X}=\r\n")).collect();
    let frame = "<!--[if gte mso 9]><xml><x:ExcelWorksheets><x:ExcelWorksheet><x:Name>14日</x:Name>\
        <x:WorksheetSource HRef=\"f/sheet001.htm\"/></x:ExcelWorksheet></x:ExcelWorksheets></xml><![endif]--><frameset></frameset>";
    let archive = format!(
        "MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary=\"cut\"\r\n\r\n\
         --cut\r\nContent-Location: file:///C:/log.htm\r\nContent-Type: text/html\r\n\r\n{frame}\r\n\
         --cut\r\nContent-Location: file:///C:/f/sheet001.htm\r\nContent-Transfer-Encoding: quoted-printable\r\n\
         Content-Type: text/html; charset=\"gb2312\"\r\n\r\n{escaped}\r\n--cut--\r\n"
    );
    read("pile = { file = \"log\", sheet = \"14日\" }", &archive).has("pile", TWO);
    piles(archive.split("--cut--").next().unwrap().replace("=3C=\r\n=2F=\r\n", "")).refused(&[&["ends too soon"]]);
}

#[test]
fn spreadsheet_xml_has_its_times_and_formats() {
    let cell = |kind: &str, text: &str| format!("<ss:Cell><ss:Data ss:Type=\"{kind}\">{text}</ss:Data></ss:Cell>");
    let header: String = ["桩号", "开始时间", "结束时间"].map(|text| cell("String", text)).concat();
    let row = [
        cell("String", "K1"),
        cell("DateTime", "2026-04-14T23:30:00.000"),
        cell("DateTime", "1899-12-31T00:20:00.000"),
    ];
    let book = format!(
        "\n<?xml version=\"1.0\"?><ss:Workbook><ss:Worksheet ss:Name=\"记录\"><ss:Table><ss:Row>{header}</ss:Row>\
         <ss:Row ss:Index=\"4\" ss:Hidden=\"1\">{}</ss:Row></ss:Table></ss:Worksheet></ss:Workbook>",
        row.concat()
    );
    piles(&book).has("pile", &["K1 end=2026-04-15 00:20 start=2026-04-14 23:30"]).notes(&["row 4: hidden"]);
    piles(book.split("</ss:Table>").next().unwrap()).refused(&[&["ends too soon"]]);
}

#[test]
fn a_word_table_takes_the_unit_in_the_paragraph_above() {
    piles(include_bytes!("fixtures/log.docx"))
        .has("pile", &["K1 diameter=520 length=6.3 offset=30", "K3 length=6.5 offset=8"])
        .notes(&["row 4 left out: struck out", "sheet left out"]);
}

#[test]
fn text_may_be_lined_up_with_spaces_or_have_full_width_commas() {
    for sheet in [
        "桩号  桩长(m)  桩位偏差(mm)\n----  -------  ----\nK1    6.3      30\nK2    6.4      70\n",
        "某工程 施工记录\n桩号 桩长 (m) 桩位偏差 (mm)\nK1 6.3 30\nK2 6.4 70 mm\n",
        "桩号　桩长(m)　桩位偏差(mm)\r\nK1　6.3　30\r\nK2　6.4　70\r\n",
        "Pile no.   Length (m)   Offset (mm)\n      K1          6.3            30\n      K2          6.4            70\n",
        "桩号，桩长（m），桩位偏差（mm）\nK1，6.3，30\nK2，6.4,70\n",
        "桩号；桩长(m)；桩位偏差(mm)\nK1；6.3；30\nK2；6.4；70\n",
    ] {
        assert_eq!(piles(sheet).lines("pile"), TWO, "{sheet}");
    }
}

#[test]
fn a_gap_in_lined_up_text_never_moves_a_value() {
    let lined_up = "桩号  桩长(m)  桩位偏差(mm)\nK1    6.3\nK2             70\n";
    piles(lined_up).has("pile", &["K1 length=6.3", "K2 offset=70"]);
    piles("桩号 桩长(m) 桩位偏差(mm)\nK1 6.3 30\nK2 70\n").refused(&[&["log!B3", "spaces"]]);
    piles("桩号,桩长(m),桩位偏差(mm)\nK1,6.3,30\nK2，6.4，70\n").refused(&[&["log!A3", "another delimiter"]]);
}

#[test]
fn a_zip_whose_times_disagree_is_read() {
    let mut bytes = workbook(&[("记录", "桩号,桩长(m),桩位偏差(mm)\nK1,6.3,30\nK2,6.4,70")]).save_to_buffer().unwrap();
    let parts: Vec<_> = (0..bytes.len()).filter(|&at| bytes[at..].starts_with(b"PK\x03\x04")).collect();
    parts.into_iter().for_each(|part| bytes[part + 10] ^= 1);
    piles(bytes).has("pile", TWO);
}

#[test]
fn a_file_that_holds_no_cells_is_named_for_what_it_is() {
    let compound = |stream: &str| {
        let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
        file.create_stream(stream).unwrap().write_all(b"x").unwrap();
        file.into_inner().into_inner()
    };
    let manifest = "<manifest><file-entry><encryption-data/></file-entry></manifest>";
    let owner = [&b"\x04anne"[..], &[b' '; 49], b"\x04\0a\0n\0n\0e\0", &[b' '; 101]].concat();
    for (bytes, word) in [
        (b"%PDF-1.7\n".to_vec(), "a PDF"),
        (b"\x89PNG\r\n".to_vec(), "a picture"),
        (compound("WordDocument"), ".doc"),
        (compound("EncryptedPackage"), "password"),
        (super::zipped(&[("content.xml", "x"), ("META-INF/manifest.xml", manifest)]), "password"),
        (super::zipped(&[("log.csv", "x")]), "archive"),
        (super::zipped(&[("word/document.xml", "<document/>")]), "no table"),
        (b"<html><frameset></frameset></html>".to_vec(), "frame of a web page"),
        (owner, "lock file"),
    ] {
        piles(bytes).refused(&[&[word]]);
    }
    read("pile = \"~$log.xlsx\"", "x").refused(&[&["lock file"]]);
}
