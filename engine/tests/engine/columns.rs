//! Long runs of records are worked by column, and must come out as they do one at a time.

use tiaowen_engine::{Datum, Facts, Place, Project, Selection, Status, Thing, check};

use crate::floors;

const CLAUSES: &str = r#"
extend joist {
    default notched = false when depth > 200 mm
}
clause 1 "一" {
    for joist where bay.dry or notched
    let ratio = bay.span / depth
    shall slender: ratio <= 20
    shall band: depth - bay.level in 0 mm .. bay.span / 20
    should branch: if notched then abs(depth - 200 mm) < 1 mm else depth^2 >= 0.04 m2 or not given(depth)
    shall stated: stated(depth, notched) unless ratio > 25
    may zero: (depth / depth)^0 > 0 and depth * 2 + 1 mm > 401 mm
}"#;

/// The statuses of every combination of inputs, with so many joists to a bay.
fn statuses(per_bay: usize) -> Vec<Vec<Status>> {
    let rules = floors(CLAUSES);
    let mut facts = Facts::new(&rules);
    let depths = [None, Some(0.0), Some(0.1), Some(0.199_999), Some(0.2), Some(0.200_001), Some(0.3), Some(0.300_001)];
    for inputs in [
        &[("dry", "true"), ("span", "4 m"), ("level", "10 cm")][..],
        &[("dry", "false"), ("span", "4 m")],
        &[("level", "0.2 m")],
    ] {
        let records: Vec<_> = depths
            .iter()
            .flat_map(|&depth| [None, Some("true"), Some("false")].map(|notched| (depth, notched)))
            .collect();
        for records in records.chunks(per_bay) {
            let bay = facts.add_named(Thing::PROJECT, "bay", "").unwrap();
            inputs.iter().for_each(|(name, value)| facts.give(bay, name, value).unwrap());
            for (depth, notched) in records {
                let joist = facts.add_named(bay, "joist", "").unwrap();
                let input = rules.vocabulary().input(joist.kind, "depth").unwrap();
                depth.iter().for_each(|&depth| facts.set(joist, input, Datum::Number(depth), Place::default()));
                notched.iter().for_each(|notched| facts.give(joist, "notched", notched).unwrap());
            }
        }
    }
    let project = Project::new("test", ["floors"], facts);
    let outcome = check(&rules, &project, &Selection::default()).unwrap();
    for tally in &outcome.tallies {
        assert!(
            Status::ALL
                .iter()
                .all(|&status| tally.counts[status] == tally.findings().filter(|one| one.status == status).count())
        );
    }
    outcome.tallies.iter().map(|tally| tally.findings().map(|finding| finding.status).collect()).collect()
}

#[test]
fn a_run_of_records_comes_out_as_each_does_alone() {
    let alone = statuses(1);
    assert!(Status::ALL.iter().all(|status| alone.concat().contains(status)));
    assert_eq!(statuses(24), alone);
}
