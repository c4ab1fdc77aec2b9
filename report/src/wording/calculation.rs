//! A trace, put into words and formulas that every format can lay out.

use tiaowen_engine::trace::{Form, Note, Reading, Step, Term, Trace, Working};
use tiaowen_engine::{Datum, Shown, Thing};
use tiaowen_lang::program::{Callee, Parameter, Pattern, Row, Source, Table, Type};
use tiaowen_lang::vocabulary::{Band, Edge};

use crate::wording::math::Math;
use crate::wording::{Words, push_new, say};

/// The working of one result or value.
pub(crate) struct Calculation {
    /// Why the check applies, or doesn't.
    pub conditions: Vec<Condition>,
    /// Each value, after those that it uses.
    pub lines: Vec<Line>,
    pub requirement: Option<Requirement>,
    pub inputs: Vec<Input>,
    /// Amendments, a source that is not the printed text, and what was too long to trace.
    pub remarks: Vec<String>,
}

pub(crate) struct Condition {
    pub asked: Math,
    pub found: Math,
    /// None if it is not known.
    pub holds: Option<bool>,
}

/// One value's calculation.
pub(crate) struct Line {
    /// What it is, and of which thing if not the subject.
    pub label: String,
    /// Its symbol, formula, numbers and result, with no repeats. They are equal to each other.
    pub chain: Vec<Math>,
    /// The number that the standard prints beside the formula.
    pub formula: Option<String>,
    /// Says that it is a default, or a range, that was assumed.
    pub assumption: Option<String>,
    /// Whether it is a number or a span, and not a range, a choice or a yes or no.
    pub is_number: bool,
    pub annotations: Annotations,
    pub rule: String,
}

/// What stands beside a formula.
#[derive(Default)]
pub(crate) struct Annotations {
    /// The branches taken, the table rows used, and the functions and scripts called.
    pub remarks: Vec<String>,
    /// What scripts showed.
    pub notes: Vec<Note>,
}

pub(crate) struct Requirement {
    pub symbols: Math,
    /// With the numbers put in, where a side is more than one number.
    pub numbers: Option<Math>,
    /// What is so: `179.1 kPa < 180 kPa`.
    pub found: Math,
    pub miss: Option<String>,
    pub annotations: Annotations,
}

pub(crate) struct Input {
    /// What it is, and of which thing if not the subject.
    pub label: String,
    pub name: String,
    /// None where formulas call it by its label.
    pub symbol: Option<Math>,
    /// None if it was not given.
    pub value: Option<String>,
    pub origin: String,
}

impl Line {
    pub fn equation(&self) -> Math {
        Math::joined(self.chain.iter().cloned(), &Math::Sign("="))
    }
}

