//! The first stage: an outcome put into words and formulas, in one language, for every format to lay out.
//!
//! This file says what a project's things and results are called, and `names` what the parts of packs are.

mod builtins;
pub(crate) mod calculation;
pub(crate) mod comparisons;
mod condition;
mod formula;
mod hints;
pub(crate) mod math;
pub(crate) mod names;
pub(crate) mod overview;
mod results;
pub(crate) mod statements;
mod tables;

use std::ops::Deref;

use tiaowen_engine::trace::Trace;
use tiaowen_engine::{Facts, Finding, Outcome, Tally, Thing};
use tiaowen_lang::program::{CheckId, ClauseId, Need, PackId};
use tiaowen_lang::{Language, Unit};

use names::Names;

/// A format string in each language: `say!(words, "第 {n} 条", "clause {n}")`.
macro_rules! say {
    ($words:expr, $zh:literal, $en:literal $(, $name:ident = $value:expr)* $(,)?) => {
        match $words.language {
            tiaowen_lang::Language::Zh => format!($zh $(, $name = $value)*),
            tiaowen_lang::Language::En => format!($en $(, $name = $value)*),
        }
    };
}
pub(crate) use say;

/// Where the words will be read, which decides how much of the project's files they name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Setting {
    /// Beside the project file: with the keys to type, and with lines and cells.
    Terminal,
    /// On a page or in a workbook: with lines and cells.
    Screen,
    /// In a paper that is handed in: with neither.
    Paper,
}

#[derive(Clone, Copy)]
pub(crate) struct Words<'a> {
    pub names: Names<'a>,
    pub outcome: &'a Outcome<'a>,
    pub facts: &'a Facts,
    pub setting: Setting,
}

impl<'a> Deref for Words<'a> {
    type Target = Names<'a>;

    fn deref(&self) -> &Names<'a> {
        &self.names
    }
}

/// A result in one line: the clause, the subject, and what was found.
pub fn one_line(outcome: &Outcome, finding: Finding, trace: &Trace, language: Language) -> String {
    let words = Words::new(outcome, language);
    let (check, subject, status) = (words.check(finding.check), words.subject(finding.subject), words.result(finding));
    let found = words.conclusion(trace);
    say!(words, "{status}：{check}（{subject}）。{found}", "{status}: {check} ({subject}). {found}")
}

/// The verdict in a word, as reports give it.
pub fn verdict_word(outcome: &Outcome, language: Language) -> &'static str {
    Words::new(outcome, language).verdict().0
}

/// Text cut to `most` characters, ending in an ellipsis if any were lost.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    if text.chars().nth(most).is_none() {
        text.to_owned()
    } else {
        text.chars().take(most - 1).chain(['…']).collect()
    }
}

/// A label with its unit, as a column or an axis is headed.
pub(crate) fn with_unit(label: &str, unit: Option<&Unit>) -> String {
    match unit.filter(|unit| !unit.symbol().is_empty()) {
        Some(unit) => format!("{label} ({unit})"),
        None => label.to_owned(),
    }
}

/// Adds an item to a list, unless it is there already.
pub(crate) fn push_new<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

impl<'a> Words<'a> {
    pub fn new(outcome: &'a Outcome<'a>, language: Language) -> Self {
        let names = Names::new(outcome.rules, language);
        Self { names, outcome, facts: &outcome.project.facts, setting: Setting::Terminal }
    }

    /// A thing by its kind and id alone: "Joist 3".
    pub fn thing(&self, thing: Thing) -> String {
        if thing == Thing::PROJECT {
            self.kind(thing.kind).to_owned()
        } else {
            format!("{} {}", self.kind(thing.kind), self.facts.id(thing))
        }
    }

    /// A thing with those above it: "Bay east / Joist 3". A paper leaves out one that is the only one of its kind.
    pub fn subject(&self, thing: Thing) -> String {
        let goes_without_saying = |parent: &Thing| {
            *parent == Thing::PROJECT || self.setting == Setting::Paper && self.facts.count(parent.kind) == 1
        };
        match self.facts.parent(thing).filter(|parent| !goes_without_saying(parent)) {
            Some(parent) => format!("{} / {}", self.subject(parent), self.thing(thing)),
            None => self.thing(thing),
        }
    }

    /// The first three of `count` things of one kind.
    pub fn subjects(&self, first: &[Thing], count: usize) -> String {
        self.each_subject(&first[..first.len().min(3)], count)
    }

    /// Each of `named`, which are the first of `count` things.
    pub fn each_subject(&self, named: &[Thing], count: usize) -> String {
        let fellows = named.chunk_by(|&a, &b| a.kind == b.kind && self.facts.parent(a) == self.facts.parent(b));
        let list = self.list(fellows.flat_map(|fellows| {
            let ids = fellows[1..].iter().map(|&other| self.facts.id(other).into_owned());
            std::iter::once(self.subject(fellows[0])).chain(ids)
        }));
        match count - named.len() {
            more @ 1.. if !named.is_empty() => say!(self, "{list} 等 {count} 处", "{list} and {more} more"),
            _ => list,
        }
    }

