//! The three shapes of plot: a curve, a profile and a plan.

use std::collections::{BTreeMap, HashSet};

use tiaowen_engine::{Drawing, Figure, Role, Shown, Status, Thing};
use tiaowen_lang::Unit;
use unicode_width::UnicodeWidthStr;

use super::axes::{Scale, extent};
use super::{Anchor, CURVE, INK, LETTER, Pen, Picture, Point, cross, polygon, rectangle};
use crate::document::colours;
use crate::wording::shortened;
use crate::wording::{Words, say, with_unit};

/// The most failing things that are named on a plan.
const NAMED: usize = 15;

fn items(role: &Role) -> &[Shown] {
    if let Shown::List(items) = &role.value { items } else { &[] }
}

fn number(value: &Shown, unit: &Unit) -> Option<f64> {
    value.figure().map(|figure| Figure::tidy(figure.si(), unit)).filter(|number| number.is_finite())
}

/// Where a line through `points` first reaches `x`.
fn reading(points: &[Point], x: f64) -> Option<f64> {
    let pair = points.windows(2).find(|pair| pair[0].0 <= x && x <= pair[1].0 && pair[0].0 < pair[1].0)?;
    Some(pair[0].1 + (pair[1].1 - pair[0].1) * (x - pair[0].0) / (pair[1].0 - pair[0].0))
}

