//! Groups of inputs, and asking only for those that are relevant.

use std::fs;

use tiaowen::{Language, Opener};
use tiaowen_review::questions::Questions;

use super::hall::with_standard;

fn questions(flight: &str) -> Questions {
    let (scratch, text) =
        (with_standard(), format!("format = 1\nstandards = [\"stairs\"]\n[[flight]]\nid = \"a\"\n{flight}"));
    let review = Opener::new().open_text(scratch.path().join("project.toml"), &text).unwrap();
    review.check().unwrap().questions(review.subject("a").unwrap())
}

fn asked(flight: &str) -> Vec<String> {
    let group = |group: &tiaowen_review::questions::Group| {
        group.inputs.iter().fold(format!("{}:", group.label.en), |line, input| format!("{line} {}", input.name))
    };
    questions(flight).groups.iter().map(group).collect()
}

#[test]
fn the_answers_so_far_decide_what_is_asked() {
    assert_eq!(asked(""), ["Sizes: width going", "Build: build moisture coat outdoor fall load", ": sag"]);
    assert_eq!(asked("build = \"timber\"")[1], "Build: build moisture load");
    assert_eq!(asked("build = \"steel\"")[1], "Build: build coat outdoor load");
    assert_eq!(
        asked("build = \"steel\"\noutdoor = true\nmoisture = \"9%\"")[1],
        "Build: build moisture coat outdoor fall load"
    );
}

#[test]
fn what_is_missing_is_ranked_by_the_checks_that_it_would_settle() {
    let all = questions("width = \"1200 mm\"\ntread = [{ id = \"1\" }]");
    let first = all.missing()[0];
    // The material decides whether the checks on moisture, the coat and drainage apply.
    assert_eq!((&first.name[..], first.waiting.checks), ("build", 3));
    let (width, load) = (&all.groups[0].inputs[0], all.groups[1].inputs.last().unwrap());
    assert_eq!((width.value.as_deref(), width.origin.as_deref()), (Some("1.2 m"), Some("project.toml:5")));
    assert_eq!(load.stand_in.as_ref().unwrap().get(Language::En), "3.5 to 5 kPa");
    let (treads, rise) = (&all.lists[0], &all.lists[0].columns[0]);
    assert_eq!((treads.count, &rise.name[..], rise.waiting.settles), (1, "rise", 1));
}

#[test]
fn a_new_project_file_is_grouped_and_lacks_only_what_its_answers_rule_out_for_good() {
    let scratch = with_standard();
    scratch.run(&["init", "--standard", "stairs", "--given", "材料=铜"]).exits(2).says(&["timber, steel"]);
    let started = scratch.run(&["init", "--standard", "stairs", "--given", "材料=钢"]).exits(0).says(&["fire", "F 1"]);
    assert!(!started.out.contains("absent"));
    let text = fs::read_to_string(scratch.path().join("project.toml")).unwrap();
    let order =
        ["尺寸 Sizes", "# width", "做法 Build", "\nbuild = \"steel\"", "# coat", "# outdoor", "# fall", "# sag"];
    assert!(order.map(|part| text.find(part).expect(part)).is_sorted() && !text.contains("moisture"), "{text}");
    scratch.run(&["check", "."]).exits(3);
}
