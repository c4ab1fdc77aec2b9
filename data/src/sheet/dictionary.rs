//! What a column's heading means, by the packs' vocabulary. A heading is matched whole, never by a part of it.

use rustc_hash::FxHashMap;
use tiaowen_lang::Unit;
use tiaowen_lang::vocabulary::{InputId, KindId, Vocabulary};

use super::heading::{Heading, unit_of};
use crate::sheet::words::{self, ANY_ID, DIFFERENCES, LONGEST, MEASURED, SERIAL, Statistic, is_chinese};
use crate::typed::{fold, unit_among, unit_for};

/// Units that are not read. One of them after a heading is no translation of it.
const FOREIGN_UNITS: &[&str] = &["yard", "yards", "kips", "tons", "pounds", "gallons"];

/// Words that make a quantity another one, unless its own name has one that says the same.
const VARIANTS: &[&[&str]] =
    &[&["极限", "ultimate"], &["最大", "maximum", "greatest"], &["最小", "minimum", "least"], &["干", "dry"]];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// The id of a thing of this kind: the row's own, or that of a thing above it.
    Id(KindId),
    /// The row's id, if nothing else is.
    AnyId,
    Serial,
    Input(InputId),
}

/// What a heading means for one kind.
#[derive(Clone, Debug, Default)]
pub struct Match {
    /// Several, where only the unit can tell them apart.
    pub meanings: Vec<Meaning>,
    pub unit: Option<Unit>,
    /// A second unit, which contradicts the first.
    pub other_unit: Option<Unit>,
    /// What stands where the unit should.
    pub not_a_unit: Option<String>,
    /// Whether the heading of a group above it was passed over.
    pub under_group: bool,
}

/// Every spelling of every kind's id and inputs.
pub struct Dictionary<'v> {
    pub vocabulary: &'v Vocabulary,
    names: FxHashMap<String, Vec<Meaning>>,
}

impl<'v> Dictionary<'v> {
    pub fn new(vocabulary: &'v Vocabulary) -> Self {
        let mut names: FxHashMap<String, Vec<Meaning>> = FxHashMap::default();
        let mut add = |name: &str, meaning| {
            let meanings = names.entry(fold(name)).or_default();
            meanings.extend((!meanings.contains(&meaning)).then_some(meaning));
        };
        for id in vocabulary.kind_ids().filter(|&kind| kind != KindId::PROJECT) {
            let kind = &vocabulary[id];
            let made = [kind.name.clone(), format!("{} id", kind.name), format!("{}编号", kind.label.zh)];
            for name in [&kind.id_label.zh, &kind.id_label.en].into_iter().chain(&kind.id_headings).chain(&made) {
                add(name, Meaning::Id(id));
            }
            // An input's own name and labels come before another's further headings.
            let inputs = || kind.inputs.iter().map(|&input| (&vocabulary[input], Meaning::Input(input)));
            for (input, meaning) in inputs() {
                [&input.name, &input.label.zh, &input.label.en].into_iter().for_each(|name| add(name, meaning));
            }
            inputs().for_each(|(input, meaning)| input.headings.iter().for_each(|name| add(name, meaning)));
        }
        ANY_ID.iter().for_each(|name| add(name, Meaning::AnyId));
        SERIAL.iter().for_each(|name| add(name, Meaning::Serial));
        names.remove("");
        Self { vocabulary, names }
    }

    /// Whether a cell labels something, as a form's field or a heading of any kind does. A lone letter may be an id.
    pub fn is_label(&self, text: &str) -> bool {
        !words::is_code(text)
            && (words::is_field_label(text)
                || (3..=LONGEST).contains(&text.len()) && self.names.contains_key(&fold(text)))
    }

    fn exact(&self, name: &str, kind: KindId) -> Vec<Meaning> {
        let folded = fold(name);
        let stem = words::stem(&folded);
        let unqualified = MEASURED.iter().find_map(|word| stem.strip_prefix(word).or_else(|| stem.strip_suffix(word)));
        let fits = |meaning: &Meaning| match *meaning {
            Meaning::Id(of) => self.vocabulary.levels_up(kind, of).is_some(),
            Meaning::Input(input) => self.vocabulary[input].kind == kind,
            Meaning::AnyId | Meaning::Serial => true,
        };
        let of = |name: &str| self.names.get(name).into_iter().flatten().copied().filter(fits).collect::<Vec<_>>();
        Some(of(&folded)).filter(|meanings| !meanings.is_empty()).or_else(|| unqualified.map(of)).unwrap_or_default()
    }

