//! The inputs that standards use, and those that a project still lacks.

use serde_json::{Value, json};
use tiaowen_engine::{InputsInUse, Outcome};
use tiaowen_lang::Language;
use tiaowen_lang::program::{ClauseId, Need, Type};
use tiaowen_lang::vocabulary::{Input, KindId};

use crate::Style;
use crate::output::terminal::screen::{Paint, Screen};
use crate::wording::{Words, say};

/// Each input that the checks of an outcome use, by kind.
pub fn inputs_text(outcome: &Outcome, style: Style) -> String {
    let (words, survey) = (Words::new(outcome, style.language), InputsInUse::of(outcome));
    let (vocabulary, mut screen) = (&words.program.vocabulary, Screen { text: String::new(), colour: style.colour });
    let (packs, stage) =
        (words.list(outcome.standards().map(|pack| words.pack(pack))), outcome.stage.label(style.language));
    screen.line(
        0,
        Paint::Strong,
        &say!(words, "{packs} 的输入项（至{stage}阶段）", "Inputs of {packs}, up to {stage}"),
    );
    for &kind in survey.kinds.iter().filter(|&&kind| survey.inputs_of(outcome, kind).next().is_some()) {
        screen.heading(Paint::Strong, &format!("{} ({})", words.kind(kind), words.key_path(kind)));
        let mut rows = Vec::new();
        let more = |label: &str, text: String| vec![String::new(), String::new(), format!("  {label}{text}")];
        if kind != KindId::PROJECT {
            rows.push(vec!["id".to_owned(), String::new(), words.label(&vocabulary[kind].id_label, "id").to_owned()]);
            rows.push(more(words.pick("表头：", "headings: "), words.list(words.id_headings(kind))));
        }
        for id in survey.inputs_of(outcome, kind) {
            let (input, clauses) = (&vocabulary[id], &survey.inputs[&id]);
            let default =
                if survey.defaulted.contains(&id) { words.pick("（有缺省值）", " (has a default)") } else { "" };
            rows.push(vec![
                input.name.clone(),
                words.takes(input),
                format!("{}{default}", words.need_label(Need::Input(id))),
            ]);
            if let Type::Choice(choice) = input.ty {
                let values = vocabulary[choice].values.iter().map(|value| format!("{} {}", value.name, value.label.zh));
                rows.push(more(words.pick("可选：", "one of: "), words.list(values)));
            }
            rows.push(more(words.pick("表头：", "headings: "), words.list(headings(input))));
            rows.extend((!clauses.is_empty()).then(|| more(words.pick("条文：", "clauses: "), words.clauses(clauses))));
        }
        screen.table(2, &rows);
    }
    if !survey.signoffs.is_empty() {
        screen.heading(
            Paint::Strong,
            words.pick("须由人签认的条文 (signoff)", "Clauses that a person signs off (signoff)"),
        );
        screen.line(2, Paint::Plain, &words.clauses(&survey.signoffs));
    }
    screen.text
}

pub fn inputs_json(outcome: &Outcome, language: Language) -> Value {
    let (words, survey) = (Words::new(outcome, language), InputsInUse::of(outcome));
    let vocabulary = &words.program.vocabulary;
    let kind = |&id: &KindId| {
        let (name, parent) = (&vocabulary[id].name, vocabulary[id].parent.map(|parent| &vocabulary[parent].name));
        json!({ "name": name, "label": words.kind(id), "parent": parent, "id_headings": words.id_headings(id) })
    };
    let input = |id| {
        let mut described = words.input_json(&vocabulary[id]);
        described["default"] = survey.defaulted.contains(&id).into();
        described["clauses"] = words.clauses_json(&survey.inputs[&id]);
        described
    };
    json!({
        "format": 1,
        "standards": outcome.standards().map(|pack| &words.program[pack].id).collect::<Vec<_>>(),
        "stage": outcome.stage.keyword(),
        "kinds": survey.kinds.iter().map(kind).collect::<Vec<_>>(),
        "inputs": survey.kinds.iter().flat_map(|&kind| survey.inputs_of(outcome, kind)).map(input).collect::<Vec<_>>(),
        "signoffs": words.clauses_json(&survey.signoffs),
    })
}

