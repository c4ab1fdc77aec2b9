//! A time with no date is held as seconds from midnight, so beside one with a date it would count as a day in 1970.

use tiaowen_lang::program::{Expr, Need, Program, Type, Uses};

const DAY: f64 = 86_400.0;
/// A time of day may run into the next, in a night shift.
const UNDATED_BEFORE: f64 = 2.0 * DAY;
/// An example may give a time as a duration from any moment, so only one that is years on surely has a date.
const DATED_FROM: f64 = 3650.0 * DAY;

#[inline]
pub(super) fn is_undated(seconds: f64) -> bool {
    (0.0..UNDATED_BEFORE).contains(&seconds)
}

/// The input that needs a date, if just one of two times that are subtracted or compared has one.
#[cold]
pub(crate) fn missing_date(program: &Program, sides: &[Expr; 2], seconds: [f64; 2]) -> Option<Need> {
    let undated = (0..2).find(|&side| is_undated(seconds[side]) && seconds[1 - side] >= DATED_FROM)?;
    let mut uses = Uses::default();
    uses.add(program, &sides[undated]);
    Some(
        uses.inputs
            .into_iter()
            .find(|&input| program.vocabulary[input].ty == Type::Time)
            .map_or(Need::Date, Need::Input),
    )
}
