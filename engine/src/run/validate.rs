//! What is wrong with a project that only the rules can tell.

use std::collections::BTreeSet;

use tiaowen_lang::check::with_stack;
use tiaowen_lang::program::{CheckId, PackId, Program, ScriptId, Type, ValueId};
use tiaowen_lang::vocabulary::{Edge, Input, InputId};
use tiaowen_lang::{Diagnostic, Severity, Text, Unit, text};

use crate::eval::number::{in_band, settle};
use crate::eval::{At, Evaluator, Value};
use crate::explain::inspect::reported;
use crate::project::Standard;
use crate::project::signoffs::keep_the_meant;
use crate::{Claim, Datum, Facts, Figure, Nature, Project, Rules, Statement, Thing};

/// How many things one impossible combination is reported on.
const MAX_REJECTED: usize = 100;

/// Whether an input can physically have a value, given in SI units; if not, why.
#[inline]
pub fn admits(input: &Input, si: f64) -> Result<(), Text> {
    if si.is_finite() && in_band(&input.possible, si) && (!input.whole || si >= 0.0 && settle(si).fract() == 0.0) {
        Ok(())
    } else {
        Err(impossible(input, si))
    }
}

#[cold]
fn impossible(input: &Input, si: f64) -> Text {
    let unit = input.unit().cloned().unwrap_or_else(Unit::none);
    let (name, value, label) = (&input.name, Figure::typed(si, &unit), &input.label.zh);
    let limit = |edge: Option<Edge>, words: [(&str, &str); 2]| {
        edge.map(|edge| (words[usize::from(edge.included)], Figure::typed(edge.at, &unit)))
            .map(|((zh, en), at)| text!("{zh} {at}", "{en} {at}"))
    };
    let limits = [
        limit(input.possible.low, [("大于", "over"), ("不小于", "at least")]),
        limit(input.possible.high, [("小于", "under"), ("不大于", "at most")]),
    ];
    let (zh, en): (Vec<_>, Vec<_>) = limits.into_iter().flatten().map(|limit| (limit.zh, limit.en)).unzip();
    let Text { zh, en } = match () {
        _ if !si.is_finite() => text!("是有限的数", "a finite number"),
        _ if in_band(&input.possible, si) => text!("是不小于 0 的整数", "a whole number, 0 or more"),
        _ => Text::new(zh.join("，且"), en.join(" and ")),
    };
    text!("{label} `{name}` 不可能是 {value}：它应{zh}", "`{name}` cannot be {value}: it must be {en}")
}

/// The errors and warnings that [`crate::check`] would give about a project, without checking it.
pub fn problems(rules: &Rules, project: &Project) -> Vec<Diagnostic> {
    problems_under(rules, project, &project.standards_in_use(rules))
}

pub(super) fn problems_under(rules: &Rules, project: &Project, standards: &[Standard]) -> Vec<Diagnostic> {
    let (vocabulary, most) = (rules.vocabulary(), Facts::MAX_ROWS);
    if let Some(kind) = vocabulary.kind_ids().find(|&kind| project.facts.count(kind) > most) {
        let name = &vocabulary[kind].name;
        let message =
            text!("`{name}` 的记录数超过上限 {most}", "the number of `{name}` records is over the limit of {most}");
        return vec![Diagnostic::error("limit", message)];
    }
    let mut review = Review { rules, program: rules.program(), project, standards, found: Vec::new() };
    review.found.extend(rules.warnings.iter().cloned());
    review.standards();
    review.amendments();
    review.added_choices();
    review.dates();
    review.scripts();
    with_stack(|| review.rejections());
    if !standards.is_empty() {
        review.found.extend(standards[0].context.cases.errors.iter().cloned());
        review.statements();
        review.unnamed_signoffs();
        review.claims();
    }
    review.found
}

struct Review<'a> {
    rules: &'a Rules,
    program: &'a Program,
    project: &'a Project,
    standards: &'a [Standard],
    found: Vec<Diagnostic>,
}

