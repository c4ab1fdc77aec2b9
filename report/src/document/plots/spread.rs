//! The spread of what a check measured, against its limits.

use std::collections::{BTreeMap, BTreeSet};

use tiaowen_engine::{Figure, Finding, Inspector, Status, Tally};
use tiaowen_lang::Unit;

use super::axes::{Scale, extent, round_step};
use super::{Anchor, INK, Pen, Picture, cross, rectangle};
use crate::document::colours;
use crate::wording::{Words, say, with_unit};

/// A check with more sets of limits than this is drawn once, as each result's margin.
const APART: usize = 4;
/// About how many bars there are.
const BARS: f64 = 20.0;

/// The lower and the upper limit in SI units, each with whether a value on it meets it.
type Limits = [Option<(f64, bool)>; 2];

/// Results that were measured in one unit, against the same limits.
pub(crate) struct Measures {
    unit: Unit,
    limits: Limits,
    /// In SI units.
    values: Vec<(Finding, f64)>,
}

impl Measures {
    /// Those of the results that turn on a number, grouped by their limits.
    pub fn of(inspector: &mut Inspector, findings: impl Iterator<Item = Finding>) -> Vec<Self> {
        let (mut groups, mut places) = (Vec::<Self>::new(), BTreeMap::new());
        for (finding, measure) in findings.filter_map(|finding| Some((finding, inspector.measure(finding)?))) {
            let limits = [measure.low, measure.high];
            let place = match groups.last() {
                Some(last) if last.limits == limits && last.unit == measure.unit => groups.len() - 1,
                _ => {
                    let key = limits.map(|limit| limit.map(|(at, included)| (at.to_bits(), included)));
                    *places.entry((key, measure.unit.symbol().to_owned())).or_insert(groups.len())
                }
            };
            if place == groups.len() {
                groups.push(Self { unit: measure.unit, limits, values: Vec::new() });
            }
            groups[place].values.push((finding, measure.value));
        }
        groups
    }

    /// How far inside its nearer limit each result is; outside is below zero.
    fn margins(groups: Vec<Self>) -> Self {
        let unit = groups[0].unit.clone();
        let alike = groups.into_iter().filter(|group| group.unit.dimension() == unit.dimension());
        let values = alike.flat_map(|Self { limits: [low, high], values, .. }| {
            values.into_iter().map(move |(finding, value)| {
                let above = low.map_or(f64::INFINITY, |low| value - low.0);
                (finding, above.min(high.map_or(f64::INFINITY, |high| high.0 - value)))
            })
        });
        Self { values: values.collect(), unit, limits: [Some((0.0, true)), None] }
    }

    /// A number, with more digits where fewer would put it on or across a limit.
    fn figure(&self, si: f64) -> Figure {
        let figure = Figure::new(si, &self.unit);
        let shown = figure.digits.parse().unwrap_or(figure.value);
        let limits = self.limits.iter().flatten().map(|limit| Figure::tidy(limit.0, &self.unit));
        let misleads = |limit: f64| shown.partial_cmp(&limit) != figure.value.partial_cmp(&limit);
        if limits.into_iter().any(misleads) { Figure::typed(si, &self.unit) } else { figure }
    }

    /// A limit, with more digits only where fewer would put a measured value on its other side.
    fn limit_figure(&self, si: f64) -> Figure {
        let figure = Figure::new(si, &self.unit);
        let (low, high) = extent([si, figure.digits.parse().map_or(si, |shown| self.unit.to_si(shown))]);
        let misleads = self.values.iter().any(|value| (low..=high).contains(&value.1));
        if misleads { Figure::typed(si, &self.unit) } else { figure }
    }

    fn span(words: &Words, low: Figure, high: Figure) -> String {
        if low.digits == high.digits {
            high.to_string()
        } else {
            format!("{}{}{high}", low.digits, words.pick("～", " to "))
        }
    }

    fn limit(&self, side: usize) -> Option<String> {
        let (at, included) = self.limits[side]?;
        Some(format!("{} {}", [[">", "≥"], ["<", "≤"]][side][usize::from(included)], self.limit_figure(at)))
    }

