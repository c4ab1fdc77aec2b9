//! Encodings, delimiters, and what a cell may hold.

use super::{piles, read};

const SHEET: &str = "桩号,桩长(m),桩位偏差(mm)\n桩1,6.35,-18\n";
const ONE: &[&str] = &["桩1 length=6.35 offset=-18"];

#[test]
fn text_is_read_in_each_encoding_and_with_each_delimiter() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for delimiter in [",", ";", "\t", "|"] {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = SHEET.replace(',', delimiter).replace('\n', line_end);
            let marked = format!("\u{feff}{text}");
            piles(&text).has("pile", ONE);
            piles(&marked).has("pile", ONE);
            piles(format!("sep={delimiter}{line_end}{text}")).has("pile", ONE);
            piles(encoding_rs::GB18030.encode(&text).0).has("pile", ONE);
            piles(utf16(&marked, u16::to_le_bytes)).has("pile", ONE);
            piles(utf16(&text, u16::to_be_bytes)).has("pile", ONE);
        }
    }
    piles([SHEET.as_bytes(), b"K2,6\xff,1"].concat()).refused(&[&["log:3", "UTF-8"]]);
    piles("<html><p>").refused(&[&["web page", "no table"]]);
}

#[test]
fn numbers_are_read_as_typed() {
    for typed in [
        "1250",
        "１２５０",
        "+1250.0",
        "1.25E+03",
        "\"1,250\"",
        "1250。0",
        "1.25 m",
        "125厘米",
        "Φ1250",
        "=\"1250\"",
        " 1250\u{200b}",
    ] {
        assert_eq!(piles(format!("桩号,桩径(mm)\nK1,{typed}\n")).lines("pile"), ["K1 diameter=1250"], "{typed}");
    }
}

#[test]
fn each_cell_that_is_not_one_number_is_an_error_at_that_cell() {
    let cells = [
        "8.3.0",
        "#DIV/0!",
        "12/15",
        "12 15",
        "<5",
        "5~8",
        "1O",
        "10³",
        "NaN",
        "inf",
        "1e999",
        "±5",
        "\"12,15\"",
        "5kg",
        "同左",
    ];
    let rows: String = cells.iter().zip(1..).map(|(cell, row)| format!("K{row},6.3,{cell}\n")).collect();
    let places: Vec<_> = (2..cells.len() + 2).map(|row| format!("log!C{row}:")).collect();
    let expected: Vec<_> = places.iter().map(|place| [place.as_str()]).collect();
    piles(format!("桩号,桩长(m),桩位偏差(mm)\n{rows}"))
        .refused(&expected.iter().map(|words| &words[..]).collect::<Vec<_>>());
    piles("桩号,桩长(m)\nK1,-6.3\n").refused(&[&["log!B2", "cannot be"]]);
}

#[test]
fn a_comma_is_a_decimal_mark_only_where_the_file_shows_it() {
    piles("桩号;桩长(m);桩顶标高(m)\nK1;6,35;42,510\n")
        .has("pile", &["K1 length=6.35 top_level=42.51"])
        .notes(&["decimal mark"]);
    piles("桩号;桩长(m);桩顶标高(m)\nK1;6;42,510\n").refused(&[&["log!C2", "decimal mark"]]);
    piles("桩号;桩长(m);桩径(mm)\nK1;6,35;1.200\nK2;6,4;\n").refused(&[&["log!C2", "decimal mark"]]);
    piles("桩号,桩长(m),桩径(mm)\nK1,6,35,520\n").refused(&[&["log:2", "4 cells"]]);
    piles("桩号,桩长(m),桩径(mm),备注\nK1,6.3,520,\nK2,6,35,520,\n").refused(&[&["log:3", "5 cells"]]);
}

