//! Pairs to tables and their rows.

use super::ast::*;
use super::pairs::{Pair, Rule};
use super::{expr, parts};

/// A table as its first line gives it, with no rows yet.
pub(super) fn heading(about: Described, pair: &Pair) -> Table {
    let keys = pair.get(Rule::table_keys);
    Table {
        about,
        keys: keys.all(Rule::parameter).map(parts::parameter).collect(),
        extras: keys.all(Rule::extras).flat_map(|extras| extras.children()).map(parts::parameter).collect(),
        result: parts::result(pair),
        using: parts::using(pair),
        interpolated: pair.find(Rule::interpolated).map(|interpolated| interpolated.names()),
        dash_forbids: pair.find(Rule::dash_means).is_some_and(|means| means.has(Rule::not)),
        columns: Vec::new(),
        rows: Vec::new(),
        whole: true,
    }
}

pub(super) fn row(pair: &Pair) -> Row {
    let cell = |cell: Pair| match cell.rule() {
        Rule::dash => Some(Expr { form: Form::Dash, span: cell.span() }),
        Rule::expr => Some(expr::expr(&cell)),
        _ => None,
    };
    let keys = patterns(pair);
    Row { span: keys[0].span().to(pair.span()), keys, cells: pair.children().filter_map(cell).collect() }
}

pub(super) fn patterns(pair: &Pair) -> Vec<Pattern> {
    let pattern = |key: Pair| match (key.find(Rule::band), key.find(Rule::between)) {
        (Some(band), _) => Pattern::Band(expr::band(&band)),
        (_, Some(values)) => Pattern::Between(between(&values)),
        _ => Pattern::Names(key.names()),
    };
    pair.all(Rule::pattern).map(pattern).collect()
}

fn between(pair: &Pair) -> Between {
    let end = |side, open| pair.find(side).map(|end| (end.get(Rule::name).name(), !end.has(open)));
    let ends: Vec<_> = pair.names().into_iter().map(|name| (name, true)).collect();
    Between {
        low: end(Rule::from_value, Rule::over_word).or_else(|| ends.first().cloned()),
        high: end(Rule::to_value, Rule::under_word).or_else(|| ends.last().cloned()),
        span: pair.span(),
    }
}
