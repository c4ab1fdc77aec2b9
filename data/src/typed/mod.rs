//! Values as people type them, in a project file or a cell.

mod advice;
mod number;
mod time;
mod unit;
mod value;
mod write;

pub use number::{Decimal, Quantity, plain_number};
pub use tiaowen_engine::{id_key, loose_id_key, narrow, narrow_char};
pub use time::Moment;
pub use unit::{parse_unit, unit_among, unit_for};
pub use value::{Context, Fault, read_value, shortened, yes_or_no};
pub use write::as_typed;

/// What is compared of a name: not its width, case, spaces, underscores, hyphens or stops.
pub fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    for c in narrow(text).chars().filter(|c| !matches!(c, ' ' | '_' | '-' | '.')) {
        match c {
            // These need no look into Unicode's tables.
            '\0'..='\x7f' | '\u{4e00}'..='\u{9fff}' => folded.push(c.to_ascii_lowercase()),
            _ => folded.extend(c.to_lowercase()),
        }
    }
    folded
}
