//! The calculations, clause by clause, and one list of the checks that need none.
//!
//! A value is worked out once, where it is first used.

use std::collections::{BTreeMap, HashSet};

use tiaowen_engine::trace::{Form, Step, Trace, Working};
use tiaowen_engine::{Allowance, Finding, Inspector, Measure, Shown, Status, Tally, Thing};
use tiaowen_lang::program::{ClauseId, Site, Type, ValueId};

use crate::document::sections::values::Computed;
use crate::document::{Block, Progress, RichText, Section, Span, row, worst_first};
use crate::wording::calculation::{computes, has_arithmetic, leading_steps};
use crate::wording::{Words, push_new, say, with_unit};

/// A check on no more than this many things directly under the project is worked out for each of them.
const EACH: usize = 12;
/// How many results of a check on records are searched for the one nearest its limit.
const SEARCHED: usize = 2000;
/// The values of records are tabulated if there are no more records than this.
const TABULATED: usize = 12;

pub(crate) struct Calculations<'a> {
    words: Words<'a>,
    inspector: Inspector<'a>,
    /// Several packs have their own copies of a value, so it is known by where it is written and what it came to.
    worked: HashSet<(Site, Thing, String)>,
    /// The rows of the list of checks, for each thing directly under the project.
    checklist: BTreeMap<Thing, Vec<Vec<RichText>>>,
}

/// The results of one clause that are worked out on one subject.
#[derive(Default)]
struct Worked {
    results: Vec<(Finding, Trace)>,
    /// Whether the subject stands for others of its kind.
    is_example: bool,
}

/// How far inside its limits a result is, as a share of the nearer one.
fn margin(Measure { value, low, high, .. }: Measure) -> f64 {
    let room = |limit: Option<(f64, bool)>, side: f64| {
        limit.map_or(f64::INFINITY, |(at, _)| side * (value - at) / at.abs().max(1e-9))
    };
    room(low, 1.0).min(room(high, -1.0))
}

fn key(step: &Step) -> (Site, Thing, String) {
    (step.provenance.site, step.subject, step.result.text(tiaowen_lang::Language::En))
}

impl<'a> Calculations<'a> {
    pub fn new(words: Words<'a>) -> Self {
        Self { words, inspector: words.outcome.inspector(), worked: HashSet::new(), checklist: BTreeMap::new() }
    }

    /// The calculations, and the list of the other checks.
    pub(super) fn sections(mut self, progress: Progress) -> [Section; 2] {
        let (words, mut computed) = (self.words, self.words.computed());
        // A clause may compute values, and check nothing.
        let mut clauses: BTreeMap<_, &[Tally]> = computed.keys().map(|&clause| (clause, &[][..])).collect();
        clauses.extend(words.outcome.clauses().filter(|(clause, _)| !words.is_crosscheck_clause(*clause)));
        let mut clauses = Vec::from_iter(clauses);
        clauses
            .sort_by_key(|(clause, _)| words.outcome.standards().position(|pack| pack == words.program[*clause].pack));
        let (mut blocks, mut calculated, mut idle) = (Vec::new(), Vec::new(), Vec::new());
        for (done, &(clause, tallies)) in clauses.iter().enumerate() {
            progress(done as u64, clauses.len() as u64);
            let mut own = self.clause(tallies);
            own.extend(self.other_values(clause, &mut computed));
            if !own.is_empty() {
                calculated.push(clause);
                blocks.extend(Block::titled(&words.clause_title(clause), own));
            } else if !tallies.is_empty()
                && tallies.iter().all(|tally| tally.counts.applicable() + tally.not_sampled == 0)
            {
                idle.push(clause);
            }
        }
        let digest = words.pick("须经计算的条文", "The clauses that take a calculation");
        [words.section("calculations", "验算", "Calculations", blocks).holding(digest), self.checklist(&idle)]
    }

    fn checklist(self, idle: &[ClauseId]) -> Section {
        let (words, mut blocks) = (self.words, Vec::new());
        let headings =
            words.pick(["条文", "检查项", "规定", "实际", "结果"], ["Clause", "Check", "Asked", "Found", "Result"]);
        let shares = [if words.standards().len() > 1 { 5 } else { 3 }, 13, 11, 12, 4];
        let is_one = self.checklist.len() == 1;
        for (top, rows) in self.checklist {
            if !is_one {
                blocks.push(Block::Lead(words.thing(top).into()));
            }
            blocks.extend(Block::table(&headings, &shares, rows));
        }
        if !idle.is_empty() {
            let clauses = words.clauses(idle);
            blocks.push(Block::Note(
                say!(words, "不适用于本工程的条文：{clauses}。", "Clauses that do not apply: {clauses}.").into(),
            ));
        }
        let digest = words.pick("直接对照即可判定的条文", "The clauses that a comparison settles");
        words.section("checklist", "逐条核查", "Other checks", blocks).holding(digest)
    }

