//! Completion in a rule file: what is offered depends on the words before the cursor.

mod starts;

use tiaowen_engine::Pack;
use tiaowen_lang::Span;
use tiaowen_lang::check::Symbol;
use tiaowen_lang::glossary::GLOSSARY;
use tiaowen_lang::program::{PackId, Strength, Type};
use tiaowen_lang::syntax::TokenKind;
use tiaowen_lang::vocabulary::ChoiceId;
use tower_lsp::lsp_types::{CompletionItemKind, CompletionList};

use crate::completions::Completions;
use crate::describe::{bilingual, type_name};
use crate::rules::file::{RuleFile, Word, keyword, open_bracket};
use crate::rules::scope::Scope;
use crate::workspace::pack::own_id;

/// The words after which a value must come.
const LEADS: &[&str] = &[
    "and", "or", "not", "if", "then", "else", "in", "is", "when", "unless", "where", "of", "given", "with", "expect",
    "no", "by", "per",
];

pub fn complete(view: &RuleFile, offset: usize) -> Option<CompletionList> {
    script_files(view, offset).or_else(|| candidates(view, offset)).map(Completions::finish)
}

/// The names that can stand where a Chinese label or heading was written, which ends at `end`.
pub fn names_of_label(view: &RuleFile, end: usize) -> Vec<String> {
    candidates(view, end).map(Completions::spelt).unwrap_or_default()
}

/// The pack's scripts, in the quotes after `file`.
fn script_files<'a>(view: &'a RuleFile, offset: usize) -> Option<Completions<'a>> {
    let quoted = view.word_at(offset).filter(|word| word.kind == TokenKind::Text && word.span.start < offset)?;
    let (start, typed) = (quoted.span.start + 1, &view.text[quoted.span.start + 1..offset]);
    if typed.contains('"') || !view.text[..quoted.span.start].trim_end().ends_with(" file") {
        return None;
    }
    let mut list =
        Completions::new(view.program, view.workspace.language, typed, view.lines.range(Span::new(start, offset)));
    for (path, _) in view.loaded.own().files().filter(|(path, _)| Pack::is_script(path)) {
        list.add(path, CompletionItemKind::FILE, String::new(), &[]);
    }
    Some(list)
}

fn candidates<'a>(view: &'a RuleFile, offset: usize) -> Option<Completions<'a>> {
    let is_prose = |word: &Word| match word.kind {
        TokenKind::Text => offset < word.span.end || word.text.len() == 1 || !word.text.ends_with('"'),
        kind => kind == TokenKind::Comment,
    };
    let before = view.text[..offset].trim_end_matches([' ', '\t']).len();
    if view.word_at(before).is_some_and(|word| word.span.start < offset && is_prose(&word)) {
        return None;
    }
    let start_of = |part_of: fn(char) -> bool| view.text[..offset].trim_end_matches(part_of).len();
    let list_from = |start: usize| {
        let range = view.lines.range(Span::new(start, offset));
        Completions::new(view.program, view.workspace.language, &view.text[start..offset], range)
    };

    // A pack's id, a clause's number and a unit hold signs that end any other word.
    let start = start_of(|c| c.is_alphanumeric() || "._-".contains(c));
    let mut found = list_from(start);
    if references(&Scope::at(view, start), &mut found) {
        return Some(found);
    }
    let start = start_of(|c| c.is_ascii_alphanumeric() || "/%_‰°℃μΔ·".contains(c));
    let start = offset - view.text[start..offset].trim_start_matches(|c: char| c.is_ascii_digit()).len();
    let (scope, mut found) = (Scope::at(view, start), list_from(start));
    if !view.text[start..offset].starts_with('/') && units(&scope, start, &mut found) {
        return Some(found);
    }

    let start = start_of(|c| c.is_alphanumeric() || c == '_');
    let (scope, mut found) = (Scope::at(view, start), list_from(start));
    let on_new_line = scope.before.last().is_none_or(|last| view.text[last.span.end.min(start)..start].contains('\n'));
    let unfinished = open_bracket(&scope.before).is_some() || scope.before.last().is_some_and(wants_more);
    if on_new_line && !unfinished {
        starts::offer(&scope, &mut found);
    } else {
        within_item(&scope, &mut found);
    }
    Some(found)
}

