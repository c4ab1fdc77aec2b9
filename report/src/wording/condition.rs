//! A condition as a sentence: what it asks, and what was found to be so.

use tiaowen_engine::trace::{Aggregate, Form, Term};
use tiaowen_engine::{Figure, Shown};
use tiaowen_lang::Unit;
use tiaowen_lang::program::{Fold, Need, Op};

use super::formula::Typesetter;
use super::math::Math;
use super::names::{Names, mid_sentence};
use super::say;

/// How a Chinese statement is denied by its first word. Any other is quoted, and said not to hold.
const DENIALS: &[(&str, &str)] = &[
    ("已", "未"),
    ("属于", "不属于"),
    ("采用", "不采用"),
    ("位于", "不位于"),
    ("设有", "未设"),
    ("给出了", "未给出"),
    ("是", "不是"),
    ("有", "没有"),
];
/// Words that only look as if they start with one of those.
const UNDENIABLE: &[&str] = &["是否", "有效", "有机", "有限", "有关", "有利", "有害", "已有", "已知"];

/// Part of a sentence, and how many levels of "and" and "or" it has.
pub(super) struct Sentence {
    pub words: Math,
    levels: usize,
}

impl From<Math> for Sentence {
    fn from(words: Math) -> Self {
        Self { words, levels: 0 }
    }
}

fn relation(op: Op, holds: bool) -> &'static str {
    let [asked, opposite] = match op {
        Op::Less => ["<", "≥"],
        Op::AtMost => ["≤", ">"],
        Op::Greater => [">", "≤"],
        Op::AtLeast => ["≥", "<"],
        Op::Equal => ["=", "≠"],
        _ => ["≠", "="],
    };
    if holds { asked } else { opposite }
}

/// Whether a term is a yes or a no by its form alone.
pub(super) fn is_condition(term: &Term) -> bool {
    match &term.form {
        Form::Not(_) | Form::OneOf(_) | Form::Given(_) | Form::Signed | Form::Justified => true,
        Form::Binary(op, _) => op.precedence() <= Op::Equal.precedence(),
        Form::Aggregate(over) if over.fold.picks() => {
            is_condition(&over.pattern) || matches!(over.pattern.value, Shown::Bool(_))
        }
        Form::Aggregate(over) => matches!(over.fold, Fold::All | Fold::Any),
        Form::If(parts) => parts[1..].iter().any(is_condition),
        _ => false,
    }
}

/// The terms that are joined by one run of "and" (`all`) or of "or", each with whether it must hold.
fn flatten<'t>(term: &'t Term, holds: bool, all: bool, parts: &mut Vec<(&'t Term, bool)>) {
    match &term.form {
        Form::Not(inner) => flatten(inner, !holds, all, parts),
        // `or missing(…)` only says what happens otherwise, which the result shows.
        Form::Binary(Op::Or, sides) if matches!(sides[1].form, Form::Missing(_)) => {
            flatten(&sides[0], holds, all, parts)
        }
        Form::Binary(op @ (Op::And | Op::Or), sides) if ((*op == Op::And) == holds) == all => {
            sides.iter().for_each(|side| flatten(side, holds, all, parts));
        }
        _ => parts.push((term, holds)),
    }
}

fn is_index(term: &Term, primed: bool) -> bool {
    matches!(&term.form, Form::Name(name) if name.name == "index" && (name.primes > 0) == primed)
}

