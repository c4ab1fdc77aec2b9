//! A script can compute, and can do nothing else.

use tiaowen_engine::trace::{Note, Trace};
use tiaowen_engine::{Selection, Status, check};

use crate::{VOCABULARY, load, one_bay, pack};

const CLAUSES: &str = r#"
script sag(span: mm) -> cm file "sag.rhai"
clause 1 "一" {
    for bay
    shall sag: sag(span) <= 20 mm
    shall other: true
}"#;

/// Runs a script with this body, which starts on line 2, and gives the statuses and the first trace.
fn run(body: &str, inputs: &[(&str, &str)]) -> (Vec<Status>, Trace) {
    let script = format!("fn sag(span) {{\n{body}\n}}");
    let rules = load(vec![pack(
        "floors",
        "",
        &[("vocabulary.clause", VOCABULARY), ("rules.clause", CLAUSES), ("sag.rhai", &script)],
    )]);
    let (project, _) = one_bay(&rules, inputs);
    let outcome = check(&rules, &project, &Selection::default()).unwrap();
    let trace = outcome.inspector().trace(outcome.findings().next().unwrap());
    (outcome.findings().map(|finding| finding.status).collect(), trace)
}

#[test]
fn numbers_go_in_and_out_in_the_declared_units() {
    let body = "show(\"跨度\", \"Span\", span, \"mm\");\nspan / 2000.0";
    let (statuses, trace) = run(body, &[("span", "4 m")]);
    assert_eq!(statuses[0], Status::Pass);
    assert!(
        matches!(&trace.requirement.unwrap().notes[..], [Note::Step { value, .. }] if value.figure().unwrap().to_string() == "4000 mm")
    );
    assert_eq!(run(body, &[("span", "4.001 m")]).0[0], Status::Fail);
}

#[test]
fn a_missing_input_is_unknown_and_the_script_is_not_run() {
    assert_eq!(run("throw \"ran\"", &[]).0[0], Status::Unknown);
}

#[test]
fn misbehaviour_is_an_error_at_its_line_and_other_checks_go_on() {
    let cases = [
        ("let n = 0;\nloop { n += 1; }", 3, "operations"),
        ("let s = \"ab\";\nloop { s += s; }", 3, "limit"),
        ("let a = [1];\nloop { a += a; }", 3, "limit"),
        ("let a = [];\nloop { a = [a]; }", 3, "nests past the limit of 32"),
        ("let a = []; a.pad(4000, 1); let b = a;\nfor i in 0..4000 { b[i] = a; }\n1.0", 3, "10000 items"),
        ("let f = || 1;\nloop { let a = []; a.pad(9000, 1); let g = f; f = || [a, g]; }", 3, "10000 items"),
        ("let f = Fn(\"sag\");\nloop { try { f = f.curry(f); } catch { } }", 3, "10000 items"),
        ("let n = 0;\nthis[0] = 1;\n1.0", 3, "this"),
        ("let n = 0;\ntry { loop { n += 1; } } catch { }\n1.0", 3, "operations"),
        ("let n = 0;\nimport \"other\" as other;\n1.0", 3, "import"),
        ("let n = 0;\nsag(span)", 3, "nest"),
        ("let n = 0;\nsleep(5);\n1.0", 3, "sleep"),
        ("let n = 0;\ntimestamp();\n1.0", 3, "timestamp"),
        ("let n = 0;\neval(\"1.0\")", 3, "eval"),
        ("let n = 0;\nthrow \"no curve\"", 3, "no curve"),
        ("0.0 / 0.0", 1, "must return"),
        ("\"text\"", 1, "must return"),
    ];
    for (body, line, word) in cases {
        let (statuses, trace) = run(body, &[("span", "4 m")]);
        assert_eq!(statuses, [Status::Error, Status::Pass], "{body}");
        let failure = trace.failure.unwrap();
        assert_eq!(failure.script, Some(("sag.rhai".into(), line)), "{body}: {}", failure.message.en);
        assert!(failure.message.en.contains(word), "{body}: {}", failure.message.en);
    }
}

#[test]
fn a_limit_on_a_scripts_text_is_named_in_both_languages() {
    let variables: String = (0..1001).map(|i| format!("let v{i} = span;")).collect();
    let brackets = format!("{}span{}", "(".repeat(70), ")".repeat(70));
    for (body, zh, en) in [(variables, "1000 个的上限", "limit of 1000"), (brackets, "64 层的上限", "limit of 64")]
    {
        let message = run(&body, &[("span", "4 m")]).1.failure.unwrap().message;
        assert!(message.zh.contains(zh) && message.en.contains(en), "{message:?}");
    }
}

#[test]
fn a_script_outside_the_pack_is_not_found() {
    let clauses = CLAUSES.replace("sag.rhai", "../other/sag.rhai");
    let errors = tiaowen_engine::Rules::load(vec![pack(
        "floors",
        "",
        &[("vocabulary.clause", VOCABULARY), ("rules.clause", &clauses)],
    )]);
    assert!(errors.err().unwrap().to_string().contains("the pack has no script"));
}
