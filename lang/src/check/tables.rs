//! Checks tables: their keys, rows and columns, and the rows that amendments change.

use super::amend::Change;
use super::types::{give_unit, poison};
use super::values::Pending;
use super::{Checker, Def, Env, Symbol};
use crate::program::*;
use crate::syntax::ast::{self, Form};
use crate::vocabulary::{Band, ChoiceId};
use crate::{Diagnostic, Unit, text};

/// What a table's first line says of its rows.
struct Heading<'a> {
    written: &'a ast::Table,
    keys: Vec<Parameter>,
    /// The keys and the other parameters, as formulas in cells see them.
    parameters: Vec<(ast::Name, Type)>,
    /// The type after `->`. With one, numbers may be written without their units.
    result: Option<Type>,
}

impl<'a> Checker<'a> {
    pub(super) fn declare_table(&mut self, env: Env, written: &'a ast::Table, provenance: Provenance) {
        let id = TableId::new(self.program.tables.len());
        self.program.tables.push(Table {
            name: written.about.name.text.clone(),
            pack: env.pack,
            clause: env.clause,
            label: written.about.label.clone(),
            keys: Vec::new(),
            extras: Vec::new(),
            ty: Type::Any,
            interpolated: written.interpolated.is_some(),
            interpolates: Vec::new(),
            dash_forbids: written.dash_forbids,
            columns: Vec::new(),
            rows: Vec::new(),
            provenance,
        });
        self.register(&env, &written.about.name, Callee::Table(id));
        self.pending.insert(Def::Table(id), Pending::Table(Env { subject: None, ..env }, written));
    }

    pub(super) fn check_table(&mut self, id: TableId, env: &Env, written: &'a ast::Table) {
        let heading = self.heading(id, env, written);
        let site = self.program[id].provenance.site;
        if !written.whole {
            return;
        }
        if heading.keys.len() < 1 + usize::from(!written.columns.is_empty()) {
            let message = text!(
                "表至少有一个键；有 `columns` 行时至少两个",
                "a table has a key, and with a `columns` line at least two"
            );
            return self.error("table", site, message);
        }
        if written.rows.is_empty() {
            return self.error("table", site, text!("表中没有行", "this table has no rows"));
        }
        let column = |pattern: &ast::Pattern| Row {
            keys: vec![self.pattern(env, &heading, pattern, heading.keys.len() - 1)],
            cells: Vec::new(),
            site: env.site(pattern.span()),
            amended: None,
        };
        self.program[id].columns = written.columns.iter().map(column).collect();
        self.program[id].rows = written.rows.iter().filter_map(|row| self.row(env, &heading, row)).collect();
        for change in self.row_changes.remove(&id).unwrap_or_default() {
            self.change_row(id, env, &heading, change);
        }
        let mut rows = std::mem::take(&mut self.program[id].rows);
        self.check_using_names(env, &written.using, rows.iter().flat_map(|row| &row.cells));
        self.program[id].ty = self.cell_type(&heading, &mut rows);
        self.program[id].rows = rows;
        self.check_points(id);
    }

