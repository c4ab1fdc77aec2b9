//! What every report says about a whole outcome: its scope, what is missing, and what was assumed.

use std::collections::BTreeMap;

use rayon::prelude::*;
use tiaowen_engine::trace::{Step, Trace};
use tiaowen_engine::{Audit, Finding, Inspector, Intake, Shown, Status, Tally, Thing, Unread};
use tiaowen_lang::check::with_stack;
use tiaowen_lang::program::{AmendmentId, Body, ClauseId, Need, Source, Stage, Uses, ValueId};
use tiaowen_lang::vocabulary::{InputId, KindId};

use crate::wording::calculation::Line;
use crate::wording::math::Math;
use crate::wording::{Setting, Words, push_new, say};

/// How many results of each check are traced in search of assumptions.
const SAMPLE: usize = 40;

/// Things that something is about: the first few, and how many at least.
#[derive(Default)]
pub(crate) struct Subjects {
    pub first: Vec<Thing>,
    pub count: usize,
}

impl Subjects {
    pub fn add(&mut self, first: &[Thing], count: usize) {
        self.first.extend(first);
        self.first.sort();
        self.first.dedup();
        self.count = self.count.max(count).max(self.first.len());
    }
}

/// One input or list that is missing, and what waits for it.
pub(crate) struct MissingInput {
    pub need: Need,
    /// The input that would do instead, for everything that waits.
    pub instead: Option<InputId>,
    pub clauses: Vec<ClauseId>,
    pub subjects: Subjects,
    /// Whether a `must` or `shall` waits for it.
    pub binds: bool,
}

/// A default or a range that stood in for an input.
pub(crate) struct Assumed {
    pub line: Line,
    pub subjects: Subjects,
}

/// What tracing the results shows, beyond their statuses.
pub(crate) struct Basis {
    pub assumed: Vec<Assumed>,
    /// Results that left-out coefficients keep open, each with its span.
    pub open: Vec<(Finding, Math)>,
    /// Clauses that rest on something less than the printed text.
    pub sources: BTreeMap<Source, Vec<ClauseId>>,
}

