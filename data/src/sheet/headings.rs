//! What a column's heading means, by the packs' vocabulary. A heading is matched whole, never by a part of it.

use rustc_hash::FxHashMap;
use tiaowen_lang::Unit;
use tiaowen_lang::vocabulary::{InputId, KindId, Vocabulary};

use super::words::{self, ANY_ID, LONGEST, MEASURED, SERIAL};
use crate::typed::{fold, narrow, parse_unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// The id of a thing of this kind: the row's own, or that of a thing above it.
    Id(KindId),
    /// The row's id, if nothing else is.
    AnyId,
    Serial,
    Input(InputId),
}

/// The cells at the head of one column, taken apart.
#[derive(Clone, Debug, Default)]
pub struct Heading {
    /// As printed, on one line.
    pub text: String,
    /// The words of each row, from the top.
    pub parts: Vec<String>,
    /// What is in brackets, other than a unit.
    asides: Vec<String>,
    pub unit: Option<Unit>,
}

/// What a heading means for one kind.
#[derive(Clone, Debug, Default)]
pub struct Match {
    /// Several, where only the unit can tell them apart.
    pub meanings: Vec<Meaning>,
    pub unit: Option<Unit>,
    /// What stands where the unit should.
    pub not_a_unit: Option<String>,
    /// Whether the heading of a group above it was passed over.
    pub under_group: bool,
}

/// A unit as a heading has it, where a line may break anywhere.
pub fn unit_of(text: &str) -> Option<Unit> {
    let text = text.trim();
    let text = text
        .strip_prefix("单位")
        .or_else(|| text.strip_prefix("in "))
        .unwrap_or(text)
        .trim_start_matches([':', '/', ' ']);
    let is_blank = text.chars().all(|c| !c.is_alphanumeric() && !matches!(c, '%' | '‰' | '°' | '㎜'..='㏿'));
    if is_blank { None } else { parse_unit(&text.replace(' ', "")).or_else(|| parse_unit(text)) }
}

impl Heading {
    pub fn new(cells: &[&str]) -> Self {
        let words = cells.iter().flat_map(|cell| cell.split_whitespace());
        let mut heading = Self { text: words.collect::<Vec<_>>().join(" "), ..Self::default() };
        for cell in cells.iter().filter(|cell| cell.len() <= LONGEST && !words::is_missing(cell)) {
            let (cell, mut outside) = (narrow(cell), String::new());
            for (position, piece) in cell.split(['(', ')', '[', ']']).enumerate() {
                if position % 2 == 0 {
                    outside.push_str(piece);
                    continue;
                }
                for aside in piece.split([',', ';']).map(str::trim).filter(|aside| !words::is_missing(aside)) {
                    match unit_of(aside) {
                        Some(unit) => heading.unit = Some(unit),
                        None => heading.asides.push(aside.to_owned()),
                    }
                }
            }
            let outside = outside.trim_matches([' ', '*', '/', ':']);
            match unit_of(outside).filter(|_| !heading.parts.is_empty() && heading.unit.is_none()) {
                Some(unit) if outside.is_ascii() || outside.chars().count() > 1 || unit != Unit::none() => {
                    heading.unit = Some(unit)
                }
                _ if outside.is_empty() || outside == "单位" || outside.eq_ignore_ascii_case("unit") => {}
                _ => heading.parts.push(outside.to_owned()),
            }
        }
        heading
    }

    /// Whether the project file means this heading by a folded name: with its unit, or without.
    pub fn is_called(&self, name: &str) -> bool {
        let bare = fold(&self.parts.concat());
        fold(&self.text) == name || bare == name || bare.strip_prefix(name).is_some_and(|unit| unit.starts_with('/'))
    }