    pub fn limits(&self, words: &Words) -> String {
        match self.limits {
            [Some(low), Some(high)] => Self::span(words, self.limit_figure(low.0), self.limit_figure(high.0)),
            _ => self.limit(0).or(self.limit(1)).unwrap_or_default(),
        }
    }

    /// From the least that was measured to the greatest.
    pub fn range(&self, words: &Words) -> String {
        let (low, high) = extent(self.values.iter().map(|value| value.1));
        Self::span(words, self.figure(low), self.figure(high))
    }

    /// The same, over several sets of limits.
    pub fn whole_range(groups: &[Self], words: &Words) -> String {
        let alike = groups.iter().filter(|group| group.unit.dimension() == groups[0].unit.dimension());
        let (low, high) = extent(alike.flat_map(|group| &group.values).map(|value| value.1));
        Self::span(words, groups[0].figure(low), groups[0].figure(high))
    }

    /// Bars whose edges fall on the limits: the first edge, their width, and how many results in each are met and unmet.
    fn bars(&self) -> (f64, f64, BTreeMap<i64, [usize; 2]>) {
        let [low, high] = self.limits.map(|limit| limit.map(|limit| self.unit.express(limit.0)));
        let values =
            || self.values.iter().map(|(finding, si)| (finding.status == Status::Pass, self.unit.express(*si)));
        let (least, most) = extent(values().map(|value| value.1).chain(low).chain(high));
        let rough =
            round_step(if most - least > least.abs() * 1e-9 { most - least } else { least.abs().max(1.0) } / BARS);
        let (origin, between) = (low.or(high).unwrap_or(least), high.zip(low).map_or(0.0, |(high, low)| high - low));
        let inside = (between / rough).round().max(1.0);
        let width = if between > rough / 8.0 { between / inside } else { rough };
        // A value on a limit goes to the side that its verdict says.
        let first = low.map_or(i64::MIN, |_| 0);
        let last = high.map_or(i64::MAX, |_| if low.is_some() { inside as i64 - 1 } else { -1 });
        let mut bars = BTreeMap::<_, [usize; 2]>::new();
        for (met, value) in values() {
            let exact = (value - origin) / width;
            let bar = match (exact + 1e-6).floor() as i64 {
                bar if met => bar.clamp(first, last),
                0 if first == 0 && exact < 1e-6 => -1,
                bar => bar,
            };
            bars.entry(bar).or_default()[usize::from(!met)] += 1;
        }
        (origin, width, bars)
    }

    fn picture(&self, words: &Words, caption: String, title: &str) -> Picture {
        let (origin, width, bars) = self.bars();
        let edge = |bar: i64| origin + bar as f64 * width;
        let limits = self.limits.map(|limit| limit.map(|limit| self.unit.express(limit.0)));
        let (least, most) =
            extent(bars.keys().flat_map(|&bar| [edge(bar), edge(bar) + width]).chain(limits.into_iter().flatten()));
        let across = Scale::exact((least - width, most + width), (44.0, 286.0), 40.0);
        let tallest = bars.values().map(|bar| bar[0] + bar[1]).max().unwrap_or(1) as f64;
        let up = Scale::exact((0.0, (tallest * 1.15).max(4.0)), (138.0, 34.0), 22.0).rounded();
        let mut picture = Picture::new(caption, (300.0, 174.0));
        picture.axes((across, &with_unit(title, Some(&self.unit))), (up, words.pick("个数", "Count")));
        let unmet = self.values.iter().map(|value| value.0.status).min().filter(|status| status.is_unmet());
        let colour = colours(unmet.unwrap_or(Status::Fail)).0;
        // A single result among many thousands must still show.
        let height = |count: usize| if count == 0 { 0.0 } else { (up.ends.0 - up.place(count as f64)).max(1.5) };
        let outlines = |side: usize| {
            bars.iter().filter(move |(_, counts)| counts[side] > 0).map(move |(&bar, counts)| {
                let base = up.ends.0 - if side == 1 { height(counts[0]) } else { 0.0 };
                let (left, right) = (across.place(edge(bar)), across.place(edge(bar) + width));
                rectangle((left + 0.5, base - height(counts[side])), (right - 0.5, base))
            })
        };
        picture.draw(Pen::Fill(0x7DB592), outlines(0));
        picture.draw(Pen::Fill(colour), outlines(1));
        let crosses = outlines(1).flat_map(|bar| cross(((bar[0].0 + bar[1].0) / 2.0, bar[0].1 - 6.0), 2.5));
        picture.draw(Pen::Solid(colour, 1.1), crosses);
        let places = limits.map(|limit| limit.map(|limit| across.place(limit)));
        picture
            .draw(Pen::Dashed(INK), places.into_iter().flatten().map(|x| vec![(x, up.ends.0), (x, up.ends.1 - 3.0)]));
        let (left, right) = extent(places.into_iter().flatten());
        let said = match right - left < 80.0 {
            true => vec![((left + right) / 2.0, self.limits(words))],
            false => vec![(left, self.limit(0).unwrap_or_default()), (right, self.limit(1).unwrap_or_default())],
        };
        said.iter().for_each(|(x, limit)| picture.write(limit, (x.clamp(60.0, 258.0), 24.0), Anchor::Middle, INK));
        picture
    }
}

