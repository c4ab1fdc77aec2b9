//! Declares what can be called, and checks functions and scripts.

use super::types::poison;
use super::values::Pending;
use super::{Checker, Def, Env, Placed, Symbol};
use crate::program::*;
use crate::syntax::ast::{self, Space};
use crate::text;

impl<'a> Checker<'a> {
    pub(super) fn declare_callables(&mut self) {
        for (pack, Placed { file, item }, amendment) in self.amended_items(Space::Callable) {
            let Some((_, name)) = item.key() else { continue };
            let env = Env { pack, ..self.env(file, None) };
            let provenance = Provenance { amendment, ..self.provenance(env.site(name.span)) };
            match &item.node {
                ast::Node::Function(written) => self.declare_function(env, written, provenance),
                ast::Node::Script(written) => self.declare_script(&env, written, provenance),
                ast::Node::Table(written) => self.declare_table(env, written, provenance),
                _ => {}
            }
        }
    }

    pub(super) fn register(&mut self, env: &Env, name: &'a ast::Name, callee: Callee) {
        let (site, typed) = (env.site(name.span), name.text.as_str());
        if Builtin::parse(typed).is_some_and(Builtin::is_reserved)
            || Fold::parse(typed).is_some_and(|fold| !fold.picks())
            || super::calls::PRESENCE.contains(&typed)
        {
            return self.error("reserved", site, text!("`{typed}` 是内置函数", "`{typed}` is a built-in function"));
        }
        let others = self.callables.entry(typed).or_default();
        let first = others.iter().find(|other| (other.0, other.1) == (env.pack, env.clause));
        match first.and_then(|first| Symbol::Callable(first.2).declaration(&self.program)) {
            Some(first) => self.duplicate(site, first),
            None => others.push((env.pack, env.clause, callee)),
        }
        self.mention(site, Symbol::Callable(callee));
    }

    /// The declared type of a parameter, or the choice that it is named after.
    pub(super) fn stated_type(&mut self, file: FileId, parameter: &ast::Parameter) -> Option<Type> {
        let declared = parameter.ty.as_ref().map(|ty| self.type_named(file, ty));
        declared.or_else(|| {
            let choice = self.choice_named(file, &parameter.name.text)?;
            self.mention(Site { file, span: parameter.name.span }, Symbol::Choice(choice));
            Some(Type::Choice(choice))
        })
    }

    pub(super) fn parameters(&mut self, file: FileId, written: &[ast::Parameter]) -> Vec<Parameter> {
        let mut parameters = Vec::new();
        for (position, parameter) in written.iter().enumerate() {
            let (site, name) = (Site { file, span: parameter.name.span }, &parameter.name.text);
            if let Some(first) = written[..position].iter().find(|other| other.name.text == *name) {
                self.duplicate(site, Site { file, span: first.name.span });
            }
            let ty = self.stated_type(file, parameter).unwrap_or_else(|| {
                let help = text!("例如 `{name}: m` 或 `{name}: number`", "such as `{name}: m` or `{name}: number`");
                self.error_with(
                    "type",
                    site,
                    text!("`{name}` 缺少单位或类型", "`{name}` needs a unit or a type"),
                    help,
                );
                Type::Any
            });
            parameters.push(Parameter { name: name.clone(), ty });
        }
        parameters
    }

    fn declare_function(&mut self, mut env: Env, written: &'a ast::Function, provenance: Provenance) {
        let (id, about) = (FunctionId::new(self.program.functions.len()), &written.about);
        let parameters = self.parameters(env.file, &written.parameters);
        for (written, parameter) in written.parameters.iter().zip(&parameters) {
            self.mention(env.site(written.name.span), Symbol::Local(env.site(written.name.span)));
            env.parameters.push((written.name.clone(), parameter.ty.clone()));
        }
        let body = poison(provenance.site);
        self.program.functions.push(Function {
            name: about.name.text.clone(),
            pack: env.pack,
            label: about.label.clone(),
            parameters,
            body,
            provenance,
        });
        self.register(&env, &about.name, Callee::Function(id));
        self.pending.insert(Def::Function(id), Pending::Function(env, written));
    }

    pub(super) fn check_function(&mut self, id: FunctionId, env: &Env, written: &ast::Function) {
        let result = written.result.as_ref().map(|ty| self.type_named(env.file, ty));
        let body = self.formula(env, &written.body, &written.using, result.as_ref());
        self.check_using_names(env, &written.using, std::iter::once(&body));
        if let Some(result) = &result {
            self.expect(&body, result);
        }
        self.program[id].body = self.bounded(body);
    }

    fn declare_script(&mut self, env: &Env, written: &'a ast::Script, provenance: Provenance) {
        let (id, about) = (ScriptId::new(self.program.scripts.len()), &written.about);
        let script = Script {
            name: about.name.text.clone(),
            pack: env.pack,
            label: about.label.clone(),
            parameters: self.parameters(env.file, &written.parameters),
            results: self.parameters(env.file, &written.results),
            method: written.says.clone(),
            path: written.file.text.clone(),
            path_site: env.site(written.file.span),
            provenance,
        };
        if script
            .results
            .iter()
            .any(|result| !matches!(result.ty.item(), Type::Number(_) | Type::Bool | Type::Choice(_) | Type::Any))
        {
            self.error(
                "type",
                script.provenance.site,
                text!(
                    "脚本只能返回数值、是否、选项或它们的列表",
                    "a script returns only numbers, yes or no, choices, and lists of those"
                ),
            );
        }
        self.program.scripts.push(script);
        self.register(env, &about.name, Callee::Script(id));
    }
}
