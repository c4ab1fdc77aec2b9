//! The results, clause by clause, each opening to its working; and the controls that filter them.

use std::collections::{BTreeSet, HashSet};

use tiaowen_engine::{Finding, Inspector, Status, Tally, Thing};
use tiaowen_lang::program::{CheckId, ClauseId};

use super::Html;
use crate::document::{Progress, RichText, Span, is_adverse, worst};
use crate::output::markup::{Escaped, put};
use crate::wording::{Words, say, shortened};

/// How many adverse results are worked out on a page, and how many others. The rest are in its index.
const BUDGET: usize = 1000;
/// The most that are worked out for one check and status, where adverse and where not.
const MOST_ADVERSE: usize = 100;
const MOST_OTHERS: usize = 40;
/// How many of a check's adverse results are opened in print.
const PRINTED: usize = 3;
/// A check with more results than this folds them away.
const UNFOLDED: usize = 3;

/// The results that are worked out: each check's place among the tallies, and its subject.
pub(super) type Worked = HashSet<(usize, Thing)>;

/// The most that each of `counts` may have, up to `most`, for them all to fit the budget. It is at least one.
fn quota(counts: &[usize], most: usize) -> usize {
    (2..=most).rev().find(|&quota| counts.iter().map(|&count| count.min(quota)).sum::<usize>() <= BUDGET).unwrap_or(1)
}

impl Words<'_> {
    /// For each check, the results to work out, worst first.
    fn chosen(&self) -> Vec<Vec<Finding>> {
        let tallies = &self.outcome.tallies;
        let [adverse, others] = [(true, MOST_ADVERSE), (false, MOST_OTHERS)].map(|(adverse, most)| {
            let statuses = Status::ALL
                .into_iter()
                .filter(|&status| is_adverse(status) == adverse && status != Status::NotApplicable);
            quota(
                &Vec::from_iter(statuses.flat_map(|status| tallies.iter().map(move |tally| tally.counts[status]))),
                most,
            )
        });
        let choose = |tally: &Tally| {
            let of_status = |status| {
                let quota = match status {
                    Status::NotApplicable => 1,
                    _ if is_adverse(status) => adverse,
                    _ => others,
                };
                tally.findings().filter(move |finding| finding.status == status).take(quota.min(tally.counts[status]))
            };
            Status::ALL.into_iter().flat_map(of_status).collect()
        };
        tallies.iter().map(choose).collect()
    }

    /// A check's strength, whether it is mandatory, and its class of acceptance item.
    pub(super) fn check_grade(&self, check: CheckId) -> String {
        let strength = (!self.is_crosscheck(check)).then(|| self.strength(check));
        let mandatory = self.is_mandatory(self.program[check].clause).then(|| self.pick("强制性条文", "mandatory"));
        self.list(strength.into_iter().chain(mandatory).chain(self.item_class(check).map(|tag| self.tag(tag))))
    }

    /// How the page's script knows a thing directly under the project.
    pub(super) fn top_key(&self, subject: Thing) -> String {
        let top = self.top(subject);
        format!("{}-{}", top.kind.index(), top.row)
    }
}