    /// Whether `word` says the same again: the symbol, or the name in the other language.
    pub fn restates(&self, word: &str, meaning: Meaning, kind: KindId) -> bool {
        let symbol = match meaning {
            Meaning::Input(input) => self.vocabulary[input].symbol.replace('\'', ""),
            _ => String::new(),
        };
        let folded = fold(word).replace('\'', "");
        let is_symbol =
            [&symbol[..], symbol.split('_').next().unwrap_or_default()].iter().any(|symbol| fold(symbol) == folded);
        !folded.is_empty() && is_symbol || self.exact(word, kind).contains(&meaning)
    }

    /// Whether `words`, beside a Chinese `name` that is known, only put it in the sheet's own English.
    pub fn translates(&self, words: &str, name: &str, found: &Match, kind: KindId) -> bool {
        let folded = fold(words);
        let is_english = words.chars().all(|c| c.is_ascii_alphabetic() || " .,-'&".contains(c))
            && (folded.len() > 3 || folded == "no")
            && !FOREIGN_UNITS.contains(&folded.as_str())
            && unit_among(self.vocabulary, words).is_none();
        let own_meanings = self.exact(words, kind);
        let names_another_input = own_meanings.iter().any(|meaning| matches!(meaning, Meaning::Input(_)))
            && !own_meanings.iter().any(|meaning| found.meanings.contains(meaning));
        is_english && name.contains(is_chinese) && !names_another_input && !self.changes_meaning(words, name, found)
    }

    /// Whether words over or beside a known `name` make it a target, a statistic or a difference. The last changes
    /// nothing for an input that is a difference already.
    fn changes_meaning(&self, words: &str, name: &str, found: &Match) -> bool {
        let is_difference = |meaning: &Meaning| match *meaning {
            Meaning::Input(input) => self.is_difference(input) || words::is_difference(&fold(name)),
            _ => true,
        };
        let folded = fold(words);
        let has_any = |text: &str, words: &[&str]| words.iter().any(|word| text.contains(word));
        let is_variant = VARIANTS.iter().any(|words| has_any(&folded, words) && !has_any(&fold(name), words));
        is_variant
            || words::is_target(&folded)
            || words::statistic(words).is_some_and(|statistic| statistic != Statistic::Measured)
            || words::is_difference(&folded) && !found.meanings.iter().any(is_difference)
    }

    pub fn is_difference(&self, input: InputId) -> bool {
        let label = &self.vocabulary[input].label;
        words::is_difference(&label.zh) || words::is_difference(&fold(&label.en))
    }

    fn is_neutral(&self, words: &str, name: &str, found: &Match, kind: KindId) -> bool {
        let is_own_difference =
            |meaning: &Meaning| matches!(*meaning, Meaning::Input(input) if self.is_difference(input));
        words::is_measured(&fold(words))
            || is_found_difference(words) && found.meanings.iter().any(is_own_difference)
            || found.meanings.iter().any(|&meaning| self.restates(words, meaning, kind))
            || self.translates(words, name, found, kind)
    }

    fn takes(&self, unit: &Unit, meaning: Meaning) -> bool {
        matches!(meaning, Meaning::Input(input) if self.vocabulary[input].ty.dimension() == Some(unit.dimension()))
    }

    fn takes_a_unit(&self, meaning: Meaning) -> bool {
        matches!(meaning, Meaning::Input(input) if self.vocabulary[input].unit().is_some_and(|unit| !unit.is_ratio()))
    }

    /// A name, which up to so many `tails` may follow: its symbol, its translation, its unit.
    fn name(&self, name: &str, kind: KindId, tails: usize) -> Option<Match> {
        let meanings = self.exact(name, kind);
        if !meanings.is_empty() {
            return Some(Match { meanings, ..Match::default() });
        }
        let is_break = |&(at, c): &(usize, char)| {
            let before = name[..at].chars().next_back();
            matches!(c, ' ' | '/' | ',' | '_' | ':' | '%')
                || before.is_some_and(|before| is_chinese(before) != is_chinese(c) && before.is_alphabetic())
        };
        let breaks = name.char_indices().filter(is_break).take(if tails == 0 { 0 } else { 8 });
        let readings = breaks.filter_map(|(at, _)| self.name_with_tail(name.split_at(at), kind, tails));
        // A unit at the end is not to be taken into a translation.
        readings.min_by_key(|found| found.unit.is_none())
    }

