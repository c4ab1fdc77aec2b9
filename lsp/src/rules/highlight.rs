//! Semantic tokens: each name is coloured by what it means.

use std::collections::HashMap;

use tiaowen_lang::check::Symbol;
use tiaowen_lang::syntax::TokenKind;
use tower_lsp::lsp_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokenType as Type, SemanticTokens, SemanticTokensLegend,
};

use crate::rules::file::RuleFile;

const TYPES: &[Type] = &[
    Type::NAMESPACE,
    Type::CLASS,
    Type::PROPERTY,
    Type::ENUM,
    Type::ENUM_MEMBER,
    Type::VARIABLE,
    Type::EVENT,
    Type::FUNCTION,
    Type::MACRO,
    Type::PARAMETER,
    Type::TYPE,
    Type::NUMBER,
    Type::STRING,
    Type::COMMENT,
    Type::KEYWORD,
];

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend { token_types: TYPES.to_vec(), token_modifiers: vec![SemanticTokenModifier::DECLARATION] }
}

pub fn tokens(view: &RuleFile) -> SemanticTokens {
    let meanings: HashMap<_, _> = view.mentions().map(|mention| (mention.site.span, mention)).collect();
    let (mut data, mut previous) = (Vec::new(), Position::default());
    let is_read = |offset: usize| {
        let item = view.surroundings(offset + 1).item.map(|item| item.head);
        let mut errors = view.syntax.tree.diagnostics.iter().flat_map(|error| error.labels.first());
        !errors.any(|error| item.is_some_and(|item| item.touches(error.span.start)))
    };
    for token in &view.syntax.tokens {
        let mention = meanings.get(&token.span);
        let ty = match (mention.map(|mention| mention.symbol), token.kind) {
            (Some(Symbol::Pack(_) | Symbol::Clause(_)), _) | (None, TokenKind::Reference) => Type::NAMESPACE,
            (Some(Symbol::Kind(_)), _) => Type::CLASS,
            (Some(Symbol::Input(_)), _) => Type::PROPERTY,
            (Some(Symbol::Choice(_)), _) => Type::ENUM,
            (Some(Symbol::ChoiceValue(..)), _) => Type::ENUM_MEMBER,
            (Some(Symbol::Value(_)), _) => Type::VARIABLE,
            (Some(Symbol::Check(_)), _) => Type::EVENT,
            (Some(Symbol::Callable(_)), _) => Type::FUNCTION,
            (Some(Symbol::Tag(_)), _) => Type::MACRO,
            (Some(Symbol::Unit(_)), _) => Type::TYPE,
            (Some(Symbol::Local(_)), _) => Type::PARAMETER,
            (None, TokenKind::Unit) => Type::TYPE,
            (None, TokenKind::Number) => Type::NUMBER,
            (None, TokenKind::Text) => Type::STRING,
            (None, TokenKind::Comment) => Type::COMMENT,
            (None, TokenKind::Word) if is_read(token.span.start) => Type::KEYWORD,
            _ => continue,
        };
        let range = view.lines.range(token.span);
        if range.start.line != range.end.line {
            continue;
        }
        let delta_line = range.start.line - previous.line;
        let declares = mention.is_some_and(|mention| mention.symbol.declaration(view.program) == Some(mention.site));
        data.push(SemanticToken {
            delta_line,
            delta_start: range.start.character - if delta_line == 0 { previous.character } else { 0 },
            length: range.end.character - range.start.character,
            token_type: TYPES.iter().position(|known| *known == ty).unwrap_or(0) as u32,
            token_modifiers_bitset: declares.into(),
        });
        previous = range.start;
    }
    SemanticTokens { result_id: None, data }
}
