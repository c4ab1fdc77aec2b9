//! The results that a page does not work out, packed small so that its script can still find them.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::json;
use tiaowen_engine::{Status, Thing};

use super::Html;
use super::results::Worked;
use crate::document::{Progress, is_adverse, sign};
use crate::output::markup::{legal, put};
use crate::wording::{Words, say};

/// How many things with no adverse result are indexed. Those with one always are.
const UNREMARKABLE: usize = 200_000;
/// How many adverse results are indexed with what was found, and not with their status alone.
const TOLD: usize = 30_000;

/// JSON that cannot end the script element that holds it.
fn embedded(value: &serde_json::Value) -> String {
    value.to_string().replace('<', "\\u003c")
}

impl Html<'_> {
    /// Writes the index, in the shape that `page.js` declares, with a note on what it holds.
    pub(super) fn index(&mut self, words: Words, worked: &Worked, progress: Progress) {
        let tallies = &words.outcome.tallies;
        let left = |number: usize, subject: Thing| {
            let finding = tallies[number].on(subject).filter(|finding| finding.status != Status::NotApplicable);
            finding.filter(|_| !worked.contains(&(number, subject)))
        };
        let mut checks = BTreeMap::<_, BTreeSet<usize>>::new();
        for (number, tally) in tallies.iter().enumerate() {
            for finding in tally.findings().filter(|finding| left(number, finding.subject).is_some()) {
                checks.entry(finding.subject.kind).or_default().insert(number);
            }
        }
        if checks.is_empty() {
            return;
        }
        let total: usize = checks.keys().map(|&kind| words.facts.count(kind)).sum();
        let (mut done, mut unremarkable, mut told, mut lists) = (0, 0, 0, Vec::new());
        for (&kind, numbers) in &checks {
            let things: Vec<_> = words.facts.things(kind).collect();
            // Things with one parent share what comes before their ids.
            for fellows in
                things.chunk_by(|&a, &b| words.facts.parent(a) == words.facts.parent(b) && words.top(a) == words.top(b))
            {
                let (mut rows, mut inspector) = (Vec::new(), words.outcome.inspector());
                for &thing in fellows {
                    done += 1;
                    if done % 1024 == 0 {
                        progress((total + done) as u64, 2 * total as u64);
                    }
                    let findings: Vec<_> = numbers.iter().map(|&number| left(number, thing)).collect();
                    let adverse: Vec<_> = findings.iter().flatten().filter(|one| is_adverse(one.status)).collect();
                    unremarkable += usize::from(adverse.is_empty());
                    if adverse.is_empty() && unremarkable > UNREMARKABLE {
                        continue;
                    }
                    let statuses =
                        findings.iter().map(|one| one.map_or('-', |one| char::from(b'0' + one.status as u8)));
                    let mut row = vec![legal(&words.facts.id(thing)), statuses.collect()];
                    row.extend(adverse.iter().take(TOLD.saturating_sub(told)).map(|&&finding| {
                        let trace = inspector.trace(finding);
                        let found = words.told(finding, &trace);
                        legal(&format!("{found}\u{3000}{}", words.cells(finding, &trace)))
                    }));
                    told += adverse.len();
                    rows.push(row.join("\t"));
                }
                let (subject, id) = (words.subject(fellows[0]), words.facts.id(fellows[0]));
                let prefix = legal(subject.strip_suffix(&*id).unwrap_or(&subject));
                lists.push(
                    json!({ "prefix": prefix, "top": words.top_key(fellows[0]), "checks": numbers, "rows": rows }),
                );
            }
        }
        let statuses = Status::ALL.map(|status| {
            let label = format!("{}\u{a0}{}", sign(status), status.label(words.language));
            json!({ "keyword": status.keyword(), "label": label, "adverse": is_adverse(status) })
        });
        self.index_note(words, unremarkable.saturating_sub(UNREMARKABLE), told.saturating_sub(TOLD));
        let index = embedded(&json!({ "statuses": statuses, "lists": lists }));
        put!(self.out, "<script type=\"application/json\" id=\"index\">{index}</script>\n");
    }

    fn index_note(&mut self, words: Words, unindexed: usize, untold: usize) {
        let [title, more] =
            words.pick(["其余结果（无计算过程）", "显示更多"], ["Other results, without their working", "Show more"]);
        put!(
            self.out,
            r#"<article id="others" hidden><h3>{title}</h3><ul></ul><button type="button">{more}</button></article>"#
        );
        let mut note = say!(
            words,
            "本页只列出部分结果的计算过程，其余的可经查找或筛选列出（须启用脚本）。任何一项的计算过程见 tiaowen explain，完整的清单见 Excel 报告。",
            "This page works out only some of the results. A search or a filter lists the rest, if scripts are on. tiaowen explain works out any of them, and the Excel report lists them all."
        );
        if unindexed > 0 {
            note += &say!(
                words,
                "有 {unindexed} 条记录没有未满足项，未收入本页。",
                " {unindexed} records with nothing unmet are not on this page."
            );
        }
        if untold > 0 {
            note += &say!(
                words,
                "有 {untold} 项未满足的结果只列状态。",
                " {untold} unmet results have their status alone."
            );
        }
        put!(self.out, "<p class=\"aside\" id=\"left-out\">{note}</p>\n");
    }
}
