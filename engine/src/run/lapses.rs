//! Tells of the sign-offs and departures that have lapsed.

use tiaowen_lang::{Diagnostic, Text, text};

use crate::{Finding, Lapsed, Outcome, Project, Status};

/// How many changes, and how many clauses, are named.
const LISTED: usize = 6;

impl Lapsed {
    /// What changed, in one sentence without its stop.
    pub fn reason(&self) -> Text {
        let (zh, en): (Vec<_>, Vec<_>) = self.changes.iter().take(LISTED).map(|one| (&one.zh[..], &one.en[..])).unzip();
        let (zh, en) = (zh.join("；"), en.join("; "));
        match self.changes.len().saturating_sub(LISTED) {
            0 => Text::new(zh, en),
            more => text!("{zh}；另有 {more} 处改动", "{en}; and {more} more changes"),
        }
    }
}

#[doc(hidden)]
impl<'a> Outcome<'a> {
    /// The sign-off or departure that would have counted toward a result, had its facts not changed.
    pub fn lapsed(&self, finding: Finding) -> Option<&'a Lapsed> {
        let program = self.rules.program();
        let check = &program[finding.check];
        let is_wanted = |one: &Lapsed| match one.is_departure {
            true => matches!(finding.status, Status::Warn | Status::Note) && self.departure(finding).is_none(),
            false => finding.status == Status::Unknown && check.takes_signoff() && self.signoff(finding).is_none(),
        };
        let is_about =
            |one: &Lapsed| one.about.names(program, check) && one.about.covers(&self.project.facts, finding.subject);
        self.project.lapsed.iter().rfind(|one| is_about(one) && is_wanted(one))
    }
}

/// One warning for all that lapsed for the same changes.
pub(crate) fn warnings(project: &Project) -> Vec<Diagnostic> {
    let mut groups: Vec<(&Lapsed, Vec<&str>)> = Vec::new();
    for lapsed in &project.lapsed {
        let is_alike = |first: &Lapsed| first.changes == lapsed.changes && first.is_departure == lapsed.is_departure;
        match groups.iter_mut().find(|(first, _)| is_alike(first)) {
            Some((_, clauses)) if clauses.contains(&&lapsed.about.clause[..]) => {}
            Some((_, clauses)) => clauses.push(&lapsed.about.clause),
            None => groups.push((lapsed, vec![&lapsed.about.clause])),
        }
    }
    let warning = |(first, clauses): (&Lapsed, Vec<&str>)| {
        let (listed, count) = (&clauses[..clauses.len().min(LISTED)], clauses.len());
        let rest = if count > LISTED { text!(" 等 {count} 条", "… ({count} clauses)") } else { text!(" ", "") };
        let what =
            if first.is_departure { text!("偏离理由", "departure from") } else { text!("签认", "sign-off of") };
        let reason = first.reason();
        let message = Text::new(
            format!("{}{}的{}已失效：{}", listed.join("、"), rest.zh, what.zh, reason.zh),
            format!("the {} {}{} has lapsed: {}", what.en, listed.join(", "), rest.en, reason.en),
        );
        let help = text!("请核对改动后重新签认", "look over the changes, and sign again");
        project.facts.spell(first.about.place, None).mark(Diagnostic::warning("lapsed", message).help(help))
    };
    groups.into_iter().map(warning).collect()
}