    fn name_with_tail(&self, (name, rest): (&str, &str), kind: KindId, tails: usize) -> Option<Match> {
        let (tail, after_slash) =
            (rest.trim_start_matches([' ', '/', ',', '_', ':']), rest.trim_start().starts_with('/'));
        let Some(mut found) = self.name(name, kind, tails - 1).filter(|found| found.not_a_unit.is_none()) else {
            // The English may come first.
            let found = self.name(tail, kind, tails - 1)?;
            return self.translates(name, tail, &found, kind).then_some(found);
        };
        let fits = |unit: &Unit| after_slash || found.meanings.iter().any(|&meaning| self.takes(unit, meaning));
        match unit_of(tail).filter(fits) {
            Some(unit) if found.unit.is_none() => found.unit = Some(unit),
            _ if found.meanings.iter().any(|&meaning| self.restates(tail, meaning, kind)) => {}
            _ if self.translates(tail, name, &found, kind) => {}
            None if after_slash && found.unit.is_none() => found.not_a_unit = Some(tail.to_owned()),
            _ => return None,
        }
        Some(found)
    }

    pub fn find(&self, heading: &Heading, kind: KindId) -> Option<Match> {
        let found = self.find_by_words(heading, kind);
        let has_its_unit = |found: &Match| {
            found.unit.as_ref().is_some_and(|unit| found.meanings.iter().any(|&meaning| self.takes(unit, meaning)))
        };
        if found.as_ref().is_some_and(has_its_unit) {
            return found;
        }
        heading.endings().iter().find_map(|ending| self.with_ending_as_unit(heading, ending, kind)).or(found)
    }

    /// Some units are only known for one by the input that they follow: a pack's own, `年`, or `℃` for a difference.
    fn with_ending_as_unit(&self, heading: &Heading, ending: &str, kind: KindId) -> Option<Match> {
        unit_among(self.vocabulary, ending)?;
        let found = self.find_by_words(&heading.without_ending(ending), kind)?;
        let fitting = |&meaning: &Meaning| {
            let Meaning::Input(input) = meaning else { return None };
            let unit = unit_for(self.vocabulary, ending, self.vocabulary[input].ty.dimension()?)?;
            (self.takes(&unit, meaning) && !unit.symbol().is_empty()).then_some(unit)
        };
        let unit = found.meanings.iter().find_map(fitting)?;
        (found.unit.is_none() && found.not_a_unit.is_none()).then_some(Match { unit: Some(unit), ..found })
    }

    fn find_by_words(&self, heading: &Heading, kind: KindId) -> Option<Match> {
        if let Some(found) = heading.with_unit_as_word().and_then(|whole| self.joined(&whole, kind)) {
            return Some(found);
        }
        let by_parts = || {
            let found = self.name(&heading.parts.join(" "), kind, 2).or_else(|| self.one_part(heading, kind))?;
            self.with_brackets(found, heading, kind)
        };
        let found = self.joined(heading, kind).or_else(by_parts).or_else(|| self.as_difference(heading, kind))?;
        let other_unit = found.unit.clone().filter(|other| heading.unit.as_ref().is_some_and(|unit| unit != other));
        Some(Match { unit: heading.unit.clone().or(found.unit), other_unit, ..found })
    }

