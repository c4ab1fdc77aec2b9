//! Pairs to expressions, quantities and bands.

use std::iter::Peekable;

use super::ast::{Band, Call, Expr, Form, Path, Qualifier, Quantity, Segment};
use super::pairs::{Pair, Rule};
use crate::program::Op;

const NOT: u8 = 3;
const IS: u8 = 4;
const MINUS: u8 = 8;

pub(super) fn expr(pair: &Pair) -> Expr {
    climb(&mut pair.children().peekable(), 0)
}

/// The expression among a pair's children.
pub(super) fn inner(pair: &Pair) -> Expr {
    expr(&pair.get(Rule::expr))
}

pub(super) fn all(pair: &Pair) -> Vec<Expr> {
    pair.all(Rule::expr).map(|one| expr(&one)).collect()
}

/// Reads operands and operators for as long as they bind at least as tightly as `least`.
fn climb<'a>(pairs: &mut Peekable<impl Iterator<Item = Pair<'a>>>, least: u8) -> Expr {
    let first = pairs.next().expect("the grammar puts an operand here");
    let mut left = match first.rule() {
        Rule::minus => {
            let inner = climb(pairs, MINUS);
            Expr { span: first.span().to(inner.span), form: Form::Negate(Box::new(inner)) }
        }
        Rule::plus => {
            let inner = climb(pairs, MINUS);
            Expr { span: first.span().to(inner.span), form: inner.form }
        }
        Rule::either_way => {
            let tolerance = climb(pairs, Op::Multiply.precedence());
            Expr { span: first.span().to(tolerance.span), form: Form::Around(None, Box::new(tolerance)) }
        }
        Rule::not => {
            let inner = climb(pairs, NOT);
            Expr { span: first.span().to(inner.span), form: Form::Not(Box::new(inner)) }
        }
        _ => primary(&first),
    };
    let precedence = |pair: &Pair| if pair.rule() == Rule::is_test { IS } else { operator(pair.text()).precedence() };
    while let Some(next) = pairs.next_if(|next| precedence(next) >= least) {
        left = if next.rule() == Rule::is_test {
            is_test(left, &next)
        } else {
            let op = operator(next.text());
            let right = climb(pairs, op.precedence() + u8::from(op != Op::Power));
            let span = left.span.to(right.span);
            let form = match next.text() {
                "±" => Form::Around(Some(Box::new(left)), Box::new(right)),
                _ => Form::Binary(op, Box::new([left, right])),
            };
            Expr { span, form }
        };
    }
    left
}

fn operator(text: &str) -> Op {
    match text {
        "+" => Op::Add,
        "-" => Op::Subtract,
        "*" | "×" => Op::Multiply,
        "/" => Op::Divide,
        "^" => Op::Power,
        "<" => Op::Less,
        "<=" | "≤" => Op::AtMost,
        ">" => Op::Greater,
        ">=" | "≥" => Op::AtLeast,
        "=" | "==" => Op::Equal,
        "!=" | "≠" => Op::Unequal,
        "and" => Op::And,
        "or" => Op::Or,
        "in" => Op::In,
        _ => Op::To,
    }
}

fn is_test(left: Expr, test: &Pair) -> Expr {
    let span = left.span.to(test.span());
    let options = test.children().filter(|one| !matches!(one.rule(), Rule::not | Rule::close)).map(|one| primary(&one));
    let is = Expr { span, form: Form::Is(std::iter::once(left).chain(options).collect()) };
    if test.has(Rule::not) { Expr { span, form: Form::Not(Box::new(is)) } } else { is }
}

fn primary(pair: &Pair) -> Expr {
    let form = match pair.rule() {
        Rule::expr => return expr(pair),
        Rule::quantity => Form::Quantity(quantity(pair)),
        Rule::string => Form::Text(pair.string()),
        Rule::group => inner(pair).form,
        Rule::conditional => Form::If(all(pair).try_into().expect("the grammar gives `if` three parts")),
        _ => reference(pair),
    };
    Expr { form, span: pair.span() }
}

fn reference(pair: &Pair) -> Form {
    let callee = path(&pair.get(Rule::path));
    let Some(arguments) = pair.find(Rule::arguments) else { return Form::Path(callee) };
    Form::Call(Box::new(Call {
        callee,
        arguments: all(&arguments),
        over: arguments.find(Rule::over).map(|over| (over.get(Rule::name).name(), path(&over.get(Rule::path)))),
        filter: arguments.find(Rule::filter).map(|filter| inner(&filter)),
        per: arguments.find(Rule::per).map(|per| all(&per)).unwrap_or_default(),
        by: arguments.find(Rule::by).map(|by| all(&by)).unwrap_or_default(),
        otherwise: arguments.find(Rule::or_else).map(|otherwise| inner(&otherwise)),
    }))
}

pub(super) fn path(pair: &Pair) -> Path {
    let segment = |one: Pair| match one.rule() {
        Rule::name => Segment::Name(one.name()),
        _ => Segment::Qualifier(qualifier(&one)),
    };
    Path { segments: pair.children().map(segment).collect(), span: pair.span() }
}

pub(super) fn qualifier(pair: &Pair) -> Qualifier {
    let part = |rule| pair.find(rule).map(|one| one.name());
    Qualifier { pack: part(Rule::pack_id), clause: part(Rule::clause_number), span: pair.span() }
}

pub(super) fn quantity(pair: &Pair) -> Quantity {
    let text = pair.get(Rule::number).text();
    let mut parts = text.split(':').map(|part| part.parse::<f64>().unwrap_or(f64::NAN));
    let first = parts.next().unwrap_or(f64::NAN);
    let ratio = text.contains(':');
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    Quantity {
        number: if ratio { first / parts.sum::<f64>() } else { first },
        step: if ratio { 0.0 } else { 10f64.powf(exponent.parse::<f64>().unwrap_or(0.0) - decimals as f64) },
        ratio,
        unit: pair.find(Rule::unit).map(|unit| unit.name()),
        span: pair.span(),
    }
}

fn constant(pair: &Pair) -> Quantity {
    let quantity = quantity(&pair.get(Rule::quantity));
    let number = if pair.has(Rule::minus) { -quantity.number } else { quantity.number };
    Quantity { number, span: pair.span(), ..quantity }
}

pub(super) fn band(pair: &Pair) -> Band {
    let edge = |side, open| pair.find(side).map(|edge| (constant(&edge.get(Rule::constant)), !edge.has(open)));
    let ends: Vec<_> = pair.all(Rule::constant).map(|end| (constant(&end), true)).collect();
    Band {
        low: edge(Rule::lower, Rule::over_word).or_else(|| ends.first().cloned()),
        high: edge(Rule::upper, Rule::under_word).or_else(|| ends.last().cloned()),
        span: pair.span(),
    }
}