    fn heading(&mut self, id: TableId, env: &Env, written: &'a ast::Table) -> Heading<'a> {
        let key = |position: usize| Parameter {
            name: written.keys[position].name.text.clone(),
            ty: self.key_type(env.file, written, position),
        };
        let keys: Vec<_> = (0..written.keys.len()).map(key).collect();
        let extras = self.parameters(env.file, &written.extras);
        let names = written.keys.iter().chain(&written.extras).map(|parameter| parameter.name.clone());
        let parameters: Vec<_> = names.zip(keys.iter().chain(&extras).map(|parameter| parameter.ty.clone())).collect();
        for (position, (name, ty)) in parameters.iter().enumerate() {
            let site = env.site(name.span);
            match parameters[..position].iter().find(|other| other.0.text == name.text) {
                Some((first, _)) if position >= keys.len() => self.duplicate(site, env.site(first.span)),
                // A key that is named after its choice is a mention of that.
                _ if matches!(ty, Type::Choice(_)) => {}
                _ => self.mention(site, Symbol::Local(site)),
            }
        }
        self.program[id].interpolates = self.interpolated_keys(env, written, &keys);
        (self.program[id].keys, self.program[id].extras) = (keys.clone(), extras);
        let result = written.result.as_ref().map(|ty| self.type_named(env.file, ty));
        Heading { written, keys, parameters, result }
    }

    /// A key's type, as declared or as its first band shows it.
    fn key_type(&mut self, file: FileId, written: &ast::Table, position: usize) -> Type {
        let key = &written.keys[position];
        let columns = written.columns.iter().filter(|_| position + 1 == written.keys.len());
        let patterns = written.rows.iter().filter_map(|row| row.keys.get(position)).chain(columns);
        let bands =
            patterns.clone().filter_map(|key| if let ast::Pattern::Band(band) = key { Some(band) } else { None });
        let mut edges = bands.flat_map(|band| band.low.iter().chain(&band.high));
        let yes_or_no = |key: &ast::Pattern| matches!(key, ast::Pattern::Names(names) if ["true", "false"].contains(&names[0].text.as_str()));
        if key.ty.is_none() {
            if let Some((quantity, _)) = edges.clone().find(|edge| edge.0.unit.is_some()).or(edges.next()) {
                return self.quantity(file, quantity).ty;
            }
            if patterns.clone().any(yes_or_no) {
                return Type::Bool;
            }
            if !written.whole {
                return self.stated_type(file, key).unwrap_or(Type::Any);
            }
        }
        self.parameters(file, std::slice::from_ref(key)).remove(0).ty
    }

    /// Those named after `interpolated in`, or with `interpolated` alone, every key that is a number.
    fn interpolated_keys(&mut self, env: &Env, written: &ast::Table, keys: &[Parameter]) -> Vec<bool> {
        let Some(named) = &written.interpolated else { return vec![false; keys.len()] };
        let is_number = |key: &Parameter| matches!(key.ty, Type::Number(_) | Type::Any);
        let numbers: Vec<_> = keys.iter().filter(|key| is_number(key)).map(|key| key.name.clone()).collect();
        for ast::Name { text: typed, span } in named {
            match written.keys.iter().find(|key| key.name.text == *typed && numbers.contains(typed)) {
                Some(key) => self.mention(env.site(*span), Symbol::Local(env.site(key.name.span))),
                None => {
                    let message =
                        text!("`{typed}` 不是这个表的数值键", "`{typed}` is not a key of this table that is a number");
                    self.unknown(env.site(*span), message, &numbers);
                }
            }
        }
        if numbers.is_empty() && named.is_empty() {
            let message =
                text!("这个表没有可插值的数值键", "this table has no key that is a number, to interpolate in");
            self.error("table", env.site(written.about.name.span), message);
        }
        let is_meant = |key: &Parameter| named.is_empty() || named.iter().any(|name| name.text == key.name);
        keys.iter().map(|key| is_number(key) && is_meant(key)).collect()
    }

    fn pattern(&mut self, env: &Env, heading: &Heading, written: &ast::Pattern, key: usize) -> Pattern {
        let ty = &heading.keys[key].ty;
        match (written, ty) {
            (ast::Pattern::Band(band), _) => {
                let bare_numbers_in =
                    ty.unit().filter(|_| heading.result.is_some() && heading.written.keys[key].ty.is_some());
                Pattern::Band(self.band_in(env.file, band, ty, bare_numbers_in))
            }
            (ast::Pattern::Names(names), _) if names.len() == 1 && names[0].text == "otherwise" => Pattern::Otherwise,
            (ast::Pattern::Names(names), _) => {
                Pattern::Values(names.iter().filter_map(|name| self.key_value(env, name, ty)).collect())
            }
            (ast::Pattern::Between(between), &Type::Choice(choice)) if self.is_ordered(ty) => {
                Pattern::Values(self.values_between(env, between, choice).unwrap_or_default())
            }
            (ast::Pattern::Between(between), _) => {
                if *ty != Type::Any {
                    let message = text!(
                        "分档的两端应是数，或有次序的选项",
                        "a band's ends are numbers, or values of an `ordered` choice"
                    );
                    self.error("type", env.site(between.span), message);
                }
                Pattern::Values(Vec::new())
            }
        }
    }

    /// The position of a choice's value; for yes or no, 1 or 0.
    fn key_value(&mut self, env: &Env, name: &ast::Name, ty: &Type) -> Option<u32> {
        let path = ast::Path { segments: vec![ast::Segment::Name(name.clone())], span: name.span };
        let value = self.path(env, &path, Some(ty));
        match (self.expect(&value, ty), value.node) {
            (true, Node::Choice(position)) => Some(position),
            (true, Node::Bool(yes)) => Some(yes.into()),
            _ => None,
        }
    }

    fn values_between(&mut self, env: &Env, written: &ast::Between, choice: ChoiceId) -> Option<Vec<u32>> {
        let ty = Type::Choice(choice);
        let start = match &written.low {
            Some((name, included)) => self.key_value(env, name, &ty)? + u32::from(!included),
            None => 0,
        };
        let end = match &written.high {
            Some((name, included)) => self.key_value(env, name, &ty)? + u32::from(*included),
            None => self.program.vocabulary[choice].values.len() as u32,
        };
        if start > end || start == end && written.low.is_some() && written.high.is_some() {
            self.error(
                "band",
                env.site(written.span),
                text!("这一档不含任何选项", "this band holds none of the values"),
            );
        }
        Some((start..end).collect())
    }

    /// A row with no cells is one that an amendment withdraws.
    fn row(&mut self, env: &Env, heading: &Heading, written: &ast::Row) -> Option<Row> {
        let (site, columns) = (env.site(written.span), heading.written.columns.len());
        let (key_count, cell_count) = (heading.keys.len() - usize::from(columns > 0), columns.max(1));
        if written.keys.len() != key_count || ![0, cell_count].contains(&written.cells.len()) {
            let message = text!(
                "每行应有 {key_count} 个键、{cell_count} 个值",
                "each row has {key_count} before `=>` and {cell_count} after it"
            );
            self.error("table", site, message);
            return None;
        }
        let keys =
            written.keys.iter().enumerate().map(|(key, pattern)| self.pattern(env, heading, pattern, key)).collect();
        let cells = written.cells.iter().map(|cell| self.cell(env, heading, cell)).collect();
        Some(Row { keys, cells, site, amended: None })
    }

    fn cell(&mut self, env: &Env, heading: &Heading, written: &ast::Expr) -> Expr {
        let (site, result) = (env.site(written.span), heading.result.as_ref());
        if let Form::Dash = written.form {
            return Expr { node: Node::Apply(Callee::Builtin(Builtin::Dash), Vec::new()), ty: Type::Any, site };
        }
        // A choice's value stays one, though a key has its name.
        let is_choice_value = written.path().and_then(ast::Path::bare).is_some_and(|name| {
            result.is_none()
                && self
                    .program
                    .vocabulary
                    .choices
                    .iter()
                    .flat_map(|choice| &choice.values)
                    .any(|value| value.name == name.text)
        });
        if is_choice_value || is_constant(written) {
            let mut cell = self.expr(env, written, result);
            if let Some(unit) = result.and_then(Type::unit) {
                give_unit(&mut cell, unit);
            }
            return cell;
        }
        let env = Env { parameters: heading.parameters.clone(), ..env.clone() };
        let formula = self.formula(&env, written, &heading.written.using, result);
        self.bounded(formula)
    }

    /// The type that all the cells must have. Among ranges, a number is a range with both its ends there.
    fn cell_type(&mut self, heading: &Heading, rows: &mut [Row]) -> Type {
        let has_ranges = rows.iter().flat_map(|row| &row.cells).any(|cell| matches!(cell.ty, Type::Range(_)));
        let cells = || rows.iter().flat_map(|row| &row.cells).filter(|cell| cell.ty != Type::Any);
        let is_bare = |cell: &&Expr| cell.ty.unit() == Some(&Unit::none());
        // A cell with a unit shows the type, so that the error is on the cell that lacks one.
        let model = cells().find(|cell| !is_bare(cell)).or(cells().next()).cloned();
        let Some(single) = heading.result.clone().or(model.as_ref().map(|cell| cell.ty.clone())) else {
            return Type::Any;
        };
        let (single, ty) = match single {
            Type::Number(unit) | Type::Range(unit) if has_ranges => (Type::Number(unit.clone()), Type::Range(unit)),
            other => (other.clone(), other),
        };
        for cell in rows.iter_mut().flat_map(|row| &mut row.cells) {
            if !matches!(cell.ty, Type::Number(_)) {
                self.expect(cell, &ty);
            } else if self.expect(cell, &single) && has_ranges {
                let ends = Box::new([cell.clone(), cell.clone()]);
                *cell = Expr { node: Node::Binary(Op::To, ends), ty: ty.clone(), site: cell.site };
            }
        }
        if let Some(model) = model.filter(|_| heading.written.interpolated.is_some()) {
            self.unit_of(&Expr { ty: single, ..poison(model.site) });
        }
        ty
    }

    fn change_row(&mut self, id: TableId, env: &Env, heading: &Heading, change: Change<'a>) {
        let (Some((action, _, written)), file) = (change.row(), change.block_site.file) else { return };
        let Some(row) = self.row(&Env { file, ..env.clone() }, heading, written) else { return };
        let row = Row { amended: Some(Provenance { amendment: change.amendment, ..self.provenance(row.site) }), ..row };
        let table = &mut self.program[id];
        let found = table.rows.iter().position(|old| old.has_keys_of(&row, |_| false));
        match (action, found) {
            (Action::Add, None) => {
                let position = place_of(table, &row);
                table.rows.insert(position, row);
            }
            (Action::Replace, Some(old)) if table.rows[old].amended.is_none() => table.rows[old] = row,
            (Action::Withdraw, Some(old)) if table.rows[old].amended.is_none() => {
                table.rows.remove(old);
                table.provenance.amendment = change.amendment;
            }
            (_, Some(old)) => {
                let (name, old) = (table.name.clone(), &table.rows[old]);
                let message = match old.amended {
                    Some(_) => text!("表 `{name}` 的这一行被修订了两次", "this row of `{name}` is amended twice"),
                    None => text!(
                        "表 `{name}` 已有这一行：请写 `replace row`",
                        "`{name}` already has this row: write `replace row`"
                    ),
                };
                let other = old.site;
                let error =
                    self.diagnostic("amendment", row.site, message).at(&self.program[other.file].file, other.span);
                self.report(row.site, error);
            }
            (_, None) => {
                let (name, declared) = (table.name.clone(), table.provenance.site);
                let error = Diagnostic::error(
                    "amendment",
                    text!("表 `{name}` 没有键与此相同的行", "`{name}` has no row with these keys"),
                )
                .at(&self.program[file].file, row.site.span)
                .at(&self.program[declared.file].file, declared.span)
                .help(text!(
                    "请照原行写出各键；新增一行请写 `add row`",
                    "write the keys as that row has them; for a new one, write `add row`"
                ));
                self.report(row.site, error);
            }
        }
    }

    /// Among rows that agree in their other keys, the points of an interpolated key must rise.
    fn check_points(&mut self, id: TableId) {
        let table = &self.program[id];
        let mut wrong = None;
        for (lines, first) in table.axes() {
            let keys = lines.first().map_or(0, |line| line.keys.len());
            for key in (0..keys).filter(|key| table.interpolates[first + key]) {
                let mut left: Vec<&Row> = lines.iter().collect();
                while let Some(&model) = left.first() {
                    let group: Vec<_> =
                        left.extract_if(.., |line| line.has_keys_of(model, |other| other == key)).collect();
                    wrong = wrong.or(first_wrong_point(&group, key));
                }
            }
        }
        if let Some(site) = wrong {
            let message =
                text!("插值的键应是递增的单个数值", "an interpolated key's values are single numbers that rise");
            let help = text!(
                "只有第一个可写 `up to`，最后一个可写 `at least`；别的键按档查时，请写 `interpolated in 键`",
                "only the first may be `up to`, and the last `at least`; if other keys are in bands, write `interpolated in KEY`"
            );
            self.error_with("table", site, message, help);
        }
    }
}

/// Whether a cell is a number or a range of numbers.
fn is_constant(cell: &ast::Expr) -> bool {
    match &cell.form {
        Form::Quantity(_) => true,
        Form::Negate(inner) | Form::Around(None, inner) => is_constant(inner),
        Form::Binary(Op::To, ends) => ends.iter().all(is_constant),
        _ => false,
    }
}

/// Where a new row goes: before the first that it only differs from by a lower point, and otherwise last.
fn place_of(table: &Table, new: &Row) -> usize {
    let points = |row: &Row| -> Vec<_> {
        row.keys.iter().zip(&table.interpolates).filter(|key| *key.1).map(|key| key.0.point()).collect()
    };
    let comes_after = |old: &Row| old.has_keys_of(new, |key| table.interpolates[key]) && points(old) > points(new);
    table.rows.iter().position(comes_after).unwrap_or(table.rows.len())
}

fn first_wrong_point(lines: &[&Row], key: usize) -> Option<Site> {
    let mut previous = f64::NEG_INFINITY;
    for (position, line) in lines.iter().enumerate() {
        let Band { low, high } = line.keys[key].band().copied().unwrap_or_default();
        let is_point = match (low, high) {
            (Some(low), Some(high)) => low.at == high.at,
            (None, Some(high)) => position == 0 && high.included,
            (Some(low), None) => position + 1 == lines.len() && low.included,
            (None, None) => false,
        };
        match low.or(high) {
            Some(edge) if is_point && edge.at > previous => previous = edge.at,
            edge => return Some(edge.map_or(line.site, |edge| edge.site)),
        }
    }
    None
}