impl Words<'_> {
    /// The calculation of a trace that was made for `subject`.
    pub fn calculation(&self, trace: &Trace, subject: Thing) -> Calculation {
        let condition = |term: &Term| Condition {
            asked: self.symbols(term),
            found: self.findings(term),
            holds: if let Shown::Bool(holds) = term.value { Some(holds) } else { None },
        };
        let requirement = trace.requirement.as_ref().map(|working| Requirement {
            symbols: self.symbols(&working.term),
            numbers: has_arithmetic(&working.term).then(|| self.numbers(&working.term)),
            found: self.findings(&working.term),
            miss: trace.miss.as_ref().map(|miss| self.miss(miss)),
            annotations: self.annotations(working),
        });
        let mut remarks: Vec<_> = trace.amendments.iter().map(|&amendment| self.amendment(amendment)).collect();
        let source = trace.source.label(self.language);
        if trace.source != Source::Printed {
            remarks.push(say!(self, "所用公式或数值的依据：{source}", "rests in part on {source}"));
        }
        if trace.abridged {
            remarks.push(say!(self, "记录过多的汇总只列出结果", "aggregates over many records show only their result"));
        }
        Calculation {
            conditions: trace.conditions.iter().map(condition).collect(),
            lines: trace.steps.iter().map(|step| self.line(step, subject)).collect(),
            requirement,
            inputs: trace.inputs.iter().map(|reading| self.input(reading, subject)).collect(),
            remarks,
        }
    }

    /// A condition for a check to apply, and how it came out.
    pub fn applies(&self, Condition { asked, found, holds }: &Condition) -> String {
        match holds {
            Some(true) => say!(self, "适用条件“{asked}”成立（{found}）", "applies if {asked}: yes ({found})"),
            Some(false) => say!(self, "适用条件“{asked}”不成立（{found}）", "applies if {asked}: no ({found})"),
            None => say!(self, "适用条件“{asked}”不能确定", "applies if {asked}: not known"),
        }
    }

    fn label_of(&self, label: &str, thing: Thing, subject: Thing) -> String {
        // What the two have in common goes without saying.
        let apart = self
            .facts
            .ancestry(thing)
            .take_while(|&above| above == thing || !self.facts.ancestry(subject).any(|own| own == above));
        let thing = apart
            .filter(|_| thing != subject)
            .map(|above| self.thing(above))
            .reduce(|below, above| format!("{above} / {below}"));
        thing.map_or_else(|| label.to_owned(), |thing| say!(self, "{label}（{thing}）", "{label} ({thing})"))
    }

    pub fn line(&self, step: &Step, subject: Thing) -> Line {
        let (value, term) = (&self.program[step.value], &step.working.term);
        let mut chain = vec![self.named(&value.name, &value.symbol, &value.label), self.symbols(term)];
        let is_test = matches!(term.value, Shown::Bool(_)) && !matches!(term.form, Form::Literal | Form::Name(_));
        if is_test {
            chain[1] = chain[1].clone().bracketed();
        } else if !matches!(term.form, Form::Name(_)) {
            chain.push(self.numbers(term));
        }
        if !matches!(step.result, Shown::Unknown | Shown::Error(_)) {
            chain.push(self.value(&step.result));
        }
        chain.dedup_by(|a, b| a.to_string() == b.to_string());
        let assumption = step.assumed.then(|| match term.value {
            Shown::Range(..) => say!(self, "未给出，按整个取值范围计", "not given; its whole range is assumed"),
            _ => say!(self, "未给出，取默认值", "not given; the default is assumed"),
        });
        Line {
            label: self.label_of(self.label(&value.label, &value.name), step.subject, subject),
            chain,
            formula: step.formula.clone(),
            assumption,
            is_number: matches!(step.result, Shown::Number(_) | Shown::Span(..)),
            annotations: self.annotations(&step.working),
            rule: self.rule(step.provenance.site),
        }
    }

    fn annotations(&self, working: &Working) -> Annotations {
        let mut remarks = Vec::new();
        let mut because: Vec<_> = working.because.iter().map(|term| self.reasons(term).to_string()).collect();
        because.dedup();
        if !because.is_empty() {
            let because = because.join(self.pick("；", "; "));
            remarks.push(say!(self, "其中 {because}", "where {because}"));
        }
        for lookup in working.lookups.iter().filter(|lookup| !lookup.rows.is_empty()) {
            let table = &self.program[lookup.table];
            let rows =
                table.rows.iter().filter(|row| lookup.rows.contains(&row.site)).map(|row| self.table_row(table, row));
            let (name, rows, rule) = (
                self.label(&table.label, &table.name),
                rows.collect::<Vec<_>>().join(" | "),
                self.rule(lookup.rows[0]),
            );
            let verb =
                if table.interpolated { self.pick("插值", "interpolated in") } else { self.pick("查表", "table") };
            let remark = say!(self, "{verb} {name}：{rows}（{rule}）", "{verb} {name}: {rows} ({rule})");
            push_new(&mut remarks, remark);
        }
        for callee in &working.calls {
            remarks.extend(match *callee {
                Callee::Function(id) => {
                    let (name, rule) = (&self.program[id].name, self.rule(self.program[id].provenance.site));
                    Some(say!(self, "函数 {name}（{rule}）", "function {name} ({rule})"))
                }
                Callee::Script(id) => {
                    let (name, path, pack) =
                        (&self.program[id].name, &self.program[id].path, self.pack(self.program[id].pack));
                    Some(say!(self, "脚本 {name}（{pack} {path}）", "script {name} ({pack} {path})"))
                }
                _ => None,
            });
        }
        Annotations { remarks, notes: working.notes.clone() }
    }

    /// A row of a table: its keys in words, and its cells as they are written.
    fn table_row(&self, table: &Table, row: &Row) -> String {
        let key = |(pattern, key): (&Pattern, &Parameter)| match pattern {
            Pattern::Otherwise => self.pick("其他", "otherwise").to_owned(),
            Pattern::Values(values) => {
                let datum = |value| if key.ty == Type::Bool { Datum::Bool(value == 1) } else { Datum::Choice(value) };
                self.list(
                    values
                        .iter()
                        .map(|&value| Shown::of_input(self.program, &key.ty, Some(datum(value))).text(self.language)),
                )
            }
            Pattern::Band(Band { low: Some(low), high: Some(high) }) if low.at == high.at => {
                self.program.text(low.site).to_owned()
            }
            Pattern::Band(band) => {
                let end = |edge: Option<Edge>, signs: [&str; 2]| {
                    edge.map(|edge| format!("{} {}", signs[usize::from(edge.included)], self.program.text(edge.site)))
                };
                end(band.low, [">", "≥"])
                    .into_iter()
                    .chain(end(band.high, ["<", "≤"]))
                    .collect::<Vec<_>>()
                    .join(self.pick(" 且 ", " and "))
            }
        };
        let cells = row
            .cells
            .iter()
            .map(|cell| self.program.text(cell.site).replace(" .. ", self.pick("～", " to ")).replace(" deg", "°"));
        format!(
            "{} → {}",
            row.keys.iter().zip(&table.keys).map(key).collect::<Vec<_>>().join(self.pick("；", "; ")),
            self.list(cells)
        )
    }

    fn input(&self, reading: &Reading, subject: Thing) -> Input {
        let input = &self.program.vocabulary[reading.input];
        Input {
            label: self.label_of(self.label(&input.label, &input.name), reading.subject, subject),
            name: input.name.clone(),
            symbol: Some(self.named(&input.name, &input.symbol, &input.label))
                .filter(|symbol| !matches!(symbol, Math::Word(_))),
            value: (reading.value != Shown::Unknown).then(|| reading.value.text(self.language)),
            origin: reading.origin.to_string(),
        }
    }

    /// A script's table as text: the headings with their units, and then the rows without.
    pub fn script_table(
        &self,
        columns: &[(tiaowen_lang::Text, tiaowen_lang::Unit)],
        rows: &[Vec<Shown>],
    ) -> Vec<Vec<String>> {
        let heading = |(label, unit): &(tiaowen_lang::Text, tiaowen_lang::Unit)| match label.get(self.language) {
            label if unit.symbol().is_empty() => label.to_owned(),
            label => format!("{label} ({unit})"),
        };
        let cell =
            |value: &Shown| value.figure().map_or_else(|| value.text(self.language), |figure| figure.digits.clone());
        std::iter::once(columns.iter().map(heading).collect())
            .chain(rows.iter().map(|row| row.iter().map(cell).collect()))
            .collect()
    }
}

/// Whether putting numbers into a condition shows more than its findings do.
fn has_arithmetic(term: &Term) -> bool {
    match &term.form {
        Form::Binary(op, sides) if op.precedence() <= tiaowen_lang::program::Op::To.precedence() => {
            sides.iter().any(has_arithmetic)
        }
        Form::Not(inner) => has_arithmetic(inner),
        Form::Binary(..) | Form::Negate(_) | Form::Builtin(..) | Form::Call { .. } => true,
        Form::Aggregate(over) => !over.terms.is_empty() && term.value.figure().is_some(),
        _ => false,
    }
}