fn wants_more(last: &Word) -> bool {
    let is_sign = matches!(last.kind, TokenKind::Sign | TokenKind::Negation);
    is_sign && !matches!(last.text, ")" | "]" | "}" | "%" | "‰" | "°") || LEADS.contains(&last.text)
}

/// Offers packs and clauses, if one belongs here.
fn references(scope: &Scope, list: &mut Completions) -> bool {
    let (program, words) = (scope.program, scope.before.as_slice());
    let (lead, written) = match (open_bracket(words), words) {
        (Some((open, _)), _) if words[open].text == "[" => ("[", &words[open + 1..]),
        (_, [first, rest @ ..]) if matches!(first.text, "include" | "amend") => (first.text, rest),
        (_, [first, second]) if second.text == "clause" && matches!(first.text, "withdraw" | "replace") => {
            let amended = scope.block.get(1).and_then(|id| program.pack(id.text));
            list.symbols(amended.into_iter().flat_map(|pack| program.clauses_of(pack)).map(Symbol::Clause));
            return true;
        }
        _ => return twins(scope, list),
    };
    match scope.reference(written) {
        Some((_, Some(_))) | None => return false,
        Some((pack, None)) if !written.is_empty() || lead != "amend" => {
            list.symbols(program.clauses_of(pack).map(Symbol::Clause));
        }
        Some(_) => {}
    }
    for pack in (0..program.packs.len()).map(PackId::new).filter(|&pack| written.is_empty() && pack != own_id()) {
        list.pack(scope.view.loaded.analysis().rules.pack(pack).manifest());
    }
    true
}

/// Offers packs and their clauses after `same`. They need not be dependencies.
fn twins(scope: &Scope, list: &mut Completions) -> bool {
    let (item, words) = keyword(&scope.before);
    let lead = words.windows(2).rposition(|pair| pair[1].text == "same" && !wants_more(&pair[0]));
    let Some(lead) = lead.filter(|_| Strength::of_keyword(item).is_some()) else { return false };
    let twin = words[lead + 2..].rsplit(|word| word.text == ",").next().unwrap_or_default();
    let written = twin.first().zip(twin.last()).map_or("", |(a, b)| &scope.view.text[a.span.start..b.span.end]);
    if written.contains(char::is_whitespace) {
        return false;
    }
    let catalog = scope.view.workspace.catalog_beside(scope.view.loaded.own());
    let mut manifests = catalog.installed().into_iter().map(|one| one.pack.manifest());
    if written.is_empty() {
        manifests.filter(|one| one.id != scope.program[own_id()].id).for_each(|one| list.pack(one));
    } else if let Some(manifest) = manifests.find(|one| one.id == written) {
        list.keywords(manifest.clauses.iter().map(String::as_str));
    }
    true
}

/// Offers units, if a number has just been typed.
fn units(scope: &Scope, start: usize, list: &mut Completions) -> bool {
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
    list.units(scope.expected(rest).as_ref(), false);
    if number.span.end < start {
        after_value(scope, list);
    }
    true
}

