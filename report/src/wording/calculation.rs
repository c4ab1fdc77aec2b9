//! A trace, put into words and formulas that every format can lay out.

use std::collections::HashSet;

use tiaowen_engine::trace::{Form, Note, Reading, Step, Term, Trace, Working};
use tiaowen_engine::{Shown, Thing};
use tiaowen_lang::program::{Builtin, Callee, Fold, Op, Program, ScriptId, Source, Type};
use tiaowen_lang::{Text, Unit};

use super::condition::telling_parts;
use super::math::Math;
use super::{Setting, Words, push_new, say};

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
    /// A yes or no has one sentence instead, and a method with several results has nothing.
    pub chain: Vec<Math>,
    /// For a yes or no, what stands after its label where that is shown beside it.
    pub answer: Option<Math>,
    /// The number that the standard prints beside the formula.
    pub formula: Option<String>,
    /// Says that it is a default, or a range, that was assumed.
    pub assumption: Option<String>,
    /// Whether it is worked out, and does not merely state a constant or name another value.
    pub is_computed: bool,
    /// Whether it is a number or a span, and not a range, a choice or a yes or no.
    pub is_number: bool,
    /// Whether a reader can do without it: a list, or a yes or no about some other record.
    pub is_incidental: bool,
    pub annotations: Annotations,
    pub rule: String,
}

