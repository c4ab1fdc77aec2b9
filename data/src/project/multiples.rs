//! A quantity typed as a multiple of another input, as drawings give it: `2.5d`, `3×D`, `2.5倍桩径`.
//!
//! It is refused, because a symbol may mean either of two inputs, and the figure that it comes to is offered.

use tiaowen_engine::{Datum, Figure};
use tiaowen_lang::vocabulary::{Input, Vocabulary};
use tiaowen_lang::{Diagnostic, text};

use crate::document::{Entry, find};
use crate::typed::{Context, Decimal, Fault, Quantity, narrow, read_value, shortened};

/// Why `typed` cannot stand, if it is a multiple of one of the thing's other inputs.
pub fn fault(vocabulary: &Vocabulary, input: &Input, typed: &str, fellows: &[Entry]) -> Option<Box<Fault>> {
    let (plain, unit) = (narrow(typed), input.unit()?);
    let Quantity { number: times, unit: word, .. } = Quantity::split(&plain, Decimal::Point)?;
    let word = word.trim_start_matches(['×', '*', '倍', '的', ' ']);
    let others = vocabulary[input.kind].inputs.iter().map(|&other| &vocabulary[other]);
    let alike = others.filter(|other| other.name != input.name && other.ty.dimension() == input.ty.dimension());
    // A capital and a small letter are confused as often as they are told apart.
    let is_named = |other: &&Input| {
        other.symbol.eq_ignore_ascii_case(word) || other.label.spellings(&other.headings).any(|label| label == word)
    };
    let named: Vec<_> = alike.filter(is_named).collect();
    let product = |other: &&Input| {
        let given = find(fellows, &other.name)?.words()?;
        let Ok(Datum::Number(si)) = read_value(vocabulary, other, given, Context::default()) else { return None };
        let figure = format!("{} {}", Figure::typed(times * si, unit).digits, unit.symbol());
        let (zh, en) = (&other.label.zh, &other.name);
        Some((text!("{times} 倍{zh}为 \"{figure}\"", "{times} times `{en}` is \"{figure}\""), figure))
    };
    let mut products: Vec<_> = named.iter().filter_map(product).collect();
    named.first()?;

    let (name, label, typed) = (&input.name, &input.label.zh, shortened(typed));
    let message = text!(
        "{label} `{name}` 要写出数值和单位，不能写成倍数 `{typed}`",
        "`{name}` must be a figure with its unit, not a multiple such as `{typed}`"
    );
    let (zh, en): (Vec<_>, Vec<_>) = products.iter().map(|(said, _)| (&said.zh[..], &said.en[..])).unzip();
    let mut error = Diagnostic::error("dimension", message);
    if !products.is_empty() {
        error = error.help(tiaowen_lang::Text::new(zh.join("；"), en.join("; ")));
    }
    let meant = products.pop().filter(|_| products.is_empty()).map(|(_, figure)| figure);
    Some(Box::new(Fault { error, meant }))
}