impl Words<'_> {
    /// What is missing, other than sign-offs: what binding checks wait for first.
    pub fn missing_inputs(&self) -> Vec<MissingInput> {
        let mut wanted: BTreeMap<Need, MissingInput> = BTreeMap::new();
        for tally in &self.outcome.tallies {
            let check = &self.program[tally.check()];
            for (lack, needed) in
                tally.unknowns.iter().flat_map(|lack| lack.needs.iter().map(move |needed| (lack, needed)))
            {
                let need = needed.need;
                let entry = wanted.entry(need).or_insert_with(|| MissingInput {
                    need,
                    instead: needed.instead,
                    clauses: Vec::new(),
                    subjects: Subjects::default(),
                    binds: false,
                });
                entry.instead = entry.instead.filter(|&input| needed.instead == Some(input));
                entry.binds |= check.strength.binds();
                push_new(&mut entry.clauses, check.clause);
                let (first, count) = self.owners(need, &lack.subjects, lack.count);
                entry.subjects.add(&first, count);
            }
        }
        // A check on a whole also waits for its parts' inputs, but it is the parts that must be given them.
        for MissingInput { need, subjects, .. } in wanted.values_mut() {
            let owns = |thing: &Thing| Some(thing.kind) == self.owner_kind(*need);
            if subjects.first.iter().any(owns) {
                subjects.count -= subjects.first.extract_if(.., |thing| !owns(thing)).count();
            }
        }
        let mut wanted: Vec<_> = wanted.into_values().filter(|one| !one.need.is_signoff()).collect();
        wanted.sort_by_key(|one| !one.binds);
        wanted
    }

    fn owner_kind(&self, need: Need) -> Option<KindId> {
        match need {
            Need::Input(input) => Some(self.program.vocabulary[input].kind),
            Need::Records(kind) => self.program.vocabulary[kind].parent,
            Need::Signoff | Need::Reason | Need::Date => None,
        }
    }

    /// The things that must be given a need, where they are above the subjects that wait for it.
    fn owners(&self, need: Need, subjects: &[Thing], count: usize) -> (Vec<Thing>, usize) {
        let kind = self.owner_kind(need);
        let owner =
            |&subject: &Thing| self.facts.ancestry(subject).find(|above| Some(above.kind) == kind).unwrap_or(subject);
        let owners: Vec<_> = subjects.iter().map(owner).collect();
        let count = if owners == subjects { count } else { 0 };
        (owners, count)
    }

    /// The heading of a missing input: its label, name and unit, and what would do instead.
    pub fn missing_label(&self, wanted: &MissingInput) -> String {
        let name = |&input: &InputId| match self.setting {
            Setting::Terminal => self.program.vocabulary[input].name.as_str(),
            _ => self.input_label(input),
        };
        let (need, instead) = (self.need(wanted.need), self.list(wanted.instead.iter().map(name)));
        if instead.is_empty() { need } else { say!(self, "{need}，或 {instead}", "{need}, or {instead}") }
    }

    /// Results of a check that between them use each of its defaults: the first few, and one lacking each input.
    fn sample(&self, tally: &Tally) -> Vec<Finding> {
        let judged = || tally.findings().filter(|finding| finding.status != Status::NotApplicable);
        let mut sample: Vec<_> = judged().take(SAMPLE).collect();
        if tally.counts.applicable() <= SAMPLE {
            return sample;
        }
        let parent = |finding: &Finding| self.facts.parent(finding.subject);
        for finding in judged().skip(SAMPLE) {
            if sample.len() == 2 * SAMPLE {
                break;
            }
            if sample.last().and_then(parent) != parent(&finding) {
                sample.push(finding);
            }
        }
        for value in Uses::of_check(self.program, tally.check()).values {
            if let Body::Default { input, .. } = self.program[value].body {
                let lacks = |finding: &Finding| {
                    finding.subject.kind == self.program[value].kind && self.facts.get(finding.subject, input).is_none()
                };
                sample.extend(judged().find(lacks));
            }
        }
        sample
    }

    pub fn basis(&self) -> Basis {
        let mut basis = Basis { assumed: Vec::new(), open: Vec::new(), sources: BTreeMap::new() };
        let tallies = Vec::from_iter(self.applicable().filter(|tally| !self.is_crosscheck(tally.check())));
        let trace_sample = |inspector: &mut Inspector, tally: &&Tally| {
            let sample = if self.may_rest_on_something(tally) { self.sample(tally) } else { Vec::new() };
            let traced = sample.into_iter().map(|finding| (finding, inspector.trace(finding)));
            let is_telling = |(finding, trace): &(Finding, Trace)| {
                finding.status == Status::Unknown
                    || trace.source != Source::Printed
                    || trace.steps.iter().any(|step| step.assumed)
            };
            Vec::from_iter(traced.filter(is_telling))
        };
        // A few checks at a time, since traces are large.
        for some in tallies.chunks(32) {
            let traces: Vec<_> = some.par_iter().map_init(|| self.outcome.inspector(), trace_sample).collect();
            for (tally, traces) in some.iter().zip(traces) {
                traces
                    .iter()
                    .for_each(|(finding, trace)| with_stack(|| self.add_to_basis(&mut basis, tally, *finding, trace)));
            }
        }
        basis
    }

    /// False only if no result of a check can be open, or rest on a default or on less than the printed text.
    fn may_rest_on_something(&self, tally: &Tally) -> bool {
        let mut uses = Uses::default();
        with_stack(|| tally.checks.iter().for_each(|&check| uses.add_check(self.program, check)));
        let own = tally.checks.iter().map(|&check| &self.program[check].provenance);
        tally.counts[Status::Unknown] > 0
            || uses.values.iter().any(|&value| matches!(self.program[value].body, Body::Default { .. }))
            || own.chain(uses.provenances(self.program)).any(|one| one.source != Source::Printed)
    }

    fn add_to_basis(&self, basis: &mut Basis, tally: &Tally, finding: Finding, trace: &Trace) {
        if finding.status != Status::Unknown && trace.source != Source::Printed {
            push_new(basis.sources.entry(trace.source).or_default(), self.program[finding.check].clause);
        }
        if finding.status == Status::Unknown && self.open_span(trace).is_some() {
            basis.open.push((finding, self.conclusion(trace)));
        }
        for step in trace.steps.iter().filter(|step| step.assumed && step.result != Shown::Unknown) {
            self.add_assumption(&mut basis.assumed, step, tally.counts.applicable() > SAMPLE);
        }
    }

    /// `sampled` says that the check has more results than were traced.
    fn add_assumption(&self, assumed: &mut Vec<Assumed>, step: &Step, sampled: bool) {
        let mut line = self.line(step, step.subject);
        // One formula stands for all the things that it was used on; a range is told by its numbers.
        if !matches!(step.working.term.value, Shown::Range(..)) {
            line.chain.truncate(2);
        } else if line.chain.len() > 2 {
            line.chain.drain(1..line.chain.len() - 1);
        }
        if let Some(same) =
            assumed.iter_mut().find(|one| (&one.line.label, &one.line.chain) == (&line.label, &line.chain))
        {
            return same.subjects.add(&[step.subject], 0);
        }
        let mut subjects = Subjects::default();
        subjects.add(&[step.subject], if sampled { self.lacking(step.value) } else { 0 });
        assumed.push(Assumed { line, subjects });
    }

    /// How many things lack the input that a default stands in for.
    fn lacking(&self, default: ValueId) -> usize {
        let Body::Default { input, .. } = self.program[default].body else { return 0 };
        self.facts.things(self.program[default].kind).filter(|&thing| self.facts.get(thing, input).is_none()).count()
    }

    pub fn some_subjects(&self, subjects: &Subjects) -> String {
        self.subjects(&subjects.first, subjects.count)
    }

    /// What was checked, and what was left out.
    pub fn scope(&self) -> String {
        say!(self, "检查范围：{extent}", "Checked: {extent}", extent = self.extent())
    }

    /// The same, with no opening words.
    pub fn extent(&self) -> String {
        let outcome = self.outcome;
        let stages = |keep: &dyn Fn(&&Stage) -> bool| {
            self.list(Stage::ALL.iter().filter(keep).map(|stage| stage.label(self.language)))
        };
        let (checked, later) = (stages(&|stage| **stage <= outcome.stage), stages(&|stage| **stage > outcome.stage));
        let mut scope = say!(self, "{checked}阶段", "{checked}");
        let only = self.list(&outcome.selection.clauses);
        let left_out = outcome.left_out.iter().filter(|&&clause| !self.is_crosscheck_clause(clause));
        // A standard that is amended for part of the project has each clause twice.
        let named = left_out.map(|&clause| (&self.program[self.program[clause].pack].id, &self.program[clause].number));
        let count = named.collect::<std::collections::BTreeSet<_>>().len();
        if !only.is_empty() {
            scope += &say!(self, "，仅第 {only} 条", ", clause {only} only");
        }
        scope
            + &*match (count, only.is_empty()) {
                (0, _) => String::new(),
                (_, true) => say!(self, "。未检查：{later}阶段的 {count} 条", ". Left out: {count} clauses on {later}"),
                (_, false) => say!(self, "。未检查：其余 {count} 条", ". Left out: {count} other clauses"),
            }
    }

    /// Every amendment in force.
    pub fn amendments(&self) -> Vec<String> {
        (0..self.program.amendments.len()).map(|id| self.amendment(AmendmentId::new(id))).collect()
    }

    /// An assumption in a few words: the input, and what it was taken as.
    pub fn assumption(&self, one: &Assumed) -> Math {
        let label = Math::Row(Math::in_text(&one.line.label));
        match &one.line.chain[..] {
            [_, .., taken] => self.phrase("{0}取{1}", "{0}: {1}", [label, taken.clone()]),
            _ => one.line.equation(),
        }
    }

    /// The inputs that were given and that no check read: each thing that holds some, and their labels.
    pub fn unread(&self) -> Vec<(String, String)> {
        let mut unread = self.outcome.unread();
        unread.sort_by_key(|one| one.holder);
        let label = |one: &Unread| {
            let (kind, label) = (self.program.vocabulary[one.input].kind, self.need(Need::Input(one.input)));
            let of = self.kind(kind);
            if kind == one.holder.kind { label } else { say!(self, "{of}的{label}", "{label} of each {of}") }
        };
        let by_holder = unread.chunk_by(|a, b| a.holder == b.holder);
        by_holder.map(|own| (self.thing(own[0].holder), self.list(own.iter().map(label)))).collect()
    }

    /// How many rows were read from one file or sheet.
    pub fn intake(&self, intake: &Intake) -> String {
        let (rows, kind) = (intake.rows, self.kind(intake.kind));
        let place =
            intake.sheet.as_ref().map_or_else(|| intake.file.clone(), |sheet| format!("{}[{sheet}]", intake.file));
        if rows == 0 {
            say!(self, "{place}：未读入记录", "{place}: no rows read")
        } else {
            say!(self, "{place}：读入{kind}记录 {rows} 行", "{place}: {rows} rows read ({kind})")
        }
    }

    /// Whether a claimed figure agrees, in a word.
    pub fn agreement(&self, audit: &Audit) -> &'static str {
        match audit.agrees {
            Some(true) => self.pick("相符", "agrees"),
            Some(false) => self.pick("不符", "DISAGREES"),
            None => self.pick("无法核对", "cannot be checked"),
        }
    }

    /// What an audit shows, beyond whether the figure agrees. Each is paired with whether it must be said loudly.
    pub fn audit_remarks(&self, audit: &Audit) -> Vec<(bool, Math)> {
        let (name, mut remarks) = (self.named(&audit.name, &audit.symbol, &audit.label), Vec::new());
        if audit.departs {
            let own = audit.from_claims.as_ref().map(|own| {
                say!(
                    self,
                    "；用设计方自己的前几步数值代入，应得 {own}",
                    "; from the designer's own earlier figures the formula gives {own}"
                )
            });
            let parts = [name.clone(), Math::word(own.unwrap_or_default())];
            let said = self.phrase(
                "设计方的计算在{0}这一步首次出现偏差{1}",
                "the designer's chain first leaves ours at {0}{1}",
                parts,
            );
            remarks.push((false, said));
        } else if audit.agrees == Some(false) {
            let said = self.phrase(
                "{0}的计算用到了前面已经不符的数值",
                "{0} rests on an earlier figure that already disagrees",
                [name.clone()],
            );
            remarks.push((false, said));
        }
        let mut hidden = Vec::new();
        audit.hides.iter().for_each(|finding| push_new(&mut hidden, self.check_title(finding.check)));
        if !hidden.is_empty() {
            let [claimed, checks, ours] =
                [audit.claimed.to_string(), self.list(hidden), audit.computed.text(self.language)].map(Math::word);
            let said = self.phrase(
                "注意：按设计方的{0} = {1}，“{2}”成立；按复核值{3}则不成立",
                "FALSE PASS: the claimed {0} = {1} passes “{2}”, which our {3} does not",
                [name, claimed, checks, ours],
            );
            remarks.push((true, said));
        }
        remarks
    }
}
