//! Completion and hover in a project file.

use tiaowen_lang::check::Symbol;
use tiaowen_lang::program::{Body, ClauseId, Program, Stage, Type, ValueId};
use tiaowen_lang::vocabulary::{ChoiceId, InputId, KindId};
use tiaowen_lang::{Language, Span};
use tower_lsp::lsp_types::{CompletionItem, CompletionItemKind, CompletionList, CompletionTextEdit, Hover};

use super::Study;
use super::scan::{Part, Spot, scan};
use crate::completion::Offers;
use crate::describe::{both, escape, hovering, markdown, name};

/// The kind of the things in the table that `path` leads to.
fn kind_at(program: &Program, path: &[&str]) -> Option<KindId> {
    path.last().map_or(Some(KindId::PROJECT), |name| program.vocabulary.kind(name))
}

/// The input that a value is given for.
fn input_at(program: &Program, path: &[&str]) -> Option<InputId> {
    let (key, table) = path.split_last()?;
    program.vocabulary.input(kind_at(program, table)?, key)
}

/// What the keys of the table at `path` can name.
fn keys(program: &Program, path: &[&str]) -> Vec<Symbol> {
    let vocabulary = &program.vocabulary;
    if let [owner @ .., "claimed"] = path {
        let (kind, values) = (kind_at(program, owner), (0..program.values.len()).map(ValueId::new));
        let computed = values.filter(|&id| Some(program[id].kind) == kind && matches!(program[id].ty, Type::Number(_)));
        let symbol = |id: ValueId| match program[id].body {
            Body::Default { input, .. } => Symbol::Input(input),
            _ => Symbol::Value(id),
        };
        return computed.map(symbol).collect();
    }
    let Some(kind) = kind_at(program, path).map(|kind| &vocabulary[kind]) else { return Vec::new() };
    kind.inputs.iter().copied().map(Symbol::Input).chain(kind.children.iter().copied().map(Symbol::Kind)).collect()
}

/// The clauses that have something to check.
fn clauses(program: &Program) -> impl Iterator<Item = Symbol> {
    (0..program.clauses.len()).map(ClauseId::new).filter(|&id| !program[id].checks.is_empty()).map(Symbol::Clause)
}

pub fn complete(study: &Study, offset: usize, language: Language) -> Option<CompletionList> {
    let (text, program) = (&study.document.file.text, study.rules()?.program());
    // With a letter typed at the cursor, the last spot says where the cursor is.
    let typed = format!("{}x", &text[..offset]);
    let spot = scan(&typed).pop().filter(|spot| spot.span.end == typed.len())?;
    let input = input_at(program, &spot.path).filter(|_| spot.part == Part::Value).map(|id| &program.vocabulary[id]);
    let unit = spot.text.trim_start_matches(|c: char| c.is_ascii_digit() || "+-. ".contains(c));
    let is_quantity = input.is_some_and(|input| input.unit().is_some());
    let start = if is_quantity { typed.len() - unit.len() } else { spot.span.start };
    let range = study.document.lines().range(Span::new(start, offset));
    let mut offers = Offers::new(program, language, &text[start..offset], range);
    let quote = |item: Option<&mut CompletionItem>| {
        if let Some(CompletionTextEdit::Edit(edit)) =
            item.filter(|_| !spot.quoted).and_then(|item| item.text_edit.as_mut())
        {
            edit.new_text = format!("\"{}\"", edit.new_text);
        }
    };
    match (spot.part, input.map(|input| &input.ty), spot.path.as_slice()) {
        (Part::Heading, _, path) => {
            offers.symbols(keys(program, path).into_iter().filter(|key| matches!(key, Symbol::Kind(_))));
            offers.keywords(if path.is_empty() { "signoff, departure, claimed" } else { "claimed" });
        }
        (Part::Key, ..) => offer_keys(program, &spot, &scan(text), &mut offers),
        (_, Some(&Type::Choice(choice)), _) => {
            let values = 0..program.vocabulary[choice].values.len();
            values.for_each(|position| quote(offers.symbol(Symbol::ChoiceValue(choice, position))));
        }
        (_, Some(Type::Bool), _) | (_, _, ["signoff", "holds"]) => offers.keywords("true, false"),
        (_, Some(ty), _) if start > spot.span.start && spot.quoted => offers.units(Some(ty), true),
        (_, _, ["stage"]) => {
            for stage in Stage::ALL {
                let zh = stage.label(Language::Zh);
                quote(offers.add(stage.keyword(), CompletionItemKind::ENUM_MEMBER, zh.to_owned(), &[zh]));
            }
        }
        (_, _, [.., "standards"] | ["signoff" | "departure", "pack"]) => {
            for manifest in study.catalog().ok()?.installed().into_iter().map(|one| one.pack.manifest()) {
                quote(offers.add(
                    &manifest.id,
                    CompletionItemKind::MODULE,
                    both(&manifest.title),
                    &[&manifest.title.zh],
                ));
            }
        }
        (_, _, ["signoff" | "departure", "clause"]) => clauses(program).for_each(|clause| quote(offers.symbol(clause))),
        _ => {}
    }
    Some(offers.finish())
}

/// Offers the keys that a table can have and does not have yet.
fn offer_keys(program: &Program, at: &Spot, spots: &[Spot], offers: &mut Offers) {
    let beside = |spot: &&Spot| spot.part == Part::Key && spot.table == at.table && spot.span.start != at.span.start;
    let given: Vec<_> = spots.iter().filter(beside).map(|spot| spot.text).collect();
    offers.symbols(keys(program, &at.path).into_iter().filter(|&key| !given.contains(&name(program, key))));
    let own: &[&str] = match at.path.as_slice() {
        [] => &["format", "name", "standards", "stage", "date"],
        ["signoff"] => &["clause", "holds", "evidence", "pack", "check", "by", "date"],
        ["departure"] => &["clause", "reason", "evidence", "pack", "check", "by", "date"],
        [.., "claimed"] => &[],
        [_] => &["id", "standards"],
        _ => &["id"],
    };
    own.iter().filter(|key| !given.contains(key)).for_each(|key| offers.keywords(key));
}

pub fn hover(study: &Study, offset: usize, language: Language) -> Option<Hover> {
    let (program, lines) = (study.rules()?.program(), study.document.lines());
    let spot = scan(&study.document.file.text).into_iter().find(|spot| spot.span.touches(offset))?;
    let named = |symbol: &Symbol| name(program, *symbol) == spot.text;
    let symbol = match (spot.part, spot.path.as_slice()) {
        (Part::Heading | Part::Key, path) => keys(program, path).into_iter().find(named)?,
        (_, ["signoff" | "departure", "clause"]) => clauses(program).find(named)?,
        (_, [.., "standards"]) => {
            let title = &study.rules()?.pack(program.pack(spot.text.split('@').next()?)?).manifest().title;
            return Some(hovering(&lines, spot.span, format!("**{}**", escape(&both(title)))));
        }
        (_, path) => {
            let input = input_at(program, path)?;
            match program.vocabulary[input].ty {
                Type::Choice(choice) if let Some(value) = spelt(program, choice, spot.text) => value,
                _ => Symbol::Input(input),
            }
        }
    };
    Some(hovering(&lines, spot.span, markdown(program, symbol, language)))
}

fn spelt(program: &Program, choice: ChoiceId, text: &str) -> Option<Symbol> {
    let mut values = program.vocabulary[choice].values.iter();
    let position =
        values.position(|value| [&value.name, &value.label.zh].into_iter().chain(&value.also).any(|one| one == text));
    Some(Symbol::ChoiceValue(choice, position?))
}
