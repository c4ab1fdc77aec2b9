//! Declares the units that packs have of their own.

use super::{Checker, Placed, Symbol};
use crate::program::{FileId, Node, Site};
use crate::syntax::ast;
use crate::units::MAX_OWN_BASES;
use crate::vocabulary::DeclaredUnit;
use crate::{Dimension, Unit, text};

impl<'a> Checker<'a> {
    /// One unit may be defined by another, so each is declared once its own is known.
    pub(super) fn declare_units(&mut self, items: &[Placed<'a, ast::Item>]) {
        let units = items.iter().filter_map(|placed| match &placed.item.node {
            ast::Node::Unit { about, size } => Some((placed.file, about, size.as_ref())),
            _ => None,
        });
        let (guests, own): (Vec<_>, Vec<_>) = units.partition(|unit| self.packages[self.home(unit.0).index()].guest);
        for mut waiting in [own, guests] {
            while !waiting.is_empty() {
                let ready = waiting.iter().position(|(file, _, size)| {
                    size.and_then(|size| size.unit.as_ref())
                        .is_none_or(|unit| self.unit_named(*file, &unit.text).is_some())
                });
                let (file, about, size) = waiting.remove(ready.unwrap_or(0));
                if self.declare_unit(file, about, size).is_none() {
                    self.broken.insert((ast::Space::Unit, &about.name.text));
                }
            }
        }
    }

    fn declare_unit(&mut self, file: FileId, about: &ast::Described, size: Option<&ast::Quantity>) -> Option<()> {
        let (site, name) = (Site { file, span: about.name.span }, about.name.text.as_str());
        if Unit::parse(name).is_some() || super::types::TYPE_WORDS.contains(&name) {
            self.error(
                "reserved",
                site,
                text!("`{name}` 已是内置的单位或类型", "`{name}` is already a built-in unit or type"),
            );
            return None;
        }
        if name.contains('·') || name.ends_with(|c: char| c.is_ascii_digit()) {
            let message = text!(
                "单位的名称不能含 `·`，也不能以数字结尾：那表示相乘和乘方",
                "a unit's name cannot hold `·` or end in a digit, which mean a product and a power"
            );
            self.error("unit", site, message);
            return None;
        }
        let namesake = self.program.vocabulary.units.iter().find(|other| other.name == name).cloned();
        let unit = match (size, &namesake) {
            (Some(size), _) => self.sized_unit(file, name, size)?,
            (None, Some(other)) if other.is_base => other.unit.clone(),
            (None, _) => self.base_unit(name, site)?,
        };
        // A project names a unit without its pack, so packs that share the name must agree on it.
        if let Some(first) = namesake.filter(|other| other.unit != unit || other.pack == self.home(file)) {
            self.duplicate(site, first.site);
            return None;
        }
        self.mention(site, Symbol::Unit(self.program.vocabulary.units.len()));
        let (label, also, pack) = (about.label.clone(), about.headings.clone(), self.home(file));
        let declared = DeclaredUnit { name: name.to_owned(), label, also, unit, is_base: size.is_none(), pack, site };
        self.program.vocabulary.units.push(declared);
        Some(())
    }

    fn sized_unit(&mut self, file: FileId, name: &str, size: &ast::Quantity) -> Option<Unit> {
        let size = self.quantity(file, size);
        let (Node::Number(si), Some(dimension)) = (&size.node, size.ty.dimension()) else { return None };
        if !si.is_normal() || dimension == Dimension::TEMPERATURE {
            let message =
                text!("单位的大小应大于零，且不能是温度", "a unit's size is above zero, and is not a temperature");
            self.error("unit", size.site, message);
            return None;
        }
        Some(Unit::new(name, dimension, *si))
    }

    fn base_unit(&mut self, name: &str, site: Site) -> Option<Unit> {
        let dimension = Dimension::own(self.program.vocabulary.own_bases().len());
        if dimension.is_none() {
            let message = text!(
                "不由其他单位定义的单位超过 {MAX_OWN_BASES} 个的上限",
                "units that no other defines are past the limit of {MAX_OWN_BASES}"
            );
            self.error("limit", site, message);
        }
        Some(Unit::new(name, dimension?, 1.0))
    }

    /// A unit that is built in, or made with those that a file's pack can see.
    pub(super) fn unit_named(&self, file: FileId, written: &str) -> Option<Unit> {
        Unit::parse_with(written, |name| {
            Some(self.program.vocabulary.units[self.declared_unit(file, name)?].unit.clone())
        })
    }

    fn declared_unit(&self, file: FileId, name: &str) -> Option<usize> {
        let mut units = self.program.vocabulary.units.iter();
        units.position(|unit| unit.name == name && self.sees(self.home(file), unit.pack))
    }

    /// Notes each use of a pack's own unit in a unit as it is written, such as `tf` in `tf/m2`.
    pub(super) fn mention_units(&mut self, file: FileId, written: &ast::Name) {
        let mut start = written.span.start;
        for piece in written.text.split_inclusive(['·', '/']) {
            let name = piece.split(['^', ' ', '·', '/']).next().unwrap_or(piece).trim_end_matches(char::is_numeric);
            if let Some(unit) = self.declared_unit(file, name) {
                self.mention(Site { file, span: (start..start + name.len()).into() }, Symbol::Unit(unit));
            }
            start += piece.len();
        }
    }

    /// Whether a unit is made with one whose declaration is broken, and so has its diagnostic.
    pub(super) fn is_broken_unit(&self, written: &str) -> bool {
        written
            .split(['·', '/', '^'])
            .any(|name| self.broken.contains(&(ast::Space::Unit, name.trim_end_matches(char::is_numeric))))
    }
}
