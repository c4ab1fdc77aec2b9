//! Which input a column that is not read may have been meant for. A guess is only ever shown, and never acted on.

use tiaowen_engine::Guess;
use tiaowen_lang::program::Type;
use tiaowen_lang::vocabulary::{Input, InputId};

use crate::sheet::dictionary::Meaning;
use crate::sheet::heading::Heading;
use crate::sheet::request::Request;
use crate::sheet::words::{self, Statistic};
use crate::typed::{Context, fold, narrow, read_value};

/// What a heading's unit adds to its likeness to an input: for the input's dimension, and for its very unit.
const SAME_DIMENSION: f64 = 0.1;
const SAME_UNIT: f64 = 0.1;

/// The inputs among `free` that a column may give, the likeliest first. `sample` is one of its cells.
pub fn inputs_for(request: &Request, heading: &Heading, sample: &str, free: &[InputId]) -> Vec<Guess> {
    let whole = fold(&heading.text);
    let is_statistic = |words: &String| {
        words::statistic(words).is_some_and(|one| !matches!(one, Statistic::Mean | Statistic::Measured))
    };
    // A group of both design and found values leaves it open which a column holds.
    let is_mixed = heading.parts.first().is_some_and(|group| group.contains(['及', '与', '和']));
    if words::is_target(&whole) && !is_mixed
        || words::heads_remarks(&whole)
        || heading.parts.iter().chain(&heading.brackets).any(is_statistic)
    {
        return Vec::new();
    }
    let guess = |&input: &InputId| Some(Guess { input, likeness: score(request, heading, sample, input)? });
    let mut guesses: Vec<_> = free.iter().filter_map(guess).collect();
    guesses.sort_by(|a, b| b.likeness.total_cmp(&a.likeness));
    // Beside a heading that is plainly like one input, the mere unit of another says nothing.
    let best = guesses.first().map_or(0.0, |best| best.likeness);
    guesses.retain(|guess| best < Guess::LIKELY || guess.likeness >= Guess::LIKELY.max(best * 0.7));
    guesses
}

fn score(request: &Request, heading: &Heading, sample: &str, id: InputId) -> Option<f64> {
    let (vocabulary, name) = (request.vocabulary(), heading.folded());
    let (input, unit) = (&vocabulary[id], heading.any_unit());
    let is_other_difference = words::is_difference(&name) && !request.dictionary.is_difference(id);
    let context = Context { unit: unit.as_ref().or(input.unit()), year: Some(2000), ..Context::default() };
    let holds_it = match input.ty {
        Type::Text => !words::is_number(sample),
        // With no unit, nothing says how large its numbers are.
        Type::Number(_) if unit.is_none() && words::is_number(sample) => {
            sample.parse::<f64>().is_ok() || read_value(vocabulary, input, sample, context).is_ok()
        }
        _ => read_value(vocabulary, input, sample, context).is_ok(),
    };
    if is_other_difference
        || !holds_it
        || unit.as_ref().is_some_and(|unit| input.ty.dimension() != Some(unit.dimension()))
    {
        return None;
    }
    let letters = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_symbol = request.dictionary.restates(letters, Meaning::Input(id), request.kind);
    let likeness = if is_symbol { 0.6 } else { likeness(heading, input) };
    let by_unit = unit.map_or(0.0, |unit| SAME_DIMENSION + if input.unit() == Some(&unit) { SAME_UNIT } else { 0.0 });
    let is_any_number = input.unit().is_some() && !words::heads_names(&name) && !words::heads_times(&name);
    (by_unit > 0.0 || likeness >= Guess::LIKELY || is_any_number).then_some(likeness + by_unit)
}

/// The share of their characters, or of their English words, that a heading and the nearest spelling have in common.
fn likeness(heading: &Heading, input: &Input) -> f64 {
    let own = pieces(&heading.parts.join(" "));
    let lowest = pieces(heading.parts.last().map_or("", |part| part));
    let shared = |spelling: &str| {
        let other = pieces(spelling);
        let share = |own: &[String]| {
            2.0 * own.iter().filter(|piece| other.contains(piece)).count() as f64
                / (own.len() + other.len()).max(1) as f64
        };
        share(&own).max(share(&lowest))
    };
    input.label.spellings(&input.headings).map(shared).fold(0.0, f64::max)
}

/// Each Chinese character that tells one name from another, and the start of each English word.
fn pieces(text: &str) -> Vec<String> {
    let text = narrow(text).to_lowercase();
    let characters = text.chars().filter(|&c| words::is_chinese(c) && !"值量度实测际".contains(c)).map(String::from);
    let english = text.split(|c: char| !c.is_ascii_alphabetic()).filter(|word| word.len() > 2);
    let mut pieces: Vec<_> = characters.chain(english.map(|word| word[..3].to_owned())).collect();
    pieces.sort();
    pieces.dedup();
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sheet::fixture::with_request;

    #[test]
    fn a_guess_goes_by_words_and_unit_and_is_never_a_target() {
        with_request("beam", |request| {
            let (vocabulary, free) = (request.vocabulary(), &request.vocabulary()[request.kind].inputs);
            let best = |heading| {
                let guesses = inputs_for(request, &Heading::new(&[heading]), "8", free);
                guesses.first().map_or("", |guess| vocabulary[guess.input].name.as_str())
            };
            assert_eq!(["净长(m)", "偏移(cm)", "Len (m)"].map(best), ["length", "offset", "length"]);
            assert_eq!(["设计长度(m)", "重量(kg)", "备注"].map(best), [""; 3]);
        });
    }
}
