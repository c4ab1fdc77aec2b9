//! A picture as a group of Word's own shapes, which stay sharp and need no fonts but the reader's.

use unicode_width::UnicodeWidthStr;

use super::WordFile;
use crate::document::plots::{Anchor, LETTER, Label, Path, Pen, Picture, Point};
use crate::output::markup::{Escaped, put};

/// In the English Metric Units that DrawingML measures in.
fn emu(pixels: f64) -> i64 {
    (pixels * 9525.0).round() as i64
}

/// A place and a size, in the two elements named.
fn frame(names: [&str; 2], (x, y): Point, (width, height): Point) -> String {
    let ([offset, extent], [x, y, width, height]) = (names, [x, y, width, height].map(emu));
    format!(r#"<a:{offset} x="{x}" y="{y}"/><a:{extent} cx="{width}" cy="{height}"/>"#)
}

fn fill(colour: u32) -> String {
    format!(r#"<a:solidFill><a:srgbClr val="{colour:06X}"/></a:solidFill>"#)
}

pub(super) fn tenths(pixels: f64) -> i64 {
    (pixels * 10.0).round() as i64
}

/// The corner and the size of a box for a label. One that reached outside its group would shrink the whole picture.
pub(super) fn label_box(label: &Label, (across, _): Point) -> (Point, Point) {
    let ((x, y), wanted) = (label.at, label.text.width() as f64 * LETTER * 0.68 + 8.0);
    let (left, right) = match label.anchor {
        Anchor::Start => (x, (x + wanted).min(across)),
        Anchor::End => ((x - wanted).max(0.0), x),
        Anchor::Middle => {
            let half = (wanted / 2.0).min(x).min(across - x);
            (x - half, x + half)
        }
    };
    ((left, y - 8.0), ((right - left).max(1.0), 16.0))
}

fn scaled((x, y): Point, scale: f64) -> Point {
    (x * scale, y * scale)
}

impl WordFile {
    pub(super) fn drawing(&mut self, picture: &Picture, scale: f64) {
        self.shapes += 1;
        let size = scaled(picture.size, scale);
        let (id, width, height) = (self.shapes, emu(size.0), emu(size.1));
        let frames = [["off", "ext"], ["chOff", "chExt"]].map(|names| frame(names, (0.0, 0.0), size)).concat();
        put!(self.out, r#"<w:r><mc:AlternateContent><mc:Choice Requires="wpg"><w:drawing>"#);
        put!(self.out, r#"<wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent cx="{width}" cy="{height}"/>"#);
        put!(self.out, r#"<wp:docPr id="{id}" name="Figure {}" descr="{}"/>"#, self.figures, Escaped(&picture.caption));
        put!(
            self.out,
            r#"<a:graphic><a:graphicData uri="http://schemas.microsoft.com/office/word/2010/wordprocessingGroup">"#
        );
        put!(self.out, "<wpg:wgp><wpg:cNvGrpSpPr/><wpg:grpSpPr><a:xfrm>{frames}</a:xfrm></wpg:grpSpPr>");
        picture.paths.iter().for_each(|path| self.path(path, picture.size, scale));
        picture.labels.iter().for_each(|label| self.label(label, picture.size, scale));
        put!(self.out, "</wpg:wgp></a:graphicData></a:graphic></wp:inline></w:drawing></mc:Choice><mc:Fallback>");
        self.fallback(picture, scale);
        put!(self.out, "</mc:Fallback></mc:AlternateContent></w:r>");
    }

    fn start_shape(&mut self, properties: &str, at: Point, size: Point) {
        self.shapes += 1;
        put!(self.out, r#"<wps:wsp><wps:cNvPr id="{0}" name="Shape {0}"/><wps:cNvSpPr{properties}/>"#, self.shapes);
        put!(self.out, "<wps:spPr><a:xfrm>{}</a:xfrm>", frame(["off", "ext"], at, size));
    }

    fn path(&mut self, path: &Path, size: Point, scale: f64) {
        let filled = matches!(path.pen, Pen::Fill(_));
        self.start_shape("", (0.0, 0.0), scaled(size, scale));
        put!(
            self.out,
            r#"<a:custGeom><a:avLst/><a:gdLst/><a:ahLst/><a:cxnLst/><a:rect l="0" t="0" r="r" b="b"/><a:pathLst>"#
        );
        // Each line is a path of its own, since two that overlap in one path would leave a hole.
        for line in &path.lines {
            put!(
                self.out,
                r#"<a:path w="{}" h="{}"{}>"#,
                tenths(size.0),
                tenths(size.1),
                if filled { "" } else { r#" fill="none""# }
            );
            for (index, &(x, y)) in line.iter().enumerate() {
                let verb = if index == 0 { "moveTo" } else { "lnTo" };
                put!(self.out, r#"<a:{verb}><a:pt x="{}" y="{}"/></a:{verb}>"#, tenths(x), tenths(y));
            }
            put!(self.out, "{}</a:path>", if filled { "<a:close/>" } else { "" });
        }
        put!(self.out, "</a:pathLst></a:custGeom>");
        match path.pen {
            Pen::Fill(colour) => put!(self.out, "{}<a:ln><a:noFill/></a:ln>", fill(colour)),
            Pen::Solid(colour, width) => {
                put!(self.out, r#"<a:noFill/><a:ln w="{}">{}</a:ln>"#, emu(width), fill(colour))
            }
            Pen::Dashed(colour) => {
                put!(self.out, r#"<a:noFill/><a:ln w="{}">{}<a:prstDash val="dash"/></a:ln>"#, emu(1.0), fill(colour))
            }
        }
        put!(self.out, "</wps:spPr><wps:bodyPr/></wps:wsp>");
    }

    fn label(&mut self, label: &Label, within: Point, scale: f64) {
        let (at, size) = label_box(label, within);
        self.start_shape(r#" txBox="1""#, scaled(at, scale), scaled(size, scale));
        put!(
            self.out,
            r#"<a:prstGeom prst="rect"><a:avLst/></a:prstGeom><a:noFill/><a:ln><a:noFill/></a:ln></wps:spPr><wps:txbx>"#
        );
        self.label_text(label, scale);
        put!(self.out, r#"</wps:txbx><wps:bodyPr wrap="square" lIns="0" tIns="0" rIns="0" bIns="0" anchor="ctr">"#);
        put!(self.out, "<a:noAutofit/></wps:bodyPr></wps:wsp>");
    }

    pub(super) fn label_text(&mut self, label: &Label, scale: f64) {
        let alignment = match label.anchor {
            Anchor::Start => "left",
            Anchor::Middle => "center",
            Anchor::End => "right",
        };
        put!(self.out, r#"<w:txbxContent><w:p><w:pPr><w:pStyle w:val="PlotText"/><w:jc w:val="{alignment}"/></w:pPr>"#);
        // Inside a table, LibreOffice ignores the size that the style gives.
        let half_points = (17.0 * scale).round();
        self.run(&format!(r#"<w:color w:val="{:06X}"/><w:sz w:val="{half_points}"/>"#, label.colour), &label.text);
        put!(self.out, "</w:p></w:txbxContent>");
    }
}
