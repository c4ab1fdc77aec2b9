//! What people have signed or accepted, and what still waits for a person.

use tiaowen_engine::{Finding, Lapsed, Signoff, Statement, Status, Tally, Thing};
use tiaowen_lang::program::{CheckId, ClauseId, Need, PackId};

use super::overview::Subjects;
use super::{Words, push_new, say};

/// The checks of one clause that wait for a person's word.
pub(crate) struct Unsigned {
    pub clause: ClauseId,
    pub checks: Vec<CheckId>,
    pub subjects: Subjects,
}

/// A check that waits for a named person's reason.
pub(crate) struct Unexplained {
    /// The first of its results that do.
    pub first: Finding,
    pub subjects: Subjects,
}

/// The subjects on which a check waits for a need.
fn waiting(tally: &Tally, need: Need) -> Subjects {
    let mut subjects = Subjects::default();
    let groups = Vec::from_iter(tally.unknowns.iter().filter(|group| group.needs.iter().any(|one| one.need == need)));
    let count = groups.iter().map(|group| group.count).sum();
    groups.iter().for_each(|group| subjects.add(&group.subjects, count));
    subjects
}

impl Words<'_> {
    /// The standards' clauses that wait for a sign-off.
    pub fn unsigned(&self) -> Vec<Unsigned> {
        let unsigned = |(clause, tallies): (ClauseId, &[Tally])| {
            let mut entry = Unsigned { clause, checks: Vec::new(), subjects: Subjects::default() };
            for tally in tallies {
                let subjects = waiting(tally, Need::Signoff);
                // Where two codes ask for one sign-off, it is asked for once.
                let is_asked_elsewhere =
                    |&subject: &Thing| tally.on(subject).and_then(|one| self.outcome.asked_elsewhere(one)).is_some();
                if !subjects.first.iter().all(is_asked_elsewhere) {
                    push_new(&mut entry.checks, tally.check());
                    entry.subjects.add(&subjects.first, subjects.count);
                }
            }
            (!entry.checks.is_empty()).then_some(entry)
        };
        self.outcome.clauses().filter_map(unsigned).collect()
    }

    /// The checks that wait for a named person's reason, cross-checks among them.
    pub fn unexplained(&self) -> Vec<Unexplained> {
        let unexplained = |tally: &Tally| {
            let subjects = waiting(tally, Need::Reason);
            Some(Unexplained { first: tally.on(*subjects.first.first()?)?, subjects })
        };
        self.outcome.tallies.iter().filter_map(unexplained).collect()
    }

    /// What a named person's reason is.
    pub fn what_a_reason_is(&self) -> &'static str {
        self.pick(
            "请更正资料，或由具名人员针对该项写明理由和依据；对整条条文的笼统签认不能代替。",
            "Mend the figures, or have a named person give a reason and evidence for that very check. A blanket sign-off on the clause does not do.",
        )
    }

    /// The keys by which a sign-off names one check.
    pub fn signoff_keys(&self, id: CheckId) -> String {
        let (check, clause) = (&self.program[id], &self.program[self.program[id].clause]);
        let keys = format!("clause = \"{}\", check = \"{}\"", clause.number, check.name);
        if self.goes_unnamed(clause.pack) {
            keys
        } else {
            format!("pack = \"{}\", {keys}", self.program[clause.pack].id)
        }
    }

    /// Who made a statement, and when.
    pub fn author(&self, about: &Statement) -> String {
        let origin = Some(self.facts.spell(about.place, None)).filter(|origin| self.shows(origin));
        let parts = about.by.iter().chain(&about.date).cloned().chain(origin.map(|origin| origin.to_string()));
        parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(self.pick("，", ", "))
    }

    /// What a sign-off lacks, if it has no name or no evidence.
    pub fn shortcoming(&self, signoff: &Signoff) -> Option<&'static str> {
        let is_blank = |text: &Option<String>| text.as_ref().is_none_or(|text| text.trim().is_empty());
        match (is_blank(&signoff.about.by), is_blank(&signoff.evidence)) {
            (true, true) => Some(self.pick("未具名，未注明依据", "no name and no evidence")),
            (true, false) => Some(self.pick("未具名", "no name")),
            (false, true) => Some(self.pick("未注明依据", "no evidence")),
            (false, false) => None,
        }
    }

    /// The sign-offs that have no name or no evidence.
    pub fn unnamed_signoffs(&self) -> Vec<&Signoff> {
        self.outcome.project.signoffs.iter().filter(|signoff| self.shortcoming(signoff).is_some()).collect()
    }

    /// Each sign-off against a clause that no result reflects.
    pub fn objections(&self) -> Vec<String> {
        let said = |signoff: &Signoff| {
            let (about, author) = (self.stated_about(&signoff.about), self.author(&signoff.about));
            let grounds = self.statements(signoff.evidence.iter().cloned().chain([author]));
            let grounds = if grounds.is_empty() { grounds } else { say!(self, "（{grounds}）", " ({grounds})") };
            say!(
                self,
                "有人对“{about}”签认为不符合{grounds}，在解决之前不能判为满足",
                "“{about}” is signed as not holding{grounds}. Until that is settled, this is not a pass"
            )
        };
        self.outcome.objections.iter().map(|&position| said(&self.outcome.project.signoffs[position])).collect()
    }

    /// That a sign-off or a departure no longer counts, and what changed.
    pub fn lapse(&self, lapsed: &Lapsed) -> String {
        let what =
            if lapsed.is_departure { self.pick("偏离理由", "departure") } else { self.pick("签认", "sign-off") };
        say!(
            self,
            "原{what}已失效：{changed}",
            "the {what} has lapsed: {changed}",
            changed = lapsed.reason().get(self.language)
        )
    }

    /// The sign-off or the accepted departure that bears on a result.
    pub fn statement(&self, finding: Finding) -> Option<String> {
        let by = |about: &Statement| match self.author(about) {
            author if author.is_empty() => author,
            author => say!(self, "（{author}）", " ({author})"),
        };
        if let Some(lapsed) = self.outcome.lapsed(finding) {
            return Some(self.lapse(lapsed) + by(&lapsed.about).as_str());
        }
        if let Some(departure) = self.outcome.departure(finding) {
            let (reason, by) = (&departure.reason, by(&departure.about));
            return Some(say!(self, "已接受的偏离：{reason}{by}", "accepted departure: {reason}{by}"));
        }
        let signoff = self.outcome.signoff(finding).filter(|_| finding.status != Status::NotApplicable)?;
        let said = if signoff.holds {
            self.pick("签认符合", "signed off")
        } else {
            self.pick("签认不符合", "signed as not holding")
        };
        let evidence =
            signoff.evidence.as_ref().map(|evidence| say!(self, "：{evidence}", ": {evidence}")).unwrap_or_default();
        let mark = self.shortcoming(signoff).map(|lack| say!(self, "【{lack}】", " [{lack}]")).unwrap_or_default();
        Some(format!("{said}{evidence}{}{mark}", by(&signoff.about)))
    }

    /// The clause that a statement is about, and the check if it names one, each by its title.
    pub fn stated_about(&self, about: &Statement) -> String {
        let is_named = |pack: &PackId| about.pack.as_ref().is_none_or(|id| *id == self.program[*pack].id);
        let clause =
            self.outcome.standards().filter(is_named).find_map(|pack| self.program.clause(pack, &about.clause));
        let Some(clause) = clause else { return about.clause.clone() };
        let checks = self.program[clause].checks.iter();
        match checks.copied().find(|&check| Some(&self.program[check].name) == about.check.as_ref()) {
            Some(check) => self.check_title(check),
            None => self.clause_title(clause),
        }
    }
}
