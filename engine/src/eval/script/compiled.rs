//! Finds and compiles a pack's scripts, and tells what is wrong with them before they run.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, LazyLock, OnceLock};

use rhai::{AST, ASTNode, Expr, Stmt};
use tiaowen_lang::program::{Program, Script, ScriptId};
use tiaowen_lang::{Diagnostic, File, Text, nearest, text};

use super::mistakes::explain_syntax;
use super::{ENGINE, Mistake};
use crate::Pack;

const MAX_SCRIPT_BYTES: usize = 1 << 20;
/// What Rhai itself answers, with any number of arguments.
const RHAI_KEYWORDS: [&str; 9] =
    ["Fn", "call", "curry", "type_of", "is_def_var", "is_def_fn", "is_shared", "print", "debug"];

/// Each function that the sandbox has, with its number of parameters.
static GIVEN: LazyLock<BTreeSet<(String, usize)>> = LazyLock::new(|| {
    let signature = |function: rhai::FuncInfo| Some((function.metadata.name.to_string(), function.metadata.num_params));
    ENGINE.collect_fn_metadata(None, signature, true).into_iter().filter(|(name, _)| is_name(name)).collect()
});

/// The names of the functions that a script is given, in order.
pub fn script_functions() -> Vec<&'static str> {
    let mut names: Vec<_> = GIVEN.iter().map(|(name, _)| name.as_str()).collect();
    names.dedup();
    names
}

/// Rhai treats operators and properties as functions too.
fn is_name(name: &str) -> bool {
    name.chars().all(|c| c.is_alphanumeric() || c == '_')
}

type Compiled = OnceLock<Result<AST, Mistake>>;

/// Each declared script's file, compiled when it is first wanted.
pub(crate) struct Scripts(Vec<(Arc<File>, Compiled)>);

impl Scripts {
    /// A script is looked up among its pack's own files, so no path can lead out of the pack.
    pub fn find(program: &Program, packs: &[Pack], errors: &mut Vec<Diagnostic>) -> Self {
        let file = |script: &Script| {
            let (declared, path) = (&program[script.path_site.file], &script.path);
            packs[declared.pack.index()].file(path).filter(|_| Pack::is_script(path)).cloned().unwrap_or_else(|| {
                let error =
                    Diagnostic::error("script", text!("规则包中没有脚本 `{path}`", "the pack has no script `{path}`"));
                let help = text!(
                    "路径从规则包的文件夹算起，且不能越出它",
                    "the path starts at the pack's folder, and cannot leave it"
                );
                errors.push(error.at(&declared.file, script.path_site.span).help(help));
                File::new(path, "")
            })
        };
        Self(program.scripts.iter().map(file).map(|file| (file, OnceLock::new())).collect())
    }

    pub(super) fn compiled(&self, program: &Program, id: ScriptId) -> &Result<AST, Mistake> {
        let ((file, compiled), script) = (&self.0[id.index()], &program[id]);
        compiled.get_or_init(|| {
            if file.text.len() > MAX_SCRIPT_BYTES {
                let limit = MAX_SCRIPT_BYTES >> 20;
                return Err((text!("脚本超过 {limit} MiB 的上限", "the script is over the limit of {limit} MiB"), 1));
            }
            let ast = ENGINE
                .compile(file.text.trim_start_matches('\u{feff}'))
                .map_err(|error| (explain_syntax(&error.0), error.1.line().unwrap_or(1)))?;
            let (name, count) = (&script.name, script.parameters.len());
            let defined = ast.iter_functions().any(|function| function.name == name && function.params.len() == count);
            if defined {
                Ok(ast)
            } else {
                Err((
                    text!("其中没有带 {count} 个参数的 `fn {name}`", "it has no `fn {name}` with {count} parameters"),
                    1,
                ))
            }
        })
    }

    pub fn compile_error(&self, program: &Program, id: ScriptId) -> Option<Diagnostic> {
        let (file, (Text { zh, en }, line)) = (&self.0[id.index()].0, self.compiled(program, id).as_ref().err()?);
        Some(
            Diagnostic::error("script", text!("脚本无法编译：{zh}", "the script does not compile: {en}"))
                .at(file, file.line_span(*line)),
        )
    }

