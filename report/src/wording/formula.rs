//! A traced formula, in symbols or with its numbers put in. Conditions are sentences, and are in `condition`.

use tiaowen_engine::trace::{Aggregate, Form, Name, Term};
use tiaowen_engine::{Figure, Shown};
use tiaowen_lang::program::{Body, Callee, Fold, Node, Op, Type};
use tiaowen_lang::{Language, Text};

use super::condition::is_condition;
use super::math::Math;
use super::names::{Names, mid_sentence};
use super::say;

/// An aggregate over more records than this shows only its result.
const MAX_TERMS: usize = 8;
const MAX_COMPARED: usize = 4;
/// The most characters that one record's part of a sum is written out in.
const LONG_TERM: usize = 40;
/// How tightly words hold together: inside a formula they are always bracketed.
pub(super) const WORDS: u8 = 0;
pub(super) const MINUS: u8 = 8;
pub(super) const ATOM: u8 = 10;

/// Laid-out text, and how tightly it holds together.
pub(super) type Operand = (Math, u8);

pub(super) fn within((math, holds): Operand, least: u8) -> Math {
    if holds < least { math.bracketed() } else { math }
}

fn number(figure: &Figure, language: Language) -> Math {
    Math::Number { digits: figure.digits.replace('-', "−"), unit: figure.unit.printed(language) }
}

