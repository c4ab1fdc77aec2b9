//! The cells at the head of one column, taken apart into words, brackets and a unit.

use tiaowen_lang::Unit;

use super::words::{self, LONGEST};
use crate::typed::{fold, narrow, parse_unit};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Heading {
    /// As printed, on one line.
    pub text: String,
    /// The words of each row, from the top.
    pub parts: Vec<String>,
    /// What is in brackets, other than a unit.
    pub brackets: Vec<String>,
    pub unit: Option<Unit>,
    /// The row that was taken for the unit, with its place among the parts. `度` may as well end a name.
    unit_row: Option<(usize, String)>,
}

/// A unit as a heading has it, where a line may break anywhere.
pub fn unit_of(text: &str) -> Option<Unit> {
    let text = text.trim();
    let text = text
        .strip_prefix("单位")
        .or_else(|| text.strip_prefix("in "))
        .unwrap_or(text)
        .trim_start_matches([':', '/', ' ']);
    let is_blank = text.chars().all(|c| !c.is_alphanumeric() && !matches!(c, '%' | '‰' | '°' | '℃' | '㎜'..='㏿'));
    if is_blank { None } else { parse_unit(&text.replace(' ', "")).or_else(|| parse_unit(text)) }
}

impl Heading {
    pub fn new(cells: &[&str]) -> Self {
        let words = cells.iter().flat_map(|cell| cell.split_whitespace());
        let mut heading = Self { text: words.collect::<Vec<_>>().join(" "), ..Self::default() };
        for cell in cells.iter().filter(|cell| cell.len() <= LONGEST && !words::is_missing(cell)) {
            let outside = heading.take_brackets(&narrow(cell));
            heading.add_row(outside.trim_matches([' ', '*', '/', ':']));
        }
        heading
    }

    /// Keeps what a cell has in brackets, and gives the rest.
    fn take_brackets(&mut self, cell: &str) -> String {
        let pieces = || cell.split(['(', ')', '[', ']']);
        let inside = pieces().skip(1).step_by(2).flat_map(|piece| piece.split([',', ';'])).map(str::trim);
        let last = inside.clone().filter_map(unit_of).last();
        // In `(feet)(m)`, the first is no slip to pass over: it stays among the words.
        let is_overruled = |unit: &Unit| {
            last.as_ref().is_some_and(|last| last.dimension() == unit.dimension() && last.to_si(1.0) != unit.to_si(1.0))
        };
        for words in inside.filter(|words| !words::is_missing(words)) {
            match unit_of(words).filter(|unit| !is_overruled(unit)) {
                Some(unit) => self.set_unit(unit),
                None => self.brackets.push(words.to_owned()),
            }
        }
        pieces().step_by(2).collect()
    }

    fn add_row(&mut self, words: &str) {
        // One Chinese character that counts things, such as `层`, is more often part of a name.
        let is_sure = |unit: &Unit| words.is_ascii() || words.chars().count() > 1 || *unit != Unit::none();
        let may_be_unit = !self.parts.is_empty() && (self.unit.is_none() || self.unit_row.is_some());
        match unit_of(words).filter(|unit| may_be_unit && is_sure(unit)) {
            Some(unit) => {
                self.set_unit(unit);
                self.unit_row = (!words.is_ascii()).then(|| (self.parts.len(), words.to_owned()));
            }
            None if words.is_empty() || words == "单位" || words.eq_ignore_ascii_case("unit") => {}
            None => self.parts.push(words.to_owned()),
        }
    }

    /// A second unit shows that the row which was taken for the first is a word.
    fn set_unit(&mut self, unit: Unit) {
        if let Some((position, word)) = self.unit_row.take() {
            self.parts.insert(position, word);
        }
        self.unit = Some(unit);
    }

    /// The same heading with another unit, where a name in it was taken for one.
    pub fn with_unit(self, unit: Option<Unit>) -> Self {
        Self { unit, ..self }
    }

    /// The same heading, if the row that was taken for its unit is a word of its name.
    pub fn with_unit_as_word(&self) -> Option<Self> {
        let (position, word) = self.unit_row.clone()?;
        let mut whole = Self { unit: None, unit_row: None, ..self.clone() };
        whole.parts.insert(position, word);
        Some(whole)
    }

    /// The words that stand where a unit would: in its last brackets, after a slash, or last of all.
    pub fn endings(&self) -> Vec<String> {
        let text = narrow(&self.text);
        let bracketed = text.strip_suffix([')', ']']).and_then(|text| text.rsplit_once(['(', '[']));
        let endings = [bracketed, text.split_once('/'), text.rsplit_once(' ')];
        endings.into_iter().flatten().map(|(_, ending)| ending.trim().to_owned()).collect()
    }

    /// The same heading without its unit, or one of its [`Self::endings`].
    pub fn without_ending(&self, ending: &str) -> Self {
        let mut bare = Self { unit: None, unit_row: None, ..self.clone() };
        bare.brackets.retain(|words| words != ending);
        if let Some(last) = bare.parts.last_mut()
            && let Some(name) = last.strip_suffix(ending).filter(|name| name.is_empty() || name.ends_with(['/', ' ']))
        {
            *last = name.trim_end_matches(['/', ' ']).to_owned();
        }
        bare.parts.retain(|part| !part.is_empty());
        bare
    }

    /// Its words, without unit or brackets, as names are compared.
    pub fn folded(&self) -> String {
        fold(&self.parts.concat())
    }

    /// Whether the project file means this heading by a folded name: with its unit, or without.
    pub fn is_called(&self, name: &str) -> bool {
        let bare = self.folded();
        let is_named = fold(&self.text) == name || bare == name;
        !name.is_empty() && (is_named || bare.strip_prefix(name).is_some_and(|unit| unit.starts_with('/')))
    }

    /// The unit after a slash, for a heading that the vocabulary does not know.
    pub fn any_unit(&self) -> Option<Unit> {
        self.unit.clone().or_else(|| self.parts.iter().find_map(|part| unit_of(part.split_once('/')?.1)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_row_that_is_a_unit_is_the_unit() {
        let heading = Heading::new(&["重", "度", "kN/m3"]);
        assert_eq!((heading.folded(), heading.unit), ("重度".to_owned(), Unit::parse("kN/m3")));
        assert_eq!(Heading::new(&["倾角", "度"]).unit, Unit::parse("deg"));
    }
}
