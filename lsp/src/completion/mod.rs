//! Completion in a rule file: what is offered depends on the words before the cursor.

mod offers;
mod starts;

use tiaowen_lang::check::Symbol;
use tiaowen_lang::program::{PackId, Source, Stage, TagId, Type};
use tiaowen_lang::syntax::TokenKind;
use tiaowen_lang::vocabulary::ChoiceId;
use tiaowen_lang::{Span, Text};
use tower_lsp::lsp_types::{CompletionItemKind, CompletionList};

pub use offers::Offers;

use crate::analysis::own;
use crate::describe::{both, type_name};
use crate::scope::Scope;
use crate::signature::BUILT_IN;
use crate::view::{View, Word, keyword, open_bracket};

/// The words after which a value must come.
const LEADS: &[&str] = &[
    "and", "or", "not", "if", "then", "else", "in", "is", "when", "unless", "where", "of", "given", "with", "expect",
    "no",
];

pub fn complete(view: &View, offset: usize) -> Option<CompletionList> {
    let is_prose = |word: &Word| match word.kind {
        TokenKind::Text => offset < word.span.end || word.text.len() == 1 || !word.text.ends_with('"'),
        kind => kind == TokenKind::Comment,
    };
    let before = view.text[..offset].trim_end_matches([' ', '\t']).len();
    if view.word_at(before).is_some_and(|word| word.span.start < offset && is_prose(&word)) {
        return None;
    }
    let start_of = |part_of: fn(char) -> bool| view.text[..offset].trim_end_matches(part_of).len();
    let offers = |start: usize| {
        let range = view.lines.range(Span::new(start, offset));
        Offers::new(view.program, view.workspace.language, &view.text[start..offset], range)
    };

    // A pack's id, a clause's number and a unit hold signs that end any other word.
    let start = start_of(|c| c.is_alphanumeric() || "._-".contains(c));
    let mut found = offers(start);
    if references(&Scope::at(view, start), &mut found) {
        return Some(found.finish());
    }
    let start = start_of(|c| c.is_ascii_alphanumeric() || "/%_".contains(c));
    let start = offset - view.text[start..offset].trim_start_matches(|c: char| c.is_ascii_digit()).len();
    let (scope, mut found) = (Scope::at(view, start), offers(start));
    if !view.text[start..offset].starts_with('/') && units(&scope, start, &mut found) {
        return Some(found.finish());
    }

    let start = start_of(|c| c.is_alphanumeric() || c == '_');
    let (scope, mut found) = (Scope::at(view, start), offers(start));
    let on_new_line = scope.before.last().is_none_or(|last| view.text[last.span.end.min(start)..start].contains('\n'));
    let unfinished = open_bracket(&scope.before).is_some() || scope.before.last().is_some_and(wants_more);
    if on_new_line && !unfinished {
        starts::offer(&scope, &mut found);
    } else {
        within_item(&scope, &mut found);
    }
    Some(found.finish())
}

fn wants_more(last: &Word) -> bool {
    let is_sign = matches!(last.kind, TokenKind::Sign | TokenKind::Negation);
    is_sign && !matches!(last.text, ")" | "]" | "}" | "%" | "‰" | "°") || LEADS.contains(&last.text)
}

/// Offers packs and clauses, if one belongs here.
fn references(scope: &Scope, offers: &mut Offers) -> bool {
    let (program, words) = (scope.program, scope.before.as_slice());
    let (lead, written) = match (open_bracket(words), words) {
        (Some((open, _)), _) if words[open].text == "[" => ("[", &words[open + 1..]),
        (_, [first, rest @ ..]) if matches!(first.text, "include" | "amend") => (first.text, rest),
        (_, [first, second]) if second.text == "clause" && matches!(first.text, "withdraw" | "replace") => {
            let amended = scope.block.get(1).and_then(|id| program.pack(id.text));
            offers.symbols(amended.into_iter().flat_map(|pack| program.clauses_of(pack)).map(Symbol::Clause));
            return true;
        }
        _ => return false,
    };
    match scope.reference(written) {
        Some((_, Some(_))) | None => return false,
        Some((pack, None)) if !written.is_empty() || lead != "amend" => {
            offers.symbols(program.clauses_of(pack).map(Symbol::Clause));
        }
        Some(_) => {}
    }
    for pack in (0..program.packs.len()).map(PackId::new).filter(|&pack| written.is_empty() && pack != own()) {
        let title = &scope.view.unit.analysis().rules.pack(pack).manifest().title;
        offers.add(&program[pack].id, CompletionItemKind::MODULE, both(title), &[&title.zh]);
    }
    true
}

