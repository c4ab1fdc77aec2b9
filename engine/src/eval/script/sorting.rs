//! Sorting for scripts. Rhai's own ignores a comparer that returns a float or fails, and leaves the array as it was.

use std::cmp::Ordering;

use rhai::{Array, Dynamic, Engine, FnPtr, NativeCallContext};
use tiaowen_lang::text;

use super::mistakes::thrown;
use super::{Failure, number};

type Order = Result<Ordering, Failure>;

pub(super) fn register(engine: &mut Engine) {
    for (in_place, copying) in [("sort", "order"), ("sort_by", "order_by")] {
        engine.register_fn(in_place, |context: NativeCallContext, array: &mut Array, comparer: FnPtr| {
            sorted(array, &|a, b| asked(&context, &comparer, a, b)).map(|sorted| *array = sorted)
        });
        engine.register_fn(copying, |context: NativeCallContext, array: Array, comparer: FnPtr| {
            sorted(&array, &|a, b| asked(&context, &comparer, a, b))
        });
    }
    type Compare = fn(&Dynamic, &Dynamic) -> Order;
    let plain: [(&str, &str, Compare); 2] =
        [("sort", "order", natural), ("sort_desc", "order_desc", |a, b| natural(b, a))];
    for (in_place, copying, compare) in plain {
        engine.register_fn(in_place, move |array: &mut Array| sorted(array, &compare).map(|sorted| *array = sorted));
        engine.register_fn(copying, move |array: Array| sorted(&array, &compare));
    }
    engine.register_fn("dedup", dedup);
}

/// A stable merge sort. The standard library's cannot stop at an error, and may panic if the order is inconsistent.
fn sorted(items: &[Dynamic], compare: &dyn Fn(&Dynamic, &Dynamic) -> Order) -> Result<Array, Failure> {
    if items.len() < 2 {
        return Ok(items.to_vec());
    }
    let (first, second) = items.split_at(items.len() / 2);
    let mut first = sorted(first, compare)?.into_iter().peekable();
    let mut second = sorted(second, compare)?.into_iter().peekable();
    let mut merged = Array::with_capacity(items.len());
    while let (Some(earlier), Some(later)) = (first.peek(), second.peek()) {
        merged.extend(if compare(later, earlier)?.is_lt() { second.next() } else { first.next() });
    }
    merged.extend(first.chain(second));
    Ok(merged)
}

/// What a script's comparer says: a number below zero, or `true`, puts `a` first.
fn asked(context: &NativeCallContext, comparer: &FnPtr, a: &Dynamic, b: &Dynamic) -> Order {
    let answer = comparer.call_raw(context, None, [a.clone(), b.clone()])?;
    let by_sign = number(&answer).and_then(|sign| sign.partial_cmp(&0.0));
    let by_test = || answer.as_bool().ok().map(|first| if first { Ordering::Less } else { Ordering::Greater });
    by_sign.or_else(by_test).ok_or_else(|| {
        thrown(text!(
            "排序用的比较函数应返回有限的数或真假",
            "a comparer must return a finite number, or true or false"
        ))
    })
}

fn natural(a: &Dynamic, b: &Dynamic) -> Order {
    let order = if let (Ok(a), Ok(b)) = (a.as_int(), b.as_int()) {
        Some(a.cmp(&b))
    } else if let Some((a, b)) = number(a).zip(number(b)) {
        a.partial_cmp(&b)
    } else {
        let by_spelling = a.type_id() == b.type_id() && (a.is_string() || a.is_char() || a.is_bool() || a.is_unit());
        by_spelling.then(|| a.to_string().cmp(&b.to_string()))
    };
    order.ok_or_else(|| {
        thrown(text!(
            "没有比较函数时，只能对有限的数或对文字排序",
            "without a comparer, only finite numbers or texts can be sorted"
        ))
    })
}

fn dedup(context: NativeCallContext, array: &mut Array, same: FnPtr) -> Result<(), Failure> {
    let mut kept = Array::new();
    for item in array.iter() {
        let repeats = match kept.last() {
            Some(last) => same.call_within_context::<bool>(&context, (last.clone(), item.clone()))?,
            None => false,
        };
        if !repeats {
            kept.push(item.clone());
        }
    }
    *array = kept;
    Ok(())
}
