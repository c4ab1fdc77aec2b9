//! A list of completions, best first.

use std::collections::HashSet;

use tiaowen_engine::Manifest;
use tiaowen_lang::check::Symbol;
use tiaowen_lang::glossary::{Entry, GLOSSARY};
use tiaowen_lang::program::{Program, Type};
use tiaowen_lang::{Language, Text, Unit};
use tower_lsp::lsp_types::{
    CompletionItem, CompletionItemKind as Kind, CompletionList, Documentation, InsertTextFormat, Range, TextEdit,
};

use crate::describe::{bilingual, label, markdown, markup, name, type_suffix};
use crate::initials;
use crate::toml::{self, Part, Token};

/// Whether a word must be put in quotes where it is written.
#[derive(Clone, Copy)]
pub enum Quoting {
    Never,
    Always,
    /// As a TOML key, which needs them unless it is plain ASCII.
    Key,
}

impl Quoting {
    /// For a word that takes the place of a token.
    pub fn of(token: &Token, in_json: bool) -> Self {
        match token.part {
            _ if token.quoted => Self::Never,
            Part::Heading | Part::Key if !in_json => Self::Key,
            _ => Self::Always,
        }
    }

    pub fn apply(self, word: &str) -> String {
        match self {
            Self::Never => word.to_owned(),
            Self::Key if toml::is_bare_key(word) => word.to_owned(),
            Self::Key | Self::Always => format!("\"{word}\""),
        }
    }
}

/// How an item fits what was typed, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    /// What was typed is its whole label, or another spelling of it.
    Spelling,
    Name,
    Initials(initials::Match),
    Other,
}

pub struct Completions<'a> {
    program: &'a Program,
    language: Language,
    /// The part of a word before the cursor, and its place.
    typed: &'a str,
    range: Range,
    pub quoting: Quoting,
    items: Vec<(Fit, CompletionItem)>,
    seen: HashSet<String>,
}

impl<'a> Completions<'a> {
    pub fn new(program: &'a Program, language: Language, typed: &'a str, range: Range) -> Self {
        Self { program, language, typed, range, quoting: Quoting::Never, items: Vec::new(), seen: HashSet::new() }
    }

    /// None if Chinese was typed that is in none of its spellings. Letters are left to the editor to match.
    fn fit(&self, name: &str, spellings: &[&str]) -> Option<Fit> {
        let (typed, mut all) = (self.typed, spellings.iter().chain([&name]));
        if !typed.is_ascii() {
            let fit = if all.clone().any(|spelling| *spelling == typed) { Fit::Spelling } else { Fit::Other };
            return all.any(|spelling| spelling.contains(typed)).then_some(fit);
        }
        if name.starts_with(typed) {
            return Some(Fit::Name);
        }
        Some(all.filter_map(|spelling| initials::find(typed, spelling)).min().map_or(Fit::Other, Fit::Initials))
    }

    /// Adds an item, unless it is there already or does not fit.
    pub fn add(&mut self, label: &str, kind: Kind, detail: String, spellings: &[&str]) -> Option<&mut CompletionItem> {
        let fit = self.fit(label, spellings)?;
        if !self.seen.insert(label.to_owned()) {
            return None;
        }
        let by_label = !self.typed.is_ascii() || matches!(fit, Fit::Initials(_));
        let item = CompletionItem {
            label: label.to_owned(),
            kind: Some(kind),
            detail: Some(detail).filter(|detail| !detail.is_empty()),
            // An editor drops an item whose filter does not start as the typed text does.
            filter_text: by_label.then(|| format!("{} {label}", self.typed)),
            text_edit: Some(TextEdit::new(self.range, self.quoting.apply(label)).into()),
            ..CompletionItem::default()
        };
        self.items.push((fit, item));
        self.items.last_mut().map(|last| &mut last.1)
    }

