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

const NEIGHBOURS: &str = r#"
fn twice(x: mm) = 2 * x
clause 1 "一" {
    for joist
    let after = next(j.depth for j in bay.joist)
    shall zigzag: previous(j.depth = after for j in bay.joist else false) and twice(depth) != twice(after)
    shall second: previous(j.after + j.depth for j in bay.joist else 1 m) >= 410 mm or index < 3
    shall twin: duplicate(j.index for j in bay.joist where given(j.depth) by twice(j.depth) else 0) > 2
    shall share: count(j in bay.joist where given(j.depth) and j.depth > depth) <= 700
}"#;

/// Two bays whose joists alternate have no unbroken run, and so are judged a row at a time.
#[test]
fn neighbours_and_long_lists_come_out_as_they_do_row_by_row() {
    let rules = floors(NEIGHBOURS);
    let statuses = |bays: usize| {
        let mut facts = Facts::new(&rules);
        let bays: Vec<_> = (0..bays).map(|_| facts.add_named(Thing::PROJECT, "bay", "").unwrap()).collect();
        for (n, &bay) in (0..1030).flat_map(|n| bays.iter().map(move |bay| (n, bay))) {
            let joist = facts.add_named(bay, "joist", "").unwrap();
            if n % 97 != 50 {
                facts.give(joist, "depth", &format!("{} mm", 200 + n * n % 11)).unwrap();
            }
        }
        let project = Project::new("test", ["floors"], facts);
        let outcome = check(&rules, &project, &Selection::default()).unwrap();
        let in_first = outcome.findings().filter(|one| project.facts.parent(one.subject) == Some(bays[0]));
        in_first.map(|finding| finding.status).collect::<Vec<_>>()
    };
    let by_row = statuses(2);
    assert!([Status::Pass, Status::Fail, Status::Unknown].iter().all(|status| by_row.contains(status)));
    assert_eq!(statuses(1), by_row);
}

const BELOW: &str = r#"
table reach(length: mm, timber: timber) {
    up to 50 mm, pine => 1 m
    up to 50 mm, oak => -
    over 50 mm up to 80 mm, otherwise => 20 * length
}
clause 1 "一" {
    for joist where given(nail)
    let longest = max(n.length for n in nail)
    shall longest: longest >= 70 mm
    shall total: sum(n.length for n in nail where given(n.length)) + mean(n.length for n in nail) > 200 mm
    shall each: all(n.length < depth / 3 for n in nail) or any(n.length > bay.span / 50 for n in nail)
    shall few: count(n in nail where n.length > 50 mm) <= 1 and bay.timber is one of (pine)
}
clause 2 "二" {
    for nail where not joist.notched
    shall within: length <= min(joist.depth / 3, joist.longest_nail) and -length < sqrt(joist.depth * length) - 150 mm
    shall table: reach(length, bay.timber) >= 1.2 m
    shall first: index = 1 or previous(n.length for n in joist.nail) < length
}
extend joist {
    let longest_nail = max(n.length for n in nail) - 1 mm
}"#;

/// With a joist to each bay, no run is long enough to be worked by column.
#[test]
fn short_lists_under_a_long_one_come_out_as_they_do_row_by_row() {
    let rules = floors(BELOW);
    let statuses = |per_bay: usize| {
        let (mut facts, mut bay) = (Facts::new(&rules), Thing::PROJECT);
        for n in 0..2400 {
            if n % per_bay == 0 {
                bay = facts.add_named(Thing::PROJECT, "bay", "").unwrap();
                facts.give(bay, "timber", if n < 1200 { "pine" } else { "oak" }).unwrap();
                facts.give(bay, "span", "4 m").unwrap();
            }
            let joist = facts.add_named(bay, "joist", "").unwrap();
            facts.give(joist, "notched", &(n % 11 == 0).to_string()).unwrap();
            if n % 13 != 0 {
                facts.give(joist, "depth", &format!("{} mm", 180 + n % 7 * 20)).unwrap();
            }
            for k in 0..n % 5 {
                let nail = facts.add_named(joist, "nail", "").unwrap();
                if (n + k) % 17 != 0 {
                    facts.give(nail, "length", &format!("{} mm", 40 + (n * n + 3 * k) % 6 * 10)).unwrap();
                }
            }
        }
        let project = Project::new("test", ["floors"], facts);
        let outcome = check(&rules, &project, &Selection::default()).unwrap();
        outcome.findings().map(|finding| finding.status).collect::<Vec<_>>()
    };
    let by_row = statuses(1);
    assert!([Status::Pass, Status::Fail, Status::Unknown, Status::Error].iter().all(|status| by_row.contains(status)));
    assert_eq!(statuses(1200), by_row);
}

/// The statuses on so many bays, each with joists that are 0, 1, 2… mm deep and have so many nails of 50 mm.
fn on_bays(clauses: &str, [bays, joists, nails]: [usize; 3]) -> Vec<Status> {
    let rules = floors(clauses);
    let mut facts = Facts::new(&rules);
    for _ in 0..bays {
        let bay = facts.add_named(Thing::PROJECT, "bay", "").unwrap();
        for depth in 0..joists {
            let joist = facts.add_named(bay, "joist", "").unwrap();
            facts.give(joist, "depth", &format!("{depth} mm")).unwrap();
            for _ in 0..nails {
                let nail = facts.add_named(joist, "nail", "").unwrap();
                facts.give(nail, "length", "50 mm").unwrap();
            }
        }
    }
    let project = Project::new("test", ["floors"], facts);
    check(&rules, &project, &Selection::default()).unwrap().findings().map(|finding| finding.status).collect()
}

#[test]
fn a_record_has_no_neighbour_in_another_parents_list() {
    // In its own bay, the next depths are 1 to 19 mm, and those before are 0 to 18 mm.
    let clauses = "clause 1 \"一\" {\nfor bay
        shall next: sum(sum(next(k.depth for k in b.joist else 0 mm) for j in joist) for b in project.bay) = 190 mm
        shall previous: sum(sum(previous(k.depth for k in b.joist else 0 mm) for j in joist) for b in project.bay) = 171 mm\n}";
    assert_eq!(on_bays(clauses, [2, 20, 0]), [Status::Pass; 4]);
}

#[test]
fn a_range_that_a_table_gives_backwards_is_an_error_on_a_long_run_too() {
    let clauses = "table t(a: m) {\nup to 1 m => 5 m\nover 1 m => 2 m\n}\nfn f(a: m) = a in t(1 m) .. t(2 m)
        clause 1 \"一\" {\nfor joist\nshall a: not f(depth)\n}";
    assert_eq!(on_bays(clauses, [1, 20, 0]), [Status::Error; 20]);
}