    /// The unit after a slash, for a heading that the vocabulary does not know.
    pub fn any_unit(&self) -> Option<Unit> {
        self.unit.clone().or_else(|| self.parts.iter().find_map(|part| unit_of(part.split_once('/')?.1)))
    }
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
        let unqualified = MEASURED.iter().find_map(|word| {
            let stem = words::stem(&folded);
            stem.strip_prefix(word).or_else(|| stem.strip_suffix(word))
        });
        let fits = |meaning: &Meaning| match *meaning {
            Meaning::Id(of) => self.vocabulary.levels_up(kind, of).is_some(),
            Meaning::Input(input) => self.vocabulary[input].kind == kind,
            Meaning::AnyId | Meaning::Serial => true,
        };
        let of = |name: &str| self.names.get(name).into_iter().flatten().copied().filter(fits).collect::<Vec<_>>();
        Some(of(&folded)).filter(|meanings| !meanings.is_empty()).or_else(|| unqualified.map(of)).unwrap_or_default()
    }

    /// Whether `word` says the same again: the symbol, or the name in the other language.
    fn restates(&self, word: &str, meaning: Meaning, kind: KindId) -> bool {
        let symbol = match meaning {
            Meaning::Input(input) => self.vocabulary[input].symbol.replace('\'', ""),
            _ => String::new(),
        };
        let folded = fold(word).replace('\'', "");
        let is_symbol =
            [&symbol[..], symbol.split('_').next().unwrap_or_default()].iter().any(|symbol| fold(symbol) == folded);
        !folded.is_empty() && is_symbol || self.exact(word, kind).contains(&meaning)
    }

    /// A name, which its symbol and its unit may follow.
    fn name(&self, name: &str, kind: KindId, tails: usize) -> Option<Match> {
        let meanings = self.exact(name, kind);
        if !meanings.is_empty() {
            return Some(Match { meanings, ..Match::default() });
        }
        let is_break = |&(at, c): &(usize, char)| {
            let before = name[..at].chars().next_back();
            matches!(c, ' ' | '/' | ',' | '_' | ':' | '%')
                || before.is_some_and(|before| is_chinese(before) && !is_chinese(c))
        };
        let fits = |unit: &Unit, meaning: &Meaning| matches!(*meaning, Meaning::Input(input) if self.vocabulary[input].ty.dimension() == Some(unit.dimension()));
        name.char_indices().filter(is_break).take(if tails == 0 { 0 } else { 8 }).find_map(|(at, mark)| {
            let mut found = self.name(&name[..at], kind, tails - 1).filter(|found| found.not_a_unit.is_none())?;
            let tail = name[at..].trim_start_matches([' ', '/', ',', '_', ':']);
            let after_slash = mark == '/' || name[at..].trim_start().starts_with('/');
            let unit =
                unit_of(tail).filter(|unit| after_slash || found.meanings.iter().any(|meaning| fits(unit, meaning)));
            match unit {
                Some(unit) if found.unit.is_none() => found.unit = Some(unit),
                _ if found.meanings.iter().any(|&meaning| self.restates(tail, meaning, kind)) => {}
                None if after_slash && found.unit.is_none() => found.not_a_unit = Some(tail.to_owned()),
                _ => return None,
            }
            Some(found)
        })
    }

    pub fn find(&self, heading: &Heading, kind: KindId) -> Option<Match> {
        let name = |name: &str| self.name(name, kind, 2);
        let words = heading.parts.iter().chain(&heading.asides).map(String::as_str);
        // A part may carry the unit, which must not come between the words.
        let bare: Vec<_> = words
            .map(|part| part.split_once('/').filter(|split| unit_of(split.1).is_some()).map_or(part, |split| split.0))
            .collect();
        let joined = || {
            let whole =
                [bare.concat(), bare.iter().rev().copied().collect()].into_iter().map(|name| self.exact(&name, kind));
            let meanings = whole.into_iter().find(|meanings| !meanings.is_empty()).filter(|_| bare.len() > 1)?;
            Some(Match { meanings, unit: heading.any_unit(), ..Match::default() })
        };
        let mut found = match joined() {
            Some(found) => found,
            None => self.with_asides(
                name(&heading.parts.join(" ")).or_else(|| self.one_part(heading, kind))?,
                heading,
                kind,
            )?,
        };
        found.unit = heading.unit.clone().or(found.unit);
        Some(found)
    }

    /// The lowest part that is a name by itself, if the others leave its meaning alone.
    fn one_part(&self, heading: &Heading, kind: KindId) -> Option<Match> {
        let parts = &heading.parts[..];
        let (at, mut found) = (0..parts.len()).rev().find_map(|at| Some((at, self.name(&parts[at], kind, 2)?)))?;
        let is_neutral = |part: &&String| {
            words::is_measured(&fold(part)) || found.meanings.iter().any(|&meaning| self.restates(part, meaning, kind))
        };
        if !parts[at + 1..].iter().all(|part| is_neutral(&part)) {
            return None;
        }
        let groups: Vec<_> = parts[..at].iter().filter(|part| !is_neutral(part)).collect();
        // `X` under another input's name is a component of that input.
        let is_letter = parts[at].len() <= 2;
        if groups
            .iter()
            .any(|group| words::is_other_than_found(&fold(group)) && (is_letter || self.name(group, kind, 2).is_none()))
        {
            return None;
        }
        found.under_group = !groups.is_empty();
        found.unit = found.unit.or_else(|| heading.any_unit());
        Some(found)
    }

    fn with_asides(&self, mut found: Match, heading: &Heading, kind: KindId) -> Option<Match> {
        let is_number = |meaning: &Meaning| matches!(*meaning, Meaning::Input(input) if self.vocabulary[input].unit().is_some_and(|unit| !unit.is_ratio()));
        for aside in &heading.asides {
            let folded = fold(aside);
            if words::is_measured(&folded) || found.meanings.iter().any(|&meaning| self.restates(aside, meaning, kind))
            {
                continue;
            }
            let takes_unit = found.meanings.iter().any(is_number);
            if words::is_other_than_found(&folded) || takes_unit && (heading.unit.is_some() || found.unit.is_some()) {
                return None;
            }
            found.not_a_unit = takes_unit.then(|| aside.clone());
        }
        Some(found)
    }
}

fn is_chinese(c: char) -> bool {
    ('\u{4e00}'..='\u{9fff}').contains(&c)
}
