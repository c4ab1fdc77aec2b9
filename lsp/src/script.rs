//! Completion and hover in a Rhai script. It reads words, since the script being typed seldom compiles.

use tiaowen_lang::check::Symbol;
use tiaowen_lang::glossary::GLOSSARY;
use tiaowen_lang::program::{Callee, Parameter, Program, Script, ScriptId, Type};
use tiaowen_lang::vocabulary::ChoiceId;
use tiaowen_lang::{Span, text};
use tower_lsp::lsp_types::{CompletionItemKind, CompletionList, Hover};

use crate::completions::Completions;
use crate::describe::{bilingual, code, entry_markdown, hovering, markdown, type_name};
use crate::workspace::Workspace;
use crate::workspace::document::Document;
use crate::workspace::pack::LoadedPack;

/// A function that a script defines.
struct Function<'a> {
    name: &'a str,
    parameters: Vec<&'a str>,
    /// Where its name starts.
    start: usize,
}

/// What a place in a script is inside.
#[derive(Clone, Copy, PartialEq)]
enum Inside {
    Code,
    Quotes(char),
    LineComment,
    BlockComment,
}

fn in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The text with comments and quoted text blanked, byte for byte; and what its end is inside.
fn code_only(text: &str) -> (String, Inside) {
    let (mut code, mut inside, mut escaped) = (String::with_capacity(text.len()), Inside::Code, false);
    for (at, c) in text.char_indices() {
        inside = match (inside, c) {
            (Inside::Code, '/') if text[at..].starts_with("//") => Inside::LineComment,
            (Inside::Code, '/') if text[at..].starts_with("/*") => Inside::BlockComment,
            (Inside::Code, '"' | '\'' | '`') => Inside::Quotes(c),
            (Inside::Quotes(quote), _) if c == quote && !escaped => Inside::Code,
            (Inside::LineComment | Inside::Quotes('"' | '\''), '\n') => Inside::Code,
            (Inside::BlockComment, '/') if text[..at].ends_with('*') => Inside::Code,
            _ => inside,
        };
        escaped = c == '\\' && !escaped;
        match inside {
            Inside::Code => code.push(c),
            _ => code.extend(std::iter::repeat_n(' ', c.len_utf8())),
        }
    }
    (code, inside)
}

/// Each name that directly follows `keyword`, with its offset.
fn names_after<'a>(code: &'a str, keyword: &'a str) -> impl Iterator<Item = (usize, &'a str)> {
    code.match_indices(keyword).filter_map(move |(at, _)| {
        let after = &code[at + keyword.len()..];
        let rest = after.trim_start();
        let name = &rest[..rest.len() - rest.trim_start_matches(in_word).len()];
        let stands_alone = !code[..at].ends_with(in_word) && !after.starts_with(in_word);
        (stands_alone && !name.is_empty()).then_some((code.len() - rest.len(), name))
    })
}

fn functions(code: &str) -> Vec<Function<'_>> {
    let function = |(start, name): (usize, _)| {
        let list = code[start + str::len(name)..].trim_start().strip_prefix('(')?.split(')').next()?;
        Some(Function { name, parameters: list.split(',').map(str::trim).collect(), start })
    };
    names_after(code, "fn").filter_map(function).collect()
}

/// The rule file's declaration of a function of this script.
fn declaration(loaded: &LoadedPack, document: &Document, name: &str) -> Option<ScriptId> {
    let is_here = |script: &Script| {
        let pack = loaded.analysis().rules.pack(loaded.program()[script.path_site.file].pack);
        pack.file(&script.path).is_some_and(|file| std::path::Path::new(&file.path) == document.path)
    };
    loaded.program().scripts.iter().position(|script| script.name == name && is_here(script)).map(ScriptId::new)
}

/// The declared parameter that a function's parameter stands for. They pair by position.
fn declared<'p>(function: &Function, script: Option<&'p Script>, name: &str) -> Option<&'p Parameter> {
    script?.parameters.get(function.parameters.iter().position(|own| *own == name)?)
}

