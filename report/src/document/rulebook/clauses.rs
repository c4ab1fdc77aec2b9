//! One clause of a rule book: when it applies, its formulas, and each requirement as a sentence.

use tiaowen_engine::Shown;
use tiaowen_engine::coverage::{Covered, Handling};
use tiaowen_engine::trace::{Form, Name, Term, symbolic};
use tiaowen_lang::program::{
    Body, Callee, Check, CheckId, ClauseId, Expr, Fallback, Node, Op, ScriptId, Source, TableId, Type, Value,
};
use tiaowen_lang::text;
use tiaowen_lang::vocabulary::KindId;

use super::{Author, Entry, subject};
use crate::document::{Block, RichText, Span, Step};
use crate::wording::math::Math;
use crate::wording::names::{Names, mid_sentence};
use crate::wording::{push_new, say};

/// The conditions that must all hold for a term to.
fn conjuncts(term: Term, all: &mut Vec<Term>) {
    match term.form {
        Form::Binary(Op::And, sides) => sides.into_iter().for_each(|side| conjuncts(side, all)),
        _ => all.push(term),
    }
}

impl Names<'_> {
    pub(super) fn written(&self, expr: &Expr) -> Term {
        symbolic(self.program, expr, &[], None)
    }

    fn conditions(&self, applies: Option<&Expr>) -> Vec<Term> {
        let mut all = Vec::new();
        applies.into_iter().for_each(|expr| conjuncts(self.written(expr), &mut all));
        all
    }

    /// Some conditions as one sentence; none if there are none.
    fn all_of(&self, conditions: &[Term]) -> Option<Math> {
        let both = |left: Term, right: Term| Term {
            value: left.value.clone(),
            form: Form::Binary(Op::And, Box::new([left, right])),
        };
        Some(self.asked(&conditions.iter().cloned().reduce(both)?))
    }

    /// The conditions, from the first, that all these checks share.
    fn shared_conditions(&self, checks: &[&Check]) -> Vec<Term> {
        let mut each = checks.iter().map(|check| self.conditions(check.applies.as_ref()));
        let mut shared = each.next().unwrap_or_default();
        for own in each {
            let alike = shared.iter().zip(&own).take_while(|(a, b)| self.asked(a) == self.asked(b)).count();
            shared.truncate(alike);
        }
        shared
    }

    fn for_each(&self, kind: KindId) -> String {
        let label = mid_sentence(self.kind(kind));
        if kind == KindId::PROJECT {
            say!(self, "整个{label}", "the whole {label}")
        } else {
            say!(self, "每个{label}", "each {label}")
        }
    }

    /// What the check that judges lots asks; none for any other.
    fn lot_rule(&self, check: CheckId) -> Option<Math> {
        let rule = self.program.lots.iter().find(|rule| rule.check == check)?;
        let size = Name {
            name: "size".into(),
            symbol: "size".into(),
            label: text!("检验批容量", "the lot's size"),
            of: None,
            primes: 0,
            by_label: false,
        };
        let size = [Term { form: Form::Name(size), value: Shown::Unknown }];
        let [sample, rate] =
            [&rule.sample, &rule.rate].map(|role| self.symbols(&symbolic(self.program, role, &[], Some(&size))));
        let [kind, class] = [self.kind(rule.kind), self.tag(rule.tag)].map(|label| Math::word(mid_sentence(label)));
        Some(self.phrase(
            "{0}的各{1}按检验批判定：每项的抽样数不少于{2}，其中满足的比例不低于{3}",
            "Each {1} on a {0} is judged by lot: its sample is at least {2}, and the share of it that is met is at least {3}",
            [kind, class, sample, rate],
        ))
    }

    /// What a check asks, in the standard's own word for it.
    fn demand(&self, check: &Check) -> Math {
        let word = Math::word(check.word(self.language));
        if check.is_signoff() && check.prohibition.is_some() {
            return self.phrase("由责任人签认未出现此情形", "A person signs that it does not occur", [word]);
        }
        if check.is_signoff() {
            return self.phrase("由责任人签认", "A person signs it off", [word]);
        }
        match check.forbidden() {
            Some(forbidden) => {
                self.phrase("{0}出现：{1}", "This {0} occur: {1}", [word, self.asked(&self.written(forbidden))])
            }
            None if check.strength == tiaowen_lang::program::Strength::May => self.phrase(
                "可按此采用：{1}",
                "This is what it offers: {1}",
                [word, self.asked(&self.written(&check.requirement))],
            ),
            None => {
                self.phrase("{0}满足：{1}", "This {0} hold: {1}", [word, self.asked(&self.written(&check.requirement))])
            }
        }
    }

    /// The clause's stage, how it is handled, what it rests on, and what it takes from other clauses.
    fn standing(&self, id: ClauseId, covered: &Covered) -> String {
        let (clause, handling) = (&self.program[id], covered.handling.label(self.language));
        let stage = clause.stage.label(self.language);
        let mut said = vec![say!(self, "{stage}阶段；{handling}", "Stage: {stage}; {handling}")];
        if let Some(source) = covered.rests_on.filter(|&source| source != Source::Printed) {
            let source = source.label(self.language);
            said.push(say!(self, "依据中有{source}的内容", "it rests in part on {source}"));
        }
        let mut included = Vec::new();
        clause.includes.iter().for_each(|&other| push_new(&mut included, self.full_citation(other)));
        let included = self.list(included);
        if !included.is_empty() {
            said.push(say!(self, "部分内容沿用 {included}", "parts are taken from {included}"));
        }
        self.statements(said) + self.pick("。", ".")
    }

    /// A clause, after its standard's code if that is another.
    fn full_citation(&self, clause: ClauseId) -> String {
        let pack = self.program[clause].pack;
        if pack == subject() { self.cite(clause) } else { format!("{} {}", self.pack_code(pack), self.cite(clause)) }
    }

    /// The inputs that some formulas read, and the values that they take from elsewhere, each with its symbol.
    fn legend(&self, id: ClauseId, formulas: &[&Expr]) -> Vec<Block> {
        let (program, mut inputs, mut values) = (self.program, Vec::new(), Vec::new());
        let mut pending = formulas.to_vec();
        while let Some(formula) = pending.pop() {
            let mut inner = Vec::new();
            formula.visit(&mut |expr| match &expr.node {
                Node::Input { input, .. } | Node::Given { input, .. } => push_new(&mut inputs, *input),
                Node::Value { value, .. } => match &program[*value].body {
                    Body::Condition(condition) => inner.push(condition),
                    Body::Formula(aliased) if program[*value].alias => inner.push(aliased),
                    _ if program[*value].clause != Some(id) => push_new(&mut values, *value),
                    _ => {}
                },
                _ => {}
            });
            pending.extend(inner);
        }
        inputs.sort();
        values.sort();
        let item = |symbol: Option<Math>, label: String| {
            RichText::joined([RichText::prose(&label)].into_iter().chain(symbol.map(RichText::from)), " ")
        };
        let inputs = inputs.iter().map(|&id| {
            item(
                self.symbol(&program.vocabulary[id].name, &program.vocabulary[id].symbol),
                self.input_label(id).to_owned(),
            )
        });
        let values = values.iter().map(|&id| &program[id]).filter(|value| !value.label.is_empty()).map(|value| {
            let place = value.clause.map(|clause| self.full_citation(clause));
            let place = place.map(|place| say!(self, "（{place}）", " ({place})")).unwrap_or_default();
            item(self.symbol(&value.name, &value.symbol), value.label.get(self.language).to_owned()).then(place)
        });
        let lines = [
            (self.pick("输入项：", "Inputs: "), RichText::joined(inputs, self.pick("、", ", "))),
            (self.pick("另有算式的量：", "Worked out elsewhere: "), RichText::joined(values, self.pick("、", ", "))),
        ];
        let lines = lines.into_iter().filter(|(_, items)| !items.is_empty());
        lines
            .map(|(opening, items)| Block::Note(RichText::from(Span::Strong(opening.to_owned())).then(items)))
            .collect()
    }
}

