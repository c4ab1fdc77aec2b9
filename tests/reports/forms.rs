//! `tiaowen report --form`

use std::io::Cursor;

use calamine::{Reader, Xlsx};

use super::notices::{self, by_lots};
use super::word::{line_with, lines};
use super::{JOISTS, PROJECT, loft, report};
use crate::support::{Scratch, manifest};

fn form(scratch: &Scratch, id: &str, language: &str) -> Vec<String> {
    lines(&report(scratch, "out.docx", &["--form", id, "--lang", language]))
}

fn with_papers(scratch: Scratch, papers: &str) -> Scratch {
    let project = std::fs::read_to_string(scratch.path().join("project.toml")).unwrap();
    scratch.write("project.toml", format!("{project}\n{papers}"));
    scratch
}

#[test]
fn each_lot_has_a_page_with_its_own_number_sample_and_history() {
    let papers = "[papers]\nbuilder = \"Acme\"\n[papers.lot]\nnumber = \"L7\"\n[papers.lot.two]\nbuilder = \"Other\"";
    let lines = form(&with_papers(by_lots(notices::JOISTS), papers), "lot", "en");
    let order = [
        &["No.: L7-1"][..],
        &["Project|Loft|Builder|Acme"],
        &["Bay east / Lot one|Size|Joist 4"],
        &["Sag", "≤ 24 mm|2 / 3|20 to 25 mm; 3 checked, 2 met (66.6%); not met: B|✓ accepted"],
        &["No.: L7-2"],
        &["Builder|Other"],
        &["Joist E: Replaced (Joist F stands in its place; approved by Wu)"],
    ];
    assert!(order.map(|words| line_with(&lines, words)).is_sorted());
    assert_eq!(lines.iter().filter(|line| *line == "Supervisor's word||Engineer:Date:").count(), 2);
}

#[test]
fn nothing_unknown_is_called_accepted() {
    // Neither joist's sag is measured.
    for scratch in
        [loft(PROJECT, "id,depth (mm)\nA,300\nB,300\n"), by_lots("id,depth (mm),sag (mm)\nA,300,20\nB,300,\nC,300,\n")]
    {
        let lines = form(&scratch, "lot", "zh");
        assert!(lines[line_with(&lines, &["|挠度"])].ends_with("|? 待定"));
        line_with(&lines, &["主控项目 ✓ 合格；一般项目 ? 待定"]);
    }
    let part =
        lines(&report(&by_lots(notices::JOISTS), "out.docx", &["--form", "lot", "--lang", "zh", "--clause", "1.2"]));
    line_with(&part, &["主控项目 ? 待定"]);
}

#[test]
fn a_lot_record_says_what_else_fails_in_its_place() {
    line_with(
        &form(&loft(PROJECT, "id,depth (mm),sag (mm)\nA,300,20\n"), "lot", "zh"),
        &["表列项目以外，另有 1 条不满足（1.1）"],
    );
}

#[test]
fn the_lot_records_are_a_workbook_too() {
    let bytes = report(&by_lots(notices::JOISTS), "out.xlsx", &["--form", "lot"]);
    let mut workbook = Xlsx::new(Cursor::new(bytes)).unwrap();
    assert_eq!(workbook.sheet_names().len(), 2);
    let cells =
        Vec::from_iter(workbook.worksheet_range_at(0).unwrap().unwrap().used_cells().map(|cell| cell.2.to_string()));
    assert!(
        ["Floor lot record", "2 / 3", "Supervisor's word"].iter().all(|wanted| cells.iter().any(|cell| cell == wanted))
    );
}

#[test]
fn comments_cite_their_clauses_and_count_each_clause_once() {
    let scratch = by_lots("id,depth (mm),sag (mm)\nA,300,20\nB,300,20\n");
    let project = std::fs::read_to_string(scratch.path().join("project.toml")).unwrap();
    scratch.write("project.toml", project.replace("6 m", "8 m"));
    let lines = form(&scratch, "comments", "en");
    let order = [
        &["Mandatory clauses breached: 1 (C 1 2.2). Other clauses breached: 1."][..],
        &["No|Clause|Comment|Reply|Re-check"],
        &["1|C 1 clause 2.2|", "8 m > 7 m, over by 1 m||"],
        &["2|", "clause 1.2|", "Joist A: 300 mm < 400 mm", "Joist B: 300 mm < 400 mm"],
        &["no name or no evidence"],
        &["Reviewed by||Date:"],
    ];
    assert!(order.map(|words| line_with(&lines, words)).is_sorted());
}

