//! How each clause of a pack is handled.

use serde_json::{Value, json};
use tiaowen_engine::coverage::{Coverage, Covered};
use tiaowen_lang::{Language, Text, printable, text};

use crate::output::terminal::screen::table;

fn headings(language: Language) -> Vec<String> {
    let zh = ["条号", "标题", "处理方式", "依据", "检查", "解读", "算例"];
    let en = ["Clause", "Title", "Handled as", "Rests on", "Checks", "Readings", "Examples"];
    language.pick(zh, en).map(String::from).to_vec()
}

fn number(coverage: &Coverage, one: &Covered) -> String {
    if one.pack == coverage.manifest.id { one.number.to_owned() } else { format!("{} {}", one.pack, one.number) }
}

fn readings<'a>(one: &Covered<'a>, language: Language) -> Vec<&'a str> {
    one.clause.iter().flat_map(|clause| &clause.readings).map(|reading| reading.text.get(language)).collect()
}

fn rows(coverage: &Coverage, language: Language) -> Vec<Vec<String>> {
    let count = |count: usize| if count == 0 { String::new() } else { count.to_string() };
    let row = |one: &Covered| {
        let mut checks: Vec<_> = one.checks.iter().map(|check| &check.name).collect();
        checks.sort();
        checks.dedup();
        vec![
            number(coverage, one),
            one.clause.map_or("", |clause| clause.title.get(language)).to_owned(),
            one.handling.label(language).to_owned(),
            one.rests_on.map_or("", |source| language.pick(source.label(language), source.keyword())).to_owned(),
            count(checks.len()),
            count(readings(one, language).len()),
            count(one.examples.len()),
        ]
    };
    coverage.clauses.iter().map(row).collect()
}

/// Each reading and each amendment's reason, after its clause's number.
fn remarks(coverage: &Coverage, language: Language) -> Vec<(String, String)> {
    let of = |one: &Covered| {
        let amended = one.amended.iter().map(|(by, reason)| {
            let reason = reason.get(language);
            text!("由 {by} 修订：{reason}", "Amended by {by}: {reason}").get(language).to_owned()
        });
        let all = amended.chain(readings(one, language).into_iter().map(String::from));
        all.map(|remark| (number(coverage, one), remark)).collect::<Vec<_>>()
    };
    coverage.clauses.iter().flat_map(of).collect()
}

fn title(coverage: &Coverage, language: Language) -> String {
    let manifest = coverage.manifest;
    format!("{} {}: {}", manifest.id, manifest.version, manifest.title.get(language))
}

/// What the pack is and its note, and then the count of its clauses by handling.
fn summary(coverage: &Coverage, language: Language) -> [String; 2] {
    let manifest = coverage.manifest;
    let edition = manifest.edition.iter().filter(|edition| !manifest.code.iter().any(|code| code.ends_with(*edition)));
    let code: Vec<_> = manifest.code.iter().chain(edition).map(String::as_str).collect();
    let (code, Text { zh, en }, note) = (code.join(" "), manifest.nature.label(), manifest.note.get(language));
    let about = match code.is_empty() {
        true => text!("性质：{zh}。{note}", "Nature: {en}. {note}"),
        false => text!("性质：{zh}（{code}）。{note}", "Nature: {en} ({code}). {note}"),
    };
    let counts = coverage.counts().into_iter().map(|(handling, count)| {
        let handling = handling.label(language);
        text!("{handling} {count} 条", "{count} {handling}").get(language).to_owned()
    });
    let (total, counts) = (coverage.clauses.len(), counts.collect::<Vec<_>>().join(language.pick("，", ", ")));
    let counts = match total {
        0 => text!("没有条文。", "It has no clauses."),
        1 => text!("共 1 条：{counts}。", "1 clause: {counts}."),
        _ => text!("共 {total} 条：{counts}。", "{total} clauses: {counts}."),
    };
    [about, counts].map(|line| line.get(language).trim_end().to_owned())
}

