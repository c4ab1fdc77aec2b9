//! A fact as text that reads back as the same value.

use tiaowen_engine::{Datum, Facts, Shown, Thing};
use tiaowen_lang::Language;
use tiaowen_lang::program::Program;
use tiaowen_lang::vocabulary::InputId;

/// An input as a project file would give it: `550 mm`, `true`, a choice's name. None if it is not given.
pub fn as_typed(program: &Program, facts: &Facts, thing: Thing, input: InputId) -> Option<String> {
    let (ty, datum) = (&program.vocabulary[input].ty, facts.get(thing, input)?);
    Some(match (Shown::of_input(program, ty, Some(datum)), datum) {
        (Shown::Number(figure), _) => format!("{} {}", figure.digits, figure.unit.symbol()).trim_end().to_owned(),
        (Shown::Choice { name, .. }, _) => name,
        (Shown::Bool(yes), _) => yes.to_string(),
        (Shown::Text(time), Datum::Number(seconds)) if seconds % 60.0 != 0.0 => format!("{time}:{:02}", seconds % 60.0),
        (other, _) => other.text(Language::En),
    })
}
