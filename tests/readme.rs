//! The READMEs show real output, and the docs' links lead somewhere.

use std::fs;

use crate::support::{root, run};

#[test]
fn the_output_in_the_readmes_is_real() {
    for page in ["README.md", "README.zh.md"] {
        let text = fs::read_to_string(root().join(page)).unwrap();
        let sessions: Vec<_> =
            text.split("```").filter_map(|block| block.strip_prefix("console\n$ tiaowen ")).collect();
        assert!(!sessions.is_empty());
        for (command, shown) in sessions.into_iter().filter_map(|session| session.split_once('\n')) {
            let printed = run(&command.split(' ').collect::<Vec<_>>()).out;
            for part in shown.split("…\n") {
                assert!(printed.contains(part), "{page} shows\n{part}\nbut `{command}` prints\n{printed}");
            }
        }
    }
}

#[test]
fn every_link_leads_to_a_file() {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    for page in docs
        .chain(["README.md", "README.zh.md"].map(|name| root().join(name)))
        .filter(|path| path.extension().unwrap() == "md")
    {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split("```").step_by(2).collect();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(
                target.starts_with("https://") || page.parent().unwrap().join(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}
