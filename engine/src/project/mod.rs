//! A project: its facts, the standards it is under, and what people have said about it.

pub mod cases;
pub mod facts;
pub mod ids;
pub mod origin;
pub mod remedies;
pub mod signoffs;

use std::sync::Arc;

use tiaowen_lang::program::{Check, PackId, Program, Stage};
use tiaowen_lang::vocabulary::KindId;
use tiaowen_lang::{Text, Unit};

use self::cases::Cases;
use self::remedies::Remedies;
use self::signoffs::Signoffs;
use crate::{Facts, InputFile, Intake, Place, Rules, Thing};

/// One unit of works, ready to be checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Project {
    pub name: String,
    /// As `YYYY-MM-DD`.
    pub date: Option<String>,
    /// The last stage to check; none for all.
    pub stage: Option<Stage>,
    /// The ids of its packs.
    pub standards: Vec<String>,
    /// Things directly under the project that have their own list of packs.
    #[doc(hidden)]
    pub own_standards: Vec<(Thing, Vec<String>)>,
    pub facts: Facts,
    #[doc(hidden)]
    pub signoffs: Vec<Signoff>,
    #[doc(hidden)]
    pub departures: Vec<Departure>,
    /// The sign-offs and departures that no longer count. They are not among the others.
    #[doc(hidden)]
    pub lapsed: Vec<Lapsed>,
    #[doc(hidden)]
    pub claims: Vec<Claim>,
    #[doc(hidden)]
    pub papers: Vec<PaperEntry>,
    /// The files it was read from, the project file first, and what each sheet gave.
    #[doc(hidden)]
    pub files: Vec<InputFile>,
    #[doc(hidden)]
    pub intake: Vec<Intake>,
}

/// Which checks a person's word is about, and whose word it is.
#[derive(Clone, Debug, Default)]
pub struct Statement {
    /// May be left out where only one of the project's standards has such a clause.
    pub pack: Option<String>,
    pub clause: String,
    /// None for every check of the clause that it can be about.
    pub check: Option<String>,
    /// The thing that it covers, with all that is under it; none for the whole project.
    pub thing: Option<Thing>,
    pub by: Option<String>,
    pub date: Option<String>,
    /// Whether it would lapse if the facts that it concerns changed.
    pub is_bound: bool,
    pub place: Place,
}

/// A person's word on what cannot be computed.
#[derive(Clone, Debug)]
pub struct Signoff {
    pub about: Statement,
    pub holds: bool,
    pub evidence: Option<String>,
}

impl Signoff {
    /// Whether it says who gave it, and on what evidence.
    pub fn is_named(&self) -> bool {
        [&self.about.by, &self.evidence].iter().all(|part| part.as_ref().is_some_and(|text| !text.trim().is_empty()))
    }
}

/// A recorded reason for not following advice.
#[derive(Clone, Debug)]
pub struct Departure {
    pub about: Statement,
    pub reason: String,
}

/// A sign-off or a departure whose facts have changed since it was given.
#[derive(Clone, Debug)]
pub struct Lapsed {
    pub about: Statement,
    pub is_departure: bool,
    /// Each in a few words.
    pub changes: Vec<Text>,
}

/// What a project gives for one field of its papers.
#[derive(Clone, Debug)]
pub struct PaperEntry {
    /// None for every form, and for every page of one.
    pub form: Option<String>,
    pub page: Option<String>,
    pub field: String,
    pub text: String,
}

/// A figure from the designer's own calculation.
#[derive(Clone, Debug)]
pub struct Claim {
    pub thing: Thing,
    pub name: String,
    /// The number as typed, in `unit`.
    pub number: f64,
    /// The size of its last typed digit, in `unit`: 0.1 for 190.3.
    pub last_digit: f64,
    pub unit: Unit,
    pub place: Place,
}

impl Statement {
    pub(crate) fn names(&self, program: &Program, check: &Check) -> bool {
        let clause = &program[check.clause];
        clause.number == self.clause
            && self.pack.as_ref().is_none_or(|pack| *pack == program[clause.pack].id)
            && self.check.as_ref().is_none_or(|name| *name == check.name)
    }

    pub(crate) fn covers(&self, facts: &Facts, subject: Thing) -> bool {
        self.thing.is_none_or(|thing| facts.ancestry(subject).any(|above| above == thing))
    }
}

/// One pack, as a standard that some of the project's things are under.
#[derive(Clone, Debug)]
pub(crate) struct Standard {
    pub pack: PackId,
    /// The things directly under the project that are not under it, in order.
    pub outside: Vec<Thing>,
    pub context: Arc<Context>,
}