pub fn complete(workspace: &Workspace, document: &Document, offset: usize) -> Option<CompletionList> {
    let (text, loaded) = (&document.file.text, workspace.pack_of(document)?);
    let (program, code) = (loaded.program(), code_only(text).0);
    let start = text[..offset].trim_end_matches(in_word).len();
    let range = document.lines().range(Span::new(start, offset));
    let mut list = Completions::new(program, workspace.language, &text[start..offset], range);
    let defined = functions(&code);
    let current = defined.iter().rfind(|function| function.start < start);
    let script = current.and_then(|function| declaration(loaded, document, function.name)).map(|id| &program[id]);
    match code_only(&text[..offset]).1 {
        Inside::LineComment | Inside::BlockComment => return None,
        Inside::Quotes(_) => list.symbols(choice_values(program, script?)),
        Inside::Code if code[..start].ends_with('.') => {
            list.entries(GLOSSARY.at("script").filter(|entry| entry.parameters().is_some()));
        }
        Inside::Code => {
            if let Some(function) = current {
                offer_locals(program, function, script, &code[function.start..start], &mut list);
            }
            for Function { name, parameters, .. } in &defined {
                list.add(name, CompletionItemKind::FUNCTION, format!("({})", parameters.join(", ")), &[]);
            }
            list.words("script");
        }
    }
    Some(list.finish())
}

/// Offers the names that belong to the function being written, whose text so far is `body`.
fn offer_locals(program: &Program, function: &Function, script: Option<&Script>, body: &str, list: &mut Completions) {
    let in_map = body.rsplit_once("#{").is_some_and(|(_, rest)| !rest.contains('}'));
    if in_map && body.trim_end().ends_with(['{', ',']) {
        for result in script.into_iter().flat_map(|script| &script.results).filter(|one| !one.name.is_empty()) {
            list.add(&result.name, CompletionItemKind::FIELD, type_name(program, &result.ty), &[]);
        }
    }
    let variables = ["let", "const", "for"].into_iter().flat_map(|keyword| names_after(body, keyword));
    let parameters = function.parameters.iter().copied().filter(|name| !name.is_empty());
    for name in parameters.chain(variables.map(|(_, name)| name)) {
        let ty = declared(function, script, name).map(|parameter| type_name(program, &parameter.ty));
        list.add(name, CompletionItemKind::VARIABLE, ty.unwrap_or_default(), &[]);
    }
}

/// The values of the choices that a script takes or gives. It sees them as text.
fn choice_values(program: &Program, script: &Script) -> Vec<Symbol> {
    let choices = script.parameters.iter().chain(&script.results).filter_map(|one| match &one.ty {
        Type::Choice(choice) => Some(*choice),
        Type::List(item) if let Type::Choice(choice) = **item => Some(choice),
        _ => None,
    });
    let values =
        |choice: ChoiceId| (0..program.vocabulary[choice].values.len()).map(move |at| Symbol::ChoiceValue(choice, at));
    choices.flat_map(values).collect()
}

pub fn hover(workspace: &Workspace, document: &Document, offset: usize) -> Option<Hover> {
    let (loaded, text) = (workspace.pack_of(document)?, code_only(&document.file.text).0);
    let (program, defined) = (loaded.program(), functions(&text));
    let start = text.get(..offset)?.trim_end_matches(in_word).len();
    let span = Span::new(start, text.len() - text[offset..].trim_start_matches(in_word).len());
    let (word, is_called) = (&text[span.range()], text[span.end..].starts_with('('));
    let parameter = defined.iter().rfind(|function| function.start < start).and_then(|function| {
        declared(function, declaration(loaded, document, function.name).map(|id| &program[id]), word)
    });
    let said = if let Some(parameter) = parameter.filter(|_| !is_called) {
        let mut said = code(&format!("{word}: {}", type_name(program, &parameter.ty)));
        if let Some(unit) = parameter.ty.unit().filter(|unit| !unit.symbol().is_empty()) {
            said += &format!("\n\n{}", bilingual(&text!("以 {unit} 计的数", "A float, in {unit}")));
        }
        said
    } else if let Some(script) = declaration(loaded, document, word) {
        markdown(program, Symbol::Callable(Callee::Script(script)), workspace.language)
    } else if let Some(function) = defined.iter().find(|function| function.name == word) {
        code(&format!("fn {word}({})", function.parameters.join(", ")))
    } else {
        entry_markdown(GLOSSARY.find("script", word).filter(|entry| is_called || entry.parameters().is_none())?)
    };
    Some(hovering(&document.lines(), span, said))
}

/// Each place in a script that defines or calls a function.
pub fn calls(text: &str, name: &str) -> Vec<Span> {
    let code = code_only(text).0;
    let is_call =
        |span: &Span| !code[..span.start].ends_with(in_word) && code[span.end..].trim_start().starts_with('(');
    code.match_indices(name).map(|(at, _)| Span::new(at, at + name.len())).filter(is_call).collect()
}
