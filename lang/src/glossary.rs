//! The words of the language, each with a line on what it means. The table itself is `glossary.txt`.

use std::sync::LazyLock;

use crate::Text;

/// One row of a glossary.
#[derive(Debug)]
pub struct Entry {
    /// A keyword, which may be several words; or a function with its parameters.
    pub written: &'static str,
    places: &'static str,
    pub meaning: Text,
}

impl Entry {
    /// What is typed for it, without any parameters.
    pub fn word(&self) -> &'static str {
        self.written.split_once('(').map_or(self.written, |(name, _)| name)
    }

    /// None unless it is a function.
    pub fn parameters(&self) -> Option<Vec<&'static str>> {
        let inside = self.written.split_once('(')?.1.strip_suffix(')')?;
        Some(inside.split(", ").filter(|parameter| !parameter.is_empty()).collect())
    }

    pub fn belongs(&self, place: &str) -> bool {
        self.places.split(' ').any(|own| own == place)
    }

    /// Whether it is written in rule files, and not only in scripts or manifests.
    pub fn is_in_rule_files(&self) -> bool {
        self.places.split(' ').any(|place| place != "script" && !place.starts_with("manifest"))
    }
}

pub struct Glossary(Vec<Entry>);

pub static GLOSSARY: LazyLock<Glossary> = LazyLock::new(|| Glossary::new(include_str!("glossary.txt")));

impl Glossary {
    /// Reads rows of `word | places | 中文 | English`. A cell that is left out is empty.
    pub fn new(table: &'static str) -> Self {
        let rows = table.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
        let entry = |row: &'static str| {
            let mut cells = row.splitn(4, '|').map(str::trim);
            let [written, places, zh, en] = std::array::from_fn(|_| cells.next().unwrap_or(""));
            Entry { written, places, meaning: Text::new(zh, en) }
        };
        Self(rows.map(entry).collect())
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.0.iter()
    }

    /// What is offered at a place, in order.
    pub fn at(&self, place: &str) -> impl Iterator<Item = &Entry> {
        self.entries().filter(move |entry| entry.belongs(place))
    }

    pub fn find(&self, place: &str, word: &str) -> Option<&Entry> {
        self.entries().find(|entry| entry.belongs(place) && entry.word() == word)
    }

    /// The keywords, types and constants of rule files.
    pub fn keywords(&self) -> impl Iterator<Item = &Entry> {
        self.entries().filter(|entry| entry.is_in_rule_files() && !entry.belongs("function"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::{Builtin, Fold, Source, Stage};
    use crate::syntax::layout::{EXAMPLE_KEYWORDS, FILE_KEYWORDS, MEMBER_KEYWORDS};
    use crate::{Dimension, Unit};

    #[test]
    fn every_row_is_explained_in_both_languages() {
        for Entry { written, meaning, .. } in GLOSSARY.entries() {
            assert!(!meaning.zh.is_ascii() && !meaning.en.is_empty(), "{written}");
        }
    }

    #[test]
    fn every_keyword_has_a_row() {
        let rules = include_str!("syntax/grammar.pest").lines().filter(|line| !line.starts_with("//"));
        let quoted = rules.flat_map(|rule| rule.split('"').skip(1).step_by(2));
        let mut words: Vec<_> =
            quoted.filter(|word| word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_lowercase())).collect();
        assert!(words.contains(&"interpolated"));
        words.extend([FILE_KEYWORDS, MEMBER_KEYWORDS, EXAMPLE_KEYWORDS].concat());
        words.extend(Stage::ALL.iter().map(|stage| stage.keyword()));
        words.extend(Source::ALL.iter().map(|source| source.keyword()));
        let known = GLOSSARY.entries().filter(|entry| entry.is_in_rule_files());
        let known: Vec<_> = known.flat_map(|entry| entry.word().split(' ')).collect();
        words.retain(|word| !known.contains(word));
        assert_eq!(words, [""; 0], "add these to lang/src/glossary.txt");
    }

    #[test]
    fn every_function_has_a_row() {
        let names = Builtin::ALL.iter().map(|one| one.name()).chain(Fold::ALL.iter().map(|one| one.name()));
        let lacking: Vec<_> = names.filter(|name| GLOSSARY.find("function", name).is_none()).collect();
        assert_eq!(lacking, [""; 0], "add these to lang/src/glossary.txt");
    }

    #[test]
    fn every_unit_says_what_it_measures() {
        let nameless = Dimension::ANGLE.times(Dimension::ANGLE, 6).unwrap().describe();
        let lacking = Unit::symbols().filter(|symbol| Unit::parse(symbol).unwrap().dimension().describe() == nameless);
        assert_eq!(lacking.collect::<Vec<_>>(), [""; 0], "name their dimensions in lang/src/units/dimension.rs");
    }
}
