//! Explaining a verdict, auditing a designer's figures, and asking what would pass.

use serde_json::json;

use crate::support::{Scratch, harbin_floor, run};

#[test]
fn an_explanation_is_as_a_checker_sees_it() {
    insta::assert_snapshot!(run(&["explain", "examples/harbin", "4.2.5", "--subject", "floor"]).exits(0).out);
}

#[test]
fn an_explanation_says_why_a_clause_does_not_apply() {
    run(&["explain", "examples/harbin", "4.3.5", "--subject", "zone:floor"])
        .exits(0)
        .says(&["not applicable", "no (pile type is Granular)"]);
    run(&["explain", "examples/harbin", "4.2.5", "--subject", "flor"]).exits(2).says(&["has no `flor`"]);
    run(&["explain", "examples/harbin", "4.2"]).exits(2).says(&["4.2.1, 4.2.2"]);
}

#[test]
fn a_trace_follows_a_clause_into_other_packs_and_their_scripts() {
    let said = [
        "jgj79 1.1.0",
        "Sum over the layers: s′ = p_0 Σ(A_i / E_si)",
        "(gb50007 1.1.0 settlement.rhai)",
        "Settlement by layer",
        "rests in part on",
    ];
    run(&["explain", "examples/rcp-complete", "4.1.5"]).exits(0).says(&said);
}

fn claims(claimed: &str) -> serde_json::Value {
    let scratch = Scratch::with(&[("project.toml", &harbin_floor("", &format!("[zone.claimed]\n{claimed}")))]);
    scratch.run(&["check", ".", "--format", "json"]).exits(1).json()["claims"].take()
}

#[test]
fn a_claim_agrees_within_one_percent_or_its_last_digit() {
    // m is 0.09493, and f_spk 179.09 kPa.
    for (claimed, agrees) in [
        ("m = 0.09", true),
        ("m = 0.090", false),
        ("m = \"9.5%\"", true),
        ("f_spk = \"180.8 kPa\"", true),
        ("f_spk = \"180.9 kPa\"", false),
        ("f_spk = \"0.18 MPa\"", true),
    ] {
        assert_eq!(claims(claimed)[0]["agrees"], agrees, "{claimed}");
    }
}

#[test]
fn the_audit_finds_the_first_step_that_departs() {
    // With m = 0.12, the formula gives (1 + 0.12 × 4) × 129.8 = 192.104 kPa.
    let found = claims("f_spk = \"192.1 kPa\"\nm = 0.120");
    assert_eq!((&found[0]["first_departure"], &found[1]["first_departure"]), (&json!(false), &json!(true)));
    assert!((found[0]["from_claims"].as_f64().unwrap() - 192.104).abs() < 1e-9);
}

#[test]
fn a_claim_that_agrees_can_still_hide_a_failure() {
    let found = claims("f_spk = \"180.2 kPa\"");
    assert!(found[0]["agrees"] == true && found[0]["false_passes"][0]["check"] == "capacity");
    run(&["check", "examples/harbin"]).says(&["FALSE PASS: the claimed f_spk = 190.3 kPa"]);
}

#[test]
fn a_claim_on_nothing_is_an_error() {
    let scratch =
        Scratch::with(&[("project.toml", &harbin_floor("", "[zone.claimed]\nf_spkk = \"190 kPa\"\nf_sk = 129"))]);
    scratch.run(&["check", "."]).exits(2).says(&["did you mean `f_spk`", "f_sk = \"129 kPa\""]);
}

#[test]
fn the_harbin_floor_passes_up_to_a_spacing_of_1684_mm() {
    let arguments = ["solve", "examples/harbin", "--subject", "floor", "--for", "spacing"];
    run(&arguments).exits(0).says(&[
        "at most 1.684 m (4.2.5 The composite capacity meets the design)",
        "at least 1.65 m (4.2.4 Spacing)",
        "Tried",
    ]);
    let answer = run(&[&arguments[..], &["--format", "json"]].concat()).json();
    assert_eq!(
        (&answer["required"][0]["high"]["value"], &answer["advised"][0]["low"]["value"]),
        (&json!(1.684), &json!(1.65))
    );
}

#[test]
fn solving_says_when_nothing_would_pass_or_cannot_be_asked() {
    let scratch = Scratch::with(&[("project.toml", &harbin_floor("", "").replace("180 kPa", "900 kPa"))]);
    scratch.run(&["solve", ".", "--for", "桩间距"]).exits(1).says(&["meets the design never holds"]);
    scratch.run(&["solve", ".", "--for", "layout"]).exits(2).says(&["not a number"]);
    scratch.run(&["solve", ".", "--subject", "floor", "--for", "spacng"]).exits(2).says(&["did you mean `spacing`"]);
}

#[test]
fn solving_promises_nothing_that_missing_data_leaves_open() {
    // With α and n left out, capacity fails in the last band of penetration and is unknown in the others.
    let ranges = harbin_floor("", "").replace("alpha = 1.18\nn = 5\n", "");
    let scratch = Scratch::with(&[("project.toml", &ranges)]);
    for input in ["penetration", "length"] {
        let run = scratch.run(&["solve", ".", "--for", input, "--stage", "design"]);
        assert!(!run.exits(3).says(&["cannot be judged to hold"]).out.contains("shall that depends on it holds"));
    }
    scratch.run(&["solve", ".", "--for", "spacng"]).exits(2).says(&["did you mean `spacing`"]);
}

#[test]
fn a_subject_is_named_by_the_last_of_its_ids() {
    run(&["solve", "examples/ddc-complete", "--subject", "S1/4", "--for", "settlement", "--clause", "B.0.9"])
        .says(&["Load test S1 / "]);
}

#[test]
fn suggested_commands_can_be_pasted() {
    let scratch = Scratch::with(&[("一号 厂房/project.toml", &harbin_floor("", ""))]);
    scratch.run(&["init", "--pack", "my pack"]).exits(0).says(&["tiaowen test \"my pack\""]);
    scratch.run(&["init", "二号 厂房", "--standard", "loess"]).exits(0).says(&["tiaowen check \"二号 厂房\""]);
    let explained = scratch.run(&["explain", "一号 厂房", "4.2.5", "--pack", "my pack"]);
    explained.says(&["tiaowen solve \"一号 厂房\" --pack \"my pack\" --subject"]);
}