impl<'a> Review<'a> {
    fn standards(&mut self) {
        let (program, project) = (self.program, self.project);
        for id in project
            .standards
            .iter()
            .chain(project.own_standards.iter().flat_map(|own| &own.1))
            .filter(|id| program.pack(id).is_none())
        {
            self.found.push(Diagnostic::error("standards", text!("规则包 {id} 未载入", "the pack {id} is not loaded")));
        }
        // A thing under no check or result at all would pass without being looked at.
        let does_work = |&pack: &PackId| {
            let is_vocabulary = self.rules.pack(pack).manifest().nature == Nature::Vocabulary;
            let mut clauses = program.clauses_of(pack).map(|clause| &program[clause]).filter(|one| !one.withdrawn);
            !self.rules.pack(pack).manifest().is_crosscheck()
                && clauses.any(|clause| !clause.checks.is_empty() || !is_vocabulary && !clause.values.is_empty())
        };
        let has_checks = |packs: &[PackId]| packs.iter().any(does_work);
        if self.found.is_empty()
            && !has_checks(&self.standards.iter().map(|standard| standard.pack).collect::<Vec<_>>())
        {
            self.found.push(Diagnostic::error(
                "standards",
                text!("`standards` 中没有可据以检查的标准", "`standards` names no pack that checks anything"),
            ));
        } else if self.found.is_empty() && !project.own_standards.is_empty() {
            for (thing, _) in project.top_things(self.rules).into_iter().filter(|(_, packs)| !has_checks(packs)) {
                let path = project.facts.path(thing);
                let error = Diagnostic::error(
                    "standards",
                    text!("{path} 不属于任何可据以检查的标准", "{path} is under no standard that checks anything"),
                );
                self.found.push(project.facts.origin(thing, None).mark(error));
            }
        }
    }

    /// Everything under a pack that is amended must ask for that, unless the rules were loaded with an edition for it.
    fn amendments(&mut self) {
        let program = self.program;
        let mut pairs: Vec<_> = program.amendments.iter().map(|amendment| (amendment.by, amendment.pack)).collect();
        pairs.sort();
        pairs.dedup();
        for (by, target) in pairs {
            let reaches = |packs: &[PackId], pack| packs.iter().any(|&one| program[one].sees.contains(&pack));
            let mut things = self.project.top_things(self.rules).into_iter();
            if let Some((thing, _)) = things.find(|(_, packs)| reaches(packs, target) && !reaches(packs, by)) {
                let (path, by, target) = (self.project.facts.path(thing), &program[by].id, &program[target].id);
                let error = Diagnostic::error(
                    "amendment",
                    text!(
                        "{by} 修订了 {target}，而 {path} 用的是未修订的 {target}",
                        "{by} amends {target}, but {path} uses {target} without it"
                    ),
                );
                let help = text!(
                    "这样载入时，修订对整个工程生效：请也为它列出 {by}",
                    "as the packs were loaded, an amendment holds for the whole project: name {by} there too"
                );
                self.found.push(self.project.facts.origin(thing, None).mark(error.help(help)));
            }
        }
    }

    /// A value that an amendment adds to a choice means nothing to the rules that it does not amend.
    fn added_choices(&mut self) {
        let (program, facts) = (self.program, &self.project.facts);
        for (input, about) in program.vocabulary.inputs.iter().enumerate().map(|(id, about)| (InputId::new(id), about))
        {
            let Type::Choice(choice) = about.ty else { continue };
            let choice = &program.vocabulary[choice];
            for (value, position) in
                choice.values.iter().zip(0..).filter(|(value, _)| program[value.site.file].pack != choice.pack)
            {
                let by = program[value.site.file].pack;
                let lists = self.project.top_things(self.rules);
                let lacks_it = |thing| {
                    lists.iter().any(|(top, packs)| *top == thing && !packs.iter().any(|&pack| program.sees(pack, by)))
                };
                let mut given =
                    facts.things(about.kind).filter(|&thing| facts.get(thing, input) == Some(Datum::Choice(position)));
                let Some(thing) = given.find(|&thing| facts.ancestry(thing).any(lacks_it)) else { continue };
                let (name, by, path) = (&value.name, &program[by].id, facts.path(thing));
                let message = text!(
                    "`{name}` 是 {by} 增加的选项，而 {path} 没有采用 {by}",
                    "`{name}` is a value that {by} adds, and {path} is not under {by}"
                );
                self.found.push(facts.origin(thing, Some(input)).mark(Diagnostic::error("amendment", message)));
            }
        }
    }

