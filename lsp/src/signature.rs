//! Signature help.

use tiaowen_lang::Text;
use tiaowen_lang::check::Symbol;
use tiaowen_lang::program::Callee;
use tower_lsp::lsp_types::{Documentation, ParameterInformation, ParameterLabel, SignatureHelp, SignatureInformation};

use crate::describe::{both, label, name, parameters, typed_names, typing};
use crate::scope::Scope;
use crate::view::{View, open_bracket};

const OVER_RECORDS: &str = "value for record in list";

/// The functions that the language has: each one's name, its parameters, and what it gives.
pub const BUILT_IN: &[(&str, &str, &str, &str)] = &[
    ("given", "input", "工程是否给出了该输入项或记录", "Whether the project gave this input, or such a record"),
    ("stated", "input, …", "都已给出则为是，否则待定", "True if all are given, and otherwise unknown"),
    ("missing", "input", "待定，需要该输入项或记录", "Unknown, needing this input or these records"),
    ("min", "first, second", "最小值；也可用于一组记录", "The least; also over records"),
    ("max", "first, second", "最大值；也可用于一组记录", "The greatest; also over records"),
    ("sum", OVER_RECORDS, "总和", "The sum"),
    ("mean", OVER_RECORDS, "平均值", "The mean"),
    ("count", "record in list where condition", "记录条数", "How many records"),
    ("all", "condition for record in list", "是否每条记录都满足", "Whether every record meets it"),
    ("any", "condition for record in list", "是否有记录满足", "Whether some record meets it"),
    ("list", OVER_RECORDS, "各记录的值，供脚本或图使用", "Each record's value, for a script or a plot"),
    ("low", "range", "范围的下限", "The lower end"),
    ("high", "range", "范围的上限", "The upper end"),
    ("abs", "value", "绝对值", "The size, without its sign"),
    ("sqrt", "value", "平方根", "The square root"),
    ("ceil", "value", "向上取整", "Rounded up to a whole number"),
    ("floor", "value", "向下取整", "Rounded down to a whole number"),
    ("ln", "value", "自然对数", "The natural logarithm"),
    ("exp", "value", "e 的幂", "e to this power"),
    ("sin", "angle", "正弦", "The sine"),
    ("cos", "angle", "余弦", "The cosine"),
    ("tan", "angle", "正切", "The tangent"),
    ("atan", "value", "反正切", "The angle with this tangent"),
];

/// How a built-in function is called, and what it gives.
pub fn built_in(name: &str) -> Option<(String, Text)> {
    let &(_, parameters, zh, en) = BUILT_IN.iter().find(|one| one.0 == name)?;
    Some((format!("{name}({parameters})"), Text::new(zh, en)))
}

pub fn help(view: &View, offset: usize) -> Option<SignatureHelp> {
    let (scope, program) = (Scope::at(view, offset), view.program);
    let mut words = scope.before.as_slice();
    loop {
        let (open, commas) = open_bracket(words)?;
        let is_call = words[open].text == "(";
        words = &words[..open];
        let Some(called) = words.last().filter(|_| is_call) else { continue };
        let (call, says, names) = match scope.callee(words) {
            None | Some(Callee::Builtin(_)) => {
                let Some((call, says)) = built_in(called.text) else { continue };
                let names = call[called.text.len() + 1..call.len() - 1].split(", ").map(String::from).collect();
                (call, Some(says), names)
            }
            Some(callee) => {
                let symbol = Symbol::Callable(callee);
                let call = format!("{}{}", name(program, symbol), typing(program, symbol));
                (call, label(program, symbol).cloned(), typed_names(program, parameters(program, callee)))
            }
        };
        let active = Some(commas.min(names.len().saturating_sub(1)) as u32);
        let parameter = |name| ParameterInformation { label: ParameterLabel::Simple(name), documentation: None };
        let signature = SignatureInformation {
            label: call,
            documentation: says.map(|says| Documentation::String(both(&says))),
            parameters: Some(names.into_iter().map(parameter).collect()),
            active_parameter: active,
        };
        return Some(SignatureHelp {
            signatures: vec![signature],
            active_signature: Some(0),
            active_parameter: active,
        });
    }
}
