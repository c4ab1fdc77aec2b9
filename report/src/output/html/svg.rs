//! A picture as inline SVG.

use crate::document::plots::{Anchor, LETTER, Pen, Picture};
use crate::output::markup::{Escaped, put};

pub(super) fn figure(out: &mut String, picture: &Picture) {
    let (caption, (width, height)) = (Escaped(&picture.caption), picture.size);
    put!(*out, "<figure{}>", if picture.is_wide() { " class=\"whole\"" } else { "" });
    put!(
        *out,
        r#"<svg viewBox="0 0 {width} {height:.0}" role="img" aria-label="{caption}" font-size="{LETTER}" fill="none">"#
    );
    for path in &picture.paths {
        match path.pen {
            Pen::Solid(colour, width) => put!(*out, r##"<path stroke="#{colour:06x}" stroke-width="{width:.1}" d=""##),
            Pen::Dashed(colour) => put!(*out, r##"<path stroke="#{colour:06x}" stroke-dasharray="4 3" d=""##),
            Pen::Fill(colour) => put!(*out, r##"<path fill="#{colour:06x}" d=""##),
        }
        for (index, (x, y)) in path.lines.iter().flat_map(|line| line.iter().enumerate()) {
            put!(*out, "{}{x:.1},{y:.1}", if index == 0 { 'M' } else { ' ' });
        }
        put!(*out, "\"/>");
    }
    for label in &picture.labels {
        let anchor = match label.anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        let (x, y, colour) = (label.at.0, label.at.1 + LETTER * 0.36, label.colour);
        put!(
            *out,
            r##"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="#{colour:06x}">{}</text>"##,
            Escaped(&label.text)
        );
    }
    put!(*out, "</svg><figcaption>{caption}</figcaption></figure>\n");
}
