//! Tells a program as named items, each with what it says.

use std::collections::BTreeMap;

use super::phrase::{Phrase, Printer};
use super::{Aspect, Item, Key, Outline, Sort};
use crate::Text;
use crate::program::*;
use crate::vocabulary::{Band, DeclaredUnit, InputId};

pub(super) fn outline(program: &Program, names: &BTreeMap<PackId, String>) -> Outline {
    let mut builder =
        Builder { program, printer: Printer { program, names, parameters: &[] }, outline: Outline::default() };
    builder.vocabulary();
    (0..program.clauses.len()).for_each(|clause| builder.clause(ClauseId::new(clause)));
    program.values.iter().for_each(|value| builder.value(value));
    program.tables.iter().for_each(|table| builder.table(table));
    builder.functions_and_scripts();
    program.plots.iter().for_each(|plot| builder.plot(plot));
    builder.outline
}

/// How many rows one cell of a table is told as.
const MAX_COMBINATIONS: usize = 1000;

type Said = Vec<(Aspect, Phrase)>;

fn plain(aspect: Aspect, text: impl Into<String>) -> (Aspect, Phrase) {
    (aspect, Phrase::plain(text))
}

/// A text as a rule file has it, after any `keyword`; nothing if it is empty.
fn words(keyword: &str, text: &Text) -> Option<(Aspect, Phrase)> {
    (!text.is_empty())
        .then(|| plain(Aspect::Wording, format!("{keyword} \"{}\" en \"{}\"", text.zh, text.en).trim_start()))
}

fn quoted(aspect: Aspect, keyword: &str, text: &str) -> (Aspect, Phrase) {
    plain(aspect, format!("{keyword} \"{text}\""))
}

fn shown_in(ty: &Type) -> Option<(Aspect, Phrase)> {
    ty.unit().map(|unit| plain(Aspect::Wording, format!(": {}", unit.symbol())))
}

struct Builder<'a> {
    program: &'a Program,
    printer: Printer<'a>,
    outline: Outline,
}