    /// Such a call only ends a check in an error if it is reached, so here it is a warning.
    fn scripts(&mut self) {
        let program = self.program;
        // The shipped packs' scripts are tested with those packs, and need not be compiled for every project.
        let is_used = |id: &ScriptId| {
            let pack = program[*id].pack;
            self.rules.pack(pack).new_names().is_none() && self.standards.iter().any(|one| program.sees(one.pack, pack))
        };
        let calls =
            self.rules.scripts.unknown_calls(program, (0..program.scripts.len()).map(ScriptId::new).filter(is_used));
        self.found.extend(calls.into_iter().map(|call| Diagnostic { severity: Severity::Warning, ..call }));
    }

    fn dates(&mut self) {
        let Some(date) = &self.project.date else { return };
        for manifest in self.standards.iter().map(|standard| self.rules.pack(standard.pack).manifest()) {
            let (id, version) = (&manifest.id, &manifest.version);
            let message = match (&manifest.in_force_from, &manifest.in_force_until) {
                (Some(from), _) if date < from => text!(
                    "工程日期 {date} 早于 {id} {version} 的施行日期 {from}",
                    "the project's date, {date}, is before {id} {version} came into force on {from}"
                ),
                (_, Some(until)) if date > until => text!(
                    "工程日期 {date} 晚于 {id} {version} 的有效期 {until}",
                    "the project's date, {date}, is after {id} {version} was in force, until {until}"
                ),
                _ => continue,
            };
            self.found.push(Diagnostic::warning("in-force", message));
        }
    }

    fn rejections(&mut self) {
        let (program, facts) = (self.program, &self.project.facts);
        let context = self.standards.first().map(|standard| standard.context.clone()).unwrap_or_default();
        let everything = Standard::over_all(PackId::new(0), context);
        let mut evaluator = Evaluator::new(self.rules, facts, &everything);
        for reject in program.rejects.iter().filter(|reject| facts.has_any(reject.input)) {
            let input = &program.vocabulary[reject.input];
            let given = facts.things(input.kind).filter(|&thing| facts.get(thing, reject.input).is_some());
            let is_impossible = |thing: &Thing| {
                everything.context.cases.of(facts, *thing).any(|case| {
                    evaluator.enter_case(case);
                    evaluator.holds(Some(&reject.when), At::row(thing.row)) == Value::Bool(true)
                })
            };
            for thing in given.filter(is_impossible).take(MAX_REJECTED) {
                let value = crate::Shown::of_input(program, &input.ty, facts.get(thing, reject.input));
                let say =
                    |language| format!("`{}` = {}: {}", input.name, value.text(language), reject.message.get(language));
                let message = Text::new(say(tiaowen_lang::Language::Zh), say(tiaowen_lang::Language::En));
                self.found.push(facts.origin(thing, Some(reject.input)).mark(Diagnostic::error("impossible", message)));
            }
        }
    }

    fn report(&mut self, about: &Statement, diagnostic: Diagnostic) {
        self.found.push(self.project.facts.spell(about.place, None).mark(diagnostic));
    }