impl Words<'_> {
    pub fn spreads(&self, tally: &Tally) -> Vec<Picture> {
        let plotted = tally.findings().filter(|finding| self.program[finding.check].plotted);
        let mut groups = Measures::of(&mut self.outcome.inspector(), plotted);
        let as_margins = groups.len() > APART;
        if as_margins {
            groups = vec![Measures::margins(groups)];
        }
        // One value has no spread.
        let pictures = groups.iter().filter(|group| group.values.len() > 1).map(|group| {
            let check = group.values[0].0.check;
            let (clause, label) = (self.clause(self.program[check].clause), self.check_label(check));
            let tops: BTreeSet<_> = group.values.iter().map(|value| self.top(value.0.subject)).collect();
            let (tops, count) = (self.subjects(&Vec::from_iter(tops.iter().copied()), tops.len()), group.values.len());
            let unmet = group.values.iter().filter(|value| value.0.status.is_unmet()).count();
            let mut caption = say!(
                self,
                "{clause} {label}（{tops}）：{count} 个值，{unmet} 个未满足",
                "{clause} {label} ({tops}): {unmet} of {count} not met"
            );
            if let open @ 1.. = tally.counts[Status::Unknown] + tally.counts[Status::Error] {
                caption += &say!(self, "；本项另有 {open} 处未判定", "; {open} more of this check are open");
            }
            group.picture(
                self,
                caption,
                if as_margins { self.pick("距限值的余量", "Margin to the limit") } else { &label },
            )
        });
        pictures.collect()
    }
}

#[cfg(test)]
mod tests {
    use tiaowen_engine::Thing;
    use tiaowen_lang::program::CheckId;

    use super::*;

    fn bars(limits: Limits, values: &[(Status, f64)]) -> Vec<(i64, [usize; 2])> {
        let finding = |status| Finding { check: CheckId::new(0), subject: Thing::PROJECT, status };
        let values = values.iter().map(|&(status, value)| (finding(status), value)).collect();
        Measures { unit: Unit::none(), limits, values }.bars().2.into_iter().collect()
    }

    #[test]
    fn a_value_on_a_limit_is_drawn_on_the_side_of_its_verdict() {
        let (pass, fail) = (Status::Pass, Status::Fail);
        let both = [Some((0.0, true)), Some((20.0, true))];
        assert_eq!(bars(both, &[(pass, 0.0), (pass, 20.0)]), [(0, [1, 0]), (19, [1, 0])]);
        assert_eq!(bars([Some((8.0, false)), None], &[(fail, 8.0), (pass, 28.0)]), [(-1, [0, 1]), (20, [1, 0])]);
        assert_eq!(bars([None, Some((28.0, false))], &[(pass, 8.0), (fail, 28.0)]), [(-20, [1, 0]), (0, [0, 1])]);
    }
}
