//! Bounds the work that a script does, and the data that it handles.
//!
//! Rhai starts a new count of operations in each closure, counts a copy of a whole array as one operation, and does not
//! weigh what is assigned by index or captured. So operations are counted here, and each variable is weighed whenever
//! it is used.

use std::cell::Cell;

use rhai::{Array, Dynamic, Engine, EvalAltResult, FnPtr, Map, Position};
use tiaowen_lang::{Text, text};

use super::Failure;

const MAX_OPERATIONS: usize = 1_000_000;
pub(super) const MAX_CALL_DEPTH: usize = 32;
pub(super) const MAX_EXPRESSION_DEPTH: usize = 64;
/// How many variables, and how many functions, there may be.
pub(super) const MAX_NAMES: usize = 1000;
pub(super) const MAX_STRING_BYTES: usize = 10_000;
/// How many items one value may hold, at all its levels.
pub(super) const MAX_ITEMS: usize = 10_000;
const MAX_NESTING: usize = 32;
/// The most that the weights of all the variables used in one call may add up to.
const MAX_HANDLED: usize = 100_000_000;
/// Text weighs as one more item for each so many bytes.
const BYTES_PER_ITEM: usize = 100;

thread_local! {
    // A call runs on one thread, and never inside another.
    static OPERATIONS: Cell<usize> = const { Cell::new(0) };
    static HANDLED: Cell<usize> = const { Cell::new(0) };
}

/// Starts the counts for a new call.
pub(super) fn start() {
    OPERATIONS.set(0);
    HANDLED.set(0);
}

pub(super) fn impose(engine: &mut Engine) {
    engine
        .set_max_call_levels(MAX_CALL_DEPTH)
        .set_max_expr_depths(MAX_EXPRESSION_DEPTH, MAX_EXPRESSION_DEPTH)
        .set_max_string_size(MAX_STRING_BYTES)
        .set_max_array_size(MAX_ITEMS)
        .set_max_map_size(MAX_ITEMS)
        .set_max_variables(MAX_NAMES)
        .set_max_functions(MAX_NAMES)
        .on_progress(|_| {
            OPERATIONS.set(OPERATIONS.get() + 1);
            (OPERATIONS.get() > MAX_OPERATIONS).then(|| {
                Dynamic::from(text!(
                    "运算超过 {MAX_OPERATIONS} 次的上限",
                    "it ran past the limit of {MAX_OPERATIONS} operations"
                ))
            })
        });
    // Rhai marks this as deprecated only to say that it may change.
    #[allow(deprecated)]
    engine.on_var(|name, _, context| {
        let mut items = 0;
        context.scope().get(name).map_or(Ok(()), |value| weigh(value, 0, &mut items))?;
        HANDLED.set(HANDLED.get() + items);
        if HANDLED.get() > MAX_HANDLED {
            return Err(stop(text!(
                "所处理的数据超过 {MAX_HANDLED} 项的上限",
                "it handled data past the limit of {MAX_HANDLED} items"
            )));
        }
        Ok(None)
    });
}

/// An error that a script cannot catch.
fn stop(why: Text) -> Failure {
    EvalAltResult::ErrorTerminated(Dynamic::from(why), Position::NONE).into()
}

/// Adds the number of items inside `value` to `items`.
fn weigh(value: &Dynamic, depth: usize, items: &mut usize) -> Result<(), Failure> {
    if *items > MAX_ITEMS {
        return Err(too_large());
    }
    if value.is_float() || value.is_int() {
        return Ok(());
    }
    if depth > MAX_NESTING {
        return Err(stop(text!(
            "数据嵌套超过 {MAX_NESTING} 层的上限",
            "its data nests past the limit of {MAX_NESTING}"
        )));
    }
    let mut inner = |key: &str, item: &Dynamic| {
        *items += 1 + key.len() / BYTES_PER_ITEM;
        weigh(item, depth + 1, items)
    };
    if let Some(array) = value.read_lock::<Array>() {
        array.iter().try_for_each(|item| inner("", item))
    } else if let Some(map) = value.read_lock::<Map>() {
        map.iter().try_for_each(|(key, item)| inner(key, item))
    } else if let Some(closure) = value.read_lock::<FnPtr>() {
        closure.iter_curry().try_for_each(|item| inner("", item))
    } else {
        *items += value.as_immutable_string_ref().map_or(0, |text| text.len() / BYTES_PER_ITEM);
        Ok(())
    }
}

pub(super) fn too_large() -> Failure {
    EvalAltResult::ErrorDataTooLarge(String::new(), Position::NONE).into()
}
