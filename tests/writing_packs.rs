//! `docs/writing-packs.md`, followed as a reader would: from `tiaowen init --pack` to a report.

use std::fs;

use crate::support::{Scratch, root};

fn read(path: &std::path::Path) -> String {
    fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

/// Runs each `$` line of a console block, and holds it to the lines that follow.
fn replay(scratch: &Scratch, block: &str) {
    for session in block.split("$ tiaowen ").skip(1) {
        let (command, shown) = session.split_once('\n').unwrap();
        let run = scratch.run(&command.split(' ').collect::<Vec<_>>()).exits(0);
        assert_eq!(run.out.replace('\\', "/"), shown, "tiaowen {command}");
    }
}

#[test]
fn the_guide_shows_the_example_as_it_is_and_leads_to_a_report() {
    let (guide, scratch) = (read(&root().join("docs/writing-packs.md")), Scratch::with(&[]));
    let parts: Vec<_> = guide.split("```").collect();
    for pair in parts.chunks_exact(2) {
        let (language, block) = pair[1].split_once('\n').unwrap();
        match language {
            "console" => replay(&scratch, block),
            "text" => {}
            _ => {
                let path = pair[0].trim_end().lines().last().unwrap().trim_matches(['`', ':']);
                // The example's manifest goes on to declare a form, which has a page of its own.
                let example = read(&root().join("examples/stairs").join(path));
                assert_eq!(Some(block), example.split("\n[fields]").next(), "{path}");
                if path.ends_with(".clause") && scratch.path().join(path).exists() {
                    assert_eq!(block, read(&scratch.path().join(path)), "{path}, as `init --pack` writes it");
                }
                scratch.write(path, block);
            }
        }
    }
    scratch.run(&["fmt", "--check", "packs"]).exits(0);
    let result = scratch.run(&["check", ".", "--format", "json"]).exits(0).json();
    let stride = result["values"].as_array().unwrap().iter().find(|value| value["name"] == "stride").unwrap();
    assert_eq!(stride["value"].as_f64(), Some(2.0 * 165.0 + 280.0));

    scratch.write("project.toml", read(&scratch.path().join("project.toml")).replace("stairs@1", "stairs-schools"));
    scratch.run(&["report", ".", "-o", "report.html"]).exits(0);
    let page = read(&scratch.path().join("report.html"));
    for words in
        ["Village hall", "Size of steps", "Inspection record 7", "stairs-schools", "Children take smaller steps"]
    {
        assert!(page.contains(words), "{words}");
    }
}

#[test]
fn a_new_pack_passes_every_proof() {
    let scratch = Scratch::with(&[]);
    scratch.run(&["init", "--pack", "new"]).exits(0);
    for command in [&["test", "new", "--mutate"][..], &["lint", "new"], &["fmt", "--check", "new"]] {
        scratch.run(command).exits(0);
    }
}

#[test]
fn a_new_pack_takes_a_usable_id_from_its_folder() {
    let scratch = Scratch::with(&[]);
    for (folder, id) in [("GB 50010", "gb-50010"), ("楼梯", "my-pack"), ("2026", "my-2026"), ("ground", "my-ground")]
    {
        assert_eq!(scratch.run(&["init", "--pack", folder, "--format", "json"]).exits(0).json()["pack"], id);
        scratch.run(&["test", folder]).exits(0);
    }
}

#[test]
fn a_new_pack_is_never_written_among_other_files() {
    let scratch = Scratch::with(&[("mine/inputs.clause", "# mine"), ("file", "")]);
    scratch.run(&["init", "--pack", "mine"]).exits(2).says(&["is not empty"]);
    assert_eq!(read(&scratch.path().join("mine/inputs.clause")), "# mine");
    scratch.run(&["init", "--pack", "file"]).exits(2).says(&["cannot be made"]);
}
