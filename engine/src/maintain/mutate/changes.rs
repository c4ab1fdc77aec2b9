//! The changes that are tried: where each is, and how it is made.

use std::collections::BTreeMap;

use tiaowen_lang::check::with_stack;
use tiaowen_lang::program::*;
use tiaowen_lang::vocabulary::{Band, ChoiceId, Edge};
use tiaowen_lang::{Dimension, Language, Text, Unit, text};

use super::Mutant;
use crate::{Datum, Figure, Rules, Shown};

/// The share of itself that a number moves by. A zero moves by this much of its unit.
const NUDGE: f64 = 0.01;
/// What a date moves by.
const DAY: f64 = 86_400.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Change {
    /// A number or a band's edge becomes this one.
    Number(f64),
    /// An ordered choice's value becomes this one.
    Choice(u32),
    /// A band's edge goes from open to closed, or back.
    Toggle,
    Operator(Op),
    /// An `in` or an `is` becomes its opposite.
    Negate,
    /// An `in` leaves out its lower end (0) or its upper (1).
    Open(usize),
}

/// Every mutant of a pack's own files, in the order of the text.
pub(super) fn mutants(rules: &Rules, pack: PackId) -> Vec<Mutant> {
    let program = rules.program();
    let mut finder = Finder { program, pack, found: BTreeMap::new() };
    with_stack(|| {
        program.expressions().into_iter().for_each(|expr| finder.expression(expr, false));
        (0..program.tables.len()).for_each(|table| finder.table(TableId::new(table)));
    });
    let mut mutants: Vec<_> = finder.found.into_values().flatten().collect();
    mutants.sort_by(|a, b| (&a.file.path, a.line, a.column).cmp(&(&b.file.path, b.line, b.column)));
    mutants
}

struct Finder<'a> {
    program: &'a Program,
    pack: PackId,
    /// By site, so that text which is used in several places is changed once.
    found: BTreeMap<Site, Vec<Mutant>>,
}

impl Finder<'_> {
    fn add(&mut self, site: Site, offset: usize, changes: Vec<(Change, Text)>) {
        let RuleFile { pack, file } = &self.program[site.file];
        if *pack == self.pack {
            let mutant = |(change, description)| Mutant {
                file: file.clone(),
                line: file.line(offset),
                column: file.text[..offset].chars().rev().take_while(|&c| c != '\n').count() + 1,
                description,
                span: site.span,
                change,
            };
            self.found.entry(site).or_insert_with(|| changes.into_iter().map(mutant).collect());
        }
    }

    /// The text at a site, on one line.
    fn quote(&self, site: Site) -> String {
        let lines = self.program.text(site).lines().map(|line| line.split('#').next().unwrap_or(line).trim());
        lines.collect::<Vec<_>>().join(" ")
    }

    fn nudges(&self, site: Site, number: f64, ty: &Type, whole: bool) -> Vec<(Change, Text)> {
        let (written, unit) = (self.quote(site), ty.unit().cloned().unwrap_or_else(Unit::none));
        let step = match number {
            _ if *ty == Type::Time => DAY,
            _ if (whole || ty.dimension() == Some(Dimension::MONTHS)) && number.fract() == 0.0 => 1.0,
            0.0 => unit.to_si(NUDGE),
            _ => NUDGE * number.abs(),
        };
        let nudge = |new: f64| {
            let shown = match ty {
                Type::Time => Shown::of_input(self.program, ty, Some(Datum::Number(new))).text(Language::En),
                _ => Figure::typed(new, &unit).to_string(),
            };
            (Change::Number(new), text!("`{written}` 改为 {shown}", "`{written}` made {shown}"))
        };
        vec![nudge(number - step), nudge(number + step)]
    }

    /// `whole` says that the expression stands for a count, an exponent, or a limit on an ordered choice.
    fn expression(&mut self, expr: &Expr, whole: bool) {
        let site = expr.site;
        match &expr.node {
            Node::Number(number) => self.add(site, site.span.start, self.nudges(site, *number, &expr.ty, whole)),
            Node::Binary(op, sides) if expr.ty == Type::Bool && !matches!(op, Op::And | Op::Or) => {
                self.add(site, self.operator_after(&sides[0]), self.flips(*op, site))
            }
            // The 1 that a count adds up is not in the text.
            Node::Aggregate(over) if over.fold == Fold::Count => {
                return over.filter.iter().for_each(|filter| self.expression(filter, false));
            }
            // Nor is the 1 of a unit that an empirical formula states.
            Node::Apply(Callee::Builtin(Builtin::NumberIn | Builtin::Empirical), parts) => {
                return self.expression(&parts[0], false);
            }
            Node::Choice(position)
                if let Type::Choice(choice) = expr.ty
                    && whole =>
            {
                self.add(site, site.span.start, self.neighbours(site, choice, *position));
            }
            Node::OneOf(items) => self.add(site, self.operator_after(&items[0]), vec![self.negation(site)]),
            _ => {}
        }
        let mut wholes = expr.like_parts();
        if !wholes.is_empty() && !whole && !self.program.is_counted(expr) {
            wholes.clear();
        }
        if let Node::Binary(Op::Power, sides) = &expr.node {
            wholes.push(&sides[1]);
        }
        match &expr.node {
            Node::Apply(Callee::Builtin(builtin), parts) if builtin.takes_rank() => wholes.push(&parts[0]),
            Node::Binary(op, sides) if op.orders() && matches!(sides[0].ty, Type::Choice(_)) => {
                wholes.extend(&sides[..])
            }
            _ => {}
        }
        for child in expr.children() {
            self.expression(child, wholes.iter().any(|whole| std::ptr::eq(*whole, child)));
        }
    }

    /// The values on each side of an ordered choice's.
    fn neighbours(&self, site: Site, choice: ChoiceId, position: u32) -> Vec<(Change, Text)> {
        let (written, values) = (self.quote(site), &self.program.vocabulary[choice].values);
        let moved = |new: u32| {
            let name = &values.get(new as usize)?.name;
            Some((Change::Choice(new), text!("`{written}` 改为 {name}", "`{written}` made {name}")))
        };
        [position.checked_sub(1), Some(position + 1)].into_iter().flatten().filter_map(moved).collect()
    }

    fn operator_after(&self, left: &Expr) -> usize {
        let text = &self.program[left.site.file].file.text;
        text.len() - text[left.site.span.end..].trim_start().len()
    }

    fn negation(&self, site: Site) -> (Change, Text) {
        let written = self.quote(site);
        (Change::Negate, text!("`{written}` 改为其否定", "`{written}` made its opposite"))
    }

    fn flips(&self, op: Op, site: Site) -> Vec<(Change, Text)> {
        let written = self.quote(site);
        let others: &[Op] = match op {
            Op::Less => &[Op::AtMost, Op::AtLeast],
            Op::AtMost => &[Op::Less, Op::Greater],
            Op::Greater => &[Op::AtLeast, Op::AtMost],
            Op::AtLeast => &[Op::Greater, Op::Less],
            Op::Equal => &[Op::Unequal],
            Op::Unequal => &[Op::Equal],
            _ => {
                return vec![
                    (Change::Open(0), text!("`{written}` 改为不含下限", "`{written}` without its lower end")),
                    (Change::Open(1), text!("`{written}` 改为不含上限", "`{written}` without its upper end")),
                    self.negation(site),
                ];
            }
        };
        let flip = |&other: &Op| {
            let (old, new) = (op.text(), other.text());
            (Change::Operator(other), text!("`{written}` 中的 {old} 改为 {new}", "`{written}` with {new} for {old}"))
        };
        others.iter().map(flip).collect()
    }

    fn table(&mut self, id: TableId) {
        let table = &self.program[id];
        let is_counted = |key: usize| !table.interpolates[key] && self.program.key_is_counted(id, key);
        let counted: Vec<_> = (0..table.keys.len()).map(is_counted).collect();
        for (key, band) in table.bands() {
            for edge in band.low.iter().chain(&band.high) {
                let mut changes = self.nudges(edge.site, edge.at, &table.keys[key].ty, counted[key]);
                // Interpolation gives the same on a point as right beside it.
                if !table.interpolates[key] {
                    changes.push((Change::Toggle, self.toggled(edge)));
                }
                self.add(edge.site, edge.site.span.start, changes);
            }
        }
    }

    fn toggled(&self, edge: &Edge) -> Text {
        let written = self.quote(edge.site);
        match edge.included {
            true => text!("这一档改为不含 `{written}`", "`{written}` left out of this band"),
            false => text!("这一档改为包含 `{written}`", "`{written}` taken into this band"),
        }
    }
}