    /// A name that is split among the rows of a header, from the top or from the bottom.
    fn joined(&self, heading: &Heading, kind: KindId) -> Option<Match> {
        // A part may carry the unit, which must not come between the words.
        let without_unit = |part: &'_ String| match part.split_once('/') {
            Some((words, unit)) if unit_of(unit).is_some() => words.to_owned(),
            _ => part.clone(),
        };
        let mut parts: Vec<_> = heading.parts.iter().chain(&heading.brackets).map(without_unit).collect();
        let downward = self.exact(&parts.concat(), kind);
        parts.reverse();
        let meanings = if downward.is_empty() { self.exact(&parts.concat(), kind) } else { downward };
        (parts.len() > 1 && !meanings.is_empty()).then(|| Match {
            meanings,
            unit: heading.any_unit(),
            ..Match::default()
        })
    }

    /// The lowest part that is a name by itself, or the lowest parts that make one, if the rest leave its meaning alone.
    fn one_part(&self, heading: &Heading, kind: KindId) -> Option<Match> {
        let parts = &heading.parts[..];
        let alone = |at: usize| Some((at..at + 1, self.name(&parts[at], kind, 2)?));
        let split = |at: usize| Some((at..parts.len(), self.name(&parts[at..].concat(), kind, 0)?));
        let (own, mut found) = (1..parts.len()).find_map(split).or_else(|| (0..parts.len()).rev().find_map(alone))?;
        let name = parts[own.clone()].concat();
        let is_neutral = |part: &String| self.is_neutral(part, &name, &found, kind);
        let groups: Vec<_> = parts[..own.start].iter().filter(|part| !is_neutral(part)).collect();
        // `X` under another input's name is a component of that input.
        let hides = |group: &&String| match self.name(group, kind, 2) {
            Some(_) => name.len() <= 2 && words::is_other_than_found(&fold(group)),
            None => self.changes_meaning(group, &name, &found),
        };
        if !parts[own.end..].iter().all(is_neutral) || groups.iter().any(hides) {
            return None;
        }
        found.under_group = !groups.is_empty();
        found.unit = found.unit.or_else(|| heading.any_unit());
        Some(found)
    }

    /// Under a group of differences, such as `偏差检验`, a heading may leave that word off its own name.
    fn as_difference(&self, heading: &Heading, kind: KindId) -> Option<Match> {
        let ([upper, lower], []) = (&heading.parts[..], &heading.brackets[..]) else { return None };
        let (group, name) = if is_found_difference(lower) { (lower, upper) } else { (upper, lower) };
        let word = DIFFERENCES.iter().find(|word| group.contains(**word) && !words::is_target(group))?;
        let meanings = Some(self.exact(&format!("{name}{word}"), kind)).filter(|meanings| !meanings.is_empty())?;
        Some(Match { meanings, under_group: true, ..Match::default() })
    }

    fn with_brackets(&self, mut found: Match, heading: &Heading, kind: KindId) -> Option<Match> {
        let name = heading.parts.concat();
        let takes_unit = found.meanings.iter().any(|&meaning| self.takes_a_unit(meaning));
        let has_unit = heading.unit.is_some() || found.unit.is_some();
        for words in &heading.brackets {
            if self.is_neutral(words, &name, &found, kind) {
                continue;
            }
            if self.changes_meaning(words, &name, &found) || takes_unit && has_unit {
                return None;
            }
            found.not_a_unit = takes_unit.then(|| words.clone());
        }
        Some(found)
    }
}

/// Whether words say only that a column holds the difference that was found, as `实测偏差` does.
fn is_found_difference(words: &str) -> bool {
    let folded = fold(words);
    let rest = DIFFERENCES.iter().find_map(|word| words::stem(&folded).strip_suffix(word));
    rest.is_some_and(|rest| rest.is_empty() || words::is_measured(rest))
}

#[cfg(test)]
mod tests {
    use crate::sheet::fixture::meaning;

    #[test]
    fn a_group_of_differences_hides_only_what_is_no_difference() {
        assert_eq!(meaning(&["偏差检验", "位置偏差(mm)"]), "offset mm");
        assert_eq!(meaning(&["偏差检验", "位置(mm)"]), "offset mm");
        assert_eq!(meaning(&["施工控制记录", "长度(m)"]), "length m");
        assert_eq!([meaning(&["位置偏差(mm)", "实测偏差"]), meaning(&["位置(mm)", "实测偏差"])], ["offset mm"; 2]);
        for hidden in
            [["偏差检验", "长度(m)"], ["允许偏差", "位置偏差(mm)"], ["最大值", "长度(m)"], ["极限尺寸", "长度(m)"]]
        {
            assert_eq!(meaning(&hidden), "", "{hidden:?}");
        }
    }

    #[test]
    fn a_name_may_be_split_down_its_rows() {
        assert_eq!(meaning(&["长", "度", "m"]), "length m");
        assert_eq!(meaning(&["长", "度"]), "length");
        assert_eq!(meaning(&["成品", "长", "度", "(m)"]), "length m");
    }

    #[test]
    fn any_english_may_translate_a_chinese_name_unless_it_says_more() {
        let spellings: [&[&str]; 6] = [
            &["长度(Overall size)", "m"],
            &["长度 Overall size (m)"],
            &["长度/Overall size", "(m)"],
            &["长度", "Overall size", "m"],
            &["Overall size 长度(m)"],
            &["长度 Overall size m"],
        ];
        spellings.iter().for_each(|cells| assert_eq!(meaning(cells), "length m", "{cells:?}"));
        for other in ["长度(Design size)(m)", "长度 Offset (m)", "长度(yards)(m)", "长度(Maximum size)(m)"] {
            assert_eq!(meaning(&[other]), "", "{other}");
        }
    }
}