impl Typesetter<'_> {
    /// A condition in words; its denial, unless it `holds`.
    pub(super) fn sentence(&self, term: &Term, holds: bool) -> Sentence {
        let names = self.names;
        match &term.form {
            Form::Not(inner) => self.sentence(inner, !holds),
            Form::Binary(op @ (Op::And | Op::Or), _) => self.joined(term, holds, (*op == Op::And) == holds),
            Form::Binary(Op::In, sides) => self.within_range(sides, holds).into(),
            Form::Binary(op, sides) => self.compared(*op, sides, holds).into(),
            Form::OneOf(items) => self.one_of(items, holds).into(),
            Form::If(parts) => {
                let [test, then] =
                    [(0, true), (1, holds)].map(|(at, holds)| self.nested(self.sentence(&parts[at], holds)));
                let otherwise = self.sentence(&parts[2], holds);
                let otherwise =
                    if matches!(parts[2].form, Form::If(_)) { otherwise.words } else { self.nested(otherwise) };
                let words =
                    names.phrase("当{0}时，{1}；否则，{2}", "if {0}, then {1}; otherwise {2}", [test, then, otherwise]);
                Sentence { words, levels: 2 }
            }
            Form::Aggregate(over) if matches!(over.fold, Fold::All | Fold::Any) => self.quantified(over, holds).into(),
            Form::Aggregate(over) if over.fold.picks() => self.of_picked(over, holds).into(),
            Form::Justified if holds => self.word("已有具名理由", "a named person gives a reason").into(),
            Form::Justified => self.word("没有具名理由", "no named person gives a reason").into(),
            Form::Given(need) => names.given(&[*need], holds).into(),
            Form::Signed if holds => self.word("已经签认", "it is signed off").into(),
            Form::Signed => self.word("签认为不符合", "it is signed as not holding").into(),
            Form::Missing(_) => self.operand(term).0.into(),
            Form::Literal if (term.value == Shown::Bool(true)) == holds => self.word("即为满足", "it is met").into(),
            Form::Literal => self.word("即为不满足", "it is not met").into(),
            Form::Name(name) => names.statement_of(&names.name_label(name), holds).into(),
            Form::Builtin(builtin, arguments) => self.tested(*builtin, arguments, holds).into(),
            _ if holds => names.phrase("{0}为“是”", "{0} is yes", [self.operand(term).0]).into(),
            _ => names.phrase("{0}为“否”", "{0} is no", [self.operand(term).0]).into(),
        }
    }

    /// Commas and semicolons tell two levels apart. A deeper one takes brackets.
    fn nested(&self, sentence: Sentence) -> Math {
        if sentence.levels < 2 { sentence.words } else { self.names.phrase("（{0}）", "({0})", [sentence.words]) }
    }

    fn joined(&self, term: &Term, holds: bool, all: bool) -> Sentence {
        let mut terms = Vec::new();
        flatten(term, holds, all, &mut terms);
        let given = |part: &(&Term, bool)| match part {
            (Term { form: Form::Given(need @ Need::Input(_)), .. }, true) if all => Some(*need),
            _ => None,
        };
        let runs = terms.chunk_by(|a, b| given(a).is_some() && given(b).is_some());
        let mut parts = Vec::from_iter(runs.map(|run| match run {
            [(term, holds)] => self.sentence(term, *holds),
            _ => self.names.given(&Vec::from_iter(run.iter().filter_map(given)), true).into(),
        }));
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let levels = if parts.iter().all(|part| part.levels == 0) { 1 } else { 2 };
        let (zh, en) = match (all, levels) {
            (true, 1) => ("，且", " and "),
            (false, 1) => ("，或", " or "),
            (true, _) => ("；且", "; and "),
            (false, _) => ("；或", "; or "),
        };
        Sentence {
            words: Math::listed(parts.into_iter().map(|part| self.nested(part)), self.names.pick(zh, en)),
            levels,
        }
    }

    fn compared(&self, op: Op, [left, right]: &[Term; 2], holds: bool) -> Math {
        let sign = relation(op, holds);
        if is_index(left, true) && is_index(right, false) {
            return match sign {
                "<" => self.word("排在本条记录之前", "it comes before this one"),
                "≤" => self.word("排至本条记录为止", "it is this one or comes before it"),
                ">" => self.word("排在本条记录之后", "it comes after this one"),
                "≥" => self.word("从本条记录排起", "it is this one or comes after it"),
                "=" => self.word("本条记录", "it is this one"),
                _ => self.word("本条记录以外", "it is not this one"),
            };
        }
        Math::Row(vec![self.side(left), Math::Sign(sign), self.side(right)])
    }

    fn within_range(&self, [tested, range]: &[Term; 2], holds: bool) -> Math {
        let parts = || [self.side(tested), self.operand(range).0];
        match &range.form {
            Form::Binary(Op::To, ends) if holds => {
                Math::joined([&ends[0], tested, &ends[1]].map(|term| self.side(term)), &Math::Sign("≤"))
            }
            _ if holds => self.names.phrase("{0}在{1}之内", "{0} is within {1}", parts()),
            _ => self.names.phrase("{0}在{1}之外", "{0} is outside {1}", parts()),
        }
    }

    fn one_of(&self, items: &[Term], holds: bool) -> Math {
        let mut options = Vec::from_iter(items[1..].iter().map(|item| self.side(item)));
        let last = options.pop();
        let others = (!options.is_empty()).then(|| Math::listed(options, self.names.pick("、", ", ")));
        let parts = [self.side(&items[0]), Math::listed(others.into_iter().chain(last), self.names.pick("或", " or "))];
        if holds {
            self.names.phrase("{0}为{1}", "{0} is {1}", parts)
        } else {
            self.names.phrase("{0}不是{1}", "{0} is not {1}", parts)
        }
    }

    /// What is said of one record that is picked from a list, or just that there is one.
    fn of_picked(&self, over: &Aggregate, holds: bool) -> Math {
        let said = Typesetter { numbers: false, ..*self }.sentence(&over.pattern, holds).words;
        let (zh, en) = match (matches!(over.pattern.form, Form::Literal), holds) {
            (true, true) => ("存在{0}", "{0} is there"),
            (true, false) => ("不存在{0}", "{0} is not there"),
            _ => ("{0}满足“{1}”", "for {0}, “{1}”"),
        };
        self.names.phrase(zh, en, [self.picked(over), said])
    }

    fn quantified(&self, over: &Aggregate, holds: bool) -> Math {
        let symbols = Typesetter { numbers: false, ..*self };
        let kind = Math::word(mid_sentence(self.names.kind(over.kind)));
        let parts = [kind, self.filter(over), symbols.sentence(&over.pattern, holds || over.fold == Fold::Any).words];
        match (over.fold, holds) {
            (Fold::All, true) => self.names.phrase("每个{0}{1}都满足“{2}”", "for every {0}{1}, “{2}”", parts),
            (Fold::Any, false) => self.names.phrase("没有一个{0}{1}满足“{2}”", "for no {0}{1}, “{2}”", parts),
            _ => self.names.phrase("至少有一个{0}{1}满足“{2}”", "for at least one {0}{1}, “{2}”", parts),
        }
    }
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