#[test]
fn the_re_check_column_tells_what_is_closed_open_new_and_merely_altered() {
    // The load is mended. B's depth is retyped, C still sags, and A sags now.
    let earlier = loft(PROJECT, "id,depth (mm),sag (mm)\nA,300,20\nB,299,20\nC,300,25\n");
    let now = loft(&PROJECT.replace("2.1 kPa", "2 kPa"), "id,depth (mm),sag (mm)\nA,300,26\nB,300,20\nC,300,25\n");
    let since = ["--since", earlier.path().to_str().unwrap()];
    let lines = lines(&report(&now, "out.docx", &[&["--form", "comments"], &since[..]].concat()));
    line_with(&lines, &["Sag (shall): fail", "||✗ 1 still open✗ 1 new"]);
    line_with(&lines, &["Strength (shall)||✓ 1 closed"]);
    line_with(&lines, &["Depth (shall)||▲ 1 altered, with no remedy recorded"]);
    now.run(&[&["report", ".", "-o", "a.docx", "--form", "lot"], &since[..]].concat())
        .exits(2)
        .says(&["no re-check column"]);
}

#[test]
fn a_notice_numbers_what_is_wrong_and_what_is_wanted() {
    let lines = form(&with_papers(loft(PROJECT, JOISTS), "[\"表头\"]\n\"施工单位\" = \"Acme\""), "notice", "en");
    assert_eq!(lines[0], "Notice to Acme");
    line_with(&lines, &["No.||Matter|Requirements that are not met; What is still wanted"]);
    line_with(&lines, &["1. Under", "3.15 kPa > 3 kPa", "2. Under", "Joist B", "Please supply: Sag (Joist C)"]);
}

#[test]
fn a_record_has_its_fields_its_list_and_the_working_of_its_result() {
    let lines = form(&loft(PROJECT, JOISTS), "bay", "en");
    let order = [
        &["Bay|east|Span|6 m|Load factor|1.5"][..],
        &["Depth (mm)|Sag (mm)"],
        &["C|310|—"],
        &["Design load|3.15 kPa"],
        &["1.5 × 2.1 kPa"],
    ];
    assert!(order.map(|words| line_with(&lines, words)).is_sorted());
}

#[test]
fn a_province_replaces_a_form_with_a_pack_of_its_own() {
    let scratch = loft(&PROJECT.replace(r#"["floors"]"#, r#"["floors", "province"]"#), JOISTS);
    let forms = "[dependencies]\nfloors = \"1\"\n[forms.comments]\nlayout = \"comments\"\ntitle = { en = \"Form B.3\" }\n\
        header = [[\"builder\"]]\ncolumns = [{ en = \"Item\" }]";
    scratch.write("packs/province/pack.toml", manifest("province", "1.0.0", forms));
    let lines = form(&scratch, "comments", "en");
    assert_eq!(lines[0], "Form B.3");
    line_with(&lines, &["Item|Clause|Comment"]);
}

#[test]
fn a_wrong_form_field_or_kind_of_file_is_refused_by_name() {
    let scratch = loft(PROJECT, JOISTS);
    let run = |arguments: &[&str]| scratch.run(&[&["report", "."], arguments].concat()).exits(2);
    run(&["-o", "a.docx", "--form", "lots"]).says(&["no form `lots`", "lot (Floor lot record)"]);
    run(&["-o", "a.html", "--form", "lot"]).says(&[".docx, .xlsx"]);
    run(&["-o", "a.docx", "--form", "lot", "--stage", "design"]).says(&["nothing that was checked belongs"]);
    scratch.write("project.toml", format!("{PROJECT}\n[papers]\nbiulder = \"Acme\""));
    run(&["-o", "a.docx"]).says(&["project.toml", "no form has a field `biulder`", "builder"]);
    scratch.write("packs/floors/pack.toml", include_str!("floors/pack.toml").replace("\"depth\", ", "\"deep\", "));
    run(&["-o", "a.docx"]).says(&["pack.toml", "form `bay` has `deep`"]);
    assert!(!scratch.path().join("a.docx").exists());
}

#[test]
fn a_pack_with_its_own_papers_keeps_the_word() {
    let scratch = loft(&PROJECT.replace("name =", "papers = 3\nname ="), JOISTS);
    let rule = "extend project {\n    input papers: count \"份数\" en \"Copies\"\n}\nclause 9 \"份数\" en \"Copies\" {\n    shall copies: papers >= 4\n}";
    scratch.write("packs/floors/more.clause", rule);
    scratch.run(&["check", ".", "--clause", "9"]).exits(1).says(&["3 < 4"]);
}
