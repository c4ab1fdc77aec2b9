//! The limits on packs, rule files and scripts.

use std::path::Path;

use super::{Trial, each, past, within, write, zipped};

const KIND: &str = "kind bay in project {\ninput x: number\n}\n";

fn manifest(id: &str, version: &str, more: &str) -> String {
    format!("format = 1\nid = \"{id}\"\nversion = \"{version}\"\ntitle = {{ en = \"Invented\" }}\n{more}")
}

/// A project of one bay, under a pack with a clause of these `members`, and `more` items.
pub fn start(folder: &Path, members: &str, more: &str) {
    write(folder, "project.toml", "format = 1\nstandards = [\"p\"]\n[[bay]]\nx = 1");
    write(folder, "packs/p/pack.toml", manifest("p", "1.0.0", ""));
    write(folder, "packs/p/a.clause", format!("{KIND}clause 1 \"一\" {{\nfor bay\n{members}\n}}\n{more}"));
}

/// Adds so many rule files of comments, each of about so many kibibytes.
fn comments(files: usize, size: usize) -> impl Fn(&Path) {
    let text = format!("#{}\n", "-".repeat(1022)).repeat(size);
    move |folder| (0..files).for_each(|n| write(folder, &format!("packs/p/{n}.clause"), &text))
}

/// Puts a zip file in place of the pack's folder, with so many other files.
fn as_zip(others: usize, name: &'static str, mebibytes: usize) -> impl Fn(&Path) {
    move |folder| {
        let own = ["pack.toml", "a.clause"]
            .map(|name| (name.to_owned(), std::fs::read_to_string(folder.join("packs/p").join(name)).unwrap(), 1));
        let others = (0..others).map(|n| (format!("{n}{name}"), " ".repeat(mebibytes.min(1) << 20), mebibytes));
        write(folder, "packs/p.zip", zipped(own.into_iter().chain(others)));
        std::fs::remove_dir_all(folder.join("packs/p")).unwrap();
    }
}

/// A chain of packs in two versions each, whose last needs one that is not there.
fn tangle(folder: &Path) {
    write(folder, "packs/p/pack.toml", manifest("p", "1.0.0", "[dependencies]\nq0 = \"1\""));
    for (n, version) in (0..40).flat_map(|n| [(n, "1.0.0"), (n, "1.1.0")]) {
        let needs = format!("[dependencies]\nq{} = \"1\"", n + 1);
        write(folder, &format!("packs/q{n}-{version}/pack.toml"), manifest(&format!("q{n}"), version, &needs));
    }
}

pub fn of_folders() -> Vec<Trial> {
    let deep =
        |levels: usize| move |folder: &Path| write(folder, &format!("packs/p/{}b.clause", "d/".repeat(levels)), "");
    let large_zip = |folder: &Path| {
        as_zip(0, "", 0)(folder);
        std::fs::File::options().write(true).open(folder.join("packs/p.zip")).unwrap().set_len(65 << 20).unwrap();
    };
    vec![
        within("pack: files", comments(1998, 1)),
        past("pack: files", "limit of 2000 files", comments(1999, 1)),
        within("pack: size", comments(8, 4090)),
        past("pack: size", "32 MiB", comments(9, 4090)),
        within("pack: folders", deep(8)),
        past("pack: folders", "limit of 8", deep(9)),
        within("pack: zip entries", as_zip(19_998, ".txt", 0)),
        past("pack: zip entries", "limit of 20000 entries", as_zip(19_999, ".txt", 0)),
        past("pack: zip size", "64 MiB", large_zip),
        past("pack: a zip of 1 GiB of spaces", "limit of 4 MiB", as_zip(1, ".clause", 1024)),
        past("pack: version tries", "limit of 10000", tangle),
    ]
}

fn rules(members: String, more: String) -> impl Fn(&Path) {
    move |folder| start(folder, &members, &more)
}

fn check(condition: String, more: String) -> impl Fn(&Path) {
    rules(format!("shall c: {condition} > 0"), more)
}