/// Offers units, if a number has just been typed.
fn units(scope: &Scope, start: usize, offers: &mut Offers) -> bool {
    let Some((number, rest)) = scope.before.split_last() else { return false };
    let adjoins = scope.view.text.get(number.span.end..start).is_some_and(|gap| gap.bytes().all(|byte| byte == b' '));
    let counts = rest.len() > 1 && rest[rest.len() - 2].text == "of" && rest[rest.len() - 1].is_name();
    if number.kind != TokenKind::Number
        || !adjoins
        || counts
        || matches!(keyword(rest).0, "clause" | "include" | "amend")
    {
        return false;
    }
    offers.units(scope.expected(rest).as_ref(), false);
    if number.span.end < start {
        after_value(scope, offers);
    }
    true
}

fn within_item(scope: &Scope, offers: &mut Offers) {
    let (program, (item, words)) = (scope.program, keyword(&scope.before));
    let Some((last, rest)) = words.split_last() else { return };
    let types_here = matches!(item, "input" | "let" | "fn" | "script" | "table");
    match (item, last.text) {
        (_, ".") => {
            if let Some(Type::Record(script)) = scope.type_before(rest) {
                for result in &program[script].results {
                    offers.add(&result.name, CompletionItemKind::FIELD, type_name(program, &result.ty), &[]);
                }
            }
            offers.symbols(scope.after_dot(rest));
        }
        ("replace" | "add", _) => offers.keywords("let, default, must, shall, should, may, table, fn, for, clause"),
        ("stage", "stage") => Stage::ALL.iter().for_each(|stage| offers.keywords(stage.keyword())),
        ("source", "source") => Source::ALL.iter().for_each(|source| offers.keywords(source.keyword())),
        ("no", "no") => offers.keywords("requirement"),
        ("plot", "plot") => offers.keywords("curve, profile, plan"),
        ("withdraw", "withdraw") => offers.keywords("check, let, default, table, clause"),
        ("withdraw", _) => offers.symbols(scope.clause.into_iter().flat_map(|clause| scope.checks_of(clause))),
        ("for" | "extend", _) if rest.is_empty() => offers.symbols(scope.kinds()),
        ("kind", "in") => offers.symbols(scope.kinds()),
        ("default" | "reject", _) if rest.is_empty() => {
            offers.symbols(scope.subject.into_iter().flat_map(|kind| scope.inputs(kind)));
        }
        ("include", _) => match words.iter().position(|word| matches!(word.text, "only" | "except")) {
            Some(end) if let Some((_, Some(clause))) = scope.reference(&words[1..end]) => {
                offers.symbols(scope.checks_of(clause).chain(scope.values_of(clause)));
            }
            _ => offers.keywords("only, except"),
        },
        (_, ":" | "->" | "of") if types_here && !words.iter().any(|word| word.text == "=") => {
            offers.keywords("number, count, ratio, yesno, text, time");
            offers.units(None, false);
            offers.symbols((0..program.vocabulary.choices.len()).map(|id| Symbol::Choice(ChoiceId::new(id))));
        }
        (_, "tag") if !rest.is_empty() => offers.symbols((0..program.tags.len()).map(|id| Symbol::Tag(TagId::new(id)))),
        (_, "possible") => offers.keywords("over, at least, under, up to"),
        _ if keyword(&scope.block).0 == "example" => in_example(scope, offers),
        _ if keyword(&scope.block).0 == "table" => starts::table_key(scope, words, offers),
        // A new name is the author's to choose.
        _ if rest.is_empty() => {}
        _ if wants_more(last) => value(scope, offers),
        _ => after_value(scope, offers),
    }
}

fn in_example(scope: &Scope, offers: &mut Offers) {
    let (vocabulary, words) = (&scope.program.vocabulary, scope.before.as_slice());
    let expecting = words.iter().any(|word| word.text == "expect");
    let record = scope.record(words);
    let above = || scope.subject.into_iter().flat_map(|kind| vocabulary.ancestry(kind));
    match words.last().map_or("", |last| last.text) {
        "=" => _ = literals(scope, scope.expected(words), offers),
        "of" | "empty" => offers.symbols(scope.kinds()),
        "is" => offers.keywords("unknown, an error"),
        "unknown" => offers.keywords("needs"),
        "needs" | "and" => {
            offers.symbols(above().flat_map(|kind| scope.inputs(kind)).chain(scope.kinds()));
            offers.keywords("signoff");
        }
        "expect" | "," if expecting => {
            let own =
                scope.clause.into_iter().flat_map(|clause| scope.checks_of(clause).chain(scope.values_of(clause)));
            offers.symbols(own.chain(scope.subject.into_iter().flat_map(|kind| scope.members(kind))));
        }
        "given" | "with" | "no" | "," | "{" => {
            let kinds: Vec<_> = record.map_or_else(|| above().collect(), |record| vec![record]);
            offers.symbols(kinds.into_iter().flat_map(|kind| scope.inputs(kind)).chain(scope.kinds()));
            offers.keywords("no, empty, signed, not signed");
        }
        _ => after_value(scope, offers),
    }
}

