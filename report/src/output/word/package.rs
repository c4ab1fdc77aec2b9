//! The parts of a .docx file, zipped so that the same book gives the same bytes.

use std::io::{self, Cursor, Write};

use zip::write::SimpleFileOptions;

use super::{FIELD_END, WordFile, field_start, run};
use crate::document::PROGRAM;
use crate::output::markup::Escaped;

const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006";
const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006";
const NAMESPACES: &str = concat!(
    r#"xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" "#,
    r#"xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships" "#,
    r#"xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" "#,
    r#"xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" "#,
    r#"xmlns:v="urn:schemas-microsoft-com:vml" "#,
    r#"xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" "#,
    r#"xmlns:wp="http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing" "#,
    r#"xmlns:wpg="http://schemas.microsoft.com/office/word/2010/wordprocessingGroup" "#,
    r#"xmlns:wps="http://schemas.microsoft.com/office/word/2010/wordprocessingShape""#,
);
/// A4, with the text as wide as `TEXT_WIDTH`.
const PAGE: &str = concat!(
    r#"<w:pgSz w:w="11906" w:h="16838"/><w:pgMar w:top="1190" w:right="1020" w:bottom="1077" w:left="1286" "#,
    r#"w:header="680" w:footer="567" w:gutter="0"/>"#,
);
/// A book has these on every page but its cover. A form's pages are filed apart, and have neither.
const RUNNING: &str =
    r#"<w:headerReference w:type="default" r:id="header"/><w:footerReference w:type="default" r:id="footer"/>"#;
/// Without the mode of Word 2013, a file opens in compatibility mode.
const SETTINGS: &str = concat!(
    r#"<w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/>"#,
    r#"</w:compat><m:mathPr><m:mathFont m:val="Cambria Math"/><m:dispDef/><m:defJc m:val="left"/></m:mathPr>"#,
);

fn relationships<'t>(links: impl IntoIterator<Item = (&'t str, String, String)>) -> String {
    let link = |(id, kind, target)| format!(r#"<Relationship Id="{id}" Type="{kind}" Target="{target}"/>"#);
    format!(
        r#"<Relationships xmlns="{PACKAGE}/relationships">{}</Relationships>"#,
        String::from_iter(links.into_iter().map(link))
    )
}

fn footer(language: tiaowen_lang::Language) -> String {
    let [page, pages] = ["PAGE", "NUMPAGES"].map(|name| format!("{}{}{FIELD_END}", field_start(name), run("", "1")));
    let [before, between, after] =
        language.pick(["第 ", " 页\u{3000}共 ", " 页"], ["Page ", " of ", ""]).map(|text| run("", text));
    format!(r#"<w:p><w:pPr><w:pStyle w:val="Footer"/></w:pPr>{before}{page}{between}{pages}{after}</w:p>"#)
}

pub(super) fn package(file: &WordFile, title: &str) -> io::Result<Vec<u8>> {
    let section = if file.is_form { PAGE.to_owned() } else { format!("{RUNNING}{PAGE}<w:titlePg/>") };
    let header = format!(r#"<w:p><w:pPr><w:pStyle w:val="Header"/></w:pPr>{}</w:p>"#, run("", title));
    // Each part's name, its root element and what is in that. The first is the document, which refers to the others.
    let parts = [
        ("document", "document", format!("<w:body>{}<w:sectPr>{section}</w:sectPr></w:body>", file.out)),
        ("styles", "styles", super::styles::styles()),
        ("settings", "settings", SETTINGS.to_owned()),
        ("header", "hdr", header),
        ("footer", "ftr", footer(file.language)),
    ];
    let overrides = parts.iter().map(|(name, ..)| {
        let kind = format!("officedocument.wordprocessingml.{name}{}", if *name == "document" { ".main" } else { "" });
        format!(r#"<Override PartName="/word/{name}.xml" ContentType="application/vnd.openxmlformats-{kind}+xml"/>"#)
    });
    let types = format!(
        r#"<Types xmlns="{PACKAGE}/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>{}<Override PartName="/docProps/core.xml" ContentType="application/vnd.openxmlformats-package.core-properties+xml"/></Types>"#,
        String::from_iter(overrides)
    );
    let properties = format!(
        r#"<cp:coreProperties xmlns:cp="{PACKAGE}/metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>{}</dc:title><dc:creator>{PROGRAM}</dc:creator></cp:coreProperties>"#,
        Escaped(title)
    );
    let roots = [
        ("document", format!("{OFFICE}/relationships/officeDocument"), "word/document.xml".to_owned()),
        ("core", format!("{PACKAGE}/relationships/metadata/core-properties"), "docProps/core.xml".to_owned()),
    ];
    let links =
        parts[1..].iter().map(|(name, ..)| (*name, format!("{OFFICE}/relationships/{name}"), format!("{name}.xml")));
    let frame = [
        ("[Content_Types].xml", types),
        ("_rels/.rels", relationships(roots)),
        ("docProps/core.xml", properties),
        ("word/_rels/document.xml.rels", relationships(links)),
    ];
    let parts = parts
        .iter()
        .map(|(name, root, xml)| (format!("word/{name}.xml"), format!("<w:{root} {NAMESPACES}>{xml}</w:{root}>")));

    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().last_modified_time(zip::DateTime::default());
    for (path, xml) in frame.into_iter().map(|(path, xml)| (path.to_owned(), xml)).chain(parts) {
        archive.start_file(path, options)?;
        write!(archive, "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n{xml}")?;
    }
    Ok(archive.finish()?.into_inner())
}