impl Html<'_> {
    pub(super) fn results(&mut self, words: Words, progress: Progress) {
        let (chosen, mut has_crosschecks) = (words.chosen(), false);
        self.controls(words);
        let mut numbered = chosen.iter().enumerate();
        for (clause, tallies) in words.outcome.clauses() {
            if words.is_crosscheck_clause(clause) && !has_crosschecks {
                has_crosschecks = true;
                put!(
                    self.out,
                    "<h2>{}</h2>\n",
                    words.pick("资料核对（不是标准条文）", "Cross-checks (not clauses of a standard)")
                );
            }
            let idle = if tallies.iter().all(|tally| tally.counts.applicable() == 0) { " idle" } else { "" };
            put!(self.out, "<article class=\"clause{idle}\" data-clause=\"{}\">", clause.index());
            let summary = words.program[clause].summary.get(words.language);
            put!(self.out, "<h3>{} ", Escaped(&words.clause_title(clause)));
            self.element("small", "", &RichText::prose(summary));
            put!(self.out, "</h3>\n");
            for (tally, (number, findings)) in tallies.iter().zip(&mut numbered) {
                progress(number as u64, 2 * chosen.len() as u64);
                self.check(words, number, tally, findings);
            }
            self.notes(words, clause);
            put!(self.out, "</article>\n");
        }
        let worked = chosen
            .iter()
            .enumerate()
            .flat_map(|(number, findings)| findings.iter().map(move |one| (number, one.subject)));
        self.index(words, &worked.collect(), progress);
    }

    /// How a clause was read, folded away.
    pub(super) fn notes(&mut self, words: Words, clause: ClauseId) {
        let notes = words.clause_notes(clause);
        if !notes.is_empty() {
            let title = words.pick("对本条的理解与依据", "How this clause was read");
            put!(self.out, "<details class=\"notes printed\"><summary>{title}</summary>");
            notes.iter().for_each(|note| self.element("p", " class=\"aside\"", &RichText::prose(note)));
            put!(self.out, "</details>");
        }
    }

    fn controls(&mut self, words: Words) {
        let counts = words.outcome.counts();
        let [status, clause, place, search, hint, all, clear] = words.pick(
            ["结果", "条文", "范围", "查找", "编号或检查项", "全部", "清除"],
            ["Status", "Clause", "Within", "Search", "An id or a check", "All", "Clear"],
        );
        put!(
            self.out,
            r#"<form id="filter" role="search" autocomplete="off" hidden><div role="group" aria-label="{status}">"#
        );
        for status in Status::ALL.into_iter().filter(|&status| counts[status] > 0) {
            put!(self.out, r#"<label><input type="checkbox" name="status" value="{}">"#, status.keyword());
            self.span(&words.status(status));
            // Of the results that do not apply, the page has one for each check.
            let count = if status == Status::NotApplicable { String::new() } else { counts[status].to_string() };
            put!(self.out, " {count}</label>");
        }
        let clauses =
            words.outcome.clauses().map(|(clause, _)| (clause.index().to_string(), words.clause_title(clause)));
        let subjects = words.outcome.findings().filter(|finding| finding.status != Status::NotApplicable);
        let mut tops: Vec<_> = subjects.map(|finding| words.top(finding.subject)).collect();
        tops.dedup();
        let tops = BTreeSet::from_iter(tops).into_iter().take(BUDGET).map(|top| (words.top_key(top), words.thing(top)));
        put!(self.out, "</div><div>");
        for (name, label, options) in
            [("clause", clause, Vec::from_iter(clauses)), ("top", place, Vec::from_iter(tops))]
        {
            put!(self.out, r#"<label>{label} <select name="{name}"><option value="">{all}</option>"#);
            for (value, text) in options {
                put!(self.out, r#"<option value="{value}">{}</option>"#, Escaped(&shortened(&text, 60)));
            }
            put!(self.out, "</select></label>");
        }
        put!(self.out, r#"<label>{search} <input type="search" name="search" placeholder="{hint}"></label>"#);
        put!(
            self.out,
            r#"<button type="reset">{clear}</button></div></form><p id="matches" class="aside" role="status"></p>"#
        );
    }

    fn check(&mut self, words: Words, number: usize, tally: &Tally, findings: &[Finding]) {
        let applicable = tally.counts.applicable();
        let mut inspector = words.outcome.inspector();
        let folded = applicable > UNFOLDED;
        put!(
            self.out,
            "<div class=\"check\" id=\"check-{number}\" data-name=\"{}\">",
            Escaped(&words.check(tally.check()))
        );
        if folded {
            let printed = if findings.iter().any(|finding| is_adverse(finding.status)) { " printed" } else { "" };
            put!(self.out, "<details class=\"group{printed}\">");
            let all = say!(words, "共 {applicable} 处", "{applicable} in all");
            let not_sampled = tally.not_sampled;
            let not_sampled =
                (not_sampled > 0).then(|| say!(words, "另有 {not_sampled} 处未抽检", "{not_sampled} more not sampled"));
            let counts = words.statements([words.counts(&tally.counts)].into_iter().chain(not_sampled));
            self.summary(words, tally.check(), words.status(worst(tally)), &all, &counts.into());
        }
        let mut adverse = 0;
        for &finding in findings {
            adverse += usize::from(is_adverse(finding.status));
            self.result(words, &mut inspector, finding, is_adverse(finding.status) && adverse <= PRINTED);
        }
        let shown = findings.iter().filter(|finding| finding.status != Status::NotApplicable).count();
        if let more @ 1.. = applicable - shown {
            let note = say!(
                words,
                "另有 {more} 处未列出计算过程，可按编号查找或按结果筛选。",
                "{more} more are not worked out here. Search for one by its id, or filter by status."
            );
            put!(self.out, "<p class=\"aside unworked\">{note}</p>");
        }
        put!(self.out, "{}</div>\n", if folded { "</details>" } else { "" });
    }

    fn summary(&mut self, words: Words, check: CheckId, mark: Span, who: &str, brief: &RichText) {
        let grade = words.check_grade(check);
        put!(self.out, "<summary>");
        self.span(&mark);
        put!(self.out, " <span>{}", Escaped(&words.check_label(check)));
        if !grade.is_empty() {
            put!(self.out, " <small>{}</small>", Escaped(&grade));
        }
        put!(self.out, "</span> <span class=\"who\">{}</span> ", Escaped(who));
        self.element("span", "", brief);
        put!(self.out, "</summary>");
    }

    fn result(&mut self, words: Words, inspector: &mut Inspector, finding: Finding, printed: bool) {
        let (trace, status) = (inspector.trace(finding), finding.status.keyword());
        let classes = [(is_adverse(finding.status), " adverse"), (printed, " printed")];
        let classes: String = classes.into_iter().filter_map(|(has, class)| has.then_some(class)).collect();
        let top = words.top_key(finding.subject);
        put!(self.out, r#"<details class="result {status}{classes}" data-status="{status}" data-top="{top}">"#);
        let (who, brief) = (words.subject(finding.subject), words.brief(finding, &trace).into());
        self.summary(words, finding.check, words.mark(finding), &who, &brief);
        let (steps, inputs) = words.working(finding, &trace);
        put!(self.out, "<div class=\"working\"><div>");
        self.blocks(&steps);
        put!(self.out, "</div>");
        self.blocks(&inputs);
        put!(self.out, "</div></details>\n");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_checks_leave_their_share_of_the_budget_to_large_ones() {
        assert_eq!(quota(&[3, 5000], 100), 100);
        assert_eq!(quota(&[[5000; 19].as_slice(), &[12]].concat(), 100), (BUDGET - 12) / 19);
        assert_eq!(quota(&[9; 2 * BUDGET], 100), 1);
    }
}