    /// Keeps these from being added.
    pub fn leave_out<'w>(&mut self, labels: impl IntoIterator<Item = &'w str>) {
        self.seen.extend(labels.into_iter().map(str::to_owned));
    }

    /// Adds an item that writes something other than its label.
    pub fn written(&mut self, label: &str, says: &Text, text: &str, format: InsertTextFormat) {
        let edit = TextEdit::new(self.range, text.to_owned());
        let kind = if format == InsertTextFormat::SNIPPET { Kind::SNIPPET } else { Kind::VALUE };
        if let Some(item) = self.add(label, kind, bilingual(says), &[&says.zh]) {
            (item.text_edit, item.insert_text_format) = (Some(edit.into()), Some(format));
        }
    }

    pub fn keywords<'w>(&mut self, words: impl IntoIterator<Item = &'w str>) {
        for word in words {
            match GLOSSARY.keywords().find(|entry| entry.word() == word) {
                Some(entry) => self.entries([entry]),
                None => _ = self.add(word, Kind::KEYWORD, String::new(), &[]),
            }
        }
    }

    /// Adds what the glossary offers at a place.
    pub fn words(&mut self, place: &str) {
        self.entries(GLOSSARY.at(place));
    }

    pub fn entries<'e>(&mut self, entries: impl IntoIterator<Item = &'e Entry>) {
        for entry in entries {
            let kind = if entry.parameters().is_some() { Kind::FUNCTION } else { Kind::KEYWORD };
            self.add(entry.word(), kind, bilingual(&entry.meaning), &[]);
        }
    }

    pub fn pack(&mut self, Manifest { id, title, .. }: &Manifest) {
        self.add(id, Kind::MODULE, bilingual(title), &[&title.zh]);
    }

    pub fn symbols(&mut self, symbols: impl IntoIterator<Item = Symbol>) {
        for symbol in symbols {
            self.symbol(symbol);
        }
    }

    fn symbol(&mut self, symbol: Symbol) {
        let (program, language) = (self.program, self.language);
        let vocabulary = &program.vocabulary;
        let (kind, others): (_, &[String]) = match symbol {
            Symbol::Input(id) => (Kind::FIELD, &vocabulary[id].headings),
            Symbol::Kind(id) => (Kind::CLASS, &vocabulary[id].headings),
            Symbol::ChoiceValue(id, position) => (Kind::ENUM_MEMBER, &vocabulary[id].values[position].also),
            Symbol::Choice(_) => (Kind::ENUM, &[]),
            Symbol::Pack(_) => (Kind::MODULE, &[]),
            Symbol::Clause(_) => (Kind::REFERENCE, &[]),
            Symbol::Check(_) | Symbol::Tag(_) => (Kind::EVENT, &[]),
            Symbol::Unit(_) => (Kind::UNIT, &[]),
            Symbol::Callable(_) => (Kind::FUNCTION, &[]),
            Symbol::Value(_) | Symbol::Local(_) => (Kind::VARIABLE, &[]),
        };
        let printed = match symbol {
            Symbol::Input(id) => Some(&vocabulary[id].symbol),
            Symbol::Value(id) => Some(&program[id].symbol),
            _ => None,
        };
        let label = label(program, symbol);
        let spellings: Vec<_> =
            others.iter().chain(printed).chain(label.map(|label| &label.zh)).map(String::as_str).collect();
        let detail = format!(
            "{}  {}",
            label.map(bilingual).unwrap_or_default(),
            type_suffix(program, symbol).trim_start_matches(": ")
        );
        if let Some(item) = self.add(name(program, symbol), kind, detail.trim().to_owned(), &spellings) {
            item.documentation = Some(Documentation::MarkupContent(markup(markdown(program, symbol, language))));
        }
    }

    /// Every unit: the expected one, then the others of its dimension, then the rest.
    pub fn units(&mut self, expected: Option<&Type>, only_fitting: bool) {
        let wanted = expected.and_then(Type::unit);
        let own = self.program.vocabulary.units.iter().map(|declared| declared.unit.clone());
        let known = Unit::symbols().filter_map(Unit::parse).chain(own);
        let mut units: Vec<_> =
            wanted.cloned().into_iter().chain(known).filter(|unit| !unit.symbol().is_empty()).collect();
        let fits = |unit: &Unit| wanted.is_some_and(|wanted| wanted.dimension() == unit.dimension());
        units.sort_by_key(|unit| !fits(unit));
        for unit in units.iter().filter(|unit| fits(unit) || !only_fitting) {
            self.add(unit.symbol(), Kind::UNIT, bilingual(&unit.dimension().describe()), &[]);
        }
    }

    /// The names of which what was typed is the whole label, or another spelling.
    pub fn spelt(self) -> Vec<String> {
        let spelt = self.items.into_iter().filter(|(fit, item)| *fit == Fit::Spelling && item.label != self.typed);
        spelt.map(|(_, item)| item.label).collect()
    }

    pub fn finish(mut self) -> CompletionList {
        // Without a match that only the server can see, the order stays that of relevance.
        if self.items.iter().any(|(fit, _)| matches!(fit, Fit::Spelling | Fit::Initials(_))) {
            self.items.sort_by_key(|(fit, _)| *fit);
        }
        let ranked = self.items.into_iter().enumerate();
        let items = ranked.map(|(rank, (_, item))| CompletionItem { sort_text: Some(format!("{rank:04}")), ..item });
        // The editor must ask again as the word grows, since only the server can match a Chinese label.
        CompletionList { is_incomplete: true, items: items.collect() }
    }
}