    /// Works out a clause's results that take a calculation, and lists the others.
    fn clause(&mut self, tallies: &[Tally]) -> Vec<Block> {
        let (words, mut by_subject) = (self.words, BTreeMap::<Thing, Worked>::new());
        // Lots have their own tables, and so have sign-offs.
        let has_own_table = |tally: &Tally| {
            tally.checks.iter().all(|&check| words.program[check].is_signoff() || words.program[check].judges_lots())
        };
        for tally in tallies.iter().filter(|tally| tally.counts.applicable() > 0 && !has_own_table(tally)) {
            for (top, findings) in self.groups(tally) {
                let finding = self.nearest_its_limit(&findings);
                let trace = self.inspector.trace(finding);
                let is_decided = finding.status != Status::Unknown
                    || words.open_span(&trace).is_some()
                    || words.waits_for_a_person(&trace);
                let is_worked =
                    is_decided && self.leading(finding, &trace).iter().any(|step| self.is_new(step) && computes(step));
                if (!is_worked || findings.len() > 1) && words.item_class(finding.check).is_none() {
                    self.list(top, &findings);
                }
                if is_worked {
                    let worked = by_subject.entry(finding.subject).or_default();
                    worked.is_example |= findings.len() > 1;
                    worked.results.push((finding, trace));
                }
            }
        }
        let mut blocks = Vec::new();
        for (subject, Worked { results, is_example }) in by_subject {
            blocks.extend(self.subject_heading(subject, is_example));
            let steps = Vec::from_iter(results.iter().flat_map(|(finding, trace)| self.leading(*finding, trace)));
            blocks.extend(self.steps(subject, &steps));
            for (finding, trace) in &results {
                blocks.extend(words.judgement(Span::Strong(words.graded_label(finding.check)).into(), *finding, trace));
            }
        }
        blocks
    }

    /// A check's results that stand, worst first, for each thing directly under the project; or all together if
    /// there are many such things, or only one.
    fn groups(&self, tally: &Tally) -> BTreeMap<Thing, Vec<Finding>> {
        let (words, mut groups) = (self.words, BTreeMap::<_, Vec<_>>::new());
        for finding in
            worst_first(tally).filter(|&finding| tally.allowance(finding.subject) != Some(Allowance::Remedied))
        {
            let top = Some(words.top(finding.subject)).filter(|top| (2..=EACH).contains(&words.facts.count(top.kind)));
            groups.entry(top.unwrap_or(Thing::PROJECT)).or_default().push(finding);
        }
        groups
    }

    /// Of the results with the worst status, the one with the least to spare.
    fn nearest_its_limit(&mut self, findings: &[Finding]) -> Finding {
        let alike = findings.iter().take(SEARCHED).take_while(|finding| finding.status == findings[0].status);
        let margins = alike.map(|&finding| (finding, self.inspector.measure(finding).map_or(f64::INFINITY, margin)));
        margins.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(findings[0], |(finding, _)| finding)
    }

    fn list(&mut self, top: Thing, findings: &[Finding]) {
        let (words, item) = (self.words, self.words.item(&mut self.inspector, findings));
        let (mut asked, mut found) = (item.limits, item.measured);
        let trace = self.inspector.trace(findings[0]);
        // A limit that is worked out is shown by its formula.
        if let ([only], Some(working)) =
            (findings, trace.requirement.as_ref().filter(|one| one.term.is_comparison() && has_arithmetic(&one.term)))
        {
            (asked, found) = (words.asked(&working.term).into(), words.brief(*only, &trace).into());
        }
        if findings.len() > 1 {
            let (count, met) = (findings.len(), item.met);
            let counted = match count == met {
                true => say!(words, "{count} 处均满足", "all {count} met"),
                false => say!(words, "{count} 处中 {met} 处满足", "{met} of {count} met"),
            };
            found =
                if found.plain() == "—" { counted.into() } else { found.then(words.pick("，", ", ")).then(counted) };
        }
        // A yes or no that is as asked needs saying once.
        let asked = if asked.plain() == found.plain() { "—".into() } else { asked };
        let (clause, label) =
            (words.clause(words.program[item.check].clause), RichText::prose(&words.graded_label(item.check)));
        self.checklist.entry(top).or_default().push(row![clause, label, asked, found, words.mark(findings[0])]);
    }

    fn subject_heading(&self, subject: Thing, is_example: bool) -> Option<Block> {
        let (words, name) = (self.words, self.words.subject(subject));
        if is_example {
            return Some(Block::Lead(say!(words, "以最不利的{name} 为例", "{name}, as the least favourable").into()));
        }
        (words.facts.count(subject.kind) > 1).then(|| Block::Lead(name.into()))
    }

