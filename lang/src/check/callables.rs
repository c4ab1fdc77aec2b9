//! Declares and checks what can be called: functions, scripts and tables.

use super::types::poison;
use super::values::Pending;
use super::{Checker, Def, Env, Placed, Symbol};
use crate::program::*;
use crate::syntax::ast::{self, Space};
use crate::vocabulary::Band;
use crate::{Unit, text};

impl<'a> Checker<'a> {
    pub(super) fn declare_callables(&mut self) {
        self.collect_amendments();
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

    fn register(&mut self, env: &Env, name: &'a ast::Name, callee: Callee) {
        let (site, typed) = (env.site(name.span), name.text.as_str());
        if Builtin::parse(typed).is_some()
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
    fn stated_type(&mut self, file: FileId, parameter: &ast::Parameter) -> Option<Type> {
        let declared = parameter.ty.as_ref().map(|ty| self.type_named(file, ty));
        declared.or_else(|| {
            let choice = self.choice_named(file, &parameter.name.text)?;
            self.mention(Site { file, span: parameter.name.span }, Symbol::Choice(choice));
            Some(Type::Choice(choice))
        })
    }

    fn parameters(&mut self, file: FileId, written: &[ast::Parameter]) -> Vec<Parameter> {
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
        let body = self.expr(env, &written.body, None);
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
            path: written.file.text.clone(),
            path_site: env.site(written.file.span),
            provenance,
        };
        if script
            .results
            .iter()
            .any(|result| !matches!(result.ty, Type::Number(_) | Type::Bool | Type::Choice(_) | Type::Any))
        {
            self.error(
                "type",
                script.provenance.site,
                text!("脚本只能返回数值、是否或选项", "a script returns only numbers, yes or no, and choices"),
            );
        }
        self.program.scripts.push(script);
        self.register(env, &about.name, Callee::Script(id));
    }

    pub(super) fn declare_table(&mut self, env: Env, written: &'a ast::Table, provenance: Provenance) {
        let id = TableId::new(self.program.tables.len());
        self.program.tables.push(Table {
            name: written.about.name.text.clone(),
            pack: env.pack,
            clause: env.clause,
            label: written.about.label.clone(),
            keys: Vec::new(),
            ty: Type::Any,
            interpolated: written.interpolated,
            columns: Vec::new(),
            rows: Vec::new(),
            provenance,
        });
        self.register(&env, &written.about.name, Callee::Table(id));
        self.pending.insert(Def::Table(id), Pending::Table(Env { subject: None, ..env }, written));
    }

    /// A key's type, as declared or as its first band shows it.
    fn key_type(&mut self, file: FileId, written: &ast::Table, position: usize) -> Type {
        let patterns = written.rows.iter().filter_map(|row| row.keys.get(position));
        let bands =
            patterns.clone().filter_map(|key| if let ast::Pattern::Band(band) = key { Some(band) } else { None });
        let mut edges = bands
            .chain(written.columns.iter().filter(|_| position == 1))
            .flat_map(|band| band.low.iter().chain(&band.high));
        let key = &written.keys[position];
        let shown = edges.clone().find(|edge| edge.0.unit.is_some()).or(edges.next()).filter(|_| key.ty.is_none());
        let yes_or_no = |key: &ast::Pattern| matches!(key, ast::Pattern::Names(names) if ["true", "false"].contains(&names[0].text.as_str()));
        if let Some((quantity, _)) = shown {
            return self.quantity(file, quantity).ty;
        }
        if key.ty.is_none() && patterns.clone().any(yes_or_no) {
            return Type::Bool;
        }
        if !written.whole && key.ty.is_none() {
            return self.stated_type(file, key).unwrap_or(Type::Any);
        }
        self.parameters(file, std::slice::from_ref(key)).remove(0).ty
    }

    fn pattern(&mut self, env: &Env, written: &ast::Pattern, ty: &Type) -> Pattern {
        let names = match written {
            ast::Pattern::Band(band) => return Pattern::Band(self.band(env.file, band, ty)),
            ast::Pattern::Names(names) if names.len() == 1 && names[0].text == "otherwise" => {
                return Pattern::Otherwise;
            }
            ast::Pattern::Names(names) => names,
        };
        let values = names.iter().filter_map(|name| {
            let path = ast::Path { segments: vec![ast::Segment::Name(name.clone())], span: name.span };
            let value = self.path(env, &path, Some(ty));
            match (self.expect(&value, ty), value.node) {
                (true, Node::Choice(position)) => Some(position),
                (true, Node::Bool(yes)) => Some(yes.into()),
                _ => None,
            }
        });
        Pattern::Values(values.collect())
    }

    pub(super) fn check_table(&mut self, id: TableId, env: &Env, written: &ast::Table) {
        let site = self.program[id].provenance.site;
        let key = |position: usize| Parameter {
            name: written.keys[position].name.text.clone(),
            ty: self.key_type(env.file, written, position),
        };
        let keys: Vec<_> = (0..written.keys.len()).map(key).collect();
        self.program[id].keys = keys.clone();
        let has_columns = written.interpolated && keys.len() == 2;
        let fault = match () {
            _ if !written.whole => return,
            _ if !(1..=2).contains(&keys.len()) => Some(text!("表有一个或两个键", "a table has one key or two")),
            _ if written.rows.is_empty() => Some(text!("表中没有行", "this table has no rows")),
            _ if has_columns == written.columns.is_empty() => Some(text!(
                "有两个键的插值表才有 `columns` 行，且必须有",
                "a `columns` line belongs in an interpolated table of two keys, and only there"
            )),
            _ => None,
        };
        if let Some(fault) = fault {
            return self.error("table", site, fault);
        }
        let columns: Vec<_> = written.columns.iter().map(|band| self.band(env.file, band, &keys[1].ty)).collect();
        let (key_count, cell_count) = if has_columns { (1, columns.len()) } else { (keys.len(), 1) };
        let mut rows: Vec<Row> = Vec::new();
        for row in &written.rows {
            let site = env.site(row.span);
            if (row.keys.len(), row.cells.len()) != (key_count, cell_count) {
                self.error(
                    "table",
                    site,
                    text!(
                        "每行应有 {key_count} 个键、{cell_count} 个值",
                        "each row has {key_count} before `=>` and {cell_count} after it"
                    ),
                );
                continue;
            }
            let keys = row.keys.iter().zip(&keys).map(|(pattern, key)| self.pattern(env, pattern, &key.ty)).collect();
            let cells = row.cells.iter().map(|cell| self.expr(env, cell, None)).collect();
            rows.push(Row { keys, cells, site });
        }
        let cells = || rows.iter().flat_map(|row| &row.cells);
        // A cell with a unit shows the type, so that the error is on the cell that lacks one.
        let model =
            cells().find(|cell| cell.ty != Type::Number(Unit::none()) && cell.ty != Type::Any).or(cells().next());
        let ty = model.map_or(Type::Any, |cell| cell.ty.clone());
        cells().for_each(|cell| _ = self.expect(cell, &ty));
        if written.interpolated {
            model.map(|cell| self.unit_of(cell));
            let points =
                rows.iter().map(|row| if let Pattern::Band(band) = row.keys[0] { band } else { Band::default() });
            self.check_points(&points.collect::<Vec<_>>(), site);
            self.check_points(&columns, site);
        }
        let table = &mut self.program[id];
        (table.ty, table.columns, table.rows) = (ty, columns, rows);
    }

    fn check_points(&mut self, points: &[Band], table: Site) {
        let mut previous = f64::NEG_INFINITY;
        for (position, band) in points.iter().enumerate() {
            let edge = band.low.or(band.high);
            let is_point = match (band.low, band.high) {
                (Some(low), Some(high)) => low.at == high.at,
                (None, Some(high)) => position == 0 && high.included,
                (Some(low), None) => position + 1 == points.len() && low.included,
                (None, None) => false,
            };
            match edge.filter(|edge| is_point && edge.at > previous) {
                Some(edge) => previous = edge.at,
                None => {
                    let help = text!(
                        "只有第一个可写 `up to`，最后一个可写 `at least`",
                        "only the first may be `up to`, and the last `at least`"
                    );
                    return self.error_with(
                        "table",
                        edge.map_or(table, |edge| edge.site),
                        text!(
                            "插值表的键应是递增的单个数值",
                            "an interpolated table's keys are single numbers that rise"
                        ),
                        help,
                    );
                }
            }
        }
    }
}
