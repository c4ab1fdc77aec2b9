//! Records that are divided into alternatives.

use tiaowen_engine::{Project, Rules, Selection, Status, check};

use crate::{floors, one_bay};

fn rules() -> Rules {
    floors(
        r#"extend bay {
    input sections: text
}
extend joist {
    input section: text "剖面" en "Section"
    cases by section among sections
}
clause 1 "一" {
    for bay
    let total = sum(j.depth for j in joist)
    shall total: total <= 500 mm
    for joist {
        shall few: index <= 2
    }
}"#,
    )
}

/// Sections S1, S2 and S3 are 300, 600 and 450 mm deep.
fn project(rules: &Rules, inputs: &[(&str, &str)]) -> Project {
    let (mut project, bay) = one_bay(rules, inputs);
    for (section, depth) in [("S1", 100), ("S2", 300), ("S1", 200), ("S2", 300), ("S3", 450)] {
        let joist = project.facts.add_named(bay, "joist", "").unwrap();
        project.facts.give(joist, "section", section).unwrap();
        project.facts.give(joist, "depth", &format!("{depth} mm")).unwrap();
    }
    project
}

#[test]
fn the_worst_case_governs_the_result_and_its_values() {
    let rules = rules();
    for (inputs, status, case, total, joists) in
        [(&[][..], Status::Fail, "S2", "600 mm", 5), (&[("sections", "s1、S3")], Status::Pass, "S3", "450 mm", 3)]
    {
        let project = project(&rules, inputs);
        let outcome = check(&rules, &project, &Selection::default()).unwrap();
        let (finding, mut inspector, mut values) =
            (outcome.findings().next().unwrap(), outcome.inspector(), Vec::new());
        assert_eq!((finding.status, inspector.case(finding)), (status, Some(case)));
        inspector.values(|_| true, |value| values.push(value.shown.text(tiaowen_engine::Language::En)));
        assert_eq!(values, [total]);
        assert_eq!(outcome.tallies[1].counts[Status::Pass], joists);
    }
}

#[test]
fn a_case_that_is_named_and_absent_is_an_error() {
    let rules = rules();
    let project = project(&rules, &[("sections", "S1 S9")]);
    let errors = check(&rules, &project, &Selection::default()).err().unwrap();
    assert!(errors.to_string().contains("`S9`"), "{errors}");
}
