//! Just inside a limit everything works; past it, the refusal names it.

use crate::support::{Run, Scratch, harbin_floor, manifest};

const KIND: &str = "kind bay in project {\ninput x: number\n}\n";

/// A project of one bay, under a pack with these rules.
fn project(rules: &str) -> Scratch {
    Scratch::with(&[
        ("project.toml", "format = 1\nstandards = [\"p\"]\n[[bay]]\nx = 1"),
        ("packs/p/pack.toml", &manifest("p", "1.0.0", "")),
        ("packs/p/a.clause", &format!("{KIND}{rules}")),
    ])
}

fn check(rules: &str) -> Run {
    project(rules).run(&["check", "."])
}

fn clause(members: &str) -> String {
    format!("clause 1 \"一\" {{\nfor bay\n{members}\n}}\n")
}

#[test]
fn rule_files_work_up_to_each_limit_and_are_refused_past_it() {
    let brackets = |n| clause(&format!("shall c: {}x{} > 0", "(".repeat(n), ")".repeat(n)));
    let blocks = |n| clause(&format!("{}shall c: x > 0 # }}\n{}", "for bay {\n".repeat(n), "}\n".repeat(n)));
    let sum = |n| clause(&format!("shall c: {}x > 0", "x + ".repeat(n)));
    let doubling = |n: usize| {
        let functions = (0..n).map(|i| format!("fn f{}(v: number) = f{i}(v) + f{i}(v)\n", i + 1));
        functions.collect::<String>() + "fn f0(v: number) = v\n" + clause(&format!("shall c: f{n}(x) > 0")).as_str()
    };
    let aggregates = |n| {
        let nest = |inner, i| format!("sum({inner} for b{i} in project.bay)");
        clause(&format!("shall c: {} > 0", (0..n).fold("x".to_owned(), nest)))
    };
    let kinds = |n: usize| {
        let below = (1..n).map(|i| format!("kind k{} in k{i} {{\n}}\n", i + 1));
        below.collect::<String>() + "kind k1 in project {\n}\n" + clause("shall c: x > 0").as_str()
    };
    let cases = [
        (brackets(64), brackets(65), "limit of 64"),
        (blocks(11), blocks(14), "limit of 12"),
        (sum(990), sum(1001), "limit of 1000 levels"),
        (sum(1), sum(2000), "limit of 4000"),
        (doubling(10), doubling(60), "100000 operations"),
        (aggregates(4), aggregates(5), "limit of 4"),
        (kinds(6), kinds(7), "limit of 6"),
    ];
    for (inside, past, limit) in cases {
        check(&inside).exits(0);
        let refused = check(&past).exits(2).says(&[limit]);
        assert_eq!(refused.err.matches("error[").count(), 1, "{}", refused.err);
    }
    check(&"#".repeat(4 << 20)).exits(2).says(&["limit of 4 MiB"]);
}

#[test]
fn a_flood_of_mistakes_gives_a_bounded_answer() {
    let long = check(&clause(&format!("shall c: {} > 0", "y".repeat(50_000)))).exits(2);
    assert!(long.err.len() < 3000, "{}", long.err.len());

    let untested: String = (0..300).map(|i| format!("shall c{i}: x > {i} \"甲\" en \"A\"\n")).collect();
    let linted = project(&clause(&untested)).run(&["lint", "packs"]).exits(1).says(&["more are not shown"]);
    assert_eq!(linted.out.matches("warning[").count(), 200);
}

#[test]
fn the_systems_reasons_are_translated() {
    let scratch = Scratch::with(&[("project.toml", &harbin_floor("", ""))]);
    scratch.run(&["report", ".", "-o", "无/a.html", "--lang", "zh"]).exits(2).says(&["（没有这个文件或文件夹）"]);
}

#[cfg(unix)]
mod unix {
    use std::process::Command;

    use super::*;

    #[test]
    fn a_pipe_is_refused_and_never_waited_for() {
        let runs: [(&str, &[&str]); 4] = [
            ("tiaowen.lock", &["check", "."]),
            ("packs/p/b.clause", &["check", "."]),
            ("b.clause", &["fmt", "b.clause"]),
            ("a.html", &["report", ".", "-o", "a.html"]),
        ];
        for (pipe, arguments) in runs {
            let scratch = project(&clause("shall c: x > 0"));
            assert!(Command::new("mkfifo").arg(scratch.path().join(pipe)).status().unwrap().success());
            scratch.run(arguments).exits(2).says(&[pipe, "not an ordinary file"]);
        }
    }

    #[test]
    fn a_write_that_fails_leaves_nothing_behind() {
        let scratch = project(&clause("shall c: x > 0"));
        scratch.write("a.html", "the last report");
        let listing = || {
            let found = Command::new("find").arg(scratch.path()).output().unwrap().stdout;
            let mut paths: Vec<_> = String::from_utf8(found).unwrap().lines().map(String::from).collect();
            paths.sort();
            paths
        };
        let before = listing();
        for arguments in ["report . -o a.html", "vendor .", "init a/b --standard loess", "init --pack c", "fmt packs"] {
            let script = format!("trap '' XFSZ; ulimit -f 0; exec \"$0\" {arguments} --lang en");
            let mut shell = Command::new("sh");
            let output = shell
                .args(["-c", &script, env!("CARGO_BIN_EXE_tiaowen")])
                .current_dir(scratch.path())
                .output()
                .unwrap();
            assert_eq!(output.status.code(), Some(2), "{arguments}");
            assert!(String::from_utf8_lossy(&output.stderr).contains("cannot be written (the file is too large)"));
            assert_eq!(listing(), before, "{arguments}");
        }
        assert_eq!(std::fs::read_to_string(scratch.path().join("a.html")).unwrap(), "the last report");
    }
}
