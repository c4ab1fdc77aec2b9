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

/// The error that a script with this body ends in.
fn failure(body: &str) -> tiaowen_engine::Text {
    let (statuses, trace) = run(body, &[("span", "4 m")]);
    assert_eq!(statuses[0], Status::Error, "{body}");
    trace.failure.unwrap().message
}

#[track_caller]
fn is_true(setup: &str, test: &str) {
    let (statuses, trace) = run(&format!("{setup};\nif {test} {{ 0.0 }} else {{ 9.0 }}"), &[("span", "4 m")]);
    assert_eq!(statuses[0], Status::Pass, "{setup}; {test}: {:?}", trace.failure);
}

#[test]
fn sorting_works_on_floats_and_passes_on_errors() {
    for sort in [
        "a.sort(|x, y| x - y)",
        "a.sort_by(|x, y| x < y)",
        "a.sort()",
        "a = a.order(|x, y| x - y)",
        "a.sort_desc(); a.reverse()",
    ] {
        is_true(&format!("let a = [0.3, 2, 0.1, 0.2]; {sort}"), "a == [0.1, 0.2, 0.3, 2]");
    }
    is_true("let a = [[1, 0], [0, 1], [1, 2], [0, 3]]; a.sort(|x, y| x[0] - y[0])", "a.map(|x| x[1]) == [1, 3, 0, 2]");
    for (call, words) in [
        ("a.sort(|x, y| { throw \"no order\" })", "no order"),
        ("a.order_by(|x, y| x.size)", "size"),
        ("a.dedup(|x, y| { throw \"no match\" })", "no match"),
        ("a.sort(|x, y| \"less\")", "a comparer must return"),
        ("a.push(0.0 / 0.0); a.sort()", "finite numbers"),
    ] {
        let said = failure(&format!("let a = [2.0, 1.0]; {call}; 0.0")).en;
        assert!(said.contains(words), "{call}: {said}");
    }
}

#[test]
fn the_limit_on_operations_holds_inside_closures() {
    let work = "let n = 0; for i in 0..100000 { n += 1; }";
    for call in [format!("a.map(|x| {{ {work} n }})"), format!("try {{ a.sort(|x, y| {{ {work} 0 }}) }} catch {{ }}")] {
        assert!(failure(&format!("let a = []; a.pad(40, 0); {call}; 0.0")).en.contains("1000000 operations"), "{call}");
    }
}

#[test]
fn a_failure_says_why_in_both_languages() {
    let cases = [
        ("[1][3]", "下标 3 越界", "out of bounds"),
        ("1 / (span - span).to_int()", "除数为零", "Division by zero"),
        ("spam", "没有变量 `spam`", "spam"),
        ("let a = 1 span", "这里缺少 `;`", "Expecting ';'"),
        ("if span { 1.0 }", "这里应是真假值，而它是小数", "bool"),
        ("abs（span）", "英文输入法", "Unexpected"),
        ("throw;", "没有写明原因", "gives no reason"),
        ("throw [\"曲线太短\", \"too short\"]", "曲线太短", "too short"),
        ("show(\"一\", \"One\", 1, \"furlong\"); 0.0", "没有单位", "no unit"),
    ];
    for (body, zh, en) in cases {
        let said = failure(body);
        assert!(said.zh.contains(zh) && said.en.contains(en), "{body}: {said:?}");
    }
}

#[test]
fn a_script_that_is_no_longer_run_still_names_the_limit_that_stopped_it() {
    let script = "fn sag(span) { if span > 5000.0 { loop { } } 0.0 }";
    let rules = load(vec![pack(
        "floors",
        "",
        &[("vocabulary.clause", VOCABULARY), ("rules.clause", CLAUSES), ("sag.rhai", script)],
    )]);
    let (mut project, _) = one_bay(&rules, &[("span", "6 m")]);
    for span in ["7 m", "8 m", "4 m"] {
        let bay = project.facts.add_named(tiaowen_engine::Thing::PROJECT, "bay", span).unwrap();
        project.facts.give(bay, "span", span).unwrap();
    }
    let outcome = check(&rules, &project, &Selection::default()).unwrap();
    let last = outcome.findings().nth(3).unwrap();
    let said = outcome.inspector().trace(last).failure.unwrap().message.en;
    assert!(
        last.status == Status::Error && said.contains("was not run") && said.contains("1000000 operations"),
        "{said}"
    );
}

#[test]
fn text_functions_count_characters() {
    let text = "let t = \" Z-17 桩头 \"; t.trim()";
    for test in [
        "t.len() == 7 && t.len == 7",
        "t.starts_with(\"Z-\") && t.ends_with(\"头\") && t.contains(\"17\") && \"17\" in t",
        "t.index_of(\"头\") == 6 && t.sub_string(5, 1) == \"桩\" && t.sub_string(5) == \"桩头\"",
        "parse_int(t.split()[0].split(\"-\")[1]) == 17",
        "t.to_lower().replace(\"z\", \"y\").to_upper() == \"Y-17 桩头\"",
        "\"no. \" + 3 == \"no. 3\" && round_to(2.675, 0.01) == 2.68",
    ] {
        is_true(text, test);
    }
    assert!(failure("let t = \"aa\"; loop { t.replace(\"a\", t); }").en.contains("10000 bytes"));
}

#[test]
fn a_list_that_a_script_returns_can_be_summarised() {
    let clauses = "script gaps(depths: list of mm) -> list of mm file \"gaps.rhai\"\nclause 1 \"一\" {\nfor bay
        let steps = gaps(list(j.depth for j in joist))\nlet most = max(steps)\nlet n = count(steps)\nexample \"it\" {
        with joist { depth = 1 mm }, joist { depth = 4 mm }, joist { depth = 5 mm } expect most = 3.00 mm, n = 2
        with joist { depth = 1 mm } expect most is an error\nwith no joist expect most is unknown needs joist\n}\n}";
    let script = "fn gaps(d) { let all = []; for i in 1..d.len() { all.push(d[i] - d[i - 1]); } all }";
    crate::examples_hold(&load(vec![pack(
        "floors",
        "",
        &[("vocabulary.clause", VOCABULARY), ("rules.clause", clauses), ("gaps.rhai", script)],
    )]));
}

#[test]
fn a_call_of_an_unknown_function_is_found_before_it_is_reached() {
    let script = "fn half(x) { x / 2.0 }\nfn sag(span) {\nlet m = #{ f: |x| x };\nif span < 0.0 { sqr(span); }
        if span < 0.0 { [1].map(|x| x.lenght()); }\nif span < 0.0 { half(1, 2); }\nhalf(m.f(type_of(span).len().to_float())).min(1.0)\n}";
    let rules = load(vec![pack(
        "floors",
        "",
        &[("vocabulary.clause", VOCABULARY), ("rules.clause", CLAUSES), ("sag.rhai", script)],
    )]);
    let place = |error: &tiaowen_engine::Diagnostic| error.labels[0].file.line(error.labels[0].span.start);
    assert_eq!(rules.script_errors().iter().map(place).collect::<Vec<_>>(), [4, 5, 6]);
    let (project, _) = one_bay(&rules, &[("span", "4 m")]);
    let outcome = check(&rules, &project, &Selection::default()).unwrap();
    assert_eq!((outcome.warnings.len(), outcome.findings().next().unwrap().status), (3, Status::Pass));
}