#[test]
fn dittos_repeat_the_cell_above_and_stray_quotes_lose_no_rows() {
    let sheet = "桩号,桩长(m),桩径(mm)\nK1,6.3,520\nK2,\",同上\nK3,\",/\nK4,〃,〃\n";
    piles(sheet)
        .has("pile", &["K1 diameter=520 length=6.3", "K2 diameter=520 length=6.3", "K3 length=6.3", "K4 length=6.3"]);
    piles("桩号,桩长(m)\nK1,〃\n").refused(&[&["log!B2", "ditto"]]);
    piles("桩号,桩长(m),备注\nK1,6.3,\"复打\nK2,6.4,\n").has("pile", &["K1 length=6.3", "K2 length=6.4"]);
    piles("桩号,桩长(m),备注\nK1,6.3,\"复打\nK2,6.4,好\"\n").refused(&[&["log:2", "quote"]]);
}

#[test]
fn a_percentage_is_never_guessed() {
    piles("桩号,垂直度(%)\nK1,0.5\nK2,0.6%\n").has("pile", &["K1 verticality=0.5", "K2 verticality=0.6"]);
    piles("桩号,垂直度\nK1,0.5\n").refused(&[&["no unit"]]);
    let fractions = "桩号,垂直度(%)\nK1,0.004\nK2,0.012\nK3,0.006\n";
    piles(fractions).refused(&[&["log!B1", "0.01% or 1%"]]);
    piles("桩号,垂直度(%)\nK1,0.4%\nK2,0.012\n").refused(&[&["0.01% or 1%"]]);
    let as_fractions = "pile = { file = \"log\", units = { verticality = \"\" } }";
    read(as_fractions, fractions).has("pile", &["K1 verticality=0.4", "K2 verticality=1.2", "K3 verticality=0.6"]);
}

#[test]
fn dates_and_times_are_read_unless_they_are_ambiguous() {
    let start = |typed: &str| piles(format!("桩号,开始时间\nK1,{typed}\n"));
    for typed in [
        "2026-04-14 14:05",
        "2026/4/14 14:05:00",
        "2026-04-14T14:05:00+08:00",
        "2026年4月14日 下午2点05分",
        "２０２６．４．１４　１４：０５",
        "2026年4月14日(星期二)14时5分",
        "4/14/2026 2:05 PM",
        "14.04.2026 14:05",
        "14-Apr-2026 14:05",
        "46126.5868055556",
    ] {
        assert_eq!(start(typed).lines("pile"), ["K1 start=2026-04-14 14:05"], "{typed}");
    }
    start("4月14日 8:05").has("pile", &["K1 start=08:05"]).notes(&["no year"]);
    for typed in ["4/5/2026", "2026-02-30", "25:00", "8.30"] {
        start(typed).refused(&[&["log!B2", typed]]);
    }
}

#[test]
fn a_time_with_no_date_is_never_set_against_one_that_has() {
    let rules = "kind slab in project \"板\" en \"Slab\" {\ninput cast: time \"浇筑\" en \"Cast\"\ninput tested: time \"试验\" en \"Tested\"\n}\n\
                 clause 1 \"龄期\" en \"Age\" {\nfor slab\nshall age: tested - cast >= 28 d\n}";
    let scratch = crate::support::Scratch::with(&[
        ("packs/p/pack.toml", "format = 1\nid = \"p\"\nversion = \"1.0.0\"\ntitle = { en = \"P\" }\nclauses = [\"1\"]"),
        ("packs/p/a.clause", rules),
        (
            "project.toml",
            "format = 1\nstandards = [\"p\"]\nslab = [\"a.csv\", { id = \"c\", cast = \"8:05\", tested = \"2026-04-14\" }]",
        ),
        ("a.csv", "id,浇筑,试验\na,4月10日 8:05,2026-04-14 9:00\nb,2026-03-01,2026-04-14"),
    ]);
    let answer = scratch.run(&["check", ".", "--format", "json", "--all"]).exits(3).json();
    let statuses: Vec<_> =
        answer["results"].as_array().unwrap().iter().map(|result| result["status"].clone()).collect();
    assert_eq!(statuses, ["unknown", "pass", "unknown"]);
}
