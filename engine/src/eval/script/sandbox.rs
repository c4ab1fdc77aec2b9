//! All that a script can call.

use std::cmp::Ordering;
use std::sync::{Arc, Mutex};

use rhai::packages::{self, Package as _};
use rhai::{Array, Dynamic, Engine, ImmutableString, NativeCallContext};
use tiaowen_lang::vocabulary::Vocabulary;
use tiaowen_lang::{Text, Unit, text};

use super::limits::{self, MAX_STRING_BYTES};
use super::mistakes::thrown;
use super::{Failure, number, sorting};
use crate::eval::number::{compare, round_to};
use crate::explain::trace::Note;
use crate::{Figure, Shown};

/// How many steps and tables one call may add to a trace.
const MAX_NOTES: usize = 200;

/// What `show` and `show_table` know of the call that they are in.
#[derive(Clone)]
pub(super) struct Setting {
    pub vocabulary: Arc<Vocabulary>,
    /// The steps shown so far; none when no trace is wanted.
    pub notes: Option<Arc<Mutex<Vec<Note>>>>,
}

/// A raw engine has no output, and the packages here have no `sleep`. Imports and the clock are compiled out.
pub(super) fn engine() -> Engine {
    let mut engine = Engine::new_raw();
    packages::ArithmeticPackage::new().register_into_engine(&mut engine);
    packages::LogicPackage::new().register_into_engine(&mut engine);
    packages::BasicMathPackage::new().register_into_engine(&mut engine);
    packages::BasicIteratorPackage::new().register_into_engine(&mut engine);
    packages::BasicArrayPackage::new().register_into_engine(&mut engine);
    packages::BasicMapPackage::new().register_into_engine(&mut engine);
    packages::BasicStringPackage::new().register_into_engine(&mut engine);
    engine
        .disable_symbol("eval")
        // What `this` holds is not a variable, and so could not be weighed.
        .disable_symbol("this")
        .set_fail_on_invalid_map_property(true)
        .register_fn("show", show)
        .register_fn("show_table", show_table);
    limits::impose(&mut engine);
    sorting::register(&mut engine);
    register_numbers(&mut engine);
    register_text(&mut engine);
    engine
}

fn register_numbers(engine: &mut Engine) {
    let both = |name: &str, a: Dynamic, b: Dynamic| {
        let wrong = || thrown(text!("`{name}` 的参数应是两个有限的数", "`{name}` takes two finite numbers"));
        number(&a).zip(number(&b)).ok_or_else(wrong)
    };
    type Test = fn(Ordering) -> bool;
    let tests: [(&str, Test); 4] = [
        ("above", Ordering::is_gt),
        ("below", Ordering::is_lt),
        ("at_least", Ordering::is_ge),
        ("at_most", Ordering::is_le),
    ];
    for (name, test) in tests {
        engine.register_fn(name, move |a: Dynamic, b: Dynamic| both(name, a, b).map(|(a, b)| test(compare(a, b))));
    }
    engine.register_fn("round_to", move |value: Dynamic, step: Dynamic| match both("round_to", value, step)? {
        (value, step) if step > 0.0 => Ok(round_to(value, step)),
        _ => Err(thrown(text!("修约间隔应大于零", "the step to round to must be above zero"))),
    });
}

