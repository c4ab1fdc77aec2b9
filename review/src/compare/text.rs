//! A comparison in words.

use tiaowen_engine::Stage;
use tiaowen_lang::{Language, printable, text};
use tiaowen_report::Detail;
use tiaowen_report::terminal::table;

use super::{Change, Changed, Comparison, Fate, Followed, Given, Said};

/// How many rows a section has, and how many things or changes a row names, unless all are asked for.
const ROWS: usize = 30;
const NAMED: usize = 4;

/// Formats one of two templates, by language.
macro_rules! say {
    ($language:expr, $zh:literal, $en:literal) => {
        text!($zh, $en).get($language).to_owned()
    };
}

impl Comparison {
    /// A thing as a person reads it: `分区 A，桩 Z-17`.
    pub fn subject_name(&self, path: &str, language: Language) -> String {
        let mut name = String::new();
        for part in path.split('/') {
            let (kind, id) = part.split_once(':').unwrap_or((part, ""));
            let comma = if name.is_empty() { "" } else { language.pick("，", ", ") };
            name += &match self.kind_labels.get(kind) {
                Some(label) if label.is_empty() => format!("{comma}{kind} {id}"),
                Some(label) => format!("{comma}{} {id}", label.get(language)),
                None => format!("/{part}"),
            };
        }
        name.trim_end().to_owned()
    }

    /// One change, without its thing: `桩长 7.2 m → 8.1 m`.
    pub fn change_text(&self, change: &Change, language: Language) -> String {
        let shown = |given: &Option<Given>| match given {
            Some(given) => given.shown.get(language).to_owned(),
            None => language.pick("未给出", "not given").to_owned(),
        };
        match &change.what {
            Changed::Added => language.pick("新增", "added").to_owned(),
            Changed::Removed => language.pick("删去", "removed").to_owned(),
            Changed::Input { name, label, old, new } => {
                format!("{} {} → {}", if label.is_empty() { name } else { label.get(language) }, shown(old), shown(new))
            }
        }
    }

    /// As `tiaowen diff` prints it.
    pub fn text(&self, language: Language, detail: Detail) -> String {
        let words = Words { of: self, language, all: detail == Detail::All };
        let pick = |zh, en| language.pick(zh, en);
        let sections = [
            (
                pick(
                    "注意：实测值被改动或删去，原来不满足的不再出现，且没有处理记录",
                    "ALTERED: a measurement was changed or removed so that it no longer fails, with no remedy recorded",
                ),
                words.altered(),
            ),
            (pick("仍未解决", "Still open"), words.findings(|fate| !fate.is_closed() && fate != Fate::New)),
            (pick("新发现", "New"), words.findings(|fate| fate == Fate::New)),
            (pick("已解决", "Closed"), words.findings(Fate::is_closed)),
            (pick("已失效的签认", "Sign-offs that have lapsed"), words.lapsed()),
            (
                pick(
                    "资料已有改动，但因未绑定而仍然计入的签认",
                    "Sign-offs with no binding, which still count though the facts changed",
                ),
                words.statements(&self.unbound),
            ),
            (pick("新增的签认", "Sign-offs added"), words.statements(&self.added_statements)),
            (pick("删去的签认", "Sign-offs removed"), words.statements(&self.removed_statements)),
            (pick("资料的改动", "Changes to inputs and records"), words.changes()),
        ];
        let mut text: String = words.summary().iter().map(|line| format!("{}\n", printable(line))).collect();
        for (title, rows) in sections.into_iter().filter(|(_, rows)| !rows.is_empty() && detail != Detail::Summary) {
            let shown = if words.all { rows.len() } else { rows.len().min(ROWS) };
            text += &format!("\n{title}\n{}", table(2, &rows[..shown]));
            if let more @ 1.. = rows.len() - shown {
                text += &say!(language, "  另有 {more} 行，加 --all 可全部列出\n", "  {more} more; --all lists them\n");
            }
        }
        text
    }
}

struct Words<'w> {
    of: &'w Comparison,
    language: Language,
    all: bool,
}

type Rows = Vec<Vec<String>>;