impl Names<'_> {
    pub fn symbols(&self, term: &Term) -> Math {
        Typesetter { names: self, numbers: false }.operand(term).0
    }

    pub fn numbers(&self, term: &Term) -> Math {
        Typesetter { names: self, numbers: true }.operand(term).0
    }

    /// Each case of a choice between formulas, with when it is taken.
    pub fn cases(&self, term: &Term) -> Vec<Math> {
        Typesetter { names: self, numbers: false }.cases(term)
    }

    /// What a term is, by its label and then its symbol where it is a name.
    pub fn subject_of(&self, term: &Term) -> Math {
        let Form::Name(name) = &term.form else { return self.symbols(term) };
        let label = Math::Row(Math::in_text(&self.name_label(name)));
        Math::listed(
            [label].into_iter().chain(self.symbol(&name.name, &name.symbol).filter(|_| !name.label.is_empty())),
            " ",
        )
    }

    pub fn value(&self, value: &Shown) -> Math {
        match value {
            Shown::Number(figure) => number(figure, self.language),
            Shown::Span(low, high) | Shown::Range(low, high) => {
                let low = Math::Number { digits: low.digits.replace('-', "−"), unit: String::new() };
                Math::Row(vec![low, Math::word(self.pick("～", " to ")), number(high, self.language)])
            }
            other => Math::word(other.text(self.language)),
        }
    }

    /// The symbol of an input or value, if it has one.
    pub fn symbol(&self, name: &str, symbol: &str) -> Option<Math> {
        (symbol != name || Math::is_symbol(name)).then(|| Math::symbol(symbol))
    }

    /// How a formula names an input or value: by its symbol if it has one, and otherwise by its label.
    pub fn named(&self, name: &str, symbol: &str, label: &Text) -> Math {
        match self.symbol(name, symbol) {
            Some(symbol) => symbol,
            None if label.is_empty() => Math::symbol(name),
            None => Math::word(mid_sentence(label.get(self.language))),
        }
    }

    /// One of a script's results goes by the value that is set to it, if there is one.
    fn result_name(&self, name: &Name) -> Option<Name> {
        let (_, field) = name.name.split_once('.')?;
        let is_set_to_it = |body: &Body| match body {
            Body::Formula(expr) => match &expr.written().node {
                Node::Field(record, position) => {
                    matches!(record.ty, Type::Record(script) if self.program[script].results[*position].name == field)
                }
                _ => false,
            },
            _ => false,
        };
        let value = self.program.values.iter().find(|value| !value.label.is_empty() && is_set_to_it(&value.body))?;
        Some(Name {
            name: value.name.clone(),
            symbol: value.symbol.clone(),
            label: value.label.clone(),
            ..name.clone()
        })
    }

    pub(super) fn name_label(&self, name: &Name) -> String {
        let own = self.result_name(name);
        let name = own.as_ref().unwrap_or(name);
        self.label(&name.label, &name.name).to_owned()
    }

    fn name(&self, name: &Name) -> Math {
        let own = self.result_name(name);
        let name = own.as_ref().unwrap_or(name);
        let (kind, primes) = (name.of.map(|kind| mid_sentence(self.kind(kind))), "′".repeat(name.primes));
        let named = match name.by_label && !name.label.is_empty() {
            true => Math::word(mid_sentence(name.label.get(self.language))),
            false => self.named(&name.name, &name.symbol, &name.label),
        };
        match (named, kind) {
            (Math::Symbol { base, subscript }, None) => Math::Symbol { base: base + primes.as_str(), subscript },
            (Math::Symbol { base, subscript }, Some(kind)) => {
                let kind = kind.replace(' ', "-");
                let subscript = if subscript.is_empty() { kind } else { format!("{subscript},{kind}") };
                Math::Symbol { base: base + primes.as_str(), subscript }
            }
            (words, Some(kind)) => self.phrase("{1}的{0}", "the {1}’s {0}", [words, Math::word(kind)]),
            (words, None) if name.primes == 0 => words,
            (words, None) => Math::Row(vec![words, Math::word(primes)]),
        }
    }

    /// What a table or a script is called: by its label, and never by its name.
    pub fn callee_label(&self, label: &Text, is_table: bool) -> String {
        match (label.is_empty(), is_table) {
            (false, _) => label.get(self.language).to_owned(),
            (true, true) => say!(self, "表列值", "Tabulated value"),
            (true, false) => say!(self, "按规定步骤的计算", "Stepwise calculation"),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Typesetter<'t> {
    pub names: &'t Names<'t>,
    pub numbers: bool,
}

impl Typesetter<'_> {
    pub fn word(&self, zh: &str, en: &str) -> Math {
        Math::word(self.names.pick(zh, en))
    }

    pub fn value(&self, value: &Shown) -> Operand {
        let holds = match value {
            Shown::Number(figure) if figure.value < 0.0 => Op::Add.precedence(),
            Shown::Number(figure) if !figure.unit.symbol().is_empty() || figure.unit.is_ratio() => MINUS,
            Shown::Span(..) | Shown::Range(..) => Op::To.precedence(),
            _ => ATOM,
        };
        (self.names.value(value), holds)
    }

    /// One side of a comparison, or one item of a list. Only a choice between cases needs brackets there.
    pub fn side(&self, term: &Term) -> Math {
        let math = self.operand(term).0;
        if matches!(term.form, Form::If(_)) { math.bracketed() } else { math }
    }

    pub fn call(&self, name: &str, arguments: &[Term]) -> Operand {
        let arguments = arguments.iter().map(|term| match self.operand(term) {
            (math, WORDS) if arguments.len() == 1 || !matches!(term.form, Form::If(_)) => math,
            operand => within(operand, Op::Add.precedence()),
        });
        (Math::Row(vec![Math::word(name), Math::joined(arguments, &Math::word(", ")).bracketed()]), ATOM)
    }

    /// The value to put in for a term, if numbers are wanted and it has one.
    pub fn known<'v>(&self, term: &'v Term) -> Option<&'v Shown> {
        let has_none = matches!(term.value, Shown::Unknown | Shown::Error(_) | Shown::Bool(_) | Shown::List(_));
        (self.numbers && !has_none).then_some(&term.value)
    }

    pub fn operand(&self, term: &Term) -> Operand {
        let names = self.names;
        match (&term.form, self.known(term)) {
            (Form::Literal, _) | (Form::Name(_) | Form::Call { .. }, Some(_)) => self.value(&term.value),
            (Form::Name(name), None) => (names.name(name), ATOM),
            (Form::Pi, _) => (Math::symbol("π"), ATOM),
            (Form::Missing(need), _) => {
                let need = mid_sentence(&names.need_label(*need));
                (Math::word(say!(names, "待补充{need}", "unknown for want of {need}")), WORDS)
            }
            (Form::Negate(inner), _) => {
                (Math::Row(vec![Math::word("−"), within(self.operand(inner), MINUS)]), Op::Add.precedence())
            }
            (Form::Binary(op, sides), _) if !is_condition(term) => (self.binary(*op, sides), op.precedence()),
            (Form::If(_), _) if !is_condition(term) => (Math::listed(self.cases(term), names.pick("；", "; ")), WORDS),
            (Form::Builtin(builtin, arguments), known) => self.builtin(*builtin, arguments, known),
            (Form::Call { callee, label, arguments }, None) => (self.looked_up(*callee, label, arguments), ATOM),
            (Form::Aggregate(over), known) if !is_condition(term) => self.aggregate(over, known),
            _ => (self.sentence(term, true).words, WORDS),
        }
    }

    /// Each case of a chain of `if`s, with when it is taken.
    pub fn cases(&self, mut term: &Term) -> Vec<Math> {
        let mut cases = Vec::new();
        while let Form::If(parts) = &term.form {
            let said = [self.sentence(&parts[0], true).words, self.side(&parts[1])];
            cases.push(match (&parts[1].form, cases.is_empty()) {
                (Form::Missing(_), _) => self.names.phrase("当{0}时，{1}", "if {0}: {1}", said),
                (_, true) => self.names.phrase("当{0}时，取{1}", "if {0}: {1}", said),
                (_, false) => self.names.phrase("否则，当{0}时，取{1}", "otherwise, if {0}: {1}", said),
            });
            term = &parts[2];
        }
        let zh = if matches!(term.form, Form::Missing(_)) { "否则{0}" } else { "否则取{0}" };
        cases.push(self.names.phrase(zh, "otherwise: {0}", [self.side(term)]));
        cases
    }

    fn looked_up(&self, callee: Callee, label: &Text, keys: &[Term]) -> Math {
        let is_table = matches!(callee, Callee::Table(_));
        let label = Math::Row(Math::in_text(&mid_sentence(&self.names.callee_label(label, is_table))));
        if !is_table {
            return label;
        }
        let keys = Math::listed(keys.iter().map(|key| self.side(key)), self.names.pick("、", " and "));
        self.names.phrase("{0}（按{1}查表）", "{0} (from the table, by {1})", [label, keys])
    }

    fn binary(&self, op: Op, [left, right]: &[Term; 2]) -> Math {
        let level = op.precedence();
        let (first, second) = (self.operand(left), self.operand(right));
        let between = match op {
            Op::Divide => {
                return Math::Fraction {
                    loose: [first.1 < level, second.1 <= level || self.is_compound_unit(right)],
                    parts: Box::new([first.0, second.0]),
                };
            }
            Op::Power => return Math::Power(Box::new([within(first, ATOM), second.0])),
            Op::Multiply
                if self.numbers
                    || matches!(second.0, Math::Number { .. })
                    || first.0.has_prose()
                    || second.0.has_prose()
                    || matches!((&first.0, &second.0), (Math::Word(_), _) | (_, Math::Word(_))) =>
            {
                Math::Sign("×")
            }
            Op::Multiply => Math::Sign("·"),
            Op::Add => Math::Sign("+"),
            Op::Subtract => Math::Sign("−"),
            _ => self.word("～", " to "),
        };
        let negative = matches!(op, Op::Add | Op::Subtract) && second.0.to_string().starts_with('−');
        let right_level = level + u8::from(op == Op::Subtract || negative);
        Math::Row(vec![within(first, level), between, within(second, right_level)])
    }

    /// Whether a divisor is a number whose own unit has a slash.
    fn is_compound_unit(&self, divisor: &Term) -> bool {
        (self.numbers || matches!(divisor.form, Form::Literal))
            && divisor.value.figure().is_some_and(|figure| figure.unit.symbol().contains('/'))
    }

    /// Which records an aggregate keeps, in brackets; nothing if it keeps all.
    pub fn filter(&self, over: &Aggregate) -> Math {
        let said = |filter| self.names.phrase("（限于：{0}）", " (where {0})", [self.names.asked(filter)]);
        over.filter.as_ref().map_or(Math::word(""), said)
    }

    /// `result` is given where numbers are wanted and it is known.
    fn aggregate(&self, over: &Aggregate, result: Option<&Shown>) -> Operand {
        let Some(result) = result else { return self.aggregate_in_words(over) };
        let level = Op::Add.precedence();
        // A long formula is not written out again for each record: what it came to stands there.
        let is_long = over.terms.len() > 1
            && over.terms.iter().any(|term| self.operand(term).0.to_string().chars().count() > LONG_TERM);
        let totals = is_long.then(|| {
            Vec::from_iter(over.terms.iter().map(|term| Term { form: Form::Literal, value: term.value.clone() }))
        });
        let terms = totals.as_ref().unwrap_or(&over.terms);
        match (terms.len(), over.fold) {
            (1, _) => self.operand(&terms[0]),
            (2..=MAX_TERMS, Fold::Sum) => {
                (Math::joined(terms.iter().map(|term| within(self.operand(term), level + 1)), &Math::Sign("+")), level)
            }
            (2..=MAX_COMPARED, Fold::Min | Fold::Max) => self.call(over.fold.name(), terms),
            (2..=MAX_TERMS, Fold::Mean) => self.mean(terms),
            _ => self.value(result),
        }
    }

    pub fn mean(&self, terms: &[Term]) -> Operand {
        let sum = terms.iter().map(|term| within(self.operand(term), Op::Multiply.precedence()));
        let count = Math::Number { digits: terms.len().to_string(), unit: String::new() };
        let parts = Box::new([Math::joined(sum, &Math::Sign("+")), count]);
        (Math::Fraction { parts, loose: [true, false] }, Op::Divide.precedence())
    }

    fn aggregate_in_words(&self, over: &Aggregate) -> Operand {
        let names = self.names;
        let mut pattern = over.pattern.clone();
        // "The previous layer's" says whose it is already.
        if let Form::Name(name) = &mut pattern.form
            && over.fold.picks()
        {
            name.primes = 0;
        }
        let each = Typesetter { numbers: false, ..*self }.operand(&pattern);
        let each = if matches!(over.pattern.form, Form::Aggregate(_)) {
            each.0
        } else {
            within(each, Op::Multiply.precedence())
        };
        let parts = [Math::word(mid_sentence(names.kind(over.kind))), each, self.filter(over)];
        if over.fold == Fold::Sum && !parts[1].has_words() {
            let sum = match &over.filter {
                Some(filter) => {
                    let [kind, each, _] = parts;
                    names.phrase(
                        "Σ{1}（各{0}，限于：{2}）",
                        "Σ{1} (over each {0} where {2})",
                        [kind, each, names.asked(filter)],
                    )
                }
                None => names.phrase("Σ{1}（各{0}）", "Σ{1} (over each {0})", parts),
            };
            return (sum, Op::Add.precedence());
        }
        let (zh, en) = match over.fold {
            Fold::Sum => ("各{0}的{1}之和{2}", "the sum of {1} over each {0}{2}"),
            Fold::Min => ("各{0}的{1}的最小值{2}", "the least {1} of any {0}{2}"),
            Fold::Max => ("各{0}的{1}的最大值{2}", "the greatest {1} of any {0}{2}"),
            Fold::Mean => ("各{0}的{1}的平均值{2}", "the mean of {1} over each {0}{2}"),
            Fold::Count => ("{0}的数量{2}", "the number of {0} records{2}"),
            Fold::List | Fold::All | Fold::Any => ("各{0}的{1}{2}", "{1} of each {0}{2}"),
            _ => {
                let [_, each, _] = parts;
                let none =
                    |term| names.phrase("（没有时取{0}）", " (or, if there is none, {0})", [names.symbols(term)]);
                let has_figure = |term: &&Term| term.value != Shown::Text(String::new());
                let otherwise = over.otherwise.as_ref().filter(has_figure).map_or(Math::word(""), none);
                return (names.phrase("{0}的{1}{2}", "{1} of {0}{2}", [self.picked(over), each, otherwise]), WORDS);
            }
        };
        (names.phrase(zh, en, parts), WORDS)
    }

    /// The one record that an aggregate reads.
    pub fn picked(&self, over: &Aggregate) -> Math {
        let names = self.names;
        let kind = Math::word(mid_sentence(names.kind(over.kind)));
        if let Some(Term { form: Form::Binary(Op::Equal, sides), .. }) = &over.filter
            && matches!(&sides[0].form, Form::Name(name) if name.name == "id" && name.of.is_none())
        {
            return names.phrase("“{1}”所指的{0}", "the {0} that “{1}” names", [kind, names.symbols(&sides[1])]);
        }
        let listed =
            |terms: &[Term]| Math::listed(terms.iter().map(|term| names.symbols(term)), names.pick("、", ", "));
        let (zh, en) = match (over.fold, over.keys.is_empty()) {
            (Fold::First, _) => ("第一个{0}{2}", "the first {0}{2}"),
            (Fold::Last, _) => ("最后一个{0}{2}", "the last {0}{2}"),
            (Fold::Previous, true) => ("{3}上一个{0}{2}", "the previous {0}{3}{2}"),
            (Fold::Previous, false) => ("{3}按{1}排序的上一个{0}{2}", "the previous {0} by {1}{3}{2}"),
            (Fold::Next, true) => ("{3}下一个{0}{2}", "the next {0}{3}{2}"),
            (Fold::Next, false) => ("{3}按{1}排序的下一个{0}{2}", "the next {0} by {1}{3}{2}"),
            (Fold::Nearest, _) => ("{3}按{1}最近的另一个{0}{2}", "the nearest other {0} by {1}{3}{2}"),
            _ => ("{3}{1}均相同的另一个{0}{2}", "another {0} with the same {1}{3}{2}"),
        };
        let group =
            (!over.groups.is_empty()).then(|| names.phrase("同一{0}中", " of the same {0}", [listed(&over.groups)]));
        names.phrase(zh, en, [kind, listed(&over.keys), self.filter(over), group.unwrap_or(Math::word(""))])
    }
}
