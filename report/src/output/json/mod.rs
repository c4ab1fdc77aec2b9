//! Results as JSON. Other programs rely on these names: add to them, and never rename one.

mod beside;

use std::io::{self, Write};

use rayon::prelude::*;
use serde::Serialize;
use serde_json::{Map, Value, json};
use tiaowen_engine::trace::{Note, Step, Trace};
use tiaowen_engine::{
    Allowance, Audit, End, Finding, Needed, Origin, Outcome, Reported, Shown, Signoff, Solution, Statement, Status,
    Stretch, Tally, Thing,
};
use tiaowen_lang::Language;
use tiaowen_lang::check::with_stack;
use tiaowen_lang::program::{AmendmentId, CheckId, ClauseId, Need, Site};

use crate::wording::Words;
use crate::wording::calculation::{Annotations, Line};
use crate::{Detail, Explanation};

const FORMAT: u32 = 1;
/// Results are traced in parallel this many at a time, and written after so many of those.
const BATCH: usize = 64;
const BATCHES: usize = 128;

/// An item of `results`.
enum Entry<'t> {
    Result(Finding),
    /// A clause that applies to nothing has one entry, in place of its results.
    IdleClause(ClauseId, &'t [Tally]),
}

/// Writes the items of one array, a line each.
struct List<'w> {
    out: &'w mut dyn Write,
    empty: bool,
}

impl<'w> List<'w> {
    fn open(out: &'w mut dyn Write, key: &str) -> io::Result<Self> {
        write!(out, ",\n  \"{key}\": [")?;
        Ok(Self { out, empty: true })
    }

    fn push(&mut self, item: &str) -> io::Result<()> {
        let comma = if self.empty { "" } else { "," };
        self.empty = false;
        write!(self.out, "{comma}\n    {item}")
    }

    fn close(self) -> io::Result<()> {
        self.out.write_all(if self.empty { b"]" } else { b"\n  ]" })
    }

    fn all(out: &'w mut dyn Write, key: &str, mut items: impl Iterator<Item = Value>) -> io::Result<()> {
        let mut list = Self::open(out, key)?;
        items.try_for_each(|item| list.push(&item.to_string()))?;
        list.close()
    }
}

/// An object with the fields of both.
fn merged(mut object: Value, more: Value) -> Value {
    if let (Value::Object(fields), Value::Object(more)) = (&mut object, more) {
        fields.extend(more);
    }
    object
}

/// Adds a field, unless it has nothing to say.
fn optional(object: &mut Value, key: &str, value: impl Serialize) {
    let value = json!(value);
    if !(value.is_null() || value == false || value.as_array().is_some_and(Vec::is_empty)) {
        object[key] = value;
    }
}