pub fn text(coverage: &Coverage, language: Language) -> String {
    let [about, counts] = summary(coverage, language);
    let mut parts = vec![format!("{}\n{}\n", printable(&title(coverage, language)), printable(&about))];
    if !coverage.clauses.is_empty() {
        parts.push(table(0, &[vec![headings(language)], rows(coverage, language)].concat()));
    }
    let remarks: Vec<_> = remarks(coverage, language).into_iter().map(|(number, said)| vec![number, said]).collect();
    if !remarks.is_empty() {
        parts.push(format!("{}\n{}", language.pick("解读", "Readings"), table(2, &remarks)));
    }
    parts.push(format!("{counts}\n"));
    parts.join("\n")
}

/// Text that Markdown will show as it is. An underscore inside a word is no emphasis, so `f_ak` stays readable.
fn escaped(text: &str) -> String {
    let chars: Vec<_> = printable(text).chars().collect();
    let in_word =
        |at: usize| at > 0 && chars[at - 1].is_alphanumeric() && chars.get(at + 1).is_some_and(|c| c.is_alphanumeric());
    let escape = |(at, &c): (usize, &char)| {
        ("\\`*[]<>|&~$#".contains(c) || c == '_' && !in_word(at)).then_some('\\').into_iter().chain([c])
    };
    chars.iter().enumerate().flat_map(escape).collect()
}

/// One page for some packs. `command` is the one that makes it.
pub fn markdown(coverages: &[Coverage], command: &str, language: Language) -> String {
    let command = printable(command).replace('`', "'");
    let mut page = text!(
        "# 条文覆盖情况\n\n本页由 `{command}` 生成，请勿手改。\n\n\
        **计算**的条文由程序判定；**签认**的条文须有人在工程文件中确认。**依据**取该条及其所用内容中最不可靠的来源。**解读**说明原文有疑义处是如何理解的。\n",
        "# The standards, clause by clause\n\nThis page is generated: `{command}`.\n\n\
        A **computed** clause is decided by the program. A **sign-off** needs a person's word in the project file.\n\
        A clause **rests on** the least firm source of all it uses: the `printed` text, a `secondary` source, or an `unverified` one.\n\
        A **reading** says how a doubtful passage was taken.\n"
    )
    .get(language)
    .to_owned();
    let line = |cells: Vec<String>| {
        format!("| {} |\n", cells.iter().map(|cell| escaped(cell)).collect::<Vec<_>>().join(" | "))
    };
    for coverage in coverages {
        let [about, counts] = summary(coverage, language);
        page.push_str(&format!("\n## {}\n\n{}\n\n{counts}\n", escaped(&title(coverage, language)), escaped(&about)));
        if !coverage.clauses.is_empty() {
            page.push_str(&format!("\n{}|---|---|---|---|--:|--:|--:|\n", line(headings(language))));
            page.extend(rows(coverage, language).into_iter().map(line));
        }
        let remarks = remarks(coverage, language);
        if !remarks.is_empty() {
            page.push_str(&format!("\n### {}\n\n", language.pick("解读", "Readings")));
            page.extend(remarks.iter().map(|(number, said)| format!("- **{}** {}\n", escaped(number), escaped(said))));
        }
    }
    page
}

pub fn json(coverage: &Coverage, language: Language) -> Value {
    let clause = |one: &Covered| {
        let checks = one.checks.iter().map(|check| {
            json!({ "check": check.name, "strength": check.strength, "stage": check.stage, "signoff": check.takes_signoff() })
        });
        let amended = one.amended.iter().map(|(by, reason)| json!({ "by": by, "reason": reason.get(language) }));
        json!({
            "pack": one.pack,
            "clause": one.number,
            "title": one.clause.map(|clause| clause.title.get(language)),
            "summary": one.clause.map(|clause| clause.summary.get(language)),
            "handling": one.handling.keyword(),
            "source": one.rests_on,
            "checks": checks.collect::<Value>(),
            "readings": readings(one, language),
            "examples": one.examples,
            "amended": amended.collect::<Value>(),
        })
    };
    let manifest = coverage.manifest;
    json!({
        "format": 1,
        "pack": manifest.id,
        "version": manifest.version.to_string(),
        "title": manifest.title.get(language),
        "nature": manifest.nature,
        "note": manifest.note.get(language),
        "counts": coverage.counts().into_iter().map(|(handling, count)| (handling.keyword(), count)).collect::<Value>(),
        "clauses": coverage.clauses.iter().map(clause).collect::<Value>(),
    })
}
