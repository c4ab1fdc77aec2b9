//! Signature help.

use tiaowen_lang::check::Symbol;
use tiaowen_lang::glossary::GLOSSARY;
use tiaowen_lang::program::Callee;
use tower_lsp::lsp_types::{Documentation, ParameterInformation, ParameterLabel, SignatureHelp, SignatureInformation};

use crate::describe::{bilingual, label, name, parameters, type_suffix, typed_names};
use crate::rules::file::{RuleFile, open_bracket};
use crate::rules::scope::Scope;

pub fn help(view: &RuleFile, offset: usize) -> Option<SignatureHelp> {
    let (scope, program) = (Scope::at(view, offset), view.program);
    let mut words = scope.before.as_slice();
    loop {
        let (open, commas) = open_bracket(words)?;
        let is_call = words[open].text == "(";
        words = &words[..open];
        let Some(called) = words.last().filter(|_| is_call) else { continue };
        let (call, says, names) = match scope.callee(words) {
            None | Some(Callee::Builtin(_)) => {
                let Some(entry) = GLOSSARY.find("function", called.text) else { continue };
                let names = entry.parameters().into_iter().flatten().map(String::from).collect();
                (entry.written.to_owned(), Some(entry.meaning.clone()), names)
            }
            Some(callee) => {
                let symbol = Symbol::Callable(callee);
                let call = format!("{}{}", name(program, symbol), type_suffix(program, symbol));
                (call, label(program, symbol).cloned(), typed_names(program, parameters(program, callee)))
            }
        };
        let active = Some(commas.min(names.len().saturating_sub(1)) as u32);
        let parameter = |name| ParameterInformation { label: ParameterLabel::Simple(name), documentation: None };
        let signature = SignatureInformation {
            label: call,
            documentation: says.map(|says| Documentation::String(bilingual(&says))),
            parameters: Some(names.into_iter().map(parameter).collect()),
            active_parameter: None,
        };
        return Some(SignatureHelp {
            signatures: vec![signature],
            active_signature: Some(0),
            active_parameter: active,
        });
    }
}
