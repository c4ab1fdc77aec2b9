//! The shipped packs pass their own examples, and `tiaowen test` says when a pack doesn't.

use crate::support::{Scratch, manifest, run};

#[test]
fn every_shipped_example_passes() {
    let report = run(&["test", "standards", "--format", "json"]).exits(0).json();
    let passed = |id: &str| {
        report["packs"].as_array().unwrap().iter().find(|pack| pack["pack"] == id).unwrap()["passed"].as_u64()
    };
    assert!(passed("tcecs-rcp") > Some(40) && passed("cecs197") > Some(40));
}

#[test]
fn a_failing_example_shows_the_value_it_got() {
    let clause = "clause 1 \"一\" {\n let x = 2 m * 3\n example \"wrong\" {\n expect x = 7 m\n }\n}";
    let scratch = Scratch::with(&[("p/pack.toml", &manifest("p", "1.0.0", "")), ("p/a.clause", clause)]);
    scratch.run(&["test", "p"]).exits(1).says(&["a.clause:4", "but it is 6 m", "0 examples passed, 1 failed"]);
}
