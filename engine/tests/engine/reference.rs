//! The examples in `docs/language.md` are one pack, which must load and pass.

#![expect(clippy::disallowed_methods, reason = "the test reads its fixtures")]

use std::path::Path;

use tiaowen_engine::Pack;

use crate::{examples_hold, load};

#[test]
fn the_language_reference_runs() {
    let page = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/language.md")).unwrap();
    let blocks =
        |language: &str| page.split("```").filter_map(|block| block.strip_prefix(language)).collect::<String>();
    let files = [("pack.toml", blocks("toml")), ("floors.clause", blocks("clause")), ("steps.rhai", blocks("rhai"))];
    let floors = Pack::new("floors", files).unwrap();
    let rules = load(vec![floors.clone()]);
    assert_eq!(rules.program().examples.len(), page.matches("\n    example \"").count());
    examples_hold(&rules);
    let amended = load(vec![
        crate::pack("local", "[dependencies]\nfloors = \"1\"", &[("local.clause", &blocks("amendment"))]),
        floors,
    ]);
    assert_eq!(amended.program().amendments.len(), 6);
}
