//! The plots that packs declare, drawn once as lines and labels. SVG and Word's shapes are each written from those.

mod axes;
mod declared;
mod spread;

use tiaowen_lang::program::Shape;

use crate::document::{Block, Document, Section};
use crate::wording::say;

pub(crate) use spread::Measures;

/// The most pictures of one plot. A plot is drawn for each thing, and there may be thousands.
const MOST: usize = 24;
/// The height of a label's letters.
pub(crate) const LETTER: f64 = 11.0;

const INK: u32 = 0x22272E;
const GRID: u32 = 0xE1E4E8;
const CURVE: u32 = 0x1F5A96;

/// From the top left, in pixels of 1/96 inch.
pub(crate) type Point = (f64, f64);

pub(crate) struct Picture {
    pub caption: String,
    pub size: Point,
    pub paths: Vec<Path>,
    /// Drawn over the paths.
    pub labels: Vec<Label>,
}

/// Lines that share a look.
pub(crate) struct Path {
    pub lines: Vec<Vec<Point>>,
    pub pen: Pen,
}

/// Colours are RGB.
#[derive(Clone, Copy)]
pub(crate) enum Pen {
    /// With its width.
    Solid(u32, f64),
    Dashed(u32),
    Fill(u32),
}

pub(crate) struct Label {
    pub text: String,
    /// Level with the middle of its letters.
    pub at: Point,
    pub anchor: Anchor,
    pub colour: u32,
}

#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

impl Picture {
    fn new(caption: String, size: Point) -> Self {
        Self { caption, size, paths: Vec::new(), labels: Vec::new() }
    }

    /// Whether it takes the width of a page. Others go two abreast.
    pub fn is_wide(&self) -> bool {
        self.size.0 > 300.0
    }

    fn draw(&mut self, pen: Pen, lines: impl IntoIterator<Item = Vec<Point>>) {
        let lines: Vec<_> = lines.into_iter().filter(|line| line.len() > 1).collect();
        if !lines.is_empty() {
            self.paths.push(Path { lines, pen });
        }
    }

    fn write(&mut self, text: &str, at: Point, anchor: Anchor, colour: u32) {
        let text = crate::wording::shortened(text, 48);
        if !text.is_empty() {
            self.labels.push(Label { text, at, anchor, colour });
        }
    }
}

fn rectangle((left, top): Point, (right, bottom): Point) -> Vec<Point> {
    vec![(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]
}

/// A regular polygon with a corner at the top.
fn polygon((x, y): Point, radius: f64, corners: u8) -> Vec<Point> {
    let corner = |index: u8| (f64::from(index) * std::f64::consts::TAU / f64::from(corners)).sin_cos();
    (0..=corners).map(corner).map(|(sin, cos)| (x + radius * sin, y - radius * cos)).collect()
}

fn cross((x, y): Point, radius: f64) -> [Vec<Point>; 2] {
    [-radius, radius].map(|rise| vec![(x - radius, y - rise), (x + radius, y + rise)])
}

impl Document<'_> {
    pub fn plots(&self) -> Section {
        let (words, mut blocks) = (self.words, Vec::new());
        let mut inspector = words.outcome.inspector();
        let plots = words.outcome.plots();
        // The vocabulary's plots come once for each standard, and are drawn once.
        let firsts = (0..plots.len()).filter(|&at| !plots[..at].iter().any(|other| std::ptr::eq(other.1, plots[at].1)));
        let (mut pictures, mut notes) = (Vec::new(), Vec::new());
        for plot in firsts.map(|at| plots[at].1) {
            let standards: Vec<_> = plots.iter().filter(|one| std::ptr::eq(one.1, plot)).map(|one| one.0).collect();
            let drawings = (words.facts.things(plot.kind))
                .filter_map(|thing| standards.iter().find_map(|&standard| inspector.draw(standard, plot, thing)));
            let title = plot.title.get(words.language);
            let mut drawn: Box<dyn Iterator<Item = Picture>> = match plot.shape {
                Shape::Curve => Box::new(drawings.filter_map(|drawing| words.curve(title, &drawing))),
                Shape::Profile => Box::new(drawings.filter_map(|drawing| words.profile(title, &drawing))),
                Shape::Plan => Box::new(words.plans(title, &words.verdicts(plot.kind), drawings).into_iter()),
            };
            pictures.extend(drawn.by_ref().take(MOST));
            if let more @ 1.. = drawn.count() {
                notes.push(Block::Note(say!(
                    words,
                    "{title}：另有 {more} 幅未画出。",
                    "{title}: {more} more are not drawn."
                )));
            }
        }
        pictures.sort_by_key(|picture| !picture.is_wide());
        let spreads: Vec<_> = words.applicable().flat_map(|tally| words.spreads(tally)).collect();
        blocks.extend([pictures, spreads].into_iter().filter(|some| !some.is_empty()).map(Block::Pictures));
        blocks.extend(notes);
        Section { id: "plots", title: words.pick("图", "Plots"), blocks }
    }
}
