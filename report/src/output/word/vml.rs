//! A picture in VML, for readers that cannot draw Word's groups of shapes.

use super::WordFile;
use super::drawing::{label_box, tenths};
use crate::document::plots::{Path, Pen, Picture, Point};
use crate::output::markup::put;

/// Where a shape lies in its group.
fn position((x, y): Point, (width, height): Point) -> String {
    let [x, y, width, height] = [x, y, width, height].map(tenths);
    format!("position:absolute;left:{x};top:{y};width:{width};height:{height}")
}

impl WordFile {
    pub(super) fn fallback(&mut self, picture: &Picture, scale: f64) {
        let [width, height] = [picture.size.0, picture.size.1].map(|pixels| pixels * scale * 0.75);
        let units = format!("{},{}", tenths(picture.size.0), tenths(picture.size.1));
        put!(self.out, r#"<w:pict><v:group style="width:{width:.1}pt;height:{height:.1}pt" coordsize="{units}">"#);
        picture.paths.iter().for_each(|path| self.vml_path(path, picture.size, &units));
        for label in &picture.labels {
            let (at, size) = label_box(label, picture.size);
            put!(
                self.out,
                r#"<v:rect style="{}" filled="f" stroked="f"><v:textbox inset="0,0,0,0">"#,
                position(at, size)
            );
            self.label_text(label, scale);
            put!(self.out, "</v:textbox></v:rect>");
        }
        put!(self.out, "</v:group></w:pict>");
    }

    fn vml_path(&mut self, path: &Path, size: Point, units: &str) {
        put!(self.out, r#"<v:shape style="{}" coordsize="{units}" path=""#, position((0.0, 0.0), size));
        for line in &path.lines {
            for (index, &(x, y)) in line.iter().enumerate() {
                put!(self.out, "{}{},{}", if index == 0 { 'm' } else { 'l' }, tenths(x), tenths(y));
            }
            put!(self.out, "{}e", if matches!(path.pen, Pen::Fill(_)) { "x" } else { "" });
        }
        match path.pen {
            Pen::Fill(colour) => put!(self.out, r##"" fillcolor="#{colour:06x}" stroked="f"/>"##),
            Pen::Solid(colour, width) => {
                put!(self.out, r##"" filled="f" strokecolor="#{colour:06x}" strokeweight="{:.2}pt"/>"##, width * 0.75)
            }
            Pen::Dashed(colour) => {
                put!(self.out, r##"" filled="f" strokecolor="#{colour:06x}"><v:stroke dashstyle="dash"/></v:shape>"##)
            }
        }
    }
}