impl Words<'_> {
    fn summary(&self) -> Vec<String> {
        let (Comparison { old, new, findings, changes, .. }, language) = (self.of, self.language);
        let (name, then, now) = (&new.project, old.status.label(language), new.status.label(language));
        let count = |keep: fn(Fate) -> bool| findings.iter().filter(|one| keep(one.fate)).count();
        let (closed, fresh) = (count(Fate::is_closed), count(|fate| fate == Fate::New));
        let (open, unknown_then, unknown_now) = (findings.len() - closed - fresh, old.unknown, new.unknown);
        let mut lines = vec![
            say!(language, "{name}：上次{then}，本次{now}", "{name}: {then} before, {now} now"),
            say!(
                language,
                "  已解决 {closed} 项，仍未解决 {open} 项，新发现 {fresh} 项。待定由 {unknown_then} 项变为 {unknown_now} 项。",
                "  Findings: {closed} closed, {open} still open, {fresh} new. Unknown results: {unknown_then} before, {unknown_now} now."
            ),
        ];
        let stage = |keyword: &str| Stage::parse(keyword).map_or("?", |stage| stage.label(language)).to_owned();
        let only = |own: &[String], other: &[String]| {
            self.some(own.iter().filter(|pack| !other.contains(pack)).cloned().collect())
        };
        let differences = [
            (language.pick("工程名称", "The project's name"), old.project.clone(), new.project.clone()),
            (language.pick("检查到的阶段", "The stage checked"), stage(&old.stage), stage(&new.stage)),
            (language.pick("规则包", "Packs"), only(&old.packs, &new.packs), only(&new.packs, &old.packs)),
        ];
        for (what, then, now) in differences.into_iter().filter(|(_, then, now)| then != now) {
            let [then, now] =
                [&then[..], &now].map(|words| if words.is_empty() { language.pick("无", "none") } else { words });
            lines.push(say!(language, "  {what}：{then} → {now}", "  {what}: {then} → {now}"));
        }
        match changes {
            None => lines.push(say!(
                language,
                "  上次只存了结果，无法比较资料。用 tiaowen check --save 可把资料一并存下。",
                "  The earlier file has results alone, so inputs cannot be compared. tiaowen check --save keeps them too."
            )),
            Some(changes) if changes.is_empty() => lines.push(say!(language, "  资料没有改动。", "  No input or record has changed.")),
            Some(_) => {}
        }
        lines
    }

    /// The first few, and how many there are.
    fn some(&self, items: Vec<String>) -> String {
        let (count, shown) = (items.len(), if self.all { items.len() } else { items.len().min(NAMED) });
        let (named, more) = (items[..shown].join(self.language.pick("；", "; ")), count - shown);
        if more == 0 { named } else { say!(self.language, "{named} 等 {count} 处", "{named} and {more} more") }
    }

    fn check(&self, one: &Followed) -> String {
        let is_shared = self.of.findings.iter().any(|other| other.pack != one.pack);
        let label = if one.label.is_empty() { &one.check } else { one.label.get(self.language) };
        if is_shared { format!("{} {} {label}", one.pack, one.clause) } else { format!("{} {label}", one.clause) }
    }

    /// Some changes, each with its thing unless that is the finding's own.
    fn causes(&self, positions: impl Iterator<Item = usize>, own: &str) -> String {
        let cause = |change: &Change| match self.of.change_text(change, self.language) {
            said if change.subject == own => said,
            said => format!(
                "{} {said}",
                self.of.subject_name(
                    change.subject.strip_prefix(&format!("{own}/")).unwrap_or(&change.subject),
                    self.language
                )
            ),
        };
        self.some(positions.filter_map(|at| self.of.changes.as_ref()?.get(at)).map(cause).collect())
    }

    fn altered(&self) -> Rows {
        let row = |one: &Followed| {
            let subject = self.of.subject_name(&one.subject, self.language);
            vec![self.check(one), subject, self.causes(one.altered.iter().copied(), &one.subject)]
        };
        self.of.findings.iter().filter(|one| !one.altered.is_empty()).map(row).collect()
    }

    /// A row for the findings of each check that came to the same end through the same changes.
    fn findings(&self, keep: fn(Fate) -> bool) -> Rows {
        let kept: Vec<_> = self.of.findings.iter().filter(|one| keep(one.fate)).collect();
        let is_alike = |a: &&Followed, b: &&Followed| {
            (&a.pack, &a.clause, &a.check, a.fate, a.new, &a.causes)
                == (&b.pack, &b.clause, &b.check, b.fate, b.new, &b.causes)
        };
        let row = |group: &[&Followed]| {
            let (first, subjects) =
                (group[0], group.iter().map(|one| self.of.subject_name(&one.subject, self.language)));
            let end = first
                .new
                .filter(|_| first.fate == Fate::New)
                .map_or(first.fate.label(self.language), |status| status.label(self.language));
            let causes = self.causes(first.causes.iter().copied(), &first.subject);
            let end = if causes.is_empty() {
                end.to_owned()
            } else {
                say!(self.language, "{end}（{causes}）", "{end} ({causes})")
            };
            vec![self.check(first), self.some(subjects.collect()), end]
        };
        kept.chunk_by(is_alike).map(row).collect()
    }

    fn statement_rows<'s>(&self, all: impl Iterator<Item = (&'s Said, String)>) -> Rows {
        let mut rows: Vec<(Vec<&str>, [String; 3])> = Vec::new();
        for (said, remark) in all {
            let who = [&said.by, &said.date].into_iter().flatten().cloned().collect::<Vec<_>>().join(" ");
            let rest = [self.of.subject_name(&said.subject, self.language), who, remark];
            match rows.iter_mut().find(|(_, other)| *other == rest) {
                Some((clauses, _)) => clauses.push(&said.clause),
                None => rows.push((vec![&said.clause], rest)),
            }
        }
        let row = |(clauses, rest): (Vec<&str>, [String; 3])| {
            let clauses = self.some(clauses.into_iter().map(str::to_owned).collect());
            [clauses].into_iter().chain(rest).collect()
        };
        rows.into_iter().map(row).collect()
    }

    fn lapsed(&self) -> Rows {
        self.statement_rows(self.of.lapsed.iter().map(|(said, why)| (said, why.get(self.language).to_owned())))
    }

    fn statements(&self, all: &[Said]) -> Rows {
        let remark = |said: &Said| {
            let sort = match said.holds {
                Some(true) => "",
                Some(false) => self.language.pick("不符合：", "does not hold: "),
                None => self.language.pick("偏离：", "departure: "),
            };
            format!("{sort}{}", said.grounds.as_deref().unwrap_or_default())
        };
        self.statement_rows(all.iter().map(|said| (said, remark(said))))
    }

    fn changes(&self) -> Rows {
        let row = |one: &Change| {
            vec![self.of.subject_name(&one.subject, self.language), self.of.change_text(one, self.language)]
        };
        self.of.changes.iter().flatten().map(row).collect()
    }
}