/// What stands beside a formula.
#[derive(Default)]
pub(crate) struct Annotations {
    /// Why its branches were taken.
    pub because: Option<Math>,
    /// The table rows used, the methods followed, and the units of an empirical formula.
    pub remarks: Vec<Math>,
    /// Where its tables, functions and scripts are written.
    pub rules: Vec<String>,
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

impl Annotations {
    pub fn all_remarks(&self) -> impl Iterator<Item = &Math> {
        self.because.iter().chain(&self.remarks)
    }
}

impl Words<'_> {
    /// The calculation of a trace that was made for `subject`.
    pub fn calculation(&self, trace: &Trace, subject: Thing) -> Calculation {
        let condition = |term: &Term| Condition {
            asked: self.asked(term),
            found: self.reasons(term),
            holds: if let Shown::Bool(holds) = term.value { Some(holds) } else { None },
        };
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
            requirement: self.requirement(trace),
            inputs: trace.inputs.iter().map(|reading| self.input(reading, subject)).collect(),
            remarks,
        }
    }

    pub fn requirement(&self, trace: &Trace) -> Option<Requirement> {
        let working = trace.requirement.as_ref()?;
        let found = self.findings(&working.term);
        // The findings on several conditions name their figures already.
        let is_worth_numbers =
            has_arithmetic(&working.term) && (self.setting != Setting::Paper || working.term.is_comparison());
        let numbers = is_worth_numbers.then(|| self.asked_in_numbers(&working.term));
        Some(Requirement {
            symbols: self.asked(&working.term),
            numbers: numbers.filter(|numbers| numbers.to_string() != found.to_string()),
            found,
            miss: trace.miss.as_ref().map(|miss| self.miss(miss)),
            annotations: self.annotations(working),
        })
    }

    /// A condition for a check to apply, and how it came out.
    pub fn applies(&self, Condition { asked, found, holds }: &Condition) -> Math {
        let parts = [asked.clone(), found.clone()];
        match holds {
            Some(true) if asked.to_string() == found.to_string() => self.phrase("适用：{0}", "applies: {0}", parts),
            Some(true) => self.phrase("适用于“{0}”的情形（{1}）", "applies if {0}: yes ({1})", parts),
            Some(false) => self.phrase("只适用于“{0}”的情形，而此处{1}", "applies if {0}: no ({1})", parts),
            None => self.phrase("适用条件“{0}”不能确定", "applies if {0}: not known", parts),
        }
    }

    fn label_of(&self, label: &str, thing: Thing, subject: Thing) -> String {
        // What the two have in common goes without saying.
        let apart =
            self.facts.ancestry(thing).take_while(|&above| !self.facts.ancestry(subject).any(|own| own == above));
        let thing = apart.map(|above| self.thing(above)).reduce(|below, above| format!("{above} / {below}"));
        thing.map_or_else(|| label.to_owned(), |thing| say!(self, "{label}（{thing}）", "{label} ({thing})"))
    }

    pub fn line(&self, step: &Step, subject: Thing) -> Line {
        let (value, term) = (&self.program[step.value], &step.working.term);
        let label = match &term.form {
            Form::Call { label, .. } if value.label.is_empty() && matches!(value.ty, Type::Record(_)) => {
                self.callee_label(label, false)
            }
            _ => self.label(&value.label, &value.name).to_owned(),
        };
        let assumption = step.assumed.then(|| match term.value {
            Shown::Range(..) => say!(self, "未给出，按整个取值范围计", "not given; its whole range is assumed"),
            _ if computes(step) => say!(self, "未给出，由其他输入推算", "not given; worked out from other inputs"),
            _ => say!(self, "未给出，取默认值", "not given; the default is assumed"),
        });
        Line {
            chain: match value.ty {
                Type::Record(_) => Vec::new(),
                Type::Bool => vec![self.with_reasons(self.said_or_denied(&label, step), step)],
                _ => self.chain(step),
            },
            answer: (value.ty == Type::Bool).then(|| self.with_reasons(self.value(&step.result), step)),
            label: self.label_of(&label, step.subject, subject),
            formula: step.formula.clone(),
            assumption,
            is_computed: computes(step),
            is_number: matches!(step.result, Shown::Number(_) | Shown::Span(..)),
            is_incidental: match value.ty {
                Type::Bool => !self.facts.ancestry(subject).any(|own| own == step.subject),
                Type::List(_) => true,
                _ => false,
            },
            annotations: self.annotations(&step.working),
            rule: self.rule(step.provenance.site),
        }
    }

    fn said_or_denied(&self, label: &str, step: &Step) -> Math {
        match step.result {
            Shown::Bool(holds) => self.statement_of(label, holds),
            _ => Math::word(say!(self, "“{label}”尚不能确定", "“{label}” is not known")),
        }
    }

    fn with_reasons(&self, said: Math, step: &Step) -> Math {
        let reasons = self.reasons(&step.working.term);
        if matches!(step.working.term.form, Form::Literal)
            || [said.to_string(), String::new()].contains(&reasons.to_string())
        {
            return said;
        }
        self.phrase("{0}（{1}）", "{0} ({1})", [said, reasons])
    }

    fn chain(&self, step: &Step) -> Vec<Math> {
        let (value, term) = (&self.program[step.value], &step.working.term);
        let mut chain = vec![self.named(&value.name, &value.symbol, &value.label)];
        let is_known = !matches!(step.result, Shown::Unknown | Shown::Error(_) | Shown::List(_));
        // The remark beside it says which table or method gave it.
        let is_method_result = matches!(&term.form, Form::Name(name) if name.name.contains('.'));
        let is_stated_range = matches!(term.form, Form::Binary(Op::To, _)) && !computes(step);
        if !(is_known && (matches!(term.form, Form::Call { .. }) || is_method_result || is_stated_range)) {
            chain.push(self.symbols(term));
        }
        if !matches!(term.form, Form::Name(_) | Form::Binary(Op::To, _)) {
            chain.push(self.numbers(term));
        }
        if is_known {
            chain.push(self.value(&step.result));
        }
        chain.dedup_by(|a, b| a.to_string() == b.to_string());
        chain
    }

    fn annotations(&self, working: &Working) -> Annotations {
        let mut because = Vec::new();
        for term in &working.because {
            push_new(
                &mut because,
                if self.setting == Setting::Paper { self.reasons_in_figures(term) } else { self.reasons(term) },
            );
        }
        because.retain(|reason| !reason.to_string().is_empty());
        let because = (!because.is_empty())
            .then(|| self.phrase("此处{0}", "here {0}", [Math::listed(because, self.pick("；", "; "))]));
        let (mut remarks, mut rules) = (Vec::new(), Vec::new());
        for lookup in working.lookups.iter().filter(|lookup| !lookup.rows.is_empty()) {
            push_new(&mut remarks, self.lookup(lookup, &working.term));
            push_new(&mut rules, self.rule(lookup.rows[0]));
        }
        remarks.extend(self.empirical_units(&working.term));
        for callee in &working.calls {
            match *callee {
                Callee::Function(id) => rules.push(self.rule(self.program[id].provenance.site)),
                Callee::Script(id) => {
                    remarks.extend(self.method(id, &working.term));
                    rules.push(format!("{} {}", self.pack(self.program[id].pack), self.program[id].path));
                }
                _ => {}
            }
        }
        Annotations { because, remarks, rules, notes: working.notes.clone() }
    }

    /// A script's method, and the numbers that it was given. Its lists are in its table.
    fn method(&self, id: ScriptId, term: &Term) -> Vec<Math> {
        let arguments = term.arguments_of(Callee::Script(id));
        let is_named_number = |term: &&Term| term.value.figure().is_some() && matches!(term.form, Form::Name(_));
        let given = Vec::from_iter(arguments.iter().filter(is_named_number).map(|term| self.equated(term)));
        let given =
            (!given.is_empty()).then(|| self.phrase("取{0}", "with {0}", [Math::listed(given, self.pick("，", ", "))]));
        std::iter::once(self.method_in_words(id)).chain(given).collect()
    }

    pub fn input(&self, reading: &Reading, subject: Thing) -> Input {
        let input = &self.program.vocabulary[reading.input];
        Input {
            label: self.label_of(self.input_label(reading.input), reading.subject, subject),
            name: input.name.clone(),
            symbol: self.symbol(&input.name, &input.symbol),
            value: (reading.value != Shown::Unknown).then(|| reading.value.text(self.language)),
            origin: reading.origin.to_string(),
        }
    }

    /// A script's table as text: the headings with their units, and then the rows without.
    pub fn script_table(&self, columns: &[(Text, Unit)], rows: &[Vec<Shown>]) -> Vec<Vec<String>> {
        let heading = |(label, unit): &(Text, Unit)| super::with_unit(label.get(self.language), Some(unit));
        let cell =
            |value: &Shown| value.figure().map_or_else(|| value.text(self.language), |figure| figure.digits.clone());
        std::iter::once(columns.iter().map(heading).collect())
            .chain(rows.iter().map(|row| row.iter().map(cell).collect()))
            .collect()
    }
}

