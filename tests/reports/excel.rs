use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};

use super::{JOISTS, PROJECT, loft, many_joists, parts, report};

fn rows(bytes: &[u8], sheet: &str) -> Vec<Vec<Data>> {
    Xlsx::new(Cursor::new(bytes)).unwrap().worksheet_range(sheet).unwrap().rows().map(<[Data]>::to_vec).collect()
}

fn joined(row: &[Data]) -> String {
    row.iter().map(Data::to_string).collect::<Vec<_>>().join("|")
}

#[test]
fn a_thing_has_a_row_with_its_numbers_its_clause_and_its_origin() {
    let bytes = report(&loft(PROJECT, JOISTS), "out.xlsx", &[]);
    let names = Xlsx::new(Cursor::new(&bytes)).unwrap().sheet_names();
    assert_eq!(names, ["Summary", "Checks", "Results", "Bay", "Joist", "Basis"]);
    let rows = rows(&bytes, "Joist");
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| joined(row))),
        [
            "Bay|Joist|Result|Not met|Depth (mm)|Sag (mm)|Along (m)|Across (m)|Unknown|Where|1.2 Depth|1.2 Sag",
            "east|A|pass||300|24|0|0||joists.csv:2|pass|pass",
            "east|B|fail|1.2 Depth (shall): 299 mm < 300 mm, short by 1 mm|299|10|1|0||joists.csv:3|fail|pass",
            "east|C|unknown||310||2|0|1.2|joists.csv:4|pass|unknown",
        ]
    );
    assert_eq!(rows[2][4], Data::Float(299.0));
}

#[test]
fn only_the_failing_cell_is_marked_and_the_heading_is_frozen() {
    let parts = parts(&report(&loft(PROJECT, JOISTS), "out.xlsx", &[]));
    let (_, xml) = parts.iter().find(|(name, _)| name.ends_with("sheet5.xml")).unwrap();
    let sheet = roxmltree::Document::parse(xml).unwrap();
    let style = |cell| sheet.descendants().find(|node| node.attribute("r") == Some(cell)).unwrap().attribute("s");
    assert_ne!(style("E3"), style("E2"));
    assert_eq!(style("F3"), style("E2"));
    assert!(xml.contains(r#"state="frozen""#) && xml.contains(r#"<autoFilter ref="A1:L4""#));
}

#[test]
fn an_unknown_does_not_count_toward_a_pass_rate() {
    let rows = rows(&report(&loft(PROJECT, JOISTS), "out.xlsx", &[]), "Checks");
    assert_eq!(joined(&rows[4]), "1.2|Sag|shall|Ordinary item|unknown|0.666|0|0|0|1|0|2|0");
}

#[test]
fn a_thing_does_not_pass_while_a_record_under_it_fails() {
    let sound = PROJECT.replace("2.1 kPa", "2 kPa");
    let rows = rows(&report(&loft(&sound, JOISTS), "out.xlsx", &[]), "Bay");
    let row = joined(&rows[1]);
    assert!(row.starts_with("east|fail|") && row.contains("fail among the records under it"), "{row}");
}

/// Past 5,000 rows a sheet is written another way.
#[test]
fn a_long_sheet_has_the_cells_and_the_looks_of_a_short_one() {
    let [short, long] = [4000, 17_000].map(|count| {
        let joists = many_joists(count).replace("J1,", "<J1> & _x0041_,").replace("J3,310", "J3,");
        let bytes = report(&loft(PROJECT, &joists), "out.xlsx", &[]);
        let (_, xml) = parts(&bytes).into_iter().find(|(name, _)| name.ends_with("sheet5.xml")).unwrap();
        assert!(xml.contains(&format!(r#"<dimension ref="A1:J{}"/>"#, count + 1)));
        let sheet = roxmltree::Document::parse(&xml).unwrap();
        let cells = sheet.descendants().filter(|node| node.has_tag_name("c")).take(100);
        // The two files number their styles apart, so each is known by the first cell that has it.
        let styles = Vec::from_iter(cells.map(|cell| cell.attribute("s")));
        let looks = Vec::from_iter(styles.iter().map(|style| styles.iter().position(|other| other == style)));
        let rows = rows(&bytes, "Joist");
        assert_eq!(joined(&rows[count][1..3]), format!("J{count}|fail"));
        (rows[..=4000].to_vec(), looks)
    });
    assert_eq!(long.0[1][1], Data::String("<J1> & _x0041_".into()));
    assert!(short == long);
}
