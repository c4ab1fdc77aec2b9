//! A pack's tables, methods and empirical formulas, in words.

use tiaowen_engine::trace::{Form, Lookup, Term, symbolic};
use tiaowen_engine::{Datum, Shown};
use tiaowen_lang::program::{Builtin, Callee, Expr, Parameter, Pattern, Row, ScriptId, Table, Type};
use tiaowen_lang::vocabulary::{Band, Edge};

use super::math::Math;
use super::names::Names;
use super::{push_new, say};

impl Names<'_> {
    /// A name with its value: `b = 2.6 m`.
    pub fn equated(&self, term: &Term) -> Math {
        let parts = [self.symbols(term), self.value(&term.value)];
        match (&term.form, &term.value) {
            (Form::Literal, _) | (_, Shown::Unknown) => self.symbols(term),
            (_, Shown::Bool(_)) => self.reasons(term),
            (_, Shown::Choice { .. }) => self.phrase("{0}为{1}", "{0} {1}", parts),
            _ => Math::joined(parts, &Math::Sign("=")),
        }
    }

    /// Which table gave a value in `formula`, by what, and from which rows.
    pub(super) fn lookup(&self, lookup: &Lookup, formula: &Term) -> Math {
        let table = &self.program[lookup.table];
        let arguments = formula.arguments_of(Callee::Table(lookup.table));
        let keys = arguments.iter().take(table.keys.len()).map(|key| self.equated(key));
        let rows = table.rows.iter().filter(|row| lookup.rows.contains(&row.site)).map(|row| {
            let cells = row.cells.iter().map(|cell| self.cell(table, cell, arguments));
            Math::Row(vec![self.row_keys(table, row), Math::word(" → "), Math::listed(cells, self.pick("、", ", "))])
        });
        let parts = [
            Math::Row(Math::in_text(&self.callee_label(&table.label, true))),
            Math::listed(keys, self.pick("、", ", ")),
            Math::listed(rows, self.pick("；", "; ")),
        ];
        match (table.interpolated, arguments.is_empty()) {
            (true, false) => self.phrase("按{1}在“{0}”表中内插：{2}", "interpolated in “{0}” at {1}: {2}", parts),
            (false, false) => self.phrase("按{1}查“{0}”表：{2}", "from the table “{0}”, with {1}: {2}", parts),
            (_, true) => self.phrase("查“{0}”表：{2}", "from the table “{0}”: {2}", parts),
        }
    }

    /// A cell's number or formula. `arguments` are what a call gave the table, if that is known.
    pub fn cell(&self, table: &Table, cell: &Expr, arguments: &[Term]) -> Math {
        let own = table.parameters();
        let given = (arguments.len() == own.len()).then_some(arguments);
        self.symbols(&symbolic(self.program, cell, &own, given))
    }

    fn row_keys(&self, table: &Table, row: &Row) -> Math {
        let keys = row.keys.iter().zip(&table.keys).map(|(pattern, key)| Math::word(self.pattern(pattern, key)));
        Math::listed(keys, self.pick("，", ", "))
    }

    /// The values of a key that a row or a column is for.
    pub fn pattern(&self, pattern: &Pattern, key: &Parameter) -> String {
        match pattern {
            Pattern::Otherwise => self.pick("其他", "otherwise").to_owned(),
            Pattern::Values(values) => {
                let datum = |value| if key.ty == Type::Bool { Datum::Bool(value == 1) } else { Datum::Choice(value) };
                let shown = values.iter().map(|&value| Shown::of_input(self.program, &key.ty, Some(datum(value))));
                self.list(shown.map(|value| value.text(self.language)))
            }
            Pattern::Band(band) => self.band(band, &key.ty),
        }
    }

    pub fn band(&self, band: &Band, ty: &Type) -> String {
        let at = |edge: Edge| Shown::of_input(self.program, ty, Some(Datum::Number(edge.at))).text(self.language);
        let end = |edge: Edge, signs: [&str; 2]| format!("{} {}", signs[usize::from(edge.included)], at(edge));
        match (band.low, band.high) {
            (Some(low), Some(high)) if low.at == high.at => at(low),
            (Some(low), Some(high)) if low.included && high.included => {
                [at(low), at(high)].join(self.pick("～", " to "))
            }
            (low, high) => {
                let ends =
                    low.map(|low| end(low, [">", "≥"])).into_iter().chain(high.map(|high| end(high, ["<", "≤"])));
                ends.collect::<Vec<_>>().join(self.pick(" 且 ", " and "))
            }
        }
    }

    /// The method that a script follows, with its formula if the pack gives one.
    pub fn method_in_words(&self, id: ScriptId) -> Math {
        let script = &self.program[id];
        let (name, method) =
            (self.callee_label(&script.label, false), script.method.get(self.language).trim_end_matches(['。', '.']));
        let said = match (script.label.is_empty(), method.is_empty()) {
            (true, true) => say!(self, "按规则包规定的步骤计算", "worked out by the steps that the pack lays down"),
            (true, false) => method.to_owned(),
            (false, true) => say!(self, "计算方法：{name}", "method: {name}"),
            (false, false) => say!(self, "{name}：{method}", "{name}: {method}"),
        };
        Math::Row(Math::in_text(&said))
    }

    /// The units that an empirical formula takes its numbers in.
    pub fn empirical_units(&self, formula: &Term) -> Option<Math> {
        let mut units = Vec::new();
        self.gather_units(formula, &mut units);
        let said = |units| self.phrase("经验公式，式中{0}", "an empirical formula, with {0}", [units]);
        (!units.is_empty()).then(|| said(Math::listed(units, self.pick("，", ", "))))
    }

    fn gather_units(&self, term: &Term, units: &mut Vec<Math>) {
        term.parts().into_iter().for_each(|part| self.gather_units(part, units));
        let Form::Builtin(builtin @ (Builtin::NumberIn | Builtin::Empirical), arguments) = &term.form else { return };
        let Some(one) = arguments.get(1).and_then(|unit| unit.value.figure()) else { return };
        let what = match builtin {
            Builtin::NumberIn => self.symbols(&arguments[0]),
            _ => Math::word(self.pick("结果", "the result")),
        };
        if !one.unit.symbol().is_empty() {
            push_new(units, self.phrase("{0}以{1}计", "{0} in {1}", [what, Math::word(one.unit.to_string())]));
        }
    }
}
