//! A pack's table, set out as it is printed.

use tiaowen_engine::trace::{Form, Term};
use tiaowen_lang::program::{Table, TableId, Type};

use super::Author;
use crate::document::{Block, RichText, Span, TableBlock};
use crate::wording::math::Math;
use crate::wording::names::Names;
use crate::wording::say;

impl Names<'_> {
    /// What a key is called: by what a formula gives it, or else by an input of its name or type.
    fn key_heading(&self, table: &Table, position: usize, arguments: Option<&[Term]>) -> RichText {
        match arguments.and_then(|arguments| arguments.get(position)) {
            Some(Term { form: Form::Name(name), .. }) if !name.label.is_empty() => {
                let symbol = self.symbol(&name.name, &name.symbol).map(RichText::from);
                return RichText::joined(
                    [RichText::prose(name.label.get(self.language))].into_iter().chain(symbol),
                    " ",
                );
            }
            Some(term) if !matches!(term.form, Form::Literal) => return self.symbols(term).into(),
            _ => {}
        }
        let (key, inputs) = (&table.keys[position], &self.program.vocabulary.inputs);
        let namesake = inputs.iter().find(|input| input.name == key.name && input.ty.fits(&key.ty));
        let alike = || inputs.iter().find(|input| matches!(key.ty, Type::Choice(_)) && input.ty == key.ty);
        let value = || self.program.values.iter().find(|value| matches!(key.ty, Type::Choice(_)) && value.ty == key.ty);
        let label = namesake.or_else(alike).map(|input| &input.label).or_else(|| value().map(|value| &value.label));
        match label.filter(|label| !label.is_empty()) {
            Some(label) => RichText::prose(label.get(self.language)),
            None if Math::is_symbol(&key.name) || !key.name.is_ascii() => Math::symbol(&key.name).into(),
            None => {
                let number = position + 1;
                say!(self, "条件 {number}", "Key {number}").into()
            }
        }
    }

    /// A table's title, with how it is read.
    fn table_title(&self, table: &Table, key_headings: &[RichText]) -> RichText {
        let label = self.callee_label(&table.label, true);
        let mut notes = Vec::new();
        if table.interpolated {
            let keys = key_headings.iter().zip(&table.interpolates).filter(|(_, is)| **is).map(|(key, _)| key.clone());
            let [before, after] = self.pick(["按", "线性内插"], ["linear in ", ""]);
            notes.push(RichText::from(before).then(RichText::joined(keys, self.pick("、", " and "))).then(after));
        }
        if table.cells().any(|cell| cell.is_dash()) {
            notes.push(match table.dash_forbids {
                true => self.pick("“—”表示不允许", "a dash is not permitted").into(),
                false => self.pick("“—”表示无值", "a dash has no value").into(),
            });
        }
        let title = RichText::from(self.pick("表\u{3000}", "Table: ")).then(RichText::prose(&label));
        let [open, between, close] = self.pick(["（", "；", "）"], [" (", "; ", ")"]);
        if notes.is_empty() { title } else { title.then(open).then(RichText::joined(notes, between)).then(close) }
    }
}

impl Author<'_> {
    /// Nothing, if it has been set out already. `arguments` are what the formula that first uses it gives it.
    pub(super) fn table(&mut self, id: TableId, arguments: Option<&[Term]>) -> Vec<Block> {
        let (names, table) = (self.names, &self.names.program[id]);
        if !self.shown.insert(id) {
            return Vec::new();
        }
        let keys = Vec::from_iter((0..table.keys.len()).map(|position| names.key_heading(table, position, arguments)));
        let mut headings = keys.clone();
        match table.keys.last().filter(|_| !table.columns.is_empty()) {
            Some(across) => {
                let name = headings.pop().unwrap_or_default();
                let patterns = table.columns.iter().flat_map(|column| &column.keys);
                headings.extend(
                    patterns.map(|pattern| name.clone().then(Span::Break).then(names.pattern(pattern, across))),
                );
            }
            None => headings.push(RichText::prose(&names.callee_label(&table.label, true))),
        }
        let rows = table.rows.iter().map(|row| {
            let keys =
                row.keys.iter().zip(&table.keys).map(|(pattern, key)| RichText::from(names.pattern(pattern, key)));
            keys.chain(row.cells.iter().map(|cell| names.cell(table, cell, arguments.unwrap_or_default()).into()))
                .collect()
        });
        let grid = TableBlock { shares: vec![1; headings.len()], headings, rows: rows.collect() };
        vec![Block::Lead(names.table_title(table, &keys)), Block::Table(grid)]
    }
}