    /// The checks that a statement names, or none with an error.
    fn named(&mut self, about: &Statement, code: &'static str) -> Option<Vec<CheckId>> {
        let (program, number) = (self.program, &about.clause);
        let under = |standard: &&Standard| about.thing.is_none_or(|thing| standard.governs(&self.project.facts, thing));
        let packs: Vec<_> = self.standards.iter().filter(under).map(|standard| standard.pack).collect();
        let chosen: Vec<_> = packs
            .iter()
            .copied()
            .filter(|&pack| about.pack.as_ref().is_none_or(|id| *id == program[pack].id))
            .collect();
        let clauses: Vec<_> = chosen.iter().filter_map(|&pack| program.clause(pack, number)).collect();
        let checks = || clauses.iter().flat_map(|&clause| &program[clause].checks).map(|&check| &program[check]);
        let named = about.checks(program, &self.project.facts, self.standards);
        let list =
            |packs: &[PackId]| packs.iter().map(|&pack| program[pack].id.as_str()).collect::<Vec<_>>().join(", ");
        let error = match (&about.pack, &about.check) {
            (Some(id), _) if chosen.is_empty() => {
                let used = list(&packs);
                Diagnostic::error(
                    code,
                    text!("{id} 不是这里所用的标准（{used}）", "{id} is not one of the standards used here ({used})"),
                )
            }
            _ if clauses.is_empty() => {
                let (used, numbers) = (
                    list(&chosen),
                    chosen
                        .iter()
                        .flat_map(|&pack| program.clauses_of(pack))
                        .map(|clause| program[clause].number.as_str()),
                );
                Diagnostic::error(code, text!("{used} 中没有第 {number} 条", "there is no clause {number} in {used}"))
                    .suggest(number, numbers)
            }
            (_, Some(name)) if named.is_empty() => {
                let names = checks().map(|check| check.name.as_str()).collect::<Vec<_>>().join(", ");
                Diagnostic::error(
                    code,
                    text!("第 {number} 条没有检查 `{name}`", "clause {number} has no check `{name}`"),
                )
                .help(text!("它的检查有：{names}", "its checks are: {names}"))
            }
            _ => return Some(named),
        };
        self.report(about, error);
        None
    }

    /// Reports a statement that could be about either of two standards.
    fn one_pack(&mut self, about: &Statement, checks: &[CheckId], code: &'static str) {
        let (program, mut checks) = (self.program, checks.to_vec());
        keep_the_meant(self.rules, &mut checks);
        let mut packs: Vec<_> =
            checks.iter().map(|&check| program[program[program[check].clause].pack].id.as_str()).collect();
        packs.dedup();
        if let [first, second, ..] = packs[..] {
            let number = &about.clause;
            let error = Diagnostic::error(
                code,
                text!("{first} 和 {second} 都有第 {number} 条", "both {first} and {second} have a clause {number}"),
            );
            self.report(
                about,
                error.help(text!("请指明，如 pack = \"{first}\"", "say which, as in pack = \"{first}\"")),
            );
        }
    }

    fn statements(&mut self) {
        for crate::Signoff { about, holds, .. } in &self.project.signoffs {
            let Some(mut checks) = self.named(about, "signoff") else { continue };
            let number = &about.clause;
            let reason = match checks.is_empty() {
                true => text!(
                    "第 {number} 条没有要确认的内容，此签认不起作用",
                    "clause {number} has nothing to confirm, so this sign-off has no effect"
                ),
                false => text!(
                    "第 {number} 条的这项检查由计算确定，签认不能改变它",
                    "this check of clause {number} is computed, and a sign-off cannot override it"
                ),
            };
            checks.retain(|&check| self.program[check].takes_signoff());
            self.one_pack(about, &checks, "signoff");
            // One that does not hold has an effect all the same, and is told of after the run.
            if checks.is_empty() && *holds {
                self.report(about, Diagnostic::warning("signoff", reason));
            }
        }
        for about in self.project.departures.iter().map(|departure| &departure.about) {
            let Some(mut checks) = self.named(about, "departure") else { continue };
            checks.retain(|&check| !self.program[check].strength.binds());
            self.one_pack(about, &checks, "departure");
            if checks.is_empty() {
                let number = &about.clause;
                let error = Diagnostic::error(
                    "departure",
                    text!(
                        "第 {number} 条的“必须”和“应”不能豁免",
                        "a `must` or `shall` of clause {number} cannot be waived"
                    ),
                );
                self.report(
                    about,
                    error.help(text!(
                        "只有“宜”和“可”才能记录偏离理由",
                        "only a `should` or a `may` can have a departure"
                    )),
                );
            }
        }
    }