/// What the unknown results of an outcome are waiting for.
pub fn missing_text(outcome: &Outcome, style: Style) -> String {
    let words = Words::new(outcome, style.language);
    let (wanted, unsigned) = (words.missing_inputs(), words.unsigned());
    let (name, stage) = (&outcome.project.name, outcome.stage.label(style.language));
    let mut screen = Screen { text: String::new(), colour: style.colour };
    let title = match wanted.is_empty() && unsigned.is_empty() {
        true => say!(words, "{name}：至{stage}阶段，不缺任何输入。", "{name}: nothing is missing, up to {stage}."),
        false => say!(words, "{name}：至{stage}阶段还缺以下各项。", "{name}: these are still missing, up to {stage}."),
    };
    screen.line(0, Paint::Strong, &title);
    for group in wanted.chunk_by(|a, b| a.binds == b.binds) {
        let title = match group[0].binds {
            true => words.pick("“必须”和“应”所需", "Needed by a must or a shall"),
            false => words.pick("只有“宜”和“可”需要", "Needed only by a should or a may"),
        };
        screen.heading(Paint::Strong, title);
        let row = |one: &crate::wording::overview::MissingInput| {
            let takes = if let Need::Input(input) = one.need {
                words.takes(&words.program.vocabulary[input])
            } else {
                String::new()
            };
            vec![
                words.missing_label(one),
                takes,
                words.subjects(&one.subjects.first, one.subjects.count),
                words.clauses(&one.clauses),
            ]
        };
        screen.table(2, &group.iter().map(row).collect::<Vec<_>>());
    }
    screen.column_hints(words, &wanted);
    if !unsigned.is_empty() {
        screen.heading(Paint::Strong, words.pick("待签认 (signoff)", "Waiting for a sign-off (signoff)"));
        let row = |clause| vec![words.clause(clause), words.program[clause].title.get(style.language).to_owned()];
        screen.table(2, &unsigned.iter().map(|one| row(one.clause)).collect::<Vec<_>>());
    }
    screen.text
}

pub fn missing_json(outcome: &Outcome, language: Language) -> Value {
    let words = Words::new(outcome, language);
    let vocabulary = &words.program.vocabulary;
    let wanted = words.missing_inputs();
    let hints = words.column_hints(&wanted);
    let missing = wanted.into_iter().map(|one| {
        let mut described = match one.need {
            Need::Input(input) => words.input_json(&vocabulary[input]),
            need => json!({ "name": need.name(vocabulary), "label": words.need_label(need), "type": "records" }),
        };
        let own_hints =
            hints.iter().filter(|hint| one.need == Need::Input(hint.input) || one.instead == Some(hint.input));
        described["likely_columns"] = own_hints.map(|hint| words.hint_json(hint)).collect();
        described["binding"] = one.binds.into();
        described["instead"] = one.instead.map(|input| vocabulary[input].name.as_str()).into();
        described["subjects"] = one.subjects.first.iter().map(|&subject| words.facts.path(subject)).collect();
        described["clauses"] = words.clauses_json(&one.clauses);
        described
    });
    json!({
        "format": 1,
        "project": outcome.project.name,
        "stage": outcome.stage.keyword(),
        "missing": missing.collect::<Vec<_>>(),
        "signoffs": words.clauses_json(&words.unsigned().iter().map(|one| one.clause).collect::<Vec<_>>()),
    })
}

fn headings(input: &Input) -> Vec<&str> {
    input.label.spellings(&input.headings).collect()
}

impl<'a> Words<'a> {
    fn id_headings(&self, kind: KindId) -> Vec<&'a str> {
        let kind = &self.program.vocabulary[kind];
        kind.id_label.spellings(&kind.id_headings).collect()
    }

    /// A kind as a project file's table names it: `bay.joist`.
    fn key_path(&self, kind: KindId) -> String {
        let vocabulary = &self.program.vocabulary;
        match vocabulary[kind].parent.filter(|&parent| parent != KindId::PROJECT) {
            Some(parent) => format!("{}.{}", self.key_path(parent), vocabulary[kind].name),
            None => vocabulary[kind].name.clone(),
        }
    }

    /// An input's unit, or what else it takes.
    fn takes(&self, input: &Input) -> String {
        let (zh, en) = match input.unit() {
            Some(unit) if !unit.symbol().is_empty() => return unit.to_string(),
            _ => type_words(input),
        };
        self.pick(zh, en).to_owned()
    }

    fn clauses_json(&self, clauses: &[ClauseId]) -> Value {
        let clauses = clauses.iter().map(|&clause| &self.program[clause]);
        clauses.map(|clause| json!({ "pack": self.program[clause.pack].id, "clause": clause.number })).collect()
    }

    fn input_json(&self, input: &Input) -> Value {
        let vocabulary = &self.program.vocabulary;
        let mut described = json!({
            "kind": vocabulary[input.kind].name,
            "name": input.name,
            "label": self.label(&input.label, &input.name),
            "type": type_words(input).1,
            "unit": input.unit().map(|unit| unit.symbol()),
            "headings": headings(input),
        });
        if let Type::Choice(choice) = input.ty {
            let value = |value: &tiaowen_lang::vocabulary::ChoiceValue| json!({ "name": value.name, "spellings": value.label.spellings(&value.also).collect::<Vec<_>>() });
            described["choices"] = vocabulary[choice].values.iter().map(value).collect();
        }
        described
    }
}

/// The English word is also the one in JSON.
fn type_words(input: &Input) -> (&'static str, &'static str) {
    match &input.ty {
        Type::Number(unit) if unit.is_ratio() => ("比例", "ratio"),
        Type::Number(_) if input.whole => ("整数", "count"),
        Type::Number(_) => ("纯数", "number"),
        Type::Bool => ("是/否", "yesno"),
        Type::Choice(_) => ("选项", "choice"),
        Type::Time => ("时间", "time"),
        _ => ("文字", "text"),
    }
}
