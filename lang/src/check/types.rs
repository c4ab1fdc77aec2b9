//! Types by name, constants, and what to say when two types don't agree.

use super::{Checker, Symbol};
use crate::program::{Expr, FileId, Node, Op, Program, Site, Type};
use crate::syntax::ast;
use crate::vocabulary::{Band, ChoiceId, Edge};
use crate::{Dimension, Span, Text, Unit, text};

pub(super) const TYPE_WORDS: &[&str] = &["number", "count", "ratio", "yesno", "text", "time"];

impl Program {
    /// A type in words: "a pressure (kPa)".
    pub fn describe(&self, ty: &Type) -> Text {
        let wrap =
            |inner: Text, zh: &str, en: &str| Text::new(format!("{}{zh}", inner.zh), format!("{en} {}", inner.en));
        match ty {
            Type::Number(unit) if unit.dimension() == Dimension::NONE => unit.dimension().describe(),
            Type::Number(unit) => {
                let Text { zh, en } = unit.dimension().describe();
                text!("{zh}（{unit}）", "{en} ({unit})")
            }
            Type::Range(unit) => wrap(self.describe(&Type::Number(unit.clone())), "的范围", "a range of"),
            Type::List(item) => wrap(self.describe(item), "的列表", "a list, each"),
            Type::Bool => text!("是否", "yes or no"),
            Type::Choice(choice) => {
                wrap(Text::same(format!("`{}`", self.vocabulary[*choice].name)), "选项", "a choice of")
            }
            Type::Text => text!("文字", "text"),
            Type::Time => text!("时刻", "a time"),
            Type::Record(script) => wrap(Text::same(format!("`{}`", self[*script].name)), "的结果", "the results of"),
            Type::Any => text!("未知", "unknown"),
        }
    }
}

/// Stands for an expression that has a diagnostic.
pub(super) fn poison(site: Site) -> Expr {
    Expr { node: Node::Missing(crate::program::Need::Signoff), ty: Type::Any, site }
}

