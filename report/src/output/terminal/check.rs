//! `tiaowen check` as text: the verdict, then what is not met, then what is missing.

use std::io::{self, Write};

use tiaowen_engine::trace::{Step, Trace};
use tiaowen_engine::{Finding, Inspector, Outcome, Status, Tally};
use tiaowen_lang::check::with_stack;

use super::Writer;
use crate::output::terminal::screen::Paint;
use crate::wording::calculation::leading_steps;
use crate::wording::overview::Basis;
use crate::wording::say;
use crate::{Detail, Style};

/// Of one check's results, how many are worked in full, and how many get a row.
const WORKED: usize = 2;
const LISTED: usize = 10;
/// How many lines of working a result gets here. `explain` has them all.
const STEPS: usize = 10;
/// How many notes on one sheet are shown.
const NOTES: usize = 12;
/// Long lists are laid out and written this many rows at a time.
const BATCH: usize = 2000;

/// Writes an outcome as text.
pub fn write_text(out: &mut dyn Write, outcome: &Outcome, style: Style, detail: Detail) -> io::Result<()> {
    let mut writer = Writer::new(outcome, style);
    let mut inspector = outcome.inspector();
    with_stack(|| {
        writer.verdict();
        if detail == Detail::Summary {
            writer.count_table();
            return out.write_all(writer.screen.text.as_bytes());
        }
        let basis = writer.words.basis();
        for status in [Status::Fail, Status::Error, Status::Warn, Status::Note] {
            writer.unmet(&mut inspector, status, detail);
        }
        writer.questions(&mut inspector);
        writer.lots();
        writer.missing(&basis);
        writer.people(&mut inspector);
        writer.audits(&outcome.audit().iter().collect::<Vec<_>>());
        writer.comparisons();
        writer.basis(&basis);
        writer.unread();
        writer.intake(detail);
        if detail == Detail::All {
            writer.everything(&mut inspector, out)?;
        }
        out.write_all(writer.screen.text.as_bytes())
    })
}

impl<'a> Writer<'a> {
    fn verdict(&mut self) {
        let (words, outcome) = (self.words, self.words.outcome);
        let ((word, sentence), name) = (words.verdict(), &outcome.project.name);
        self.screen.line(0, Paint::Of(outcome.verdict().status()), &say!(words, "{word}：{name}", "{word}: {name}"));
        let counts = words.all_counts();
        self.screen.line(
            2,
            Paint::Plain,
            &if counts.is_empty() {
                sentence.into()
            } else {
                say!(words, "{sentence}{counts}。", "{sentence} {counts}.")
            },
        );
        for alarm in words.mandatory_breaches().into_iter().chain(words.objections()) {
            self.screen.line(2, Paint::Strong, &alarm);
        }
        words.standards().into_iter().for_each(|pack| self.screen.line(2, Paint::Faint, &words.pack_title(pack)));
        words.amendments().iter().for_each(|amendment| self.screen.line(2, Paint::Plain, amendment));
        self.screen.line(2, Paint::Faint, &words.scope());
    }

    fn count_table(&mut self) {
        let words = self.words;
        let heading =
            std::iter::once(words.pick("检查", "Check")).chain(Status::ALL.map(|status| status.label(words.language)));
        let row = |tally: &Tally| {
            std::iter::once(words.check_title(tally.check()))
                .chain(Status::ALL.map(|status| tally.counts[status].to_string()))
                .collect()
        };
        let rows = words.outcome.tallies.iter().filter(|tally| tally.counts.applicable() > 0).map(row);
        self.screen.text.push('\n');
        self.screen.table(2, &std::iter::once(heading.map(String::from).collect()).chain(rows).collect::<Vec<_>>());
    }

