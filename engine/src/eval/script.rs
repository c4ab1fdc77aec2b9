//! Runs a pack's Rhai scripts, with no way out and a limit on everything.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, Mutex, OnceLock};

use rhai::debugger::{DebuggerCommand, DebuggerEvent};
use rhai::packages::{self, Package as _};
use rhai::{
    AST, Array, CallFnOptions, Dynamic, Engine, EvalAltResult, Map, NativeCallContext, ParseErrorType, Position,
};
use tiaowen_lang::program::{Program, Script, ScriptId, Site, Type};
use tiaowen_lang::{Diagnostic, File, Text, Unit, text};

use crate::eval::script_data::{self, MAX_ITEMS};
use crate::eval::{Evaluator, Fault, Value};
use crate::explain::trace::Note;
use crate::{Figure, Pack, Shown};

const MAX_OPERATIONS: u64 = 1_000_000;
const MAX_CALL_DEPTH: usize = 32;
const MAX_EXPRESSION_DEPTH: usize = 64;
/// How many variables, and how many functions, there may be.
const MAX_NAMES: usize = 1000;
const MAX_STRING_BYTES: usize = 10_000;
const MAX_SCRIPT_BYTES: usize = 1 << 20;
/// How many steps and tables one call may add to a trace.
const MAX_NOTES: usize = 200;
/// After this many calls past a limit, a script gives that error at once for the neighbouring records.
const MAX_RUNAWAYS: usize = 3;

/// The steps that a script has shown so far; none when no trace is wanted.
type Notes = Option<Arc<Mutex<Vec<Note>>>>;
type Failure = Box<EvalAltResult>;

static ENGINE: LazyLock<Engine> = LazyLock::new(sandbox);

/// A raw engine has no output, and the packages here have no `sleep`. Imports and the clock are compiled out.
fn sandbox() -> Engine {
    let mut engine = Engine::new_raw();
    packages::ArithmeticPackage::new().register_into_engine(&mut engine);
    packages::LogicPackage::new().register_into_engine(&mut engine);
    packages::BasicMathPackage::new().register_into_engine(&mut engine);
    packages::BasicIteratorPackage::new().register_into_engine(&mut engine);
    packages::BasicArrayPackage::new().register_into_engine(&mut engine);
    packages::BasicMapPackage::new().register_into_engine(&mut engine);
    packages::BasicStringPackage::new().register_into_engine(&mut engine);
    engine
        .disable_symbol("eval")
        // What `this` holds is not a variable, and so could not be weighed.
        .disable_symbol("this")
        .set_max_operations(MAX_OPERATIONS)
        .set_max_call_levels(MAX_CALL_DEPTH)
        .set_max_expr_depths(MAX_EXPRESSION_DEPTH, MAX_EXPRESSION_DEPTH)
        .set_max_string_size(MAX_STRING_BYTES)
        .set_max_array_size(MAX_ITEMS)
        .set_max_map_size(MAX_ITEMS)
        .set_max_variables(MAX_NAMES)
        .set_max_functions(MAX_NAMES)
        .set_fail_on_invalid_map_property(true)
        .register_fn("show", show)
        .register_fn("show_table", show_table);
    script_data::watch(&mut engine);
    use std::cmp::Ordering;
    type Test = fn(Ordering) -> bool;
    let tests: [(&str, Test); 4] = [
        ("above", Ordering::is_gt),
        ("below", Ordering::is_lt),
        ("at_least", Ordering::is_ge),
        ("at_most", Ordering::is_le),
    ];
    for (name, test) in tests {
        engine.register_fn(name, move |a: Dynamic, b: Dynamic| -> Result<bool, Failure> {
            let (a, b) = number(&a).zip(number(&b)).ok_or_else(|| format!("`{name}` compares two finite numbers"))?;
            Ok(test(crate::eval::number::compare(a, b)))
        });
    }
    engine
}

/// Rhai drops the line of an error past a limit, so the call is made again, step by step, to see where it stops.
fn last_line(ast: &AST, name: &str, arguments: Array) -> Option<usize> {
    let (mut engine, line) = (sandbox(), Arc::new(AtomicUsize::new(0)));
    let seen = line.clone();
    // Rhai marks its debugger as deprecated only to say that it may change.
    #[allow(deprecated)]
    engine.register_debugger(
        |_, debugger| debugger,
        move |_, event, _, _, position| {
            position.line().filter(|_| matches!(event, DebuggerEvent::Step)).inspect(|&line| seen.store(line, Relaxed));
            Ok(DebuggerCommand::StepInto)
        },
    );
    script_data::start();
    let stopped = engine.call_fn::<Dynamic>(&mut rhai::Scope::new(), ast, name, arguments).is_err();
    Some(line.load(Relaxed)).filter(|&line| stopped && line > 0)
}

fn number(value: &Dynamic) -> Option<f64> {
    value.as_float().ok().or_else(|| value.as_int().ok().map(|whole| whole as f64)).filter(|number| number.is_finite())
}

