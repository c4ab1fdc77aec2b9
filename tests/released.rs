//! Files as a release saved them. Never edit `released/`: a new format gets a new folder, and the old ones must still open.

use crate::support::run;

#[test]
fn a_locked_project_of_format_1_opens_whole() {
    let answer = run(&["check", "tests/released/format-1", "--format", "json"]).exits(1).json();
    let results: Vec<_> = (answer["results"].as_array().unwrap().iter())
        .map(|result| (result["check"].as_str().unwrap(), result["status"].as_str().unwrap()))
        .collect();
    // The amendment allows a rise of 150 mm, and this one is 165 mm. The stride is 2 × 165 + 280 = 610 mm.
    assert_eq!(
        results,
        [("rise", "fail"), ("stride", "pass"), ("width", "pass"), ("even", "pass"), ("handrail", "pass")]
    );
}