impl Names<'_> {
    /// What a condition asks, as a sentence.
    pub fn asked(&self, term: &Term) -> Math {
        Typesetter { names: self, numbers: false }.sentence(term, true).words
    }

    pub fn asked_in_numbers(&self, term: &Term) -> Math {
        Typesetter { names: self, numbers: true }.sentence(term, true).words
    }

    /// The label of a yes or no, said or denied.
    pub fn statement_of(&self, label: &str, holds: bool) -> Math {
        let denial = DENIALS.iter().find_map(|(said, denied)| Some(format!("{denied}{}", label.strip_prefix(said)?)));
        // Denying the first word of several statements would deny only the first.
        let denial = denial.filter(|_| {
            !label.contains(['，', '且', '并', '或']) && !UNDENIABLE.iter().any(|word| label.starts_with(word))
        });
        let said = match denial {
            _ if holds => mid_sentence(label),
            Some(denial) => denial,
            None => say!(self, "“{label}”不成立", "“{label}” does not hold"),
        };
        Math::Row(Math::in_text(&said))
    }

    fn given(&self, needs: &[Need], holds: bool) -> Math {
        let what = self.list(needs.iter().map(|&need| mid_sentence(&self.need_label(need))));
        Math::word(match (needs, holds) {
            ([Need::Records(_)], true) => say!(self, "有{what}", "there are {what}"),
            ([Need::Records(_)], false) => say!(self, "没有{what}", "there are no {what}"),
            ([_], true) => say!(self, "已给出{what}", "{what} is given"),
            (_, true) => say!(self, "已给出{what}", "{what} are given"),
            (_, false) => say!(self, "未给出{what}", "{what} is not given"),
        })
    }

    /// What a condition found, as statements that are true: `179.1 kPa < 180 kPa` where `≥` was asked.
    pub fn findings(&self, term: &Term) -> Math {
        self.found(term, matches!(term.form, Form::Not(_) | Form::Binary(Op::And | Op::Or, _)))
    }

    /// As [`Names::findings`], for a condition whose formula is not shown beside it: `n = 3 ≥ 3`.
    pub fn reasons(&self, term: &Term) -> Math {
        self.found(term, true)
    }

    /// The same, without what only says which figures were given.
    pub fn reasons_in_figures(&self, term: &Term) -> Math {
        let mut telling = Vec::new();
        telling_parts(term, &mut telling);
        telling.retain(|part| {
            !matches!(&part.form, Form::Given(_)) && !matches!(&part.form, Form::Name(name) if name.name == "justified")
        });
        self.told(&telling, true)
    }

    /// What is known of a condition that is not decided; none if nothing is.
    pub fn decided(&self, term: &Term) -> Option<Math> {
        let mut telling = Vec::new();
        telling_parts(term, &mut telling);
        telling.retain(|part| matches!(part.value, Shown::Bool(_)));
        (!telling.is_empty()).then(|| self.told(&telling, true))
    }

    fn found(&self, term: &Term, named: bool) -> Math {
        let mut telling = Vec::new();
        telling_parts(term, &mut telling);
        self.told(&telling, named || matches!(term.form, Form::If(_)))
    }

    fn told(&self, telling: &[&Term], named: bool) -> Math {
        let given = |term: &&Term| match (&term.form, &term.value) {
            (Form::Given(need @ Need::Input(_)), Shown::Bool(true)) => Some(*need),
            _ => None,
        };
        let runs = telling.chunk_by(|a, b| given(a).is_some() && given(b).is_some());
        let mut found = Vec::from_iter(runs.map(|run| match run {
            [one] => self.finding(one, named),
            _ => self.given(&Vec::from_iter(run.iter().filter_map(given)), true),
        }));
        found.dedup();
        Math::joined(found, &Math::word(self.pick("；", "; ")))
    }

    fn finding(&self, term: &Term, named: bool) -> Math {
        let about = |left: &Term, finding: Math, joiner: Math| match left.form {
            Form::Literal => finding,
            _ if named => Math::Row(vec![self.symbols(left), joiner, finding]),
            _ => finding,
        };
        match (&term.form, &term.value) {
            (Form::Binary(Op::In, sides), _) => {
                about(&sides[0], self.placing(term, sides), Math::word(self.pick("：", ": ")))
            }
            (Form::Binary(op, sides), verdict) => {
                let sign = relation(*op, *verdict != Shown::Bool(false));
                about(&sides[0], self.comparison(&sides[0].value, sign, &sides[1].value, verdict), Math::Sign("="))
            }
            (Form::OneOf(items), Shown::Bool(_)) => {
                self.phrase("{0}为{1}", "{0} is {1}", [self.symbols(&items[0]), self.value(&items[0].value)])
            }
            (Form::OneOf(items), _) => self.phrase("{0}未知", "{0} is not known", [self.symbols(&items[0])]),
            (_, Shown::Bool(holds)) => Typesetter { names: self, numbers: false }.sentence(term, *holds).words,
            (Form::Signed, _) => Math::word(self.pick("尚未签认", "it is not signed off yet")),
            (Form::Justified, _) => Math::word(self.pick("尚无具名理由", "no named person has given a reason")),
            _ => self.phrase("“{0}”尚不能确定", "“{0}” is not known", [self.asked(term)]),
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

/// The simple conditions that decided a term.
pub(super) fn telling_parts<'t>(term: &'t Term, telling: &mut Vec<&'t Term>) {
    match &term.form {
        Form::Not(inner) => telling_parts(inner, telling),
        Form::Binary(op @ (Op::And | Op::Or), sides) => {
            // One side is enough to fail an `and` or to meet an `or`.
            let settled = term.value == Shown::Bool(*op == Op::Or);
            let sides = sides.iter().filter(|side| !settled || side.value == term.value);
            sides.take(if settled && *op == Op::Or { 1 } else { 2 }).for_each(|side| telling_parts(side, telling));
        }
        Form::If(parts) => telling_parts(&parts[0], telling),
        Form::Missing(_) => {}
        _ => telling.push(term),
    }
}
