//! The book's styles: Song type for text and Hei for headings, as Chinese engineering documents have them.

use crate::output::markup::put;

const DEFAULTS: &str = concat!(
    r#"<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Times New Roman" w:hAnsi="Times New Roman" "#,
    r#"w:eastAsia="SimSun" w:cs="Times New Roman"/><w:sz w:val="21"/><w:lang w:val="en-GB" w:eastAsia="zh-CN"/>"#,
    r#"</w:rPr></w:rPrDefault><w:pPrDefault/></w:docDefaults>"#,
    r#"<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/></w:style>"#,
);
const HEI: &str = r#"<w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:eastAsia="SimHei"/><w:b/>"#;
const FAINT: &str = r#"<w:color w:val="4A515A"/>"#;
const KEEP: &str = "<w:keepNext/>";
const CENTRE: &str = r#"<w:jc w:val="center"/>"#;

/// A paragraph style. The schema puts some of its properties before the spacing, and some after.
#[derive(Clone, Copy, Default)]
struct Style<'s> {
    id: &'s str,
    /// Word knows its own styles by these names.
    name: &'s str,
    first: &'s str,
    /// Above and below, in twentieths of a point.
    space: (u32, u32),
    /// An exact height of its lines, in the same unit; none for lines that grow with their formulas.
    line: Option<u32>,
    last: &'s str,
    letters: &'s str,
    half_points: u32,
}

fn borders(sides: &[&str], eighths: u32, space: u32, colour: &str) -> String {
    let border = |side| format!(r#"<w:{side} w:val="single" w:sz="{eighths}" w:space="{space}" w:color="{colour}"/>"#);
    sides.iter().map(border).collect()
}

pub(super) fn styles() -> String {
    let sides = ["top", "left", "bottom", "right", "insideH", "insideV"];
    let boxed = format!("<w:keepLines/><w:pBdr>{}</w:pBdr>", borders(&sides[..4], 12, 4, "B3261E"));
    let underlined = format!("<w:pBdr>{}</w:pBdr>", borders(&["bottom"], 4, 2, "808080"));
    let red = r#"<w:b/><w:color w:val="B3261E"/>"#;
    let levels = [0, 1].map(|level| format!(r#"<w:outlineLvl w:val="{level}"/>"#));
    let room = format!("<w:keepLines/><w:pBdr>{}</w:pBdr>", borders(&["bottom"], 4, 18, "B0B0B0"));
    let tabs = format!(
        r#"<w:tabs><w:tab w:val="left" w:pos="4500"/><w:tab w:val="right" w:pos="{}"/></w:tabs>"#,
        super::TEXT_WIDTH
    );
    let style = |id, name, half_points, space| Style { id, name, half_points, space, ..Style::default() };
    // Lines of an exact height keep a page as long in one word processor as in another.
    let lined = |id, name, half_points: u32, space| Style {
        line: Some(half_points * 13),
        ..style(id, name, half_points, space)
    };
    let small = |id, name, space| Style { letters: FAINT, ..lined(id, name, 16, space) };
    let heading =
        |id, name, half_points, space| Style { first: KEEP, letters: HEI, ..lined(id, name, half_points, space) };
    let all = [
        Style { last: CENTRE, letters: HEI, ..style("Title", "Title", 36, (1500, 300)) },
        Style { last: CENTRE, letters: HEI, ..style("Subtitle", "Subtitle", 56, (0, 1700)) },
        Style { last: CENTRE, ..heading("FormTitle", "Form Title", 32, (0, 80)) },
        Style { first: "<w:pageBreakBefore/>", ..heading("TOCHeading", "TOC Heading", 26, (0, 60)) },
        Style { first: &tabs, ..lined("TOC1", "toc 1", 19, (0, 10)) },
        Style { last: &levels[0], ..heading("Heading1", "heading 1", 26, (220, 70)) },
        Style { last: &levels[1], ..heading("Heading2", "heading 2", 21, (130, 40)) },
        Style { first: KEEP, letters: "<w:b/>", ..lined("Lead", "Lead", 19, (50, 30)) },
        lined("BodyText", "Body Text", 21, (40, 60)),
        style("Equation", "Equation", 19, (10, 10)),
        small("Note", "Note", (20, 20)),
        small("Remark", "Remark", (0, 10)),
        Style {
            first: &boxed,
            last: r#"<w:ind w:left="120" w:right="120"/>"#,
            letters: red,
            ..lined("Alarm", "Alarm", 21, (140, 140))
        },
        Style { first: &room, ..small("Blank", "Blank", (60, 120)) },
        lined("TableText", "Table Text", 17, (12, 12)),
        Style { letters: "<w:b/>", ..lined("TableHeading", "Table Heading", 17, (12, 12)) },
        Style { line: Some(180), ..style("FormSmall", "Form Small", 15, (5, 5)) },
        lined("FormText", "Form Text", 17, (15, 15)),
        Style { last: CENTRE, letters: "<w:b/>", ..lined("FormLabel", "Form Label", 17, (15, 15)) },
        Style { line: Some(70), ..style("Gap", "Gap", 4, (0, 0)) },
        Style { first: KEEP, last: CENTRE, ..style("Figure", "Figure", 21, (60, 0)) },
        Style {
            last: r#"<w:ind w:left="100" w:right="100"/><w:jc w:val="center"/>"#,
            ..lined("Caption", "caption", 16, (10, 40))
        },
        Style { line: Some(160), ..style("PlotText", "Plot Text", 14, (0, 0)) },
        Style { first: &underlined, last: CENTRE, ..small("Header", "header", (0, 0)) },
        Style { last: CENTRE, ..small("Footer", "footer", (0, 0)) },
    ];
    let mut out = DEFAULTS.to_owned();
    for Style { id, name, first, space: (above, below), line, last, letters, half_points } in all {
        let line = line.map(|line| format!(r#" w:line="{line}" w:lineRule="exact""#)).unwrap_or_default();
        put!(
            out,
            r#"<w:style w:type="paragraph" w:styleId="{id}"><w:name w:val="{name}"/><w:basedOn w:val="Normal"/>"#
        );
        put!(out, r#"<w:qFormat/><w:pPr>{first}<w:spacing w:before="{above}" w:after="{below}"{line}/>{last}</w:pPr>"#);
        put!(out, r#"<w:rPr>{letters}<w:sz w:val="{half_points}"/></w:rPr></w:style>"#);
    }
    let ruled = |sides: &[&str], eighths, colour| {
        format!("<w:tblBorders>{}</w:tblBorders>", borders(sides, eighths, 0, colour))
    };
    let tables = [
        ("Ruled", ruled(&sides, 4, "808080"), 60),
        ("Form", ruled(&sides, 6, "000000"), 60),
        ("Steps", ruled(&["insideH"], 2, "E1E4E8"), 60),
        ("Bare", String::new(), 0),
    ];
    for (id, rules, margin) in tables {
        put!(out, r#"<w:style w:type="table" w:styleId="{id}"><w:name w:val="{id}"/><w:tblPr>{rules}<w:tblCellMar>"#);
        put!(
            out,
            r#"<w:left w:w="{margin}" w:type="dxa"/><w:right w:w="{margin}" w:type="dxa"/></w:tblCellMar></w:tblPr></w:style>"#
        );
    }
    out
}
