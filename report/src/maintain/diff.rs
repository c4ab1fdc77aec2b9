//! What differs between two packs, and in a project's results under each.

use serde_json::{Value, json};
use tiaowen_engine::Rules;
use tiaowen_engine::diff::{Diff, Shift, Shifts, subject};
use tiaowen_lang::compare::{Change, Difference, Key, Sort};
use tiaowen_lang::{Language, printable, text};

use crate::output::terminal::screen::table;

fn name(rules: &Rules) -> String {
    format!("{} {}", subject(rules).id, subject(rules).version)
}

fn place(diff: &Diff, one: &Difference) -> Option<(String, usize)> {
    let program = diff.new.program();
    one.site.map(|site| (program[site.file].file.path.clone(), program.line(site)))
}

pub fn text(diff: &Diff, shifts: Option<&Shifts>, language: Language) -> String {
    let mut lines = vec![format!("{} → {}", name(diff.old), name(diff.new))];
    for group in diff.differences.chunk_by(|a, b| (&a.key.pack, &a.key.clause) == (&b.key.pack, &b.key.clause)) {
        let Key { pack, clause, .. } = &group[0].key;
        lines.extend([String::new(), format!("{pack} {}", clause.as_deref().unwrap_or(""))]);
        for one in group {
            let sort = one.key.sort.label(language);
            let item = if matches!(one.key.sort, Sort::Clause | Sort::Pack) {
                sort.to_owned()
            } else {
                format!("{sort} {}", one.key.name)
            };
            let said = match one.change {
                Change::Added => text!("{item}：新增", "{item}: added"),
                Change::Removed => text!("{item}：删去", "{item}: removed"),
                Change::Changed(aspect) => {
                    let aspect = aspect.label(language);
                    text!("{item}：{aspect}有改动", "{item}: {aspect} changed")
                }
            };
            let place = place(diff, one).map(|(file, line)| format!("  ({file}:{line})")).unwrap_or_default();
            lines.push(format!("  {}{place}", said.get(language)));
            lines.extend(one.old.iter().map(|old| format!("    - {old}")));
            lines.extend(one.new.iter().map(|new| format!("    + {new}")));
        }
    }
    let total = match diff.differences.len() {
        0 => text!("两者含义相同。", "They mean the same."),
        1 => text!("共 1 处不同。", "1 difference."),
        count => text!("共 {count} 处不同。", "{count} differences."),
    };
    lines.extend([String::new(), total.get(language).to_owned()]);
    let lines = lines.iter().map(|line| format!("{}\n", printable(line.trim_end())));
    lines.chain(shifts.map(|shifts| verdicts(shifts, language))).collect()
}

fn verdicts(Shifts { project, old, new, shifts }: &Shifts, language: Language) -> String {
    let row = |Shift { pack, clause, check, old, new, count, subjects }: &Shift| {
        let (named, more) = (subjects.join(", "), count - subjects.len());
        let subjects = if more == 0 {
            text!("{named}", "{named}")
        } else {
            text!("{named} 等 {count} 个", "{named} and {more} more")
        };
        let shift = format!("{} → {}", old.label(language), new.label(language));
        vec![format!("{pack} {clause}"), check.clone(), shift, subjects.get(language).to_owned()]
    };
    let (project, count) = (printable(project), shifts.iter().map(|shift| shift.count).sum::<usize>());
    let heading = match count {
        0 => text!("{project}：没有结果改变。", "{project}: no result changes."),
        1 => text!("{project}：1 项结果改变。", "{project}: 1 result changes."),
        _ => text!("{project}：{count} 项结果改变。", "{project}: {count} results change."),
    };
    let (before, after) = (old.label(language), new.label(language));
    let verdict = match old == new {
        true => text!("总结论不变：{after}", "The verdict stays: {after}"),
        false => text!("总结论：{before} → {after}", "The verdict: {before} → {after}"),
    };
    let rows: Vec<_> = shifts.iter().map(row).collect();
    format!("\n{}\n{}{}\n", heading.get(language), table(2, &rows), verdict.get(language))
}

pub fn json(diff: &Diff, shifts: Option<&Shifts>, language: Language) -> Value {
    let side = |rules| json!({ "id": subject(rules).id, "version": subject(rules).version.to_string() });
    let change = |one: &Difference| {
        let (change, aspect) = match one.change {
            Change::Added => ("added", None),
            Change::Removed => ("removed", None),
            Change::Changed(aspect) => ("changed", Some(aspect.keyword())),
        };
        let (file, line) = place(diff, one).unzip();
        json!({
            "pack": one.key.pack, "clause": one.key.clause, "item": one.key.sort.keyword(), "name": one.key.name,
            "change": change, "aspect": aspect, "old": one.old, "new": one.new,
            "impact": one.impact().keyword(), "file": file, "line": line,
        })
    };
    let mut all = json!({
        "format": 1,
        "old": side(diff.old),
        "new": side(diff.new),
        "impact": diff.impact().map(|impact| impact.keyword()),
        "warnings": diff.understatement().iter().map(|one| json!(one.to_json(language))).collect::<Value>(),
        "changes": diff.differences.iter().map(change).collect::<Value>(),
    });
    if let Some(Shifts { project, old, new, shifts }) = shifts {
        let shift = |one: &Shift| {
            json!({
                "pack": one.pack, "clause": one.clause, "check": one.check,
                "old": one.old.keyword(), "new": one.new.keyword(), "count": one.count, "subjects": one.subjects,
            })
        };
        let verdicts: Value = shifts.iter().map(shift).collect();
        all["project"] = json!({ "name": project, "old": old.keyword(), "new": new.keyword(), "verdicts": verdicts });
    }
    all
}
