//! What the keys and values of a project file name.

use tiaowen_lang::check::Symbol;
use tiaowen_lang::program::{Body, ClauseId, Program, Type, ValueId};
use tiaowen_lang::vocabulary::{ChoiceId, InputId, KindId};

use crate::describe::{label, name};
use crate::toml::{self, Part, Token};

/// Whether a key names a symbol, by its name or its Chinese label.
fn names(program: &Program, key: &str, symbol: Symbol) -> bool {
    name(program, symbol) == key || label(program, symbol).is_some_and(|label| label.zh == key)
}

/// The kind of the things in the table that `path` leads to.
pub fn kind_at(program: &Program, path: &[&str]) -> Option<KindId> {
    let Some(key) = path.last() else { return Some(KindId::PROJECT) };
    let labelled = || program.vocabulary.kind_ids().find(|&kind| names(program, key, Symbol::Kind(kind)));
    program.vocabulary.kind(key).or_else(labelled)
}

/// The input that a value is given for.
pub fn input_at(program: &Program, path: &[&str]) -> Option<InputId> {
    let (key, table) = path.split_last()?;
    let kind = kind_at(program, table)?;
    let mut inputs = program.vocabulary[kind].inputs.iter().copied();
    program.vocabulary.input(kind, key).or_else(|| inputs.find(|&input| names(program, key, Symbol::Input(input))))
}

/// What the keys of the table at `path` can name.
pub fn keys(program: &Program, path: &[&str]) -> Vec<Symbol> {
    let vocabulary = &program.vocabulary;
    match path {
        [owner @ .., "claimed"] => claimable(program, kind_at(program, owner)),
        [listing @ .., "units"] => keys(program, listing),
        ["signoff" | "departure"] => vocabulary[KindId::PROJECT].children.iter().copied().map(Symbol::Kind).collect(),
        _ => {
            let Some(kind) = kind_at(program, path).map(|kind| &vocabulary[kind]) else { return Vec::new() };
            let inputs = kind.inputs.iter().copied().map(Symbol::Input);
            inputs.chain(kind.children.iter().copied().map(Symbol::Kind)).collect()
        }
    }
}

fn claimable(program: &Program, kind: Option<KindId>) -> Vec<Symbol> {
    let values = (0..program.values.len()).map(ValueId::new);
    let computed = values.filter(|&id| Some(program[id].kind) == kind && matches!(program[id].ty, Type::Number(_)));
    let symbol = |id: ValueId| match program[id].body {
        Body::Default { input, .. } => Symbol::Input(input),
        _ => Symbol::Value(id),
    };
    computed.map(symbol).collect()
}

/// What a value can name: a choice's values, a statement's clauses or checks, or what a column holds.
pub fn values(program: &Program, tokens: &[Token], at: &Token) -> Vec<Symbol> {
    match at.path.as_slice() {
        ["signoff" | "departure", "clause"] => clauses(program, tokens, at).map(Symbol::Clause).collect(),
        ["signoff" | "departure", "check"] => {
            let named = |clause: &ClauseId| {
                let mut beside =
                    tokens.iter().filter(|one| one.table == at.table && one.path.last() == Some(&"clause"));
                beside.any(|one| one.text == program[*clause].number)
            };
            let checks = clauses(program, tokens, at).filter(named).flat_map(|clause| &program[clause].checks);
            checks.copied().map(Symbol::Check).collect()
        }
        [listing @ .., "columns", _] if let Some(kind) = kind_at(program, listing) => {
            let inputs = program.vocabulary[kind].inputs.iter().copied().map(Symbol::Input);
            let above = program.vocabulary.ancestry(kind).filter(|&kind| kind != KindId::PROJECT);
            inputs.chain(above.map(Symbol::Kind)).collect()
        }
        path => match input_at(program, path).map(|input| &program.vocabulary[input].ty) {
            Some(&Type::Choice(choice)) => choice_values(program, choice).collect(),
            _ => Vec::new(),
        },
    }
}

fn choice_values(program: &Program, choice: ChoiceId) -> impl Iterator<Item = Symbol> {
    (0..program.vocabulary[choice].values.len()).map(move |position| Symbol::ChoiceValue(choice, position))
}

/// The clauses that a sign-off or a departure can be about.
fn clauses<'a>(program: &'a Program, tokens: &[Token<'a>], at: &Token) -> impl Iterator<Item = ClauseId> + use<'a> {
    let pack = toml::value(tokens, at.table, "pack");
    (0..program.clauses.len()).map(ClauseId::new).filter(move |&id| {
        !program[id].checks.is_empty() && pack.is_none_or(|pack| program[program[id].pack].id == pack)
    })
}

/// What a key or a value names. A claimed value can be that of several clauses.
pub fn symbols(program: &Program, tokens: &[Token], at: &Token) -> Vec<Symbol> {
    let mut found = match at.part {
        Part::Heading | Part::Key => keys(program, &at.path),
        Part::Value => values(program, tokens, at),
    };
    // A list may be written under any kind above it.
    let kind = program.vocabulary.kind(at.text).filter(|_| at.part != Part::Value);
    found.extend(kind.filter(|_| kind_at(program, &at.path).is_some()).map(Symbol::Kind));
    found.retain(|&symbol| match symbol {
        Symbol::ChoiceValue(id, position)
            if program.vocabulary[id].values[position].also.iter().any(|one| one == at.text) =>
        {
            true
        }
        _ => names(program, at.text, symbol),
    });
    found
}
