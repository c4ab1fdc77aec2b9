//! What a symbol is, in words: for hover, completion and signature help.

use tiaowen_engine::Manifest;
use tiaowen_lang::check::Symbol;
use tiaowen_lang::glossary::Entry;
use tiaowen_lang::program::*;
use tiaowen_lang::vocabulary::{Band, Edge, InputId};
use tiaowen_lang::{Language, Span, Text, Unit};
use tower_lsp::lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};

use crate::workspace::lines::Lines;
use crate::workspace::pack::own_id;

pub fn name(program: &Program, symbol: Symbol) -> &str {
    match symbol {
        Symbol::Pack(pack) => &program[pack].id,
        Symbol::Kind(kind) => &program.vocabulary[kind].name,
        Symbol::Callable(Callee::Builtin(builtin)) => builtin.name(),
        _ => symbol.declaration(program).map_or("", |site| program.text(site)),
    }
}

pub fn label(program: &Program, symbol: Symbol) -> Option<&Text> {
    let vocabulary = &program.vocabulary;
    let label = match symbol {
        Symbol::Kind(id) => &vocabulary[id].label,
        Symbol::Input(id) => &vocabulary[id].label,
        Symbol::ChoiceValue(id, position) => &vocabulary[id].values[position].label,
        Symbol::Clause(id) => &program[id].title,
        Symbol::Value(id) => &program[id].label,
        Symbol::Check(id) => &program[id].label,
        Symbol::Tag(id) => &program[id].label,
        Symbol::Unit(position) => &program.vocabulary.units[position].label,
        Symbol::Callable(Callee::Function(id)) => &program[id].label,
        Symbol::Callable(Callee::Table(id)) => &program[id].label,
        Symbol::Callable(Callee::Script(id)) => &program[id].label,
        _ => return None,
    };
    Some(label).filter(|label| !label.is_empty())
}

/// A text in both languages, on one line.
pub fn bilingual(text: &Text) -> String {
    if text.zh.is_empty() || text.en.is_empty() || text.zh == text.en {
        return text.get(Language::Zh).to_owned();
    }
    format!("{} · {}", text.zh, text.en)
}

/// The type of an input or value, or of what a call gives.
pub fn type_of(program: &Program, symbol: Symbol) -> Option<Type> {
    Some(match symbol {
        Symbol::Input(id) => program.vocabulary[id].ty.clone(),
        Symbol::Value(id) => program[id].ty.clone(),
        Symbol::Callable(Callee::Function(id)) => program[id].body.ty.clone(),
        Symbol::Callable(Callee::Table(id)) => program[id].ty.clone(),
        Symbol::Callable(Callee::Script(id)) => match program[id].results.as_slice() {
            [only] if only.name.is_empty() => only.ty.clone(),
            _ => Type::Record(id),
        },
        _ => return None,
    })
}

pub fn parameters(program: &Program, callee: Callee) -> &[Parameter] {
    match callee {
        Callee::Function(id) => &program[id].parameters,
        Callee::Table(id) => &program[id].keys,
        Callee::Script(id) => &program[id].parameters,
        Callee::Builtin(_) => &[],
    }
}

/// A type as a rule file writes it.
pub fn type_name(program: &Program, ty: &Type) -> String {
    let unit = |unit: &Unit| match unit.symbol() {
        "" if unit.is_ratio() => "ratio".to_owned(),
        "" => "number".to_owned(),
        symbol => symbol.to_owned(),
    };
    match ty {
        Type::Number(of) => unit(of),
        Type::Range(of) => format!("{0} .. {0}", unit(of)),
        Type::Bool => "yesno".to_owned(),
        Type::Choice(choice) => program.vocabulary[*choice].name.clone(),
        Type::Text => "text".to_owned(),
        Type::Time => "time".to_owned(),
        Type::List(item) => format!("list of {}", type_name(program, item)),
        Type::Record(script) => format!("({})", typed_names(program, &program[*script].results).join(", ")),
        Type::Any => "?".to_owned(),
    }
}

pub fn typed_names(program: &Program, parameters: &[Parameter]) -> Vec<String> {
    parameters.iter().map(|one| format!("{}: {}", one.name, type_name(program, &one.ty))).collect()
}

/// What follows a symbol's name to say its type: `: kPa`, or `(d: m) -> m2`.
pub fn type_suffix(program: &Program, symbol: Symbol) -> String {
    let Some(ty) = type_of(program, symbol).map(|ty| type_name(program, &ty)) else { return String::new() };
    match symbol {
        Symbol::Callable(callee) => {
            format!("({}) -> {ty}", typed_names(program, parameters(program, callee)).join(", "))
        }
        Symbol::Input(id) if let Some(kind) = program.vocabulary[id].names => {
            format!(": id of {}", program.vocabulary[kind].name)
        }
        Symbol::Input(id) if program.vocabulary[id].whole => ": count".to_owned(),
        _ => format!(": {ty}"),
    }
}

/// A pack's text, made safe to show as Markdown.
pub fn escape(text: &str) -> String {
    let special = |c: char| "\\`*_[]<>&#|~$".contains(c);
    text.chars().flat_map(|c| special(c).then_some('\\').into_iter().chain([c])).collect()
}

pub fn code(text: &str) -> String {
    let fence = "`".repeat(3 + text.matches('`').count());
    format!("{fence}tiaowen\n{}\n{fence}", text.replace('\r', ""))
}