impl Author<'_> {
    pub(super) fn clause(&mut self, covered: &Covered) -> Entry {
        let (names, program) = (self.names, self.names.program);
        let pack = program.pack(covered.pack);
        let id = pack.and_then(|pack| program.clause(pack, covered.number));
        let key = if pack == Some(subject()) {
            covered.number.to_owned()
        } else {
            format!("{} {}", covered.pack, covered.number)
        };
        let title = covered.clause.map_or("", |clause| clause.title.get(names.language));
        let blocks = match id.filter(|_| covered.handling != Handling::NotEncoded) {
            Some(id) => self.clause_blocks(id, covered),
            None => vec![Block::Text(names.pick("本条尚未编写。", "This clause is not encoded.").into())],
        };
        Entry { key, title: format!("{} {title}", covered.number), clause: id, blocks }
    }

    fn clause_blocks(&mut self, id: ClauseId, covered: &Covered) -> Vec<Block> {
        let (names, program) = (self.names, self.names.program);
        let (clause, mut blocks, mut formulas) = (&program[id], Vec::new(), Vec::<&Expr>::new());
        if !clause.summary.is_empty() {
            blocks.push(Block::Text(RichText::prose(clause.summary.get(names.language))));
        }
        blocks.push(Block::Caption(names.standing(id, covered).into()));
        blocks.extend(names.amendments_of(id).into_iter().map(|said| Block::Note(said.into())));
        if clause.withdrawn {
            return blocks;
        }
        let shared = names.shared_conditions(&covered.checks);
        if !covered.checks.is_empty() {
            let subject = Math::word(names.for_each(clause.kind));
            let scope = names
                .all_of(&shared)
                .map_or(subject.clone(), |when| names.phrase("{0}，当{1}时", "{0}, where {1}", [subject, when]));
            blocks.push(Block::Step(Step::stating(names.pick("适用范围", "Applies to"), scope)));
        }
        for value in program.values.iter().filter(|value| value.pack == clause.pack) {
            let Body::Default { fallbacks, .. } = &value.body else { continue };
            for fallback in fallbacks.iter().filter(|fallback| fallback.clause == Some(id)) {
                blocks.extend(self.default(value, fallback));
                formulas.push(&fallback.value);
            }
        }
        for value in clause.values.iter().map(|&value| &program[value]).filter(|value| !value.alias) {
            if let Body::Formula(formula) = &value.body {
                blocks.extend(self.value(value, formula));
                formulas.push(formula);
            }
        }
        for &check in &clause.checks {
            blocks.extend(self.check(check, shared.len()));
            formulas.extend(program[check].expressions());
        }
        let own_tables = (0..program.tables.len()).map(TableId::new).filter(|&table| program[table].clause == Some(id));
        blocks.extend(Vec::from_iter(own_tables.flat_map(|table| self.table(table, None))));
        // Tables follow the lines that use them, so that those stay together.
        blocks.sort_by_key(|block| matches!(block, Block::Lead(_) | Block::Table(_)));
        blocks.extend(names.legend(id, &formulas));
        blocks.extend(clause.readings.iter().map(|reading| {
            let opening = RichText::from(Span::Strong(names.pick("对原文的理解：", "Reading: ").to_owned()));
            Block::Note(opening.then(RichText::prose(reading.text.get(names.language))))
        }));
        blocks
    }

    fn check(&mut self, id: CheckId, shared_conditions: usize) -> Vec<Block> {
        let (names, check) = (self.names, &self.names.program[id]);
        let (clause, conditions) = (&names.program[check.clause], names.conditions(check.applies.as_ref()));
        let whom = (check.kind != clause.kind)
            .then(|| names.phrase("对{0}", "For {0}", [Math::word(names.for_each(check.kind))]));
        let when =
            names.all_of(&conditions[shared_conditions..]).map(|when| names.phrase("当{0}时", "Where {0}", [when]));
        let demand = names.lot_rule(id).unwrap_or_else(|| names.demand(check));
        let sentence = Math::listed(whom.into_iter().chain(when).chain([demand]), names.pick("，", ". "));
        let mut step =
            Step::stating(Span::Strong(names.graded_label(id)), RichText::from(sentence).then(names.pick("。", ".")));
        let class = check.tag.filter(|&tag| !names.program[tag].is_read).map(|tag| names.tag(tag).to_owned());
        let stage = check.stage.label(names.language);
        let stage = (check.stage != clause.stage).then(|| say!(names, "{stage}阶段", "stage: {stage}"));
        let formula = check.formula.iter().map(|number| say!(names, "式（{number}）", "formula ({number})"));
        step.remarks.extend(
            Some(RichText::from(names.statements(class.into_iter().chain(stage).chain(formula))))
                .filter(|said| !said.is_empty()),
        );
        let mut terms = conditions;
        terms.push(names.written(&check.requirement));
        self.with_what_it_calls(step, &terms)
    }

    fn labelled(&self, value: &Value, formula_number: Option<&String>) -> RichText {
        let names = self.names;
        let label = match value.ty {
            Type::Record(script) if value.label.is_empty() => names.callee_label(&names.program[script].label, false),
            _ => names.label(&value.label, &value.name).to_owned(),
        };
        let number = formula_number.map(|number| say!(names, "，式（{number}）", ", formula ({number})"));
        RichText::prose(&label).then(number.unwrap_or_default())
    }

    /// A value's formula; or its cases, a line each.
    fn formula(&self, step: &mut Step, value: &Value, term: &Term) {
        let (names, symbol, mut term) = (self.names, self.names.symbol(&value.name, &value.symbol), term.clone());
        if !matches!(term.form, Form::Aggregate(_)) {
            term.set_apart_from(&value.name, &value.symbol);
        }
        let term = &term;
        let lines = match (&value.ty, &term.form) {
            (Type::Bool, Form::Literal) => vec![names.symbols(term)],
            (Type::Bool, _) => vec![names.phrase("指：{0}", "means: {0}", [names.asked(term)])],
            (Type::Record(_), Form::Call { .. }) => Vec::new(),
            (_, Form::Name(name)) if name.name.contains('.') => {
                let what = symbol.unwrap_or(Math::word(""));
                vec![names.phrase("{0}由上述方法得出", "{0} comes from the method above", [what])]
            }
            (_, Form::If(_)) => {
                let opening =
                    symbol.map(|symbol| names.phrase("{0}按下列情形确定：", "{0} is found by cases:", [symbol]));
                opening.into_iter().chain(names.cases(term)).collect()
            }
            _ => {
                step.chain = symbol.into_iter().chain([names.symbols(term)]).collect();
                Vec::new()
            }
        };
        step.text = RichText::joined(lines.into_iter().map(RichText::from), Span::Break);
    }

    pub(super) fn value(&mut self, value: &Value, formula: &Expr) -> Vec<Block> {
        let term = self.names.written(formula);
        let mut step = Step { label: self.labelled(value, value.formula.as_ref()), ..Step::default() };
        self.formula(&mut step, value, &term);
        self.with_what_it_calls(step, &[term])
    }

    pub(super) fn default(&mut self, value: &Value, fallback: &Fallback) -> Vec<Block> {
        let (names, term) = (self.names, self.names.written(&fallback.value));
        let label = self.labelled(value, fallback.formula.as_ref()).then(names.pick("（未给出时）", " (if not given)"));
        let mut step = Step { label, ..Step::default() };
        self.formula(&mut step, value, &term);
        if matches!(fallback.value.ty, Type::Range(_)) {
            step.remarks.push(
                names
                    .pick(
                        "按整个范围计：范围内每个值的结论都相同，才作判定。",
                        "The whole range stands in: a check is decided only if every value agrees.",
                    )
                    .into(),
            );
        }
        let when = names.all_of(&names.conditions(fallback.applies.as_ref()));
        step.remarks.extend(when.map(|when| names.phrase("仅当{0}时", "only where {0}", [when]).into()));
        self.with_what_it_calls(step, &[term])
    }

    /// A line, with the methods and units of its formulas, and then each table that they are the first to use.
    fn with_what_it_calls(&mut self, mut step: Step, terms: &[Term]) -> Vec<Block> {
        let (names, mut tables) = (self.names, Vec::new());
        for term in terms {
            step.remarks.extend(names.empirical_units(term).map(RichText::from));
            for (callee, arguments) in term.calls() {
                match callee {
                    Callee::Table(id) => tables.extend(self.table(id, Some(arguments))),
                    Callee::Script(id) => step.remarks.extend(self.method(id, arguments)),
                    _ => {}
                }
            }
        }
        if step.chain.is_empty() && step.text.is_empty() && !step.remarks.is_empty() {
            step.text = step.remarks.remove(0);
        }
        std::iter::once(Block::Step(step)).chain(tables).collect()
    }

    fn method(&self, id: ScriptId, arguments: &[Term]) -> Vec<RichText> {
        let names = self.names;
        let arguments = arguments.iter().map(|one| names.symbols(one));
        let data =
            names.phrase("所用的数据：{0}", "It is given: {0}", [Math::listed(arguments, names.pick("；", "; "))]);
        vec![names.method_in_words(id).into(), data.into()]
    }
}
