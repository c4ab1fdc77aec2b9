//! What changed between two versions, side by side, as a revision's 条文对照表 has it.

use super::{Entry, subject};
use crate::document::{Block, RichText, Section, Span, row};
use crate::wording::math::Math;
use crate::wording::names::Names;
use crate::wording::say;

/// An entry as lines, each of which is changed or not as a whole.
fn lines(names: Names, entry: &Entry) -> Vec<RichText> {
    let of = |block: &Block| match block {
        Block::Lead(text) | Block::Text(text) | Block::Caption(text) | Block::Note(text) => vec![text.clone()],
        Block::Step(step) => {
            let equation = RichText::from(Math::joined(step.chain.iter().cloned(), &Math::Sign("=")));
            let line = step.label.clone().then(names.pick("：", ": ")).then(equation).then(step.text.clone());
            vec![RichText::joined([line].into_iter().chain(step.remarks.iter().cloned()), "\u{3000}")]
        }
        Block::Table(table) => {
            let rows = [&table.headings].into_iter().chain(&table.rows);
            // Which clauses use an input follows from the clauses, and is not a change of its own.
            let columns = if entry.key == "inputs" { 3 } else { usize::MAX };
            rows.map(|row| RichText::joined(row.iter().take(columns).cloned(), " ｜ ")).collect()
        }
        _ => Vec::new(),
    };
    let title = entry.clause.map(|_| RichText::from(Span::Strong(entry.title.clone())));
    title.into_iter().chain(entry.blocks.iter().flat_map(of)).collect()
}

/// One side of a row: its lines, marked where the other side lacks them. An appendix is long, and shows only those.
fn side(own: &[RichText], other: &[RichText], whole: bool, mark: fn(RichText) -> Span) -> RichText {
    let mut unmatched = Vec::from_iter(other.iter().map(RichText::plain));
    let mut shown = Vec::new();
    for line in own {
        match unmatched.iter().position(|other| *other == line.plain()) {
            Some(position) => {
                unmatched.remove(position);
                shown.extend(whole.then(|| line.clone()));
            }
            None => shown.push(mark(line.clone()).into()),
        }
    }
    RichText::joined(shown, Span::Break)
}

fn is_alike(old: &[RichText], new: &[RichText]) -> bool {
    let [mut old, mut new] = [old, new].map(|lines| Vec::from_iter(lines.iter().map(RichText::plain)));
    old.sort();
    new.sort();
    old == new
}

/// The methods whose steps differ. A rule book cannot show those steps, but it must not hide the change.
fn changed_methods(old: Names, new: Names) -> Vec<String> {
    let steps = |names: Names, script: &tiaowen_lang::program::Script| {
        names
            .rules
            .pack(script.pack)
            .file(&script.path)
            .map(|file| Vec::from_iter(file.text.split_whitespace().map(String::from)))
    };
    let changed = new.program.scripts.iter().filter(|script| {
        old.program.scripts.iter().any(|before| before.name == script.name && steps(old, before) != steps(new, script))
    });
    let mut labels = Vec::new();
    changed.for_each(|script| crate::wording::push_new(&mut labels, new.callee_label(&script.label, false)));
    labels
}

/// The table of changes. It also marks the titles of the `entries` that are new or changed.
pub(super) fn comparison(old: Names, old_entries: &[Entry], names: Names, entries: &mut [Entry]) -> Section {
    let (mut rows, [mut added, mut changed, mut removed]) = (Vec::new(), [0; 3]);
    for entry in entries.iter_mut() {
        let before = old_entries.iter().find(|other| other.key == entry.key).map(|other| lines(old, other));
        let (after, whole) = (lines(names, entry), !["shared", "inputs"].contains(&entry.key.as_str()));
        if before.as_ref().is_some_and(|before| is_alike(before, &after)) {
            continue;
        }
        let name = if whole { entry.title.split(' ').next().unwrap_or_default() } else { &entry.title }.to_owned();
        let is_new = before.is_none();
        let before = before.unwrap_or_default();
        let left =
            if is_new { names.pick("（无）", "(none)").into() } else { side(&before, &after, whole, Span::Deleted) };
        rows.push((whole, row![name, left, side(&after, &before, whole, Span::Inserted)]));
        if whole {
            *(if is_new { &mut added } else { &mut changed }) += 1;
            entry.title +=
                if is_new { names.pick("〔新增〕", " [new]") } else { names.pick("〔有修改〕", " [changed]") };
        }
    }
    for gone in old_entries.iter().filter(|gone| entries.iter().all(|entry| entry.key != gone.key)) {
        removed += 1;
        let number = gone.title.split(' ').next().unwrap_or_default();
        rows.push((
            true,
            row![number, side(&lines(old, gone), &[], true, Span::Deleted), names.pick("（删去）", "(removed)")],
        ));
    }
    rows.sort_by(|(a_whole, a), (b_whole, b)| {
        let (a, b) = (a[0].plain(), b[0].plain());
        (!a_whole, tiaowen_lang::program::clause_order(&a)).cmp(&(!b_whole, tiaowen_lang::program::clause_order(&b)))
    });
    let [from, to] = [old, names].map(|names| names.rules.pack(subject()).manifest().version.to_string());
    let counts = say!(
        names,
        "修改 {changed} 条，新增 {added} 条，删去 {removed} 条",
        "{changed} changed, {added} new, {removed} removed"
    );
    let key = say!(
        names,
        "{from} 版至 {to} 版：{counts}。删去的内容加删除线，新增的内容加下划线。算例不作对照。",
        "From {from} to {to}: {counts}. What is taken out is struck through, and what is put in is underlined. Examples are not compared."
    );
    let mut blocks = vec![Block::Text(key.into())];
    let methods = names.list(changed_methods(old, names));
    if !methods.is_empty() {
        blocks.push(Block::Alarm(
            say!(
                names,
                "下列计算方法的步骤有改动，表中看不出：{methods}。",
                "The steps of these methods changed, which the table cannot show: {methods}."
            )
            .into(),
        ));
    }
    let headings = [
        say!(names, "条号", "Clause"),
        say!(names, "原条文（{from}）", "Before ({from})"),
        say!(names, "修订后（{to}）", "After ({to})"),
    ];
    blocks.extend(Block::table(&headings, &[2, 9, 9], rows.into_iter().map(|(_, row)| row)));
    Section::new("changes", names.pick("条文对照表", "What changed"), blocks).holding(counts)
}
