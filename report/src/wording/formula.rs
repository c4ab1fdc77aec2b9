//! Writes a traced formula three ways: in symbols, with its numbers put in, and as what was found to be so.

use tiaowen_engine::trace::{Aggregate, Form, Name, Term};
use tiaowen_engine::{Figure, Shown};
use tiaowen_lang::program::{Builtin, Fold, Need, Op};
use tiaowen_lang::{Text, Unit};

use crate::wording::Words;
use crate::wording::math::Math;

/// An aggregate over more records than this shows only its result.
const MAX_TERMS: usize = 8;
const NOT: u8 = 3;
const MINUS: u8 = 8;
const ATOM: u8 = 10;

/// Laid-out text, and how tightly it holds together.
type Operand = (Math, u8);

fn within((math, holds): Operand, least: u8) -> Math {
    if holds < least { math.bracketed() } else { math }
}

fn relation(op: Op) -> &'static str {
    match op {
        Op::Less => "<",
        Op::AtMost => "≤",
        Op::Greater => ">",
        Op::AtLeast => "≥",
        Op::Equal => "=",
        _ => "≠",
    }
}

fn opposite(op: Op) -> Op {
    match op {
        Op::Less => Op::AtLeast,
        Op::AtMost => Op::Greater,
        Op::Greater => Op::AtMost,
        Op::AtLeast => Op::Less,
        Op::Equal => Op::Unequal,
        _ => Op::Equal,
    }
}

fn number(figure: &Figure) -> Math {
    Math::Number { digits: figure.digits.replace('-', "−"), unit: figure.unit.to_string() }
}

/// A value in the unit of the one it is compared with, to the same digits.
fn converted(value: &Shown, unit: Option<&Unit>) -> Shown {
    let convert = |figure: &Figure| match (unit, figure.digits.parse()) {
        (Some(unit), Ok(shown)) if *unit != figure.unit && !unit.symbol().is_empty() => {
            Figure::typed(figure.unit.to_si(shown), unit)
        }
        _ => figure.clone(),
    };
    match value {
        Shown::Number(figure) => Shown::Number(convert(figure)),
        Shown::Span(low, high) => Shown::Span(convert(low), convert(high)),
        other => other.clone(),
    }
}

fn unit_of(value: &Shown) -> Option<&Unit> {
    if let Shown::Number(figure) | Shown::Span(figure, _) = value { Some(&figure.unit) } else { None }
}