/// Rhai's package of these also has some that loop, or fill memory, where no limit can stop them.
/// Positions count characters, from 0.
fn register_text(engine: &mut Engine) {
    let length = |text: &str| text.chars().count() as i64;
    let part = |text: &str, start: i64, length: i64| -> Result<String, Failure> {
        let negative =
            |_| thrown(text!("`sub_string` 的起点和长度不能为负", "`sub_string` takes no negative start or length"));
        Ok(text.chars().skip(start.try_into().map_err(negative)?).take(length.try_into().map_err(negative)?).collect())
    };
    let piece = |piece: &str| Dynamic::from(piece.to_owned());
    engine
        .register_fn("len", length)
        .register_get("len", move |text: &mut ImmutableString| length(text))
        .register_fn("is_empty", |text: &str| text.is_empty())
        .register_fn("starts_with", |text: &str, start: &str| text.starts_with(start))
        .register_fn("ends_with", |text: &str, end: &str| text.ends_with(end))
        .register_fn("contains", |text: &str, part: &str| text.contains(part))
        .register_fn("index_of", move |text: &str, part: &str| text.find(part).map_or(-1, |at| length(&text[..at])))
        .register_fn("sub_string", part)
        .register_fn("sub_string", move |text: &str, start: i64| part(text, start, i64::from(i32::MAX)))
        .register_fn("split", move |text: &str, between: &str| text.split(between).map(piece).collect::<Array>())
        .register_fn("split", move |text: &str, between: char| text.split(between).map(piece).collect::<Array>())
        .register_fn("split", move |text: &str| text.split_whitespace().map(piece).collect::<Array>())
        .register_fn("to_upper", |text: &str| text.to_uppercase())
        .register_fn("to_lower", |text: &str| text.to_lowercase())
        .register_fn("+", |text: &str, number: i64| format!("{text}{number}"))
        .register_fn("+", |text: &str, number: f64| format!("{text}{number}"))
        // Rhai's `trim` and `replace` change the text and return nothing. These return it too, so either habit works.
        .register_fn("trim", |text: &mut ImmutableString| {
            *text = text.trim().into();
            text.clone()
        })
        .register_fn("replace", |text: &mut ImmutableString, old: &str, new: &str| {
            if text.matches(old).count() * new.len() > MAX_STRING_BYTES {
                return Err(limits::too_large());
            }
            *text = text.replace(old, new).into();
            Ok(text.clone())
        });
}

fn setting(context: &NativeCallContext) -> Option<Setting> {
    context.tag()?.clone().try_cast()
}

fn unit(context: &NativeCallContext, symbol: &str) -> Result<Unit, Failure> {
    if symbol.is_empty() {
        return Ok(Unit::none());
    }
    let known = setting(context).and_then(|setting| setting.vocabulary.unit(symbol));
    known.ok_or_else(|| thrown(text!("没有单位 `{symbol}`", "there is no unit `{symbol}`")))
}

fn shown(value: &Dynamic, unit: &Unit) -> Shown {
    match (number(value), value.as_bool()) {
        (Some(number), _) => Shown::Number(Figure::new(unit.to_si(number), unit)),
        (_, Ok(yes)) => Shown::Bool(yes),
        _ => Shown::Text(value.to_string()),
    }
}

/// Adds to the trace, if one is wanted. The arguments are checked either way, so that a trace cannot change a result.
fn note(context: &NativeCallContext, make: impl FnOnce() -> Note) {
    if let Some(notes) = setting(context).and_then(|setting| setting.notes)
        && let Ok(mut notes) = notes.lock()
        && notes.len() < MAX_NOTES
    {
        notes.push(make());
    }
}

fn show(context: NativeCallContext, zh: &str, en: &str, value: Dynamic, symbol: &str) -> Result<(), Failure> {
    let unit = unit(&context, symbol)?;
    note(&context, || Note::Step { label: Text::new(zh, en), value: shown(&value, &unit) });
    Ok(())
}

fn show_table(context: NativeCallContext, zh: &str, en: &str, headings: Array, rows: Array) -> Result<(), Failure> {
    let mut columns = Vec::new();
    for heading in headings {
        let parts: Vec<String> = heading.into_array().unwrap_or_default().iter().map(Dynamic::to_string).collect();
        let [zh, en, symbol] = parts.as_slice() else {
            return Err(thrown(text!(
                "每一列应写成 [\"中文\", \"English\", \"单位\"]",
                "a column is [\"中文\", \"English\", \"unit\"]"
            )));
        };
        columns.push((Text::new(zh, en), unit(&context, symbol)?));
    }
    let rows: Vec<Array> = rows.into_iter().map(|row| row.into_array().unwrap_or_default()).collect();
    if rows.iter().any(|row| row.len() != columns.len()) {
        return Err(thrown(text!("每一行应是数组，每列一个值", "each row is an array with one value for each column")));
    }
    note(&context, || {
        let rows = rows
            .iter()
            .map(|row| row.iter().zip(&columns).map(|(value, (_, unit))| shown(value, unit)).collect())
            .collect();
        Note::Table { title: Text::new(zh, en), rows, columns }
    });
    Ok(())
}