    fn unmet(&mut self, inspector: &mut Inspector, status: Status, detail: Detail) {
        let words = self.words;
        let tallies: Vec<_> = words
            .applicable()
            .filter(|tally| tally.counts[status] > 0 && !words.is_crosscheck(tally.check()))
            .collect();
        let title = match status {
            _ if tallies.is_empty() => return,
            Status::Fail if tallies.iter().all(|tally| tally.counts[status] == tally.excused_failures) => words.pick(
                "不满足，但已处理或在检验批合格率之内",
                "Failures that were remedied, or that a lot's rate covers",
            ),
            Status::Fail => words.pick("不满足的要求", "Failures"),
            Status::Error => words.pick("无法算完的检查", "Errors"),
            Status::Warn => words.pick("警告：未遵循的“宜”", "Warnings: advice that is not followed"),
            _ => words.pick("提示：超出“可”的范围", "Notes: outside what the standard offers"),
        };
        self.screen.heading(Paint::Of(status), title);
        for tally in tallies {
            let (count, of) = (tally.counts[status], tally.counts.applicable());
            // What counts against the verdict comes before what a lot or a remedy allows.
            let alike = |allowed| {
                tally
                    .findings()
                    .filter(move |&one| one.status == status && tally.allowance(one.subject).is_some() == allowed)
            };
            let findings: Vec<_> = alike(false).chain(alike(true)).take(LISTED).collect();
            let share = if count > 1 || of > LISTED {
                say!(words, "：{of} 处中有 {count} 处", ": {count} of {of}")
            } else {
                String::new()
            };
            self.screen.line(2, Paint::Strong, &(words.check(findings[0].check) + share.as_str()));
            let worked = if count <= WORKED { count } else { 1 };
            findings[..worked].iter().for_each(|&finding| self.worked(finding, &inspector.trace(finding)));
            let rows: Vec<_> =
                findings[worked..].iter().map(|&finding| self.row(finding, &inspector.trace(finding))).collect();
            self.screen.table(4, &rows);
            if let Some(more @ 1..) = count.checked_sub(LISTED) {
                let list = if detail == Detail::All {
                    say!(words, "见下文", "listed below")
                } else {
                    say!(words, "加 --all 可全部列出", "--all lists them")
                };
                self.screen.line(4, Paint::Faint, &say!(words, "另有 {more} 处（{list}）", "and {more} more ({list})"));
            }
        }
    }

    fn worked(&mut self, finding: Finding, trace: &Trace) {
        let (words, calculation) = (self.words, self.words.calculation(trace, finding.subject));
        self.screen.line(
            4,
            Paint::Plain,
            format!("{}  {}", words.subject(finding.subject), words.cells(finding, trace)).trim_end(),
        );
        let leading = trace.requirement.as_ref().map(|one| leading_steps(words.program, trace, &one.term, true));
        let is_own = |step: &&Step| words.facts.ancestry(finding.subject).any(|above| above == step.subject);
        let steps = leading.unwrap_or_default().into_iter().filter(is_own);
        let mut lines =
            Vec::from_iter(steps.map(|step| words.line(step, finding.subject)).filter(|line| line.is_number));
        lines.dedup_by(|a, b| a.chain == b.chain);
        if lines.len() > STEPS {
            self.screen.line(
                6,
                Paint::Faint,
                words.pick("……（前面的步骤见 tiaowen explain）", "… (tiaowen explain has the earlier steps)"),
            );
        }
        lines[lines.len().saturating_sub(STEPS)..].iter().for_each(|line| self.equation(6, line));
        match (&trace.failure, &calculation.requirement) {
            (Some(failure), _) => self.screen.line(
                6,
                Paint::Of(Status::Error),
                &format!("{} ({})", words.conclusion(trace), words.rule(failure.site)),
            ),
            (_, Some(requirement)) if !words.program[finding.check].is_signoff() => {
                self.requirement(6, requirement, finding.status)
            }
            _ => {}
        }
        let allowance = words.outcome.allowance(finding).map(|_| words.result(finding));
        let sentence = words.sentence(trace).map(|sentence| sentence.to_string());
        Vec::from_iter(
            [sentence, words.governing_case(trace), allowance, words.statement(finding)].into_iter().flatten(),
        )
        .iter()
        .chain(&calculation.remarks)
        .for_each(|remark| self.screen.line(6, Paint::Plain, remark));
    }

    fn row(&self, finding: Finding, trace: &Trace) -> Vec<String> {
        let words = self.words;
        vec![
            words.subject(finding.subject),
            words.conclusion(trace).to_string(),
            words.cells(finding, trace),
            words.statements(
                words
                    .outcome
                    .allowance(finding)
                    .map(|_| words.result(finding))
                    .into_iter()
                    .chain(words.statement(finding)),
            ),
        ]
    }

