//! Acceptance by lot, and remedies.

use tiaowen_engine::{Allowance, Project, Rules, Selection, Status, Thing, Verdict, check};

use crate::{floors, one_bay};

fn rules() -> Rules {
    floors(
        r#"tag main
tag general
extend joist {
    input sag: mm
    input lot: text
    input replaced_by: id of joist
    input repeated_by: id of joist
    input approved: text
    remedy replaced(by = replaced_by, approved = approved) "更换"
    remedy repeated(by = repeated_by, approved = approved, inherits = true) "复测"
}
clause 1 "一" {
    for joist
    shall deep: depth >= 200 mm tag main
    shall level: sag <= bay.level tag general
}
clause 2 "二" {
    for joist
    lots main(by = lot, total = bay.joists, sample = 20% * lot_size, rate = 100%) "主控"
    lots general(by = lot, total = bay.joists, sample = 20% * lot_size, rate = 80%) "一般"
}"#,
    )
}

struct Job {
    project: Project,
    bay: Thing,
    joists: Vec<Thing>,
}

impl Job {
    /// Fifty joists, J0 to J49, of which the first `measured` are measured and sound.
    fn new(rules: &Rules, measured: usize) -> Self {
        let (project, bay) = one_bay(rules, &[("joists", "50"), ("level", "5 mm")]);
        let mut job = Self { project, bay, joists: Vec::new() };
        (0..50).for_each(|n| job.add(&format!("J{n}"), if n < measured { SOUND } else { &[] }));
        job
    }

    fn add(&mut self, id: &str, inputs: &[(&str, &str)]) {
        self.joists.push(self.project.facts.add_named(self.bay, "joist", id).unwrap());
        self.give(self.joists.len() - 1, inputs);
    }

    fn give(&mut self, joist: usize, inputs: &[(&str, &str)]) {
        inputs.iter().for_each(|(name, value)| self.project.facts.give(self.joists[joist], name, value).unwrap());
    }

    fn verdict(&mut self, rules: &Rules) -> Verdict {
        self.project.complete_repeats(rules);
        check(rules, &self.project, &Selection::default()).unwrap().verdict()
    }
}

const SOUND: &[(&str, &str)] = &[("depth", "200 mm"), ("sag", "5 mm")];
const SAGS: &[(&str, &str)] = &[("sag", "6 mm")];
const SHALLOW: &[(&str, &str)] = &[("depth", "199 mm")];

#[test]
fn a_lot_passes_on_its_least_sample_and_not_on_one_fewer() {
    let rules = rules();
    let job = Job::new(&rules, 10);
    let outcome = check(&rules, &job.project, &Selection::default()).unwrap();
    assert_eq!((outcome.verdict(), outcome.counts()[Status::Unknown]), (Verdict::Pass, 0));
    let item = &outcome.lots[0].items[0];
    assert_eq!((item.size, item.needed, item.taken, outcome.tallies[0].not_sampled), (50, Some(10), 10, 40));
    assert_eq!(Job::new(&rules, 9).verdict(&rules), Verdict::Unknown);

    let (job, mut only_the_items) = (Job::new(&rules, 9), Selection::default());
    only_the_items.clauses.push("1".into());
    assert_eq!(check(&rules, &job.project, &only_the_items).unwrap().verdict(), Verdict::Unknown);
}

#[test]
fn the_rate_covers_a_general_item_and_never_a_main_one() {
    let rules = rules();
    let mut job = Job::new(&rules, 10);
    (0..2).for_each(|joist| job.give(joist, SAGS));
    let outcome = check(&rules, &job.project, &Selection::default()).unwrap();
    let failures = outcome.findings().filter(|finding| finding.status == Status::Fail);
    assert_eq!(failures.map(|one| outcome.allowance(one)).collect::<Vec<_>>(), [Some(Allowance::Covered); 2]);
    assert_eq!(outcome.verdict(), Verdict::Pass);
    job.give(2, SAGS);
    assert_eq!(job.verdict(&rules), Verdict::Fail);

    let mut job = Job::new(&rules, 50);
    job.give(0, SHALLOW);
    assert_eq!(job.verdict(&rules), Verdict::Fail);
}

#[test]
fn each_lot_needs_its_own_sample_and_those_with_no_record_count() {
    let rules = rules();
    let mut job = Job::new(&rules, 20);
    (25..50).for_each(|joist| job.give(joist, &[("lot", "second")]));
    assert_eq!(job.verdict(&rules), Verdict::Unknown);
    (25..30).for_each(|joist| job.give(joist, SOUND));
    assert_eq!(job.verdict(&rules), Verdict::Pass);
    job.project.facts.give(job.bay, "joists", "126").unwrap();
    assert_eq!(job.verdict(&rules), Verdict::Unknown);
}

#[test]
fn a_replacement_must_exist_be_approved_and_pass_in_full() {
    let rules = rules();
    let verdict = |old: &[(&str, &str)], new: &[(&str, &str)]| {
        let mut job = Job::new(&rules, 20);
        job.give(0, SHALLOW);
        job.give(0, old);
        job.add("R1", new);
        job.verdict(&rules)
    };
    let replaced = &[("replaced_by", "R1"), ("approved", "the designer")];
    assert_eq!(verdict(replaced, SOUND), Verdict::Pass);
    assert_eq!(verdict(replaced, &[]), Verdict::Unknown);
    assert_eq!(verdict(replaced, &[SOUND[0], SAGS[0]]), Verdict::Fail);
    assert_eq!(verdict(&replaced[..1], SOUND), Verdict::Fail);
    for wrong in ["R2", "J0"] {
        assert_eq!(verdict(&[("replaced_by", wrong), replaced[1]], SOUND), Verdict::Fail);
        assert_eq!(verdict(&[("replaced_by", wrong), replaced[1], SOUND[0]], SOUND), Verdict::Unknown);
    }
    let repeated = &[("repeated_by", "R1"), replaced[1]];
    assert_eq!(verdict(repeated, &SOUND[..1]), Verdict::Pass);
    assert_eq!(verdict(repeated, &SOUND[1..]), Verdict::Fail);
}
