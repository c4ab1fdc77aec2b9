//! `tiaowen coverage` says how each clause is handled, and most of `docs/standards.md` is what it prints.

use serde_json::{Value, json};

use crate::floors::{amendment, floors, pack};
use crate::support::{Scratch, root, run};

fn column(coverage: &Value, key: &str) -> Value {
    coverage["clauses"].as_array().unwrap().iter().map(|clause| clause[key].clone()).collect()
}

#[test]
fn each_way_of_handling_a_clause_is_told_apart() {
    let rules = r#"
        clause 10 "算" {
            shall a: [2].x > 0
            reading "解" en "Taken as *this* | that."
            example "one" {
                expect a passes
            }
        }
        clause 2 "值" {
            source unverified
            let x = 1
        }
        clause 3 "签" {
            shall a: signed
        }
        clause 4 "兼" {
            shall a: false or signed
        }
        clause 5 "无" {
            no requirement
        }"#;
    let scratch = Scratch::with(&[]);
    pack(&scratch, "p", ("p", "1.0.0"), "clauses = [\"6\", \"10\"]", rules);
    let found = scratch.run(&["coverage", "p", "--format", "json"]).exits(0).json();
    assert_eq!(column(&found, "clause"), json!(["2", "3", "4", "5", "6", "10"]));
    assert_eq!(
        column(&found, "handling"),
        json!(["values_only", "signoff", "both", "no_requirement", "not_encoded", "computed"])
    );
    assert_eq!(column(&found, "source"), json!(["unverified", "printed", "printed", "printed", null, "unverified"]));
    assert_eq!(found["clauses"][5]["examples"], json!(["one"]));
    scratch.run(&["coverage", "p"]).says(&["Taken as *this* | that.", "6 clauses: 1 computed", "1 not encoded"]);
    scratch.run(&["coverage", "p", "--format", "markdown"]).says(&[r"Taken as \*this\* \| that."]);
}

#[test]
fn an_amendment_shows_the_clauses_that_it_touches() {
    let scratch = Scratch::with(&[]);
    floors(&scratch, "floors", "1.0.0", "4 m");
    let changes = "withdraw clause 1\nreplace table allowed(timber) {\notherwise => 1 kPa\n}";
    amendment(&scratch, "local", "local", &format!("amend floors because \"因\" en \"Why\" {{\n{changes}\n}}"));
    let found = scratch.run(&["coverage", "local", "--format", "json"]).exits(0).json();
    assert_eq!(column(&found, "handling"), json!(["withdrawn", "computed"]));
    assert_eq!(found["clauses"][1]["amended"], json!([{ "by": "local", "reason": "Why" }]));
}

#[test]
fn both_standards_are_encoded_whole() {
    let all = ["tcecs-rcp@1", "cecs197"].map(|id| run(&["coverage", id, "--format", "json"]).exits(0).json());
    assert_eq!(all.iter().map(|one| one["clauses"].as_array().unwrap().len()).sum::<usize>(), 133);
    assert!(all.iter().all(|one| one["counts"]["not_encoded"].is_null()));
}

#[test]
fn the_page_of_standards_has_not_drifted() {
    // The page opens with a part that is written by hand.
    const START: &str = "A **computed** clause";
    let path = root().join("docs/standards.md");
    let page = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let printed = run(&["coverage", "standards", "--format", "markdown", "--lang", "en"]).exits(0).out;
    let wanted = page[..page.find(START).unwrap()].to_owned() + &printed[printed.find(START).unwrap()..];
    if std::env::var("INSTA_UPDATE").is_ok_and(|update| update == "always") {
        std::fs::write(path, wanted).unwrap();
    } else {
        assert!(page == wanted, "run: INSTA_UPDATE=always cargo test the_page_of_standards");
    }
}
