//! `tiaowen vendor` makes an audit repeatable: the same packs, or a refusal.

use std::fs;

use crate::floors::{RULES, barn, floors, packs_used, project};
use crate::support::{Scratch, root};

const COPY: &str = "packs/floors-1.0.0/a.clause";

/// A project locked to `floors` 1.0.0, which was copied from `mine`.
fn locked() -> Scratch {
    let scratch = Scratch::with(&[("project.toml", &project("\"floors\"", ""))]);
    floors(&scratch, "mine", "1.0.0", "4 m");
    scratch.run(&["vendor", ".", "--pack", "mine"]).exits(0).says(&["copied to", "tiaowen.lock"]);
    scratch
}

fn read(scratch: &Scratch, path: &str) -> String {
    fs::read_to_string(scratch.path().join(path)).unwrap()
}

fn names_in(scratch: &Scratch, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(scratch.path().join(folder)).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_shipped_standard_is_copied_with_all_it_rests_on_and_gives_the_same_results() {
    let scratch =
        Scratch::with(&[("project.toml", &fs::read_to_string(root().join("examples/harbin/project.toml")).unwrap())]);
    let summary = || scratch.run(&["check", ".", "--summary", "--format", "json"]).json();
    let before = summary();
    scratch.run(&["vendor", "."]).exits(0);
    let ids: Vec<_> =
        names_in(&scratch, "packs").iter().map(|name| name.rsplit_once('-').unwrap().0.to_owned()).collect();
    assert_eq!(ids, ["crosscheck", "gb50007", "ground", "jgj79", "tcecs-rcp"]);
    assert_eq!(names_in(&scratch, "."), ["packs", "project.toml", "tiaowen.lock"]);
    assert_eq!(summary(), before);
    assert!(read(&scratch, "tiaowen.lock").contains(before["packs"][0]["digest"].as_str().unwrap()));
}

#[test]
fn a_newer_version_is_ignored_until_the_lock_is_updated() {
    let scratch = locked();
    let lock = read(&scratch, "tiaowen.lock");
    floors(&scratch, "packs/newer", "1.1.0", "3 m");
    assert_eq!(packs_used(&scratch, &[]), ["floors 1.0.0"]);
    scratch.run(&["vendor", "."]).exits(0).says(&["already in"]);
    assert_eq!(read(&scratch, "tiaowen.lock"), lock);
    scratch.run(&["vendor", ".", "--update"]).exits(0);
    assert_eq!(packs_used(&scratch, &[]), ["floors 1.1.0"]);
}

#[test]
fn every_command_refuses_a_changed_pack() {
    let scratch = locked();
    let changed = RULES.replace("4 m", "5 m");
    scratch.write(COPY, &changed);
    for command in [&["check", "."][..], &["explain", ".", "1"], &["packs", "."], &["vendor", ".", "--pack", "mine"]] {
        scratch.run(command).exits(2).says(&["floors 1.0.0", "has changed since it was locked", "tiaowen.lock:5"]);
    }
    scratch.run(&["vendor", ".", "--update", "--pack", "mine"]).exits(2).says(&["never written over"]);
    assert_eq!(read(&scratch, COPY), changed);
    scratch.run(&["vendor", ".", "--update"]).exits(0);
    scratch.run(&["check", "."]).exits(0);
}

#[test]
fn an_added_file_is_a_change_but_line_endings_are_not() {
    let scratch = locked();
    for path in [COPY, "packs/floors-1.0.0/pack.toml", "tiaowen.lock"] {
        scratch.write(path, format!("\u{feff}{}", read(&scratch, path).replace('\n', "\r\n")));
    }
    scratch.run(&["check", "."]).exits(0);
    scratch.write("packs/floors-1.0.0/more.clause", "");
    scratch.run(&["check", "."]).exits(2).says(&["has changed"]);
}

#[test]
fn a_missing_pack_is_refused_and_put_back_only_from_the_very_same() {
    let scratch = locked();
    fs::remove_dir_all(scratch.path().join("packs")).unwrap();
    scratch.run(&["check", "."]).exits(2).says(&["the locked floors 1.0.0 is missing"]);
    floors(&scratch, "other", "1.0.0", "5 m");
    scratch.run(&["vendor", ".", "--pack", "other"]).exits(2).says(&["is missing"]);
    scratch.run(&["vendor", ".", "--pack", "mine"]).exits(0);
    assert_eq!(read(&scratch, COPY), RULES);
}

#[test]
fn what_is_not_locked_cannot_be_asked_for_or_put_in() {
    let scratch = locked();
    floors(&scratch, "next", "2.0.0", "3 m");
    scratch.run(&["check", ".", "--pack", "mine"]).exits(0);
    scratch.run(&["check", ".", "--pack", "next"]).exits(2).says(&["would replace the locked floors 1.0.0"]);
    scratch.write("project.toml", project("\"floors\", \"loess\"", ""));
    scratch.run(&["check", "."]).exits(2).says(&["loess, which is not in tiaowen.lock", "project.toml:3"]);
    scratch.write("project.toml", project("\"floors@2\"", ""));
    scratch.run(&["check", "."]).exits(2).says(&["not the version that the project asks for"]);
    scratch.run(&["vendor", ".", "--pack", "next"]).exits(0);
    assert_eq!(packs_used(&scratch, &[]), ["floors 2.0.0"]);
}

#[test]
fn a_users_own_pack_is_locked_where_it_is() {
    let scratch = barn("\"floors\"");
    let vendored = scratch.run(&["vendor", ".", "--format", "json"]).exits(0).json();
    assert_eq!(vendored["packs"][0]["copied"], false);
    assert_eq!(names_in(&scratch, "packs"), ["floors"]);
    floors(&scratch, "packs/floors", "1.0.0", "5 m");
    scratch.run(&["check", "."]).exits(2).says(&["has changed"]);
}

#[test]
fn nothing_is_written_if_anything_is_in_the_way() {
    let scratch = Scratch::with(&[
        ("project.toml", &project("\"floors\", \"loess\"", "")),
        ("packs/floors-1.0.0/notes.txt", "mine"),
    ]);
    floors(&scratch, "mine", "1.0.0", "4 m");
    scratch.run(&["vendor", ".", "--pack", "mine"]).exits(2).says(&["is there already"]);
    assert_eq!(names_in(&scratch, "packs"), ["floors-1.0.0"]);

    fs::remove_dir_all(scratch.path().join("packs")).unwrap();
    scratch.write("tiaowen.lock/in-the-way", "");
    scratch.run(&["vendor", ".", "--pack", "mine", "--update"]).exits(2).says(&["cannot be written"]);
    assert_eq!(names_in(&scratch, "."), ["mine", "project.toml", "tiaowen.lock"]);
}

#[test]
fn a_lock_that_cannot_be_read_is_never_ignored() {
    let scratch = locked();
    let lock = read(&scratch, "tiaowen.lock");
    let twice = format!("{lock}{}", &lock[lock.find("[[pack]]").unwrap()..]);
    for (text, words) in [
        ("", "cannot be read"),
        ("format = 1", "cannot be read"),
        ("format = 1\npack = []", "not in tiaowen.lock"),
        ("format = 2\nnew = true", "format 1 only"),
        (&twice, "locked twice"),
    ] {
        scratch.write("tiaowen.lock", text);
        scratch.run(&["check", "."]).exits(2).says(&[words]);
    }
}