    fn unnamed_signoffs(&mut self) {
        const LISTED: usize = 8;
        let unnamed: Vec<_> = self.project.signoffs.iter().filter(|signoff| !signoff.is_named()).collect();
        let Some(first) = unnamed.first() else { return };
        let mut numbers: Vec<_> = unnamed.iter().map(|signoff| signoff.about.clause.as_str()).collect();
        numbers.dedup();
        let (listed, more) = (&numbers[..numbers.len().min(LISTED)], numbers.len().saturating_sub(LISTED));
        let (zh, en) = (listed.join("、"), listed.join(", "));
        let message = match more {
            0 => text!("{zh} 的签认没有写明签认人或依据", "the sign-off of {en} names no person, or no evidence"),
            _ => text!(
                "{zh} 及另外 {more} 条的签认没有写明签认人或依据",
                "the sign-offs of {en} and {more} more name no person, or no evidence"
            ),
        };
        let help = text!(
            "它仍然计入，但无人可以追查；请补上 `by`（签认人）和 `evidence`（依据）",
            "it still counts, but nobody answers for it; add `by` and `evidence`"
        );
        self.report(&first.about, Diagnostic::warning("unnamed-signoff", message).help(help));
    }

    fn claims(&mut self) {
        let (program, project) = (self.program, self.project);
        let standards = self.standards.iter().filter(|_| !project.claims.is_empty());
        let values =
            Vec::from_iter(standards.map(|standard| (standard, reported(program, standard.pack, |_, _| true))));
        for claim in &project.claims {
            let governing = values.iter().filter(|(standard, _)| standard.governs(&project.facts, claim.thing));
            self.claim(claim, &governing.flat_map(|(_, values)| values).copied().collect());
        }
    }

    /// `values` are those that the standards report for the claim's thing.
    fn claim(&mut self, claim: &Claim, values: &BTreeSet<ValueId>) {
        let (program, name) = (self.program, &claim.name);
        let values = values
            .iter()
            .map(|&value| &program[value])
            .filter(|value| value.kind == claim.thing.kind)
            .map(|value| (&value.name, &value.ty));
        let inputs = program.vocabulary[claim.thing.kind]
            .inputs
            .iter()
            .map(|&input| &program.vocabulary[input])
            .map(|input| (&input.name, &input.ty));
        let known: Vec<_> =
            values.chain(inputs).filter(|(_, ty)| matches!(ty, tiaowen_lang::program::Type::Number(_))).collect();
        let error = match known.iter().find(|one| one.0 == name) {
            Some((_, ty)) if ty.dimension() == Some(claim.unit.dimension()) => return,
            Some((_, ty)) => {
                let (Text { zh, en }, number, unit) =
                    (program.describe(ty), claim.number, ty.unit().map_or("", Unit::symbol));
                let example = format!("{name} = \"{}\"", format!("{number} {unit}").trim_end());
                Diagnostic::error("claim", text!("`{name}` 是{zh}", "`{name}` is {en}"))
                    .help(text!("例如 {example}", "such as {example}"))
            }
            None => Diagnostic::error(
                "claim",
                text!("所用标准不计算名为 `{name}` 的数值", "the standards compute no number named `{name}`"),
            )
            .suggest(name, known.iter().map(|one| one.0.as_str())),
        };
        self.found.push(self.project.facts.spell(claim.place, None).mark(error));
    }
}