impl Words<'_> {
    pub fn symbols(&self, term: &Term) -> Math {
        Typesetter { words: self, numbers: false }.operand(term).0
    }

    pub fn numbers(&self, term: &Term) -> Math {
        Typesetter { words: self, numbers: true }.operand(term).0
    }

    pub fn value(&self, value: &Shown) -> Math {
        match value {
            Shown::Number(figure) => number(figure),
            Shown::Span(low, high) | Shown::Range(low, high) => {
                let low = Math::Number { digits: low.digits.replace('-', "−"), unit: String::new() };
                Math::Row(vec![low, Math::word(self.pick("～", " to ")), number(high)])
            }
            other => Math::word(other.text(self.language)),
        }
    }

    /// How a formula names an input or value: by its symbol if it has one, and otherwise by its label.
    pub fn named(&self, name: &str, symbol: &str, label: &Text) -> Math {
        if label.is_empty() || symbol != name || Math::is_symbol(name) {
            Math::symbol(symbol)
        } else {
            Math::word(label.get(self.language))
        }
    }

    fn name(&self, name: &Name) -> Math {
        let primed = match self.named(&name.name, &name.symbol, &name.label) {
            plain if name.primes == 0 => plain,
            Math::Symbol { base, subscript } => {
                Math::Symbol { base: base + "′".repeat(name.primes).as_str(), subscript }
            }
            other => Math::Row(vec![other, Math::word("′".repeat(name.primes))]),
        };
        match (primed, name.of.map(|kind| self.kind(kind))) {
            (Math::Symbol { base, subscript }, Some(kind)) => {
                let kind = kind.to_lowercase().replace(' ', "-");
                Math::Symbol {
                    base,
                    subscript: if subscript.is_empty() { kind } else { format!("{subscript},{kind}") },
                }
            }
            (plain, Some(kind)) => Math::Row(vec![plain, Math::word(kind).bracketed()]),
            (plain, None) => plain,
        }
    }

    /// What a condition found, as statements that are true: `179.1 kPa < 180 kPa` where `≥` was asked.
    pub fn findings(&self, term: &Term) -> Math {
        self.found(term, matches!(term.form, Form::Not(_) | Form::Binary(Op::And | Op::Or, _)))
    }

    /// As [`Words::findings`], for a condition whose formula is not shown beside it: `n: 3 ≥ 3`.
    pub fn reasons(&self, term: &Term) -> Math {
        self.found(term, true)
    }

    fn found(&self, term: &Term, named: bool) -> Math {
        let mut found = Vec::new();
        self.gather(term, named, &mut found);
        found.dedup();
        Math::joined(found, &Math::word(self.pick("；", "; ")))
    }

    fn gather(&self, term: &Term, named: bool, found: &mut Vec<Math>) {
        let says = |subject: Math, value: &Shown| {
            Math::Row(vec![subject, Math::word(self.pick("：", ": ")), self.value(value)])
        };
        let about = |left: &Term, finding: Math| match left.form {
            Form::Literal => finding,
            _ if named => Math::Row(vec![self.symbols(left), Math::word(self.pick("：", ": ")), finding]),
            _ => finding,
        };
        match &term.form {
            Form::Not(inner) => self.gather(inner, named, found),
            Form::Binary(op @ (Op::And | Op::Or), sides) => {
                // One side is enough to fail an `and` or to meet an `or`.
                let settled = term.value == Shown::Bool(*op == Op::Or);
                let telling = sides.iter().filter(|side| !settled || side.value == term.value);
                telling
                    .take(if settled && *op == Op::Or { 1 } else { 2 })
                    .for_each(|side| self.gather(side, named, found));
            }
            Form::Binary(Op::In, sides) => found.push(about(&sides[0], self.placing(term, sides))),
            Form::Binary(op, sides) => {
                let sign = relation(if term.value == Shown::Bool(false) { opposite(*op) } else { *op });
                found.push(about(&sides[0], self.comparison(&sides[0].value, sign, &sides[1].value, &term.value)));
            }
            Form::OneOf(items) => found.push(says(self.symbols(&items[0]), &items[0].value)),
            Form::Missing(_) => {}
            Form::If(parts) => self.gather(&parts[0], true, found),
            _ => found.push(says(self.symbols(term), &term.value)),
        }
    }

    fn comparison(&self, left: &Shown, sign: &'static str, right: &Shown, verdict: &Shown) -> Math {
        let between = if matches!(verdict, Shown::Bool(_)) {
            Math::Sign(sign)
        } else {
            Math::word(self.pick("，对照 ", " against "))
        };
        Math::Row(vec![self.value(left), between, self.value(&converted(right, unit_of(left)))])
    }

    /// Where a value lies against a range.
    fn placing(&self, term: &Term, [tested, range]: &[Term; 2]) -> Math {
        let (value, unit) = (&tested.value, unit_of(&tested.value));
        let [low, high] = match (&range.form, &range.value) {
            (Form::Binary(Op::To, ends), _) => [&ends[0].value, &ends[1].value].map(|end| converted(end, unit)),
            (_, Shown::Range(low, high)) => [low, high].map(|end| converted(&Shown::Number(end.clone()), unit)),
            _ => [Shown::Unknown, Shown::Unknown],
        };
        let top = if let Shown::Number(top) | Shown::Span(_, top) = value { Some(top.si()) } else { None };
        match (&term.value, &low, &high) {
            (Shown::Bool(true), ..) => Math::joined([&low, value, &high].map(|one| self.value(one)), &Math::Sign("≤")),
            (Shown::Bool(false), Shown::Number(limit) | Shown::Span(limit, _), _) if top < Some(limit.si()) => {
                self.comparison(value, "<", &low, &term.value)
            }
            (Shown::Bool(false), ..) => self.comparison(value, ">", &high, &term.value),
            (_, Shown::Number(low), Shown::Number(high)) => {
                self.comparison(value, "∈", &Shown::Range(low.clone(), high.clone()), &term.value)
            }
            _ => self.comparison(value, "∈", &Shown::Unknown, &term.value),
        }
    }
}

struct Typesetter<'s> {
    words: &'s Words<'s>,
    numbers: bool,
}

