//! A list of completions, best first.

use std::collections::HashSet;

use tiaowen_lang::check::Symbol;
use tiaowen_lang::program::{Program, Type};
use tiaowen_lang::{Language, Text, Unit};
use tower_lsp::lsp_types::{
    CompletionItem, CompletionItemKind as Kind, CompletionList, Documentation, InsertTextFormat, Range, TextEdit,
};

use crate::describe::{both, label, markdown, markup, name, typing};

pub struct Offers<'a> {
    program: &'a Program,
    language: Language,
    /// The part of a word before the cursor, and its place.
    typed: &'a str,
    range: Range,
    /// Each item, and whether what was typed is exactly one of its spellings.
    items: Vec<(bool, CompletionItem)>,
    seen: HashSet<String>,
}

impl<'a> Offers<'a> {
    pub fn new(program: &'a Program, language: Language, typed: &'a str, range: Range) -> Self {
        Self { program, language, typed, range, items: Vec::new(), seen: HashSet::new() }
    }

    /// Adds an item unless its label is there already. Chinese that was typed must be in one of its spellings.
    pub fn add(&mut self, label: &str, kind: Kind, detail: String, spellings: &[&str]) -> Option<&mut CompletionItem> {
        let mut spellings = spellings.iter().chain([&label]);
        let by_label = !self.typed.is_ascii();
        let exact = by_label && spellings.clone().any(|spelling| *spelling == self.typed);
        if by_label && !spellings.any(|spelling| spelling.contains(self.typed)) || !self.seen.insert(label.to_owned()) {
            return None;
        }
        let item = CompletionItem {
            label: label.to_owned(),
            kind: Some(kind),
            detail: Some(detail).filter(|detail| !detail.is_empty()),
            // An editor drops an item whose filter does not start as the typed text does.
            filter_text: by_label.then(|| format!("{} {label}", self.typed)),
            text_edit: Some(TextEdit::new(self.range, label.to_owned()).into()),
            ..CompletionItem::default()
        };
        self.items.push((exact, item));
        self.items.last_mut().map(|last| &mut last.1)
    }

    /// Adds an item that writes something other than its label.
    pub fn written(&mut self, label: &str, says: &Text, text: &str, format: InsertTextFormat) {
        let edit = TextEdit::new(self.range, text.to_owned());
        let kind = if format == InsertTextFormat::SNIPPET { Kind::SNIPPET } else { Kind::VALUE };
        if let Some(item) = self.add(label, kind, both(says), &[&says.zh]) {
            (item.text_edit, item.insert_text_format) = (Some(edit.into()), Some(format));
        }
    }

    /// Adds words that are separated by commas.
    pub fn keywords(&mut self, words: &str) {
        words.split(", ").for_each(|word| _ = self.add(word, Kind::KEYWORD, String::new(), &[]));
    }

    pub fn symbols(&mut self, symbols: impl IntoIterator<Item = Symbol>) {
        symbols.into_iter().for_each(|symbol| _ = self.symbol(symbol));
    }

    pub fn symbol(&mut self, symbol: Symbol) -> Option<&mut CompletionItem> {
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
        let detail =
            format!("{}  {}", label.map(both).unwrap_or_default(), typing(program, symbol).trim_start_matches(": "));
        let item = self.add(name(program, symbol), kind, detail.trim().to_owned(), &spellings)?;
        item.documentation = Some(Documentation::MarkupContent(markup(markdown(program, symbol, language))));
        Some(item)
    }

    /// Every unit: the expected one, then the others of its dimension, then the rest.
    pub fn units(&mut self, expected: Option<&Type>, only_fitting: bool) {
        let wanted = expected.and_then(Type::unit);
        let known = Unit::symbols().filter_map(Unit::parse);
        let mut units: Vec<_> =
            wanted.cloned().into_iter().chain(known).filter(|unit| !unit.symbol().is_empty()).collect();
        let fits = |unit: &Unit| wanted.is_some_and(|wanted| wanted.dimension() == unit.dimension());
        units.sort_by_key(|unit| !fits(unit));
        for unit in units.iter().filter(|unit| fits(unit) || !only_fitting) {
            self.add(unit.symbol(), Kind::UNIT, both(&unit.dimension().describe()), &[]);
        }
    }

    pub fn finish(mut self) -> CompletionList {
        self.items.sort_by_key(|(exact, _)| !exact);
        let ranked = self.items.into_iter().enumerate();
        let items = ranked.map(|(rank, (_, item))| CompletionItem { sort_text: Some(format!("{rank:04}")), ..item });
        // The editor must ask again as the word grows, since only the server can match a Chinese label.
        CompletionList { is_incomplete: true, items: items.collect() }
    }
}