    /// The steps that a result's figures come from; for one that is not a pass, those of its conditions too.
    fn leading<'t>(&self, finding: Finding, trace: &'t Trace) -> Vec<&'t Step> {
        let of =
            |working: &Working| leading_steps(self.words.program, trace, &working.term, finding.status != Status::Pass);
        trace.requirement.as_ref().map(of).unwrap_or_default()
    }

    /// Whether a step is a number, a method or a condition that has not been worked out yet.
    fn is_new(&self, step: &Step) -> bool {
        let is_number = matches!(step.result, Shown::Number(_) | Shown::Span(..) | Shown::Range(..));
        let is_method = matches!(self.words.program[step.value].ty, Type::Record(_)) && step.result != Shown::Unknown;
        let is_condition = matches!(step.result, Shown::Bool(_)) && computes(step);
        (is_number || is_method || is_condition) && !self.worked.contains(&key(step))
    }

    /// The steps that are new. Those on the records under or beside the subject are one table for each kind.
    fn steps(&mut self, subject: Thing, steps: &[&Step]) -> Vec<Block> {
        let (words, mut blocks, mut of_records) = (self.words, Vec::new(), Vec::<&Step>::new());
        for &step in steps {
            let is_own = words.facts.ancestry(subject).any(|own| own == step.subject)
                || words.facts.count(step.subject.kind) == 1;
            if !is_own {
                of_records.push(step);
                continue;
            }
            if !self.is_new(step) {
                continue;
            }
            self.worked.insert(key(step));
            let mut line = words.line(step, step.subject);
            let only_renames = matches!(step.working.term.form, Form::Name(_)) && line.chain.len() < 3;
            let is_method_result = matches!(&step.working.term.form, Form::Name(name) if name.name.contains('.'));
            if !only_renames || is_method_result {
                // Why a branch was taken is on the page, and in `explain`.
                line.annotations.because = None;
                blocks.extend(words.step(line));
            }
        }
        of_records.sort_by_key(|step| step.subject.kind);
        let tables =
            of_records.chunk_by(|a, b| a.subject.kind == b.subject.kind).filter_map(|steps| self.record_table(steps));
        Vec::from_iter(tables).into_iter().chain(blocks).collect()
    }

    /// The values of some records of one kind: a row for each value, and a column for each record.
    fn record_table(&mut self, steps: &[&Step]) -> Option<Block> {
        let (words, mut values, mut things) = (self.words, Vec::<ValueId>::new(), Vec::new());
        let steps = Vec::from_iter(steps.iter().copied().filter(|step| step.result.figure().is_some()));
        // A value that is new on any record gets a whole row.
        steps.iter().for_each(|step| push_new(&mut things, step.subject));
        for step in steps.iter().filter(|step| computes(step) && self.is_new(step)) {
            if values.iter().all(|&known| words.program[known].name != words.program[step.value].name) {
                values.push(step.value);
            }
        }
        self.worked.extend(steps.iter().map(|step| key(step)));
        things.sort();
        let rows = values.iter().filter(|_| things.len() <= TABULATED).map(|&id| {
            let value = &words.program[id];
            let cell = |&thing: &Thing| {
                let figure = steps
                    .iter()
                    .find(|step| step.subject == thing && words.program[step.value].name == value.name)
                    .and_then(|step| step.result.figure());
                RichText::from(figure.map_or("—", |figure| &figure.digits))
            };
            let label = RichText::prose(words.label(&value.label, &value.name));
            let symbol = words.symbol(&value.name, &value.symbol).map(RichText::from);
            let name = RichText::joined([label].into_iter().chain(symbol), " ").then(with_unit("", value.ty.unit()));
            std::iter::once(name).chain(things.iter().map(cell)).collect()
        });
        let ids = things.iter().map(|&thing| RichText::from(words.facts.id(thing).into_owned()));
        let headings = std::iter::once(words.kind(things.first()?.kind).into()).chain(ids).collect();
        let (shares, rows) = (std::iter::once(4).chain(vec![1; things.len()]).collect(), Vec::from_iter(rows));
        (!rows.is_empty()).then_some(Block::Table(crate::document::TableBlock { headings, shares, rows }))
    }

    /// Works out what a clause computes for its own sake, where no result has yet.
    fn other_values(&mut self, clause: ClauseId, computed: &mut Computed) -> Vec<Block> {
        let (words, mut blocks) = (self.words, Vec::new());
        // Those of records are tabulated under the thing above them.
        let mut by_top = BTreeMap::<Thing, Vec<&Step>>::new();
        let computed = computed.remove(&clause).unwrap_or_default();
        for (subject, (value, trace)) in
            computed.iter().flat_map(|(&subject, values)| values.iter().map(move |one| (subject, one)))
        {
            let Some(own) = trace.steps.iter().rfind(|step| (step.value, step.subject) == (*value, subject)) else {
                continue;
            };
            let leading = leading_steps(words.program, trace, &own.working.term, false);
            by_top.entry(words.top(subject)).or_default().extend(leading.into_iter().chain([own]));
        }
        for (subject, steps) in by_top {
            let steps = self.steps(subject, &steps);
            if !steps.is_empty() {
                blocks.extend(self.subject_heading(subject, false).into_iter().chain(steps));
            }
        }
        blocks
    }
}
