//! The Chinese manuals: their commands print what they show, and the program carries them whole.

use std::fs;

use crate::support::{Scratch, command, root};

fn markdown(name: &str) -> String {
    fs::read_to_string(root().join(format!("workbench/manual/{name}.zh.md"))).unwrap()
}

/// Whether `printed` is what is `shown`, where a line of `…` stands for any lines.
fn is_shown(printed: &str, shown: &str) -> bool {
    let parts: Vec<_> = shown.split("…\n").collect();
    let find_next = |rest: &'_ str, part: &&str| rest.find(part).map(|at| at + part.len());
    let read = parts.iter().try_fold(0, |at, part| Some(at + find_next(&printed[at..], part)?));
    printed.starts_with(parts[0]) && printed.ends_with(parts[parts.len() - 1]) && read.is_some()
}

/// Does as a manual says, from top to bottom, and counts its commands. A block with a path is a file to write.
fn play(name: &str) -> usize {
    let (scratch, text, mut count) = (Scratch::with(&[]), markdown(name), 0);
    scratch.copy_in("examples");
    for (info, block) in text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
        if let Some((_, path)) = info.split_once(' ') {
            scratch.write(path, block);
        }
        let sessions = block.split("$ tiaowen ").skip(1).filter(|_| info == "console");
        for (line, shown) in sessions.filter_map(|session| session.split_once('\n')) {
            let output = command(scratch.path()).env("LC_ALL", "zh_CN.UTF-8").args(line.split(' ')).output().unwrap();
            let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
            assert!(is_shown(&printed, shown), "the manual shows\n{shown}\nbut `{line}` prints\n{printed}");
            count += 1;
        }
    }
    count
}

#[test]
fn the_checkers_commands_print_what_the_manual_shows() {
    assert!(play("checker") >= 2);
}

#[test]
fn the_maintainers_manual_can_be_followed_from_top_to_bottom() {
    assert!(play("maintainer") >= 10);
}

#[test]
fn a_manual_is_one_file_with_every_picture_in_it() {
    let scratch = Scratch::with(&[("piles.xlsx", "records")]);
    for (name, arguments) in [("checker", &["manual"][..]), ("maintainer", &["manual", "--maintainer"])] {
        scratch.run(&[arguments, &["-o", "手册.html"]].concat()).exits(0);
        let (page, text) = (fs::read_to_string(scratch.path().join("手册.html")).unwrap(), markdown(name));
        // Every PNG file starts with these bytes.
        assert_eq!(page.matches("<img src=\"data:image/png;base64,iVBORw0KGgo").count(), text.matches("![").count());
        assert_eq!(page.matches("<a href=\"#chapter-").count(), text.matches("\n## ").count());
        assert!(!page.contains("<link") && !page.contains("<script") && !page.contains("**"));
    }
    scratch.run(&["manual", "-o", "piles.xlsx"]).exits(2).says(&["must end in .html"]);
}
