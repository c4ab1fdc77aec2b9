//! How a result, a lot and the whole project came out, in a few words.

use tiaowen_engine::trace::{Form, Miss, Trace};
use tiaowen_engine::{Allowance, Counts, Finding, Lot, LotItem, Origin, Phrase, Remedy, Shown, Status, Thing, Verdict};
use tiaowen_lang::program::ClauseId;

use super::math::Math;
use super::{Setting, Words, push_new, say};

impl Words<'_> {
    /// A result's status, and why it does not count if it doesn't.
    pub fn result(&self, finding: Finding) -> String {
        let status = finding.status.label(self.language);
        match self.outcome.allowance(finding) {
            Some(Allowance::NotSampled) => Allowance::NotSampled.label(self.language).to_owned(),
            Some(allowance) => {
                say!(self, "{status}（{why}）", "{status} ({why})", why = allowance.label(self.language))
            }
            None if self.is_explained(finding) => self.pick("已说明理由", "explained").to_owned(),
            None if self.is_crosscheck(finding.check) => self.crosscheck_result(finding.status).to_owned(),
            None => status.to_owned(),
        }
    }

    /// Whether a cross-check is closed by a person's reason, and so its figures need not agree.
    fn is_explained(&self, finding: Finding) -> bool {
        finding.status == Status::Pass && self.is_crosscheck(finding.check) && self.outcome.signoff(finding).is_some()
    }

    /// A cross-check is no requirement, so it is not "met": its figures agree, or raise a question.
    pub fn crosscheck_result(&self, status: Status) -> &'static str {
        match status {
            Status::Pass => self.pick("相符", "agrees"),
            Status::Fail => self.pick("矛盾", "contradiction"),
            Status::Unknown => self.pick("待解释", "unexplained"),
            Status::Warn | Status::Note => self.pick("疑问", "query"),
            _ => status.label(self.language),
        }
    }

    pub fn miss(&self, Miss { by, over }: &Miss) -> String {
        match (by.value == 0.0, over) {
            (true, _) => say!(self, "恰在限值上，而此处不含限值", "on the limit, which is not allowed here"),
            (_, true) => say!(self, "超出 {by}", "over by {by}"),
            (_, false) => say!(self, "相差 {by}", "short by {by}"),
        }
    }

    /// The one plain sentence that a pack gives a check, with its facts put in.
    pub fn sentence(&self, trace: &Trace) -> Option<Math> {
        let [zh, en] = trace.sentence.as_ref()?;
        let parts = self.pick(zh, en).iter().flat_map(|part| match part {
            Phrase::Words(words) => Math::in_text(words),
            Phrase::Fact(shown, origins) => {
                let value = shown.text(self.language);
                let places = self.list(origins.iter().filter(|origin| self.shows(origin)).map(ToString::to_string));
                vec![Math::word(if places.is_empty() {
                    value
                } else {
                    say!(self, "{value}（{places}）", "{value} ({places})")
                })]
            }
        });
        Some(Math::Row(parts.collect()))
    }

    /// Whether a place is to be named. A fact that a program gave has none.
    pub fn shows(&self, origin: &Origin) -> bool {
        self.setting != Setting::Paper && origin.line > 0
    }

    /// Which case governs a result, where its subject was judged on several.
    pub fn governing_case(&self, trace: &Trace) -> Option<String> {
        let case = trace.case.as_ref()?;
        let by = self.program.vocabulary.kinds.iter().find_map(|kind| kind.cases.as_ref().map(|cases| cases.by))?;
        let by = super::names::mid_sentence(self.input_label(by));
        Some(say!(self, "以{by} {case} 为最不利", "{by} {case} governs"))
    }

    /// Why a result is as it is, in a few words: what was found and by how much it misses, or what it needs.
    pub fn conclusion(&self, trace: &Trace) -> Math {
        let said = if let Some(failure) = &trace.failure {
            Math::word(failure.message.get(self.language))
        } else if let Some(sentence) = self.sentence(trace) {
            sentence
        } else if trace.needs.is_empty() {
            let term = trace.requirement.as_ref().map(|working| &working.term).or(trace.conditions.last());
            let miss = trace.miss.as_ref().map(|miss| Math::word(self.miss(miss)));
            Math::listed(term.map(|term| self.findings(term)).into_iter().chain(miss), self.pick("，", ", "))
        } else {
            self.what_is_needed(trace)
        };
        match self.governing_case(trace) {
            Some(case) => self.phrase("{0}（{1}）", "{0} ({1})", [said, Math::word(case)]),
            None => said,
        }
    }

    pub fn waits_for_a_person(&self, trace: &Trace) -> bool {
        trace.needs.iter().any(|needed| needed.need.is_signoff())
    }

    fn what_is_needed(&self, trace: &Trace) -> Math {
        let mut needs = Vec::new();
        trace.needs.iter().for_each(|needed| push_new(&mut needs, self.need(needed.need)));
        let needs = self.phrase("需要{0}", "needs {0}", [Math::word(self.list(needs))]);
        // Where a person's word is asked for, the figures that call for it are what that person must answer.
        let decided = trace
            .requirement
            .as_ref()
            .filter(|_| self.waits_for_a_person(trace))
            .and_then(|one| self.decided(&one.term));
        Math::listed(self.open_span(trace).or(decided).into_iter().chain([needs]), self.pick("；", "; "))
    }

    /// For a result that only left-out coefficients keep open: the span that it runs over, against its limit.
    pub fn open_span(&self, trace: &Trace) -> Option<Math> {
        use Shown::{Number, Span, Unknown};
        let term = &trace.requirement.as_ref()?.term;
        let Form::Binary(op, sides) = &term.form else { return None };
        let spans =
            matches!((&sides[0].value, &sides[1].value), (Span(..), Number(_) | Span(..)) | (Number(_), Span(..)));
        (op.orders() && spans && term.value == Unknown).then(|| self.findings(term))
    }

    /// A result in a few words, with any sign-off or departure that bears on it.
    pub fn brief(&self, finding: Finding, trace: &Trace) -> Math {
        match self.statement(finding).map(Math::word) {
            Some(statement) if self.program[finding.check].is_signoff() && trace.needs.is_empty() => statement,
            Some(statement) => Math::listed([self.conclusion(trace), statement], self.pick("；", "; ")),
            None => self.conclusion(trace),
        }
    }

    /// The same as plain text, for where only a status stands beside it: with why it does not count, if it doesn't.
    pub fn told(&self, finding: Finding, trace: &Trace) -> String {
        let allowance = self.outcome.allowance(finding).map(|_| self.result(finding));
        self.statements([self.brief(finding, trace).to_string()].into_iter().chain(allowance))
    }

    /// Where the subject's own inputs to a result were read.
    pub fn cells(&self, finding: Finding, trace: &Trace) -> String {
        let own =
            trace.inputs.iter().filter(|reading| reading.subject == finding.subject && reading.value != Shown::Unknown);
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

    /// The verdict in a word, and in a sentence.
    pub fn verdict(&self) -> (&'static str, &'static str) {
        let counts = self.outcome.counts();
        let is_unexplained =
            || self.applicable().any(|one| self.is_crosscheck(one.check()) && one.counts[Status::Unknown] > 0);
        match self.outcome.verdict() {
            Verdict::Pass if counts.applicable() == 0 => self
                .pick(("无适用条文", "所查范围内没有一条适用。"), ("NOTHING APPLIES", "No clause in scope applies.")),
            Verdict::Pass if counts[Status::Fail] > 0 => self.pick(
                ("满足", "所查范围内不满足的各项，均在检验批合格率的允许范围内或已经处理；其余“必须”和“应”均已满足。"),
                ("PASS", "Each failure is covered by its lot's pass rate, or was remedied. Every other must and shall in scope is met."),
            ),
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
            Verdict::Unknown if is_unexplained() => self.pick(
                ("待定", "所给资料互相矛盾，在更正或解释之前不能判为满足。"),
                ("UNKNOWN", "The figures contradict one another. Until they are mended or explained, this is not a pass."),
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

    /// The counts of the standards' results, or of the cross-checks'.
    pub fn counts_of(&self, crosschecks: bool) -> Counts {
        let tallies = self.outcome.tallies.iter().filter(|tally| self.is_crosscheck(tally.check()) == crosschecks);
        tallies.map(|tally| tally.counts).sum()
    }

    /// The counts of the standards' results, with what lots and remedies allow, and then the cross-checks' apart.
    pub fn all_counts(&self) -> String {
        let tallies =
            |crosschecks| self.outcome.tallies.iter().filter(move |one| self.is_crosscheck(one.check()) == crosschecks);
        let [covered, remedied, not_sampled] = [
            tallies(false).map(|tally| tally.covered).sum::<usize>(),
            tallies(false).map(|tally| tally.remedied).sum(),
            tallies(false).map(|tally| tally.not_sampled).sum(),
        ];
        let (own, cross) = (self.counts_of(false), self.counts_of(true));
        let (compared, raised) = (cross.applicable(), cross.applicable() - cross[Status::Pass]);
        let signed = tallies(true).filter(|tally| self.outcome.has_signoffs(tally));
        let explained = signed.flat_map(|tally| tally.findings()).filter(|&one| self.is_explained(one)).count();
        let more = [
            (covered, say!(self, "在合格率允许范围内的 {covered} 项", "{covered} covered by a lot's rate")),
            (remedied, say!(self, "已处理的 {remedied} 项", "{remedied} remedied")),
            (not_sampled, say!(self, "未抽检 {not_sampled} 项", "{not_sampled} not sampled")),
            (
                raised,
                say!(
                    self,
                    "资料核对 {compared} 项，{raised} 项有疑问",
                    "{raised} of {compared} cross-checks raise a question"
                ),
            ),
            (
                explained,
                say!(
                    self,
                    "资料核对中 {explained} 项已说明理由",
                    "{explained} of the cross-checks explained by a reason"
                ),
            ),
            (
                if raised + explained == 0 { compared } else { 0 },
                say!(self, "资料核对 {compared} 项均相符", "all {compared} cross-checks agree"),
            ),
        ];
        let more = more.into_iter().filter(|(count, _)| *count > 0).map(|(_, said)| said);
        self.statements([self.counts(&own)].into_iter().chain(more))
    }

    /// The clauses with a failure that counts against the verdict. One that fails many times is there once.
    pub fn breached(&self, mandatory: bool) -> Vec<ClauseId> {
        let is_breached = |(clause, tallies): &(ClauseId, &[tiaowen_engine::Tally])| {
            self.is_mandatory(*clause) == mandatory
                && !self.is_crosscheck_clause(*clause)
                && tallies.iter().any(|tally| tally.counts[Status::Fail] > tally.excused_failures)
        };
        self.outcome.clauses().filter(is_breached).map(|(clause, _)| clause).collect()
    }

    /// How many mandatory clauses are breached, and which; none unless a standard has such clauses.
    pub fn mandatory_breaches(&self) -> Option<String> {
        self.outcome.clauses().find(|(clause, _)| self.is_mandatory(*clause))?;
        let breached = self.breached(true);
        let (count, clauses) = (breached.len(), self.clauses(&breached));
        let open = self.outcome.clauses().filter(|(clause, tallies)| {
            let is_open =
                |tally: &tiaowen_engine::Tally| tally.counts[Status::Unknown] + tally.counts[Status::Error] > 0;
            self.is_mandatory(*clause) && !breached.contains(clause) && tallies.iter().any(is_open)
        });
        let open = match open.count() {
            0 => String::new(),
            open => say!(self, "另有 {open} 条强制性条文尚未判定", "{open} more are not decided"),
        };
        let found = match count {
            0 => say!(self, "未发现违反强制性条文", "No mandatory clause is found breached"),
            _ => say!(self, "违反强制性条文 {count} 条：{clauses}", "Mandatory clauses breached: {count} ({clauses})"),
        };
        Some(self.statements([found, open]))
    }

    /// A lot by its place and its name.
    pub fn lot(&self, lot: &Lot) -> String {
        let (parent, name) = (self.subject(lot.parent), &lot.name);
        let has_others = self.outcome.lots.iter().any(|other| other.parent == lot.parent && other.name != *name);
        match name.is_empty() {
            false => say!(self, "{parent} / 检验批 {name}", "{parent} / Lot {name}"),
            true if has_others => say!(self, "{parent} / 未划入检验批的部分", "{parent} / in no named lot"),
            true => parent,
        }
    }

    /// Whether a thing is one of a lot's records, is under one, or is of some other kind altogether.
    pub fn bears_on(&self, lot: &Lot, thing: Thing) -> bool {
        let record = self.facts.ancestry(thing).find(|above| above.kind == lot.kind);
        record.is_none_or(|record| lot.rows.binary_search(&record.row).is_ok())
    }

    /// The least sample of an item, and the share of it that must be met.
    pub fn least_of(&self, item: &LotItem) -> [String; 2] {
        let rate = item.rate_needed.map(|rate| format!("{}%", (rate * 1000.0).round() / 10.0));
        [item.needed.map(|needed| needed.to_string()), rate].map(|known| known.unwrap_or_else(|| "?".to_owned()))
    }

    /// Whether an item's sample is too small, or is not known to be large enough.
    pub fn is_short(&self, item: &LotItem) -> bool {
        item.needed.is_none_or(|needed| item.taken < needed)
    }

    /// A remedy in one sentence.
    pub fn remedy(&self, remedy: &Remedy) -> String {
        let (old, how, state) = (self.subject(remedy.old), remedy.label.get(self.language), self.remedy_state(remedy));
        say!(self, "{old}：{how}（{state}）", "{old}: {how} ({state})")
    }

    /// How a remedy stands: what took the old record's place and who approved it, or what it still lacks.
    pub fn remedy_state(&self, remedy: &Remedy) -> String {
        let named = &remedy.named;
        let new = match remedy.new {
            Some(new) => {
                let new = self.thing(new);
                say!(self, "以{new} 为准", "{new} stands in its place")
            }
            None => say!(self, "记录中没有所指的 {named}", "there is no record {named}"),
        };
        let approval = match &remedy.approved {
            Some(by) => say!(self, "批准人：{by}", "approved by {by}"),
            None => say!(self, "未注明批准人", "no approver is named"),
        };
        let flaw = remedy.flaw.as_ref().filter(|_| remedy.new.is_some() && remedy.approved.is_some());
        let evidence = remedy.evidence.as_ref().map(|paper| say!(self, "依据：{paper}", "evidence: {paper}"));
        self.statements(
            [new, approval].into_iter().chain(evidence).chain(flaw.map(|flaw| flaw.get(self.language).to_owned())),
        )
    }
}