fn unit(symbol: &str) -> Result<Unit, Failure> {
    if symbol.is_empty() {
        Ok(Unit::none())
    } else {
        Unit::parse(symbol).ok_or_else(|| format!("there is no unit `{symbol}`").into())
    }
}

fn shown(value: &Dynamic, unit: &Unit) -> Shown {
    match (number(value), value.as_bool()) {
        (Some(number), _) => Shown::Number(Figure::new(unit.to_si(number), unit)),
        (_, Ok(yes)) => Shown::Bool(yes),
        _ => Shown::Text(value.to_string()),
    }
}

/// Adds to the trace, if one is wanted. The arguments are checked either way, so that a trace cannot change a result.
fn note(context: &NativeCallContext, make: impl FnOnce() -> Note) {
    let notes = context.tag().and_then(|tag| tag.clone().try_cast::<Notes>()).flatten();
    if let Some(mut notes) = notes.as_ref().and_then(|notes| notes.lock().ok()).filter(|notes| notes.len() < MAX_NOTES)
    {
        notes.push(make());
    }
}

fn show(context: NativeCallContext, zh: &str, en: &str, value: Dynamic, symbol: &str) -> Result<(), Failure> {
    let unit = unit(symbol)?;
    note(&context, || Note::Step { label: Text::new(zh, en), value: shown(&value, &unit) });
    Ok(())
}

fn show_table(context: NativeCallContext, zh: &str, en: &str, headings: Array, rows: Array) -> Result<(), Failure> {
    let mut columns = Vec::new();
    for heading in headings {
        let parts: Vec<String> = heading.into_array().unwrap_or_default().iter().map(Dynamic::to_string).collect();
        let [zh, en, symbol] = parts.as_slice() else {
            return Err("a column is [\"中文\", \"English\", \"unit\"]".into());
        };
        columns.push((Text::new(zh, en), unit(symbol)?));
    }
    let rows: Vec<Array> = rows.into_iter().map(|row| row.into_array().unwrap_or_default()).collect();
    if rows.iter().any(|row| row.len() != columns.len()) {
        return Err("each row is an array with one value for each column".into());
    }
    note(&context, || {
        let rows = rows
            .iter()
            .map(|row| row.iter().zip(&columns).map(|(value, (_, unit))| shown(value, unit)).collect())
            .collect();
        Note::Table { title: Text::new(zh, en), rows, columns }
    });
    Ok(())
}

/// What went wrong in a script, and on which line.
type Mistake = (Text, usize);

type Compiled = Result<AST, Mistake>;

/// Each declared script's file, compiled when it is first called.
pub(crate) struct Scripts(Vec<(Arc<File>, OnceLock<Compiled>)>);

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

    fn compiled(&self, program: &Program, id: ScriptId) -> &Compiled {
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
    fn first_line(&self, id: ScriptId, name: &str) -> usize {
        let file = &self.0[id.index()].0;
        file.line(file.text.find(&format!("fn {name}")).unwrap_or(0))
    }
}