impl Change {
    /// Makes the change wherever `site` is in an expression. A site may also hold wrappers that the checker added.
    pub fn apply(self, site: Site, expr: &mut Expr) {
        expr.children_mut().into_iter().for_each(|child| self.apply(site, child));
        if expr.site != site {
            return;
        }
        let test = |node| Expr { node, ty: Type::Bool, site };
        match (self, &mut expr.node) {
            (Self::Number(new), Node::Number(number)) => *number = new,
            (Self::Choice(new), Node::Choice(position)) => *position = new,
            (Self::Operator(new), Node::Binary(op, _)) if *op != Op::And => *op = new,
            (Self::Negate, Node::Binary(Op::In, _) | Node::OneOf(_)) => *expr = test(Node::Not(Box::new(expr.clone()))),
            (Self::Open(end), Node::Binary(Op::In, sides)) => {
                let [tested, range] = (**sides).clone();
                let limit = match range.node {
                    Node::Binary(Op::To, ends) => ends[end].clone(),
                    _ => {
                        let callee = Callee::Builtin([Builtin::Low, Builtin::High][end]);
                        Expr { node: Node::Apply(callee, vec![range]), ty: tested.ty.clone(), site }
                    }
                };
                let inside = test(Node::Binary([Op::Greater, Op::Less][end], Box::new([tested, limit])));
                *expr = test(Node::Binary(Op::And, Box::new([expr.clone(), inside])));
            }
            _ => {}
        }
    }

    /// Makes the change to each edge of a table that is at `site`.
    pub fn apply_to_edges(self, site: Site, table: &mut Table) {
        let keys = table.rows.iter_mut().chain(&mut table.columns).flat_map(|row| &mut row.keys);
        let bands = keys.filter_map(|key| if let Pattern::Band(band) = key { Some(band) } else { None });
        let edges = bands.flat_map(|Band { low, high }| low.iter_mut().chain(high));
        for edge in edges.filter(|edge| edge.site == site) {
            match self {
                Self::Number(new) => edge.at = new,
                _ => edge.included = !edge.included,
            }
        }
    }
}