fn within_item(scope: &Scope, list: &mut Completions) {
    let (program, (item, words)) = (scope.program, keyword(&scope.before));
    let Some((last, rest)) = words.split_last() else { return };
    let types_here = matches!(item, "input" | "let" | "fn" | "script" | "table");
    match (item, last.text) {
        (_, ".") => {
            if let Some(Type::Record(script)) = scope.type_before(rest) {
                for result in &program[script].results {
                    list.add(&result.name, CompletionItemKind::FIELD, type_name(program, &result.ty), &[]);
                }
            }
            list.symbols(scope.after_dot(rest));
        }
        ("replace" | "add", _) => list.words(&format!("after:{item}")),
        ("no", "no") => list.keywords(["requirement"]),
        ("withdraw", "withdraw") => list.keywords(["check", "let", "default", "table", "clause"]),
        ("withdraw", _) => list.symbols(scope.clause.into_iter().flat_map(|clause| scope.checks_of(clause))),
        ("for" | "extend", _) if rest.is_empty() => list.symbols(scope.kinds()),
        ("input", "of") if rest.last().is_some_and(|word| word.text == "id") => list.symbols(scope.kinds()),
        ("cases", "by") => list.symbols(scope.subject.into_iter().flat_map(|kind| scope.inputs(kind))),
        ("cases", "among") => {
            let parent = scope.subject.and_then(|kind| program.vocabulary[kind].parent);
            list.symbols(parent.into_iter().flat_map(|kind| scope.inputs(kind)));
        }
        ("lots", "lots") => list.symbols(scope.tags()),
        (_, "(") if rest.last().is_some_and(|called| takes_tag(called.text)) => list.symbols(scope.tags()),
        ("lots" | "remedy", "(" | ",") if open_bracket(words).is_some_and(|(open, _)| open == 2) => {
            list.words(&format!("roles:{item}"));
        }
        ("kind", "in") => list.symbols(scope.kinds()),
        ("default" | "reject", _) if rest.is_empty() => {
            list.symbols(scope.subject.into_iter().flat_map(|kind| scope.inputs(kind)));
        }
        ("include", _) => match words.iter().position(|word| matches!(word.text, "only" | "except")) {
            Some(end) if let Some((_, Some(clause))) = scope.reference(&words[1..end]) => {
                list.symbols(scope.checks_of(clause).chain(scope.values_of(clause)));
            }
            _ => list.words("in:include"),
        },
        (_, ":" | "->" | "of") if types_here && !words.iter().any(|word| word.text == "=") => {
            list.words("type");
            list.units(None, false);
            list.symbols((0..program.vocabulary.choices.len()).map(|id| Symbol::Choice(ChoiceId::new(id))));
        }
        (_, "tag") if !rest.is_empty() => list.symbols(scope.tags()),
        (_, word) if is_keyword(words) && GLOSSARY.at(&format!("after:{word}")).next().is_some() => {
            list.words(&format!("after:{word}"));
        }
        _ if keyword(&scope.block).0 == "example" => in_example(scope, list),
        _ if keyword(&scope.block).0 == "table" => starts::table_key(scope, words, list),
        // A new name is the author's to choose.
        _ if rest.is_empty() => {}
        _ if wants_more(last) => value(scope, list),
        _ => after_value(scope, list),
    }
}

fn takes_tag(function: &str) -> bool {
    GLOSSARY.find("function", function).and_then(|entry| entry.parameters()).is_some_and(|all| all == ["tag"])
}

/// Whether the last word of an item is a keyword, and not a name that is spelt like one.
fn is_keyword(words: &[Word]) -> bool {
    !matches!(words, [.., before, _] if wants_more(before))
}

fn in_example(scope: &Scope, list: &mut Completions) {
    let (vocabulary, words) = (&scope.program.vocabulary, scope.before.as_slice());
    let expecting = words.iter().any(|word| word.text == "expect");
    let record = scope.record(words);
    let above = || scope.subject.into_iter().flat_map(|kind| vocabulary.ancestry(kind));
    match words.last().map_or("", |last| last.text) {
        "=" => _ = literals(scope, scope.expected(words), list),
        "of" | "empty" => list.symbols(scope.kinds()),
        "is" => list.keywords(["unknown", "an error"]),
        "unknown" => list.keywords(["needs"]),
        "needs" | "and" => {
            list.symbols(above().flat_map(|kind| scope.inputs(kind)).chain(scope.kinds()));
            list.keywords(["signoff"]);
        }
        "expect" | "," if expecting => {
            let own =
                scope.clause.into_iter().flat_map(|clause| scope.checks_of(clause).chain(scope.values_of(clause)));
            list.symbols(own.chain(scope.subject.into_iter().flat_map(|kind| scope.members(kind))));
        }
        "given" | "with" | "no" | "," | "{" => {
            let kinds: Vec<_> = record.map_or_else(|| above().collect(), |record| vec![record]);
            list.symbols(kinds.into_iter().flat_map(|kind| scope.inputs(kind)).chain(scope.kinds()));
            list.words("example");
        }
        _ => after_value(scope, list),
    }
}