impl Evaluator<'_> {
    /// An argument as the script sees it; otherwise the value that stops the call.
    fn argument(&mut self, value: Value, ty: &Type) -> Result<Dynamic, Value> {
        Ok(match (value, ty) {
            (Value::Number(si), _) => ty.unit().map_or(si, |unit| Figure::tidy(si, unit)).into(),
            (Value::Bool(yes), _) => yes.into(),
            (Value::Choice(position), Type::Choice(choice)) => {
                self.program.vocabulary[*choice].values[position as usize].name.as_str().into()
            }
            (Value::Items(index), Type::List(item)) => {
                let items = self.heap.items(index).to_vec();
                self.arguments(items.into_iter().map(|value| (value, &**item)))?.into()
            }
            _ => self.text(value).ok_or(value)?.into(),
        })
    }

    fn arguments<'t>(&mut self, values: impl Iterator<Item = (Value, &'t Type)>) -> Result<Array, Value> {
        let converted: Vec<_> = values.map(|(value, ty)| self.argument(value, ty)).collect();
        let stops: Vec<_> = converted.iter().filter_map(|one| one.as_ref().err().copied()).collect();
        if stops.is_empty() { Ok(converted.into_iter().flatten().collect()) } else { Err(self.heap.undecided(&stops)) }
    }

    fn result(&self, value: &Dynamic, ty: &Type) -> Option<Value> {
        match ty {
            Type::Number(unit) => {
                number(value).map(|number| unit.to_si(number)).filter(|si| si.is_finite()).map(Value::Number)
            }
            Type::Choice(choice) => {
                let position =
                    self.program.vocabulary[*choice].values.iter().position(|one| one.name == value.to_string());
                position.map(|position| Value::Choice(position as u32))
            }
            _ => value.as_bool().ok().map(Value::Bool),
        }
    }

    fn results(&mut self, script: &Script, returned: Dynamic) -> Result<Value, Text> {
        let wrong = |ty: &Type, name: &str| match (self.program.describe(ty), name) {
            (Text { zh, en }, "") => text!("它应返回{zh}", "it must return {en}"),
            (Text { zh, en }, _) => text!("它返回的 `{name}` 应是{zh}", "it must return {en} as `{name}`"),
        };
        if let [only] = script.results.as_slice()
            && only.name.is_empty()
        {
            return self.result(&returned, &only.ty).ok_or_else(|| wrong(&only.ty, ""));
        }
        let map = returned.try_cast::<Map>().unwrap_or_default();
        let results = script.results.iter().map(|result| {
            map.get(result.name.as_str())
                .and_then(|value| self.result(value, &result.ty))
                .ok_or_else(|| wrong(&result.ty, &result.name))
        });
        let results = results.collect::<Result<_, _>>()?;
        Ok(self.heap.list(results))
    }

    /// Calls a script. If `shown` is given, the steps that the script shows are put in it.
    pub(crate) fn run_script(
        &mut self,
        id: ScriptId,
        values: &[Value],
        site: Site,
        shown: Option<&mut Vec<Note>>,
    ) -> Value {
        let (script, scripts) = (&self.program[id], &self.rules.scripts);
        let arguments =
            match self.arguments(values.iter().copied().zip(script.parameters.iter().map(|parameter| &parameter.ty))) {
                Ok(arguments) => arguments,
                Err(undecided) => return undecided,
            };
        if let Some(&(_, error)) = self.runaways.iter().filter(|runaway| runaway.0 == id).nth(MAX_RUNAWAYS - 1) {
            return error;
        }
        let notes: Notes = shown.is_some().then(Arc::default);
        let mut ran_away = false;
        let outcome = scripts.compiled(self.program, id).as_ref().map_err(Mistake::clone).and_then(|ast| {
            let options = CallFnOptions::new().with_tag(notes.clone());
            script_data::start();
            let returned =
                ENGINE.call_fn_with_options(options, &mut rhai::Scope::new(), ast, &script.name, arguments.clone());
            let start = || scripts.first_line(id, &script.name);
            let returned = returned.map_err(|failure| {
                ran_away = failure.unwrap_inner().is_system_exception();
                let (why, line) = explain(*failure);
                let line = if ran_away { last_line(ast, &script.name, arguments) } else { line };
                (why, line.unwrap_or_else(start))
            })?;
            self.results(script, returned).map_err(|why| (why, start()))
        });
        if let Some((shown, Ok(mut notes))) = shown.zip(notes.as_ref().map(|notes| notes.lock())) {
            shown.append(&mut notes);
        }
        outcome.unwrap_or_else(|(Text { zh, en }, line)| {
            let path = &script.path;
            let message = text!("脚本 {path}:{line} 出错：{zh}", "the script failed at {path}:{line}: {en}");
            let error = self.heap.fail(Fault { message, site, script: Some((id, line)) });
            self.runaways.extend(ran_away.then_some((id, error)));
            error
        })
    }
}

fn explain_syntax(mistake: &ParseErrorType) -> Text {
    match mistake {
        ParseErrorType::ExprTooDeep => text!(
            "表达式嵌套超过 {MAX_EXPRESSION_DEPTH} 层的上限",
            "an expression nests past the limit of {MAX_EXPRESSION_DEPTH}"
        ),
        ParseErrorType::TooManyFunctions => {
            text!("函数超过 {MAX_NAMES} 个的上限", "it is past the limit of {MAX_NAMES} functions")
        }
        other => Text::same(other.to_string()),
    }
}

/// The innermost cause of a failure, and the innermost line that is known.
fn explain(mut failure: EvalAltResult) -> (Text, Option<usize>) {
    let line = failure.position().line();
    failure.set_position(Position::NONE);
    let why = match failure {
        EvalAltResult::ErrorInFunctionCall(_, _, inner, _) => {
            let (why, inner_line) = explain(*inner);
            return (why, inner_line.or(line));
        }
        EvalAltResult::ErrorTooManyOperations(_) => {
            text!("运算超过 {MAX_OPERATIONS} 次的上限", "it ran past the limit of {MAX_OPERATIONS} operations")
        }
        EvalAltResult::ErrorStackOverflow(_) => {
            text!("调用嵌套超过 {MAX_CALL_DEPTH} 层的上限", "its calls nest past the limit of {MAX_CALL_DEPTH}")
        }
        EvalAltResult::ErrorDataTooLarge(..) => text!(
            "一个值超过 {MAX_ITEMS} 项或 {MAX_STRING_BYTES} 字节文字的上限",
            "a value is past the limit of {MAX_ITEMS} items, or {MAX_STRING_BYTES} bytes of text"
        ),
        EvalAltResult::ErrorTooManyVariables(_) => {
            text!("变量超过 {MAX_NAMES} 个的上限", "it is past the limit of {MAX_NAMES} variables")
        }
        EvalAltResult::ErrorTerminated(why, _) => why.try_cast().unwrap_or_default(),
        EvalAltResult::ErrorRuntime(thrown, _) => Text::same(thrown.to_string()),
        other => Text::same(other.to_string()),
    };
    (why, line)
}