/// A symbol's declaration in brief, with its formula.
fn definition(program: &Program, symbol: Symbol) -> String {
    let (name, suffix) = (name(program, symbol), type_suffix(program, symbol));
    let vocabulary = &program.vocabulary;
    match symbol {
        Symbol::Value(id) if let Body::Formula(formula) = &program[id].body => {
            format!("let {name}{suffix} = {}", program.text(formula.site))
        }
        Symbol::Check(id) => {
            format!(
                "{} {name}: {}",
                program[id].word(tiaowen_lang::Language::En),
                program.text(program[id].requirement.site)
            )
        }
        Symbol::Callable(Callee::Function(id)) => {
            format!("fn {name}{suffix} = {}", program.text(program[id].body.site))
        }
        Symbol::Callable(Callee::Table(id)) => {
            let (sites, file) =
                (program[id].rows.iter().map(|row| row.site), &program[program[id].provenance.site.file]);
            let above = sites.clone().next().filter(|_| !program[id].columns.is_empty());
            let columns = above.map(|first| &file.file.text[file.file.line_span(program.line(first) - 1).range()]);
            let rows = columns.into_iter().chain(sites.map(|site| program.text(site)));
            format!("table {name}{suffix} {{\n{}}}", rows.map(|row| format!("    {row}\n")).collect::<String>())
        }
        Symbol::Callable(Callee::Script(id)) => format!("script {name}{suffix} file \"{}\"", program[id].path),
        Symbol::Input(id) => {
            let mut lines = vec![format!("input {name}{suffix}{}", possible(program, vocabulary[id].possible))];
            lines.extend(defaults(program, id));
            lines.join("\n")
        }
        Symbol::Kind(id) if let Some(parent) = vocabulary[id].parent => {
            format!("kind {name} in {}", vocabulary[parent].name)
        }
        Symbol::ChoiceValue(id, _) => format!("{name}: {}", vocabulary[id].name),
        Symbol::Choice(_) => format!("choice {name}"),
        Symbol::Clause(_) => format!("clause {name}"),
        Symbol::Tag(_) => format!("tag {name}"),
        Symbol::Unit(_) => format!("unit {name}"),
        _ => name.to_owned(),
    }
}

fn possible(program: &Program, band: Band) -> String {
    let edge = |edge: Option<Edge>, [included, excluded]: [&str; 2]| {
        edge.map(|edge| format!(" {} {}", if edge.included { included } else { excluded }, program.text(edge.site)))
    };
    let edges: String =
        [edge(band.low, ["at least", "over"]), edge(band.high, ["up to", "under"])].into_iter().flatten().collect();
    if edges.is_empty() { edges } else { format!(" possible{edges}") }
}

fn defaults(program: &Program, wanted: InputId) -> impl Iterator<Item = String> {
    let fallbacks =
        program.values.iter().filter(|value| value.pack == own_id()).flat_map(move |value| match &value.body {
            Body::Default { input, fallbacks } if *input == wanted => fallbacks.as_slice(),
            _ => &[],
        });
    fallbacks.map(|fallback| {
        let Site { file, span } = fallback.provenance.site;
        let line = program[file].file.line_span(program[file].file.line(span.start));
        program.text(Site { file, span: line }).to_owned()
    })
}

/// All that hover says of a symbol, as Markdown.
pub fn markdown(program: &Program, symbol: Symbol, language: Language) -> String {
    let vocabulary = &program.vocabulary;
    let mut parts: Vec<_> =
        label(program, symbol).map(|label| format!("**{}**", escape(&bilingual(label)))).into_iter().collect();
    parts.push(code(&definition(program, symbol)));
    let (printed, formula, clause) = match symbol {
        Symbol::Input(id) => (Some(&vocabulary[id].symbol), None, None),
        Symbol::Value(id) => (Some(&program[id].symbol), program[id].formula.as_ref(), program[id].clause),
        Symbol::Check(id) => (None, program[id].formula.as_ref(), Some(program[id].clause)),
        _ => (None, None, None),
    };
    let ty = type_of(program, symbol);
    let unit = ty.as_ref().and_then(Type::unit).filter(|unit| !unit.symbol().is_empty());
    let home = symbol.declaration(program).map(|site| program[program[site.file].pack].id.clone());
    let facts = [
        (("符号", "Symbol"), printed.cloned()),
        (("单位", "Unit"), unit.map(Unit::to_string)),
        (("公式", "Formula"), formula.cloned()),
        (("条文", "Clause"), clause.map(|clause| program[clause].number.clone())),
        (("规则包", "Pack"), home),
    ];
    let facts =
        facts.into_iter().filter_map(|((zh, en), fact)| Some(format!("{} {}", language.pick(zh, en), escape(&fact?))));
    parts.push(facts.collect::<Vec<_>>().join(" · "));
    match (symbol, ty) {
        (Symbol::Clause(id), _) => {
            parts.extend([&program[id].summary.zh, &program[id].summary.en].map(|one| escape(one)))
        }
        (Symbol::Choice(choice), _) | (Symbol::Input(_), Some(Type::Choice(choice))) => {
            let values = vocabulary[choice].values.iter();
            parts.push(
                values.map(|value| format!("- `{}` {}\n", value.name, escape(&bilingual(&value.label)))).collect(),
            );
        }
        _ => {}
    }
    parts.retain(|part| !part.is_empty());
    parts.join("\n\n")
}

pub fn markup(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

pub fn hovering(lines: &Lines, span: Span, markdown: String) -> Hover {
    Hover { contents: HoverContents::Markup(markup(markdown)), range: Some(lines.range(span)) }
}

pub fn entry_markdown(entry: &Entry) -> String {
    format!("{}\n\n{}", code(entry.written), escape(&bilingual(&entry.meaning)))
}

pub fn pack_markdown(Manifest { id, title, version, .. }: &Manifest) -> String {
    format!("**{}**\n\n{} {version}", escape(&bilingual(title)), escape(id))
}