/// Whether putting numbers into a condition shows more than its findings do.
pub(crate) fn has_arithmetic(term: &Term) -> bool {
    match &term.form {
        Form::Binary(op, sides) if op.precedence() <= Op::To.precedence() => sides.iter().any(has_arithmetic),
        Form::Not(inner) => has_arithmetic(inner),
        Form::Builtin(Builtin::Low | Builtin::High, _) => false,
        Form::Builtin(Builtin::Abs, inner) => inner.iter().any(has_arithmetic),
        Form::Binary(..) | Form::Negate(_) | Form::Builtin(..) => true,
        Form::Aggregate(over) => over.terms.len() > 1 && term.value.figure().is_some(),
        _ => false,
    }
}

/// Whether a step computes its value, and does not merely name another or state a constant.
pub(crate) fn computes(step: &Step) -> bool {
    let is_constant = |form: &Form| matches!(form, Form::Literal | Form::Name(_));
    match &step.working.term.form {
        Form::Binary(Op::To, ends) => !ends.iter().all(|end| is_constant(&end.form)),
        form => !is_constant(form),
    }
}

/// The steps that the figures of `formula` come from, in their order. Those that only chose a branch or a record are
/// left out, and so is a yes or no unless `with_conditions`.
pub(crate) fn leading_steps<'t>(
    program: &Program,
    trace: &'t Trace,
    formula: &Term,
    with_conditions: bool,
) -> Vec<&'t Step> {
    fn names_in<'n>(term: &'n Term, names: &mut HashSet<&'n str>) {
        match &term.form {
            Form::Name(name) => _ = names.insert(name.name.split('.').next().unwrap_or_default()),
            Form::Aggregate(over) => over.terms.iter().for_each(|each| names_in(each, names)),
            _ => term.parts().into_iter().for_each(|part| names_in(part, names)),
        }
    }
    let (mut wanted, mut telling, mut steps) = (HashSet::new(), Vec::new(), Vec::new());
    telling_parts(formula, &mut telling);
    let is_figure = |part: &&Term| {
        with_conditions || !matches!(&part.form, Form::Aggregate(over) if matches!(over.fold, Fold::All | Fold::Any))
    };
    telling.into_iter().filter(is_figure).for_each(|part| names_in(part, &mut wanted));
    for step in trace.steps.iter().rev() {
        let value = &program[step.value];
        let is_followed = match value.ty {
            Type::Bool => with_conditions,
            Type::List(_) => false,
            _ => true,
        };
        if is_followed && wanted.contains(value.name.as_str()) {
            names_in(&step.working.term, &mut wanted);
            steps.push(step);
        }
    }
    steps.reverse();
    steps
}
