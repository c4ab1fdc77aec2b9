//! One file may be named by several things. Each may take its own rows, and all may share a description. But the same
//! rows must not be counted twice.

use rustc_hash::FxHashMap;
use tiaowen_engine::{Facts, Thing};
use tiaowen_lang::program::{Fold, Node, Program};
use tiaowen_lang::vocabulary::KindId;
use tiaowen_lang::{Diagnostic, text};

use super::listing::Listing;
use super::numbering::is_numbered;
use super::placed::PlacedSheet;

/// Reports each file whose rows an earlier listing of the same kind has already given.
pub fn check(program: &Program, facts: &Facts, listings: &[&Listing], sheets: &mut [PlacedSheet]) {
    let [first, _, ..] = listings else { return };
    let paths: Vec<_> =
        listings.iter().map(|listing| listing.path.canonicalize().unwrap_or_else(|_| listing.path.clone())).collect();
    let mut namings = FxHashMap::default();
    paths.iter().for_each(|path| *namings.entry(path).or_insert(0) += 1);
    if namings.len() == paths.len() {
        return;
    }
    let (is_counted, parent_kind) =
        (is_counted(program, first.kind), program.vocabulary[first.kind].parent.unwrap_or(KindId::PROJECT));
    let mut given = FxHashMap::default();
    for sheet in sheets.iter_mut().filter(|sheet| namings[&paths[sheet.listing]] > 1) {
        let (mut clash, file) = (None, (&paths[sheet.listing], sheet.log.source.sheet.clone()));
        let rows: &mut FxHashMap<_, _> = given.entry(file).or_default();
        for placed in &sheet.tables {
            let (layout, lines) = (&placed.table.layout, &placed.table.records.lines);
            let first_column = layout.owner.as_ref().map_or(layout.span.start, |owner| owner.cell.1);
            for (record, parent) in placed.records() {
                let (listing, earlier) = *rows.entry((lines[record], first_column)).or_insert((sheet.listing, parent));
                let is_twice = if earlier == parent { layout.id.is_none() } else { is_counted };
                clash = clash.or((listing != sheet.listing && is_twice).then_some([earlier, parent]));
            }
        }
        if let Some(parents) = clash {
            let error =
                counted_twice(facts, listings[sheet.listing], parents.map(|row| Thing { kind: parent_kind, row }));
            sheet.log.errors.push(error);
        }
    }
}

/// Whether some rule counts the things of a kind. Entries are not counted across records, nor cases with one another.
fn is_counted(program: &Program, kind: KindId) -> bool {
    let mut is_counted = false;
    for expr in program.expressions() {
        expr.visit(&mut |expr| {
            is_counted |= matches!(&expr.node, Node::Aggregate(over) if over.fold == Fold::Count && over.kind == kind)
        });
    }
    is_counted && !is_numbered(&program.vocabulary, kind) && program.vocabulary[kind].cases.is_none()
}

fn counted_twice(facts: &Facts, listing: &Listing, parents: [Thing; 2]) -> Diagnostic {
    let (file, [first, second]) = (&listing.name, parents.map(|parent| facts.path(parent)));
    let heading = &facts.vocabulary()[parents[0].kind].id_label;
    let (zh, en) = (&heading.zh, &heading.en);
    let error = match first == second {
        true => Diagnostic::error(
            "duplicate",
            text!(
                "{file} 在 {first} 下写了两次，各行会重复计入",
                "{file} is named twice for {first}, so its rows would count twice"
            ),
        ),
        false => Diagnostic::error(
            "duplicate",
            text!(
                "{file} 的同一批记录同时归入 {first} 和 {second}，会被重复计数",
                "the same rows of {file} are under both {first} and {second}, and would count twice"
            ),
        )
        .help(text!(
            "请加一列“{zh}”写明每行属于哪一个，或分别用各自的文件或工作表",
            "add a column `{en}` that says which each row is under, or give each its own file or sheet"
        )),
    };
    error.at(&listing.place.file, listing.place.span)
}