impl Builder<'_> {
    fn add(
        &mut self,
        (pack, clause): (PackId, Option<ClauseId>),
        sort: Sort,
        name: &str,
        site: Option<Site>,
        said: Said,
    ) {
        let clause = clause.map(|clause| &self.program[clause]);
        let Some(pack) =
            self.printer.names.get(&pack).filter(|_| clause.is_none_or(|clause| !clause.withdrawn && !clause.absent))
        else {
            return;
        };
        let key = Key { pack: pack.clone(), clause: clause.map(|one| one.number.clone()), sort, name: name.to_owned() };
        let item = self.outline.0.entry(key).or_insert_with(|| Item { site, ..Item::default() });
        said.into_iter().for_each(|(aspect, phrase)| item.aspects.entry(aspect).or_default().push(phrase));
    }

    fn input_name(&self, input: InputId) -> String {
        let vocabulary = &self.program.vocabulary;
        format!("{}.{}", vocabulary[vocabulary[input].kind].name, vocabulary[input].name)
    }

    fn condition(&self, applies: &Option<Expr>) -> Option<(Aspect, Phrase)> {
        applies.as_ref().map(|applies| (Aspect::Condition, self.printer.print(applies)))
    }

    fn vocabulary(&mut self) {
        let (program, vocabulary) = (self.program, &self.program.vocabulary);
        let headings =
            |names: &[String]| names.iter().map(|name| quoted(Aspect::Headings, "heading", name)).collect::<Said>();
        for kind in &vocabulary.kinds {
            let Some(((pack, site), parent)) = kind.declared.zip(kind.parent) else { continue };
            let mut said = vec![plain(Aspect::Type, format!("in {}", vocabulary[parent].name))];
            said.extend(words("", &kind.label).into_iter().chain(words("id", &kind.id_label)));
            said.extend(headings(&kind.headings));
            said.extend(kind.id_headings.iter().map(|name| quoted(Aspect::Headings, "id heading", name)));
            self.add((pack, None), Sort::Kind, &kind.name, Some(site), said);
        }
        for DeclaredUnit { name, label, also, unit, pack, site, .. } in &vocabulary.units {
            let size = self.printer.number(unit.to_si(1.0), &Type::Number(vocabulary.usual_unit(unit.dimension())));
            let also = also.iter().map(|name| quoted(Aspect::Headings, "also", name));
            let said = [(Aspect::Type, size)].into_iter().chain(words("", label)).chain(also).collect();
            self.add((*pack, None), Sort::Unit, name, Some(*site), said);
        }
        let values =
            vocabulary.choices.iter().flat_map(|one| one.values.iter().enumerate().map(move |value| (one, value)));
        for (choice, (position, value)) in values {
            let also = value.also.iter().map(|name| quoted(Aspect::Headings, "also", name));
            let mut said: Said = words("", &value.label).into_iter().chain(also).collect();
            if let Some(next) = choice.values.get(position + 1).filter(|_| choice.ordered) {
                said.push(plain(Aspect::Order, format!("before {}", next.name)));
            }
            self.add(
                (choice.pack, None),
                Sort::Choice,
                &format!("{}.{}", choice.name, value.name),
                Some(value.site),
                said,
            );
        }
        for (id, input) in vocabulary.inputs.iter().enumerate().map(|(id, input)| (InputId::new(id), input)) {
            let ty = if input.whole { Phrase::plain("count") } else { self.printer.ty(&input.ty) };
            let mut said = vec![(Aspect::Type, ty), quoted(Aspect::Wording, "symbol", &input.symbol)];
            said.extend(
                words("", &input.label).into_iter().chain(shown_in(&input.ty)).chain(headings(&input.headings)),
            );
            said.extend(
                (input.possible != Band::default())
                    .then(|| (Aspect::Possible, self.printer.band(&input.possible, &input.ty))),
            );
            for reject in program.rejects.iter().filter(|reject| reject.input == id) {
                let when = Phrase::join(&[Phrase::plain("reject when"), self.printer.print(&reject.when)], " ");
                said.extend([(Aspect::Possible, when)].into_iter().chain(words("reject", &reject.message)));
            }
            self.add((input.pack, None), Sort::Input, &self.input_name(id), Some(input.site), said);
        }
        for tag in &program.tags {
            self.add(
                (tag.pack, None),
                Sort::Tag,
                &tag.name,
                Some(tag.site),
                words("", &tag.label).into_iter().collect(),
            );
        }
    }

    fn clause(&mut self, id: ClauseId) {
        let (program, clause) = (self.program, &self.program[id]);
        let mut said: Said = words("", &clause.title).into_iter().chain(words("summary", &clause.summary)).collect();
        said.extend(clause.readings.iter().filter_map(|reading| words("reading", &reading.text)));
        if clause.requires_nothing {
            said.push(plain(Aspect::Wording, "no requirement"));
        }
        said.push(plain(Aspect::Source, clause.source.keyword()));
        self.add((clause.pack, Some(id)), Sort::Clause, &clause.number, Some(clause.site), said);
        for check in clause.checks.iter().map(|&check| &program[check]) {
            let shares_name = clause.checks.iter().filter(|&&other| program[other].name == check.name).count() > 1;
            let said = self.check(check, shares_name);
            self.add((clause.pack, Some(id)), Sort::Check, &check.name, Some(check.provenance.site), said);
        }
    }

    fn check(&self, check: &Check, shares_name: bool) -> Said {
        let mut said = vec![
            plain(Aspect::Strength, check.strength.keyword()),
            (Aspect::Formula, self.printer.print(&check.requirement)),
            plain(Aspect::Stage, check.stage.keyword()),
        ];
        // Checks of one name are told apart by their conditions, so that two which trade places are seen.
        match self.condition(&check.applies) {
            Some((_, when)) if shares_name => said
                .iter_mut()
                .for_each(|(_, phrase)| *phrase = Phrase::join(&[phrase.clone(), when.clone()], " when ")),
            condition => said.extend(condition),
        }
        said.push(plain(Aspect::Type, format!("for {}", self.program.vocabulary[check.kind].name)));
        let source = check.provenance.source;
        if source != self.program[check.clause].source {
            said.push(plain(Aspect::Source, source.keyword()));
        }
        said.extend(words("", &check.label));
        said.extend(check.formula.iter().map(|number| quoted(Aspect::Wording, "formula", number)));
        said.extend(check.tag.map(|tag| plain(Aspect::Wording, format!("tag {}", self.program[tag].name))));
        said.extend(check.says.iter().flat_map(|says| words("says", &says.text)));
        said.extend(check.same.iter().map(|Twin { pack, clause, check }| {
            plain(Aspect::Formula, format!("same {pack} {clause} {}", check.as_deref().unwrap_or("")))
        }));
        said.extend(check.prohibition.map(|word| plain(Aspect::Wording, word.keyword())));
        if check.plotted {
            said.push(plain(Aspect::Wording, "plotted"));
        }
        said
    }

    /// The vocabulary's values and defaults are in the program once for each pack, and are told for their own.
    fn value(&mut self, value: &Value) {
        let (program, kind) = (self.program, &self.program.vocabulary[value.kind].name);
        let is_at_home =
            |clause: Option<ClauseId>, site: Site| clause.is_some() || program[site.file].pack == value.pack;
        match &value.body {
            Body::Formula(formula) if is_at_home(value.clause, value.provenance.site) => {
                let mut said = vec![
                    (Aspect::Formula, self.printer.print(formula)),
                    (Aspect::Type, Phrase::join(&[self.printer.ty(&value.ty), Phrase::plain(kind)], " for ")),
                    plain(Aspect::Stage, value.stage.keyword()),
                    quoted(Aspect::Wording, "symbol", &value.symbol),
                ];
                said.extend(self.condition(&value.applies).into_iter().chain(words("", &value.label)));
                said.extend(value.formula.iter().map(|number| quoted(Aspect::Wording, "formula", number)));
                // The unit that a formula happens to come out in is layout.
                said.extend(shown_in(&value.ty).filter(|_| value.ty != formula.ty));
                let name = if value.clause.is_some() { value.name.clone() } else { format!("{kind}.{}", value.name) };
                self.add((value.pack, value.clause), Sort::Value, &name, Some(value.provenance.site), said);
            }
            Body::Default { input, fallbacks } => {
                for one in fallbacks.iter().filter(|one| is_at_home(one.clause, one.provenance.site)) {
                    let mut said = vec![(Aspect::Formula, self.printer.print(&one.value))];
                    said.extend(self.condition(&one.applies));
                    said.extend(one.formula.iter().map(|number| quoted(Aspect::Wording, "formula", number)));
                    let name = self.input_name(*input);
                    self.add((value.pack, one.clause), Sort::Default, &name, Some(one.provenance.site), said);
                }
            }
            _ => {}
        }
    }

    fn signature(&self, parameters: &[Parameter]) -> (Aspect, Phrase) {
        let types: Vec<_> = parameters.iter().map(|parameter| self.printer.ty(&parameter.ty)).collect();
        (Aspect::Type, Phrase::join(&types, ", "))
    }

    /// A row for several values is told once for each, and a row with columns once for each cell.
    fn table(&mut self, table: &Table) {
        let parameters = table.parameters();
        let printer = Printer { parameters: &parameters, ..self.printer };
        let mut said = vec![self.signature(&parameters)];
        for (position, key) in table.keys.iter().enumerate().filter(|(position, _)| table.interpolates[*position]) {
            said.push((
                Aspect::Rows,
                Phrase::new(format!("interpolated in {}", key.name), format!("interpolated {position}")),
            ));
        }
        if table.dash_forbids {
            said.push(plain(Aspect::Rows, "where - is not permitted"));
        }
        said.extend(words("", &table.label));
        for row in &table.rows {
            for (column, cell) in row.cells.iter().enumerate() {
                let patterns =
                    row.keys.iter().chain(table.columns.get(column).into_iter().flat_map(|column| &column.keys));
                for keys in self.each_key(patterns.zip(&table.keys)) {
                    said.push((Aspect::Rows, Phrase::join(&[keys, printer.print(cell)], " => ")));
                }
            }
        }
        self.add((table.pack, table.clause), Sort::Table, &table.name, Some(table.provenance.site), said);
    }

    /// Each combination of the values that a cell's keys name; or, where those are very many, all of them as one.
    fn each_key<'t>(&self, patterns: impl Iterator<Item = (&'t Pattern, &'t Parameter)>) -> Vec<Phrase> {
        let mut combinations: Vec<Vec<Phrase>> = vec![Vec::new()];
        for (pattern, key) in patterns {
            let mut options = match pattern {
                Pattern::Band(own) => vec![self.printer.band(own, &key.ty)],
                Pattern::Values(values) => values.iter().map(|&value| self.printer.choice(value, &key.ty)).collect(),
                Pattern::Otherwise => vec![Phrase::plain("otherwise")],
            };
            if combinations.len() * options.len() > MAX_COMBINATIONS {
                options = vec![Phrase::join(&options, " or ")];
            }
            let longer = |start: &Vec<Phrase>| {
                options.iter().map(|one| [&start[..], std::slice::from_ref(one)].concat()).collect::<Vec<_>>()
            };
            combinations = combinations.iter().flat_map(longer).collect();
        }
        combinations.iter().map(|keys| Phrase::join(keys, ", ")).collect()
    }

    fn functions_and_scripts(&mut self) {
        for function in &self.program.functions {
            let body = Printer { parameters: &function.parameters, ..self.printer }.print(&function.body);
            let mut said = vec![self.signature(&function.parameters), (Aspect::Formula, body)];
            said.extend(words("", &function.label));
            self.add((function.pack, None), Sort::Function, &function.name, Some(function.provenance.site), said);
        }
        for script in &self.program.scripts {
            // A script gets bare numbers, so the very units in its signature are part of its meaning.
            let units = |parameters: &[Parameter]| {
                let units: Vec<_> = parameters.iter().map(|parameter| self.printer.ty(&parameter.ty).shown).collect();
                units.join(", ")
            };
            let mut said =
                vec![plain(Aspect::Type, format!("({}) -> ({})", units(&script.parameters), units(&script.results)))];
            let named = script.results.iter().filter(|result| !result.name.is_empty());
            said.extend(
                named.map(|result| {
                    plain(Aspect::Type, format!("{}: {}", result.name, self.printer.ty(&result.ty).shown))
                }),
            );
            said.extend(words("", &script.label));
            said.extend(words("says", &script.method));
            self.add((script.pack, None), Sort::Script, &script.name, Some(script.provenance.site), said);
        }
    }

    fn plot(&mut self, plot: &Plot) {
        let role = |(role, expr): &(String, Expr)| {
            (Aspect::Formula, Phrase::join(&[Phrase::plain(role), self.printer.print(expr)], " = "))
        };
        let said =
            words("", &plot.title).into_iter().chain(plot.roles.iter().map(role)).chain(self.condition(&plot.applies));
        let name =
            format!("{}.{}", self.program.vocabulary[plot.kind].name, format!("{:?}", plot.shape).to_lowercase());
        self.add((plot.pack, plot.clause), Sort::Plot, &name, None, said.collect());
    }
}