/// Writes an outcome as JSON, without holding all of it.
pub fn write_json(out: &mut dyn Write, outcome: &Outcome, language: Language, detail: Detail) -> io::Result<()> {
    let words = Words::new(outcome, language);
    let (name, status, stage) =
        (json!(outcome.project.name), outcome.verdict().status().keyword(), outcome.stage.keyword());
    write!(
        out,
        "{{\n  \"format\": {FORMAT},\n  \"project\": {name},\n  \"status\": \"{status}\",\n  \"stage\": \"{stage}\""
    )?;
    let packs = outcome.packs().into_iter().map(|pack| outcome.rules.pack(pack));
    List::all(out, "packs", packs.map(|pack| json!({ "id": pack.manifest().id, "version": pack.manifest().version, "digest": pack.digest(), "nature": pack.manifest().nature_keyword() })))?;
    let mut results = List::open(out, "results")?;
    if detail != Detail::Summary {
        words.write_results(&mut results, detail)?;
    }
    results.close()?;
    List::all(out, "counts", words.all_counts_json().into_iter())?;
    let (mut values, mut written) = (List::open(out, "values")?, Ok(()));
    if detail != Detail::Summary {
        let listed = |thing| detail == Detail::All || !words.facts.is_from_sheet(thing);
        outcome.inspector().values(listed, |one| {
            if written.is_ok() {
                written = words.value_json(&one).map_or(Ok(()), |value| values.push(&value.to_string()));
            }
        });
    }
    written.and(values.close())?;
    List::all(
        out,
        "claims",
        outcome.audit().iter().filter(|_| detail != Detail::Summary).map(|audit| words.claim_json(audit)),
    )?;
    List::all(
        out,
        "amendments",
        (0..words.program.amendments.len()).map(|id| words.amendment_json(AmendmentId::new(id))),
    )?;
    List::all(out, "lots", outcome.lots.iter().map(|lot| words.lot_json(lot)))?;
    List::all(out, "remedies", outcome.remedies().iter().map(|remedy| words.remedy_json(remedy)))?;
    List::all(out, "breaches", [true, false].into_iter().flat_map(|mandatory| words.breaches_json(mandatory)))?;
    List::all(out, "objections", outcome.objections.iter().map(|&position| words.objection_json(position)))?;
    let comparisons = if detail == Detail::Summary { Vec::new() } else { words.comparisons() };
    List::all(out, "beside", comparisons.iter().map(|one| words.comparison_json(one)))?;
    List::all(out, "unread", outcome.unread().iter().map(|one| words.unread_input_json(one)))?;
    List::all(out, "left_out", outcome.left_out.iter().map(|&clause| words.clause_json(clause)))?;
    let has_unread = outcome.project.intake.iter().any(|intake| !intake.unread.is_empty());
    let hints = if has_unread { words.column_hints(&words.missing_inputs()) } else { Vec::new() };
    let records = outcome.project.intake.iter().map(|intake| {
        let notes: Vec<_> = intake.notes.iter().map(|note| note.get(language)).collect();
        let mut record = json!({ "file": intake.file, "sheet": intake.sheet, "kind": words.program.vocabulary[intake.kind].name, "rows": intake.rows, "notes": notes });
        optional(&mut record, "unread", intake.unread.iter().map(|column| words.unread_json(column, &hints)).collect::<Vec<_>>());
        record
    });
    List::all(out, "records", records)?;
    List::all(
        out,
        "warnings",
        outcome
            .warnings
            .iter()
            .map(|warning| json!({ "code": warning.code, "message": warning.message.get(language) })),
    )?;
    out.write_all(b"\n}\n")
}

/// Explanations as JSON, with results shaped as in [`write_json`]. There are two where two standards have the clause.
pub fn explanation_json(outcome: &Outcome, explanations: &[Explanation], language: Language) -> Value {
    let words = Words::new(outcome, language);
    let clauses = explanations.iter().map(|explanation| {
        let clause = &words.program[explanation.clause];
        let readings: Vec<_> = clause.readings.iter().map(|reading| reading.text.get(language)).collect();
        let (title, summary) = (clause.title.get(language), clause.summary.get(language));
        merged(
            words.clause_json(explanation.clause),
            json!({ "title": title, "summary": summary, "source": clause.source, "readings": readings }),
        )
    });
    let results =
        explanations.iter().flat_map(|one| &one.results).map(|(finding, trace)| words.result_json(*finding, trace));
    let values = explanations.iter().flat_map(|one| &one.values).map(|(value, subject, trace)| {
        json!({ "name": words.program[*value].name, "subject": words.facts.path(*subject), "trace": words.trace_json(trace, *subject) })
    });
    json!({
        "format": FORMAT, "clauses": clauses.collect::<Value>(), "results": results.collect::<Value>(),
        "values": values.collect::<Value>(), "others": explanations.iter().map(|one| one.others).sum::<usize>(),
    })
}

/// A solution as JSON.
pub fn solution_json(outcome: &Outcome, solution: &Solution) -> Value {
    let words = Words::new(outcome, Language::En);
    let checks = |checks: &[CheckId]| checks.iter().map(|&check| words.check_json(check)).collect::<Vec<_>>();
    let end = |end: &End| json!({ "value": end.at.value, "set_by": checks(&end.set_by) });
    let stretches = |stretches: &[Stretch]| {
        stretches.iter().map(|one| json!({ "low": end(&one.low), "high": end(&one.high) })).collect::<Vec<_>>()
    };
    let (low, high) = &solution.searched;
    json!({
        "format": FORMAT, "subject": words.facts.path(solution.subject), "input": words.program.vocabulary[solution.input].name,
        "unit": low.unit.symbol(), "present": solution.present.as_ref().map(|figure| figure.value),
        "required": stretches(&solution.required), "advised": stretches(&solution.advised),
        "judged": checks(&solution.judged), "never": checks(&solution.never), "not_judged": checks(&solution.open),
        "undecided": solution.undecided,
        "searched": { "low": low.value, "high": high.value, "trials": solution.trials },
    })
}

