//! Which checks each sign-off counts toward.

use rustc_hash::FxHashMap;
use tiaowen_lang::program::{Check, CheckId, PackId, Program, TagId, Twin};

use super::{Standard, Statement};
use crate::{Facts, Nature, Project, Rules, Thing};

/// One sign-off, as it bears on one check.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counted {
    /// Its place among the project's sign-offs.
    pub position: usize,
    pub thing: Option<Thing>,
    pub holds: bool,
    /// Whether it names this very check, a person and evidence.
    pub is_reason: bool,
    /// In seconds, as times are held.
    pub date: Option<f64>,
}

impl Counted {
    fn covers(&self, facts: &Facts, subject: Thing) -> bool {
        self.thing.is_none_or(|thing| facts.ancestry(subject).any(|above| above == thing))
    }
}

/// What people have said of one check on one thing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Said {
    pub signed: Option<bool>,
    pub justified: Option<bool>,
}

#[derive(Debug, Default)]
pub(crate) struct Signoffs {
    by_check: FxHashMap<CheckId, Vec<Counted>>,
    pub by_tag: Vec<(TagId, Counted)>,
    pub twins: Vec<(CheckId, CheckId)>,
}

impl Signoffs {
    pub fn new(rules: &Rules, project: &Project, standards: &[Standard]) -> Self {
        let (program, mut all) = (rules.program(), Self::default());
        let twins = if standards.len() > 1 { twins(rules) } else { Vec::new() };
        for (position, signoff) in project.signoffs.iter().enumerate() {
            let about = &signoff.about;
            let (is_reason, date) = (signoff.is_named() && about.check.is_some(), about.date.as_deref().and_then(day));
            let counted = Counted { position, thing: about.thing, holds: signoff.holds, is_reason, date };
            let mut named = about.checks(program, &project.facts, standards);
            named.retain(|&check| program[check].takes_signoff());
            if signoff.holds {
                keep_the_meant(rules, &mut named);
            }
            for check in named {
                all.count(program, check, counted);
                for twin in twins_of(&twins, check) {
                    let is_copy = program[twin].provenance.site == program[check].provenance.site;
                    all.count(program, twin, Counted { is_reason: is_reason && is_copy, ..counted });
                }
            }
        }
        Self { twins, ..all }
    }

    fn count(&mut self, program: &Program, check: CheckId, counted: Counted) {
        self.by_check.entry(check).or_default().push(counted);
        self.by_tag.extend(program[check].tag.map(|tag| (tag, counted)));
    }

    pub fn on(&self, check: CheckId) -> &[Counted] {
        self.by_check.get(&check).map_or(&[], Vec::as_slice)
    }

    fn under(&self, tag: TagId) -> impl Iterator<Item = &Counted> {
        self.by_tag.iter().filter(move |one| one.0 == tag).map(|one| &one.1)
    }

    pub fn is_justified(&self, facts: &Facts, tag: TagId, subject: Thing) -> bool {
        deciding(self.under(tag), facts, subject).is_some_and(|one| one.holds && one.is_reason)
    }

    pub fn first_date(&self, facts: &Facts, tag: TagId, subject: Thing) -> Option<f64> {
        self.under(tag).filter(|one| one.covers(facts, subject)).filter_map(|one| one.date).reduce(f64::min)
    }
}

/// The one that decides for a subject: any that does not hold, and then a named person's reason.
pub(crate) fn deciding<'c>(
    signoffs: impl IntoIterator<Item = &'c Counted>,
    facts: &Facts,
    subject: Thing,
) -> Option<&'c Counted> {
    signoffs.into_iter().filter(|one| one.covers(facts, subject)).min_by_key(|one| (one.holds, !one.is_reason))
}

#[inline]
pub(crate) fn said(signoffs: &[Counted], facts: &Facts, subject: Thing) -> Said {
    deciding(signoffs, facts, subject).map_or_else(Said::default, |one| Said {
        signed: Some(one.holds),
        justified: (one.is_reason || !one.holds).then_some(one.holds),
    })
}

impl Statement {
    /// The checks that it names, in the standards that its thing is under.
    pub(crate) fn checks(&self, program: &Program, facts: &Facts, standards: &[Standard]) -> Vec<CheckId> {
        let under = standards.iter().filter(|one| self.thing.is_none_or(|thing| one.governs(facts, thing)));
        let clauses = under.filter_map(|standard| program.clause(standard.pack, &self.clause));
        let checks = clauses.flat_map(|clause| &program[clause].checks).copied();
        checks.filter(|&check| self.names(program, &program[check])).collect()
    }
}

/// A bare clause number means a whole standard's clause, before that of a pack that it rests on. Failing that, it
/// means the first extract's that the project names, so that adding a code after it changes no sign-off.
pub(crate) fn keep_the_meant(rules: &Rules, checks: &mut Vec<CheckId>) {
    let program = rules.program();
    let pack_of = |check: CheckId| program[program[check].clause].pack;
    let packs: Vec<_> = checks.iter().map(|&check| pack_of(check)).collect();
    let rank = |pack: PackId| {
        let rested_on = packs.iter().any(|&other| other != pack && program[other].sees.contains(&pack));
        let manifest = rules.pack(pack).manifest();
        if manifest.nature == Nature::Extract || manifest.is_crosscheck() {
            2 + packs.iter().take_while(|&&other| program[other].id != program[pack].id).count()
        } else {
            usize::from(rested_on)
        }
    };
    let first = packs.iter().map(|&pack| rank(pack)).min();
    checks.retain(|&check| Some(rank(pack_of(check))) == first);
}

/// Each pair of checks that ask for the same sign-off, the one that need not be asked for first. They say
/// so with `same`, or are two packs' copies of one check in an extract of a code.
fn twins(rules: &Rules) -> Vec<(CheckId, CheckId)> {
    let program = rules.program();
    let checks_of = |twin: &Twin| {
        let clauses =
            program.clauses.iter().filter(|one| one.number == twin.clause && program[one.pack].id == twin.pack);
        let is_named = |check: &Check| twin.check.as_ref().is_none_or(|name| *name == check.name);
        let checks = clauses.flat_map(|clause| &clause.checks).copied();
        checks.filter(|&check| is_named(&program[check]) && program[check].takes_signoff()).collect::<Vec<_>>()
    };
    let (mut twins, mut copies) = (Vec::new(), FxHashMap::<_, Vec<CheckId>>::default());
    for (id, check) in program.checks.iter().enumerate().map(|(id, check)| (CheckId::new(id), check)) {
        twins.extend(check.same.iter().flat_map(checks_of).map(|twin| (id, twin)));
        let (site, pack) = (check.provenance.site, program[check.clause].pack);
        if rules.pack(program[site.file].pack).manifest().nature == Nature::Extract && check.takes_signoff() {
            let earlier = copies.entry(site).or_default();
            twins.extend(
                earlier.iter().filter(|&&copy| program[program[copy].clause].pack != pack).map(|&copy| (id, copy)),
            );
            earlier.push(id);
        }
    }
    twins
}

fn twins_of(twins: &[(CheckId, CheckId)], check: CheckId) -> impl Iterator<Item = CheckId> {
    twins.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).filter(move |pair| pair.0 == check).map(|pair| pair.1)
}

/// The start of the day `YYYY-MM-DD`, as times are held.
pub(crate) fn day(date: &str) -> Option<f64> {
    let date: jiff::civil::Date = date.parse().ok()?;
    Some(date.duration_since(jiff::civil::date(1970, 1, 1)).as_secs_f64())
}