    /// A script's file without its comments and spacing.
    pub fn compact(&self, id: ScriptId) -> String {
        let text = self.0[id.index()].0.text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        ENGINE.compact_script(&text).unwrap_or(text)
    }

    /// The line where a script's function starts, for an error that has no line of its own.
    pub(super) fn first_line(&self, id: ScriptId, name: &str) -> usize {
        let file = &self.0[id.index()].0;
        file.line(file.text.find(&format!("fn {name}")).unwrap_or(0))
    }

    /// An error for each call, in the files of some scripts, of a function that there isn't.
    pub fn unknown_calls(&self, program: &Program, scripts: impl Iterator<Item = ScriptId>) -> Vec<Diagnostic> {
        let by_file: BTreeMap<_, _> = scripts.map(|id| (&self.0[id.index()].0.path, id)).collect();
        by_file.into_values().flat_map(|id| self.unknown_calls_in_file(program, id)).collect()
    }

    fn unknown_calls_in_file(&self, program: &Program, id: ScriptId) -> Vec<Diagnostic> {
        let (file, Ok(ast)) = (&self.0[id.index()].0, self.compiled(program, id)) else { return Vec::new() };
        let own: Vec<_> = ast.iter_functions().map(|function| (function.name, function.params.len())).collect();
        let known = || GIVEN.iter().map(|(name, count)| (name.as_str(), *count)).chain(own.iter().copied());
        let (calls, properties) = calls_and_properties(ast);
        let is_known = |call: &Call| {
            // A map's property may hold a closure, which is called as a method is.
            let may_be_own_method =
                call.is_method && (properties.contains(&call.name) || own.contains(&(&call.name, call.arguments - 1)));
            may_be_own_method
                || RHAI_KEYWORDS.contains(&&*call.name)
                || known().any(|one| one == (&call.name, call.arguments))
        };
        let report = |Call { name, arguments, line, .. }: &Call| {
            let names = || known().map(|(name, _)| name);
            let error = if names().any(|known| known == name) {
                let message =
                    text!("`{name}` 不接受 {arguments} 个参数", "`{name}` does not take {arguments} arguments");
                Diagnostic::error("script", message)
            } else {
                let help = match nearest(name, names()) {
                    Some(near) => text!("是否想写 `{near}`？", "did you mean `{near}`?"),
                    None => text!(
                        "脚本只能调用本文件中的函数，以及语言参考中列出的函数",
                        "a script can call its own file's functions, and those that the language reference lists"
                    ),
                };
                Diagnostic::error(
                    "script",
                    text!(
                        "脚本调用了不存在的函数 `{name}`",
                        "the script calls `{name}`, and there is no such function"
                    ),
                )
                .help(help)
            };
            error.at(file, file.line_span(*line))
        };
        calls.iter().filter(|call| !is_known(call)).map(report).collect()
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Call {
    line: usize,
    name: String,
    /// A method's first is the value that it is called on.
    arguments: usize,
    is_method: bool,
}

fn calls_and_properties(ast: &AST) -> (BTreeSet<Call>, BTreeSet<String>) {
    let (mut calls, mut properties) = (BTreeSet::new(), BTreeSet::new());
    ast.walk(&mut |path| {
        let mut called = |call: &rhai::FnCallExpr, at: &rhai::Position, is_method: bool| {
            if is_name(&call.name) {
                let (line, arguments) = (at.line().unwrap_or(1), call.args.len() + usize::from(is_method));
                calls.insert(Call { line, name: call.name.to_string(), arguments, is_method });
            }
        };
        match path.last() {
            Some(ASTNode::Expr(Expr::FnCall(call, at)) | ASTNode::Stmt(Stmt::FnCall(call, at))) => {
                called(call, at, false)
            }
            Some(ASTNode::Expr(Expr::MethodCall(call, at))) => called(call, at, true),
            Some(ASTNode::Expr(Expr::Property(property, _))) => _ = properties.insert(property.2.to_string()),
            Some(ASTNode::Expr(Expr::Map(map, _))) => {
                properties.extend(map.0.iter().map(|(key, _)| key.name.to_string()))
            }
            Some(ASTNode::Expr(Expr::DynamicConstant(constant, _))) => {
                let map = constant.read_lock::<rhai::Map>();
                properties.extend(map.iter().flat_map(|map| map.keys()).map(ToString::to_string));
            }
            _ => {}
        }
        true
    });
    (calls, properties)
}
