//! The first stage: an outcome put into words and formulas, in one language, for every format to lay out.
//!
//! This file says what things, checks, needs and places are called.

pub(crate) mod calculation;
mod formula;
mod hints;
pub(crate) mod math;
pub(crate) mod overview;

use tiaowen_engine::trace::{Miss, Trace};
use tiaowen_engine::{Counts, Facts, Finding, Outcome, Statement, Status, Thing, Verdict};
use tiaowen_lang::program::{AmendmentId, CheckId, ClauseId, Need, PackId, Program, Site};
use tiaowen_lang::vocabulary::KindId;
use tiaowen_lang::{Language, Text};

/// A format string in each language: `say!(words, "第 {n} 条", "clause {n}")`.
macro_rules! say {
    ($words:expr, $zh:literal, $en:literal $(,)?) => {
        match $words.language {
            tiaowen_lang::Language::Zh => format!($zh),
            tiaowen_lang::Language::En => format!($en),
        }
    };
}
pub(crate) use say;

#[derive(Clone, Copy)]
pub(crate) struct Words<'a> {
    pub outcome: &'a Outcome<'a>,
    pub program: &'a Program,
    pub facts: &'a Facts,
    pub language: Language,
}

/// A result in one line: the clause, the subject, and what was found.
pub fn one_line(outcome: &Outcome, finding: Finding, trace: &Trace, language: Language) -> String {
    let words = Words::new(outcome, language);
    let (check, subject, status) =
        (words.check(finding.check), words.subject(finding.subject), finding.status.label(language));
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

/// Adds an item to a list, unless it is there already.
pub(crate) fn push_new<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

impl<'a> Words<'a> {
    pub fn new(outcome: &'a Outcome<'a>, language: Language) -> Self {
        Self { outcome, program: outcome.rules.program(), facts: &outcome.project.facts, language }
    }

    pub fn pick<T>(&self, zh: T, en: T) -> T {
        self.language.pick(zh, en)
    }

    /// A label, or the name of what has none.
    pub fn label<'t>(&self, label: &'t Text, name: &'t str) -> &'t str {
        if label.is_empty() { name } else { label.get(self.language) }
    }

    /// Items joined as a list in running text.
    pub fn list<S: AsRef<str>>(&self, items: impl IntoIterator<Item = S>) -> String {
        items.into_iter().map(|item| item.as_ref().to_owned()).collect::<Vec<_>>().join(self.pick("、", ", "))
    }

    pub fn kind(&self, kind: KindId) -> &'a str {
        let kind = &self.program.vocabulary[kind];
        self.label(&kind.label, &kind.name)
    }

    /// A thing by its kind and id alone: "Joist 3".
    pub fn thing(&self, thing: Thing) -> String {
        if thing == Thing::PROJECT {
            self.kind(thing.kind).to_owned()
        } else {
            format!("{} {}", self.kind(thing.kind), self.facts.id(thing))
        }
    }

    /// A thing with those above it: "Bay east / Joist 3".
    pub fn subject(&self, thing: Thing) -> String {
        match self.facts.parent(thing).filter(|&parent| parent != Thing::PROJECT) {
            Some(parent) => format!("{} / {}", self.subject(parent), self.thing(thing)),
            None => self.thing(thing),
        }
    }

    /// The first few of `count` things of one kind.
    pub fn subjects(&self, first: &[Thing], count: usize) -> String {
        let Some(&one) = first.first() else { return String::new() };
        let shown = &first[..first.len().min(3)];
        let together =
            shown.iter().all(|&other| other.kind == one.kind && self.facts.parent(other) == self.facts.parent(one));
        let rest = shown[1..]
            .iter()
            .map(|&other| if together { self.facts.id(other).into_owned() } else { self.subject(other) });
        let named = self.list(std::iter::once(self.subject(one)).chain(rest));
        let more = count - shown.len();
        if more == 0 { named } else { say!(self, "{named} 等 {count} 处", "{named} and {more} more") }
    }

    /// A pack's id and version.
    pub fn pack(&self, pack: PackId) -> String {
        let manifest = self.outcome.rules.pack(pack).manifest();
        format!("{} {}", manifest.id, manifest.version)
    }

    /// A clause's number, after its pack's id unless that is the only standard.
    pub fn clause(&self, clause: ClauseId) -> String {
        let clause = &self.program[clause];
        let alone =
            self.outcome.standards().all(|pack| pack == clause.pack || self.program.clauses_of(pack).next().is_none());
        if alone { clause.number.clone() } else { format!("{} {}", self.program[clause.pack].id, clause.number) }
    }

    /// A check as the command line and JSON name it: `2.1/capacity`.
    pub fn check_id(&self, check: CheckId) -> String {
        format!("{}/{}", self.clause(self.program[check].clause), self.program[check].name)
    }

    /// What a check is about: its label, or its clause's title.
    pub fn check_label(&self, check: CheckId) -> &'a str {
        let check = &self.program[check];
        self.label(&check.label, self.program[check.clause].title.get(self.language))
    }

    /// A check's clause, label and strength.
    pub fn check(&self, check: CheckId) -> String {
        let (id, label, strength) =
            (self.check_id(check), self.check_label(check), self.program[check].strength.label(self.language));
        say!(self, "{id} {label}（{strength}）", "{id} {label} ({strength})")
    }

    /// A place in a rule file, with the pack's version.
    pub fn rule(&self, site: Site) -> String {
        format!(
            "{} {}:{}",
            self.pack(self.program[site.file].pack),
            self.outcome.rules.locate(site).1,
            self.program.line(site)
        )
    }

    pub fn need_label(&self, need: Need) -> String {
        match need {
            Need::Input(input) => {
                self.label(&self.program.vocabulary[input].label, need.name(&self.program.vocabulary)).to_owned()
            }
            Need::Records(kind) => {
                let kind = self.kind(kind);
                say!(self, "{kind}记录", "{kind} records")
            }
            Need::Signoff => self.pick("签认", "a sign-off").to_owned(),
            Need::Reason => self.pick("责任人说明理由", "a named person's reason").to_owned(),
            Need::Date => self.pick("签认日期", "the date of a sign-off").to_owned(),
        }
    }

    /// A need with the name that a project file gives it by.
    pub fn need(&self, need: Need) -> String {
        let (label, name) = (self.need_label(need), need.name(&self.program.vocabulary));
        if need.is_signoff() { label } else { say!(self, "{label}（{name}）", "{label} ({name})") }
    }

    pub fn miss(&self, Miss { by, over }: &Miss) -> String {
        match (by.value == 0.0, over) {
            (true, _) => say!(self, "恰在限值上，而此处不含限值", "on the limit, which is not allowed here"),
            (_, true) => say!(self, "超出 {by}", "over by {by}"),
            (_, false) => say!(self, "相差 {by}", "short by {by}"),
        }
    }

    /// Why a result is as it is, in a few words: what was found and by how much it misses, or what it needs.
    pub fn conclusion(&self, trace: &Trace) -> String {
        if let Some(failure) = &trace.failure {
            return failure.message.get(self.language).to_owned();
        }
        if !trace.needs.is_empty() {
            let mut needs: Vec<_> = trace.needs.iter().map(|needed| self.need(needed.need)).collect();
            needs.dedup();
            let (needs, span) =
                (self.list(needs), self.open_span(trace).map(|span| span + self.pick("；", "; ")).unwrap_or_default());
            return say!(self, "{span}需要{needs}", "{span}needs {needs}");
        }
        let term = trace.requirement.as_ref().map(|working| &working.term).or(trace.conditions.last());
        let found = term.map(|term| self.findings(term).to_string());
        found
            .into_iter()
            .chain(trace.miss.as_ref().map(|miss| self.miss(miss)))
            .collect::<Vec<_>>()
            .join(self.pick("，", ", "))
    }

    /// For a result that only left-out coefficients keep open: the span that it runs over, against its limit.
    pub fn open_span(&self, trace: &Trace) -> Option<String> {
        use tiaowen_engine::Shown::{Number, Span, Unknown};
        let term = &trace.requirement.as_ref()?.term;
        let tiaowen_engine::trace::Form::Binary(op, sides) = &term.form else { return None };
        let spans =
            matches!((&sides[0].value, &sides[1].value), (Span(..), Number(_) | Span(..)) | (Number(_), Span(..)));
        (op.orders() && spans && term.value == Unknown).then(|| self.findings(term).to_string())
    }

    /// Where the subject's own inputs to a result were read.
    pub fn cells(&self, finding: Finding, trace: &Trace) -> String {
        let own = trace
            .inputs
            .iter()
            .filter(|reading| reading.subject == finding.subject && reading.value != tiaowen_engine::Shown::Unknown);
        let mut origins: Vec<_> = own.map(|reading| &reading.origin).collect();
        origins.sort_by_key(|origin| (&origin.source.file, &origin.source.sheet, origin.line, origin.column));
        origins.dedup_by_key(|origin| origin.to_string());
        let in_one_place = origins
            .chunk_by(|a, b| (&a.source.file, &a.source.sheet) == (&b.source.file, &b.source.sheet))
            .map(|origins| {
                let rest = origins[1..].iter().map(|origin| origin.cell().unwrap_or_else(|| origin.line.to_string()));
                std::iter::once(origins[0].to_string()).chain(rest).collect::<Vec<_>>().join(",")
            });
        in_one_place.collect::<Vec<_>>().join(" ")
    }

    /// Who made a statement, and when.
    pub fn author(&self, about: &Statement) -> String {
        let origin = self.facts.spell(about.place, None).to_string();
        self.list(about.by.iter().chain(&about.date).chain([&origin]).filter(|part| !part.is_empty()))
    }

    /// The sign-off or the accepted departure that bears on a result.
    pub fn statement(&self, finding: Finding) -> Option<String> {
        if let Some(departure) = self.outcome.departure(finding) {
            let (reason, author) = (&departure.reason, self.author(&departure.about));
            return Some(say!(self, "已接受的偏离：{reason}（{author}）", "accepted departure: {reason} ({author})"));
        }
        let signoff = self.outcome.signoff(finding).filter(|_| finding.status != Status::NotApplicable)?;
        let said = if signoff.holds {
            self.pick("签认符合", "signed off")
        } else {
            self.pick("签认不符合", "signed as not holding")
        };
        let evidence =
            signoff.evidence.as_ref().map(|evidence| say!(self, "：{evidence}", ": {evidence}")).unwrap_or_default();
        let author = self.author(&signoff.about);
        Some(say!(self, "{said}{evidence}（{author}）", "{said}{evidence} ({author})"))
    }

    /// What an amendment did, by whom and why.
    pub fn amendment(&self, id: AmendmentId) -> String {
        let amendment = &self.program[id];
        let what = [Some(&self.program[amendment.pack].id), amendment.clause.as_ref(), amendment.item.as_ref()];
        let what = what.into_iter().flatten().map(String::as_str).collect::<Vec<_>>().join(" ");
        let (by, action, reason) =
            (self.pack(amendment.by), amendment.action.label(self.language), amendment.reason.get(self.language));
        say!(self, "{what} 经 {by} 修订（{action}）：{reason}", "{what} is amended by {by} ({action}): {reason}")
    }

    /// The verdict in a word, and in a sentence.
    pub fn verdict(&self) -> (&'static str, &'static str) {
        let nothing = self.outcome.counts().applicable() == 0;
        match self.outcome.verdict() {
            Verdict::Pass if nothing => self
                .pick(("无适用条文", "所查范围内没有一条适用。"), ("NOTHING APPLIES", "No clause in scope applies.")),
            Verdict::Pass => self.pick(
                ("满足", "所查范围内的“必须”和“应”均已满足。"),
                ("PASS", "Every must and shall in scope is met."),
            ),
            Verdict::Fail => {
                self.pick(("不满足", "有“必须”或“应”的要求未满足。"), ("FAIL", "A must or a shall is not met."))
            }
            Verdict::Error => self.pick(
                ("出错", "有检查无法算完，不能得出结论。"),
                ("ERROR", "A check could not be computed, so there is no verdict."),
            ),
            Verdict::Unknown => self.pick(
                ("待定", "未发现不满足，但资料不全，不能判为满足。"),
                ("UNKNOWN", "Nothing fails, but data is missing, so this is not a pass."),
            ),
        }
    }

    /// The counts that are not zero: "1 fail, 18 pass".
    pub fn counts(&self, counts: &Counts) -> String {
        let some = Status::ALL.into_iter().filter(|&status| counts[status] > 0 && status != Status::NotApplicable);
        let said = some.map(|status| {
            let (count, label) = (counts[status], status.label(self.language));
            say!(self, "{label} {count} 项", "{count} {label}")
        });
        said.collect::<Vec<_>>().join(self.pick("，", ", "))
    }
}