fn shown_json(shown: &Shown) -> Value {
    match shown {
        Shown::Number(figure) => json!({ "value": figure.value, "unit": figure.unit.symbol() }),
        Shown::Span(low, high) | Shown::Range(low, high) => {
            json!({ "low": low.value, "high": high.value, "unit": low.unit.symbol() })
        }
        Shown::Bool(yes) => json!({ "value": yes, "unit": "" }),
        Shown::Choice { name: text, .. } | Shown::Text(text) => json!({ "value": text, "unit": "" }),
        Shown::List(items) => json!({ "items": items.iter().map(shown_json).collect::<Vec<_>>() }),
        Shown::Unknown | Shown::Error(_) => json!({ "value": null }),
    }
}

fn origin_json(origin: &Origin) -> Value {
    let mut place = json!({ "file": origin.source.file, "line": origin.line });
    optional(&mut place, "sheet", &origin.source.sheet);
    optional(&mut place, "cell", origin.cell());
    place
}

impl Words<'_> {
    fn write_results(&self, list: &mut List, detail: Detail) -> io::Result<()> {
        let listed = |finding: &Finding| {
            detail == Detail::All || finding.status <= Status::Warn || !self.facts.is_from_sheet(finding.subject)
        };
        let entries = self.outcome.clauses().flat_map(|(clause, tallies)| {
            let applies = tallies.iter().any(|tally| tally.counts.applicable() + tally.not_sampled > 0);
            let findings = tallies.iter().filter(move |_| applies).flat_map(Tally::findings).filter(listed);
            findings.map(Entry::Result).chain((!applies).then_some(Entry::IdleClause(clause, tallies)))
        });
        let mut entries = entries.peekable();
        while entries.peek().is_some() {
            let some: Vec<_> = entries.by_ref().take(BATCH * BATCHES).collect();
            let lines = some.par_chunks(BATCH).flat_map_iter(|batch| {
                let mut inspector = self.outcome.inspector();
                let json = |entry: &Entry| match *entry {
                    Entry::Result(finding) => self.result_json(finding, &inspector.trace(finding)).to_string(),
                    Entry::IdleClause(clause, tallies) => self.not_applicable_json(clause, tallies).to_string(),
                };
                with_stack(|| batch.iter().map(json).collect::<Vec<_>>())
            });
            lines.collect::<Vec<_>>().iter().try_for_each(|line| list.push(line))?;
        }
        Ok(())
    }

    fn not_applicable_json(&self, clause: ClauseId, tallies: &[Tally]) -> Value {
        let strength = tallies.iter().map(|tally| self.program[tally.check()].strength).min();
        let result = json!({
            "check": "", "subject": "project", "strength": strength, "status": "not_applicable", "needs": [], "trace": {},
        });
        merged(self.clause_json(clause), result)
    }

    fn clause_json(&self, clause: ClauseId) -> Value {
        json!({ "pack": self.program[self.program[clause].pack].id, "clause": self.program[clause].number })
    }

    fn check_json(&self, check: CheckId) -> Value {
        merged(self.clause_json(self.program[check].clause), json!({ "check": self.program[check].name }))
    }

    fn rule_json(&self, site: Site) -> Value {
        let (pack, file) = self.outcome.rules.locate(site);
        json!({ "pack": pack.manifest().id, "version": pack.manifest().version, "file": file, "line": self.program.line(site) })
    }

    /// One row for each check. A standard that is amended for only some things has two tallies of a check.
    fn all_counts_json(&self) -> Vec<Value> {
        if self.program.packs.iter().all(|pack| pack.edition == 0) {
            return self.outcome.tallies.iter().map(|tally| self.counts_json(tally)).collect();
        }
        let mut rows = Vec::<Value>::new();
        for tally in &self.outcome.tallies {
            let row = self.counts_json(tally);
            let Some(same) =
                rows.iter_mut().find(|other| ["check", "clause", "pack"].iter().all(|&key| other[key] == row[key]))
            else {
                rows.push(row);
                continue;
            };
            for (key, count) in
                row.as_object().into_iter().flatten().filter_map(|(key, value)| Some((key, value.as_u64()?)))
            {
                same[key] = (same[key].as_u64().unwrap_or(0) + count).into();
            }
        }
        rows
    }

    fn counts_json(&self, tally: &Tally) -> Value {
        let order = [
            Status::Pass,
            Status::Fail,
            Status::Warn,
            Status::Note,
            Status::Unknown,
            Status::NotApplicable,
            Status::Error,
        ];
        let counts: Map<_, _> =
            order.into_iter().map(|status| (status.keyword().to_owned(), tally.counts[status].into())).collect();
        let mut row = merged(self.check_json(tally.check()), counts.into());
        optional(&mut row, "tag", self.program[tally.check()].tag.map(|tag| &self.program[tag].name));
        for (key, count) in
            [("not_sampled", tally.not_sampled), ("covered", tally.covered), ("remedied", tally.remedied)]
        {
            optional(&mut row, key, (count > 0).then_some(count));
        }
        optional(&mut row, "crosscheck", self.is_crosscheck(tally.check()));
        row
    }

    fn amendment_json(&self, id: AmendmentId) -> Value {
        let amendment = &self.program[id];
        json!({
            "by": self.program[amendment.by].id, "version": self.outcome.rules.pack(amendment.by).manifest().version,
            "pack": self.program[amendment.pack].id, "clause": amendment.clause, "item": amendment.item,
            "action": amendment.action.keyword(), "reason": amendment.reason.get(self.language),
        })
    }

    fn statement_json(&self, about: &Statement) -> Value {
        json!({ "by": about.by, "date": about.date, "origin": origin_json(&self.facts.spell(about.place, None)) })
    }

    fn signoff_json(&self, signoff: &Signoff) -> Value {
        let mut json = merged(
            json!({ "holds": signoff.holds, "evidence": signoff.evidence }),
            self.statement_json(&signoff.about),
        );
        optional(&mut json, "incomplete", self.shortcoming(signoff).is_some());
        json
    }

    fn result_json(&self, finding: Finding, trace: &Trace) -> Value {
        let check = &self.program[finding.check];
        let mut result = self.check_json(finding.check);
        result["subject"] = self.facts.path(finding.subject).into();
        result["strength"] = check.strength.keyword().into();
        result["status"] = finding.status.keyword().into();
        result["needs"] = Needed::names(&trace.needs, &self.program.vocabulary).into();
        optional(&mut result, "needs_reason", trace.needs.iter().any(|needed| needed.need == Need::Reason));
        optional(&mut result, "crosscheck", self.is_crosscheck(finding.check));
        optional(&mut result, "mandatory", self.is_mandatory(check.clause));
        optional(&mut result, "allowance", self.outcome.allowance(finding).map(Allowance::keyword));
        optional(&mut result, "says", self.sentence(trace).map(|sentence| sentence.to_string()));
        optional(&mut result, "case", &trace.case);
        let signoff = self.outcome.signoff(finding).filter(|_| finding.status != Status::NotApplicable);
        optional(&mut result, "signoff", signoff.map(|one| self.signoff_json(one)));
        optional(
            &mut result,
            "departure",
            self.outcome
                .departure(finding)
                .map(|one| merged(json!({ "reason": one.reason }), self.statement_json(&one.about))),
        );
        let lapsed = self
            .outcome
            .lapsed(finding)
            .map(|one| merged(json!({ "changed": one.reason().get(self.language) }), self.statement_json(&one.about)));
        optional(&mut result, "lapsed", lapsed);
        optional(
            &mut result,
            "amended",
            trace.amendments.iter().map(|&id| self.amendment_json(id)).collect::<Vec<_>>(),
        );
        result["trace"] =
            merged(json!({ "rule": self.rule_json(check.provenance.site) }), self.trace_json(trace, finding.subject));
        result
    }

    fn trace_json(&self, trace: &Trace, subject: Thing) -> Value {
        let calculation = self.calculation(trace, subject);
        let mut json = json!({ "source": trace.source });
        let conditions =
            calculation.conditions.iter().map(|one| json!({ "formula": one.asked.to_string(), "holds": one.holds }));
        json["conditions"] = conditions.collect();
        if let Some(requirement) = &calculation.requirement {
            json["formula"] = requirement.symbols.to_string().into();
            optional(&mut json, "numbers", requirement.numbers.as_ref().map(ToString::to_string));
            json["found"] = requirement.found.to_string().into();
            self.add_annotations(&mut json, &requirement.annotations);
        }
        optional(
            &mut json,
            "miss",
            trace
                .miss
                .as_ref()
                .map(|miss| json!({ "by": miss.by.value, "unit": miss.by.unit.symbol(), "over": miss.over })),
        );
        if let Some(failure) = &trace.failure {
            json["error"] =
                json!({ "message": failure.message.get(self.language), "rule": self.rule_json(failure.site) });
            optional(
                &mut json["error"],
                "script",
                failure.script.as_ref().map(|(file, line)| json!({ "file": file, "line": line })),
            );
        }
        json["steps"] =
            trace.steps.iter().zip(&calculation.lines).map(|(step, line)| self.step_json(step, line)).collect();
        let inputs = trace.inputs.iter().map(|reading| {
            let named = json!({ "name": self.program.vocabulary[reading.input].name, "subject": self.facts.path(reading.subject) });
            let mut input = merged(named, shown_json(&reading.value));
            input["origin"] = origin_json(&reading.origin);
            input
        });
        json["inputs"] = inputs.collect();
        optional(&mut json, "abridged", trace.abridged);
        json
    }

    fn step_json(&self, step: &Step, line: &Line) -> Value {
        let mut json = merged(
            json!({ "name": self.program[step.value].name, "subject": self.facts.path(step.subject) }),
            shown_json(&step.result),
        );
        json["working"] = line.equation().to_string().into();
        optional(&mut json, "formula_number", &step.formula);
        optional(&mut json, "assumed", step.assumed);
        self.add_annotations(&mut json, &line.annotations);
        json["rule"] = self.rule_json(step.provenance.site);
        json
    }

    fn add_annotations(&self, json: &mut Value, annotations: &Annotations) {
        let note = |note: &Note| match note {
            Note::Step { label, value } => merged(json!({ "label": label.get(self.language) }), shown_json(value)),
            Note::Table { title, columns, rows } => {
                let columns: Vec<_> = columns
                    .iter()
                    .map(|(label, unit)| json!({ "label": label.get(self.language), "unit": unit.symbol() }))
                    .collect();
                let rows: Vec<Value> =
                    rows.iter().map(|row| row.iter().map(|cell| shown_json(cell)["value"].take()).collect()).collect();
                json!({ "label": title.get(self.language), "columns": columns, "rows": rows })
            }
        };
        optional(json, "remarks", Vec::from_iter(annotations.all_remarks().map(ToString::to_string)));
        optional(json, "rules", &annotations.rules);
        optional(json, "script", annotations.notes.iter().map(note).collect::<Vec<_>>());
    }

    /// None for a span or a range, which is no one value: traces have those.
    fn value_json(&self, one: &Reported) -> Option<Value> {
        let value = &self.program[one.value];
        let clause = one.clause.map_or("", |clause| &self.program[clause].number);
        let named = json!({ "pack": self.program[value.pack].id, "clause": clause, "subject": self.facts.path(one.subject), "name": value.name });
        (!matches!(one.shown, Shown::Span(..) | Shown::Range(..))).then(|| merged(named, shown_json(&one.shown)))
    }

    fn claim_json(&self, audit: &Audit) -> Value {
        let hides: Vec<_> = audit
            .hides
            .iter()
            .map(|finding| {
                merged(self.check_json(finding.check), json!({ "subject": self.facts.path(finding.subject) }))
            })
            .collect();
        json!({
            "subject": self.facts.path(audit.subject), "name": audit.name, "claimed": audit.claimed.value,
            "computed": audit.computed.figure().map(|figure| figure.value), "unit": audit.claimed.unit.symbol(), "agrees": audit.agrees,
            "first_departure": audit.departs, "from_claims": audit.from_claims.as_ref().map(|figure| figure.value),
            "false_passes": hides, "origin": origin_json(&audit.origin),
        })
    }
}