/// Offers the values of a choice, or yes and no. False for any other type.
fn literals(scope: &Scope, expected: Option<Type>, list: &mut Completions) -> bool {
    match expected {
        Some(Type::Choice(choice)) => list.symbols(scope.choice_values(choice)),
        Some(Type::Bool) => list.keywords(["true", "false"]),
        _ => return false,
    }
    true
}

/// Offers what an operand can start with.
fn value(scope: &Scope, list: &mut Completions) {
    let (vocabulary, words) = (&scope.program.vocabulary, scope.before.as_slice());
    let texts: Vec<_> = words.iter().map(|word| word.text).collect();
    let listing = open_bracket(words).is_some_and(|(open, _)| texts[..open].ends_with(&["one", "of"]));
    let tests = listing || texts.ends_with(&["is"]) || texts.ends_with(&["is", "not"]);
    if literals(scope, scope.expected(words), list) && tests {
        if !listing {
            list.keywords(["not", "one of"]);
        }
        return;
    }
    let lists = scope.subject.into_iter().flat_map(|kind| &vocabulary[kind].children).copied();
    let above = scope.subject.into_iter().flat_map(|kind| vocabulary.ancestry(kind).skip(1));
    let kinds: Vec<_> = lists.chain(above).map(Symbol::Kind).collect();
    if matches!(texts[..], [.., "for", _, "in"] | [.., "count", "(", _, "in"] | [.., "count", "("]) {
        return list.symbols(kinds);
    }
    for (name, kind) in scope.binders() {
        list.add(name, CompletionItemKind::VARIABLE, bilingual(&vocabulary[kind].label), &[]);
    }
    for name in scope.parameters() {
        list.add(name, CompletionItemKind::VARIABLE, String::new(), &[]);
    }
    list.symbols(scope.subject.into_iter().flat_map(|kind| scope.members(kind)));
    list.symbols(kinds.into_iter().chain(scope.callables(None)));
    list.words("function");
    list.words("value");
    if keyword(words).0 == "lots" {
        list.add("lot_size", CompletionItemKind::VARIABLE, String::new(), &[]);
    }
    if Strength::of_keyword(keyword(words).0).is_some() {
        list.words("check");
    }
}

/// Offers the words that can follow a whole value.
fn after_value(scope: &Scope, list: &mut Completions) {
    let words = scope.before.as_slice();
    let item = match (keyword(&scope.block).0, keyword(words).0) {
        ("example", _) if words.iter().any(|word| word.text == "expect") => return list.words("expect"),
        ("example", _) => return list.keywords(["expect"]),
        ("table", _) => "row",
        ("choice", _) => "choice",
        (_, "for") if words.len() == 2 => return list.keywords(["where"]),
        (_, item @ ("input" | "kind" | "id" | "table" | "script" | "amend" | "cases")) => item,
        _ if open_bracket(words).is_some() => "brackets",
        (_, item) if Strength::of_keyword(item).is_some() => "check",
        (_, item) => item,
    };
    let holds_formula = ["brackets", "let", "default", "reject", "fn", "for", "check"].contains(&item);
    if holds_formula && words.last().is_some_and(|last| last.kind != TokenKind::Text) {
        list.words("operator");
    }
    let place = format!("in:{item}");
    match GLOSSARY.at(&place).next() {
        Some(_) => list.words(&place),
        None => list.keywords(["en"]),
    }
}
