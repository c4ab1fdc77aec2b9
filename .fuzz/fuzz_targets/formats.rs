//! Any bytes as the inside of a file in each format, so that the fuzzer need not first find a zip's checksums.
#![no_main]

mod rules;

use std::io::{Cursor, Write};

const PROJECT: &str = "format = 1\nname = \"p\"\nstandards = [\"p\"]\n[[zone]]\nid = \"a\"\npile = \"sheet\"";
const LINKS: &str = r#"<r><l Id="a" Type="worksheet" Target="sheet"/></r>"#;
const XLSX: &str = r#"<workbook><sheets><sheet name="a" id="a"/></sheets></workbook>"#;
/// One record, which lists the sheet `a` under the link `a`.
const XLSB: &[u8] = b"\x9c\x01\x14\0\0\0\0\x01\0\0\0\x01\0\0\0a\0\x01\0\0\0a\0";
const ARCHIVE: &str =
    "MIME-Version: 1.0\nContent-Type: multipart/related; boundary=b\n\n--b\nContent-Type: text/html\n";

fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in parts {
        archive.start_file(*name, stored).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A workbook whose sheet, styles and strings are all the same bytes.
fn workbook(extension: &str, listing: &[u8], bytes: &[u8]) -> Vec<u8> {
    let [main, styles, strings] = ["workbook", "styles", "sharedStrings"].map(|part| format!("xl/{part}.{extension}"));
    let links = format!("xl/_rels/workbook.{extension}.rels");
    zipped(&[(&main, listing), (&links, LINKS.as_bytes()), ("xl/sheet", bytes), (&styles, bytes), (&strings, bytes)])
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((format, bytes)) = input.split_first() else { return };
    let after = |opening: &str| [opening.as_bytes(), bytes].concat();
    let file = match format % 8 {
        0 => workbook("xml", XLSX.as_bytes(), bytes),
        1 => workbook("bin", XLSB, bytes),
        2 => zipped(&[("content.xml", bytes)]),
        3 => zipped(&[("word/document.xml", bytes)]),
        4 => after("<html>"),
        5 => after(ARCHIVE),
        6 => after("<Workbook>"),
        _ => after("桩号  桩长(m)  桩径(mm)\nK1    8.2      550\n"),
    };
    _ = tiaowen_data::fuzz::sheet(&rules::RULES, PROJECT, &file);
});
