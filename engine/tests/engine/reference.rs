//! The examples on each page of the language's reference are one pack, which must load and pass.

#![expect(clippy::disallowed_methods, reason = "the test reads its fixtures")]

use std::path::Path;

use tiaowen_engine::Pack;

use crate::{examples_hold, load};

fn page(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs").join(name)).unwrap()
}

fn blocks_of(page: &str, language: &str) -> String {
    page.split("```").filter_map(|block| block.strip_prefix(language)).collect()
}

#[test]
fn the_reference_on_records_runs() {
    let page = page("language-records.md");
    let files = [("pack.toml", blocks_of(&page, "toml")), ("fences.clause", blocks_of(&page, "clause"))];
    examples_hold(&load(vec![Pack::new("fences", files).unwrap()]));
}

#[test]
fn what_it_says_a_script_may_call_is_there() {
    let page = page("language.md");
    let rows = page
        .lines()
        .skip_while(|line| !line.starts_with("| A script may call"))
        .skip(2)
        .map_while(|row| row.split('|').nth(1));
    let listed: Vec<_> = rows.flat_map(|cell| cell.split(['`', ',', ' '])).filter(|name| !name.is_empty()).collect();
    let given = tiaowen_engine::script_functions();
    assert!(listed.len() > 50);
    assert_eq!(listed.into_iter().filter(|name| !given.contains(name)).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn the_language_reference_runs() {
    let page = page("language.md");
    let blocks = |language: &str| blocks_of(&page, language);
    let files = [("pack.toml", blocks("toml")), ("floors.clause", blocks("clause")), ("steps.rhai", blocks("rhai"))];
    let floors = Pack::new("floors", files).unwrap();
    let rules = load(vec![floors.clone()]);
    assert_eq!(rules.program().examples.len(), page.matches("\n    example \"").count());
    examples_hold(&rules);
    let amended = load(vec![
        crate::pack("local", "[dependencies]\nfloors = \"1\"", &[("local.clause", &blocks("amendment"))]),
        floors,
    ]);
    assert_eq!(amended.program().amendments.len(), 9);
}
