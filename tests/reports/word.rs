use std::collections::HashSet;

use roxmltree::{Document, Node};

use super::{JOISTS, PROJECT, loft, many_joists, parts, report, text};

/// The order that ECMA-376 gives the children of an element, as far as the book uses them.
const ORDERS: &[(&str, &str)] = &[
    ("pPr", "pStyle keepNext keepLines pageBreakBefore pBdr shd tabs spacing ind jc outlineLvl"),
    ("rPr", "nor rFonts b i strike color sz u vertAlign lang"),
    ("tblPr", "tblStyle tblW jc tblBorders tblLayout tblCellMar"),
    ("tcPr", "tcW gridSpan vMerge shd vAlign"),
    ("AlternateContent", "Choice Fallback"),
    ("tbl", "tblPr tblGrid tr"),
    ("tc", "tcPr p"),
    ("style", "name basedOn qFormat pPr rPr tblPr"),
    ("sectPr", "headerReference footerReference pgSz pgMar titlePg"),
    ("spPr", "xfrm custGeom prstGeom noFill solidFill ln"),
    ("wsp", "cNvPr cNvSpPr spPr txbx bodyPr"),
    ("f", "num den"),
    ("rad", "radPr deg e"),
];

pub fn named<'d, 'x>(within: Node<'d, 'x>, name: &'static str) -> impl Iterator<Item = Node<'d, 'x>> {
    within.descendants().filter(move |node| node.tag_name().name() == name)
}

pub fn attribute<'d>(node: Node<'d, '_>, name: &str) -> &'d str {
    node.attributes().find(|attribute| attribute.name() == name).unwrap().value()
}

/// Asserts what Word would otherwise offer to repair.
pub fn assert_sound(bytes: &[u8]) {
    let parts = parts(bytes);
    let part = |wanted: &str| Document::parse(&parts.iter().find(|(name, _)| name == wanted).expect(wanted).1).unwrap();
    let (types, links) = (part("[Content_Types].xml"), part("word/_rels/document.xml.rels"));
    let typed: HashSet<_> = named(types.root(), "Override").map(|node| attribute(node, "PartName")).collect();
    for link in named(links.root(), "Relationship") {
        let name = format!("/word/{}", attribute(link, "Target"));
        assert!(typed.contains(name.as_str()) && part(&name[1..]).root().has_children(), "{name}");
    }
    let (book, styles) = (part("word/document.xml"), part("word/styles.xml"));
    for node in book.descendants().chain(styles.descendants()) {
        let Some((name, order)) = ORDERS.iter().find(|(name, _)| *name == node.tag_name().name()) else { continue };
        let places = node.children().map(|child| order.split(' ').position(|name| name == child.tag_name().name()));
        let places: Vec<_> = places.collect();
        assert!(places.is_sorted() && !places.contains(&None), "{name}: {places:?}");
    }
    let defined: HashSet<_> = named(styles.root(), "style").map(|style| attribute(style, "styleId")).collect();
    assert!(named(book.root(), "pStyle").all(|style| defined.contains(attribute(style, "val"))));
    let mut ids = HashSet::new();
    assert!(
        named(book.root(), "docPr").chain(named(book.root(), "cNvPr")).all(|shape| ids.insert(attribute(shape, "id")))
    );
    assert_tables_fit(book.root());
    assert!(
        named(book.root(), "AlternateContent").all(|either| named(either, "Fallback").any(|one| one.has_children())),
        "a plot or an equation has no fallback"
    );
    let marks: HashSet<_> = named(book.root(), "bookmarkStart").map(|mark| attribute(mark, "name")).collect();
    assert!(named(book.root(), "hyperlink").all(|link| marks.contains(attribute(link, "anchor"))));
    let fields = Vec::from_iter(named(book.root(), "fldChar").map(|mark| attribute(mark, "fldCharType")));
    assert!(fields.chunks(3).all(|field| field == ["begin", "separate", "end"]));
}

/// Every table and picture lies between the margins, and every row fills its table.
fn assert_tables_fit(body: Node) {
    let number = |node: Node, name| attribute(node, name).parse::<usize>().unwrap();
    let (page, margins) = (named(body, "pgSz").next().unwrap(), named(body, "pgMar").next().unwrap());
    let room = number(page, "w") - number(margins, "left") - number(margins, "right");
    for table in named(body, "tbl") {
        let columns = Vec::from_iter(named(table, "gridCol").map(|column| number(column, "w")));
        assert!(columns.len() <= 63 && columns.iter().sum::<usize>() <= room, "{columns:?}");
        let span = |cell| named(cell, "gridSpan").next().map_or(1, |span| number(span, "val"));
        assert!(named(table, "tr").all(|row| named(row, "tc").map(span).sum::<usize>() == columns.len()));
        assert!(named(table, "tc").all(|cell| cell.last_child().unwrap().tag_name().name() == "p"));
    }
    // A twentieth of a point is 635 of the units that pictures are measured in.
    assert!(named(body, "extent").all(|picture| number(picture, "cx") <= room * 635));
}

/// The document's own part, as XML. It must be sound.
pub fn body(bytes: &[u8]) -> String {
    assert_sound(bytes);
    parts(bytes).into_iter().find(|(name, _)| name == "word/document.xml").unwrap().1
}

