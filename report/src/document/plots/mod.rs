//! The plots that packs declare, drawn once as lines and labels. SVG and Word's shapes are each written from those.

mod axes;
mod declared;
mod spread;

use tiaowen_engine::{Drawing, Inspector, Thing};
use tiaowen_lang::program::{PackId, Plot, Shape};

use crate::document::{Block, Document, Section, is_adverse, worst};
use crate::wording::{Setting, Words, say};

pub(crate) use spread::Measures;

/// The most pictures of one plot. A plot is drawn for each thing, and there may be thousands.
const MOST: usize = 24;
const MOST_ON_PAPER: usize = 12;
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

impl<'a> Words<'a> {
    /// Each plot, with the standards that it is drawn for. The vocabulary's come once for each, and are drawn once.
    fn declared_plots(&self) -> Vec<(&'a Plot, Vec<PackId>)> {
        let mut plots = Vec::<(&Plot, Vec<PackId>)>::new();
        for (standard, plot) in self.outcome.plots() {
            match plots.iter_mut().find(|(known, _)| std::ptr::eq(*known, plot)) {
                Some((_, standards)) => standards.push(standard),
                None => plots.push((plot, vec![standard])),
            }
        }
        plots
    }

    fn picture(&self, plot: &Plot, drawing: &Drawing) -> Option<Picture> {
        let title = plot.title.get(self.language);
        match plot.shape {
            Shape::Curve => self.curve(title, drawing),
            Shape::Profile => self.profile(title, drawing),
            Shape::Plan => None,
        }
    }

    /// The curves and profiles of one thing. Where two standards draw one, it is there once.
    pub fn pictures_of(&self, inspector: &mut Inspector, thing: Thing) -> Vec<Picture> {
        let mut pictures = Vec::<Picture>::new();
        for (plot, standards) in self.declared_plots().into_iter().filter(|(plot, _)| plot.kind == thing.kind) {
            let drawing = standards.iter().find_map(|&standard| inspector.draw(standard, plot, thing));
            let picture = drawing.and_then(|drawing| self.picture(plot, &drawing));
            pictures.extend(picture.filter(|new| pictures.iter().all(|known| known.caption != new.caption)));
        }
        pictures
    }
}

impl Document<'_> {
    /// A paper draws fewer of each plot, and a plan or a spread only where it shows something that is not met.
    pub fn plots(&self) -> Section {
        let (words, mut inspector) = (self.words, self.words.outcome.inspector());
        let on_paper = words.setting == Setting::Paper;
        let (mut pictures, mut notes) = (Vec::<Picture>::new(), Vec::new());
        for (plot, standards) in words.declared_plots() {
            let drawings = (words.facts.things(plot.kind))
                .filter_map(|thing| standards.iter().find_map(|&standard| inspector.draw(standard, plot, thing)));
            let title = plot.title.get(words.language);
            let mut drawn: Box<dyn Iterator<Item = Picture>> = if plot.shape == Shape::Plan {
                let verdicts = words.verdicts(plot.kind);
                if on_paper && !verdicts.iter().any(|&status| is_adverse(status)) {
                    continue;
                }
                Box::new(words.plans(title, &verdicts, drawings).into_iter())
            } else {
                Box::new(drawings.filter_map(|drawing| words.picture(plot, &drawing)))
            };
            for picture in drawn.by_ref().take(if on_paper { MOST_ON_PAPER } else { MOST }) {
                if pictures.iter().all(|known| known.caption != picture.caption) {
                    pictures.push(picture);
                }
            }
            if let more @ 1.. = drawn.count() {
                notes.push(Block::Note(
                    say!(words, "{title}：另有 {more} 幅未画出。", "{title}: {more} more are not drawn.").into(),
                ));
            }
        }
        pictures.sort_by_key(|picture| !picture.is_wide());
        let spread = words.applicable().filter(|tally| !on_paper || worst(tally).is_unmet());
        pictures.extend(spread.flat_map(|tally| words.spreads(tally)));
        let count = pictures.len();
        let blocks = (count > 0).then_some(Block::Pictures(pictures)).into_iter().chain(notes);
        words.section("plots", "图", "Plots", blocks).holding(say!(words, "{count} 幅", "{count} in all"))
    }
}
