//! Editing a project file through the library: what is kept, what is refused, and what is read again.

use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::{Value, json};
use tiaowen::{Draft, Edit, Opener, Status, Work};

use crate::support::{Scratch, manifest};

const STAIRS: &str = r#"
kind flight in project "梯段" en "Flight" {
    input width: m "梯段宽" en "Width" possible over 0 m
    input users: count "人数" en "Users"
    input lit: yesno "有照明" en "Lit"
}
kind tread in flight "踏步" en "Tread" {
    id "踏步号" en "Tread no."
    input rise: mm "踏步高" en "Rise"
    input note: text "备注" en "Note"
}
clause 1.1 "踏步" en "Treads" {
    for tread
    shall rise: rise <= 175 mm
}
"#;

const HEAD: &str = "# A house.\nformat = 1\nstandards = [\"stairs\"]\n";

fn house(name: &str, text: &str) -> Scratch {
    let pack = manifest("stairs", "1.0.0", "");
    Scratch::with(&[(name, text), ("packs/stairs/pack.toml", &pack), ("packs/stairs/all.clause", STAIRS)])
}

fn edits(json: Value) -> Vec<Edit> {
    serde_json::from_value(json).unwrap()
}

fn input(thing: Value, input: &str, value: &str) -> Value {
    json!({ "edit": "input", "thing": thing, "input": input, "value": value })
}

fn east() -> Value {
    json!([["flight", "east"]])
}

/// What follows the head after some edits, with either line ending. The project must still open.
#[track_caller]
fn assert_edits(before: &str, changes: Value, after: &str) {
    for newline in ["\n", "\r\n"] {
        let scratch = house("project.toml", &format!("{HEAD}{before}").replace('\n', newline));
        scratch.write("a.csv", "踏步号,高(mm),踏步高(mm)\nT1,1,170\n");
        scratch.write("b.csv", "踏步号,踏步高(mm)\nT2,170\n");
        let mut draft = Draft::open(scratch.path()).unwrap();
        draft.edit(&edits(changes.clone())).unwrap_or_else(|errors| panic!("{errors}"));
        assert_eq!(draft.text(), format!("{HEAD}{after}").replace('\n', newline));
        draft.review().map(drop).unwrap_or_else(|errors| panic!("{errors}"));
    }
}

#[test]
fn an_input_is_changed_added_and_taken_out_among_its_comments() {
    assert_edits(
        "[[flight]]\nid = \"east\"\n# Sizes\nusers = 9\nwidth   = \"1 m\"  # measured\n\n# West\n[[flight]]\n",
        json!([input(east(), "width", "1.2 m"), input(east(), "users", ""), input(east(), "lit", "是")]),
        "[[flight]]\nid = \"east\"\n# Sizes\nwidth   = \"1.2 m\"  # measured\nlit = true\n\n# West\n[[flight]]\n",
    );
    assert_edits(
        "[[flight]]\nid = \"east\"\n# users = ?     # 人数 Users\n# lit = ?",
        json!([input(east(), "users", "12"), { "edit": "key", "thing": [], "keys": ["stage"], "value": "design" }]),
        "stage = \"design\"\n[[flight]]\nid = \"east\"\nusers = 12     # 人数 Users\n# lit = ?",
    );
}

#[test]
fn chinese_keys_stay_as_they_were_typed() {
    assert_edits(
        "[[梯段]]\n编号 = \"east\"\n梯段宽 = \"1 m\"\n踏步 = [{ 踏步高 = \"1 mm\" }]\n",
        json!([input(east(), "width", "1.2米"), input(json!([["flight", "east"], ["tread", "1"]]), "rise", "17 cm")]),
        "[[梯段]]\n编号 = \"east\"\n梯段宽 = \"1.2米\"\n踏步 = [{ \"踏步高\" = \"17 cm\" }]\n",
    );
}

#[test]
fn things_and_statements_are_added_after_their_fellows_and_removed_with_their_parts() {
    let two = "\n[[flight]]\nid = \"east\"\n\n[[flight.tread]]\nrise = \"1 mm\"\n\n# West\n[[flight]]\nid = \"west\"";
    let add = json!({ "edit": "add", "parent": east(), "kind": "tread", "fields": [["rise", "2 mm"]] });
    assert_edits(two, json!([add]), &two.replace("\n# West", "\n[[flight.tread]]\nrise = \"2 mm\"\n\n# West"));
    assert_edits(two, json!([{ "edit": "remove", "thing": east() }]), "\n# West\n[[flight]]\nid = \"west\"");
    let sign = json!({ "edit": "add_statement", "list": "signoff", "fields": [["clause", "1.1"], ["holds", true]] });
    let signed = format!("{two}\n\n[[signoff]]\nclause = \"1.1\"\nholds = true\n");
    assert_edits(two, json!([sign, sign, { "edit": "remove_statement", "list": "signoff", "position": 0 }]), &signed);
}