fn letters(within: Node) -> String {
    String::from_iter(named(within, "t").filter_map(|run| run.text())).replace('\u{a0}', " ")
}

/// Each paragraph outside a table, and each row of a table with `|` between its cells.
pub fn lines(bytes: &[u8]) -> Vec<String> {
    let xml = body(bytes);
    let document = Document::parse(&xml).unwrap();
    let line = |block: Node| match block.tag_name().name() {
        "tbl" => named(block, "tr").map(|row| Vec::from_iter(named(row, "tc").map(letters)).join("|")).collect(),
        _ => vec![letters(block)],
    };
    named(document.root(), "body")
        .flat_map(|body| body.children())
        .flat_map(line)
        .filter(|line| !line.is_empty())
        .collect()
}

/// Where the first line is that has all these words.
#[track_caller]
pub fn line_with(lines: &[String], words: &[&str]) -> usize {
    let found = lines.iter().position(|line| words.iter().all(|word| line.contains(word)));
    found.unwrap_or_else(|| panic!("no line has {words:?} in:\n{}", lines.join("\n")))
}

#[test]
fn the_book_has_its_conclusion_first_and_its_files_last() {
    let lines = lines(&report(&loft(PROJECT, JOISTS), "out.docx", &[]));
    let order = [
        &["Approved by"][..],
        &["Contents"],
        &["A must or a shall is not met."],
        &["1.2 Depth (shall)", "Joist B: 299 mm < 300 mm, short by 1 mm"],
        &["Design load, formula (1.1-1)", "qd = γ·q = 1.5 × 2.1 kPa = 3.15 kPa"],
        &["1.2 Depth", "Joist B", "joists.csv!B3"],
    ];
    assert!(order.map(|words| line_with(&lines, words)).is_sorted());
    let appendix = lines.iter().rposition(|line| line == "Appendix B. Sources").unwrap();
    assert!(line_with(&lines, &["project.toml"]) > appendix && line_with(&lines, &["joists.csv"]) > appendix);
}

#[test]
fn the_contents_say_what_each_section_holds_and_link_to_it() {
    let bytes = report(&loft(PROJECT, JOISTS), "out.docx", &[]);
    line_with(&lines(&bytes), &["I. Conclusion", "FAIL"]);
    let text = text("out.docx", &bytes);
    assert!([" PAGE ", " NUMPAGES ", " PAGEREF _Toc1 "].iter().all(|field| text.contains(field)));
}

#[test]
fn a_fraction_is_an_equation_that_word_can_edit() {
    let scratch = loft(PROJECT, JOISTS);
    scratch.write("packs/floors/more.clause", CAMBER);
    let xml = body(&report(&scratch, "out.docx", &[]));
    let book = Document::parse(&xml).unwrap();
    let equations = Vec::from_iter(named(book.root(), "oMath").map(letters));
    // 6 m / 300 = 20 mm.
    assert_eq!(equations, ["c=L300=6 m300=20 mm"]);
    // A plan and a spread, since a joist fails; a curve; and a profile.
    assert_eq!(named(book.root(), "wgp").count(), 4);
}

const CAMBER: &str = r#"
clause 1.4 "起拱" en "Camber" {
    for bay
    let c: mm = span / 300 "起拱值" en "Camber"
    shall camber: c <= 25 mm "起拱值" en "Camber"
}"#;

#[test]
fn a_script_shows_its_method_and_a_table_of_any_width() {
    let scratch = loft(PROJECT, JOISTS);
    let rule = r#"
script spread_out(depths: list of mm, span: m) -> (widest: mm, any_found: yesno) file "wide.rhai" "逐根比较法" en "Joist by joist"
    says "取各 h_i 的最大值。" en "the greatest h_i."

clause 1.4 "比较" en "Comparing" {
    for bay
    let whole = spread_out(list(j.depth for j in joist), span)
    let widest = whole.widest "最大高度" en "Greatest depth"
    shall shallow: widest <= 400 mm "高度" en "Not too deep"
}"#;
    let script = r#"fn spread_out(depths, span) {
    let columns = []; let row = [];
    for i in 0..70 { columns.push(["列", "Column", ""]); row.push(i); }
    show_table("宽表", "A wide table", columns, [row]);
    #{ widest: 310.0, any_found: true }
}"#;
    scratch.write("packs/floors/more.clause", rule);
    scratch.write("packs/floors/wide.rhai", script);
    let lines = lines(&report(&scratch, "out.docx", &["--lang", "zh"]));
    line_with(&lines, &["逐根比较法：取各 hi 的最大值", "取 L = 6 m"]);
    line_with(&lines, &["最大高度|310 mm"]);
    line_with(&lines, &["0|", "|68|69"]);
    assert!(!lines.iter().any(|line| line.contains("spread_out") || line.contains("widest")));
}

#[test]
fn a_book_of_many_records_names_its_failures_or_says_where_they_are() {
    let lines = lines(&report(&loft(PROJECT, &many_joists(600)), "out.docx", &[]));
    // Of 300, five are told and sixty more are named: J2 to J130.
    line_with(
        &lines,
        &["Joist J10: 25 mm > 24 mm", "295 more: Joist J12, J14", "J130; the other 235 are in the Excel report"],
    );
    line_with(&lines, &["Joist (600)", "5 to 25 mm"]);
    line_with(&lines, &["1.2 Sag", "|600|300|300|50.0%"]);
}