impl Words<'_> {
    fn axis_title(&self, role: &Role, unit: &Unit) -> String {
        with_unit(self.label(&role.label, &role.name), Some(unit))
    }

    fn caption(&self, title: &str, subject: Thing) -> String {
        let subject = self.subject(subject);
        say!(self, "{title}（{subject}）", "{title} ({subject})")
    }

    pub(super) fn curve(&self, title: &str, drawing: &Drawing) -> Option<Picture> {
        let (x, y) = (drawing.role("x")?, drawing.role("y")?);
        let (x_unit, y_unit) =
            (&items(x).iter().find_map(Shown::figure)?.unit, &items(y).iter().find_map(Shown::figure)?.unit);
        let known = items(x).iter().zip(items(y)).filter_map(|(x, y)| Some((number(x, x_unit)?, number(y, y_unit)?)));
        let points: Vec<Point> = known.collect();
        if points.len() < 2 {
            return None;
        }
        let mark = drawing.role("mark").and_then(|role| Some((role, number(&role.value, x_unit)?)));
        let xs = points.iter().map(|point| point.0).chain([0.0]).chain(mark.map(|mark| mark.1));
        let across = Scale::exact(extent(xs), (40.0, 286.0), 34.0).rounded();
        let down = Scale::exact(extent(points.iter().map(|point| point.1).chain([0.0])), (36.0, 210.0), 22.0).rounded();
        let place = |&(x, y): &Point| (across.place(x), down.place(y));
        let mut picture = Picture::new(self.caption(title, drawing.subject), (300.0, 236.0));
        picture.axes((across, &self.axis_title(x, x_unit)), (down, &self.axis_title(y, y_unit)));
        picture.draw(Pen::Solid(CURVE, 1.4), [points.iter().map(place).collect()]);
        picture.draw(Pen::Fill(CURVE), points.iter().take(200).map(|point| polygon(place(point), 2.4, 8)));
        if let Some((role, at)) = mark {
            let (found, value) = (reading(&points, at), role.value.text(self.language));
            let end = place(&(at, found.unwrap_or(down.high)));
            picture.draw(Pen::Dashed(INK), [vec![(end.0, down.ends.0), end]]);
            if found.is_some() {
                picture.draw(Pen::Dashed(INK), [vec![(across.ends.0, end.1), end]]);
                picture.draw(Pen::Solid(INK, 1.4), [polygon(end, 4.5, 12)]);
            }
            let (shift, anchor) = if end.0 < 220.0 { (6.0, Anchor::Start) } else { (-6.0, Anchor::End) };
            picture.write(&value, (end.0 + shift, down.ends.0 + 10.0), anchor, INK);
            let label = self.label(&role.label, &role.name);
            picture.caption += &say!(self, "。虚线：{label} {value}", ". Dashed: {label}, {value}");
        }
        Some(picture)
    }

    pub(super) fn profile(&self, title: &str, drawing: &Drawing) -> Option<Picture> {
        let layers = items(drawing.role("thickness")?);
        let unit = &layers.first()?.figure()?.unit;
        // Below a layer of unknown thickness, no depth is known.
        let thicknesses: Vec<_> = layers.iter().map_while(|layer| number(layer, unit)).collect();
        let bar = drawing.role("length").and_then(|role| Some((role, number(&role.value, unit)?)));
        let deepest = thicknesses.iter().sum::<f64>().max(bar.map_or(0.0, |bar| bar.1));
        let down = Scale::exact((0.0, deepest), (24.0, 226.0), 22.0).rounded();
        let mut picture = Picture::new(self.caption(title, drawing.subject), (300.0, 236.0));
        let (mut top, mut written) = (0.0, f64::NEG_INFINITY);
        for (index, thickness) in thicknesses.iter().enumerate() {
            let (upper, lower) = (down.place(top), down.place(top + thickness));
            let outline = rectangle((40.0, upper), (296.0, lower));
            picture.draw(Pen::Fill([0xF3EBD8, 0xE2D6BA, 0xEDE7DF][index % 3]), [outline.clone()]);
            picture.draw(Pen::Solid(0x8C826C, 0.6), [outline]);
            let name =
                drawing.role("label").and_then(|role| items(role).get(index)).filter(|name| **name != Shown::Unknown);
            let name = name.map(|name| name.text(self.language)).unwrap_or_default();
            let name = shortened(&name, if name.is_ascii() { 22 } else { 11 });
            let middle = (upper + lower) / 2.0;
            if middle - written >= LETTER {
                picture.write(&format!("{} {name}", index + 1), (98.0, middle), Anchor::Start, INK);
                picture.write(&layers[index].text(self.language), (291.0, middle), Anchor::End, INK);
                written = middle;
            }
            top += thickness;
        }
        let ticks = down.ticks();
        let marks = ticks.iter().map(|&(y, _)| vec![(36.0, y), (40.0, y)]);
        picture.draw(Pen::Solid(INK, 0.7), marks.chain([vec![(40.0, down.ends.0), (40.0, down.ends.1)]]));
        ticks.iter().for_each(|(y, number)| picture.write(number, (33.0, *y), Anchor::End, INK));
        picture.write(&with_unit(self.pick("深度", "Depth"), Some(unit)), (2.0, 8.0), Anchor::Start, INK);
        if let Some((role, length)) = bar {
            picture.draw(Pen::Fill(0x5B6673), [rectangle((66.0, down.ends.0), (82.0, down.place(length)))]);
            let said = format!("{} {}", self.label(&role.label, &role.name), role.value.text(self.language));
            picture.write(&said, (66.0, 14.0), Anchor::Start, INK);
        }
        Some(picture)
    }

    /// A plan for each thing directly under the project, since each may have its own grid.
    pub(super) fn plans(
        &self,
        title: &str,
        verdicts: &[Status],
        drawings: impl Iterator<Item = Drawing>,
    ) -> Vec<Picture> {
        let (mut axes, mut groups, mut unplaced) = (None, BTreeMap::<Thing, Vec<_>>::new(), 0);
        for drawing in drawings {
            let place = (|| {
                let (x, y) = (drawing.role("x")?, drawing.role("y")?);
                let (unit, _) = (&x.value.figure()?.unit, y.value.figure()?);
                let (unit, _) =
                    axes.get_or_insert_with(|| (unit.clone(), [x, y].map(|role| self.axis_title(role, unit))));
                Some((number(&x.value, unit)?, number(&y.value, unit)?))
            })();
            let Some(place) = place else {
                unplaced += 1;
                continue;
            };
            let status = verdicts[drawing.subject.row as usize];
            let owner = self.facts.parent(drawing.subject).map_or(Thing::PROJECT, |parent| self.top(parent));
            groups.entry(owner).or_default().push((status, drawing.subject, place));
        }
        let Some((_, titles)) = axes else { return Vec::new() };
        let pictures = groups.into_iter().map(|(owner, placed)| {
            let mut picture = self.plan(self.caption(title, owner), &titles, placed);
            if unplaced > 0 {
                picture.caption +=
                    &say!(self, "。全工程另有 {unplaced} 处无坐标", ". {unplaced} in the project have no coordinates");
            }
            picture
        });
        pictures.collect()
    }

    fn plan(&self, caption: String, titles: &[String; 2], mut placed: Vec<(Status, Thing, Point)>) -> Picture {
        let (xs, ys) = (extent(placed.iter().map(|one| one.2.0)), extent(placed.iter().map(|one| one.2.1)));
        // Both axes have one scale, so that the plan is true to shape.
        let per_pixel =
            Some(((xs.1 - xs.0) / 480.0).max((ys.1 - ys.0) / 270.0)).filter(|one| *one > 0.0).unwrap_or(0.01);
        let height = ((ys.1 - ys.0) / per_pixel + 40.0).max(100.0);
        let around = |(low, high): (f64, f64), pixels: f64| {
            ((low + high - pixels * per_pixel) / 2.0, (low + high + pixels * per_pixel) / 2.0)
        };
        let across = Scale::exact(around(xs, 530.0), (62.0, 592.0), 56.0);
        let up = Scale { step: across.step, ..Scale::exact(around(ys, height), (34.0 + height, 34.0), 56.0) };
        let mut picture = Picture::new(caption, (604.0, height + 70.0));
        picture.axes((across, &titles[0]), (up, &titles[1]));
        let radius = (0.3 * (480.0 * height / placed.len() as f64).sqrt()).clamp(2.2, 4.5);
        // Marks that would cover each other are drawn once, as the worst of them.
        placed.sort_by_key(|one| one.0);
        let (mut taken, mut legend, mut layers) = (HashSet::new(), 592.0, Vec::new());
        for group in placed.chunk_by(|a, b| a.0 == b.0) {
            let (status, colour) = (group[0].0, colours(group[0].0).0);
            let places = group.iter().map(|one| (across.place(one.2.0), up.place(one.2.1)));
            let mut spots: Vec<_> =
                places.filter(|(x, y)| taken.insert(((x / 4.4) as i32, (y / 4.4) as i32))).collect();
            if status == Status::Fail && group.len() <= NAMED {
                for (_, thing, (x, y)) in group {
                    let at = (across.place(*x), up.place(*y) - 12.0);
                    picture.write(&shortened(&self.facts.id(*thing), 12), at, Anchor::Middle, colour);
                }
            }
            let key = format!("{} {}", status.label(self.language), group.len());
            picture.write(&key, (legend, 18.0), Anchor::End, INK);
            legend -= key.width() as f64 * LETTER * 0.55 + 26.0;
            spots.push((legend + 18.0, 18.0));
            layers.push((status, colour, spots));
        }
        for (status, colour, spots) in layers.into_iter().rev() {
            let shapes = |corners| spots.iter().map(move |&spot| polygon(spot, radius, corners));
            match status {
                Status::Fail | Status::Error => {
                    picture.draw(Pen::Solid(colour, radius * 0.45), spots.iter().flat_map(|&spot| cross(spot, radius)))
                }
                Status::Warn | Status::Note => picture.draw(Pen::Fill(colour), shapes(3)),
                Status::Pass => picture.draw(Pen::Fill(0x7DB592), shapes(if spots.len() > 1500 { 5 } else { 12 })),
                Status::Unknown | Status::NotApplicable => picture.draw(Pen::Solid(colour, 0.7), shapes(4)),
            }
        }
        if taken.len() < placed.len() {
            picture.caption += self.pick("。重叠处只画结果最差的一个", ". Where marks overlap, the worst is drawn");
        }
        picture
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_mark_is_read_between_points_and_never_beyond_them() {
        let points = [(100.0, 2.0), (200.0, 6.0)];
        assert_eq!([125.0, 201.0].map(|x| super::reading(&points, x)), [Some(3.0), None]);
    }
}