impl Typesetter<'_> {
    fn word(&self, zh: &str, en: &str) -> Math {
        Math::word(self.words.pick(zh, en))
    }

    fn value(&self, value: &Shown) -> Operand {
        let holds = match value {
            Shown::Number(figure) if figure.value < 0.0 => Op::Add.precedence(),
            Shown::Number(figure) if !figure.unit.symbol().is_empty() || figure.unit.is_ratio() => MINUS,
            Shown::Span(..) | Shown::Range(..) | Shown::List(_) => Op::To.precedence(),
            _ => ATOM,
        };
        (self.words.value(value), holds)
    }

    fn list(&self, terms: &[Term]) -> Math {
        Math::joined(terms.iter().map(|term| within(self.operand(term), Op::Add.precedence())), &Math::word(", "))
    }

    fn call(&self, name: &str, arguments: Math) -> Operand {
        (Math::Row(vec![Math::word(name), arguments.bracketed()]), ATOM)
    }

    fn operand(&self, term: &Term) -> Operand {
        let words = self.words;
        let known = self.numbers && !matches!(term.value, Shown::Unknown | Shown::Error(_) | Shown::Bool(_));
        match &term.form {
            Form::Literal => self.value(&term.value),
            Form::Name(_) if known => self.value(&term.value),
            Form::Name(name) => (words.name(name), ATOM),
            Form::Pi => (Math::symbol("π"), ATOM),
            Form::Justified => (self.word("责任人已说明理由", "a named person gives a reason"), ATOM),
            Form::Signed => (self.word("已签认", "signed off"), ATOM),
            Form::Missing(need) => {
                (Math::Row(vec![self.word("缺少", "missing: "), Math::word(words.need_label(*need))]), NOT)
            }
            Form::Given(need) => {
                let label = words.need_label(*need);
                let zh =
                    if matches!(need, Need::Records(_)) { format!("有{label}") } else { format!("已给出{label}") };
                (self.word(&zh, &format!("{label} given")), ATOM)
            }
            Form::Negate(inner) => {
                (Math::Row(vec![Math::word("−"), within(self.operand(inner), MINUS)]), Op::Add.precedence())
            }
            Form::Not(inner) => match &inner.form {
                Form::OneOf(items) => self.one_of(items, false),
                _ => (Math::Row(vec![self.word("非", "not "), self.operand(inner).0.bracketed()]), NOT),
            },
            // `or missing(…)` only says what happens otherwise, which the result shows.
            Form::Binary(Op::Or, sides) if matches!(sides[1].form, Form::Missing(_)) => self.operand(&sides[0]),
            Form::Binary(op, sides) => (self.binary(*op, sides), op.precedence()),
            Form::OneOf(items) => self.one_of(items, true),
            Form::If(parts) => {
                let [test, then, otherwise] = [0, 1, 2].map(|part| self.operand(&parts[part]).0);
                (
                    Math::Row(vec![
                        self.word("若 ", "if "),
                        test,
                        self.word("，取 ", " then "),
                        then,
                        self.word("，否则取 ", ", else "),
                        otherwise,
                    ]),
                    0,
                )
            }
            Form::Builtin(Builtin::Low | Builtin::High, _) if known => self.value(&term.value),
            Form::Builtin(builtin, arguments) => self.builtin(*builtin, arguments),
            Form::Call { name, label, arguments } => {
                self.call(if label.is_empty() { name } else { label.get(words.language) }, self.list(arguments))
            }
            Form::Aggregate(over) => self.aggregate(over, known.then_some(&term.value)),
        }
    }

    fn one_of(&self, items: &[Term], is: bool) -> Operand {
        let options = Math::joined(items[1..].iter().map(|item| self.operand(item).0), &self.word("、", ", "));
        let verb = if is { self.word(" 为 ", " is ") } else { self.word(" 不是 ", " is not ") };
        let options = if items.len() > 2 {
            Math::Row(vec![self.word("", "one of "), options, self.word(" 之一", "")])
        } else {
            options
        };
        (Math::Row(vec![self.operand(&items[0]).0, verb, options]), Op::Equal.precedence())
    }

    fn binary(&self, op: Op, [left, right]: &[Term; 2]) -> Math {
        let level = op.precedence();
        if let (Op::In, Form::Binary(Op::To, ends)) = (op, &right.form) {
            return Math::joined(
                [&ends[0], left, &ends[1]].map(|term| within(self.operand(term), Op::To.precedence())),
                &Math::Sign("≤"),
            );
        }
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
                    || matches!(second.0, Math::Number { .. } | Math::Word(_))
                    || matches!(first.0, Math::Word(_)) =>
            {
                Math::Sign("×")
            }
            Op::Multiply => Math::Sign("·"),
            Op::Add => Math::Sign("+"),
            Op::Subtract => Math::Sign("−"),
            Op::And => self.word(" 且 ", " and "),
            Op::Or => self.word(" 或 ", " or "),
            Op::In => Math::Sign("∈"),
            Op::To => self.word("～", " to "),
            _ => Math::Sign(relation(op)),
        };
        // An `and` inside an `or` is bracketed too, for readers who don't know which binds first.
        let is_and = |operand: &Operand| op == Op::Or && operand.1 == Op::And.precedence();
        let negative = matches!(op, Op::Add | Op::Subtract) && second.0.to_string().starts_with('−');
        let (left_level, right_level) = (
            level + 2 * u8::from(is_and(&first)),
            level + 2 * u8::from(is_and(&second)) + u8::from(op == Op::Subtract || negative),
        );
        Math::Row(vec![within(first, left_level), between, within(second, right_level)])
    }

    /// Whether a divisor is a number whose own unit has a slash.
    fn is_compound_unit(&self, divisor: &Term) -> bool {
        (self.numbers || matches!(divisor.form, Form::Literal))
            && divisor.value.figure().is_some_and(|figure| figure.unit.symbol().contains('/'))
    }

    fn builtin(&self, builtin: Builtin, arguments: &[Term]) -> Operand {
        let only = || Box::new(self.operand(&arguments[0]).0);
        match builtin {
            Builtin::Sqrt => (Math::Root(only()), ATOM),
            Builtin::Abs => (Math::Fence("|", only(), "|"), ATOM),
            Builtin::Ceil => (Math::Fence("⌈", only(), "⌉"), ATOM),
            Builtin::Floor => (Math::Fence("⌊", only(), "⌋"), ATOM),
            Builtin::Low => self.call(self.words.pick("下限", "bottom"), *only()),
            Builtin::High => self.call(self.words.pick("上限", "top"), *only()),
            _ => self.call(builtin.name(), self.list(arguments)),
        }
    }

    /// `result` is given where numbers are wanted and it is known.
    fn aggregate(&self, over: &Aggregate, result: Option<&Shown>) -> Operand {
        let words = self.words;
        let name = match over.fold {
            Fold::Sum => "Σ",
            Fold::Min | Fold::Max => over.fold.name(),
            Fold::Mean => words.pick("平均", "mean"),
            Fold::Count => words.pick("个数", "count"),
            Fold::All => words.pick("全部", "all"),
            Fold::Any => words.pick("任一", "any"),
            Fold::List => "",
            picked => picked.name(),
        };
        match (result, over.terms.len(), over.fold) {
            (Some(_), 1..=MAX_TERMS, Fold::List) => {
                return (Math::Fence("[", Box::new(self.list(&over.terms)), "]"), ATOM);
            }
            (Some(_), _, Fold::List) => {}
            (Some(_), 1, _) => return self.operand(&over.terms[0]),
            (Some(_), 2..=MAX_TERMS, Fold::Sum) => {
                let level = Op::Add.precedence();
                return (
                    Math::joined(over.terms.iter().map(|term| within(self.operand(term), level + 1)), &Math::Sign("+")),
                    level,
                );
            }
            (Some(_), 2..=MAX_TERMS, _) => return self.call(name, self.list(&over.terms)),
            (Some(result), ..) => return self.value(result),
            (None, ..) => {}
        }
        let each =
            if over.fold == Fold::Count { Math::word(words.kind(over.kind)) } else { words.symbols(&over.pattern) };
        let filter = over.filter.iter().flat_map(|filter| [self.word("，其中 ", " where "), words.symbols(filter)]);
        let inside = Math::Row(std::iter::once(each).chain(filter).collect());
        if over.fold == Fold::List { (Math::Fence("[", Box::new(inside), "]"), ATOM) } else { self.call(name, inside) }
    }
}