    fn missing(&mut self, basis: &Basis) {
        let words = self.words;
        if !basis.open.is_empty() {
            self.screen.heading(
                Paint::Of(Status::Unknown),
                words.pick("待定：取决于未给出的系数", "Unknown: it depends on coefficients that are left out"),
            );
            let rows = basis.open.iter().map(|(finding, span)| {
                vec![words.check_title(finding.check), words.subject(finding.subject), span.to_string()]
            });
            self.screen.table(2, &rows.collect::<Vec<_>>());
        }
        let wanted = words.missing_inputs();
        for group in wanted.chunk_by(|a, b| a.binds == b.binds) {
            let title = match group[0].binds {
                true => words.pick("待定：缺少的资料", "Unknown: data that is missing"),
                false => words.pick("待定：只有“宜”和“可”需要的资料", "Unknown: data that only advice needs"),
            };
            self.screen.heading(Paint::Of(Status::Unknown), title);
            let rows = group.iter().map(|one| {
                vec![words.missing_label(one), words.some_subjects(&one.subjects), words.clauses(&one.clauses)]
            });
            self.screen.table(2, &rows.collect::<Vec<_>>());
        }
        self.screen.column_hints(words, &wanted);
    }

    fn basis(&mut self, basis: &Basis) {
        let words = self.words;
        if !basis.assumed.is_empty() {
            self.screen
                .heading(Paint::Strong, words.pick("未给出而采用的假定", "Assumed, where an input was left out"));
            let rows = basis.assumed.iter().map(|one| {
                vec![one.line.label.clone(), one.line.equation().to_string(), words.some_subjects(&one.subjects)]
            });
            self.screen.table(2, &rows.collect::<Vec<_>>());
        }
        if !basis.sources.is_empty() {
            self.screen.heading(
                Paint::Strong,
                words.pick("依据不全是标准原文的条文", "Clauses that rest on less than the printed text"),
            );
            let rows = basis
                .sources
                .iter()
                .map(|(source, clauses)| vec![source.label(words.language).into(), words.clauses(clauses)]);
            self.screen.table(2, &rows.collect::<Vec<_>>());
        }
    }

    fn intake(&mut self, detail: Detail) {
        let (words, intakes) = (self.words, &self.words.outcome.project.intake);
        if !intakes.is_empty() {
            self.screen.heading(Paint::Strong, words.pick("读入的记录", "Records read"));
        }
        for intake in intakes {
            self.screen.line(2, Paint::Plain, &words.intake(intake));
            let shown = if detail == Detail::All { usize::MAX } else { NOTES };
            intake
                .notes
                .iter()
                .take(shown)
                .for_each(|note| self.screen.line(4, Paint::Faint, note.get(words.language)));
            if let Some(more @ 1..) = intake.notes.len().checked_sub(shown) {
                self.screen.line(
                    4,
                    Paint::Faint,
                    &say!(words, "另有 {more} 条（加 --all 可全部列出）", "and {more} more (--all lists them)"),
                );
            }
        }
    }

    /// Lays out the rows so far, and writes the screen.
    fn flush(&mut self, rows: &mut Vec<Vec<String>>, out: &mut dyn Write) -> io::Result<()> {
        self.screen.table(4, &std::mem::take(rows));
        out.write_all(std::mem::take(&mut self.screen.text).as_bytes())
    }

    fn everything(&mut self, inspector: &mut Inspector<'a>, out: &mut dyn Write) -> io::Result<()> {
        let words = self.words;
        let mut rows = Vec::new();
        self.screen.heading(Paint::Strong, words.pick("全部结果", "Every result"));
        for tally in &words.outcome.tallies {
            self.screen.line(2, Paint::Strong, &words.check(tally.check()));
            if tally.counts.applicable() == 0 {
                self.screen.line(4, Paint::Faint, Status::NotApplicable.label(words.language));
                continue;
            }
            for finding in tally.findings() {
                rows.push([vec![words.result(finding)], self.row(finding, &inspector.trace(finding))].concat());
                if rows.len() == BATCH {
                    self.flush(&mut rows, out)?;
                    *inspector = words.outcome.inspector();
                }
            }
            self.flush(&mut rows, out)?;
        }
        self.screen.heading(Paint::Strong, words.pick("全部数值", "Every value"));
        let mut written = Ok(());
        inspector.values(
            |_| true,
            |one| {
                let value = &words.program[one.value];
                let (clause, label) = (
                    one.clause.map(|clause| words.clause(clause)).unwrap_or_default(),
                    words.label(&value.label, &value.name),
                );
                rows.push(vec![
                    clause,
                    words.subject(one.subject),
                    words.symbol(&value.name, &value.symbol).map(|symbol| symbol.to_string()).unwrap_or_default(),
                    one.shown.text(words.language),
                    label.to_owned(),
                ]);
                if rows.len() == BATCH && written.is_ok() {
                    written = self.flush(&mut rows, out);
                }
            },
        );
        written.and(self.flush(&mut rows, out))
    }
}
