//! A thin handle on pest's pairs, with spans that count from the start of the file.

use super::ast::{Described, Name};
use crate::{Span, Text};

#[derive(pest_derive::Parser)]
#[grammar = "syntax/grammar.pest"]
pub(super) struct Grammar;

#[derive(Clone)]
pub(super) struct Pair<'a> {
    pub pair: pest::iterators::Pair<'a, Rule>,
    /// Where the parsed text starts in the file.
    pub offset: usize,
}

impl<'a> Pair<'a> {
    pub fn rule(&self) -> Rule {
        self.pair.as_rule()
    }

    pub fn text(&self) -> &'a str {
        self.pair.as_str()
    }

    pub fn span(&self) -> Span {
        let span = self.pair.as_span();
        Span::new(self.offset + span.start(), self.offset + span.end())
    }

    pub fn children(&self) -> impl Iterator<Item = Pair<'a>> + use<'a> {
        let offset = self.offset;
        self.pair.clone().into_inner().map(move |pair| Pair { pair, offset })
    }

    pub fn all(&self, rule: Rule) -> impl Iterator<Item = Pair<'a>> + use<'a> {
        self.children().filter(move |child| child.rule() == rule)
    }

    pub fn find(&self, rule: Rule) -> Option<Pair<'a>> {
        self.all(rule).next()
    }

    pub fn has(&self, rule: Rule) -> bool {
        self.find(rule).is_some()
    }

    /// A child that the grammar requires.
    pub fn get(&self, rule: Rule) -> Pair<'a> {
        self.find(rule).expect("the grammar requires this child")
    }

    pub fn name(&self) -> Name {
        Name { text: self.text().to_owned(), span: self.span() }
    }

    pub fn names(&self) -> Vec<Name> {
        self.all(Rule::name).map(|name| name.name()).collect()
    }

    /// A string's text, without its quotes and escapes.
    pub fn string(&self) -> String {
        let inside = &self.text()[1..self.text().len() - 1];
        if !inside.contains('\\') {
            return inside.to_owned();
        }
        inside.split("\\\\").map(|part| part.replace("\\\"", "\"")).collect::<Vec<_>>().join("\\")
    }

    /// The label among its children; empty if there is none.
    pub fn label(&self) -> Text {
        let Some(label) = self.find(Rule::label) else { return Text::default() };
        let zh = label.find(Rule::string).map(|zh| zh.string());
        Text::new(zh.unwrap_or_default(), label.quoted(Rule::english).unwrap_or_default())
    }

    /// The string in a child such as `symbol "d"`.
    pub fn quoted(&self, rule: Rule) -> Option<String> {
        self.find(rule).map(|child| child.get(Rule::string).string())
    }

    pub fn described(&self) -> Described {
        Described {
            name: self.find(Rule::name).map(|name| name.name()).unwrap_or_default(),
            label: self.label(),
            symbol: self.quoted(Rule::symbol),
            formula: self.quoted(Rule::formula),
            headings: self.all(Rule::headings).flat_map(|list| list.children()).map(|one| one.string()).collect(),
        }
    }
}
