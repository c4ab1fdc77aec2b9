use std::collections::HashSet;

use roxmltree::{Document, Node};

use super::{JOISTS, PROJECT, loft, many_joists, parts, report, text};

/// The order that ECMA-376 gives the children of an element, as far as the book uses them.
const ORDERS: &[(&str, &str)] = &[
    ("pPr", "pStyle keepNext keepLines pageBreakBefore pBdr shd tabs spacing ind jc outlineLvl"),
    ("rPr", "nor rFonts b color sz lang"),
    ("tblPr", "tblStyle tblW jc tblBorders tblLayout tblCellMar"),
    ("tcPr", "tcW shd vAlign"),
    ("tbl", "tblPr tblGrid tr"),
    ("tc", "tcPr p"),
    ("style", "name basedOn qFormat pPr rPr tblPr"),
    ("sectPr", "headerReference footerReference pgSz pgMar titlePg"),
    ("spPr", "xfrm custGeom prstGeom noFill solidFill ln"),
    ("wsp", "cNvPr cNvSpPr spPr txbx bodyPr"),
    ("f", "num den"),
    ("rad", "radPr deg e"),
];

fn named<'d, 'x>(within: Node<'d, 'x>, name: &'static str) -> impl Iterator<Item = Node<'d, 'x>> {
    within.descendants().filter(move |node| node.tag_name().name() == name)
}

fn attribute<'d>(node: Node<'d, '_>, name: &str) -> &'d str {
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
    for table in named(book.root(), "tbl") {
        let columns = named(table, "gridCol").count();
        assert!(named(table, "tr").all(|row| named(row, "tc").count() == columns));
    }
}

#[test]
fn the_book_has_equations_plots_page_numbers_and_lines_to_sign() {
    let bytes = report(&loft(PROJECT, JOISTS), "out.docx", &[]);
    assert_sound(&bytes);
    let (_, xml) = parts(&bytes).into_iter().find(|(name, _)| name == "word/document.xml").unwrap();
    let book = Document::parse(&xml).unwrap();
    let letters = |equation| String::from_iter(named(equation, "t").filter_map(|run| run.text()));
    let equations: Vec<_> = named(book.root(), "oMath").map(letters).collect();
    assert!(equations.contains(&"qd=γ⋅q=1.5×2.1 kPa=3.15 kPa".to_owned()), "{equations:?}");
    // A plan, a curve, a profile and two spreads.
    assert_eq!(named(book.root(), "wgp").count(), 5);
    assert!(named(book.root(), "tblHeader").count() > 0);
    let text = text("out.docx", &bytes);
    assert!([" PAGE ", " NUMPAGES ", "Approved by", "formula (1.1-1)"].iter().all(|words| text.contains(words)));
}

#[test]
fn a_book_of_many_records_says_what_it_leaves_out() {
    let text = text("out.docx", &report(&loft(PROJECT, &many_joists(600)), "out.docx", &[]));
    assert!(text.contains("270 more that are not met") && text.contains("The first 60 of 600 records"));
    assert!(text.contains("50.0%") && !text.contains("J600"));
}