pub fn of_rule_files() -> Vec<Trial> {
    let none = String::new;
    let brackets = |n| check(format!("{}x{}", "(".repeat(n), ")".repeat(n)), none());
    let blocks = |n| rules(format!("{}shall c: x > 0\n{}", "for bay {\n".repeat(n), "}\n".repeat(n)), none());
    let aggregates =
        |n| check((0..n).fold("x".into(), |inner, i| format!("sum({inner} for b{i} in project.bay)")), none());
    let kinds = |n: usize| {
        check("x".into(), each(n - 1, |i| format!("kind k{} in k{i} {{\n}}\n", i + 1)) + "kind k0 in project {\n}")
    };
    let words = |n| check(format!("max({}x)", "x, ".repeat(n)), none());
    let chain =
        |n| rules(each(n, |i| format!("let v{} = v{i}\n", i + 1)) + &format!("let v0 = x\nshall c: v{n} > 0"), none());
    let doubling = |n| {
        let functions = each(n, |i| format!("fn f{}(v: number) = f{i}(v) + f{i}(v)\n", i + 1));
        check(format!("f{n}(x)"), functions + "fn f0(v: number) = v")
    };
    let included = |n| {
        let checks = each(n, |i| format!("shall c{i}: x > 0\n"));
        rules("include 2".into(), format!("clause 2 \"二\" {{\nfor bay\n{checks}}}"))
    };
    let includes = |n: usize| {
        let clauses = each(n - 1, |i| format!("clause {} \"甲\" {{\nfor bay\ninclude {}\n}}\n", i + 2, i + 3));
        rules("include 2".into(), format!("{clauses}clause {} \"甲\" {{\nfor bay\nshall c: x > 0\n}}", n + 1))
    };
    let rows = |n| {
        let rows = each(n, |i| format!("over {i} up to {} => 1\n", i + 1));
        check("t(x)".into(), format!("table t(k: number) {{\n{rows}}}"))
    };
    let combinations = {
        let rows = each(400, |i| format!("over {i}, over {}, over {} => 1\n", i * 7 % 400, i * 13 % 400));
        check("t(x, x, x)".into(), format!("table t(a: number, b: number, c: number) {{\n{rows}}}"))
    };
    let units = |n| check("x".into(), each(n, |i| format!("unit own{}\n", char::from(b'a' + i as u8))));
    let visits = |bays: usize| {
        move |folder: &Path| {
            start(folder, "shall c: count(b in project.bay where b.x >= x) > 0", "");
            write(
                folder,
                "project.toml",
                format!("format = 1\nstandards = [\"p\"]\n{}", "[[bay]]\nx = 1\n".repeat(bays)),
            );
        }
    };
    let linted = |trial| Trial { command: "lint packs", ..trial };
    vec![
        within("rules: size", comments(1, 4096)),
        past("rules: size", "limit of 4 MiB", comments(1, 4097)),
        within("rules: blocks", blocks(11)),
        past("rules: blocks", "limit of 12", blocks(100_000)),
        within("rules: brackets", brackets(64)),
        past("rules: brackets", "limit of 64", brackets(100_000)),
        within("rules: aggregates", aggregates(4)),
        past("rules: aggregates", "limit of 4", aggregates(5)),
        within("rules: kinds", kinds(6)),
        past("rules: kinds", "limit of 6", kinds(7)),
        within("rules: words in an item", words(1990)),
        past("rules: words in an item", "limit of 4000", words(500_000)),
        within("rules: depth", chain(990)),
        past("rules: depth", "limit of 1000 levels", chain(1500)),
        within("rules: operations", doubling(13)),
        past("rules: operations", "100000 operations", doubling(60)),
        within("rules: included items", included(1990)),
        past("rules: included items", "2000 items", included(2001)),
        within("rules: includes", includes(31)),
        past("rules: includes", "limit of 32 levels", includes(40)),
        within("rules: rows of a table", rows(5000)),
        linted(past("rules: rows for lint", "over 500 rows", rows(501))),
        linted(past("rules: combinations for lint", "5000 combinations", combinations)),
        within("rules: own units", units(9)),
        past("rules: own units", "limit of 9", units(10)),
        within("rules: records visited", visits(4400)),
        past("rules: records visited", "limit of 20000000", visits(16_000)),
    ]
}

/// A check that calls a function with this body, in a script with `more` after it.
fn script(body: &str, more: &str) -> impl Fn(&Path) + use<> {
    let text = format!("fn f(v) {{\n{body}\nv\n}}\n{more}");
    move |folder| {
        start(folder, "shall c: f(x) > 0", "script f(v: number) -> number file \"f.rhai\"");
        write(folder, "packs/p/f.rhai", &text);
    }
}

pub fn of_scripts() -> Vec<Trial> {
    let size = |lines| script("", &format!("//{}\n", "-".repeat(1021)).repeat(lines));
    let functions = |n| script("", &each(n, |i| format!("fn g{i}() {{ 1 }}\n")));
    let variables = |n| script(&each(n, |i| format!("let a{i} = 1;\n")), "");
    let calls = |n| script(&format!("g({n});"), "fn g(n) { if n > 0 { g(n - 1) } else { 0 } }");
    let brackets = |n| script(&format!("let a = {}v{};", "(".repeat(n), ")".repeat(n)), "");
    let repeated =
        |n: usize, start: &str, step: &str| script(&format!("let a = {start}; for i in 0..{n} {{ {step} }}"), "");
    let handled = "let a = []; a.pad(9000, 1); let b = 0; for i in 0..100000 { b = a; }";
    vec![
        within("script: size", size(1023)),
        past("script: size", "limit of 1 MiB", size(1025)),
        within("script: functions", functions(999)),
        past("script: functions", "limit of 1000 functions", functions(1001)),
        within("script: variables", variables(990)),
        past("script: variables", "limit of 1000 variables", variables(1001)),
        within("script: operations", repeated(100_000, "0", "a += 1;")),
        past("script: operations", "limit of 1000000 operations", script("loop {}", "")),
        within("script: calls", calls(29)),
        past("script: calls", "limit of 32", calls(1_000_000)),
        within("script: expressions", brackets(20)),
        past("script: expressions", "limit of 64", brackets(100_000)),
        within("script: nested data", repeated(30, "[]", "a = [a];")),
        past("script: nested data", "limit of 32", repeated(100_000, "[]", "a = [a];")),
        within("script: items", repeated(13, "[1]", "a += a;")),
        past("script: items", "limit of 10000 items", repeated(60, "[1]", "a += a;")),
        within("script: text", repeated(13, "\"a\"", "a += a;")),
        past("script: text", "10000 bytes", repeated(60, "\"a\"", "a += a;")),
        past("script: items handled", "limit of 100000000 items", script(handled, "")),
    ]
}