impl Checker<'_> {
    pub(super) fn choice_named(&self, file: FileId, name: &str) -> Option<ChoiceId> {
        let mut choices = self.program.vocabulary.choices.iter();
        let declared = || super::Declared::Choice(name.to_owned());
        choices.position(|choice| choice.name == name && self.reaches(file, choice.pack, declared)).map(ChoiceId::new)
    }

    pub(super) fn type_named(&mut self, file: FileId, written: &ast::TypeName) -> Type {
        let (site, name) = (Site { file, span: written.name.span }, written.name.text.as_str());
        let ty = match (name, self.choice_named(file, name)) {
            ("number" | "count", _) => Type::Number(Unit::none()),
            ("ratio", _) => Type::Number(Unit::ratio()),
            ("yesno", _) => Type::Bool,
            ("text", _) => Type::Text,
            ("time", _) => Type::Time,
            (_, Some(choice)) => {
                self.mention(site, Symbol::Choice(choice));
                Type::Choice(choice)
            }
            _ => {
                self.mention_units(file, &written.name);
                let Some(unit) = self.unit_named(file, name) else {
                    if self.is_broken_unit(name) {
                        return Type::Any;
                    }
                    let choices = self.program.vocabulary.choices.iter().map(|choice| choice.name.as_str());
                    let known: Vec<_> = choices
                        .chain(TYPE_WORDS.iter().copied())
                        .chain(Unit::symbols().map(|symbol| symbol as &str))
                        .map(String::from)
                        .collect();
                    self.unknown(
                        site,
                        text!("`{name}` 不是单位、选项或类型", "`{name}` is not a unit, a choice or a type"),
                        &known,
                    );
                    return Type::Any;
                };
                Type::Number(unit)
            }
        };
        if written.list { Type::List(Box::new(ty)) } else { ty }
    }

    pub(super) fn quantity(&mut self, file: FileId, quantity: &ast::Quantity) -> Expr {
        let site = Site { file, span: quantity.span };
        let unit = match &quantity.unit {
            None if quantity.ratio => Unit::ratio(),
            None => Unit::none(),
            Some(name) => match self.unit_named(file, &name.text) {
                Some(unit) => {
                    self.mention_units(file, name);
                    unit
                }
                None if self.is_broken_unit(&name.text) => return poison(site),
                None => {
                    let (at, typed) = (Site { file, span: name.span }, &name.text);
                    let error =
                        self.diagnostic("unknown-unit", at, text!("没有单位 `{typed}`", "there is no unit `{typed}`"));
                    let help = text!(
                        "数字后面只能是单位；相乘请写 `*`，除号两边留空格",
                        "only a unit may follow a number: write `*` to multiply, and spaces around `/`"
                    );
                    self.report(at, error.help(help).suggest_unit(typed, Unit::symbols()));
                    return poison(site);
                }
            },
        };
        let si = unit.to_si(quantity.number);
        if !si.is_finite() {
            self.error("number", site, text!("这个数超出了可计算的范围", "this number is too large to compute with"));
            return poison(site);
        }
        Expr { node: Node::Number(si), ty: Type::Number(unit), site }
    }

    pub(super) fn band(&mut self, file: FileId, written: &ast::Band, ty: &Type) -> Band {
        self.band_in(file, written, ty, None)
    }

    /// As [`Self::band`], where a number that has no unit is in `unit`, if that is given.
    pub(super) fn band_in(&mut self, file: FileId, written: &ast::Band, ty: &Type, unit: Option<&Unit>) -> Band {
        let mut edge = |end: &Option<(ast::Quantity, bool)>| {
            let (quantity, included) = end.as_ref()?;
            let mut value = self.quantity(file, quantity);
            if let Some(unit) = unit {
                give_unit(&mut value, unit);
            }
            match (self.expect(&value, ty), value.node) {
                (true, Node::Number(at)) => Some(Edge { at, included: *included, site: value.site }),
                _ => None,
            }
        };
        let band = Band { low: edge(&written.low), high: edge(&written.high) };
        if band.low.zip(band.high).is_some_and(|(low, high)| low.at > high.at) {
            self.error(
                "band",
                Site { file, span: written.span },
                text!("下限大于上限", "the lower end is above the upper"),
            );
        }
        band
    }

    /// Reports a slip that has one likely cause, and says how to write it.
    fn is_known_slip(&mut self, expr: &Expr, wanted: &Type) -> bool {
        self.wants_quotes(expr, wanted) || self.wants_unit(expr, wanted) || self.wants_difference(expr, wanted)
    }

    /// Reports `25 °C` where a difference belongs.
    fn wants_difference(&mut self, expr: &Expr, wanted: &Type) -> bool {
        let dimensions = (expr.ty.dimension(), wanted.dimension());
        let Node::Number(degrees) = expr.node else { return false };
        if dimensions != (Some(Dimension::TEMPERATURE), Some(Dimension::TEMPERATURE_DIFFERENCE)) {
            return false;
        }
        let (written, meant) = (self.program.text(expr.site), format!("{degrees} Δ°C"));
        let message =
            text!("`{written}` 是温度，而这里应是温差", "`{written}` is a temperature, and a difference belongs here");
        let help = text!("温差写作 `{meant}` 或 `{degrees} K`", "write a difference as `{meant}` or `{degrees} K`");
        self.report(expr.site, self.diagnostic("unit", expr.site, message).help(help).fix(expr.site.span, meant));
        true
    }

    /// Reports a bare number where a quantity belongs, and offers the unit.
    fn wants_unit(&mut self, expr: &Expr, wanted: &Type) -> bool {
        let written = self.program.text(expr.site);
        let bare = written.trim_start_matches('-').parse::<f64>().is_ok() && expr.ty == Type::Number(Unit::none());
        let Type::Number(unit) = wanted else { return false };
        if bare {
            let (symbol, end) = (unit.symbol(), expr.site.span.end);
            let error =
                self.diagnostic("missing-unit", expr.site, text!("`{written}` 缺少单位", "`{written}` needs a unit"));
            let help = text!("例如 `{written} {symbol}`", "such as `{written} {symbol}`");
            self.report(expr.site, error.help(help).fix(Span::new(end, end), format!(" {symbol}")));
        }
        bare
    }

    /// Whether `expr` has the type that is wanted; an error if not.
    pub(super) fn expect(&mut self, expr: &Expr, wanted: &Type) -> bool {
        let fits = expr.ty.fits(wanted);
        if !fits && !self.is_known_slip(expr, wanted) {
            self.wrong_type(expr, &self.program.describe(wanted), mismatch_code(&expr.ty, wanted));
        }
        fits
    }

    pub(super) fn wrong_type(&mut self, expr: &Expr, wanted: &Text, code: &'static str) {
        let found = self.program.describe(&expr.ty);
        let message = Text::new(
            format!("这里应是{}，而它是{}", wanted.zh, found.zh),
            format!("expected {}, but this is {}", wanted.en, found.en),
        );
        self.error(code, expr.site, message);
    }

    /// The type that two expressions share; an error that shows both if they don't.
    pub(super) fn unify(&mut self, left: &Expr, right: &Expr) -> Type {
        if left.ty.fits(&right.ty) {
            return if left.ty == Type::Any { right.ty.clone() } else { left.ty.clone() };
        }
        if !self.is_known_slip(right, &left.ty) && !self.is_known_slip(left, &right.ty) {
            let (first, second) = (self.program.describe(&left.ty), self.program.describe(&right.ty));
            let message = Text::new(
                format!("左边是{}，右边是{}", first.zh, second.zh),
                format!("left is {}, right is {}", first.en, second.en),
            );
            let error = crate::Diagnostic::error(mismatch_code(&left.ty, &right.ty), message)
                .label(&self.program[right.site.file].file, right.site.span, second)
                .label(&self.program[left.site.file].file, left.site.span, first);
            self.report(right.site, error);
        }
        Type::Any
    }

    /// The unit of a number. None if it is anything else, which is an error unless it fits everywhere.
    pub(super) fn unit_of(&mut self, expr: &Expr) -> Option<Unit> {
        match &expr.ty {
            Type::Number(unit) => return Some(unit.clone()),
            Type::Any => {}
            _ => self.wrong_type(expr, &text!("数值", "a number"), "type"),
        }
        None
    }
}

/// Takes the bare numbers of a constant to be in `unit`.
pub(super) fn give_unit(constant: &mut Expr, unit: &Unit) {
    if constant.ty.unit() != Some(&Unit::none()) {
        return;
    }
    match &mut constant.node {
        Node::Number(number) if constant.ty == Type::Number(Unit::none()) => {
            *number = unit.to_si(*number);
            constant.ty = Type::Number(unit.clone());
        }
        Node::Negate(inner) => {
            give_unit(inner, unit);
            constant.ty = inner.ty.clone();
        }
        Node::Binary(Op::To, ends) => {
            ends.iter_mut().for_each(|end| give_unit(end, unit));
            constant.ty = Type::Range(unit.clone());
        }
        _ => {}
    }
}

fn mismatch_code(one: &Type, other: &Type) -> &'static str {
    if matches!((one, other), (Type::Number(_), Type::Number(_)) | (Type::Range(_), Type::Range(_))) {
        "unit"
    } else {
        "type"
    }
}