/// What is worked out about a project once, before any check, and is the same under every standard.
#[derive(Debug, Default)]
pub(crate) struct Context {
    pub signoffs: Signoffs,
    pub cases: Cases,
    pub remedies: Remedies,
}

impl Context {
    pub fn new(program: &Program, facts: &Facts, signoffs: Signoffs) -> Self {
        Self { signoffs, cases: Cases::new(facts), remedies: Remedies::new(program, facts) }
    }
}

impl Standard {
    /// A pack that everything is under.
    pub fn over_all(pack: PackId, context: Arc<Context>) -> Self {
        Self { pack, outside: Vec::new(), context }
    }

    #[inline]
    pub fn governs(&self, facts: &Facts, thing: Thing) -> bool {
        self.outside.is_empty() || facts.ancestry(thing).all(|above| self.outside.binary_search(&above).is_err())
    }
}

impl Project {
    /// A project under the packs with these ids.
    pub fn new<S: Into<String>>(name: &str, standards: impl IntoIterator<Item = S>, facts: Facts) -> Self {
        Self {
            name: name.to_owned(),
            date: None,
            stage: None,
            standards: standards.into_iter().map(Into::into).collect(),
            own_standards: Vec::new(),
            facts,
            signoffs: Vec::new(),
            departures: Vec::new(),
            lapsed: Vec::new(),
            claims: Vec::new(),
            papers: Vec::new(),
            files: Vec::new(),
            intake: Vec::new(),
        }
    }

    /// The things directly under the project, each with the packs that it is under.
    pub(crate) fn top_things(&self, rules: &Rules) -> Vec<(Thing, Vec<PackId>)> {
        let program = rules.program();
        let things = program.vocabulary[KindId::PROJECT].children.iter().flat_map(|&kind| self.facts.things(kind));
        let shared = expand(rules, &self.standards);
        let own = |thing| self.own_standards.iter().find(|own| own.0 == thing).map(|own| expand(rules, &own.1));
        things.map(|thing| (thing, own(thing).unwrap_or_else(|| shared.clone()))).collect()
    }

    /// The packs that anything is under, in the order they are first named.
    pub(crate) fn standards_in_use(&self, rules: &Rules) -> Vec<Standard> {
        let mut standards = self.packs_in_use(rules);
        let signoffs = Signoffs::new(rules, self, &standards);
        let context = Arc::new(Context::new(rules.program(), &self.facts, signoffs));
        standards.iter_mut().for_each(|standard| standard.context = context.clone());
        standards
    }

    fn packs_in_use(&self, rules: &Rules) -> Vec<Standard> {
        let mut packs = expand(rules, &self.standards);
        if self.own_standards.is_empty() {
            return packs.into_iter().map(|pack| Standard::over_all(pack, Arc::default())).collect();
        }
        let things = self.top_things(rules);
        for &pack in things.iter().flat_map(|(_, packs)| packs) {
            packs.extend((!packs.contains(&pack)).then_some(pack));
        }
        let standard = |pack| {
            let mut outside: Vec<_> =
                things.iter().filter(|(_, packs)| !packs.contains(&pack)).map(|(thing, _)| *thing).collect();
            outside.sort();
            (outside.len() < things.len()).then_some(Standard { pack, outside, context: Arc::default() })
        };
        packs.into_iter().filter_map(standard).collect()
    }
}

/// The packs of a list. An amendment brings the pack that it amends, unless another in the list already rests on that.
/// The packs that are applied with a standard come last.
fn expand(rules: &Rules, ids: &[String]) -> Vec<PackId> {
    let (program, edition) = (rules.program(), rules.edition(ids));
    let mut packs: Vec<PackId> = Vec::new();
    for pack in ids.iter().filter_map(|id| program.pack_in(edition, id)) {
        packs.extend((!packs.contains(&pack)).then_some(pack));
    }
    let amends = |pack: PackId| program.amendments.iter().any(|amendment| amendment.by == pack);
    let reached = |by: PackId| packs.iter().any(|&pack| program[pack].sees.contains(&by));
    let mut targets: Vec<_> =
        program.amendments.iter().filter(|amendment| reached(amendment.by)).map(|amendment| amendment.pack).collect();
    targets.sort_by_key(|&pack| std::cmp::Reverse(program[pack].sees.len()));
    for target in targets {
        if !packs.iter().any(|&pack| pack == target || !amends(pack) && program[pack].sees.contains(&target)) {
            packs.insert(0, target);
        }
    }
    for pack in packs.clone().into_iter().flat_map(|standard| rules.applied_with(standard, edition)) {
        packs.extend((!packs.contains(&pack)).then_some(pack));
    }
    packs
}