    /// The thing directly under the project that a thing is, or is under; the project for itself.
    pub fn top(&self, thing: Thing) -> Thing {
        self.facts.ancestry(thing).take_while(|&above| above != Thing::PROJECT).last().unwrap_or(Thing::PROJECT)
    }

    /// The checks that apply to anything.
    pub fn applicable(&self) -> impl Iterator<Item = &'a Tally> + use<'a> {
        self.outcome.tallies.iter().filter(|tally| tally.counts.applicable() > 0)
    }

    /// The packs whose clauses were checked, without the cross-checks.
    pub fn standards(&self) -> Vec<PackId> {
        let has_only_forms = |pack: PackId| {
            !self.rules.pack(pack).manifest().forms.is_empty() && self.program.clauses_of(pack).next().is_none()
        };
        let is_standard = |&pack: &PackId| !self.rules.pack(pack).manifest().is_crosscheck() && !has_only_forms(pack);
        self.outcome.standards().filter(is_standard).collect()
    }

    /// Whether a clause holds the project's figures against one another, and is no standard's.
    pub fn is_crosscheck_clause(&self, clause: ClauseId) -> bool {
        self.rules.pack(self.program[clause].pack).manifest().is_crosscheck()
    }

    pub fn is_crosscheck(&self, check: CheckId) -> bool {
        self.is_crosscheck_clause(self.program[check].clause)
    }

    pub fn is_mandatory(&self, clause: ClauseId) -> bool {
        self.rules.pack(self.program[clause].pack).manifest().mandatory
    }

    /// Whether a pack's clauses need no more than their numbers: it is the only standard, or holds the cross-checks.
    pub fn goes_unnamed(&self, own: PackId) -> bool {
        let is_crosscheck = |pack: PackId| self.rules.pack(pack).manifest().is_crosscheck();
        let has_no_clauses = |pack: PackId| self.program.clauses_of(pack).next().is_none();
        is_crosscheck(own)
            || self.outcome.standards().all(|pack| {
                self.program[pack].id == self.program[own].id || is_crosscheck(pack) || has_no_clauses(pack)
            })
    }

    /// A clause's number, after its standard's code unless that is the only standard.
    pub fn clause(&self, clause: ClauseId) -> String {
        let (pack, number) = (self.program[clause].pack, &self.program[clause].number);
        if self.goes_unnamed(pack) { number.clone() } else { format!("{} {number}", self.pack_code(pack)) }
    }

    /// Some clauses, with each standard's code said once.
    pub fn clauses(&self, clauses: &[ClauseId]) -> String {
        let by_pack = clauses.chunk_by(|&a, &b| self.program[a].pack == self.program[b].pack);
        self.statements(by_pack.map(|own| {
            let numbers = own[1..].iter().map(|&clause| self.program[clause].number.clone());
            self.list(std::iter::once(self.clause(own[0])).chain(numbers))
        }))
    }

    pub fn clause_title(&self, clause: ClauseId) -> String {
        format!("{} {}", self.clause(clause), self.program[clause].title.get(self.language))
    }

    /// A check's clause and label.
    pub fn check_title(&self, check: CheckId) -> String {
        format!("{} {}", self.clause(self.program[check].clause), self.full_label(check))
    }

    /// A check's clause and label, and its strength if it is a standard's.
    pub fn check(&self, check: CheckId) -> String {
        if self.is_crosscheck(check) {
            return self.check_title(check);
        }
        format!("{} {}", self.clause(self.program[check].clause), self.graded_label(check))
    }

    /// A need; at a terminal, with the key that a project file gives it by.
    pub fn need(&self, need: Need) -> String {
        let (label, name) = (self.need_label(need), need.name(&self.program.vocabulary));
        match need {
            Need::Input(_) | Need::Records(_) if self.setting == Setting::Terminal => {
                say!(self, "{label}（{name}）", "{label} ({name})")
            }
            _ => label,
        }
    }

    /// A pack's code and title, its version, and what it is if not a standard.
    pub fn pack_title(&self, pack: PackId) -> String {
        let version = &self.rules.pack(pack).manifest().version;
        let version = match self.setting {
            Setting::Terminal => self.pack(pack),
            _ => say!(self, "规则包 {version} 版", "pack version {version}"),
        };
        let amended = (self.program[pack].edition > 0)
            .then(|| say!(self, "经修订，用于部分对象", "as amended, for part of the project"));
        let (name, about) =
            (self.pack_name(pack), self.statements([version].into_iter().chain(self.pack_nature(pack)).chain(amended)));
        say!(self, "{name}（{about}）", "{name} ({about})")
    }
}