#[test]
fn an_inline_list_keeps_its_lines_and_its_last_item_does_not_leave_it_empty() {
    let flight = |list: &str| format!("[[flight]]\nid = \"east\"\ntread = [\n{list}]\n");
    let rows = json!([[["rise", "1 mm"], ["note", "worn"]], [["rise", "2 mm"]]]);
    assert_edits(
        &flight("  { rise = \"1 mm\" }, # lowest\n"),
        json!([{ "edit": "list", "parent": east(), "kind": "tread", "rows": rows }]),
        &flight("  { rise = \"1 mm\", note = \"worn\" }, # lowest\n  { rise = \"2 mm\" },\n"),
    );
    let remove = json!([{ "edit": "remove", "thing": [["flight", "east"], ["tread", "1"]] }]);
    assert_edits(&flight("  { rise = \"1 mm\" },\n"), remove, "[[flight]]\nid = \"east\"\n");
}

#[test]
fn record_files_take_settings_and_their_rows_take_inputs_beside_them() {
    let about = |edit: &str, file: &str| json!({ "edit": edit, "owner": east(), "kind": "tread", "file": file });
    let mut setting = about("setting", "a.csv");
    (setting["keys"], setting["value"]) = (json!(["columns", "高"]), json!(false));
    let note = input(json!([["flight", "east"], ["tread", "T2"]]), "note", "worn");
    assert_edits(
        "[[flight]]\nid = \"east\"\ntread = \"a.csv\"  # log\n",
        json!([about("add_file", "b.csv"), setting, note]),
        "[[flight]]\nid = \"east\"\n\
         tread = [{ file = \"a.csv\", columns = { \"高\" = false } }, \"b.csv\", { id = \"T2\", note = \"worn\" }]  # log\n",
    );
}

#[test]
fn json_keeps_its_order_and_its_typed_digits() {
    let text = r#"{"standards": ["stairs"], "format": 1, "flight": [{"id": "east", "claimed": {"users": 2.50}}]}"#;
    let scratch = house("project.json", text);
    let mut draft = Draft::open(scratch.path()).unwrap();
    draft.edit(&edits(json!([input(east(), "users", "3")]))).unwrap();
    let expected = r#"{"standards":["stairs"],"format":1,"flight":[{"id":"east","claimed":{"users":2.50},"users":3}]}"#;
    assert_eq!(draft.text().replace([' ', '\n'], ""), expected);
}

#[test]
fn a_bad_value_changes_nothing_and_a_change_on_disk_is_never_overwritten() {
    let text = format!("{HEAD}[[flight]]\nid = \"east\"\n");
    let (scratch, good) = (house("project.toml", &text), input(east(), "users", "3"));
    let (mut draft, on_disk) = (Draft::open(scratch.path()).unwrap(), scratch.path().join("project.toml"));
    let refused = draft.edit(&edits(json!([good, input(east(), "width", "-1 m")]))).unwrap_err();
    assert_eq!((refused.0[0].code, draft.text()), ("impossible", &text[..]));

    draft.edit(&edits(json!([good]))).and_then(|()| draft.save()).unwrap();
    assert_eq!(fs::read_to_string(&on_disk).unwrap(), format!("{text}users = 3\n"));
    scratch.write("project.toml", format!("{text}users = 4\n"));
    assert!(draft.undo() && !draft.undo());
    assert_eq!((draft.text(), draft.changed_on_disk()), (&text[..], true));
    assert_eq!(draft.save().unwrap_err().0[0].code, "changed");
    draft.reload().unwrap();
    assert!(draft.text().ends_with("users = 4\n") && draft.is_saved() && !draft.redo());
}

#[test]
fn only_a_sheet_or_pack_that_has_changed_is_read_again() {
    let scratch = house("project.toml", &format!("{HEAD}[[flight]]\nid = \"east\"\ntread = \"treads.xlsx\"\n"));
    let write_sheet = |rise: f64| {
        let mut book = rust_xlsxwriter::Workbook::new();
        book.add_worksheet().write(0, 0, "踏步高(mm)").unwrap().write(1, 0, rise).unwrap();
        scratch.write("treads.xlsx", book.save_to_buffer().unwrap());
    };
    write_sheet(170.0);
    let readings = Arc::new(AtomicUsize::new(0));
    let counted = readings.clone();
    let count =
        move |work: Work, _, _| _ = counted.fetch_add(matches!(work, Work::Reading(_)).into(), Ordering::Relaxed);
    let mut draft = Opener::new().on_progress(count).draft(scratch.path()).unwrap();
    let check = |draft: &Draft| {
        let status = draft.review().unwrap().check().unwrap().verdict().status();
        (status, readings.swap(0, Ordering::Relaxed) > 0)
    };
    assert_eq!(check(&draft), (Status::Pass, true));
    draft.edit(&edits(json!([input(east(), "users", "3")]))).unwrap();
    assert_eq!(check(&draft), (Status::Pass, false));
    write_sheet(180.0);
    assert_eq!(check(&draft), (Status::Fail, true));
    scratch.write("packs/stairs/all.clause", STAIRS.replace("175", "185"));
    assert_eq!(check(&draft), (Status::Pass, true));
}