/// Offers the values of a choice, or yes and no. False for any other type.
fn literals(scope: &Scope, expected: Option<Type>, offers: &mut Offers) -> bool {
    match expected {
        Some(Type::Choice(choice)) => offers.symbols(scope.choice_values(choice)),
        Some(Type::Bool) => offers.keywords("true, false"),
        _ => return false,
    }
    true
}

/// Offers what an operand can start with.
fn value(scope: &Scope, offers: &mut Offers) {
    let (vocabulary, words) = (&scope.program.vocabulary, scope.before.as_slice());
    let texts: Vec<_> = words.iter().map(|word| word.text).collect();
    let listing = open_bracket(words).is_some_and(|(open, _)| texts[..open].ends_with(&["one", "of"]));
    let tests = listing || texts.ends_with(&["is"]) || texts.ends_with(&["is", "not"]);
    if literals(scope, scope.expected(words), offers) && tests {
        if !listing {
            offers.keywords("not, one of");
        }
        return;
    }
    let lists = scope.subject.into_iter().flat_map(|kind| &vocabulary[kind].children).copied();
    let above = scope.subject.into_iter().flat_map(|kind| vocabulary.ancestry(kind).skip(1));
    let kinds: Vec<_> = lists.chain(above).map(Symbol::Kind).collect();
    if matches!(texts[..], [.., "for", _, "in"] | [.., "count", "(", _, "in"] | [.., "count", "("]) {
        return offers.symbols(kinds);
    }
    for (name, kind) in scope.binders() {
        offers.add(name, CompletionItemKind::VARIABLE, both(&vocabulary[kind].label), &[]);
    }
    for name in scope.parameters() {
        offers.add(name, CompletionItemKind::VARIABLE, String::new(), &[]);
    }
    offers.symbols(scope.subject.into_iter().flat_map(|kind| scope.members(kind)));
    offers.symbols(kinds.into_iter().chain(scope.callables(None)));
    for &(name, _, zh, en) in BUILT_IN {
        offers.add(name, CompletionItemKind::FUNCTION, both(&Text::new(zh, en)), &[]);
    }
    offers.keywords("if, not, true, false, pi, index");
    if tiaowen_lang::program::Strength::parse(keyword(words).0).is_some() {
        offers.keywords("signed");
    }
}

/// Offers the words that can follow a whole value.
fn after_value(scope: &Scope, offers: &mut Offers) {
    let words = scope.before.as_slice();
    let modifiers = match (keyword(&scope.block).0, keyword(words).0) {
        ("example", _) if words.iter().any(|word| word.text == "expect") => {
            return offers.keywords("passes, fails, is unknown, does not apply, is an error, of, within");
        }
        ("example", _) => return offers.keywords("expect"),
        ("table", _) => return offers.keywords("or, up to, under"),
        ("choice", _) => return offers.keywords("en, also"),
        (_, "input") => return offers.keywords("en, symbol, heading, possible, up to, under"),
        (_, "kind" | "id") => return offers.keywords("in, en, heading"),
        (_, "table") => return offers.keywords("en, interpolated"),
        (_, "script") => return offers.keywords("en, file"),
        (_, "amend") => return offers.keywords("because, en"),
        (_, "for") if words.len() == 2 => return offers.keywords("where"),
        _ if open_bracket(words).is_some() => "for, where",
        (_, "let") => "en, symbol, formula",
        (_, "default" | "reject") => "when, unless, formula",
        (_, "fn" | "for") => "en",
        (_, item) if tiaowen_lang::program::Strength::parse(item).is_some() => {
            "en, when, unless, tag, plotted, formula"
        }
        _ => return offers.keywords("en"),
    };
    if words.last().is_some_and(|last| last.kind != TokenKind::Text) {
        offers.keywords("and, or, is, in, then, else");
    }
    offers.keywords(modifiers);
}
