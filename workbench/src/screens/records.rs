//! The record files: which lists have them, and each sheet as it is, with what was made of it.

use serde::Deserialize;
use serde_json::{Value, json};
use tiaowen_lang::Language;
use tiaowen_lang::vocabulary::{InputId, KindId, Vocabulary};
use tiaowen_review::{ColumnReading, ColumnView, RowRole, RowView, SheetView, Thing};

use super::View;
use crate::project::{ListingName, Session};
use crate::refusal::{Answer, gone, problems};

/// How many rows are sent at a time, how many of them come before a row that is asked for, and how many columns.
const ROWS: u32 = 100;
const LEAD: u32 = 20;
const COLUMNS: usize = 120;
/// The most things whose lists are offered.
const OWNERS: usize = 50;

/// Some rows of one sheet of a file.
#[derive(Deserialize)]
pub struct Window {
    listing: ListingName,
    /// With none, the first that has records.
    sheet: Option<String>,
    /// A row that must be among them.
    row: Option<u32>,
}

pub fn records(session: &Session, language: Language) -> Answer {
    let view = View::new(session.checked_in_part()?, language);
    let owner = |thing: Thing| {
        let lists = view.checked.questions(thing).lists.into_iter().filter(|list| !list.columns.is_empty());
        let lists = lists.map(
            |list| json!({ "kind": list.kind, "label": list.label, "count": list.count, "waiting": list.waiting }),
        );
        json!({ "thing": view.thing(thing), "lists": lists.collect::<Value>() })
    };
    let vocabulary = view.checked.review().rules().vocabulary();
    Ok(json!({
        "owners": view.tops().take(OWNERS).map(owner).collect::<Value>(),
        "listings": session.listings(),
        "labels": vocabulary.kinds.iter().map(|kind| (kind.name.clone(), json!(kind.label))).collect::<Value>(),
    }))
}

pub fn sheet(session: &mut Session, window: &Window) -> Answer {
    let checked = session.checked_in_part()?.clone();
    let vocabulary = checked.review().rules().vocabulary();
    let kind = vocabulary.kind_ids().find(|&kind| vocabulary[kind].name == window.listing.kind).ok_or_else(gone)?;
    let file = session.view(&window.listing)?;
    let named = file.sheets.iter().find(|sheet| sheet.name == window.sheet);
    let sheet = named.or_else(|| file.sheets.iter().find(|sheet| sheet.records > 0)).or(file.sheets.first());
    let sheet = sheet.ok_or_else(gone)?;

    let from =
        window.row.filter(|&row| row > ROWS - LEAD).map_or(1, |row| row.min(sheet.rows).saturating_sub(LEAD).max(1));
    let header = header_above(sheet, from).into_iter().flat_map(|row| sheet.window(row..row + 1));
    let tabs = file.sheets.iter().map(|one| json!({ "name": one.name, "records": one.records, "hidden": one.hidden }));
    let ids =
        vocabulary.ancestry(kind).filter(|&above| above != KindId::PROJECT).map(|above| id(vocabulary, kind, above));
    let inputs = vocabulary[kind].inputs.iter().map(|&one| input(vocabulary, one));
    Ok(json!({
        "sheets": tabs.collect::<Value>(),
        "name": sheet.name,
        "lastRow": sheet.rows,
        "from": from,
        "to": (from + ROWS - 1).min(sheet.rows),
        "width": sheet.width.min(COLUMNS),
        "columns": sheet.columns.iter().map(|one| column(vocabulary, kind, one)).collect::<Value>(),
        "rows": header.chain(sheet.window(from..from + ROWS)).map(row).collect::<Value>(),
        "notes": sheet.notes,
        "errors": problems(&file.errors),
        "meanings": ids.chain(inputs).collect::<Value>(),
    }))
}

/// The rows of the nearest header above a row, so that a window far down a sheet still has its headings.
fn header_above(sheet: &SheetView, row: u32) -> Vec<u32> {
    let above = &sheet.header_rows[..sheet.header_rows.partition_point(|&header| header < row)];
    above.chunk_by(|a, b| a + 1 == *b).next_back().unwrap_or_default().to_vec()
}

/// What a column can be said to hold: its `name` is what the setting `columns` takes.
fn input(vocabulary: &Vocabulary, id: InputId) -> Value {
    let input = &vocabulary[id];
    json!({ "name": input.name, "label": input.label, "unit": input.unit().map(|unit| unit.symbol()) })
}

fn id(vocabulary: &Vocabulary, own: KindId, of: KindId) -> Value {
    let kind = &vocabulary[of];
    let label = if kind.id_label.is_empty() { &kind.label } else { &kind.id_label };
    json!({ "name": if of == own { "id" } else { &kind.name }, "label": label, "unit": null })
}

fn column(vocabulary: &Vocabulary, own: KindId, view: &ColumnView) -> Value {
    let mut column = match &view.reading {
        ColumnReading::Id(kind) => json!({ "reading": "read", "meaning": id(vocabulary, own, *kind) }),
        ColumnReading::Input(one, unit) => {
            json!({ "reading": "read", "meaning": input(vocabulary, *one), "unit": unit.as_ref().map(|unit| unit.symbol()) })
        }
        ColumnReading::Serial => json!({ "reading": "serial" }),
        ColumnReading::Dismissed => json!({ "reading": "dismissed" }),
        ColumnReading::Unread(likely) => {
            json!({ "reading": "unread", "likely": likely.iter().map(|&one| input(vocabulary, one)).collect::<Value>() })
        }
    };
    (column["column"], column["headerRow"]) = (json!(view.column), json!(view.header_row));
    column
}

fn row(view: RowView) -> Value {
    let role = match view.role {
        RowRole::Header => "header",
        RowRole::Record => "record",
        RowRole::LeftOut => "left-out",
        RowRole::Unread => "unread",
    };
    let cells = view.cells.iter().take(COLUMNS).map(|cell| {
        json!({ "text": cell.text, "struck": cell.with_struck, "mergedUp": cell.merged_up, "mergedLeft": cell.merged_left })
    });
    json!({ "row": view.row, "role": role, "hidden": view.hidden, "remarks": view.remarks, "cells": cells.collect::<Value>() })
}
