//! What a line can start with: keywords, and snippets of whole items.

use tiaowen_lang::Text;
use tiaowen_lang::glossary::{Entry, GLOSSARY};
use tiaowen_lang::syntax::layout::{EXAMPLE_KEYWORDS, FILE_KEYWORDS, MEMBER_KEYWORDS};
use tower_lsp::lsp_types::InsertTextFormat;

use super::{Completions, literals};
use crate::rules::file::{Word, keyword};
use crate::rules::scope::Scope;

/// Each snippet's keyword, what it is called, and its text.
const SNIPPETS: &[(&str, &str, &str, &str)] = &[
    (
        "clause",
        "条文",
        "A clause",
        "clause ${1:1.0.1} \"${2:标题}\" en \"${3:Title}\" {\n\tfor ${4:project}\n\n\tshall ${5:name}: $0\n}",
    ),
    ("table", "表", "A table", "table ${1:name}(${2:key}) {\n\t${3:otherwise} => $0\n}"),
    ("example", "算例", "An example", "example \"${1:name}\" {\n\tgiven $2\n\texpect $0\n}"),
    ("kind", "类别", "A kind of thing", "kind ${1:name} in ${2:project} \"${3:名称}\" en \"${4:Name}\" {\n\t$0\n}"),
    ("choice", "选项", "A choice", "choice ${1:name} {\n\t${2:value} \"${3:名称}\" en \"${4:Name}\"\n}"),
    ("input", "输入项", "An input", "input ${1:name}: ${2:mm} \"${3:名称}\" en \"${4:Name}\""),
];

pub fn offer(scope: &Scope, list: &mut Completions) {
    let at = |place| GLOSSARY.at(place).map(Entry::word).collect::<Vec<_>>();
    let in_clause = || MEMBER_KEYWORDS.iter().copied().filter(|word| GLOSSARY.find("only:kind", word).is_none());
    let words = match keyword(&scope.block).0 {
        "" => FILE_KEYWORDS.to_vec(),
        "kind" | "extend" => at("within:kind"),
        "example" => EXAMPLE_KEYWORDS.to_vec(),
        "amend" => at("within:amend"),
        "table" => return table_key(scope, &[], list),
        "choice" => vec!["also"],
        _ => in_clause().collect(),
    };
    for word in words {
        match SNIPPETS.iter().find(|snippet| snippet.0 == word && scope.view.workspace.snippets) {
            Some(&(_, zh, en, text)) => list.written(word, &Text::new(zh, en), text, InsertTextFormat::SNIPPET),
            None => list.keywords([word]),
        }
    }
    // The line may also go on with the item above it.
    if !scope.before.is_empty() {
        super::after_value(scope, list);
    }
}

/// Offers what a table's row can have after `words`.
pub fn table_key(scope: &Scope, words: &[Word], list: &mut Completions) {
    let listed = literals(scope, scope.expected(words), list);
    if !words.iter().any(|word| word.text == "=>") {
        if listed { list.keywords(["otherwise"]) } else { list.words("row") }
    }
}
