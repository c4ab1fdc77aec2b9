//! Runs a pack's Rhai scripts, with no way out and a limit on everything.

mod compiled;
mod limits;
mod mistakes;
mod sandbox;
mod sorting;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};

use rhai::debugger::{DebuggerCommand, DebuggerEvent};
use rhai::{AST, Array, CallFnOptions, Dynamic, Engine, EvalAltResult, Map};
use tiaowen_lang::program::{Script, ScriptId, Site, Type};
use tiaowen_lang::{Text, text};

pub(crate) use compiled::Scripts;
pub use compiled::script_functions;
use sandbox::Setting;

use super::{Cause, Evaluator, Fault, Value};
use crate::Figure;
use crate::explain::trace::Note;

/// After this many calls past a limit, a script is not run for the neighbouring records.
const MAX_RUNAWAYS: usize = 3;

type Failure = Box<EvalAltResult>;
/// What went wrong in a script, and on which line.
type Mistake = (Text, usize);

/// A call that ran past a limit.
pub(super) struct Runaway {
    script: ScriptId,
    arguments: String,
    error: Value,
    /// What other calls give, once there have been enough like this one.
    not_run: Value,
}

static ENGINE: LazyLock<Engine> = LazyLock::new(sandbox::engine);

fn number(value: &Dynamic) -> Option<f64> {
    value.as_float().ok().or_else(|| value.as_int().ok().map(|whole| whole as f64)).filter(|number| number.is_finite())
}

fn call(engine: &Engine, ast: &AST, name: &str, arguments: Array, setting: Setting) -> Result<Dynamic, Failure> {
    limits::start();
    engine.call_fn_with_options(CallFnOptions::new().with_tag(setting), &mut rhai::Scope::new(), ast, name, arguments)
}

/// Rhai drops the line of an error past a limit, so the call is made again, step by step, to see where it stops.
fn last_line(ast: &AST, name: &str, arguments: Array, setting: Setting) -> Option<usize> {
    let (mut engine, line) = (sandbox::engine(), Arc::new(AtomicUsize::new(0)));
    let seen = line.clone();
    // Rhai marks its debugger as deprecated only to say that it may change.
    #[allow(deprecated)]
    engine.register_debugger(
        |_, debugger| debugger,
        move |_, event, _, _, position| {
            if let (DebuggerEvent::Step, Some(line)) = (event, position.line()) {
                seen.store(line, Relaxed);
            }
            Ok(DebuggerCommand::StepInto)
        },
    );
    let stopped = call(&engine, ast, name, arguments, Setting { notes: None, ..setting }).is_err();
    Some(line.load(Relaxed)).filter(|&line| stopped && line > 0)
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

    fn result(&mut self, value: &Dynamic, ty: &Type) -> Option<Value> {
        match ty {
            Type::Number(unit) => {
                number(value).map(|number| unit.to_si(number)).filter(|si| si.is_finite()).map(Value::Number)
            }
            Type::Choice(choice) => {
                let position =
                    self.program.vocabulary[*choice].values.iter().position(|one| one.name == value.to_string());
                position.map(|position| Value::Choice(position as u32))
            }
            Type::List(item) => {
                let items =
                    value.read_lock::<Array>()?.iter().map(|one| self.result(one, item)).collect::<Option<_>>()?;
                Some(self.heap.list(items))
            }
            _ => value.as_bool().ok().map(Value::Bool),
        }
    }

    fn results(&mut self, script: &Script, returned: Dynamic) -> Result<Value, Text> {
        let program = self.program;
        let wrong = |ty: &Type, name: &str| match (program.describe(ty), name) {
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
        let types = script.parameters.iter().map(|parameter| &parameter.ty);
        let arguments = match self.arguments(values.iter().copied().zip(types)) {
            Ok(arguments) => arguments,
            Err(undecided) => return undecided,
        };
        let runaways = || self.runaways.iter().filter(|runaway| runaway.script == id);
        if let Some(same) = runaways().find(|runaway| runaway.arguments == format!("{arguments:?}")) {
            return same.error;
        }
        if let Some(last) = runaways().nth(MAX_RUNAWAYS - 1) {
            return last.not_run;
        }
        let ast = match scripts.compiled(self.program, id) {
            Ok(ast) => ast,
            Err(mistake) => return self.script_error(id, site, mistake.clone()),
        };
        let setting = Setting { vocabulary: self.rules.shared_vocabulary(), notes: shown.is_some().then(Arc::default) };
        let returned = call(&ENGINE, ast, &script.name, arguments.clone(), setting.clone());
        if let Some((shown, Ok(mut notes))) = shown.zip(setting.notes.as_ref().map(|notes| notes.lock())) {
            shown.append(&mut notes);
        }
        let (why, line) = match returned {
            Ok(returned) => match self.results(script, returned) {
                Ok(value) => return value,
                Err(why) => (why, None),
            },
            Err(failure) if failure.unwrap_inner().is_system_exception() => {
                let (why, spelt) = (mistakes::explain(*failure).0, format!("{arguments:?}"));
                let line = last_line(ast, &script.name, arguments, setting)
                    .unwrap_or_else(|| scripts.first_line(id, &script.name));
                return self.runaway(id, spelt, site, (why, line));
            }
            Err(failure) => mistakes::explain(*failure),
        };
        self.script_error(id, site, (why, line.unwrap_or_else(|| scripts.first_line(id, &script.name))))
    }

    fn script_error(&mut self, id: ScriptId, site: Site, (Text { zh, en }, line): Mistake) -> Value {
        let path = &self.program[id].path;
        let message = text!("脚本 {path}:{line} 出错：{zh}", "the script failed at {path}:{line}: {en}");
        self.heap.fail(Fault { message, site, cause: Cause::Own, script: Some((id, line)) })
    }

    fn runaway(&mut self, id: ScriptId, arguments: String, site: Site, (why, line): Mistake) -> Value {
        let (error, Text { zh, en }) = (self.script_error(id, site, (why.clone(), line)), why);
        let path = &self.program[id].path;
        let message = text!(
            "脚本 {path} 没有运行，因为它已在此前 {MAX_RUNAWAYS} 次调用中超限：{zh}",
            "the script {path} was not run, because {MAX_RUNAWAYS} earlier calls were stopped: {en}"
        );
        let fault = Fault { message, site, cause: Cause::SharedLimit, script: Some((id, line)) };
        let not_run = self.heap.fail(fault);
        self.runaways.push(Runaway { script: id, arguments, error, not_run });
        error
    }
}
