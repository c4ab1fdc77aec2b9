//! `use tiaowen::…`, as another program uses it.

mod compare;
mod edit;
mod hall;
mod sign;
mod start;
mod workbook;

use tiaowen::{Detail, Language, Opener, Review, Status, Verdict};

use crate::support::{Scratch, harbin_floor, root, run};

#[test]
fn the_library_gives_the_json_that_the_command_prints_from_any_thread() {
    let checked = Review::open(root().join("examples/harbin")).unwrap().check().unwrap();
    let written = std::thread::spawn(move || {
        let mut json = Vec::new();
        checked.write_json(&mut json, Language::En, Detail::Usual).map(|()| json)
    });
    let printed = run(&["check", "examples/harbin", "--format", "json"]).out;
    assert_eq!(String::from_utf8(written.join().unwrap().unwrap()).unwrap(), printed);
}

#[test]
fn text_in_memory_gives_values_needs_traces_and_solutions() {
    let review = Opener::new().open_text("unsaved/project.toml", &harbin_floor("", "")).unwrap();
    let (floor, checked) = (review.subject("floor").unwrap(), review.check().unwrap());
    let values = checked.values(floor);
    let (f_spk, unit) = values.iter().find(|value| value.name == "f_spk").unwrap().number().unwrap();
    // m = (0.55 / (1.05 × 1.7))², and (1 + 4m) × 1.18 × 110 = 179.09.
    assert!((f_spk - 179.09).abs() < 0.01 && unit == "kPa");
    let capacity = checked.results().find(|result| (result.clause, result.check) == ("4.2.5", "capacity")).unwrap();
    assert_eq!((capacity.status, &capacity.path()[..]), (Status::Fail, "zone:floor"));
    assert!(capacity.explain().json(Language::En).to_string().contains("project.toml"));
    assert!(checked.results().any(|result| result.needs().contains(&"length")));
    // 180 kPa needs m = (180 / 129.8 - 1) / 4, which a spacing of 1.6846 m gives.
    let solved = review.explain("4.2.5", None).unwrap().checked().solve(None, "spacing").unwrap();
    assert_eq!((solved.verdict(), solved.unit()), (Verdict::Pass, "m"));
    assert!((1.68..1.6846).contains(solved.required()[0].end()));
}

#[test]
fn an_error_in_a_sheet_carries_its_cell_and_a_report_never_replaces_the_sheet() {
    let project = harbin_floor("", "pile = \"log.xlsx\"");
    let scratch = Scratch::with(&[("project.toml", &project), ("log.xlsx", "桩号,桩长(m)\nZ-1,8\nZ-2,8 kN\n")]);
    let errors = Review::open(scratch.path()).err().unwrap();
    let cell = errors.0[0].cell().unwrap();
    assert_eq!((&cell.file[..], cell.row, cell.column), ("log.xlsx", Some(3), Some(1)));

    scratch.write("log.xlsx", "桩号,桩长(m)\nZ-1,8\n");
    let checked = Review::open(scratch.path()).unwrap().check().unwrap();
    assert_eq!(checked.write_report(scratch.path().join("log.xlsx"), Language::En).unwrap_err().0[0].code, "output");
}
