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
const INDENT: &str = r#"<w:ind w:left="420"/>"#;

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
    let tab = format!(r#"<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{}"/></w:tabs>"#, super::body::TEXT_WIDTH);
    let style = |id, name, half_points, space| Style { id, name, half_points, space, ..Style::default() };
    let small = |id, name, space| Style { line: Some(260), letters: FAINT, ..style(id, name, 18, space) };
    let all = [
        Style { last: CENTRE, letters: HEI, ..style("Title", "Title", 40, (2800, 400)) },
        Style { last: CENTRE, letters: HEI, ..style("Subtitle", "Subtitle", 60, (0, 2800)) },
        Style { last: CENTRE, ..style("Cover", "Cover", 24, (0, 200)) },
        Style {
            first: "<w:pageBreakBefore/>",
            last: CENTRE,
            letters: HEI,
            ..style("TOCHeading", "TOC Heading", 30, (240, 240))
        },
        Style { first: &tab, ..style("TOC1", "toc 1", 24, (80, 80)) },
        Style { first: KEEP, last: &levels[0], letters: HEI, ..style("Heading1", "heading 1", 30, (360, 140)) },
        Style { first: KEEP, last: &levels[1], letters: HEI, ..style("Heading2", "heading 2", 23, (260, 80)) },
        Style { first: KEEP, letters: "<w:b/>", ..style("Lead", "Lead", 21, (100, 50)) },
        Style { first: KEEP, ..style("Step", "Step", 21, (60, 30)) },
        style("BodyText", "Body Text", 21, (50, 50)),
        Style { last: INDENT, ..style("Equation", "Equation", 21, (30, 30)) },
        small("Note", "Note", (40, 40)),
        Style { last: INDENT, ..small("Remark", "Remark", (0, 20)) },
        Style { first: &boxed, letters: red, ..style("Alarm", "Alarm", 21, (160, 160)) },
        style("TableText", "Table Text", 18, (25, 25)),
        Style { letters: "<w:b/>", ..style("TableHeading", "Table Heading", 18, (25, 25)) },
        Style { line: Some(100), ..style("Gap", "Gap", 4, (0, 0)) },
        Style { first: KEEP, last: CENTRE, ..style("Figure", "Figure", 21, (100, 0)) },
        Style {
            last: r#"<w:ind w:left="200" w:right="200"/><w:jc w:val="center"/>"#,
            letters: "",
            ..small("Caption", "caption", (20, 100))
        },
        Style { line: Some(200), ..style("PlotText", "Plot Text", 16, (0, 0)) },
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
    let rules = format!("<w:tblBorders>{}</w:tblBorders>", borders(&sides, 4, 0, "808080"));
    for (id, rules, margin) in [("Ruled", rules.as_str(), 80), ("Bare", "", 0)] {
        put!(out, r#"<w:style w:type="table" w:styleId="{id}"><w:name w:val="{id}"/><w:tblPr>{rules}<w:tblCellMar>"#);
        put!(
            out,
            r#"<w:left w:w="{margin}" w:type="dxa"/><w:right w:w="{margin}" w:type="dxa"/></w:tblCellMar></w:tblPr></w:style>"#
        );
    }
    out
}
